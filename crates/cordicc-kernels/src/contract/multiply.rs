//! A product for a device, without the tiles and rows that its tolerance does not need.

use cordicc_datapath::{Id, Range, tiles};
use cordicc_device::Dsp;
use cordicc_num::{Bound, Word};

use super::budget::Job;
use super::catalogue::Circuit;
use super::planner::Planner;
use crate::shares;

/// A product is the word × 2^`dropped_bits`, give or take `error`.
pub struct Truncated {
    pub word: Id,
    pub dropped_bits: u32,
    pub error: Bound,
}

impl Planner<'_> {
    /// The product of two words to within `allowed` codes, in the way that is best for its allowance of blocks.
    ///
    /// Without a device it is whole, since synthesis then decides what a product becomes.
    pub fn multiply(&mut self, job: &Job, [a, b]: [Id; 2], allowed: Bound) -> Truncated {
        let constraints = self.cx.catalogue.constraints;
        let is_variable = self.b.value(a).is_none() && self.b.value(b).is_none();
        if constraints.device.is_none() || !is_variable {
            return Truncated { word: self.b.mul(a, b), dropped_bits: 0, error: Bound::ZERO };
        }
        // In steps of half a bit, so that near tolerances share a menu.
        let allowed = Bound::pow2((allowed * allowed).floor_log2().max(-2)).sqrt() * shares::JUST_UNDER;
        let factors = Factors { words: [a, b].map(|factor| self.b.word(factor)), is_square: a == b };
        let circuits = |_| {
            let tiled = constraints.dsp().filter(|dsp| !tiles::fit_one_block(factors.words, dsp));
            let shapes = std::iter::once(None).chain(tiled.map(Some));
            let truncated = shapes.filter_map(|dsp| factors.truncated(allowed, dsp.as_ref()));
            std::iter::once(factors.whole()).chain(truncated).collect()
        };
        let key = format!("{factors:?} {allowed:?}");
        let (results, circuit) = self.order(job, key, &[a, b], circuits).expect("the whole product is on offer");
        Truncated { word: results[0], dropped_bits: circuit.left_out.0, error: circuit.left_out.1 }
    }
}

#[derive(Debug)]
struct Factors {
    words: [Word; 2],
    is_square: bool,
}

impl Factors {
    fn of(&self, [a, b]: [Id; 2]) -> [Id; 2] {
        [a, if self.is_square { a } else { b }]
    }

    fn whole(&self) -> Circuit {
        Circuit::of(self.words, None, |b, inputs| vec![b.mul(inputs[0], self.of(inputs)[1])])
    }

    /// The circuit that drops the most bits, if it can drop any.
    fn truncated(&self, allowed: Bound, dsp: Option<&Dsp>) -> Option<Circuit> {
        let most = allowed.floor_log2().clamp(0, (self.words[0].width + self.words[1].width).into()) as u32;
        let without = |dropped_bits: u32| {
            let place = if dsp.is_some() { "on blocks" } else { "in logic" };
            let summary = format!("a product {place} without its {dropped_bits} lowest bits");
            let mut left_out = Range::new(0, 0);
            let circuit = Circuit::of(self.words, summary, |b, inputs| {
                let product;
                (product, left_out) = b.truncated_product(self.of(inputs), dropped_bits, dsp);
                vec![product]
            });
            Circuit { left_out: (dropped_bits, Bound::int(&left_out.lo).max(Bound::int(&left_out.hi))), ..circuit }
        };
        (1..=most).rev().map(without).find(|circuit| circuit.left_out.1 <= allowed)
    }
}
