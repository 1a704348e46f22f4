//! Tables, polynomials and their mixtures, and the choice among them.

use cordicc_datapath::Op;
use cordicc_device::Constraints;
use cordicc_estimate::Sketch;
use cordicc_kernels::Plan;
use cordicc_num::Schedule;
use cordicc_testkit::{Size, random_spec, seeds};

use crate::{ALL_METHODS, ANALYSIS_ALONE, check, compile_for, constraints};

/// A plan that has kept its bounds.
fn checked(statements: &str, constraints: Constraints) -> Plan {
    let text = format!("core c {{ {statements} }}");
    let compiled = compile_for(&text, Schedule::Pipelined, ANALYSIS_ALONE, Some(constraints));
    let (spec, plan) = compiled.unwrap_or_else(|refusal| panic!("{refusal}"));
    check(&spec, &plan, 4096).unwrap_or_else(|fault| panic!("{text}: {fault}"));
    plan
}

fn has(plan: &Plan, is_it: fn(&Op) -> bool) -> bool {
    plan.datapath.graph.iter().any(|(_, node)| is_it(&node.op))
}

fn has_kernel(plan: &Plan) -> bool {
    has(plan, |op| matches!(op, Op::Kernel(_)))
}

#[test]
fn polynomials_serve_every_function_at_each_width() {
    #[rustfmt::skip]
    let values = [
        "exp(x)", "exp(-30 * abs(x))", "ln(x + 2.001)", "sqrt(x + 2)", "1 / (x + 2.1)", "tanh(3 * x)", "atan(9 * x) / pi",
        "sin(x)", "0.3 * cos(pi * x)", "sin(2 * pi * x) + cos(2 * pi * x) * y", "cbrt(x)", "acosh(x + 3)", "asinh(9 * x)",
        "erf(x)", "erf(x * y + sin(y))", "erfinv(x / 2.001)", "max(sigmoid(4 * x), 0.3)", "hypot(x, y)", "x / (y + 3)",
        "atan2(y, x + 2.5)", "pow(x + 2.1, y)", "if x < 0.3 then exp(x) else 1 / x",
    ];
    for (value, width) in values.into_iter().zip([11, 22, 16].into_iter().cycle()) {
        let statements = format!(
            "input x: sfix({width}, {}); input y: sfix({width}, {0}); output r: sfix({width}, {}) = {value};",
            width - 2,
            width - 3
        );
        assert!(!has_kernel(&checked(&statements, constraints("ecp5", None, "polynomial"))), "{value}");
    }
}

#[test]
fn each_symmetry_of_a_turn_keeps_the_bound_at_the_peaks() {
    let mut parts = std::collections::BTreeSet::new();
    for (width, device, blocks) in [
        (14, "ice40hx", [0, 0]),
        (16, "ice40up", [2, 4]),
        (12, "ecp5", [2, 2]),
        (18, "ice40up", [2, 4]),
        (24, "ecp5", [6, 4]),
    ] {
        let statements = format!(
            "input p: ufix({width}, {width}); output s: sfix({width}, {0}) = sin(2 * pi * p);
             output c: sfix({width}, {0}) = cos(2 * pi * p);",
            width - 1
        );
        let text = checked(&statements, constraints(device, Some(blocks), "polynomial")).explanation.to_string();
        parts.extend(
            text.lines().filter_map(|line| Some(line.trim().strip_prefix("on ")?.split_once(',')?.0.to_string())),
        );
    }
    assert!(parts.len() >= 3, "{parts:?}");
}

#[test]
fn a_forced_method_is_used_where_it_applies() {
    let by = |value: &str, method: &str| {
        let statements = format!("input x: sfix(13, 11); output r: sfix(14, 10) = {value};");
        checked(&statements, constraints("ice40hx", Some([0, 4]), method))
    };
    let table = by("exp(x)", "table");
    assert!(
        !has_kernel(&table) && !has(&table, |op| *op == Op::Mul) && table.explanation.to_string().contains("table")
    );
    assert!(!has_kernel(&by("cosh(x)", "scale-free")));
    assert!(has_kernel(&by("sin(x)", "scale-free")));
    assert!(has_kernel(&by("exp(x)", "cordic")));
    assert!(!has_kernel(&by("erf(x)", "cordic")));
}

#[test]
fn what_no_method_reaches_is_refused_with_the_limit() {
    let text = "core c { input x: sfix(64, 60); output r: sfix(64, 62) = erf(x); }";
    let refusal = compile_for(text, Schedule::Pipelined, ALL_METHODS, None).expect_err("too wide");
    assert!(refusal.contains("no table or polynomial reaches this tolerance"), "{refusal}");
}

