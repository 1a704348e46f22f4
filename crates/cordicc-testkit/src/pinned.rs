//! Random specs with a `datapath` statement.

use fastrand::Rng;

const SYSTEMS: [&str; 3] = ["circular", "linear", "hyperbolic"];

fn format(widest: u32, rng: &mut Rng) -> String {
    let width = rng.u32(3..=widest);
    format!("{}fix({width}, {})", if rng.u8(..4) == 0 { 'u' } else { 's' }, rng.u32(..width - 1))
}

/// A pinned spec whose ranges heed neither convergence nor overflow, since its bits are defined regardless.
pub fn pinned_spec(seed: u64, widest: u32) -> String {
    let rng = &mut Rng::with_seed(seed);
    let datapath = format(widest, rng).replace('u', "s");
    let expansion = if rng.bool() { format!(", expansion {}", rng.u32(..5)) } else { String::new() };
    let mut text =
        format!("core pinned{seed} {{\n    datapath {datapath}, iterations {}{expansion};\n", rng.u32(1..16));
    let port = |rng: &mut Rng| if rng.bool() { datapath.clone() } else { format(widest, rng) };
    let mut values: Vec<String> = vec!["x".into(), "y".into(), "0.7".into()];
    // p is for the operations with a domain.
    text +=
        &format!("    input x: {};\n    input y: {};\n    input p: ufix(6, 6) in [0.1, 0.9];\n", port(rng), port(rng));
    for index in 0..rng.usize(1..5) {
        let [a, b, c] = [(); 3].map(|()| values[rng.usize(..values.len())].clone());
        let (name, system) = (format!("t{index}"), SYSTEMS[rng.usize(..3)]);
        let pair = |call: String| format!("({name}_x, {name}) = {call}");
        let definition = match rng.u8(..12) {
            0..3 => format!("{name} = {a} {} {b}", ['+', '-', '*'][rng.usize(..3)]),
            3 | 4 => {
                format!("{name} = {}(p - {})", ["exp", "sinh", "cosh"][rng.usize(..3)], ["x", "y"][rng.usize(..2)])
            }
            5 => format!("{name} = {a} * {}(p)", ["ln", "atanh"][rng.usize(..2)]),
            6 => format!("{name} = pow(p, y)"),
            7 => pair(format!("vector({system}, 1, p)")),
            8 => pair(format!("vector(circular, {a}, {b})")),
            _ => pair(format!("rotate({system}, {a}, {b}, {})", if system == "hyperbolic" { "y" } else { &c })),
        };
        text += &format!("    let {definition};\n");
        values.extend(definition.starts_with('(').then(|| format!("{name}_x")).into_iter().chain([name]));
    }
    for (name, value) in ["r", "s"].iter().zip(values.iter().rev()) {
        text += &format!("    output {name}: {} = {value};\n", port(rng));
    }
    text + "}\n"
}
