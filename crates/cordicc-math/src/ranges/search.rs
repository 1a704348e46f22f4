//! Branch and bound over boxes of codes, for where plain intervals are too loose.

use std::cmp::{Ordering, Reverse};
use std::collections::{BinaryHeap, HashSet};

use cordicc_num::{Endpoint, Float, IBig, Interval, Round};

use super::Ranges;
use super::algebra::Algebra;
use super::slopes::gradient;
use crate::{Evaluator, NodeId, Op};

/// Node evaluations that one proof may spend in `f64`, and then at full precision.
const FAST_PROOF_WORK: usize = 400_000;
const PRECISE_PROOF_WORK: usize = 12_000;

/// Tightening that has not settled after this many splits rarely does.
const MOST_TIGHTENING_SPLITS: usize = 400;

/// A bound within 2^-this of a value that was seen is close enough: the rest would not save a bit.
const CLOSE_BITS: i64 = 4;

/// The nodes that are tried as the one word that a value depends on, and the most bits of such a word.
const MOST_BOTTLENECKS: usize = 4;
const MOST_BOTTLENECK_BITS: i64 = 512;

/// The quantity whose least value a search looks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    /// The value itself.
    Value,
    /// Its negation, which is least where the value is greatest.
    Negated,
    /// Its absolute value.
    Size,
    /// The size wherever it is not exactly zero.
    NonzeroSize,
    /// The distance to the nearest whole number, wherever it is not exactly one.
    OffWhole,
}

impl Measure {
    pub(crate) fn of<E: Endpoint>(self, values: &Interval<E>) -> Interval<E> {
        match self {
            Self::Value => values.clone(),
            Self::Negated => -values,
            Self::NonzeroSize if values.is_zero() => Interval::point(E::infinity()),
            Self::Size | Self::NonzeroSize => values.abs(),
            Self::OffWhole if values.has_integer() && values.is_point() => Interval::point(E::infinity()),
            Self::OffWhole if values.has_integer() || !values.is_finite() => Interval::new(E::int(0), E::int(1)),
            Self::OffWhole => {
                let fraction = values - Interval::point(values.lo.floored());
                fraction.min(&(Interval::small(1) - &fraction))
            }
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Effort<'a> {
    /// Come close to the true least value, within this many node evaluations.
    Tighten(usize),
    /// Reach this bound; if the flag is set, pass it and come close to the true least value.
    Reach(&'a Float, bool),
}

impl Effort<'_> {
    fn is_settled(self, bound: &Float, seen: &Float) -> bool {
        let close = || {
            let slack = Interval::point(seen.clone()).largest().scaled(-CLOSE_BITS, Round::Up);
            seen.is_finite() && bound.plus(&slack, Round::Up) >= *seen
        };
        match self {
            _ if *bound == Float::infinity() => true,
            Effort::Tighten(_) => close(),
            Effort::Reach(goal, false) => bound >= goal || seen < goal,
            Effort::Reach(goal, true) => (bound > goal && close()) || seen <= goal,
        }
    }
}

/// A range of codes along each axis of a search.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Region {
    codes: Vec<(IBig, IBig)>,
    next_split: usize,
}

impl Region {
    /// Two halves, along the axes in turn; none if it is one point.
    fn split(&self) -> Option<[Self; 2]> {
        let count = self.codes.len();
        let along = (0..count).map(|i| (self.next_split + i) % count).find(|&i| self.codes[i].0 < self.codes[i].1)?;
        let (lo, hi) = &self.codes[along];
        // Functions misbehave at zero, so it is cut out first.
        let middle = match (lo.cmp(&IBig::ZERO), hi.cmp(&IBig::ZERO)) {
            (Ordering::Less, Ordering::Equal | Ordering::Greater) => IBig::NEG_ONE,
            (Ordering::Equal, _) => IBig::ZERO,
            _ => (lo + hi) >> 1,
        };
        Some([(lo.clone(), middle.clone()), (middle + 1, hi.clone())].map(|half| {
            let mut codes = self.codes.clone();
            codes[along] = half;
            Self { codes, next_split: along + 1 }
        }))
    }

    fn point(codes: impl Iterator<Item = IBig>) -> Self {
        Self { codes: codes.map(|code| (code.clone(), code)).collect(), next_split: 0 }
    }

