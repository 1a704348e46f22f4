//! A word of the datapath with what it means: its unit, its range and its error.

use super::relative::MixedError;
use crate::shares;
use crate::terms::Term;
use cordicc_datapath::{Builder, Id, Range};
use cordicc_num::{Bound, IBig, Interval, Round, pow2};
use cordicc_syntax::Span;

/// The precision of units and constants: beyond the limit on internal precision, so their width hardly counts.
pub const UNIT_BITS: u32 = 1200;

/// A step that a value may be off by, because the side of a jump could not be settled.
#[derive(Clone, Debug)]
pub struct Jump {
    pub size: Interval,
    pub span: Span,
    pub kind: JumpKind,
}

#[derive(Clone, Copy, Debug)]
pub enum JumpKind {
    /// A whole turn, at the cut of `atan2`.
    Angle,
    Floor,
}

/// On every admitted input, word × unit is within `error` of the value, give or take each jump.
///
/// Where the exact value lies outside the range that its users care about, "the value" may be anything
/// between it and that range.
#[derive(Clone, Debug)]
pub struct Value {
    pub word: Id,
    /// The word's codes on admitted inputs.
    pub codes: Range,
    /// One real number, not zero but of either sign. Scaling by a constant changes only this.
    pub unit: Interval,
    pub error: Bound,
    /// Where users allow an error that grows with the value: a bound that holds beside `error`.
    pub mixed: Option<MixedError>,
    pub range: Interval,
    pub jumps: Vec<Jump>,
}

/// A unit of 1.
pub fn plain_unit() -> Interval {
    Interval::int(1).with_bits(UNIT_BITS)
}

/// Whether one unit is the other times ± a power of two, as far as can be told.
pub fn related(a: &Interval, b: &Interval) -> bool {
    let ratio = (a / b).abs();
    let power = Interval::int(1).scale(ratio.hi.magnitude() - 1);
    ratio.contains(&power)
}

impl Value {
    /// A value whose word is as narrow as its range allows.
    pub fn new(b: &mut Builder, word: Id, unit: Interval, error: Bound, range: Interval) -> Self {
        Self { word, codes: b.range(word).clone(), unit, error, mixed: None, range, jumps: Vec::new() }.settled(b)
    }

    /// A number in `value`, give or take `error`.
    pub fn constant(b: &mut Builder, value: &Interval, error: Bound) -> Self {
        let range = value + error.spread();
        let (code, unit, error) = if value.has_zero() {
            (0, plain_unit(), error + Term::UnsettledZero.of(Bound::above(value)))
        } else {
            (1, value.with_bits(UNIT_BITS), error)
        };
        let word = b.constant(code);
        Self::new(b, word, unit, error, range)
    }

    /// The same value in another word, whose codes lie in `codes`.
    pub fn in_word(&self, b: &mut Builder, word: Id, codes: Range, unit: Interval, more_error: Bound) -> Self {
        Self { word, codes, unit, ..self.clone().worse_by(more_error) }.settled(b)
    }

    fn worse_by(self, error: Bound) -> Self {
        Self { error: self.error + error, mixed: self.mixed.map(|mixed| mixed.plus(error)), ..self }
    }

    /// Its error as one that may grow with it, if only by nothing.
    pub fn mixed_error(&self) -> MixedError {
        self.mixed.unwrap_or(MixedError { absolute: self.error, relative: Bound::ZERO })
    }

    /// Whether its unit is exactly ± a power of two.
    pub fn has_plain_unit(&self) -> bool {
        self.unit.is_point() && related(&self.unit, &plain_unit())
    }

    /// Narrows the codes by the range, the range by the codes, and the word to the codes.
    pub fn settled(mut self, b: &mut Builder) -> Self {
        let mut codes = Interval::ints(&self.codes.lo, &self.codes.hi);
        let possible = b.range(self.word);
        let reach = (&self.range + self.error.spread()) / &self.unit;
        for limit in
            [Some(Interval::ints(&possible.lo, &possible.hi)), self.jumps.is_empty().then_some(reach)].iter().flatten()
        {
            // No overlap means that no input is admitted, and then any codes will do.
            codes = codes.intersect(limit).filter(Interval::has_integer).unwrap_or(codes);
        }
        self.codes = Range::new(codes.lo.to_int(Round::Up), codes.hi.to_int(Round::Down));
        if self.jumps.is_empty() {
            self.range = self.range.intersect(&(self.held() + self.error.spread())).unwrap_or(self.range);
        }
        self.word = match self.codes.constant() {
            Some(code) => b.constant(code.clone()),
            None => b.wrap(self.word, self.codes.word()),
        };
        self
    }

