//! `cordicc completions`.

use clap::CommandFactory;
use clap_complete::Shell;

use super::Arguments;
use super::terminal::{Failure, print};

#[derive(clap::Args)]
pub struct Completions {
    /// The shell to complete for
    shell: Shell,
}

impl Completions {
    pub fn run(self) -> Result<(), Failure> {
        // Given standard output itself, the generator would panic at a closed pipe.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Arguments::command(), "cordicc", &mut script);
        print(String::from_utf8_lossy(&script))
    }
}
