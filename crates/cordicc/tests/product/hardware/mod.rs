//! The compiler from end to end: its RTL in real simulators, linters and synthesis.

mod area;
mod blocks;
mod docs;
mod examples;
mod files;
mod graphs;
mod handshake;
mod limits;
mod memory;
mod oddities;
mod oracle;
mod pinned;
mod random;
mod stages;
mod text;
mod timing;

use crate::project::{Project, run};

impl Project {
    fn example(name: &str) -> Self {
        Self::new(&std::fs::read_to_string(cordicc_testkit::example(name)).unwrap())
    }

    fn report(&self, flags: &str) -> serde_json::Value {
        self.cordicc("build", &format!("--json {flags}")).json()
    }

    /// Holds the model to exact values and the Verilog to the model.
    #[track_caller]
    fn verify(&self, flags: &str) {
        self.cordicc("verify", &format!("--sim icarus --samples 400 --vectors 64 {flags}")).ok();
    }

    /// Verilator, with every warning.
    #[track_caller]
    fn lint(&self, files: &str) {
        self.tool("verilator", &format!("--lint-only -Wall {files}")).ok();
    }

    /// GHDL analyses the core's VHDL under both standards.
    #[track_caller]
    fn analyse_vhdl(&self, flags: &str) {
        self.write("core.vhd", self.cordicc("build", &format!("--dump vhdl {flags}")).ok());
        for standard in ["93", "08"] {
            self.tool("ghdl", &format!("-a --std={standard} --warn-error --warn-no-hide core.vhd")).ok();
        }
    }

    /// Runs a script, in which any warning is an error.
    #[track_caller]
    fn yosys(&self, script: &str) {
        run(self.command("yosys", "-q -e .* -p").arg(script)).ok();
    }
}