    fn centre(&self) -> Self {
        Self::point(self.codes.iter().map(|(lo, hi)| (lo + hi) >> 1))
    }
}

/// How a search goes about it.
#[derive(Clone, Copy)]
struct Approach {
    /// A word that all inputs pass through, whose codes are then the only axis.
    bottleneck: Option<NodeId>,
    /// Whether it bounds each region by its slopes too, which takes about three times as long.
    slopes: bool,
}

const PLAIN: Approach = Approach { bottleneck: None, slopes: false };
const SLOPED: Approach = Approach { bottleneck: None, slopes: true };

/// A node whose values are whole multiples of a step.
struct Axis<E> {
    node: NodeId,
    step: Interval<E>,
}

/// What a node's known range is to a search.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// It holds on every admitted input, so a box that misses it admits none.
    Computed,
    /// It holds only where a branch is taken, so a box that misses it may just take the other.
    Guarded,
    /// It is all that is known, since the value is from an earlier input.
    Remembered,
}

impl Kind {
    fn of(ranges: &Ranges, id: NodeId) -> Self {
        match ranges.graph[id].op {
            Op::Previous(_) => Self::Remembered,
            _ if ranges.may_be_untaken(id) => Self::Guarded,
            _ => Self::Computed,
        }
    }
}

struct Outcome {
    bound: Float,
    /// The least value that a point was seen to stay under, and that point. It may not be admitted.
    seen: Float,
    point: Region,
}

struct Search<'a, E> {
    ranges: &'a Ranges,
    evaluator: Evaluator<E>,
    target: usize,
    measure: Measure,
    slopes: bool,
    axes: Vec<Axis<E>>,
    /// For each slot, its place among the axes.
    axis_at: Vec<Option<usize>>,
    known: Vec<Interval<E>>,
    kinds: Vec<Kind>,
    unknown_inputs: Vec<Interval<E>>,
    values: Vec<Interval<E>>,
}

impl<'a, E: Endpoint> Search<'a, E> {
    fn new(ranges: &'a Ranges, node: NodeId, measure: Measure, approach: Approach) -> Self {
        let assumed = ranges.assumptions_on(node).filter(|_| approach.bottleneck.is_none());
        let evaluator = Evaluator::new(&ranges.graph, assumed.map(|promise| promise.value).chain([node]), ranges.bits);
        let nodes = evaluator.nodes();
        let is_free = |id: NodeId| match ranges.graph[id].op {
            Op::Previous(_) => ranges.is_word(id),
            ref op => matches!(op, Op::Input(_)),
        };
        let is_axis = |id: NodeId| approach.bottleneck.map_or_else(|| is_free(id), |word| word == id);
        let axis = |&node: &NodeId| Axis { node, step: ranges.step_size(node).convert(ranges.bits) };
        let axes: Vec<Axis<E>> = nodes.iter().filter(|&&id| is_axis(id)).map(axis).collect();
        Self {
            ranges,
            target: evaluator.slot(node),
            measure,
            slopes: approach.slopes,
            axis_at: nodes.iter().map(|id| axes.binary_search_by_key(id, |axis| axis.node).ok()).collect(),
            axes,
            known: nodes.iter().map(|&id| ranges.get(id).convert(ranges.bits)).collect(),
            kinds: nodes.iter().map(|&id| Kind::of(ranges, id)).collect(),
            unknown_inputs: vec![Interval::entire(); ranges.inputs.len()],
            values: Vec::new(),
            evaluator,
        }
    }

    fn whole(&self) -> Region {
        let codes = |axis: &Axis<E>| {
            let codes = self.ranges.get(axis.node) / self.ranges.step_size(axis.node);
            (codes.lo.to_int(Round::Up), codes.hi.to_int(Round::Down))
        };
        Region { codes: self.axes.iter().map(codes).collect(), next_split: 0 }
    }

    /// The axes' values in a region.
    fn sides(&self, region: &Region) -> Vec<Interval<E>> {
        let side =
            |(axis, (lo, hi)): (&Axis<E>, &(IBig, IBig))| Interval::ints(lo, hi).convert(self.ranges.bits) * &axis.step;
        self.axes.iter().zip(&region.codes).map(side).collect()
    }

