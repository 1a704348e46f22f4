//! What a core is planned for: a family, budgets of blocks, a clock, a latency and a method.

use crate::{Device, Dsp, PORTABLE};

/// A way to compute functions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Whichever costs least.
    Auto,
    /// CORDIC steps.
    Cordic,
    /// Hyperbolic steps without a gain, steered by the angle's own bits.
    ScaleFree,
    /// Tables and adders.
    Table,
    /// Piecewise polynomials.
    Polynomial,
}

impl Method {
    /// Every method.
    pub const ALL: [Self; 5] = [Self::Auto, Self::Cordic, Self::ScaleFree, Self::Table, Self::Polynomial];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        ["auto", "cordic", "scale-free", "table", "polynomial"][self as usize]
    }
}

/// What a spec's statements and the flags ask of the hardware. Each part may be left open.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Constraints {
    /// The family.
    pub device: Option<&'static Device>,
    /// The most DSP blocks. Without a budget, a block costs its share of a mid-sized part.
    pub dsps: Option<u32>,
    /// The most RAM blocks, likewise.
    pub rams: Option<u32>,
    /// The clock to reach.
    pub mhz: Option<f64>,
    /// The exact latency.
    pub latency: Option<u32>,
    /// The method to use wherever it applies.
    pub method: Option<Method>,
}

impl Constraints {
    /// The family, which is the portable one if none is named.
    pub fn device(&self) -> &'static Device {
        self.device.unwrap_or(&PORTABLE)
    }

    /// The multiplier block, if the device has one and the budget allows any.
    pub fn dsp(&self) -> Option<Dsp> {
        self.device?.dsp.filter(|_| self.dsps != Some(0))
    }

    /// What DSP blocks and RAM blocks count as, in LUTs: nothing within a budget, and else their share of the part.
    pub fn price(&self, [dsps, rams]: [u32; 2]) -> f64 {
        let part = &self.device().part;
        let each = |budget: Option<u32>, share: Option<f64>| share.filter(|_| budget.is_none()).unwrap_or(0.0);
        f64::from(dsps) * each(self.dsps, part.dsp_in_luts()) + f64::from(rams) * each(self.rams, part.ram_in_luts())
    }

    /// The method, which without a word on it is `auto` for a device and else `cordic`.
    pub fn method(&self) -> Method {
        self.method.unwrap_or(if self.device.is_some() { Method::Auto } else { Method::Cordic })
    }
}
