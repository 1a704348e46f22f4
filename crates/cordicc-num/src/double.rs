//! `f64` as an interval end: a hundred times faster than [`Float`], and as rigorous as `libm` is.

use crate::{Endpoint, Float, Interval, Round};

/// The relative error granted to a `libm` function: 16 ulp, where it keeps to 1.
const LIBM_ERROR: f64 = 16.0 * f64::EPSILON;

/// Below this a rounding error can itself underflow, and so pass for zero.
const TINY: f64 = 1e-280;

/// Rounds `nearest`, given what must be added to it to get the exact result; NaN if unknown.
#[inline]
fn directed(nearest: f64, missing: f64, round: Round) -> f64 {
    match round {
        Round::Down if nearest.is_nan() => f64::NEG_INFINITY,
        Round::Up if nearest.is_nan() => f64::INFINITY,
        Round::Down if missing >= 0.0 => nearest,
        Round::Up if missing <= 0.0 => nearest,
        Round::Down => nearest.next_down(),
        Round::Up => nearest.next_up(),
    }
}

#[inline]
fn trusted(missing: f64, sizes: [f64; 2]) -> f64 {
    if sizes.iter().all(|size| size.abs() > TINY && size.is_finite()) { missing } else { f64::NAN }
}

/// Rounds a product or quotient, which keeps its sign even when it underflows.
#[inline]
fn signed(nearest: f64, missing: f64, round: Round) -> f64 {
    let rounded = directed(nearest, missing, round);
    if nearest == 0.0 && rounded.is_sign_negative() != nearest.is_sign_negative() { 0.0 } else { rounded }
}

fn padded(value: f64) -> Interval<f64> {
    let pad = value.abs().min(f64::MAX) * LIBM_ERROR + f64::MIN_POSITIVE;
    Interval::new(value.min(f64::MAX) - pad, value + pad)
}

impl Endpoint for f64 {
    #[inline]
    fn int(value: i32) -> Self {
        value.into()
    }

    fn infinity() -> Self {
        f64::INFINITY
    }

    fn from_float(value: &Float, _bits: u32, round: Round) -> Self {
        value.to_f64(round)
    }

    fn lifted(self, _bits: u32) -> Self {
        self
    }

    fn to_float(&self) -> Float {
        Float::from_f64(*self)
    }

    #[inline]
    fn is_finite(&self) -> bool {
        f64::is_finite(*self)
    }

    #[inline]
    fn negated(&self) -> Self {
        -self
    }

    #[inline]
    fn plus(&self, other: &Self, round: Round) -> Self {
        let sum = self + other;
        let other_part = sum - self;
        directed(sum, (self - (sum - other_part)) + (other - other_part), round)
    }

    #[inline]
    fn times(&self, other: &Self, round: Round) -> Self {
        if *self == 0.0 || *other == 0.0 {
            return 0.0;
        }
        let product = self * other;
        signed(product, trusted(self.mul_add(*other, -product), [product; 2]), round)
    }

    fn over(&self, other: &Self, round: Round) -> Self {
        if *self == 0.0 {
            return 0.0;
        }
        let quotient = self / other;
        signed(quotient, trusted((-quotient).mul_add(*other, *self), [quotient, *self]), round)
    }

    fn root(&self, round: Round) -> Self {
        if *self == 0.0 {
            return 0.0;
        }
        let root = self.sqrt();
        directed(root, trusted((-root).mul_add(root, *self), [*self; 2]), round)
    }

    #[inline]
    fn scaled(&self, exponent: i64, round: Round) -> Self {
        if exponent.abs() > 1000 {
            return self.to_float().scaled(exponent, round).to_f64(round);
        }
        self.times(&f64::from_bits(((1023 + exponent) as u64) << 52), round)
    }

    fn floored(&self) -> Self {
        self.floor()
    }

    // Both constants are the doubles just below the true values.
    fn pi(&self) -> Interval<Self> {
        Interval::new(std::f64::consts::PI, std::f64::consts::PI.next_up())
    }

    fn ln2(&self) -> Interval<Self> {
        Interval::new(std::f64::consts::LN_2, std::f64::consts::LN_2.next_up())
    }

    fn exp_of(&self) -> Interval<Self> {
        padded(libm::exp(*self)).at_least(0)
    }

    fn ln_of(&self) -> Interval<Self> {
        padded(libm::log(*self))
    }

    fn atan_of(&self) -> Interval<Self> {
        padded(libm::atan(*self))
    }

    fn sin_cos_of(&self) -> [Interval<Self>; 2] {
        let (sin, cos) = libm::sincos(*self);
        [padded(sin), padded(cos)]
    }

    fn erf_of(&self) -> Interval<Self> {
        padded(libm::erf(*self))
    }

    fn erfinv_of(&self) -> Interval<Self> {
        crate::erf::erfinv_in_doubles(*self, padded)
    }
}
