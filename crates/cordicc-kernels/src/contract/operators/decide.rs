//! Tests and the choices that they steer. A test is exact if its operand keeps a gap from zero.

use cordicc_datapath::{Id, is_at_least, roundest};
use cordicc_math::{Margin, Meeting, NodeId, Op};
use cordicc_num::{Bound, IBig, Interval, Round};
use cordicc_syntax::Diagnostic;

use super::select::{either, either_value};
use super::{Operator, alike};
use crate::contract::budget::Job;
use crate::contract::context::Context;
use crate::contract::need::{Edge, Need};
use crate::contract::planner::Planner;
use crate::contract::refusal;
use crate::contract::value::{Value, plain_unit};
use crate::shares;
use crate::terms::Term;

/// The part of a choice's tolerance that a wrong decision may cost.
const MEETING_SHARE: f64 = 0.3;

/// `a < 0` and `a == 0`.
pub struct Test;

/// A test's operand as ± a node + a constant, so that a comparison with a constant takes no adder.
struct Operand {
    node: NodeId,
    sign: Interval,
    offset: Interval,
}

impl Operand {
    fn of(cx: &Context, test: NodeId) -> Self {
        let (whole, one) = (cx.args(test)[0], plain_unit());
        let constants: Vec<Option<&Interval>> = cx.args(whole).iter().map(|&arg| cx.constant(arg)).collect();
        let (position, sign, offset) = match (cx.op(whole), &constants[..]) {
            (Op::Add, [None, Some(c)]) => (0, one, (*c).clone()),
            (Op::Sub, [None, Some(c)]) => (0, one, -*c),
            (Op::Add, [Some(c), None]) => (1, one, (*c).clone()),
            (Op::Sub, [Some(c), None]) => (1, -one, (*c).clone()),
            _ => return Self { node: whole, sign: one, offset: Interval::int(0) },
        };
        Self { node: cx.args(whole)[position], sign, offset }
    }
}

fn gap_of(cx: &Context, test: NodeId) -> Result<Bound, Diagnostic> {
    match cx.ranges.margin(test) {
        Margin::Gap(exponent) => Ok(Bound::pow2(exponent)),
        _ => Err(refusal::undecided(cx, test)),
    }
}

/// The codes at which a word's value plus an offset passes zero, rising with the code.
struct Crossing {
    /// Values below zero have no code above this, and values above zero none below `first_above`.
    last_below: IBig,
    first_above: IBig,
    /// The codes that zero may have. They are in the wrong order if it has none.
    zero: [IBig; 2],
}

impl Crossing {
    /// For a unit above zero. None if the error is too large to tell the three apart.
    fn of(value: &Value, offset: &Interval, gap: Bound) -> Option<Self> {
        // Beyond the word's own codes, a threshold could be too long to write out.
        let beyond = Interval::ints(&(&value.codes.lo - 2), &(&value.codes.hi + 2));
        let codes = |level: Interval| (level - offset + value.error.spread()) / &value.unit;
        let [below, at, above] = [-gap.exactly(), Interval::int(0), gap.exactly()].map(codes);
        let is_apart = below.hi < at.lo && at.hi < above.lo;
        let [below, at, above] = [below, at, above].map(|codes| codes.clamp(&beyond));
        let zero = [at.lo.to_int(Round::Up), at.hi.to_int(Round::Down)];
        is_apart.then(|| Self {
            last_below: below.hi.to_int(Round::Down).min(&zero[0] - 1),
            first_above: above.lo.to_int(Round::Up).max(&zero[1] + 1),
            zero,
        })
    }
}

impl Operator for Test {
    fn name(&self) -> &'static str {
        "test"
    }

    fn unit(&self, _: &Context, _: NodeId) -> Option<Interval> {
        Some(plain_unit())
    }

    fn edges(&self, cx: &Context, job: &mut Job) -> Result<Vec<Edge>, Diagnostic> {
        Ok(vec![cx.edge(Operand::of(cx, job.node).node).at_most(gap_of(cx, job.node)? * shares::GAP)])
    }

    fn build(&self, p: &mut Planner, job: &Job) -> Result<Vec<Value>, Diagnostic> {
        let (Operand { node, sign, offset }, gap) = (Operand::of(p.cx, job.node), gap_of(p.cx, job.node)?);
        let value = p.value(node).scaled(&sign);
        value.jumps.first().map_or(Ok(()), |jump| Err(refusal::unsettled_cut(jump)))?;
        // With a unit below zero, the negated operand rises with the code.
        let is_reversed = value.unit.is_negative();
        let (value, offset) = if is_reversed { (value.scaled(&-plain_unit()), -offset) } else { (value, offset) };
        let Crossing { last_below, first_above, zero: [first, last] } =
            Crossing::of(&value, &offset, gap).ok_or_else(|| p.too_rough(&job.edges[0]))?;
        let is_not_below = |p: &mut Planner| is_at_least(&mut p.b, value.word, &roundest(&(&last_below + 1), &first));
        let is_above = |p: &mut Planner| is_at_least(&mut p.b, value.word, &roundest(&(&last + 1), &first_above));
        let bit = match p.cx.op(job.node) {
            Op::Negative(_) if is_reversed => is_above(p),
            Op::Negative(_) => {
                let bit = is_not_below(p);
                p.b.not(bit)
            }
            _ if first == last => {
                let code = p.b.constant(first.clone());
                let differing = p.b.xor(value.word, code);
                p.b.is_zero(differing)
            }
            _ if first > last => p.b.constant(0),
            _ => {
                let (from, beyond) = (is_not_below(p), is_above(p));
                p.b.xor(from, beyond)
            }
        };
        Ok(vec![p.result(job, job.node, bit, plain_unit(), Bound::ZERO, &Interval::entire())])
    }
}

