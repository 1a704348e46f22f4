//! Error budgets, range reductions and CORDIC kernels of cordicc: from the math graph to a datapath.

#[cfg(test)]
mod audit;
mod contract;
mod cordic;
mod explain;
pub mod pinned;
mod shares;
mod terms;
mod trial;

use std::fmt;

use cordicc_datapath::{Datapath, State};
use cordicc_math::{Ranges, Spec};
use cordicc_num::Schedule;
use cordicc_syntax::Diagnostic;

pub use explain::Explanation;
pub use trial::Trial;

/// A spec's datapath, and what is proven of it.
#[derive(Clone, Debug)]
pub struct Plan {
    /// The hardware, before rewrites and scheduling.
    pub datapath: Datapath,
    /// What the user should know.
    pub warnings: Vec<Diagnostic>,
    /// For each output, and then each state's next value; none for a pinned datapath.
    pub outputs: Vec<Option<Accuracy>>,
    /// What was decided, and why.
    pub explanation: Explanation,
    /// The math graph after rewriting, as text.
    pub identities: String,
    /// What the datapath was tried on, for trying what later stages make of it.
    pub trial: Trial,
}

/// How far an output can be from its exact value, on any admitted input.
#[derive(Clone, Debug, PartialEq)]
pub struct Accuracy {
    /// In ulp. It is below the output's tolerance, unless that is a relative one.
    pub bound_ulp: f64,
    /// Under `within P%`: the error is at most this part of the exact value, or less than the tolerance in ulp.
    pub bound_relative: Option<f64>,
    /// Why the bound holds.
    pub proof: Proof,
}

/// The kind of proof behind a bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Proof {
    /// Error analysis of the datapath.
    Analytic,
    /// The datapath was run on every input.
    Exhaustive,
}

impl fmt::Display for Proof {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(if *self == Self::Analytic { "analytic" } else { "exhaustive" })
    }
}

/// The shortcuts for few inputs. Tests turn them off to put the analysis itself to the test.
#[derive(Clone, Copy, Debug)]
pub struct Methods {
    /// An output may be a table of its results.
    pub tables: bool,
    /// Guard bits and steps may be shaved for as long as every input still passes.
    pub exhaustive: bool,
}

/// Plans a spec for a schedule. The datapath is of [`Spec::as_step`], with its states marked.
pub fn plan(spec: &Spec, ranges: &Ranges, schedule: Schedule) -> Result<Plan, Vec<Diagnostic>> {
    plan_with(spec, ranges, schedule, Methods { tables: true, exhaustive: true })
}

/// Like [`plan`], with a choice of methods.
pub fn plan_with(spec: &Spec, ranges: &Ranges, schedule: Schedule, methods: Methods) -> Result<Plan, Vec<Diagnostic>> {
    let mut plan = plan_step(&spec.as_step(), ranges, schedule, methods)?;
    let state = |(at, state): (usize, &cordicc_math::State)| State {
        input: spec.inputs.len() + at,
        output: spec.outputs.len() + at,
        reset: state.reset.clone(),
    };
    plan.datapath.states = spec.states.iter().enumerate().map(state).collect();
    plan.explanation.mark_states(spec.states.len());
    Ok(plan)
}

fn plan_step(spec: &Spec, ranges: &Ranges, schedule: Schedule, methods: Methods) -> Result<Plan, Vec<Diagnostic>> {
    if spec.pinned.is_none() {
        return contract::plan(spec, ranges, schedule, methods);
    }
    let (datapath, warnings) = pinned::plan(spec, ranges)?;
    let explanation = Explanation::of_pinned(&datapath);
    let outputs = vec![None; spec.outputs.len()];
    Ok(Plan { datapath, warnings, outputs, explanation, identities: spec.to_string(), trial: Trial::default() })
}
