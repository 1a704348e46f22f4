//! What the analysis claims of each value, against every input of small random specs.

use std::collections::HashSet;

use cordicc_math::{Evaluator, Op, Ranges, Reference};
use cordicc_num::{Bound, Interval};
use cordicc_testkit::{branching_spec, related_spec, seeds, test_codes};

use crate::elaborated;

#[test]
fn random_ranges_gaps_and_twins_hold_on_every_admitted_input() {
    for seed in seeds(300) {
        let text = related_spec(seed);
        let spec = elaborated(&text).1;
        let ends: Vec<_> = spec.inputs.iter().map(|port| (port.lowest.clone(), port.highest.clone())).collect();
        let (reference, mut rows) = (Reference::new(&spec), test_codes(&ends, 512, &mut fastrand::Rng::with_seed(1)));
        rows.retain(|codes| matches!(reference.quick_targets(codes), Some(Some(_))));
        let ranges = match Ranges::of(&spec) {
            Ok(ranges) => ranges,
            Err(errors) => {
                assert!(
                    rows.is_empty() || errors[0].message.starts_with("cannot prove"),
                    "{}\n{text}",
                    errors[0].message
                );
                continue;
            }
        };
        let stable = ranges.stabilised(&spec).unwrap_or(spec.clone());
        let (written, twin) = (spec.outputs[0].value, stable.outputs[0].value);
        let evaluator = Evaluator::<f64>::new(&stable.graph, [written, twin], 128);
        let claim = |&id| (ranges.get(id).convert::<f64>(0), (seed % 8 == 0).then(|| ranges.gap(id)).flatten());
        let (claims, mut values): (Vec<_>, _) = (evaluator.nodes().iter().map(claim).collect(), Vec::new());
        for codes in &rows {
            let inputs: Vec<_> = spec.inputs.iter().zip(codes).map(|(port, code)| port.values(code, code, 0)).collect();
            evaluator.run(&inputs, &mut values);
            for ((&id, value), (range, gap)) in evaluator.nodes().iter().zip(&values).zip(&claims) {
                let fault = || {
                    format!(
                        "{} is {value} at {codes:?}, in {range} with a gap of {gap:?}\n{text}",
                        stable.formula_of(id)
                    )
                };
                assert!(value.intersect(range).is_some(), "{}", fault());
                assert!(value.has_zero() || gap.is_none_or(|gap| Bound::of(value.largest()) >= gap), "{}", fault());
            }
            assert!(
                values[evaluator.slot(written)].intersect(&values[evaluator.slot(twin)]).is_some(),
                "{codes:?}\n{text}"
            );
        }
    }
}

#[test]
fn ranges_are_as_tight_as_the_relations_make_them() {
    let mean = "let m = (a + b + c + d) / 4; let v = (a*a + b*b + c*c + d*d) / 4 - m*m;";
    let most = "let m = max(max(max(a, b), c), d);";
    for (statements, value, least, greatest) in [
        (mean, "(a - m) / sqrt(v + 1e-5)", -1.74, 1.74),
        (most, "exp(a - m) + exp(b - m) + exp(c - m) + exp(d - m)", 1.0, 4.0),
        (most, "b - m", -64.0, 0.0),
        ("", "exp(a) / (exp(a) + exp(b) + exp(c))", 0.0, 1.0),
        ("", "a * b / (a * a + b * b + 1e-9)", -0.71, 0.71),
        ("", "hypot(sin(a - b), cos(a - b))", 1.0, 1.0),
        ("assume a * a + b * b in [0, 4];", "4 - b * b - a * a", 0.0, 4.0),
        ("assume hypot(a, b) in [0, 2];", "a * b", -2.0, 2.0),
        ("assume a - b in [0, 1]; assume b - c in [0, 1];", "a - c", 0.0, 2.0),
        ("assume abs(a - b) in [0.01, 64];", "1 / (b - a)", -100.0, 100.0),
    ] {
        let ports: String = ["a", "b", "c", "d"].map(|name| format!("input {name}: sfix(24, 18); ")).concat();
        let spec = elaborated(&format!("core c {{ {ports} {statements} output r: sfix(8, 0) = {value}; }}")).1;
        let range = Ranges::of(&spec).unwrap().get(spec.outputs[0].value).convert::<f64>(0);
        assert!(Interval::new(least - 1e-9, greatest + 1e-9).contains(&range), "{value} ranges over {range}");
    }
}

/// A value outside a guarded operand's range shows that its branch is not taken, and nothing about the other.
#[test]
fn random_choices_keep_the_values_of_both_branches() {
    let known = [
        "input x: ufix(1, 2); let v = if x > 0 then ln(x) else x; let w = if v < x then sqrt(x - v) else 0;",
        "input x: sfix(4, 2); input y: ufix(3, 1); let v = sign(x) * y; let w = if y < v then sqrt(v - y) else 0;",
    ];
    let known = known.map(|statements| format!("core c {{ {statements} output r: sfix(11, 5) = w; }}"));
    for (at, text) in known.into_iter().chain(seeds(200).map(branching_spec)).enumerate() {
        let spec = elaborated(&text).1;
        let ends: Vec<_> = spec.inputs.iter().map(|port| (port.lowest.clone(), port.highest.clone())).collect();
        let (reference, mut rows) = (Reference::new(&spec), test_codes(&ends, 512, &mut fastrand::Rng::with_seed(1)));
        rows.retain(|codes| matches!(reference.quick_targets(codes), Some(Some(_))));
        let ranges = match Ranges::of(&spec) {
            Ok(ranges) => ranges,
            Err(errors) if at >= 2 && (rows.is_empty() || !errors[0].message.starts_with("no input")) => continue,
            Err(errors) => panic!("{}\n{text}", errors[0].message),
        };
        let (evaluator, mut values) = (Evaluator::<f64>::new(&spec.graph, [spec.outputs[0].value], 128), Vec::new());
        for codes in &rows {
            let inputs: Vec<_> = spec.inputs.iter().zip(codes).map(|(port, code)| port.values(code, code, 0)).collect();
            evaluator.run(&inputs, &mut values);
            // A range is promised only where the value is used, so this follows the branches that are taken.
            let (mut used, mut seen) = (vec![spec.outputs[0].value], HashSet::new());
            while let Some(id) = used.pop() {
                let (value, range) = (&values[evaluator.slot(id)], ranges.get(id).convert::<f64>(0));
                let name = || spec.formula_of(id);
                assert!(
                    value.intersect(&range).is_some(),
                    "{} is {value} at {codes:?}, not in {range}\n{text}",
                    name()
                );
                let operands = match (&spec.graph[id].op, &spec.graph[id].args[..]) {
                    (Op::If, &[test, then, otherwise]) => match &values[evaluator.slot(test)] {
                        truth if !truth.is_point() => vec![test],
                        truth => vec![test, if truth.lo == 1.0 { then } else { otherwise }],
                    },
                    (Op::Given, &[_, operand]) => vec![operand],
                    (_, operands) => operands.to_vec(),
                };
                used.extend(operands.into_iter().filter(|&operand| seen.insert(operand)));
            }
        }
    }
}
