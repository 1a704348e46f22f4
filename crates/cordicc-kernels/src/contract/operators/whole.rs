//! `floor` and `mod`. Quotients and roots of whole words take the exact restoring circuits.

use cordicc_datapath::{add_round_constant, roundest};
use cordicc_math::{Margin, NodeId, Op, Rest, common_step};
use cordicc_num::{Bound, Interval, RBig, Round, UnsignedAbs, Word};
use cordicc_syntax::Diagnostic;

use super::Operator;
use super::restoring;
use crate::contract::budget::Job;
use crate::contract::context::Context;
use crate::contract::need::Edge;
use crate::contract::planner::Planner;
use crate::contract::value::{Jump, JumpKind, UNIT_BITS, Value, plain_unit};
use crate::shares;
use crate::terms::Term;

/// The floor of any value.
pub struct Floor;

fn gap_of(cx: &Context, id: NodeId) -> Option<Bound> {
    if let Margin::Gap(exponent) = cx.ranges.margin(id) { Some(Bound::pow2(exponent)) } else { None }
}

impl Operator for Floor {
    fn name(&self) -> &'static str {
        "floor"
    }

    fn unit(&self, _: &Context, _: NodeId) -> Option<Interval> {
        Some(plain_unit())
    }

    fn edges(&self, cx: &Context, job: &mut Job) -> Result<Vec<Edge>, Diagnostic> {
        // Where a result that is off by one will do, there is no need to decide.
        let gap = gap_of(cx, job.node).filter(|_| job.need().tolerance < Bound::ONE).unwrap_or(Bound::ONE);
        Ok(vec![cx.edge(cx.args(job.node)[0]).at_most(gap * shares::GAP).wishing(Some(plain_unit()))])
    }

    fn build(&self, p: &mut Planner, job: &Job) -> Result<Vec<Value>, Diagnostic> {
        let (edge, need) = (&job.edges[0], job.need());
        // Dropping low bits does not move a floor, so an operand that is exact in this unit stays so.
        let exact = Some(p.value(edge.node))
            .filter(|value| value.error.is_zero() && value.jumps.is_empty() && value.has_plain_unit());
        let value = exact.map_or_else(|| p.take_in(edge, Some(&plain_unit())), Ok)?;
        let (value, exponent) = value.upright(&mut p.b).declared_in_multiple_of(&plain_unit());
        if value.error >= Bound::ONE {
            return Err(p.too_rough(edge));
        }
        // A lift of at least the error raises a whole value onto its floor; one below the gap less the error moves no other.
        let lift = gap_of(p.cx, job.node).and_then(|gap| {
            let [least, beyond] =
                [value.error, gap.less(value.error)].map(|size| size.scale(-exponent).to_float().to_int(Round::Up));
            (least < beyond).then(|| roundest(&least, &(beyond - 1)))
        });
        let lifted = add_round_constant(&mut p.b, value.word, &lift.clone().unwrap_or_default());
        let word = p.b.shift(lifted, exponent);
        let mut floor = p.unsettled(job, job.node, word, plain_unit(), Bound::ZERO, &Interval::entire());
        match (lift, gap_of(p.cx, job.node)) {
            (Some(_), _) => (),
            _ if value.error.is_zero() => (),
            _ if need.tolerance >= Bound::ONE => floor.error = Term::WrongFloor.of(Bound::ONE),
            (None, Some(_)) => return Err(p.too_rough(edge)),
            (None, None) => floor.jumps.push(Jump {
                size: plain_unit(),
                span: p.cx.spec.graph[job.node].span,
                kind: JumpKind::Floor,
            }),
        }
        Ok(vec![floor.settled(&mut p.b)])
    }
}

/// A division or a square root of whole words, of which the node is the whole part or the rest.
struct Circuit {
    /// A dividend and a divisor, or a radicand.
    operands: Vec<NodeId>,
    /// Each operand is a whole multiple of this.
    step: RBig,
    is_rest: bool,
}

