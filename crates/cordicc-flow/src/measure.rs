//! Measures a datapath's error against exact values.

use cordicc_datapath::{Datapath, Model};
use cordicc_math::{Reference, Spec};
use cordicc_num::{IBig, Interval, Word};
use rayon::prelude::*;

use crate::Inputs;

/// The rows of one job. Jobs are summed in order, so the figures do not depend on the number of threads.
const JOB: u64 = 4096;

/// A word that clamps nothing of interest, and whose errors can still be squared in `f64`.
const BOUNDLESS: Word = Word::signed(480);

/// The errors of all outputs over a set of inputs.
#[derive(Clone, Debug, Default)]
pub struct Measurement {
    /// The inputs that were compared.
    pub checked: u64,
    /// The inputs that were left out because they break an assumption.
    pub excluded: u64,
    /// For each output of the spec.
    pub outputs: Vec<Errors>,
}

/// The errors of one output, in ulp.
#[derive(Clone, Debug, Default)]
pub struct Errors {
    /// The greatest size of an error.
    pub worst_ulp: f64,
    /// The first row that has it.
    pub worst_at: Option<Vec<IBig>>,
    /// A size that some error certainly reaches; `worst_ulp` less the doubt in the exact value.
    pub certain_ulp: f64,
    /// The inputs whose exact value no precision could settle, and which therefore do not count.
    pub unsettled: u64,
    largest_exact_ulp: f64,
    sum_of_squares: f64,
    averaged: u64,
}

impl Errors {
    /// The root of the mean squared error, over the rows that are not [awkward](Inputs::is_awkward).
    pub fn rms_ulp(&self) -> Option<f64> {
        (self.averaged > 0).then(|| (self.sum_of_squares / self.averaged as f64).sqrt())
    }

    /// The least power of two that no exact value exceeds in size, and at least 1.
    pub fn peak_ulp(&self) -> f64 {
        self.largest_exact_ulp.max(1.0).log2().ceil().exp2()
    }

    /// The peak over the RMS error, in decibels; infinite if there is no error.
    pub fn psnr_db(&self) -> Option<f64> {
        self.rms_ulp().map(|rms| 20.0 * (self.peak_ulp() / rms).log10())
    }

    fn add(&mut self, row: &[IBig], error: &Interval<f64>, exact: &IBig, is_averaged: bool) {
        if !error.is_finite() {
            self.unsettled += 1;
            return;
        }
        let size = middle(error).abs();
        if size > self.worst_ulp || self.worst_at.is_none() {
            (self.worst_ulp, self.worst_at) = (size, Some(row.to_vec()));
        }
        self.certain_ulp = self.certain_ulp.max(error.smallest());
        self.largest_exact_ulp = self.largest_exact_ulp.max(exact.to_f64().value().abs());
        if is_averaged {
            self.sum_of_squares += size * size;
            self.averaged += 1;
        }
    }

    fn merge(&mut self, later: Self) {
        if later.worst_ulp > self.worst_ulp || self.worst_at.is_none() {
            (self.worst_ulp, self.worst_at) = (later.worst_ulp, later.worst_at);
        }
        self.certain_ulp = self.certain_ulp.max(later.certain_ulp);
        self.largest_exact_ulp = self.largest_exact_ulp.max(later.largest_exact_ulp);
        self.unsettled += later.unsettled;
        self.sum_of_squares += later.sum_of_squares;
        self.averaged += later.averaged;
    }
}

fn middle(interval: &Interval<f64>) -> f64 {
    (interval.lo + interval.hi) / 2.0
}

/// The output codes for each row of input codes, as a column for each output.
pub(crate) fn run_rows(model: &Model, inputs: usize, rows: &[Vec<IBig>]) -> Vec<Vec<IBig>> {
    let columns: Vec<Vec<IBig>> = (0..inputs).map(|at| rows.iter().map(|row| row[at].clone()).collect()).collect();
    model.run_columns(&columns, rows.len())
}

/// A datapath beside the exact values of its spec.
///
/// A contract's exact value is first clamped or wrapped into its port. A pinned datapath does not saturate, so there
/// an overflow counts as the error that it is.
#[derive(Debug)]
pub struct Meter {
    spec: Spec,
    model: Model,
    reference: Reference,
}

impl Meter {
    /// Prepares a datapath whose first outputs are the spec's.
    pub fn new(spec: &Spec, datapath: &Datapath) -> Self {
        let mut spec = spec.clone();
        if spec.pinned.is_some() {
            spec.outputs.iter_mut().filter(|port| !port.wrapping).for_each(|port| port.format.word = BOUNDLESS);
        }
        Self { model: Model::new(datapath), reference: Reference::new(&spec), spec }
    }

    /// The codes of all the datapath's outputs, as a column for each.
    pub fn results(&self, rows: &[Vec<IBig>]) -> Vec<Vec<IBig>> {
        run_rows(&self.model, self.spec.inputs.len(), rows)
    }

    /// For each row, each output's result less its exact value, in ulp; none where the row breaks an assumption.
    ///
    /// The error is NaN where the exact value cannot be settled.
    pub fn errors(&self, rows: &[Vec<IBig>]) -> Vec<Option<Vec<f64>>> {
        let results = self.results(rows);
        let errors = |(at, row): (usize, &Vec<IBig>)| {
            let outputs = self.reference.targets(row)?.into_iter().zip(&self.spec.outputs).zip(&results);
            Some(outputs.map(|((target, port), codes)| middle(&target.error(port, &codes[at]))).collect())
        };
        rows.iter().enumerate().map(errors).collect()
    }

    /// Tries every row, on all cores. `progress` is told how many more are done.
    pub fn measure(&self, inputs: &Inputs, progress: impl Fn(u64) + Sync) -> Measurement {
        let mut all = self.nothing();
        let jobs = inputs.count().div_ceil(JOB);
        // Rounds keep the memory small however many rows there are.
        for first in (0..jobs).step_by(1024) {
            let job = |number: u64| {
                let job = self.job(inputs, number * JOB);
                progress(job.checked + job.excluded);
                job
            };
            for later in (first..jobs.min(first + 1024)).into_par_iter().map(job).collect::<Vec<_>>() {
                all.checked += later.checked;
                all.excluded += later.excluded;
                all.outputs.iter_mut().zip(later.outputs).for_each(|(errors, later)| errors.merge(later));
            }
        }
        all
    }

    fn nothing(&self) -> Measurement {
        Measurement { outputs: vec![Errors::default(); self.spec.outputs.len()], ..Measurement::default() }
    }

    fn job(&self, inputs: &Inputs, first: u64) -> Measurement {
        let rows: Vec<Vec<IBig>> = (first..inputs.count().min(first + JOB)).map(|index| inputs.row(index)).collect();
        let (results, mut job) = (self.results(&rows), self.nothing());
        for (at, row) in rows.iter().enumerate() {
            let Some(targets) = self.reference.targets(row) else {
                job.excluded += 1;
                continue;
            };
            job.checked += 1;
            for (position, (target, port)) in targets.iter().zip(&self.spec.outputs).enumerate() {
                let error = target.error(port, &results[position][at]);
                job.outputs[position].add(row, &error, &target.code, !inputs.is_awkward(first + at as u64));
            }
        }
        job
    }
}
