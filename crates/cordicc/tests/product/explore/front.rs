//! The front and the answers to queries, against brute force.

use serde_json::Value;

use super::{GROWTH, at, list, number};
use crate::project::{Project, assert_has};

/// `interval=99` gives the same hardware as `iterative`, so some points are equal.
const SWEEPS: &str = "--sweep W=8..14:2 --sweep N=2..10:2 --sweep schedule=iterative,interval=99,pipelined";

/// Less is better.
fn cost(point: &Value, name: &str) -> f64 {
    let figures = &point["figures"];
    match name {
        "psnr" => -number(&figures["psnr_db"]),
        "error" => number(&figures["worst_error"]),
        "luts" | "flip_flops" => number(&figures["estimate"][name]),
        _ => number(&figures[name]),
    }
}

#[test]
fn the_front_is_what_no_point_beats() {
    let project = Project::new(GROWTH);
    for objectives in ["psnr,luts", "luts,psnr,interval", "latency,error,flip_flops,luts", "luts"] {
        let found = project.explore(&format!("{SWEEPS} --front {objectives}"));
        let costs = |point: &Value| objectives.split(',').map(|name| cost(point, name)).collect::<Vec<f64>>();
        let all: Vec<Vec<f64>> = list(&found["points"]).iter().map(costs).collect();
        let beats = |a: &Vec<f64>, b: &Vec<f64>| a != b && a.iter().zip(b).all(|(a, b)| a <= b);
        let mut expected: Vec<_> =
            all.iter().filter(|one| !all.iter().any(|other| beats(other, one))).cloned().collect();
        let mut front: Vec<_> = list(&found["front"]).iter().map(|one| costs(at(&found, one))).collect();
        [&mut expected, &mut front].into_iter().for_each(|set| set.sort_by(|a, b| a.partial_cmp(b).unwrap()));
        expected.dedup();
        assert_eq!(front, expected, "{objectives}");
    }
}

#[test]
fn a_query_gives_the_best_point_that_qualifies() {
    let project = Project::new(GROWTH);
    type Test = fn(&Value) -> bool;
    let queries: [(&str, &str, Test); 4] = [
        ("--where psnr>=40", "luts", |point| cost(point, "psnr") <= -40.0),
        ("--where luts<200 --where interval!=1 --best psnr", "psnr", |p| {
            cost(p, "luts") < 200.0 && cost(p, "interval") > 1.0
        }),
        ("--where N=6 --where W>10 --best latency", "latency", |p| {
            p["settings"]["N"] == "6" && cost(p, "width") > 10.0
        }),
        ("--best error", "error", |_| true),
    ];
    for (flags, best, qualifies) in queries {
        let found = project.explore(&format!("{SWEEPS} {flags}"));
        let costs: Vec<f64> = list(&found["points"]).iter().filter(|p| qualifies(p)).map(|p| cost(p, best)).collect();
        let answer = at(&found, &found["answer"]["point"]);
        assert_eq!(list(&found["answer"]["qualifying"]).len(), costs.len(), "{flags}");
        assert!(qualifies(answer) && costs.iter().all(|&other| cost(answer, best) <= other), "{flags}");
        let text = project.cordicc("explore", &format!("{SWEEPS} {flags}")).ok();
        assert_has(&text, &[answer["build"].as_str().unwrap(), "estimated"]);
    }
}

#[test]
fn when_nothing_qualifies_the_nearest_is_shown() {
    let project = Project::new(GROWTH);
    let outcome = project.cordicc("explore", "--sweep W=8,14,10 --where psnr>=200 --where luts<9999");
    let text = outcome.fails(1, &["no point qualifies"]).out;
    assert_has(&text, &["The nearest, which misses psnr>=200:", "cordicc build spec.cdc -D W=14\n"]);
    assert_has(&project.read("build/explore/explore.html"), &["misses psnr&gt;=200"]);
}
