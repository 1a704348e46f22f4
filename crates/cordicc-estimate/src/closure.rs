//! Schedules a core for its clock and its latency: the scheduler proposes, and the estimate judges.

use std::cell::OnceCell;

use cordicc_datapath::{Datapath, Op};
use cordicc_device::Constraints;
use cordicc_num::Schedule;
use cordicc_opt::Goal;
use cordicc_schedule::{Misfit, Scheduled, Slice, Target, behind_axis, schedule_for, state_looping_through_kernel};

use crate::Prediction;

/// The predicted clock should exceed the one asked for by this factor, which covers most of the estimate's errors.
const AIM: f64 = 1.08;
/// If no cut reaches that, the one with the fewest cycles that has this margin is taken.
const MARGIN: f64 = 1.025;
/// The scheduler's own delays are coarser than the estimate's, so its first try gets this much more time.
const FIRST_TRY: f64 = 1.1;
/// Each further try gets this part of the time of the one before, down to about half.
const TIGHTENING: f64 = 0.96;
const TRIES: i32 = 16;
/// After so many tries without a gain, what sets the clock cannot be cut. Near the aim, luck may still do it.
const FRUITLESS_TRIES: i32 = 5;
const NEAR: f64 = 0.85;
/// No cycle is cut shorter than so many LUTs: the enables' fan-out would eat what that gained.
const FEWEST_LUTS: f64 = 2.0;

/// A core that is to be scheduled.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    /// The datapath as it was planned.
    pub planned: &'a Datapath,
    /// That datapath, optimised for `goal`.
    pub optimised: &'a Datapath,
    /// The schedule, and whether adders are shared.
    pub goal: Goal,
    /// The adders between two registers, if neither a clock nor a latency decides that.
    pub logic_depth: u32,
    /// The device, its budgets, the clock and the latency.
    pub constraints: Constraints,
    /// For AXI4-Stream ports, the bits of `tuser`.
    pub axis_user_bits: Option<u32>,
}

/// What a request asks too much of.
#[derive(Clone, Debug, PartialEq)]
pub enum Unmet {
    /// A loop through a kernel is longer than the interval.
    Loop {
        /// A state in it, by its position in the datapath.
        state: usize,
        /// Its length in this schedule, if the kernel was on an engine.
        cycles: Option<u32>,
    },
    /// The latency, at the clock if there is one.
    Latency {
        /// The least that can be had.
        least: u32,
    },
    /// The clock.
    Clock {
        /// A clock that can be had, near the fastest.
        mhz: f64,
        /// What limits that.
        limited_by: String,
    },
}

