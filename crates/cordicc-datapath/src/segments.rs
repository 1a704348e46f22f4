//! Cuts kernels into segments that an engine can run between two inputs.

use cordicc_num::{Word, pow2};

use crate::{Builder, Datapath, Id, Kernel, Mode, Step, StepKind};

/// Up to this length, a vectoring segment hands over its directions, and tables sum their angles: that takes
/// less logic than a full z in every engine.
const LONGEST_WITHOUT_ANGLE: usize = 4;

impl Datapath {
    /// The same function, in which no kernel has more than `length` steps.
    ///
    /// What an engine would save nothing on is unrolled: a tail, and a single step that is left over.
    pub fn segmented(&self, length: usize) -> Self {
        self.with_kernels(|builder, _, kernel, start| builder.segments(kernel, start, length))
    }
}

impl Builder {
    fn segments(&mut self, kernel: &Kernel, start: [Id; 3], length: usize) -> [Id; 3] {
        let turns = kernel.steps.iter().take_while(|step| !matches!(step.kind, StepKind::Tail(_))).count();
        let is_short = length <= LONGEST_WITHOUT_ANGLE;
        let rolled = if length == 1 { 0 } else { turns - usize::from(is_short && turns % length == 1) };
        // A count of directions must not widen the z of an engine that other kernels share.
        let has_room = is_short && kernel.steps[0].words[2].holds(Word::unsigned(length as u32 + 1));
        let hands_over =
            has_room && kernel.mode != Mode::Rotate && kernel.steps.iter().any(|step| !step.angle.is_zero());

        let (count, mut state, mut directions) = (rolled.div_ceil(length), start, Vec::new());
        for index in 0..count {
            let steps = &kernel.steps[rolled * index / count..rolled * (index + 1) / count];
            if hands_over {
                let downs = self.run_for_directions(kernel, steps, &mut state);
                directions.extend(downs.into_iter().zip(steps.iter().map(|step| &step.angle)));
            } else {
                state = self.kernel(Kernel { steps: steps.to_vec(), ..*kernel }, state);
            }
        }
        if !directions.is_empty() {
            let z = self.add_angles(state[2], &directions);
            state[2] = self.wrap(z, kernel.steps[0].words[2]);
        }
        match &kernel.steps[rolled..] {
            [] => state,
            rest => self.unroll(&Kernel { steps: rest.to_vec(), ..*kernel }, state),
        }
    }

    /// Moves x and y through some steps, and returns each one's bit σ = −1.
    ///
    /// With angles that halve down to 1, and their sum as its start, z ends as those bits above a zero.
    fn run_for_directions(&mut self, kernel: &Kernel, steps: &[Step], state: &mut [Id; 3]) -> Vec<Id> {
        let count = steps.len() as u32;
        let counting = steps.iter().zip((0..count).rev()).map(|(step, place)| Step {
            angle: pow2(place),
            words: [step.words[0], step.words[1], Word::unsigned(count + 1)],
            ..*step
        });
        let sum = self.constant(pow2(count) - 1);
        let [x, y, z] = self.kernel(Kernel { steps: counting.collect(), ..*kernel }, [state[0], state[1], sum]);
        (state[0], state[1]) = (x, y);
        (1..=count).rev().map(|place| self.bit(z, place)).collect()
    }
}
