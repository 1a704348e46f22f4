//! e^x: a table and hyperbolic steps on the diagonal x = y, split into 2^k and a remainder if the range is vast.

use cordicc_datapath::{Id, Range};
use cordicc_math::NodeId;
use cordicc_num::{Bound, Float, IBig, Interval, System, Word, pow2};
use cordicc_syntax::Diagnostic;

use super::seeded::{Seeded, Turned};
use super::{KERNEL_WEIGHT, Operator};
use crate::contract::approximate::{Argument, Delivery, Function};
use crate::contract::budget::Job;
use crate::contract::context::Context;
use crate::contract::need::Edge;
use crate::contract::planner::{Planner, spare};
use crate::contract::relative::{MixedError, shifted_up};
use crate::contract::value::{UNIT_BITS, Value, plain_unit};
use crate::cordic::exp_above;
use crate::shares;
use crate::terms::Term;

/// Up to this width of range, a table over all of it is smaller than a multiplier and a shifter.
const WIDEST_TABLE: i32 = 44;

pub struct Exp;

/// ln 2, if the operand is to be split.
fn splitting_unit(cx: &Context, job: &Job, edge: &Edge) -> Option<Interval> {
    let is_vast = edge.limit.width() > Float::new(WIDEST_TABLE, 0);
    (is_vast || cx.recipe.split.contains(&job.node) || !job.need().relative.is_zero()).then(|| Interval::ln2(UNIT_BITS))
}

fn largest_exp(values: &Interval) -> Bound {
    Bound::above(&Interval::point(values.hi.clone()).with_bits(62).exp())
}

/// e^argument × 2^power by another method than CORDIC, if the recipe asks for one and it has an offer.
fn approximated(p: &mut Planner, job: &Job, argument: &Argument, power: i64, delivery: &Delivery) -> Option<Id> {
    let factor = Interval::small(1).scale(power);
    let function = Function { key: format!("exp {power}"), of: &|x| x.exp().times(&factor), is_exponential: true };
    p.cx.recipe.reduced.contains(&job.node).then(|| p.approximate(job, &function, argument, delivery, false))?
}

/// e^(word × unit) × 2^power, for a word with these codes.
fn kernel(
    p: &mut Planner,
    job: &Job,
    (angle, codes): (Id, Range),
    unit: &Interval,
    power: i64,
    tolerance: Bound,
) -> Turned {
    let function = move |angle: &Interval| {
        let value = angle.exp().scale(power);
        [value.clone(), value]
    };
    let length = largest_exp(&(Interval::ints(&codes.lo, &codes.hi) * unit)).scale(power);
    let base = job.need().wish.as_ref().map_or_else(plain_unit, Interval::abs);
    let delivery = Delivery::within(tolerance, &base);
    if let Some(word) = approximated(p, job, &Argument { word: angle, codes: &codes, unit }, power, &delivery) {
        return Turned { words: [word; 2], error: delivery.error(), unit: delivery.unit };
    }
    let (system, angle_unit, wanted) = (System::Hyperbolic, unit.clone(), [true, false]);
    Seeded { system, angle, length, codes, angle_unit, function, tolerance, base, wanted }.build(p, job)
}

/// x / ln 2 as a whole power and a fraction.
struct Split {
    power: Id,
    powers: [i64; 2],
    fraction: (Id, Range),
    /// Of the fraction, as a part of x.
    unit: Interval,
}

impl Split {
    fn of(p: &mut Planner, job: &Job, x: &Value) -> Result<Self, Diagnostic> {
        let x = x.upright(&mut p.b);
        let bits = -(Bound::above(&x.unit) * 2.0).floor_log2();
        let (x, bits) = (x.refined(&mut p.b, (1 - bits).max(0) as u32), bits.max(1) as u32);
        let [lowest, highest] = [&x.codes.lo, &x.codes.hi]
            .map(|code| i32::try_from(code >> bits as usize).map_err(|_| p.too_rough(&job.edges[0])));
        p.note(job, "splits its operand into a power of two and a remainder");
        Ok(Self {
            fraction: (p.b.wrap(x.word, Word::unsigned(bits)), Range::new(0, pow2(bits) - IBig::ONE)),
            power: p.b.shr(x.word, bits),
            powers: [lowest?.into(), highest?.into()],
            unit: x.unit,
        })
    }

    fn most_shift(&self) -> u32 {
        (self.powers[1] - self.powers[0]) as u32
    }

