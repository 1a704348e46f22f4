//! For each term of a bound, a core in which it is nearly all of some value's error.

use cordicc_num::Schedule::{self, Iterative, Pipelined};

use super::Stress::{self, *};
use crate::terms::Term::{self, *};

/// The inputs that each core is tried on.
pub const INPUTS: usize = 1 << 11;

#[rustfmt::skip]
pub const WORST: &[(Term, Schedule, Stress, &str)] = &[
    (DroppedBits, Pipelined, AsPlanned, "input x: sfix(12, 10); output r: sfix(4, 0) = x * pi within 1.6 ulp;"),
    (RoundedBits, Pipelined, AsPlanned, "input x: sfix(12, 10); output r: sfix(4, 0) = x * pi within 1.6 ulp;"),
    (ConstantMultiplier, Pipelined, AsPlanned, "input x: sfix(12, 10); output r: sfix(4, 0) = x * pi within 1.6 ulp;"),
    (NegligibleValue, Pipelined, AsPlanned, "input x: sfix(6, 4); input y: sfix(6, 4); output r: sfix(4, 1) = x + y / 5000 within 1.6 ulp;"),
    (NegligibleOperand, Iterative, AsPlanned, "input x: sfix(6, 4); input y: sfix(6, 4); output r: sfix(7, 4) = x + y / 5000 within 1.6 ulp;"),
    (ExpUnderflow, Pipelined, AllFine, "input x: sfix(12, 4) in [-100, 0]; output r: sfix(10, 8) = exp(x) within 1.6 ulp;"),
    (QuotientUnderflow, Pipelined, AllFine, "input x: ufix(12, -12) in [1, 1e9]; output r: sfix(6, 4) = 256 / x;"),
    (AngleUnderflow, Iterative, AllFine, "input x: sfix(12, -12); output r: sfix(9, 7) = atan(x) within 0.7 ulp;"),
    (Summand, Iterative, FineKernels, "input x: sfix(12, 10); output r: sfix(10, 6) = x + sin(x) within 0.55 ulp;"),
    (Factor, Pipelined, FineKernels, "input x: sfix(24, 22); input y: sfix(24, 22); output r: sfix(11, 7) = x * y within 0.55 ulp;"),
    (Selected, Pipelined, FineKernels, "input x: sfix(24, 22); input y: sfix(24, 22); output r: sfix(11, 7) = max(x, y) within 1.6 ulp;"),
    (Numerator, Pipelined, FineKernels, "input x: sfix(24, 22); input y: ufix(24, 22) in [1, 2]; output r: sfix(14, 11) = x / y;"),
    (Divisor, Pipelined, FineKernels, "input x: sfix(24, 22); input y: ufix(24, 22) in [1, 2]; output r: sfix(8, 5) = 1.9 / (1 + sin(x) * sin(x));"),
    (ExpOperand, Pipelined, FineKernels, "input x: sfix(24, 22); input y: sfix(24, 22); output r: sfix(6, 3) = exp(sin(x)) within 1.6 ulp;"),
    (LnOperand, Pipelined, FineKernels, "input x: sfix(24, 22); input y: sfix(24, 22); output r: sfix(5, 2) = ln(1.1 + sin(x)) within 0.7 ulp;"),
    (RootOperand, Iterative, FineKernels, "input x: sfix(24, 22); input y: sfix(24, 22); output r: sfix(12, 9) = sqrt(x + 2.5) within 0.7 ulp;"),
    (LengthOperands, Pipelined, FineKernels, "input x: sfix(24, 22); input y: sfix(24, 22); output r: sfix(14, 9) = hypot(x, y) within 0.7 ulp;"),
    (AngleOperands, Iterative, FineKernels, "input x: sfix(24, 22); input y: sfix(24, 22); output r: sfix(8, 3) = atan2(sin(x), 0.1 + exp(y)) within 0.7 ulp;"),
    (RotatedVector, Pipelined, FineKernels, "input x: sfix(24, 22); input y: sfix(24, 22); output r: sfix(7, 2) = exp(x) * cos(y) within 1.6 ulp;"),
    (RotationAngle, Pipelined, FineKernels, "input x: sfix(24, 22); input y: sfix(24, 22); output r: sfix(6, 3) = exp(sin(x)) within 1.6 ulp;"),
    (WrongSign, Iterative, FineKernels, "input x: sfix(24, 26); input y: sfix(24, 26); output r: sfix(6, 5) = tanh(x * y);"),
    (RotationResidual, Iterative, AsPlanned, "input x: sfix(20, 18); output r: sfix(17, 13) = sin(2 * pi * x) within 0.55 ulp;"),
    (RotationRounding, Pipelined, AsPlanned, "input x: sfix(20, 18); output r: sfix(20, 16) = exp(x);"),
    (RotationStart, Pipelined, AsPlanned, "input x: sfix(20, 18); output r: sfix(14, 10) = exp(x / 100) within 1.6 ulp;"),
    (VectoringResidual, Pipelined, AsPlanned, "input x: ufix(24, 16) in [0.01, 200]; output r: sfix(13, 10) = atan(x) within 0.55 ulp;"),
    (VectoringStart, Iterative, AsPlanned, "input x: sfix(5, 3); input y: sfix(6, 4); output r: sfix(6, 2) = 0.77 * hypot(x, y) within 1.6 ulp;"),
    (VectoringRounding, Pipelined, AsPlanned, "input x: sfix(20, 18); input y: sfix(20, 18); output r: sfix(35, 32) = sqrt(x + 3) within 0.7 ulp;"),
    (LinearRounding, Iterative, AsPlanned, "input x: ufix(24, 16) in [0.01, 200]; output r: sfix(12, 9) = 3 / x within 0.7 ulp;"),
    (AngleTable, Iterative, AsPlanned, "input x: ufix(24, 22) in [1, 2]; output r: sfix(12, 9) = 3 / x;"),
    (StartConstants, Pipelined, AsPlanned, "input x: ufix(24, 16) in [0.01, 200]; output r: sfix(5, 2) = ln(x) within 0.55 ulp;"),
    (Shortfall, Pipelined, AsPlanned, "input x: sfix(5, 3); input y: sfix(6, 4); output r: sfix(6, 2) = hypot(x, y) within 0.7 ulp;"),
    (Wobble, Pipelined, AsPlanned, "input x: sfix(24, 22); input y: sfix(24, 22); output r: sfix(19, 16) = sqrt(abs(x)) within 1.6 ulp;"),
    (GainMiss, Iterative, AsPlanned, "input x: sfix(24, 22); input y: sfix(24, 22); output r: sfix(4, 0) = x * cos(y) within 1.6 ulp;"),
    (WrongBranch, Pipelined, AsPlanned, "input x: sfix(20, 18); input y: sfix(20, 18); input z: sfix(4, 2); output r: sfix(6, 4) = if sin(x) * pow(y, 8) < 1e-20 then z else z + 1/64;"),
    (WrongFloor, Pipelined, AsPlanned, "input x: sfix(20, 18); input y: sfix(20, 18); output r: sfix(6, 4) = floor(1000 * sin(x) + y) / 1000;"),
    (Remembered, Pipelined, AsPlanned, "input x: sfix(12, 10); output r: sfix(8, 6) = previous(sin(x));"),
    (Approximation, Pipelined, AsPlanned, "input x: sfix(10, 8); output r: sfix(10, 8) = erf(x);"),
    (CurveOperand, Pipelined, FineKernels, "input x: sfix(12, 10); input y: sfix(12, 10); output r: sfix(6, 4) = erf(x * y) within 3 ulp;"),
    (TruncatedProduct, Pipelined, AsPlanned, "device ice40hx; input x: sfix(12, 11); input y: sfix(12, 11); output r: sfix(12, 10) = x * y;"),
    (Mantissa, Pipelined, AsPlanned, "input x: sfix(12, 8); output r: ufix(24, 12) = exp(x) within 1%;"),
];
