//! Runs resolved expressions into the graph, inlining calls and folding literals, within a budget.

use std::collections::HashMap;

use cordicc_syntax::{Diagnostic, Span};

use super::exact;
use crate::{Graph, NodeId, Op};

/// The distinct operations that a core may have after inlining, folded ones included.
const MAX_OPERATIONS: usize = 10_000;
/// Bounds the calls that only shuffle their arguments. No source reaches it without inlining.
const MAX_STEPS: usize = 2_000_000;

/// An instruction of a stack machine whose values are nodes.
#[derive(Clone)]
pub(super) enum Step {
    Node(NodeId),
    /// The enclosing function's argument at this position.
    Argument(usize),
    Apply(Op, Span),
    /// Applies two operations to the same operands.
    Pair([Op; 2], Span),
    Call(FunctionId),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct FunctionId(usize);

struct Body {
    arity: usize,
    steps: Vec<Step>,
}

pub(super) struct Inliner {
    bodies: Vec<Body>,
    expansion: Expansion,
}

/// What inlining has done so far.
#[derive(Default)]
struct Expansion {
    /// A pinned datapath rounds after each operation, so folding would change its bits.
    pinned: bool,
    applied: HashMap<(Op, Vec<NodeId>), NodeId>,
    called: HashMap<(FunctionId, Vec<NodeId>), Vec<NodeId>>,
    operations: usize,
    steps: usize,
}

impl Inliner {
    pub fn new(pinned: bool) -> Self {
        Self { bodies: Vec::new(), expansion: Expansion { pinned, ..Expansion::default() } }
    }

    pub fn define(&mut self, arity: usize, steps: Vec<Step>) -> FunctionId {
        self.bodies.push(Body { arity, steps });
        FunctionId(self.bodies.len() - 1)
    }

    pub fn is_exhausted(&self) -> bool {
        self.expansion.is_exhausted()
    }

    /// The one or two nodes that the steps of the expression at `span` give.
    pub fn run(&mut self, graph: &mut Graph, steps: &[Step], span: Span) -> Result<Vec<NodeId>, Diagnostic> {
        self.expansion.run(graph, &self.bodies, steps, &[]).ok_or_else(|| {
            Diagnostic::error("the core has more than 10,000 operations after inlining", span)
                .label("the limit is passed here")
                .help("split the work between several cores")
        })
    }
}

impl Expansion {
    fn is_exhausted(&self) -> bool {
        self.operations > MAX_OPERATIONS || self.steps > MAX_STEPS
    }

    /// Recurses only as deep as calls nest, which each function's definition has checked.
    fn run(&mut self, graph: &mut Graph, bodies: &[Body], steps: &[Step], arguments: &[NodeId]) -> Option<Vec<NodeId>> {
        let mut stack = Vec::new();
        for step in steps {
            match step {
                Step::Node(node) => stack.push(*node),
                Step::Argument(position) => stack.push(arguments[*position]),
                Step::Apply(op, span) => {
                    let operands = stack.split_off(stack.len() - op.arity());
                    stack.push(self.apply(graph, op, operands, *span));
                }
                Step::Pair(ops, span) => {
                    let operands = stack.split_off(stack.len() - ops[0].arity());
                    stack.extend(ops.iter().map(|op| self.apply(graph, op, operands.clone(), *span)));
                }
                Step::Call(function) => {
                    let body = &bodies[function.0];
                    let call = (*function, stack.split_off(stack.len() - body.arity));
                    if let Some(results) = self.called.get(&call) {
                        stack.extend(results);
                    } else {
                        let results = self.run(graph, bodies, &body.steps, &call.1)?;
                        stack.extend(&results);
                        self.called.insert(call, results);
                    }
                }
            }
            self.steps += 1;
            if self.is_exhausted() {
                return None;
            }
        }
        Some(stack)
    }

    fn apply(&mut self, graph: &mut Graph, op: &Op, operands: Vec<NodeId>, span: Span) -> NodeId {
        *self.applied.entry((op.clone(), operands)).or_insert_with_key(|(_, operands)| {
            let literals: Option<Vec<_>> = operands.iter().map(|&operand| graph.literal(operand)).collect();
            let is_signed_literal = *op == Op::Neg && literals.is_some();
            self.operations += usize::from(!is_signed_literal);
            let foldable = literals.filter(|_| is_signed_literal || !self.pinned);
            match foldable.and_then(|literals| exact::fold(op, &literals)) {
                Some(value) => graph.add(Op::Literal(value), &[], span),
                None => graph.add(op.clone(), operands, span),
            }
        })
    }
}
