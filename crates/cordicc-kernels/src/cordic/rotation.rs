//! Kernels that drive z to zero: circular rotations, and the exponential.

use cordicc_datapath::{Kernel, Mode, Range, Step, StepKind};
use cordicc_num::{Bound, IBig, Interval, System};

use super::steps::{self, Residual, Row};
use super::{ROOT_TWO, exp_above, word_within};
use crate::shares;
use crate::terms::Term;

/// A tail pays for its extra adders only with this many steps.
const SHORTEST_TAIL: u32 = 4;

/// The square of the sum of a tail's slopes may be this part of the tolerance. It bends the result by half as much.
const TAIL_SHARE: f64 = 0.4;

/// Steps that leave less of the tolerance than this would need more guard bits than another step costs.
const LEAST_SPARE: f64 = 0.1;

/// The part of what the last step leaves of a tolerance that the angles' roundings may take.
const DRIFT_SHARE: f64 = 0.3;

/// The parts of a tolerance that a design keeps for a finishing product: for its bending, and for z's own errors.
const BENDING_SHARE: f64 = 0.3;
pub const ANGLE_SHARE: f64 = 0.2;

/// The codes that a design keeps for that product's roundings.
const PRODUCT_NOISE: f64 = 3.0;

/// Turn a vector by z. On the hyperbola the vector has x = y ≥ 0, so the result is x e^z.
pub struct Rotation {
    pub system: System,
    /// The codes of z.
    pub angles: Range,
    /// The radians in one code of z; positive.
    pub angle_unit: Interval,
    /// The greatest size of the result. This and the tolerance are in units of the caller's choice.
    pub length: Bound,
    pub tolerance: Bound,
    /// Whether the start is already divided by the gain.
    pub seeded: bool,
    /// How many codes each coordinate of the start may be off by.
    pub start_error: f64,
    pub ending: Ending,
}

/// How the second half of the angle's bits is turned, where sin z is as good as z.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// By steps like the first, which an engine can run.
    Steps,
    /// By steps that all read the same vector.
    Tail,
    /// Not by the kernel: its caller multiplies by what is left of z.
    Product,
}

/// How to meet a [`Rotation`].
pub struct RotationDesign {
    /// None if the angle is too small to matter.
    pub kernel: Option<Kernel>,
    /// A code of the start is 2^this of the caller's units.
    pub exponent: i64,
    /// z is shifted left by this before it enters.
    pub angle_guard: u32,
    pub gain: Interval,
    /// The most that either coordinate is off by, in the caller's units, apart from what is `unturned`.
    pub error: Bound,
    pub unturned: Option<Unturned>,
}

/// The angle that a kernel leaves to a product.
#[derive(Clone, Copy)]
pub struct Unturned {
    /// Its greatest size.
    pub reach: Bound,
    /// How far the final z can be from it.
    pub drift: Bound,
}

impl Rotation {
    fn reach(&self) -> Bound {
        Bound::above(&(Interval::ints(&self.angles.lo, &self.angles.hi) * &self.angle_unit))
    }

    /// The cheapest of a few trades between steps and guard bits.
    pub fn design(&self) -> RotationDesign {
        let mut relative = (self.tolerance / self.length).min(Bound::pow2(-3));
        if self.reach() <= relative * 0.5 {
            return self.with_rows(&[], relative, false).expect("the angle takes at most half");
        }
        if let Some(design) = (self.ending == Ending::Product).then(|| self.before_product(relative)).flatten() {
            return design;
        }
        loop {
            let first = -(relative * shares::LAST_STEP).floor_log2() as u32;
            let designs = (first..first + 3).filter_map(|last| {
                let rows = steps::converging(self.system, self.reach(), last, self.tail_from(relative, last), 0);
                self.with_rows(&rows, relative, false)
            });
            let area = |design: &RotationDesign| {
                let steps = design.kernel.iter().flat_map(|kernel| &kernel.steps);
                steps
                    .map(|step| 4 * step.words[0].width - 2 * step.shift.min(step.words[0].width) + step.words[2].width)
                    .sum::<u32>()
            };
            match designs.min_by_key(area) {
                Some(design) => return design,
                None => relative = relative.scale(-1),
            }
        }
    }

    /// The steps until a product can take over, if there are any and it saves enough others.
    fn before_product(&self, relative: Bound) -> Option<RotationDesign> {
        let last = -(relative * BENDING_SHARE).scale(1).sqrt().floor_log2();
        let is_worth = Bound::pow2(-last) < self.reach() && last + i64::from(SHORTEST_TAIL) <= -relative.floor_log2();
        let rows =
            is_worth.then(|| steps::converging(self.system, self.reach(), last as u32, u32::MAX, last as u32))?;
        self.with_rows(&rows, relative, true)
    }

    /// The shift from which the steps are linear: their sum t must keep t²/2 to a small share.
    fn tail_from(&self, relative: Bound, last: u32) -> u32 {
        let first = (1 - (relative * TAIL_SHARE).sqrt().floor_log2()) as u32;
        if self.ending != Ending::Steps && first + SHORTEST_TAIL <= last + 1 { first } else { u32::MAX }
    }

