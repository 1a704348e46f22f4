//! How tolerances are shared out. These only propose: another value changes a core's size, and never breaks its bound.

/// Bounds round up, so what is to come out within a budget aims this far below it.
pub const JUST_UNDER: f64 = 0.999;

/// For a part that has a tolerance to itself, but for the widths of enclosures.
pub const NEARLY_ALL: f64 = 0.99;

/// For an operand, since its error also moves the slope that it is weighed by. A quotient has two such operands.
pub const OPERAND: f64 = 0.97;
pub const QUOTIENT_OPERAND: f64 = 0.96;

/// The most error of a factor, as a part of its size. The product of two such errors then fits beside `OPERAND`.
pub const ROUGHEST_FACTOR: f64 = 0.03;

/// For a relative error, which compounds with the others instead of adding to them.
pub const COMPOUNDING: f64 = 0.9;

/// For an exact operand, whose user drops bits with the rest.
pub const EXACT_OPERAND: f64 = 0.01;

/// Of a change of unit: for the bits that are dropped first, and for the constant's digits.
pub const SHED_BEFORE_CONVERSION: f64 = 0.2;
pub const CONVERSION: f64 = 0.7;

/// For a kernel whose gain is then corrected.
pub const BEFORE_GAIN: f64 = 0.78;

/// For a kernel before a shifter, which drops bits. A root's is longer, and one to a relative tolerance drops none.
pub const BEFORE_SHIFT: f64 = 0.85;
pub const ROOT_BEFORE_SHIFT: f64 = 0.75;
pub const RELATIVE_ROOT: f64 = 0.95;

/// Of a gap, for an operand whose side of it must be known. A half would do; the rest leaves room for a round threshold.
pub const GAP: f64 = 0.125;

/// The same for an operand of which only the sign is read.
pub const SIGN: f64 = 0.25;

/// For a kernel's last step, whose angle is left over. The rest is for roundings.
pub const LAST_STEP: f64 = 0.8;
