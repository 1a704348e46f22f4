//! Random flags that choose the hardware.

use fastrand::Rng;

/// A schedule, and now and then each flag that needs no device.
pub fn portable_flags(rng: &mut Rng) -> String {
    let interval = format!("interval={}", [2, 3, 4, 5, 7, 8, 16, 40][rng.usize(..8)]);
    let mut flags = format!("--schedule {}", ["pipelined", "iterative", &interval][rng.usize(..3)]);
    for (flag, one_in) in
        [(" -O0", 3), (" --interface axis --user-bits 3", 3), (" --range-flag", 4), (" --logic-depth 3", 4)]
    {
        flags += if rng.u8(..one_in) == 0 { flag } else { "" };
    }
    flags
}

/// A family and a method, often with budgets, and now and then a clock or a latency that may be out of reach.
pub fn device_flags(rng: &mut Rng) -> String {
    let (device, usual_mhz) = [("ice40hx", 100), ("ice40up", 35), ("ecp5", 100), ("xilinx7", 150)][rng.usize(..4)];
    let method = ["auto", "auto", "cordic", "cordic", "polynomial", "table", "scale-free"][rng.usize(..7)];
    let mut flags = format!("--device {device} --method {method}");
    let optional = [
        (format!(" --dsps {}", if device == "ice40hx" { 0 } else { rng.u32(..6) }), 2),
        (format!(" --rams {}", rng.u32(..8)), 2),
        (format!(" --mhz {}", rng.u32(usual_mhz / 3..2 * usual_mhz)), 4),
        (format!(" --latency {}", rng.u32(1..40)), 6),
    ];
    for (flag, one_in) in optional {
        flags += if rng.u8(..one_in) == 0 { &flag } else { "" };
    }
    flags
}
