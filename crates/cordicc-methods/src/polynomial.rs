//! Piecewise polynomials, and plain tables as those of degree 0: the search for degrees, segments and precisions.

use cordicc_datapath::{Op, Range, tiles};
use cordicc_device::Dsp;
use cordicc_num::Word;

use crate::evidence::Evidence;
use crate::fit::Fit;
use crate::horner::{EMPTY, Horner, Shape, Truncation, hull};
use crate::layout::Layout;
use crate::offer::{Start, column, inline};
use crate::{Goal, Offer, Target};

const HIGHEST_DEGREE: usize = 6;

/// The longest table of coefficients. A higher degree is smaller than a longer one on any device.
const LONGEST_TABLE: usize = 1 << 11;

/// The longest plain table, which fills a dozen of the largest RAM blocks.
const LONGEST_PLAIN_TABLE: usize = 1 << 14;

/// A table this short is one LUT a bit, so a higher degree has nothing to save.
const SHORT_TABLE: usize = 16;

/// The bits below a code that the constant term may have, and the linear one.
const CONSTANT_FRACTIONS: std::ops::RangeInclusive<i32> = 1..=5;
const SLOPE_FRACTIONS: std::ops::RangeInclusive<i32> = -1..=7;

/// The bits that a truncated product may keep below its sum.
const GUARDS: std::ops::RangeInclusive<i32> = 0..=4;

/// What is added in turn to the slope of a segment for which no constant term is right.
const NUDGES: [i64; 7] = [0, 1, -1, 2, -2, 3, -3];

pub fn plain_tables(target: &Target, goal: &Goal) -> Vec<Offer> {
    let shape = |fit: &Fit| Shape {
        offset_bits: fit.layout.offset_bits(),
        centred: fit.centred,
        carries: target.carries,
        fractions: vec![0],
        truncation: None,
    };
    let fits = fits(target, goal, 0, LONGEST_PLAIN_TABLE);
    fits.iter().filter_map(|fit| Search::new(target, goal, fit)?.offer(shape(fit))).collect()
}

pub fn offers(target: &Target, goal: &Goal) -> Vec<Offer> {
    let mut offers = Vec::new();
    for degree in 1..=HIGHEST_DEGREE {
        let (fits, before) = (fits(target, goal, degree, LONGEST_TABLE), offers.len());
        offers.extend(fits.iter().filter_map(|fit| Search::new(target, goal, fit)).flat_map(Search::offers));
        if offers.len() > before && fits.iter().any(|fit| fit.segments.len() <= 2 * SHORT_TABLE) {
            break;
        }
    }
    offers
}

/// The coarsest even layout that fits and the next finer; and the same by magnitude, if that is much shorter.
fn fits(target: &Target, goal: &Goal, degree: usize, longest: usize) -> Vec<Fit> {
    let coarsest_two = |layouts: Vec<Layout>, longest: usize| -> Vec<Fit> {
        let short = layouts.into_iter().take_while(|layout| layout.table_length(target) <= longest);
        short.filter_map(|layout| Fit::of(target, goal, layout, degree)).take(2).collect()
    };
    let length = |fits: &[Fit]| fits.first().map(|fit| fit.layout.table_length(target));
    let mut all = coarsest_two(Layout::even(target).collect(), longest);
    // A normaliser is worth its logic only if it saves most of a table that is not short.
    let mut limit = length(&all).map_or(longest, |even| if even > 4 * SHORT_TABLE { even / 2 } else { 0 });
    let mut by_magnitude = Vec::new();
    for layouts in Layout::by_magnitude(target) {
        let found = coarsest_two(layouts, limit);
        if let Some(length) = length(&found) {
            (limit, by_magnitude) = (length / 2, found);
        }
    }
    all.append(&mut by_magnitude);
    all
}

/// Whether one of the offer's products is too large for a block.
fn needs_tiles(offer: &Offer, dsp: &Dsp) -> bool {
    let graph = &offer.circuit.graph;
    let mut products = graph.iter().filter(|(_, node)| node.op == Op::Mul);
    products.any(|(_, node)| !tiles::fit_one_block([0, 1].map(|side| graph[node.args[side]].word), dsp))
}

struct Search<'a> {
    target: &'a Target<'a>,
    goal: &'a Goal,
    fit: &'a Fit,
    evidence: Vec<Evidence>,
    /// The segment that failed last. It is tried first, since it is the likeliest to fail again.
    hardest: usize,
}

/// A segment's coefficients, the constant first, and its least and greatest result.
type Solution = (Vec<i64>, [i64; 2]);

impl<'a> Search<'a> {
    fn new(target: &'a Target, goal: &'a Goal, fit: &'a Fit) -> Option<Self> {
        let degree = fit.polynomials[0].len() - 1;
        let evidence = fit.segments.iter().map(|segment| Evidence::of(target, goal, segment, degree));
        Some(Self { target, goal, fit, evidence: evidence.collect::<Option<_>>()?, hardest: 0 })
    }

