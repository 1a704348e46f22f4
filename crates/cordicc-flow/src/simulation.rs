//! Runs a core's Verilog against its model.

use std::path::{Path, PathBuf};

use cordicc_num::IBig;

use crate::tool::{Fault, Scratch, Tool};
use crate::{Bench, Design};

/// A Verilog simulator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Simulator {
    /// Icarus Verilog, which starts at once and sees undefined bits.
    Icarus,
    /// Verilator 5, which compiles for seconds and then runs far faster.
    Verilator,
}

impl Simulator {
    /// Every simulator.
    pub const ALL: [Self; 2] = [Self::Icarus, Self::Verilator];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        if self == Self::Icarus { "icarus" } else { "verilator" }
    }
}

/// How to simulate.
#[derive(Clone, Debug)]
pub struct Simulation {
    /// The simulator.
    pub simulator: Simulator,
    /// How many inputs to try, as [`Bench::new`] takes it; at least 1.
    pub vectors: u64,
    /// Decides the inputs, the stalls and the resets.
    pub seed: u64,
    /// Where to keep the waveforms, whether the core passes or not.
    pub vcd: Option<PathBuf>,
}

/// What a simulation showed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The Verilog gave the model's bits at the reported times.
    Passed {
        /// The results compared.
        vectors: u64,
        /// The cycles simulated.
        cycles: u64,
        /// The resets in mid-flight.
        resets: u64,
    },
    /// It did not.
    Failed {
        /// What went wrong, and then each port's code, a line each.
        message: String,
        /// The input whose result was due.
        input: Option<Vec<IBig>>,
    },
}

impl Simulation {
    /// As many vectors as take the simulator some seconds.
    pub fn new(simulator: Simulator) -> Self {
        Self { simulator, vectors: if simulator == Simulator::Icarus { 2000 } else { 1 << 16 }, seed: 1, vcd: None }
    }

    /// Simulates `verilog`, which should implement the design. An error means that there is no verdict.
    pub fn run(&self, design: &Design, verilog: impl AsRef<[u8]>) -> Result<Verdict, String> {
        let (scratch, bench) = (Scratch::new()?, Bench::new(design, self.vectors, self.seed));
        let (text, vectors) = bench.with_vector_file("vectors.hex");
        scratch.write("core.v", verilog)?;
        scratch.write("bench.v", text)?;
        scratch.write("vectors.hex", vectors)?;

        let (program, arguments) = self.compile(&scratch, &format!("{}_tb", design.spec.name))?;
        let log = match scratch.run(&Tool { program: &program, packages: "iverilog" }, arguments, None) {
            Err(Fault::Failed(log)) if log.contains("FAIL: ") => log,
            outcome => outcome.map_err(|fault| fault.message("run the simulation"))?,
        };
        if let Some(path) = &self.vcd {
            std::fs::copy(scratch.path(&format!("{}.vcd", design.spec.name)), path)
                .map_err(|error| format!("cannot write `{}`: {}", path.display(), error.kind()))?;
        }
        verdict(&log, &bench).ok_or_else(|| Fault::Failed(log).message("run the simulation to its end"))
    }

    /// Returns the program that simulates, and its arguments.
    fn compile(&self, scratch: &Scratch, top: &str) -> Result<(PathBuf, &'static [&'static str]), String> {
        let (program, packages, arguments) = match self.simulator {
            Simulator::Icarus => ("iverilog", "iverilog", "-g2005 -o bench.vvp -s"),
            // Registers start at random, so that one which lacks a reset shows.
            Simulator::Verilator => (
                "verilator",
                "verilator g++ make",
                "--binary -j 0 -Wno-fatal --x-initial unique -o bench -CFLAGS -O0 -MAKEFLAGS OPT_GLOBAL=-O0 --top-module",
            ),
        };
        let mut arguments: Vec<&str> = arguments.split(' ').chain([top]).collect();
        if self.vcd.is_some() {
            arguments.push("-DCORDICC_VCD");
            arguments.extend((self.simulator == Simulator::Verilator).then_some("--trace"));
        }
        arguments.extend(["core.v", "bench.v"]);
        let task = "compile the Verilog with its test bench";
        let log = scratch.run(&Tool { program: Path::new(program), packages }, &arguments, None);
        let log = log.map_err(|fault| fault.message(task))?;
        // To both simulators, a port of another width is worth only a warning.
        if let Some(line) = log.lines().find(|line| line.contains("bench.v") && line.contains(" expects ")) {
            return Err(Fault::Failed(line.into()).message(task));
        }
        Ok(match self.simulator {
            Simulator::Icarus => ("vvp".into(), &["-n", "bench.vvp"]),
            Simulator::Verilator => (scratch.path("obj_dir/bench"), &["+verilator+rand+reset+2", "+verilator+seed+1"]),
        })
    }
}

fn verdict(log: &str, bench: &Bench) -> Option<Verdict> {
    let numbers = |line: &str| line.split(' ').filter_map(|word| word.parse().ok()).collect::<Vec<u64>>();
    if let Some((_, failure)) = log.split_once("FAIL: ") {
        let (reason, rest) = failure.split_once('\n')?;
        let lines: Vec<&str> =
            [reason].into_iter().chain(rest.lines().take_while(|line| line.starts_with("  "))).collect();
        let input = numbers(reason).first().and_then(|&vector| bench.rows.get(vector as usize)).cloned();
        return Some(Verdict::Failed { message: lines.join("\n"), input });
    }
    let [vectors, cycles, resets] = numbers(log.lines().find(|line| line.starts_with("PASS: "))?).try_into().ok()?;
    Some(Verdict::Passed { vectors, cycles, resets })
}
