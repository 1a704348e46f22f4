//! The last step of each output: into the port's unit, rounded, and saturated or wrapped.

use cordicc_datapath::{Id, Range};
use cordicc_math::Output;
use cordicc_num::{Bound, Interval};
use cordicc_syntax::Diagnostic;

use super::budget::check_precision;
use super::context::Context;
use super::need::{Landing, Need};
use super::planner::Planner;
use super::refusal;
use super::value::{Value, plain_unit, related};
use crate::shares;
use crate::terms::Term;

/// From this tolerance on, the output is truncated, which saves the rounding adder.
const TRUNCATING_TOLERANCE: f64 = 4.0;

/// From this tolerance on, an approximation is smaller in a coarser unit than the port's.
const LANDING_TOLERANCE: f64 = 2.4;

/// The part of the budget kept for a constant multiplier, where one will be needed.
const CONVERSION_SHARE: f64 = 0.2;

/// Under `within P%`, the part of the budget that stays absolute, for results so small that P% is below an ulp.
const ABSOLUTE_SHARE: f64 = 0.2;

/// Where P% of the largest result is fewer ulp than this, a shifter costs more than the bits that it saves.
const LEAST_RELATIVE_GAIN: f64 = 8.0;

/// What analysis proves of an output.
#[derive(Clone, Copy)]
pub struct Proven {
    pub ulp: Bound,
    /// Under `within P%`: the most that the error takes of what it may be, which is below 1 if it keeps the contract.
    pub share: Option<Bound>,
}

/// At most the part of the exact value that the error may reach.
pub fn relative_tolerance(port: &Output) -> Option<Bound> {
    port.relative.as_ref().map(|part| Bound::below(&Interval::ratio(part, 64)))
}

/// At most the tolerance, in ulp.
pub fn tolerance(port: &Output) -> Bound {
    Bound::below(&Interval::ratio(&port.tolerance, 64))
}

fn ulp(port: &Output) -> Bound {
    Bound::pow2(-i64::from(port.format.fraction))
}

fn rounds(port: &Output) -> bool {
    tolerance(port) < Bound::of(TRUNCATING_TOLERANCE)
}

/// The values that the output can give.
pub fn format_range(port: &Output) -> Interval {
    Interval::ints(&port.lowest, &port.highest).scale(-i64::from(port.format.fraction))
}

/// The error that the value may have before it is rounded, scaled by `leeway`.
fn budget(port: &Output, leeway: f64) -> Bound {
    // No error is larger than the format, and the plan's arithmetic is tamer without a vast tolerance.
    let tolerance = tolerance(port).min(Bound::pow2(i64::from(port.format.word.width) + 2));
    tolerance.less(Bound::of(if rounds(port) { 0.5 } else { 1.0 })) * ulp(port) * (0.995 * leeway)
}

/// What the output asks of its value.
pub fn need(cx: &Context, port: &Output, leeway: f64) -> Result<Need, Diagnostic> {
    let range = cx.range(port.value);
    let converts = cx.unit(port.value).is_some_and(|unit| !related(unit, &plain_unit()));
    let mut need = Need {
        relative: Bound::ZERO,
        tolerance: budget(port, leeway) * if converts { 1.0 - CONVERSION_SHARE } else { 1.0 },
        care: if port.wrapping { range.clone() } else { format_range(port).clamp(range) },
        wish: Some(plain_unit()),
        landing: (tolerance(port) < Bound::of(LANDING_TOLERANCE)).then(|| Landing {
            unit: plain_unit().scale(-i64::from(port.format.fraction)),
            limits: (!port.wrapping).then(|| Range::new(port.lowest.clone(), port.highest.clone())),
        }),
    };
    let is_worthwhile =
        |part: &Bound| *part * need.size() > ulp(port) * LEAST_RELATIVE_GAIN && cx.grants_relative(port.value);
    if let Some(part) = relative_tolerance(port).filter(|part| !port.wrapping && is_worthwhile(part)) {
        need.relative = part * (need.tolerance / ulp(port) / tolerance(port)) * (1.0 - ABSOLUTE_SHARE);
        (need.tolerance, need.landing) = (need.tolerance * ABSOLUTE_SHARE, None);
    }
    if port.wrapping {
        check_precision(cx, port.value, &need)?;
    }
    Ok(need)
}

