//! Computes all the constant multiples of one word with one graph of adders.
//!
//! `43 × x` and `59 × x` become `t = (x << 2) + x`, `59x = (x << 6) − t` and `43x = 59x − (x << 4)`.

mod adders;
mod several;
mod single;
mod wide;

use std::collections::{BTreeMap, BTreeSet};

use cordicc_datapath::{Datapath, Graph, Id, Op, Range};
use cordicc_num::{IBig, bit_length};

use crate::digits::signed_digits;
use crate::linear::{Linear, ranges, reduced, scaled_range};
use crate::signal::{low_zeros, use_counts};
use adders::{AdderGraph, Goal};

/// Steps of search for one word's multiples, a few milliseconds, and for all of a datapath's.
const EFFORT: usize = 600_000;
const TOTAL_EFFORT: usize = 40 * EFFORT;

/// Constants up to this length are searched in machine integers.
const SHORT_BITS: u32 = 56;

/// How multiples are written in the datapath.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Spelling {
    /// As products by constants, all of which are replaced.
    Products,
    /// Also as sums and shifts, which are replaced where that saves adders.
    Sums,
}

/// A node whose value is `factor × base`, wrapped into its word.
#[derive(Clone)]
struct Multiple {
    base: Id,
    factor: IBig,
    /// Whether the wrap changes nothing.
    exact: bool,
}

/// The multiples of one word.
#[derive(Default)]
struct Family {
    /// Those that anything but another multiple reads.
    wanted: Vec<(Id, IBig)>,
    spelled_adders: usize,
    digit_adders: usize,
}

pub(crate) fn share_multiples(datapath: &Datapath, spelling: Spelling) -> Datapath {
    let mut families = families(datapath, spelling);
    families.retain(|_, family| spelling == Spelling::Products || family.spelled_adders > 1);
    let goal = |base: Id, family: &Family| {
        Goal::new(family.wanted.iter().map(|(_, factor)| factor), datapath.graph[base].word.width)
    };
    let goals: BTreeSet<Goal> = families.iter().map(|(&base, family)| goal(base, family)).collect();
    let effort = EFFORT.min(TOTAL_EFFORT / goals.len().max(1));
    let plans: BTreeMap<&Goal, AdderGraph> = goals.iter().map(|goal| (goal, plan(goal, effort))).collect();

    let mut replaced = BTreeMap::new();
    for (&base, family) in &families {
        let (&goal, plan) = plans.get_key_value(&goal(base, family)).expect("every goal has a plan");
        if spelling == Spelling::Products || plan.price(goal).adders < family.spelled_adders + family.digit_adders {
            replaced.extend(family.wanted.iter().map(|(id, factor)| (*id, (base, factor, goal, plan))));
        }
    }
    let (mut moved, mut built) = (Vec::<Id>::new(), BTreeMap::new());
    datapath.rebuilt(|builder, id, args| {
        let node = &datapath.graph[id];
        let result = match replaced.get(&id) {
            Some((_, factor, ..)) if factor.is_zero() => builder.constant(0),
            Some(&(base, factor, goal, plan)) => {
                let odd = built.entry(base).or_insert_with(|| plan.build(goal, builder, moved[base.index()]));
                let shift = low_zeros(factor);
                let multiple = builder.shl(odd[&(factor >> shift as usize)], shift);
                builder.wrap(multiple, node.word)
            }
            None => builder.copy(node, args),
        };
        moved.push(result);
        result
    })
}

fn plan(goal: &Goal, effort: usize) -> AdderGraph {
    let sizes = goal.sizes();
    let longest = sizes.iter().map(bit_length).max().unwrap_or(0);
    let short = |size: &IBig| i64::try_from(size).expect("a short constant");
    let searched = (longest <= SHORT_BITS).then(|| match &sizes[..] {
        [size] => single::search(short(size), goal, effort),
        _ => several::search(sizes.iter().map(short).collect(), goal, effort * sizes.len().min(4)),
    });
    let candidates = searched.into_iter().chain([wide::by_windows(&sizes, goal.width, effort)]);
    candidates.min_by_key(|graph| graph.price(goal)).expect("windows always serve")
}

fn families(datapath: &Datapath, spelling: Spelling) -> BTreeMap<Id, Family> {
    let graph: &Graph = &datapath.graph;
    let ranges = ranges(graph);
    let mut outside_uses = use_counts(graph, datapath.outputs.iter().map(|(_, id)| *id));
    let mut multiples: Vec<Option<Multiple>> = vec![None; graph.len()];
    let mut families = BTreeMap::<Id, Family>::new();
    for (id, node) in graph.iter().filter(|(_, node)| spelling == Spelling::Sums || node.op == Op::Mul) {
        let Some(linear) = Linear::of(graph, node).filter(|linear| linear.constant.is_zero()) else { continue };
        let (mut bases, mut factor, mut inner) = (BTreeSet::new(), IBig::ZERO, Vec::new());
        for (arg, weight) in &linear.terms {
            let is_whole =
                |multiple: &&Multiple| multiple.exact || graph[*arg].word.width + low_zeros(weight) >= node.word.width;
            let multiple = multiples[arg.index()].as_ref().filter(|_| spelling == Spelling::Sums).filter(is_whole);
            bases.insert(multiple.map_or(*arg, |multiple| multiple.base));
            factor += multiple.map_or(weight.clone(), |multiple| &multiple.factor * weight);
            inner.extend(multiple.map(|_| *arg));
        }
        let (Some(&base), 1) = (bases.first(), bases.len()) else { continue };
        inner.iter().for_each(|arg| outside_uses[arg.index()] -= 1);
        let family = families.entry(base).or_default();
        family.spelled_adders += usize::from(node.op.is_adder());
        if node.op == Op::Mul {
            family.digit_adders += signed_digits(&linear.terms[0].1).len().saturating_sub(1);
        }
        let factor = reduced(factor, node.word.width);
        let exact = Range::from(node.word).contains(&scaled_range(&ranges[base.index()], &factor));
        multiples[id.index()] = Some(Multiple { base, factor, exact });
    }
    for ((id, _), multiple) in graph.iter().zip(multiples) {
        if let Some(Multiple { base, factor, .. }) = multiple.filter(|_| outside_uses[id.index()] > 0) {
            families.entry(base).or_default().wanted.push((id, factor));
        }
    }
    families
}
