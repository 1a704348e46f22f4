//! What each node of a spec can be, over the inputs that its ranges and assumptions admit.

mod advice;
mod algebra;
mod branches;
mod cases;
mod domain;
mod gap;
mod lattice;
mod margins;
mod search;
mod slopes;
mod stable;
mod witness;

use std::collections::HashMap;
use std::sync::OnceLock;

use cordicc_num::{Bound, Endpoint, Float, Format, Interval, RBig};
use cordicc_syntax::{Diagnostic, MAX_ERRORS};

use crate::eval::apply;
use crate::samples::Row;
use crate::{Assumption, Graph, Input, Margin, NodeId, Op, Spec, constant_value};
use algebra::{Algebra, Forms, Promise, QUESTION_WORK};
pub use branches::Meeting;
pub use lattice::common as common_step;
use search::Effort;
pub use search::Measure;
use stable::Stable;
pub use witness::Witness;

/// Node evaluations that tightening may spend on one spec. Beyond it ranges are merely looser.
const TIGHTENING_WORK: usize = 1_500_000;

/// Likewise, the terms that algebra and cases may handle.
const RELATING_WORK: usize = 600_000;

/// The precision of a second try at a domain that could not be settled: just beyond what hardware may have.
const HIGHEST_BITS: u32 = 1100;

/// The most nodes of a spec that gets that second try, which is slow.
const MOST_RETRIED_NODES: usize = 200;

/// A literal within 2^±this adds nothing to the precision of the ranges.
const ORDINARY_LITERAL_BITS: i64 = 32;

/// What is known about one node.
#[derive(Clone, Debug)]
struct Facts {
    range: Interval,
    /// Every value is a whole multiple of this.
    step: Option<RBig>,
    /// The inputs below it, with each `previous` as one more; positions beyond the mask's width share bits.
    inputs: u128,
    /// Whether an [`Op::Given`] lies below it, so that these facts may hold only where a branch is taken.
    is_guarded: bool,
    /// A size that it is never below, which can be above zero although it takes both signs.
    least_size: Bound,
}

/// What is to be done for a node, beyond its plain range and algebra.
#[derive(Clone, Copy)]
struct Role {
    /// Whether it is of the spec as written, and an output uses it.
    is_checked: bool,
    /// Whether it is a sum that only other sums use.
    is_partial_sum: bool,
    /// The node evaluations for tightening it, if its range can be loose.
    search_work: Option<usize>,
}

/// A range for every node that an output or an assumption uses.
#[derive(Clone, Debug)]
pub struct Ranges {
    /// The spec's graph, and the nodes that domain checks and twins added.
    graph: Graph,
    inputs: Vec<Input>,
    names: Vec<(String, NodeId)>,
    /// Each with the inputs below it.
    assumptions: Vec<(Assumption, u128)>,
    is_pinned: bool,
    bits: u32,
    facts: HashMap<NodeId, Facts>,
    forms: Forms,
    promises: Vec<Promise>,
    stable: Stable,
    margins: HashMap<NodeId, Margin>,
    meetings: HashMap<NodeId, Vec<Meeting>>,
    /// While something is supposed, each range as it was before it was narrowed.
    trail: Option<Vec<(NodeId, Interval)>>,
    samples: OnceLock<Vec<Row>>,
    /// What is left of [`RELATING_WORK`].
    relating_work: usize,
    warnings: Vec<Diagnostic>,
    /// Whether a domain was refused that more precision might settle.
    wants_precision: bool,
}

impl Ranges {
    /// Finds the ranges, and checks that every operand stays inside its function's domain.
    pub fn of(spec: &Spec) -> Result<Self, Vec<Diagnostic>> {
        let spec = &*spec.as_step();
        let mut ranges = Self::new(spec, precision(spec));
        let mut outcome = ranges.analyse(spec, &HashMap::new(), true);
        if ranges.wants_precision && ranges.bits < HIGHEST_BITS && spec.graph.len() <= MOST_RETRIED_NODES {
            ranges = Self::new(spec, HIGHEST_BITS);
            outcome = ranges.analyse(spec, &HashMap::new(), true);
        }
        outcome.map(|()| ranges)
    }

    /// The ranges of a rewritten spec, whose domains these have proven, and of the `known` nodes too.
    pub(crate) fn of_rewritten(&self, spec: &Spec, known: &HashMap<NodeId, Interval>) -> Result<Self, Vec<Diagnostic>> {
        let mut ranges = Self::new(spec, self.bits);
        ranges.analyse(spec, known, false).map(|()| ranges)
    }

