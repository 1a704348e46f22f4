//! The time and peak memory of a build: for the examples, for harder specs, and for ten times the kernels.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use cordicc::{Options, Schedule};

/// Each build runs in a process of its own, so that it has its own peak.
const CHILD: &str = "--build-one";

fn build_one(spec: &str, schedule: &str) {
    let schedule = if schedule == "iterative" { Schedule::Iterative } else { Schedule::Pipelined };
    let start = Instant::now();
    cordicc::compile(spec, &Options::new().schedule(schedule)).unwrap();
    let status = fs::read_to_string("/proc/self/status").expect("peak memory is read from Linux's /proc");
    let peak =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB")?.parse::<u64>().ok());
    print!("{:6.2} s {:4} MB", start.elapsed().as_secs_f64(), peak.unwrap() / 1000);
}

fn measure(name: &str, spec: &str) {
    let for_device = spec.replacen('{', "{ device ecp5;", 1);
    let builds = [(spec, "pipelined"), (spec, "iterative"), (&for_device, "pipelined")];
    let [pipelined, iterative, on_device] = builds.map(|(spec, schedule)| {
        let output = Command::new(std::env::current_exe().unwrap()).args([CHILD, spec, schedule]).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    });
    println!("{name:28} {pipelined}   {iterative}   {on_device}");
}

fn main() {
    if let [_, flag, spec, schedule] = &std::env::args().collect::<Vec<_>>()[..]
        && flag == CHILD
    {
        return build_one(spec, schedule);
    }
    println!("{:28} {:>16}   {:>16}   {:>16}", "", "pipelined", "iterative", "for an ECP5");
    let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples");
    let folders = [&examples, &Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/specs")];
    let entries = folders.into_iter().flat_map(|folder| fs::read_dir(folder).unwrap());
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    for path in paths.iter().filter(|path| path.extension().is_some_and(|extension| extension == "cdc")) {
        measure(&path.file_stem().unwrap().to_string_lossy(), &fs::read_to_string(path).unwrap());
    }
    let pow = fs::read_to_string(examples.join("paper/pow.cdc")).unwrap();
    measure("paper_pow [76 32], N = 40", &pow.replace("B = 52", "B = 76").replace("N = 32", "N = 40"));
    for kernels in [10, 100] {
        let sine = |i| format!("input x{i}: sfix(20, 17); output r{i}: sfix(20, 18) = sin(x{i});");
        measure(
            &format!("{kernels} sines, 20 bits"),
            &format!("core c {{ {} }}", (0..kernels).map(sine).collect::<String>()),
        );
    }
}
