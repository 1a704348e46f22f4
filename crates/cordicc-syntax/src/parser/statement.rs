//! The grammar of statements, formats and ranges.

use super::words::{CLAUSE_WORDS, JOINING_WORDS, KEYWORDS};
use super::{Parsed, Parser, foreign};
use crate::ast::{Format, Indices, ParamValue, Range, Rounded, Statement, StatementKind, Tolerance};
use crate::lexer::Kind;
use crate::{Diagnostic, closest};

impl Parser<'_> {
    /// Whether the next tokens can only be the start of a statement.
    pub(super) fn at_statement(&self) -> bool {
        let next = self.peek_at(1);
        let continues = CLAUSE_WORDS.contains(&next.text) || JOINING_WORDS.contains(&next.text);
        KEYWORDS.contains(&self.peek().text) && next.kind == Kind::Name && !continues
    }

    pub(super) fn statement(&mut self) -> Parsed<Statement> {
        let keyword = self.peek();
        let rule = match keyword.text {
            "input" => Self::input,
            "output" => Self::output,
            "let" => Self::binding,
            "fn" => Self::function,
            "param" => Self::param,
            "assume" => Self::assumption,
            "schedule" => Self::schedule,
            "datapath" => Self::datapath,
            "state" => Self::state,
            "next" => Self::next,
            "device" => Self::device,
            "clock" => Self::clock,
            "latency" => Self::latency,
            _ => return Err(self.not_a_statement()),
        };
        self.advance();
        let kind = rule(self)?;
        let span = keyword.span.to(self.previous());
        if !self.eat(Kind::Semicolon) {
            let next = self.peek();
            if KEYWORDS.contains(&next.text) || matches!(next.kind, Kind::CloseBrace | Kind::End) {
                let missing = Diagnostic::error("this statement needs a `;` at its end", span.after());
                self.errors.push(missing.label("add `;` here"));
            } else {
                let error = self.unexpected("`;`");
                return Err(match stray_clause_help(&kind, next.text) {
                    Some(help) => error.help(help),
                    None => error,
                });
            }
        }
        Ok(Statement { kind, span })
    }

    fn not_a_statement(&self) -> Diagnostic {
        let (token, next) = (self.peek(), self.peek_at(1));
        let error = self.unexpected("a statement");
        if !error.helps().is_empty() {
            error
        } else if token.kind == Kind::Name && next.kind == Kind::Equals {
            error.help(format!("name a value with `let {} = ...;`", token.text))
        } else if let Some(keyword) = foreign::keyword(token.text).or_else(|| closest(token.text, KEYWORDS)) {
            error.help(format!("did you mean `{keyword}`?"))
        } else {
            error.note(format!("a statement starts with one of `{}`", KEYWORDS.join("`, `")))
        }
    }

    fn input(&mut self) -> Parsed<StatementKind> {
        let shape = "write `input NAME: sfix(W, F);`, one port to a statement";
        let name = self.name("the input's name").map_err(|error| error.help(shape))?;
        let (indices, format) = self.indices_and_format(shape)?;
        let range = if self.eat_word("in") { Some(self.range()?) } else { None };
        Ok(StatementKind::Input { name, indices, format, range })
    }

    fn output(&mut self) -> Parsed<StatementKind> {
        let shape = "write `output NAME: sfix(W, F) = EXPRESSION;`";
        let name = self.name("the output's name").map_err(|error| error.help(shape))?;
        let (indices, format) = self.indices_and_format(shape)?;
        self.expect(Kind::Equals, "`=`").map_err(|error| error.help(shape))?;
        Ok(StatementKind::Output { name, indices, format, result: self.rounded()? })
    }

    fn state(&mut self) -> Parsed<StatementKind> {
        let shape = "write `state NAME: sfix(W, F) = VALUE_AFTER_RESET;`";
        let name = self.name("the state's name").map_err(|error| error.help(shape))?;
        let (indices, format) = self.indices_and_format(shape)?;
        let range = if self.eat_word("in") { Some(self.range()?) } else { None };
        let reset = if self.eat(Kind::Equals) { Some(self.expression()?) } else { None };
        Ok(StatementKind::State { name, indices, format, range, reset })
    }

    fn next(&mut self) -> Parsed<StatementKind> {
        let shape = "write `next STATE = EXPRESSION;`; the state's declaration has the format";
        let name = self.name("a state's name").map_err(|error| error.help(shape))?;
        let indices = self.optional_indices()?;
        self.expect(Kind::Equals, "`=`").map_err(|error| error.help(shape))?;
        Ok(StatementKind::Next { name, indices, result: self.rounded()? })
    }

    fn optional_indices(&mut self) -> Parsed<Option<Indices>> {
        let open = self.peek().span;
        if !self.eat(Kind::OpenBracket) {
            return Ok(None);
        }
        self.depth = 0;
        let indices = self.indices()?;
        self.close(Kind::CloseBracket, "`]`", open).map(|_| Some(indices))
    }

    fn indices_and_format(&mut self, shape: &str) -> Parsed<(Option<Indices>, Format)> {
        let indices = self.optional_indices()?;
        self.expect(Kind::Colon, "`:`").map_err(|error| error.help(shape))?;
        Ok((indices, self.format()?))
    }

    fn rounded(&mut self) -> Parsed<Rounded> {
        let value = self.expression()?;
        let tolerance = if self.eat_word("within") { Some(self.tolerance()?) } else { None };
        Ok(Rounded { value, tolerance, wrapping: self.eat_word("wrapping") })
    }

    fn tolerance(&mut self) -> Parsed<Tolerance> {
        let amount = self.expression()?;
        let is_percent = self.at_word("%");
        if !is_percent && !self.at_word("ulp") {
            return Err(self.unexpected("`ulp` or `%`").help("a tolerance is `within K ulp` or `within P%`"));
        }
        self.advance();
        Ok(Tolerance { amount, is_percent })
    }

    fn binding(&mut self) -> Parsed<StatementKind> {
        if self.eat(Kind::OpenParen) {
            let shape = "a pair has two names: `let (a, b) = ...;`, with `_` for one that is not needed";
            let first = self.name("a name")?;
            self.expect(Kind::Comma, "`,`").map_err(|error| error.help(shape))?;
            let second = self.name("a name")?;
            self.expect(Kind::CloseParen, "`)`").map_err(|error| error.help(shape))?;
            self.expect(Kind::Equals, "`=`")?;
            return Ok(StatementKind::LetPair { names: [first, second], value: self.expression()? });
        }
        let (name, indices) = (self.name("a name")?, self.optional_indices()?);
        self.expect(Kind::Equals, "`=`").map_err(|error| match self.peek().kind {
            Kind::Colon => error.help("a `let` names an exact value, so it takes no format"),
            Kind::Comma => error.help("put the names of a pair in parentheses: `let (a, b) = ...;`"),
            Kind::OpenParen => error.help("a function is `fn NAME(a, b) = EXPRESSION;`"),
            _ => error,
        })?;
        Ok(StatementKind::Let { name, indices, value: self.expression()? })
    }

    fn function(&mut self) -> Parsed<StatementKind> {
        let shape = "a function is `fn NAME(a, b) = EXPRESSION;`";
        let name = self.name("the function's name")?;
        self.expect(Kind::OpenParen, "`(`").map_err(|error| error.help(shape))?;
        let mut parameters = Vec::new();
        while !self.eat(Kind::CloseParen) {
            parameters.push(self.name("a parameter's name")?);
            if self.peek().kind != Kind::CloseParen {
                self.expect(Kind::Comma, "`,` or `)`").map_err(|error| error.help(shape))?;
            }
        }
        self.expect(Kind::Equals, "`=`").map_err(|error| error.help(shape))?;
        Ok(StatementKind::Fn { name, parameters, body: self.expression()? })
    }

    fn param(&mut self) -> Parsed<StatementKind> {
        let name = self.name("the param's name")?;
        self.expect(Kind::Equals, "`=`")
            .map_err(|error| error.help(format!("give it a default: `param {} = 16;`", name.text)))?;
        Ok(StatementKind::Param { name, value: self.param_value()? })
    }

    pub(super) fn param_value(&mut self) -> Parsed<ParamValue> {
        let open = self.peek().span;
        if !self.eat(Kind::OpenBracket) {
            return self.expression().map(ParamValue::One);
        }
        let mut elements = vec![self.expression()?];
        while self.eat(Kind::Comma) && self.peek().kind != Kind::CloseBracket {
            elements.push(self.expression()?);
        }
        self.close(Kind::CloseBracket, "`,` or `]`", open).map(|_| ParamValue::List(elements))
    }

    fn assumption(&mut self) -> Parsed<StatementKind> {
        let value = self.expression()?;
        if !self.eat_word("in") {
            return Err(self.unexpected("`in`").help("a promise is `assume EXPRESSION in [LO, HI];`"));
        }
        Ok(StatementKind::Assume { value, range: self.range()? })
    }

    pub(super) fn format(&mut self) -> Parsed<Format> {
        let first = self.peek();
        if !matches!(first.text, "sfix" | "ufix") || self.peek_at(1).kind != Kind::OpenParen {
            return Err(self.not_a_format());
        }
        self.advance();
        let open = self.advance().span;
        let width = self.expression()?;
        self.expect(Kind::Comma, "`,`").map_err(|error| error.help(foreign::FORMATS))?;
        let fraction = self.expression()?;
        let close = self.close(Kind::CloseParen, "`)`", open).map_err(|error| error.help(foreign::FORMATS))?;
        Ok(Format { signed: first.text == "sfix", width, fraction, span: first.span.to(close) })
    }

    fn not_a_format(&self) -> Diagnostic {
        const LONGEST_NOTATION: usize = 32;
        let mut depth = 0;
        let written: Vec<_> = (0..LONGEST_NOTATION)
            .map(|ahead| self.peek_at(ahead))
            .take_while(|token| {
                match token.text {
                    "(" | "<" | "[" => depth += 1,
                    ")" | ">" | "]" => depth -= 1,
                    _ => {}
                }
                !(matches!(token.text, ";" | "=" | "in" | "}" | "" | "/*") || token.text == "," && depth == 0)
            })
            .collect();
        let (Some(first), Some(last)) = (written.first(), written.last()) else {
            return self.unexpected("a format").help(foreign::FORMATS);
        };
        let span = first.span.to(last.span);
        let text = self.source.one_line(span);
        Diagnostic::error(format!("`{text}` is not a format of this language"), span)
            .label("expected `sfix(W, F)` or `ufix(W, F)`")
            .help(foreign::format_help(&text).unwrap_or_else(|| foreign::FORMATS.to_owned()))
    }

    fn range(&mut self) -> Parsed<Range> {
        let shape = "a range is `[LO, HI]`, and includes both ends";
        let open = self.expect(Kind::OpenBracket, "`[`").map_err(|error| error.help(shape))?;
        let low = self.expression()?;
        self.expect(Kind::Comma, "`,`").map_err(|error| error.help(shape))?;
        let high = self.expression()?;
        let close = self.expect(Kind::CloseBracket, "`]`").map_err(|error| match self.peek().kind {
            Kind::Comma => error.help(shape).help("write a decimal with a point: `1.5`"),
            _ => error.help(shape),
        })?;
        Ok(Range { low, high, span: open.to(close) })
    }
}

/// Help for a word that follows a complete statement.
fn stray_clause_help(statement: &StatementKind, word: &str) -> Option<&'static str> {
    match (statement, word) {
        (_, ")") => Some("this parenthesis closes nothing"),
        (StatementKind::State { .. }, "within" | "wrapping") => Some("this goes at the end of the state's `next`"),
        (StatementKind::State { .. }, "in") => Some("the order is `in [LO, HI] = VALUE_AFTER_RESET`"),
        (StatementKind::Output { .. } | StatementKind::Next { .. }, "within") => {
            Some("the order is `within K ulp wrapping`")
        }
        (StatementKind::Output { .. }, "wrap" | "wraps" | "wrapped") => Some("did you mean `wrapping`?"),
        (StatementKind::Output { .. }, "saturate" | "saturating") => Some("outputs saturate by default: remove it"),
        (StatementKind::Output { .. } | StatementKind::Let { .. }, "in") => {
            Some("promise a range in a statement of its own: `assume NAME in [LO, HI];`")
        }
        (StatementKind::Input { .. }, "[") => Some("a range follows `in`: `in [LO, HI]`"),
        (_, "within" | "wrapping") => Some("only an output or a `next` is rounded, so only those take this"),
        _ => None,
    }
}
