//! What holds only where a branch is taken.
//!
//! To *suppose* something is to assume it for one question, and then to forget all that followed from it.

use cordicc_num::{Bound, Endpoint, Float, Interval};
use cordicc_syntax::Diagnostic;

use super::Ranges;
use super::algebra::{Algebra, meet};
use super::search::{Effort, Measure};
use crate::conditions::literals;
use crate::{Assumption, Margin, NodeId, Op};

/// The node evaluations that tightening one guarded operand may take.
const GUARDED_WORK: usize = 40_000;

/// Each distance from a jump at which the branches are compared is 2^-this of the last.
const RUNG_BITS: i64 = 2;

/// Branches that meet come nearer by this factor with each rung, even as slowly as an eighth root does.
const SLOWEST_APPROACH: f64 = 0.9;

/// A node, and a range that it is supposed to be in.
type Supposition = (NodeId, Interval);

/// Where a test's operand is within `distance` of its jump, the branches are within `difference` of each other.
#[derive(Clone, Copy, Debug)]
pub struct Meeting {
    /// Of the operand, from zero.
    pub distance: Bound,
    /// Between the branches.
    pub difference: Bound,
}

/// How far a test's operand is taken to be on its side.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    Exactly,
    /// Or so near to the jump that hardware may decide wrongly.
    AsBuilt,
}

impl Ranges {
    /// For a choice whose test cannot be decided exactly: how far apart its branches are, at ever smaller distances.
    pub fn meetings(&self, choice: NodeId) -> &[Meeting] {
        self.meetings.get(&choice).map_or(&[], Vec::as_slice)
    }

    /// None if no admitted input keeps the suppositions. `subjects` are the nodes that the question is about.
    fn supposing<T>(
        &mut self,
        suppositions: &[Supposition],
        subjects: &[NodeId],
        question: impl FnOnce(&mut Self) -> T,
    ) -> Option<T> {
        let (assumptions, promises, outer) =
            (self.assumptions.len(), self.promises.len(), self.trail.replace(Vec::new()));
        let answer = self.suppose(suppositions, subjects).ok().map(|()| question(self));
        for (id, range) in std::mem::replace(&mut self.trail, outer).into_iter().flatten().rev() {
            self.facts.entry(id).and_modify(|facts| facts.range = range);
        }
        self.assumptions.truncate(assumptions);
        self.promises.truncate(promises);
        answer
    }

    fn suppose(&mut self, suppositions: &[Supposition], subjects: &[NodeId]) -> Result<(), Diagnostic> {
        for (value, range) in suppositions {
            let assumption =
                Assumption { value: *value, range: range.clone(), text: String::new(), span: self.graph[*value].span };
            self.assumptions.push((assumption, self.facts[value].inputs));
            self.narrow(*value, range)?;
            self.promise(*value, range);
        }
        let cone =
            self.graph.present_cone(suppositions.iter().map(|(value, _)| *value).chain(subjects.iter().copied()));
        self.relating_work = self.relating_work.saturating_sub(cone.len());
        // What is supposed of this input says nothing of earlier ones.
        let is_present = |&id: &NodeId| !matches!(self.graph[id].op, Op::Previous(_));
        let affected: Vec<NodeId> = cone.into_iter().filter(is_present).filter(|&id| self.is_assumed(id)).collect();
        affected.into_iter().try_for_each(|id| self.visit(id, None).and_then(|()| self.relate(id)))
    }

    /// What it means for the operands of its tests that a condition has this truth.
    fn suppositions(&mut self, condition: NodeId, truth: bool, side: Side) -> Vec<Supposition> {
        let from = |end: Float| Interval::new(end, Float::infinity());
        let power = |exponent: i64| Float::new(1, exponent);
        let mut all = Vec::new();
        for (test, truth) in literals(&self.graph, condition, truth) {
            let (op, operand) = (self.graph[test].op.clone(), self.graph[test].args.first().copied().unwrap_or(test));
            let limit = match (op, self.margin(test), truth) {
                (Op::Negative(_), Margin::Slack(slack), _) if side == Side::AsBuilt => {
                    let beyond = from(power(slack).negated());
                    all.push((operand, if truth { -beyond } else { beyond }));
                    continue;
                }
                (Op::Negative(_), Margin::Gap(gap), true) => Some((operand, -from(power(gap)))),
                (Op::Negative(_), _, true) => Some((operand, -from(Float::int(0)))),
                (Op::Negative(_), _, false) => Some((operand, from(Float::int(0)))),
                (Op::Zero(_), _, true) => Some((operand, Interval::int(0))),
                (Op::Zero(_), Margin::Gap(gap), false) => Some((self.size_of(operand), from(power(gap)))),
                _ => None,
            };
            all.extend(limit.into_iter().chain([(test, Interval::int(u8::from(truth)))]));
        }
        all
    }

