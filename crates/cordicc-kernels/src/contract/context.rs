//! What is known about a rewritten spec before any budget is handed out.

use std::cell::{Cell, RefCell};
use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use cordicc_math::{NodeId, Op, Part, Ranges, Spec};
use cordicc_num::{Bound, Interval, Schedule, System};
use cordicc_syntax::Diagnostic;

use super::catalogue::{Blocks, Catalogue};
use super::constants::sharp_value;
use super::need::Edge;
use super::operators::{self, Operator, fused};
use super::recipe::Recipe;
use super::refusal;
use crate::cordic::Ending;

/// The weight of the bits that a user drops from an operand, in the sharing of a tolerance.
const SHEDDING_WEIGHT: f64 = 0.6;

/// The part of its step that a whole operand may be off by. Anything under a half rounds to the exact multiple.
const WHOLE_SHARE: f64 = 0.125;

/// The choices that depend on how kernels will be scheduled.
#[derive(Clone, Copy, Debug)]
pub struct Style {
    /// The address bits of a table that starts a kernel.
    pub seed_bits: u32,
    /// Whether inputs come so often that a tail's adders take less logic than engines for its steps.
    pub unrolled: bool,
    /// How many steps one engine runs for an input, if that is enough for it to correct its own gain.
    pub engine_steps: Option<usize>,
}

impl From<Schedule> for Style {
    fn from(schedule: Schedule) -> Self {
        let (seed_bits, unrolled, engine_steps) = match schedule {
            Schedule::Pipelined | Schedule::Interval(..4) => (5, true, None),
            Schedule::Interval(..8) => (5, false, None),
            Schedule::Interval(cycles) => (4, false, Some(cycles as usize)),
            Schedule::Iterative => (4, false, Some(usize::MAX)),
        };
        Self { seed_bits, unrolled, engine_steps }
    }
}

/// A spec in terms of operations that have hardware.
pub struct Context {
    pub spec: Spec,
    pub ranges: Ranges,
    pub style: Style,
    pub catalogue: Rc<Catalogue>,
    pub recipe: Recipe,
    /// The blocks that each approximation may use, in the order that they are built. Without one, it may use all.
    pub allowances: Vec<Blocks>,
    /// A fused node for which no method had an offer.
    pub unserved: Cell<Option<NodeId>>,
    parts: RefCell<HashMap<NodeId, Rc<fused::Part>>>,
    /// The nodes that are not constant and that an output uses, operands first.
    pub variables: Vec<NodeId>,
    constants: HashMap<NodeId, Interval>,
    /// How much hardware a node and its operands take, which is also their share of a tolerance.
    weights: HashMap<NodeId, Bound>,
    units: HashMap<NodeId, Option<Interval>>,
    /// The nodes that take less logic if their error may grow with their value.
    relative: HashSet<NodeId>,
    /// Whether a `previous` is among the nodes.
    pub remembers: bool,
    gaps: RefCell<HashMap<NodeId, Option<Bound>>>,
}

impl Context {
    pub fn new(spec: Spec, ranges: Ranges, catalogue: Rc<Catalogue>, recipe: Recipe) -> Result<Self, Diagnostic> {
        let used = spec.graph.cone(spec.outputs.iter().map(|port| port.value));
        let variables: Vec<NodeId> = used.into_iter().filter(|&id| !spec.graph[id].constant).collect();
        let operands =
            variables.iter().flat_map(|&id| &spec.graph[id].args).chain(spec.outputs.iter().map(|port| &port.value));
        let mut constants = HashMap::new();
        for &id in operands.filter(|&&id| spec.graph[id].constant) {
            if let Entry::Vacant(entry) = constants.entry(id) {
                let refuse = |value| refusal::unsettled_constant(spec.graph[id].span, &value);
                entry.insert(sharp_value(&spec.graph, id).map_err(refuse)?);
            }
        }
        let (weights, units, relative, gaps, allowances, unserved, parts) = Default::default();
        let style = Style::from(catalogue.schedule);
        let remembers = variables.iter().any(|&id| matches!(spec.graph[id].op, Op::Previous(_)));
        let mut context = Self {
            spec,
            ranges,
            style,
            catalogue,
            recipe,
            allowances,
            unserved,
            parts,
            variables,
            constants,
            weights,
            units,
            relative,
            remembers,
            gaps,
        };
        for id in context.variables.clone() {
            let operator = context.operator(id);
            let operands =
                operator.operands(&context, id).iter().map(|&arg| context.edge_weight(id, arg)).sum::<Bound>();
            context.weights.insert(id, operands + Bound::of(operator.weight()));
            context.units.insert(id, operator.unit(&context, id));
            if operator.grants_relative(&context, id) {
                context.relative.insert(id);
            }
        }
        Ok(context)
    }

