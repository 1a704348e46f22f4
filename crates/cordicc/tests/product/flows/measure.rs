//! The model against exact values.

use cordicc_datapath::Datapath;
use cordicc_flow::{Inputs, Meter};
use cordicc_math::{Ranges, Spec};
use cordicc_num::IBig;
use cordicc_syntax::Source;
use cordicc_testkit::{Size, pinned_spec, random_spec, seeds};
use rayon::prelude::*;

use crate::project::{CORDICC, Project, assert_has, run};

fn planned(text: &str) -> (Spec, Datapath) {
    planned_unless_refused(text).unwrap()
}

fn planned_unless_refused(text: &str) -> Option<(Spec, Datapath)> {
    let source = Source::new("spec.cdc", text);
    let (spec, _) = cordicc_math::elaborate(&source, &cordicc_syntax::parse(&source).unwrap(), &[]).ok()?;
    let plan = cordicc_kernels::plan(&spec, &Ranges::of(&spec).ok()?, spec.schedule).ok()?;
    Some((spec, plan.datapath))
}

#[test]
fn the_figures_are_those_of_an_independent_sum() {
    let project = Project::new("core c { input x: sfix(14, 12); output r: sfix(14, 10) = exp(x); }");
    project.write(
        "all.csv",
        (-8192..8192).fold("x\n".to_owned(), |text, code| text + &format!("{}\n", code as f64 / 4096.0)),
    );
    let error = |line: &str| {
        let cells: Vec<f64> = line.split(',').map(|cell| cell.parse().unwrap()).collect();
        ((cells[1] - cells[0].exp()).abs() * 1024.0, cells[0])
    };
    let errors: Vec<(f64, f64)> = project.cordicc("eval", "--csv all.csv").ok().lines().skip(1).map(error).collect();
    let (worst, at) = *errors.iter().max_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
    let rms = (errors.iter().map(|(error, _)| error * error).sum::<f64>() / 16384.0).sqrt();

    let found = project.cordicc("verify", "--json").json();
    assert!(found["ok"] == true && found["exhaustive"] == true && found["checked"] == 16384, "{found}");
    assert_eq!(found["outputs"]["r"]["worst_at"]["x"]["value"], at.to_string());
    for (key, expected) in
        [("worst_error_ulp", worst), ("rms_error_ulp", rms), ("psnr_db", 20.0 * (8192.0 / rms).log10())]
    {
        assert!((found["outputs"]["r"][key].as_f64().unwrap() - expected).abs() < 1e-6, "{key} is {expected}: {found}");
    }
    assert_has(&project.cordicc("verify", "").ok(), &["all 16384", &format!("{worst:.4} ulp"), &format!("at x={at}")]);
}

#[test]
fn sampling_depends_on_the_seed_and_not_on_the_threads() {
    let project = Project::new(
        "core c { input x: sfix(20, 19); input y: sfix(20, 19); assume x + y in [0, 2]; output r: sfix(8, 6) = x * y; }",
    );
    let verify = |seed: u32, threads: &str| {
        let mut command = project.command(CORDICC, &format!("verify spec.cdc --json --samples 20000 --seed {seed}"));
        run(command.env("RAYON_NUM_THREADS", threads)).json()
    };
    let found = verify(1, "1");
    assert_eq!(found, verify(1, "3"));
    assert_ne!(found["outputs"], verify(2, "1")["outputs"]);
    let [checked, excluded] = ["checked", "excluded"].map(|key| found[key].as_u64().unwrap());
    assert!(
        found["exhaustive"] == false && checked + excluded == 20000 && (8000..12000).contains(&excluded),
        "{found}"
    );
}

#[test]
fn checking_nothing_is_no_success() {
    let spec = "core c { input x: ufix(40, 40); assume x in [0.3, 0.300000001]; output r: ufix(8, 8) = x; }";
    Project::new(spec).cordicc("verify", "--samples 100").fails(1, &["nothing was checked"]);
}

