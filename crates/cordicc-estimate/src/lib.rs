//! What Yosys and nextpnr would make of a core, without running them.
//!
//! The netlist becomes gates, and the live gates are covered with LUTs. The counts of its parts, weighted for the
//! family, give the size; the longest path through them gives the clock.
//!
//! ```
//! use cordicc_datapath::{Builder, Op, Port};
//! use cordicc_device::ECP5;
//! use cordicc_estimate::{Estimate, Multipliers};
//! use cordicc_num::{Format, Schedule, Word};
//!
//! let port = |name: &str, width| Port::new(name, Format { word: Word::signed(width), fraction: 0 });
//! let mut b = Builder::default();
//! let x = b.input(0, Word::signed(16));
//! let square = b.exact(Op::Mul, &[x, x]);
//! let datapath = b.finish("square", vec![port("x", 16)], vec![(port("r", 32), square)]);
//! let [blocks, logic] = [Multipliers::InBlocks, Multipliers::InLogic]
//!     .map(|multipliers| Estimate::of_datapath(&datapath, Schedule::Pipelined, &ECP5, multipliers).resources());
//! assert!(blocks.dsps == 1 && logic.dsps == 0 && logic.luts > blocks.luts + 200);
//! ```

mod closure;
mod cover;
mod memory;
mod product;
mod registers;
mod sketch;
mod timing;

use std::sync::Arc;

use cordicc_datapath::Datapath;
use cordicc_device::{Areas, Device};
use cordicc_num::Schedule;
use cordicc_opt::Goal;
use cordicc_schedule::Netlist;
use cordicc_schedule::gates::{Gate, Gates};

pub use closure::{Request, Unmet};
use cover::Cover;
use memory::Memories;
use product::Multiplier;
use registers::Registers;
pub use sketch::Sketch;
pub use timing::Timing;

/// Where products of two variables go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Multipliers {
    /// Into LUTs.
    InLogic,
    /// Into DSP blocks, if the family has them.
    InBlocks,
}

/// What a core takes of an FPGA.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Resources {
    /// LUTs, of the family's size.
    pub luts: usize,
    /// Flip-flops outside the DSP blocks.
    pub flip_flops: usize,
    /// DSP blocks.
    pub dsps: usize,
    /// RAM blocks.
    pub rams: usize,
}

/// What a core that was built for a device takes of it, and how fast it runs.
#[derive(Clone, Debug, PartialEq)]
pub struct Prediction {
    /// Its size.
    pub resources: Resources,
    /// The fastest clock, with a register outside each port.
    pub mhz: f64,
    /// The end of the longest path, in words.
    pub limited_by: String,
}

impl Prediction {
    /// Predicts for a netlist.
    pub fn of(netlist: &Netlist, device: &Device) -> Self {
        let estimate = Estimate::of_netlist(netlist, device, Multipliers::InBlocks);
        let Timing { mhz, limited_by } = estimate.timing();
        let limited_by = match limited_by.split_once(": ") {
            Some((name, remark)) => format!("`{name}` ({remark})"),
            None => format!("`{limited_by}`"),
        };
        Self { resources: estimate.resources(), mhz, limited_by }
    }
}

/// A core, mapped to a family's cells.
pub struct Estimate {
    device: Device,
    circuit: Gates,
    cover: Cover,
    /// For each of the circuit's products; none if no output depends on it.
    multipliers: Vec<Option<Multiplier>>,
    registers: Registers,
    memories: Memories,
    phases: usize,
    /// For each node of the netlist.
    labels: Vec<Arc<str>>,
}

impl Estimate {
    /// Maps a netlist.
    pub fn of_netlist(netlist: &Netlist, device: &Device, multipliers: Multipliers) -> Self {
        let circuit = Gates::of(netlist);
        let cover = Cover::of(&circuit, device);
        let dsp = device.dsp.filter(|_| multipliers == Multipliers::InBlocks);
        let products = circuit.gates.iter().zip(&cover.loads).filter_map(|(gate, &loads)| match gate {
            Gate::Product(at) => Some((loads > 0).then(|| Multiplier::of(&circuit.products[*at], dsp))),
            _ => None,
        });
        let multipliers: Vec<Option<Multiplier>> = products.collect();
        Self {
            device: *device,
            registers: Registers::of(netlist, &circuit, &cover, &multipliers, device),
            multipliers,
            memories: device.ram.map(|ram| Memories::of(netlist, &ram)).unwrap_or_default(),
            phases: netlist.phases().len(),
            labels: netlist.graph.iter().map(|(_, node)| node.label.clone()).collect(),
            circuit,
            cover,
        }
    }

    /// Maps a datapath, which may be a part of a core. It is quick, since it looks for no shared adders.
    pub fn of_datapath(datapath: &Datapath, schedule: Schedule, device: &Device, multipliers: Multipliers) -> Self {
        let plain = cordicc_opt::optimise(datapath, Goal { share: false, schedule });
        Self::of_netlist(&cordicc_schedule::schedule(&plain, schedule, 1).netlist, device, multipliers)
    }

    /// Its size.
    pub fn resources(&self) -> Resources {
        let dsps = self.multipliers.iter().flatten().map(|multiplier| multiplier.dsps).sum();
        let luts = self.luts_with(&self.device.covered_areas).round() as usize;
        Resources { luts, flip_flops: self.registers.flip_flops, dsps, rams: self.memories.blocks }
    }

    /// Its LUTs under other weights, which is how those are fitted.
    pub fn luts_with(&self, areas: &Areas) -> f64 {
        let multipliers = || self.multipliers.iter().flatten();
        let parts = [
            (self.cover.sums, areas.adder_bit),
            (self.cover.logic + self.registers.delay_luts + self.memories.luts, areas.logic),
            (self.cover.chained, areas.chaining),
            (self.cover.tables, areas.table),
            (self.cover.inverters, areas.inverter),
            (multipliers().map(|multiplier| multiplier.partial).sum(), areas.partial_product),
            (multipliers().map(|multiplier| multiplier.joining).sum(), areas.joining_bit),
            (self.phases, areas.phase),
        ];
        parts.iter().map(|&(count, weight)| count as f64 * weight).sum()
    }
}
