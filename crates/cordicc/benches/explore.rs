//! Times the paper's sweep of x^y, 126 points with estimated resources, from an empty cache and from a full one.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

const FLAGS: &str = "--sweep B:FW=24:8,28:8,32:12,36:16,40:20,44:24,48:28,52:32,56:32,60:32,64:32,68:32,72:32,76:32 \
                     --sweep N=8..40:4 --dsp";
const GRID: &str = "--grid x=exp(-12.42644)..exp(12.42644):150 --grid y=-12.42644/abs(ln(x))..12.42644/abs(ln(x)):10";

/// The most memory that a running process has had, where Linux tells it.
fn peak_kilobytes(process: u32) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.trim_end_matches("kB").trim().parse().ok()
}

fn main() {
    let folder = tempfile::tempdir().unwrap();
    let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples");
    for (name, spec, inputs) in [
        ("on the paper's grid", "paper/pow.cdc", GRID),
        ("again, from the cache", "paper/pow.cdc", GRID),
        ("on the usual samples", "paper/pow.cdc", ""),
    ] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cordicc"));
        command.arg("explore").arg(examples.join(spec)).args(FLAGS.split_whitespace()).args(inputs.split_whitespace());
        let (start, mut peak) = (Instant::now(), None);
        let mut child = command.current_dir(&folder).stdout(Stdio::piped()).spawn().unwrap();
        while child.try_wait().unwrap().is_none() {
            peak = peak.max(peak_kilobytes(child.id()));
            std::thread::sleep(Duration::from_millis(5));
        }
        let (seconds, summary) = (start.elapsed().as_secs_f64(), child.wait_with_output().unwrap().stdout);
        let summary = String::from_utf8_lossy(&summary);
        assert!(summary.contains("126 points") && !summary.contains("failed"), "{summary}");
        let memory = peak.map_or("unknown memory".into(), |kilobytes| format!("{} MB", kilobytes / 1000));
        println!("{name}: {seconds:.1} s and {memory} on {} threads", rayon::current_num_threads());
    }
}
