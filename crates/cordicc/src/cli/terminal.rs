//! Standard output, standard error and the exit status.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;
use std::time::Duration;

use cordicc_syntax::{Diagnostic, Source};
use indicatif::{ProgressBar, ProgressStyle};

use crate::Error;

/// Why a command stopped early.
pub enum Failure {
    /// Still to be shown.
    Error(Error),
    /// The command line makes no sense.
    Usage(String),
    /// Already shown.
    Reported,
    /// The reader of standard output has seen enough, as `head` does.
    ClosedPipe,
}

impl Failure {
    pub fn report(self) -> ExitCode {
        match self {
            Self::Error(error) => warn(error),
            Self::Usage(message) => {
                warn(Error::new(message));
                return ExitCode::from(2);
            }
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

/// A bar on standard error, if that is a terminal. It goes when it is dropped.
pub fn progress_bar(length: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} {human_pos}/{human_len}, {eta} left");
    ProgressBar::new(length).with_style(style.expect("the template is valid"))
}

/// Like [`progress_bar`], for work of unknown length.
pub fn spinner(doing: &'static str) -> ProgressBar {
    let spinner = ProgressBar::new_spinner().with_message(doing);
    spinner.enable_steady_tick(Duration::from_millis(100));
    spinner
}

pub fn show(source: &Source, diagnostics: &[Diagnostic]) {
    let colour = io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    diagnostics.iter().for_each(|diagnostic| warn(source.render(diagnostic, colour) + "\n"));
}

/// Lets the process run to its end, which must be near, so that an interrupt leaves no file half written.
pub fn finish_despite_signals() {
    use signal_hook::consts::signal;
    #[cfg(unix)]
    let signals = [signal::SIGINT, signal::SIGTERM, signal::SIGHUP, signal::SIGXFSZ];
    #[cfg(not(unix))]
    let signals = [signal::SIGINT, signal::SIGTERM];
    for signal in signals {
        // A handler that cannot be set is no reason not to write.
        let _ = signal_hook::flag::register(signal, Default::default());
    }
}
