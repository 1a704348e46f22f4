//! A polynomial in integers, by Horner's rule: its circuit, and the constant terms that make a segment right.
//!
//! The circuit leaves the constant term out. That is chosen last, from the integers for which every result in the
//! segment is in tolerance, and so absorbs the bias of every rounding.

use cordicc_datapath::{Builder, Datapath, Id, Range};
use cordicc_device::Dsp;
use cordicc_num::Word;

use crate::Goal;
use crate::evidence::{Evidence, Form, range_of};
use crate::offer::circuit;
use crate::target::{Real, real};

/// With a coefficient or a window added, a sum must still fit an `i64`.
const LARGEST_SUM: i128 = 1 << 60;

/// The precisions of one evaluation.
#[derive(Clone, Debug)]
pub struct Shape {
    pub offset_bits: u32,
    pub centred: bool,
    pub carries: bool,
    /// For each coefficient, the constant first: its bits below a code of the result. They may be fewer than none.
    pub fractions: Vec<i32>,
    pub truncation: Option<Truncation>,
}

/// How products leave their low bits out.
#[derive(Clone, Copy, Debug)]
pub struct Truncation {
    /// The bits that they keep below the sum that they go into.
    pub guard: i32,
    /// The block that they are cut to; none for rows of adders.
    pub dsp: Option<Dsp>,
}

/// sum = ⌊(the sum before × ⌊offset / 2^`dropped`⌋ − left out) / 2^`shift`⌋, to which the next coefficient is added.
struct Product {
    dropped: u32,
    left_out: [i128; 2],
    shift: i32,
}

pub struct Horner {
    pub shape: Shape,
    /// From the offset and the coefficients above the constant, the lowest first, to their sum.
    pub circuit: Datapath,
    /// The highest degree's first.
    products: Vec<Product>,
    centre: i64,
}

/// What a segment allows, and gives.
#[derive(Clone, Copy)]
pub struct Constants {
    lo: i64,
    hi: i64,
    /// The least and the greatest sum without the constant, at the segment's points.
    sums: [i64; 2],
    /// The least and the greatest result in its forms.
    results: [i64; 2],
}

impl Constants {
    pub const ANY: Self = Self { lo: i64::MIN, hi: i64::MAX, sums: EMPTY, results: EMPTY };

    /// Those for which ⌊(constant + sum) / 2^`fraction`⌋ is in the window, for any sum from `lo` to `hi`.
    pub fn meeting(self, [lo, hi]: [i64; 2], window: [i64; 2], fraction: i32) -> Option<Self> {
        let [least, beyond] = [window[0] << fraction, (window[1] + 1) << fraction];
        let sums = hull(self.sums, [lo, hi]);
        Some(Self { lo: self.lo.max(least - lo), hi: self.hi.min(beyond - 1 - hi), sums, ..self }).filter(Self::exist)
    }

    fn exist(&self) -> bool {
        self.lo <= self.hi
    }

    /// A constant, and the least and the greatest result with it. `wanted` is where the function would put it.
    pub fn choose(self, wanted: f64, fraction: i32) -> (i64, [i64; 2]) {
        let constant = (((wanted + 0.5) * 2f64.powi(fraction)) as i64).clamp(self.lo, self.hi);
        let at_points = if self.sums == EMPTY { EMPTY } else { self.sums.map(|sum| (sum + constant) >> fraction) };
        (constant, hull(self.results, at_points))
    }
}

/// The ends of a range with nothing in it yet.
pub const EMPTY: [i64; 2] = [i64::MAX, i64::MIN];

pub fn hull(a: [i64; 2], b: [i64; 2]) -> [i64; 2] {
    [a[0].min(b[0]), a[1].max(b[1])]
}

impl Horner {
    /// For coefficients in these words, the lowest degree above the constant first.
    pub fn new(shape: Shape, words: &[Word]) -> Self {
        let (mut b, bits) = (Builder::default(), shape.offset_bits);
        let centre = if shape.centred { 1 << (bits - 1) } else { 0 };
        let inputs: Vec<Word> = std::iter::once(Word::unsigned((bits + u32::from(shape.carries)).max(1)))
            .chain(words.iter().copied())
            .collect();
        let offset = centred(&mut b, inputs[0], centre, shape.carries);
        let (mut sum, mut products) = (b.constant(0), Vec::new());
        for power in (1..=words.len()).rev() {
            let coefficient = b.input(power, inputs[power]);
            let factor = b.add(coefficient, sum);
            // Bits of the offset far below the factor's own last bit move the product by less than that bit does.
            let dropped = bits.saturating_sub(b.word(factor).width + 1);
            let shift = shape.fractions[power] + (bits - dropped) as i32 - shape.fractions[power - 1];
            let short = b.shr(offset, dropped);
            let omitted = shape.truncation.map_or(0, |truncation| (shift - truncation.guard).max(0));
            let (product, left_out) = match shape.truncation {
                Some(Truncation { dsp, .. }) => b.truncated_product([factor, short], omitted as u32, dsp.as_ref()),
                None => (b.mul(factor, short), Range::new(0, 0)),
            };
            sum = b.shift(product, (omitted - shift).into());
            let left_out = [left_out.lo, left_out.hi].map(|end| i128::try_from(end).expect("factors of 61 bits"));
            products.push(Product { dropped, left_out, shift });
        }
        Self { circuit: circuit(b, &inputs, &[sum]), shape, products, centre }
    }

