//! hypot and atan2: circular vectoring after a fold into x ≥ 0, and normalising where short vectors need an angle.

use cordicc_datapath::{Id, Normaliser};
use cordicc_math::NodeId;
use cordicc_num::{Bound, IBig, Interval, Round, System, bit_length};
use cordicc_syntax::Diagnostic;

use super::rotate::{compensate, kernel_share};
use super::{KERNEL_WEIGHT, Operator, alike};
use crate::contract::budget::{Job, check_precision};
use crate::contract::context::Context;
use crate::contract::need::{Edge, Need};
use crate::contract::planner::{Planner, spare};
use crate::contract::refusal;
use crate::contract::value::{Jump, JumpKind, UNIT_BITS, Value, plain_unit};
use crate::cordic::{AngleNeed, Vectoring};
use crate::shares;
use crate::terms::{Term, paid_code};

/// Up to this ratio of the longest vector to the shortest, wider steps cost less than a normaliser.
const WIDEST_PLAIN_RATIO: f64 = 12.0;

/// At most 1 / √2, the least part of a length that its larger coordinate has; and at least √2.
const LARGER_SIDE: f64 = 0.7;
const DIAGONAL: f64 = 1.4143;

/// Up to this angle, tan a ≤ a + a³ / 2.
const WIDEST_CUBIC_ANGLE: f64 = 0.9;

/// The parts of its share that an operand may use: less if it is rounded to a gap, which can triple its error.
const SNAPPED_SHARE: f64 = 0.3;
const PLAIN_SHARE: f64 = 0.9;

/// How the side of the negative x axis, where the angle jumps, is known.
#[derive(Clone, Copy, PartialEq)]
enum Cut {
    /// y is never negative.
    Above,
    /// y is always negative.
    Below,
    /// The angle stays this far from it.
    Avoided(Bound),
    /// y is zero or at least this large, and is computed well enough to tell.
    Exact(Bound),
    /// It is not, so the angle may be off by a turn.
    Unknown,
}

/// Where the vector can lie, as far as its angle cares.
struct Geometry {
    /// The least length other than zero.
    shortest: Bound,
    has_origin: bool,
    cut: Cut,
}

impl Geometry {
    fn of(cx: &Context, angle: NodeId) -> Result<Self, Diagnostic> {
        let &[y, x] = cx.args(angle) else { unreachable!("two operands") };
        let length = cx.spec.graph.length_of(x, y).expect("every atan2 comes with its hypot");
        let shortest = cx.gap(length).ok_or_else(|| refusal::sign_unknown(cx, angle, length, "the origin"))?;
        let margin = Interval::pi(64) - cx.range(angle).abs();
        let cut = match cx.range(y) {
            range if !range.has_negatives() => Cut::Above,
            range if range.is_negative() => Cut::Below,
            _ if margin.is_positive() => Cut::Avoided(Bound::below(&margin)),
            _ => cx.gap(y).map_or(Cut::Unknown, Cut::Exact),
        };
        Ok(Self { shortest, has_origin: cx.range(length).has_zero(), cut })
    }

    /// The gaps that x and y are rounded to, so that their zeros and signs are exact.
    fn gaps(&self) -> [Option<Bound>; 2] {
        let origin = self.has_origin.then(|| self.shortest * LARGER_SIDE);
        match self.cut {
            Cut::Exact(gap) => [origin, Some(gap.min(origin.unwrap_or(gap)))],
            _ => [origin; 2],
        }
    }
}

pub struct Vector;

