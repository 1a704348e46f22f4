//! `CORE.h` at the widths and names where C is awkward.

use crate::c_check::check;
use crate::project::{Project, TURN};

#[test]
fn gives_the_hardware_s_bits_at_any_width() {
    for (spec, flags) in [
        (TURN, "--range-flag"),
        (TURN, "--schedule iterative"),
        ("core c { input x: sfix(64, 0); input y: ufix(63, 0); output r: sfix(64, 0) = x + y wrapping; }", ""),
        ("core c { input x: ufix(64, 0); output r: ufix(64, 1) = x / 2; output s: sfix(65, 0) = -x; }", ""),
        ("core c { input x: sfix(128, 100); input y: ufix(97, 90); output r: sfix(128, 95) = x * y; }", ""),
        ("core c { input x: ufix(70, 60) in [0.001, 900]; output r: sfix(68, 62) = ln(x); }", "--schedule iterative"),
        ("core char { input float: sfix(8, 4); input errno: ufix(3, 0); output NULL: sfix(8, 6) = tanh(float); }", ""),
    ] {
        let project = Project::new(spec);
        check(&project, &project.cordicc("build", &format!("--emit c,tb --json {flags}")).json());
    }
}
