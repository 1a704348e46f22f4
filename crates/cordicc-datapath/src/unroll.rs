//! Replaces each kernel with its steps.

use cordicc_num::{IBig, Word};

use crate::step::Term;
use crate::{Builder, Controls, Datapath, Id, Kernel, Mode, Op, Step, StepKind};

/// While vectoring, this many directions index one table of summed angles: the inputs of a small LUT.
const DIRECTIONS_PER_TABLE: usize = 4;

impl Datapath {
    /// The same function without kernels.
    pub fn unrolled(&self) -> Self {
        self.with_kernels(|builder, _, kernel, start| builder.unroll(kernel, start))
    }
}

impl Builder {
    pub(crate) fn unroll(&mut self, kernel: &Kernel, start: [Id; 3]) -> [Id; 3] {
        let name = self.label();
        let [mut x, mut y, mut z] = start;
        let mut tail: Option<[Term; 2]> = None;
        let mut directions = Vec::new();
        for (index, step) in kernel.steps.iter().enumerate() {
            self.set_label(format!("{name}_step{index}"));
            if kernel.diagonal {
                y = x;
            }
            let row = Controls::of(kernel, step);
            let controls = Controls::from_fn(|_, read| self.constant(read(&row) == Some(true)));
            let shift = |builder: &mut Self, value| builder.shift(value, -i64::from(step.shift));
            let down = self.is_turning_down([x, y, z], &controls);
            if let StepKind::Tail(_) = step.kind {
                let terms = self.terms([x, y], down, &controls, kernel.rounds, shift);
                // The first step's carries wait for the final additions.
                tail = Some(tail.map_or(terms, |sums| {
                    [0, 1]
                        .map(|i| Term { bits: self.add_carry(sums[i].bits, terms[i].bits, terms[i].carry), ..sums[i] })
                }));
            } else {
                let unused_angle = self.constant(0);
                let moved = self.step([x, y, z], &controls, kernel.rounds, unused_angle, shift);
                [x, y] = [0, 1].map(|i| self.wrap(moved[i], step.words[i]));
            }
            if kernel.mode == Mode::Rotate {
                z = self.turn_angle(z, down, step);
            } else if !step.angle.is_zero() {
                directions.push((down, &step.angle));
            }
        }
        let last = kernel.steps.last().expect("a kernel has a step").words;
        if let Some(sums) = tail {
            self.set_label(format!("{name}_tail"));
            let moved = [(x, sums[0]), (y, sums[1])].map(|(value, sum)| self.add_carry(value, sum.bits, sum.carry));
            [x, y] = [0, 1].map(|i| self.wrap(moved[i], last[i]));
        }
        self.set_label(format!("{name}_angle"));
        z = self.add_angles(z, &directions);
        [x, if kernel.diagonal { x } else { y }, self.wrap(z, last[2])]
    }

    /// z − σ × angle. The bits below the angle's lowest pass by the adder.
    fn turn_angle(&mut self, z: Id, down: Id, step: &Step) -> Id {
        let low = step.angle.trailing_zeros().unwrap_or(0) as u32;
        let (high, angle, up) = (self.shr(z, low), self.constant(&step.angle >> low as usize), self.not(down));
        let moved = self.add_or_sub(high, angle, up);
        let whole = self.join(moved, z, low);
        self.wrap(whole, step.words[2])
    }

    /// z − Σ σ × angle, for each step's bit σ = −1 and its angle.
    pub(crate) fn add_angles(&mut self, z: Id, directions: &[(Id, &IBig)]) -> Id {
        directions.chunks(DIRECTIONS_PER_TABLE).fold(z, |z, group| {
            let sum = self.summed_angles(group);
            self.add(z, sum)
        })
    }

    /// −Σ σ × angle over a few steps, from a table.
    fn summed_angles(&mut self, group: &[(Id, &IBig)]) -> Id {
        let entry = |address: usize| {
            let signed = |(bit, &(_, angle)): (usize, &(Id, &IBig))| {
                if address >> bit & 1 == 1 { -angle } else { angle.clone() }
            };
            group.iter().enumerate().map(signed).sum::<IBig>()
        };
        let table = (0..1 << group.len()).map(entry).collect();
        let ups: Vec<Id> = group.iter().map(|&(down, _)| self.not(down)).collect();
        let address = ups.into_iter().rev().reduce(|high, low| self.join(high, low, 1)).expect("a group has a step");
        let address = self.wrap(address, Word::unsigned(group.len() as u32));
        self.exact(Op::Rom(table), &[address])
    }
}
