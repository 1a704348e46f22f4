//! Multipartite tables: a linear segment whose product is a sum of small tables, one for each slice of the offset.
//!
//! Neighbouring segments have nearly one slope, so they share such a table; the more of them, the lower the slice.
//! Every code is checked.

use cordicc_datapath::{Builder, Id};
use cordicc_num::Word;

use crate::evidence::Evidence;
use crate::fit::Fit;
use crate::horner::{Constants, EMPTY, hull};
use crate::layout::Layout;
use crate::offer::{Start, column};
use crate::{Goal, Offer, Target};

const LONGEST_TABLE: usize = 1 << 12;
const MOST_SLICES: u32 = 3;

/// The bits below a code that the tables may have.
const FRACTIONS: std::ops::RangeInclusive<i32> = 1..=4;

/// The errors, in codes, that sharing slopes is tried with, for all slices together.
const SHARING_ERRORS: [f64; 5] = [0.6, 0.42, 0.3, 0.2, 0.1];

/// Some bits of the offset, and the table of what they add.
#[derive(Clone, PartialEq)]
struct Slice {
    low: u32,
    bits: u32,
    /// 2^this many segments share a slope.
    shared_bits: u32,
    /// For each such group, in codes of the result for each of the argument.
    slopes: Vec<f64>,
}

impl Slice {
    /// With the most sharing that adds no more than `error`.
    fn new(fit: &Fit, length: usize, low: u32, bits: u32, error: f64) -> Self {
        let reach = ((1i64 << bits) - 1) as f64 * (1i64 << low) as f64 / 2.0;
        let ends = |shared_bits: u32| {
            let mut groups = vec![[f64::INFINITY, f64::NEG_INFINITY]; length >> shared_bits];
            for (segment, polynomial) in fit.segments.iter().zip(&fit.polynomials) {
                let (slope, [lo, hi]) = (
                    polynomial[1] / (1i64 << fit.layout.offset_bits()) as f64,
                    &mut groups[segment.address >> shared_bits],
                );
                (*lo, *hi) = (lo.min(slope), hi.max(slope));
            }
            groups
        };
        let is_near = |&shared_bits: &u32| ends(shared_bits).iter().all(|[lo, hi]| (hi - lo) / 2.0 * reach <= error);
        let shared_bits = (0..=length.ilog2()).take_while(is_near).last().unwrap_or(0);
        Self { low, bits, shared_bits, slopes: ends(shared_bits).iter().map(|[lo, hi]| (lo + hi) / 2.0).collect() }
    }

    /// The entry at `index` above the slice's middle. The one as far below the middle is this inverted.
    fn upper_entry(&self, group: usize, index: i64, fraction: i32) -> i64 {
        (self.slopes[group] * (index as f64 + 0.5) * 2f64.powi(self.low as i32 + fraction)).floor() as i64
    }

    fn entry(&self, group: usize, index: i64, fraction: i32) -> i64 {
        match index - (1 << (self.bits - 1)) {
            above @ 0.. => self.upper_entry(group, above, fraction),
            below => !self.upper_entry(group, !below, fraction),
        }
    }

    /// Every entry, a group at a time.
    fn entries(&self, fraction: i32) -> Vec<i64> {
        let of_group = |group| (0..1 << self.bits).map(move |index| self.entry(group, index, fraction));
        (0..self.slopes.len()).flat_map(of_group).collect()
    }

    /// A table that is `halved` holds only the upper entries, and has inverters before and after.
    fn build(&self, b: &mut Builder, [address, offset]: [Id; 2], fraction: i32, halved: bool) -> Id {
        let (group, mut index) = (b.shr(address, self.shared_bits), b.shr(offset, self.low));
        let (bits, is_above) = (self.bits - u32::from(halved), b.bit(index, self.bits - 1));
        let is_below = if halved { b.not(is_above) } else { b.constant(0) };
        index = b.invert_if(index, is_below);
        let groups = (0..self.slopes.len()).filter(|&group| self.slopes[group].is_finite());
        let entries = groups.flat_map(|group| (0..1 << bits).map(move |index| (group, index))).map(|(group, index)| {
            let entry =
                if halved { self.upper_entry(group, index, fraction) } else { self.entry(group, index, fraction) };
            (group << bits | index as usize, entry)
        });
        let both = b.join(group, index, bits);
        let entry = column(b, both, self.slopes.len() << bits, entries);
        b.invert_if(entry, is_below)
    }
}