impl Operator for Vector {
    fn name(&self) -> &'static str {
        "vector"
    }

    fn weight(&self) -> f64 {
        KERNEL_WEIGHT
    }

    fn edges(&self, cx: &Context, job: &mut Job) -> Result<Vec<Edge>, Diagnostic> {
        let (args, [length, angle]) = (cx.args(job.node), job.results.clone());
        let mut edges = alike::edges(cx, if angle.is_some() { [args[1], args[0]] } else { [args[0], args[1]] }, None);
        if let Some((_, need)) = &length {
            edges = edges.map(|edge| {
                let share = cx.share(job.node, edge.node, need.tolerance);
                if angle.is_none() { edge.caring_up_to(need.size()) } else { edge }.within(share, Bound::ONE)
            });
        }
        let Some((id, need)) = angle else { return Ok(edges.into()) };
        // However little of the angle matters, the kernel works out all of it.
        check_precision(cx, id, &Need { care: cx.range(id).clone(), ..need.clone() })?;
        let geometry = Geometry::of(cx, id)?;
        let margin = if let Cut::Avoided(margin) = geometry.cut { margin } else { Bound::INFINITE };
        let tolerance = need.tolerance.min(margin * 0.5).min(Bound::pow2(-2));
        if length.is_none() {
            // One coordinate that dwarfs the other puts the angle on its axis.
            let (tiny, larger) = (tolerance.scale(-5), usize::from(edges[1].size() > edges[0].size()));
            let gaps = geometry.gaps().into_iter().flatten();
            let enough = gaps.fold(geometry.shortest, Bound::max).max(edges[1 - larger].size() / tiny);
            edges[larger] = edges[larger].clone().caring_up_to(enough);
            job.underflow = if edges[larger].is_cut() { Term::AngleUnderflow.of(tiny) } else { Bound::ZERO };
        }
        let edges = edges.into_iter().zip(geometry.gaps()).map(|(edge, gap)| {
            let share = cx.share(job.node, edge.node, tolerance.less(job.underflow));
            let edge = edge.within(
                share * if gap.is_some() { SNAPPED_SHARE } else { PLAIN_SHARE },
                Bound::ONE / geometry.shortest,
            );
            edge.at_most(gap.map_or(Bound::INFINITE, |gap| gap * shares::GAP))
        });
        let edges: Vec<Edge> = edges.collect();
        for edge in &edges {
            check_precision(cx, edge.node, &edge.need)?;
        }
        Ok(edges)
    }

    fn build(&self, p: &mut Planner, job: &Job) -> Result<Vec<Value>, Diagnostic> {
        let [length, angle] = &job.results;
        let geometry = angle.as_ref().map(|(id, _)| Geometry::of(p.cx, *id)).transpose()?;
        let mut operands = Operands::take(p, job, geometry.as_ref())?;
        if let (Some(geometry), Some((id, _))) = (&geometry, angle) {
            operands.keep_from_the_origin(p, job, geometry, *id)?;
            operands.normalise(p, job);
        }
        let base = angle.as_ref().and_then(|(_, need)| need.wish.clone()).unwrap_or_else(plain_unit);
        let cut = geometry.as_ref().map(|geometry| geometry.cut);
        let mut design = operands.vectoring(p.cx, job, &base, cut).design();
        let angle_unit = base.scale(design.angle_exponent);
        let start = operands.start(p, design.guard, cut, &angle_unit)?;

        let per_code = Bound::above(&operands.x.unit);
        let (mut unit, mut error) =
            (operands.x.unit.scale(-design.guard) / &design.gain, design.length_error * per_code);
        if let Some((_, need)) = length {
            let (size, own) = (operands.longest * per_code + error, operands.for_length(need));
            compensate(p.cx, &mut design.kernel, &mut unit, &mut error, need, size, own);
        }
        let [length_word, _, angle_word] = p.kernel(job, design.kernel, start);
        let length = length.as_ref().map(|result| operands.length(p, job, result, (length_word, unit, error)));
        let angle = angle.as_ref().zip(geometry).map(|((id, _), geometry)| {
            operands.angle(p, job, *id, &geometry, (angle_word, angle_unit, design.angle_error))
        });
        Ok(length.into_iter().chain(angle).collect())
    }
}

/// A word of the kernel, its unit and the kernel's own error.
type Computed = (Id, Interval, Bound);

