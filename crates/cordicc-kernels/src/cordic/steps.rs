//! Sequences of steps, their angles, and the angle that they leave over.

use std::cell::RefCell;
use std::collections::HashMap;

use cordicc_num::{Bound, IBig, Interval, Slope, System};

/// A step before it has widths.
#[derive(Clone, Debug)]
pub struct Row {
    /// Linear where the angle is taken to be the slope.
    pub system: System,
    pub shift: u32,
    pub angle: Interval,
}

impl Row {
    fn new(system: System, shift: u32, bits: u32) -> Self {
        thread_local!(static ANGLES: RefCell<HashMap<(System, u32, u32), Interval>> = RefCell::default());
        let bits = bits.next_multiple_of(128) - 18;
        let compute = || system.angle(Slope::Shift(shift), bits);
        let angle = ANGLES.with_borrow_mut(|known| known.entry((system, shift, bits)).or_insert_with(compute).clone());
        Self { system, shift, angle }
    }

    pub fn slope(&self) -> Bound {
        Bound::pow2(-i64::from(self.shift))
    }

    /// The factor by which the step lengthens a vector.
    pub fn gain(&self) -> Interval {
        let (one, square) = (Interval::int(1), (self.slope() * self.slope()).exactly());
        match self.system {
            System::Circular => (one + square).sqrt(),
            System::Linear => one,
            System::Hyperbolic => (one - square).sqrt(),
        }
    }

    /// The most that rounding moves a coordinate.
    pub fn rounding(&self) -> Bound {
        if self.shift == 0 { Bound::ZERO } else { super::HALF }
    }
}

/// The fewest steps that end at the shift `last` and converge for angles up to `reach`.
///
/// Shifts from `linear_from` on are linear. Going backwards, a step may be as large as the angles that the
/// later ones cover together; where the next size would be larger, as it can be on a hyperbola, one repeats.
/// The angles are fit for a result that is `finer_bits` finer than the last step.
pub fn converging(system: System, reach: Bound, last: u32, linear_from: u32, finer_bits: u32) -> Vec<Row> {
    let least = u32::from(system == System::Hyperbolic);
    let row = |shift: u32| {
        Row::new(if shift >= linear_from { System::Linear } else { system }, shift, last + finer_bits + 64)
    };
    let mut rows = vec![row(last.max(least))];
    // A little extra residual puts off the repeats.
    let slack = rows[0].slope().scale(-4).exactly() * Interval::int(least);
    let mut covered = rows[0].angle.scale(1) + slack;
    while covered.lo < reach.to_float() {
        let shift = rows[rows.len() - 1].shift;
        let larger = (shift > least).then(|| row(shift - 1)).filter(|larger| larger.angle.hi <= covered.lo);
        rows.push(larger.unwrap_or_else(|| row(shift)));
        covered = covered + &rows[rows.len() - 1].angle;
    }
    rows.reverse();
    rows
}

/// The factor by which the rows together lengthen a vector.
pub fn gain(system: System, rows: &[Row], bits: u32) -> Interval {
    system.gain(rows.iter().filter(|row| row.system == system).map(|row| Slope::Shift(row.shift)), bits)
}

/// Each row's angle as the nearest multiple of `unit`, and how far that is from the angle.
pub fn rounded_angles(rows: &[Row], unit: &Interval) -> Vec<(IBig, Bound)> {
    let unit = unit.with_bits(rows.first().map_or(64, |row| row.angle.bits()));
    let round = |row: &Row| {
        let (code, error) = (&row.angle / &unit).nearest();
        (code, error * Bound::above(&unit))
    };
    rows.iter().map(round).collect()
}

/// A bound on the true angle still to turn, when each direction comes from an estimate of it.
pub struct Residual(Interval);

impl Residual {
    pub fn new(reach: Bound) -> Self {
        Self(reach.exactly())
    }

    /// Turns by the row's angle, toward zero unless the estimate, off by up to `drift`, has the wrong sign.
    pub fn turn(&mut self, row: &Row, drift: Bound) {
        let worst = (&self.0 - &row.angle).max(&(&row.angle + drift.exactly()));
        self.0 = Interval::point(worst.hi);
    }

    pub fn bound(&self) -> Bound {
        Bound::above(&self.0)
    }
}
