//! Warns where a value can pass its format, and names the integer bits that would hold it.
//!
//! Each operation is bounded for operands anywhere in their exact ranges, with its own rounding counted.

use cordicc_math::{MAX_DATAPATH_WIDTH, MAX_PORT_WIDTH, NodeId, Op, Output, Part, Pinned};
use cordicc_num::{Endpoint, Float, Format, IBig, Interval, System, Word};
use cordicc_syntax::{Diagnostic, MAX_ERRORS};

use super::convergence::pow_exponent;
use super::engine::Engine;
use super::{Context, is_rounded_once};

/// Sequences of directions that are followed apart; beyond these, they are merged.
const MAX_PATHS: usize = 64;

type Fast = Interval<f64>;

pub(super) fn warnings(context: &Context, pinned: &Pinned) -> Vec<Diagnostic> {
    let ports = context.spec.outputs.iter().filter_map(|output| port_warning(context, output));
    datapath_warning(context, pinned).into_iter().chain(ports.take(MAX_ERRORS)).collect()
}

/// The integer bits, with the sign if there is one, of a format that holds these values once truncated.
fn integer_bits(values: &Interval, signed: bool) -> i64 {
    // A signed format holds −2^k, but not 2^k.
    let least = values.lo.magnitude();
    let below = least - i64::from(values.lo.is_finite() && values.lo == Float::new(-1, least - 1));
    let needs = [(values.has_negatives(), below), (values.hi.sign() > 0, values.hi.magnitude())];
    needs.iter().filter(|need| need.0).map(|need| need.1 + i64::from(signed)).max().unwrap_or(i32::MIN.into())
}

/// The format with the same fraction bits that holds the values, if `format` does not.
fn wider(format: Format, values: &Interval, max_width: i32) -> Option<String> {
    let signed = format.word.signed || values.has_negatives();
    let (needed, fraction) = (integer_bits(values, signed), i64::from(format.fraction));
    if signed == format.word.signed && needed + fraction <= format.word.width.into() {
        return None;
    }
    if needed + fraction > max_width.into() {
        return Some(format!("even {max_width} bits would not do; narrow the ranges, or keep fewer fraction bits"));
    }
    let word = Word { signed, width: u32::try_from(needed + fraction).unwrap_or(1).max(1) };
    let sign = if signed { ", sign included," } else { "" };
    Some(format!("{needed} integer bits{sign} would do: `{}`", Format { word, ..format }))
}

fn port_warning(context: &Context, output: &Output) -> Option<Diagnostic> {
    let values = context.range(output.value);
    let fix = wider(output.format, &values, MAX_PORT_WIDTH).filter(|_| !output.wrapping)?;
    let warning = Diagnostic::warning(format!("`{}` can overflow `{}`", output.name, output.format), output.span)
        .label(format!("this lies in {values}"))
        .note("a pinned datapath wraps instead of saturating; mark the output `wrapping` if that is meant");
    Some(warning.help(fix))
}

/// One warning, about the operation that needs the most, so that its fix is enough for all.
fn datapath_warning(context: &Context, pinned: &Pinned) -> Option<Diagnostic> {
    let held = context.nodes.iter().map(|&id| (id, held_values(context, id)));
    let (id, values) = held.rev().max_by_key(|(_, values)| integer_bits(values, true))?;
    let fix = wider(pinned.format, &values, MAX_DATAPATH_WIDTH)?;
    let has = i64::from(pinned.format.word.width) - i64::from(pinned.format.fraction);
    let warning = Diagnostic::warning("the datapath's format can overflow", context.spec.graph[id].span)
        .label(format!("this needs room for values up to {}", values.largest()))
        .also(pinned.span, format!("`{}` has {has} integer bits", pinned.format));
    Some(warning.help(fix))
}

/// Holds the node's result and every word on the way to it.
fn held_values(context: &Context, id: NodeId) -> Interval {
    let result = context.range(id);
    let hyperbolic = || context.engines.of(System::Hyperbolic);
    if is_rounded_once(&context.spec.graph, id) {
        let half_ulp = Interval::int(1).scale(-i64::from(context.engines.format().fraction) - 1);
        return result.hull(&(&result + half_ulp).at_least(0));
    }
    let (zero, one) = (Interval::int(0), Interval::int(1));
    let logarithm = |x: &Interval| vectoring(hyperbolic(), &(x + &one), &(x - &one)).hull(&x.ln());
    // The paper leaves room for twice an exponential's largest result.
    let exponential = |y: &Interval, z: &Interval| rotation(hyperbolic(), &one, y, z).hull(&result.scale(1));
    let inside = match (&context.spec.graph[id].op, context.operand_ranges(id).as_slice()) {
        (Op::Exp, [z]) => exponential(&one, z),
        (Op::Sinh | Op::Cosh, [z]) => exponential(&zero, z),
        (Op::Ln, [x]) => logarithm(x),
        (Op::Pow, [x, _]) => logarithm(x).hull(&exponential(&one, &pow_exponent(context, id))),
        (Op::Atanh, [y]) => vectoring(hyperbolic(), &one, y),
        (Op::Rotate(System::Linear, Part::First) | Op::Vector(System::Linear, Part::First), _) => zero,
        (Op::Rotate(system, _), [x, y, z]) => rotation(context.engines.of(*system), x, y, z),
        (Op::Vector(System::Hyperbolic, Part::First), [x, y]) => {
            vectoring(hyperbolic(), x, y).hull(&hyperbolic().value(&hyperbolic().inverse_gain_code))
        }
        (Op::Vector(system, _), [x, y]) => vectoring(context.engines.of(*system), x, y),
        _ => zero,
    };
    result.hull(&inside)
}

