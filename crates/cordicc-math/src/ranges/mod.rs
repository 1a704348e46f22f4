//! What each node of a spec can be, over the inputs that its ranges and assumptions admit.

mod domain;
mod gap;
mod lattice;
mod order;
mod search;

use std::collections::HashMap;

use cordicc_num::{Endpoint, Float, Interval, RBig};
use cordicc_syntax::{Diagnostic, MAX_ERRORS};

use crate::eval::apply;
use crate::{Assumption, Graph, Input, NodeId, Op, Spec, constant_value};
use search::{Effort, Measure};

/// Node evaluations that tightening may spend on one spec. Beyond it ranges are merely looser.
const TIGHTENING_WORK: usize = 1_500_000;

/// What is known about one node.
#[derive(Clone, Debug)]
struct Facts {
    range: Interval,
    /// Every value is a whole multiple of this.
    step: Option<RBig>,
    /// The inputs below it; positions beyond the mask's width share bits.
    inputs: u128,
}

/// A range for every node that an output or an assumption uses.
#[derive(Clone, Debug)]
pub struct Ranges {
    /// The spec's graph, and the nodes that domain checks added.
    graph: Graph,
    inputs: Vec<Input>,
    assumptions: Vec<(Assumption, u128)>,
    facts: HashMap<NodeId, Facts>,
    bits: u32,
}

impl Ranges {
    /// Finds the ranges, and checks that every operand stays inside its function's domain.
    pub fn of(spec: &Spec) -> Result<Self, Vec<Diagnostic>> {
        Self::analyse(spec, &HashMap::new(), true)
    }

    /// The ranges of a spec whose domains are already proven, and of the `known` nodes too.
    pub(crate) fn given(spec: &Spec, known: &HashMap<NodeId, Interval>) -> Result<Self, Vec<Diagnostic>> {
        Self::analyse(spec, known, false)
    }

    /// An interval that holds every value of the node.
    pub fn get(&self, node: NodeId) -> &Interval {
        &self.facts[&node].range
    }

    /// A number that every value of the node is a whole multiple of, if one is known.
    pub fn step(&self, node: NodeId) -> Option<&RBig> {
        self.facts[&node].step.as_ref()
    }

    /// Whether the node is always an integer.
    pub fn is_integer(&self, node: NodeId) -> bool {
        let range = self.get(node);
        self.step(node).is_some_and(|step| step.denominator().is_one()) || (range.is_point() && range.has_integer())
    }

    /// Whether the node can be shown to stay inside `limits`.
    pub fn proves_inside(&self, node: NodeId, limits: &Interval) -> bool {
        [(Measure::Value, limits.lo.clone()), (Measure::Negated, limits.hi.negated())]
            .into_iter()
            .all(|(measure, goal)| self.lower_bound(node, measure, Effort::Reach(&goal, false)) >= goal)
    }

    /// The precision that the ranges are computed at.
    pub(crate) fn bits(&self) -> u32 {
        self.bits
    }

    fn analyse(spec: &Spec, known: &HashMap<NodeId, Interval>, check: bool) -> Result<Self, Vec<Diagnostic>> {
        let formats = spec.inputs.iter().map(|port| port.format).chain(spec.outputs.iter().map(|port| port.format));
        let span = |format: cordicc_num::Format| {
            format.word.width + format.fraction.unsigned_abs().saturating_sub(format.word.width)
        };
        let mut ranges = Self {
            graph: spec.graph.clone(),
            inputs: spec.inputs.clone(),
            assumptions: Vec::new(),
            facts: HashMap::new(),
            bits: 2 * formats.map(span).max().unwrap_or(0) + 64,
        };
        let outputs = || spec.outputs.iter().map(|port| port.value);
        let promised = || spec.assumptions.iter().map(|assumption| assumption.value);
        let nodes = spec.graph.cone(outputs().chain(promised()).chain(known.keys().copied()));
        let mut limits = known.clone();
        for assumption in &spec.assumptions {
            let limit = limits.entry(assumption.value).or_insert_with(Interval::entire);
            *limit = limit.intersect(&assumption.range).ok_or_else(|| vec![impossible(assumption, limit)])?;
            let inputs = spec.graph.cone([assumption.value]).into_iter().map(|id| input_bit(&spec.graph[id].op));
            ranges.assumptions.push((assumption.clone(), inputs.fold(0, |all, bit| all | bit)));
        }
        // Plain ranges first, so that a search from any node can evaluate every assumption.
        nodes.iter().try_for_each(|&id| ranges.visit(id, limits.get(&id))).map_err(|error| vec![error])?;

        let loose = ranges.loose_nodes(&nodes, outputs());
        let work = TIGHTENING_WORK / loose.len().max(1);
        let computed = spec.graph.cone(outputs());
        let (mut errors, mut failed) = (Vec::new(), vec![false; spec.graph.len()]);
        for &id in &nodes {
            // A value outside its domain has no range, so what uses it is not judged.
            failed[id.index()] = spec.graph[id].args.iter().any(|arg| failed[arg.index()]);
            if failed[id.index()] || errors.len() == MAX_ERRORS {
                continue;
            }
            if check
                && computed.binary_search(&id).is_ok()
                && let Err(error) = ranges.check_domain(id)
            {
                failed[id.index()] = true;
                errors.push(error);
                continue;
            }
            ranges.visit(id, None).map_err(|error| vec![error])?;
            if loose.binary_search(&id).is_ok() {
                ranges.tighten(id, work).map_err(|error| vec![error])?;
            }
        }
        if errors.is_empty() { Ok(ranges) } else { Err(errors) }
    }