/// `if`.
pub struct Choice;

impl Choice {
    /// If the test cannot be decided exactly: its operand, and the widest distance from the jump at which the branches meet.
    fn inexact(cx: &Context, job: &Job) -> Result<Option<(NodeId, Meeting)>, Diagnostic> {
        let (test, meetings) = (cx.args(job.node)[0], cx.ranges.meetings(job.node));
        let Some(nearest) = meetings.last() else { return Ok(None) };
        // An attempt at a tighter budget may be all that is wrong, so a difference just inside the tolerance is taken too.
        let within = |share: f64| meetings.iter().find(|meeting| meeting.difference <= job.need().tolerance * share);
        match within(MEETING_SHARE).or_else(|| within(1.0)) {
            Some(meeting) => Ok(Some((cx.args(test)[0], *meeting))),
            None => {
                Err(refusal::undecided(cx, test)
                    .note(format!("there the branches can be {} apart", nearest.difference)))
            }
        }
    }

    /// The bit that picks the first branch, and the error of picking wrongly.
    fn decision(p: &mut Planner, job: &Job) -> Result<(Id, Bound), Diagnostic> {
        let edge = &job.edges[0];
        if edge.node == p.cx.args(job.node)[0] {
            let truth = p.take_whole(edge, &plain_unit())?;
            return Ok((p.b.bit(truth.word, 0), Bound::ZERO));
        }
        let operand = p.take(edge)?;
        // The sign is wrong only where the operand is within its error of zero.
        let meeting = p.cx.ranges.meetings(job.node).iter().rfind(|meeting| operand.error <= meeting.distance);
        let (meeting, is_negative) = (meeting.ok_or_else(|| p.too_rough(edge))?, p.b.is_negative(operand.word));
        p.note(job, format!("may decide wrongly within {} of the jump, where its branches meet", meeting.distance));
        Ok((
            if operand.unit.is_negative() { p.b.not(is_negative) } else { is_negative },
            Term::WrongBranch.of(meeting.difference),
        ))
    }
}

impl Operator for Choice {
    fn name(&self) -> &'static str {
        "choice"
    }

    fn unit(&self, cx: &Context, id: NodeId) -> Option<Interval> {
        alike::unit(cx, [cx.args(id)[1], cx.args(id)[2]])
    }

    fn grants_relative(&self, cx: &Context, id: NodeId) -> bool {
        cx.args(id)[1..].iter().any(|&branch| cx.grants_relative(branch))
    }

    fn edges(&self, cx: &Context, job: &mut Job) -> Result<Vec<Edge>, Diagnostic> {
        let (&[condition, a, b], need) = (cx.args(job.node), job.need()) else { unreachable!("three operands") };
        let (test, spent) = match Self::inexact(cx, job)? {
            Some((operand, meeting)) => (cx.edge(operand).at_most(meeting.distance), meeting.difference),
            None => (cx.whole_edge(condition, &plain_unit()), Bound::ZERO),
        };
        let tolerance = crate::contract::planner::spare(need.tolerance, spent);
        let [a, b] = either(cx, [a, b], &Need { tolerance, ..need.clone() });
        Ok(vec![test, a, b])
    }

    fn build(&self, p: &mut Planner, job: &Job) -> Result<Vec<Value>, Diagnostic> {
        let (first, wrong_branch) = Self::decision(p, job)?;
        let [a, b] = alike::take(p, [&job.edges[1], &job.edges[2]])?;
        let word = p.b.mux(first, a.word, b.word);
        Ok(vec![either_value(p, job, word, [a, b], wrong_branch)])
    }
}

/// An operand that counts only within a branch. Its word is cut to the range that it has there, and means nothing elsewhere.
///
/// So too the one branch of an `if` that is ever taken. The other may have no value at all.
pub struct Given;

impl Given {
    fn operand(cx: &Context, id: NodeId) -> NodeId {
        let is_never = *cx.op(id) == Op::If && cx.range(cx.args(id)[0]).is_zero();
        cx.args(id)[1 + usize::from(is_never)]
    }
}

impl Operator for Given {
    fn name(&self) -> &'static str {
        "given"
    }

    fn sheds(&self) -> bool {
        false
    }

    fn operands(&self, cx: &Context, id: NodeId) -> Vec<NodeId> {
        vec![Self::operand(cx, id)]
    }

    fn unit(&self, cx: &Context, id: NodeId) -> Option<Interval> {
        cx.unit(Self::operand(cx, id)).cloned()
    }

    fn edges(&self, cx: &Context, job: &mut Job) -> Result<Vec<Edge>, Diagnostic> {
        let (need, operand) = (job.need(), Self::operand(cx, job.node));
        let mut edge = cx.edge(operand).within(need.tolerance, Bound::ONE).wishing(need.wish.clone());
        edge.need.care = need.care.clamp(&edge.range);
        Ok(vec![edge])
    }

    fn build(&self, p: &mut Planner, job: &Job) -> Result<Vec<Value>, Diagnostic> {
        let value = p.value(job.edges[0].node);
        let range = value.range.intersect(p.cx.range(job.node)).unwrap_or_else(|| value.range.clone());
        Ok(vec![Value { range, ..value }.settled(&mut p.b)])
    }
}
