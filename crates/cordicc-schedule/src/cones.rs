//! Finds the gates that share a LUT with the gate that reads them. A register between them would cost a LUT a bit.

use std::collections::BTreeSet;

use cordicc_datapath::{Datapath, Graph, Id, Node, Op};

pub(crate) fn is_gate(node: &Node) -> bool {
    matches!(node.op, Op::And | Op::Or | Op::Xor | Op::Mux)
}

/// The operand that the node only inverts some bits of.
pub(crate) fn inverted(graph: &Graph, node: &Node) -> Option<Id> {
    let constant = node.args.iter().position(|&arg| graph[arg].is_constant()).filter(|_| node.op == Op::Xor)?;
    Some(node.args[1 - constant])
}

/// For each node, whether it is a gate inside the LUTs of its only reader.
pub fn inner_gates(datapath: &Datapath, lut_inputs: u32) -> Vec<bool> {
    let graph = &datapath.graph;
    let mut readers = vec![0; graph.len()];
    let read = graph.iter().flat_map(|(_, node)| &node.args).chain(datapath.outputs.iter().map(|(_, id)| id));
    read.for_each(|id| readers[id.index()] += 1);
    let (mut inner, mut leaves) = (vec![false; graph.len()], vec![BTreeSet::new(); graph.len()]);
    for (id, node) in graph.iter().filter(|(_, node)| is_gate(node) && inverted(graph, node).is_none()) {
        let operands = node.args.iter().copied().filter(|&arg| !graph[arg].is_constant());
        // A single bit that steers a whole word is better made once.
        let may_join = |arg: &Id| {
            let is_select = graph[*arg].word.width == 1 && node.word.width > 1;
            readers[arg.index()] == 1 && !leaves[arg.index()].is_empty() && !is_select
        };
        let leaf = |arg: Id| inverted(graph, &graph[arg]).unwrap_or(arg);
        let (joining, others): (Vec<Id>, Vec<Id>) = operands.clone().partition(may_join);
        let behind = joining.iter().flat_map(|arg| leaves[arg.index()].iter().copied());
        let all: BTreeSet<Id> = behind.chain(others.into_iter().map(leaf)).collect();
        leaves[id.index()] = if all.len() <= lut_inputs as usize {
            joining.iter().for_each(|arg| inner[arg.index()] = true);
            all
        } else {
            operands.map(leaf).collect()
        };
    }
    inner
}
