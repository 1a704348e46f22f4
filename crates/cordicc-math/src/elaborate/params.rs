//! `param` statements, and the `-D` options that override them.

use cordicc_syntax::ast::{Core, Expr, Name, StatementKind, TermKind};
use cordicc_syntax::{Diagnostic, Source, Span, closest, parse_expression};

use super::constant::Constant;
use super::{Checked, Elaborator, Reported};
use crate::{NodeId, Op};

/// An error for each override that names no param.
pub(super) fn unknown_overrides(core: &Core, overrides: &[(String, String)]) -> Vec<Diagnostic> {
    let params: Vec<&str> = core
        .statements
        .iter()
        .filter_map(|statement| match &statement.kind {
            StatementKind::Param { name, .. } => Some(name.text.as_str()),
            _ => None,
        })
        .collect();
    let unknown = overrides.iter().filter(|(name, _)| !params.contains(&name.trim()));
    unknown
        .map(|(name, value)| {
            let error = Diagnostic::general(format!("`-D {name}={value}`: the core has no param `{name}`"));
            if params.is_empty() {
                return error.help(format!("it has none at all; declare one with `param {name} = {value};`"));
            }
            let error = error.note(format!("its params are `{}`", params.join("`, `")));
            match closest(name, params.iter().copied()) {
                Some(near) => error.help(format!("did you mean `{near}`?")),
                None => error,
            }
        })
        .collect()
}

impl Elaborator<'_> {
    /// The node of a param, after any override.
    pub(super) fn param(&mut self, name: &Name, default: &Expr) -> Checked<NodeId> {
        let Some((_, text)) = self.overrides.iter().rfind(|(overridden, _)| overridden.trim() == name.text) else {
            return self.param_value(name, default, self.source.one_line(default.span()));
        };
        // An override must not hide a misspelling in the default.
        self.resolve(default, &[])?;

        let earlier = self.errors.len();
        let source = Source::new("-D", text);
        let node = match parse_expression(&source) {
            Ok(expr) => {
                let written = source.one_line(expr.span());
                self.param_value(name, &placed_at(expr, name.span), written)
            }
            Err(errors) => {
                self.errors.extend(errors);
                Err(Reported)
            }
        };
        for error in &mut self.errors[earlier..] {
            *error = error.clone().without_spans();
            error.message = format!("`-D {}={text}`: {}", name.text, error.message);
        }
        node
    }

    fn param_value(&mut self, name: &Name, expr: &Expr, written: String) -> Checked<NodeId> {
        let node = self.value(expr)?;
        let (node, text) = match self.constant_at(node, expr.span(), "a param")? {
            Constant::Exact(value) => {
                let has_names = expr.terms.iter().any(|term| matches!(term.kind, TermKind::Name(_)));
                let text = if has_names || value.denominator().is_one() { value.to_string() } else { written };
                (self.spec.graph.add(Op::Literal(value), &[], expr.span()), text)
            }
            Constant::Enclosed(_) => (node, written),
        };
        self.spec.params.push((name.text.clone(), text));
        Ok(node)
    }
}

/// Moves an expression that is not in the file to a place that is, for later stages to point at.
fn placed_at(mut expr: Expr, span: Span) -> Expr {
    for term in &mut expr.terms {
        term.span = span;
        if let TermKind::Call(name, _) = &mut term.kind {
            name.span = span;
        }
    }
    expr
}
