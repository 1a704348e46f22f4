//! The arguments that say which hardware a command is about.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use cordicc_device::{Constraints, Method};
use cordicc_flow::{Interface, Tolerance, constraints};
use cordicc_num::Schedule;
use cordicc_schedule::Hdl;
use cordicc_syntax::Diagnostic;

use super::terminal::{self, Failure};
use crate::Options;
use crate::options::{MAX_USER_BITS, checked_timescale};
use crate::stages::{self, Compilation};

#[derive(clap::Args)]
pub struct SpecArguments {
    /// The .cdc file
    #[arg(value_name = "SPEC")]
    pub path: PathBuf,

    /// Override the spec's schedule
    #[arg(long, value_name = "pipelined|iterative|interval=K")]
    schedule: Option<Schedule>,

    /// Override a param
    #[arg(short = 'D', value_name = "NAME=VALUE", value_parser = definition)]
    defines: Vec<(String, String)>,

    /// Override every output's tolerance, in ulp or as a percentage
    #[arg(long, value_name = "K|P%")]
    within: Option<Tolerance>,

    /// Plan for this family of FPGAs
    #[arg(long, value_name = "FAMILY")]
    #[arg(value_parser = family())]
    device: Option<Constraints>,

    /// Use at most N DSP blocks, and the least logic that they allow
    #[arg(long, value_name = "N", value_parser = constraint("dsps"))]
    dsps: Option<Constraints>,

    /// Use at most N RAM blocks, and the least logic that they allow
    #[arg(long, value_name = "N", value_parser = constraint("rams"))]
    rams: Option<Constraints>,

    /// Reach this clock, with as few registers as do
    #[arg(long, value_name = "F", value_parser = constraint("mhz"))]
    mhz: Option<Constraints>,

    /// Take exactly N cycles
    #[arg(long, value_name = "N", value_parser = constraint("latency"))]
    latency: Option<Constraints>,

    /// Use this method wherever it applies [default: auto with a device, else cordic]
    #[arg(long, value_parser = one_of(&Method::ALL, Method::name))]
    method: Option<Method>,

    /// -O0 turns the sharing of shifts and adds off
    #[arg(short = 'O', value_name = "LEVEL", default_value_t = 1, value_parser = clap::value_parser!(u8).range(..=1))]
    level: u8,

    /// The most adders between two registers; more gives a lower latency and a slower clock
    #[arg(long, value_name = "D", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    logic_depth: u32,

    /// The ports of the top module
    #[arg(long, value_enum, default_value_t = Ports::Plain)]
    interface: Ports,

    /// The width of AXI4-Stream's tuser [default: none]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(..=i64::from(MAX_USER_BITS)))]
    user_bits: Option<u32>,

    /// Add an out_error bit, which is 1 beside a result whose inputs were outside their ranges
    #[arg(long)]
    range_flag: bool,

    /// Name the module and its files NAME [default: as in the spec]
    #[arg(long, value_name = "NAME")]
    name: Option<String>,

    /// The language of the core and of its test bench
    #[arg(long, default_value = "verilog", value_parser = one_of(&Hdl::ALL, Hdl::name))]
    hdl: Hdl,

    /// Start Verilog files with this `timescale, for tools that want one in every file or in none
    #[arg(long, value_name = "UNIT/PRECISION", value_parser = checked_timescale)]
    timescale: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Ports {
    /// A port for each input and output, and a valid/ready handshake on each side
    Plain,
    /// AXI4-Stream
    Axis,
}

/// Parses the name of one of the choices, and lists them all in the help.
pub fn one_of<T: Copy + Send + Sync>(
    choices: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|&choice| name(choice)))
        .try_map(move |text| choices.iter().copied().find(|&choice| name(choice) == text).ok_or("no such choice"))
}

fn constraint(name: &'static str) -> impl TypedValueParser<Value = Constraints> {
    move |text: &str| constraints::read(name, text)
}

fn family() -> impl TypedValueParser<Value = Constraints> {
    let names = PossibleValuesParser::new(cordicc_device::FAMILIES.iter().map(|device| device.name));
    names.try_map(|text| constraints::read("device", &text))
}

fn definition(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("write NAME=VALUE, as in `-D N=24`")?;
    Ok((name.trim().into(), value.into()))
}

impl SpecArguments {
    pub fn options(&self) -> Result<Options, Failure> {
        let Self { schedule, logic_depth, range_flag, hdl, .. } = *self;
        let interface = match (self.interface, self.user_bits) {
            (Ports::Plain, None) => Interface::Plain,
            (Ports::Plain, Some(_)) => return Err(Failure::Usage("`--user-bits` needs `--interface axis`".into())),
            (Ports::Axis, user_bits) => Interface::Axis { user_bits: user_bits.unwrap_or(0) },
        };
        let asked = [self.device, self.dsps, self.rams, self.mhz, self.latency].into_iter().flatten();
        Ok(Options {
            schedule,
            defines: self.defines.clone(),
            within: self.within.clone(),
            constraints: asked.fold(Constraints { method: self.method, ..Default::default() }, constraints::over),
            share: self.level > 0,
            logic_depth,
            interface,
            range_flag,
            name: self.name.clone(),
            hdl,
            timescale: self.timescale.clone(),
        })
    }

    /// Reads the spec, runs stages of the compiler on it, and shows their warnings and errors.
    pub fn compile<T>(&self, run: impl FnOnce(&mut Compilation) -> Result<T, Vec<Diagnostic>>) -> Result<T, Failure> {
        let (options, source) = (self.options()?, stages::read(&self.path)?);
        let mut compilation = Compilation::new(&source, &options);
        let outcome = run(&mut compilation);
        terminal::show(&source, &compilation.warnings);
        outcome.map_err(|errors| {
            terminal::show(&source, &errors);
            Failure::Reported
        })
    }
}
