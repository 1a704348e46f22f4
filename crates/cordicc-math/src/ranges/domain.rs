//! Proves that each operand stays inside its function's domain, or finds an input that leaves it.

use cordicc_num::{Endpoint, Float, Interval, System};
use cordicc_syntax::Diagnostic;

use super::Ranges;
use super::advice::{Finding, Requirement};
use super::algebra::Algebra;
use super::search::{Effort, Measure};
use crate::functions::Domain;
use crate::{NodeId, Op, Part};

impl Ranges {
    pub(super) fn check_domain(&mut self, id: NodeId) -> Result<(), Diagnostic> {
        match self.graph[id].args.iter().find(|&&arg| self.graph[arg].op == Op::Given) {
            Some(&given) => self.check_guarded(id, given),
            None => self.check_operands(id),
        }
    }

    pub(super) fn check_operands(&mut self, id: NodeId) -> Result<(), Diagnostic> {
        let node = self.graph[id].clone();
        let Some(&a) = node.args.first() else { return Ok(()) };
        let b = node.args[1.min(node.args.len() - 1)];
        let of = |operand, domain, subject: &str| Requirement { user: id, operand, domain, subject: subject.into() };
        if let Some(domain) = node.op.domain() {
            return self.require(&of(a, domain, &format!("the operand of `{}`", node.op.name())));
        }
        match node.op {
            Op::If => self.check_condition(id, a),
            Op::Div | Op::Mod(_) => self.require(&of(b, Domain::NotZero, "a divisor")),
            Op::Tan => self.check_poles(id, a),
            Op::Pow => self.check_power(id, a, b),
            Op::Vector(System::Linear, Part::Second) => {
                self.require(&of(a, Domain::NotZero, "the x of a linear `vector`"))
            }
            Op::Vector(System::Hyperbolic, Part::Second) => {
                self.require(&of(a, Domain::NotZero, "the x of a hyperbolic `vector`"))?;
                let slope = self.helper(id, Op::Div, &[b, a])?;
                self.require(&of(slope, Domain::InsideOne, "y / x in a hyperbolic `vector`"))
            }
            Op::Vector(System::Hyperbolic, Part::First) => {
                if self.holds(a, Domain::NotZero)? {
                    let slope = self.helper(id, Op::Div, &[b, a])?;
                    if self.holds(slope, Domain::WithinOne)? {
                        return Ok(());
                    }
                }
                let squares = [self.helper(id, Op::Mul, &[a, a])?, self.helper(id, Op::Mul, &[b, b])?];
                let difference = self.helper(id, Op::Sub, &squares)?;
                self.require(&of(difference, Domain::NotNegative, "x*x - y*y in a hyperbolic `vector`"))
            }
            _ => Ok(()),
        }
    }

    /// A node that the check of `user` is about.
    pub(super) fn helper(&mut self, user: NodeId, op: Op, args: &[NodeId]) -> Result<NodeId, Diagnostic> {
        let id = self.graph.add(op, args, self.graph[user].span);
        self.visit(id, None)?;
        self.note_exponentials(id).map(|()| id)
    }

    /// Tries to prove that the node is inside the domain, and keeps what that shows of the range.
    fn holds(&mut self, id: NodeId, domain: Domain) -> Result<bool, Diagnostic> {
        Ok(match domain {
            Domain::Positive => self.stays_above(id, Measure::Value, 0, true)?,
            Domain::NotNegative => self.stays_above(id, Measure::Value, 0, false)?,
            Domain::WithinOne => self.stays_within_one(id, false)?,
            Domain::InsideOne => self.keeps_a_distance_from_one(id)? || self.stays_within_one(id, true)?,
            // A range that passes through zero is refused even if no code hits it, unless an assumption cuts it out.
            Domain::NotZero => {
                self.stays_above(id, Measure::Value, 0, true)?
                    || self.stays_above(id, Measure::Negated, 0, true)?
                    || (self.is_assumed(id) && self.stays_above(id, Measure::Size, 0, true)?)
            }
        })
    }

    fn stays_above(&mut self, id: NodeId, measure: Measure, goal: i32, strictly: bool) -> Result<bool, Diagnostic> {
        let goal = Float::int(goal);
        let reaches = |bound: &Float| *bound > goal || (*bound == goal && !strictly);
        // A domain gets its algebra even where a vast spec has used up the work for it.
        if !reaches(&measure.of(self.get(id)).lo) {
            self.narrow(id, &Algebra::new(self).range_of(id))?;
        }
        let bound = self.lower_bound(id, measure, Effort::Reach(&goal, strictly));
        let proven = reaches(&bound);
        match measure {
            Measure::Value => self.narrow_to(id, bound, Float::infinity())?,
            Measure::Negated => self.narrow_to(id, Float::infinity().negated(), bound.negated())?,
            Measure::Size | Measure::NonzeroSize | Measure::OffWhole => (),
        }
        Ok(proven)
    }

