//! Gives multipliers to the tiles that save the most logic, and builds the other tiles of adders.

use std::collections::HashMap;

use cordicc_datapath::tiles::{self, Tile};
use cordicc_datapath::{Builder, Datapath, Id, Node, Op, Term};
use cordicc_device::Device;
use cordicc_num::Word;

use super::{Blocks, Budget, Products};

/// A serial multiplier takes about as much logic as so many rows of a product.
const SERIAL_ROWS: u32 = 3;

/// A tile, and whether it gets a multiplier.
type Part = (Tile, bool);

pub(super) fn allocated(
    datapath: &Datapath,
    device: &Device,
    most: Option<u32>,
    turns: u32,
    blocks: &mut Blocks,
) -> Datapath {
    let graph = &datapath.graph;
    let is_product = |node: &Node| node.op == Op::Mul && !node.args.iter().any(|&arg| graph[arg].is_constant());
    let products = graph.iter().filter(|(_, node)| is_product(node));
    let products: Vec<Product> = products
        .map(|(id, node)| Product {
            id,
            factors: [0, 1].map(|side| graph[node.args[side]].word),
            bits: node.word.width,
        })
        .collect();
    blocks.products = Products::Own;
    if products.is_empty() {
        return datapath.clone();
    }
    let budget = Budget::new(most, device.part.dsp_in_luts());
    let mut parts = on_blocks(&products, device, budget, turns, blocks);
    if blocks.dsps == 0 && turns > SERIAL_ROWS {
        blocks.products = Products::Serial;
        parts = products.iter().map(|product| (product.id, product.serial_parts(turns))).collect();
    }
    if blocks.products == Products::Own && blocks.dsps > 0 {
        blocks.adder_bits = device.dsp.map_or(0, |dsp| dsp.adder_bits);
    }
    let chains = blocks.adder_bits > 0 && device.dsp.is_some_and(|dsp| dsp.cascades);
    datapath.rebuilt(|b, id, args| match parts.get(&id) {
        Some(parts) => build(b, [args[0], args[1]], parts, graph[id].word, chains),
        None => b.copy(&graph[id], args),
    })
}

struct Product {
    id: Id,
    factors: [Word; 2],
    bits: u32,
}

impl Product {
    /// Pieces of the narrower factor, each short enough for one period.
    fn serial_parts(&self, turns: u32) -> Vec<Part> {
        let narrower = usize::from(self.factors[0].width >= self.factors[1].width);
        let most = |side: usize| {
            let width = self.factors[side].width;
            if side == narrower { width.div_ceil(width.div_ceil(turns)) } else { width }
        };
        let tiles = tiles::tiles([0, 1].map(|side| tiles::pieces(self.factors[side], most(side), false)), self.bits);
        tiles.into_iter().map(|tile| (tile, tile.widths().iter().all(|&width| width > SERIAL_ROWS))).collect()
    }
}

/// The tiles of each product. Blocks are shared only if there are too few, or if they have a price.
fn on_blocks(
    products: &[Product],
    device: &Device,
    budget: Budget,
    turns: u32,
    blocks: &mut Blocks,
) -> HashMap<Id, Vec<Part>> {
    let Some(dsp) = device.dsp else { return products.iter().map(|product| (product.id, Vec::new())).collect() };
    let cut = |beside_signed: bool| -> Vec<Vec<Tile>> {
        products.iter().map(|product| tiles::for_blocks(product.factors, product.bits, &dsp, beside_signed)).collect()
    };
    // Each tile that can have a block, with the LUTs that this saves, the most first.
    let ranked = |tilings: &[Vec<Tile>]| {
        let all =
            products.iter().zip(tilings).flat_map(|(product, tiles)| (0..).zip(tiles).map(move |tile| (product, tile)));
        let saving = |(product, (at, tile)): (&Product, (usize, &Tile))| {
            let luts = device.rows_luts(tile.widths(), tile.bits(product.bits));
            tile.fills(&dsp, product.bits).then_some((luts, product.id, at))
        };
        let mut ranked: Vec<(f64, Id, usize)> = all.filter_map(saving).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        ranked
    };
    let mut tilings = cut(false);
    let wanted = ranked(&tilings).len() as u32;
    let shares = turns > 1 && wanted > 1 && (budget.price > 0.0 || wanted > budget.left);
    if shares {
        tilings = cut(products.iter().any(|product| product.factors.iter().any(|factor| factor.signed)));
    }
    let ranked = ranked(&tilings);
    let unserved = |tiles: Vec<Tile>| tiles.into_iter().map(|tile| (tile, false)).collect();
    let mut parts: HashMap<Id, Vec<Part>> =
        products.iter().map(|product| product.id).zip(tilings.into_iter().map(unserved)).collect();
    let (mut left, mut served) = (budget, 0);
    for jobs in ranked.chunks(if shares { turns as usize } else { 1 }) {
        if left.take(1, jobs.iter().map(|job| job.0).sum()) {
            jobs.iter().for_each(|&(_, id, at)| parts.get_mut(&id).expect("each product has parts")[at].1 = true);
            (blocks.dsps, served) = (blocks.dsps + 1, served + jobs.len() as u32);
        }
    }
    if shares && served > 1 {
        let spare = if budget.price > 0.0 { 0 } else { budget.left };
        (blocks.products, blocks.dsps) = (Products::Shared { spare }, blocks.dsps.max(spare.min(served)));
    }
    parts
}

/// The sum of the tiles, wrapped into `word`. A chain of blocks adds inside them; otherwise a tree is quicker.
fn build(b: &mut Builder, factors: [Id; 2], parts: &[Part], word: Word, chains: bool) -> Id {
    if parts.iter().all(|&(_, has_multiplier)| !has_multiplier) {
        let (product, _) = b.product_in_logic(factors[0], factors[1], 0);
        return b.wrap(product, word);
    }
    let term = |&(tile, has_multiplier): &Part| {
        let [left, right] = b.pieces_of(factors, tile);
        let room = Word { width: word.width - tile.shift(), ..word };
        let product = if has_multiplier {
            b.wrapping(Op::Mul, &[left, right], room)
        } else {
            b.product_in_logic(left, right, 0).0
        };
        Term::new(b.wrap(product, room), tile.shift())
    };
    let terms: Vec<Term> = parts.iter().map(term).collect();
    let sum = if chains { b.sum_in_a_row(&terms) } else { b.sum_as_a_tree(&terms) };
    b.wrap(sum, word)
}