    /// The target on the admitted codes of a box, if there may be any.
    fn on_admitted(&mut self, sides: &[Interval<E>]) -> Option<Interval<E>> {
        let narrow = |slot: usize, value: Interval<E>| match (self.axis_at[slot], self.kinds[slot], &self.known[slot]) {
            (None, Kind::Remembered, known) => Some(known.clone()),
            (axis, kind, known) => {
                let value = axis.map_or(value, |axis| sides[axis].clone()).intersect(known);
                value.or_else(|| (kind == Kind::Guarded).then(|| known.clone()))
            }
        };
        let admitted = self.evaluator.run_narrowing(&self.unknown_inputs, &mut self.values, narrow);
        admitted.then(|| self.values[self.target].clone())
    }

    /// The target on every point of a box: between the codes too, where the known ranges need not hold.
    fn on_all(&mut self, sides: &[Interval<E>]) -> Interval<E> {
        let place = |slot: usize, value| match (self.axis_at[slot], self.kinds[slot]) {
            (Some(axis), _) => Some(sides[axis].clone()),
            (None, Kind::Remembered) => Some(self.known[slot].clone()),
            (None, _) => Some(value),
        };
        self.evaluator.run_narrowing(&self.unknown_inputs, &mut self.values, place);
        self.values[self.target].clone()
    }

    /// The measure over a region; +∞ if the assumptions admit none of it.
    fn measure(&mut self, region: &Region) -> Interval<E> {
        let sides = self.sides(region);
        let mut values = self.on_admitted(&sides);
        if self.slopes && region.codes.iter().any(|(lo, hi)| lo < hi) {
            values =
                values.and_then(|plain| plain.intersect(&self.by_slopes(region, &sides).unwrap_or(Interval::entire())));
        }
        values.map_or_else(|| Interval::point(E::infinity()), |values| self.measure.of(&values))
    }

    /// The mean value form, f(c) + slopes × (box − c). Where f is monotonic, c is the end that it is extreme at.
    fn by_slopes(&mut self, region: &Region, sides: &[Interval<E>]) -> Option<Interval<E>> {
        self.on_all(sides);
        let nodes = &self.evaluator.nodes()[..=self.target];
        let all = gradient(&self.ranges.graph, nodes, &self.values, |slot| self.axis_at[slot].is_some())?;
        let slope = |axis: &Axis<E>| all.get(self.evaluator.slot(axis.node)).cloned().unwrap_or(Interval::small(0));
        let slopes: Vec<Interval<E>> = self.axes.iter().map(slope).collect();
        let for_least = self.measure != Measure::Negated;
        let for_greatest = self.measure != Measure::Value;
        let mut around_extreme = |wanted: bool, sign: i32| {
            if !wanted {
                return Interval::entire();
            }
            let anchor =
                region.codes.iter().zip(&slopes).map(|((lo, hi), slope)| match slope * Interval::small(sign) {
                    rate if !rate.has_negatives() => lo.clone(),
                    rate if !(-&rate).has_negatives() => hi.clone(),
                    _ => (lo + hi) >> 1,
                });
            let anchor = self.sides(&Region::point(anchor));
            let changes = slopes.iter().zip(sides).zip(&anchor).map(|((slope, side), anchor)| slope * (side - anchor));
            changes.fold(self.on_all(&anchor), |sum, change| sum + change)
        };
        around_extreme(for_least, 1).intersect(&around_extreme(for_greatest, -1))
    }

    fn run(&mut self, effort: Effort, work: usize) -> Outcome {
        let splits = work / (if self.slopes { 9 } else { 3 } * self.known.len());
        let splits = if let Effort::Tighten(_) = effort { splits.min(MOST_TIGHTENING_SPLITS) } else { splits };
        let whole = self.whole();
        let (mut seen, mut point) = (Float::infinity(), whole.centre());
        // Among equal bounds the newest comes first, so that a hopeless search soon hits a single input.
        let mut pending = BinaryHeap::from([(Reverse(self.measure(&whole).lo.to_float()), 0, whole)]);
        for split in 0.. {
            let (Reverse(bound), _, region) = pending.pop().expect("a split replaces what it takes");
            let centre = region.centre();
            let at_centre = self.measure(&centre).hi.to_float();
            if at_centre < seen {
                (seen, point) = (at_centre, centre);
            }
            let settled = split >= splits || effort.is_settled(&bound, &seen);
            let Some(halves) = region.split().filter(|_| !settled) else { return Outcome { bound, seen, point } };
            for half in halves {
                pending.push((Reverse(self.measure(&half).lo.to_float().max(bound.clone())), split, half));
            }
        }
        unreachable!("the splits are counted")
    }
}

