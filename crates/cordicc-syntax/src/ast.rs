//! A spec as it was written. Nothing here is resolved or evaluated.

use crate::Span;

/// `core name { statements }`
#[derive(Clone, Debug)]
pub struct Core {
    /// The core's name.
    pub name: Name,
    /// Its statements, in order.
    pub statements: Vec<Statement>,
}

/// An identifier.
#[derive(Clone, Debug)]
pub struct Name {
    /// Its letters.
    pub text: String,
    /// Where it is.
    pub span: Span,
}

/// One statement.
#[derive(Clone, Debug)]
pub struct Statement {
    /// What it says.
    pub kind: StatementKind,
    /// From its keyword up to, but without, its semicolon.
    pub span: Span,
}

/// The statements of the language.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub enum StatementKind {
    /// `input name: format in range`
    Input { name: Name, format: Format, range: Option<Range> },
    /// `output name: format = value within tolerance ulp wrapping`
    Output { name: Name, format: Format, value: Expr, tolerance: Option<Expr>, wrapping: bool },
    /// `let name = value`
    Let { name: Name, value: Expr },
    /// `let (first, second) = value`
    LetPair { names: [Name; 2], value: Expr },
    /// `fn name(parameters) = body`
    Fn { name: Name, parameters: Vec<Name>, body: Expr },
    /// `param name = value`
    Param { name: Name, value: Expr },
    /// `assume value in range`
    Assume { value: Expr, range: Range },
    /// `schedule ...`
    Schedule(Schedule),
    /// `datapath format, iterations N, expansion M`
    Datapath { format: Format, iterations: Expr, expansion: Option<Expr> },
}

/// What follows `schedule`.
#[derive(Clone, Debug)]
pub enum Schedule {
    /// `pipelined`
    Pipelined,
    /// `iterative`
    Iterative,
    /// `interval = K`
    Interval(Expr),
}

/// `sfix(width, fraction)` or `ufix(width, fraction)`
#[derive(Clone, Debug)]
pub struct Format {
    /// Whether it is `sfix`.
    pub signed: bool,
    /// The bits in all.
    pub width: Expr,
    /// The bits after the binary point.
    pub fraction: Expr,
    /// The whole format.
    pub span: Span,
}

/// `[low, high]`
#[derive(Clone, Debug)]
pub struct Range {
    /// The lower end.
    pub low: Expr,
    /// The upper end.
    pub high: Expr,
    /// The range with its brackets.
    pub span: Span,
}

/// An expression tree, stored flat so that no walk over a long sum, nor its drop, recurses.
#[derive(Clone, Debug)]
pub struct Expr {
    /// The terms in postfix order: operands from left to right, then their user. Never empty.
    pub terms: Vec<Term>,
}

impl Expr {
    /// The position of the outermost term.
    pub fn root(&self) -> usize {
        self.terms.len() - 1
    }

    /// The whole expression.
    pub fn span(&self) -> Span {
        self.terms[self.root()].span
    }
}

/// A node of an expression.
#[derive(Clone, Debug)]
pub struct Term {
    /// What it is.
    pub kind: TermKind,
    /// The term with its operands.
    pub span: Span,
}

/// The forms of an expression. Operands are positions in [`Expr::terms`].
#[derive(Clone, Debug)]
pub enum TermKind {
    /// A decimal literal, without its digit separators.
    Number(String),
    /// A named value, or a coordinate system.
    Name(String),
    /// `(a)`
    Group(usize),
    /// `-a`
    Negate(usize),
    /// `a + b` and its like.
    Binary(Operator, usize, usize),
    /// `f(a, b)`
    Call(Name, Vec<usize>),
}

/// `+ - * /`
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
}
