//! Operations that choose between values or signs.

use cordicc_datapath::{Id, Range, clamp};
use cordicc_math::{NodeId, Op};
use cordicc_num::{Bound, Interval};
use cordicc_syntax::Diagnostic;

use super::{Operator, alike};
use crate::contract::budget::Job;
use crate::contract::context::Context;
use crate::contract::need::{Edge, Need};
use crate::contract::planner::Planner;
use crate::contract::refusal;
use crate::contract::value::{Value, plain_unit};
use crate::shares;
use crate::terms::Term;

pub struct Abs;

impl Operator for Abs {
    fn name(&self) -> &'static str {
        "abs"
    }

    fn unit(&self, cx: &Context, id: NodeId) -> Option<Interval> {
        cx.unit(cx.args(id)[0]).map(Interval::abs)
    }

    fn edges(&self, cx: &Context, job: &mut Job) -> Result<Vec<Edge>, Diagnostic> {
        Ok(vec![same_size(cx, cx.args(job.node)[0], job.need(), job.need().tolerance)])
    }

    fn build(&self, p: &mut Planner, job: &Job) -> Result<Vec<Value>, Diagnostic> {
        let size = p.take(&job.edges[0])?.size(&mut p.b);
        Ok(vec![p.result(job, job.node, size.word, size.unit, Term::Selected.of(size.error), &size.range)])
    }
}

/// The edge to an operand that differs from the result at most in its sign.
fn same_size(cx: &Context, operand: NodeId, need: &Need, tolerance: Bound) -> Edge {
    cx.edge(operand).caring_up_to(need.size()).within(tolerance, Bound::ONE).wishing(need.wish.clone())
}

/// The edges to two operands of which the result is one. Only one error counts at a time.
pub fn either(cx: &Context, nodes: [NodeId; 2], need: &Need) -> [Edge; 2] {
    alike::edges(cx, nodes, need.wish.as_ref())
        .map(|edge| edge.caring_about(&need.care).within(need.tolerance, Bound::ONE).allowing(need.relative))
}

/// The result whose word is one of these operands'. It may be the wrong one at a cost of `wrong_choice`.
pub fn either_value(p: &mut Planner, job: &Job, word: Id, [a, b]: [Value; 2], wrong_choice: Bound) -> Value {
    let error = Term::Selected.of(a.error.max(b.error)) + wrong_choice;
    let mixed = a.mixed.or(b.mixed).map(|_| a.mixed_error().either(b.mixed_error()));
    let value = p.result(job, job.node, word, a.unit, error, &(a.range.hull(&b.range) + wrong_choice.spread()));
    Value { mixed: mixed.map(|mixed| mixed.plus(wrong_choice * (Bound::ONE + mixed.relative))), ..value }
}

/// `min` and `max`.
pub struct Extreme;

impl Operator for Extreme {
    fn name(&self) -> &'static str {
        "select"
    }

    fn unit(&self, cx: &Context, id: NodeId) -> Option<Interval> {
        alike::unit(cx, [cx.args(id)[0], cx.args(id)[1]])
    }

    fn grants_relative(&self, cx: &Context, id: NodeId) -> bool {
        cx.args(id).iter().any(|&arg| cx.constant(arg).is_some())
            && cx.args(id).iter().any(|&arg| cx.grants_relative(arg))
    }

    fn edges(&self, cx: &Context, job: &mut Job) -> Result<Vec<Edge>, Diagnostic> {
        Ok(either(cx, [cx.args(job.node)[0], cx.args(job.node)[1]], job.need()).into())
    }

    fn build(&self, p: &mut Planner, job: &Job) -> Result<Vec<Value>, Diagnostic> {
        let mut values = alike::take(p, [&job.edges[0], &job.edges[1]])?;
        values.sort_by_key(Value::is_constant);
        let ([a, b], is_min) = (values, *p.cx.op(job.node) == Op::Min);
        let word = if let Some(limit) = b.codes.constant() {
            let open = a.codes.hull(&b.codes);
            let limits = if is_min { Range::new(open.lo, limit.clone()) } else { Range::new(limit.clone(), open.hi) };
            clamp(&mut p.b, a.word, &a.codes, &limits)
        } else {
            let less = p.b.is_less(a.word, b.word);
            if is_min { p.b.mux(less, a.word, b.word) } else { p.b.mux(less, b.word, a.word) }
        };
        let range = if is_min { a.range.min(&b.range) } else { a.range.max(&b.range) };
        let error = Term::Selected.of(a.error.max(b.error));
        // As with saturation, a limit moves a value and its word no further apart, for the size that the value then has.
        let mixed = a
            .mixed
            .filter(|mixed| b.is_constant() && mixed.relative < Bound::ONE)
            .map(|mixed| mixed.plus(b.error.scale(1)));
        Ok(vec![Value { mixed, ..p.result(job, job.node, word, a.unit, error, &range) }])
    }
}

