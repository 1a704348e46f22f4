//! The cores that each family is fitted to and judged on. They are few, since each is placed and routed.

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

pub fn samples() -> Vec<Sample> {
    let operations = OPERATIONS.map(|(name, held_out, [x, y, r], value, flags)| {
        let spec = format!(
            "core {name} {{ input x: sfix({x}, 0); input y: sfix({y}, 0); output r: sfix({r}, 0) = {value}; }}"
        );
        Sample { name: name.into(), spec, flags: flags.into(), held_out }
    });
    crate::corpus::of_examples(&EXAMPLES).into_iter().chain(operations).collect()
}
