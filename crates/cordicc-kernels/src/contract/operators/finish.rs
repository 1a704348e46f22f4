//! A product that finishes a rotation: once the angle z is small, turning by it is adding z × the other coordinate.

use cordicc_datapath::Id;
use cordicc_num::{Bound, Interval, System};

use crate::contract::budget::Job;
use crate::contract::planner::Planner;
use crate::contract::value::{Value, plain_unit};
use crate::cordic::{ANGLE_SHARE, Unturned, exp_above};
use crate::terms::Term;

/// The part of z's share that each of its three cuts may take: before its change of unit, in it, and after it.
const CUT_SHARE: f64 = 0.3;

/// A vector and an angle as a kernel leaves them.
pub struct Finish<'a> {
    pub system: System,
    pub words: [Id; 3],
    pub unit: &'a Interval,
    /// The radians in one code of z.
    pub angle_unit: Interval,
    pub unturned: Unturned,
    /// Of either coordinate, against the vector that has exactly that angle still to turn.
    pub error: Bound,
    /// The greatest size of the result.
    pub length: Bound,
    pub tolerance: Bound,
}

impl Finish<'_> {
    /// The words of the coordinates that are `wanted`, and the error of either.
    pub fn build(self, p: &mut Planner, job: &Job, wanted: [bool; 2]) -> ([Id; 2], Bound) {
        p.note(job, "finishes with a product");
        let (z, reach) = (self.angle(p), self.unturned.reach);
        let (mut words, mut roundings) = ([self.words[0], self.words[1]], Bound::ZERO);
        for side in (0..2).filter(|&side| wanted[side]) {
            let (change, rounding) = Self::product(p, job, self.words[1 - side], &z);
            let subtracts = side == 0 && self.system == System::Circular;
            words[side] = if subtracts { p.b.sub(words[side], change) } else { p.b.add(words[side], change) };
            roundings = roundings.max(rounding);
        }
        // On the hyperbola, the vector before the product can be longer than the result.
        let (growth, slope) = (exp_above(reach), Bound::above(&z.held()));
        let missed = Term::FinishAngle.of(z.error) + Term::FinishBending.of((reach * reach).scale(-1) * growth);
        let error = self.error * (Bound::ONE + slope)
            + self.length * growth * missed
            + Term::FinishRounding.of(roundings * Bound::above(self.unit));
        (words, error)
    }

    /// What is left of z, in a power of two of radians.
    fn angle(&self, p: &mut Planner) -> Value {
        let Unturned { reach, drift } = self.unturned;
        let budget = (self.tolerance / self.length).min(Bound::pow2(-3)) * (ANGLE_SHARE * CUT_SHARE);
        let z = Value::new(&mut p.b, self.words[2], self.angle_unit.clone(), drift, reach.spread());
        z.shed(&mut p.b, budget).rescaled(&mut p.b, &plain_unit(), budget).shed(&mut p.b, budget)
    }

    /// The coordinate × z in the coordinate's codes, and how many of those it can be off by.
    fn product(p: &mut Planner, job: &Job, coordinate: Id, z: &Value) -> (Id, Bound) {
        // Bits of the coordinate this low move the product by less than a code.
        let slope = Bound::above(&z.held());
        let unread = (-slope.ceil_log2()).clamp(0, p.b.word(coordinate).width.into());
        let (short, exponent) =
            (p.b.shr(coordinate, unread as u32), unread + (Bound::above(&z.unit) * 1.5).floor_log2());
        let product = p.multiply(job, [short, z.word], Bound::pow2(-exponent));
        let change = p.b.shift(product.word, exponent + i64::from(product.dropped_bits));
        (change, slope.scale(unread) + product.error.scale(exponent) + Bound::ONE)
    }
}
