//! Plans a spec without a `datapath` statement, so that every output keeps its tolerance on every input.
//!
//! [`budget`] hands tolerances down the graph. [`planner`] builds upward and proves what was reached.

mod approximate;
pub(crate) mod attempt;
pub(crate) mod budget;
pub(crate) mod catalogue;
pub(crate) mod choice;
mod constants;
mod contest;
pub(crate) mod context;
mod exhaustive;
pub(crate) mod form;
mod inputs;
mod multiply;
pub(crate) mod need;
mod operators;
mod output;
pub(crate) mod planner;
mod recipe;
mod refusal;
mod relative;
mod table;
pub(crate) mod value;
mod warnings;

use std::rc::Rc;

use cordicc_device::{Constraints, Method};
use cordicc_math::{Output, Ranges, Spec};
use cordicc_num::{Bound, Schedule};
use cordicc_syntax::Diagnostic;

use crate::{Accuracy, Methods, Plan, Proof, Trial};
use attempt::{Attempt, datapath_of};
use catalogue::Catalogue;
use choice::Candidate;
use contest::{Entry, Outcome, smaller};
use context::Style;
use table::Table;

/// For each output, the table of its results, or a part in the datapath that analysis has proven.
struct Division {
    tables: Vec<Option<Table>>,
    /// The outputs without a table, as the source has them.
    computed: Vec<Output>,
    proven: Entry<Candidate>,
}

pub fn plan(spec: &Spec, ranges: &Ranges, schedule: Schedule, methods: Methods) -> Result<Plan, Vec<Diagnostic>> {
    // The outer error is a fault of the proof, which no other way to build the core may hide.
    let by = |method: Method| -> Result<Outcome<Plan>, Vec<Diagnostic>> {
        let catalogue = Catalogue::new(Constraints { method: Some(method), ..spec.constraints }, schedule);
        let finalist = |division| conclude(spec, ranges, division, methods).map_err(|fault| vec![fault]);
        divide(spec, ranges, &catalogue, methods)
            .map_or_else(|refusal| Ok(Err(refusal)), |division| finalist(division).map(Ok))
    };
    let method = spec.constraints.method();
    let Entry { core: mut plan, standing: (_, cost), second } = match by(method)? {
        Err(_) if method != Method::Cordic => by(Method::Cordic)?,
        Ok(first) if method == Method::Auto => smaller(Ok(first), by(Method::Cordic)?),
        outcome => outcome,
    }?;
    if method != Method::Cordic {
        plan.explanation.compare(cost, second);
    }
    plan.trial.judge(spec, &plan.datapath, &plan.outputs).map_err(|fault| vec![fault])?;
    Ok(plan)
}

/// Takes the tables that are smaller than kernels or, if analysis refuses the rest, all that there can be.
fn divide(
    spec: &Spec,
    ranges: &Ranges,
    catalogue: &Rc<Catalogue>,
    methods: Methods,
) -> Result<Division, Vec<Diagnostic>> {
    // Tables of one word are offers, which every method but CORDIC weighs by cost.
    let method = catalogue.constraints.method();
    let is_forced = |port: &Output| method == Method::Table && spec.graph.inputs_below([port.value]).len() > 1;
    let tables = |at_any_cost: bool| -> Vec<Option<Table>> {
        let table = |port| {
            let at_any_cost = at_any_cost || is_forced(port);
            (methods.tables && (at_any_cost || method == Method::Cordic))
                .then(|| Table::of(spec, port, Style::from(catalogue.schedule), at_any_cost))
                .flatten()
        };
        spec.outputs.iter().map(table).collect()
    };
    let beside = |tables: Vec<Option<Table>>| {
        let rest = spec.outputs.iter().zip(&tables).filter(|(_, table)| table.is_none());
        let computed: Vec<Output> = rest.map(|(port, _)| port.clone()).collect();
        let proven = form::smallest(&Spec { outputs: computed.clone(), ..spec.clone() }, ranges, catalogue)?;
        Ok(Division { tables, computed, proven })
    };
    let count = |tables: &[Option<Table>]| tables.iter().flatten().count();
    let cheap = tables(false);
    let cheap_count = count(&cheap);
    beside(cheap).or_else(|refusal| {
        let all = tables(true);
        if count(&all) > cheap_count { beside(all) } else { Err(refusal) }
    })
}

/// Shaves what can be tried in full, adds the tables, and says what holds of each output.
fn conclude(spec: &Spec, ranges: &Ranges, division: Division, methods: Methods) -> Result<Entry<Plan>, Diagnostic> {
    let Division { tables, computed, proven: Entry { core: Candidate { cx, attempt: proven }, second, .. } } = division;
    let (attempt, measured) = match methods.exhaustive {
        true => exhaustive::shave(&cx, spec, &computed, proven)?,
        false => (proven, vec![None; computed.len()]),
    };
    let Attempt { mut builder, words, bounds, shares, budget, mut explanation, .. } = attempt;
    let mut planned = words.into_iter().zip(bounds).zip(measured).zip(shares);
    let (mut words, mut accuracies) = (Vec::new(), Vec::new());
    for (port, table) in spec.outputs.iter().zip(&tables) {
        let (word, bound, share, proof) = match table {
            Some(table) => (table.build(&mut builder, spec, port), table.bound, None, Proof::Exhaustive),
            None => match planned.next().expect("a word for each output without a table") {
                (((word, _), Some(measured)), _) => (word, measured, None, Proof::Exhaustive),
                (((word, bound), None), share) => (word, bound, share, Proof::Analytic),
            },
        };
        let share = share.unwrap_or(Bound::INFINITE).min(bound / output::tolerance(port));
        let bound_relative = output::relative_tolerance(port).map(|part| (part * share).to_f64());
        let accuracy = Accuracy { bound_ulp: readable(bound, output::tolerance(port)), bound_relative, proof };
        explanation.conclude(port, &accuracy, table.as_ref().map(Table::len));
        words.push(word);
        accuracies.push(Some(accuracy));
    }
    let saturation = spec.outputs.iter().filter_map(|port| {
        let rewritten = cx.spec.outputs.iter().find(|other| other.name == port.name);
        warnings::saturation(port, ranges, rewritten.map(|other| cx.range(other.value)))
    });
    let plan = Plan {
        datapath: datapath_of(builder, spec, spec.outputs.iter().zip(words)),
        warnings: ranges
            .warnings()
            .iter()
            .cloned()
            .chain(saturation)
            .chain(warnings::needless_width(&cx, &budget))
            .collect(),
        outputs: accuracies,
        explanation,
        identities: cx.spec.to_string(),
        trial: Trial::of(spec),
    };
    let standing = (plan.explanation.methods(), choice::cost(&plan.datapath, &cx.catalogue));
    Ok(Entry { core: plan, standing, second })
}

/// The bound rounded up to four decimals, unless that would reach the tolerance.
fn readable(bound: Bound, tolerance: Bound) -> f64 {
    let short = (bound * 1e4).to_f64().ceil() / 1e4;
    if Bound::of(short) >= bound && (Bound::of(short) < tolerance || bound >= tolerance) {
        short
    } else {
        bound.to_f64()
    }
}
