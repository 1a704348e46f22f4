//! The real-valued graph of cordicc: names, ranges, domains and identities.

mod elaborate;
mod eval;
mod graph;
mod op;
mod spec;

pub use elaborate::elaborate;
pub use eval::{Evaluator, constant_value};
pub use graph::{Graph, Node, NodeId};
pub use op::{FUNCTIONS, Op, Part};
pub use spec::{Assumption, Input, Output, Pinned, Spec};
