//! Inputs, constant factors, sums and products. All are exact, but that a product for a device may be truncated.

use cordicc_math::{NodeId, Op};
use cordicc_num::{Bound, Interval};
use cordicc_syntax::Diagnostic;

use super::{Operator, alike};
use crate::contract::budget::Job;
use crate::contract::context::Context;
use crate::contract::need::{Edge, Landing};
use crate::contract::planner::Planner;
use crate::contract::refusal;
use crate::contract::value::{Value, plain_unit};
use crate::shares;
use crate::terms::Term;

/// The part of what its factors leave of the tolerance that a truncated product may take.
const TRUNCATION_SHARE: f64 = 0.9;

pub struct Input;

impl Operator for Input {
    fn name(&self) -> &'static str {
        "input"
    }

    fn unit(&self, _: &Context, _: NodeId) -> Option<Interval> {
        Some(plain_unit())
    }

    fn edges(&self, _: &Context, _: &mut Job) -> Result<Vec<Edge>, Diagnostic> {
        Ok(Vec::new())
    }

    fn build(&self, p: &mut Planner, job: &Job) -> Result<Vec<Value>, Diagnostic> {
        let &Op::Input(position) = p.cx.op(job.node) else { unreachable!("an input's node") };
        let format = p.cx.spec.inputs[position].format;
        let word = p.b.input(position, format.word);
        let unit = plain_unit().scale(-i64::from(format.fraction));
        Ok(vec![p.result(job, job.node, word, unit, Bound::ZERO, &Interval::entire())])
    }
}

/// A product with a constant, which goes into the unit and costs nothing.
pub struct Scale;

impl Scale {
    fn operand_and_factor(cx: &Context, id: NodeId) -> (NodeId, Interval) {
        let args = cx.args(id);
        let constant = args.iter().find_map(|&arg| cx.constant(arg)).cloned();
        let operand = args[usize::from(cx.constant(args[0]).is_some())];
        match (cx.op(id), constant) {
            (Op::Div, Some(divisor)) => (operand, plain_unit() / divisor),
            (_, factor) => (operand, factor.unwrap_or_else(|| -plain_unit())),
        }
    }
}

impl Operator for Scale {
    fn name(&self) -> &'static str {
        "scale"
    }

    fn sheds(&self) -> bool {
        false
    }

    fn unit(&self, cx: &Context, id: NodeId) -> Option<Interval> {
        let (operand, factor) = Self::operand_and_factor(cx, id);
        cx.unit(operand).map(|unit| unit * factor).filter(|unit| unit.is_finite() && !unit.has_zero())
    }

    fn grants_relative(&self, cx: &Context, id: NodeId) -> bool {
        cx.args(id).iter().any(|&arg| cx.grants_relative(arg))
    }

    fn edges(&self, cx: &Context, job: &mut Job) -> Result<Vec<Edge>, Diagnostic> {
        let ((operand, factor), need) = (Self::operand_and_factor(cx, job.node), job.need());
        if !factor.is_finite() || factor.has_zero() {
            return Err(refusal::too_precise(cx, job.node, Bound::INFINITE));
        }
        let mut edge = cx
            .edge(operand)
            .within(need.tolerance, Bound::above(&factor))
            .allowing(need.relative)
            .wishing(need.wish.as_ref().map(|wish| wish / &factor));
        edge.need.care = (&need.care / &factor).clamp(&edge.range);
        edge.need.landing = need.landing.clone().map(|landing| Landing { unit: landing.unit / &factor, ..landing });
        Ok(vec![edge])
    }

    fn build(&self, p: &mut Planner, job: &Job) -> Result<Vec<Value>, Diagnostic> {
        let (operand, factor) = Self::operand_and_factor(p.cx, job.node);
        let scaled = p.value(operand).scaled(&factor);
        let range = scaled.range.intersect(p.cx.range(job.node)).unwrap_or_else(|| scaled.range.clone());
        Ok(vec![Value { range, ..scaled }.settled(&mut p.b)])
    }
}

pub struct Sum;

