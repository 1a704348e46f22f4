//! The forward pass: builds each job's hardware, and works out the error that it really has.

use std::collections::HashMap;

use cordicc_datapath::{Builder, Id, Kernel, Range, roundest};
use cordicc_math::NodeId;
use cordicc_num::{Bound, IBig, Interval, Round};
use cordicc_syntax::Diagnostic;

use super::budget::{Budget, Job};
use super::catalogue::Menu;
use super::context::Context;
use super::need::Edge;
use super::refusal::{self, MOST_BITS};
use super::relative::MixedError;
use super::value::{Value, related};
use crate::shares;
use crate::terms::Term;

/// An operation always gets this part of its tolerance for itself. If its operands took more than
/// the rest, the whole plan is made again with smaller budgets.
const LEAST_SHARE: f64 = 1.0 / 32.0;

/// A datapath under construction.
pub struct Planner<'a> {
    pub cx: &'a Context,
    pub b: Builder,
    pub values: HashMap<NodeId, Value>,
    /// What was decided for each job, in words.
    pub notes: HashMap<NodeId, Vec<String>>,
    /// The kernels and approximations, each in a few words.
    pub methods: Vec<String>,
    /// What each approximation was chosen from.
    pub menus: Vec<Menu>,
    budget: &'a Budget,
}

/// What is left of a tolerance once `used` is spent.
pub fn spare(tolerance: Bound, used: Bound) -> Bound {
    tolerance.less(used).max(tolerance * LEAST_SHARE)
}

impl<'a> Planner<'a> {
    pub fn run(cx: &'a Context, budget: &'a Budget) -> Result<Self, Diagnostic> {
        let (b, values, notes, methods, menus) = Default::default();
        let mut planner = Self { cx, b, values, notes, methods, menus, budget };
        let mut counts: HashMap<&str, usize> = HashMap::new();
        for job in &budget.jobs {
            let operator = cx.operator(job.node);
            let count = counts.entry(operator.name()).or_default();
            let named =
                job.results.iter().flatten().find_map(|(id, _)| cx.spec.names.iter().find(|(_, named)| named == id));
            planner.b.set_label(named.map_or_else(|| format!("{}{count}", operator.name()), |(name, _)| name.clone()));
            *count += 1;
            let first = planner.b.graph().len();
            let values = operator.build(&mut planner, job)?;
            if planner.b.graph().len() > first {
                planner.b.describe(first, &crate::explain::remark(cx, job, &values));
            }
            planner.values.extend(job.results.iter().flatten().map(|&(id, _)| id).zip(values));
        }
        Ok(planner)
    }

    pub fn note(&mut self, job: &Job, note: impl Into<String>) {
        self.notes.entry(job.node).or_default().push(note.into());
    }

    /// Adds a kernel, and says what it is.
    pub fn kernel(&mut self, job: &Job, kernel: Kernel, start: [Id; 3]) -> [Id; 3] {
        self.note(job, crate::explain::describe(&kernel));
        self.methods.push(format!("{} CORDIC steps", kernel.steps.len()));
        self.b.kernel(kernel, start)
    }

    /// A node's value as it was built.
    pub fn value(&mut self, id: NodeId) -> Value {
        match (self.cx.constant(id), self.budget.negligible.get(&id)) {
            (Some(value), _) => Value::constant(&mut self.b, value, Bound::ZERO),
            (None, Some(range)) => {
                let middle = Interval::point(range.middle());
                Value::constant(&mut self.b, &middle, Term::NegligibleValue.of(Bound::above(&(range - &middle))))
            }
            (None, None) => self.values[&id].clone(),
        }
    }

    /// The value of a job's result `id`. `range` is what its operands' ranges give.
    pub fn result(&mut self, job: &Job, id: NodeId, word: Id, unit: Interval, error: Bound, range: &Interval) -> Value {
        self.unsettled(job, id, word, unit, error, range).settled(&mut self.b)
    }

    /// Like [`Planner::result`], before the word is narrowed.
    pub fn unsettled(&self, job: &Job, id: NodeId, word: Id, unit: Interval, error: Bound, range: &Interval) -> Value {
        let known = self.cx.range(id);
        let range = (range + job.underflow.spread()).intersect(known).unwrap_or_else(|| known.clone());
        Value {
            word,
            codes: self.b.range(word).clone(),
            unit,
            error: error + job.underflow,
            mixed: None,
            range,
            jumps: Vec::new(),
        }
    }

    /// The value of a job's only result, whose error grows with it.
    pub fn mixed_result(&mut self, job: &Job, word: Id, unit: Interval, error: MixedError, range: &Interval) -> Value {
        let largest = Bound::above(range).min(Bound::above(self.cx.range(job.node)) + job.underflow);
        let value = self.unsettled(job, job.node, word, unit, error.absolute + error.relative * largest, range);
        // The value may be nearer to zero by the underflow than the one that the error is relative to.
        Value { mixed: Some(error.plus(job.underflow * (Bound::ONE + error.relative))), ..value }.settled(&mut self.b)
    }

    /// The refusal for an operand that came out too rough for its user.
    pub fn too_rough(&self, edge: &Edge) -> Diagnostic {
        refusal::too_precise(self.cx, edge.node, edge.size() / edge.need.tolerance)
    }

    /// An operand with a word that is zero, or has a sign, exactly when it does.
    pub fn with_exact_sign(&mut self, value: &Value, edge: &Edge, gap: Bound) -> Result<Value, Diagnostic> {
        value.with_exact_sign(&mut self.b, gap).ok_or_else(|| self.too_rough(edge))
    }

