//! Kernels that drive y to zero: angles, lengths, logarithms, roots and quotients.

use cordicc_datapath::{Kernel, Mode, Step, StepKind};
use cordicc_num::{Bound, Interval, System, Word};

use super::steps::{self, Residual, Row};
use super::{ROOT_TWO, exp_above, word_within};
use crate::shares;
use crate::terms::{ROUNDED_CONSTANT, Term};

/// The parts of a tolerance that may be gone before the roundings of the steps, and before those of the angle table.
const BEFORE_ROUNDINGS: f64 = 0.9;
const BEFORE_TABLE: f64 = 0.95;

/// The part of what exact steps leave that their roundings may take. The angle table gets the rest.
const ROUNDINGS: f64 = 0.75;

/// The part of a length's tolerance by which x may stay short of it.
const LENGTH_SHARE: f64 = 0.6;

/// No finite spread is above this.
const WIDEST_SPREAD: f64 = 6.0;

/// cosh a ≤ 1 + this × a², for the angles that have a finite spread.
const COSH_EXCESS: f64 = 0.66;

/// Up to this angle, |tan a − a| and |tanh a − a| are at most a³ (1 + a²) × `THIRD`.
const WIDEST_LINEAR_ANGLE: f64 = 0.7;
const THIRD: f64 = 0.33334;

/// At least π/2.
const QUARTER_TURN: f64 = std::f64::consts::FRAC_PI_2.next_up();

/// What is asked of the angle, which is y / x in the linear system.
pub struct AngleNeed {
    pub tolerance: Bound,
    /// A code of z is this angle times a power of two. It may be negative.
    pub unit: Interval,
    /// The greatest size of the final z, as an angle.
    pub largest: Bound,
    /// How many constants the caller sums to start z, each from [`paid_code`](crate::terms::paid_code).
    pub constants: u32,
}

/// Find the angle or the length of a vector with x ≥ 0. Lengths are in codes of the operands.
pub struct Vectoring {
    pub system: System,
    /// The greatest size of the angle; on the circle, of y / x, which may be infinite.
    pub reach: Bound,
    /// The least length, which may be zero on the circle if no angle is needed.
    pub shortest: Bound,
    pub longest: Bound,
    /// How many codes each coordinate of the start may be off by, once it has its guard bits.
    pub start_error: f64,
    pub angle: Option<AngleNeed>,
    pub length_tolerance: Option<Bound>,
}

/// How to meet a [`Vectoring`].
pub struct VectoringDesign {
    pub kernel: Kernel,
    /// The operands are shifted left by this before they enter; it may be negative.
    pub guard: i64,
    /// The final x is the length × gain × 2^guard.
    pub gain: Interval,
    /// A code of z is the need's unit × 2^this.
    pub angle_exponent: i64,
    pub angle_error: Bound,
    pub length_error: Bound,
}

/// What some rows do with some guard bits, but for the rounding of their angles.
struct Analysis {
    guard: i64,
    angle_error: Bound,
    length_error: Bound,
    /// The greatest sizes of x and y after each row.
    sizes: Vec<[Bound; 2]>,
}

impl Vectoring {
    fn angle_tolerance(&self) -> Option<Bound> {
        self.angle.as_ref().map(|need| need.tolerance.min(Bound::pow2(-3)))
    }

    fn length_tolerance(&self) -> Option<Bound> {
        self.length_tolerance.map(|tolerance| tolerance.min(self.longest.scale(-3)))
    }

    /// The cheapest of a few trades between steps and guard bits.
    pub fn design(&self) -> VectoringDesign {
        let mut designs = (0..).map(|extra| self.with_extra_steps(extra));
        let area = |design: &VectoringDesign| {
            let curved = |step: &Step| u32::from(step.kind != StepKind::Turn(System::Linear));
            design
                .kernel
                .steps
                .iter()
                .map(|step| 2 * step.words[1].width + curved(step) * 3 * step.words[0].width / 2 + 8)
                .sum::<u32>()
        };
        let first: Vec<VectoringDesign> = designs.by_ref().take(3).flatten().collect();
        first
            .into_iter()
            .min_by_key(area)
            .or_else(|| designs.take(16).flatten().next())
            .expect("enough steps meet any tolerance")
    }