/// The vector on its way into the kernel.
struct Operands {
    x: Value,
    y: Value,
    /// Their words, after any normaliser.
    words: [Id; 2],
    /// How far that shifted them.
    count: Option<Id>,
    /// The ends of the words' length, in codes, and the greatest |y / x|.
    shortest: Bound,
    longest: Bound,
    slope: Bound,
    /// How far the operands' errors can move the vector, and turn it.
    moved: Bound,
    turned: Bound,
}

impl Operands {
    fn take(p: &mut Planner, job: &Job, geometry: Option<&Geometry>) -> Result<Self, Diagnostic> {
        let mut vector = alike::take(p, [&job.edges[0], &job.edges[1]])?;
        for (side, gap) in geometry.into_iter().flat_map(Geometry::gaps).enumerate() {
            if let Some(gap) = gap {
                vector[side] = p.with_exact_sign(&vector[side], &job.edges[side], gap)?;
            }
        }
        let [x, y] = vector[0].aligned(&mut p.b, &vector[1]);
        let (lengths, is_right) = (x.code_interval().hypot(&y.code_interval()), x.codes.lo > IBig::ZERO);
        Ok(Self {
            words: [x.word, y.word],
            count: None,
            shortest: Bound::below(&lengths),
            longest: Bound::above(&lengths).max(Bound::ONE),
            slope: if is_right { Bound::above(&(y.code_interval() / x.code_interval())) } else { Bound::INFINITE },
            moved: x.error + y.error,
            turned: Bound::ZERO,
            x,
            y,
        })
    }

    /// Takes in the least length and the range of the angle `id`.
    fn keep_from_the_origin(
        &mut self,
        p: &Planner,
        job: &Job,
        geometry: &Geometry,
        id: NodeId,
    ) -> Result<(), Diagnostic> {
        let nearest = geometry.shortest.less(self.moved);
        self.turned = Term::AngleOperands.of(self.moved / nearest);
        let margin = if let Cut::Avoided(margin) = geometry.cut { margin } else { Bound::ONE };
        if self.turned + job.underflow >= margin.min(Bound::ONE) {
            return Err(p.too_rough(&job.edges[0]));
        }
        self.shortest = self.shortest.max(Bound::below(&(nearest.exactly() / &self.x.unit))).min(self.longest);
        let widest = Bound::above(p.cx.range(id)) + self.turned + job.underflow;
        if widest <= Bound::of(WIDEST_CUBIC_ANGLE) {
            self.slope = self.slope.min(widest + widest * widest * widest * 0.5);
        }
        Ok(())
    }

    fn normalise(&mut self, p: &mut Planner, job: &Job) {
        if self.longest <= self.shortest * WIDEST_PLAIN_RATIO {
            return;
        }
        let bits = [&self.x.codes, &self.y.codes].map(|codes| bit_length(&codes.lo).max(bit_length(&codes.hi)));
        let bits = bits.into_iter().fold(1, u32::max);
        let coordinate = Bound::below(&(self.shortest * LARGER_SIDE).exactly()).to_float().to_int(Round::Up);
        let most = bits.saturating_sub(bit_length(&-coordinate));
        self.count = Some(Normaliser { bits, most, step: 1 }.apply(&mut p.b, &mut self.words, None));
        (self.shortest, self.longest) = (Bound::pow2(i64::from(bits) - 1), Bound::pow2(bits.into()) * DIAGONAL);
        p.note(job, format!("normalises its operands by up to {most} bits"));
    }

    /// What the kernel and its gain may add to the length's error.
    fn for_length(&self, need: &Need) -> Bound {
        spare(need.tolerance, self.moved) * if self.count.is_some() { shares::BEFORE_SHIFT } else { 1.0 }
    }

