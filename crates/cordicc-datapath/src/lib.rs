//! The word-level IR of cordicc and its interpreter.
//!
//! A [`Datapath`] is a function on integers, without clocks, and pure but for [`Op::Previous`]. Every node computes its operation
//! exactly and then wraps the result into its [`Word`](cordicc_num::Word).
//!
//! ```
//! use cordicc_datapath::{Builder, Model, Port};
//! use cordicc_num::{Format, IBig, Word};
//!
//! let port = |name: &str, width| Port::new(name, Format { word: Word::signed(width), fraction: 0 });
//! let mut b = Builder::default();
//! let x = b.input(0, Word::signed(8));
//! let doubled = b.shl(x, 1);
//! let tripled = b.add(x, doubled);
//! let datapath = b.finish("triple", vec![port("x", 8)], vec![(port("r", 10), tripled)]);
//! assert_eq!(Model::new(&datapath).run(&[IBig::from(-7)]), [IBig::from(-21)]);
//! ```

mod builder;
mod check;
mod circuits;
mod column;
mod graph;
mod kernel;
mod lanes;
mod model;
mod op;
mod print;
mod products;
mod program;
mod range;
mod run;
mod segments;
mod step;
pub mod tiles;
mod unroll;
mod words;

pub use builder::Builder;
pub use column::Column;
pub use graph::{Datapath, Graph, Id, Node, Port, State};
pub use kernel::{Coordinate, Kernel, Mode, Step, StepKind};
pub use model::Model;
pub use op::Op;
pub use products::Term;
pub use range::Range;
pub use run::{Run, Transfer};
pub use step::Controls;
pub use words::{Normaliser, add_round_constant, clamp, is_at_least, roundest};
