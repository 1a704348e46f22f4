//! Checks the names, arities and pairs of an expression, and turns it into steps to run.

use std::collections::HashMap;

use cordicc_num::System;
use cordicc_syntax::ast::{Expr, Name, Operator, Term, TermKind};
use cordicc_syntax::{Diagnostic, MAX_ERRORS, Span, closest};

use super::inline::Step;
use super::{Checked, Elaborator, Reported, exact};
use crate::functions::{FUNCTIONS, Function};
use crate::{NodeId, Op, Part};

const SYSTEMS: [System; 3] = [System::Circular, System::Linear, System::Hyperbolic];

/// An expression with its names resolved.
#[derive(Default)]
pub(super) struct Resolved {
    pub steps: Vec<Step>,
    pub gives_pair: bool,
    /// How many calls of user functions deep it goes.
    pub depth: usize,
}

impl Elaborator<'_> {
    /// The node of an expression that must be one value.
    pub(super) fn value(&mut self, expr: &Expr) -> Checked<NodeId> {
        let resolved = self.resolve(expr, &[])?;
        if resolved.gives_pair {
            return Err(self.report(unexpected_pair(expr.span())));
        }
        Ok(self.inline(&resolved, expr.span())?[0])
    }

    /// The nodes of an expression that must be a pair.
    pub(super) fn pair(&mut self, expr: &Expr) -> Checked<[NodeId; 2]> {
        let resolved = self.resolve(expr, &[])?;
        if !resolved.gives_pair {
            let error = Diagnostic::error("expected a pair, found one value", expr.span());
            return Err(self.report(error.note("only `rotate` and `vector` give pairs")));
        }
        self.inline(&resolved, expr.span()).map(|nodes| [nodes[0], nodes[1]])
    }

    fn inline(&mut self, resolved: &Resolved, span: Span) -> Checked<Vec<NodeId>> {
        self.inliner.run(&mut self.spec.graph, &resolved.steps, span).map_err(|error| self.report(error))
    }

    /// Resolves an expression, which is the body of a function if there are `parameters`.
    pub(super) fn resolve(&mut self, expr: &Expr, parameters: &[Name]) -> Checked<Resolved> {
        let positions: HashMap<&str, usize> = parameters.iter().map(|name| name.text.as_str()).zip(0..).collect();
        let mut names_system = vec![false; expr.terms.len()];
        for position in expr.terms.iter().filter_map(|term| system_argument(expr, term)) {
            names_system[position] = true;
        }
        let mut outermost = expr.root();
        while let TermKind::Group(inner) = expr.terms[outermost].kind {
            outermost = inner;
        }

        let mut resolved = Resolved::default();
        let mut outcome = Ok(());
        for (position, term) in expr.terms.iter().enumerate().take(outermost + 1) {
            if self.errors.len() >= MAX_ERRORS {
                return Err(Reported);
            }
            let step = match &term.kind {
                TermKind::Group(_) => continue,
                TermKind::Name(_) if names_system[position] => continue,
                TermKind::Name(name) => match positions.get(name.as_str()) {
                    Some(&position) => Ok(Step::Argument(position)),
                    None => self.named_value(name, term.span, parameters).map(Step::Node),
                },
                TermKind::Number(digits) => match exact::literal(digits, term.span) {
                    Ok(value) => Ok(Step::Node(self.spec.graph.add(Op::Literal(value), &[], term.span))),
                    Err(error) => Err(self.report(error)),
                },
                TermKind::Negate(_) => Ok(Step::Apply(Op::Neg, term.span)),
                TermKind::Binary(operator, ..) => Ok(Step::Apply(binary(*operator), term.span)),
                TermKind::Call(name, arguments) => {
                    let call = Call { name, count: arguments.len(), span: term.span };
                    let system = system_argument(expr, term).map(|position| &expr.terms[position]);
                    self.call(&call, system, parameters, &mut resolved)
                }
            };
            if std::mem::take(&mut resolved.gives_pair) {
                resolved.gives_pair = position == outermost;
                if !resolved.gives_pair {
                    outcome = Err(self.report(unexpected_pair(term.span)));
                }
            }
            match step {
                Ok(step) => resolved.steps.push(step),
                Err(reported) => outcome = Err(reported),
            }
        }
        outcome.map(|()| resolved)
    }

    fn named_value(&mut self, name: &str, span: Span, parameters: &[Name]) -> Checked<NodeId> {
        if name == "pi" {
            return Ok(self.spec.graph.add(Op::Pi, &[], span));
        }
        self.scope.value(name, span, parameters).map_err(|error| self.report(error))?
    }

    fn call(
        &mut self,
        call: &Call,
        system: Option<&Term>,
        parameters: &[Name],
        so_far: &mut Resolved,
    ) -> Checked<Step> {
        if !self.scope.has_function(call.name)
            && let Some(step) = call.builtin(system).map_err(|error| self.report(error))?
        {
            so_far.gives_pair = matches!(step, Step::Pair(..));
            return Ok(step);
        }
        let function = self.scope.function(call.name, parameters).map_err(|error| self.report(error))??;
        call.check_arity(function.arity).map_err(|error| self.report(error))?;
        so_far.gives_pair = function.gives_pair;
        so_far.depth = so_far.depth.max(function.depth);
        Ok(Step::Call(function.id))
    }
}

