//! FPGA families as data, and what an operation costs on each.
//!
//! Costs only propose: they decide a core's size and speed, and no error bound rests on them.
//!
//! ```
//! use cordicc_device::{Device, ICE40HX, Operation};
//!
//! let ecp5 = Device::named("ecp5").unwrap();
//! let adder = Operation::Add { bits: 24 };
//! assert!(ecp5.delay_ns(adder) < ICE40HX.delay_ns(adder));
//! assert_eq!(ecp5.dsp.unwrap().tiles([32, 16], true).len(), 2);
//! assert_eq!(ecp5.ram.unwrap().blocks(1024, 36), 2);
//! ```

mod blocks;
mod constraints;
mod families;
mod functions;
mod operation;

pub use blocks::{Dsp, Part, Ram, Tile};
pub use constraints::{Constraints, Method};
pub use families::{ECP5, FAMILIES, ICE40HX, ICE40UP, PORTABLE, XILINX7};
pub use functions::FunctionAreas;
pub use operation::{Areas, Delays, Operation};

/// A family of FPGAs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Device {
    /// Its name in a spec and on the command line.
    pub name: &'static str,
    /// The inputs of a LUT.
    pub lut_inputs: u32,
    /// Whether a gate after an adder shares the adder's LUT, while one before it needs its own.
    pub sum_has_spare_input: bool,
    /// The longest delay line that one LUT holds, if a LUT can be one.
    pub delay_line_in_lut: Option<u32>,
    /// What a search charges for a bit of a word-level operation.
    pub areas: Areas,
    /// What synthesis makes of each part that is left once a netlist's gates are merged and covered with LUTs.
    pub covered_areas: Areas,
    /// What a whole function takes, before its words are known.
    pub functions: FunctionAreas,
    /// How long logic takes.
    pub delays: Delays,
    /// Its multiplier block.
    pub dsp: Option<Dsp>,
    /// Its memory block.
    pub ram: Option<Ram>,
    /// A mid-sized member, which gives each block its price.
    pub part: Part,
    /// How open tools count and place a core for it.
    pub tools: Tools,
}

/// A family's place in Yosys and nextpnr.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tools {
    /// What `synth --target` calls it.
    pub target: &'static str,
    /// nextpnr's flags for the mid-sized part; none if it cannot be placed.
    pub chip: &'static [&'static str],
    /// The pins of that part that a core's ports may take.
    pub pins: usize,
}

impl Device {
    /// The family with this name.
    pub fn named(name: &str) -> Option<&'static Self> {
        FAMILIES.iter().copied().find(|device| device.name == name)
    }
}
