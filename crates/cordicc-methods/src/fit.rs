//! Polynomials that are near a function on a segment. Nothing here is trusted.

use std::f64::consts::PI;

use crate::layout::{Layout, Segment};
use crate::{Goal, Target};

/// The codes that a fit leaves for rounding the result. Where every code is known, that seldom takes its whole half.
const ROUNDING_ON_POINTS: f64 = 0.45;
const ROUNDING_ON_FORMS: f64 = 0.52;

/// A polynomial in u = offset / 2^bits − centre, its constant first.
pub type Polynomial = Vec<f64>;

/// A layout on which polynomials of some degree seem near enough.
pub struct Fit {
    pub layout: Layout,
    pub segments: Vec<Segment>,
    pub polynomials: Vec<Polynomial>,
    /// Whether u is measured from the middle of a segment, and not from its start.
    pub centred: bool,
}

/// From degree 2 on, u is measured from the middle, where each power of it is smaller than the last.
///
/// So it is for a line, if a block adds only to a product with a sign.
fn is_centred(target: &Target, degree: usize, offset_bits: u32) -> bool {
    let wants_sign = !target.carries && target.dsp.is_some_and(|dsp| dsp.adder_bits > 0 && !dsp.cascades);
    offset_bits > 0 && (degree > 1 || degree == 1 && wants_sign)
}

impl Fit {
    pub fn of(target: &Target, goal: &Goal, layout: Layout, degree: usize) -> Option<Self> {
        let allowed = goal.tolerance - if target.is_sampled() { ROUNDING_ON_POINTS } else { ROUNDING_ON_FORMS };
        let (segments, bits) = (layout.segments(target), layout.offset_bits());
        let fitted = |segment| Some(fitted(target, goal, segment, degree, bits)).filter(|(_, error)| *error <= allowed);
        // Most functions are hardest at an end.
        fitted(segments.last()?)?;
        let polynomials = segments.iter().map(|segment| Some(fitted(segment)?.0)).collect::<Option<_>>()?;
        Some(Self { layout, segments, polynomials, centred: is_centred(target, degree, bits) })
    }
}

/// The polynomial through the function at the codes nearest to Chebyshev's points, and about its error.
fn fitted(target: &Target, goal: &Goal, segment: &Segment, degree: usize, bits: u32) -> (Polynomial, f64) {
    let [first, last] = segment.codes;
    let at_angle = |angle: f64| first + ((last - first) as f64 * (1.0 - libm::cos(angle)) / 2.0).round() as i64;
    let spread = |count: usize, phase: f64| {
        let mut codes: Vec<i64> =
            (0..count).map(|index| at_angle(PI * (index as f64 + phase) / (degree + 1) as f64).min(last)).collect();
        codes.dedup();
        codes
    };
    let point = |code: i64| {
        let u = segment.offset(code) as f64 / (1u64 << bits) as f64
            - if is_centred(target, degree, bits) { 0.5 } else { 0.0 };
        // A result that may not pass a limit must bend to it.
        (u, if goal.limits.is_some() { target.at(code).clamp(&goal.care) } else { target.at(code) })
    };
    let [nodes, checks]: [Vec<_>; 2] =
        [spread(degree + 1, 0.5), spread(degree + 2, 0.0)].map(|codes| codes.into_iter().map(point).collect());
    let all = nodes.iter().chain(&checks).fold(nodes[0].1.clone(), |all, (_, value)| all.hull(value));
    if let Some(end) = goal.end_beyond(&all) {
        return ((0..=degree).map(|power| if power == 0 { end } else { 0.0 }).collect(), 0.0);
    }
    let mut polynomial = through(&nodes.iter().map(|(u, value)| (*u, value.lo)).collect::<Vec<_>>());
    polynomial.resize(degree + 1, 0.0);
    let misses = checks.iter().map(|(u, value)| polynomial.iter().rev().fold(0.0, |sum, c| sum * u + c) - value.lo);
    // The constant term is chosen last, so only the spread of the misses counts.
    let [lo, hi] = misses.fold([0.0f64; 2], |[lo, hi], miss| [lo.min(miss), hi.max(miss)]);
    let is_usable = goal.window(&all).is_some() && polynomial.iter().all(|c| c.abs() < LARGEST_COEFFICIENT);
    (polynomial, if is_usable { (hi - lo) / 2.0 } else { f64::INFINITY })
}

/// With its guard bits, a coefficient must fit an `i64`.
const LARGEST_COEFFICIENT: f64 = (1u64 << 50) as f64;

/// By Newton's divided differences.
fn through(points: &[(f64, f64)]) -> Polynomial {
    let mut differences: Vec<f64> = points.iter().map(|(_, value)| *value).collect();
    for order in 1..points.len() {
        for at in (order..points.len()).rev() {
            differences[at] = (differences[at] - differences[at - 1]) / (points[at].0 - points[at - order].0);
        }
    }
    let mut polynomial = Vec::new();
    for (difference, (u, _)) in differences.iter().zip(points).rev() {
        polynomial.insert(0, *difference);
        for power in 1..polynomial.len() {
            polynomial[power - 1] -= u * polynomial[power];
        }
    }
    polynomial
}