/// Holds x and y while vectoring. z steers nothing, so it may wrap on the way to its result.
fn vectoring(engine: &Engine, x: &Interval, y: &Interval) -> Interval {
    if engine.system != System::Circular {
        // Each step moves a coordinate toward zero by no more than the other's size.
        return Interval::within(x.largest().max(y.largest()));
    }
    // A step truncates both coordinates, which moves the vector by less than 2 ulp.
    let truncation = engine.value(&IBig::from(2 * engine.rows.len()));
    let gain = engine.system.gain(engine.rows.iter().map(|row| row.slope), 64);
    Interval::within(((x.hypot(y) + truncation) * gain).hi)
}

/// Holds 1/gain and every x, y and z while (x, y) / gain turns through z.
fn rotation(engine: &Engine, x: &Interval, y: &Interval, z: &Interval) -> Interval {
    let fast = |values: &Interval| -> Fast { values.convert(53) };
    let (one, ulp) = (Fast::small(1), fast(&engine.value(&IBig::ONE)));
    let (x, y) = (fast(x), fast(y));
    // z moves toward zero, and passes it by no more than an angle.
    let first_angle = &engine.rows[0].angle_code;
    let mut held = fast(&engine.value(&-first_angle).hull(&engine.value(&(first_angle - 1))));
    let mut length = one.clone();
    if engine.system != System::Linear {
        length = fast(&engine.value(&engine.inverse_gain_code));
        held = held.hull(&length);
    }

    // The steps so far lengthen by `length` and turn by the paths' angles, which are rounded.
    let mut paths = vec![Path { target: fast(z), turned: Fast::small(0) }];
    let (mut angle_error, mut truncation) = (Fast::small(0), ulp.clone());
    held = held.hull(&(x.hull(&y) * &length));
    for row in &engine.rows {
        let (slope, angle) = (fast(&row.slope.value(64)), fast(&engine.value(&row.angle_code)));
        paths = step(&paths, &angle);
        angle_error = angle_error + (fast(&row.angle) - angle).abs();
        truncation = truncation * (&one + &slope) + &ulp;
        let turned = paths.iter().fold(paths[0].turned.clone(), |all, path| all.hull(&path.turned));
        let turned = turned + Fast::within(angle_error.hi);
        let coordinates = match engine.system {
            System::Circular => {
                length = length * (&one + slope.square()).sqrt();
                Fast::within(x.hypot(&y).hi)
            }
            System::Linear => &y + &x * turned,
            System::Hyperbolic => {
                length = length * (&one - slope.square()).sqrt();
                // Along the asymptotes a turn only scales, which keeps cosh and sinh from cancelling.
                let (along, across) = ((&x + &y) * turned.exp(), (&x - &y) * (-turned).exp());
                (&along + &across).hull(&(along - across)).scale(-1)
            }
        };
        held = held.hull(&(coordinates * &length + Fast::within(truncation.hi)));
    }
    z.hull(&held.convert(64))
}

/// Some of the angles that are asked for, and how far the steps so far have turned for them.
struct Path {
    target: Fast,
    turned: Fast,
}

fn step(paths: &[Path], angle: &Fast) -> Vec<Path> {
    let mut next = Vec::new();
    for Path { target, turned } in paths {
        let up = (turned.lo <= target.hi).then(|| Path {
            target: Fast::new(target.lo.max(turned.lo), target.hi),
            turned: Fast::new(turned.lo, turned.hi.min(target.hi)) + angle,
        });
        let down = (target.lo < turned.hi).then(|| Path {
            target: Fast::new(target.lo, target.hi.min(turned.hi)),
            turned: Fast::new(turned.lo.max(target.lo), turned.hi) - angle,
        });
        match (up, down) {
            (Some(up), Some(down)) if paths.len() >= MAX_PATHS => {
                next.push(Path { target: target.clone(), turned: up.turned.hull(&down.turned) });
            }
            (up, down) => next.extend(up.into_iter().chain(down)),
        }
    }
    next
}
