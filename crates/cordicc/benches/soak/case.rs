//! One random spec with random flags, and what the command makes of it.

use std::process::Command;

use cordicc_testkit::{
    Size, amplifying_spec, branching_spec, device_flags, extreme_spec, pinned_spec, portable_flags, random_spec,
    related_spec, stream_spec,
};
use fastrand::Rng;
use serde_json::Value;

/// A process that needs more CPU seconds or kilobytes counts as a hang.
const CAPS: &str = "ulimit -t 60; ulimit -v 4000000";

/// A refusal may name a clock, a latency and an interval in turn.
const MOST_FIXES: usize = 4;

/// How far a core is followed.
#[derive(Clone, Copy, PartialEq)]
pub enum Depth {
    Model,
    Simulation,
    /// Through Yosys, for an iCE40 with blocks to spare.
    Netlist,
}

pub struct Case {
    pub spec: String,
    pub flags: String,
    checks: String,
}

pub enum Outcome {
    /// It kept every bound, and its worst error was this part of one.
    Kept(f64),
    /// No input that was tried keeps its assumptions.
    Empty,
    Refused(String),
    Fault(String),
}

impl Case {
    pub fn new(seed: u64, depth: Depth) -> Self {
        let rng = &mut Rng::with_seed(!seed);
        // A plan for a device takes several times as long, and in simulation that is the smaller part.
        let one_in = match depth {
            Depth::Model => 8,
            Depth::Simulation => 2,
            Depth::Netlist => 1,
        };
        let has_device = rng.u8(..one_in) == 0;
        let spec = spec(seed, depth != Depth::Model, has_device, rng);
        let mut flags = portable_flags(rng) + " ";
        flags += &match depth {
            Depth::Netlist => format!("--device ice40up --dsps {} --rams 12", rng.u32(2..9)),
            _ if has_device => device_flags(rng),
            _ => String::new(),
        };
        let simulation = match (depth, rng.bool()) {
            (Depth::Model, _) => "",
            (Depth::Simulation, true) => "--sim icarus --vectors 100",
            (Depth::Simulation, false) => "--hdl vhdl --sim ghdl --vectors 100",
            (Depth::Netlist, _) => "--netlist --vectors 40",
        };
        let checks = format!("--samples 512 --climb 8 --seed {seed} {simulation}");
        let mut case = Self { spec, flags, checks };
        if case.spec.contains("datapath") {
            case.set("--method", "cordic");
        }
        case
    }

    /// Follows each refusal's advice on flags. Flags alone must be no other cause of one.
    pub fn outcome(&mut self) -> Outcome {
        for _ in 0..=MOST_FIXES {
            let refusal = match self.verified(&self.flags) {
                Outcome::Refused(refusal) => refusal,
                outcome => return outcome,
            };
            match advised(&refusal) {
                Some((flag, value)) => self.set(flag, value),
                None if matches!(self.verified("--schedule iterative"), Outcome::Refused(_)) => {
                    return Outcome::Refused(refusal);
                }
                None => return Outcome::Fault(format!("it builds without the flags\n{refusal}")),
            }
        }
        Outcome::Fault("the refusals' advice leads nowhere".into())
    }

    fn set(&mut self, flag: &str, value: &str) {
        let mut words: Vec<&str> = self.flags.split_whitespace().collect();
        if let Some(at) = words.iter().position(|&word| word == flag) {
            words.drain(at..at + 2);
        }
        self.flags = format!("{} {flag} {value}", words.join(" "));
    }

    fn verified(&self, flags: &str) -> Outcome {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("spec.cdc"), &self.spec).unwrap();
        let program = std::env::var_os("CORDICC").unwrap_or(env!("CARGO_BIN_EXE_cordicc").into());
        let script = format!("{CAPS}; exec \"$0\" verify spec.cdc --json {} {flags}", self.checks);
        let mut command = Command::new("sh");
        command.args(["-c", &script]).arg(program).current_dir(&folder).env("RAYON_NUM_THREADS", "1");
        let output = command.output().unwrap();
        let messages = String::from_utf8_lossy(&output.stderr);
        let error = messages.find("error:").map_or(&*messages, |start| &messages[start..]);
        match output.status.code() {
            Some(0) => Outcome::Kept(nearest_miss(&serde_json::from_slice(&output.stdout).unwrap())),
            Some(1) if error.matches("error:").count() == 1 && error.contains("nothing was checked") => Outcome::Empty,
            Some(1) if output.stdout.is_empty() && !error.contains("internal error") => Outcome::Refused(error.into()),
            _ => Outcome::Fault(format!("{}\n{error}", output.status)),
        }
    }
}

fn spec(seed: u64, is_simulated: bool, has_device: bool, rng: &mut Rng) -> String {
    let widths: &[u32] = if has_device || is_simulated { &[8, 12, 14, 20, 30] } else { &[12, 20, 24, 32, 48, 128] };
    let size = Size { width: widths[rng.usize(..widths.len())], depth: rng.u32(2..=3) };
    match rng.u8(..20) {
        0 if is_simulated => pinned_spec(seed, size.width),
        0..9 => random_spec(seed, size),
        9..12 => extreme_spec(seed, size),
        12 if !is_simulated && !has_device => amplifying_spec(seed),
        12..14 => related_spec(seed),
        14..16 => branching_spec(seed),
        _ => stream_spec(seed),
    }
}

/// The first flag that a refusal says to use, and its value.
fn advised(refusal: &str) -> Option<(&str, &str)> {
    let advice = &refusal[refusal.find("use `--")? + "use `".len()..];
    advice.split('`').next()?.split_once(' ')
}

fn nearest_miss(verdict: &Value) -> f64 {
    let results = ["outputs", "states"].iter().flat_map(|key| verdict[key].as_object().unwrap().values());
    let part = |result: &Value| Some(result["worst_error_ulp"].as_f64()? / result["error_bound_ulp"].as_f64()?);
    results.filter_map(part).fold(0.0, f64::max)
}
