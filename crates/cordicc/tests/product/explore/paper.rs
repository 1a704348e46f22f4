//! The paper's experiment, as `examples/paper` runs it.

use serde_json::Value;

use super::{list, number};
use crate::project::{CORDICC, Project, assert_has, repository, run};

/// From a model in Python that shares no code with cordicc: the function, B, FW, N and the PSNR.
const PSNR: [(&str, u32, u32, u32, f64); 6] = [
    ("exp", 24, 8, 40, 16.9),
    ("exp", 28, 8, 8, 68.2),
    ("exp", 32, 12, 12, 90.3),
    ("exp", 40, 20, 20, 134.3),
    ("ln", 68, 32, 40, 32.6),
    ("ln", 72, 32, 20, 149.2),
];

/// Whether a table on the page has a point's W, PSNR, LUTs, DSP blocks and latency in one row.
fn has_row(page: &str, point: &Value) -> bool {
    let (figures, width) = (&point["figures"], point["settings"]["W"].as_str().unwrap());
    let start = format!("| {width} | {:.1} |", number(&figures["psnr_db"]));
    let size =
        format!("| {} | {} | {} |", figures["estimate"]["luts"], figures["estimate"]["dsps"], figures["latency"]);
    page.lines().any(|line| line.starts_with(&start) && line.contains(&size))
}

#[test]
fn one_command_runs_the_whole_experiment() {
    let project = Project::new("");
    let mut make = project.command("make", "-s -C");
    make.arg(repository().join("examples/paper")).env("CORDICC", CORDICC).env("OUT", project.path("out"));
    let text = run(&mut make).ok();
    let [exp, ln, pow, contract, device] = ["exp", "ln", "pow", "contract", "device"]
        .map(|name| serde_json::from_str::<Value>(&project.read(&format!("out/{name}/explore.json"))).unwrap());
    for exploration in [&exp, &ln, &pow] {
        assert_eq!(list(&exploration["points"]).iter().filter(|point| point["failure"].is_null()).count(), 126);
    }
    let psnr = |exploration: &Value, b: u32, fw: u32, n: u32| {
        let ending = format!("-D B={b} -D FW={fw} -D N={n}");
        let point =
            list(&exploration["points"]).iter().find(|point| point["build"].as_str().unwrap().ends_with(&ending));
        number(&point.unwrap()["figures"]["psnr_db"])
    };
    for (function, b, fw, n, expected) in PSNR {
        let found = psnr(if function == "exp" { &exp } else { &ln }, b, fw, n);
        assert!((found - expected).abs() < 0.2, "{function} in [{b} {fw}] with N = {n}: {found}");
    }

    // What docs/paper.md says of x^y.
    let page = std::fs::read_to_string(repository().join("docs/paper.md")).unwrap();
    for (b, fw, n) in [(52, 32, 32), (36, 16, 12), (28, 8, 8), (44, 24, 20)] {
        assert_has(&page, &[&format!("[{b} {fw}], N = {n} | {:.1}", psnr(&pow, b, fw, n))]);
    }
    for (exploration, rows) in [(&contract, 6), (&device, 5)] {
        let listed = list(&exploration["points"]).iter().filter(|point| has_row(&page, point));
        assert_eq!(listed.count(), rows, "{exploration}");
    }
    for point in list(&contract["points"]).iter().chain(list(&device["points"])) {
        assert!(number(&point["figures"]["worst_error_ulp"]) < 1.0 && point["figures"]["checked"] == 1500, "{point}");
    }
    assert_eq!(text.matches("\n  cordicc build pow.cdc").count(), 5, "{text}");
}