    /// An operand, clamped and cut down to the edge's tolerance.
    pub fn take(&mut self, edge: &Edge) -> Result<Value, Diagnostic> {
        self.take_in(edge, None)
    }

    /// Like [`Planner::take`], and in ± `base` × a power of two if there is one.
    pub fn take_in(&mut self, edge: &Edge, base: Option<&Interval>) -> Result<Value, Diagnostic> {
        let value = self.take_periodic(edge, base)?;
        value.jumps.first().map_or(Ok(()), |jump| Err(refusal::unsettled_cut(jump)))?;
        Ok(value)
    }

    /// An operand that is a whole multiple of `step`, with exactly that multiple as its word.
    pub fn take_whole(&mut self, edge: &Edge, step: &Interval) -> Result<Value, Diagnostic> {
        let (value, exponent) = self.take_in(edge, Some(step))?.upright(&mut self.b).declared_in_multiple_of(step);
        if value.error >= Bound::below(step).scale(-1) {
            return Err(self.too_rough(edge));
        }
        let whole = match u32::try_from(exponent) {
            Ok(bits) => value.refined(&mut self.b, bits),
            Err(_) => value.coarsened(&mut self.b, exponent.unsigned_abs() as u32, true),
        };
        Ok(Value { error: Bound::ZERO, ..whole }.settled(&mut self.b))
    }

    /// Like [`Planner::take_in`], for a user that passes jumps on or is blind to them.
    pub fn take_periodic(&mut self, edge: &Edge, base: Option<&Interval>) -> Result<Value, Diagnostic> {
        let value = self.value(edge.node);
        let value = self.clamp(value, edge)?;
        let tolerance = edge.need.tolerance;
        if Bound::above(&value.range) <= tolerance * 0.5 {
            let error = Term::NegligibleOperand.of(Bound::above(&value.range));
            return Ok(Value { range: value.range, ..Value::constant(&mut self.b, &Interval::int(0), error) });
        }
        let value = self.convert(value, base, tolerance);
        Ok(value.shed(&mut self.b, tolerance.less(value.mixed_error().absolute)))
    }

    /// The value in ± `base` × a power of two, with its error still within `tolerance`.
    pub fn convert(&mut self, value: Value, base: Option<&Interval>, tolerance: Bound) -> Value {
        let Some(base) = base.filter(|base| value.is_constant() || !related(&value.unit, base)) else { return value };
        let budget = spare(tolerance, value.mixed_error().absolute);
        // A filter's multiples share their adders only if they are all of one word.
        let is_tap = self.cx.remembers && value.error.is_zero();
        let narrow =
            value.shed(&mut self.b, if is_tap { Bound::ZERO } else { budget * shares::SHED_BEFORE_CONVERSION });
        let base = if base.is_positive() == value.unit.is_positive() { base.clone() } else { -base };
        narrow.rescaled(&mut self.b, &base, budget * shares::CONVERSION)
    }

    /// Moves the word to within the edge's limit, by comparisons that read few bits.
    pub fn clamp(&mut self, value: Value, edge: &Edge) -> Result<Value, Diagnostic> {
        let (held, care, limit) = (value.held(), &edge.need.care, &edge.limit);
        let cuts = [edge.is_cut_below() && held.lo < limit.lo, edge.is_cut_above() && held.hi > limit.hi];
        if cuts == [false; 2] {
            return Ok(value);
        }
        if let Some(jump) = value.jumps.first() {
            return Err(refusal::unsettled_cut(jump));
        }
        if value.is_constant() {
            let end = Interval::point(if cuts[0] { care.lo.clone() } else { care.hi.clone() });
            return Ok(Value::constant(&mut self.b, &end, value.error));
        }
        // Each limit must lie outside the range that is cared about, and should lie inside the edge's limit.
        let ends =
            [[&limit.lo, &care.lo], [&limit.hi, &care.hi]].map(|ends| ends.map(|end| Interval::point(end.clone())));
        let windows = ends.iter().zip(cuts).map(|([outer, inner], cuts)| (Bound::below(&(outer - inner)), cuts));
        let finer = windows
            .filter(|(width, cuts)| *cuts && !width.is_zero())
            .map(|(width, _)| (Bound::above(&value.unit) / width).ceil_log2() + 1);
        let bits = finer.max().unwrap_or(0).max(0);
        if bits > MOST_BITS {
            return Err(refusal::too_precise(self.cx, edge.node, Bound::pow2(bits)));
        }
        let value = value.refined(&mut self.b, bits as u32);
        let mut sides = [0, 1].map(|side| cuts[side].then(|| ends[side].clone().map(|end| end / &value.unit)));
        if value.unit.is_negative() {
            sides.reverse();
        }
        let lowest = sides[0].as_ref().map(|[outer, inner]| {
            let inner = inner.lo.to_int(Round::Down);
            roundest(&outer.hi.to_int(Round::Up).min(inner.clone()), &inner)
        });
        let highest = sides[1].as_ref().map(|[outer, inner]| {
            let inner = inner.hi.to_int(Round::Up);
            roundest(&(&inner + 1), &(outer.lo.to_int(Round::Down).max(inner) + 1)) - IBig::ONE
        });
        let limits = Range::of(lowest.iter().chain(&highest));
        let open = limits.hull(&value.codes);
        Ok(value.limited(&mut self.b, &Range::new(lowest.unwrap_or(open.lo), highest.unwrap_or(open.hi))))
    }
}
