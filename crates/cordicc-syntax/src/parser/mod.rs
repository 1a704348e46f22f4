//! Tokens to a syntax tree, by recursive descent. After an error it resumes at the next statement.

mod condition;
mod expression;
mod foreign;
mod options;
mod statement;
mod words;

use crate::ast::{Core, Name, ParamValue, Term};
use crate::lexer::{Kind, Token, tokens};
use crate::source::too_large;
use crate::{Diagnostic, MAX_ERRORS, MAX_SOURCE_BYTES, Source, Span};
use words::{DEFINING_KEYWORDS, KEYWORDS};

/// How deep parentheses, signs and calls may nest.
pub const MAX_NESTING: usize = 256;

/// Reads a whole spec.
///
/// ```
/// let text = "core half { input x: sfix(8, 4); output r: sfix(8, 5) = x ÷ 2; }";
/// let core = cordicc_syntax::parse(&cordicc_syntax::Source::new("half.cdc", text)).unwrap();
/// assert_eq!(core.statements[1].kind.to_string(), "output r: sfix(8, 5) = x / 2");
/// ```
pub fn parse(source: &Source) -> Result<Core, Vec<Diagnostic>> {
    run(source, source, |parser| parser.core())
}

/// Reads the value of a `-D` for this spec.
pub fn parse_override(value: &Source, spec: &Source) -> Result<ParamValue, Vec<Diagnostic>> {
    run(value, spec, |parser| {
        let value = parser.param_value()?;
        parser.expect(Kind::End, "the end of the expression")?;
        Ok(value)
    })
}

/// The words that can start an expression, unless the spec has them as names.
const NEW_WORDS: [&str; 2] = ["if", "not"];

/// Whether the tokens define a value, a function or a function's parameter of this name.
fn defines(tokens: &[Token], word: &str) -> bool {
    tokens.split(|token| matches!(token.kind, Kind::Semicolon | Kind::OpenBrace)).any(|statement| {
        let Some(start) = statement.iter().position(|token| DEFINING_KEYWORDS.contains(&token.text)) else {
            return false;
        };
        let mut names = statement[start + 1..]
            .iter()
            .take_while(|token| matches!(token.kind, Kind::Name | Kind::OpenParen | Kind::Comma));
        names.any(|token| token.text == word)
    })
}

fn run<T>(source: &Source, spec: &Source, rule: fn(&mut Parser<'_>) -> Parsed<T>) -> Result<T, Vec<Diagnostic>> {
    if source.text.len() > MAX_SOURCE_BYTES {
        return Err(vec![too_large(&source.name)]);
    }
    let of_spec = tokens(&spec.text);
    let new_words = NEW_WORDS.into_iter().filter(|word| !defines(&of_spec, word)).collect();
    let tokens = if std::ptr::eq(source, spec) { of_spec } else { tokens(&source.text) };
    let mut parser = Parser { source, tokens, new_words, at: 0, terms: Vec::new(), depth: 0, errors: Vec::new() };
    match rule(&mut parser) {
        Ok(tree) if parser.errors.is_empty() => return Ok(tree),
        Ok(_) => {}
        Err(error) => parser.errors.push(error),
    }
    parser.errors.truncate(MAX_ERRORS);
    Err(parser.errors)
}

type Parsed<T> = Result<T, Diagnostic>;

struct Parser<'a> {
    source: &'a Source,
    tokens: Vec<Token<'a>>,
    /// Those of [`NEW_WORDS`] that the spec leaves free.
    new_words: Vec<&'static str>,
    at: usize,
    /// The expression being read.
    terms: Vec<Term>,
    depth: usize,
    errors: Vec<Diagnostic>,
}

