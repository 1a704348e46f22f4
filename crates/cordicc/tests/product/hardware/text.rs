//! The RTL as a reviewer and other people's tools see it.

use crate::project::{Project, SUM, TURN, assert_has};

#[test]
fn cores_are_short_enough_to_review() {
    for (name, most_lines) in [("exp16", 300), ("sincos16", 480), ("power", 1500)] {
        let verilog = Project::example(name).cordicc("build", "--dump verilog").ok();
        let (lines, columns) = (verilog.lines().count(), verilog.lines().map(str::len).max().unwrap());
        assert!(lines <= most_lines && columns <= 120, "{name} has {lines} lines of up to {columns} columns");
    }
}

#[test]
fn lint_is_clean_beside_a_module_with_or_without_a_timescale() {
    let project = Project::new(SUM);
    let top = "module top(input wire clk, rst, input wire [35:0] both, output wire [26:0] all);
        sum core(.clk(clk), .rst(rst), .in_valid(1'b1), .out_ready(1'b1), .x(both[23:0]), .y(both[35:24]),
                 .in_ready(all[26]), .out_valid(all[25]), .r(all[24:0]));
        endmodule\n";
    for (flags, directive) in [("", ""), ("", "`timescale 1ns/1ps\n"), ("--timescale 10ns/1ns", "`timescale 1ns/1ps\n")]
    {
        project.report(&format!("--emit tb {flags}"));
        project.write("top.v", format!("{directive}{top}"));
        project.lint("top.v build/sum.v");
        project.lint("build/sum.v top.v");
        project.tool("verilator", "--lint-only --timing --top-module sum_tb build/sum_tb.v build/sum.v top.v").ok();
    }
    // Icarus has no waiver, so it shows what the flag is for.
    let warnings = || project.tool("iverilog", "-Wtimescale -o top top.v build/sum.v build/sum_tb.v").err;
    assert_eq!(warnings(), "");
    project.report("--emit tb");
    assert_has(&warnings(), &["timescale for sum inherited"]);
}

#[test]
fn a_timescale_must_be_one() {
    let project = Project::new(SUM);
    project.cordicc("build", "--timescale 1ns").fails(2, &["two times such as `1ns/1ps`"]);
    project.cordicc("build", "--timescale 2ns/1ps").fails(2, &["1, 10 or 100"]);
    project.cordicc("build", "--timescale 1ps/1ns").fails(2, &["coarser"]);
    project.cordicc("build", "--timescale 1ns/1ps --hdl vhdl").fails(1, &["VHDL has no timescale"]);
    let refused = cordicc::compile(SUM, &cordicc::Options::new().timescale("1ns/1ps\nmodule"));
    assert_has(&refused.unwrap_err().to_string(), &["two times"]);
    project.verify("--timescale 100us/10ns");
}

#[test]
fn one_spec_gives_two_modules_by_name() {
    let project = Project::new("core c { param W = 8; input x: sfix(W, 0); output r: sfix(W + 2, 0) = 3 * x; }");
    for (name, width) in [("narrow", 8), ("wide", 12)] {
        assert_eq!(project.report(&format!("--name {name} -DW={width} --emit tb,c,vhdl,fusesoc"))["core"], name);
        assert_has(&project.read(&format!("build/{name}.h")), &[&format!("{name}_model(")]);
    }
    project.tool("iverilog", "-o both -s wide_tb build/narrow.v build/wide.v build/narrow_tb.v build/wide_tb.v").ok();
    assert_has(&project.tool("vvp", "-n both").ok(), &["PASS"]);
    project.verify("--name narrow --rtl build/narrow.v");
    let core = cordicc::compile(&project.read("spec.cdc"), &cordicc::Options::new().name("narrow")).unwrap();
    assert!(core.verilog() == project.read("build/narrow.v"));

    for (name, reason) in
        [("../up", "no Verilog name"), ("9lives", "no Verilog name"), ("", "no Verilog name"), ("wire", "keyword")]
    {
        project.cordicc("build", &format!("--name={name}")).fails(1, &["a core cannot be called", reason]);
    }
}

#[test]
fn a_core_named_like_a_primitive_draws_a_warning() {
    let warnings =
        |name: &str, flags: &str| Project::new(&SUM.replace("sum", name)).cordicc("check", flags).fails(0, &[]).err;
    for name in ["exp", "INV", "LUT4", "SB_IO", "alu"] {
        assert_has(&warnings(name, ""), &[&format!("`{name}` is also a primitive"), "spec.cdc:1:6", "--name"]);
        assert_eq!(warnings(name, &format!("--name my_{name}")), "");
    }
    assert_has(&warnings("sum", "--name lut6"), &["`lut6` is also a primitive"]);
    assert_eq!(["exp16", "inverse", "lut"].map(|name| warnings(name, "")), ["", "", ""]);
}

#[test]
fn the_vhdl_bench_passes_the_core_under_both_standards_and_fails_a_changed_one() {
    let project = Project::new(TURN);
    let flags = "--hdl vhdl --interface axis --user-bits 1 --schedule interval=2";
    assert_eq!(project.report(&format!("{flags} --emit tb,vhdl"))["hdl"], "vhdl");
    assert!(!project.path("build/turn.v").exists() && !project.path("build/turn_tb.v").exists());
    let bench = |standard| {
        project.tool("ghdl", &format!("-a --std={standard} build/turn.vhd build/turn_pkg.vhd build/turn_tb.vhd")).ok();
        project.tool("ghdl", &format!("--elab-run --std={standard} turn_tb --ieee-asserts=disable"))
    };
    for standard in ["93", "08"] {
        assert_has(&bench(standard).ok(), &["PASS: "]);
    }
    project.tool("ghdl", "--synth --std=08 turn").ok();
    project.cordicc("verify", &format!("{flags} --sim icarus")).fails(2, &["use `--sim ghdl`"]);

    let good = project.read("build/turn.vhd");
    for (right, wrong, message) in [
        (" xor ", " or ", "the result differs from the model's"),
        ("<= aresetn and ", "<= ", "ready or valid is high during a reset"),
        ("aresetn = '0'", "false", "the handshake is undefined"),
    ] {
        project.write("build/turn.vhd", good.replace(right, wrong));
        assert_has(&bench("93").fails(1, &[]).out, &[message]);
    }
    project.write("build/turn.vhd", good.replace(" xor ", " or "));
    let flags = format!("{} --samples 20 --rtl build/turn.vhd --vcd", flags.replace("--hdl vhdl", ""));
    project.cordicc("verify", &flags).fails(1, &["the VHDL fails at gain=", "output s: code", "expected"]);
    assert_has(&project.read("turn.vcd"), &["m_axis_tdata"]);
}

#[test]
fn a_long_table_is_a_tree_that_every_tool_reads_alike() {
    let project = Project::new("core c { input at: sfix(7, 5); output r: sfix(24, 21) = erf(at); }");
    let flags = "--device ice40hx --rams 0 --method table";
    project.report(flags);
    assert_has(&project.read("build/c.v"), &["function [", "at_2[6] ? at_2[5] ?"]);
    project.lint("build/c.v");
    project.all_texts_agree("c", flags);
    project.verify(&format!("--netlist {flags}"));
}
