//! Proves that each operand stays inside its function's domain, or says how it leaves it.

use cordicc_num::{Endpoint, Float, Interval, System};
use cordicc_syntax::Diagnostic;

use super::Ranges;
use super::search::{Effort, Measure};
use crate::functions::Domain;
use crate::{NodeId, Op, Part};

impl Ranges {
    pub(super) fn check_domain(&mut self, id: NodeId) -> Result<(), Diagnostic> {
        let node = self.graph[id].clone();
        let Some(&a) = node.args.first() else { return Ok(()) };
        let b = node.args[1.min(node.args.len() - 1)];
        if let Some(domain) = node.op.domain() {
            return self.require(id, a, domain, &format!("the operand of `{}`", node.op.name()));
        }
        match node.op {
            Op::Div => self.require(id, b, Domain::NotZero, "a divisor"),
            Op::Tan => self.check_poles(id, a),
            Op::Pow => self.check_power(id, a, b),
            Op::Vector(System::Linear, Part::Second) => {
                self.require(id, a, Domain::NotZero, "the x of a linear `vector`")
            }
            Op::Vector(System::Hyperbolic, Part::Second) => {
                self.require(id, a, Domain::NotZero, "the x of a hyperbolic `vector`")?;
                let slope = self.helper(id, Op::Div, &[b, a])?;
                self.require(id, slope, Domain::InsideOne, "y / x in a hyperbolic `vector`")
            }
            Op::Vector(System::Hyperbolic, Part::First) => {
                let slope = self.helper(id, Op::Div, &[b, a])?;
                if self.holds(a, Domain::NotZero)? && self.holds(slope, Domain::WithinOne)? {
                    return Ok(());
                }
                let squares = [self.helper(id, Op::Mul, &[a, a])?, self.helper(id, Op::Mul, &[b, b])?];
                let difference = self.helper(id, Op::Sub, &squares)?;
                self.require(id, difference, Domain::NotNegative, "x*x - y*y in a hyperbolic `vector`")
            }
            _ => Ok(()),
        }
    }

    /// A node that the check of `user` is about.
    fn helper(&mut self, user: NodeId, op: Op, args: &[NodeId]) -> Result<NodeId, Diagnostic> {
        let id = self.graph.add(op, args, self.graph[user].span);
        self.visit(id, None).map(|()| id)
    }

    /// Tries to prove that the node is inside the domain, and keeps what that shows of the range.
    fn holds(&mut self, id: NodeId, domain: Domain) -> Result<bool, Diagnostic> {
        let mut above = |measure, goal: i32, strictly: bool| {
            let goal = Float::int(goal);
            let bound = self.lower_bound(id, measure, Effort::Reach(&goal, strictly));
            let proven = bound > goal || (bound == goal && !strictly);
            match measure {
                Measure::Value => self.narrow_to(id, bound, Float::infinity())?,
                Measure::Negated => self.narrow_to(id, Float::infinity().negated(), bound.negated())?,
                Measure::Size | Measure::NonzeroSize => (),
            }
            Ok::<bool, Diagnostic>(proven)
        };
        Ok(match domain {
            Domain::Positive => above(Measure::Value, 0, true)?,
            Domain::NotNegative => above(Measure::Value, 0, false)?,
            Domain::WithinOne => above(Measure::Value, -1, false)? && above(Measure::Negated, -1, false)?,
            Domain::InsideOne => above(Measure::Value, -1, true)? && above(Measure::Negated, -1, true)?,
            Domain::NotZero => {
                // A range that passes through zero is refused even if no code hits it, unless an assumption cuts it out.
                above(Measure::Value, 0, true)?
                    || above(Measure::Negated, 0, true)?
                    || (above(Measure::Size, 0, true)? && self.is_assumed(id))
            }
        })
    }

    fn require(&mut self, user: NodeId, id: NodeId, domain: Domain, subject: &str) -> Result<(), Diagnostic> {
        if self.holds(id, domain)? {
            return Ok(());
        }
        let error = self.refusal(user, id, format!("{subject} must be {}", domain.words()));
        Err(self.with_fixes(error, id, domain))
    }

    fn refusal(&self, user: NodeId, id: NodeId, message: String) -> Diagnostic {
        let range = self.get(id);
        let label = match self.graph[id].op {
            Op::Input(position) => format!("`{}` ranges over {range}", self.inputs[position].name),
            _ if self.graph[id].constant => format!("but it is {}", range.lo),
            _ => format!("the closest range that can be proven for it is {range}"),
        };
        Diagnostic::error(message, self.graph[user].span).label(label)
    }

    fn with_fixes(&self, error: Diagnostic, id: NodeId, domain: Domain) -> Diagnostic {
        if self.graph[id].constant {
            return error;
        }
        let Op::Input(position) = self.graph[id].op else {
            return error
                .help("narrow the inputs' ranges, or promise a range with `assume OPERAND in [LO, HI];`")
                .help(format!("or limit it: `{}`", domain.limited("OPERAND", "0.001")));
        };
        let (port, high) = (&self.inputs[position], &self.get(id).hi);
        let ulp = port.format.value(&1.into());
        let range = match domain {
            Domain::Positive | Domain::NotZero if high.sign() > 0 => format!("{ulp}, {high}"),
            Domain::NotNegative if high.sign() >= 0 => format!("0, {high}"),
            Domain::WithinOne => "-1, 1".into(),
            Domain::InsideOne => "-0.999, 0.999".into(),
            _ => "LO, HI".into(),
        };
        error
            .also(port.span, "declared here")
            .help(format!("declare a narrower range: `input {}: {} in [{range}];`", port.name, port.format))
            .help(format!("or limit it: `{}`", domain.limited(&port.name, &ulp.to_string())))
    }

    fn check_poles(&mut self, user: NodeId, angle: NodeId) -> Result<(), Diagnostic> {
        let cosine = self.helper(user, Op::Cos, &[angle])?;
        if self.holds(cosine, Domain::NotZero)? {
            return Ok(());
        }
        let quarter_turn = Interval::pi(64).scale(-1).lo;
        Err(self
            .refusal(user, angle, "the operand of `tan` can reach a pole".into())
            .note(format!("the poles are the odd multiples of pi/2 = {quarter_turn}"))
            .help("narrow the range to lie between two poles, such as `in [-1.5, 1.5]`"))
    }

    fn check_power(&mut self, user: NodeId, base: NodeId, exponent: NodeId) -> Result<(), Diagnostic> {
        if !self.is_integer(exponent) {
            let subject = "the base of `pow`, unless the exponent is always an integer,";
            self.require(user, base, Domain::NotNegative, subject)?;
        }
        if self.holds(exponent, Domain::NotNegative)? && self.get(exponent).is_positive() {
            return Ok(());
        }
        if self.holds(base, Domain::NotZero)? || !self.get(exponent).has_negatives() {
            return Ok(());
        }
        let error = self
            .refusal(user, base, "the base of `pow` must be other than 0 where the exponent can be negative".into())
            .note(format!("the exponent ranges over {}", self.get(exponent)));
        Err(self.with_fixes(error, base, Domain::NotZero))
    }
}
