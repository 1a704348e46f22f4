//! Synthesises and places the examples, and writes the tables of `docs/benchmarks.md` and the README's picture.
//!
//! Words after `--` choose the rows whose titles hold one of them. The others stay as they are.

mod picture;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use cordicc_testkit::example;
use rayon::prelude::*;
use serde_json::Value;

/// An example, its flags, and the smallest peer's LUT4s, MHz and worst error.
#[rustfmt::skip]
const CORES: &[(&str, &str, &str)] = &[
    ("sincos16", "", "FloPoCo: 2972, 0.81 ulp"),
    ("angle16", "", "FloPoCo: 2003, 42 MHz, 1.16 ulp"),
    ("hypot16", "", "FloPoCo: 1931, 0.74 ulp"),
    ("rotate16", "", "MiSoC: 3645, 2.17 ulp"),
    ("rotate16", "--schedule interval=2", ""),
    ("rotate16", "--schedule interval=4", ""),
    ("rotate16", "--schedule interval=8", ""),
    ("rotate16", "--schedule iterative", "ZipCPU: 728, 76 MHz, 1.63 ulp"),
    ("rotate16", "--logic-depth 2", ""),
    ("polar16", "", "MiSoC: 3429, 1.31 ulp"),
    ("polar16", "--schedule iterative", "MiSoC: 648, 72 MHz, 1.29 ulp; ZipCPU: 824, 67 MHz, 0.56 ulp"),
    ("exp16", "", "BaseJump: 1090, 19.6 ulp"),
    ("ln16", "", "BaseJump: 1873, 25.7 ulp"),
    ("power", "--schedule iterative", "The paper's: 2023 and 15 DSPs"),
    ("paper_exp", "", "The paper's: 959"),
    ("paper_ln", "", "The paper's: 2472"),
    ("paper_pow", "", "The paper's: 2023 and 15 DSPs"),
    ("taps", "", ""), ("oscillator", "", ""), ("demodulator", "", ""), ("downconverter", "", ""),
    ("current_control", "", ""), ("decibels", "", ""),
    ("softmax", "", ""), ("gamma", "", ""), ("activations", "", ""), ("box_muller", "--schedule iterative", ""),
];

/// An example, a device with its budgets, and the textbook table design for them.
#[rustfmt::skip]
const ON_DEVICES: &[(&str, &str, &str)] = &[
    ("sincos16", "ice40hx --rams 0 --mhz 130", "722 LUTs, 6 cycles"),
    ("sincos16", "ice40hx --rams 4 --mhz 120", "350 LUTs, 5 cycles"),
    ("sincos16", "ice40up --dsps 2 --rams 4", "133 LUTs, 5 cycles"),
    ("sincos16", "ecp5 --dsps 2 --rams 2 --mhz 120", "36 LUTs, 3 cycles"),
    ("exp16", "ice40up --dsps 1 --rams 3", "20 LUTs, 3 cycles"),
    ("exp16", "ice40hx --rams 4 --mhz 150", "81 LUTs, 3 cycles"),
    ("exp16", "ice40hx --rams 0", "539 LUTs, 3 cycles"),
    ("exp16", "ice40hx --rams 0 --method cordic", ""),
    ("exp16", "ice40hx --rams 0 --method scale-free", ""),
    ("ln16", "ice40up --dsps 1 --rams 2", "74 LUTs, 4 cycles"),
    ("angle16", "ice40up --dsps 3 --rams 6", "199 LUTs, 10 cycles"),
    ("rotate16", "ice40up --dsps 6 --rams 4", "431 LUTs, 7 cycles"),
    ("power", "ecp5 --dsps 12 --rams 6 --mhz 120", ""),
    ("power", "ice40up --dsps 4 --rams 10 --schedule iterative", ""),
];

