//! A function to compute, and what counts as computing it.

use cordicc_datapath::Range;
use cordicc_device::Dsp;
use cordicc_num::{Interval, Series};

/// An argument has at most this many bits, so that codes and their differences fit an `i64`.
pub const MOST_ARGUMENT_BITS: u32 = 61;

/// A result is below 2^this, which leaves the enclosures in `f64` a few bits to spare.
const MOST_RESULT_BITS: i32 = 46;

/// A function with no more codes than this is worked out at each of them.
const MOST_SAMPLES: i64 = (1 << 16) + 1;

/// The pieces that a range is cut into for a bound on the slope.
const SLOPE_PIECES: u32 = 128;

pub(crate) type Real = Interval<f64>;

/// A function from an argument's code to a result in codes.
pub struct Target<'a> {
    function: &'a dyn Fn(&Series) -> Series,
    /// The least and the greatest code of the argument's word.
    pub(crate) codes: [i64; 2],
    /// Whether one more bit is added to that word.
    pub(crate) carries: bool,
    /// If it is an exponential: the natural logarithm of its growth from one code to the next.
    pub(crate) rate: Option<Real>,
    /// The block that products may be cut to.
    pub(crate) dsp: Option<Dsp>,
    samples: Vec<Real>,
}

impl<'a> Target<'a> {
    /// The function on the codes from `codes[0]` to `codes[1]`, and on one more if it `carries`.
    pub fn new(function: &'a dyn Fn(&Series) -> Series, codes: [i64; 2], carries: bool) -> Self {
        let mut target = Self { function, codes, carries, rate: None, dsp: None, samples: Vec::new() };
        if target.last() - codes[0] < MOST_SAMPLES {
            target.samples = (codes[0]..=target.last()).map(|code| target.at(code)).collect();
        }
        target
    }

    /// Says that the function is a constant above zero times e^(`rate` × code).
    pub fn growing_at(self, rate: Option<Interval<f64>>) -> Self {
        Self { rate, ..self }
    }

    /// Says what shape the device's multipliers have.
    pub fn for_blocks(self, dsp: Option<Dsp>) -> Self {
        Self { dsp, ..self }
    }

    /// The greatest argument.
    pub(crate) fn last(&self) -> i64 {
        self.codes[1] + i64::from(self.carries)
    }

    pub(crate) fn range(&self) -> Range {
        Range::new(self.codes[0], self.codes[1])
    }

    pub(crate) fn is_sampled(&self) -> bool {
        !self.samples.is_empty()
    }

    pub(crate) fn at(&self, code: i64) -> Real {
        match self.samples.get((code - self.codes[0]) as usize) {
            Some(sample) => sample.clone(),
            None => self.series(&Series::variable(real(code.into()), 0)).value().clone(),
        }
    }

    pub(crate) fn series(&self, code: &Series) -> Series {
        (self.function)(code)
    }
}

/// A bound on the size of a function's slope over a range; infinite if it may jump.
pub fn steepest(function: &dyn Fn(&Series) -> Series, range: &Interval<f64>) -> f64 {
    if !range.is_finite() {
        return f64::INFINITY;
    }
    let end = |piece: u32| match piece {
        SLOPE_PIECES => range.hi,
        _ => (range.lo + range.width() * f64::from(piece) / f64::from(SLOPE_PIECES)).min(range.hi),
    };
    let slope = |piece: u32| function(&Series::variable(Real::new(end(piece), end(piece + 1)), 1)).terms()[1].largest();
    (0..SLOPE_PIECES).map(slope).fold(0.0, f64::max)
}

/// How near a result must be.
#[derive(Clone, Debug)]
pub struct Goal {
    /// In codes. Above a half.
    pub tolerance: f64,
    /// Where the function lies beyond this, anything between it and this will do in its place.
    pub care: Interval<f64>,
    /// The result must never leave these. They must hold `care`.
    pub limits: Option<[i64; 2]>,
}

impl Goal {
    /// Every result within `tolerance` codes of the function.
    pub fn within(tolerance: f64) -> Self {
        Self { tolerance, care: Interval::entire(), limits: None }
    }

    /// The least and the greatest result that is right wherever in `values` the function lies.
    pub(crate) fn window(&self, values: &Real) -> Option<[i64; 2]> {
        let (tolerance, largest) = (Real::point(self.tolerance), 2f64.powi(MOST_RESULT_BITS));
        let [highest, lowest] = [values.hi.min(self.care.hi), values.lo.max(self.care.lo)];
        if !(highest.abs() < largest && lowest.abs() < 2.0 * largest || self.end_beyond(values).is_some()) {
            return None;
        }
        let ends = [highest, lowest].map(|end| Real::point(end.clamp(-2.0 * largest, 2.0 * largest)));
        let [lo, hi] = [(&ends[0] - &tolerance).hi.ceil() as i64, (&ends[1] + &tolerance).lo.floor() as i64];
        let [least, greatest] = self.limits.unwrap_or([i64::MIN, i64::MAX]);
        Some([lo.max(least), hi.min(greatest)])
    }

    /// The end of `care` that all of these values lie beyond, if there is one.
    pub(crate) fn end_beyond(&self, values: &Real) -> Option<f64> {
        let end = if values.lo >= self.care.hi { self.care.hi } else { self.care.lo };
        ((values.lo >= self.care.hi || values.hi <= self.care.lo) && end.abs() < 2f64.powi(MOST_RESULT_BITS))
            .then_some(end)
    }
}

/// An interval that holds the integer.
pub(crate) fn real(value: i128) -> Real {
    let near = value as f64;
    if near as i128 == value { Real::point(near) } else { Real::new(near.next_down(), near.next_up()) }
}
