//! Integer words and fixed-point formats.

use std::fmt;

use dashu_base::{BitTest, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

/// 2^exponent.
pub fn pow2(exponent: u32) -> IBig {
    IBig::ONE << exponent as usize
}

/// The bits that a two's complement value has below its sign: 0 for 0 and −1.
#[inline]
pub fn bit_length(value: &IBig) -> u32 {
    let (sign, words) = value.as_sign_words();
    let Some((&top, below)) = words.split_last() else { return 0 };
    // −2^k is the one value that needs a bit less than its size does.
    let is_lowest = sign == Sign::Negative && top.is_power_of_two() && below.iter().all(|&word| word == 0);
    magnitude_bits(value) - u32::from(is_lowest)
}

/// The bits of a value's size. It reads them in place, where `unsigned_abs` would copy.
#[inline]
pub(crate) fn magnitude_bits(value: &IBig) -> u32 {
    let (_, words) = value.as_sign_words();
    words.last().map_or(0, |top| words.len() as u32 * dashu_int::Word::BITS - top.leading_zeros())
}

/// The integers that a bundle of wires holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Word {
    /// Two's complement rather than unsigned.
    pub signed: bool,
    /// The number of wires; at least 1.
    pub width: u32,
}

impl Word {
    /// One wire, 0 or 1.
    pub const BIT: Self = Self::unsigned(1);

    /// A two's complement word.
    pub const fn signed(width: u32) -> Self {
        Self { signed: true, width }
    }

    /// An unsigned word.
    pub const fn unsigned(width: u32) -> Self {
        Self { signed: false, width }
    }

    /// The narrowest word that holds `lowest..=highest`.
    pub fn holding(lowest: &IBig, highest: &IBig) -> Self {
        let bits = bit_length(lowest).max(bit_length(highest));
        if *lowest < IBig::ZERO { Self::signed(bits + 1) } else { Self::unsigned(bits.max(1)) }
    }

    /// The least value.
    pub fn lowest(self) -> IBig {
        if self.signed { -pow2(self.width - 1) } else { IBig::ZERO }
    }

    /// The greatest value.
    pub fn highest(self) -> IBig {
        pow2(self.width - u32::from(self.signed)) - 1
    }

    /// Whether every value of `other` is one of this word's.
    pub fn holds(self, other: Self) -> bool {
        match (self.signed, other.signed) {
            (false, true) => false,
            (true, false) => self.width > other.width,
            _ => self.width >= other.width,
        }
    }

    /// The value of this word that has the same low bits as `value`.
    pub fn wrap(self, value: &IBig) -> IBig {
        if bit_length(value) + u32::from(self.signed) <= self.width && (self.signed || value.sign() == Sign::Positive) {
            return value.clone();
        }
        if let (Ok(short), Some(unused @ 1..)) = (i128::try_from(value), i128::BITS.checked_sub(self.width)) {
            let raised = short << unused;
            return if self.signed { (raised >> unused).into() } else { (raised as u128 >> unused).into() };
        }
        let bits = self.bits(value);
        if self.signed && bits.bit(self.width as usize - 1) { IBig::from(bits) - pow2(self.width) } else { bits.into() }
    }

    /// What the wires carry for `value`, as an unsigned number.
    pub fn bits(self, value: &IBig) -> UBig {
        (value & (pow2(self.width) - IBig::ONE)).unsigned_abs()
    }
}

impl fmt::Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}{}", if self.signed { 's' } else { 'u' }, self.width)
    }
}

/// `sfix(W, F)` or `ufix(W, F)`: a code stands for code × 2^-F.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Format {
    /// The codes.
    pub word: Word,
    /// F, which may be negative or exceed the width.
    pub fraction: i32,
}

impl Format {
    /// The exact value of a code.
    pub fn value(self, code: &IBig) -> RBig {
        let shift = self.fraction.unsigned_abs() as usize;
        if self.fraction >= 0 { RBig::from_parts(code.clone(), UBig::ONE << shift) } else { (code << shift).into() }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}fix({}, {})", if self.word.signed { 's' } else { 'u' }, self.word.width, self.fraction)
    }
}
