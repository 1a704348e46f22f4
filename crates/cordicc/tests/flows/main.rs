//! The commands and the generated files, against the real tools. `scripts/test` installs those.

mod axis;
mod c_check;
mod c_model;
mod commands;
mod csv;
mod eval;
mod measure;
mod packaging;
mod project;
mod simulation;
mod synthesis;
