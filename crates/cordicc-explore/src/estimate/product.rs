//! Multipliers, which are counted rather than turned into gates.

use std::ops::Add;

use cordicc_schedule::gates::{Bit, Product};

/// The widest factor of an `SB_MAC16`.
const TILE: usize = 16;
/// Yosys leaves narrower products in logic.
const LEAST_RESULT: usize = 11;

#[derive(Default)]
pub(super) struct Cost {
    /// Pairs of bits that are multiplied and added in LUTs.
    pub partial: usize,
    /// The adder bits that join the results of DSP blocks.
    pub joining: usize,
    pub dsps: usize,
}

impl Add for Cost {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            partial: self.partial + other.partial,
            joining: self.joining + other.joining,
            dsps: self.dsps + other.dsps,
        }
    }
}

impl Cost {
    pub fn of(product: &Product, dsp: bool) -> Self {
        let mut cost = Cost::default();
        for (row, a) in product.factors[0].chunks(TILE).enumerate() {
            for (column, b) in product.factors[1].chunks(TILE).enumerate() {
                // The bits of the result that this tile reaches.
                let room = product.width.saturating_sub((row + column) * TILE);
                if dsp && room > 0 && product.width >= LEAST_RESULT && a.len().min(b.len()) > 1 {
                    cost.dsps += 1;
                    cost.joining += if row + column > 0 { room.min(a.len() + b.len()) } else { 0 };
                } else {
                    let live =
                        |bits: &[Bit], most: usize| bits.iter().take(most).filter(|&&bit| bit != Bit::ZERO).count();
                    let rows = a.iter().enumerate().filter(|&(_, &bit)| bit != Bit::ZERO);
                    cost.partial += rows.map(|(at, _)| live(b, room.saturating_sub(at))).sum::<usize>();
                }
            }
        }
        cost
    }
}