    fn size_of(&mut self, id: NodeId) -> NodeId {
        if self.get(id).has_negatives() { self.helper(id, Op::Abs, &[id]).unwrap_or(id) } else { id }
    }

    /// Narrows a guarded operand to what it can be where its user counts.
    pub(super) fn narrow_given(&mut self, id: NodeId) -> Result<(), Diagnostic> {
        let suppositions = self.suppositions(self.graph[id].args[0], true, Side::AsBuilt);
        let found = self.supposing(&suppositions, &[id], |ranges| {
            ranges.tighten(id, GUARDED_WORK).ok()?;
            let least = ranges.lower_bound(id, Measure::Size, Effort::Tighten(GUARDED_WORK));
            Some((ranges.get(id).clone(), Bound::below(&Interval::point(least))))
        });
        // A branch that is never taken can keep any range.
        let Some((range, least)) = found.flatten().filter(|(_, least)| least.is_finite()) else { return Ok(()) };
        self.facts.entry(id).and_modify(|facts| facts.least_size = least);
        self.narrow(id, &range)
    }

    /// Checks the domain of a node with a guarded operand, where the guard holds.
    pub(super) fn check_guarded(&mut self, user: NodeId, given: NodeId) -> Result<(), Diagnostic> {
        let [exactly, as_built] =
            [Side::Exactly, Side::AsBuilt].map(|side| self.suppositions(self.graph[given].args[0], true, side));
        let subjects = self.graph[user].args.clone();
        let check = |ranges: &mut Self| ranges.check_operands(user).map(|()| ranges.get(given).clone());
        match self.supposing(&exactly, &subjects, check).transpose()? {
            Some(range) if exactly == as_built => self.narrow(given, &range),
            _ => Ok(()),
        }
    }

    pub(super) fn check_condition(&mut self, choice: NodeId, condition: NodeId) -> Result<(), Diagnostic> {
        let truths = Interval::ints(&0.into(), &1.into());
        if self.is_integer(condition) && self.proves_inside(condition, &truths) {
            return self.narrow(condition, &truths);
        }
        let text = self.text_of(condition).unwrap_or("VALUE".into());
        Err(Diagnostic::error("a condition must be 1 or 0", self.graph[choice].span)
            .label(format!("`{text}` is used as one, and ranges over {}", self.get(condition)))
            .help(format!("compare it: `{text} != 0`")))
    }

    /// Narrows a choice to what each branch can be where it is taken.
    pub(super) fn narrow_choice(&mut self, id: NodeId) -> Result<(), Diagnostic> {
        let [condition, then, otherwise] = self.graph[id].args[..] else { return Ok(()) };
        if self.relating_work == 0 || !self.operands_overlap(id) {
            return Ok(());
        }
        let taken = [(then, true), (otherwise, false)].map(|(branch, truth)| {
            let suppositions = self.suppositions(condition, truth, Side::Exactly);
            self.supposing(&suppositions, &[branch], |ranges| ranges.get(branch).clone())
        });
        taken.into_iter().flatten().reduce(|a, b| a.hull(&b)).map_or(Ok(()), |range| self.narrow(id, &range))
    }

    /// Notes how well the branches meet, if the choice's test cannot be decided exactly.
    pub(super) fn note_meetings(&mut self, id: NodeId) {
        let [test, then, otherwise] = self.graph[id].args[..] else { return };
        let (Op::Negative(_), Margin::Slack(slack)) = (&self.graph[test].op, self.margin(test)) else { return };
        let (operand, mut meetings) = (self.graph[test].args[0], Vec::<Meeting>::new());
        for rung in 0..i64::from(self.bits) / RUNG_BITS {
            let distance = Bound::pow2(slack - rung * RUNG_BITS);
            let apart = self.supposing(&[(operand, distance.spread())], &[then, otherwise], |ranges| {
                let by_algebra = Algebra::new(ranges).range(&(ranges.forms.of(then) - ranges.forms.of(otherwise)));
                Bound::above(&meet(ranges.get(then) - ranges.get(otherwise), Some(by_algebra)))
            });
            let difference = apart.unwrap_or(Bound::ZERO);
            let has_stalled = meetings.last().is_some_and(|last| difference >= last.difference * SLOWEST_APPROACH);
            meetings.push(Meeting { distance, difference });
            if has_stalled || difference.is_zero() {
                break;
            }
        }
        self.meetings.insert(id, meetings);
    }
}
