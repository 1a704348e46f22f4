//! What `verify` found, as faults, as text and as JSON.

use cordicc_flow::{Design, Errors, Measurement, Simulation, Verdict, decimal, report};
use cordicc_num::IBig;
use serde_json::{Map, Value, json};

use super::spectrum::Analysis;

const OUR_FAULT: &str = "help: this is a fault in cordicc; do not use the core, and please report it with the spec";

/// Where the inputs came from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tried {
    All,
    Samples,
    Driven,
}

/// How many inputs of each set were checked.
#[derive(Clone, Copy)]
pub struct Counts {
    pub first: u64,
    /// With the states that the core reached from a reset.
    pub from_reset: u64,
    /// Near the worst of the others.
    pub climbed: u64,
}

pub struct Outcome {
    pub design: Design,
    pub tried: Tried,
    pub seed: u64,
    pub measured: Measurement,
    pub counts: Counts,
    pub spectra: Vec<Analysis>,
    /// Whether what was simulated is the synthesised netlist.
    pub is_netlist: bool,
    pub simulated: Option<(Simulation, Verdict)>,
}

impl Outcome {
    fn bound(&self, result: usize) -> Option<f64> {
        self.design.accuracy[result].as_ref().map(|proven| proven.bound_ulp)
    }

    fn relative_bound(&self, result: usize) -> Option<f64> {
        self.design.accuracy[result].as_ref()?.bound_relative
    }

    fn at(&self, row: &Option<Vec<IBig>>) -> String {
        let row = row.as_ref().filter(|row| !row.is_empty());
        row.map_or_else(String::new, |row| format!(" at {}", decimal::of_row(&self.design.spec, row)))
    }

    pub fn faults(&self) -> Vec<String> {
        let mut faults = Vec::new();
        if self.measured.checked == 0 {
            faults.push(
                "every input that was tried breaks an assumption, so nothing was checked\n\
                 help: narrow the inputs' ranges, or raise `--samples`"
                    .into(),
            );
        }
        for (position, errors) in self.measured.outputs.iter().enumerate() {
            let name = self.design.result_name(position);
            if let Some(bound) = self.bound(position).filter(|&bound| errors.certain_ulp > bound) {
                let (worst, at) = (errors.worst_ulp, self.at(&errors.worst_at));
                faults.push(format!("`{name}` is off by {worst} ulp{at}, beyond its bound of {bound}\n{OUR_FAULT}"));
            }
            if let Some(bound) = self.relative_bound(position).filter(|&bound| errors.worst_relative > bound) {
                let [worst, bound] = [errors.worst_relative, bound].map(decimal::percent);
                let at = self.at(&errors.worst_relative_at);
                faults.push(format!("`{name}` is off by {worst}{at}, beyond its bound of {bound}\n{OUR_FAULT}"));
            }
        }
        if let Some((simulation, Verdict::Failed { message, input })) = &self.simulated {
            let text = if self.is_netlist { "netlist".into() } else { simulation.simulator.hdl().to_string() };
            faults.push(format!("the {text} fails{}\n  {message}", self.at(input)));
        }
        faults
    }

    fn inputs(&self) -> String {
        let (Counts { first, from_reset, climbed }, excluded) = (self.counts, self.measured.excluded);
        let mut text = match self.tried {
            Tried::All => format!("all {first}"),
            Tried::Samples => format!("{first}, at edges and at random (seed {})", self.seed),
            Tried::Driven => format!("{first}, as driven"),
        };
        if from_reset > 0 {
            text += &format!(", with any states; and {from_reset} with those reached from a reset");
        }
        if climbed > 0 {
            text += &format!("; and {climbed} near the worst");
        }
        if excluded > 0 { format!("{text}; {excluded} more break an assumption") } else { text }
    }