/// The output's word, and the bound on its error.
///
/// With `presumed`, the error is taken to be within the tolerance, which the caller must then check.
pub fn build(p: &mut Planner, port: &Output, leeway: f64, presumed: bool) -> Result<(Id, Proven), Diagnostic> {
    p.b.set_label(format!("{0}_result: round to {0}, as {1}", port.name, port.format));
    let (range, limits) = (p.cx.range(port.value), format_range(port));
    if !port.wrapping && (range.lo >= limits.hi || range.hi <= limits.lo) {
        let code = if range.lo >= limits.hi { &port.highest } else { &port.lowest };
        return Ok((p.b.constant(code.clone()), Proven { ulp: Bound::ZERO, share: None }));
    }
    let mut value = p.value(port.value);
    if !port.wrapping && (value.is_constant() || !related(&value.unit, &plain_unit())) {
        // The multiplier's constant need not be right for values far outside the format.
        value = p.clamp(value, &p.cx.edge(port.value).caring_about(&limits))?;
    }
    let spendable = budget(port, leeway) * if value.mixed.is_some() { ABSOLUTE_SHARE } else { 1.0 };
    let mut value = p.convert(value, Some(&plain_unit()), spendable).upright(&mut p.b);
    let jumped = absorb_jumps(&value, port)?;
    let finer = (ulp(port) / Bound::below(&value.unit) * 1.5).floor_log2();
    value = match u32::try_from(finer) {
        // Beyond the word's width, more bits would drop nothing more.
        Ok(bits) if bits > value.codes.word().width + 1 => {
            Value::constant(&mut p.b, &Interval::int(0), Term::NegligibleOperand.of(Bound::above(&value.range)))
        }
        Ok(bits) => value.coarsened(&mut p.b, bits, rounds(port)),
        Err(_) if value.codes == Range::new(0, 0) => value,
        Err(_) => value.refined(
            &mut p.b,
            u32::try_from(-finer).map_err(|_| refusal::too_precise(p.cx, port.value, Bound::INFINITE))?,
        ),
    };
    value = value.declared_in(&ulp(port).exactly());
    let error = (value.error + jumped) / ulp(port);
    // The error and what it may be both grow in step with the value, so their ratio is worst where the two tolerances meet.
    let mixed = value.mixed.zip(relative_tolerance(port)).filter(|_| !port.wrapping);
    let share = mixed.map(|(mixed, part)| mixed.absolute / ulp(port) / tolerance(port) + mixed.relative / part);
    if presumed {
        value = Value { error: value.error.min(tolerance(port) * ulp(port) * shares::JUST_UNDER), ..value }
            .settled(&mut p.b);
    }
    let word = if port.wrapping {
        p.b.wrap(value.word, port.format.word)
    } else {
        value.limited(&mut p.b, &Range::new(port.lowest.clone(), port.highest.clone())).word
    };
    Ok((word, Proven { ulp: error, share }))
}

/// The error that is left of the value's jumps, each of which must be a whole number of the port's periods.
fn absorb_jumps(value: &Value, port: &Output) -> Result<Bound, Diagnostic> {
    let left = value.jumps.iter().map(|jump| {
        let period = i64::from(port.format.word.width) - i64::from(port.format.fraction);
        let periods = jump.size.scale(-period);
        if !port.wrapping || !periods.has_integer() {
            return Err(refusal::unsettled_cut(jump));
        }
        Ok(Term::WholeTurns.of(periods.nearest().1.scale(period)))
    });
    left.sum()
}