    fn with_extra_steps(&self, extra: u32) -> Option<VectoringDesign> {
        let shift_for = |angle: Bound| (-angle.floor_log2()).max(1) as u32;
        // After the step with shift k the angle is about 2^-k: x is short by half its square, and
        // taking the slope for the angle is off by a third of its cube.
        let for_length =
            self.length_tolerance().map(|tolerance| shift_for((tolerance / self.longest * 2.0 * LENGTH_SHARE).sqrt()));
        let for_angle = self.angle_tolerance().map(|tolerance| shift_for(tolerance * shares::LAST_STEP));
        let (last, last_curved) = match for_angle {
            None => (for_length? + extra, u32::MAX - 1),
            Some(last) => (
                (last + extra).max(for_length.unwrap_or(0)),
                ((last + 2).div_ceil(3) + extra / 3).max(for_length.unwrap_or(1) + extra / 2),
            ),
        };
        let reach = if self.system == System::Circular && self.reach > Bound::ONE {
            Bound::of(QUARTER_TURN)
        } else {
            self.reach
        };
        let rows = steps::converging(self.system, reach, last, last_curved + 1, 0);

        let limits = [self.angle_tolerance().map(|tolerance| tolerance * BEFORE_TABLE), self.length_tolerance()];
        let meets = |analysis: &Analysis, share: f64| {
            limits
                .iter()
                .zip([analysis.angle_error, analysis.length_error])
                .all(|(limit, error)| limit.is_none_or(|limit| error <= limit * share))
        };
        let coarsest = [limits[0].map(|tolerance| tolerance * self.shortest), limits[1]].into_iter().flatten();
        let fewest = coarsest.map(|code| -code.floor_log2()).max()?;
        let noiseless = self.analyse(&rows, reach, fewest + 40);
        if !meets(&noiseless, BEFORE_ROUNDINGS) {
            return None;
        }
        let for_noise = limits[0].map(|limit| noiseless.angle_error + limit.less(noiseless.angle_error) * ROUNDINGS);
        let mut analyses = (fewest..fewest + 40).map(|guard| self.analyse(&rows, reach, guard));
        let analysis = analyses
            .find(|analysis| meets(analysis, 1.0) && for_noise.is_none_or(|limit| analysis.angle_error <= limit))?;
        Some(self.build(&rows, &analysis))
    }

    fn build(&self, rows: &[Row], analysis: &Analysis) -> VectoringDesign {
        let (mut angles, mut angle_exponent, mut angle_error) = (vec![0.into(); rows.len()], 0, Bound::ZERO);
        let mut z_word = Word::signed(1);
        if let (Some(need), Some(tolerance)) = (&self.angle, self.angle_tolerance()) {
            let spare = tolerance.less(analysis.angle_error);
            angle_exponent = (tolerance / Bound::above(&need.unit)).floor_log2() + 1;
            loop {
                let unit = need.unit.scale(angle_exponent);
                let rounded = steps::rounded_angles(rows, &unit);
                let rounding = Term::AngleTable.of(rounded.iter().map(|(_, error)| *error).sum())
                    + Term::StartConstants.of(Bound::above(&unit) * (ROUNDED_CONSTANT * f64::from(need.constants)));
                if rounding <= spare {
                    angles = rounded.into_iter().map(|(angle, _)| angle).collect();
                    angle_error = analysis.angle_error + rounding;
                    z_word = word_within((need.largest + angle_error) / Bound::below(&unit), true);
                    break;
                }
                angle_exponent -= 1;
            }
        }
        let steps = rows.iter().zip(angles).zip(&analysis.sizes).map(|((row, angle), &[x, y])| Step {
            kind: StepKind::Turn(row.system),
            shift: row.shift,
            angle,
            words: [word_within(x, false), word_within(y, true), z_word],
        });
        VectoringDesign {
            kernel: Kernel { mode: Mode::Vector, rounds: true, diagonal: false, steps: steps.collect() },
            guard: analysis.guard,
            gain: steps::gain(self.system, rows, 2 * rows[rows.len() - 1].shift + 64),
            angle_exponent,
            angle_error,
            length_error: analysis.length_error,
        }
    }

    /// The most that an error of one code in each coordinate moves a vector at this angle, along or across.
    fn spread(&self, angle: Bound) -> Bound {
        match self.system {
            System::Circular => (Bound::ONE + angle).min(Bound::of(ROOT_TWO)),
            System::Linear => Bound::ONE + angle,
            System::Hyperbolic if angle <= Bound::of(1.75) => exp_above(angle),
            System::Hyperbolic => Bound::INFINITE,
        }
    }

    fn analyse(&self, rows: &[Row], reach: Bound, guard: i64) -> Analysis {
        let mut course = Course::start(self, reach, guard);
        let sizes = rows.iter().map(|row| course.step(row)).collect();
        let Course { shortfall, wobble, gain, residual, .. } = course;
        let length_error =
            ((Term::Shortfall.of(shortfall) + Term::Wobble.of(wobble)) / Bound::below(&gain)).scale(-guard);
        Analysis { guard, angle_error: Term::VectoringResidual.of(residual.bound()), length_error, sizes }
    }
}

