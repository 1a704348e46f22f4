//! The words of domain errors. Each fix is right to apply: it changes no result that the spec had.

use cordicc_num::{Bound, IBig, Interval, RBig, Round};
use cordicc_syntax::Diagnostic;

use super::{Measure, Ranges, Witness};
use crate::functions::Domain;
use crate::source_text::{Writer, end_text};
use crate::{NodeId, Op};

/// Where nothing shows how near to its edge an operand must come, a fix keeps it 2^-this of its size away.
const GUESSED_MARGIN_BITS: i64 = 16;

/// What a function asks of an operand.
pub(super) struct Requirement {
    pub user: NodeId,
    pub operand: NodeId,
    pub domain: Domain,
    /// The operand, in words.
    pub subject: String,
}

/// Why an operand is not proven to be inside its domain.
pub(super) enum Finding {
    Outside(Witness),
    /// A divisor is below zero at one input and above it at the other, and no assumption cuts out what lies between.
    Pole([Witness; 2]),
    Unsettled,
}

/// How to keep an operand inside a domain.
struct Fix {
    /// The ends of the range to promise.
    ends: String,
    /// Whether that range is one of the operand's size.
    is_size: bool,
    /// An expression to put in the operand's place.
    limited: Option<String>,
}

impl Ranges {
    /// The node as a user would write it, if that is short.
    pub fn text_of(&self, id: NodeId) -> Option<String> {
        Writer::text(&self.graph, &self.inputs, &self.names, id)
    }

    /// Like [`Ranges::text_of`], but never the node's own name.
    pub fn definition_of(&self, id: NodeId) -> Option<String> {
        Writer::definition(&self.graph, &self.inputs, &self.names, id)
    }

    pub(super) fn domain_error(&self, requirement: &Requirement, finding: &Finding) -> Diagnostic {
        let Requirement { user, operand, domain, subject } = requirement;
        let (span, words) = (self.graph[*user].span, domain.words());
        let shown = |witness: &Witness| format!("{} {}", witness.value.middle(), self.place_of(witness, *user));
        let error = Diagnostic::error(format!("{subject} must be {words}"), span);
        let error = match finding {
            _ if self.graph[*operand].constant => return error.label(format!("but it is {}", self.get(*operand).lo)),
            Finding::Outside(witness) => error.label(format!("it is {}", shown(witness))),
            Finding::Pole([below, above]) => error
                .label(format!("it is {}, and {}", shown(below), shown(above)))
                .note("so it passes through 0, if only between two codes"),
            Finding::Unsettled => Diagnostic::error(format!("cannot prove that {subject} is {words}"), span)
                .label(format!("the closest range that can be proven for it is {}", self.get(*operand)))
                .note("no input was found that leaves the domain"),
        };
        let error = self.with_fixes(error, *operand, *domain);
        let is_quotient =
            *domain == Domain::NotZero && !matches!(self.graph[*user].op, Op::Vector(..)) && !self.is_guarded(*operand);
        match (self.text_of(*operand), self.definition_of(*user)) {
            (Some(divisor), Some(value))
                if is_quotient && matches!(finding, Finding::Outside(_)) && !self.is_pinned =>
            {
                error.help(format!("or say what it is there: `if {divisor} == 0 then 0 else {value}`"))
            }
            _ => error,
        }
    }

    pub(super) fn clamp_warning(&self, requirement: &Requirement) -> Diagnostic {
        let Requirement { user, operand, domain, subject } = requirement;
        let message = format!("cannot prove that {subject} is {}, so it is clamped", domain.words());
        let warning = Diagnostic::warning(message, self.graph[*user].span)
            .label(format!("the closest range that can be proven for it is {}", self.get(*operand)))
            .note("no input was found that leaves the domain, and the bound holds on all that stay inside");
        self.with_fixes(warning, *operand, *domain)
    }

    pub(super) fn pole_error(&self, user: NodeId, angle: NodeId, finding: &Finding) -> Diagnostic {
        let at = |witness: &Witness| self.place_of(witness, user);
        let error = Diagnostic::error("the operand of `tan` can reach a pole", self.graph[user].span);
        let error = match finding {
            _ if self.graph[angle].constant => error.label(format!("it is {}", self.get(angle).lo)),
            Finding::Outside(witness) => error.label(format!("it is on one {}", at(witness))),
            Finding::Pole([one, other]) => {
                error.label(format!("it is on one side of one {}, and on the other {}", at(one), at(other)))
            }
            Finding::Unsettled => {
                Diagnostic::error("cannot prove that the operand of `tan` avoids its poles", self.graph[user].span)
                    .label(format!("the closest range that can be proven for it is {}", self.get(angle)))
            }
        };
        let text = self.text_of(angle).unwrap_or("OPERAND".into());
        error
            .note(format!("the poles are the odd multiples of pi/2 = {}", Interval::pi(64).scale(-1).lo))
            .help(format!("keep it between two poles, as with `assume {text} in [-1.57, 1.57];`"))
    }

