//! Chooses one form for each class, and turns the choice back into a spec.

use std::collections::{HashMap, HashSet};

use cordicc_device::PORTABLE;
use cordicc_num::{Interval, System};
use cordicc_syntax::Span;
use egg::{CostFunction, Extractor, Id, Language};

use super::language::{EGraph, Knowledge, Term};
use crate::{Graph, NodeId, Op, Spec};

/// The cost of an operation that has no hardware: above any sum of the others.
const NO_HARDWARE: f64 = 1e100;

/// The rough area of one operation, in adders. `scales` says that it is a product with a constant.
fn area(op: &Op, scales: bool, range: &Interval) -> f64 {
    let areas = &PORTABLE.functions;
    match op {
        Op::Input(_) | Op::Literal(_) | Op::Pi => 0.0,
        Op::Neg | Op::Given => areas.negation,
        Op::Mul | Op::Div if scales => areas.scaling,
        Op::Add | Op::Sub | Op::IfZero | Op::If | Op::Previous(_) => areas.sum,
        Op::Negative(_) | Op::Zero(_) | Op::Floor(_) => areas.sum,
        Op::Abs | Op::Min | Op::Max | Op::PowerSign => areas.choice,
        Op::Mul => areas.product,
        Op::Div | Op::Sqrt | Op::Mod(_) => areas.quotient,
        Op::Exp => areas.exp + areas.exp_per_integer_bit * range.hi.magnitude().clamp(0, 4096) as f64,
        Op::Ln | Op::Hypot | Op::Atan2 | Op::Erf | Op::Erfinv => areas.vectoring,
        Op::Rotate(System::Circular, _) => areas.rotation,
        _ => NO_HARDWARE,
    }
}

/// Whether a product or quotient, whose operands are constant or not, only scales.
fn scales(op: &Op, constant: &[bool]) -> bool {
    matches!((op, constant), (Op::Mul, [true, _]) | (Op::Mul | Op::Div, [_, true]))
}

struct TreeCost<'a>(&'a EGraph);

impl CostFunction<Term> for TreeCost<'_> {
    /// How many operations lack hardware, then the logarithm of the area: a tree can be exponentially large.
    type Cost = (f64, f64);

    fn cost<C: FnMut(Id) -> (f64, f64)>(&mut self, term: &Term, costs: C) -> (f64, f64) {
        let constant: Vec<bool> = term.args.iter().map(|&arg| self.0[arg].data.constant).collect();
        let scales = scales(&term.op, &constant);
        let own = match self.0.lookup(term.clone()) {
            // Its users are priced as constants, so an input that has only one value must give way to that value.
            Some(class) if matches!(term.op, Op::Input(_)) && self.0[class].data.constant => NO_HARDWARE,
            Some(class) if matches!(term.op, Op::Previous(_)) || !constant.iter().all(|&constant| constant) => {
                area(&term.op, scales, &self.0[class].data.range)
            }
            _ => 0.0,
        };
        let (missing, own) = if own == NO_HARDWARE { (1.0, 1.0) } else { (0.0, own) };
        // Work counts for more below an operation than above it, so signs and factors end up outside.
        let depth = if scales || term.op == Op::Neg { 0.0 } else { 0.01 };
        term.args.iter().copied().map(costs).fold((missing, libm::log2(own + 1e-3)), |(missing, sum), (more, area)| {
            let (large, small) = (sum.max(area + depth), sum.min(area + depth));
            // The step keeps a term dearer than its operands, and so the choice free of cycles.
            (missing + more, large + libm::log2(1.0 + libm::exp2(small - large)).max(1e-9))
        })
    }
}

/// A spec read out of the e-graph.
pub struct Extraction {
    pub spec: Spec,
    /// What the e-graph knows of its nodes' ranges.
    pub known: HashMap<NodeId, Interval>,
    /// Its area, with shared nodes and the halves of a kernel counted once.
    pub cost: f64,
}

