//! The cores that each family is fitted to and judged on. They are few, since each is placed and routed.

use cordicc_device::Device;
use cordicc_testkit::example;

use crate::corpus::Sample;

/// An example, whether it is held out, and its flags.
const EXAMPLES: [(&str, bool, &[&str]); 11] = [
    ("exp16", false, &["", "--logic-depth 3", "--schedule iterative"]),
    ("sincos16", false, &["", "--logic-depth 2", "--schedule iterative"]),
    ("hypot16", false, &["--logic-depth 4", "--schedule interval=6"]),
    ("paper_exp", false, &[""]),
    ("gamma", false, &[""]),
    ("taps", false, &[""]),
    ("ln16", true, &["", "--logic-depth 2", "--schedule iterative"]),
    ("angle16", true, &["", "--logic-depth 3"]),
    ("rotate16", true, &["--schedule iterative"]),
    ("oscillator", true, &["--schedule iterative"]),
    ("decibels", true, &["--dsp"]),
];

/// Cores of one operation, in which its delay shows alone: a name, whether it is held out, the widths of x, y and
/// the result, the expression and the flags.
const OPERATIONS: [(&str, bool, [u32; 3], &str, &str); 10] = [
    ("add12", false, [12, 12, 13], "x + y", ""),
    ("add48", false, [48, 48, 49], "x + y", ""),
    ("table6", false, [6, 1, 18], "100000 * sin(x / 3)", ""),
    ("choose", false, [20, 20, 22], "max(abs(x), y) + min(x, y)", "--logic-depth 4"),
    ("mul8", false, [8, 8, 16], "x * y", ""),
    ("mul14", false, [14, 14, 28], "x * y", ""),
    ("mul16", false, [16, 16, 32], "x * y", "--dsp"),
    ("mul26", false, [26, 22, 48], "x * y", "--dsp"),
    ("mul12", true, [12, 9, 21], "x * y", ""),
    ("mul24", true, [24, 12, 36], "x * y", "--dsp"),
];

/// Examples that are planned for the family, with these budgets of DSP blocks and RAM. They are not placed.
const PLANNED: [(&str, bool, [u32; 2], &str); 18] = [
    ("sincos16", false, [0, 0], ""),
    ("sincos16", false, [2, 1], ""),
    ("exp16", false, [0, 0], ""),
    ("exp16", false, [1, 0], ""),
    ("hypot16", false, [3, 2], ""),
    ("power", false, [8, 8], ""),
    ("power", false, [2, 8], "--schedule iterative"),
    ("activations", false, [2, 2], ""),
    ("softmax", false, [4, 2], ""),
    ("current_control", false, [2, 2], ""),
    ("ln16", true, [0, 0], ""),
    ("angle16", true, [3, 4], ""),
    ("rotate16", true, [2, 2], ""),
    ("rotate16", true, [2, 2], "--schedule interval=4"),
    ("decibels", true, [0, 1], ""),
    ("oscillator", true, [0, 2], ""),
    ("downconverter", true, [4, 2], ""),
    ("box_muller", true, [4, 4], ""),
];

fn planned(device: &Device) -> impl Iterator<Item = Sample> {
    PLANNED.into_iter().map(|(name, held_out, [dsps, rams], more)| {
        let dsps = if device.dsp.is_some() { dsps } else { 0 };
        let flags = format!("--device {} --dsps {dsps} --rams {rams} --dsp {more}", device.name);
        Sample { name: name.into(), spec: std::fs::read_to_string(example(name)).unwrap(), flags, held_out }
    })
}

pub fn samples(device: &Device) -> Vec<Sample> {
    let operations = OPERATIONS.map(|(name, held_out, [x, y, r], value, flags)| {
        let spec = format!(
            "core {name} {{ input x: sfix({x}, 0); input y: sfix({y}, 0); output r: sfix({r}, 0) = {value}; }}"
        );
        Sample { name: name.into(), spec, flags: flags.into(), held_out }
    });
    crate::corpus::of_examples(&EXAMPLES).into_iter().chain(operations).chain(planned(device)).collect()
}
