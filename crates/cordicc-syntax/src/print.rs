//! Prints a syntax tree as source text, which parses back to the same tree.

use std::fmt::{Display, Formatter, Result};

use crate::ast::{Core, Expr, Format, Operator, Range, Schedule, StatementKind, TermKind};

impl Display for Core {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        writeln!(f, "core {} {{", self.name.text)?;
        for statement in &self.statements {
            writeln!(f, "    {};", statement.kind)?;
        }
        writeln!(f, "}}")
    }
}

impl Display for StatementKind {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::Input { name, format, range } => {
                write!(f, "input {}: {format}", name.text)?;
                range.iter().try_for_each(|range| write!(f, " in {range}"))
            }
            Self::Output { name, format, value, tolerance, wrapping } => {
                write!(f, "output {}: {format} = {value}", name.text)?;
                tolerance.iter().try_for_each(|ulps| write!(f, " within {ulps} ulp"))?;
                f.write_str(if *wrapping { " wrapping" } else { "" })
            }
            Self::Let { name, value } => write!(f, "let {} = {value}", name.text),
            Self::LetPair { names: [a, b], value } => write!(f, "let ({}, {}) = {value}", a.text, b.text),
            Self::Fn { name, parameters, body } => {
                let parameters: Vec<&str> = parameters.iter().map(|name| name.text.as_str()).collect();
                write!(f, "fn {}({}) = {body}", name.text, parameters.join(", "))
            }
            Self::Param { name, value } => write!(f, "param {} = {value}", name.text),
            Self::Assume { value, range } => write!(f, "assume {value} in {range}"),
            Self::Schedule(Schedule::Pipelined) => f.write_str("schedule pipelined"),
            Self::Schedule(Schedule::Iterative) => f.write_str("schedule iterative"),
            Self::Schedule(Schedule::Interval(cycles)) => write!(f, "schedule interval = {cycles}"),
            Self::Datapath { format, iterations, expansion } => {
                write!(f, "datapath {format}, iterations {iterations}")?;
                expansion.iter().try_for_each(|steps| write!(f, ", expansion {steps}"))
            }
        }
    }
}

impl Display for Format {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let name = if self.signed { "sfix" } else { "ufix" };
        write!(f, "{name}({}, {})", self.width, self.fraction)
    }
}

impl Display for Range {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        write!(f, "[{}, {}]", self.low, self.high)
    }
}

enum Piece {
    Term(usize),
    Text(&'static str),
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        // A stack, so the pieces of a term go on in reverse.
        let mut pending = vec![Piece::Term(self.root())];
        while let Some(piece) = pending.pop() {
            let text = match piece {
                Piece::Text(text) => text,
                Piece::Term(term) => match &self.terms[term].kind {
                    TermKind::Number(text) | TermKind::Name(text) => text,
                    TermKind::Group(inner) => {
                        pending.extend([Piece::Text(")"), Piece::Term(*inner)]);
                        "("
                    }
                    TermKind::Negate(operand) => {
                        pending.push(Piece::Term(*operand));
                        "-"
                    }
                    TermKind::Binary(operator, left, right) => {
                        let symbol = Piece::Text(spaced_symbol(*operator));
                        pending.extend([Piece::Term(*right), symbol, Piece::Term(*left)]);
                        ""
                    }
                    TermKind::Call(name, arguments) => {
                        pending.push(Piece::Text(")"));
                        for (position, &argument) in arguments.iter().enumerate().rev() {
                            pending.push(Piece::Term(argument));
                            pending.extend((position > 0).then_some(Piece::Text(", ")));
                        }
                        pending.push(Piece::Text("("));
                        &name.text
                    }
                },
            };
            f.write_str(text)?;
        }
        Ok(())
    }
}

fn spaced_symbol(operator: Operator) -> &'static str {
    match operator {
        Operator::Add => " + ",
        Operator::Subtract => " - ",
        Operator::Multiply => " * ",
        Operator::Divide => " / ",
    }
}
