//! Asks the methods for a function of one word, and builds the offer that is best within its allowance of blocks.

use std::rc::Rc;

use cordicc_datapath::{Builder, Id, Range, clamp};
use cordicc_device::Method;
use cordicc_methods::{Goal, MOST_ARGUMENT_BITS, Offer, Target, inline, offers};
use cordicc_num::{Bound, IBig, Interval, Series};

use super::budget::Job;
use super::catalogue::Circuit;
use super::need::{Landing, Need};
use super::planner::Planner;
use super::value::{Value, plain_unit};
use crate::terms::Term;

/// A result's unit leaves its tolerance from this many codes to twice that. Its own rounding takes half a code.
const LEAST_CODES: f64 = 0.9;

/// A result is made in its port's ulp only if it may be off by this many beside its rounding. A fit needs the room.
const LEAST_LANDING_ROOM: f64 = 0.08;

/// The part of a tolerance that a method may use. A quotient rounds up, and the claim must stay within what was asked.
const CLAIMED: f64 = 0.9999;

/// The word that an approximation is to give.
#[derive(Clone)]
pub struct Delivery {
    pub unit: Interval,
    pub goal: Goal,
    /// The codes that its user would clamp it to.
    pub limits: Option<Range>,
}

/// A function of the value that an argument's word stands for.
pub struct Function<'a> {
    /// Tells it from every other.
    pub key: String,
    pub of: &'a dyn Fn(&Series) -> Series,
    /// Whether it is a constant above zero times e^x.
    pub is_exponential: bool,
}

/// A word, its codes, and what one code stands for.
pub struct Argument<'a> {
    pub word: Id,
    pub codes: &'a Range,
    pub unit: &'a Interval,
}

impl Argument<'_> {
    pub fn ends(&self) -> Option<[i64; 2]> {
        let [lo, hi] = [&self.codes.lo, &self.codes.hi].map(|end| i64::try_from(end).ok());
        Some([lo?, hi?]).filter(|_| self.codes.word().width <= MOST_ARGUMENT_BITS)
    }
}

impl Delivery {
    /// Within `tolerance` everywhere, in `base` × a power of two.
    pub fn within(tolerance: Bound, base: &Interval) -> Self {
        let unit = base.abs().scale((tolerance / Bound::above(base) * (1.0 / LEAST_CODES)).floor_log2());
        Self::in_unit(unit, tolerance)
    }

    fn in_unit(unit: Interval, tolerance: Bound) -> Self {
        let goal = Goal::within((tolerance / Bound::above(&unit) * CLAIMED).to_f64());
        Self { unit, goal, limits: None }
    }

    /// A job's own result, of whose need `tolerance` is left.
    pub fn of(need: &Need, tolerance: Bound) -> Self {
        let has_room = |landing: &&Landing| tolerance >= Bound::below(&landing.unit) * LEAST_LANDING_ROOM;
        let mut delivery = match need.landing.as_ref().filter(has_room) {
            Some(landing) => Self {
                limits: landing.limits.clone(),
                ..Self::in_unit(landing.unit.clone(), tolerance + Bound::below(&landing.unit).scale(-1))
            },
            None => Self::within(tolerance, &need.wish.clone().unwrap_or_else(plain_unit)),
        };
        delivery.goal.care = (&need.care / &delivery.unit).convert(0);
        delivery
    }

    pub fn error(&self) -> Bound {
        Term::Approximation.of(Bound::of(self.goal.tolerance) * Bound::above(&self.unit))
    }

    pub fn key(&self) -> String {
        format!("{:?} {:?} {:?}", self.unit.convert::<f64>(0), self.goal, self.limits)
    }

    /// The value of a job's result in this word. `inherited` is what its operand's error adds.
    pub fn value(&self, p: &mut Planner, job: &Job, id: cordicc_math::NodeId, word: Id, inherited: Bound) -> Value {
        let mut value = p.unsettled(job, id, word, self.unit.clone(), inherited + self.error(), &Interval::entire());
        if let Some(limits) = &self.limits {
            let inside = |code: &IBig| code.clamp(&limits.lo, &limits.hi).clone();
            value.codes = Range::new(inside(&value.codes.lo), inside(&value.codes.hi));
        }
        value.settled(&mut p.b)
    }