impl Request<'_> {
    /// The hardware, or the nearest request that can be met.
    pub fn schedule(&self) -> Result<Scheduled, Unmet> {
        self.attempt().map_err(|unmet| self.nearest(unmet))
    }

    fn with(&self, mhz: Option<f64>, latency: Option<u32>) -> Self {
        Self { constraints: Constraints { mhz, latency, ..self.constraints }, ..*self }
    }

    /// Every figure that a refusal names has been tried.
    fn nearest(&self, mut unmet: Unmet) -> Unmet {
        let Constraints { mut mhz, mut latency, .. } = self.constraints;
        if let (Some(asked), Some(_), false) = (latency, mhz, matches!(unmet, Unmet::Loop { .. })) {
            // If the clock can be had at all, it is the latency that is in the way.
            match self.with(mhz, None).attempt() {
                Ok(hardware) if hardware.latency > asked => unmet = Unmet::Latency { least: hardware.latency },
                Ok(_) => {}
                Err(other) => (unmet, latency) = (other, None),
            }
        }
        loop {
            match &mut unmet {
                Unmet::Loop { .. } => return unmet,
                Unmet::Latency { least } => latency = Some(*least),
                Unmet::Clock { mhz: best, .. } => {
                    *best = if *best >= 2.0 { best.floor() } else { *best * TIGHTENING };
                    mhz = Some(*best);
                }
            }
            match self.with(mhz, latency).attempt() {
                Ok(_) => return unmet,
                Err(further) => unmet = further,
            }
        }
    }

    /// The first way of building it that meets the constraints, the ways with the least logic first.
    pub fn attempt(&self) -> Result<Scheduled, Unmet> {
        let is_pipeline = matches!(self.goal.schedule, Schedule::Pipelined | Schedule::Interval(..=1));
        if let Some(state) = state_looping_through_kernel(self.planned).filter(|_| is_pipeline) {
            return Err(Unmet::Loop { state, cycles: None });
        }
        let has =
            |wanted: fn(&Op) -> bool| !is_pipeline && self.optimised.graph.iter().any(|(_, node)| wanted(&node.op));
        let may_split = self.constraints.mhz.is_some() && has(|op| matches!(op, Op::Kernel(_)));
        let may_unshare =
            (self.constraints.mhz.is_some() || self.constraints.latency.is_some()) && has(|op| *op == Op::Mul);
        let ways = [(true, 1), (true, 2), (false, 1), (false, 2)];
        let (for_split_steps, mut nearest) = (OnceCell::new(), None);
        for (shares_multipliers, cycles_per_step) in ways {
            if (cycles_per_step > 1 && !may_split) || (!shares_multipliers && !may_unshare) {
                continue;
            }
            let datapath = match self.goal.schedule {
                Schedule::Interval(cycles) if cycles_per_step > 1 => for_split_steps.get_or_init(|| {
                    let schedule = Schedule::Interval(cycles / cycles_per_step);
                    cordicc_opt::optimise(self.planned, Goal { schedule, ..self.goal })
                }),
                _ => self.optimised,
            };
            let portable = Target::portable(self.goal.schedule, self.logic_depth);
            let target = Target { constraints: self.constraints, cycles_per_step, shares_multipliers, ..portable };
            // Halving a segment of two or three steps unrolls it, which would hide a loop through it.
            let hides_loop = state_looping_through_kernel(self.planned) != state_looping_through_kernel(datapath);
            if cycles_per_step > 1 && hides_loop {
                continue;
            }
            match self.for_clock(datapath, target) {
                Ok(hardware) => return Ok(hardware),
                Err(unmet) => nearest = Some(nearer(nearest, unmet)),
            }
        }
        Err(nearest.expect("the first way is always tried"))
    }

    /// Gives the scheduler less and less time for a cycle, until the estimate reaches the clock.
    fn for_clock(&self, datapath: &Datapath, target: Target) -> Result<Scheduled, Unmet> {
        let Some(mhz) = self.constraints.mhz else { return self.with_ports(datapath, target) };
        let device = self.constraints.device();
        let longest = FIRST_TRY * device.delays.logic_ns(mhz * AIM).max(2.0 * FEWEST_LUTS * device.delays.lut);
        let is_as_good = |known: f64, new: f64| known >= new.min(mhz * MARGIN);
        let mut fastest: Option<(Scheduled, Prediction)> = None;
        let mut last_gain = 0;
        for (tried, logic_ns) in (0..TRIES).map(|tried| (tried, longest * TIGHTENING.powi(tried))) {
            let hardware = match self.with_ports(datapath, Target { logic_ns: Some(logic_ns), ..target }) {
                Ok(hardware) => hardware,
                // Less time only takes more cycles.
                Err(_) if fastest.is_some() => break,
                Err(unmet) => return Err(unmet),
            };
            let predicted = Prediction::of(&hardware.netlist, device);
            if predicted.mhz >= mhz * AIM {
                return Ok(hardware);
            }
            match &fastest {
                Some((_, known))
                    if known.mhz < mhz * NEAR && known.mhz >= predicted.mhz && tried - last_gain >= FRUITLESS_TRIES =>
                {
                    break;
                }
                Some((_, known)) if is_as_good(known.mhz, predicted.mhz) => (),
                _ => (fastest, last_gain) = (Some((hardware, predicted)), tried),
            }
        }
        match fastest.expect("there was a try") {
            (hardware, predicted) if predicted.mhz >= mhz * MARGIN => Ok(hardware),
            (_, Prediction { mhz, limited_by, .. }) => Err(Unmet::Clock { mhz: mhz / MARGIN, limited_by }),
        }
    }

    fn with_ports(&self, datapath: &Datapath, target: Target) -> Result<Scheduled, Unmet> {
        let behind = |bits, slice, latency| {
            let target = Target { constraints: Constraints { latency, ..target.constraints }, ..target };
            behind_axis(datapath, bits, slice, |datapath| schedule_for(datapath, &target))
        };
        let hardware = match (self.axis_user_bits, target.constraints.latency) {
            (None, _) => schedule_for(datapath, &target),
            (Some(bits), latency) => behind(bits, Slice::IfNeeded, latency).and_then(|hardware| match latency {
                // The register slice counts towards the latency.
                Some(asked) if hardware.latency > asked => {
                    let shorter = behind(bits, Slice::Always, Some(asked - 1));
                    shorter.map_err(|_| Misfit::Latency { least: hardware.latency })
                }
                _ => Ok(hardware),
            }),
        };
        hardware.map_err(|misfit| match misfit {
            Misfit::Loop { state, cycles } => Unmet::Loop { state, cycles: Some(cycles) },
            Misfit::Latency { least } => Unmet::Latency { least },
        })
    }
}

/// Of two failures, the one that came closer. Missing only the clock is the closest.
fn nearer(known: Option<Unmet>, new: Unmet) -> Unmet {
    let distance = |unmet: &Unmet| match *unmet {
        Unmet::Clock { mhz, .. } => -mhz,
        Unmet::Latency { least } => least.into(),
        Unmet::Loop { .. } => f64::INFINITY,
    };
    known.filter(|known| distance(known) <= distance(&new)).unwrap_or(new)
}