    /// For each precision of the constant term, the least of the others: with whole products, and with truncated ones.
    fn offers(mut self) -> Vec<Offer> {
        let (mut offers, mut slope, mut blocks) = (Vec::new(), i32::MAX, None);
        let (mut bits_in_logic, mut bits_on_blocks) = (i32::MAX, i32::MAX);
        for constant in CONSTANT_FRACTIONS {
            let mut coarser = SLOPE_FRACTIONS.take_while(|&bits| bits < slope);
            if let Some((bits, offer)) =
                coarser.find_map(|bits| Some((bits, self.offer(self.shape(constant, bits, None))?)))
            {
                (slope, blocks) = (bits, self.target.dsp.filter(|dsp| needs_tiles(&offer, dsp)));
                offers.push(offer);
            }
            for slope in SLOPE_FRACTIONS.filter(|&bits| bits >= slope).take(2) {
                offers.extend(self.truncated([constant, slope], None, &mut bits_in_logic));
                offers.extend(blocks.and_then(|_| self.truncated([constant, slope], blocks, &mut bits_on_blocks)));
            }
        }
        offers
    }

    /// The offer with the fewest guard bits, if it has fewer bits than the `best` so far. Its products' size follows those.
    fn truncated(&mut self, [constant, slope]: [i32; 2], dsp: Option<Dsp>, best: &mut i32) -> Option<Offer> {
        let mut guards = GUARDS.take_while(|guard| constant + guard + slope < *best);
        let with = |guard| Some((guard, self.offer(self.shape(constant, slope, Some(Truncation { guard, dsp })))?));
        let (guard, offer) = guards.find_map(with)?;
        *best = constant + guard + slope;
        Some(offer)
    }

    fn shape(&self, constant: i32, slope: i32, truncation: Option<Truncation>) -> Shape {
        // Each power of a centred offset is half the last, so its coefficient needs one bit less.
        let higher = (0..self.fit.polynomials[0].len() as i32 - 1).map(|above| slope - above);
        let fractions = std::iter::once(constant).chain(higher).collect();
        Shape {
            offset_bits: self.fit.layout.offset_bits(),
            centred: self.fit.centred,
            carries: self.target.carries,
            fractions,
            truncation,
        }
    }

    fn offer(&mut self, shape: Shape) -> Option<Offer> {
        let rounded = |polynomial: &Vec<f64>| -> Vec<i64> {
            polynomial
                .iter()
                .zip(&shape.fractions)
                .skip(1)
                .map(|(c, &bits)| (c * 2f64.powi(bits)).round() as i64)
                .collect()
        };
        let rows: Vec<Vec<i64>> = self.fit.polynomials.iter().map(rounded).collect();
        let ends = |power: usize| rows.iter().fold([0, 0], |[lo, hi], row| [row[power].min(lo), row[power].max(hi)]);
        let words: Vec<Word> = (0..rows[0].len()).map(ends).map(|[lo, hi]| Range::new(lo, hi).word()).collect();
        let horner = Horner::new(shape, &words);
        self.solve(&horner, &words, self.hardest, &rows[self.hardest])?;
        let mut solutions = Vec::with_capacity(rows.len());
        for (at, row) in rows.iter().enumerate() {
            let Some(solution) = self.solve(&horner, &words, at, row) else {
                self.hardest = at;
                return None;
            };
            solutions.push(solution);
        }
        Some(self.build(&horner, &solutions))
    }

    fn solve(&self, horner: &Horner, words: &[Word], at: usize, rounded: &[i64]) -> Option<Solution> {
        let nudges = &NUDGES[..if rounded.is_empty() || !self.target.is_sampled() { 1 } else { NUDGES.len() }];
        nudges.iter().find_map(|nudge| {
            let mut row = rounded.to_vec();
            if let Some(slope) = row.first_mut() {
                *slope = Some(*slope + nudge).filter(|&slope| words[0].wrap(&slope.into()) == slope.into())?;
            }
            let constants = horner.constants(&row, &self.evidence[at], self.goal)?;
            let (constant, results) = constants.choose(self.fit.polynomials[at][0], horner.shape.fractions[0]);
            row.insert(0, constant);
            Some((row, results))
        })
    }

    fn build(&self, horner: &Horner, solutions: &[Solution]) -> Offer {
        let (mut start, Fit { layout, segments, .. }) = (Start::new(self.target), self.fit);
        let ([address, offset], length) = (layout.build(&mut start), layout.table_length(self.target));
        let (b, degree) = (&mut start.b, horner.shape.fractions.len() - 1);
        let entries =
            |power: usize| segments.iter().zip(solutions).map(move |(segment, (row, _))| (segment.address, row[power]));
        let mut words: Vec<_> = (0..=degree).map(|power| column(b, address, length, entries(power))).collect();
        let constant = std::mem::replace(&mut words[0], offset);
        let rest = inline(b, &horner.circuit, &words)[0];
        let sum = b.add(constant, rest);
        let result = b.shr(sum, horner.shape.fractions[0] as u32);

        let results = solutions.iter().map(|(_, own)| *own).fold(EMPTY, hull);
        let place = format!("{} {}", segments.len(), layout.describe());
        let products = match horner.shape.truncation {
            None => "",
            Some(Truncation { dsp: None, .. }) => ", with truncated products",
            Some(_) => ", with products cut to the blocks",
        };
        let summary = match degree {
            0 => format!("a table of {place}"),
            _ => format!("polynomials of degree {degree} on {place}{products}"),
        };
        start.finish(result, results, summary)
    }
}