impl<'a> Parser<'a> {
    fn core(&mut self) -> Parsed<Core> {
        if self.peek().kind == Kind::End {
            return Err(Diagnostic::error("the file holds no core", Span::default())
                .help("a spec looks like `core half { input x: sfix(8, 4); output r: sfix(8, 4) = x / 2; }`"));
        }
        if !self.eat_word("core") {
            return Err(self.unexpected("`core`").help("a spec is `core NAME { ... }`, with its statements inside"));
        }
        let name = self.name("the core's name")?;
        if self.peek().kind == Kind::Minus {
            return Err(self.unexpected("`{`").help("a name is letters, digits and `_`: write `_` for `-`"));
        }
        let open = self.expect(Kind::OpenBrace, "`{`")?;

        let mut statements = Vec::new();
        while !matches!(self.peek().kind, Kind::CloseBrace | Kind::End) && self.errors.len() < MAX_ERRORS {
            if self.eat(Kind::Semicolon) {
                continue;
            }
            let start = self.at;
            match self.statement() {
                Ok(statement) => statements.push(statement),
                Err(error) => {
                    self.errors.push(error);
                    self.skip_statement(start);
                }
            }
        }
        // Skipping a faulty statement may have taken the brace, which is then no second fault.
        if self.errors.is_empty() {
            self.close(Kind::CloseBrace, "`}`", open)?;
            self.eat(Kind::Semicolon);
            if self.at_word("core") {
                return Err(Diagnostic::error("a file holds one core", self.peek().span)
                    .label("a second core")
                    .help("move it to a file of its own"));
            }
            self.expect(Kind::End, "the end of the file")?;
        }
        Ok(Core { name, statements })
    }

    /// Moves past the faulty statement that began at token `start`.
    fn skip_statement(&mut self, start: usize) {
        self.at = self.at.max(start + 1);
        loop {
            let token = self.peek();
            let next_statement = token.starts_line && KEYWORDS.contains(&token.text);
            if next_statement || token.kind == Kind::End {
                return;
            }
            // A semicolon in mid-statement, as in `[0; 1]`, is part of the fault.
            self.advance();
            let next = self.peek();
            if token.kind == Kind::Semicolon && (next.starts_line || KEYWORDS.contains(&next.text)) {
                return;
            }
        }
    }

    fn peek(&self) -> Token<'a> {
        self.peek_at(0)
    }

    fn peek_at(&self, ahead: usize) -> Token<'a> {
        self.tokens[(self.at + ahead).min(self.tokens.len() - 1)]
    }

    /// The span of the token that was read last.
    fn previous(&self) -> Span {
        self.tokens[self.at.saturating_sub(1)].span
    }

    fn advance(&mut self) -> Token<'a> {
        let token = self.peek();
        self.at += usize::from(token.kind != Kind::End);
        token
    }

    fn eat(&mut self, kind: Kind) -> bool {
        let found = self.peek().kind == kind;
        if found {
            self.advance();
        }
        found
    }

    fn at_word(&self, word: &str) -> bool {
        self.peek().text == word
    }

    fn eat_word(&mut self, word: &str) -> bool {
        self.at_word(word) && self.eat(Kind::Name)
    }

    fn eat_new_word(&mut self, word: &str) -> bool {
        self.new_words.contains(&word) && self.eat_word(word)
    }

    fn expect(&mut self, kind: Kind, expected: &str) -> Parsed<Span> {
        if self.peek().kind == kind { Ok(self.advance().span) } else { Err(self.unexpected(expected)) }
    }

    /// Reads the bracket that closes the one at `open`.
    fn close(&mut self, kind: Kind, expected: &str, open: Span) -> Parsed<Span> {
        self.expect(kind, expected).map_err(|error| error.also(open, "this is still open"))
    }

    fn name(&mut self, expected: &str) -> Parsed<Name> {
        let text = self.peek().text;
        self.expect(Kind::Name, expected).map(|span| Name { text: text.to_owned(), span })
    }

    /// The error for a next token that is not what the grammar needs.
    fn unexpected(&self, expected: &str) -> Diagnostic {
        let token = self.peek();
        if token.text == "/*" {
            let open = Span::new(token.span.start, token.span.start + 2);
            return Diagnostic::error("this comment never ends", open).help("close it with `*/`");
        }
        let found = match token.text.chars().next() {
            None => "the end of the text".to_owned(),
            Some(c) if token.kind == Kind::Foreign && !c.is_ascii_graphic() => {
                format!("`{}` (U+{:04X})", c.escape_debug(), u32::from(c))
            }
            Some(_) => format!("`{}`", token.text),
        };
        // What is missing at the end of a line belongs to that line, not to the next.
        let ends_line = token.starts_line && self.at > 0 && (token.kind == Kind::CloseBrace || self.at_statement());
        let span = if ends_line { self.previous().after() } else { token.span };
        let error = Diagnostic::error(format!("expected {expected}, found {found}"), span)
            .label(format!("expected {expected}"));
        match foreign::symbol_help(token.text, self.peek_at(1).text) {
            Some(help) => error.help(help),
            None => error,
        }
    }
}