    pub fn code_interval(&self) -> Interval {
        Interval::ints(&self.codes.lo, &self.codes.hi)
    }

    /// The values of word × unit.
    pub fn held(&self) -> Interval {
        self.code_interval() * &self.unit
    }

    /// Holds both the value and word × unit.
    pub fn extent(&self) -> Interval {
        self.range.hull(&self.held())
    }

    pub fn is_constant(&self) -> bool {
        self.codes.constant().is_some()
    }

    /// The value × `factor`, at no cost.
    pub fn scaled(self, factor: &Interval) -> Self {
        Self {
            unit: self.unit * factor,
            error: self.error * Bound::above(factor),
            mixed: self.mixed.map(|mixed| MixedError { absolute: mixed.absolute * Bound::above(factor), ..mixed }),
            range: self.range * factor,
            jumps: self.jumps.iter().map(|jump| Jump { size: &jump.size * factor, ..*jump }).collect(),
            ..self
        }
    }

    /// With `bits` more bits at the low end.
    pub fn refined(&self, b: &mut Builder, bits: u32) -> Self {
        let (word, shift) = (b.shl(self.word, bits), bits as usize);
        self.in_word(
            b,
            word,
            Range::new(&self.codes.lo << shift, &self.codes.hi << shift),
            self.unit.scale(-i64::from(bits)),
            Bound::ZERO,
        )
    }

    /// Without its `bits` lowest bits, rounding down or to nearest.
    pub fn coarsened(&self, b: &mut Builder, bits: u32, nearest: bool) -> Self {
        if bits == 0 {
            return self.clone();
        }
        let half = if nearest { pow2(bits - 1) } else { IBig::ZERO };
        let lost = match nearest {
            true => Term::RoundedBits.of(Bound::int(&half)),
            false => Term::DroppedBits.of(Bound::int(&(pow2(bits) - IBig::ONE))),
        };
        let codes = Range::new((&self.codes.lo + &half) >> bits as usize, (&self.codes.hi + &half) >> bits as usize);
        let raised = b.add_constant(self.word, half);
        let word = b.shr(raised, bits);
        self.in_word(b, word, codes, self.unit.scale(bits.into()), lost * Bound::above(&self.unit))
    }

    /// Without as many low bits as `budget` pays for.
    pub fn shed(&self, b: &mut Builder, budget: Bound) -> Self {
        if self.is_constant() || budget.is_zero() {
            return self.clone();
        }
        let bits = (budget / Bound::above(&self.unit) * shares::JUST_UNDER + Bound::ONE).floor_log2();
        self.coarsened(b, bits.min(self.codes.word().width.into()) as u32, false)
    }

    /// In `base` × a power of two, through a constant multiplier with as few digits as `budget` allows.
    pub fn rescaled(&self, b: &mut Builder, base: &Interval, budget: Bound) -> Self {
        let ratio = &self.unit / base;
        let size = Bound::above(&(self.code_interval() * base));
        let (mut rest, mut digits) = (ratio.clone(), Vec::new());
        while Bound::above(&rest) * size > budget && !rest.has_zero() {
            let exponent = Bound::below(&(&rest * Interval::int(3))).floor_log2() - 1;
            digits.push((rest.hi.sign(), exponent));
            rest = rest - Interval::int(digits[digits.len() - 1].0).scale(exponent);
        }
        let lowest = digits
            .iter()
            .map(|&(_, exponent)| exponent)
            .min()
            .unwrap_or(self.unit.hi.magnitude() - base.hi.magnitude());
        let factor: IBig = digits.iter().map(|&(sign, exponent)| sign * pow2((exponent - lowest) as u32)).sum();
        let codes = Range::of(&[&self.codes.lo * &factor, &self.codes.hi * &factor]);
        let word = if factor == IBig::NEG_ONE {
            b.negate(self.word)
        } else {
            let factor = b.constant(factor);
            b.mul(self.word, factor)
        };
        self.in_word(b, word, codes, base.scale(lowest), Term::ConstantMultiplier.of(Bound::above(&rest) * size))
    }

