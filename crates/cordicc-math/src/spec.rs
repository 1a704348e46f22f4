//! A core with its names resolved: ports, promises and options around one graph.

use cordicc_num::{Format, IBig, Interval, RBig, Schedule};
use cordicc_syntax::Span;

use crate::{Graph, NodeId};

/// What a `.cdc` file asks for.
#[derive(Clone, Debug)]
pub struct Spec {
    /// The core's name, which is a legal Verilog module name.
    pub name: String,
    /// Every expression. It may hold nodes that no output or assumption uses.
    pub graph: Graph,
    /// The input ports, in order of declaration.
    pub inputs: Vec<Input>,
    /// The output ports, in order of declaration. There is at least one.
    pub outputs: Vec<Output>,
    /// The user's promises.
    pub assumptions: Vec<Assumption>,
    /// The names that `let` gives, for explanations.
    pub names: Vec<(String, NodeId)>,
    /// Each `param` and its value after overrides, as text that `-D` accepts.
    pub params: Vec<(String, String)>,
    /// The `schedule` statement, or the default.
    pub schedule: Schedule,
    /// The `datapath` statement.
    pub pinned: Option<Pinned>,
}

/// An input port.
#[derive(Clone, Debug)]
pub struct Input {
    /// The port's name.
    pub name: String,
    /// Its format.
    pub format: Format,
    /// The least code inside its range.
    pub lowest: IBig,
    /// The greatest code inside its range; never below `lowest`.
    pub highest: IBig,
    /// The name in the declaration.
    pub span: Span,
}

/// An output port.
#[derive(Clone, Debug)]
pub struct Output {
    /// The port's name.
    pub name: String,
    /// Its format.
    pub format: Format,
    /// Its exact value.
    pub value: NodeId,
    /// The error must stay below this many ulp; more than a half.
    pub tolerance: RBig,
    /// Whether the value wraps into the format instead of saturating.
    pub wrapping: bool,
    /// The expression as the user wrote it, on one line and without comments.
    pub text: String,
    /// The expression in the declaration.
    pub span: Span,
}

/// `assume value in range;`
#[derive(Clone, Debug)]
pub struct Assumption {
    /// The value that the promise is about.
    pub value: NodeId,
    /// The promised range, rounded outward.
    pub range: Interval,
    /// The statement as the user wrote it, on one line and without comments.
    pub text: String,
    /// The statement.
    pub span: Span,
}

/// `datapath format, iterations N, expansion M;`
#[derive(Clone, Debug)]
pub struct Pinned {
    /// The one format of every value; signed.
    pub format: Format,
    /// N.
    pub iterations: u32,
    /// M, or none for the original CORDIC.
    pub expansion: Option<u32>,
    /// The statement.
    pub span: Span,
}
