//! Random specs aimed at the corners of the analysis: amplified errors, and values that depend on one another.

use fastrand::Rng;

/// Forms in which `#` is made tiny, passes through a function and is made large again, by a factor `K`.
/// Each is about `#` in size, so that a port like the input's shows every error.
const AMPLIFIED: &[&str] = &[
    "K * ln(1 + # / K)",
    "K * (ln(3 + # / K) - ln(3))",
    "K * (log2(1024 + # / K) - 10)",
    "K * (exp(# / K) - 1)",
    "K * (exp(2 + # / K) - exp(2))",
    "K * (sqrt(1 + # / K) - 1)",
    "K * (sqrt(7 + # / K) - sqrt(7))",
    "K * sin(# / K)",
    "K * sin(pi + # / K)",
    "K * (cos(1 + # / K) - cos(1))",
    "K * atan(# / K)",
    "K * (atan(1 + # / K) - pi / 4)",
    "K * (pi - atan2(abs(#) / K, -1))",
    "K * asin(# / K)",
    "K * tanh(# / K)",
    "K * atanh(# / K)",
    "K * (1 / (1 + # / K) - 1)",
    "K * (hypot(3, 4 + # / K) - 5)",
    "K * (pow(1 + # / K, 0.3) - 1)",
    "(# + K * pi) - K * pi",
    "(sqrt(K * K + # * K) - K)",
];

/// Functions of a positive `#` that are exactly zero at 1, where a port of any fineness holds them.
const ZOOMED: &[&str] = &[
    "ln(#)",
    "log10(#)",
    "sqrt(#) - 1",
    "exp(# - 1) - 1",
    "atan(#) - pi / 4",
    "1 / # - 1",
    "sin(pi * #)",
    "pow(#, 1.7) - 1",
];

/// A spec whose output magnifies the errors inside it, with F anywhere from −256 to 256.
pub fn amplifying_spec(seed: u64) -> String {
    let rng = &mut Rng::with_seed(seed);
    let width = rng.i32(6..=20);
    let (input, output) = if rng.u8(..3) == 0 {
        let (fraction, value) = (rng.i32(1..width - 1), ZOOMED[rng.usize(..ZOOMED.len())].replace('#', "x"));
        (
            format!("ufix({width}, {fraction}) in [0.5, 20]"),
            format!("sfix({}, {}) = {value}", rng.u32(2..12), rng.i32(20..=256)),
        )
    } else {
        let [from, to] = [(); 2].map(|()| if rng.bool() { width - 3 } else { rng.i32(-256..=256) });
        let operand = format!("(x * exp2({}))", from - (width - 3));
        let form = AMPLIFIED[rng.usize(..AMPLIFIED.len())].replace('K', &format!("1e{}", rng.u32(2..70)));
        let value = format!("{} * exp2({})", form.replace('#', &operand), width - 3 - to);
        (format!("sfix({width}, {from})"), format!("sfix({}, {to}) = {value}", width + 2))
    };
    format!("core amplifying{seed} {{\n    input x: {input};\n    output r: {output};\n}}\n")
}

/// Forms that are defined everywhere, and that algebra has a rule for.
const RELATED: &[&str] = &[
    "# + @",
    "# - @",
    "# - @",
    "# * @",
    "# * #",
    "2 * # - @ / 3",
    "1 - #",
    "min(#, @)",
    "max(#, @)",
    "abs(#)",
    "hypot(#, @)",
    "sqrt(# * # + 1)",
    "sqrt(abs(#))",
    "# / (abs(@) + 0.25)",
    "# / sqrt(# * # + @ * @ + 0.125)",
    "# * pow(@ * @ + 1, -0.5)",
    "sin(#)",
    "cos(#)",
    "# * cos(@)",
    "exp(min(#, 9))",
    "atan(#) - atan(@)",
    "tanh(#)",
    "ln(exp(#) + 2 * exp(@))",
    "ln(cosh(#))",
    "exp(#) / (exp(#) + exp(@) + 1)",
    "ln(1 - 1 / (1 + exp(#)))",
    "ln(# + sqrt(# * # + 2))",
];

/// Choices whose branches have domains, or tell something of their operands, and forms that relate those.
const BRANCHING: &[&str] = &[
    "if # > 0 then ln(# + 0.001) else @",
    "if # > 0.1 then ln(#) else #",
    "if # < @ then sqrt(@ - #) else 0",
    "if # >= @ then sqrt(# - @) else @ - #",
    "if abs(#) > 0.25 then @ / # else #",
    "if abs(#) < 0.9 then asin(#) else @",
    "if # > 0.5 then (if @ > # then sqrt(@ - 0.5) else 1 / #) else @",
    "if # > 0.2 and @ < -0.2 then # / @ else # * @",
    "sign(#) * @",
    "# - @",
    "# + @",
    "# * @",
    "max(#, @)",
    "abs(#)",
];

/// Like [`related_spec`], with branches that are often never taken, or always.
pub fn branching_spec(seed: u64) -> String {
    of_small_inputs("branching", BRANCHING, seed)
}

/// A spec of a few small inputs whose values share their operands, often with assumptions. It may admit no input.
pub fn related_spec(seed: u64) -> String {
    of_small_inputs("related", RELATED, seed)
}

fn of_small_inputs(kind: &str, forms: &[&str], seed: u64) -> String {
    let rng = &mut Rng::with_seed(seed);
    let mut names: Vec<String> = ["x", "y", "z"][..rng.usize(1..=3)].iter().map(|name| name.to_string()).collect();
    let width = 9 / names.len() as i32;
    let port = |name: &String| {
        format!("    input {name}: {}fix({width}, {});\n", ['s', 'u'][rng.usize(..2)], width - rng.i32(0..4))
    };
    let mut text: String = names.iter().map(port).collect();
    for count in 0..rng.usize(3..9) {
        // Later values are picked more often, so that expressions grow deep.
        let [a, b] = [(); 2].map(|()| &names[rng.usize(..names.len()).max(rng.usize(..names.len()))]);
        let value = forms[rng.usize(..forms.len())].replace('#', a).replace('@', b);
        text += &format!("    let v{count} = {value};\n");
        if rng.u8(..6) == 0 {
            let low = f64::from(rng.i32(-4..3)) / 4.0;
            text += &format!("    assume v{count} in [{low}, {}];\n", low + f64::from(rng.i32(1..12)) / 4.0);
        }
        names.push(format!("v{count}"));
    }
    format!("core {kind}{seed} {{\n{text}    output r: sfix(14, 7) = {};\n}}\n", names[names.len() - 3..].join(" - "))
}