#[test]
fn random_specs_keep_their_bounds_by_every_method() {
    for seed in seeds(60) {
        let (text, pick) =
            (random_spec(seed, Size { width: [12, 20, 30][seed as usize % 3], depth: 3 }), seed as usize);
        let device = ["ice40hx", "ice40up", "ecp5", "xilinx7"][pick % 4];
        let method = ["auto", "polynomial", "table", "polynomial", "scale-free"][pick % 5];
        let blocks = [None, Some([0, 0]), Some([0, 6]), Some([4, 2])][pick / 4 % 4];
        let schedule = if seed % 7 == 0 { Schedule::Iterative } else { Schedule::Pipelined };
        match compile_for(&text, schedule, ANALYSIS_ALONE, Some(constraints(device, blocks, method))) {
            Ok((spec, plan)) => {
                check(&spec, &plan, 800).unwrap_or_else(|fault| panic!("{text}{method}: {fault}"));
            }
            Err(refusal) => assert!(compile_for(&text, schedule, ANALYSIS_ALONE, None).is_err(), "{method}: {refusal}"),
        }
    }
}

#[test]
fn more_blocks_and_a_free_choice_never_cost_more() {
    for text in seeds(12).map(|seed| random_spec(seed, Size { width: 14, depth: 2 })) {
        let cost = |blocks: [u32; 2], method: &str| {
            let constraints = constraints("ice40up", Some(blocks), method);
            let (_, plan) = compile_for(&text, Schedule::Pipelined, ANALYSIS_ALONE, Some(constraints)).ok()?;
            Some(Sketch::of(&plan.datapath, Schedule::Pipelined, &constraints).cost)
        };
        let costs = [[0, 0], [1, 2], [4, 8]].map(|blocks| cost(blocks, "auto"));
        assert!(costs[0] >= costs[1] && costs[1] >= costs[2], "{text}: {costs:?}");
        for method in ["cordic", "table", "polynomial", "scale-free"] {
            assert!(costs[1] <= cost([1, 2], method), "{text}: {method}");
        }
    }
}

#[test]
fn a_product_leaves_out_what_its_tolerance_does_not_need() {
    let statements = "input x: sfix(32, 31); input y: sfix(32, 31); output r: sfix(26, 24) = x * y;";
    let sketch = |device: &str, blocks: [u32; 2], statements: &str| {
        let constraints = constraints(device, Some(blocks), "auto");
        Sketch::of(&checked(statements, constraints).datapath, Schedule::Pipelined, &constraints)
    };
    // Of the four tiles, the lowest feeds only dropped bits.
    assert_eq!(sketch("ecp5", [4, 0], statements).dsps, 3);
    let [truncated, whole] = ["sfix(16, 14)", "sfix(32, 30)"].map(|format| {
        sketch("ice40hx", [0, 0], &format!("input x: sfix(16, 15); input y: sfix(16, 15); output r: {format} = x * y;"))
            .luts
    });
    assert!(truncated < 0.85 * whole, "{truncated} against {whole}");
    // A factor that is a bit too wide for a block takes no second one.
    let statements = "input x: sfix(19, 18); input y: sfix(17, 16); output r: sfix(18, 16) = x * y;";
    assert!(matches!(sketch("ecp5", [1, 0], statements), Sketch { dsps: 1, luts: ..64.0, .. }));
}

#[test]
fn a_product_finishes_a_rotation_that_is_too_wide_for_a_polynomial() {
    for value in ["exp(x)", "sin(2 * pi * x)", "cos(x)", "y * cos(x) - sin(x) / 3", "y * cos(-3 * x)"] {
        let statements = format!("input x: sfix(52, 50); input y: sfix(52, 50); output r: sfix(54, 50) = {value};");
        let plan = checked(&statements, constraints("xilinx7", Some([16, 0]), "auto"));
        assert!(plan.explanation.to_string().contains("finishes with a product"), "{value}");
    }
}

#[test]
fn a_hypot_may_become_squares_while_its_angle_stays_cordic() {
    let statements = "input x: sfix(10, 9); input y: ufix(10, 9) in [0.5, 1]; let (p, q) = vector(circular, sin(x), y);
                      output r: sfix(12, 8) = p + q;";
    checked(statements, constraints("ice40up", Some([4, 1]), "auto"));
}

#[test]
fn an_approximation_serves_a_tolerance_barely_above_the_rounding() {
    checked("input x: sfix(30, 28); output r: sfix(11, 10) = erf(x) within 0.505 ulp;", Constraints::default());
}

#[test]
fn a_forced_table_serves_two_small_inputs() {
    let text = "core c { input x: sfix(4, 3); input y: sfix(4, 3); output r: sfix(8, 5) = atan2(y, x); }";
    let (_, plan) =
        compile_for(text, Schedule::Pipelined, ALL_METHODS, Some(constraints("ice40hx", None, "table"))).unwrap();
    assert!(!has_kernel(&plan));
}

#[test]
fn a_function_of_an_input_that_has_one_value_is_a_constant() {
    let statements =
        "input x: ufix(9, 9); let a = x + x; let zero = atan(a) - atan(a); let b = zero - x; assume b in [0, 2.5];
                      output r: sfix(14, 7) = max(a, b) - ln(exp(a) + 2 * exp(b)) - tanh(2 * zero - b / 3);";
    assert!(!has_kernel(&checked(statements, constraints("ecp5", None, "auto"))));
}