    /// The constant terms that are right with these other coefficients, the lowest first.
    pub fn constants(&self, coefficients: &[i64], evidence: &Evidence, goal: &Goal) -> Option<Constants> {
        let (mut at_points, fraction) = (Constants::ANY, self.shape.fractions[0]);
        for &(offset, window) in &evidence.points {
            at_points = at_points.meeting(self.sums(coefficients, offset)?, window, fraction)?;
        }
        evidence.forms.iter().try_fold(at_points, |constants, form| self.on_form(constants, coefficients, form, goal))
    }

    /// The least and the greatest that the circuit can give at an offset.
    fn sums(&self, coefficients: &[i64], offset: i64) -> Option<[i64; 2]> {
        let mut sums = [0i64; 2];
        for (product, &coefficient) in self.products.iter().zip(coefficients.iter().rev()) {
            let short = i128::from((offset - self.centre) >> product.dropped);
            let [a, b] = sums.map(|sum| i128::from(sum + coefficient).wrapping_mul(short));
            let ends = [a.min(b) - product.left_out[1], a.max(b) - product.left_out[0]];
            let [lo, hi] =
                ends.map(|end| if product.shift >= 0 { end >> product.shift } else { end << -product.shift });
            sums = (-LARGEST_SUM < lo && hi < LARGEST_SUM).then_some([lo as i64, hi as i64])?;
        }
        Some(sums)
    }

    fn on_form(&self, constants: Constants, coefficients: &[i64], form: &Form, goal: &Goal) -> Option<Constants> {
        let in_units = |offset: Real| offset.scale(-i64::from(self.shape.offset_bits));
        let (middle, radius) = (in_units(&form.middle - real(self.centre.into())), in_units(form.radius.clone()));
        let rounding = self.rounding(coefficients, &(&middle + &radius * Real::within(1.0)));

        // The polynomial in the form's own variable, less the function.
        let mut misses = vec![Real::small(0); form.terms.len().max(coefficients.len() + 1)];
        for (power, &coefficient) in coefficients.iter().enumerate().rev() {
            misses[0] = &misses[0] + real(coefficient.into()).scale(-i64::from(self.shape.fractions[power + 1]));
            for at in (0..misses.len()).rev() {
                misses[at] = &misses[at] * &middle + if at > 0 { &misses[at - 1] * &radius } else { Real::small(0) };
            }
        }
        misses.iter_mut().zip(&form.terms).for_each(|(miss, term)| *miss = &*miss - term);
        let (misses, tolerance) = (range_of(&misses) + rounding, Real::point(goal.tolerance));

        // The last floor takes off less than one code.
        let in_codes = |constant: Real| constant.scale(self.shape.fractions[0].into());
        let lo = in_codes(Real::small(1) - &tolerance - Real::point(misses.lo)).hi.ceil() as i64;
        let hi = in_codes(&tolerance - Real::point(misses.hi)).lo.floor() as i64;
        let reach = &form.values + Real::within(goal.tolerance);
        let reach = [reach.lo.ceil() as i64, reach.hi.floor() as i64];
        let is_limited = goal.limits.is_none_or(|[least, greatest]| least <= reach[0] && reach[1] <= greatest);
        let results = hull(constants.results, reach);
        Some(Constants { lo: constants.lo.max(lo), hi: constants.hi.min(hi), results, ..constants })
            .filter(|constants| in_codes(misses).largest() < LARGEST_SUM as f64 && is_limited && constants.exist())
    }

    /// What the circuit's sum differs by from the exact polynomial at any of these `units` of the offset, in codes.
    ///
    /// The floor of the last product is left out: with a whole constant, it changes nothing after the result's own floor.
    fn rounding(&self, coefficients: &[i64], units: &Real) -> Real {
        let (mut exact, mut error, bits) = (Real::small(0), Real::small(0), i64::from(self.shape.offset_bits));
        for (product, power) in self.products.iter().zip((1..=coefficients.len()).rev()) {
            let [own, next] = [power, power - 1].map(|power| -i64::from(self.shape.fractions[power]));
            exact = exact + real(coefficients[power - 1].into()).scale(own);
            let unread = real(0).hull(&real((1 << product.dropped) - 1)).scale(-bits);
            let left_out =
                real(product.left_out[0]).hull(&real(product.left_out[1])).scale(next - i64::from(product.shift));
            let floored = Real::new(0.0, if power > 1 && product.shift > 0 { 1.0 } else { 0.0 }).scale(next);
            error = &error * units - (&exact + &error) * unread - left_out - floored;
            exact = exact * units;
        }
        error
    }
}

fn centred(b: &mut Builder, word: Word, centre: i64, carries: bool) -> Id {
    let (offset, half) = (b.input(0, word), b.constant(centre));
    if centre == 0 {
        return offset;
    }
    if carries {
        let difference = b.sub(offset, half);
        return b.wrap(difference, Range::new(-centre, centre).word());
    }
    let flipped = b.xor(offset, half);
    b.wrap(flipped, Word::signed(word.width))
}
