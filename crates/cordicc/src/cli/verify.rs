//! `cordicc verify`.

use std::path::PathBuf;

use cordicc_device::ICE40UP;
use cordicc_explore::{ErrorPlot, spectra_svg};
use cordicc_flow::{Design, Inputs, Measurement, Meter, Simulation, Simulator, Synthesis, Verdict, files};
use cordicc_schedule::Hdl;

use super::outcome::{Counts, Outcome, Tried};
use super::spec::{SpecArguments, one_of};
use super::spectrum::Signals;
use super::terminal::{self, Failure, print, warn};
use crate::{Core, Error};

/// Up to so many inputs, all are tried.
const EXHAUSTIVE: u64 = 1 << 24;
const SAMPLES: u64 = 1 << 18;
/// A state takes its inputs one by one, which is slower, and the rows are kept.
const MOST_FROM_RESET: u64 = 1 << 16;

#[derive(clap::Args)]
pub struct Verify {
    #[command(flatten)]
    spec: SpecArguments,

    /// Compare at most N inputs with exact values [default: all if at most 2^24, else 262144]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=1 << 48))]
    samples: Option<u64>,

    /// After the samples, search near each output's worst input for so many rounds
    #[arg(long, value_name = "ROUNDS", default_value_t = 0, conflicts_with = "spectrum")]
    #[arg(value_parser = clap::value_parser!(u64).range(..=1 << 20))]
    climb: u64,

    /// Decides the random inputs, stalls and resets
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,

    /// Also run the RTL against the model, under stalls and resets
    #[arg(long, value_name = "SIMULATOR", value_parser = one_of(&Simulator::ALL, Simulator::name))]
    sim: Option<Simulator>,

    /// Simulate this Verilog or VHDL file, built earlier with the same flags
    #[arg(long, value_name = "FILE")]
    rtl: Option<PathBuf>,

    /// Simulate the iCE40 cells that Yosys makes of the Verilog
    #[arg(long)]
    netlist: bool,

    /// Keep the simulation's waveforms [default: CORE.vcd]
    #[arg(long, value_name = "FILE")]
    vcd: Option<Option<PathBuf>>,

    /// Simulate N inputs [default: 65536 in Verilator, else 2000]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=1 << 24))]
    vectors: Option<u64>,

    #[command(flatten)]
    signals: Signals,

    /// Draw each output's error across each input's range, or with --spectrum the spectra
    #[arg(long, value_name = "FILE.svg", value_parser = svg_path)]
    plot: Option<PathBuf>,

    /// Print the results as JSON
    #[arg(long)]
    json: bool,
}

fn svg_path(text: &str) -> Result<PathBuf, &'static str> {
    text.to_lowercase().ends_with(".svg").then(|| text.into()).ok_or("the plot is an SVG file; end its name in `.svg`")
}

impl Verify {
    pub fn run(self) -> Result<(), Failure> {
        let design = self.spec.compile(|compilation| compilation.design())?;
        let driven = self.signals.run(&design, self.samples)?;
        // The simulation goes before the measurement, so that a missing tool or file shows at once.
        let simulated = self.simulation(&design)?.map(|simulation| self.simulate(&design, simulation)).transpose()?;

        let (inputs, tried, spectra) = match driven {
            Some((inputs, spectra)) => (inputs, Tried::Driven, spectra),
            None => {
                let (limit, samples) = self.samples.map_or((EXHAUSTIVE, SAMPLES), |samples| (samples, samples));
                let inputs = Inputs::all_or_sampled(&design.spec.as_step(), limit, samples, self.seed);
                let tried = if inputs.is_exhaustive() { Tried::All } else { Tried::Samples };
                (inputs, tried, Vec::new())
            }
        };
        let (measured, counts) = self.measure(&design, &inputs, tried);

        if (1..=design.spec.reach() as u64).contains(&counts.first) {
            let reach = design.spec.reach();
            warn(format_args!("warning: too few inputs to fill a `previous` of {reach}\nhelp: raise `--samples`"));
        }

        let outcome =
            Outcome { design, tried, seed: self.seed, measured, counts, spectra, simulated, is_netlist: self.netlist };
        let faults = outcome.faults();
        let printed = match self.json {
            true => print(format_args!("{:#}\n", outcome.json(faults.is_empty()))),
            false => print(outcome.summary(faults.is_empty())),
        };
        faults.iter().for_each(|fault| warn(Error::new(fault)));
        if let Some(path) = &self.plot {
            let svg = plot(&outcome, &inputs);
            terminal::finish_despite_signals();
            files::write_one(path, svg.as_bytes()).map_err(|error| {
                let help = "help: give `--plot` a file in a folder that exists and can be written";
                Error::new(format!("{error}\n{help}"))
            })?;
        }
        // A closed pipe must not hide a failure.
        if faults.is_empty() { printed } else { Err(Failure::Reported) }
    }

