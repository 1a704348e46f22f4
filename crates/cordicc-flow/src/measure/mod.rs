//! Measures a datapath's error against exact values.
//!
//! Machine words and `f64` balls settle nearly every input. The rest go to the [`Reference`], which can take any.

mod ball;
mod climb;
mod enclose;
mod errors;
pub(crate) mod evaluate;
pub(crate) mod inputs;
pub(crate) mod player;
mod quick;
pub(crate) mod spectrum;

use std::ops::Range;

use cordicc_datapath::{Datapath, Model};
use cordicc_math::{Output, Reference, Spec, Target};
use cordicc_num::{IBig, Interval, Word};
use rayon::prelude::*;

use crate::Inputs;
use errors::Comparison;
pub use errors::{Errors, Measurement};
use player::run_rows;
use quick::Quick;

/// The rows of one job, whose columns stay in the cache.
const JOB: u64 = 1024;

/// To `previous` each job follows a reset, so it is at least so many times as long as that looks back.
const REACHES_IN_JOB: u64 = 8;

/// The jobs whose figures are held at once. They are summed in order, so the number of threads does not matter.
const ROUND: u64 = 8192;

/// A word that clamps nothing of interest, and whose errors can still be squared in `f64`.
const BOUNDLESS: Word = Word::signed(480);

fn middle(interval: &Interval<f64>) -> f64 {
    (interval.lo + interval.hi) / 2.0
}

fn is_inside(spec: &Spec, row: &[IBig]) -> bool {
    spec.inputs.iter().zip(row).all(|(port, code)| (&port.lowest..=&port.highest).contains(&code))
}

/// Gives an output a word that it hardly ever leaves.
fn widen(port: &mut Output, word: Word) {
    (port.format.word, port.lowest, port.highest, port.wrapping) = (word, word.lowest(), word.highest(), false);
}

/// The step whose exact values a spec's hardware is compared with.
fn compared(spec: &Spec) -> Spec {
    let mut step = spec.as_step().into_owned();
    if step.pinned.is_some() {
        step.outputs.iter_mut().filter(|port| !port.wrapping).for_each(|port| widen(port, BOUNDLESS));
    }
    step
}

/// A datapath beside the exact values of its spec.
///
/// A contract's exact value is first clamped or wrapped into its port. A pinned datapath does not saturate, so there
/// an overflow counts as the error that it is.
///
/// It takes the core [as a step](Spec::as_step): a row has codes for the states after the ports', and their next values
/// count as outputs.
#[derive(Debug)]
pub struct Meter {
    spec: Spec,
    reach: usize,
    model: Model,
    reference: Reference,
    /// The assumptions that look at one input only.
    gate: Reference,
    bounds: Vec<Option<f64>>,
}

impl Meter {
    /// Prepares a datapath whose first outputs are the spec's.
    pub fn new(spec: &Spec, datapath: &Datapath) -> Self {
        let spec = compared(spec);
        let mut gate = Spec { outputs: Vec::new(), ..spec.clone() };
        gate.assumptions.retain(|promise| !spec.graph.remembers([promise.value]));
        Self {
            reach: spec.reach(),
            model: Model::new(datapath),
            reference: Reference::new(&spec),
            gate: Reference::new(&gate),
            bounds: vec![None; spec.outputs.len()],
            spec,
        }
    }

    /// How many rows to give [`Meter::errors`] at a time.
    pub fn job(&self) -> u64 {
        JOB.max(REACHES_IN_JOB * self.reach as u64)
    }

    /// Rows of the ports' codes, each with the states that the core has reached by then. A reset follows each job.
    pub fn reached(&self, ports: &Inputs) -> Inputs {
        let job = |number: u64| {
            let (mut run, mut rows) = (self.model.start(), Vec::new());
            let mut states: Vec<IBig> = self.model.states().iter().map(|state| state.reset.clone()).collect();
            for index in self.rows_of(number, ports) {
                let codes = ports.row(index);
                let row = [&codes[..], &states].concat();
                if self.admits(&row) {
                    let outputs = run.next(&codes).outputs;
                    states = self.model.states().iter().map(|state| outputs[state.output].clone()).collect();
                    rows.push(row);
                }
            }
            rows
        };
        Inputs::given((0..ports.count().div_ceil(self.job())).into_par_iter().flat_map_iter(job).collect())
    }

    fn rows_of(&self, job: u64, inputs: &Inputs) -> Range<u64> {
        job * self.job()..inputs.count().min((job + 1) * self.job())
    }

