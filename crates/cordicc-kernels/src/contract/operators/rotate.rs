//! Circular rotations: of a constant vector from a table, or of a variable one after a fold by half a turn.

use cordicc_datapath::{Id, Kernel, Range};
use cordicc_num::{Bound, IBig, Interval, System, Word, pow2};
use cordicc_syntax::Diagnostic;

use super::finish::Finish;
use super::seeded::Seeded;
use super::waves::Waves;
use super::{KERNEL_WEIGHT, Operator, alike};
use crate::contract::approximate::Argument;
use crate::contract::budget::Job;
use crate::contract::context::Context;
use crate::contract::need::{Edge, Need};
use crate::contract::planner::{Planner, spare};
use crate::contract::refusal;
use crate::contract::value::{UNIT_BITS, Value, plain_unit, related};
use crate::cordic::{Rotation, correct_gain};
use crate::shares;
use crate::terms::Term;

/// Up to this size of angle, one more step costs less than turning radians into turns.
const LARGEST_UNFOLDED: f64 = 2.5;

/// The steps reach no further without a repeat, so an angle that is already in turns is folded beyond it.
const WIDEST_CONVERGENT: f64 = 1.74;

/// Up to this width of range, in radians, a table spans it without reduction.
const WIDEST_TABLE: f64 = 26.0;

fn turn() -> Interval {
    Interval::pi(UNIT_BITS).scale(1)
}

/// The need of the more demanding result.
fn tightest(job: &Job) -> &Need {
    job.needs().reduce(|a, b| if b.tolerance < a.tolerance { b } else { a }).expect("a job has a result")
}

fn wanted(job: &Job) -> [bool; 2] {
    job.results.each_ref().map(Option::is_some)
}

/// The edge to the angle. It is taken in turns if `far` says that it must be, or if that is free.
fn angle_edge(cx: &Context, job: &Job, length: Bound, far: bool) -> Edge {
    let angle = cx.args(job.node)[2];
    let edge = cx.edge(angle).within(cx.share(job.node, angle, tightest(job).tolerance), length);
    let free = cx.unit(angle).is_none_or(|unit| related(unit, &turn()));
    edge.at_most(Bound::pow2(-3)).wishing((far || free).then(turn))
}

/// An angle in radians, or within one turn if it is `far` or already in turns and large.
struct Angle {
    value: Value,
    /// How many bits of the word make one turn, if the rest are to be ignored.
    turn_bits: Option<u32>,
}

impl Angle {
    fn take(p: &mut Planner, edge: &Edge, far: bool, large: impl Fn(&Interval) -> bool) -> Result<Self, Diagnostic> {
        let jumps = !p.value(edge.node).jumps.is_empty();
        let mut value = p.take_periodic(edge, (far || jumps).then(turn).as_ref())?;
        // A jump by whole turns moves nothing.
        for jump in std::mem::take(&mut value.jumps) {
            let turns = &jump.size / turn();
            if !turns.has_integer() {
                return Err(refusal::unsettled_cut(&jump));
            }
            value.error += Term::WholeTurns.of(turns.nearest().1 * Bound::above(&turn()));
            value.range = value.held() + value.error.spread();
        }
        if !related(&value.unit, &turn()) || !large(&value.held()) {
            return Ok(Self { value, turn_bits: None });
        }
        let bits = -(Bound::above(&(&value.unit / turn())) * 1.5).floor_log2();
        let value = value.refined(&mut p.b, (2 - bits).max(0) as u32);
        let turn_bits = bits.max(2);
        // A whole number of turns in this unit is not quite one, as far as the proof can tell.
        let exact_unit = turn().scale(-turn_bits);
        Ok(Self { value: value.declared_in(&exact_unit), turn_bits: Some(turn_bits as u32) })
    }
}

/// The rotation of a constant vector: sines and cosines.
pub struct Oscillator;

impl Oscillator {
    fn vector(cx: &Context, job: &Job) -> [Interval; 2] {
        [0, 1].map(|position| cx.range(cx.args(job.node)[position]).clone())
    }

    fn is_far(cx: &Context, job: &Job) -> bool {
        Bound::above(&Interval::point(cx.range(cx.args(job.node)[2]).width())) > Bound::of(WIDEST_TABLE)
    }
}