#[test]
fn samples_find_a_fault_on_one_input_in_2_to_the_64() {
    let core =
        |value| format!("core c {{ input x: sfix(32, 0); input y: sfix(32, 0); output r: sfix(34, 0) = {value}; }}");
    let (spec, _) = planned(&core("x + y"));
    let (_, faulty) = planned(&core("x + y + 3 * max(0, x - y - 4294967294)"));
    let inputs = Inputs::all_or_sampled(&spec, 1000, 1000, 1);
    let errors = Meter::new(&spec, &faulty).with_bounds(vec![Some(1.0)]).measure(&inputs, drop).outputs.remove(0);
    assert_eq!((errors.certain_ulp, errors.worst_at), (3.0, Some(vec![i32::MAX.into(), i32::MIN.into()])));
}

/// The first format overflows, which must count in full.
#[test]
fn a_pinned_datapath_has_the_psnr_of_the_paper_s_method() {
    for (width, fraction, iterations, expected) in [(24, 8, 40, 16.9), (32, 12, 12, 90.3)] {
        let format = format!("sfix({width}, {fraction})");
        let (spec, datapath) = planned(&format!(
            "core c {{ datapath {format}, iterations {iterations}, expansion 5;
                input x: {format} in [-12.5, 12.5]; output r: {format} = exp(x); }}"
        ));
        let code = |k: i32| (12.42644 * (f64::from(k) / 499.5 - 1.0) * f64::from(1 << fraction)).floor() as i64;
        let inputs = Inputs::given((0..1000).map(|k| vec![IBig::from(code(k))]).collect());
        let psnr = Meter::new(&spec, &datapath).measure(&inputs, drop).outputs[0].psnr_db().unwrap();
        assert!((psnr - expected).abs() < 0.1, "{format}: {psnr}");
    }
}

/// Holds a measurement against the errors that the reference gives row by row.
fn assert_agrees_with_the_reference(spec: &Spec, datapath: &Datapath, text: &str) {
    // The reference settles an error to this.
    const CLOSE: f64 = 1e-4;
    let (meter, inputs) = (Meter::new(spec, datapath), Inputs::all_or_sampled(&spec.as_step(), 5000, 1500, 1));
    let rows: Vec<_> = (0..inputs.count()).map(|index| inputs.row(index)).collect();
    let (found, errors) = (
        meter.measure(&inputs, drop),
        rows.chunks(meter.job() as usize).flat_map(|rows| meter.errors(rows)).collect::<Vec<_>>(),
    );
    let admitted = errors.iter().flatten().count() as u64;
    assert_eq!([found.checked, found.excluded], [admitted, inputs.count() - admitted], "{text}");
    for (output, figures) in found.outputs.iter().enumerate() {
        let size = |index: usize| errors[index].as_ref().map(|all| all[output].abs()).filter(|size| size.is_finite());
        let is_close = |a: f64, b: f64| (a - b).abs() <= CLOSE * b.max(1.0);
        let worst = (0..rows.len()).filter_map(size).fold(0.0, f64::max);
        assert!(is_close(figures.worst_ulp, worst) && is_close(figures.certain_ulp, worst), "{figures:?} in {text}");
        let there = rows.iter().position(|row| Some(row) == figures.worst_at.as_ref()).and_then(size);
        assert!(is_close(there.unwrap_or(0.0), worst), "{figures:?} in {text}");
        let even: Vec<f64> = (0..rows.len()).filter(|&at| !inputs.is_awkward(at as u64)).filter_map(size).collect();
        let rms = (even.iter().map(|size| size * size).sum::<f64>() / even.len().max(1) as f64).sqrt();
        assert!(is_close(figures.rms_ulp().unwrap_or(0.0), rms), "{rms} and {figures:?} in {text}");
    }
}

#[test]
fn machine_words_measure_random_specs_as_the_reference_does() {
    let compare = |seed: u64| {
        let size = Size { width: [5, 24, 44][seed as usize / 4 % 3], depth: 2 };
        let text = if seed.is_multiple_of(4) { pinned_spec(seed, 24) } else { random_spec(seed, size) };
        planned_unless_refused(&text).map(|(spec, datapath)| assert_agrees_with_the_reference(&spec, &datapath, &text))
    };
    assert!(seeds(24).into_par_iter().filter_map(compare).count() > 12);
}

