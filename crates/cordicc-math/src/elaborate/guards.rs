//! Marks the operands whose domains are needed only where a branch is taken.

use std::collections::BTreeSet;

use crate::conditions::{Literal, literals};
use crate::{Graph, NodeId, Op, Spec};

/// A value that is used in more ways than this is taken to be needed wherever what they have in common holds.
const MOST_WAYS: usize = 4;

/// The tests that lead to one use of a value.
type Way = BTreeSet<Literal>;

/// The spec with [`Op::Given`] around each operand that can leave its domain where nothing uses the result.
pub(super) fn guarded(spec: &Spec) -> Spec {
    let (graph, ways) = (&spec.graph, ways(spec));
    let order = tests_first(graph, &ways);
    let mut places = vec![0; graph.len()];
    order.iter().enumerate().for_each(|(place, id)| places[id.index()] = place);

    spec.rebuilt(order, |new, moved, id, mut args| {
        let is_earlier = |(test, _): &Literal| places[test.index()] < places[id.index()];
        let ways: Vec<Way> =
            ways[id.index()].iter().map(|way| way.iter().copied().filter(is_earlier).collect()).collect();
        if let Some(position) =
            restricted_operand(graph, id).filter(|_| !ways.is_empty() && !ways.iter().any(Way::is_empty))
        {
            let condition = condition(new, &ways, moved, graph[id].span);
            args[position] = new.add(Op::Given, &[condition, args[position]], graph[id].span);
        }
        new.add(graph[id].op.clone(), &args, graph[id].span)
    })
}

/// The nodes, each after its operands, and a restricted one also after the tests that guard it.
///
/// Where two guard each other, the one that is written first goes without the other's tests.
fn tests_first(graph: &Graph, ways: &[Vec<Way>]) -> Vec<NodeId> {
    let (mut restricted, mut free): (Vec<_>, Vec<_>) =
        graph.ids().partition(|&id| restricted_operand(graph, id).is_some());
    let (mut order, mut is_placed) = (Vec::with_capacity(graph.len()), vec![false; graph.len()]);
    let has_operands = |id: NodeId, is_placed: &[bool]| graph[id].args.iter().all(|arg| is_placed[arg.index()]);
    loop {
        free.retain(|&id| {
            is_placed[id.index()] = has_operands(id, &is_placed);
            order.extend(is_placed[id.index()].then_some(id));
            !is_placed[id.index()]
        });
        if restricted.is_empty() {
            return order;
        }
        let has_tests = |id: NodeId| ways[id.index()].iter().flatten().all(|(test, _)| is_placed[test.index()]);
        let ready = restricted.iter().position(|&id| has_operands(id, &is_placed) && has_tests(id));
        let next = restricted.remove(ready.unwrap_or(0));
        is_placed[next.index()] = true;
        order.push(next);
    }
}

/// The position of the operand that the node has a domain for.
fn restricted_operand(graph: &Graph, id: NodeId) -> Option<usize> {
    let node = &graph[id];
    let is_whole_power = || graph.literal(node.args[1]).is_some_and(|n| n.denominator().is_one() && *n >= 0.into());
    let position = match node.op {
        Op::Div | Op::Mod(_) => 1,
        Op::Pow if !is_whole_power() => 0,
        Op::Tan | Op::Vector(..) => 0,
        _ => node.op.domain().map(|_| 0)?,
    };
    let is_total = matches!(node.op, Op::Vector(cordicc_num::System::Circular, _));
    (!is_total && !graph[node.args[position]].constant).then_some(position)
}

/// For each node, the ways in which an output or an assumption comes to use it.
fn ways(spec: &Spec) -> Vec<Vec<Way>> {
    let graph = &spec.graph;
    let mut ways = vec![Vec::new(); graph.len()];
    spec.roots().for_each(|root| ways[root.index()] = vec![Way::new()]);
    for id in graph.ids().rev() {
        let node = &graph[id];
        for mut way in ways[id.index()].clone() {
            // `previous` samples on every input.
            if let Op::Previous(_) = node.op {
                way.clear();
            }
            for (position, arg) in node.args.iter().enumerate() {
                let is_branch = node.op == Op::If && position > 0;
                let tests = if is_branch { literals(graph, node.args[0], position == 1) } else { Vec::new() };
                include(&mut ways[arg.index()], way.iter().copied().chain(tests).collect());
            }
        }
    }
    ways
}

/// Adds a way, and drops what is then covered twice.
fn include(ways: &mut Vec<Way>, mut way: Way) {
    let are_both_sides =
        |a: &Way, b: &Way| matches!(a.symmetric_difference(b).collect::<Vec<_>>()[..], [(c, _), (d, _)] if c == d);
    while let Some(other) = ways.iter().find(|other| other.len() == way.len() && are_both_sides(other, &way)) {
        way = other & &way;
    }
    if ways.iter().any(|other| other.is_subset(&way)) {
        return;
    }
    ways.retain(|other| !way.is_subset(other));
    if ways.len() == MOST_WAYS {
        way = ways.drain(..).fold(way, |common, other| &common & &other);
    }
    ways.push(way);
}

/// The node that is 1 where one of the ways holds.
fn condition(graph: &mut Graph, ways: &[Way], moved: &dyn Fn(NodeId) -> NodeId, span: cordicc_syntax::Span) -> NodeId {
    let [no, yes] = [0, 1].map(|value| graph.add(Op::Literal(value.into()), &[], span));
    ways.iter().fold(no, |others, way| {
        let all = way.iter().rev().fold(yes, |rest, &(test, truth)| {
            graph.add(Op::If, &if truth { [moved(test), rest, no] } else { [moved(test), no, rest] }, span)
        });
        if others == no { all } else { graph.add(Op::If, &[all, yes, others], span) }
    })
}