impl Operator for Oscillator {
    fn name(&self) -> &'static str {
        "sincos"
    }

    fn weight(&self) -> f64 {
        KERNEL_WEIGHT
    }

    fn edges(&self, cx: &Context, job: &mut Job) -> Result<Vec<Edge>, Diagnostic> {
        let [x, y] = Self::vector(cx, job);
        let length = Bound::above(&x.hypot(&y));
        let whole = Need { care: length.spread(), ..tightest(job).clone() };
        crate::contract::budget::check_precision(cx, job.node, &whole)?;
        Ok(vec![angle_edge(cx, job, length, Self::is_far(cx, job))])
    }

    fn build(&self, p: &mut Planner, job: &Job) -> Result<Vec<Value>, Diagnostic> {
        let (vector, need) = (Self::vector(p.cx, job), tightest(job));
        let [x, y] = &vector;
        let length = Bound::above(&x.hypot(y));
        // An approximation gains by the symmetries of a turn as soon as it needs more than half of one.
        let is_approximated = p.cx.recipe.reduced.contains(&job.node);
        let spans_a_turn = |angles: &Interval| angles.width() >= turn().scale(-i64::from(is_approximated)).lo;
        let Angle { value: z, turn_bits } = Angle::take(p, &job.edges[0], Self::is_far(p.cx, job), spans_a_turn)?;
        let (angle, codes) = match turn_bits {
            Some(bits) => {
                p.note(job, "takes its angle modulo one turn");
                (p.b.wrap(z.word, Word::unsigned(bits)), Range::new(0, pow2(bits) - IBig::ONE))
            }
            None => (z.word, z.codes.clone()),
        };
        let inherited = Term::RotationAngle.of(length * z.error);
        let waves = Waves {
            vector: &vector,
            angle: Argument { word: angle, codes: &codes, unit: &z.unit },
            turn_bits,
            inherited,
        };
        if let Some(values) = is_approximated.then(|| waves.build(p, job)).flatten() {
            return Ok(values);
        }
        let turned = Seeded {
            system: System::Circular,
            angle,
            codes,
            angle_unit: z.unit,
            function: |angle: &Interval| {
                let [sin, cos] = angle.sin_cos();
                [x * &cos - y * &sin, y * &cos + x * &sin]
            },
            length,
            tolerance: spare(need.tolerance, inherited),
            base: need.wish.as_ref().map_or_else(plain_unit, Interval::abs),
            wanted: wanted(job),
        }
        .build(p, job);
        let needed = job.results.iter().zip(turned.words).filter_map(|(result, word)| Some((result.as_ref()?.0, word)));
        Ok(needed
            .map(|(id, word)| {
                p.result(job, id, word, turned.unit.clone(), inherited + turned.error, &Interval::entire())
            })
            .collect())
    }
}

/// The rotation of a variable vector.
pub struct Rotate;

impl Rotate {
    fn is_large(angles: &Interval) -> bool {
        Bound::above(angles) > Bound::of(LARGEST_UNFOLDED)
    }

    /// The angle's word and codes within a quarter turn of zero, and the bit that half a turn was taken off.
    fn fold(p: &mut Planner, job: &Job, angle: &Angle) -> (Id, Range, Id) {
        let Some(bits) = angle.turn_bits else { return (angle.value.word, angle.value.codes.clone(), p.b.constant(0)) };
        p.note(job, "folds its angle by half turns");
        let [half, quarter] = [1, 2].map(|below| p.b.bit(angle.value.word, bits - below));
        let word = Word::signed(bits - 1);
        (p.b.wrap(angle.value.word, word), word.into(), p.b.xor(half, quarter))
    }
}