struct Reader<'a> {
    egraph: &'a EGraph,
    extractor: Extractor<'a, TreeCost<'a>, Term, Knowledge>,
    graph: Graph,
    nodes: HashMap<Id, NodeId>,
    known: HashMap<NodeId, Interval>,
}

impl Reader<'_> {
    /// The chosen form, with the operands of a commutative operation in an order that does not depend on the source.
    fn choice(&self, class: Id) -> Term {
        let mut term = self.extractor.find_best_node(class).clone().map_children(|arg| self.egraph.find(arg));
        let key = |arg: Id| (self.extractor.find_best_cost(arg), &self.extractor.find_best_node(arg).op);
        if matches!(term.op, Op::Add | Op::Mul | Op::Hypot | Op::Min | Op::Max) && key(term.args[1]) < key(term.args[0])
        {
            term.args.swap(0, 1);
        }
        term
    }

    /// Nodes that the source does not have take the place of the nearest user that it has.
    fn read(&mut self, root: Id, span: Span) -> NodeId {
        let root = self.egraph.find(root);
        let mut pending = vec![(root, span)];
        while let Some(&(class, outer)) = pending.last() {
            let (term, data) = (self.choice(class), &self.egraph[class].data);
            let span = data.span.unwrap_or(outer);
            if let Some(&arg) = term.args.iter().find(|arg| !self.nodes.contains_key(arg)) {
                pending.push((arg, span));
                continue;
            }
            let args: Vec<NodeId> = term.args.iter().map(|arg| self.nodes[arg]).collect();
            let node = self.graph.add(term.op, &args, span);
            self.known.insert(node, data.range.clone());
            self.nodes.insert(class, node);
            pending.pop();
        }
        self.nodes[&root]
    }

    fn add_lengths(&mut self) {
        for id in self.graph.ids() {
            let node = self.graph[id].clone();
            if let (Op::Atan2, &[y, x]) = (&node.op, &node.args[..]) {
                let length =
                    self.graph.length_of(x, y).unwrap_or_else(|| self.graph.add(Op::Hypot, &[x, y], node.span));
                self.known.entry(length).or_insert_with(Interval::entire);
            }
        }
    }

    fn cost(&self, roots: impl Iterator<Item = NodeId>) -> f64 {
        let mut kernels = HashSet::new();
        let variable = self.graph.cone(roots).into_iter().filter(|&id| !self.graph[id].constant);
        let areas = variable.map(|id| {
            let node = &self.graph[id];
            let constant: Vec<bool> = node.args.iter().map(|&arg| self.graph[arg].constant).collect();
            let area = area(&node.op, scales(&node.op, &constant), &self.known[&id]);
            let mut operands = node.args.clone();
            match node.op {
                Op::Hypot | Op::Atan2 => operands.sort(),
                Op::Rotate(..) => (),
                _ => return area,
            }
            // A constant start is a table, which replaces the first steps and the gain's correction.
            let seeded = if constant == [true, true, false] { PORTABLE.functions.seeded_share } else { 1.0 };
            if kernels.insert(operands) { area * seeded } else { 0.0 }
        });
        areas.sum()
    }
}

impl Extraction {
    pub fn of(egraph: &EGraph, source: &Spec, classes: &HashMap<NodeId, Id>) -> Self {
        let extractor = Extractor::new(egraph, TreeCost(egraph));
        let mut reader =
            Reader { egraph, extractor, graph: Graph::default(), nodes: HashMap::new(), known: HashMap::new() };
        let mut spec = source.clone();
        for port in &mut spec.outputs {
            port.value = reader.read(classes[&port.value], port.span);
        }
        for assumption in &mut spec.assumptions {
            assumption.value = reader.read(classes[&assumption.value], assumption.span);
        }
        spec.names.retain_mut(|(_, value)| {
            let kept = classes.get(value).and_then(|&class| reader.nodes.get(&egraph.find(class)));
            kept.map(|&node| *value = node).is_some()
        });
        reader.add_lengths();
        let cost = reader.cost(spec.outputs.iter().map(|port| port.value));
        Self { spec: Spec { graph: reader.graph, ..spec }, known: reader.known, cost }
    }
}
