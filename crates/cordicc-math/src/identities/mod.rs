//! Rewrites a spec, over the reals, into the few operations that have hardware.
//!
//! What is left besides constants: `+ − × /`, `exp ln sqrt erf erfinv`, `hypot atan2`, circular `rotate`,
//! `abs min max`, choices, tests, floors, `previous`, and the selections that `pow` needs.

mod extract;
mod language;
mod power;
mod products;
mod rules;
mod seed;

use cordicc_syntax::Diagnostic;
use egg::{Rewrite, Runner, SimpleScheduler};

use crate::{Ranges, Spec};
use extract::Extraction;
use language::{EGraph, Knowledge, Term};
pub use power::Fading;
pub use products::by_products;

/// Rounds of the rules that are optional. They need only a few to meet.
const ROUNDS: usize = 10;

/// The same spec in terms of operations that have hardware, and its ranges.
///
/// Every `atan2(y, x)` comes with the range of a `hypot(x, y)` or `hypot(y, x)`.
pub fn simplify(spec: &Spec, ranges: &Ranges, fading: Fading) -> Result<(Spec, Ranges), Vec<Diagnostic>> {
    let (egraph, classes) = seed::egraph_of(spec, ranges, fading);
    // These rules must run to their end, which they have: each removes an operation for good.
    let egraph = saturate(egraph, &rules::definitions(), usize::MAX, usize::MAX);
    let limit = 4 * egraph.total_size() + 3000;
    let mut rules = rules::definitions();
    rules.extend(rules::simplifications());
    let egraph = saturate(egraph, &rules, ROUNDS, limit);
    let apart = Extraction::of(&egraph, spec, &classes);
    // Fusing can cost a kernel that several products shared, which only the whole graph's cost shows.
    rules.extend(rules::fusions());
    let fused = Extraction::of(&saturate(egraph, &rules, ROUNDS, 2 * limit), spec, &classes);
    let best = if fused.cost < apart.cost { fused } else { apart };
    let ranges = ranges.of_rewritten(&best.spec, &best.known)?;
    Ok((best.spec, ranges))
}

fn saturate(egraph: EGraph, rules: &[Rewrite<Term, Knowledge>], rounds: usize, nodes: usize) -> EGraph {
    let runner =
        Runner::<Term, Knowledge>::new(egraph.analysis.clone()).with_egraph(egraph).with_scheduler(SimpleScheduler);
    // No limit on time, so that the result is the same on every machine.
    runner.with_iter_limit(rounds).with_node_limit(nodes).with_time_limit(std::time::Duration::MAX).run(rules).egraph
}
