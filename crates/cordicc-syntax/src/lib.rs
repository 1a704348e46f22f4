//! The parser and diagnostics of cordicc.

mod diagnostic;
mod render;
mod source;
mod span;

pub use diagnostic::{Diagnostic, MAX_ERRORS};
pub use source::{MAX_SOURCE_BYTES, Source};
pub use span::Span;
