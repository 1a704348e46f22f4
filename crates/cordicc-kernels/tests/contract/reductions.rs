//! Range reduction comes where the ranges need it, and nowhere else.

use crate::{holds, planned};

/// A value, the words that explain its reduction, a range of x that needs none, and one that does.
const CASES: &[(&str, &str, &str, &str)] = &[
    ("exp(x)", "clamps its operand", "-2, 2", "-100, 100"),
    ("exp(x) * 1e-20", "splits its operand", "45, 48", "-100, 100"),
    ("ln(x)", "normalises", "1, 4", "0.01, 100"),
    ("sqrt(x)", "normalises", "1, 4", "0, 100"),
    ("y / x", "normalises", "1, 4", "0.1, 100"),
    ("atan2(y, x)", "normalises", "1, 4", "-4, 4"),
    ("sin(x)", "modulo one turn", "-4, 4", "-100, 100"),
    ("y * cos(x) - y / 2 * sin(x)", "folds its angle", "-1.5, 1.5", "-4, 4"),
];

fn core(value: &str, range: &str) -> String {
    format!("input x: sfix(24, 16) in [{range}]; input y: sfix(16, 15); output r: sfix(72, 66) = {value};")
}

#[test]
fn only_wide_ranges_are_reduced() {
    for (value, reduction, narrow, wide) in CASES {
        for (range, expected) in [(narrow, false), (wide, true)] {
            let explanation = planned(&core(value, range)).explanation.to_string();
            assert_eq!(explanation.contains(reduction), expected, "{value} over [{range}]:\n{explanation}");
            holds(&core(value, range), 100);
        }
    }
}

#[test]
fn a_length_alone_is_not_normalised() {
    assert!(!planned(&core("hypot(x, y)", "-4, 4")).explanation.to_string().contains("normalises"));
}

#[test]
fn an_assumption_can_spare_a_reduction() {
    let normalises = |assumption: &str| {
        let ports = "input x: sfix(16, 15); input y: sfix(16, 15); output a: sfix(16, 13) = atan2(y, x);";
        planned(&format!("{ports} {assumption}")).explanation.to_string().contains("normalises")
    };
    assert!(normalises(""));
    assert!(!normalises("assume hypot(x, y) in [0.5, 1];"));
}
