//! `cordicc explain`.

use super::spec::SpecArguments;
use super::terminal::{Failure, print};

#[derive(clap::Args)]
pub struct Explain {
    #[command(flatten)]
    spec: SpecArguments,
}

impl Explain {
    pub fn run(self) -> Result<(), Failure> {
        let (_, plan) = self.spec.compile(|compilation| compilation.plan())?;
        print(plan.explanation)
    }
}