impl Circuit {
    fn of(cx: &Context, id: NodeId) -> Option<Self> {
        let below = |id: NodeId| (cx.op(id), cx.args(id).to_vec());
        let (operands, is_rest) = match (cx.op(id), cx.spec.graph.as_rest(id)) {
            (Op::Mod(_), _) => (cx.args(id).to_vec(), true),
            (_, Some(Rest { whole, .. })) => (below(cx.args(whole)[0]).1, true),
            (Op::Floor(_), _) => match below(cx.args(id)[0]) {
                (Op::Div, operands) if cx.constant(operands[1]).is_none() => (operands, false),
                (Op::Sqrt, operands) => (operands, false),
                _ => return None,
            },
            _ => return None,
        };
        let steps: Vec<&RBig> = operands.iter().map(|&operand| cx.ranges.step(operand)).collect::<Option<_>>()?;
        let step = common_step(steps[0], steps.get(1).unwrap_or(&&RBig::ONE));
        // A root is that of the radicand's whole part, which must be a shift away. Its rest needs a whole radicand.
        let suits_a_root = if is_rest { step.is_one() } else { step.denominator().count_ones() == 1 };
        (operands.len() == 2 || suits_a_root).then_some(Self { operands, step, is_rest })
    }

    fn unit(&self) -> Interval {
        Interval::ratio(&self.step, UNIT_BITS)
    }
}

/// What [`Circuit`] describes.
pub struct Restoring;

impl Restoring {
    pub fn computes(cx: &Context, id: NodeId) -> bool {
        Circuit::of(cx, id).is_some()
    }

    fn circuit(cx: &Context, id: NodeId) -> Circuit {
        Circuit::of(cx, id).expect("only such a node gets this operator")
    }
}

impl Operator for Restoring {
    fn name(&self) -> &'static str {
        "whole"
    }

    fn operands(&self, cx: &Context, id: NodeId) -> Vec<NodeId> {
        Self::circuit(cx, id).operands
    }

    fn unit(&self, cx: &Context, id: NodeId) -> Option<Interval> {
        Some(Self::circuit(cx, id)).map(|circuit| if circuit.is_rest { circuit.unit() } else { plain_unit() })
    }

    fn edges(&self, cx: &Context, job: &mut Job) -> Result<Vec<Edge>, Diagnostic> {
        let circuit = Self::circuit(cx, job.node);
        Ok(circuit.operands.iter().map(|&operand| cx.whole_edge(operand, &circuit.unit())).collect())
    }

    fn build(&self, p: &mut Planner, job: &Job) -> Result<Vec<Value>, Diagnostic> {
        let circuit = Self::circuit(p.cx, job.node);
        let operands: Vec<Value> =
            job.edges.iter().map(|edge| p.take_whole(edge, &circuit.unit())).collect::<Result<_, _>>()?;
        let low_bits = |divisor: &Value| {
            let codes =
                divisor.codes.constant().filter(|&code| *code > 0.into() && code.unsigned_abs().count_ones() == 1)?;
            codes.trailing_zeros().map(|bits| bits as u32)
        };
        let [whole, rest] = match &operands[..] {
            [dividend, divisor] => match low_bits(divisor) {
                Some(0) => [dividend.word, p.b.constant(0)],
                Some(bits) => [p.b.shr(dividend.word, bits), p.b.wrap(dividend.word, Word::unsigned(bits))],
                None => restoring::divide(&mut p.b, (dividend.word, &dividend.codes), (divisor.word, &divisor.codes)),
            },
            radicand => {
                let fraction = circuit.step.denominator().trailing_zeros().unwrap_or(0);
                let whole_part = p.b.shr(radicand[0].word, fraction as u32);
                restoring::root(&mut p.b, whole_part, &(&radicand[0].codes.hi >> fraction))
            }
        };
        let (word, unit) = if circuit.is_rest { (rest, circuit.unit()) } else { (whole, plain_unit()) };
        Ok(vec![p.result(job, job.node, word, unit, Bound::ZERO, &Interval::entire())])
    }
}
