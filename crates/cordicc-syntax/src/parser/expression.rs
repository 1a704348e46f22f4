//! The grammar of expressions. Each rule returns the position of the term that it read.

use super::words::{CLAUSE_WORDS, JOINING_WORDS, KEYWORDS};
use super::{MAX_NESTING, Parsed, Parser, foreign};
use crate::ast::{Expr, Indices, Name, Operator, Term, TermKind};
use crate::lexer::Kind;
use crate::{Diagnostic, Span, closest};

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Parsed<Expr> {
        self.terms.clear();
        self.depth = 0;
        self.disjunction()?;
        Ok(Expr { terms: std::mem::take(&mut self.terms) })
    }

    /// An expression of its own within another, for a part that may be computed never or many times.
    pub(super) fn inner_expression(&mut self) -> Parsed<Expr> {
        let outer = std::mem::take(&mut self.terms);
        let outcome = self.nested(Self::disjunction);
        let terms = std::mem::replace(&mut self.terms, outer);
        outcome.map(|_| Expr { terms })
    }

    /// `k in first..last`, or `first..last`.
    pub(super) fn indices(&mut self) -> Parsed<Indices> {
        let variable = if self.peek_at(1).text == "in" { Some(self.name("the index's name")?) } else { None };
        self.at += usize::from(variable.is_some());
        let first = self.inner_expression()?;
        let shape = "indices are `FIRST..LAST`, and both ends count: `0..3` has four";
        self.expect(Kind::Dots, "`..`").map_err(|error| error.help(shape))?;
        Ok(Indices { variable, first, last: self.inner_expression().map_err(|error| error.help(shape))? })
    }

    pub(super) fn push(&mut self, kind: TermKind, span: Span) -> usize {
        self.terms.push(Term { kind, span });
        self.terms.len() - 1
    }

    /// Runs `rule` one level deeper. All recursion passes through here.
    pub(super) fn nested(&mut self, rule: fn(&mut Self) -> Parsed<usize>) -> Parsed<usize> {
        if self.depth == MAX_NESTING {
            let message = format!("this expression nests more than {MAX_NESTING} deep");
            return Err(Diagnostic::error(message, self.previous()).help("name its inner parts with `let`"));
        }
        self.depth += 1;
        let term = rule(self)?;
        self.depth -= 1;
        Ok(term)
    }

    pub(super) fn sum(&mut self) -> Parsed<usize> {
        self.chain(&[Operator::Add, Operator::Subtract], Self::product)
    }

    fn product(&mut self) -> Parsed<usize> {
        self.chain(&[Operator::Multiply, Operator::Divide], Self::factor)
    }

    pub(super) fn eat_operator(&mut self, operators: &[Operator]) -> Option<Operator> {
        let operator = operators.iter().find(|operator| operator.symbol() == self.peek().text)?;
        self.advance();
        Some(*operator)
    }

    pub(super) fn chain(&mut self, operators: &[Operator], operand: fn(&mut Self) -> Parsed<usize>) -> Parsed<usize> {
        let mut left = operand(self)?;
        while let Some(operator) = self.eat_operator(operators) {
            let right = operand(self)?;
            let span = self.terms[left].span.to(self.terms[right].span);
            left = self.push(TermKind::Binary(operator, left, right), span);
        }
        Ok(left)
    }

    fn factor(&mut self) -> Parsed<usize> {
        let term = self.signed()?;
        self.refuse_foreign_suffix(term)?;
        Ok(term)
    }

    fn signed(&mut self) -> Parsed<usize> {
        let sign = self.peek().span;
        if self.eat(Kind::Minus) {
            let operand = self.nested(Self::factor)?;
            Ok(self.push(TermKind::Negate(operand), sign.to(self.previous())))
        } else if self.eat(Kind::Plus) {
            self.nested(Self::factor)
        } else {
            self.atom()
        }
    }

    fn atom(&mut self) -> Parsed<usize> {
        let token = self.peek();
        match token.kind {
            Kind::Number => {
                self.advance();
                let digits = token.text.replace('_', "").replace('−', "-");
                Ok(self.push(TermKind::Number(digits), token.span))
            }
            Kind::Name if self.eat_new_word("if") => self.choice(),
            Kind::Name if !self.at_statement() => {
                let name = self.name("a name")?;
                match self.peek().kind {
                    Kind::OpenParen => self.call(name),
                    Kind::OpenBracket => self.element(name),
                    _ => Ok(self.push(TermKind::Name(name.text), name.span)),
                }
            }
            Kind::OpenParen => {
                self.advance();
                let inner = self.nested(Self::disjunction)?;
                let close = self.close(Kind::CloseParen, "`)`", token.span)?;
                Ok(self.push(TermKind::Group(inner), token.span.to(close)))
            }
            _ => Err(self.not_an_atom()),
        }
    }

    fn call(&mut self, name: Name) -> Parsed<usize> {
        let open = self.advance().span;
        if self.has_for_ahead() {
            return self.over(name, open);
        }
        let mut arguments = Vec::new();
        while self.peek().kind != Kind::CloseParen {
            arguments.push(self.nested(Self::disjunction)?);
            if !self.eat(Kind::Comma) {
                break;
            }
        }
        let span = name.span.to(self.close(Kind::CloseParen, "`,` or `)`", open)?);
        Ok(self.push(TermKind::Call(name, arguments), span))
    }

    /// Whether the first argument of a call is followed by `for k in`.
    fn has_for_ahead(&self) -> bool {
        let mut depth = 0;
        for ahead in 0.. {
            match self.peek_at(ahead).kind {
                Kind::OpenParen | Kind::OpenBracket => depth += 1,
                Kind::CloseParen | Kind::CloseBracket if depth > 0 => depth -= 1,
                Kind::Comma if depth > 0 => (),
                Kind::CloseParen | Kind::CloseBracket | Kind::Comma | Kind::Semicolon | Kind::End => break,
                _ if depth == 0 && self.peek_at(ahead).text == "for" && self.peek_at(ahead + 2).text == "in" => {
                    return true;
                }
                _ => (),
            }
        }
        false
    }

    fn over(&mut self, name: Name, open: Span) -> Parsed<usize> {
        let term = self.inner_expression()?;
        if !self.eat_word("for") {
            return Err(self.unexpected("`for`"));
        }
        let indices = self.indices()?;
        let span = name.span.to(self.close(Kind::CloseParen, "`)`", open)?);
        Ok(self.push(TermKind::Over(name, Box::new((term, indices))), span))
    }

    fn element(&mut self, name: Name) -> Parsed<usize> {
        let open = self.advance().span;
        let index = self.nested(Self::disjunction)?;
        let close = self.close(Kind::CloseBracket, "`]`", open).map_err(|error| match self.peek().kind {
            Kind::Comma => error.help("an array has one index; a promised range follows `in`: `in [LO, HI]`"),
            _ => error,
        })?;
        let span = name.span.to(close);
        Ok(self.push(TermKind::Element(name, index), span))
    }

    fn not_an_atom(&mut self) -> Diagnostic {
        let token = self.peek();
        match token.kind {
            Kind::Radix => {
                let error = Diagnostic::error("numbers are written in decimal", token.span);
                match foreign::decimal(token.text) {
                    Some(value) => error.help(format!("write `{value}`")),
                    None => error,
                }
            }
            Kind::Root => {
                self.advance();
                match self.nested(Self::atom) {
                    Ok(operand) => Diagnostic::error("there is no `√` operator", token.span)
                        .help(format!("write `sqrt({})`", self.bare_text(operand))),
                    Err(error) => error,
                }
            }
            _ => self.unexpected("an expression"),
        }
    }

    /// Refuses what other notations put after an operand, with the way to write it here.
    fn refuse_foreign_suffix(&mut self, operand: usize) -> Parsed<()> {
        let token = self.peek();
        let (message, replacement) = match token.kind {
            Kind::Power => {
                self.advance();
                let exponent = self.nested(Self::factor)?;
                let power = foreign::power(&self.bare_text(operand), &self.bare_text(exponent));
                (format!("there is no `{}` operator", token.text), power)
            }
            Kind::Superscript => {
                let power = foreign::power(&self.bare_text(operand), &foreign::from_superscript(token.text));
                ("there are no superscripts".to_owned(), power)
            }
            Kind::Foreign if matches!(token.text, "." | "::") && self.at_qualified_name(operand) => {
                ("there are no modules".to_owned(), self.peek_at(1).text.to_owned())
            }
            Kind::Name | Kind::OpenParen | Kind::Root if self.at_second_factor() => {
                let left = self.source.one_line(self.terms[operand].span);
                let right = self.nested(Self::atom)?;
                let right = self.source.one_line(self.terms[right].span);
                let error = Diagnostic::error(format!("expected an operator before `{}`", token.text), token.span);
                return Err(error.help(foreign::juxtaposition_help(&left, &right)));
            }
            _ => return Ok(()),
        };
        let span = self.terms[operand].span.to(token.span).to(self.previous());
        Err(Diagnostic::error(message, span).help(format!("write `{replacement}`")))
    }

    fn at_qualified_name(&self, operand: usize) -> bool {
        matches!(self.terms[operand].kind, TermKind::Name(_)) && self.peek_at(1).kind == Kind::Name
    }

    /// Whether the next token starts an operand, and not the rest of the statement, even misspelt.
    fn at_second_factor(&self) -> bool {
        let token = self.peek();
        let misspelt_clause = token.text.len() > 3 && closest(token.text, CLAUSE_WORDS).is_some()
            || ["wrap", "saturat"].iter().any(|stem| token.text.starts_with(stem))
            || ["ulp", "lsb"].iter().any(|unit| token.text.to_lowercase().starts_with(unit));
        let is_word = [&CLAUSE_WORDS[..], &JOINING_WORDS, &KEYWORDS].iter().any(|words| words.contains(&token.text));
        !(token.starts_line || misspelt_clause || is_word || token.text.to_lowercase().ends_with("hz"))
    }

    /// A term's text without the parentheses around it.
    pub(super) fn bare_text(&self, mut term: usize) -> String {
        while let TermKind::Group(inner) = self.terms[term].kind {
            term = inner;
        }
        self.source.one_line(self.terms[term].span)
    }
}
