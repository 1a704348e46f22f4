//! Branch and bound over the input codes, for where plain intervals are too loose.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use cordicc_num::{Endpoint, Float, IBig, Interval, Round};

use super::Ranges;
use crate::{Evaluator, NodeId, Op};

/// Node evaluations that one proof may spend in `f64`, and then at full precision.
const FAST_PROOF_WORK: usize = 400_000;
const PRECISE_PROOF_WORK: usize = 12_000;

/// Tightening that has not settled after this many splits rarely does.
const MOST_TIGHTENING_SPLITS: usize = 400;

/// The quantity whose least value a search bounds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Measure {
    Value,
    Negated,
    Size,
    /// The size wherever it is not exactly zero.
    NonzeroSize,
}

impl Measure {
    fn of<E: Endpoint>(self, values: &Interval<E>) -> Interval<E> {
        match self {
            Self::Value => values.clone(),
            Self::Negated => -values,
            Self::NonzeroSize if values.is_zero() => Interval::point(E::infinity()),
            Self::Size | Self::NonzeroSize => values.abs(),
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

/// A range of codes for each input that the search depends on.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Region {
    codes: Vec<(IBig, IBig)>,
    next_split: usize,
}

impl Region {
    /// Two halves, along the inputs in turn; none if it is one point.
    fn split(&self) -> Option<[Self; 2]> {
        let count = self.codes.len();
        let along = (0..count).map(|i| (self.next_split + i) % count).find(|&i| self.codes[i].0 < self.codes[i].1)?;
        let (lo, hi) = &self.codes[along];
        // Functions misbehave at zero, so it is cut out first.
        let middle = match (lo.cmp(&IBig::ZERO), hi.cmp(&IBig::ZERO)) {
            (std::cmp::Ordering::Less, std::cmp::Ordering::Equal | std::cmp::Ordering::Greater) => IBig::NEG_ONE,
            (std::cmp::Ordering::Equal, _) => IBig::ZERO,
            _ => (lo + hi) >> 1,
        };
        Some([(lo.clone(), middle.clone()), (middle + 1, hi.clone())].map(|half| {
            let mut codes = self.codes.clone();
            codes[along] = half;
            Self { codes, next_split: along + 1 }
        }))
    }

    fn centre(&self) -> Self {
        let middle = |(lo, hi): &(IBig, IBig)| (lo + hi) >> 1;
        Self { codes: self.codes.iter().map(|range| (middle(range), middle(range))).collect(), next_split: 0 }
    }
}

struct Search<'a, E> {
    ranges: &'a Ranges,
    evaluator: Evaluator<E>,
    target: usize,
    measure: Measure,
    /// The inputs that it depends on, as (position, node).
    inputs: Vec<(usize, NodeId)>,
    known: Vec<Interval<E>>,
    values: Vec<Interval<E>>,
}

impl<'a, E: Endpoint> Search<'a, E> {
    fn new(ranges: &'a Ranges, node: NodeId, measure: Measure) -> Self {
        let related = ranges.assumptions.iter().filter(|(_, inputs)| inputs & ranges.facts[&node].inputs != 0);
        let roots = related.map(|(assumption, _)| assumption.value).chain([node]);
        let evaluator = Evaluator::new(&ranges.graph, roots, ranges.bits);
        let position =
            |&id: &NodeId| if let Op::Input(position) = ranges.graph[id].op { Some((position, id)) } else { None };
        Self {
            ranges,
            target: evaluator.slot(node),
            measure,
            inputs: evaluator.nodes().iter().filter_map(position).collect(),
            known: evaluator.nodes().iter().map(|&id| ranges.get(id).convert(ranges.bits)).collect(),
            values: Vec::new(),
            evaluator,
        }
    }

    fn whole(&self) -> Region {
        let codes = |&(position, id): &(usize, NodeId)| {
            let codes = self.ranges.get(id).scale(self.ranges.inputs[position].format.fraction.into());
            (codes.lo.to_int(Round::Up), codes.hi.to_int(Round::Down))
        };
        Region { codes: self.inputs.iter().map(codes).collect(), next_split: 0 }
    }

    /// The measure over a region; +∞ if the assumptions admit none of it.
    fn measure(&mut self, region: &Region) -> Interval<E> {
        let mut inputs = vec![Interval::small(0); self.ranges.inputs.len()];
        for (&(position, _), (lo, hi)) in self.inputs.iter().zip(&region.codes) {
            inputs[position] = self.ranges.inputs[position].values(lo, hi, self.ranges.bits);
        }
        let admitted =
            self.evaluator.run_narrowing(&inputs, &mut self.values, |slot, value| value.intersect(&self.known[slot]));
        if admitted { self.measure.of(&self.values[self.target]) } else { Interval::point(E::infinity()) }
    }

    /// A lower bound, and the least value that some input was seen to stay under.
    fn run(&mut self, effort: Effort, work: usize) -> (Float, Float) {
        let splits = work / (3 * self.known.len());
        let splits = if let Effort::Tighten(_) = effort { splits.min(MOST_TIGHTENING_SPLITS) } else { splits };
        let whole = self.whole();
        let mut seen = Float::infinity();
        // Among equal bounds the newest comes first, so that a hopeless search soon hits a single input.
        let mut pending = BinaryHeap::from([(Reverse(self.measure(&whole).lo.to_float()), 0, whole)]);
        for split in 0.. {
            let (Reverse(bound), _, region) = pending.pop().expect("a split replaces what it takes");
            seen = seen.min(self.measure(&region.centre()).hi.to_float());
            let settled = split >= splits || bound == Float::infinity() || is_settled(effort, &bound, &seen);
            let Some(halves) = region.split().filter(|_| !settled) else { return (bound, seen) };
            for half in halves {
                pending.push((Reverse(self.measure(&half).lo.to_float().max(bound.clone())), split, half));
            }
        }
        unreachable!("the splits are counted")
    }
}

fn is_settled(effort: Effort, bound: &Float, seen: &Float) -> bool {
    let close = || {
        let slack = Interval::point(seen.clone()).largest().scaled(-4, Round::Up);
        seen.is_finite() && bound.plus(&slack, Round::Up) >= *seen
    };
    match effort {
        Effort::Tighten(_) => close(),
        Effort::Reach(goal, false) => bound >= goal || seen < goal,
        Effort::Reach(goal, true) => (bound > goal && close()) || seen <= goal,
    }
}

impl Ranges {
    /// A number that the measure of the node never falls below; +∞ if no input is admitted.
    pub(super) fn lower_bound(&self, node: NodeId, measure: Measure, effort: Effort) -> Float {
        let plain = measure.of(self.get(node)).lo;
        let (goal, strictly) = match effort {
            Effort::Tighten(work) if work < 8 * self.graph.len().min(1000) => return plain,
            Effort::Tighten(work) => return Search::<f64>::new(self, node, measure).run(effort, work).0.max(plain),
            Effort::Reach(goal, strictly) => (goal, strictly),
        };
        let reached = |bound: &Float| bound > goal || (bound == goal && !strictly);
        if reached(&plain) {
            return plain;
        }
        let (fast, seen) = Search::<f64>::new(self, node, measure).run(effort, FAST_PROOF_WORK);
        if reached(&fast) || !reached(&seen) {
            return fast.max(plain);
        }
        Search::<Float>::new(self, node, measure).run(effort, PRECISE_PROOF_WORK).0.max(fast).max(plain)
    }
}
