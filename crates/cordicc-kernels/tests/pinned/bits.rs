//! The interpreter against an independent integer model, and against exact values.

use cordicc_datapath::{Datapath, Model, Op};
use cordicc_kernels::pinned;
use cordicc_math::Ranges;
use cordicc_num::{IBig, System};

use crate::reference::Reference;
use crate::{core, plan};

const SYSTEMS: [System; 3] = [System::Circular, System::Linear, System::Hyperbolic];

fn model(statements: &str) -> impl Fn(&[i128]) -> Vec<i128> + use<> {
    runner(&plan(&core(statements)).unwrap().0)
}

fn runner(datapath: &Datapath) -> impl Fn(&[i128]) -> Vec<i128> + use<> {
    let model = Model::new(datapath);
    move |inputs| {
        let inputs: Vec<IBig> = inputs.iter().map(|&code| code.into()).collect();
        model.run(&inputs).iter().map(|code| code.try_into().unwrap()).collect()
    }
}

/// Outputs for every operation of the datapath, on inputs x, y and z.
fn every_operation(format: &str) -> String {
    let mut values: Vec<String> =
        ["exp(x)", "ln(x)", "pow(x, y)", "cosh(z)", "sinh(z)", "atanh(y)", "-x * y + 0.3 - z"].map(String::from).into();
    let mut statements = String::new();
    for name in SYSTEMS.map(System::name) {
        statements += &format!("let ({name}0, {name}1) = rotate({name}, x, y, z);");
        statements += &format!("let ({name}2, {name}3) = vector({name}, x, y);");
        values.extend((0..4).map(|half| format!("{name}{half}")));
    }
    statements.extend(values.iter().zip(0..).map(|(value, n)| format!("output r{n}: {format} = {value};")));
    statements
}

fn expected_codes(r: Reference, [x, y, z]: [i128; 3]) -> Vec<i128> {
    let [cosh, sinh, _] = r.run(System::Hyperbolic, false, [r.inverse_gain(System::Hyperbolic), 0, z]);
    let atanh = r.run(System::Hyperbolic, true, [r.round(1.0), y, 0])[2];
    let arithmetic = r.wrap(r.product(r.wrap(-x), y) + r.round(0.3) - z);
    let mut codes = vec![r.exp(x), r.ln(x), r.exp(r.product(r.ln(x), y)), cosh, sinh, atanh, arithmetic];
    for system in SYSTEMS {
        let [a, b, _] = r.run(system, false, [r.compensate(system, x), r.compensate(system, y), z]);
        let [length, _, angle] = r.run(system, true, [x, y, 0]);
        codes.extend([a, b, r.compensate(system, length), angle]);
    }
    codes
}

#[test]
fn every_operation_matches_the_integer_model_even_when_it_wraps() {
    let mut random = fastrand::Rng::with_seed(1);
    for (width, fraction, iterations, expansion) in [
        (32, 12, 20, Some(5)),
        (24, 8, 40, Some(5)),
        (48, 20, 13, Some(0)),
        (16, 13, 16, None),
        (8, 8, 5, Some(1)),
        (5, 0, 1, None),
    ] {
        let reference = Reference { width, fraction, iterations, expansion };
        let format = format!("sfix({width}, {fraction})");
        let expansion = expansion.map_or(String::new(), |steps| format!(", expansion {steps}"));
        let spec = core(&format!(
            "datapath {format}, iterations {iterations}{expansion};
             input x: {format}; input y: {format}; input z: {format}; {}",
            every_operation(&format)
        ));
        // Ranges only feed the warnings, so those of one harmless point let whole formats past the domain checks.
        let mut point = spec.clone();
        for (input, code) in point.inputs.iter_mut().zip([1, 0, 0]) {
            (input.lowest, input.highest) = (code.into(), code.into());
        }
        let run = runner(&pinned::plan(&spec, &Ranges::of(&point).unwrap()).unwrap().0);
        for _ in 0..400 {
            let inputs = [(); 3].map(|()| reference.wrap(random.i128(..)) >> random.u32(..width));
            assert_eq!(run(&inputs), expected_codes(reference, inputs), "{reference:?} {inputs:?}");
        }
    }
}

#[test]
fn every_operation_approaches_its_exact_value() {
    let format = "sfix(60, 48)";
    let run = model(&format!(
        "datapath {format}, iterations 44, expansion 1; input x: {format} in [1, 3];
         input y: {format} in [-0.9, 0.9]; input z: {format} in [-1.7, 1.7]; {}",
        every_operation(format)
    ));
    let mut random = fastrand::Rng::with_seed(2);
    let scale = 48f64.exp2();
    for _ in 0..200 {
        let [x, y, z] = [(1.0, 2.0), (-0.9, 1.8), (-1.7, 3.4)].map(|(low, span)| low + span * random.f64());
        let exact = [
            &[x.exp(), x.ln(), x.powf(y), z.cosh(), z.sinh(), y.atanh(), -x * y + 0.3 - z][..],
            &[x * z.cos() - y * z.sin(), y * z.cos() + x * z.sin(), x.hypot(y), y.atan2(x)],
            &[x, y + x * z, x, y / x],
            &[x * z.cosh() + y * z.sinh(), y * z.cosh() + x * z.sinh(), (x * x - y * y).sqrt(), (y / x).atanh()],
        ];
        for (code, exact) in run(&[x, y, z].map(|value| (value * scale) as i128)).into_iter().zip(exact.concat()) {
            assert!((code as f64 / scale - exact).abs() < 1e-10, "{exact} at {x} {y} {z}");
        }
    }
}

#[test]
fn constants_round_once_with_ties_to_even() {
    for (constant, code) in [
        ("0.125", 0),
        ("0.375", 2),
        ("-0.625", -2),
        ("0.125 + 0.125", 0),
        ("(0.125 + 0.125) / 1", 1),
        ("0.375 / 3", 0),
        ("sqrt(0.140625)", 2),
        ("10 * (1 / 3)", 10),
        ("10 / 3", 13),
        ("pi", 13),
        ("(1e90 + pi - 1e90) / 1", 13),
        ("33", -124),
    ] {
        let run = model(&format!("datapath sfix(8, 2), iterations 4; output r: sfix(8, 2) = {constant};"));
        assert_eq!(run(&[]), [code], "{constant}");
    }
}

#[test]
fn ports_truncate_and_wrap() {
    let run = model(
        "datapath sfix(8, 2), iterations 4; input fine: sfix(10, 4); input coarse: ufix(4, -2);
         output a: sfix(12, 3) = fine; output b: ufix(3, 0) = fine; output d: sfix(8, 0) = coarse;",
    );
    assert_eq!(run(&[-5, 7]), [-4, 7, 28]);
    assert_eq!(run(&[151, 9]), [74, 1, -28]);
}

#[test]
fn a_narrow_range_makes_a_narrow_multiplier() {
    let spec = core(
        "datapath sfix(52, 32), iterations 8; input x: sfix(52, 32) in [0, 3]; input y: sfix(52, 32) in [-2, 1];
         output r: sfix(52, 32) = x * y;",
    );
    let graph = plan(&spec).unwrap().0.graph;
    let (_, product) = graph.iter().find(|(_, node)| node.op == Op::Mul).unwrap();
    assert_eq!(product.args.iter().map(|&arg| graph[arg].word.to_string()).collect::<Vec<_>>(), ["u34", "s34"]);
}