    pub fn operator(&self, id: NodeId) -> &'static dyn Operator {
        operators::of(self, id)
    }

    /// How rotations end.
    pub fn ending(&self) -> Ending {
        match (self.recipe.finishes, self.style.unrolled) {
            (true, _) => Ending::Product,
            (false, true) => Ending::Tail,
            (false, false) => Ending::Steps,
        }
    }

    pub fn op(&self, id: NodeId) -> &Op {
        &self.spec.graph[id].op
    }

    pub fn args(&self, id: NodeId) -> &[NodeId] {
        &self.spec.graph[id].args
    }

    /// The node's value if it is constant.
    pub fn constant(&self, id: NodeId) -> Option<&Interval> {
        self.constants.get(&id)
    }

    pub fn range(&self, id: NodeId) -> &Interval {
        self.constant(id).unwrap_or_else(|| self.ranges.get(id))
    }

    /// See [`Ranges::gap`].
    pub fn gap(&self, id: NodeId) -> Option<Bound> {
        *self.gaps.borrow_mut().entry(id).or_insert_with(|| self.ranges.gap(id))
    }

    /// A fused node as a function of its word.
    pub fn part(&self, id: NodeId) -> Rc<fused::Part> {
        let new = || Rc::new(fused::Part::new(self, id, self.recipe.fused[&id]));
        self.parts.borrow_mut().entry(id).or_insert_with(new).clone()
    }

    /// The unit that a node will have, up to a power of two; none if it can take any at no cost.
    pub fn unit(&self, id: NodeId) -> Option<&Interval> {
        self.constant(id).filter(|value| !value.has_zero()).or_else(|| self.units.get(&id)?.as_ref())
    }

    pub fn edge(&self, operand: NodeId) -> Edge {
        Edge::new(operand, self.range(operand))
    }

    /// The edge to an operand that is a whole multiple of `step`, and is needed exactly.
    pub fn whole_edge(&self, operand: NodeId, step: &Interval) -> Edge {
        self.edge(operand).at_most(Bound::below(step) * WHOLE_SHARE).wishing(Some(step.clone()))
    }

    /// Whether a product is of a constant and a node that has other users.
    pub fn is_shared_multiple(&self, id: NodeId) -> bool {
        let (&[a, b], users) = (self.args(id), || self.variables.iter().filter(move |&&user| user != id)) else {
            return false;
        };
        let is_shared = |word: NodeId, factor: NodeId| {
            self.constant(factor).is_some() && users().any(|&user| self.args(user).contains(&word))
        };
        is_shared(a, b) || is_shared(b, a)
    }

    pub fn grants_relative(&self, id: NodeId) -> bool {
        self.relative.contains(&id)
    }

    pub fn weight(&self, id: NodeId) -> Bound {
        self.weights.get(&id).copied().unwrap_or(Bound::ZERO)
    }

    /// The weight of an operand together with the bits that `user` drops from it.
    pub fn edge_weight(&self, user: NodeId, operand: NodeId) -> Bound {
        let sheds = if self.operator(user).sheds() { SHEDDING_WEIGHT } else { 0.0 };
        self.weight(operand) + Bound::of(if self.constant(operand).is_some() { sheds / 4.0 } else { sheds })
    }

    /// The part of `tolerance` that goes to an operand of `user`.
    pub fn share(&self, user: NodeId, operand: NodeId, tolerance: Bound) -> Bound {
        let whole = self.weight(user);
        if whole.is_zero() { tolerance } else { tolerance * self.edge_weight(user, operand) / whole }
    }

    /// The nodes that the kernel of `id` computes, by their place among its results.
    pub fn results(&self, id: NodeId) -> [Option<NodeId>; 2] {
        let is_apart = |id: &NodeId| !self.recipe.fused.contains_key(id);
        if is_apart(&id) { self.halves(id).map(|half| half.filter(is_apart)) } else { [Some(id), None] }
    }

    fn halves(&self, id: NodeId) -> [Option<NodeId>; 2] {
        let (graph, args) = (&self.spec.graph, self.args(id));
        let angle_of =
            |x: NodeId, y: NodeId| graph.find(Op::Atan2, &[y, x]).filter(|angle| self.weights.contains_key(angle));
        match self.op(id) {
            Op::Rotate(..) => {
                [Part::First, Part::Second].map(|part| graph.find(Op::Rotate(System::Circular, part), args))
            }
            Op::Hypot if graph.length_of(args[0], args[1]) == graph.length_of(args[1], args[0]) => {
                [Some(id), angle_of(args[0], args[1]).or_else(|| angle_of(args[1], args[0]))]
            }
            Op::Atan2 => {
                [graph.length_of(args[1], args[0]).filter(|&length| self.halves(length)[1] == Some(id)), Some(id)]
            }
            _ => [Some(id), None],
        }
    }
}
