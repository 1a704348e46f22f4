//! n / d: linear vectoring of (d, n), after normalising both by the divisor if its range is wide.

use cordicc_datapath::{Id, Normaliser};
use cordicc_math::NodeId;
use cordicc_num::{Bound, IBig, Interval, System, Word, bit_length, pow2};
use cordicc_syntax::Diagnostic;

use super::floating::{self, Fraction};
use super::{KERNEL_WEIGHT, Operator};
use crate::contract::budget::Job;
use crate::contract::context::Context;
use crate::contract::need::{Edge, Need};
use crate::contract::planner::{Planner, spare};
use crate::contract::refusal;
use crate::contract::value::Value;
use crate::cordic::{AngleNeed, Vectoring};
use crate::shares;
use crate::terms::Term;

/// Up to this ratio of the largest divisor to the least, wider steps cost less than a normaliser.
const WIDEST_PLAIN_RATIO: u32 = 8;

/// From this ratio of the largest quotient to the largest that matters, a comparison costs less than the steps.
const SATURATING_RATIO: f64 = 8.0;

pub struct Divide;

fn saturates(largest_quotient: Bound, need: &Need) -> bool {
    largest_quotient > need.size() * SATURATING_RATIO
}

/// The least size of the divisor, which may have both signs if an assumption keeps it from zero.
fn least_divisor(cx: &Context, edge: &Edge) -> Bound {
    if edge.limit.has_zero() { cx.gap(edge.node).unwrap_or(Bound::ZERO) } else { edge.least() }
}

impl Operator for Divide {
    fn name(&self) -> &'static str {
        "divide"
    }

    fn weight(&self) -> f64 {
        KERNEL_WEIGHT
    }

    fn grants_relative(&self, _: &Context, _: NodeId) -> bool {
        true
    }

    fn edges(&self, cx: &Context, job: &mut Job) -> Result<Vec<Edge>, Diagnostic> {
        let (need, top, bottom) = (job.need().clone(), cx.args(job.node)[0], cx.args(job.node)[1]);
        let (mut numerator, divisor) = (cx.edge(top), cx.edge(bottom));
        // Beyond the large size the quotient is negligible; below the small one it is out of the range that matters.
        let tiny = need.tolerance.scale(-5);
        // A clamp must not move the divisor into the gap that it is known to keep from zero.
        let gap = if divisor.range.has_zero() { cx.gap(bottom).unwrap_or(Bound::ZERO) } else { Bound::ZERO };
        let large = (numerator.size() / tiny).max(gap);
        let small = Bound::below(&(numerator.least().exactly() / need.size().exactly()));
        let sizes = small.exactly().hull(&large.exactly());
        let divisor = match &divisor.range {
            _ if !large.is_finite() => divisor,
            range if range.is_positive() => divisor.caring_in_ratio(&sizes),
            range if range.is_negative() => divisor.caring_in_ratio(&-sizes),
            _ => divisor.caring_up_to(large),
        };
        if divisor.need.size() < Bound::above(&divisor.range) {
            job.underflow = Term::QuotientUnderflow.of(tiny);
        } else if !divisor.is_cut() {
            numerator = numerator.caring_up_to(need.size() * divisor.size());
        }
        let least = least_divisor(cx, &divisor);
        if least.is_zero() {
            return Err(refusal::too_precise(cx, job.node, Bound::INFINITE));
        }
        let quotient = (numerator.size() / least).min(Bound::above(cx.range(job.node)) + tiny);
        // A quotient that saturates does so at a power of two of its words' ratio.
        let quotient = if saturates(quotient, &need) { need.size().scale(1) } else { quotient };
        let share =
            |operand| cx.share(job.node, operand, need.tolerance.less(job.underflow)) * shares::QUOTIENT_OPERAND;
        let divisor = match need.relative.is_zero() {
            true => divisor.within(share(bottom), quotient / least),
            false => divisor.within(cx.share(job.node, bottom, need.relative).scale(-1), Bound::ONE / least),
        };
        Ok(vec![numerator.within(share(top), Bound::ONE / least), divisor.at_most(least.scale(-5))])
    }

    fn build(&self, p: &mut Planner, job: &Job) -> Result<Vec<Value>, Diagnostic> {
        let fraction = take(p, job)?;
        let is_floating = !job.need().relative.is_zero() && !fraction.numerator.code_interval().is_zero();
        Ok(vec![if is_floating { floating::quotient(p, job, fraction) } else { quotient(p, job, fraction) }])
    }
}

/// The operands, with a divisor above zero.
fn take(p: &mut Planner, job: &Job) -> Result<Fraction, Diagnostic> {
    let edge = &job.edges[1];
    let (numerator, signed) = (p.take(&job.edges[0])?, p.take(edge)?);
    let mut divisor = signed.size(&mut p.b);
    if signed.range.has_zero() {
        divisor.range = divisor.range.max(&least_divisor(p.cx, edge).exactly());
        divisor = divisor.settled(&mut p.b);
    }
    if divisor.codes.lo <= IBig::ZERO || divisor.error >= Bound::below(&divisor.range) {
        return Err(p.too_rough(edge));
    }
    // The divisor's sign moves into the numerator's word, or into the unit if it never changes.
    let (mut top, mut ratio) = (numerator.word, &numerator.unit / &signed.unit);
    if signed.codes.hi <= IBig::ZERO {
        ratio = -ratio;
    } else {
        let (negative, zero) = (p.b.is_negative(signed.word), p.b.constant(0));
        top = p.b.add_or_sub(zero, top, negative);
    }
    let quotients = match signed.range.has_zero() {
        true => (Bound::above(&numerator.range) / Bound::below(&divisor.range)).spread(),
        false => &numerator.range / &signed.range,
    };
    Ok(Fraction { numerator, top, divisor, ratio, quotients })
}

