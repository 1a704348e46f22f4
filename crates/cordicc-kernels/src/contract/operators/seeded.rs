//! Rotations of a constant vector, whose first steps are a table.

use cordicc_datapath::{Id, Range};
use cordicc_num::{Bound, IBig, Interval, System, Word, pow2};

use super::finish::Finish;
use crate::contract::budget::Job;
use crate::contract::planner::Planner;
use crate::cordic::Rotation;
use crate::shares;
use crate::terms::Term;

/// The widest angle that one entry of the table serves. The steps could not cover much more.
const WIDEST_CELL: f64 = 1.6;

/// The codes that a design takes an entry of the table to be off by. What an entry misses beyond that is added.
const SEED_ERROR: f64 = 0.5;

/// The steps grow an error in a seed by less than this.
const SEED_GROWTH: f64 = 16.0;

/// A function of an angle that a rotation carries from one angle to another: e^z, or a point on a circle.
pub struct Seeded<F> {
    pub system: System,
    pub angle: Id,
    pub codes: Range,
    /// The radians in one code; of either sign.
    pub angle_unit: Interval,
    /// The result's x and y at an angle.
    pub function: F,
    /// The greatest size of the result.
    pub length: Bound,
    pub tolerance: Bound,
    /// The result's unit, up to a power of two; above zero.
    pub base: Interval,
    /// Which of x and y are used.
    pub wanted: [bool; 2],
}

/// The words of x and y, their unit, and the error of either.
pub struct Turned {
    pub words: [Id; 2],
    pub unit: Interval,
    pub error: Bound,
}

/// The angle's codes, in cells of 2^`low_bits`. If the word is `reversed`, a code stands for one `unit` more.
struct Cells<'a> {
    codes: Range,
    low_bits: u32,
    unit: &'a Interval,
    reversed: bool,
}

impl<F: Fn(&Interval) -> [Interval; 2]> Seeded<F> {
    pub fn build(self, p: &mut Planner, job: &Job) -> Turned {
        // With a negative unit, the angle is (the inverted word + 1) × the unit's size.
        let (reversed, unit) = (self.angle_unit.is_negative(), self.angle_unit.abs());
        let invert = p.b.constant(reversed);
        let angle = p.b.invert_if(self.angle, invert);
        let codes = if reversed { Range::new(!&self.codes.hi, !&self.codes.lo) } else { self.codes.clone() };

        let low_bits = self.cell_bits(&codes, Bound::above(&unit), p.cx.style.seed_bits);
        let half_cell = pow2(low_bits) >> 1;
        let in_base = |size: Bound| size / Bound::below(&self.base);
        let design = Rotation {
            system: self.system,
            angles: Range::new(-&half_cell, (&half_cell - IBig::ONE).max(IBig::ZERO)),
            angle_unit: unit.clone(),
            length: in_base(self.length),
            tolerance: in_base(self.tolerance) * shares::JUST_UNDER,
            seeded: true,
            start_error: SEED_ERROR,
            ending: p.cx.ending(),
        }
        .design();

        let result_unit = self.base.scale(design.exponent);
        let cells = Cells { codes, low_bits, unit: &unit, reversed };
        let (columns, seed_error) = self.seeds(&cells, &result_unit, &design.gain);
        p.note(job, format!("starts from a table of {} entries", columns[0].len()));
        let (index, first) = (p.b.shr(angle, low_bits), &cells.codes.lo >> low_bits as usize);
        let mut words = columns.map(|column| p.b.lookup(index, &first, &column));
        let unpaid = Term::SeedEnclosure.of(Bound::above(&(seed_error.exactly() - Bound::of(SEED_ERROR).exactly())));
        let mut error = design.error * Bound::above(&self.base) + unpaid * Bound::above(&result_unit) * SEED_GROWTH;
        if let Some(kernel) = design.kernel {
            let half_cell = p.b.constant(half_cell);
            let centred = p.b.xor(angle, half_cell);
            let residual = p.b.wrap(centred, Word::signed(low_bits));
            let z = p.b.shl(residual, design.angle_guard);
            let turned = p.kernel(job, kernel, [words[0], words[1], z]);
            words = [turned[0], turned[1]];
            if let Some(unturned) = design.unturned {
                let Self { system, length, tolerance, wanted, .. } = self;
                let angle_unit = unit.scale(-i64::from(design.angle_guard));
                let finish = Finish {
                    system,
                    words: turned,
                    unit: &result_unit,
                    angle_unit,
                    unturned,
                    error,
                    length,
                    tolerance,
                };
                (words, error) = finish.build(p, job, wanted);
            }
        }
        Turned { words, unit: result_unit, error }
    }

    /// The columns of x and y at each cell's centre, divided by the gain; and the most codes that an entry is off by.
    fn seeds(&self, cells: &Cells, result_unit: &Interval, gain: &Interval) -> ([Vec<Option<IBig>>; 2], Bound) {
        let (Cells { codes, unit, .. }, low_bits) = (cells, cells.low_bits as usize);
        let largest_angle = Bound::above(&(Interval::ints(&codes.lo, &codes.hi) * *unit)).ceil_log2().max(0);
        let bits = ((self.length / Bound::below(result_unit)).ceil_log2().max(0) + largest_angle) as u32 + 62;
        let (per_code, to_centre) =
            ((result_unit * gain).with_bits(bits), (pow2(cells.low_bits) >> 1) + u8::from(cells.reversed));
        let (mut columns, mut seed_error, mut cell) =
            ([Vec::new(), Vec::new()], Bound::of(SEED_ERROR), &codes.lo >> low_bits);
        while cell <= &codes.hi >> low_bits {
            let centre = Interval::int((&cell << low_bits) + &to_centre) * *unit;
            for (column, value) in columns.iter_mut().zip((self.function)(&centre.with_bits(bits))) {
                let (code, error) = (value / &per_code).nearest();
                seed_error = seed_error.max(error);
                column.push(Some(code));
            }
            cell += 1;
        }
        (columns, seed_error)
    }

    /// How many low bits of the angle are left to the steps.
    fn cell_bits(&self, codes: &Range, unit: Bound, seed_bits: u32) -> u32 {
        // A range that just spills over a power of two costs less than another step.
        let few_enough =
            |bits: u32| (&codes.hi >> bits as usize) - (&codes.lo >> bits as usize) <= pow2(seed_bits) + IBig::ONE;
        let for_table = (0..).find(|&bits| few_enough(bits)).expect("some shift leaves two cells");
        let needs_no_steps =
            ((self.tolerance / self.length).min(Bound::pow2(-3)) * shares::NEARLY_ALL / unit).floor_log2();
        let widest = (Bound::of(WIDEST_CELL) / unit).floor_log2();
        needs_no_steps.min(codes.word().width.into()).max(for_table.into()).min(widest).max(0) as u32
    }
}
