//! Every example is right, and clean in every tool.

use crate::project::{Project, assert_has, repository};

fn examples() -> Vec<String> {
    let files = std::fs::read_dir(repository().join("examples")).unwrap();
    let names = files.filter_map(|file| Some(file.unwrap().file_name().to_str()?.strip_suffix(".cdc")?.to_owned()));
    let names: Vec<String> = names.chain(["paper_exp", "paper_ln", "paper_pow"].map(String::from)).collect();
    assert!(names.len() > 10);
    names
}

fn passes_every_tool(schedule: &str) {
    for name in examples() {
        let (project, flags) = (Project::example(&name), format!("--schedule {schedule}"));
        let built = project.cordicc("build", &flags);
        // The oscillator's example shows how to avoid the first. The published domains end just past the steps' reach.
        let allowed = if name.starts_with("paper_") { "does not converge" } else { "can saturate" };
        assert!(built.err.is_empty() || built.err.contains(allowed), "{name}: {}", built.err);
        built.ok();
        project.all_texts_agree(&name, &flags);
        project.lint(&format!("build/{name}.v"));
        project.yosys(&format!(
            "read_verilog build/{name}.v; synth -flatten -top {name} -run :fine; check -assert; select -assert-none t:*latch*"
        ));
        let verilog = project.read(&format!("build/{name}.v"));
        assert_eq!(verilog.lines().filter(|line| line.starts_with("module ")).count(), 1);
        assert!(verilog.lines().filter(|line| line.contains("lint_off")).all(|line| line.contains("TIMESCALEMOD")));
    }
}

#[test]
fn pipelined() {
    passes_every_tool("pipelined");
}

#[test]
fn iterative() {
    passes_every_tool("iterative");
}

#[test]
fn verilator_agrees() {
    for (name, schedule) in [("power", "iterative"), ("paper_pow", "pipelined"), ("polar16", "interval=3")] {
        let flags = format!("--sim verilator --samples 2000 --vectors 2000 --schedule {schedule}");
        Project::example(name).cordicc("verify", &flags).ok();
    }
}

#[test]
fn synthesised_cores_still_pass() {
    for (name, schedule) in [("exp16", "pipelined"), ("polar16", "iterative"), ("ln16", "interval=3")] {
        let (project, flags) = (Project::example(name), format!("--schedule {schedule}"));
        project.report(&flags);
        project
            .yosys(&format!("read_verilog build/{name}.v; synth -flatten -top {name}; write_verilog -noattr gates.v"));
        project.verify(&format!("--rtl gates.v {flags}"));
    }
}

#[test]
fn two_cores_elaborate_in_one_design() {
    // One name starts with the other, and both cores have tables.
    let spec =
        |name| format!("core {name} {{ schedule iterative; input x: sfix(14, 12); output r: sfix(14, 12) = sin(x); }}");
    let project = Project::new(&spec("f"));
    project.report("");
    project.write("spec.cdc", spec("f_add"));
    project.report("");
    project.write(
        "top.v",
        "module top(input wire clk, rst, valid, taken, input wire [13:0] x, output wire ready, done, output wire [13:0] r);
           wire offered, accepted;
           wire [13:0] between;
           f first(.clk(clk), .rst(rst), .in_valid(valid), .in_ready(ready), .x(x),
                   .out_valid(offered), .out_ready(accepted), .r(between));
           f_add second(.clk(clk), .rst(rst), .in_valid(offered), .in_ready(accepted), .x(between),
                        .out_valid(done), .out_ready(taken), .r(r));
         endmodule\n",
    );
    project.tool("iverilog", "-g2005 -o top.vvp top.v build/f.v build/f_add.v").ok();
    project.lint("top.v build/f.v build/f_add.v");
    project.yosys("read_verilog top.v build/f.v build/f_add.v; hierarchy -check -top top");
}

#[test]
fn the_summary_names_files_timing_and_operators() {
    let summary = Project::example("paper_pow").cordicc("build", "").ok();
    assert_has(
        &summary,
        &["build/paper_pow.v", "latency    83 cycles", "interval   84 cycles", "1 multiplier, 1 engine"],
    );
}
