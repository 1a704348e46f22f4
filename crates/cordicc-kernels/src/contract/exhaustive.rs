//! Where an output has few inputs, trying them all is a proof, and allows fewer bits and steps than analysis does.

use std::collections::BTreeMap;

use cordicc_datapath::{Graph, Id, Model, Op};
use cordicc_math::{Output, Reference, Spec, admitted_inputs};
use cordicc_num::{Bound, Interval};
use cordicc_syntax::Diagnostic;

use super::attempt::{Attempt, datapath_of};
use super::context::Context;
use super::inputs::{Truth, counts};
use super::output;
use crate::trial::broken_bound;

/// The most inputs that one output may have.
const MOST_INPUTS: usize = 1 << 17;

/// The exact operations, and the words simulated in each trial, that a spec may spend in all.
const MOST_EXACT_WORK: usize = 2_500_000;
const MOST_SIMULATED_WORK: usize = 12_000_000;

/// The factors on an output's budget that are tried in turn.
const LEEWAYS: [f64; 6] = [1.3, 1.7, 2.2, 2.9, 3.8, 5.0];

/// An output with no more error than this is exact but for its rounding, and has nothing to gain.
const ROUNDING_ALONE: f64 = 0.501;

/// The inputs that the other ports are given, to see whether a failing input of some ports is admitted.
const COMPLETIONS: usize = 64;

/// The failing inputs that are looked at in this way. Without such an assumption, the first one decides.
const MOST_FAILURES: usize = 200;

/// Outputs of the same inputs.
struct Group {
    /// Their positions among the context's outputs.
    outputs: Vec<usize>,
    /// The positions of the inputs.
    inputs: Vec<usize>,
    truth: Truth,
}

impl Group {
    /// For each output, its error in ulp at each row of the truth.
    fn errors(&self, spec: &Spec, ports: &[Output], attempt: &Attempt) -> Vec<Vec<Interval<f64>>> {
        let outputs = self.outputs.iter().map(|&index| (&ports[index], attempt.words[index]));
        let datapath = datapath_of(attempt.builder.clone(), spec, outputs);
        let results = Model::new(&datapath).run_columns(&self.truth.codes, self.truth.targets.len());
        let errors = |(column, (&index, codes)): (usize, (&usize, &Vec<_>))| {
            self.truth.targets.iter().zip(codes).map(|(row, code)| row[column].error(&ports[index], code)).collect()
        };
        self.outputs.iter().zip(&results).enumerate().map(errors).collect()
    }

    /// An internal error, if an admitted input is further off than analysis has proven.
    ///
    /// The truth ignores assumptions that speak of other inputs too, so some of its rows may not be admitted.
    fn confirm(&self, spec: &Spec, port: &Output, errors: &[Interval<f64>], bound: Bound) -> Result<(), Diagnostic> {
        let bound = bound.to_f64();
        let mut failing = errors.iter().enumerate().filter(|(_, error)| error.smallest() > bound).peekable();
        if failing.peek().is_none() {
            return Ok(());
        }
        let (reference, others) = (Reference::new(spec), admitted_inputs(spec, COMPLETIONS));
        for (row, error) in failing.take(MOST_FAILURES) {
            for mut codes in others.iter().cloned() {
                self.inputs.iter().for_each(|&position| codes[position] = self.truth.codes[position][row].clone());
                if reference.targets(&codes).is_some() {
                    return Err(broken_bound(spec, port, &codes, error.smallest(), bound));
                }
            }
        }
        Ok(())
    }
}

fn worst(errors: &[Interval<f64>]) -> Bound {
    Bound::of(errors.iter().map(Interval::largest).fold(0.0, f64::max))
}

/// What the model spends on one input of these words, in operations on machine words.
fn simulation_work(graph: &Graph, words: impl Iterator<Item = Id>) -> usize {
    let used = graph.used_by(words);
    let (mut operations, mut widest) = (0, 0);
    for (_, node) in graph.iter().filter(|(id, _)| used[id.index()]) {
        let steps = if let Op::Kernel(kernel) = &node.op { &kernel.steps[..] } else { &[] };
        operations += (12 * steps.len()).max(1);
        widest =
            steps.iter().flat_map(|step| step.words).chain([node.word]).fold(widest, |most, word| most.max(word.width));
    }
    // The widest word, with a carry and a sign, decides which integers the model computes every node in.
    let slowdown = match widest + 2 {
        ..=64 => 1,
        65..=128 => 3,
        _ => 100,
    };
    operations * slowdown
}

