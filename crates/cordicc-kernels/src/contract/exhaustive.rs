//! Where an output has few inputs, trying them all is a proof, and allows fewer bits and steps than analysis does.

use std::collections::BTreeMap;

use cordicc_datapath::{Graph, Id, Model, Op, Port};
use cordicc_math::{Output, Spec};
use cordicc_num::Bound;

use super::attempt::Attempt;
use super::context::Context;
use super::inputs::{Truth, counts, inputs_of};
use super::output;

/// The most inputs that one output may have.
const MOST_INPUTS: usize = 1 << 17;

/// The exact operations, and the words simulated in each trial, that a spec may spend in all.
const MOST_EXACT_WORK: usize = 2_500_000;
const MOST_SIMULATED_WORK: usize = 12_000_000;

/// The factors on an output's budget that are tried in turn.
const LEEWAYS: [f64; 6] = [1.3, 1.7, 2.2, 2.9, 3.8, 5.0];

/// Outputs of the same inputs.
struct Group {
    /// Their positions among the context's outputs.
    outputs: Vec<usize>,
    truth: Truth,
}

impl Group {
    /// Each output's worst error, in ulp.
    fn measure(&self, spec: &Spec, ports: &[Output], attempt: &Attempt) -> Vec<Bound> {
        let inputs = spec.inputs.iter().map(|port| Port::new(&port.name, port.format)).collect();
        let outputs = self
            .outputs
            .iter()
            .map(|&index| (Port::new(&ports[index].name, ports[index].format), attempt.words[index]));
        let datapath = attempt.builder.clone().finish(&spec.name, inputs, outputs.collect());
        let results = Model::new(&datapath).run_columns(&self.truth.codes, self.truth.targets.len());
        let worst = |(column, (&index, codes)): (usize, (&usize, &Vec<_>))| {
            let errors = self
                .truth
                .targets
                .iter()
                .zip(codes)
                .map(|(row, code)| row[column].error(&ports[index], code).largest());
            Bound::of(errors.fold(0.0, f64::max))
        };
        self.outputs.iter().zip(&results).enumerate().map(worst).collect()
    }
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
        // An output that is exact but for its rounding has nothing to gain.
        if attempt.bounds[index] > Bound::of(0.501) && !spec.graph[port.value].constant {
            // The trials hold the other inputs still, so the rewritten output must not read them either.
            let positions = inputs_of(spec, port.value);
            if inputs_of(&cx.spec, cx.spec.outputs[index].value).iter().all(|input| positions.contains(input)) {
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
        Some(Group { outputs, truth })
    });
    affordable.collect()
}

/// The leanest attempt found, and for each output its measured worst error if every input was tried.
pub fn shave(cx: &Context, spec: &Spec, ports: &[Output], proven: Attempt) -> (Attempt, Vec<Option<Bound>>) {
    let groups = groups(cx, spec, ports, &proven);
    let measure = |attempt: &Attempt| {
        let mut errors = vec![None; ports.len()];
        for group in &groups {
            group
                .outputs
                .iter()
                .zip(group.measure(spec, ports, attempt))
                .for_each(|(&index, error)| errors[index] = Some(error));
        }
        errors
    };
    let passes = |attempt: &Attempt, errors: &[Option<Bound>], index: usize| match errors[index] {
        Some(error) => error < output::tolerance(&ports[index]),
        None => attempt.is_proven(cx, index),
    };
    // Inputs that an ignored assumption excludes can fail; analysis then stands alone.
    let mut best_errors = measure(&proven);
    for index in 0..ports.len() {
        best_errors[index] = best_errors[index].filter(|&error| {
            error <= proven.bounds[index] + Bound::pow2(-13) && error < output::tolerance(&ports[index])
        });
    }
    let checked: Vec<bool> = best_errors.iter().map(Option::is_some).collect();
    let (mut rising, mut best) = (checked.clone(), proven);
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
    (best, best_errors)
}
