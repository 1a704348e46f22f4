//! The operations that have hardware. Each says what it asks of its operands, and builds itself from them.

mod alike;
mod arithmetic;
mod decide;
mod divide;
mod exp;
mod finish;
mod floating;
pub mod fused;
mod ln;
mod previous;
mod restoring;
mod rotate;
mod seeded;
mod select;
mod sqrt;
mod vector;
mod waves;
mod whole;

use cordicc_math::{NodeId, Op};
use cordicc_num::{Interval, System};
use cordicc_syntax::Diagnostic;

use super::budget::Job;
use super::context::Context;
use super::need::Edge;
use super::planner::Planner;
use super::value::Value;

/// The weight of a CORDIC kernel in the sharing of a tolerance.
const KERNEL_WEIGHT: f64 = 8.0;

/// How one kind of node becomes hardware.
pub trait Operator {
    /// Names its signals.
    fn name(&self) -> &'static str;

    /// Its own share of a tolerance, beside its operands' weights; zero if it adds no error.
    fn weight(&self) -> f64 {
        0.0
    }

    /// Whether it drops the bits of its operands that it does not need.
    fn sheds(&self) -> bool {
        true
    }

    /// The unit that the node will have, up to a power of two; none if it can grant any wish.
    fn unit(&self, _cx: &Context, _id: NodeId) -> Option<Interval> {
        None
    }

    /// The nodes whose words it reads.
    fn operands(&self, cx: &Context, id: NodeId) -> Vec<NodeId> {
        cx.args(id).to_vec()
    }

    /// Whether it takes less logic if its error may grow with its value.
    fn grants_relative(&self, _cx: &Context, _id: NodeId) -> bool {
        false
    }

    /// What it asks of each operand. It sets the job's underflow if it clamps one at a cost in error.
    fn edges(&self, cx: &Context, job: &mut Job) -> Result<Vec<Edge>, Diagnostic>;

    /// A value for each result that the job needs.
    fn build(&self, p: &mut Planner, job: &Job) -> Result<Vec<Value>, Diagnostic>;
}

/// The operator for a node that is not constant.
pub fn of(cx: &Context, id: NodeId) -> &'static dyn Operator {
    let constant = |position: usize| cx.constant(cx.args(id)[position]).is_some();
    match cx.op(id) {
        _ if cx.recipe.fused.contains_key(&id) => &fused::Fused,
        Op::Input(_) => &arithmetic::Input,
        Op::Floor(_) | Op::Mod(_) | Op::Sub if whole::Restoring::computes(cx, id) => &whole::Restoring,
        Op::Floor(_) => &whole::Floor,
        Op::Negative(_) | Op::Zero(_) => &decide::Test,
        Op::If if cx.range(cx.args(id)[0]).is_point() => &decide::Given,
        Op::If => &decide::Choice,
        Op::Given => &decide::Given,
        Op::Previous(_) => &previous::Previous,
        Op::Neg => &arithmetic::Scale,
        Op::Mul if constant(0) || constant(1) => &arithmetic::Scale,
        Op::Div if constant(1) => &arithmetic::Scale,
        Op::Add | Op::Sub => &arithmetic::Sum,
        Op::Mul => &arithmetic::Product,
        Op::Div => &divide::Divide,
        Op::Abs => &select::Abs,
        Op::Min | Op::Max => &select::Extreme,
        Op::IfZero => &select::IfZero,
        Op::PowerSign => &select::PowerSign,
        Op::Exp => &exp::Exp,
        Op::Ln => &ln::Ln,
        Op::Sqrt => &sqrt::Sqrt,
        Op::Rotate(System::Circular, _) if constant(0) && constant(1) => &rotate::Oscillator,
        Op::Rotate(System::Circular, _) => &rotate::Rotate,
        Op::Hypot | Op::Atan2 => &vector::Vector,
        other => unreachable!("the identities leave no `{}`", other.name()),
    }
}