/// Three ports count through their codes, with rows on the edge of the assumption, on atan2's jump and at a root's end.
#[test]
fn machine_words_measure_a_wrong_core_as_the_reference_does() {
    let core = |fault: &str| {
        format!(
            "core c {{ input x: sfix(5, 2) in [-3, 3.5]; input y: sfix(4, 1); input z: ufix(4, 0) in [2, 12];
                assume x + y in [-4, 3];
                output a: sfix(6, 5) = atan2(y, x) / pi + {fault} wrapping;
                output b: ufix(5, 2) = z * x + {fault} wrapping;
                output r: ufix(6, 4) = sqrt(abs(x * z)) - {fault}; }}"
        )
    };
    let (spec, _) = planned(&core("0"));
    for fault in ["0", "z / 3"] {
        assert_agrees_with_the_reference(&spec, &planned(&core(fault)).1, fault);
    }
}

#[test]
fn an_error_just_above_its_bound_is_certain() {
    let core = |value| format!("core c {{ input x: ufix(11, 0) in [1500, 1600]; output r: ufix(11, 0) = {value}; }}");
    let ((spec, _), (_, datapath)) = (planned(&core("x + (1/2 + 1/4398046511104)")), planned(&core("x")));
    let meter = Meter::new(&spec, &datapath).with_bounds(vec![Some(0.5)]);
    assert!(meter.measure(&Inputs::all_or_sampled(&spec, 1000, 1000, 1), drop).outputs[0].certain_ulp > 0.5);
}

#[test]
fn machine_words_measure_wrong_streams_and_choices_as_the_reference_does() {
    let core = |fault: &str| {
        format!(
            "core c {{ input x: sfix(12, 8); input y: sfix(10, 4); state s: sfix(12, 6) in [-9, 9];
                next s = s + previous(x, 2) + {fault};
                output a: sfix(14, 8) = (if x * 3 < y + 1/1024 then previous(y) / 9 else mod(x + 1/1024, 1.5)) + {fault};
                output b: sfix(14, 8) = floor(s + 1/128) / 3 - previous(previous(x) + y / 32, 3) + {fault}; }}"
        )
    };
    let (spec, _) = planned(&core("0"));
    for fault in ["0", "previous(y, 4) / 50"] {
        assert_agrees_with_the_reference(&spec, &planned(&core(fault)).1, fault);
    }
}

#[test]
fn a_relative_error_is_a_part_of_the_exact_value() {
    let core = |gain: &str| format!("core c {{ input x: sfix(12, 0); output r: sfix(24, 8) = {gain} * x within 5%; }}");
    let ((spec, _), (_, faulty)) = (planned(&core("1")), planned(&core("1.125").replace(" within 5%", "")));
    let errors = Meter::new(&spec, &faulty).measure(&Inputs::all_or_sampled(&spec, 4096, 0, 1), drop).outputs.remove(0);
    assert!((0.125 - 1e-6..=0.125).contains(&errors.worst_relative), "{errors:?}");
}

#[test]
fn climbing_finds_a_worse_error_than_its_samples_and_leaves_the_averages() {
    let project =
        Project::new("core c { input x: sfix(30, 28); input y: sfix(30, 28); output r: ufix(28, 26) = hypot(x, y); }");
    let [plain, climbed] =
        ["", "--climb 60"].map(|flags| project.cordicc("verify", &format!("--samples 100 --json {flags}")).json());
    let figure = |found: &serde_json::Value, key: &str| found["outputs"]["r"][key].as_f64().unwrap();
    assert!(figure(&climbed, "worst_error_ulp") > figure(&plain, "worst_error_ulp"), "{climbed}");
    assert_eq!(figure(&climbed, "rms_error_ulp"), figure(&plain, "rms_error_ulp"));
    assert_eq!(climbed["checked"], 100 + 60 * 64);
}
