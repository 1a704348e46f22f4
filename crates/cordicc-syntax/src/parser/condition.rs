//! The grammar of comparisons, `not`, `and`, `or` and `if`, which all bind looser than a sum.

use super::{Parsed, Parser};
use crate::Diagnostic;
use crate::ast::{Operator, TermKind};
use crate::lexer::Kind;

impl Parser<'_> {
    /// Any expression.
    pub(super) fn disjunction(&mut self) -> Parsed<usize> {
        let term = self.chain(&[Operator::Or], Self::conjunction)?;
        if self.peek().text == "?" { Err(self.ternary(term)) } else { Ok(term) }
    }

    fn conjunction(&mut self) -> Parsed<usize> {
        self.chain(&[Operator::And], Self::negation)
    }

    fn negation(&mut self) -> Parsed<usize> {
        let word = self.peek().span;
        if !self.eat_new_word("not") {
            return self.comparison();
        }
        let operand = self.nested(Self::negation)?;
        Ok(self.push(TermKind::Not(operand), word.to(self.previous())))
    }

    fn comparison(&mut self) -> Parsed<usize> {
        let left = self.sum()?;
        let Some(first) = self.eat_operator(&Operator::COMPARISONS) else { return Ok(left) };
        let right = self.sum()?;
        let span = self.terms[left].span.to(self.terms[right].span);
        let Some(second) = self.eat_operator(&Operator::COMPARISONS) else {
            return Ok(self.push(TermKind::Binary(first, left, right), span));
        };
        let last = self.sum()?;
        let [a, b, c] = [left, right, last].map(|term| self.source.one_line(self.terms[term].span));
        Err(Diagnostic::error("comparisons do not chain", span.to(self.previous())).help(format!(
            "write `{a} {} {b} and {b} {} {c}`",
            first.symbol(),
            second.symbol()
        )))
    }

    /// What follows `if`.
    pub(super) fn choice(&mut self) -> Parsed<usize> {
        let (start, shape) = (self.previous(), "a choice is `if CONDITION then A else B`, and needs both branches");
        let condition = self.inner_expression()?;
        let mut branch = |word: &str| match self.eat_word(word) {
            true => self.inner_expression(),
            false => Err(self.unexpected(&format!("`{word}`")).help(shape)),
        };
        let parts = [condition, branch("then")?, branch("else")?];
        Ok(self.push(TermKind::If(Box::new(parts)), start.to(self.previous())))
    }

    /// The error for `c ? a : b`.
    fn ternary(&mut self, condition: usize) -> Diagnostic {
        let mark = self.advance().span;
        let first = self.nested(Self::disjunction).ok().filter(|_| self.eat(Kind::Colon));
        let branches = first.and_then(|first| Some([first, self.nested(Self::disjunction).ok()?]));
        let [a, b] = branches.map_or(["A".into(), "B".into()], |terms| terms.map(|term| self.bare_text(term)));
        Diagnostic::error("there is no `? :` operator", mark)
            .help(format!("write `if {} then {a} else {b}`", self.bare_text(condition)))
    }
}
