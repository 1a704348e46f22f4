//! Specs at and beyond the limits, with a device and with state, under a cap on memory and on work.

use crate::project::{CORDICC, Outcome, Project, run};

/// Kilobytes, and seconds of CPU time: some ten times what any case takes, so only a blow-up reaches them.
const CAPS: &str = "ulimit -v 2000000; ulimit -t 120";

fn capped(statements: &str, flags: &str) -> Outcome {
    let project = Project::new(&format!("core c {{ input x: sfix(12, 11); {statements} }}"));
    let script = format!("{CAPS}; exec \"$0\" build spec.cdc {flags}");
    run(project.command("sh", "-c").arg(script).arg(CORDICC).env("RAYON_NUM_THREADS", "1"))
}

#[test]
fn the_largest_specs_build() {
    for (statements, flags) in [
        ("output r: sfix(13, 11) = x + previous(x, 4096);", "--device ecp5 --mhz 100"),
        ("output r: sfix(13, 11) = x + previous(x, 4096);", "--device ice40hx --rams 0 --schedule iterative"),
        (
            "input h[0..63]: sfix(12, 11); output r: sfix(16, 9) = sum(h[k] * previous(x, k) for k in 0..63);",
            "--device ecp5 --dsps 28 --mhz 100",
        ),
        (
            "state s[0..499]: sfix(16, 11); next s[k in 0..499] = s[k] + x wrapping;
             output r: sfix(26, 11) = sum(s[k] for k in 0..499);",
            "--device ice40hx",
        ),
        ("output r: sfix(12, 9) = exp(x);", "--device ecp5 --latency 10000"),
        ("output r: sfix(12, 6) = sum(sin(k * x) for k in 1..12);", "--device ice40up --dsps 1000 --rams 1000"),
    ] {
        capped(statements, flags).ok();
    }
}

#[test]
fn what_is_beyond_reach_is_refused() {
    for (statements, flags, message) in [
        ("output r: sfix(12, 11) = previous(x, 4097);", "--device ecp5", "4096"),
        ("state s[0..4096]: sfix(8, 7); output r: sfix(12, 11) = x;", "--device ecp5", "4096"),
        ("output r: sfix(12, 9) = exp(x);", "--device ecp5 --mhz 10000", "cannot reach 10000 MHz"),
        (
            "input y: sfix(128, 127); output r: sfix(128, 126) = x * y * y;",
            "--device ice40hx --mhz 400",
            "cannot reach",
        ),
        ("output r: sfix(12, 9) = exp(1e6 * x) wrapping;", "--device xilinx7", "1024 bits"),
        (
            "state s: sfix(60, 58); next s = sin(s + x); output r: sfix(12, 10) = s;",
            "--device ecp5",
            "too long for the schedule",
        ),
    ] {
        capped(statements, flags).fails(1, &[message]);
    }
}
