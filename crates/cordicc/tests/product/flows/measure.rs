//! The model against exact values.

use cordicc_datapath::Datapath;
use cordicc_flow::{Inputs, Meter};
use cordicc_math::{Ranges, Spec};
use cordicc_num::IBig;
use cordicc_syntax::Source;

use crate::project::{CORDICC, Project, assert_has, run};

fn planned(text: &str) -> (Spec, Datapath) {
    let source = Source::new("spec.cdc", text);
    let (spec, _) = cordicc_math::elaborate(&source, &cordicc_syntax::parse(&source).unwrap(), &[]).unwrap();
    let plan = cordicc_kernels::plan(&spec, &Ranges::of(&spec).unwrap(), spec.schedule).unwrap();
    (spec, plan.datapath)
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
    let errors = Meter::new(&spec, &faulty).measure(&inputs, drop).outputs.remove(0);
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
