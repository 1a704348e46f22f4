//! ln x: hyperbolic vectoring of (x + c, x − c), whose angle is ½ ln(x / c), after normalising a wide range.

use cordicc_datapath::{Id, Normaliser, Range, add_round_constant, roundest};
use cordicc_num::{Bound, IBig, Interval, System, bit_length, pow2};
use cordicc_syntax::Diagnostic;

use super::{KERNEL_WEIGHT, Operator};
use crate::contract::approximate::{Argument, Delivery, Function};
use crate::contract::budget::{Job, check_precision};
use crate::contract::context::Context;
use crate::contract::need::{Edge, Need};
use crate::contract::planner::{Planner, spare};
use crate::contract::value::{Value, plain_unit};
use crate::cordic::{AngleNeed, Vectoring};
use crate::shares;
use crate::terms::{ROUNDED_CONSTANT, Term, paid_code};

/// Up to this ratio of the largest operand to the least, more steps cost less than a normaliser.
const WIDEST_PLAIN_RATIO: u32 = 8;

/// The bits of the normaliser's count that index one table of multiples of ln 2.
const TABLE_BITS: u32 = 6;

/// A table's entries are computed with this many bits below a code: their size is under 2^24, and 40 bits are spare.
const ENTRY_GUARD_BITS: i64 = 64;

/// The part of a tolerance that those tables get beside an approximation. A bit more of them costs little.
const TABLE_SHARE: f64 = 0.15;

pub struct Ln;

impl Operator for Ln {
    fn name(&self) -> &'static str {
        "ln"
    }

    fn weight(&self) -> f64 {
        KERNEL_WEIGHT
    }

    fn edges(&self, cx: &Context, job: &mut Job) -> Result<Vec<Edge>, Diagnostic> {
        let (need, operand) = (job.need(), cx.args(job.node)[0]);
        // However little of the result matters, the kernel works out an angle of about 1.
        check_precision(cx, job.node, &Need { care: Bound::ONE.spread(), ..need.clone() })?;
        let edge = cx.edge(operand).caring_in_ratio(&need.care.exp());
        let (share, least) = (cx.share(job.node, operand, need.tolerance), edge.least());
        Ok(vec![edge.within(share * shares::OPERAND, Bound::ONE / least).at_most(least.scale(-5))])
    }

    fn build(&self, p: &mut Planner, job: &Job) -> Result<Vec<Value>, Diagnostic> {
        let (edge, need) = (&job.edges[0], job.need());
        let x = p.take(edge)?.upright(&mut p.b);
        if !x.extent().is_positive() {
            return Err(p.too_rough(edge));
        }
        let inherited = Term::LnOperand.of(x.error / Bound::below(&x.extent()));
        let (mut words, mut codes, mut most, mut count) = ([x.word], x.codes.clone(), 0, p.b.constant(0));
        if codes.hi > &codes.lo * WIDEST_PLAIN_RATIO {
            let bits = bit_length(&codes.hi);
            most = bits - bit_length(&codes.lo);
            count = Normaliser { bits, most, step: 1 }.apply(&mut p.b, &mut words, None);
            codes = Range::new(pow2(bits - 1), pow2(bits) - IBig::ONE);
            p.note(job, format!("normalises its operand by up to {most} bits"));
        }
        let (range, base) = (x.range.with_bits(need.bits() + 32).ln(), need.wish.clone().unwrap_or_else(plain_unit));
        let reduced = Reduced { mantissa: words[0], codes: &codes, count, most, unit: &x.unit };
        if let Some((word, unit, own)) = reduced.approximated(p, job, spare(need.tolerance, inherited), &base) {
            return Ok(vec![p.result(job, job.node, word, unit, inherited + own, &range)]);
        }
        // Three more bits give even the smallest codes a round centre near their geometric mean.
        let (mantissa, values) = (p.b.shl(words[0], 3), Interval::ints(&codes.lo, &codes.hi).scale(3));
        // Any centre is right, so how far the mean is off does not count.
        let (mean, _) = (Interval::point(values.lo.clone()) * Interval::point(values.hi.clone())).sqrt().nearest();
        let centre = roundest(&(&mean - (&mean >> 3)), &(&mean + (&mean >> 3)));
        let lengths = (&values * Interval::int(centre.clone())).sqrt().scale(1);

        let design = Vectoring {
            system: System::Hyperbolic,
            reach: Bound::above(&(values / Interval::int(centre.clone())).ln()).scale(-1),
            shortest: Bound::below(&lengths),
            longest: Bound::above(&lengths),
            start_error: 1.0,
            angle: Some(AngleNeed {
                tolerance: spare(need.tolerance, inherited).scale(-1),
                unit: base.scale(-1),
                largest: Bound::above(&x.held().with_bits(62).ln()).scale(-1) + Bound::pow2(-40),
                constants: table_count(most),
            }),
            length_tolerance: None,
        }
        .design();

        let unit = base.scale(design.angle_exponent);
        let z = start_angle(p, &(Interval::int(centre.clone()) * x.unit.scale(-3)), count, most, &unit)?;
        let [sum, difference] = [centre.clone(), -centre].map(|centre| {
            let word = add_round_constant(&mut p.b, mantissa, &centre);
            let codes = Range::new((&codes.lo << 3) + &centre, (&codes.hi << 3) + &centre);
            let word = p.b.wrap(word, codes.word());
            p.b.shift(word, design.guard)
        });
        let [_, _, word] = p.kernel(job, design.kernel, [sum, difference, z]);
        let error = inherited + design.angle_error.scale(1);
        Ok(vec![p.result(job, job.node, word, unit, error, &range)])
    }
}

