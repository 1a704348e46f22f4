//! Cuts a product into products of pieces of its factors, each of which fits a DSP block.

use cordicc_device::Dsp;
use cordicc_num::{Word, pow2};

use crate::{Builder, Id, Range, Term};

/// A tile with no more partial bits than this to keep takes fewer LUTs than any block is worth.
const FEW_PARTIAL_BITS: u32 = 40;

/// Some neighbouring bits of a factor. Only the highest piece of a signed one has a sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Piece {
    /// The position of the lowest.
    pub low: u32,
    /// How many there are, and how they read.
    pub word: Word,
}

/// The product of a piece of each factor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tile(pub [Piece; 2]);

impl Tile {
    /// The weight of its lowest bit.
    pub fn shift(self) -> u32 {
        self.0[0].low + self.0[1].low
    }

    /// The widths of its pieces.
    pub fn widths(self) -> [u32; 2] {
        self.0.map(|piece| piece.word.width)
    }

    /// Its bits that lie within a result of this width.
    pub fn bits(self, result: u32) -> u32 {
        self.widths().iter().sum::<u32>().min(result.saturating_sub(self.shift()))
    }

    /// How many of its partial bits lie at or above its bit `cut`.
    fn partial_bits_from(self, cut: u32) -> u32 {
        let [rows, columns] = self.widths();
        (0..rows).map(|row| columns.saturating_sub(cut.saturating_sub(row))).sum()
    }

    /// Whether synthesis is sure to give it a block.
    pub fn fills(self, dsp: &Dsp, result: u32) -> bool {
        let bits = self.bits(result);
        self.widths().iter().all(|&width| width > 1) && bits > dsp.least_result.max(dsp.least_tile).max(2)
    }
}

/// Every pair of pieces that reaches a result of this width, the lowest first.
pub fn tiles(pieces: [Vec<Piece>; 2], result: u32) -> Vec<Tile> {
    let all = pieces[0].iter().flat_map(|&a| pieces[1].iter().map(move |&b| Tile([a, b])));
    let mut tiles: Vec<Tile> = all.filter(|tile| tile.bits(result) > 0).collect();
    tiles.sort_by_key(|tile| tile.shift());
    tiles
}

/// The pieces of a factor for a port of `most` bits, from the highest down, so that the lowest is the odd one.
///
/// A port that reads a sign leaves an unsigned piece a bit less.
pub fn pieces(factor: Word, most: u32, port_is_signed: bool) -> Vec<Piece> {
    let (mut pieces, mut top) = (Vec::new(), factor.width);
    while top > 0 {
        let signed = factor.signed && top == factor.width;
        let width = top.min(most - u32::from(port_is_signed && !signed));
        top -= width;
        pieces.push(Piece { low: top, word: Word { signed, width } });
    }
    pieces
}

/// The fewest tiles of one block each. `beside_signed` says that the blocks also serve signed products.
pub fn for_blocks(factors: [Word; 2], result: u32, dsp: &Dsp, beside_signed: bool) -> Vec<Tile> {
    let signed = dsp.signed_only || beside_signed || factors.iter().any(|factor| factor.signed);
    let [wide, narrow] = dsp.factors;
    let cut = |ports: [u32; 2]| tiles([0, 1].map(|side| pieces(factors[side], ports[side], signed)), result);
    [[wide, narrow], [narrow, wide]].map(cut).into_iter().min_by_key(Vec::len).expect("there are two ways")
}

/// Whether one block multiplies these factors.
pub fn fit_one_block(factors: [Word; 2], dsp: &Dsp) -> bool {
    for_blocks(factors, factors[0].width + factors[1].width, dsp, false).len() == 1
}

impl Builder {
    /// The pieces of two factors that a tile multiplies; in one order, so that equal tiles of a square are one.
    pub fn pieces_of(&mut self, factors: [Id; 2], tile: Tile) -> [Id; 2] {
        let [left, right] = [0, 1].map(|side| self.field(factors[side], tile.0[side].low, tile.0[side].word));
        [left.min(right), left.max(right)]
    }

    /// Like [`Builder::product_in_logic`], but with a multiplier for each tile that keeps enough to be worth a block.
    pub(crate) fn product_on_blocks(&mut self, a: Id, b: Id, dropped_bits: u32, dsp: &Dsp) -> (Id, Range) {
        let words = [a, b].map(|factor| self.word(factor));
        let (mut terms, mut left_out) = (Vec::new(), Range::new(0, 0));
        for tile in for_blocks(words, words[0].width + words[1].width, dsp, false) {
            let ([left, right], cut) = (self.pieces_of([a, b], tile), dropped_bits.saturating_sub(tile.shift()));
            let (value, lost) = if tile.partial_bits_from(cut) > FEW_PARTIAL_BITS {
                let whole = self.mul(left, right);
                (self.shr(whole, cut), Range::new(0, pow2(cut) - 1))
            } else {
                self.product_in_logic(left, right, cut)
            };
            left_out.lo += lost.lo << tile.shift() as usize;
            left_out.hi += lost.hi << tile.shift() as usize;
            terms.push(Term::new(value, tile.shift().saturating_sub(dropped_bits)));
        }
        let sum = self.sum_in_a_row(&terms);
        (self.narrowed_product(sum, [a, b], dropped_bits, &left_out), left_out)
    }
}
