//! Comparisons, choices and whole numbers mean their exact values, and build only where that can be kept.

use cordicc_datapath::{Model, Op};
use cordicc_num::{IBig, Schedule};

use crate::{ANALYSIS_ALONE, compile, holds, planned};

type Truth = fn(i64, i64) -> i64;

fn floor_div(n: i64, d: i64) -> i64 {
    (n as f64 / d as f64).floor() as i64
}

/// Against plain integers, which share nothing with the exact values that the other tests take.
#[test]
fn whole_results_are_those_of_integer_arithmetic() {
    let cases: &[(&str, Truth)] = &[
        ("a < b", |a, b| (a < b).into()),
        ("a * 0.1 <= b * 0.3", |a, b| (a <= 3 * b).into()),
        ("-a / 3 > 1.5 or not b >= 2 and a != b", |a, b| (-2 * a > 9 || (b < 2 && a != b)).into()),
        ("3 - a / 7 == 1", |a, _| (a == 14).into()),
        ("hypot(a, b) <= 5", |a, b| (a * a + b * b <= 25).into()),
        ("a > pi * b", |a, b| (a as f64 > std::f64::consts::PI * b as f64).into()),
        ("sign(a) * b + ceil(a / 4) + floor(b * 0.7)", |a, b| a.signum() * b - floor_div(-a, 4) + floor_div(7 * b, 10)),
        ("if b == 0 then 99 else floor(a / b)", |a, b| if b == 0 { 99 } else { floor_div(a, b) }),
        ("if b != 0 then mod(a, b) else a", |a, b| if b == 0 { a } else { a - b * floor_div(a, b) }),
        ("if b < 0 then a - b * floor(a / b) else 0", |a, b| if b < 0 { a - b * floor_div(a, b) } else { 0 }),
        ("b != 0 and a / b > 1.5", |a, b| (b != 0 && a as f64 / b as f64 > 1.5).into()),
        ("mod(a, 8) + mod(a, 5) + mod(b, -3) + 4 * mod(b / 4, 1)", |a, b| {
            a.rem_euclid(8) + a.rem_euclid(5) - (-b).rem_euclid(3) + b.rem_euclid(4)
        }),
        ("floor(sqrt(abs(a * b)))", |a, b| (a * b).abs().isqrt()),
        (
            "if a >= 0 then a - floor(sqrt(a)) * floor(sqrt(a)) else -1",
            |a, _| if a >= 0 { a - a.isqrt().pow(2) } else { -1 },
        ),
        ("floor(sqrt(abs(a) / 4 + 9))", |a, _| (a.abs() / 4 + 9).isqrt()),
        ("floor(hypot(a, b) + 0.5)", |a, b| ((4 * (a * a + b * b)).isqrt() + 1) / 2),
        ("if a > 0 then floor(log2(a)) else -1", |a, _| if a > 0 { a.ilog2().into() } else { -1 }),
        ("floor(log10(1 + a * a))", |a, _| (1 + a * a).ilog10().into()),
        ("floor(10 * sin(a))", |a, _| (10.0 * (a as f64).sin()).floor() as i64),
    ];
    let rows: Vec<[i64; 2]> = (-32..32).flat_map(|a| (-16..16).map(move |b| [a, b])).collect();
    let columns = [0, 1].map(|input| rows.iter().map(|row| IBig::from(row[input])).collect());
    for (value, truth) in cases {
        let statements = format!("input a: sfix(6, 0); input b: sfix(5, 0); output r: sfix(9, 0) = {value};");
        let plan = planned(&statements);
        assert!(
            plan.warnings.iter().all(|warning| warning.message.starts_with("no output")),
            "{value}: {:?}",
            plan.warnings
        );
        let results = Model::new(&plan.datapath).run_columns(&columns, rows.len()).remove(0);
        rows.iter()
            .zip(results)
            .for_each(|(&[a, b], code)| assert_eq!(code, truth(a, b).into(), "{value} at {a}, {b}"));
        holds(&statements, 2048);
    }
}

