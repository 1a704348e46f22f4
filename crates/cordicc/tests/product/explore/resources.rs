//! The estimate and `--synth`, against Yosys.

use rayon::prelude::*;

use super::{GROWTH, at, corpus, list, number};
use crate::project::{Project, assert_has};

#[test]
fn the_estimate_is_close_on_cores_that_it_was_not_fitted_to() {
    // Every fifth, whatever its error, but for the one that keeps Yosys busy longest.
    let held_out = corpus::samples().into_iter().filter(|sample| sample.held_out);
    let chosen: Vec<_> = held_out.filter(|sample| sample.name != "power").skip(1).step_by(5).collect();
    let error = |sample: &corpus::Sample| {
        let project = Project::new(&sample.spec);
        let found = project.explore(&format!("{} --sweep logic-depth=1 --samples 64 --synth ice40", sample.flags));
        let point = &found["points"][0];
        ["luts", "flip_flops"]
            .map(|key| (number(&point["figures"]["estimate"][key]) / number(&point["measured"][key]) - 1.0).abs())
    };
    let mut errors: Vec<[f64; 2]> = chosen.par_iter().map(error).collect();
    for kind in 0..2 {
        errors.sort_by(|a, b| a[kind].total_cmp(&b[kind]));
        assert!(errors.len() >= 5 && errors[errors.len() / 2][kind] < 0.15, "{errors:?}");
    }
}

#[test]
fn dsp_blocks_are_counted_as_yosys_does() {
    let project = Project::new("core c { input x: sfix(20, 0); input y: sfix(12, 0); output r: sfix(32, 0) = x * y; }");
    let found = project.explore("--sweep schedule=pipelined --samples 64 --dsp --synth ice40");
    let point = &found["points"][0];
    assert!(point["measured"]["dsps"] == 2 && point["figures"]["estimate"]["dsps"] == 2, "{point}");
    let plain = &project.explore("--sweep schedule=pipelined --samples 64")["points"][0]["figures"]["estimate"];
    assert!(plain["dsps"] == 0 && number(&plain["luts"]) > 5.0 * number(&point["measured"]["luts"]), "{plain}");
}

#[test]
fn synth_measures_the_front_or_every_point() {
    let (project, sweep) = (Project::new(GROWTH), "-D W=8 --sweep N=4,30 --front luts");
    let found = project.explore(&format!("{sweep} --synth ice40"));
    assert!(list(&found["front"]) == [0] && found["points"][1]["measured"].is_null(), "{found}");
    let alone = project.cordicc("synth", "-D W=8 -D N=4 --seeds 0 --json").json();
    for key in ["luts", "flip_flops", "dsps"] {
        assert_eq!(at(&found, &found["front"][0])["measured"][key], alone[key]);
    }

    let text = project.cordicc("explore", &format!("{sweep} --synth ice40 --synth-all")).ok();
    assert_has(&text, &["2 synthesised", "measured by Yosys", "1 computed, 3 from the cache"]);
    assert!(!text.contains('~'), "{text}");

    // The answer is measured even where it is off the front.
    let found = project.explore(&format!("{sweep} --synth ice40 --where N>4"));
    assert!(found["answer"]["point"] == 1 && found["points"][1]["measured"].is_object(), "{found}");
}
