//! √x: hyperbolic vectoring of (x + c, x − c), whose length is 2√(x c). The choice of c cancels the gain.

use cordicc_datapath::{Id, Normaliser, Range, is_at_least};
use cordicc_math::NodeId;
use cordicc_num::{Bound, IBig, Interval, Series, System, Word, bit_length, pow2};
use cordicc_syntax::Diagnostic;

use super::{KERNEL_WEIGHT, Operator};
use crate::contract::approximate::{Argument, Delivery, Function};
use crate::contract::budget::Job;
use crate::contract::context::Context;
use crate::contract::need::Edge;
use crate::contract::planner::{Planner, spare};
use crate::contract::relative::MixedError;
use crate::contract::value::{Value, plain_unit};
use crate::cordic::Vectoring;
use crate::shares;
use crate::terms::{Term, paid_code};

/// Up to this ratio of the largest operand to the least, more steps cost less than two shifters.
const WIDEST_PLAIN_RATIO: u32 = 16;

/// In codes: at least one for the operand's dropped bits, and what a rounded constant is paid for.
const START_ERROR: f64 = 1.51;

/// The centre is only known once the gain is, but lies between these multiples of the geometric mean.
const CENTRES: [f64; 2] = [0.49, 2.02];

pub struct Sqrt;

impl Operator for Sqrt {
    fn name(&self) -> &'static str {
        "sqrt"
    }

    fn weight(&self) -> f64 {
        KERNEL_WEIGHT
    }

    fn grants_relative(&self, _: &Context, _: NodeId) -> bool {
        true
    }

    fn edges(&self, cx: &Context, job: &mut Job) -> Result<Vec<Edge>, Diagnostic> {
        let (need, operand) = (job.need(), cx.args(job.node)[0]);
        let edge = cx.edge(operand).caring_in_ratio(&need.care.square());
        // The root moves by at most the root of the error, however near zero the operand is.
        let share = cx.share(job.node, operand, need.tolerance);
        let slope = Bound::ONE / share.max(edge.least().sqrt());
        Ok(vec![edge.within(share * shares::NEARLY_ALL, slope)])
    }

    fn build(&self, p: &mut Planner, job: &Job) -> Result<Vec<Value>, Diagnostic> {
        let need = job.need();
        let x = p.take(&job.edges[0])?.upright(&mut p.b);
        let range = x.range.sqrt();
        if x.codes.hi <= IBig::ZERO {
            return Ok(vec![Value::constant(&mut p.b, &Interval::int(0), Bound::above(&range))]);
        }
        let inherited = Term::RootOperand.of(x.error.sqrt().min(x.error / Bound::below(&(&range + x.held().sqrt()))));
        let bits = bit_length(&x.codes.hi);
        let mut words = [p.b.wrap(x.word, Word::unsigned(bits))];
        let mut codes = Range::new(x.codes.lo.clone().max(IBig::ONE), x.codes.hi.clone());
        let normalised = codes.hi > &codes.lo * WIDEST_PLAIN_RATIO;
        let mut count = p.b.constant(0);
        if normalised {
            let most = (bits - bit_length(&codes.lo)) / 2;
            count = Normaliser { bits, most, step: 2 }.apply(&mut p.b, &mut words, None);
            codes = Range::new(pow2(bits - 2), pow2(bits) - IBig::ONE);
            p.note(job, format!("normalises its operand by up to {} bits", 2 * most));
        }

        let (absolute, least_root) =
            (spare(need.tolerance, inherited), Bound::below(&(Interval::int(codes.lo.clone()) * &x.unit).sqrt()));
        let is_relative = need.relative * least_root > absolute;
        let tolerance = if is_relative {
            need.relative * least_root * shares::RELATIVE_ROOT
        } else {
            absolute * if normalised { shares::ROOT_BEFORE_SHIFT } else { shares::NEARLY_ALL }
        };
        let mantissa = Argument { word: words[0], codes: &codes, unit: &x.unit };
        let (base, zero) = (need.wish.as_ref().map_or_else(plain_unit, Interval::abs), p.b.constant(0));
        let (length, unit, own) = match approximated(p, job, &mantissa, tolerance, &base) {
            Some(root) => root,
            None => by_vectoring(p, job, &mantissa, tolerance, &base)?,
        };
        // A short root gets room below, for the shift to leave its bits in.
        let for_shift = if is_relative { absolute } else { absolute.less(own) };
        let needs_room = normalised && (is_relative || p.cx.recipe.reduced.contains(&job.node)) && !for_shift.is_zero();
        let room = if needs_room { (Bound::above(&unit) / for_shift).ceil_log2().max(0) } else { 0 };
        let (length, unit) = (p.b.shift(length, room), unit.scale(-room));
        let root = p.b.shr_by(length, count);
        let positive =
            if x.codes.lo > IBig::ZERO { p.b.constant(1) } else { is_at_least(&mut p.b, x.word, &IBig::ONE) };
        let word = p.b.mux(positive, root, zero);

        let shifted_out = if normalised { Term::RootShift.of(Bound::above(&unit)) } else { Bound::ZERO };
        if is_relative {
            let relative = Term::Mantissa.of(own / least_root);
            let error = MixedError { absolute: inherited * (Bound::ONE + relative) + shifted_out, relative };
            return Ok(vec![p.mixed_result(job, word, unit, error, &range)]);
        }
        Ok(vec![p.result(job, job.node, word, unit, inherited + own + shifted_out, &range)])
    }
}

