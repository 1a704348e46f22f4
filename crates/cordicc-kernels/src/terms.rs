//! Every term that a proof adds to an error, by name. `docs/accuracy.md` derives them.
//!
//! Each passes through [`Term::of`]. So a search for `Term::` finds all that a bound is made of, and the audit in this
//! crate's tests can take out one at a time and show that the bound then breaks.

use cordicc_num::{Bound, IBig, Interval};
use cordicc_syntax::Diagnostic;

/// What a design pays for a constant that it rounds to a code: half a code, and a little for the enclosure's width.
pub const ROUNDED_CONSTANT: f64 = 0.501;

/// A source of error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Term {
    // Changes to a word.
    DroppedBits,
    RoundedBits,
    ConstantMultiplier,
    TruncatedProduct,
    RedeclaredUnit,
    UnsettledZero,
    NegligibleValue,
    NegligibleOperand,
    WholeTurns,

    // Clamps that cost an error.
    ExpUnderflow,
    QuotientUnderflow,
    AngleUnderflow,

    // What operations inherit from their operands.
    Summand,
    Factor,
    Selected,
    Numerator,
    Divisor,
    ExpOperand,
    LnOperand,
    RootOperand,
    LengthOperands,
    AngleOperands,
    RotatedVector,
    RotationAngle,
    WrongSign,
    WrongBranch,
    WrongFloor,
    Remembered,

    // Rotating kernels.
    RotationResidual,
    RotationDrift,
    TailBending,
    RotationRounding,
    RotationStart,
    SeedEnclosure,
    FinishBending,
    FinishAngle,
    FinishRounding,

    // Vectoring kernels.
    VectoringResidual,
    VectoringStart,
    VectoringRounding,
    LinearSwitch,
    LinearRounding,
    AngleTable,
    StartConstants,
    Shortfall,
    Wobble,

    // Steps that correct a gain.
    GainRounding,
    GainMiss,

    // Tables and polynomials.
    Approximation,
    CurveOperand,

    // Range reductions.
    ExpShift,
    RootShift,
    LengthShift,
    SaturatedQuotient,
    Mantissa,
}

impl Term {
    /// This term, of this size.
    pub fn of(self, size: Bound) -> Bound {
        #[cfg(test)]
        if crate::audit::is_taken_out(self) {
            return Bound::ZERO;
        }
        size
    }
}

/// The code of a constant for which a design has paid [`ROUNDED_CONSTANT`], if it costs no more.
pub fn paid_code(value: &Interval) -> Result<IBig, Diagnostic> {
    match value.nearest() {
        (code, error) if error <= Bound::of(ROUNDED_CONSTANT) => Ok(code),
        (_, error) => Err(Diagnostic::internal(format!("a constant is only known to within {error} codes"))),
    }
}
