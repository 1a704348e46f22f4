//! Random specs through the whole compiler, with random flags.

use cordicc_testkit::{Size, pinned_spec, portable_flags, random_spec, seeds};
use fastrand::Rng;

use crate::c_check;
use crate::project::Project;

#[test]
fn rtl_model_and_c_header_agree() {
    let (seeds, mut built) = (seeds(45), 0);
    for seed in seeds.clone() {
        let width = if seed % 10 == 9 { 70 } else { 20 };
        let text = if seed % 3 == 0 { pinned_spec(seed, width) } else { random_spec(seed, Size { width, depth: 3 }) };
        let (project, flags) = (Project::new(&text), portable_flags(&mut Rng::with_seed(seed)));
        println!("{text}{flags}");
        let outcome = project.cordicc("build", &format!("--json {flags}"));
        if outcome.status == Some(1) && outcome.err.contains("spec.cdc:") {
            continue;
        }
        let report = outcome.json();
        built += 1;
        let core = report["core"].as_str().unwrap();
        project.all_texts_agree(core, &flags);
        project.analyse_vhdl(&flags);
        project.lint(&format!("build/{core}.v"));
        // The header has no interface, so its check reads the vectors of a plain core.
        let plain = flags.replace(" --interface axis --user-bits 3", "");
        c_check::check(&project, &project.report(&format!("--emit c,tb {plain}")));
    }
    println!("{built} of {} were built", seeds.clone().count());
    assert!(10 * built >= 8 * seeds.count());
}