/// How large a quotient can be.
struct Reach {
    /// Of the value, or the size at which it saturates.
    exact: Bound,
    /// Where the words' quotient passes 2^this, the result need only say so.
    ceiling: Option<i64>,
    /// Of the words.
    of_words: Bound,
    /// What the operands' errors add.
    inherited: Bound,
}

impl Reach {
    fn of(cx: &Context, job: &Job, Fraction { numerator: n, divisor: d, ratio, quotients, .. }: &Fraction) -> Self {
        let largest = Bound::above(quotients).min(Bound::above(cx.range(job.node)) + job.underflow);
        let ceiling = saturates(largest, job.need()).then(|| (job.need().size() / Bound::below(ratio)).ceil_log2());
        let exact = ceiling.map_or(largest, |exponent| Bound::above(ratio).scale(exponent));
        let inherited = (Term::Numerator.of(n.error) + Term::Divisor.of(exact * d.error)) / Bound::below(&d.held());
        let by_codes = Bound::above(&n.code_interval()) / Bound::below(&d.code_interval());
        let of_words = ceiling.map_or_else(|| ((exact + inherited) / Bound::below(ratio)).min(by_codes), Bound::pow2);
        Self { exact, ceiling, of_words, inherited }
    }
}

/// The quotient, to an absolute tolerance.
fn quotient(p: &mut Planner, job: &Job, fraction: Fraction) -> Value {
    let Reach { exact, ceiling, of_words, inherited } = Reach::of(p.cx, job, &fraction);
    if of_words.is_zero() {
        return Value::constant(&mut p.b, &Interval::int(0), exact + job.underflow);
    }
    let (Fraction { top, divisor, ratio, mut quotients, .. }, exponent) = (fraction, of_words.ceil_log2());
    let overflow = ceiling.map(|exponent| Overflow::of(p, top, divisor.word, exponent));
    let ([top, bottom], divisors) = normalised(p, job, top, &divisor, exponent);
    // The kernel's angle is the words' quotient over 2^exponent, which is at most 1.
    let (worth, reach) = (ratio.scale(exponent), of_words.scale(-exponent));
    let base = job.need().wish.clone().unwrap_or(ratio);
    let tolerance = spare(job.need().tolerance, inherited + job.underflow) / Bound::above(&worth) * shares::JUST_UNDER;
    let design = Vectoring {
        system: System::Linear,
        reach,
        shortest: Bound::below(&divisors),
        longest: Bound::above(&divisors),
        start_error: 1.0,
        angle: Some(AngleNeed { tolerance, unit: &base / &worth, largest: reach, constants: 0 }),
        length_tolerance: None,
    }
    .design();
    let start = [p.b.shift(bottom, design.guard), p.b.shift(top, design.guard - exponent), p.b.constant(0)];
    let [_, _, mut word] = p.kernel(job, design.kernel, start);
    let (unit, mut own) = (base.scale(design.angle_exponent), design.angle_error * Bound::above(&worth));
    if let Some(overflow) = overflow {
        p.note(job, format!("saturates at {exact}, without steps for the bits above"));
        let (limit, error) = (&worth / &unit).nearest();
        (word, quotients) = (overflow.saturated(p, word, limit), quotients.clamp(&exact.spread()));
        own = own.max(Term::SaturatedQuotient.of(error * Bound::above(&unit)));
    }
    p.result(job, job.node, word, unit, inherited + own, &quotients)
}

/// Both words, shifted alike if the divisor's range is wide, and the divisor's codes. Their quotient is below 2^`exponent`.
fn normalised(p: &mut Planner, job: &Job, mut top: Id, divisor: &Value, exponent: i64) -> ([Id; 2], Interval) {
    let (mut bottom, codes) = ([divisor.word], &divisor.codes);
    if codes.hi <= &codes.lo * WIDEST_PLAIN_RATIO {
        return ([top, bottom[0]], divisor.code_interval());
    }
    let bits = bit_length(&codes.hi);
    let (most, word) = (bits - bit_length(&codes.lo), Word::signed((i64::from(bits) + exponent).max(1) as u32 + 1));
    Normaliser { bits, most, step: 1 }.apply(&mut p.b, &mut bottom, Some((&mut top, word)));
    p.note(job, format!("normalises its operands by up to {most} bits"));
    ([top, bottom[0]], Interval::ints(&pow2(bits - 1), &(pow2(bits) - IBig::ONE)))
}

/// Whether a quotient is beyond what the kernel covers, and on which side.
struct Overflow {
    is_beyond: Id,
    is_negative: Id,
}

impl Overflow {
    /// Where it is beyond, |top| ≥ bottom × 2^exponent; elsewhere |top| ≤ that.
    fn of(p: &mut Planner, top: Id, bottom: Id, exponent: i64) -> Self {
        let (top, bottom) = (p.b.shift(top, (-exponent).max(0)), p.b.shift(bottom, exponent.max(0)));
        let is_negative = p.b.is_negative(top);
        let size = p.b.invert_if(top, is_negative);
        let is_within = p.b.is_less(size, bottom);
        Self { is_beyond: p.b.not(is_within), is_negative }
    }

    /// The kernel's word, or ± `limit` where that means nothing.
    fn saturated(&self, p: &mut Planner, word: Id, limit: IBig) -> Id {
        let [above, below] = [limit.clone(), -limit].map(|code| p.b.constant(code));
        let limit = p.b.mux(self.is_negative, below, above);
        p.b.mux(self.is_beyond, limit, word)
    }
}
