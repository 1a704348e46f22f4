//! Equal values get equal hardware, kernels are shared, and constants fold into tables.

use cordicc_datapath::{Datapath, Op};

use crate::planned;

const VECTOR: &str = "input x: sfix(16, 14); input y: sfix(16, 14);";
const POWER: &str = "input x: ufix(25, 16) in [1/256, 500]; input y: sfix(16, 13) in [-2, 2];";

fn kernels(datapath: &Datapath) -> usize {
    datapath.graph.iter().filter(|(_, node)| matches!(node.op, Op::Kernel(_))).count()
}

/// Products with a constant count too.
fn multipliers(datapath: &Datapath) -> usize {
    datapath.graph.iter().filter(|(_, node)| node.op == Op::Mul).count()
}

#[test]
fn two_ways_to_write_a_value_give_one_datapath() {
    for (inputs, format, one, other) in [
        (POWER, "ufix(26, 8)", "pow(x, y)", "exp(y * ln(x))"),
        (POWER, "ufix(26, 8)", "pow(x, y)", "exp(ln(x) * y)"),
        (VECTOR, "ufix(16, 14)", "hypot(x, y)", "sqrt(x*x + y*y)"),
        (VECTOR, "ufix(16, 14)", "hypot(x, y)", "sqrt(pow(y, 2) + pow(x, 2))"),
    ] {
        let datapath = |value| planned(&format!("{inputs} output r: {format} = {value};")).datapath.to_string();
        assert_eq!(datapath(one), datapath(other), "{one} and {other}");
    }
}

#[test]
fn both_halves_of_a_pair_take_one_kernel() {
    for (first, second) in [
        ("sin(x)", "cos(x)"),
        ("sin(2 * pi * x)", "cos(x * pi * 2)"),
        ("hypot(x, y)", "atan2(y, x)"),
        ("hypot(y, x)", "atan2(y, x) / pi"),
        ("sqrt(x*x + y*y)", "atan2(y, x)"),
    ] {
        let plan = planned(&format!("{VECTOR} output a: sfix(16, 13) = {first}; output b: sfix(16, 13) = {second};"));
        assert_eq!(kernels(&plan.datapath), 1, "{first} and {second}");
    }
}

#[test]
fn constant_factors_fold_into_tables() {
    for value in ["sin(2 * pi * p)", "0.9 * cos(2 * pi * p)", "atan2(y, x) / pi", "exp2(x)", "log2(1 + p)"] {
        let plan = planned(&format!("{VECTOR} input p: ufix(16, 16); output r: sfix(18, 15) = {value};"));
        assert_eq!((kernels(&plan.datapath), multipliers(&plan.datapath)), (1, 0), "{value}");
    }
}
