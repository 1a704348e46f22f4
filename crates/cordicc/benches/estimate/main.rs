//! Holds each family's estimates against Yosys and nextpnr, and fits its areas and delays anew.
//!
//! `-- ecp5 ice40hx` runs only those families, `-- --reuse` keeps the last run's measurements, and
//! `-- --areas` places nothing.

mod cores;
#[path = "../../tests/product/explore/corpus.rs"]
mod corpus;
mod fit;
mod tools;

use cordicc_device::{Areas, Delays, Device, FAMILIES, PORTABLE};
use cordicc_estimate::{Estimate, Multipliers};
use corpus::Sample;
use rayon::prelude::*;
use tools::{Measured, Tools};

/// A core of fewer LUTs is mostly its handshake, and must not outweigh the others in a fit.
const FEWEST_LUTS: usize = 30;

/// Where the fit of `Areas::chaining` starts. It moves by factors, so it could not leave zero.
const USUAL_CHAINING: f64 = 0.2;

/// The usual proportions among delays, where each fit starts.
const USUAL_DELAYS: [f64; 8] = [1.0, 1.0, 1.5, 0.1, 0.7, 0.1, 0.3, 5.0];

struct Row {
    sample: Sample,
    estimate: Estimate,
    measured: Measured,
}

impl Row {
    /// None if the spec is refused.
    fn of(sample: Sample, device: &Device, tools: &Tools) -> Option<Self> {
        let (netlist, dsp) = (corpus::netlist(&sample)?, sample.flags.contains("--dsp") && device.dsp.is_some());
        let multipliers = if dsp { Multipliers::InBlocks } else { Multipliers::InLogic };
        let measured = tools.measure(&sample, &netlist, dsp);
        Some(Self { sample, estimate: Estimate::of_netlist(&netlist, device, multipliers), measured })
    }

    /// Each figure as estimated and as measured.
    fn figures(&self) -> [(&'static str, f64, Option<f64>); 4] {
        let (found, Measured { luts, flip_flops, dsps, mhz }) = (self.estimate.resources(), self.measured);
        [
            ("LUTs", found.luts as f64, Some(luts as f64)),
            ("flip-flops", found.flip_flops as f64, Some(flip_flops as f64)),
            ("DSPs", found.dsps as f64, Some(dsps as f64)),
            ("MHz", self.estimate.timing().mhz, mhz),
        ]
    }
}

/// Only cores with `fewest_luts` count for the errors of LUTs and flip-flops.
fn print_errors(set: &str, rows: &[&Row], fewest_luts: usize) {
    println!("{set}: LUTs, flip-flops, DSPs and MHz, as estimated / as measured");
    for row in rows {
        let shown =
            |(_, found, measured): (_, f64, Option<f64>)| format!("{found:5.0} /{:5.0}", measured.unwrap_or(f64::NAN));
        let (Sample { name, flags, .. }, limit) = (&row.sample, row.estimate.timing().limited_by);
        println!("  {name:<11} {flags:<32} {}  {limit}", row.figures().map(shown).join("  "));
    }
    for kind in 0..4 {
        let judged = rows.iter().filter(|row| kind > 1 || row.measured.luts >= fewest_luts);
        let pairs = judged.map(|row| row.figures()[kind]).filter_map(|(_, a, b)| Some((a, b?)));
        let mut errors: Vec<f64> =
            pairs.filter(|&pair| pair != (0.0, 0.0)).map(|(a, b)| 100.0 * (a - b).abs() / b.max(1.0)).collect();
        errors.sort_by(f64::total_cmp);
        let (name, count) = (rows[0].figures()[kind].0, errors.len());
        if let Some(worst) = errors.last() {
            let [median, ninth] = [5, 9].map(|tenths| errors[count * tenths / 10]);
            println!(
                "{set}, {name}, {count} cores: median {median:.1}%, 90th percentile {ninth:.1}%, worst {worst:.1}%"
            );
        }
    }
}

fn fitted_areas(rows: &[&Row]) -> Areas {
    let areas = |[adder_bit, logic, chaining, table, inverter, partial_product, joining_bit, phase]: [f64; 8]| Areas {
        adder_bit,
        logic,
        chaining,
        table,
        inverter,
        partial_product,
        joining_bit,
        phase,
    };
    let Areas { adder_bit, logic, table, inverter, partial_product, joining_bit, phase, .. } = PORTABLE.areas;
    let ratios = |weights| {
        let large = rows.iter().filter(|row| row.measured.luts >= FEWEST_LUTS);
        large.map(|row| row.estimate.luts_with(&areas(weights)) / row.measured.luts as f64).collect()
    };
    areas(fit::best([adder_bit, logic, USUAL_CHAINING, table, inverter, partial_product, joining_bit, phase], ratios))
}

/// None if no core was placed. A DSP block's delay stays as it is unless some were timed.
fn fitted_delays(rows: &[&Row], device: &Device, tools: &Tools) -> Option<Delays> {
    let placed: Vec<(&Row, f64)> = rows.iter().filter_map(|&row| Some((row, row.measured.mhz?))).collect();
    let has_dsps = placed.iter().any(|(row, _)| row.measured.dsps > 0);
    let delays = |[register, lut, adder, carry, table_level, fan_out, enable, dsp]: [f64; 8]| Delays {
        register,
        lut,
        adder,
        carry,
        table_level,
        fan_out,
        enable,
        dsp: if has_dsps { dsp } else { device.delays.dsp },
        ram: 0.0,
    };
    let ratios = |times| placed.iter().map(|(row, mhz)| row.estimate.timing_with(&delays(times)).mhz / mhz).collect();
    let fitted = (!placed.is_empty()).then(|| delays(fit::best(USUAL_DELAYS, ratios)))?;
    Some(Delays { ram: fitted.logic_ns(tools.ram_mhz()?).max(0.0), ..fitted })
}

fn main() {
    let arguments: Vec<String> = std::env::args().collect();
    let all: Vec<&Device> = [&[&PORTABLE], FAMILIES].concat();
    let named: Vec<&Device> =
        all.iter().copied().filter(|device| arguments.iter().any(|name| name == device.name)).collect();
    for device in if named.is_empty() { all } else { named } {
        let has = |flag: &str| arguments.iter().any(|argument| argument == flag);
        let tools = Tools::new(device, has("--reuse"), !has("--areas"));
        let samples = if *device == PORTABLE { corpus::samples() } else { cores::samples(device) };
        let rows: Vec<Row> = samples.into_par_iter().filter_map(|sample| Row::of(sample, device, &tools)).collect();
        let (held_out, fitted): (Vec<&Row>, Vec<&Row>) = rows.iter().partition(|row| row.sample.held_out);
        // Where a DSP block is the whole core, a LUT more or less is a vast percentage.
        let fewest_luts = if *device == PORTABLE { 0 } else { FEWEST_LUTS };
        print_errors(&format!("{}, fitted", device.name), &fitted, fewest_luts);
        print_errors(&format!("{}, held out", device.name), &held_out, fewest_luts);
        println!("{} fits best with {:.2?}", device.name, fitted_areas(&fitted));
        if let Some(delays) = fitted_delays(&fitted, device, &tools) {
            println!("{} fits best with {delays:.3?}", device.name);
        }
    }
}