impl Operator for Rotate {
    fn name(&self) -> &'static str {
        "rotate"
    }

    fn weight(&self) -> f64 {
        KERNEL_WEIGHT
    }

    fn edges(&self, cx: &Context, job: &mut Job) -> Result<Vec<Edge>, Diagnostic> {
        let (&[x, y, z], tolerance) = (cx.args(job.node), tightest(job).tolerance) else {
            unreachable!("three operands")
        };
        let length = Bound::above(&cx.range(x).hypot(cx.range(y)));
        crate::contract::budget::check_precision(
            cx,
            job.node,
            &Need { care: length.spread(), ..tightest(job).clone() },
        )?;
        let [x, y] = alike::edges(cx, [x, y], None).map(|edge| {
            let share = cx.share(job.node, edge.node, tolerance);
            edge.within(share, Bound::ONE)
        });
        Ok(vec![x, y, angle_edge(cx, job, length, Self::is_large(cx.range(z)))])
    }

    fn build(&self, p: &mut Planner, job: &Job) -> Result<Vec<Value>, Diagnostic> {
        let (need, edge) = (tightest(job), &job.edges[2]);
        let [x, y] = alike::take(p, [&job.edges[0], &job.edges[1]])?;
        let folds = |angles: &Interval| Bound::above(angles) > Bound::of(WIDEST_CONVERGENT);
        let angle = Angle::take(p, edge, Self::is_large(&edge.range), folds)?;
        let inherited = Term::RotatedVector.of(x.error + y.error)
            + Term::RotationAngle.of(Bound::above(&x.range.hypot(&y.range)) * angle.value.error);
        let length = Bound::above(&x.code_interval().hypot(&y.code_interval())).max(Bound::ONE);
        let own = spare(need.tolerance, inherited);
        let (z, codes, flip) = Self::fold(p, job, &angle);
        let design = Rotation {
            system: System::Circular,
            angles: codes,
            angle_unit: angle.value.unit.abs(),
            length,
            tolerance: own * kernel_share(need) / Bound::above(&x.unit),
            seeded: false,
            start_error: 1.0,
            ending: p.cx.ending(),
        }
        .design();

        // To turn the other way, exchange x and y before and after.
        let order = if angle.value.unit.is_negative() { [1, 0] } else { [0, 1] };
        let mut words = order.map(|i| {
            let guarded = p.b.shift([x.word, y.word][i], -design.exponent);
            p.b.invert_if(guarded, flip)
        });
        let mut unit = x.unit.scale(design.exponent) / &design.gain;
        let mut error = design.error * Bound::above(&x.unit);
        if let Some(mut kernel) = design.kernel {
            let size = length * Bound::above(&x.unit) + error.scale(1);
            compensate(p.cx, &mut kernel, &mut unit, &mut error, need, size, own);
            let z = p.b.shl(z, design.angle_guard);
            let turned = p.kernel(job, kernel, [words[0], words[1], z]);
            words = [turned[0], turned[1]];
            if let Some(unturned) = design.unturned {
                let finish = Finish {
                    system: System::Circular,
                    words: turned,
                    unit: &unit,
                    angle_unit: angle.value.unit.abs().scale(-i64::from(design.angle_guard)),
                    unturned,
                    error,
                    length: length * Bound::above(&x.unit),
                    tolerance: own * kernel_share(need),
                };
                (words, error) = finish.build(p, job, order.map(|i| wanted(job)[i]));
            }
        }
        let needed = job.results.iter().zip(order).filter_map(|(result, i)| Some((result.as_ref()?, words[i])));
        let values = needed.map(|((id, need), word)| {
            let value = p.result(job, *id, word, unit.clone(), inherited + error, &Interval::entire());
            p.convert(value, need.wish.as_ref(), need.tolerance)
        });
        Ok(values.collect())
    }
}

/// The part of its tolerance that a kernel may use if its gain is then to be corrected.
pub fn kernel_share(need: &Need) -> f64 {
    if need.wish.is_some() { shares::BEFORE_GAIN } else { shares::NEARLY_ALL }
}

/// Where an engine has the cycles, adds the steps that bring a kernel's `unit` to the wished one within `tolerance`.
pub fn compensate(
    cx: &Context,
    kernel: &mut Kernel,
    unit: &mut Interval,
    error: &mut Bound,
    need: &Need,
    size: Bound,
    tolerance: Bound,
) {
    if let (Some(wish), Some(per_engine)) = (&need.wish, cx.style.engine_steps) {
        // A step is good for about three bits, and rounds by half a code.
        let roundings = Bound::above(unit) * ((size / tolerance).ceil_log2().max(0) as f64 / 6.0);
        let mut longer = kernel.clone();
        let (corrected, added) = correct_gain(&mut longer, unit, wish, size, spare(tolerance, *error + roundings));
        // A constant multiplier is smaller than one more engine.
        if longer.steps.len().div_ceil(per_engine) == kernel.steps.len().div_ceil(per_engine) {
            (*kernel, *unit, *error) = (longer, corrected, *error + added);
        }
    }
}