/// Ports and outputs at W bits, with ranges that the pinned datapath converges on.
#[rustfmt::skip]
const FAMILIES: &[(&str, &str)] = &[
    ("sin and cos", "input z: sfix(W, W - 2) in [-1.5, 1.5]; let (a, b) = rotate(circular, 1, 0, z);
                     output c: sfix(W, W - 2) = a; output s: sfix(W, W - 2) = b;"),
    ("rotate", "input x: sfix(W, W - 1); input y: sfix(W, W - 1); input z: sfix(W, W - 2) in [-1.5, 1.5];
                let (a, b) = rotate(circular, x, y, z); output u: sfix(W, W - 2) = a; output v: sfix(W, W - 2) = b;"),
    ("magnitude and angle", "input x: sfix(W, W - 1) in [0.5, 1]; input y: sfix(W, W - 1);
                let (a, b) = vector(circular, x, y); output m: sfix(W, W - 2) = a; output p: sfix(W, W - 2) = b;"),
    ("exp", "input x: sfix(W, W - 2) in [-1, 1]; output r: ufix(W, W - 2) = exp(x);"),
    ("ln", "input x: ufix(W, W - 3) in [0.125, 7]; output r: sfix(W, W - 3) = ln(x);"),
];

/// The textbook core: one format with guard bits, and a step for each bit.
const TEXTBOOK: &str = "datapath sfix(W + 7, W + 2), iterations W;";

fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn cordicc(command: &str, spec: &Path, flags: &str) -> Value {
    let mut process = Command::new(env!("CARGO_BIN_EXE_cordicc"));
    let output = process.arg(command).arg(spec).arg("--json").args(flags.split_whitespace()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

fn worst_error(spec: &Path, flags: &str) -> String {
    let verdict = cordicc("verify", spec, flags);
    let errors =
        verdict["outputs"].as_object().unwrap().values().map(|output| output["worst_error_ulp"].as_f64().unwrap());
    let worst = errors.fold(0.0, f64::max);
    if worst < 1000.0 { format!("{worst:.2}") } else { format!("{worst:.1e}") }
}

fn core_row(&(name, flags, peer): &(&str, &str, &str)) -> String {
    let (spec, folder) = (example(name), tempfile::tempdir().unwrap());
    let report = cordicc("build", &spec, &format!("{flags} -o {}", folder.path().display()));
    let synthesised = |more: &str| cordicc("synth", &spec, &format!("{flags} --target ice40 --dsp {more}"));
    let (size, plain) = (synthesised("--seeds 3"), synthesised("--seeds 0 -O0"));
    let mhz = size["mhz"].as_f64().map_or(String::new(), |mhz| format!("{mhz:.0}"));
    let (luts, flip_flops, dsps, error) =
        (&size["luts"], &size["flip_flops"], &size["dsps"], worst_error(&spec, flags));
    format!(" {luts} | {} | {flip_flops} | {dsps} | {mhz} | {} | {error} | {peer} |", plain["luts"], report["latency"])
}

fn device_row(&(name, device, peer): &(&str, &str, &str)) -> String {
    let (spec, folder) = (example(name), tempfile::tempdir().unwrap());
    let report = cordicc("build", &spec, &format!("--device {device} -o {}", folder.path().display()));
    let size = cordicc("synth", &spec, &format!("--device {device} --seeds 0"));
    let counts = ["luts", "flip_flops", "dsps", "rams"].map(|key| size[key].to_string()).join(" | ");
    format!(" {counts} | {} | {peer} |", report["latency"])
}

fn family_row(&(_, statements): &(&str, &str)) -> String {
    let folder = tempfile::tempdir().unwrap();
    let cell = |width: u32| {
        let [ours, textbook] = ["", TEXTBOOK].map(|datapath| {
            let spec = folder.path().join("spec.cdc");
            fs::write(&spec, format!("core c {{ param W = {width}; {datapath} {statements} }}")).unwrap();
            let luts = &cordicc("synth", &spec, "--target ice40 --seeds 0")["luts"];
            format!("{luts} ({})", worst_error(&spec, "--samples 20000"))
        });
        format!(" {ours} against {textbook} |")
    };
    [12, 24, 32].map(cell).concat()
}

/// The page with a row for each item under the table whose heading starts with `heading`.
///
/// A row that is not chosen is kept from the page, where it starts with its `title`.
fn with_rows<T: Sync>(
    page: &str,
    heading: &str,
    items: &[T],
    title: fn(&T) -> String,
    row: fn(&T) -> String,
) -> String {
    let (before, table) = page.split_at(page.find(heading).expect("the page has the table"));
    let (table, after) = table.split_once("\n\n").unwrap();
    let words: Vec<String> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    let renewed = |item: &T| {
        let title = title(item);
        let is_chosen = words.is_empty() || words.iter().any(|word| title.contains(word));
        let old = table.lines().find(|line| line.starts_with(&title)).filter(|_| !is_chosen);
        old.map_or_else(|| format!("{title}{}", row(item)), String::from) + "\n"
    };
    let rows: String = items.par_iter().with_max_len(1).map(renewed).inspect(|row| print!("{row}")).collect();
    format!("{before}{}\n{rows}\n{after}", table.lines().take(2).collect::<Vec<_>>().join("\n"))
}

fn main() {
    let path = repository().join("docs/benchmarks.md");
    let page = fs::read_to_string(&path).unwrap();
    let page = with_rows(
        &page,
        "| Core | LUT4",
        CORES,
        |(name, flags, _)| format!("| `{}` |", [*name, *flags].join(" ").trim()),
        core_row,
    );
    let page = with_rows(
        &page,
        "| Core | `--device`",
        ON_DEVICES,
        |(name, device, _)| format!("| `{name}` | `{device}` |"),
        device_row,
    );
    let page = with_rows(&page, "| Function | 12 bits", FAMILIES, |(name, _)| format!("| {name} |"), family_row);
    fs::write(repository().join("docs/images/blocks.svg"), picture::svg(&page)).unwrap();
    fs::write(path, page).unwrap();
}
