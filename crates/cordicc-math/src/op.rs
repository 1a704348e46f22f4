//! The operations of the math graph.

use cordicc_num::{RBig, System};

/// Which half of a pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Part {
    /// The x of a rotation, or the length of a vector.
    First,
    /// The y of a rotation, or the angle of a vector.
    Second,
}

/// An operation over the reals. The functions mean what the language reference says.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[allow(missing_docs)]
pub enum Op {
    /// The input port at this position.
    Input(usize),
    Literal(RBig),
    Pi,
    Neg,
    Add,
    Sub,
    Mul,
    Div,
    Exp,
    Exp2,
    Ln,
    Log2,
    Log10,
    Pow,
    Sqrt,
    Sinh,
    Cosh,
    Tanh,
    Atanh,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Atan2,
    Hypot,
    Abs,
    Min,
    Max,
    /// Half of `rotate(system, x, y, z)`.
    Rotate(System, Part),
    /// Half of `vector(system, x, y)`.
    Vector(System, Part),
    /// `(v, a, b)`: a where v is zero, else b. Only rewriting makes it.
    IfZero,
    /// `(v, x, n)`: −v where x is negative and the integer n is odd, else v. Only rewriting makes it,
    /// and so that 0 ≤ v ≤ |x| wherever n is odd and positive and |x| ≤ 1.
    PowerSign,
}

impl Op {
    /// How many operands it takes.
    pub fn arity(&self) -> usize {
        use Op::*;
        match self {
            Input(_) | Literal(_) | Pi => 0,
            Add | Sub | Mul | Div | Pow | Atan2 | Hypot | Min | Max | Vector(..) => 2,
            Rotate(..) | IfZero | PowerSign => 3,
            _ => 1,
        }
    }

    /// Its name or symbol, as messages show it.
    pub fn name(&self) -> &'static str {
        match self {
            Op::Input(_) => "input",
            Op::Literal(_) => "literal",
            Op::Pi => "pi",
            Op::Neg | Op::Sub => "-",
            Op::Add => "+",
            Op::Mul => "*",
            Op::Div => "/",
            Op::Rotate(..) => "rotate",
            Op::Vector(..) => "vector",
            Op::IfZero => "if_zero",
            Op::PowerSign => "power_sign",
            other => other.function().map_or("?", |function| function.name),
        }
    }
}