    fn vectoring(&self, cx: &Context, job: &Job, base: &Interval, cut: Option<Cut>) -> Vectoring {
        let [length, angle] = job.results.each_ref().map(|result| result.as_ref().map(|(_, need)| need));
        let on_the_cut = if cut == Some(Cut::Unknown) { Bound::above(&Interval::pi(64)) } else { Bound::ZERO };
        Vectoring {
            system: System::Circular,
            reach: self.slope,
            shortest: self.shortest,
            longest: self.longest,
            start_error: 1.0,
            angle: angle.map(|need| AngleNeed {
                tolerance: spare(need.tolerance, self.turned + job.underflow),
                unit: base.clone(),
                largest: Bound::above(cx.range(job.node)).max(on_the_cut) + self.turned + job.underflow,
                constants: 1,
            }),
            length_tolerance: length
                .map(|need| self.for_length(need) * kernel_share(need) / Bound::above(&self.x.unit)),
        }
    }

    /// The kernel's x, y and z, folded into x ≥ 0. There is a `cut` if the angle is wanted.
    fn start(
        &self,
        p: &mut Planner,
        guard: i64,
        cut: Option<Cut>,
        angle_unit: &Interval,
    ) -> Result<[Id; 3], Diagnostic> {
        let [left, below] = [self.x.word, self.y.word].map(|word| p.b.is_negative(word));
        let [x, y] = self.words.map(|word| p.b.shift(word, guard));
        Ok(match cut {
            Some(cut) => [fold(p, x, left), p.b.invert_if(y, left), half_turn(p, cut, left, below, angle_unit)?],
            None => [fold(p, x, left), y, p.b.constant(0)],
        })
    }

    fn length(&self, p: &mut Planner, job: &Job, (id, need): &(NodeId, Need), computed: Computed) -> Value {
        let (mut word, unit, mut error) = computed;
        if let Some(count) = self.count {
            word = p.b.shr_by(word, count);
            error += Term::LengthShift.of(Bound::above(&unit));
        }
        let (error, range) = (Term::LengthOperands.of(self.moved) + error, self.x.range.hypot(&self.y.range));
        let value = p.result(job, *id, word, unit, error, &range);
        p.convert(value, need.wish.as_ref(), need.tolerance)
    }

    fn angle(&self, p: &mut Planner, job: &Job, id: NodeId, geometry: &Geometry, computed: Computed) -> Value {
        let (mut word, unit, error) = computed;
        if geometry.has_origin {
            let (any, zero) = (p.b.or(self.x.word, self.y.word), p.b.constant(0));
            let at_origin = p.b.is_zero(any);
            word = p.b.mux(at_origin, zero, word);
        }
        let mut value = p.unsettled(job, id, word, unit, self.turned + error, &Interval::entire());
        if geometry.cut == Cut::Unknown {
            let (size, span) = (Interval::pi(UNIT_BITS).scale(1), p.cx.spec.graph[id].span);
            value.jumps.push(Jump { size, span, kind: JumpKind::Angle });
        }
        value.settled(&mut p.b)
    }
}

/// x, inverted if it is negative, in a word without a sign.
fn fold(p: &mut Planner, x: Id, left: Id) -> Id {
    let (word, inverted) = (p.b.word(x), p.b.invert_if(x, left));
    p.b.wrap(inverted, cordicc_num::Word::unsigned((word.width - u32::from(word.signed)).max(1)))
}

/// The angle that the fold took off: ±π where x is negative.
fn half_turn(p: &mut Planner, cut: Cut, left: Id, below: Id, unit: &Interval) -> Result<Id, Diagnostic> {
    if p.b.value(left).is_some_and(IBig::is_zero) {
        return Ok(p.b.constant(0));
    }
    let code = paid_code(&(Interval::pi(UNIT_BITS) / unit))?;
    let below = match cut {
        Cut::Above => p.b.constant(0),
        Cut::Below => p.b.constant(1),
        _ => below,
    };
    let address = p.b.join(left, below, 1);
    Ok(p.b.lookup(address, &IBig::ZERO, &[IBig::ZERO, IBig::ZERO, code.clone(), -code].map(Some)))
}
