//! Random specs.

use cordicc_num::{Format, IBig, Word};
use fastrand::Rng;

use crate::codes::draw;
use crate::expression::Expression;

const SAMPLES: usize = 400;

type Pair = fn(f64, f64, f64) -> [f64; 2];

/// How large a random spec may be.
#[derive(Clone, Copy)]
pub struct Size {
    /// The widest port.
    pub width: u32,
    /// How deep operations nest.
    pub depth: u32,
}

fn width(most: u32, rng: &mut Rng) -> u32 {
    let (least, usual) = match rng.u8(..20) {
        0 => (1, 4),
        1..=14 => (4, 18),
        15..=18 => (18, 40),
        _ => (40, 128),
    };
    rng.u32(least..=usual).min(most)
}

fn input(name: &str, size: Size, extreme: bool, rng: &mut Rng) -> (String, Expression) {
    let word = Word { signed: rng.bool(), width: width(size.width, rng) };
    let integer_bits = match rng.u8(..10) {
        ..3 if extreme => rng.i32(-120..120),
        3..7 if extreme => rng.i32(-24..24),
        0 => rng.i32(-12..24),
        1 => word.width.min(6) as i32,
        _ => rng.i32(0..5),
    };
    let format = Format { word, fraction: word.width as i32 - integer_bits };
    let (mut ends, mut range) = ([word.lowest(), word.highest()], String::new());
    if rng.bool() {
        ends = [(); 2].map(|()| draw(&word.lowest(), &word.highest(), rng));
        ends.sort();
        range = format!(" in [{}, {}]", format.value(&ends[0]), format.value(&ends[1]));
    }
    let value = |code: IBig| format.value(&code).to_f64().value();
    let values = (0..SAMPLES).map(|_| value(draw(&ends[0], &ends[1], rng))).collect();
    (format!("    input {name}: {format}{range};\n"), Expression { text: name.into(), values })
}

/// Both halves of a `rotate` or `vector`, if the operands suit it.
fn pair(leaves: &[Expression], rng: &mut Rng) -> Option<(String, [Expression; 2])> {
    let [x, y, z] = [(); 3].map(|()| Expression::random(leaves, rng.u32(..2), rng));
    let (call, function): (_, Pair) = match rng.u8(..8) {
        0..=2 => ("rotate(circular", |x, y, z| [x * z.cos() - y * z.sin(), y * z.cos() + x * z.sin()]),
        3 => ("rotate(hyperbolic", |x, y, z| [x * z.cosh() + y * z.sinh(), y * z.cosh() + x * z.sinh()]),
        4 => ("rotate(linear", |x, y, z| [x, y + x * z]),
        5 if !x.crosses_zero() => ("vector(linear", |x, y, _| [x, y / x]),
        6 if !x.crosses_zero() => ("vector(hyperbolic", |x, y, _| [(x * x - y * y).sqrt(), (y / x).atanh()]),
        _ => ("vector(circular", |x, y, _| [x.hypot(y), y.atan2(x)]),
    };
    let half = |name: &str, i: usize| {
        let values = (0..SAMPLES).map(|at| function(x.values[at], y.values[at], z.values[at])[i]).collect();
        Expression { text: name.into(), values }
    };
    let halves = [half("p", 0), half("q", 1)];
    let angle = if call.starts_with("rotate") { format!(", {}", z.text) } else { String::new() };
    let statement = format!("    let (p, q) = {call}, {}, {}{angle});\n", x.text, y.text);
    halves.iter().flat_map(|half| &half.values).all(|value| value.abs() < 1e40).then_some((statement, halves))
}

fn output(name: &str, value: &Expression, size: Size, extreme: bool, rng: &mut Rng) -> String {
    let word = Word { signed: value.least() < 0.0 || rng.u8(..4) == 0, width: width(size.width, rng) };
    let fitting = value.size().max(1e-12).log2().floor() as i32 + 1 + i32::from(word.signed);
    let integer_bits = fitting
        - match rng.u8(..5) {
            0 | 1 if extreme => rng.i32(-20..100),
            0 => rng.i32(-3..14),
            _ => 0,
        };
    let format = Format { word, fraction: (word.width as i32 - integer_bits).clamp(-256, 256) };
    let tolerances = if extreme { ["0.5001", "4", "1000", "1e12"] } else { ["0.6", "0.505", "2", "37"] };
    let within = tolerances.get(rng.usize(..16)).map_or_else(String::new, |ulps| format!(" within {ulps} ulp"));
    format!(
        "    output {name}: {format} = {}{within}{};\n",
        value.text,
        if rng.u8(..8) == 0 { " wrapping" } else { "" }
    )
}

/// A spec by contract whose operands were inside their domains at several hundred sample inputs.
pub fn random_spec(seed: u64, size: Size) -> String {
    spec(seed, size, false)
}

/// Like [`random_spec`], with vast and tiny inputs, formats that miss the value by far, and odd tolerances.
pub fn extreme_spec(seed: u64, size: Size) -> String {
    spec(seed, size, true)
}

fn spec(seed: u64, size: Size, extreme: bool) -> String {
    let rng = &mut Rng::with_seed(seed);
    let names = ["x", "y", "z"].into_iter().take([1, 1, 2, 2, 3][rng.usize(..5)]);
    let (declarations, mut leaves): (Vec<String>, Vec<Expression>) =
        names.map(|name| input(name, size, extreme, rng)).unzip();
    let mut text = format!("core random{seed} {{\n{}", declarations.concat());
    if rng.u8(..5) == 0
        && let Some((statement, halves)) = pair(&leaves, rng)
    {
        text += &statement;
        leaves.extend([halves.clone(), halves].concat());
    }
    if rng.u8(..4) == 0 {
        let shared = Expression::random(&leaves, 1, rng);
        text += &format!("    let t = {};\n", shared.text);
        if rng.bool() {
            let mut ends = [(); 2].map(|()| shared.values[rng.usize(..SAMPLES)]);
            ends.sort_by(f64::total_cmp);
            let pad = 1e-9 * shared.size() + 1e-300;
            text += &format!("    assume t in [{:e}, {:e}];\n", ends[0] - pad, ends[1] + pad);
        }
        leaves.push(Expression { text: "t".into(), ..shared });
    }
    for name in ["r", "s"].into_iter().take(1 + usize::from(rng.u8(..3) == 0)) {
        let value = Expression::random(&leaves, rng.u32(1..=size.depth), rng);
        text += &output(name, &value, size, extreme, rng);
    }
    text + "}\n"
}