    /// Whether a row keeps the ranges, and the assumptions that no earlier row bears on.
    fn admits(&self, row: &[IBig]) -> bool {
        is_inside(&self.spec, row) && self.gate.targets(row).is_some()
    }

    /// Each row's targets. To `previous`, the rows follow a reset.
    fn targets(&self, rows: &[Vec<IBig>]) -> Vec<Option<Vec<Target>>> {
        if self.reach == 0 {
            return rows.iter().map(|row| self.reference.targets(row)).collect();
        }
        let mut stream = self.reference.stream();
        rows.iter().map(|row| stream.next(row)).collect()
    }

    /// Gives each output a bound, in ulp. The reference decides every error that is not certainly below it.
    pub fn with_bounds(self, bounds: Vec<Option<f64>>) -> Self {
        assert_eq!(bounds.len(), self.bounds.len(), "a bound or none for each output");
        Self { bounds, ..self }
    }

    /// The codes of all the datapath's outputs, as a column for each.
    pub fn results(&self, rows: &[Vec<IBig>]) -> Vec<Vec<IBig>> {
        run_rows(&self.model, rows, self.spec.inputs.len())
    }

    /// For each row, each output's result less its exact value, in ulp; none where the row breaks an assumption.
    ///
    /// The error is NaN where the exact value cannot be settled.
    pub fn errors(&self, rows: &[Vec<IBig>]) -> Vec<Option<Vec<f64>>> {
        let results = self.results(rows);
        let errors = |(at, targets): (usize, Option<Vec<Target>>)| {
            let outputs = targets?.into_iter().zip(&self.spec.outputs).zip(&results);
            Some(outputs.map(|((target, port), codes)| middle(&target.error(port, &codes[at]))).collect())
        };
        self.targets(rows).into_iter().enumerate().map(errors).collect()
    }

    /// Tries every row, on all cores. `progress` is told how many more are done.
    pub fn measure(&self, inputs: &Inputs, progress: impl Fn(u64) + Sync) -> Measurement {
        let quick = Quick::new(&self.spec, &self.model, &self.bounds);
        let job = |number: u64| {
            let rows = self.rows_of(number, inputs);
            let settled = quick.as_ref().and_then(|quick| quick.measure(inputs, rows.clone()));
            // A row that is left out or in doubt bears on those after it.
            let settled = settled.filter(|(found, left)| self.reach == 0 || (left.is_empty() && found.excluded == 0));
            let (mut found, left) =
                settled.unwrap_or_else(|| (Measurement::empty(self.spec.outputs.len()), rows.collect()));
            if !left.is_empty() {
                found.merge(self.by_reference(inputs, &left));
            }
            progress(found.checked + found.excluded);
            found
        };
        let (mut all, jobs) = (Measurement::empty(self.spec.outputs.len()), inputs.count().div_ceil(self.job()));
        for first in (0..jobs).step_by(ROUND as usize) {
            let round: Vec<Measurement> = (first..jobs.min(first + ROUND)).into_par_iter().map(job).collect();
            round.into_iter().for_each(|found| all.merge(found));
        }
        all.outputs.iter_mut().for_each(|errors| errors.locate(inputs));
        all
    }

    fn by_reference(&self, inputs: &Inputs, indices: &[u64]) -> Measurement {
        let rows = indices.iter().map(|&index| (index, inputs.row(index)));
        // Such a row would spoil all that look back at it.
        let (kept, rows): (Vec<u64>, Vec<_>) = rows.filter(|(_, row)| self.reach == 0 || self.admits(row)).unzip();
        let (results, mut found) = (self.results(&rows), Measurement::empty(self.spec.outputs.len()));
        found.excluded = (indices.len() - kept.len()) as u64;
        for (at, (targets, index)) in self.targets(&rows).into_iter().zip(kept).enumerate() {
            let Some(targets) = targets else {
                found.excluded += 1;
                continue;
            };
            found.checked += 1;
            for (position, (target, errors)) in targets.iter().zip(&mut found.outputs).enumerate() {
                let error = target.error(&self.spec.outputs[position], &results[position][at]);
                if error.is_finite() {
                    let (size, exact) = (middle(&error).abs(), target.code.to_f64().value().abs());
                    let comparison =
                        Comparison { size, least: error.smallest(), exact, greatest: target.greatest_size() };
                    errors.add(index, comparison, !inputs.is_awkward(index));
                } else {
                    errors.unsettled += 1;
                }
            }
        }
        found
    }
}