pub struct IfZero;

impl Operator for IfZero {
    fn name(&self) -> &'static str {
        "if_zero"
    }

    fn unit(&self, cx: &Context, id: NodeId) -> Option<Interval> {
        alike::unit(cx, [cx.args(id)[1], cx.args(id)[2]])
    }

    fn grants_relative(&self, cx: &Context, id: NodeId) -> bool {
        cx.args(id)[1..].iter().any(|&branch| cx.grants_relative(branch))
    }

    fn edges(&self, cx: &Context, job: &mut Job) -> Result<Vec<Edge>, Diagnostic> {
        let &[tested, a, b] = cx.args(job.node) else { unreachable!("three operands") };
        let gap = cx.gap(tested).ok_or_else(|| refusal::sign_unknown(cx, job.node, tested, "zero"))?;
        let [a, b] = either(cx, [a, b], job.need());
        Ok(vec![cx.edge(tested).at_most(gap * shares::GAP), a, b])
    }

    fn build(&self, p: &mut Planner, job: &Job) -> Result<Vec<Value>, Diagnostic> {
        let tested = p.take(&job.edges[0])?;
        let gap = p.cx.gap(job.edges[0].node).unwrap_or(Bound::ZERO);
        let tested = p.with_exact_sign(&tested, &job.edges[0], gap)?;
        let [a, b] = alike::take(p, [&job.edges[1], &job.edges[2]])?;
        let zero = p.b.is_zero(tested.word);
        let word = p.b.mux(zero, a.word, b.word);
        Ok(vec![either_value(p, job, word, [a, b], Bound::ZERO)])
    }
}

pub struct PowerSign;

impl PowerSign {
    /// With a negative exponent the result is large where the base is small, so the sign must be exact.
    fn needed_gap(cx: &Context, id: NodeId) -> Result<Option<Bound>, Diagnostic> {
        let &[_, base, exponent] = cx.args(id) else { unreachable!("three operands") };
        let gap =
            || cx.gap(base).map(|gap| gap.min(Bound::ONE)).ok_or_else(|| refusal::sign_unknown(cx, id, base, "zero"));
        cx.range(exponent).has_negatives().then(gap).transpose()
    }
}

impl Operator for PowerSign {
    fn name(&self) -> &'static str {
        "sign"
    }

    fn unit(&self, cx: &Context, id: NodeId) -> Option<Interval> {
        cx.unit(cx.args(id)[0]).cloned()
    }

    fn grants_relative(&self, cx: &Context, id: NodeId) -> bool {
        cx.grants_relative(cx.args(id)[0])
    }

    fn edges(&self, cx: &Context, job: &mut Job) -> Result<Vec<Edge>, Diagnostic> {
        let (&[size, base, exponent], need) = (cx.args(job.node), job.need()) else { unreachable!("three operands") };
        let for_base = cx.share(job.node, base, need.tolerance);
        let mut base = match Self::needed_gap(cx, job.node)? {
            Some(gap) => cx.edge(base).at_most(gap * shares::SIGN),
            None => cx.edge(base).within(for_base, Bound::of(2.0)).at_most(Bound::of(shares::SIGN)),
        };
        base.need.care = Bound::ONE.spread().clamp(&base.range);
        let exponent = cx.whole_edge(exponent, &plain_unit());
        Ok(vec![same_size(cx, size, need, need.tolerance.less(for_base)).allowing(need.relative), base, exponent])
    }

    fn build(&self, p: &mut Planner, job: &Job) -> Result<Vec<Value>, Diagnostic> {
        let (size, base) = (p.take(&job.edges[0])?, p.value(job.edges[1].node));
        base.jumps.first().map_or(Ok(()), |jump| Err(refusal::unsettled_cut(jump)))?;
        let gap = Self::needed_gap(p.cx, job.node)?;
        if base.error >= gap.unwrap_or(Bound::ONE) {
            return Err(p.too_rough(&job.edges[1]));
        }
        // Where the sign can be wrong, the base is within its error of zero, and the result no larger.
        let wrong_sign = if gap.is_some() { Bound::ZERO } else { Term::WrongSign.of(base.error * 2.0) };
        let exponent = p.take_whole(&job.edges[2], &plain_unit())?;
        let (odd, mut negative) = (p.b.bit(exponent.word, 0), p.b.is_negative(base.word));
        if base.unit.is_negative() {
            negative = p.b.not(negative);
        }
        let (flip, zero) = (p.b.and(negative, odd), p.b.constant(0));
        let word = p.b.add_or_sub(zero, size.word, flip);
        let range = size.range.hull(&-&size.range);
        let value = p.result(job, job.node, word, size.unit, size.error + wrong_sign, &range);
        Ok(vec![Value { mixed: size.mixed.map(|mixed| mixed.plus(wrong_sign)), ..value }])
    }
}
