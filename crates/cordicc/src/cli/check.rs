//! `cordicc check`.

use super::spec::SpecArguments;
use super::terminal::{Failure, print};

#[derive(clap::Args)]
pub struct Check {
    #[command(flatten)]
    spec: SpecArguments,
}

impl Check {
    pub fn run(self) -> Result<(), Failure> {
        let (spec, _) = self.spec.compile(|compilation| compilation.plan())?;
        print(format_args!("{}: ok\n", spec.name))
    }
}
