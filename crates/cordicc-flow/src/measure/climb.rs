//! A search for worse errors near the worst that samples found.

use cordicc_math::Input;
use cordicc_num::{IBig, bit_length};
use fastrand::Rng;

use super::inputs::random_bits;
use crate::{Inputs, Measurement, Meter};

/// The rows that a round tries near each worst one.
const NEIGHBOURS: usize = 64;

impl Meter {
    /// Adds rounds of inputs near each output's worst so far, and gives how many were checked. Averages stay as they are.
    pub fn climb(&self, measured: &mut Measurement, rounds: u64, seed: u64) -> u64 {
        let (rng, before) = (&mut Rng::with_seed(seed), measured.checked);
        for _ in 0..rounds {
            let worst = measured.outputs.iter().flat_map(|errors| [&errors.worst_at, &errors.worst_relative_at]);
            let starts = worst.flatten().filter(|row| !row.is_empty());
            let rows = starts.flat_map(|row| [row; NEIGHBOURS]).map(|row| neighbour(&self.spec.inputs, row, rng));
            let found = self.measure(&Inputs::given(rows.collect()), drop);
            measured.extend(found);
        }
        measured.checked - before
    }
}

/// The row with one port moved, and each other port one time in three.
fn neighbour(ports: &[Input], row: &[IBig], rng: &mut Rng) -> Vec<IBig> {
    let chosen = rng.u32(..row.len() as u32);
    let code = |(position, (port, code)): (u32, (&Input, &IBig))| match position == chosen || rng.u8(..3) == 0 {
        true => moved(port, code, rng),
        false => code.clone(),
    };
    (0..).zip(ports.iter().zip(row)).map(code).collect()
}

/// A step at any scale. It often keeps the low bits, since roundings follow those and an approximation the high ones.
fn moved(port: &Input, code: &IBig, rng: &mut Rng) -> IBig {
    let width = bit_length(&(&port.highest - &port.lowest)).max(1);
    let kept = if rng.bool() { 0 } else { rng.u32(..width) };
    let step = (IBig::from(random_bits(rng.u32(..width - kept), rng)) + IBig::ONE) << kept as usize;
    (if rng.bool() { code + step } else { code - step }).clamp(port.lowest.clone(), port.highest.clone())
}
