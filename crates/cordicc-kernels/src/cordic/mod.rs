//! Designs CORDIC kernels to a tolerance, and bounds the error of each design from its own steps.
//!
//! `docs/accuracy.md` derives the bounds.

mod gain;
mod rotation;
mod steps;
mod vectoring;

pub use gain::correct_gain;
pub use rotation::{ANGLE_SHARE, Ending, Rotation, Unturned};
pub use vectoring::{AngleNeed, Vectoring};

use cordicc_num::{Bound, Round, Word};

const HALF: Bound = Bound::pow2(-1);

/// At least √2.
const ROOT_TWO: f64 = 1.41422;

/// The word for the integers up to this size, of either sign or not negative.
fn word_within(size: Bound, signed: bool) -> Word {
    let most = size.to_float().to_int(Round::Down);
    Word::holding(&if signed { -&most - 1 } else { 0.into() }, &most)
}

/// At least e^x, for x ≥ 0.
pub fn exp_above(x: Bound) -> Bound {
    if x <= Bound::of(1.75) { Bound::ONE + x + x * x } else { Bound::above(&x.exactly().exp()) }
}
