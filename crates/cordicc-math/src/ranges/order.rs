//! What the form of an expression shows of two operands' sizes, as in `x / hypot(x, y)`.
//!
//! Such a value reaches the end of its range along a whole line of inputs, where no subdivision can settle it.

use cordicc_num::{Endpoint, Float, Interval, System};

use super::Ranges;
use crate::{NodeId, Op, Part};

/// How many operations deep the form is followed.
const DEPTH: u32 = 4;

impl Ranges {
    /// A range that follows from one operand's being no smaller than the other.
    pub(super) fn by_order(&self, id: NodeId) -> Option<Interval> {
        let (node, not_negative) = (&self.graph[id], || Interval::new(Float::int(0), Float::infinity()));
        let &[a, b] = &node.args[..] else { return None };
        let exceeds = |large, small| self.is_not_negative(large) && self.outweighs(large, small, DEPTH);
        match node.op {
            Op::Div if self.outweighs(b, a, DEPTH) => Some(Interval::within(Float::int(1))),
            Op::Add if exceeds(a, b) || exceeds(b, a) => Some(not_negative()),
            Op::Sub if exceeds(a, b) || self.is_above(a, b) => Some(not_negative()),
            Op::Sub if exceeds(b, a) || self.is_above(b, a) => Some(-not_negative()),
            _ => None,
        }
    }

    fn is_not_negative(&self, id: NodeId) -> bool {
        !self.get(id).has_negatives()
    }

    /// Whether a maximum or a minimum shows that `high` ≥ `low`.
    fn is_above(&self, high: NodeId, low: NodeId) -> bool {
        let among = |id: NodeId, op| if self.graph[id].op == op { self.graph[id].args.clone() } else { vec![id] };
        among(high, Op::Max).iter().any(|id| among(low, Op::Min).contains(id))
    }

    /// Whether |`large`| ≥ |`small`|.
    fn outweighs(&self, large: NodeId, small: NodeId, depth: u32) -> bool {
        let (node, other) = (&self.graph[large], &self.graph[small]);
        if large == small || depth == 0 {
            return large == small;
        }
        if matches!(other.op, Op::Neg | Op::Abs) {
            return self.outweighs(large, other.args[0], depth - 1);
        }
        let by_operand = |small| node.args.iter().any(|&arg| self.outweighs(arg, small, depth - 1));
        match node.op {
            Op::Neg | Op::Abs | Op::Hypot | Op::Vector(System::Circular, Part::First) => by_operand(small),
            Op::Add | Op::Max => node.args.iter().all(|&arg| self.is_not_negative(arg)) && by_operand(small),
            Op::Sqrt => match other.op {
                Op::Sqrt => by_operand(other.args[0]),
                _ => self.graph.find(Op::Mul, &[small, small]).is_some_and(by_operand),
            },
            _ => false,
        }
    }
}
