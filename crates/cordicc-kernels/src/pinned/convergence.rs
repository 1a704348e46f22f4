//! Warns where an operation's angle can be more than the steps add up to.

use std::collections::HashMap;

use cordicc_math::{Assumption, MAX_EXPANSION, NodeId, Op, Part, Pinned, Ranges};
use cordicc_num::{Float, Interval, System};
use cordicc_syntax::{Diagnostic, MAX_ERRORS};

use super::{Context, engine, is_rounded_once};

const BITS: u32 = 64;

/// The largest angle after which no more than the last step's angle is left over.
fn bound(system: System, iterations: u32, expansion: Option<u32>) -> Float {
    let slopes = engine::slopes(system, iterations, expansion);
    let angles = slopes.iter().chain(slopes.last()).map(|&slope| system.angle(slope, BITS));
    angles.fold(Interval::int(0), |sum, angle| sum + angle).lo
}

/// An angle that a kernel must turn through.
struct Demand {
    system: System,
    /// What the angle is, in the user's terms.
    name: &'static str,
    angle: Interval,
}

/// The angles y ln x through which a `pow` rotates.
pub(super) fn pow_exponent(context: &Context, id: NodeId) -> Interval {
    let operands = context.operand_ranges(id);
    (&operands[1] * operands[0].ln()).clamp(&context.range(id).ln())
}

/// The range of the angle of each `vector` whose length is used, by that length.
///
/// The spec may never use the angle, and then its own ranges do not cover it.
fn angles_of_lengths(context: &Context) -> HashMap<NodeId, Interval> {
    let mut spec = context.spec.clone();
    let mut angles = Vec::new();
    for &id in &context.nodes {
        let node = &context.spec.graph[id];
        if let Op::Vector(system @ (System::Circular | System::Hyperbolic), Part::First) = node.op {
            let value = spec.graph.add(Op::Vector(system, Part::Second), &node.args, node.span);
            // An empty promise gets a node analysed without holding it to its domain.
            spec.assumptions.push(Assumption {
                value,
                range: Interval::entire(),
                text: String::new(),
                span: node.span,
            });
            angles.push((id, value));
        }
    }
    let ranges = if angles.is_empty() { None } else { Ranges::of(&spec).ok() };
    let range = |angle| ranges.as_ref().map_or_else(Interval::entire, |ranges| ranges.get(angle).clone());
    angles.into_iter().map(|(length, angle)| (length, range(angle))).collect()
}

fn demands(context: &Context, id: NodeId, angles: &HashMap<NodeId, Interval>) -> Vec<Demand> {
    let node = &context.spec.graph[id];
    let operands = context.operand_ranges(id);
    let hyperbolic = |name, angle| Demand { system: System::Hyperbolic, name, angle };
    let logarithm = || hyperbolic("ln(x) / 2", operands[0].ln().scale(-1));
    match node.op {
        Op::Exp | Op::Sinh | Op::Cosh => vec![hyperbolic("the argument", operands[0].clone())],
        Op::Ln => vec![logarithm()],
        Op::Pow => vec![logarithm(), hyperbolic("y * ln(x)", pow_exponent(context, id))],
        Op::Atanh => vec![hyperbolic("the result", context.range(id))],
        Op::Rotate(System::Linear, Part::First) | Op::Vector(System::Linear, Part::First) => Vec::new(),
        Op::Rotate(system, _) => vec![Demand { system, name: "z", angle: operands[2].clone() }],
        Op::Vector(system, _) => {
            let name = if system == System::Linear { "y / x" } else { "the angle" };
            vec![Demand { system, name, angle: angles.get(&id).cloned().unwrap_or_else(|| context.range(id)) }]
        }
        _ => Vec::new(),
    }
}

pub(super) fn warnings(context: &Context, pinned: &Pinned) -> Vec<Diagnostic> {
    let graph = &context.spec.graph;
    let mut known = HashMap::new();
    let mut bound = |system, expansion| -> Float {
        known.entry((system, expansion)).or_insert_with(|| bound(system, pinned.iterations, expansion)).clone()
    };
    let angles = angles_of_lengths(context);
    let mut warnings = Vec::new();
    for &id in context.nodes.iter().filter(|&&id| !is_rounded_once(graph, id)) {
        let node = &graph[id];
        if node.op == Op::Vector(System::Hyperbolic, Part::First) && context.range(node.args[0]).has_negatives() {
            let warning = Diagnostic::warning("this length comes out negated where x is negative", node.span);
            warnings.push(warning.help("keep x above zero with a range or an `assume`"));
        }
        let worst = demands(context, id, &angles).into_iter().max_by_key(|demand| demand.angle.largest());
        let Some(Demand { system, name, angle }) = worst else { continue };
        let (reach, limit) = (angle.largest(), bound(system, pinned.expansion));
        if reach <= limit {
            continue;
        }
        let excess = (Interval::point(reach.clone()) - Interval::point(limit.clone())).hi;
        let enough = || (0..=MAX_EXPANSION.unsigned_abs()).find(|&steps| reach <= bound(system, Some(steps)));
        let fix = match (system == System::Hyperbolic).then(enough) {
            Some(Some(steps)) => format!("`expansion {steps}` would do; or narrow the ranges"),
            Some(None) => format!("no expansion up to {MAX_EXPANSION} would do; narrow the ranges"),
            None => format!("no expansion widens the {} bound; narrow the ranges", system.name()),
        };
        let warning =
            Diagnostic::warning(format!("`{}` does not converge over its whole range", node.op.name()), node.span)
                .label(format!("{name} lies in {angle}"))
                .note(format!("the steps reach ±{limit}, which is short by {excess}"))
                .help(format!("{fix}, or remove `datapath` to get range reduction"));
        warnings.push(warning);
    }
    // Both halves of a pair have the same fault.
    warnings.dedup_by(|a, b| a.span == b.span && a.message == b.message);
    warnings.truncate(MAX_ERRORS);
    warnings
}

#[cfg(test)]
mod tests {
    use cordicc_num::Round;

    use super::*;

    #[test]
    fn the_bounds_are_those_of_the_papers_table_i() {
        let table = [
            (None, 1.11820, 9.35958),
            (Some(0), 2.09113, 65.51375),
            (Some(1), 3.44515, 982.69618),
            (Some(2), 5.16215, 3.04640e4),
            (Some(3), 7.23371, 1.91920e6),
            (Some(4), 9.65581, 2.43742e8),
            (Some(5), 12.42644, 6.21539e10),
            (Some(6), 15.54462, 3.17604e13),
            (Some(7), 19.00987, 3.24910e16),
            (Some(8), 22.82194, 6.65097e19),
            (Some(9), 26.98070, 2.72357e23),
            (Some(10), 31.48609, 2.23085e27),
        ];
        for (expansion, exp_limit, ln_limit) in table {
            let angle = bound(System::Hyperbolic, 40, expansion).to_f64(Round::Down);
            // The paper's own sums are only this close.
            assert!((angle - exp_limit).abs() < 3e-5, "{expansion:?}: {angle}");
            assert!(((2.0 * angle).exp() / ln_limit - 1.0).abs() < 6e-5, "{expansion:?}: {angle}");
        }
    }
}
