//! Sizes after real synthesis.

use crate::project::Project;

/// LUT4s and flip-flops on an iCE40.
fn size(project: &Project, flags: &str) -> [u64; 2] {
    let found = project.cordicc("synth", &format!("--target ice40 --seeds 0 --json {flags}")).json();
    ["luts", "flip_flops"].map(|key| found[key].as_u64().unwrap())
}

/// The ceilings are about 5% above what Yosys 0.23 gives.
#[test]
fn cores_keep_their_size() {
    for (name, flags, most) in
        [("sincos16", "", 1130), ("ln16", "", 470), ("rotate16", "--schedule iterative", 560), ("paper_exp", "", 430)]
    {
        let [luts, _] = size(&Project::example(name), flags);
        assert!(luts <= most, "{name} {flags} takes {luts} LUTs");
    }
}

#[test]
fn area_falls_as_the_interval_grows() {
    let project = Project::example("polar16");
    let sizes = [1, 2, 4, 16, 32].map(|cycles| size(&project, &format!("--schedule interval={cycles}")));
    assert!(sizes.is_sorted_by(|a, b| a[0] > b[0] && a[1] > b[1]), "{sizes:?}");
}

#[test]
fn a_looser_tolerance_gives_less_logic() {
    let project =
        Project::new("core c { param K = 1; input x: sfix(18, 16); output r: ufix(18, 15) = exp(x) within K ulp; }");
    let luts = [0.6, 2.0, 64.0].map(|ulps| size(&project, &format!("-DK={ulps}"))[0]);
    assert!(luts.is_sorted_by(|a, b| a > b), "{luts:?}");
}

#[test]
fn deeper_logic_gives_fewer_cycles_and_registers() {
    let project = Project::example("rotate16");
    let figures = [1, 2, 4, 1000].map(|depth| {
        let report = project.report(&format!("--logic-depth {depth}"));
        [&report["latency"], &report["operators"]["register_bits"]].map(|figure| figure.as_u64().unwrap())
    });
    assert!(figures.is_sorted_by(|a, b| a[0] > b[0] && a[1] > b[1]) && figures[3] == [1, 33], "{figures:?}");
}

#[test]
fn an_iterative_core_has_one_engine_and_one_multiplier() {
    let project = Project::new(
        "core c { input x: sfix(16, 14); input y: sfix(16, 14);
                  output r: sfix(16, 9) = x * exp(y) + y * ln(3 + x) + hypot(x, y) * atan(x); }",
    );
    let [shared, apart] = ["iterative", "pipelined"].map(|schedule| project.report(&format!("--schedule {schedule}")));
    assert_eq!([&shared["operators"]["engines"], &shared["operators"]["multipliers"]], [1, 1]);
    assert_eq!(apart["operators"]["multipliers"], 3);
}

#[test]
fn a_weighted_sum_of_integers_is_exact_and_shallow() {
    let terms = [3, 40, 77, 114, 151, 188, 225, 11];
    let inputs: String = (0..terms.len()).map(|i| format!("input x{i}: sfix(12, 0);")).collect();
    let sum: Vec<String> = terms.iter().enumerate().map(|(i, weight)| format!("{weight} * x{i}")).collect();
    let report =
        Project::new(&format!("core c {{ {inputs} output r: sfix(24, 0) = {}; }}", sum.join(" + "))).report("");
    assert_eq!(report["outputs"]["r"]["error_bound_ulp"], 0.0);
    assert!(report["latency"].as_u64() <= Some(6) && report["operators"]["adders"].as_u64() <= Some(22), "{report}");
}

/// nextpnr 0.4 can route for ever if they are one net, which the signs in a gain's correction would make them.
#[test]
fn no_carry_cell_has_one_net_on_both_inputs() {
    let project = Project::new("core c { input x: sfix(10, 0); output r: sfix(20, 0) = 585 * x; }");
    project.report("");
    project.yosys("read_verilog build/c.v; synth_ice40 -top c -json net.json");
    let netlist: serde_json::Value = serde_json::from_str(&project.read("net.json")).unwrap();
    let cells = netlist["modules"]["c"]["cells"].as_object().unwrap().values();
    let carries: Vec<_> = cells.filter(|cell| cell["type"] == "SB_CARRY").map(|cell| &cell["connections"]).collect();
    assert!(carries.len() > 10 && carries.iter().all(|pins| pins["I0"] != pins["I1"] || pins["I0"][0].is_string()));
}

#[test]
fn an_ice40_block_takes_the_adder_of_a_line() {
    let flags = "--device ice40up --dsps 1 --rams 3 --seeds 0 --json";
    let found = Project::example("exp16").cordicc("synth", flags).json();
    assert!(found["luts"].as_u64() < Some(8) && found["predicted"]["resources"]["luts"].as_u64() < Some(8), "{found}");
}