/// What is proven of the vector after some steps, in codes.
struct Course<'a> {
    of: &'a Vectoring,
    shortest: Bound,
    longest: Bound,
    gain: Interval,
    /// The length is within this of gain × the true one.
    wobble: Bound,
    /// The vector's angle is within `drift` of the residual.
    residual: Residual,
    drift: Bound,
    /// On the circle x never shrinks, and |y| ≤ slope × x + offset even for vectors too short to have an angle.
    slope: Bound,
    offset: Bound,
    /// The greatest x; and the least, once the steps are linear.
    x: Bound,
    least_x: Option<Bound>,
    /// How far x is from the length.
    shortfall: Bound,
}

impl<'a> Course<'a> {
    fn start(of: &'a Vectoring, reach: Bound, guard: i64) -> Self {
        let (shortest, longest, error) = (of.shortest.scale(guard), of.longest.scale(guard), Bound::of(of.start_error));
        let stretch =
            if of.system == System::Hyperbolic { Bound::ONE + reach * reach * COSH_EXCESS } else { Bound::ONE };
        let mut course = Self {
            of,
            shortest,
            longest,
            gain: Interval::int(1),
            wobble: Bound::ZERO,
            residual: Residual::new(reach),
            drift: Bound::ZERO,
            slope: of.reach,
            offset: error * (Bound::ONE + of.reach),
            x: longest * stretch + error,
            least_x: (of.system == System::Linear).then(|| shortest.less(error)),
            shortfall: Bound::INFINITE,
        };
        course.disturb(Term::VectoringStart.of(error), reach);
        // A vector that starts near the axis may get linear steps alone.
        if of.system == System::Circular {
            course.shortfall = course.short_by();
        }
        course
    }

    /// Takes a step, and gives the greatest x and |y| after it.
    fn step(&mut self, row: &Row) -> [Bound; 2] {
        if row.system == System::Linear && self.least_x.is_none() {
            self.become_linear();
        }
        self.residual.turn(row, self.drift);
        let nearer = Bound::above(&(self.slope.exactly() - row.slope().exactly())).max(row.slope());
        (self.slope, self.offset) =
            if row.shift == 0 { (Bound::ONE, Bound::ZERO) } else { (nearer, self.offset + row.rounding()) };
        match self.least_x {
            Some(least_x) => self.drift += Term::LinearRounding.of(row.rounding() / least_x),
            None => self.curve(row),
        }
        let is_circle = self.of.system == System::Circular;
        [self.x, if is_circle { self.slope * self.x + self.offset } else { self.x * self.angle() }]
    }

    fn angle(&self) -> Bound {
        self.residual.bound() + self.drift
    }

    fn least_length(&self, less: Bound) -> Bound {
        Bound::below(&(self.shortest.exactly() * &self.gain)).less(less)
    }

    /// From here on x stays, and the slope stands for the angle.
    fn become_linear(&mut self) {
        let (length, angle) = (self.least_length(self.wobble), self.angle());
        self.least_x = Some(length.less(length * angle * angle * 0.5));
        self.drift += match angle <= Bound::of(WIDEST_LINEAR_ANGLE) {
            true => Term::LinearSwitch.of(angle * angle * angle * (Bound::ONE + angle * angle) * THIRD),
            false => Bound::INFINITE,
        };
    }

    /// What a circular or hyperbolic step does to the length.
    fn curve(&mut self, row: &Row) {
        let step_gain = row.gain();
        (self.gain, self.wobble) = (&self.gain * &step_gain, self.wobble * Bound::above(&step_gain));
        self.disturb(Term::VectoringRounding.of(row.rounding()), self.residual.bound());
        let (length, angle) = (self.longest * Bound::above(&self.gain) + self.wobble, self.angle());
        if self.of.system == System::Circular {
            self.x = length;
            self.shortfall = self.short_by();
        } else {
            self.shortfall = length * angle * angle * (Bound::ONE + angle * angle) * 0.5;
            self.x = self.x.min(length + self.shortfall);
        }
    }

    /// An error in each coordinate, of a vector whose undisturbed angle is at most `angle`.
    fn disturb(&mut self, error: Bound, angle: Bound) {
        // The widest spread bounds the path from the undisturbed vector to the disturbed one.
        let nearest = self.least_length(self.wobble + error * WIDEST_SPREAD);
        let moved = error * self.of.spread(angle + self.drift + error * WIDEST_SPREAD / nearest);
        self.wobble += moved;
        self.drift += moved / nearest;
    }

    /// How far x is from the length on the circle. It is convex in x, so greatest at 0 or at the largest x.
    fn short_by(&self) -> Bound {
        let y = self.slope * self.x + self.offset;
        self.offset.max(y * y * 0.5 / self.x)
    }
}
