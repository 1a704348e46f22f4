//! Magnitudes for error analysis, whose arithmetic rounds up.

use std::fmt;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Mul};

use dashu_int::IBig;

use crate::{Endpoint, Float, Interval, Round};

/// A number ≥ 0 of any size, with 53 bits of precision.
///
/// Every operator returns at least the exact result, so upper bounds stay upper bounds. A divisor
/// must be a lower bound: [`Bound::below`] and [`Bound::less`] give those.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Bound {
    // In this order, the derived comparison is the numerical one.
    exponent: i64,
    /// In [0.5, 1), or 0, or infinite.
    fraction: f64,
}

impl Bound {
    /// Zero.
    pub const ZERO: Self = Self { exponent: -(1 << 60), fraction: 0.0 };
    /// One.
    pub const ONE: Self = Self::pow2(0);
    /// No bound at all.
    pub const INFINITE: Self = Self { exponent: 1 << 60, fraction: f64::INFINITY };

    /// Exactly `value`, or zero if it is negative.
    pub fn of(value: f64) -> Self {
        Self::scaled(value, 0)
    }

    fn scaled(value: f64, exponent: i64) -> Self {
        if value <= 0.0 {
            return Self::ZERO;
        }
        if !value.is_finite() || exponent > 1 << 55 {
            return Self::INFINITE;
        }
        let (fraction, shift) = libm::frexp(value);
        Self { exponent: (exponent + i64::from(shift)).max(-(1 << 55)), fraction }
    }

    /// Exactly 2^exponent.
    pub const fn pow2(exponent: i64) -> Self {
        Self { exponent: exponent + 1, fraction: 0.5 }
    }

    fn from_float(value: &Float, round: Round) -> Self {
        match value.magnitude() {
            _ if value.is_zero() => Self::ZERO,
            _ if !value.is_finite() => Self::INFINITE,
            size => Self::scaled(value.scaled(-size, round).to_f64(round), size),
        }
    }

    /// At least the absolute value of everything in the interval.
    pub fn above(values: &Interval) -> Self {
        Self::from_float(&values.largest(), Round::Up)
    }

    /// At most the absolute value of everything in the interval.
    pub fn below(values: &Interval) -> Self {
        Self::from_float(&values.smallest(), Round::Down)
    }

    /// At least |value|.
    pub fn int(value: &IBig) -> Self {
        Self::above(&Interval::int(value.clone()))
    }

    /// The same number.
    pub fn to_float(self) -> Float {
        Float::from_f64(self.fraction).scaled(if self.is_zero() { 0 } else { self.exponent }, Round::Up)
    }

    /// The same number, as an interval.
    pub fn exactly(self) -> Interval {
        Interval::point(self.to_float())
    }

    /// From −self to self.
    pub fn spread(self) -> Interval {
        Interval::within(self.to_float())
    }

    /// An `f64` that is not below it.
    pub fn to_f64(self) -> f64 {
        self.to_float().to_f64(Round::Up)
    }

    /// Whether it is zero.
    pub fn is_zero(self) -> bool {
        self == Self::ZERO
    }

    /// Whether it is finite.
    pub fn is_finite(self) -> bool {
        self != Self::INFINITE
    }

    /// ⌊log₂ self⌋.
    pub fn floor_log2(self) -> i64 {
        self.exponent - 1
    }

    /// ⌈log₂ self⌉.
    pub fn ceil_log2(self) -> i64 {
        self.exponent - i64::from(self.fraction == 0.5)
    }

    /// self × 2^exponent.
    pub fn scale(self, exponent: i64) -> Self {
        Self::scaled(self.fraction, self.exponent + exponent)
    }

    /// At least √self.
    pub fn sqrt(self) -> Self {
        Self::scaled((self.fraction * f64::from(1 << (self.exponent & 1))).root(Round::Up), self.exponent >> 1)
    }

    /// At most self − other, and at least zero.
    pub fn less(self, other: Self) -> Self {
        if other >= self {
            Self::ZERO
        } else {
            Self::scaled(self.fraction.plus(&-self.align(other), Round::Down), self.exponent)
        }
    }

    /// At least the fraction that a number no greater than this one has at this one's exponent.
    fn align(self, smaller: Self) -> f64 {
        if smaller.is_zero() {
            0.0
        } else {
            libm::ldexp(smaller.fraction, (smaller.exponent - self.exponent).max(-900) as i32)
        }
    }

    /// The lesser.
    pub fn min(self, other: Self) -> Self {
        if other < self { other } else { self }
    }

    /// The greater.
    pub fn max(self, other: Self) -> Self {
        if other > self { other } else { self }
    }
}

impl Add for Bound {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let (large, small) = (self.max(other), self.min(other));
        Self::scaled(large.fraction.plus(&large.align(small), Round::Up), large.exponent)
    }
}

impl AddAssign for Bound {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sum for Bound {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}

impl Mul for Bound {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self::scaled(self.fraction.times(&other.fraction, Round::Up), self.exponent.saturating_add(other.exponent))
    }
}

impl Mul<f64> for Bound {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        self * Self::of(factor)
    }
}

/// Zero over anything is zero, and anything else over zero is infinite.
impl Div for Bound {
    type Output = Self;

    fn div(self, divisor: Self) -> Self {
        match divisor {
            _ if self.is_zero() || !self.is_finite() => self,
            Self::ZERO => Self::INFINITE,
            _ if !divisor.is_finite() => Self::ZERO,
            _ => Self::scaled(
                self.fraction.over(&divisor.fraction, Round::Up),
                self.exponent.saturating_sub(divisor.exponent),
            ),
        }
    }
}

impl fmt::Display for Bound {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.to_float().fmt(f)
    }
}
