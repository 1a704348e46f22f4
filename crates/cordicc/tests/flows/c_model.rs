//! `CORE.h` against the vectors that the Verilog passes, in gcc and g++.

use cordicc_num::{IBig, UBig, Word};
use cordicc_testkit::{Size, random_spec};
use serde_json::Value;

use crate::project::{Project, TURN, assert_has};

const STRICT: &str = "-Wall -Wextra -Wconversion -Wshadow -pedantic -Werror";

fn words(ports: &Value) -> Vec<Word> {
    let word = |port: &Value| Word { signed: port["signed"] == true, width: port["width"].as_u64().unwrap() as u32 };
    ports.as_object().unwrap().values().map(word).collect()
}

/// A row of two 64-bit words a port for each vector of the test bench.
fn table(bench: &str, words: &[Word]) -> String {
    let row = |hex: &str| {
        let (mut bits, mut row) = (IBig::from(UBig::from_str_radix(hex, 16).unwrap()), String::new());
        for word in words {
            let [low, high] = [0, 64].map(|shift| Word::unsigned(64).bits(&(word.wrap(&bits) >> shift)));
            row += &format!("{{{low:#x}u, {high:#x}u}}, ");
            bits >>= word.width as usize;
        }
        format!("{{{row}}},\n")
    };
    bench.lines().filter_map(|line| line.split_once("'h")?.1.strip_suffix(';')).map(row).collect()
}

fn program(core: &str, bench: &str, inputs: &[Word], outputs: &[Word]) -> String {
    let (words, mut arguments, mut before, mut after) =
        ([inputs, outputs].concat(), Vec::new(), String::new(), String::new());
    for (at, word) in words.iter().enumerate() {
        let integer = format!("{}int{}_t", if word.signed { "" } else { "u" }, word.width.next_power_of_two().max(8));
        match (at < inputs.len(), word.width > 64) {
            (true, true) => arguments.push(format!("rows[i][{at}]")),
            (true, false) => arguments.push(format!("({integer})rows[i][{at}][0]")),
            (false, true) => {
                arguments.push(format!("r{at}"));
                before += &format!("uint64_t r{at}[2];");
                after += &format!("if (r{at}[0] != rows[i][{at}][0] || r{at}[1] != rows[i][{at}][1]) return 1;\n");
            }
            (false, false) => {
                arguments.push(format!("&r{at}"));
                before += &format!("{integer} r{at};");
                after += &format!("if ((uint64_t)r{at} != rows[i][{at}][0]) return 1;\n");
            }
        }
    }
    format!(
        "#include \"build/{core}.h\"\n#include \"build/{core}.h\"\n#include <stdio.h>\n\
         static const uint64_t rows[][{}][2] = {{\n{}}};\n\
         int main(void) {{ size_t i; for (i = 0; i < sizeof rows / sizeof *rows; i++) {{\n\
         {before} {core}_model({});\n{after}}} printf(\"%zu\", i); return 0; }}\n",
        words.len(),
        table(bench, &words),
        arguments.join(", "),
    )
}

fn check(project: &Project, report: &Value) {
    let (core, mut outputs) = (report["core"].as_str().unwrap(), words(&report["outputs"]));
    outputs.extend((report["range_flag"] == true).then_some(Word::BIT));
    let bench = project.read(&format!("build/{core}_tb.v"));
    project.write("main.c", program(core, &bench, &words(&report["inputs"]), &outputs));
    project.tool("gcc", &format!("-std=c99 {STRICT} -fsanitize=undefined -fno-sanitize-recover -o main main.c")).ok();
    let outcome = project.tool(project.path("main").to_str().unwrap(), "");
    assert_eq!(outcome.status, Some(0), "{}{}", project.read("spec.cdc"), outcome.err);
    assert_has(&bench, &[&format!("COUNT = {};", outcome.out)]);
    project.tool("g++", &format!("-std=c++11 {STRICT} -fsyntax-only -x c++ main.c")).ok();
}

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

#[test]
fn gives_the_hardware_s_bits_for_random_specs() {
    let (seeds, mut built) = (cordicc_testkit::seeds(8), 0);
    for seed in seeds.clone() {
        let project = Project::new(&random_spec(seed, Size { width: 40, depth: 2 }));
        let flags = ["--schedule pipelined", "--schedule iterative --range-flag"][seed as usize % 2];
        let outcome = project.cordicc("build", &format!("--emit c,tb --json {flags}"));
        if outcome.status != Some(1) {
            check(&project, &outcome.json());
            built += 1;
        }
    }
    assert!(2 * built >= seeds.count());
}
