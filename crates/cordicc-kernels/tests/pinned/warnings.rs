//! Convergence and overflow warnings, and refusals.

use cordicc_datapath::Model;
use cordicc_num::IBig;
use cordicc_syntax::Source;

use crate::{core, plan, spec};

/// The help of every warning.
fn advice(statements: &str) -> String {
    let warnings = plan(&core(statements)).unwrap().1;
    warnings.iter().flat_map(|warning| warning.helps()).cloned().collect::<Vec<_>>().join("\n")
}

fn snapshot(name: &str, text: &str) {
    let source = Source::new("spec.cdc", text);
    let diagnostics = plan(&spec(&source)).map_or_else(|errors| errors, |(_, warnings)| warnings);
    let shown: Vec<String> = diagnostics.iter().map(|diagnostic| source.render(diagnostic, false)).collect();
    insta::with_settings!({ snapshot_path => "../../../../snapshots/pinned", prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(name, format!("{text}\n\n{}", shown.join("\n\n")));
    });
}

#[test]
fn the_papers_domains_need_20_and_37_integer_bits() {
    for (function, range, bits) in [("exp", "[-12.4264, 12.4264]", 20), ("ln", "[1e-9, 6.215e10]", 37)] {
        for fraction in [8, 12, 32] {
            let with = |integer_bits: i32| {
                advice(&format!(
                    "datapath sfix({integer_bits} + {fraction}, {fraction}), iterations 40, expansion 5;
                     input x: sfix(80, 32) in {range}; output r: sfix(80, 32) = {function}(x);"
                ))
            };
            for too_few in [10, bits - 1] {
                assert!(with(too_few).starts_with(&format!("{bits} integer bits")), "{function}: {}", with(too_few));
            }
            assert_eq!(with(bits), "", "{function} {fraction}");
        }
    }
}

#[test]
fn convergence_warnings_name_the_least_expansion() {
    for (statements, range, expected) in [
        ("let v = exp(x);", "[-1.11, 1.11]", ""),
        ("let v = sinh(x);", "[-1.12, 0]", "`expansion 0` would do"),
        ("let v = exp(x);", "[0, 12.43]", "`expansion 6` would do"),
        ("let v = exp(x);", "[-100, 0]", "no expansion up to 16"),
        ("let v = ln(x);", "[1, 982]", "`expansion 1` would do"),
        ("let v = ln(x);", "[1 / 984, 1]", "`expansion 2` would do"),
        ("let v = pow(2, x);", "[0, 10]", "`expansion 3` would do"),
        ("let v = atanh(x);", "[0, 0.9]", "`expansion 0` would do"),
        ("let (v, _) = rotate(circular, 1, 0, x);", "[-1.74, 1.74]", ""),
        ("let (v, _) = rotate(circular, 1, 0, x);", "[0, 1.75]", "the circular bound"),
        ("let (v, _) = vector(circular, x, 1);", "[-0.1, 9]", ""),
        ("let (v, _) = vector(circular, x, 1);", "[-1, 9]", "the circular bound"),
        ("let (_, v) = vector(linear, 2, x);", "[-4, 4]", ""),
        ("let (_, v) = rotate(linear, 1, 0, x);", "[0, 2.01]", "the linear bound"),
        ("let (v, _) = vector(hyperbolic, x + 0.25, x - 0.25);", "[0.04, 2]", ""),
        ("let (v, _) = vector(hyperbolic, x, 0.5);", "[-2, -1]", "keep x above zero"),
    ] {
        let advice = advice(&format!(
            "datapath sfix(64, 24), iterations 24; input x: sfix(64, 24) in {range};
             {statements} output r: sfix(64, 24) = v;"
        ));
        assert!(
            advice.contains(expected) && advice.is_empty() == expected.is_empty(),
            "{statements} {range}: {advice}"
        );
    }
}

#[test]
fn the_named_integer_bits_are_enough_and_nearly_needed() {
    let mut random = fastrand::Rng::with_seed(3);
    for value in [
        "let v = exp(z);",
        "let v = sinh(3 * z);",
        "let v = pow(x, z);",
        "let v = ln(x) + atanh(0.5 * z);",
        "let (_, v) = rotate(circular, x, y, z);",
        "let (_, v) = rotate(linear, x, y, z);",
        "let (v, _) = rotate(hyperbolic, x, y, 2 * z);",
        "let (v, _) = vector(circular, x, y);",
        "let (_, v) = vector(linear, x, y);",
        "let (v, _) = vector(hyperbolic, x, y);",
    ] {
        let with = |integer_bits: u32| {
            plan(&core(&format!(
                "datapath sfix({integer_bits} + 16, 16), iterations 16, expansion 2; input x: sfix(16, 8) in [8, 15];
                 input y: sfix(16, 8) in [-7, 7]; input z: sfix(16, 8) in [-1.5, 1.5]; {value}
                 output r: sfix(64, 16) = v;"
            )))
            .unwrap()
        };
        let least = (1..).find(|&bits| with(bits).1.is_empty()).unwrap();
        assert!(with(1).1[0].helps()[0].starts_with(&format!("{least} integer bits")), "{value}");

        let columns = [2048..=3840, -1792..=1792, -384..=384]
            .map(|codes| (0..3000).map(|_| IBig::from(random.i32(codes.clone()))).collect());
        let results = |bits| Model::new(&with(bits).0).run_columns(&columns, 3000);
        assert!(results(least) == results(40), "{value} overflows {least} bits");
        assert!(results(least - 2) != results(40), "{value} needs far fewer than {least} bits");
    }
}

#[test]
fn a_value_that_just_fits_draws_no_warning() {
    let format = "sfix(128, 100)";
    assert_eq!(advice(&format!("datapath {format}, iterations 1; input x: {format}; output r: {format} = x;")), "");
}

#[test]
fn what_warnings_say() {
    let text = "core c {
    datapath sfix(24, 8), iterations 20, expansion 4;
    input x: sfix(16, 8) in [-12, 12];
    output r: ufix(20, 8) = exp(x);
    output s: ufix(16, 8) = x;
    output t: ufix(4, 0) = x wrapping;
}";
    snapshot("warnings", text);
}

#[test]
fn other_functions_are_refused_with_a_fix() {
    let text = "core c {
    datapath sfix(24, 8), iterations 20;
    input x: sfix(16, 8) in [1, 2];
    output r: sfix(16, 8) = sin(x) / 3 + sqrt(2) * abs(x);
}";
    snapshot("refusals", text);
}