    /// The offers that keep the limits by themselves, and those that a clamp must follow.
    pub fn offers(&self, target: &Target, method: Method) -> Vec<Offer> {
        let mut all = offers(target, &self.goal, method);
        let limits = self.limits.as_ref().filter(|limits| all.iter().any(|offer| !limits.contains(&offer.results)));
        let ends = limits.and_then(|limits| Some([i64::try_from(&limits.lo).ok()?, i64::try_from(&limits.hi).ok()?]));
        all.extend(
            ends.into_iter().flat_map(|ends| offers(target, &Goal { limits: Some(ends), ..self.goal.clone() }, method)),
        );
        all
    }

    /// The word, whose codes lie in `codes`, within the limits.
    pub fn limited(&self, b: &mut Builder, word: Id, codes: &Range) -> Id {
        let Some(limits) = self.limits.as_ref().filter(|limits| !limits.contains(codes)) else { return word };
        let clamped = clamp(b, word, codes, limits);
        b.wrap(clamped, limits.word())
    }
}

/// The function from an argument's code to a result's.
pub fn in_codes<'a>(
    function: &'a dyn Fn(&Series) -> Series,
    argument_unit: &Interval,
    result_unit: &Interval,
) -> impl Fn(&Series) -> Series + use<'a> {
    let (per_code, per_unit) = (argument_unit.convert(0), (plain_unit() / result_unit).convert(0));
    move |code| function(&code.times(&per_code)).times(&per_unit)
}

impl Planner<'_> {
    /// The word of a function, if the method offers one. If the function `must` have one, any method will do.
    pub fn approximate(
        &mut self,
        job: &Job,
        function: &Function,
        argument: &Argument,
        delivery: &Delivery,
        must: bool,
    ) -> Option<Id> {
        let (codes, unit) = (argument.ends()?, argument.unit.convert::<f64>(0));
        let key = format!("{} {codes:?} {unit:?} {} {must}", function.key, delivery.key());
        let dsp = self.cx.catalogue.constraints.dsp();
        let circuits = |method: Method| {
            let of_code = in_codes(function.of, argument.unit, &delivery.unit);
            let is_growth = function.is_exponential && delivery.unit.is_positive();
            let target = Target::new(&of_code, codes, false).growing_at(is_growth.then_some(unit)).for_blocks(dsp);
            let mut offers = delivery.offers(&target, method);
            if offers.is_empty() && must && method != Method::Auto {
                offers = delivery.offers(&target, Method::Auto);
            }
            let limited = |offer: Offer| {
                Circuit::of([argument.codes.word()], offer.summary, |b, [word]| {
                    let no_carry = b.constant(0);
                    let result = inline(b, &offer.circuit, &[word, no_carry])[0];
                    vec![delivery.limited(b, result, &offer.results)]
                })
            };
            offers.into_iter().map(limited).collect()
        };
        self.order(job, key, &[argument.word], circuits)?.0.pop()
    }

    /// Builds the best of the circuits for `key` on these words. Returns its results, and which it was.
    pub fn order(
        &mut self,
        job: &Job,
        key: String,
        words: &[Id],
        circuits: impl FnOnce(Method) -> Vec<Circuit>,
    ) -> Option<(Vec<Id>, Rc<Circuit>)> {
        let catalogue = &self.cx.catalogue;
        let menu = catalogue.menu(key, circuits);
        let allowance = self.cx.allowances.get(self.menus.len()).copied().unwrap_or(catalogue.budgets());
        let circuit = catalogue.best(&menu, allowance)?.circuit.clone();
        self.menus.push(menu);
        if let Some(summary) = &circuit.summary {
            self.methods.push(summary.clone());
            self.note(job, summary);
        }
        Some((inline(&mut self.b, &circuit.datapath, words), circuit))
    }
}
