//! The steps of each coordinate system, with their angles and gain.

use std::cell::OnceCell;

use cordicc_datapath::{Kernel, Mode, Step, StepKind};
use cordicc_math::Pinned;
use cordicc_num::{Format, IBig, Interval, Slope, System};

use super::constants::nearest_code;

/// The shifts that run twice, without which hyperbolic steps would leave gaps. N stays below the next.
const REPEATED: [u32; 4] = [4, 13, 40, 121];

/// The slopes of the steps, in the order they run.
pub(super) fn slopes(system: System, iterations: u32, expansion: Option<u32>) -> Vec<Slope> {
    if system != System::Hyperbolic {
        return (0..=iterations).map(Slope::Shift).collect();
    }
    let expanding = expansion.into_iter().flat_map(|steps| (0..=steps).rev()).map(|i| Slope::Expansion(i + 2));
    let repeats = |shift| std::iter::repeat_n(Slope::Shift(shift), 1 + usize::from(REPEATED.contains(&shift)));
    expanding.chain((1..=iterations).flat_map(repeats)).collect()
}

pub(super) struct Row {
    pub slope: Slope,
    pub angle: Interval,
    /// The angle as the hardware has it, before it wraps.
    pub angle_code: IBig,
}

/// One system's table.
pub(super) struct Engine {
    pub system: System,
    pub format: Format,
    pub rows: Vec<Row>,
    /// 1/gain as the hardware has it, before it wraps.
    pub inverse_gain_code: IBig,
}

impl Engine {
    fn new(system: System, pinned: &Pinned) -> Self {
        let Pinned { format, iterations, expansion, .. } = *pinned;
        // The angle of 2^-k can lie within a relative 2^-2k of a tie, and must be told from it.
        let bits = format.fraction.max(0).unsigned_abs() + 2 * iterations + 192;
        let slopes = slopes(system, iterations, expansion);
        let inverse_gain = Interval::int(1) / system.gain(slopes.iter().copied(), bits);
        let row = |slope| {
            let angle = system.angle(slope, bits);
            Row { slope, angle_code: nearest_code(&angle, format), angle }
        };
        let rows = slopes.into_iter().map(row).collect();
        Self { system, format, rows, inverse_gain_code: nearest_code(&inverse_gain, format) }
    }

    pub fn kernel(&self, mode: Mode) -> Kernel {
        let word = self.format.word;
        let step = |row: &Row| {
            let (kind, shift) = match row.slope {
                Slope::Shift(shift) => (StepKind::Turn(self.system), shift),
                Slope::Expansion(shift) => (StepKind::Expand, shift),
            };
            Step { kind, shift, angle: word.wrap(&row.angle_code), words: [word; 3] }
        };
        Kernel { mode, rounds: false, diagonal: false, steps: self.rows.iter().map(step).collect() }
    }

    /// The value of a code of the datapath's format.
    pub fn value(&self, code: &IBig) -> Interval {
        Interval::int(code.clone()).scale(-i64::from(self.format.fraction))
    }
}

/// The three systems' tables, each computed when it is first needed.
pub(super) struct Engines {
    pinned: Pinned,
    tables: [OnceCell<Engine>; 3],
}

impl Engines {
    pub fn new(pinned: &Pinned) -> Self {
        Self { pinned: pinned.clone(), tables: Default::default() }
    }

    pub fn format(&self) -> Format {
        self.pinned.format
    }

    pub fn of(&self, system: System) -> &Engine {
        self.tables[system as usize].get_or_init(|| Engine::new(system, &self.pinned))
    }
}

#[cfg(test)]
mod tests {
    use cordicc_num::Word;

    use super::*;

    #[test]
    fn constants_are_right_to_the_last_of_128_bits() {
        let format = Format { word: Word::signed(128), fraction: 112 };
        let engines = Engines::new(&Pinned { format, iterations: 160, expansion: Some(5), span: Default::default() });
        // From mpmath at 1000 bits: 1/gain, the first angle, and the sum of angle × (position + 1).
        let expected = [
            (
                System::Hyperbolic,
                [
                    "10326134088645523765194654855530978948",
                    "14385942648919829016147666766219517",
                    "220435076860866530979176256961368281",
                ],
            ),
            (
                System::Circular,
                [
                    "3153037506782667995652695062730749",
                    "4078020416507594100416871540687068",
                    "19183314696977985131571007813313421",
                ],
            ),
            (
                System::Linear,
                [
                    "5192296858534827628530496329220096",
                    "5192296858534827628530496329220096",
                    "20769187434139310514121985316880269",
                ],
            ),
        ];
        for (system, expected) in expected {
            let engine = engines.of(system);
            let weighted: IBig = engine.rows.iter().zip(1..).map(|(row, weight)| &row.angle_code * weight).sum();
            let found = [&engine.inverse_gain_code, &engine.rows[0].angle_code, &weighted];
            assert_eq!(found.map(IBig::to_string), expected, "{system:?}");
        }
    }
}
