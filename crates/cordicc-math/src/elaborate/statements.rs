//! What each statement adds to the spec. A faulty one still defines its names, so that its
//! users raise no further errors.

use std::collections::HashMap;

use cordicc_num::{RBig, Schedule};
use cordicc_syntax::ast::{self, Expr, Name, Statement, StatementKind};
use cordicc_syntax::{Diagnostic, MAX_NESTING, Span};

use super::constant::approximately;
use super::scope::{self, Function};
use super::{Checked, Elaborator, verilog_names};
use crate::{Assumption, Input, NodeId, Op, Output, Pinned};

/// The most bits that a port may have.
pub const MAX_PORT_WIDTH: i32 = 128;
/// The most bits of a pinned datapath, whose products then have the 1,024 that are the limit of precision.
pub const MAX_DATAPATH_WIDTH: i32 = 512;
/// The largest M of `expansion M`.
pub const MAX_EXPANSION: i32 = 16;
const MAX_ITERATIONS: i32 = 160;
const MAX_INTERVAL: i32 = 1_000_000_000;

impl Elaborator<'_> {
    pub(super) fn statement(&mut self, statement: &Statement) -> Checked<()> {
        match &statement.kind {
            StatementKind::Input { name, format, range } => {
                let node = self.input(name, format, range.as_ref());
                self.define(name, node)
            }
            StatementKind::Output { name, format, value, tolerance, wrapping } => {
                let node = self.output(name, format, value, tolerance.as_ref(), *wrapping);
                self.define(name, node)
            }
            StatementKind::Let { name, value } => {
                let node = self.value(value);
                self.bind(name, node)
            }
            StatementKind::LetPair { names: [first, second], value } => {
                let nodes = self.pair(value);
                let first = self.bind(first, nodes.map(|nodes| nodes[0]));
                self.bind(second, nodes.map(|nodes| nodes[1])).and(first)
            }
            StatementKind::Fn { name, parameters, body } => {
                let function = self.function(name, parameters, body);
                self.scope.define_function(name, function).map_err(|error| self.report(error))
            }
            StatementKind::Param { name, value } => {
                let node = self.param(name, value);
                self.define(name, node)
            }
            StatementKind::Assume { value, range } => self.assumption(value, range, statement.span),
            StatementKind::Schedule(schedule) => self.schedule(schedule, statement.span),
            StatementKind::Datapath { format, iterations, expansion } => {
                self.datapath(format, iterations, expansion.as_ref(), statement.span)
            }
        }
    }

    fn define(&mut self, name: &Name, node: Checked<NodeId>) -> Checked<()> {
        self.scope.define_value(name, node).map_err(|error| self.report(error))
    }

    /// Defines a name of a `let`, where `_` discards the value.
    fn bind(&mut self, name: &Name, node: Checked<NodeId>) -> Checked<()> {
        if name.text == "_" {
            return Ok(());
        }
        self.spec.names.extend(node.map(|node| (name.text.clone(), node)));
        self.define(name, node)
    }

    fn input(&mut self, name: &Name, format: &ast::Format, range: Option<&ast::Range>) -> Checked<NodeId> {
        self.errors.extend(verilog_names::check_port(name).err());
        let format = self.format(format, "a port", MAX_PORT_WIDTH);
        let ends = range.map(|range| Ok((self.ends(range)?, range.span))).transpose();
        let format = format?;
        let [lowest, highest] = match ends? {
            Some((ends, span)) => self.codes(format, &ends, span)?,
            None => [format.word.lowest(), format.word.highest()],
        };
        let node = self.spec.graph.add(Op::Input(self.spec.inputs.len()), &[], name.span);
        self.spec.inputs.push(Input { name: name.text.clone(), format, lowest, highest, span: name.span });
        Ok(node)
    }

    fn output(
        &mut self,
        name: &Name,
        format: &ast::Format,
        expr: &Expr,
        tolerance: Option<&Expr>,
        wrapping: bool,
    ) -> Checked<NodeId> {
        self.errors.extend(verilog_names::check_port(name).err());
        let format = self.format(format, "a port", MAX_PORT_WIDTH);
        let value = self.value(expr);
        if let Some(tolerance) = tolerance.filter(|_| self.pinned) {
            let warning = Diagnostic::warning("`within` has no effect under `datapath`", tolerance.span())
                .note("a pinned datapath fixes every bit, and promises no accuracy")
                .help("remove `within`, or remove `datapath` to have the bound proven");
            self.warnings.push(warning);
        }
        let tolerance = tolerance.map_or(Ok(RBig::ONE), |ulps| self.tolerance(ulps))?;
        let (name, span) = (name.text.clone(), expr.span());
        let text = self.source.one_line(span);
        self.spec.outputs.push(Output { name, format: format?, value: value?, tolerance, wrapping, text, span });
        value
    }

    fn function(&mut self, name: &Name, parameters: &[Name], body: &Expr) -> Checked<Function> {
        let mut seen = HashMap::new();
        for parameter in parameters {
            if parameter.text == "pi" {
                return Err(self.report(scope::built_in(parameter)));
            }
            if let Some(first) = seen.insert(&parameter.text, parameter.span) {
                return Err(self.report(scope::defined_twice(parameter, first)));
            }
        }
        let body = self.resolve(body, parameters)?;
        if body.depth == MAX_NESTING {
            let message = format!("calls of `{}` nest more than {MAX_NESTING} deep", name.text);
            return Err(self.report(Diagnostic::error(message, name.span)));
        }
        let arity = parameters.len();
        let id = self.inliner.define(arity, body.steps);
        Ok(Function { id, arity, gives_pair: body.gives_pair, depth: body.depth + 1 })
    }

    fn assumption(&mut self, expr: &Expr, range: &ast::Range, span: Span) -> Checked<()> {
        let (value, ends) = (self.value(expr), self.ends(range));
        let (value, [low, high]) = (value?, ends?);
        let range = low.enclosure().hull(&high.enclosure());
        if !self.spec.graph[value].constant {
            self.spec.assumptions.push(Assumption { value, range, text: self.source.one_line(span), span });
            return Ok(());
        }
        // A promise about a constant can be checked now, which lets a spec guard its params.
        let constant = self.constant_at(value, expr.span(), "the value")?.enclosure();
        if range.intersect(&constant).is_none() {
            let label = format!("this is {}, outside {range}", approximately(&constant));
            return Err(self.report(Diagnostic::error("this assumption never holds", expr.span()).label(label)));
        }
        Ok(())
    }

    fn schedule(&mut self, schedule: &ast::Schedule, span: Span) -> Checked<()> {
        if let Some(first) = self.schedule_at.replace(span) {
            return Err(self.report(repeated("schedule", span, first)));
        }
        self.spec.schedule = match schedule {
            ast::Schedule::Pipelined => Schedule::Pipelined,
            ast::Schedule::Iterative => Schedule::Iterative,
            ast::Schedule::Interval(cycles) => {
                Schedule::Interval(self.integer(cycles, "the interval", 1..=MAX_INTERVAL)?.unsigned_abs())
            }
        };
        Ok(())
    }

    fn datapath(
        &mut self,
        format: &ast::Format,
        iterations: &Expr,
        expansion: Option<&Expr>,
        span: Span,
    ) -> Checked<()> {
        if let Some(first) = self.datapath_at.replace(span) {
            return Err(self.report(repeated("datapath", span, first)));
        }
        if !format.signed {
            let error = Diagnostic::error("a datapath's format must be signed", format.span)
                .note("CORDIC steers by the signs of its values")
                .help(format!("write `sfix({}, {})`; the ports may stay unsigned", format.width, format.fraction));
            self.errors.push(error);
        }
        let format = self.format(format, "a datapath", MAX_DATAPATH_WIDTH);
        let iterations = self.integer(iterations, "the number of iterations", 1..=MAX_ITERATIONS);
        let expansion = expansion.map(|steps| self.integer(steps, "the expansion", 0..=MAX_EXPANSION)).transpose();
        self.spec.pinned = Some(Pinned {
            format: format?,
            iterations: iterations?.unsigned_abs(),
            expansion: expansion?.map(i32::unsigned_abs),
            span,
        });
        Ok(())
    }
}

fn repeated(keyword: &str, span: Span, first: Span) -> Diagnostic {
    Diagnostic::error(format!("a core has one `{keyword}` statement"), span)
        .label("a second one")
        .also(first, "the first")
        .help("remove one of them")
}
