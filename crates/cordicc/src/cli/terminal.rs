//! Standard output, standard error and the exit status.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use cordicc_syntax::{Diagnostic, Source};

use crate::Error;

/// Why a command stopped early.
pub enum Failure {
    /// Still to be shown.
    Error(Error),
    /// Already shown.
    Reported,
    /// The reader of standard output has seen enough, as `head` does.
    ClosedPipe,
}

impl Failure {
    pub fn report(self) -> ExitCode {
        match self {
            Self::Error(error) => warn(error),
            Self::Reported => {}
            Self::ClosedPipe => return ExitCode::SUCCESS,
        }
        ExitCode::FAILURE
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::BrokenPipe { Self::ClosedPipe } else { Error::new(error).into() }
    }
}

/// Writes to standard output. Unlike `print!`, it does not panic when that is closed or full.
pub fn print(text: impl Display) -> Result<(), Failure> {
    let mut out = io::stdout().lock();
    Ok(write!(out, "{text}").and_then(|()| out.flush())?)
}

/// Writes a line to standard error, where a failure has nobody left to tell.
pub fn warn(text: impl Display) {
    let _ = writeln!(io::stderr(), "{text}");
}

pub fn show(source: &Source, diagnostics: &[Diagnostic]) {
    let colour = io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    diagnostics.iter().for_each(|diagnostic| warn(source.render(diagnostic, colour) + "\n"));
}
