//! Holds every value inside a datapath to its proven error, and shows that each term of a bound is needed.
//!
//! An output's rounding hides much of what happens before it, so this looks at the words themselves.

mod cases;

use std::cell::Cell;

use cordicc_datapath::{Model, Port};
use cordicc_math::{Evaluator, Ranges, Reference, Spec, elaborate};
use cordicc_num::{Format, IBig, Interval, Schedule};
use cordicc_syntax::{Source, parse};
use cordicc_testkit::{Size, random_spec, seeds, test_codes};

use crate::contract::attempt::{Attempt, datapath_of};
use crate::contract::budget::Budget;
use crate::contract::catalogue::Catalogue;
use crate::contract::choice::Candidate;
use crate::contract::context::Context;
use crate::contract::form;
use crate::contract::planner::Planner;
use crate::terms::Term;

thread_local!(static TAKEN_OUT: Cell<Option<Term>> = const { Cell::new(None) });

pub fn is_taken_out(term: Term) -> bool {
    TAKEN_OUT.get() == Some(term)
}

fn columns(rows: &[Vec<IBig>], inputs: usize) -> Vec<Vec<IBig>> {
    (0..inputs).map(|input| rows.iter().map(|row| row[input].clone()).collect()).collect()
}

/// A change to the tolerances. Those only propose, so every value must keep its proven error under any.
#[derive(Clone, Copy, Debug)]
pub enum Stress {
    AsPlanned,
    /// Kernels are so fine that what they inherit is nearly all of their error.
    FineKernels,
    /// Operands are too, which leaves the clamps that cost an error.
    AllFine,
}

impl Stress {
    const ALL: [Self; 3] = [Self::AsPlanned, Self::FineKernels, Self::AllFine];

    fn apply(self, budget: &mut Budget) {
        let [kernels, operands] = [[0, 0], [-10, 0], [-10, -10]][self as usize];
        for job in &mut budget.jobs {
            job.results.iter_mut().flatten().for_each(|(_, need)| need.tolerance = need.tolerance.scale(kernels));
            job.edges.iter_mut().for_each(|edge| edge.need.tolerance = edge.need.tolerance.scale(operands));
        }
    }
}

/// The first value or output that is further off than was proven, on up to `count` inputs. `Err` for a refused spec.
fn first_fault(text: &str, schedule: Schedule, stress: Stress, count: usize) -> Result<Option<String>, ()> {
    let source = Source::new("spec.cdc", text);
    let (spec, _) = parse(&source).and_then(|syntax| elaborate(&source, &syntax, &[])).map_err(drop)?;
    let catalogue = Catalogue::new(spec.constraints, schedule);
    let Candidate { cx, mut attempt } =
        Ranges::of(&spec).and_then(|ranges| form::smallest(&spec, &ranges, &catalogue)).map_err(drop)?.core;
    let ends: Vec<_> = spec.inputs.iter().map(|port| (port.lowest.clone(), port.highest.clone())).collect();
    let reference = Reference::new(&spec);
    let mut rows = test_codes(&ends, count, &mut fastrand::Rng::with_seed(1));
    rows.retain(|codes| spec.assumptions.is_empty() || reference.targets(codes).is_some());
    stress.apply(&mut attempt.budget);
    Ok(faulty_value(&cx, &attempt, &rows).or_else(|| faulty_output(&spec, &reference, attempt, &rows)))
}

