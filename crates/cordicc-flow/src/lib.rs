//! What is done with a compiled [`Design`]: reports, files, models, simulation and synthesis.

mod design;
pub mod files;
pub mod header;
pub mod report;

pub use design::Design;
