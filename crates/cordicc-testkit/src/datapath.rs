//! Random graphs of words, for the passes that must keep every bit.

use cordicc_datapath::{Builder, Datapath, Id, Kernel, Mode, Op, Port, Step, StepKind};
use cordicc_num::{Format, IBig, System, Word};
use fastrand::Rng;

use crate::codes::draw;

struct Generator {
    b: Builder,
    rng: Rng,
    values: Vec<Id>,
    widest: u32,
}

/// A datapath with inputs of up to `width` bits, in which every kind of operation and step can occur.
pub fn random_datapath(seed: u64, width: u32) -> Datapath {
    let mut g = Generator { b: Builder::default(), rng: Rng::with_seed(seed), values: Vec::new(), widest: width };
    g.b.set_label("random");
    let port = |name: String, word| Port::new(&name, Format { word, fraction: 0 });
    let inputs: Vec<Port> = (0..g.rng.usize(1..=3)).map(|position| port(format!("x{position}"), g.word())).collect();
    g.values = inputs.iter().enumerate().map(|(position, input)| g.b.input(position, input.format.word)).collect();
    g.widest = 2 * width + 6;
    for _ in 0..g.rng.usize(3..30) {
        let (exact, word) = (g.operation(), g.word());
        let wraps = g.b.word(exact).width > 2 * g.widest || g.rng.u8(..5) == 0;
        g.values.push(if wraps { g.b.wrap(exact, word) } else { exact });
    }
    let outputs = (0..g.rng.usize(1..=4)).map(|position| (port(format!("r{position}"), g.word()), g.value())).collect();
    g.b.finish(&format!("graph{seed}"), inputs, outputs)
}

impl Generator {
    fn word(&mut self) -> Word {
        Word { signed: self.rng.u8(..3) > 0, width: self.rng.u32(1..=self.widest) }
    }

    /// An earlier value, and more often a recent one.
    fn value(&mut self) -> Id {
        let reach = if self.rng.bool() { self.values.len() } else { self.values.len().min(3) };
        self.values[self.values.len() - 1 - self.rng.usize(..reach)]
    }

    fn number(&mut self) -> IBig {
        let word = self.word();
        draw(&word.lowest(), &word.highest(), &mut self.rng)
    }

    fn operation(&mut self) -> Id {
        let (a, other, third, number, k) =
            (self.value(), self.value(), self.value(), self.number(), self.rng.u32(1..6));
        let b = if self.rng.u8(..5) == 0 { self.b.constant(number.clone()) } else { other };
        let bit = if self.rng.bool() { self.b.is_negative(third) } else { self.b.bit(third, k - 1) };
        match self.rng.u8(..22) {
            0..3 => self.b.add(a, b),
            3 => self.b.sub(a, b),
            4 => self.b.sub(b, a),
            5 => self.b.add_carry(a, b, bit),
            6 => self.b.add_or_sub(a, b, bit),
            7 => self.b.mul(a, b),
            8 | 9 => {
                let factor = self.b.constant(number);
                self.b.mul(a, factor)
            }
            10 => self.b.shl(a, k),
            11 | 12 => self.b.shr(a, k),
            13 => self.b.join(a, b, k),
            14 => self.b.exact([Op::And, Op::Or, Op::Xor][self.rng.usize(..3)].clone(), &[a, b]),
            15 => self.b.is_zero(a),
            16 => self.b.mux(bit, a, b),
            17 => {
                let (difference, sum) = (self.b.sub(a, b), self.b.add(a, b));
                self.b.mux(bit, difference, sum)
            }
            18 => {
                let shifted = self.b.shr(a, k);
                self.b.add(a, shifted)
            }
            19 => {
                let entries = (0..1 << k).map(|_| self.number()).collect();
                self.b.exact(Op::Rom(entries), &[a])
            }
            _ => {
                let kernel = self.kernel();
                let [x, y, z] = self.b.kernel(kernel, [a, b, third]);
                self.values.extend([z, y]);
                x
            }
        }
    }

    fn kernel(&mut self) -> Kernel {
        let mode = [Mode::Rotate, Mode::Vector, Mode::VectorEitherSign][self.rng.usize(..3)];
        let (rounds, length, angle) = (self.rng.bool(), self.rng.usize(1..7), self.word());
        let turns = [System::Circular, System::Linear, System::Hyperbolic].map(StepKind::Turn);
        let kinds =
            [&turns[..], &[StepKind::Grow, StepKind::Shrink, StepKind::Expand][..2 + usize::from(!rounds)]].concat();
        let (usual, vector) = (kinds[self.rng.usize(..kinds.len())], self.word());
        let step = |_| Step {
            kind: if self.rng.u8(..4) == 0 { kinds[self.rng.usize(..kinds.len())] } else { usual },
            shift: self.rng.u32(..self.widest),
            angle: self.number(),
            words: [vector, vector, angle],
        };
        Kernel { mode, rounds, diagonal: false, steps: (0..length).map(step).collect() }
    }
}

/// A column of codes for each input of a datapath: every combination if there are at most `count`.
pub fn input_columns(datapath: &Datapath, count: usize) -> Vec<Vec<IBig>> {
    let words = datapath.inputs.iter().map(|port| port.format.word);
    let ranges: Vec<(IBig, IBig)> = words.map(|word| (word.lowest(), word.highest())).collect();
    let rows = crate::test_codes(&ranges, count, &mut Rng::with_seed(1));
    (0..ranges.len()).map(|input| rows.iter().map(|row| row[input].clone()).collect()).collect()
}