    /// The operands that are clamped to their domains, since they could not be proven to stay inside.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// An interval that holds every value of the node.
    pub fn get(&self, node: NodeId) -> &Interval {
        &self.facts[&node].range
    }

    /// Likewise, for a node that may not be in use.
    pub(crate) fn known(&self, node: NodeId) -> Option<&Interval> {
        self.facts.get(&node).map(|facts| &facts.range)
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

    fn new(spec: &Spec, bits: u32) -> Self {
        let mask = |promise: &Assumption| {
            spec.graph.present_cone([promise.value]).into_iter().fold(0, |all, id| all | own_bit(&spec.graph, id))
        };
        Self {
            graph: spec.graph.clone(),
            inputs: spec.inputs.clone(),
            names: spec.names.clone(),
            assumptions: spec.assumptions.iter().map(|promise| (promise.clone(), mask(promise))).collect(),
            is_pinned: spec.pinned.is_some(),
            bits,
            facts: HashMap::new(),
            forms: Forms::default(),
            promises: Vec::new(),
            stable: Stable::default(),
            margins: HashMap::new(),
            meetings: HashMap::new(),
            trail: None,
            samples: OnceLock::new(),
            relating_work: RELATING_WORK,
            warnings: Vec::new(),
            wants_precision: false,
        }
    }

    fn analyse(&mut self, spec: &Spec, known: &HashMap<NodeId, Interval>, check: bool) -> Result<(), Vec<Diagnostic>> {
        let outputs = || spec.outputs.iter().map(|port| port.value);
        let promised = spec.assumptions.iter().map(|assumption| assumption.value);
        let nodes = spec.graph.cone(outputs().chain(promised).chain(known.keys().copied()));
        // Plain ranges first, so that a search from any node can evaluate every assumption.
        self.visit_all(spec, &nodes, known.clone()).map_err(|error| vec![error])?;

        let partial_sums = self.partial_sums(&nodes, outputs());
        let loose = self.loose_nodes(&nodes, &partial_sums);
        let work = TIGHTENING_WORK / loose.len().max(1);
        let checked = if check { spec.graph.cone(outputs()) } else { Vec::new() };
        let (mut errors, mut failed) = (Vec::new(), vec![false; spec.graph.len()]);
        for &id in &nodes {
            // A value outside its domain has no range, so what uses it is not judged.
            failed[id.index()] = spec.graph[id].args.iter().any(|arg| failed[arg.index()]);
            if failed[id.index()] || errors.len() == MAX_ERRORS {
                continue;
            }
            let is_checked = checked.binary_search(&id).is_ok();
            if is_checked && let Err(error) = self.check_domain(id) {
                failed[id.index()] = true;
                errors.push(error);
                continue;
            }
            let search_work = loose.binary_search(&id).is_ok().then_some(work);
            let role = Role { is_checked, is_partial_sum: partial_sums[id.index()], search_work };
            self.refine(id, role).map_err(|error| vec![error])?;
        }
        if errors.is_empty() { Ok(()) } else { Err(errors) }
    }

    /// Gives each node its plain range, within its limit and its assumptions.
    fn visit_all(
        &mut self,
        spec: &Spec,
        nodes: &[NodeId],
        mut limits: HashMap<NodeId, Interval>,
    ) -> Result<(), Diagnostic> {
        for assumption in &spec.assumptions {
            let limit = limits.entry(assumption.value).or_insert_with(Interval::entire);
            *limit = limit.intersect(&assumption.range).ok_or_else(|| impossible(assumption, limit))?;
        }
        nodes.iter().try_for_each(|&id| self.visit(id, limits.get(&id)))?;
        spec.assumptions.iter().for_each(|assumption| self.promise(assumption.value, &assumption.range));
        Ok(())
    }

    /// Narrows a node whose operands are final by every means, the cheapest first.
    fn refine(&mut self, id: NodeId, role: Role) -> Result<(), Diagnostic> {
        self.visit(id, None)?;
        self.relate(id)?;
        match &self.graph[id].op {
            Op::Given => self.narrow_given(id)?,
            Op::If => self.narrow_choice(id).map(|()| self.note_meetings(id))?,
            op if op.margin().is_some() && role.is_checked => self.settle_margin(id),
            _ => (),
        }
        if role.is_checked && !self.is_pinned {
            self.stabilise(id, !role.is_partial_sum)?;
        }
        let Some(work) = role.search_work else { return Ok(()) };
        self.narrow_by_cases(id)?;
        self.tighten(id, work)
    }

    /// Narrows a node by algebra, if its operands share an input or an assumption applies.
    fn relate(&mut self, id: NodeId) -> Result<(), Diagnostic> {
        if self.relating_work == 0 || !(self.operands_overlap(id) || self.is_assumed(id)) {
            return Ok(());
        }
        let mut algebra = Algebra::new(self);
        let range = algebra.range_of(id);
        self.relating_work = self.relating_work.saturating_sub(QUESTION_WORK - algebra.work);
        self.narrow(id, &range)
    }

    fn narrow_by_cases(&mut self, id: NodeId) -> Result<(), Diagnostic> {
        let is_worthwhile =
            self.relating_work > 0 && matches!(self.graph[id].op, Op::Add | Op::Sub) && !self.is_guarded(id);
        let Some((range, work)) = is_worthwhile.then(|| self.by_cases(id)).flatten() else { return Ok(()) };
        self.relating_work = self.relating_work.saturating_sub(work);
        self.narrow(id, &range)
    }

    fn operands_overlap(&self, id: NodeId) -> bool {
        let masks: Vec<u128> = self.graph[id].args.iter().map(|arg| self.facts[arg].inputs).collect();
        masks.iter().enumerate().any(|(at, mask)| masks[..at].iter().any(|earlier| earlier & mask != 0))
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
                let operands: Vec<&Interval> = args.iter().map(|facts| &facts.range).collect();
                let plain = apply(op, &operands, node.has_equal_operands());
                let tighter = self.in_half_turns(id).or_else(|| self.by_least_divisor(id));
                tighter.and_then(|tighter| tighter.intersect(&plain)).unwrap_or(plain)
            }
        };
        if !self.facts.contains_key(&id) {
            let (inputs, is_guarded) = match node.op {
                Op::Previous(_) | Op::Input(_) => (own_bit(&self.graph, id), false),
                Op::Given => (args[1].inputs, true),
                _ => (args.iter().fold(0, |all, facts| all | facts.inputs), args.iter().any(|facts| facts.is_guarded)),
            };
            let (range, step, least_size) = (Interval::entire(), self.derive_step(id), Bound::ZERO);
            self.facts.insert(id, Facts { range, step, inputs, is_guarded, least_size });
            self.forms.add(&self.graph, id);
        }
        [Some(&range), limit].into_iter().flatten().try_for_each(|range| self.narrow(id, range))
    }

    fn in_half_turns(&self, id: NodeId) -> Option<Interval> {
        crate::eval::apply_in_half_turns(&self.graph, id, self.bits, |arg| self.get(arg))
    }

    /// The range of a quotient whose divisor takes both signs, but stays away from zero.
    fn by_least_divisor(&self, id: NodeId) -> Option<Interval> {
        let (Op::Div, &[dividend, divisor]) = (&self.graph[id].op, &self.graph[id].args[..]) else { return None };
        let least = Some(self.facts[&divisor].least_size).filter(|least| !least.is_zero())?;
        let largest = self.get(dividend).abs() / least.exactly();
        Some(largest.hull(&-&largest))
    }

    fn narrow(&mut self, id: NodeId, limit: &Interval) -> Result<(), Diagnostic> {
        let facts = &self.facts[&id];
        let narrowed =
            facts.range.intersect(limit).and_then(|range| lattice::snap(range, facts.step.as_ref(), self.bits));
        let Some(range) = narrowed.map(|range| range.with_bits(self.bits)) else { return self.without_a_value(id) };
        if let Some(trail) = &mut self.trail {
            trail.push((id, facts.range.clone()));
        }
        self.facts.entry(id).and_modify(|facts| facts.range = range);
        Ok(())
    }

    /// For each node, whether it is a sum that only other sums use.
    fn partial_sums(&self, nodes: &[NodeId], outputs: impl Iterator<Item = NodeId>) -> Vec<bool> {
        let is_sum = |id: NodeId| matches!(self.graph[id].op, Op::Add | Op::Sub | Op::Neg);
        let mut partial: Vec<bool> = self.graph.ids().map(is_sum).collect();
        let operands = nodes.iter().filter(|&&id| !is_sum(id)).flat_map(|&id| self.graph[id].args.iter().copied());
        outputs.chain(operands).for_each(|id| partial[id.index()] = false);
        partial
    }

    /// The nodes whose plain range can be too wide, unless a sum that uses them is tightened instead.
    fn loose_nodes(&self, nodes: &[NodeId], partial_sums: &[bool]) -> Vec<NodeId> {
        let mut correlated = vec![false; self.graph.len()];
        for &id in nodes {
            let node = &self.graph[id];
            correlated[id.index()] = self.is_assumed(id)
                || (self.operands_overlap(id) && !node.has_equal_operands() && node.op != Op::Given)
                || node.args.iter().any(|arg| correlated[arg.index()] && partial_sums[arg.index()]);
        }
        nodes.iter().copied().filter(|id| correlated[id.index()] && !partial_sums[id.index()]).collect()
    }

    /// Whether what is known of the node may hold only where a branch is taken.
    pub(crate) fn is_guarded(&self, id: NodeId) -> bool {
        self.facts[&id].is_guarded
    }

    /// Whether an assumption speaks of an input below the node.
    fn is_assumed(&self, id: NodeId) -> bool {
        self.assumptions_on(id).next().is_some()
    }

    fn assumptions_on(&self, id: NodeId) -> impl Iterator<Item = &Assumption> {
        let below = self.facts[&id].inputs;
        self.assumptions.iter().filter(move |(_, inputs)| inputs & below != 0).map(|(assumption, _)| assumption)
    }

    fn tighten(&mut self, id: NodeId, work: usize) -> Result<(), Diagnostic> {
        let [lo, negated_hi] =
            [Measure::Value, Measure::Negated].map(|measure| self.lower_bound(id, measure, Effort::Tighten(work / 2)));
        self.narrow_to(id, lo, negated_hi.negated())
    }

    fn narrow_to(&mut self, id: NodeId, lo: Float, hi: Float) -> Result<(), Diagnostic> {
        if lo > hi || lo == Float::infinity() || hi == Float::infinity().negated() {
            return self.without_a_value(id);
        }
        self.narrow(id, &Interval::new(lo, hi))
    }

    /// Whether a value outside the node's range shows only that its branch is not taken, and not that no input is admitted.
    fn may_be_untaken(&self, id: NodeId) -> bool {
        self.is_guarded(id) && !self.assumptions.iter().any(|(promise, _)| promise.value == id)
    }

    /// For a node whose range has come out empty. In a branch that is never taken, it can keep any range.
    fn without_a_value(&self, id: NodeId) -> Result<(), Diagnostic> {
        if self.may_be_untaken(id) { Ok(()) } else { Err(self.contradiction(id)) }
    }

    /// The error for a node that no admitted input gives a value.
    fn contradiction(&self, id: NodeId) -> Diagnostic {
        let direct = self.assumptions.iter().map(|(assumption, _)| assumption).find(|promise| promise.value == id);
        match direct.or_else(|| self.assumptions_on(id).next()) {
            Some(assumption) => impossible(
                assumption,
                self.facts.get(&assumption.value).map_or(&Interval::entire(), |facts| &facts.range),
            ),
            None => Diagnostic::error("no input gives this expression a value", self.graph[id].span),
        }
    }
}

