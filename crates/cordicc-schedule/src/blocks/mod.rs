//! Decides which products get DSP blocks and which tables and delay lines get RAM, within the budgets.
//!
//! Synthesis takes a block for any `*` and for any memory. So a product that gets no block becomes adders here, and
//! one that does is cut into tiles of one block each: the count is then the same in every tool.

mod lines;
mod post_adders;
mod products;
mod tables;

use std::collections::HashSet;
use std::sync::Arc;

use cordicc_datapath::{Datapath, Graph, Id, Node, Op};
use cordicc_device::Constraints;
use cordicc_num::IBig;

/// How the products that are left in a datapath are built.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Products {
    /// Each has a multiplier, which is logic like any other.
    Own,
    /// They take turns, a cycle each.
    Shared {
        /// So many multipliers cost nothing, and are used before any is shared.
        spare: u32,
    },
    /// They take turns on adders, a cycle for each bit of the narrower factor.
    Serial,
}

/// The blocks of a datapath.
#[derive(Clone, Debug)]
pub struct Blocks {
    /// How its products are built.
    pub products: Products,
    /// The DSP blocks that they take.
    pub dsps: u32,
    /// The RAM blocks of its tables and delay lines.
    pub rams: u32,
    /// The width of the adder that a DSP block holds after its product; 0 if none is used.
    pub(crate) adder_bits: u32,
    tables: HashSet<Arc<[IBig]>>,
    /// The lengths of the delay lines in RAM.
    lines: HashSet<u32>,
}

impl Blocks {
    /// Whether the node is a table or a delay line in RAM.
    pub fn is_in_ram(&self, node: &Node) -> bool {
        match &node.op {
            Op::Rom(table) => self.tables.contains(table),
            Op::Previous(length) => self.lines.contains(length),
            _ => false,
        }
    }

    /// The signed products that never wrap. Their blocks take the adders after them only if they keep all their bits.
    pub(crate) fn whole_products(&self, graph: &Graph) -> HashSet<Id> {
        if self.adder_bits == 0 {
            return HashSet::new();
        }
        let (b, moved) = graph.copied();
        let is_whole = |id: &Id| b.graph()[moved[id.index()]].op == Op::Mul && b.is_exact(moved[id.index()]);
        graph
            .iter()
            .filter(|(_, node)| node.op == Op::Mul && node.word.signed)
            .map(|(id, _)| id)
            .filter(is_whole)
            .collect()
    }

    /// Whether the node is an adder that fits the DSP block of one of its operands.
    pub fn holds_adder(&self, graph: &Graph, node: &Node) -> bool {
        node.op == Op::Add
            && node.word.width <= self.adder_bits
            && node.args.iter().any(|&arg| graph[arg].op == Op::Mul)
    }
}

/// The same function in the shapes of the device's blocks. A multiplier can serve `turns` products of one input.
///
/// Without a device, it is the datapath as it stands.
pub fn allocated(datapath: &Datapath, turns: u32, constraints: &Constraints) -> (Datapath, Blocks) {
    let (tables, lines) = Default::default();
    let mut blocks = Blocks { products: Products::Shared { spare: 0 }, dsps: 0, rams: 0, adder_bits: 0, tables, lines };
    let Some(device) = constraints.device else { return (datapath.clone(), blocks) };
    let mut datapath = products::allocated(datapath, device, constraints.dsps, turns, &mut blocks);
    if blocks.adder_bits > 0 {
        datapath = post_adders::moved_into_blocks(&datapath, blocks.adder_bits);
    }
    // Tables come first: they save LUTs, and delay lines only flip-flops.
    let datapath = tables::allocated(&datapath, device, Budget::of_rams(device, constraints.rams), &mut blocks);
    let left = constraints.rams.map(|most| most - blocks.rams);
    (lines::allocated(&datapath, device, Budget::of_rams(device, left), &mut blocks), blocks)
}

/// The blocks that may still be taken, and the LUTs that each must save.
#[derive(Clone, Copy)]
struct Budget {
    left: u32,
    price: f64,
}

impl Budget {
    /// Within a budget a block is free. Without one it costs its share of a mid-sized part.
    fn new(most: Option<u32>, share: Option<f64>) -> Self {
        match (most, share) {
            (_, None) => Self { left: 0, price: 0.0 },
            (Some(left), _) => Self { left, price: 0.0 },
            (None, Some(price)) => Self { left: u32::MAX, price },
        }
    }

    fn of_rams(device: &cordicc_device::Device, most: Option<u32>) -> Self {
        Self::new(most, device.part.ram_in_luts())
    }

    /// Takes the blocks if they are there and worth their price.
    fn take(&mut self, blocks: u32, saved_luts: f64) -> bool {
        let is_worth = blocks <= self.left && saved_luts > self.price * f64::from(blocks);
        self.left -= if is_worth { blocks } else { 0 };
        is_worth
    }
}