    /// Narrows a node's range to what its operands' ranges give, and to `limit`.
    fn visit(&mut self, id: NodeId, limit: Option<&Interval>) -> Result<(), Diagnostic> {
        let node = &self.graph[id];
        let args: Vec<&Facts> = node.args.iter().map(|arg| &self.facts[arg]).collect();
        let range = match &node.op {
            Op::Input(position) => {
                let port = &self.inputs[*position];
                port.values(&port.lowest, &port.highest, self.bits)
            }
            Op::Literal(_) | Op::Pi => constant_value(&self.graph, id, self.bits),
            op => {
                let plain = apply(
                    op,
                    &args.iter().map(|facts| &facts.range).collect::<Vec<_>>(),
                    matches!(node.args[..], [a, b] if a == b),
                );
                self.in_half_turns(id).and_then(|exact| exact.intersect(&plain)).unwrap_or(plain)
            }
        };
        if !self.facts.contains_key(&id) {
            let inputs = args.iter().fold(input_bit(&node.op), |all, facts| all | facts.inputs);
            let facts = Facts { range: Interval::entire(), step: self.derive_step(id), inputs };
            self.facts.insert(id, facts);
        }
        [Some(&range), self.by_order(id).as_ref(), limit]
            .into_iter()
            .flatten()
            .try_for_each(|range| self.narrow(id, range))
    }

    fn in_half_turns(&self, id: NodeId) -> Option<Interval> {
        crate::eval::apply_in_half_turns(&self.graph, id, self.bits, |arg| self.get(arg))
    }

    fn narrow(&mut self, id: NodeId, limit: &Interval) -> Result<(), Diagnostic> {
        let facts = &self.facts[&id];
        let narrowed =
            facts.range.intersect(limit).and_then(|range| lattice::snap(range, facts.step.as_ref(), self.bits));
        let range = narrowed.ok_or_else(|| self.contradiction(id))?.with_bits(self.bits);
        self.facts.entry(id).and_modify(|facts| facts.range = range);
        Ok(())
    }

    /// The nodes whose plain range can be too wide, unless a sum that uses them is tightened instead.
    fn loose_nodes(&self, nodes: &[NodeId], outputs: impl Iterator<Item = NodeId>) -> Vec<NodeId> {
        let is_sum = |id: NodeId| matches!(self.graph[id].op, Op::Add | Op::Sub | Op::Neg);
        let mut matters = vec![false; self.graph.len()];
        let operands = nodes.iter().filter(|&&id| !is_sum(id)).flat_map(|&id| self.graph[id].args.iter().copied());
        outputs.chain(operands).for_each(|id| matters[id.index()] = true);
        let mut correlated = vec![false; self.graph.len()];
        for &id in nodes {
            let args = &self.graph[id].args;
            let overlap = |(a, b): (&NodeId, &NodeId)| a < b && self.facts[a].inputs & self.facts[b].inputs != 0;
            correlated[id.index()] = self.is_assumed(id)
                || args.iter().flat_map(|a| args.iter().map(move |b| (a, b))).any(overlap)
                || args.iter().any(|arg| correlated[arg.index()] && is_sum(*arg) && !matters[arg.index()]);
        }
        nodes.iter().copied().filter(|&id| correlated[id.index()] && (matters[id.index()] || !is_sum(id))).collect()
    }

    /// Whether an assumption speaks of an input below the node.
    fn is_assumed(&self, id: NodeId) -> bool {
        self.assumptions.iter().any(|(_, inputs)| inputs & self.facts[&id].inputs != 0)
    }

    fn tighten(&mut self, id: NodeId, work: usize) -> Result<(), Diagnostic> {
        let [lo, negated_hi] =
            [Measure::Value, Measure::Negated].map(|measure| self.lower_bound(id, measure, Effort::Tighten(work / 2)));
        self.narrow_to(id, lo, negated_hi.negated())
    }

    fn narrow_to(&mut self, id: NodeId, lo: Float, hi: Float) -> Result<(), Diagnostic> {
        if lo > hi || lo == Float::infinity() || hi == Float::infinity().negated() {
            return Err(self.contradiction(id));
        }
        self.narrow(id, &Interval::new(lo, hi))
    }

    /// The error for a node that no admitted input gives a value.
    fn contradiction(&self, id: NodeId) -> Diagnostic {
        let related = |(_, inputs): &&(Assumption, u128)| inputs & self.facts[&id].inputs != 0;
        let direct = self.assumptions.iter().find(|(assumption, _)| assumption.value == id);
        match direct.or(self.assumptions.iter().find(related)) {
            Some((assumption, _)) => impossible(assumption, self.get(assumption.value)),
            None => Diagnostic::error("no input gives this expression a value", self.graph[id].span),
        }
    }
}

fn input_bit(op: &Op) -> u128 {
    if let Op::Input(position) = op { 1 << (position % 128) } else { 0 }
}

fn impossible(assumption: &Assumption, range: &Interval) -> Diagnostic {
    Diagnostic::error("no input satisfies the assumptions", assumption.span)
        .label(format!("this value lies in {range}"))
        .help("widen this assumption or the inputs' ranges")
}