/// The groups that are affordable. `ports` are the context's outputs as the source has them.
fn groups(cx: &Context, spec: &Spec, ports: &[Output], attempt: &Attempt) -> Vec<Group> {
    let mut by_inputs: BTreeMap<Vec<usize>, Vec<usize>> = BTreeMap::new();
    for (index, port) in ports.iter().enumerate() {
        let can_gain = attempt.bounds[index] > Bound::of(ROUNDING_ALONE) && !spec.graph[port.value].constant;
        if can_gain
            && attempt.shares[index].is_none()
            && !spec.graph.remembers([port.value])
            && !cx.spec.graph.remembers([cx.spec.outputs[index].value])
        {
            // The trials hold the other inputs still, so the rewritten output must not read them either.
            let positions = spec.graph.inputs_below([port.value]);
            if cx.spec.graph.inputs_below([cx.spec.outputs[index].value]).iter().all(|input| positions.contains(input))
            {
                by_inputs.entry(positions).or_default().push(index);
            }
        }
    }
    let graph = attempt.builder.graph();
    let (mut exact_work, mut simulated_work) = (0, 0);
    let affordable = by_inputs.into_iter().filter_map(|(positions, outputs)| {
        let counts = counts(spec, &positions, MOST_INPUTS)?;
        let words = simulation_work(graph, outputs.iter().map(|&index| attempt.words[index]));
        let (inputs, operations) =
            (counts.iter().product::<usize>(), spec.graph.cone(outputs.iter().map(|&index| ports[index].value)).len());
        let work = (exact_work + inputs * operations, simulated_work + inputs * words / 16);
        if work.0 > MOST_EXACT_WORK || work.1 > MOST_SIMULATED_WORK {
            return None;
        }
        (exact_work, simulated_work) = work;
        let truth = Truth::of(spec, outputs.iter().map(|&index| ports[index].clone()).collect(), &positions, &counts)?;
        Some(Group { outputs, inputs: positions, truth })
    });
    affordable.collect()
}

/// For each output, its worst error if every input was tried.
pub type Measured = Vec<Option<Bound>>;

/// The measured errors of an attempt that analysis has proven, which must bear that proof out.
fn confirmed(groups: &[Group], spec: &Spec, ports: &[Output], proven: &Attempt) -> Result<Measured, Diagnostic> {
    let mut measured = vec![None; ports.len()];
    for group in groups {
        for (&index, errors) in group.outputs.iter().zip(group.errors(spec, ports, proven)) {
            group.confirm(spec, &ports[index], &errors, proven.bounds[index])?;
            // If inputs that are not admitted fail, analysis stands alone.
            let holds = errors.iter().all(|error| Bound::of(error.smallest()) <= proven.bounds[index]);
            measured[index] = Some(worst(&errors)).filter(|&error| holds && error < output::tolerance(&ports[index]));
        }
    }
    Ok(measured)
}

/// The leanest attempt found, and what was measured of it.
pub fn shave(cx: &Context, spec: &Spec, ports: &[Output], proven: Attempt) -> Result<(Attempt, Measured), Diagnostic> {
    let groups = groups(cx, spec, ports, &proven);
    let measure = |attempt: &Attempt| {
        let mut measured = vec![None; ports.len()];
        for group in &groups {
            let errors = group.outputs.iter().zip(group.errors(spec, ports, attempt));
            errors.for_each(|(&index, errors)| measured[index] = Some(worst(&errors)));
        }
        measured
    };
    let passes = |attempt: &Attempt, errors: &[Option<Bound>], index: usize| match errors[index] {
        Some(error) => error < output::tolerance(&ports[index]),
        None => attempt.is_proven(cx, index),
    };
    let mut best_errors = confirmed(&groups, spec, ports, &proven)?;
    let checked: Vec<bool> = best_errors.iter().map(Option::is_some).collect();
    // An approximation has tried its own codes, and left nothing to shave.
    let (mut rising, mut best) =
        (checked.iter().map(|&checked| checked && !cx.recipe.approximates()).collect::<Vec<_>>(), proven);
    let mut levels = LEEWAYS.iter().peekable();
    while let Some(&&leeway) = levels.peek().filter(|_| rising.contains(&true)) {
        let leeways: Vec<f64> =
            best.leeways.iter().zip(&rising).map(|(&last, &rising)| if rising { leeway } else { last }).collect();
        let Ok(trial) = Attempt::new(cx, &leeways, &checked) else { break };
        let errors: Vec<Option<Bound>> =
            measure(&trial).into_iter().zip(&checked).map(|(error, &checked)| error.filter(|_| checked)).collect();
        let failures: Vec<usize> = (0..ports.len()).filter(|&index| !passes(&trial, &errors, index)).collect();
        if failures.is_empty() {
            (best, best_errors) = (trial, errors);
            levels.next();
        } else if failures.iter().any(|&index| rising[index]) {
            failures.into_iter().for_each(|index| rising[index] = false);
        } else {
            break;
        }
    }
    Ok((best, best_errors))
}
