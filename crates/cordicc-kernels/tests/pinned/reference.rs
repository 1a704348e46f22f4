//! The language reference's definition of the pinned datapath, in machine integers.

use cordicc_num::System;

#[derive(Clone, Copy, Debug)]
pub struct Reference {
    pub width: u32,
    pub fraction: u32,
    pub iterations: u32,
    pub expansion: Option<u32>,
}

impl Reference {
    pub fn wrap(self, value: i128) -> i128 {
        value << (128 - self.width) >> (128 - self.width)
    }

    pub fn round(self, value: f64) -> i128 {
        self.wrap((value * f64::from(self.fraction).exp2()).round_ties_even() as i128)
    }

    pub fn product(self, a: i128, b: i128) -> i128 {
        self.wrap((a * b) >> self.fraction)
    }

    /// Each step's slope, its shift, and whether it expands.
    fn steps(self, system: System) -> Vec<(f64, u32, bool)> {
        let plain = |shift: u32| (0.5f64.powi(shift as i32), shift, false);
        if system != System::Hyperbolic {
            return (0..=self.iterations).map(plain).collect();
        }
        let mut shifts: Vec<u32> = (1..=self.iterations).chain([4, 13, 40]).filter(|&i| i <= self.iterations).collect();
        shifts.sort_unstable();
        let expanding = (2..self.expansion.map_or(0, |m| m + 3)).rev().map(|k| (1.0 - plain(k).0, k, true));
        expanding.chain(shifts.into_iter().map(plain)).collect()
    }

    pub fn inverse_gain(self, system: System) -> i128 {
        let sign = if system == System::Circular { 1.0 } else { -1.0 };
        self.round(self.steps(system).iter().map(|(t, ..)| 1.0 / (1.0 + sign * t * t).sqrt()).product())
    }

    pub fn run(self, system: System, vectoring: bool, start: [i128; 3]) -> [i128; 3] {
        let [mut x, mut y, mut z] = start.map(|value| self.wrap(value));
        for (slope, shift, expands) in self.steps(system) {
            let (angle, sign, down) = match system {
                System::Circular => (slope.atan(), -1, y >= 0),
                System::Linear => (slope, 0, (x < 0) == (y < 0)),
                System::Hyperbolic => (slope.atanh(), 1, (x < 0) == (y < 0)),
            };
            let d = if (vectoring && down) || (!vectoring && z < 0) { -1 } else { 1 };
            let term = |v: i128| if expands { v - (v >> shift) } else { v >> shift };
            [x, y, z] = [x + sign * d * term(y), y + d * term(x), z - d * self.round(angle)].map(|v| self.wrap(v));
        }
        [x, y, z]
    }

    pub fn compensate(self, system: System, value: i128) -> i128 {
        if system == System::Linear { value } else { self.product(value, self.inverse_gain(system)) }
    }

    pub fn exp(self, z: i128) -> i128 {
        let start = self.inverse_gain(System::Hyperbolic);
        self.run(System::Hyperbolic, false, [start, start, z])[0]
    }

    pub fn ln(self, x: i128) -> i128 {
        let one = self.round(1.0);
        self.wrap(2 * self.run(System::Hyperbolic, true, [x + one, x - one, 0])[2])
    }
}