/// A root's word, unit and error.
type Root = (Id, Interval, Bound);

/// By another method than CORDIC, if the recipe asks for one and it has an offer.
fn approximated(p: &mut Planner, job: &Job, mantissa: &Argument, tolerance: Bound, base: &Interval) -> Option<Root> {
    let delivery = p.cx.recipe.reduced.contains(&job.node).then(|| Delivery::within(tolerance, base))?;
    let function = Function { key: "sqrt".into(), of: &Series::sqrt, is_exponential: false };
    Some((p.approximate(job, &function, mantissa, &delivery, false)?, delivery.unit.clone(), delivery.error()))
}

fn by_vectoring(
    p: &mut Planner,
    job: &Job,
    mantissa: &Argument,
    tolerance: Bound,
    base: &Interval,
) -> Result<Root, Diagnostic> {
    let values = Interval::ints(&mantissa.codes.lo, &mantissa.codes.hi);
    let mean = Bound::int(&(&mantissa.codes.lo * &mantissa.codes.hi)).sqrt();
    let centres = (mean * CENTRES[0]).exactly().hull(&(mean * CENTRES[1]).exactly());
    let (lengths, root_unit) = ((&values * &centres).sqrt().scale(1), mantissa.unit.sqrt());
    let design = Vectoring {
        system: System::Hyperbolic,
        reach: Bound::above(&(&values / &centres).ln()).scale(-1),
        shortest: Bound::below(&lengths),
        longest: Bound::above(&lengths),
        start_error: START_ERROR,
        angle: None,
        length_tolerance: Some(tolerance * Bound::below(&(centres.sqrt().scale(1) / &root_unit))),
    }
    .design();

    let natural = mantissa.unit / (&design.gain * base).scale(1).square();
    let doublings = (mean * 2.0 / Bound::below(&natural)).floor_log2() >> 1;
    let centre = natural.scale(2 * doublings);
    let centre_code = paid_code(&centre.scale(design.guard))?;
    let guarded = p.b.shift(mantissa.word, design.guard);
    let [sum, difference] = [centre_code.clone(), -centre_code].map(|centre| p.b.add_constant(guarded, centre));
    let zero = p.b.constant(0);
    let [length, ..] = p.kernel(job, design.kernel, [sum, difference, zero]);
    let error = design.length_error * Bound::above(&(root_unit / centre.sqrt().scale(1)));
    Ok((length, base.scale(-doublings - design.guard), error))
}