    /// The kernel gives 2^fraction at the largest power, and a shifter the rest. Returns the word, its unit and its error.
    fn shifted_down(self, p: &mut Planner, job: &Job, tolerance: Bound) -> (Id, Interval, Bound) {
        let (top, amounts) = (p.b.constant(self.powers[1]), Range::new(0, self.most_shift()));
        let turned = kernel(p, job, self.fraction, &self.unit, self.powers[1], tolerance * shares::BEFORE_SHIFT);
        let shortfall = p.b.sub(top, self.power);
        let amount = p.b.wrap(shortfall, amounts.word());
        let error = turned.error + Term::ExpShift.of(Bound::above(&turned.unit));
        (p.b.shr_by(turned.words[0], amount), turned.unit, error)
    }

    /// The kernel gives a short 2^fraction, which is at least 1, so its error is at most that part of the result.
    fn shifted_up(self, p: &mut Planner, job: &Job, relative: Bound) -> (Id, Interval, Bound) {
        let (most, amount) = (self.most_shift(), p.b.add_constant(self.power, -self.powers[0]));
        let turned = kernel(p, job, self.fraction, &self.unit, 0, relative);
        (
            shifted_up(&mut p.b, turned.words[0], amount, most),
            turned.unit.scale(self.powers[0]),
            Term::Mantissa.of(turned.error),
        )
    }
}

impl Operator for Exp {
    fn name(&self) -> &'static str {
        "exp"
    }

    fn weight(&self) -> f64 {
        KERNEL_WEIGHT
    }

    fn grants_relative(&self, _: &Context, _: NodeId) -> bool {
        true
    }

    fn edges(&self, cx: &Context, job: &mut Job) -> Result<Vec<Edge>, Diagnostic> {
        let (need, operand) = (job.need().clone(), cx.args(job.node)[0]);
        let tiny = need.tolerance.scale(-5);
        let wanted = need.care.max(&tiny.exactly()).ln();
        let margin =
            Interval::new((-Interval::point(wanted.width()).scale(-2) - Interval::int(1)).lo, Float::new(1, -2));
        let edge = cx.edge(operand).caring(&wanted, &(&wanted + margin));
        if edge.is_cut_below() && need.care.lo < tiny.to_float() {
            job.underflow = Term::ExpUnderflow.of(tiny);
        }
        // An error in the operand is a relative error of the result.
        let (tolerance, slope) = match need.relative.is_zero() {
            true => (need.tolerance.less(job.underflow), largest_exp(&edge.limit)),
            false => (need.relative, Bound::ONE),
        };
        let unit = splitting_unit(cx, job, &edge);
        Ok(vec![
            edge.within(cx.share(job.node, operand, tolerance) * shares::OPERAND, slope)
                .at_most(Bound::pow2(-5))
                .wishing(unit),
        ])
    }

    fn build(&self, p: &mut Planner, job: &Job) -> Result<Vec<Value>, Diagnostic> {
        let (edge, need) = (&job.edges[0], job.need());
        let ln2 = splitting_unit(p.cx, job, edge);
        let mut x = p.take_in(edge, ln2.as_ref())?;
        let ln2 = ln2.filter(|_| !x.is_constant());
        if let Some(ln2) = &ln2 {
            (x, _) = x.declared_in_multiple_of(ln2);
        }
        if x.error > Bound::ONE {
            return Err(p.too_rough(edge));
        }
        if edge.is_cut() {
            p.note(job, format!("clamps its operand to {}", x.held()));
        }
        let (range, growth) = (x.range.with_bits(need.bits()).exp(), exp_above(x.error));
        if ln2.is_some() && !need.relative.is_zero() {
            let inherited = Term::ExpOperand.of(x.error * growth);
            let (word, unit, own) = Split::of(p, job, &x)?.shifted_up(p, job, spare(need.relative, inherited) / growth);
            let error = MixedError { absolute: Bound::ZERO, relative: inherited + own * growth };
            return Ok(vec![p.mixed_result(job, word, unit, error, &range)]);
        }
        let inherited = Term::ExpOperand.of(largest_exp(&x.held()) * x.error * growth);
        let tolerance = spare(need.tolerance, inherited + job.underflow);
        let (whole, delivery) =
            (Argument { word: x.word, codes: &x.codes, unit: &x.unit }, Delivery::of(need, tolerance));
        if let Some(word) = ln2.is_none().then(|| approximated(p, job, &whole, 0, &delivery)).flatten() {
            return Ok(vec![delivery.value(p, job, job.node, word, inherited)]);
        }
        let (word, unit, own) = if ln2.is_some() {
            Split::of(p, job, &x)?.shifted_down(p, job, tolerance)
        } else {
            let turned = kernel(p, job, (x.word, x.codes.clone()), &x.unit, 0, tolerance);
            (turned.words[0], turned.unit, turned.error)
        };
        Ok(vec![p.result(job, job.node, word, unit, inherited + own, &range)])
    }
}
