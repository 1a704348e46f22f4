//! What Yosys would make of a netlist on an iCE40, without running it.
//!
//! The netlist becomes gates, the live gates are covered with 4-input LUTs, and the counts are weighted.

mod cover;
mod product;

use cordicc_schedule::Netlist;

use crate::Resources;
use cordicc_schedule::gates::{Gate, Gates};
use cover::Cover;

/// Each kind of part, and the LUTs that one takes. `cargo bench -p cordicc --bench estimate` fits these.
pub const WEIGHTS: [(&str, f64); 7] = [
    ("adder bits", 0.98),
    ("logic", 1.0),
    ("tables", 1.0),
    ("inverters", 1.32),
    ("partial products", 2.27),
    ("bits between DSP blocks", 0.54),
    ("sequencer phases", 4.31),
];

/// What a netlist is made of.
#[derive(Clone, Copy, Debug)]
pub struct Parts {
    /// How many it has of each kind in [`WEIGHTS`].
    pub counts: [usize; WEIGHTS.len()],
    flip_flops: usize,
    dsps: usize,
}

impl Parts {
    /// Counts a netlist's parts. With `dsp`, multipliers take DSP blocks.
    pub fn of(netlist: &Netlist, dsp: bool) -> Self {
        let circuit = Gates::of(netlist);
        let cover = Cover::of(&circuit);
        let live = || circuit.gates.iter().zip(&cover.readers).filter(|(_, readers)| **readers > 0).map(|one| one.0);
        let products = live().filter_map(|gate| match gate {
            Gate::Product(at) => Some(product::Cost::of(&circuit.products[*at], dsp)),
            _ => None,
        });
        let products = products.fold(product::Cost::default(), |all, one| all + one);
        let registers = live().filter(|gate| matches!(gate, Gate::Register(..) | Gate::Loop(_))).count();
        let counter = netlist.sequencer.as_ref().map_or(0, |sequencer| sequencer.cycles.ilog2() as usize + 1);
        let Cover { sums, logic, tables, inverters, .. } = cover;
        Self {
            counts: [sums, logic, tables, inverters, products.partial, products.joining, netlist.phases().len()],
            flip_flops: registers + counter,
            dsps: products.dsps,
        }
    }
}

/// The estimate of a netlist.
pub fn resources(netlist: &Netlist, dsp: bool) -> Resources {
    let Parts { counts, flip_flops, dsps } = Parts::of(netlist, dsp);
    let luts: f64 = counts.iter().zip(WEIGHTS).map(|(&count, (_, weight))| count as f64 * weight).sum();
    Resources { luts: luts.round() as usize, flip_flops, dsps }
}
