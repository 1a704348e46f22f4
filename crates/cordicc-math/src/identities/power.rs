//! `pow` in terms of simpler operations, by what its base and exponent can be.

use cordicc_num::RBig;
use egg::{Applier, Id, PatternAst, Subst, Symbol, Var};

use super::language::{EGraph, Knowledge, Term};
use crate::{NodeId, Op, Ranges};

/// Up to this exponent, repeated squaring is offered beside exp and ln.
const LARGEST_EXPANDED: i32 = 64;

/// The powers of an inexact base that fade to nothing as it nears zero, rather than test it for zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fading {
    /// Those that fade about as soon as their base does, which costs few bits.
    LargeExponents,
    /// All that can. This needs no test that the rewritten base might leave undecidable.
    PositiveExponents,
}

/// A size that the base of a power is never below unless it is zero, where the power needs one.
pub fn gap(ranges: &Ranges, base: NodeId, exponent: NodeId, fading: Fading) -> Option<RBig> {
    let exponents = ranges.get(exponent);
    let fades = exponents.is_positive() && (fading == Fading::PositiveExponents || exponents.lo.magnitude() >= 0);
    match ranges.step(base) {
        _ if !ranges.get(base).has_zero() => None,
        Some(step) if !step.is_zero() && !ranges.get(base).is_zero() => Some(step.clone()),
        _ if fades => None,
        _ => ranges.gap(base).filter(|gap| gap.floor_log2().abs() < 2048).map(|gap| gap.to_float().to_ratio()),
    }
}

/// The right-hand side of the rule for `(pow base exponent)`.
pub struct Power {
    pub base: Var,
    pub exponent: Var,
}

impl Applier<Term, Knowledge> for Power {
    fn apply_one(
        &self,
        egraph: &mut EGraph,
        class: Id,
        subst: &Subst,
        _: Option<&PatternAst<Term>>,
        _: Symbol,
    ) -> Vec<Id> {
        let (base, exponent) = (subst[self.base], subst[self.exponent]);
        let forms = [by_products(egraph, base, exponent), Some(by_logarithm(egraph, base, exponent))];
        forms.into_iter().flatten().filter(|&form| egraph.union(class, form)).collect()
    }
}

fn add(egraph: &mut EGraph, op: Op, args: &[Id]) -> Id {
    egraph.add(Term { op, args: args.to_vec() })
}

fn literal(egraph: &mut EGraph, value: impl Into<RBig>) -> Id {
    add(egraph, Op::Literal(value.into()), &[])
}

/// For an exponent that is a small multiple of a half.
fn by_products(egraph: &mut EGraph, base: Id, exponent: Id) -> Option<Id> {
    let halves = egraph[exponent].data.literal.as_ref()? * RBig::from(2);
    let halves = i32::try_from(halves.numerator())
        .ok()
        .filter(|n| halves.denominator().is_one() && n.unsigned_abs() <= 2 * LARGEST_EXPANDED as u32)?;
    let mut factors = Vec::new();
    if halves % 2 != 0 {
        factors.push(add(egraph, Op::Sqrt, &[base]));
    }
    let (mut square, mut rest) = (base, halves.abs() / 2);
    while rest > 0 {
        if rest % 2 == 1 {
            factors.push(square);
        }
        square = add(egraph, Op::Mul, &[square, square]);
        rest /= 2;
    }
    let one = literal(egraph, 1);
    let product = factors.into_iter().reduce(|a, b| add(egraph, Op::Mul, &[a, b])).unwrap_or(one);
    Some(if halves < 0 { add(egraph, Op::Div, &[one, product]) } else { product })
}

fn by_logarithm(egraph: &mut EGraph, base: Id, exponent: Id) -> Id {
    let (of_base, of_exponent) = (egraph[base].data.clone(), egraph[exponent].data.clone());
    let (zero, one) = (literal(egraph, 0), literal(egraph, 1));
    let at_zero = if of_exponent.range.has_zero() { add(egraph, Op::IfZero, &[exponent, one, zero]) } else { zero };
    if of_base.range.is_zero() {
        return at_zero;
    }
    let signed = of_base.range.has_negatives();
    let mut size = if signed { add(egraph, Op::Abs, &[base]) } else { base };
    let gap = of_base.gap.filter(|_| of_base.range.has_zero()).map(|gap| literal(egraph, gap));
    if let Some(gap) = gap {
        size = add(egraph, Op::Max, &[size, gap]);
    }
    let logarithm = add(egraph, Op::Ln, &[size]);
    let scaled = add(egraph, Op::Mul, &[exponent, logarithm]);
    let mut power = add(egraph, Op::Exp, &[scaled]);
    if gap.is_some() {
        power = add(egraph, Op::IfZero, &[base, at_zero, power]);
    }
    if signed { add(egraph, Op::PowerSign, &[power, base, exponent]) } else { power }
}
