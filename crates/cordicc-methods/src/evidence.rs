//! What is proven of a function on one segment: its window at single codes, and Taylor forms on runs of codes.

use cordicc_num::Series;

use crate::layout::Segment;
use crate::target::{Real, real};
use crate::{Goal, Target};

/// A run of no more codes than this is worked out code by code.
const FEW_CODES: i64 = 16;

/// The most runs that a segment is cut into: enough to close in on two corners from 60 bits away.
const MOST_RUNS: usize = 256;

/// The terms of a Taylor form beyond the degree of the polynomial that it is compared with.
const EXTRA_TERMS: usize = 3;

/// The remainder that a form may have, in codes. It adds to the error.
const LARGEST_REMAINDER: f64 = 1.0 / 128.0;

/// The steps of the grid on which a polynomial's range is found. Between them it strays by under 1% of a parabola.
const GRID_STEPS: i32 = 16;

/// A sum and a product round by half of `EPSILON` each, relative to the sum of the terms' sizes. This is twice that.
const ROUNDING_PER_TERM: f64 = 2.0 * f64::EPSILON;

/// Every code of a segment is at a point or in a form.
#[derive(Default)]
pub struct Evidence {
    /// An offset, and the least and greatest result that is right there.
    pub points: Vec<(i64, [i64; 2])>,
    pub forms: Vec<Form>,
}

/// At the offset `middle` + `radius` × v, for v from −1 to 1, the function lies in the polynomial `terms` of v.
pub struct Form {
    pub middle: Real,
    pub radius: Real,
    pub terms: Vec<Real>,
    /// The values of that polynomial.
    pub values: Real,
}

impl Evidence {
    /// For comparing with a polynomial of this degree.
    pub fn of(target: &Target, goal: &Goal, segment: &Segment, degree: usize) -> Option<Self> {
        let (mut evidence, mut pending) = (Self::default(), vec![segment.codes]);
        for _ in 0..MOST_RUNS {
            let Some([first, last]) = pending.pop() else { return Some(evidence) };
            if target.is_sampled() || last - first < FEW_CODES {
                for code in first..=last {
                    evidence.points.push((segment.offset(code), goal.window(&target.at(code))?));
                }
            } else if let Some(form) = Form::of(target, goal, segment, [first, last], degree + EXTRA_TERMS) {
                evidence.forms.push(form);
            } else {
                let middle = first + (last - first) / 2;
                pending.extend([[first, middle], [middle + 1, last]]);
            }
        }
        None
    }
}

impl Form {
    /// None if its remainder is too large.
    fn of(target: &Target, goal: &Goal, segment: &Segment, codes: [i64; 2], order: usize) -> Option<Self> {
        let [first, last] = codes.map(i128::from);
        let (middle, radius) = (real(first + last).scale(-1), real(last - first).scale(-1));
        let in_v = |values: Real, order: usize| {
            let start = Series::variable(Real::small(0), order).times(&radius);
            target.series(&(&start + &start.constant(values)))
        };
        let throughout = in_v(real(first).hull(&real(last)), order);
        let terms = match goal.end_beyond(throughout.value()) {
            Some(end) => vec![Real::point(end)],
            None => {
                // A term that is not finite at a lower order makes this one so too.
                let remainder = Some(throughout.terms()[order].largest()).filter(|size| *size <= LARGEST_REMAINDER)?;
                let mut terms = in_v(middle.clone(), order - 1).terms().to_vec();
                terms[0] = &terms[0] + Real::within(remainder);
                terms
            }
        };
        let offsets = codes.map(|code| i128::from(segment.offset(code)));
        let (middle, radius) = (real(offsets[0] + offsets[1]).scale(-1), real(offsets[1] - offsets[0]).scale(-1));
        terms.iter().all(Real::is_finite).then(|| Self { middle, radius, values: range_of(&terms), terms })
    }
}

/// The values of a polynomial from −1 to 1: those on a grid, and what its curvature allows between.
pub fn range_of(terms: &[Real]) -> Real {
    let (varying, size) = (&terms[1..], |sum: Real, term: &Real| sum + Real::point(term.largest()));
    // The grid is run in plain doubles on each term's lower end. Its points are exact, and at most 1 in size.
    let at = |step: i32| {
        let v = f64::from(2 * step - GRID_STEPS) / f64::from(GRID_STEPS);
        varying.iter().rev().fold(0.0, |sum, term| (sum + term.lo) * v)
    };
    let widths = varying.iter().fold(Real::small(0), |sum, term| sum + Real::point(term.width()));
    let roundings = varying.iter().fold(Real::small(0), size) * Real::point(ROUNDING_PER_TERM * terms.len() as f64);
    let bends = terms.iter().zip(0..).skip(2).map(|(term, power)| term.abs() * Real::small(power * (power - 1)));
    let curvature = bends.fold(Real::small(0), |sum, bend| sum + bend);
    // A chord over a step h is within h² / 8 of the curvature, and h is 2 / GRID_STEPS.
    let sag = curvature / Real::small(2 * GRID_STEPS * GRID_STEPS);
    let slack = sag + widths + roundings + Real::point(f64::MIN_POSITIVE);
    if !slack.is_finite() {
        return Real::entire();
    }
    let [lo, hi] = (0..=GRID_STEPS).map(at).fold([0.0f64; 2], |[lo, hi], value| [lo.min(value), hi.max(value)]);
    &terms[0] + Real::new(lo, hi) + Real::within(slack.hi)
}
