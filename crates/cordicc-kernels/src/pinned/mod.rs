//! The datapath that a `datapath` statement pins: the expanded CORDIC of Simmonds, Mack, Bellestri
//! and Llamocca, with one format throughout and no range reduction.

mod constants;
mod convergence;
mod engine;
mod lower;
mod overflow;

use std::collections::BTreeSet;

use cordicc_datapath::Datapath;
use cordicc_math::{Graph, NodeId, Op, Ranges, Spec};
use cordicc_num::Interval;
use cordicc_syntax::{Diagnostic, MAX_ERRORS};

use engine::Engines;

/// Enough to hold any port's value exactly.
const RANGE_BITS: u32 = 192;

/// Builds the pinned datapath of a spec, and returns it with its warnings.
///
/// # Panics
///
/// If the spec has no `datapath` statement.
pub fn plan(spec: &Spec, ranges: &Ranges) -> Result<(Datapath, Vec<Diagnostic>), Vec<Diagnostic>> {
    let pinned = spec.pinned.as_ref().expect("only a spec with `datapath` is pinned");
    let nodes = built_nodes(spec);
    let refused = nodes.iter().map(|&id| &spec.graph[id]).filter(|node| !node.constant && !is_available(&node.op));
    let errors: Vec<Diagnostic> = refused
        .map(|node| {
            Diagnostic::error(format!("a pinned datapath has no `{}`", node.op.name()), node.span)
                .also(pinned.span, "pinned here")
                .help(match substitute(&node.op) {
                    Some(fix) => format!("{fix}, or remove the `datapath` statement"),
                    None => "remove the `datapath` statement".to_owned(),
                })
        })
        .take(MAX_ERRORS)
        .collect();
    if !errors.is_empty() {
        return Err(errors);
    }

    let context = Context { spec, ranges, nodes, engines: Engines::new(pinned) };
    let datapath = lower::datapath(&context).map_err(|error| vec![error])?;
    let mut warnings = convergence::warnings(&context, pinned);
    warnings.extend(overflow::warnings(&context, pinned));
    Ok((datapath, warnings))
}

struct Context<'a> {
    spec: &'a Spec,
    ranges: &'a Ranges,
    /// The nodes that become values of the datapath, operands first.
    nodes: Vec<NodeId>,
    engines: Engines,
}

impl Context<'_> {
    /// Holds every exact value of a node.
    fn range(&self, id: NodeId) -> Interval {
        let range = self.ranges.get(id).with_bits(RANGE_BITS);
        let Op::Input(port) = self.spec.graph[id].op else { return range };
        // Rounded outward, a wide port's range would seem to overflow its own format.
        let input = &self.spec.inputs[port];
        range.clamp(&input.values(&input.lowest, &input.highest, RANGE_BITS))
    }

    fn operand_ranges(&self, id: NodeId) -> Vec<Interval> {
        self.spec.graph[id].args.iter().map(|&arg| self.range(arg)).collect()
    }
}

/// Whether the datapath itself computes this operation.
fn is_available(op: &Op) -> bool {
    use Op::*;
    matches!(op, Input(_) | Neg | Add | Sub | Mul | Exp | Ln | Pow | Sinh | Cosh | Atanh | Rotate(..) | Vector(..))
}

/// Whether the node enters the datapath as one rounded constant, whatever lies below it.
fn is_rounded_once(graph: &Graph, id: NodeId) -> bool {
    graph[id].constant && !is_available(&graph[id].op)
}

fn built_nodes(spec: &Spec) -> Vec<NodeId> {
    let mut built = BTreeSet::new();
    let mut pending: Vec<NodeId> = spec.outputs.iter().map(|output| output.value).collect();
    while let Some(id) = pending.pop() {
        if built.insert(id) && !is_rounded_once(&spec.graph, id) {
            pending.extend(&spec.graph[id].args);
        }
    }
    built.into_iter().collect()
}

/// How to get a function from the operations that the datapath has.
fn substitute(op: &Op) -> Option<&'static str> {
    Some(match op {
        Op::Div => "for `y / x` write `y * (1 / x)` if x is constant and else `let (_, q) = vector(linear, x, y);`",
        Op::Exp2 => "write `exp(x * 0.6931471805599453)`",
        Op::Log2 => "write `ln(x) * (1 / ln(2))`",
        Op::Log10 => "write `ln(x) * (1 / ln(10))`",
        Op::Sqrt => "write `let (root, _) = vector(hyperbolic, x + 0.25, x - 0.25);`",
        Op::Tanh => "write `let (_, t) = vector(linear, cosh(x), sinh(x));`",
        Op::Sin | Op::Cos => "write `let (c, s) = rotate(circular, 1, 0, x);`",
        Op::Tan => "write `let (c, s) = rotate(circular, 1, 0, x); let (_, t) = vector(linear, c, s);`",
        Op::Atan => "write `let (_, angle) = vector(circular, 1, x);`",
        Op::Atan2 | Op::Hypot => "write `let (length, angle) = vector(circular, x, y);`",
        _ => return None,
    })
}
