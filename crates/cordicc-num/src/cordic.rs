//! The angle and gain of one CORDIC step.

use crate::{Interval, series};

/// The curve along which a CORDIC step moves a vector.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum System {
    /// x² + y² is constant.
    Circular,
    /// x is constant.
    Linear,
    /// x² − y² is constant.
    Hyperbolic,
}

/// How much of one coordinate a step adds to the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Slope {
    /// 2^-k.
    Shift(u32),
    /// 1 − 2^-k, in the steps that expand the hyperbolic range.
    Expansion(u32),
}

impl Slope {
    /// The slope, to be computed with at `bits` of precision.
    pub fn value(self, bits: u32) -> Interval {
        let one = Interval::int(1).with_bits(bits);
        match self {
            Self::Shift(k) => one.scale(-i64::from(k)),
            Self::Expansion(k) => &one - one.scale(-i64::from(k)),
        }
    }
}

impl System {
    /// The system's name in the language.
    pub fn name(self) -> &'static str {
        match self {
            Self::Circular => "circular",
            Self::Linear => "linear",
            Self::Hyperbolic => "hyperbolic",
        }
    }

    /// The angle of a step, to about `bits` significant bits.
    pub fn angle(self, slope: Slope, bits: u32) -> Interval {
        let value = slope.value(bits + 16);
        match (self, slope) {
            (Self::Linear, _) => value,
            (Self::Circular, _) => value.atan(),
            (Self::Hyperbolic, Slope::Shift(1..)) => series::odd_powers(&value, 1),
            (Self::Hyperbolic, _) => value.atanh(),
        }
    }

    /// The factor by which these steps together lengthen a vector, to about `bits` significant bits.
    pub fn gain(self, slopes: impl IntoIterator<Item = Slope>, bits: u32) -> Interval {
        let one = Interval::int(1).with_bits(bits + 32);
        let sign = Interval::int(match self {
            Self::Circular => 1,
            Self::Linear => 0,
            Self::Hyperbolic => -1,
        });
        let squares = slopes.into_iter().map(|slope| &one + &sign * slope.value(bits + 32).square());
        squares.fold(one.clone(), |product, square| product * square).sqrt()
    }
}
