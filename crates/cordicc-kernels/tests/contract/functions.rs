//! Every function: on all inputs of small formats, and at the edges and random points of wide ones.

use crate::holds;

/// An expression of x, the range of x, and the integer bits of x and of the result.
#[rustfmt::skip]
const OF_ONE: &[(&str, &str, i32, i32)] = &[
    ("exp(x)", "-8, 8", 4, 6), ("exp(-x)", "-1, 1", 2, 3), ("exp(x)", "-1e9, 1e9", 12, 16), ("exp2(x)", "-100, 100", 8, 90),
    ("ln(x)", "1e-60, 8", 4, 8), ("log2(x)", "1, 2", 3, 2), ("log10(x)", "1, 1e9", 7, 3),
    ("sqrt(x)", "0, 8", 4, 3), ("sqrt(x)", "1, 3", 3, 2), ("1 / x", "1e-60, 4", 3, 8), ("x / (x - 3)", "-2, 2", 3, 3),
    ("sinh(x)", "-4, 4", 3, 6), ("cosh(x)", "-4, 4", 3, 6), ("tanh(x)", "-1e9, 1e9", 6, 1), ("atanh(x)", "-0.99, 0.99", 1, 3),
    ("sin(x)", "-4, 4", 3, 1), ("cos(x)", "-1e9, 1e9", 11, 2), ("sin(-2 * pi * x)", "-2, 2", 2, 2), ("tan(x)", "-1.5, 1.5", 2, 5),
    ("asin(x)", "-1, 1", 2, 2), ("acos(x)", "-1, 1", 2, 3), ("atan(x)", "-1e9, 1e9", 7, 2),
    ("pow(x, 2.2)", "0, 2", 2, 4), ("pow(x, 0.1)", "0, 2", 2, 2), ("pow(x, 5)", "-2, 2", 2, 7), ("pow(3, x)", "-2, 2", 2, 5),
    ("abs(x) * pi", "-2, 2", 2, 4), ("min(x, 0.3) + max(x, -1/3)", "-2, 2", 2, 3), ("sqrt(sin(pi * x))", "0, 1", 2, 2),
];

/// Statements that define r and s from x, y and z, which range over [-2, 2) and the integers n from 0 to 7.
const OF_SEVERAL: &[&str] = &[
    "let (r, s) = rotate(circular, x, y, 3 * z);",
    "let (r, s) = rotate(circular, x, -y, -z / 4);",
    "let (r, s) = rotate(linear, x, y, z);",
    "let (r, s) = rotate(hyperbolic, x, y, z / 2);",
    "let (r, s) = vector(circular, x, y);",
    "let (r, s) = vector(circular, x / 3, y * pi);",
    "let (r, s) = vector(linear, x + 2.5, y);",
    "let (r, s) = vector(hyperbolic, x + 4.5, y);",
    "let r = pow(x, n); let s = pow(abs(y), abs(z));",
    "assume abs(x) in [0.25, 2]; let r = y / x; let s = pow(x, -n);",
    "let p = abs(z) + 0.1; let r = acos(x / hypot(x, p)); let s = asin(-y / sqrt(x * x + y * y + p * p));",
    "let r = sqrt((hypot(x, y) + x) / 2) - sqrt((hypot(x, y) - x) / 2); let s = sqrt(max(x, z) - min(z, y));",
    "let r = x * cos(z) + y * sin(z); let s = y * cos(z) - x * sin(z);",
];

fn of_one(input_width: i32, output_width: i32, count: usize) {
    for (expression, range, input_bits, output_bits) in OF_ONE {
        let (input, output) = (input_width - input_bits, output_width - output_bits);
        holds(
            &format!(
                "input x: sfix({input_width}, {input}) in [{range}]; output r: sfix({output_width}, {output}) = {expression};"
            ),
            count,
        );
    }
}

fn of_several(input_width: i32, output_width: i32, count: usize) {
    let (input, output) =
        (format!("sfix({input_width}, {})", input_width - 2), format!("sfix({output_width}, {})", output_width - 4));
    for statements in OF_SEVERAL {
        let ports = format!("input x: {input}; input y: {input}; input z: {input}; input n: ufix(3, 0);");
        holds(&format!("{ports} {statements} output a: {output} = r; output b: {output} = s;"), count);
    }
}

#[test]
fn functions_of_one_on_all_inputs() {
    for (input_width, output_width) in [(4, 3), (6, 12), (9, 9), (12, 6), (13, 16)] {
        of_one(input_width, output_width, 1 << 13);
    }
}

#[test]
fn functions_of_one_on_wide_formats() {
    for (input_width, output_width) in [(24, 24), (32, 40), (64, 64), (128, 128)] {
        of_one(input_width, output_width, 300);
    }
}

#[test]
fn functions_of_several_on_all_inputs() {
    for (input_width, output_width) in [(2, 5), (3, 14), (4, 8)] {
        of_several(input_width, output_width, 1 << 15);
    }
}

#[test]
fn functions_of_several_on_wide_formats() {
    for (input_width, output_width) in [(16, 16), (32, 24), (128, 128)] {
        of_several(input_width, output_width, 400);
    }
}