#[test]
fn a_branch_needs_its_domain_only_where_it_is_taken() {
    for value in [
        "if x > 0 then ln(x) else 0",
        "if x < y then sqrt(y - x) else sqrt(x - y)",
        "if abs(x) < 1 then atanh(x) else sign(x)",
        "if x == 0 then 1 else sin(x) / x",
        "if x * x + y * y > 0 then x / hypot(x, y) else 0",
        "if x > 0.5 and y > 0 then pow(x - 0.5, -y) else if y < -1 then 1 / y else 3",
        "(if x > 1 then ln(x) else 0) + (if x > 0 and y > 1 then ln(x) else 1)",
        "if abs(x) <= 1 then asin(x) else if abs(y) < 1.5 then tan(y) else acos(1 / x)",
        "sign(x) * (if 87.6 * abs(x) < 1 then 87.6 * abs(x) else 1 + ln(87.6 * abs(x)))",
    ] {
        holds(&format!("input x: sfix(16, 14); input y: sfix(12, 10); output r: sfix(16, 11) = {value};"), 1000);
    }
    holds(
        "input n: sfix(12, 4); input d: sfix(12, 4); let q = n / d; output r: sfix(12, 4) = if d == 0 then 0 else q;",
        1000,
    );
}

#[test]
fn a_test_guards_a_value_that_is_written_before_it() {
    for statements in [
        "let q = y / x; output r: sfix(16, 11) = if sqrt(abs(x)) > 0.5 then q else 0;",
        "output r: sfix(16, 11) = (if x > 0 then ln(x) else 0) + (if x > sqrt(y * y + 1) then ln(x) else 0);",
        "let slope = y / x; output r: sfix(16, 11) = if x != 0 then slope else 0;
         output s: sfix(16, 11) = if y != 0 and x / y > 0.5 then slope else 0;",
    ] {
        holds(&format!("input x: sfix(16, 14); input y: sfix(12, 10); {statements}"), 1000);
    }
}

#[test]
fn a_decision_that_cannot_be_exact_builds_where_a_wrong_one_does_no_harm() {
    for result in [
        "if t > 0 then t else exp(t) - 1",
        "if abs(t) < 0.5 then t * t / 2 else 0.5 * (abs(t) - 0.25)",
        "if t < 0.25 then 4 * t else 1 + ln(4 * t)",
        "if t >= 0 then sqrt(t) else 0",
        "sign(t) * sqrt(abs(t))",
        "cbrt(t) + asinh(9 * t)",
        "y + (t > 0) * t",
        "y + (t > 0) / 100000",
        "floor(1e5 * t) / 1e5",
        "8 * mod(t, 1) wrapping",
    ] {
        let ports = "input x: sfix(20, 18); input y: sfix(20, 18); let t = sin(x) - y;";
        holds(&format!("{ports} output r: sfix(12, 9) = {result};"), 600);
    }
}

#[test]
fn exact_quotients_and_roots_take_one_subtraction_a_bit_and_no_multiplier() {
    for (statements, most_adders) in [
        ("input x: ufix(40, 0); output r: ufix(20, 0) = floor(sqrt(x)); output s: ufix(21, 0) = x - r * r;", 20),
        (
            "input n: ufix(24, 0); input d: ufix(12, 0) in [1, 4095]; output q: ufix(24, 0) = floor(n / d); output m: ufix(12, 0) = mod(n, d);",
            24,
        ),
        ("input n: sfix(24, 8); output m: ufix(8, 8) = mod(n, 1); output w: sfix(16, 0) = floor(n);", 0),
    ] {
        let plan = planned(statements);
        let count = |counts: fn(&Op) -> bool| plan.datapath.graph.iter().filter(|(_, node)| counts(&node.op)).count();
        assert!(count(Op::is_adder) <= most_adders && plan.warnings.is_empty(), "{}", plan.datapath);
        assert_eq!(count(|op| matches!(op, Op::Mul | Op::Kernel(_))), 0);
        holds(statements, 1000);
    }
}

#[test]
fn a_guard_covers_no_more_than_its_branch() {
    for value in [
        "ln(x) + (if x > 0 then ln(x) else 0)",
        "if x >= 0 then ln(x) else 0",
        "if x > 0 or y > 0 then ln(x) else 0",
        "if x > 0 then 0 else ln(x)",
        "if x > 0 then previous(ln(x)) else 0",
        "if x > 0 then ln(previous(x)) else 0",
        "(if x + y > 0 then ln(x + y) else 0) + ln(y + x)",
    ] {
        let text =
            format!("core c {{ input x: sfix(16, 14); input y: sfix(16, 14); output r: sfix(16, 11) = {value}; }}");
        let refusal = compile(&text, Schedule::Pipelined, ANALYSIS_ALONE).map(drop).expect_err(value);
        assert!(refusal.contains("above 0"), "{refusal}");
    }
}

#[test]
fn a_branch_that_is_never_taken_is_not_built() {
    crate::holds(
        "input x: ufix(7, 4); let zero = if x != 0 then mod(x, x) else x;
         output r: sfix(15, 6) = if abs(zero) > 0.25 then previous(x) / zero else exp(-x);",
        200,
    );
}