impl Operator for Sum {
    fn name(&self) -> &'static str {
        "sum"
    }

    fn unit(&self, cx: &Context, id: NodeId) -> Option<Interval> {
        alike::unit(cx, [cx.args(id)[0], cx.args(id)[1]])
    }

    fn edges(&self, cx: &Context, job: &mut Job) -> Result<Vec<Edge>, Diagnostic> {
        let (need, a, b) = (job.need(), cx.args(job.node)[0], cx.args(job.node)[1]);
        let wanted = match cx.op(job.node) {
            Op::Add => [&need.care - cx.range(b), &need.care - cx.range(a)],
            _ => [&need.care + cx.range(b), cx.range(a) - &need.care],
        };
        let edges = alike::edges(cx, [a, b], need.wish.as_ref()).into_iter().zip(wanted).map(|(edge, wanted)| {
            let share = cx.share(job.node, edge.node, need.tolerance);
            edge.caring_about(&wanted).within(share, Bound::ONE)
        });
        Ok(edges.collect())
    }

    fn build(&self, p: &mut Planner, job: &Job) -> Result<Vec<Value>, Diagnostic> {
        let [a, mut b] = alike::take_periodic(p, [&job.edges[0], &job.edges[1]])?;
        if *p.cx.op(job.node) == Op::Sub {
            b = b.scaled(&-plain_unit());
        }
        let (word, unit) = match (a.unit.is_positive(), b.unit.is_positive()) {
            (true, false) => (p.b.sub(a.word, b.word), &a.unit),
            (false, true) => (p.b.sub(b.word, a.word), &b.unit),
            _ => (p.b.add(a.word, b.word), &a.unit),
        };
        let sum =
            p.unsettled(job, job.node, word, unit.clone(), Term::Summand.of(a.error + b.error), &(&a.range + &b.range));
        Ok(vec![Value { jumps: [a.jumps, b.jumps].concat(), ..sum }.settled(&mut p.b)])
    }
}

pub struct Product;

impl Operator for Product {
    fn name(&self) -> &'static str {
        "product"
    }

    fn unit(&self, cx: &Context, id: NodeId) -> Option<Interval> {
        Some(cx.unit(cx.args(id)[0])? * cx.unit(cx.args(id)[1])?)
    }

    fn grants_relative(&self, cx: &Context, id: NodeId) -> bool {
        cx.args(id).iter().any(|&arg| cx.grants_relative(arg))
    }

    fn edges(&self, cx: &Context, job: &mut Job) -> Result<Vec<Edge>, Diagnostic> {
        let (need, a, b) = (job.need(), cx.args(job.node)[0], cx.args(job.node)[1]);
        // Beyond this size of one factor, the product is out of the range that matters whatever the other is.
        let matters =
            |other: NodeId| if a == b { need.size().sqrt() } else { need.size() / Bound::below(cx.range(other)) };
        let edges = [cx.edge(a).caring_up_to(matters(b)), cx.edge(b).caring_up_to(matters(a))];
        let wishes = match (&need.wish, cx.unit(a), cx.unit(b)) {
            (None, ..) => [None, None],
            (Some(wish), ..) if a == b => [Some(wish.abs().sqrt()), None],
            (Some(wish), Some(unit), None) => [Some(unit.clone()), Some(wish / unit)],
            (Some(wish), None, unit) => {
                let unit = unit.cloned().unwrap_or_else(plain_unit);
                [Some(wish / &unit), Some(unit)]
            }
            (Some(_), ..) => [None, None],
        };
        let sizes = [edges[1].size(), edges[0].size()];
        let edges = edges.into_iter().zip(sizes).zip(wishes).map(|((edge, other), wish)| {
            let (share, size) = (cx.share(job.node, edge.node, need.tolerance), edge.size());
            let relative = cx.share(job.node, edge.node, need.relative) * shares::COMPOUNDING;
            edge.within(share * shares::OPERAND, other)
                .at_most(size * shares::ROUGHEST_FACTOR)
                .allowing(relative)
                .wishing(wish)
        });
        Ok(edges.collect())
    }

    fn build(&self, p: &mut Planner, job: &Job) -> Result<Vec<Value>, Diagnostic> {
        let (a, b) = (p.take(&job.edges[0])?, p.take(&job.edges[1])?);
        let error = Term::Factor.of(Bound::above(&a.held()) * b.error + Bound::above(&b.range) * a.error);
        let sizes = [&a, &b].map(|factor| Bound::above(&factor.range));
        let mixed = a.mixed.or(b.mixed).map(|_| a.mixed_error().times(b.mixed_error(), sizes));
        let (unit, inherited) = (&a.unit * &b.unit, mixed.map_or(error, |mixed| mixed.absolute));
        let allowed = job.need().tolerance.less(inherited) * TRUNCATION_SHARE / Bound::above(&unit);
        let product = p.multiply(job, [a.word, b.word], allowed);
        let own = Term::TruncatedProduct.of(product.error * Bound::above(&unit));
        let unit = unit.scale(product.dropped_bits.into());
        let value = p.result(job, job.node, product.word, unit, error + own, &(&a.range * &b.range));
        Ok(vec![Value { mixed: mixed.map(|mixed| mixed.plus(own)), ..value }])
    }
}