    /// The design with these rows and the fewest guard bits, if the rows leave room in the tolerance.
    fn with_rows(&self, rows: &[Row], relative: Bound, has_product: bool) -> Option<RotationDesign> {
        let tail: Bound = rows.iter().filter(|row| row.system == System::Linear).map(Row::slope).sum();
        let bending = Term::TailBending.of((tail * tail).scale(-1) * exp_above(tail.scale(1)));
        let unturned =
            |angle: Bound| if has_product { (angle * angle).scale(-1) + relative * ANGLE_SHARE } else { angle };
        let spare = relative.less(bending + unturned(rows.last().map_or(self.reach(), |row| Bound::above(&row.angle))));
        if spare < relative * LEAST_SPARE {
            return None;
        }
        let (angle_guard, angles) = self.angles_within(rows, spare);
        let (mut residual, mut drift) = (Residual::new(self.reach()), Bound::ZERO);
        let mut to_turn = vec![residual.bound()];
        for (row, (_, error)) in rows.iter().zip(&angles) {
            residual.turn(row, drift);
            drift += Term::RotationDrift.of(*error);
            to_turn.push(residual.bound());
        }
        let missed = residual.bound();
        let systematic = (Term::RotationResidual.of(unturned(missed)) + bending) * exp_above(missed);
        let left = (relative.less(systematic + if has_product { drift } else { Bound::ZERO }) * self.length)
            .min(self.tolerance);
        if left.is_zero() {
            return None;
        }
        let noise = self.noise(rows, &to_turn, tail);
        let result_bits = rows.last().map_or(0, |row| row.shift) << u32::from(has_product);
        let gain = steps::gain(self.system, rows, result_bits + 64);
        let worth = if self.seeded { Bound::ONE } else { Bound::ONE / Bound::below(&gain) };
        let reserved = Bound::of(if has_product { PRODUCT_NOISE } else { 0.0 });
        let exponent = (left / ((noise + reserved) * worth)).floor_log2();
        let error = (noise * worth).scale(exponent) + if has_product { Bound::ZERO } else { systematic * self.length };
        let kernel =
            (!rows.is_empty()).then(|| self.kernel(rows, angles, angle_guard, &to_turn, bending, (&gain, exponent)));
        let unturned = has_product.then_some(Unturned { reach: missed, drift });
        Some(RotationDesign { kernel, exponent, angle_guard, gain, error, unturned })
    }

    /// The fewest guard bits of z with which the rows' rounded angles stay a small part of `spare`, and those angles.
    fn angles_within(&self, rows: &[Row], spare: Bound) -> (u32, Vec<(IBig, Bound)>) {
        let coarsest = (Bound::above(&self.angle_unit) / spare).floor_log2().max(0) as u32;
        (coarsest..)
            .map(|guard| (guard, steps::rounded_angles(rows, &self.angle_unit.scale(-i64::from(guard)))))
            .find(|(_, angles)| angles.iter().map(|(_, error)| *error).sum::<Bound>() <= spare * DRIFT_SHARE)
            .expect("each guard bit halves the errors")
    }

    /// The rows as steps, each with words that hold whatever it can give.
    fn kernel(
        &self,
        rows: &[Row],
        angles: Vec<(IBig, Bound)>,
        angle_guard: u32,
        to_turn: &[Bound],
        bending: Bound,
        (gain, exponent): (&Interval, i64),
    ) -> Kernel {
        let full_length = (self.length * if self.seeded { Bound::ONE } else { Bound::above(gain) }).scale(-exponent);
        let mut z = Range::new(&self.angles.lo << angle_guard as usize, &self.angles.hi << angle_guard as usize);
        let mut grown = if self.seeded { Interval::int(1) / gain.with_bits(62) } else { Interval::int(1) };
        let mut so_far = Bound::of(self.start_error * ROOT_TWO);
        let steps = rows.iter().zip(angles).zip(&to_turn[1..]).map(|((row, (angle, _)), &to_turn)| {
            z = Range::new((&z.lo + &angle).min(-&angle), (&z.hi - &angle).max(&angle - IBig::ONE).max(IBig::ZERO));
            grown = &grown * row.gain();
            so_far = so_far * (Bound::ONE + row.slope()) + row.rounding() * ROOT_TWO;
            let word = match self.system {
                System::Hyperbolic => {
                    word_within(full_length * Bound::above(&grown) * exp_above(to_turn + bending) + so_far, false)
                }
                _ => word_within(full_length * (Bound::ONE + bending) + so_far, true),
            };
            let kind =
                if row.system == self.system { StepKind::Turn(self.system) } else { StepKind::Tail(self.system) };
            Step { kind, shift: row.shift, angle, words: [word, word, z.word()] }
        });
        Kernel { mode: Mode::Rotate, rounds: true, diagonal: self.system == System::Hyperbolic, steps: steps.collect() }
    }

    /// What all roundings add to a final coordinate, in codes. `to_turn[i]` bounds the angle left before row i.
    fn noise(&self, rows: &[Row], to_turn: &[Bound], tail: Bound) -> Bound {
        let missed = to_turn[rows.len()];
        // The later steps turn an error through their angle and lengthen it by their gain.
        let spread = |to_turn: Bound| match self.system {
            System::Hyperbolic => exp_above(to_turn + missed + tail.scale(1)),
            _ => (Bound::ONE + to_turn + missed + tail.scale(1)).min(Bound::of(ROOT_TWO) * (Bound::ONE + tail)),
        };
        let (mut noise, mut later_gain) = (Bound::ZERO, Bound::ONE);
        for (row, &to_turn) in rows.iter().zip(&to_turn[1..]).rev() {
            noise += Term::RotationRounding.of(row.rounding())
                * if row.system == self.system { later_gain * spread(to_turn) } else { Bound::ONE };
            later_gain = later_gain * Bound::above(&row.gain());
        }
        noise + Term::RotationStart.of(later_gain * spread(to_turn[0]) * self.start_error)
    }
}
