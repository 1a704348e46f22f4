//! The real-valued graph of cordicc: names, ranges, domains and identities.

mod conditions;
mod elaborate;
mod eval;
mod functions;
mod graph;
mod identities;
mod one_word;
mod op;
mod polynomial;
mod print;
mod ranges;
mod reference;
mod samples;
mod source_text;
mod spec;

pub use elaborate::{CLOCKS, MAX_BLOCKS, MAX_DATAPATH_WIDTH, MAX_EXPANSION, MAX_LATENCY, MAX_PORT_WIDTH, elaborate};
pub use eval::{Evaluator, constant_value};
pub use graph::{Graph, Node, NodeId, Rest};
pub use identities::{Fading, by_products, simplify};
pub use one_word::Curve;
pub use op::{Margin, Op, Part};
pub use ranges::{Measure, Meeting, Ranges, Witness, common_step};
pub use reference::{Reference, Stream, Target};
pub use samples::admitted_inputs;
pub use source_text::{end_text, input_text};
pub use spec::{Assumption, Input, Output, Pinned, Spec, State};
