//! What a design is expected to take of its device, and how fast it is expected to run.

use cordicc_device::Device;
use cordicc_estimate::Resources;

use crate::Design;
use crate::decimal::counted;

/// A core's size and speed, without synthesis.
#[derive(Clone, Debug, PartialEq)]
pub struct Prediction {
    /// The family's name.
    pub device: &'static str,
    /// LUTs, of the family's size.
    pub luts: usize,
    /// Flip-flops outside the blocks.
    pub flip_flops: usize,
    /// DSP blocks.
    pub dsps: usize,
    /// RAM blocks.
    pub rams: usize,
    /// The fastest clock, with a register outside each port.
    pub mhz: f64,
    /// Where the longest path ends.
    pub limited_by: String,
}

impl Design {
    /// None without a device.
    pub fn prediction(&self) -> Option<Prediction> {
        let device = self.spec.constraints.device?;
        let found = cordicc_estimate::Prediction::of(&self.hardware.netlist, device);
        let Resources { luts, flip_flops, dsps, rams } = found.resources;
        // More places would claim a precision that it lacks.
        let mhz = (found.mhz * 10.0).floor() / 10.0;
        Some(Prediction { device: device.name, luts, flip_flops, dsps, rams, mhz, limited_by: found.limited_by })
    }
}

impl Prediction {
    /// The size in words.
    pub fn size(&self) -> String {
        let parts = [(self.luts, "LUT"), (self.flip_flops, "flip-flop"), (self.dsps, "DSP"), (self.rams, "RAM")];
        format!("{}: about {}", self.device, parts.map(|(count, thing)| counted(count, thing)).join(", "))
    }

    /// The clock in words.
    pub fn clock(&self) -> String {
        let is_placed = Device::named(self.device).is_some_and(|device| !device.tools.chip.is_empty());
        let doubt = if is_placed { "" } else { "; from the cells' times, and not checked by placement" };
        format!("about {:.0} MHz, limited by {}{doubt}", self.mhz.floor(), self.limited_by)
    }
}