/// An operand as `mantissa` × `unit` / 2^`count`.
struct Reduced<'a> {
    mantissa: Id,
    codes: &'a Range,
    count: Id,
    most: u32,
    unit: &'a Interval,
}

impl Reduced<'_> {
    /// The logarithm's word, unit and error by another method than CORDIC, if the recipe asks for one and it has an offer.
    fn approximated(
        &self,
        p: &mut Planner,
        job: &Job,
        tolerance: Bound,
        base: &Interval,
    ) -> Option<(Id, Interval, Bound)> {
        Some(()).filter(|()| p.cx.recipe.reduced.contains(&job.node))?;
        // The approximation is of ln(mantissa / least) from the least code on, so that no table has an empty half.
        let (least, tables) = (&self.codes.lo, f64::from(table_count(self.most)));
        let low = if self.most > 0 { least.clone() } else { IBig::ZERO };
        let codes = Range::new(least - &low, &self.codes.hi - &low);
        let (per_code, start) =
            (plain_unit() / Interval::int(least.clone()), Interval::small(i32::from(self.most > 0)));
        let function = Function {
            key: format!("ln {start:?}"),
            of: &|x| (x + &x.constant(start.clone())).ln(),
            is_exponential: false,
        };
        let delivery = Delivery::within(tolerance * (1.0 - TABLE_SHARE), base);
        let argument = Argument { word: p.b.wrap(self.mantissa, codes.word()), codes: &codes, unit: &per_code };
        let fraction = p.approximate(job, &function, &argument, &delivery, false)?;

        let rounding = Bound::above(&delivery.unit) * (ROUNDED_CONSTANT * tables);
        let finer = (rounding / (tolerance * TABLE_SHARE)).ceil_log2().max(0);
        let (unit, fraction) = (delivery.unit.scale(-finer), p.b.shift(fraction, finer));
        let octaves = start_angle(p, &(Interval::int(least.clone()) * self.unit), self.count, self.most, &unit).ok()?;
        Some((p.b.add(fraction, octaves), unit, delivery.error() + Term::StartConstants.of(rounding.scale(-finer))))
    }
}

fn table_count(most_shift: u32) -> u32 {
    bit_length(&most_shift.into()).div_ceil(TABLE_BITS).max(1)
}

/// ln(centre) − shift × ln 2 in codes of `unit`, as a sum of tables of the shift's bits.
fn start_angle(p: &mut Planner, centre: &Interval, shift: Id, most: u32, unit: &Interval) -> Result<Id, Diagnostic> {
    // The entries can be far larger than the result, so their precision follows from the unit alone.
    let bits = (ENTRY_GUARD_BITS - Bound::below(unit).floor_log2().min(0)) as u32;
    let mut angle = p.b.constant(0);
    for table in 0..table_count(most) {
        let low = table * TABLE_BITS;
        let offset = if table == 0 { centre.with_bits(bits).ln() } else { Interval::int(0) };
        let entry =
            |index: u32| paid_code(&((&offset - Interval::ln2(bits) * Interval::int(index << low)) / unit)).map(Some);
        let entries = (0..=(most >> low).min((1 << TABLE_BITS) - 1)).map(entry).collect::<Result<Vec<_>, _>>()?;
        let index = p.b.shr(shift, low);
        let part = p.b.lookup(index, &IBig::ZERO, &entries);
        angle = p.b.add(angle, part);
    }
    Ok(angle)
}
