//! Times `cordicc verify` on all 2^24 inputs of a 24-bit sine, and `cordicc eval` on a long CSV file.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

const SINE: &str = "core sine { input phase: ufix(24, 24); output s: sfix(24, 23) = sin(2 * pi * phase); }";
const ROWS: usize = 200_000;

/// Standard output, and the seconds that it took.
fn timed(folder: &Path, arguments: &[&str]) -> (String, f64) {
    let start = Instant::now();
    let output = Command::new(env!("CARGO_BIN_EXE_cordicc")).args(arguments).current_dir(folder).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    (String::from_utf8(output.stdout).unwrap(), start.elapsed().as_secs_f64())
}

fn main() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("sine.cdc"), SINE).unwrap();
    let (summary, seconds) = timed(folder.path(), &["verify", "sine.cdc"]);
    assert!(summary.contains("all 16777216"), "{summary}");
    println!("{summary}verify: {seconds:.1} s on {} threads", std::thread::available_parallelism().unwrap());

    let rows: String = (0..ROWS).map(|row| format!("{}\n", row as f64 / ROWS as f64)).collect();
    fs::write(folder.path().join("phases.csv"), format!("phase\n{rows}")).unwrap();
    let (table, seconds) = timed(folder.path(), &["eval", "sine.cdc", "--csv", "phases.csv"]);
    assert_eq!(table.lines().count(), ROWS + 1);
    println!("eval --csv: {:.0} rows a second", ROWS as f64 / seconds);
}