pub fn offers(target: &Target, goal: &Goal) -> Vec<Offer> {
    let layouts = Layout::even(target).take_while(|layout| layout.table_length(target) <= LONGEST_TABLE);
    let usable = layouts.filter(|layout| target.is_sampled() && layout.offset_bits() > 0);
    let fits = usable.filter_map(|layout| Fit::of(target, goal, layout, 1)).take(3);
    fits.filter_map(|fit| on_fit(target, goal, &fit)).flatten().collect()
}

fn on_fit(target: &Target, goal: &Goal, fit: &Fit) -> Option<Vec<Offer>> {
    let evidence = fit.segments.iter().map(|segment| Evidence::of(target, goal, segment, 1)).collect::<Option<_>>()?;
    let (search, bits, length) =
        (Search { target, fit, evidence }, fit.layout.offset_bits(), fit.layout.table_length(target));
    // A carry would make the offset overflow its slices.
    let counts = (1..=MOST_SLICES.min(bits)).filter(|_| !target.carries);
    let offers = counts.flat_map(|count| {
        let bounds = |place: u32| (place * bits).div_ceil(count);
        let slices = |error: &f64| -> Vec<Slice> {
            let slice = |place| {
                Slice::new(fit, length, bounds(place), bounds(place + 1) - bounds(place), error / f64::from(count))
            };
            (0..count).map(slice).collect()
        };
        let mut sharings: Vec<Vec<Slice>> = SHARING_ERRORS.iter().map(slices).collect();
        sharings.dedup();
        sharings.retain(|slices| slices.iter().all(|slice| slice.slopes.len() << slice.bits <= 2 * LONGEST_TABLE));
        let solved =
            sharings.iter().filter_map(|slices| FRACTIONS.into_iter().find_map(|bits| search.offers(slices, bits)));
        solved.take(2).flatten().collect::<Vec<_>>()
    });
    Some(offers.collect())
}

struct Search<'a> {
    target: &'a Target<'a>,
    fit: &'a Fit,
    evidence: Vec<Evidence>,
}

impl Search<'_> {
    /// With whole tables and with halved ones, which give the same results.
    fn offers(&self, slices: &[Slice], fraction: i32) -> Option<[Offer; 2]> {
        let tables: Vec<Vec<i64>> = slices.iter().map(|slice| slice.entries(fraction)).collect();
        let solve = |((segment, evidence), polynomial): ((&crate::layout::Segment, &Evidence), &Vec<f64>)| {
            let constants = evidence.points.iter().try_fold(Constants::ANY, |constants, &(offset, window)| {
                let parts = slices.iter().zip(&tables).map(|(slice, table)| {
                    let index = (offset >> slice.low) as usize & ((1 << slice.bits) - 1);
                    table[(segment.address >> slice.shared_bits) << slice.bits | index]
                });
                constants.meeting([parts.sum(); 2], window, fraction)
            })?;
            Some(constants.choose(polynomial[0] + if self.fit.centred { 0.0 } else { polynomial[1] / 2.0 }, fraction))
        };
        let segments = self.fit.segments.iter().zip(&self.evidence).zip(&self.fit.polynomials);
        // Most functions are hardest at an end.
        solve(segments.clone().next_back()?)?;
        let solutions: Vec<(i64, [i64; 2])> = segments.map(solve).collect::<Option<_>>()?;
        Some([false, true].map(|halved| self.build(slices, fraction, halved, &solutions)))
    }

    fn build(&self, slices: &[Slice], fraction: i32, halved: bool, solutions: &[(i64, [i64; 2])]) -> Offer {
        let (mut start, Fit { layout, segments, .. }) = (Start::new(self.target), self.fit);
        let ([address, offset], length) = (layout.build(&mut start), layout.table_length(self.target));
        let b = &mut start.b;
        let address = b.wrap(address, Word::unsigned(length.ilog2().max(1)));
        let starts = segments.iter().zip(solutions).map(|(segment, (constant, _))| (segment.address, *constant));
        let mut parts: Vec<Id> =
            slices.iter().map(|slice| slice.build(b, [address, offset], fraction, halved)).collect();
        parts.push(column(b, address, length, starts));
        let sum = parts.into_iter().reduce(|sum, part| b.add(sum, part)).expect("a table of starts");
        let result = b.shr(sum, fraction as u32);
        let results = solutions.iter().map(|(_, own)| *own).fold(EMPTY, hull);
        let summary = format!("multipartite tables: {} starts, and {} of offsets", segments.len(), slices.len());
        start.finish(result, results, summary)
    }
}
