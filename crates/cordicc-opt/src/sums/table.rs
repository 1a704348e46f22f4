//! Tables among a sum's terms, which take in weights, constants and each other for free.

use cordicc_datapath::{Builder, Graph, Id, Node, Op};
use cordicc_num::IBig;

use crate::cost::LUT_INPUTS;
use crate::linear::constant_of;

/// Entry `address mod length`.
#[derive(Clone)]
pub(super) struct Table {
    pub address: Id,
    pub entries: Vec<IBig>,
}

impl Table {
    /// `weight` times a ROM or a choice between constants.
    pub fn of(graph: &Graph, node: &Node, weight: &IBig) -> Option<Self> {
        let entries = match &node.op {
            Op::Rom(entries) => entries.to_vec(),
            Op::Mux => vec![constant_of(graph, node.args[2])?, constant_of(graph, node.args[1])?],
            _ => return None,
        };
        let entries = entries.iter().map(|entry| node.word.wrap(entry) * weight).collect();
        Some(Self { address: node.args[0], entries })
    }

    /// The sum of two tables, if it takes no more LUTs a column than one of them.
    pub fn plus(&self, other: &Self, builder: &mut Builder) -> Option<Self> {
        let lengths = [self.entries.len(), other.entries.len()];
        if self.address == other.address {
            let entry = |i: usize| &self.entries[i % lengths[0]] + &other.entries[i % lengths[1]];
            return Some(Self { address: self.address, entries: (0..lengths[0].max(lengths[1])).map(entry).collect() });
        }
        (lengths[0] * lengths[1] <= 1 << LUT_INPUTS).then(|| Self {
            address: builder.join(other.address, self.address, lengths[0].ilog2()),
            entries: other.entries.iter().flat_map(|high| self.entries.iter().map(move |low| high + low)).collect(),
        })
    }
}
