//! Rebuilds each tree of additions from its terms, which spares the e-graph associativity.
//!
//! `wrap(a + rom + b + bit) + 8` becomes `wrap(add_carry(a, b, bit) + rom')`: constants meet and sink
//! into tables, single bits become carries, and the terms that are ready first are added first.

mod table;
mod tree;

use std::collections::BTreeMap;

use cordicc_datapath::{Builder, Datapath, Graph, Id, Op, Range};
use cordicc_num::IBig;

use crate::cost::operation_luts;
use crate::linear::{Linear, ranges, reduced};
use crate::signal::{Signals, low_zeros, use_counts};
use table::Table;
use tree::{Order, Tree};

/// The LUTs that one stage of latency is worth.
const STAGE_LUTS: f64 = 4.0;

/// What to do with several terms of one operand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum LikeTerms {
    /// Make them one product by a constant.
    Collect,
    /// Leave them: they are the best way to that product.
    Keep,
}

/// A tree of operations that only its root reads, as the sum that has the root's low bits.
#[derive(Default)]
struct Sum {
    linear: Linear,
    tables: Vec<Table>,
    /// What the tree costs as it stands.
    luts: f64,
}

pub(crate) fn rebuild_sums(datapath: &Datapath, like_terms: LikeTerms) -> Datapath {
    let mut sums = gather(datapath, like_terms);
    let (mut moved, mut signals) = (Vec::<Id>::new(), Signals::default());
    datapath.rebuilt(|builder, id, args| {
        let mut result = builder.copy(&datapath.graph[id], args);
        if let Some(mut sum) = sums.remove(&id) {
            let operands = sum.linear.terms.iter_mut().map(|(operand, _)| operand);
            for operand in operands.chain(sum.tables.iter_mut().map(|table| &mut table.address)) {
                *operand = moved[operand.index()];
            }
            let best = best_tree(builder, &mut signals, &sum, result, datapath.graph[id].word.width);
            result = builder.wrap(best, datapath.graph[id].word);
        }
        moved.push(result);
        result
    })
}

/// The cheapest tree that is no deeper than the original.
fn best_tree(builder: &mut Builder, signals: &mut Signals, sum: &Sum, original: Id, width: u32) -> Id {
    signals.catch_up(builder.graph());
    let deepest = signals.depth(original);
    let mut best = (original, sum.luts + STAGE_LUTS * f64::from(deepest));
    for order in [Order::Earliest, Order::Narrowest] {
        for carries in [true, false] {
            let (root, luts) = Tree { builder, signals, width, order, carries, luts: 0.0 }.build(sum);
            let price = luts + STAGE_LUTS * f64::from(signals.depth(root));
            if price < best.1 && signals.depth(root) <= deepest {
                best = (root, price);
            }
        }
    }
    best.0
}

/// The largest sums, by their roots, that have something to rearrange.
fn gather(datapath: &Datapath, like_terms: LikeTerms) -> BTreeMap<Id, Sum> {
    let graph: &Graph = &datapath.graph;
    let (signals, ranges) = (Signals::of(graph), ranges(graph));
    let uses = use_counts(graph, datapath.outputs.iter().map(|(_, id)| *id));
    let (mut inside, mut sums) = (vec![false; graph.len()], BTreeMap::new());
    for (root, top) in graph.iter().rev() {
        if inside[root.index()] || Linear::of(graph, top).is_none() {
            continue;
        }
        let (mut sum, mut operations, mut pending) = (Sum::default(), 0, vec![(root, IBig::ONE)]);
        while let Some((id, weight)) = pending.pop() {
            let (node, private) = (&graph[id], id == root || uses[id.index()] == 1);
            // A wrap is harmless if it changes nothing, or only bits that the root drops too.
            let is_whole = |linear: &Linear| {
                node.word.width + low_zeros(&weight) >= top.word.width
                    || Range::from(node.word).contains(&linear.range(&ranges))
            };
            if private && let Some(linear) = Linear::of(graph, node).filter(is_whole) {
                sum.linear.constant += linear.constant * &weight;
                pending.extend(linear.terms.into_iter().map(|(arg, by)| (arg, reduced(by * &weight, top.word.width))));
            } else if private && let Some(table) = Table::of(graph, node, &weight) {
                sum.tables.push(table);
            } else {
                sum.linear.terms.push((id, weight));
                continue;
            }
            inside[id.index()] = true;
            operations += usize::from(!node.op.is_wiring() && !matches!(node.op, Op::Xor));
            sum.luts += operation_luts(&node.op, &signals.all(&node.args), node.word);
        }
        if like_terms == LikeTerms::Collect {
            let mut weights = BTreeMap::<Id, IBig>::new();
            sum.linear.terms.drain(..).for_each(|(id, weight)| *weights.entry(id).or_default() += weight);
            sum.linear.terms.extend(weights);
        }
        if operations > 1 {
            sums.insert(root, sum);
        }
    }
    sums
}
