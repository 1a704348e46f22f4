//! What an operation on words costs, in LUTs and in time.

use crate::Device;

/// Logic on words, by the sizes that decide its cost. Bits that are constant, or only repeat a sign, do not count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Operation {
    /// A carry chain.
    Add { bits: u32 },
    /// Inverters that no other LUT absorbs, as before a carry chain.
    Invert { bits: u32 },
    /// And, or, exclusive or, or a choice between two words.
    Gate { bits: u32 },
    /// Whether all bits are zero.
    IsZero { bits: u32 },
    /// A choice among so many shifts of a word.
    Shift { bits: u32, ways: u32 },
    /// A table in logic. Each column is one bit of every entry.
    Table { address_bits: u32, columns: u32 },
    /// The low `bits` of a product in logic.
    Product { factors: [u32; 2], bits: u32 },
}

/// The LUTs that one of each kind of part takes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Areas {
    /// A bit of an adder.
    pub adder_bit: f64,
    /// As much logic as fits a LUT.
    pub logic: f64,
    /// What such a LUT takes more if it reads another. Where synthesis has wide functions, it spends LUTs on depth.
    pub chaining: f64,
    /// As much of a table as fits a LUT.
    pub table: f64,
    /// An inverter that needs a LUT of its own.
    pub inverter: f64,
    /// A pair of bits that are multiplied and added in logic.
    pub partial_product: f64,
    /// A bit of an adder that joins the results of DSP blocks.
    pub joining_bit: f64,
    /// A phase of the sequencer.
    pub phase: f64,
}

/// Times in nanoseconds, each with the wire that leads to it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Delays {
    /// What every cycle loses to its registers: clock to output, and setup.
    pub register: f64,
    /// One LUT.
    pub lut: f64,
    /// Entering and leaving a carry chain.
    pub adder: f64,
    /// Each bit along a carry chain.
    pub carry: f64,
    /// Each address bit of a table beyond the inputs of a LUT.
    pub table_level: f64,
    /// What a wire adds, times the square root of its readers: they cover an area, and the wire must cross it.
    pub fan_out: f64,
    /// What each doubling of the flip-flops on one enable adds. Such a wire gets a tree of its own.
    pub enable: f64,
    /// A DSP block without any of its registers.
    pub dsp: f64,
    /// How much later than a flip-flop a RAM block gives its word.
    pub ram: f64,
}

impl Delays {
    /// What a wire adds for having so many readers.
    pub fn spread(&self, readers: u32) -> f64 {
        self.fan_out * f64::from(readers.saturating_sub(1)).sqrt()
    }

    /// The time that an enable takes to reach so many flip-flops.
    pub fn enabling(&self, flip_flops: u32) -> f64 {
        self.enable * f64::from(flip_flops.max(1).ilog2() + 1)
    }

    /// What a sum takes to leave its cell for more logic. Into its own flip-flop, that is part of the setup.
    pub fn leaving_adder(&self) -> f64 {
        /// A wire, the way into the chain and the way out take at least so many LUTs, as read from nextpnr's paths.
        const ADDER_BEFORE_LOGIC: f64 = 1.7;
        (ADDER_BEFORE_LOGIC * self.lut - self.adder).max(0.0)
    }

    /// The adder inside a DSP block, from the block's port: the vendors' sheets give about half a multiplier's time.
    pub fn dsp_adder(&self) -> f64 {
        self.dsp / 2.0
    }

    /// The fastest clock for logic that takes so long between two registers.
    pub fn mhz(&self, logic_ns: f64) -> f64 {
        1000.0 / (self.register + logic_ns)
    }

    /// The time that a clock leaves for logic; negative if none meets it.
    pub fn logic_ns(&self, mhz: f64) -> f64 {
        1000.0 / mhz - self.register
    }
}

impl Device {
    /// The LUTs of an operation.
    pub fn luts(&self, operation: Operation) -> f64 {
        let Areas { adder_bit, logic, table, inverter, partial_product, .. } = self.areas;
        match operation {
            Operation::Add { bits } => adder_bit * f64::from(bits),
            Operation::Invert { bits } => inverter * f64::from(bits),
            Operation::Gate { bits } => logic * f64::from(bits),
            Operation::IsZero { bits } => logic * f64::from(bits.saturating_sub(1).div_ceil(self.lut_inputs - 1)),
            Operation::Shift { bits, ways } => logic * f64::from(bits * self.choice_levels(ways)),
            Operation::Table { address_bits, columns } => table * f64::from(columns) * self.column_luts(address_bits),
            Operation::Product { factors: [a, b], bits } => {
                // Each row is gated, and all but the first are added.
                let weight = |row: u32| if row == 0 { logic } else { partial_product };
                (0..a.min(b)).map(|row| weight(row) * f64::from(a.max(b).min(bits.saturating_sub(row)))).sum()
            }
        }
    }

    /// The LUTs of the low `bits` of a product that is written out: a gate and an adder for every two rows.
    pub fn rows_luts(&self, [a, b]: [u32; 2], bits: u32) -> f64 {
        let pairs: u32 = (0..a.min(b)).map(|row| a.max(b).min(bits.saturating_sub(row))).sum();
        f64::from(pairs) * (self.areas.adder_bit + self.areas.logic) / 2.0
            + self.luts(Operation::Add { bits: a.min(b) })
    }

    /// The time from an operation's operands to its result.
    pub fn delay_ns(&self, operation: Operation) -> f64 {
        let Delays { lut, adder, carry, table_level, .. } = self.delays;
        match operation {
            // So short a chain is as quick as a LUT.
            Operation::Add { bits } if bits <= self.lut_inputs => lut,
            Operation::Add { bits } => adder + carry * f64::from(bits),
            Operation::Invert { .. } | Operation::Gate { .. } => lut,
            Operation::IsZero { bits } => lut * f64::from((bits.max(2) - 1).ilog(self.lut_inputs) + 1),
            Operation::Shift { ways, .. } => lut * f64::from(self.choice_levels(ways)),
            Operation::Table { address_bits, .. } => {
                lut + table_level * f64::from(address_bits.saturating_sub(self.lut_inputs))
            }
            Operation::Product { factors: [a, b], bits } => {
                lut * f64::from(1 + compressor_levels(a.min(b))) + self.delay_ns(Operation::Add { bits })
            }
        }
    }

    /// An operation's delay as a count of LUTs in a row.
    pub fn levels(&self, operation: Operation) -> u32 {
        (self.delay_ns(operation) / self.delays.lut).ceil() as u32
    }

    /// The LUTs in a row that choose one of so many ways. A LUT of six inputs chooses among four.
    fn choice_levels(&self, ways: u32) -> u32 {
        ways.next_power_of_two().ilog2().div_ceil(self.lut_inputs / 3)
    }

    /// Leaves of one LUT under a tree of multiplexers, with two LUTs to every four ways.
    fn column_luts(&self, address_bits: u32) -> f64 {
        (5.0 * 2f64.powi(address_bits.saturating_sub(self.lut_inputs) as i32) / 3.0).floor()
    }
}

/// The levels of full adders, each making two rows of three, that leave two rows.
fn compressor_levels(rows: u32) -> u32 {
    if rows <= 2 { 0 } else { 1 + compressor_levels(rows - rows / 3) }
}
