//! Binary floating point of any precision, with directed rounding.

use std::cmp::Ordering;

use dashu_base::{DivRemEuclid, Sign, SquareRootRem, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use crate::format::magnitude_bits;
use crate::{Endpoint, Interval, Round, series};

/// The precision of arithmetic on numbers that ask for none.
const DEFAULT_BITS: u32 = 62;

/// The exponent of the infinities, which makes them compare above every finite number.
const INFINITE: i64 = 1 << 60;

/// Results beyond 2^±LIMIT round to that limit, to zero or to infinity.
const LIMIT: i64 = 1 << 50;

/// mantissa × 2^exponent. Arithmetic rounds to the greater of its operands' precisions.
#[derive(Clone, Debug)]
pub struct Float {
    mantissa: IBig,
    exponent: i64,
    pub(crate) bits: u32,
}

fn shift_right(value: IBig, amount: i64, round: Round) -> IBig {
    match round {
        _ if amount == 0 => value,
        _ if amount < 0 => value << amount.unsigned_abs() as usize,
        Round::Down => value >> amount as usize,
        Round::Up => -(-value >> amount as usize),
    }
}

impl Float {
    /// Exactly mantissa × 2^exponent.
    pub fn new(mantissa: impl Into<IBig>, exponent: i64) -> Self {
        let mantissa = mantissa.into();
        Self { exponent: if mantissa.is_zero() { 0 } else { exponent }, mantissa, bits: DEFAULT_BITS }
    }

    fn rounded(mantissa: IBig, exponent: i64, bits: u32, round: Round) -> Self {
        let exact = Self::new(mantissa, exponent);
        let excess = (exact.length() - i64::from(bits)).max(0);
        let value = Self::new(shift_right(exact.mantissa, excess, round), exponent + excess);
        let outward = (value.sign() > 0) == (round == Round::Up);
        let limited = match value.magnitude() {
            _ if value.is_zero() => value,
            size if size > LIMIT => Self::new(value.sign(), if outward { INFINITE } else { LIMIT - 1 }),
            size if size < -LIMIT => Self::new(if outward { value.sign() } else { 0 }, -LIMIT),
            _ => value,
        };
        limited.with_bits(bits)
    }

    /// The same number, to be computed with at this precision.
    pub fn with_bits(self, bits: u32) -> Self {
        Self { bits, ..self }
    }

    /// The same number; NaN becomes +∞.
    pub fn from_f64(value: f64) -> Self {
        if !value.is_finite() {
            return Self::new(if value < 0.0 { -1 } else { 1 }, INFINITE);
        }
        let (fraction, exponent) = libm::frexp(value);
        Self::new(libm::ldexp(fraction, 53) as i64, i64::from(exponent) - 53)
    }

    /// The nearest `f64` on the given side.
    pub fn to_f64(&self, round: Round) -> f64 {
        // Most values are codes, which a double holds as they are.
        if let (Ok(short), -900..=900) = (i32::try_from(&self.mantissa), self.exponent) {
            return f64::from(short) * f64::from_bits(((1023 + self.exponent) as u64) << 52);
        }
        if self.sign() < 0 {
            return -self.negated().to_f64(round.opposite());
        }
        let short = Self::rounded(self.mantissa.clone(), self.exponent, 53, round);
        match (short.magnitude(), round) {
            _ if self.is_zero() => 0.0,
            (1025.., Round::Down) if self.is_finite() => f64::MAX,
            (1025.., _) => f64::INFINITY,
            (..-1021, Round::Down) => 0.0,
            (..-1021, Round::Up) => f64::MIN_POSITIVE,
            _ => libm::ldexp(short.mantissa.to_f64().value(), short.exponent as i32),
        }
    }

    /// The same number, which must be finite and of a size worth writing out.
    pub fn to_ratio(&self) -> RBig {
        let shift = self.exponent.unsigned_abs() as usize;
        if self.exponent >= 0 {
            (&self.mantissa << shift).into()
        } else {
            RBig::from_parts(self.mantissa.clone(), UBig::ONE << shift)
        }
    }

    /// The nearest integer on the given side, for a finite number of a size worth writing out.
    pub fn to_int(&self, round: Round) -> IBig {
        assert!(self.magnitude() < 1 << 24, "an integer of {} bits", self.magnitude());
        shift_right(self.mantissa.clone(), -self.exponent, round)
    }

    /// −1, 0 or 1.
    pub fn sign(&self) -> i32 {
        if self.mantissa.sign() == Sign::Negative { -1 } else { (!self.is_zero()).into() }
    }

    /// Whether it is zero.
    pub fn is_zero(&self) -> bool {
        self.mantissa.is_zero()
    }

    fn length(&self) -> i64 {
        magnitude_bits(&self.mantissa).into()
    }

    /// The m with 2^(m−1) ≤ |self| < 2^m; far below any other for zero, far above for an infinity.
    pub fn magnitude(&self) -> i64 {
        if self.is_zero() { -INFINITE } else { self.exponent + self.length() }
    }

    fn unbounded(round: Round) -> Self {
        Self::new(if round == Round::Up { 1 } else { -1 }, INFINITE)
    }

    /// Both mantissas at the smaller exponent, and that exponent.
    fn aligned(&self, other: &Self) -> (IBig, IBig, i64) {
        let exponent = self.exponent.min(other.exponent);
        let lift = |value: &Self| &value.mantissa << (value.exponent - exponent) as usize;
        (lift(self), lift(other), exponent)
    }
}

impl PartialEq for Float {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Float {}

impl PartialOrd for Float {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Float {
    fn cmp(&self, other: &Self) -> Ordering {
        self.sign().cmp(&other.sign()).then_with(|| match self.magnitude().cmp(&other.magnitude()) {
            Ordering::Equal => {
                let (left, right, _) = self.aligned(other);
                left.cmp(&right)
            }
            by_size if self.sign() > 0 => by_size,
            by_size => by_size.reverse(),
        })
    }
}

impl Endpoint for Float {
    fn int(value: i32) -> Self {
        Self::new(value, 0)
    }

    fn infinity() -> Self {
        Self::unbounded(Round::Up)
    }

    fn from_float(value: &Float, bits: u32, round: Round) -> Self {
        if !value.is_finite() {
            return value.clone().with_bits(bits);
        }
        Self::rounded(value.mantissa.clone(), value.exponent, bits, round)
    }

    fn lifted(self, bits: u32) -> Self {
        Self { bits: self.bits.max(bits), ..self }
    }

    fn to_float(&self) -> Float {
        self.clone()
    }

    fn is_finite(&self) -> bool {
        self.exponent != INFINITE
    }

    fn negated(&self) -> Self {
        Self { mantissa: -&self.mantissa, ..*self }
    }

    fn plus(&self, other: &Self, round: Round) -> Self {
        let bits = self.bits.max(other.bits);
        let (large, small) = if self.magnitude() >= other.magnitude() { (self, other) } else { (other, self) };
        if !small.is_finite() && small.sign() != large.sign() {
            return Self::unbounded(round);
        }
        if !large.is_finite() || small.is_zero() {
            return large.clone().with_bits(bits);
        }
        // Below every bit that can survive, only the sign of the smaller term matters.
        let negligible = large.exponent.min(large.magnitude() - i64::from(bits)) - 3;
        let (left, right, exponent) = if small.magnitude() < negligible {
            large.aligned(&Self::new(small.sign(), negligible))
        } else {
            large.aligned(small)
        };
        Self::rounded(left + right, exponent, bits, round)
    }

    fn times(&self, other: &Self, round: Round) -> Self {
        let bits = self.bits.max(other.bits);
        if !self.is_finite() || !other.is_finite() {
            return Self::new(self.sign() * other.sign(), INFINITE).with_bits(bits);
        }
        Self::rounded(&self.mantissa * &other.mantissa, self.exponent + other.exponent, bits, round)
    }

    fn over(&self, other: &Self, round: Round) -> Self {
        let bits = self.bits.max(other.bits);
        match (self.is_finite(), other.is_finite()) {
            (false, false) => Self::unbounded(round),
            (false, true) => self.clone(),
            (true, false) => Self::int(0).with_bits(bits),
            (true, true) => {
                let lift = (i64::from(bits) + 1 + other.length() - self.length()).max(0);
                let (floor, rest) = (&self.mantissa << lift as usize).div_rem_euclid(&other.mantissa);
                let quotient = floor + u8::from(round == Round::Up && !rest.is_zero());
                Self::rounded(quotient, self.exponent - lift - other.exponent, bits, round)
            }
        }
    }

    fn root(&self, round: Round) -> Self {
        if !self.is_finite() {
            return self.clone();
        }
        let mut lift = (2 * i64::from(self.bits) + 2 - self.length()).max(0);
        lift += (self.exponent - lift) & 1;
        let (floor, rest) = (&self.mantissa << lift as usize).unsigned_abs().sqrt_rem();
        let root = floor + u8::from(round == Round::Up && !rest.is_zero());
        Self::rounded(root.into(), (self.exponent - lift) / 2, self.bits, round)
    }

    fn scaled(&self, exponent: i64, round: Round) -> Self {
        if !self.is_finite() {
            return self.clone();
        }
        let all_bits = self.bits.max(self.length() as u32);
        Self::rounded(self.mantissa.clone(), self.exponent + exponent, all_bits, round).with_bits(self.bits)
    }

    fn floored(&self) -> Self {
        if self.exponent >= 0 { self.clone() } else { Self::new(self.to_int(Round::Down), 0).with_bits(self.bits) }
    }

    fn pi(&self) -> Interval {
        series::pi(self.bits)
    }

    fn ln2(&self) -> Interval {
        series::ln2(self.bits)
    }

    fn exp_of(&self) -> Interval {
        series::exp(self)
    }

    fn ln_of(&self) -> Interval {
        series::ln(self)
    }

    fn atan_of(&self) -> Interval {
        series::atan(self)
    }

    fn sin_cos_of(&self) -> [Interval; 2] {
        series::sin_cos(self)
    }

    fn erf_of(&self) -> Interval {
        crate::erf::erf(self)
    }

    fn erfinv_of(&self) -> Interval {
        crate::erf::erfinv(self)
    }
}
