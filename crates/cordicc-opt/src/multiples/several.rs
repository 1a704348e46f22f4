//! The search for several constants: take each that is one adder away; when none is, add the
//! multiple that brings the most of them within one adder.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::adders::{AdderGraph, Goal, successors};
use super::single;
use crate::digits::Digit;

/// One operand of each adder tried is among this many first multiples, which are the small and shallow ones.
const PARTNERS: usize = 24;

/// Only this many of the smallest missing constants have a say in the next multiple.
const VOTERS: usize = 16;

/// The most first choices that are each followed to the end.
const OPENINGS: usize = 48;

#[derive(Clone)]
struct Search {
    graph: AdderGraph,
    /// Ascending.
    missing: Vec<i64>,
    /// The shallowest adder for each size that is one away. Never iterated, so its order is harmless.
    near: HashMap<i64, (u32, [Digit; 2])>,
    /// How many of the graph's multiples `near` accounts for.
    expanded: usize,
    limit: i64,
    effort: usize,
    /// The effort for a constant that has to be searched by itself.
    single_effort: usize,
    width: u32,
}

/// A cheap graph for the goal, whose sizes are `targets`, ascending.
pub(super) fn search(targets: Vec<i64>, goal: &Goal, effort: usize) -> AdderGraph {
    let mut start = Search {
        graph: AdderGraph::new(),
        limit: 2 * targets.last().unwrap_or(&1),
        single_effort: effort / (2 * targets.len().max(1)),
        missing: targets,
        near: HashMap::new(),
        expanded: 0,
        effort,
        width: goal.width,
    };
    start.take_near_targets();
    let mut graphs = Vec::new();
    for opening in start.helpers().into_iter().take(OPENINGS) {
        let mut attempt = start.clone();
        attempt.take(opening);
        attempt.finish();
        graphs.push(attempt.graph);
        start.effort = attempt.effort.saturating_sub(start.near.len());
        // What is left might not see another attempt through.
        if start.effort < effort / 2 {
            break;
        }
    }
    graphs.into_iter().min_by_key(|graph| graph.price(goal)).unwrap_or_else(|| {
        start.finish();
        start.graph
    })
}

impl Search {
    fn spend(&mut self, steps: usize) {
        self.effort = self.effort.saturating_sub(steps);
    }

    fn partners(&self) -> Vec<(i64, u32)> {
        (0..self.graph.len().min(PARTNERS)).filter_map(|multiple| self.graph.short(multiple)).collect()
    }

    fn take(&mut self, size: i64) {
        self.graph.add_digits(&self.near[&size].1);
    }

    /// Brings `near` up to date with the graph.
    fn expand(&mut self) {
        let partners = self.partners();
        while self.expanded < self.graph.len() && self.effort > 0 {
            let newest = self.graph.short(self.expanded).filter(|&(size, _)| size <= self.limit);
            self.expanded += 1;
            let Some((a, a_depth)) = newest else { continue };
            for &(b, b_depth) in partners.iter().chain([&(a, a_depth)]) {
                let depth = 1 + a_depth.max(b_depth);
                for (size, digits) in successors(a, b, self.limit) {
                    let known = self.near.entry(size).or_insert((depth, digits));
                    if depth < known.0 {
                        *known = (depth, digits);
                    }
                    self.spend(2);
                }
            }
        }
    }

    /// Takes the constants that need one adder each, the shallowest first, until none is left.
    fn take_near_targets(&mut self) {
        while self.effort > 0 {
            self.expand();
            self.missing.retain(|&target| !self.graph.has(target));
            self.spend(self.missing.len());
            let depth = |target: &i64| self.near.get(target).map(|&(depth, _)| depth);
            let Some(least) = self.missing.iter().filter_map(depth).min() else { return };
            let ready: Vec<i64> = self.missing.iter().copied().filter(|target| depth(target) == Some(least)).collect();
            ready.into_iter().for_each(|target| self.take(target));
        }
    }

    /// The sizes one adder away that leave a missing constant one adder away, the most helpful first.
    fn helpers(&mut self) -> Vec<i64> {
        let mut votes = BTreeMap::<i64, usize>::new();
        let mut steps = 0;
        for &target in self.missing.iter().take(VOTERS) {
            // An adder is undone by another: if t = a × 2^k ± b, then b = |t ∓ a × 2^k| and a × 2^k = t ∓ b.
            let operands = self.partners().into_iter().flat_map(|(partner, _)| {
                let unshifted = successors(partner, target, self.limit).filter(move |(_, by)| by[0].size == partner);
                let shifted = [target + partner, (target - partner).abs()].into_iter().filter(|&even| even > 0);
                unshifted.map(|(size, _)| size).chain(shifted.map(|even| even >> even.trailing_zeros()))
            });
            let divisors = successors(1, 1, target).filter(|(factor, _)| target % factor == 0);
            let candidates = operands.chain(divisors.map(|(factor, _)| target / factor)).inspect(|_| steps += 1);
            let helpers: BTreeSet<i64> = candidates.filter(|size| self.near.contains_key(size)).collect();
            helpers.into_iter().for_each(|size| *votes.entry(size).or_default() += 1);
        }
        self.spend(steps);
        let mut helpers: Vec<i64> = votes.keys().copied().filter(|&size| !self.graph.has(size)).collect();
        helpers.sort_by_key(|size| (Reverse(votes[size]), self.near[size].0));
        helpers
    }

    fn finish(&mut self) {
        loop {
            self.take_near_targets();
            if self.missing.is_empty() {
                return;
            }
            if self.effort > 0
                && let Some(&helper) = self.helpers().first()
            {
                self.take(helper);
                continue;
            }
            let target = self.missing.remove(0);
            let goal = Goal::new([&target.into()], self.width);
            self.graph.absorb(&single::search(target, &goal, self.single_effort));
            self.spend(self.single_effort / 4);
        }
    }
}