/// The bit of an input or a `previous` in the masks. They are counted from opposite ends.
fn own_bit(graph: &Graph, id: NodeId) -> u128 {
    match graph[id].op {
        Op::Input(position) => 1 << (position % 128),
        Op::Previous(_) => 1 << (127 - id.index() % 96),
        _ => 0,
    }
}

/// The bits that hold a product of two ports beside the spec's most extreme literal.
fn precision(spec: &Spec) -> u32 {
    let formats = spec.inputs.iter().map(|port| port.format).chain(spec.outputs.iter().map(|port| port.format));
    let span = |format: Format| format.word.width.max(format.fraction.unsigned_abs());
    let literals = spec.graph.ids().filter_map(|id| spec.graph.literal(id)).filter(|value| !value.is_zero());
    let extremes = literals.map(|value| Interval::ratio(value, 8).largest().magnitude().abs());
    let extreme = extremes.filter(|&bits| bits > ORDINARY_LITERAL_BITS).max().unwrap_or(0);
    2 * formats.map(span).max().unwrap_or(0) + 64 + extreme.min(HIGHEST_BITS.into()) as u32
}

fn impossible(assumption: &Assumption, range: &Interval) -> Diagnostic {
    // A range that the assumption has itself narrowed would explain nothing.
    let label = match assumption.range.intersect(range) {
        Some(_) => "no input keeps this together with the other ranges and assumptions".into(),
        None => format!("this value lies in {range}"),
    };
    Diagnostic::error("no input satisfies the assumptions", assumption.span)
        .label(label)
        .help("widen this assumption or the inputs' ranges")
}
