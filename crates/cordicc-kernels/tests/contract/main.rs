//! Specs by contract: error ≤ reported bound < tolerance, against exact values.

mod choices;
mod corners;
mod fixes;
mod formulas;
mod functions;
mod identities;
mod messages;
mod methods;
mod random;
mod ranges;
mod reductions;
mod streams;
mod trial;

use cordicc_datapath::Model;
use cordicc_device::{Constraints, Device, Method};
use cordicc_kernels::{Methods, Plan, plan_with};
use cordicc_math::{Ranges, Reference, Spec, elaborate};
use cordicc_num::{IBig, Schedule};
use cordicc_syntax::{Diagnostic, Source, parse};
use cordicc_testkit::test_codes;

const ANALYSIS_ALONE: Methods = Methods { tables: false, exhaustive: false };
const ALL_METHODS: Methods = Methods { tables: true, exhaustive: true };

/// A spec and its plan, or the rendered refusal.
fn compile(text: &str, schedule: Schedule, methods: Methods) -> Result<(Spec, Plan), String> {
    compile_for(text, schedule, methods, None)
}

fn constraints(device: &str, blocks: Option<[u32; 2]>, method: &str) -> Constraints {
    let device = Device::named(device);
    let dsps = blocks.map(|[dsps, _]| if device.is_some_and(|device| device.dsp.is_some()) { dsps } else { 0 });
    let method = Method::ALL.into_iter().find(|known| known.name() == method);
    Constraints { device, dsps, rams: blocks.map(|[_, rams]| rams), method, ..Constraints::default() }
}

fn compile_for(
    text: &str,
    schedule: Schedule,
    methods: Methods,
    given: Option<Constraints>,
) -> Result<(Spec, Plan), String> {
    let source = Source::new("spec.cdc", text);
    let stages = || {
        let (mut spec, _) = elaborate(&source, &parse(&source)?, &[])?;
        spec.constraints = given.unwrap_or(spec.constraints);
        let plan = plan_with(&spec, &Ranges::of(&spec)?, schedule, methods)?;
        Ok((spec, plan))
    };
    stages().map_err(|errors: Vec<Diagnostic>| source.render(&errors[0], false))
}

/// A spec that has no faults but, perhaps, in its domains.
fn elaborated(text: &str) -> (Source, Spec) {
    let source = Source::new("spec.cdc", text);
    let spec = parse(&source).and_then(|syntax| elaborate(&source, &syntax, &[]));
    let (spec, _) = spec.unwrap_or_else(|errors| panic!("{}", source.render(&errors[0], false)));
    (source, spec)
}

/// The pipelined plan of a core with these statements, by analysis alone.
fn planned(statements: &str) -> Plan {
    let compiled = compile(&format!("core c {{ {statements} }}"), Schedule::Pipelined, ANALYSIS_ALONE);
    compiled.unwrap_or_else(|refusal| panic!("{refusal}")).1
}

/// Asserts that a core with these statements keeps its bounds in both schedules, on up to `count` inputs.
fn holds(statements: &str, count: usize) {
    let text = format!("core c {{ {statements} }}");
    for schedule in [Schedule::Pipelined, Schedule::Iterative] {
        let (spec, plan) = compile(&text, schedule, ANALYSIS_ALONE).unwrap_or_else(|refusal| panic!("{refusal}"));
        let admitted = check(&spec, &plan, count).unwrap_or_else(|fault| panic!("{text}, {schedule}: {fault}"));
        assert!(admitted > 1, "{text}");
    }
}

/// Runs the plan on all its inputs or `count` of them. Returns how many were admitted, or the fault.
fn check(spec: &Spec, plan: &Plan, count: usize) -> Result<usize, String> {
    plan.datapath.check()?;
    let spec = &*spec.as_step();
    let ranges: Vec<(IBig, IBig)> =
        spec.inputs.iter().map(|port| (port.lowest.clone(), port.highest.clone())).collect();
    let rows = test_codes(&ranges, count, &mut fastrand::Rng::with_seed(1));
    let columns: Vec<Vec<IBig>> =
        (0..ranges.len()).map(|input| rows.iter().map(|row| row[input].clone()).collect()).collect();
    let (results, reference) = (Model::new(&plan.datapath).run_columns(&columns, rows.len()), Reference::new(spec));
    let (mut admitted, mut stream) = (0, reference.stream());
    for (row, codes) in rows.iter().enumerate() {
        let Some(targets) = stream.next(codes) else { continue };
        admitted += 1;
        for (((port, accuracy), target), result) in spec.outputs.iter().zip(&plan.outputs).zip(targets).zip(&results) {
            if !target.offset.is_finite() {
                return Err(format!("no precision settles the exact value of {} at {codes:?}", port.name));
            }
            let (error, accuracy) = (target.error(port, &result[row]).smallest(), accuracy.as_ref().unwrap());
            let (bound, tolerance) = (accuracy.bound_ulp, port.tolerance.to_f64().value());
            let keeps_contract = match accuracy.bound_relative.zip(port.relative.as_ref()) {
                Some((part, asked)) => {
                    part < asked.to_f64().value() && error < tolerance.max(part * target.greatest_size())
                }
                None => bound < tolerance,
            };
            if error > bound || !keeps_contract {
                return Err(format!(
                    "{} is off by {error} ulp at {codes:?}, with a bound of {bound}\n{}",
                    port.name, plan.explanation
                ));
            }
        }
    }
    Ok(admitted)
}