    fn stays_within_one(&mut self, id: NodeId, strictly: bool) -> Result<bool, Diagnostic> {
        let [above, below] = [Measure::Value, Measure::Negated].map(|side| self.stays_above(id, side, -1, strictly));
        Ok(above? && below?)
    }

    /// Whether 1 ± the node are plainly above zero. A range cannot end nearer to 1 than its precision, but to 0 it can.
    fn keeps_a_distance_from_one(&mut self, id: NodeId) -> Result<bool, Diagnostic> {
        let one = self.helper(id, Op::Literal(1.into()), &[])?;
        let distances = [self.helper(id, Op::Add, &[one, id])?, self.helper(id, Op::Sub, &[one, id])?];
        Ok(distances.iter().all(|&distance| self.get(distance).is_positive()))
    }

    /// None if the node is proven to be inside the domain.
    fn judge(&mut self, id: NodeId, domain: Domain) -> Result<Option<Finding>, Diagnostic> {
        Ok((!self.holds(id, domain)?).then(|| self.way_out(id, domain).unwrap_or(Finding::Unsettled)))
    }

    fn way_out(&self, id: NodeId, domain: Domain) -> Option<Finding> {
        let below = |measure: Measure, limit: i32, or_at: bool| {
            let is_out = |height: Float| height < Float::int(limit) || (or_at && height == Float::int(limit));
            self.witness(id, measure).filter(|witness| is_out(measure.of(&witness.value).hi))
        };
        let beyond_one = |or_at| below(Measure::Negated, -1, or_at).or_else(|| below(Measure::Value, -1, or_at));
        let both_signs = || Some([below(Measure::Value, 0, false)?, below(Measure::Negated, 0, false)?]);
        match domain {
            Domain::Positive => below(Measure::Value, 0, true).map(Finding::Outside),
            Domain::NotNegative => below(Measure::Value, 0, false).map(Finding::Outside),
            Domain::WithinOne => beyond_one(false).map(Finding::Outside),
            Domain::InsideOne => beyond_one(true).map(Finding::Outside),
            Domain::NotZero => match below(Measure::Size, 0, true) {
                Some(zero) => Some(Finding::Outside(zero)),
                None => both_signs().filter(|_| !self.is_assumed(id)).map(Finding::Pole),
            },
        }
    }

    fn require(&mut self, requirement: &Requirement) -> Result<(), Diagnostic> {
        let Some(finding) = self.judge(requirement.operand, requirement.domain)? else { return Ok(()) };
        self.clamp_or_refuse(requirement, &finding, requirement.domain.is_closed())
    }

    fn clamp_or_refuse(
        &mut self,
        requirement: &Requirement,
        finding: &Finding,
        can_clamp: bool,
    ) -> Result<(), Diagnostic> {
        // A pinned datapath has the user's bits, and no clamp.
        if matches!(finding, Finding::Unsettled) && can_clamp && !self.is_pinned {
            self.warnings.push(self.clamp_warning(requirement));
            return Ok(());
        }
        self.wants_precision |= matches!(finding, Finding::Unsettled);
        Err(self.domain_error(requirement, finding))
    }

    fn check_poles(&mut self, user: NodeId, angle: NodeId) -> Result<(), Diagnostic> {
        let cosine = self.helper(user, Op::Cos, &[angle])?;
        self.judge(cosine, Domain::NotZero)?.map_or(Ok(()), |finding| Err(self.pole_error(user, angle, &finding)))
    }

    fn check_power(&mut self, user: NodeId, base: NodeId, exponent: NodeId) -> Result<(), Diagnostic> {
        let of_base = |domain, subject: &str| Requirement { user, operand: base, domain, subject: subject.into() };
        // An input leaves the domain only if its exponent does its part.
        let where_exponent = |ranges: &Self, finding, test: fn(&Interval) -> bool| match finding {
            Finding::Outside(at) => {
                ranges.varied(at, base, exponent, test).map_or(Finding::Unsettled, Finding::Outside)
            }
            other => other,
        };
        if !self.is_integer(exponent)
            && let Some(finding) = self.judge(base, Domain::NotNegative)?
        {
            let finding = where_exponent(self, finding, |exponent| !exponent.has_integer());
            // With a whole exponent a negative base has a value, which a clamp would change.
            let can_clamp = self.get(exponent).is_positive() && !self.get(exponent).has_integer();
            let subject = "the base of `pow`, unless the exponent is always an integer,";
            self.clamp_or_refuse(&of_base(Domain::NotNegative, subject), &finding, can_clamp)?;
        }
        if self.holds(exponent, Domain::NotNegative)? && self.get(exponent).is_positive() {
            return Ok(());
        }
        if self.holds(base, Domain::NotZero)? || !self.get(exponent).has_negatives() {
            return Ok(());
        }
        let finding = self.way_out(base, Domain::NotZero).unwrap_or(Finding::Unsettled);
        let finding = where_exponent(self, finding, Interval::is_negative);
        let subject = "the base of `pow`, where the exponent can be negative,";
        self.clamp_or_refuse(&of_base(Domain::NotZero, subject), &finding, false)
    }
}
