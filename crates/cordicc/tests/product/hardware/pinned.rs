//! The paper's architecture.

use cordicc_datapath::{Datapath, Model};
use cordicc_math::{Ranges, elaborate};
use cordicc_num::Schedule;
use cordicc_opt::Goal;
use cordicc_syntax::{Source, parse};
use cordicc_testkit::{input_columns, pinned_spec, seeds};

use crate::project::Project;

#[test]
fn iterative_cores_are_within_the_papers_cycles() {
    // Table III, against formats of Table II.
    for (flags, once, twice) in
        [("-DN=8 -DB=28 -DFW=8", 17, 35), ("-DN=20 -DB=44 -DFW=24", 30, 61), ("-DN=40 -DB=76 -DFW=32", 51, 103)]
    {
        for (name, cycles) in [("paper_exp", once), ("paper_ln", once), ("paper_pow", twice)] {
            let project = Project::example(name);
            let report = project.report(flags);
            assert!(report["latency"].as_u64().unwrap() <= cycles, "{report}");
            assert_eq!(
                (&report["operators"]["engines"], &report["outputs"]["r"]["error_bound_ulp"]),
                (&1.into(), &().into())
            );
            project.verify(flags);
        }
    }
}

#[test]
fn in_exp_x_and_y_are_one_datapath() {
    let adders = |flags| Project::example("paper_exp").report(flags)["operators"]["adders"].as_u64().unwrap();
    // Each of x and y takes two adders, since an expansion step subtracts twice; z takes one.
    assert_eq!([adders(""), adders("-O0")], [3, 5]);
    // 28 steps, of which 6 expand.
    assert!(adders("--schedule pipelined") <= 2 * 28 + 6);
}

#[test]
fn every_schedule_gives_the_same_bits_on_any_codes() {
    let (seeds, mut accepted) = (seeds(150), 0);
    for seed in seeds.clone() {
        let source = Source::new("spec.cdc", pinned_spec(seed, [6, 14, 40][seed as usize % 3]));
        let (spec, _) = elaborate(&source, &parse(&source).unwrap(), &[]).unwrap();
        let Ok(plan) = Ranges::of(&spec).and_then(|ranges| cordicc_kernels::plan(&spec, &ranges, spec.schedule)) else {
            continue;
        };
        accepted += 1;
        let inputs = input_columns(&plan.datapath, 300);
        let run = |datapath: &Datapath| Model::new(datapath).run_columns(&inputs, inputs[0].len());
        for schedule in [Schedule::Pipelined, Schedule::Iterative, Schedule::Interval(2 + seed as u32 % 7)] {
            let optimised = cordicc_opt::optimise(&plan.datapath, Goal { share: seed % 4 > 0, schedule });
            let built = cordicc_schedule::schedule(&optimised, schedule, 1).datapath;
            assert!(run(&built) == run(&plan.datapath), "{schedule}: {}", source.text);
        }
    }
    assert!(10 * accepted >= 8 * seeds.count(), "{accepted} were accepted");
}
