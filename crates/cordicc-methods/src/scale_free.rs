//! Scale-free hyperbolic steps for an exponential, after Aggarwal, Meher and Khare (2013).
//!
//! On the diagonal x = y, a hyperbolic rotation by a is a product with e^a = 1 + a + a²/2 + …, which is a few shifts and
//! adds and has no gain. So a step can be skipped, and each bit of the angle says whether its own is taken: there is no
//! angle to keep track of. A table takes the highest bits.

use cordicc_num::Word;

use crate::offer::{Start, column};
use crate::target::{Real, real};
use crate::{Goal, Offer, Target};

/// The address bits of the table that are tried.
const TABLE_BITS: std::ops::RangeInclusive<u32> = 4..=6;

/// The bits below a code that the steps may keep.
const FRACTIONS: std::ops::RangeInclusive<i64> = 2..=10;

/// The codes that an entry of the table may be off by: its rounding, and the width of its enclosure.
const ENTRY_ERROR: f64 = 0.51;

/// A step's factor less 1, as ± 2^−shift each.
type Digits = Vec<(bool, u32)>;

pub fn offers(target: &Target, goal: &Goal) -> Vec<Offer> {
    let Some(rate) = target.rate.as_ref().filter(|_| !target.carries && goal.limits.is_none()) else {
        return Vec::new();
    };
    let span = i64::BITS - (target.codes[1] - target.codes[0]).leading_zeros();
    let with_table = |bits: u32| {
        FRACTIONS.into_iter().find_map(|fraction| offer(target, goal, rate, span.saturating_sub(bits), fraction))
    };
    TABLE_BITS.filter_map(with_table).collect()
}

/// The digits of `excess`, until what is left of it is at most `enough`; and their sum.
fn digits(excess: f64, enough: f64) -> (Digits, Real) {
    let (mut digits, mut rest, mut sum) = (Vec::new(), excess, Real::small(0));
    while rest.abs() > enough {
        let shift = (-libm::log2(rest.abs() * 1.5).floor()).max(0.0) as u32;
        let digit = rest.signum() * 0.5f64.powi(shift as i32);
        digits.push((rest < 0.0, shift));
        (rest, sum) = (rest - digit, sum + Real::point(digit));
    }
    (digits, sum)
}

/// With a step for each of the `low_bits`, if that is proven to meet the goal.
fn offer(target: &Target, goal: &Goal, rate: &Real, low_bits: u32, fraction: i64) -> Option<Offer> {
    let values = target.at(target.codes[0]).hull(&target.at(target.codes[1]));
    // Beyond this, a factor has no short series.
    let growth = Some(rate.abs().scale(low_bits.into()).exp()).filter(|growth| growth.hi < 16.0)?;
    goal.window(&values).filter(|_| goal.end_beyond(&values).is_none() && values.hi < 2f64.powi(44))?;

    // The sum is the function × `ratio` + `floors` codes of its own.
    let (mut ratio, mut floors, mut steps) = (Real::small(1), Real::within(ENTRY_ERROR), Vec::new());
    for bit in (0..low_bits).rev() {
        let factor = rate.scale(bit.into()).exp();
        let (digits, excess) =
            digits(factor.lo - 1.0, 0.5f64.powi(fraction as i32 + 1) * factor.lo / values.hi.max(1.0));
        let built = excess + Real::small(1);
        let lost =
            |negative: bool| digits.iter().filter(|&&(sign, shift)| sign == negative && shift > 0).count() as f64;
        ratio = &ratio * (&built / factor).hull(&Real::small(1));
        floors = floors.hull(&(&floors * built + Real::new(-lost(false), lost(true))));
        steps.push((bit, digits));
    }
    let error = (&values * (ratio - Real::small(1))).scale(fraction) + floors;

    // The last floor takes off up to a code less one bit, and a constant centres all of it.
    let error = error - Real::new(0.0, 2f64.powi(fraction as i32) - 1.0);
    let bias = -((error.lo + error.hi) / 2.0).round();
    if (error + Real::point(bias)).scale(-fraction).largest() > goal.tolerance {
        return None;
    }
    let cells = target.codes.map(|code| code >> low_bits);
    let length = ((cells[1] - cells[0] + 1) as usize).next_power_of_two();
    let entry = |cell: i64| {
        // The first cell may start below the target's codes.
        let code = (cell << low_bits).max(target.codes[0]);
        let start = (target.at(code) * (rate * real(((cell << low_bits) - code).into())).exp()).scale(fraction);
        let nearest = start.lo.round();
        ((start - Real::point(nearest)).largest() <= ENTRY_ERROR)
            .then_some((cell as usize & (length - 1), nearest as i64))
    };
    let entries: Vec<(usize, i64)> = (cells[0]..=cells[1]).map(entry).collect::<Option<_>>()?;
    let widest = (Real::point(values.hi + 1.0) * growth).scale(fraction + 1).hi;
    let reach = values + Real::within(goal.tolerance);
    let design = Design { low_bits, fraction, length, entries, steps, bias: bias as i64, widest };
    Some(design.build(target, [reach.lo.ceil() as i64, reach.hi.floor() as i64]))
}

struct Design {
    low_bits: u32,
    fraction: i64,
    length: usize,
    entries: Vec<(usize, i64)>,
    steps: Vec<(u32, Digits)>,
    bias: i64,
    /// No sum on the way is larger in size.
    widest: f64,
}

impl Design {
    fn build(self, target: &Target, results: [i64; 2]) -> Offer {
        let mut start = Start::new(target);
        let (b, word) = (&mut start.b, Word::signed(libm::log2(self.widest).ceil() as u32 + 2));
        let (cell, zero) = (b.shr(start.argument, self.low_bits), b.constant(0));
        let mut value = column(b, cell, self.length, self.entries.iter().copied());
        let taken: Vec<_> = self.steps.iter().filter(|(_, digits)| !digits.is_empty()).collect();
        for (bit, digits) in &taken {
            let is_set = b.bit(start.argument, *bit);
            let gated = b.mux(is_set, value, zero);
            let excess = digits.iter().rev().fold(zero, |sum, &(is_negative, shift)| {
                let term = b.shift(gated, -i64::from(shift));
                if is_negative { b.sub(sum, term) } else { b.add(sum, term) }
            });
            let sum = b.add(value, excess);
            value = b.wrap(sum, word);
        }
        let centred = b.add_constant(value, self.bias);
        let result = b.shr(centred, self.fraction as u32);
        let summary = format!("a table of {} entries, and {} scale-free steps", self.entries.len(), taken.len());
        start.finish(result, results, summary)
    }
}
