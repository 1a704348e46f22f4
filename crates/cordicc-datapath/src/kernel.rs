//! A CORDIC kernel: a state `(x, y, z)`, and a table with one row a step.

use cordicc_num::{IBig, System, Word};

/// A part of a kernel's state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Coordinate {
    /// The first coordinate of the vector.
    X,
    /// The second coordinate of the vector.
    Y,
    /// The angle.
    Z,
}

impl Coordinate {
    /// All three, in the order of a state's array.
    pub const ALL: [Self; 3] = [Self::X, Self::Y, Self::Z];
}

/// What chooses each step's direction σ, which is +1 unless this says −1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Mode {
    /// −1 if z < 0: drives z to zero.
    Rotate,
    /// −1 if y ≥ 0: drives y to zero, given x > 0.
    Vector,
    /// −1 if x and y are both negative or neither is: drives y to zero.
    VectorEitherSign,
}

/// What a step does to x and y. Below, `s(v)` is v × 2^-shift, rounded as the kernel says.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum StepKind {
    /// y += σ s(x), and x −= σ s(y) if circular, x += σ s(y) if hyperbolic.
    Turn(System),
    /// x += σ (y − s(y)), y += σ (x − s(x)). Only in kernels that truncate.
    Expand,
    /// x += s(x), y += s(y), whatever σ is: a factor of a gain's correction.
    Grow,
    /// x −= s(x), y −= s(y), whatever σ is.
    Shrink,
    /// Like a turn, but s reads x and y as they were before the first such step, and only the last
    /// wraps them. These steps end a kernel, and are always unrolled.
    Tail(System),
}

/// One row of a kernel's table.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Step {
    /// What happens to x and y.
    pub kind: StepKind,
    /// The shift.
    pub shift: u32,
    /// z −= σ × angle.
    pub angle: IBig,
    /// The words that x, y and z then wrap into. While vectoring, z has the same word in every step.
    pub words: [Word; 3],
}

/// A recurrence, which a schedule may unroll or run on a shared engine.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Kernel {
    /// What chooses the direction.
    pub mode: Mode,
    /// Whether shifts round to nearest, with ties up, instead of toward −∞. The carry input does it for free.
    pub rounds: bool,
    /// Whether y equals x from start to end, so that one datapath serves both. Then the x operand is also the y.
    pub diagonal: bool,
    /// At least one step.
    pub steps: Vec<Step>,
}

impl Kernel {
    /// Whether every step treats x and y alike, so that they stay equal if they start so.
    pub fn is_symmetric(&self) -> bool {
        self.steps.iter().all(|step| match step.kind {
            StepKind::Turn(system) | StepKind::Tail(system) if system != System::Hyperbolic => false,
            _ => step.words[0] == step.words[1],
        })
    }

    /// Whether it ends in steps that no engine can run.
    pub fn has_tail(&self) -> bool {
        self.steps.last().is_some_and(|step| matches!(step.kind, StepKind::Tail(_)))
    }

    /// The word of a coordinate after the last step.
    pub fn result_word(&self, coordinate: Coordinate) -> Word {
        self.steps.last().expect("a kernel has a step").words[coordinate as usize]
    }
}