struct Call<'a> {
    name: &'a Name,
    /// How many arguments it passes.
    count: usize,
    span: Span,
}

impl Call<'_> {
    /// The step of a built-in function, if this calls one.
    fn builtin(&self, system: Option<&Term>) -> Result<Option<Step>, Diagnostic> {
        let (half, arity): (fn(System, Part) -> Op, _) = match self.name.text.as_str() {
            "rotate" => (Op::Rotate, 4),
            "vector" => (Op::Vector, 3),
            name => {
                let Some(Function { op, .. }) = FUNCTIONS.iter().find(|known| known.name == name) else {
                    return Ok(None);
                };
                self.check_arity(op.arity())?;
                return Ok(Some(Step::Apply(op.clone(), self.span)));
            }
        };
        self.check_arity(arity)?;
        let (written, span) = match system {
            Some(Term { kind: TermKind::Name(name), span }) => (name.as_str(), *span),
            _ => ("", self.span),
        };
        let Some(system) = SYSTEMS.into_iter().find(|system| system.name() == written) else {
            let message = "the first argument must be `circular`, `linear` or `hyperbolic`";
            let error = Diagnostic::error(message, span);
            return Err(match closest(written, SYSTEMS.map(System::name)) {
                Some(near) => error.help(format!("did you mean `{near}`?")),
                None => error,
            });
        };
        Ok(Some(Step::Pair([Part::First, Part::Second].map(|part| half(system, part)), self.span)))
    }

    fn check_arity(&self, arity: usize) -> Result<(), Diagnostic> {
        if self.count == arity {
            return Ok(());
        }
        let name = self.name.text.as_str();
        let plural = if arity == 1 { "" } else { "s" };
        let error =
            Diagnostic::error(format!("`{name}` takes {arity} argument{plural}, not {}", self.count), self.span);
        Err(match (name, self.count) {
            ("rotate", _) => error.help("write `rotate(system, x, y, z)`, as in `rotate(circular, x, y, angle)`"),
            ("vector", _) => error.help("write `vector(system, x, y)`, as in `vector(circular, x, y)`"),
            ("min" | "max" | "hypot", 3..) => error.help(format!("nest the calls: `{name}(a, {name}(b, c))`")),
            ("atan", 2) => error.help("the angle of a vector is `atan2(y, x)`"),
            ("ln", 2) => error.help("the logarithm to base b is `ln(x) / ln(b)`"),
            _ => error,
        })
    }
}

/// The position of the name that a `rotate` or `vector` has as its first argument.
fn system_argument(expr: &Expr, term: &Term) -> Option<usize> {
    let TermKind::Call(name, arguments) = &term.kind else { return None };
    let first = *arguments.first().filter(|_| matches!(name.text.as_str(), "rotate" | "vector"))?;
    matches!(expr.terms[first].kind, TermKind::Name(_)).then_some(first)
}

fn binary(operator: Operator) -> Op {
    match operator {
        Operator::Add => Op::Add,
        Operator::Subtract => Op::Sub,
        Operator::Multiply => Op::Mul,
        Operator::Divide => Op::Div,
    }
}

fn unexpected_pair(span: Span) -> Diagnostic {
    Diagnostic::error("expected one value, found a pair", span)
        .label("this gives two values")
        .help("name them first, with `let (a, b) = ...;`, and use the one you need")
}