    fn errors(&self, position: usize, errors: &Errors) -> String {
        let bound = self.bound(position).map_or("no bound".into(), |bound| format!("bound {bound}"));
        let (name, worst, at) = (self.design.result_name(position), errors.worst_ulp, self.at(&errors.worst_at));
        let mut text = format!("  {name:<10} worst error {worst:.4} ulp ({bound}){at}\n");
        if let Some(bound) = self.relative_bound(position) {
            let [worst, bound] = [errors.worst_relative, bound].map(decimal::percent);
            let at = self.at(&errors.worst_relative_at);
            text += &format!("             from 1 ulp up, {worst} of the value (bound {bound}){at}\n");
        }
        if let (Some(rms), Some(psnr)) = (errors.rms_ulp(), errors.psnr_db()) {
            text += &format!("             RMS {rms:.4} ulp, PSNR {psnr:.1} dB\n");
        }
        if errors.unsettled > 0 {
            text += &format!("             {} inputs without a known exact value\n", errors.unsettled);
        }
        text
    }

    pub fn summary(&self, passed: bool) -> String {
        let (spec, verdict) = (&self.design.spec, if passed { "ok" } else { "FAILED" });
        let mut text = format!("{}, {}: {verdict}\n  inputs     {}\n", spec.name, spec.schedule, self.inputs());
        text.extend(self.measured.outputs.iter().enumerate().map(|(position, errors)| self.errors(position, errors)));
        text.extend(self.spectra.iter().map(Analysis::summary));
        if let Some((simulation, Verdict::Passed { vectors, cycles, resets })) = &self.simulated {
            let (name, whose) = (simulation.simulator.name(), if self.is_netlist { " of the netlist" } else { "" });
            text += &format!(
                "  {name:<10} {vectors} results{whose} equal the model's, in {cycles} cycles with {resets} resets\n"
            );
        }
        if let Some(path) = self.simulated.as_ref().and_then(|(simulation, _)| simulation.vcd.as_ref()) {
            text += &format!("  waveforms  {}\n", path.display());
        }
        text
    }

    pub fn json(&self, passed: bool) -> Value {
        let spec = &self.design.spec;
        let row = |row: &Option<Vec<IBig>>| row.as_ref().map(|row| report::row(spec, row));
        let mut figures = self.measured.outputs.iter().enumerate().map(|(position, errors)| {
            let relative_bound = self.relative_bound(position);
            json!({
                "worst_error_ulp": errors.worst_ulp,
                "worst_at": row(&errors.worst_at),
                "error_bound_ulp": self.bound(position),
                "worst_error_relative": relative_bound.map(|_| errors.worst_relative),
                "error_bound_relative": relative_bound,
                "rms_error_ulp": errors.rms_ulp(),
                "psnr_db": errors.psnr_db(),
                "unsettled": errors.unsettled,
            })
        });
        let outputs: Map<_, _> = spec.outputs.iter().map(|port| port.name.clone()).zip(&mut figures).collect();
        let states: Map<_, _> = spec.states.iter().map(|state| state.value.name.clone()).zip(figures).collect();
        let simulation = self.simulated.as_ref().map(|(simulation, verdict)| {
            let simulator = simulation.simulator.name();
            match verdict {
                Verdict::Passed { vectors, cycles, resets } => {
                    json!({"simulator": simulator, "ok": true, "vectors": vectors, "cycles": cycles, "resets": resets})
                }
                Verdict::Failed { message, input } => {
                    json!({"simulator": simulator, "ok": false, "message": message, "failed_at": row(input)})
                }
            }
        });
        json!({
            "format_version": report::FORMAT_VERSION,
            "core": spec.name,
            "ok": passed,
            "exhaustive": self.tried == Tried::All,
            "seed": self.seed,
            "checked": self.measured.checked,
            "excluded": self.measured.excluded,
            "outputs": outputs,
            "states": states,
            "spectra": self.spectra.iter().map(Analysis::json).collect::<Value>(),
            "simulation": simulation,
            "netlist": self.is_netlist,
        })
    }
}
