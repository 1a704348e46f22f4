//! The real-valued graph of cordicc: names, ranges, domains and identities.

mod elaborate;
mod eval;
mod functions;
mod graph;
mod identities;
mod op;
mod print;
mod ranges;
mod reference;
mod spec;

pub use elaborate::{MAX_DATAPATH_WIDTH, MAX_EXPANSION, MAX_PORT_WIDTH, elaborate};
pub use eval::{Evaluator, constant_value};
pub use graph::{Graph, Node, NodeId};
pub use identities::simplify;
pub use op::{Op, Part};
pub use ranges::Ranges;
pub use reference::{Reference, Target};
pub use spec::{Assumption, Input, Output, Pinned, Spec};
