//! The arguments that say which hardware a command is about.

use std::path::PathBuf;

use cordicc_num::Schedule;
use cordicc_syntax::Diagnostic;

use super::terminal::{self, Failure};
use crate::Options;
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

    /// -O0 turns the sharing of shifts and adds off
    #[arg(short = 'O', value_name = "LEVEL", default_value_t = 1, value_parser = clap::value_parser!(u8).range(..=1))]
    level: u8,

    /// The most adders between two registers; more gives a lower latency and a slower clock
    #[arg(long, value_name = "D", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    logic_depth: u32,
}

fn definition(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("write NAME=VALUE, as in `-D N=24`")?;
    Ok((name.trim().into(), value.into()))
}

impl SpecArguments {
    pub fn options(&self) -> Options {
        let Self { schedule, logic_depth, .. } = *self;
        Options { schedule, defines: self.defines.clone(), share: self.level > 0, logic_depth }
    }

    /// Reads the spec, runs stages of the compiler on it, and shows their warnings and errors.
    pub fn compile<T>(&self, run: impl FnOnce(&mut Compilation) -> Result<T, Vec<Diagnostic>>) -> Result<T, Failure> {
        let (source, options) = (stages::read(&self.path)?, self.options());
        let mut compilation = Compilation::new(&source, &options);
        let outcome = run(&mut compilation);
        terminal::show(&source, &compilation.warnings);
        outcome.map_err(|errors| {
            terminal::show(&source, &errors);
            Failure::Reported
        })
    }
}
