//! Why there is no core.

use std::fmt;

use cordicc_syntax::{Diagnostic, Source};

/// A refused spec, or a file that cannot be read or written. It prints as the command would print it.
#[derive(Clone)]
pub struct Error(String);

impl Error {
    pub(crate) fn new(message: impl fmt::Display) -> Self {
        Self(format!("error: {message}"))
    }

    pub(crate) fn refusal(source: &Source, diagnostics: &[Diagnostic]) -> Self {
        Self(diagnostics.iter().map(|diagnostic| source.render(diagnostic, false)).collect::<Vec<_>>().join("\n\n"))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// The same text, so that `unwrap` and `?` in a `build.rs` show the spec's line.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Error {}