    fn measure(&self, design: &Design, inputs: &Inputs, tried: Tried) -> (Measurement, Counts) {
        let bar = terminal::progress_bar(inputs.count());
        let bounds = design.accuracy.iter().map(|proven| proven.as_ref().map(|proven| proven.bound_ulp)).collect();
        let meter = Meter::new(&design.spec, &design.hardware.datapath).with_bounds(bounds);
        let mut measured = meter.measure(inputs, |done| bar.inc(done));
        let mut counts = Counts { first: measured.checked, from_reset: 0, climbed: 0 };
        // The states that a core reaches may be too few for samples of all to meet them.
        if tried == Tried::Samples && !design.spec.states.is_empty() {
            let ports = Inputs::all_or_sampled(&design.spec, 0, inputs.count().min(MOST_FROM_RESET), self.seed);
            let more = meter.measure(&meter.reached(&ports), drop);
            counts.from_reset = more.checked;
            measured.extend(more);
        }
        if tried == Tried::Samples {
            counts.climbed = meter.climb(&mut measured, self.climb, self.seed);
        }
        bar.finish_and_clear();
        (measured, counts)
    }

    fn simulation(&self, design: &Design) -> Result<Option<Simulation>, Failure> {
        let is_implied = self.rtl.is_some() || self.netlist || self.vcd.is_some() || self.vectors.is_some();
        let extension = self.rtl.as_ref().and_then(|path| path.extension());
        let is_vhdl = design.hdl == Hdl::Vhdl || extension.is_some_and(|ending| ending == "vhd" || ending == "vhdl");
        let implied = if is_vhdl { Simulator::Ghdl } else { Simulator::Icarus };
        let Some(simulator) = self.sim.or(is_implied.then_some(implied)) else { return Ok(None) };
        if is_vhdl && simulator.hdl() != Hdl::Vhdl {
            return Err(Failure::Usage(format!("{} does not read VHDL\nhelp: use `--sim ghdl`", simulator.name())));
        }
        if self.netlist && simulator.hdl() == Hdl::Vhdl {
            return Err(Failure::Usage(
                "`--netlist` synthesises the Verilog\nhelp: use `--hdl verilog --sim icarus`".into(),
            ));
        }
        let usual = Simulation::new(simulator);
        let vcd = self.vcd.clone().map(|path| path.unwrap_or_else(|| format!("{}.vcd", design.spec.name).into()));
        Ok(Some(Simulation { vectors: self.vectors.unwrap_or(usual.vectors), seed: self.seed, vcd, ..usual }))
    }

    fn simulate(&self, design: &Design, simulation: Simulation) -> Result<(Simulation, Verdict), Error> {
        let _spinner = terminal::spinner("simulating");
        let hdl = simulation.simulator.hdl();
        let run = |rtl: &[u8]| match self.netlist {
            true => {
                let synthesis = Synthesis::for_device(design.spec.constraints.device.unwrap_or(&ICE40UP));
                simulation.run(design, synthesis.cells(rtl, &design.spec.name)?)
            }
            false => simulation.run(design, rtl),
        };
        let verdict = match &self.rtl {
            None => run(Core::new(design.clone(), Vec::new())?.rtl(hdl).as_bytes()),
            Some(path) => {
                let (name, copy) = (path.display(), format!("core.{}", hdl.extension()));
                let rtl = std::fs::read(path).map_err(|error| Error::new(format!("cannot read `{name}`: {error}")))?;
                run(&rtl).map_err(|message| match message.contains("help: ") {
                    true => message,
                    false => format!("{message}\nhelp: {copy} is `{name}`; give `verify` the flags that built it"),
                })
            }
        };
        Ok((simulation, verdict.map_err(Error::new)?))
    }
}

fn plot(Outcome { design, measured, spectra, .. }: &Outcome, inputs: &Inputs) -> String {
    if !spectra.is_empty() {
        return spectra_svg(&design.spec.name, spectra.iter().map(|one| (one.name.as_str(), &one.spectrum)));
    }
    let worst = measured.outputs.iter().filter_map(|errors| errors.worst_at.clone());
    ErrorPlot::new(design, inputs, worst.collect()).svg()
}