    /// With a unit above zero.
    pub fn upright(&self, b: &mut Builder) -> Self {
        if self.unit.is_positive() {
            return self.clone();
        }
        let word = b.negate(self.word);
        self.in_word(b, word, Range::new(-&self.codes.hi, -&self.codes.lo), -&self.unit, Bound::ZERO)
    }

    /// The absolute value.
    pub fn size(&self, b: &mut Builder) -> Self {
        let (negative, zero) = (b.is_negative(self.word), b.constant(0));
        let word =
            if self.codes.hi <= IBig::ZERO { b.negate(self.word) } else { b.add_or_sub(zero, self.word, negative) };
        let sizes = self.code_interval().abs();
        let codes = Range::new(sizes.lo.to_int(Round::Down), sizes.hi.to_int(Round::Up));
        Self { range: self.range.abs(), ..self.clone() }.in_word(b, word, codes, self.unit.abs(), Bound::ZERO)
    }

    /// With a word that is zero, or has a sign, exactly when the value does; if the value is zero or at least `gap`.
    pub fn with_exact_sign(&self, b: &mut Builder, gap: Bound) -> Option<Self> {
        let unit = Bound::below(&self.unit);
        // Rounding to a grid of more than twice the error turns everything near zero into zero.
        let bits = if self.error < unit { 0 } else { (self.error / unit).floor_log2() as u32 + 2 };
        Some(self.coarsened(b, bits, true)).filter(|snapped| snapped.error < gap)
    }

    /// Both words in ± the finer of their units, which must be [`related`].
    pub fn aligned(&self, b: &mut Builder, other: &Self) -> [Self; 2] {
        let finer = (Bound::above(&(&self.unit / &other.unit)) * 1.5).floor_log2();
        let is_zero = |value: &Self| value.codes == Range::new(0, 0);
        match (is_zero(self), is_zero(other)) {
            (true, _) => [Self { unit: other.unit.clone(), ..self.clone() }, other.clone()],
            (_, true) => [self.clone(), Self { unit: self.unit.clone(), ..other.clone() }],
            _ => {
                let first = self.refined(b, finer.max(0) as u32);
                let second = other.refined(b, (-finer).max(0) as u32).declared_in(&first.unit);
                [first, second]
            }
        }
    }

    /// The same word, with its unit taken to be ± `unit`; the difference between the two becomes error.
    pub fn declared_in(self, unit: &Interval) -> Self {
        let unit = if unit.is_positive() == self.unit.is_positive() { unit.clone() } else { -unit };
        let error = Term::RedeclaredUnit.of(Bound::above(&((&self.unit - &unit) * self.code_interval())));
        Self { unit, ..self.worse_by(error) }
    }

    /// With its unit taken to be ± `base` × the power of two that makes the two [`related`], and that power.
    pub fn declared_in_multiple_of(self, base: &Interval) -> (Self, i64) {
        let exponent = (Bound::above(&(&self.unit / base)) * 1.5).floor_log2();
        (self.declared_in(&base.scale(exponent)), exponent)
    }

    /// With the word limited to `limits`. The value is limited likewise, so the error stays.
    pub fn limited(&self, b: &mut Builder, limits: &Range) -> Self {
        let word = cordicc_datapath::clamp(b, self.word, &self.codes, limits);
        let codes = Range::new(
            self.codes.lo.clone().clamp(limits.lo.clone(), limits.hi.clone()),
            self.codes.hi.clone().clamp(limits.lo.clone(), limits.hi.clone()),
        );
        // The codes narrow the range again, to within the error.
        let range = self.range.hull(&(Interval::ints(&codes.lo, &codes.hi) * &self.unit));
        Self { range, ..self.clone() }.in_word(b, word, codes, self.unit.clone(), Bound::ZERO)
    }
}
