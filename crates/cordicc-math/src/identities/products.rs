//! The form of a spec for a device with multipliers: each function of two values as products and functions of one.

use std::collections::HashMap;

use cordicc_num::{Interval, RBig, System};
use cordicc_syntax::Span;

use crate::{Graph, Margin, NodeId, Op, Part, Ranges, Spec};

/// A [simplified](crate::simplify) spec in that form, and its ranges; none if nothing changes.
pub fn by_products(spec: &Spec, ranges: &Ranges) -> Option<(Spec, Ranges)> {
    let (mut known, mut has_changed, words) = (HashMap::new(), false, spec.graph.sole_words());
    let used = spec.graph.cone(spec.outputs.iter().map(|port| port.value));
    let rewritten = spec.rebuilt(spec.graph.ids(), |graph, _, id, args| {
        let node = &spec.graph[id];
        let mut writer = Writer { graph, known: &mut known, span: node.span };
        let is_open = used.binary_search(&id).is_ok() && words.get(&id) == Some(&id);
        let replacement = is_open.then(|| writer.replacement(spec, ranges, id, &args)).flatten();
        has_changed |= replacement.is_some();
        let new = replacement.unwrap_or_else(|| writer.node(node.op.clone(), &args));
        ranges.known(id).map_or(new, |range| writer.within(new, range.clone()))
    });
    let ranges = has_changed.then(|| ranges.of_rewritten(&rewritten, &known).ok())??;
    Some((rewritten, ranges))
}

struct Writer<'a> {
    graph: &'a mut Graph,
    known: &'a mut HashMap<NodeId, Interval>,
    span: Span,
}

impl Writer<'_> {
    fn node(&mut self, op: Op, args: &[NodeId]) -> NodeId {
        self.graph.add(op, args, self.span)
    }

    fn number(&mut self, value: impl Into<RBig>) -> NodeId {
        self.node(Op::Literal(value.into()), &[])
    }

    fn within(&mut self, id: NodeId, range: Interval) -> NodeId {
        self.known.entry(id).and_modify(|known| *known = known.clamp(&range)).or_insert(range);
        id
    }

    /// `args` are the node's operands in the new graph.
    fn replacement(&mut self, spec: &Spec, ranges: &Ranges, id: NodeId, args: &[NodeId]) -> Option<NodeId> {
        let old = &spec.graph[id].args;
        let is_exact = old.iter().all(|&arg| ranges.step(arg).is_some());
        match (&spec.graph[id].op, args) {
            (&Op::Rotate(System::Circular, part), &[x, y, angle]) => Some(self.rotated(part, [x, y], angle)),
            (Op::Div, &[top, bottom]) if !ranges.get(old[1]).has_zero() && !spec.graph.is_floored(id) => {
                Some(self.quotient(top, bottom))
            }
            (Op::Hypot, &[x, y]) if !spec.graph.is_floored(id) => Some(self.length(x, y, ranges.get(id))),
            (Op::Atan2, &[y, x]) if is_exact && !ranges.is_guarded(id) => {
                let lengths = ranges.get(spec.graph.length_of(old[1], old[0])?);
                let step = crate::common_step(ranges.step(old[0])?, ranges.step(old[1])?);
                let gap = cordicc_num::Bound::below(&Interval::ratio(&step, 64)).floor_log2();
                Some(self.angle([x, y], Some(lengths).filter(|lengths| lengths.is_positive())?, Margin::Gap(gap)))
            }
            _ => None,
        }
    }

    fn rotated(&mut self, part: Part, [x, y]: [NodeId; 2], angle: NodeId) -> NodeId {
        let [one, zero] = [1, 0].map(|value| self.number(value));
        let [cos, sin] =
            [Part::First, Part::Second].map(|part| self.node(Op::Rotate(System::Circular, part), &[one, zero, angle]));
        let (op, terms) = match part {
            Part::First => (Op::Sub, [[x, cos], [y, sin]]),
            Part::Second => (Op::Add, [[y, cos], [x, sin]]),
        };
        match (terms.map(|factors| (factors[0] != zero).then(|| self.node(Op::Mul, &factors))), op) {
            ([Some(first), Some(second)], op) => self.node(op, &[first, second]),
            ([None, Some(second)], Op::Sub) => self.node(Op::Neg, &[second]),
            ([first, second], _) => first.or(second).unwrap_or(zero),
        }
    }

    /// Quotients by one divisor share its reciprocal.
    fn quotient(&mut self, top: NodeId, bottom: NodeId) -> NodeId {
        let one = self.number(1);
        let reciprocal = self.node(Op::Div, &[one, bottom]);
        self.node(Op::Mul, &[top, reciprocal])
    }

    fn length(&mut self, x: NodeId, y: NodeId, lengths: &Interval) -> NodeId {
        // An `atan2` of the same sides that stays as it is looks its length up.
        let direct = self.node(Op::Hypot, &[x, y]);
        self.within(direct, lengths.clone());
        let squares = [x, y].map(|side| self.node(Op::Mul, &[side, side]));
        let sum = self.node(Op::Add, &squares);
        self.within(sum, lengths.square());
        self.node(Op::Sqrt, &[sum])
    }

    /// The angle is that of an axis, plus or minus the arctangent of the shorter side over the longer.
    fn angle(&mut self, [x, y]: [NodeId; 2], lengths: &Interval, margin: Margin) -> NodeId {
        let [across, up] = [x, y].map(|side| self.node(Op::Abs, &[side]));
        let lead = self.node(Op::Sub, &[across, up]);
        let [is_steep, is_left, is_below] = [lead, x, y].map(|value| self.node(Op::Negative(margin), &[value]));
        let [longer, shorter] = [[up, across], [across, up]].map(|[a, b]| self.node(Op::If, &[is_steep, a, b]));
        self.within(longer, (lengths / Interval::int(2).with_bits(64).sqrt()).hull(lengths));
        let (slope, one) = (self.quotient(shorter, longer), self.number(1));
        self.within(slope, Interval::ints(&0.into(), &1.into()));
        let (size, length) = (self.node(Op::Atan2, &[slope, one]), self.node(Op::Hypot, &[one, slope]));
        self.within(length, Interval::entire());

        let is_backward = [is_left, is_below].into_iter().fold(is_steep, |parity, test| {
            let opposite = self.node(Op::Sub, &[one, parity]);
            self.node(Op::If, &[test, opposite, parity])
        });
        let negated = self.node(Op::Neg, &[size]);
        let signed = self.node(Op::If, &[is_backward, negated, size]);
        let axes = [-1, 1].map(|side| {
            let [upright, left, right] = [side, 2 * side, 0].map(|quarters| self.quarter_turns(quarters));
            let level = self.node(Op::If, &[is_left, left, right]);
            self.node(Op::If, &[is_steep, upright, level])
        });
        let axis = self.node(Op::If, &[is_below, axes[0], axes[1]]);
        self.node(Op::Add, &[axis, signed])
    }

    fn quarter_turns(&mut self, count: i32) -> NodeId {
        let (halves, pi) = (self.number(RBig::from(count) / RBig::from(2)), self.node(Op::Pi, &[]));
        if count == 0 { halves } else { self.node(Op::Mul, &[halves, pi]) }
    }
}

impl Graph {
    /// Whether a floor reads the node, and so may have an exact circuit for both.
    fn is_floored(&self, id: NodeId) -> bool {
        self.ids().any(|user| matches!(self[user].op, Op::Floor(_)) && self[user].args[0] == id)
    }
}
