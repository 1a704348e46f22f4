//! Puts a spec into an e-graph, with what the ranges have proven of it.

use std::collections::HashMap;

use cordicc_num::{RBig, UnsignedAbs};
use egg::Id;

use super::language::{EGraph, Knowledge, Term};
use super::power::{self, Fading};
use crate::{NodeId, Op, Ranges, Spec, common_step};

/// The e-graph, and the class of each node.
pub fn egraph_of(spec: &Spec, ranges: &Ranges, fading: Fading) -> (EGraph, HashMap<NodeId, Id>) {
    let egraph = EGraph::new(Knowledge::new(ranges.bits()));
    let mut seed = Seed { spec, ranges, fading, egraph, classes: HashMap::new() };
    for id in spec.graph.cone(spec.roots()) {
        let class = seed.class_of(id);
        seed.describe(class, id);
        seed.classes.insert(id, class);
    }
    seed.egraph.rebuild();
    (seed.egraph, seed.classes)
}

struct Seed<'a> {
    spec: &'a Spec,
    ranges: &'a Ranges,
    fading: Fading,
    egraph: EGraph,
    classes: HashMap<NodeId, Id>,
}

impl Seed<'_> {
    fn add(&mut self, op: Op, args: &[Id]) -> Id {
        self.egraph.add(Term { op, args: args.to_vec() })
    }

    fn class_of(&mut self, id: NodeId) -> Id {
        let (node, ranges) = (&self.spec.graph[id], self.ranges);
        let mut args: Vec<Id> = node.args.iter().map(|&arg| self.operand(id, arg)).collect();
        if self.is_clamped_to_zero(id) {
            let zero = self.add(Op::Literal(0.into()), &[]);
            args[0] = self.add(Op::Max, &[args[0], zero]);
        }
        if node.op == Op::Pow {
            // A gap is a fact about the base, whichever power asked for it.
            let gap = &mut self.egraph[args[0]].data.gap;
            *gap = gap.take().max(power::gap(ranges, node.args[0], node.args[1], self.fading));
        }
        match node.op.with_margin(ranges.margin(id)) {
            Op::Mod(margin) if !self.has_remainder_circuit(id) => {
                let quotient = self.add(Op::Div, &args);
                let whole = self.add(Op::Floor(margin), &[quotient]);
                let multiple = self.add(Op::Mul, &[args[1], whole]);
                self.add(Op::Sub, &[args[0], multiple])
            }
            op => self.add(op, &args),
        }
    }

    /// An operand's class, without a guard that it has no need of: that would only hide it from the rules.
    fn operand(&self, user: NodeId, operand: NodeId) -> Id {
        let graph = &self.spec.graph;
        let (Op::Given, &[_, value]) = (&graph[operand].op, &graph[operand].args[..]) else {
            return self.classes[&operand];
        };
        let range = &self.egraph[self.classes[&value]].data.range;
        let is_inside = match graph[user].op {
            Op::Sqrt => !range.has_negatives(),
            Op::Ln | Op::Log2 | Op::Log10 | Op::Pow => range.is_positive(),
            Op::Div | Op::Mod(_) => !range.has_zero(),
            _ => false,
        };
        self.classes[&if is_inside { value } else { operand }]
    }

    fn describe(&mut self, class: Id, id: NodeId) {
        let (node, ranges, data) = (&self.spec.graph[id], self.ranges, &mut self.egraph[class].data);
        // What holds only within a branch must not reach a class that a rule can merge with one outside it.
        if node.op == Op::Given || !ranges.is_guarded(id) {
            data.range = data.range.intersect(ranges.get(id)).unwrap_or_else(|| ranges.get(id).clone());
        }
        data.span = Some(node.span);
        data.integer |= ranges.step(id).is_some_and(|step| step.denominator().is_one())
            || (!ranges.is_guarded(id) && ranges.is_integer(id));
    }

    /// Whether the node's first operand must not be negative, and could not be proven not to be.
    fn is_clamped_to_zero(&self, id: NodeId) -> bool {
        let (node, ranges) = (&self.spec.graph[id], self.ranges);
        let is_root = node.op == Op::Sqrt || (node.op == Op::Pow && !ranges.get(node.args[1]).has_integer());
        is_root && ranges.get(node.args[0]).has_negatives()
    }

    /// Whether a `mod` is the rest of a division of whole words, or just the low bits of one.
    fn has_remainder_circuit(&self, id: NodeId) -> bool {
        let [a, b] = self.spec.graph[id].args[..] else { return false };
        let Some(step) = self.ranges.step(a).zip(self.ranges.step(b)).map(|(a, b)| common_step(a, b)) else {
            return false;
        };
        let is_power_of_two = |codes: RBig| codes > RBig::ZERO && codes.numerator().unsigned_abs().count_ones() == 1;
        !self.spec.graph[b].constant
            || self.spec.graph.literal(b).is_some_and(|divisor| is_power_of_two(divisor / step))
    }
}
