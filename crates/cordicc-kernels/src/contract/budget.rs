//! The backward pass: hands each output's tolerance down to the nodes below it.
//!
//! The shares are only proposals, since the forward pass works out the errors that really arise.
//! The ranges that users care about are part of the proof.

use std::collections::HashMap;

use cordicc_math::{NodeId, Op};
use cordicc_num::{Bound, Interval};
use cordicc_syntax::Diagnostic;

use super::context::Context;
use super::need::{Edge, Need};
use super::refusal::{self, MOST_BITS};
use crate::shares;

/// One operation to build, with one result or the two of a kernel.
#[derive(Debug)]
pub struct Job {
    /// The last of its results; its operands are the job's.
    pub node: NodeId,
    pub results: [Option<(NodeId, Need)>; 2],
    pub edges: Vec<Edge>,
    /// The error that comes from treating a huge operand as merely large, or a tiny result as merely small.
    pub underflow: Bound,
}

impl Job {
    pub fn needs(&self) -> impl Iterator<Item = &Need> {
        self.results.iter().flatten().map(|(_, need)| need)
    }

    /// The need of a job with one result.
    pub fn need(&self) -> &Need {
        self.needs().next().expect("a job has a result")
    }
}

/// What the forward pass builds.
pub struct Budget {
    /// Operands first.
    pub jobs: Vec<Job>,
    /// The nodes that vary too little to matter, with the range that stands for each.
    pub negligible: HashMap<NodeId, Interval>,
}

/// Plans the jobs that give these nodes what is asked of them.
pub fn distribute(cx: &Context, roots: impl IntoIterator<Item = (NodeId, Need)>) -> Result<Budget, Diagnostic> {
    let mut needs: HashMap<NodeId, Need> = HashMap::new();
    let ask = |needs: &mut HashMap<NodeId, Need>, id: NodeId, need: Need| match needs.get_mut(&id) {
        Some(known) => known.merge(need),
        None => drop(needs.insert(id, need)),
    };
    roots.into_iter().for_each(|(id, need)| ask(&mut needs, id, need));
    let mut budget = Budget { jobs: Vec::new(), negligible: HashMap::new() };
    for &id in cx.variables.iter().rev() {
        let results = cx.results(id).map(|result| result.filter(|result| cx.variables.binary_search(result).is_ok()));
        // By the first result of a kernel, every user of either has asked.
        if results.iter().flatten().any(|&result| result < id) {
            continue;
        }
        let results = results.map(|result| {
            let (id, need) = needs.remove_entry(&result?)?;
            if !need.care.is_finite() || Bound::above(&Interval::point(need.care.width())) > need.tolerance * 1.8 {
                return Some((id, need));
            }
            budget.negligible.insert(id, need.care);
            None
        });
        let Some(&(node, _)) = results.iter().flatten().last() else { continue };
        let mut job = Job { node, results, edges: Vec::new(), underflow: Bound::ZERO };
        job.results.iter().flatten().try_for_each(|(id, need)| check_precision(cx, *id, need))?;
        job.edges = cx.operator(node).edges(cx, &mut job)?;
        for edge in &job.edges {
            if cx.constant(edge.node).is_some() {
                check_precision(cx, node, &edge.need)?;
                continue;
            }
            let (own, whole) = (cx.weight(edge.node), cx.edge_weight(node, edge.node));
            let tolerance = if own.is_zero() {
                edge.need.tolerance * shares::EXACT_OPERAND
            } else {
                edge.need.tolerance * own / whole
            };
            let relative = if cx.grants_relative(edge.node) { edge.need.relative } else { Bound::ZERO };
            ask(&mut needs, edge.node, Need { tolerance, relative, ..edge.need.clone() });
        }
        budget.jobs.push(job);
    }
    budget.jobs.reverse();
    Ok(budget)
}

pub fn check_precision(cx: &Context, id: NodeId, need: &Need) -> Result<(), Diagnostic> {
    let bits = need.size() / need.tolerance;
    // An input is exact, however little error is asked of it.
    if bits > Bound::pow2(MOST_BITS) && !matches!(cx.op(id), Op::Input(_)) {
        return Err(refusal::too_precise(cx, id, bits));
    }
    Ok(())
}