    fn with_fixes(&self, diagnostic: Diagnostic, id: NodeId, domain: Domain) -> Diagnostic {
        if self.graph[id].op == Op::Given {
            return diagnostic
                .note("this is so even within its branch")
                .help("make the branch's condition keep it inside");
        }
        let text = self.text_of(id).unwrap_or("OPERAND".into());
        let (margin, is_exact) = self.distance_from_edge(id, domain);
        let Some(Fix { ends, is_size, limited }) = self.fix(id, &text, domain, &margin) else { return diagnostic };
        let diagnostic = match self.graph[id].op {
            _ if is_size => {
                diagnostic.help(format!("if it keeps away from 0, say so: `assume abs({text}) in [{ends}];`"))
            }
            Op::Input(position) => {
                let port = &self.inputs[position];
                let help = format!("declare a narrower range: `input {}: {} in [{ends}];`", port.name, port.format);
                diagnostic.also(port.span, "declared here").help(help)
            }
            _ => diagnostic.help(format!("if it stays inside, say so: `assume {text} in [{ends}];`")),
        };
        match limited {
            Some(limited) if is_exact || domain.is_closed() => diagnostic.help(format!("or limit it: `{limited}`")),
            Some(limited) => {
                diagnostic.help(format!("or limit it, if it need come no nearer to the edge: `{limited}`"))
            }
            None => diagnostic,
        }
    }

    /// None if no value of the operand is inside.
    fn fix(&self, id: NodeId, text: &str, domain: Domain, margin: &str) -> Option<Fix> {
        let range = self.get(id);
        let (lowest, highest) = self.ends(id);
        let (has_positives, has_negatives) = (range.hi.sign() > 0, range.has_negatives());
        let plain = |ends: String, limited: String| Fix { ends, is_size: false, limited: Some(limited) };
        Some(match domain {
            // A limit on one side would turn every value of the other sign into a wrong result.
            Domain::NotZero if has_positives && has_negatives => Fix {
                ends: format!("{margin}, {}", end_text(&range.largest(), Round::Up)),
                is_size: true,
                limited: None,
            },
            Domain::NotZero if has_negatives => {
                plain(format!("{lowest}, -{margin}"), format!("min({text}, -{margin})"))
            }
            Domain::NotZero | Domain::Positive if has_positives => {
                plain(format!("{margin}, {highest}"), format!("max({text}, {margin})"))
            }
            Domain::NotNegative if !range.is_negative() => plain(format!("0, {highest}"), format!("max({text}, 0)")),
            Domain::WithinOne | Domain::InsideOne => {
                let (low, high) = match domain {
                    Domain::WithinOne => ("-1".into(), "1".into()),
                    _ => (format!("-1 + {margin}"), format!("1 - {margin}")),
                };
                // A declared range must not grow.
                let (from, to) = (range.lo > Interval::int(-1).lo, range.hi < Interval::int(1).hi);
                let ends = format!("{}, {}", if from { &lowest } else { &low }, if to { &highest } else { &high });
                range.intersect(&Bound::ONE.spread())?;
                plain(ends, format!("min(max({text}, {low}), {high})"))
            }
            _ => return None,
        })
    }

    /// The ends of the node's range. Those of an input hold exactly its codes.
    fn ends(&self, id: NodeId) -> (String, String) {
        match self.graph[id].op {
            Op::Input(position) => {
                let port = &self.inputs[position];
                (port.format.value(&port.lowest).to_string(), port.format.value(&port.highest).to_string())
            }
            _ => (end_text(&self.get(id).lo, Round::Down), end_text(&self.get(id).hi, Round::Up)),
        }
    }

    /// How far a fix keeps the node from the edge of an open domain, and whether no value lies nearer.
    fn distance_from_edge(&self, id: NodeId, domain: Domain) -> (String, bool) {
        if let Some(step) = self.step(id).filter(|step| !step.is_zero()) {
            // Multiples of p/q lie at least 1/q from ±1.
            let from_one = RBig::from_parts(IBig::ONE, step.denominator().clone());
            return (
                if domain == Domain::InsideOne { from_one.min(RBig::ONE / RBig::from(2)) } else { step.clone() }
                    .to_string(),
                true,
            );
        }
        let seen = (domain != Domain::InsideOne && !domain.is_closed()).then(|| self.witness(id, Measure::NonzeroSize));
        let seen = seen.flatten().map(|witness| Bound::below(&witness.value).scale(-1)).filter(|size| !size.is_zero());
        let guess = Bound::above(self.get(id)).min(Bound::ONE).scale(-GUESSED_MARGIN_BITS);
        (end_text(&Bound::pow2(seen.unwrap_or(guess).floor_log2()).to_float(), Round::Down), false)
    }
}