impl Ranges {
    /// A number that the measure of the node never falls below; +∞ if no input is admitted.
    pub(super) fn lower_bound(&self, node: NodeId, measure: Measure, effort: Effort) -> Float {
        self.lower_bound_within(node, measure, effort, 0)
    }

    /// Like [`Ranges::lower_bound`], where the plain search may spend `more_work` if that is more than usual.
    pub(super) fn lower_bound_within(&self, node: NodeId, measure: Measure, effort: Effort, more_work: usize) -> Float {
        let mut bound = measure.of(self.get(node)).lo;
        if matches!(measure, Measure::Size | Measure::NonzeroSize) {
            bound = bound.max(Algebra::new(self).sizes_of(node).lo);
        }
        let reached = |bound: &Float| matches!(effort, Effort::Reach(goal, strictly) if bound > goal || (bound == goal && !strictly));
        let work = if let Effort::Tighten(work) = effort { work } else { FAST_PROOF_WORK };
        if reached(&bound) || work < 8 * self.graph.len().min(1000) {
            return bound;
        }
        let along_one_word = self.bottleneck(node).map(|word| Approach { bottleneck: Some(word), slopes: true });
        let mut seen = Float::infinity();
        for approach in [Some(PLAIN), along_one_word, Some(SLOPED)].into_iter().flatten() {
            let outcome = Search::<f64>::new(self, node, measure, approach)
                .run(effort, if approach.slopes { work } else { work.max(more_work) });
            bound = bound.max(outcome.bound);
            // Not every code of a bottleneck need come from an input.
            seen = if approach.bottleneck.is_none() { seen.min(outcome.seen) } else { seen };
            if effort.is_settled(&bound, &seen) {
                break;
            }
        }
        for approach in [Some(PLAIN), along_one_word].into_iter().flatten() {
            if !reached(&bound) && reached(&seen) {
                bound = bound
                    .max(Search::<Float>::new(self, node, measure, approach).run(effort, PRECISE_PROOF_WORK).bound);
            }
        }
        bound
    }

    /// The position and code of each input that matters, at the point where a search saw the least measure.
    pub(super) fn lowest_point(&self, node: NodeId, measure: Measure, work: usize) -> Vec<(usize, IBig)> {
        let mut search = Search::<f64>::new(self, node, measure, PLAIN);
        let point = search.run(Effort::Tighten(work), work).point;
        let place = |(axis, (code, _)): (&Axis<f64>, (IBig, IBig))| match self.graph[axis.node].op {
            Op::Input(position) => Some((position, code)),
            _ => None,
        };
        search.axes.iter().zip(point.codes).filter_map(place).collect()
    }

    /// The step of a node that has one.
    fn step_size(&self, id: NodeId) -> Interval {
        Interval::ratio(self.step(id).expect("an axis has a step"), self.bits)
    }

    /// A word on a lattice, made of several inputs, that is all that the node depends on; as `a - b` is for `sin(a - b)`.
    pub(super) fn bottleneck(&self, node: NodeId) -> Option<NodeId> {
        let inputs = Some(self.facts[&node].inputs).filter(|inputs| inputs.count_ones() > 1)?;
        let is_word =
            |&id: &NodeId| id != node && self.facts[&id].inputs == inputs && self.is_word(id) && !self.is_guarded(id);
        let mut words = self.graph.present_cone([node]).into_iter().filter(is_word).take(MOST_BOTTLENECKS);
        words.find(|&word| !self.reaches_an_input_beside(node, word))
    }

    /// Whether the node's values can be counted off as codes.
    fn is_word(&self, id: NodeId) -> bool {
        let has_step = self.step(id).is_some_and(|step| !step.is_zero());
        has_step && (self.get(id) / self.step_size(id)).largest().magnitude() <= MOST_BOTTLENECK_BITS
    }

    fn reaches_an_input_beside(&self, node: NodeId, word: NodeId) -> bool {
        let (mut pending, mut seen) = (vec![node], HashSet::from([word]));
        while let Some(id) = pending.pop() {
            if matches!(self.graph[id].op, Op::Input(_) | Op::Previous(_)) {
                return true;
            }
            pending.extend(self.graph[id].args.iter().filter(|&&arg| seen.insert(arg)));
        }
        false
    }
}