fn faulty_value(cx: &Context, attempt: &Attempt, rows: &[Vec<IBig>]) -> Option<String> {
    // The values here are those of a first input.
    Some(()).filter(|()| !cx.remembers)?;
    let Planner { b, values, .. } = Planner::run(cx, &attempt.budget).ok()?;
    let results = attempt.budget.jobs.iter().flat_map(|job| job.results.iter().flatten());
    let watched: Vec<_> = results.filter(|(id, _)| values[id].jumps.is_empty()).collect();
    let probe = |(id, _): &&(_, _)| {
        (Port::new("probe", Format { word: b.word(values[id].word), fraction: 0 }), values[id].word)
    };
    let probes = watched.iter().map(probe).collect();
    let inputs = cx.spec.inputs.iter().map(|port| Port::new(&port.name, port.format)).collect();
    let codes =
        Model::new(&b.finish("audit", inputs, probes)).run_columns(&columns(rows, cx.spec.inputs.len()), rows.len());

    let evaluator = Evaluator::<f64>::new(&cx.spec.graph, watched.iter().map(|(id, _)| *id), 256);
    let claim = |(id, need): &&(_, crate::contract::need::Need)| {
        [&values[id].unit, &values[id].error.spread(), &need.care].map(|range| range.convert::<f64>(0))
    };
    let (claims, mut exact): (Vec<_>, _) = (watched.iter().map(claim).collect(), Vec::new());
    rows.iter().enumerate().find_map(|(at, row)| {
        let inputs: Vec<_> = cx.spec.inputs.iter().zip(row).map(|(port, code)| port.values(code, code, 0)).collect();
        evaluator.run(&inputs, &mut exact);
        watched.iter().zip(&claims).zip(&codes).find_map(|(((id, _), [unit, error, care]), codes)| {
            let (held, exact) = (Interval::int(codes[at].clone()).convert(0) * unit, &exact[evaluator.slot(*id)]);
            let allowed = exact.hull(&exact.clamp(care)) + error;
            held.intersect(&allowed)
                .is_none()
                .then(|| format!("{} is {held}, not {allowed}, at {row:?}", cx.spec.formula_of(*id)))
        })
    })
}

fn faulty_output(spec: &Spec, reference: &Reference, attempt: Attempt, rows: &[Vec<IBig>]) -> Option<String> {
    let datapath = datapath_of(attempt.builder, spec, spec.outputs.iter().zip(attempt.words));
    let codes = Model::new(&datapath).run_columns(&columns(rows, spec.inputs.len()), rows.len());
    let mut stream = reference.stream();
    rows.iter().enumerate().find_map(|(at, row)| {
        let outputs = spec.outputs.iter().zip(stream.next(row)?).zip(&codes).zip(&attempt.bounds);
        let mut errors =
            outputs.map(|(((port, target), codes), bound)| (target.error(port, &codes[at]).smallest(), bound));
        errors
            .find(|(error, bound)| *error > bound.to_f64())
            .map(|(error, bound)| format!("{error} ulp, not {bound}, at {row:?}"))
    })
}

#[test]
fn random_specs_keep_the_error_of_every_value() {
    for seed in seeds(150) {
        let text = random_spec(seed, Size { width: 14, depth: 3 });
        let schedule = [Schedule::Pipelined, Schedule::Iterative][seed as usize % 2];
        assert_eq!(
            first_fault(&text, schedule, Stress::ALL[seed as usize % 3], 500).unwrap_or_default(),
            None,
            "{text}"
        );
    }
}

#[test]
fn a_finishing_product_keeps_its_error_under_any_tolerance() {
    for (value, stress) in ["exp(x)", "sin(2 * pi * x)", "y * cos(x)"].into_iter().zip(Stress::ALL) {
        let ports = format!("input x: sfix(52, 50); input y: sfix(52, 50); output r: sfix(54, 50) = {value};");
        let text = format!("core c {{ device xilinx7, dsps 16, rams 0; {ports} }}");
        assert_eq!(first_fault(&text, Schedule::Pipelined, stress, cases::INPUTS), Ok(None), "{value}");
    }
}

#[test]
fn without_any_one_term_a_bound_breaks() {
    for &(term, schedule, stress, statements) in cases::WORST {
        let fault = |taken_out| {
            TAKEN_OUT.set(taken_out);
            first_fault(&format!("core c {{ {statements} }}"), schedule, stress, cases::INPUTS).expect(statements)
        };
        assert_eq!(fault(None), None, "{statements}");
        assert!(fault(Some(term)).is_some(), "nothing notices that {term:?} is missing in {statements}");
    }
}

#[test]
fn each_term_has_a_worst_case_or_a_reason_in_the_manual() {
    let (terms, manual) = (include_str!("terms.rs"), include_str!("../../../docs/accuracy.md"));
    let listed = terms.split_once("pub enum Term {").and_then(|(_, rest)| rest.split_once('}')).expect("the list").0;
    for name in listed.lines().filter_map(|line| line.trim().strip_suffix(',')) {
        let has_case = cases::WORST.iter().any(|(term, ..)| format!("{term:?}") == name);
        assert!(has_case != manual.contains(&format!("`{name}`")), "{name}");
    }
}
