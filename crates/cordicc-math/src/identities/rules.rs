//! The identities. Each holds on every admitted input; a condition must be proven, never presumed.

use egg::{Id, Pattern, Rewrite, Subst, Var, rewrite as rule};

use super::language::{Data, EGraph, Knowledge, Term};
use super::power::Power;
use crate::functions::FUNCTIONS;

type Rules = Vec<Rewrite<Term, Knowledge>>;

fn var(name: &str) -> Var {
    name.parse().expect("a pattern variable")
}

/// The condition that `test` holds for the class bound to `name`.
fn is(name: &str, test: fn(&Data) -> bool) -> impl Fn(&mut EGraph, Id, &Subst) -> bool + use<> {
    let name = var(name);
    move |egraph, _, subst| test(&egraph[subst[name]].data)
}

fn never_above(low: &str, high: &str) -> impl Fn(&mut EGraph, Id, &Subst) -> bool + use<> {
    let (low, high) = (var(low), var(high));
    move |egraph, _, subst| egraph[subst[low]].data.range.hi <= egraph[subst[high]].data.range.lo
}

const POSITIVE: fn(&Data) -> bool = |data| data.range.is_positive();
const NOT_NEGATIVE: fn(&Data) -> bool = |data| !data.range.has_negatives();
const NOT_POSITIVE: fn(&Data) -> bool = |data| !(-&data.range).has_negatives();
const VARIABLE: fn(&Data) -> bool = |data| !data.constant;
/// A value that a kernel can turn. The logarithm in a power of 0 is not one: only a product can leave it unbounded.
const VECTOR: fn(&Data) -> bool = |data| VARIABLE(data) && data.range.is_finite();
/// An exponent whose exponential can pass 1.
const GROWING: fn(&Data) -> bool = |data| VARIABLE(data) && !NOT_POSITIVE(data);
/// A constant that is worth moving: 0 and 1 have rules of their own, and would make cycles.
const FACTOR: fn(&Data) -> bool =
    |data| data.constant && !data.range.has_zero() && !data.literal.as_ref().is_some_and(|value| value.is_one());

/// Every operation without hardware of its own, in terms of those with.
#[rustfmt::skip]
pub fn definitions() -> Rules {
    let pattern = |text: &str| text.parse::<Pattern<Term>>().unwrap_or_else(|error| panic!("{text}: {error}"));
    let defined = FUNCTIONS.iter().filter_map(|function| {
        let (definition, call) = (pattern(function.definition?), pattern(&format!("({} ?x)", function.name)));
        Some(Rewrite::new(function.name, call, definition).expect("a definition speaks only of ?x"))
    });
    defined.chain([
        rule!("pow"; "(pow ?x ?y)" => { Power { base: var("?x"), exponent: var("?y") } }),
        rule!("rotate-linear-x"; "(rotate.linear.1 ?x ?y ?z)" => "?x"),
        rule!("rotate-linear-y"; "(rotate.linear.2 ?x ?y ?z)" => "(+ ?y (* ?x ?z))"),
        rule!("rotate-hyperbolic-x"; "(rotate.hyperbolic.1 ?x ?y ?z)" => "(* 1/2 (+ (* (+ ?x ?y) (exp ?z)) (* (- ?x ?y) (exp (- ?z)))))"),
        rule!("rotate-hyperbolic-y"; "(rotate.hyperbolic.2 ?x ?y ?z)" => "(* 1/2 (- (* (+ ?x ?y) (exp ?z)) (* (- ?x ?y) (exp (- ?z)))))"),
        rule!("vector-circular-length"; "(vector.circular.1 ?x ?y)" => "(hypot ?x ?y)"),
        rule!("vector-circular-angle"; "(vector.circular.2 ?x ?y)" => "(atan2 ?y ?x)"),
        rule!("vector-linear-length"; "(vector.linear.1 ?x ?y)" => "?x"),
        rule!("vector-linear-angle"; "(vector.linear.2 ?x ?y)" => "(/ ?y ?x)"),
        rule!("vector-hyperbolic-length"; "(vector.hyperbolic.1 ?x ?y)" => "(sqrt (- (* ?x ?x) (* ?y ?y)))"),
        rule!("vector-hyperbolic-angle"; "(vector.hyperbolic.2 ?x ?y)" => "(atanh (/ ?y ?x))"),
    ]).collect()
}

/// Identities that never cost a shared kernel.
#[rustfmt::skip]
pub fn simplifications() -> Rules {
    vec![
        rule!("add-commutes"; "(+ ?a ?b)" => "(+ ?b ?a)"),
        rule!("mul-commutes"; "(* ?a ?b)" => "(* ?b ?a)"),
        rule!("add-zero"; "(+ ?a 0)" => "?a"),
        rule!("sub-zero"; "(- ?a 0)" => "?a"),
        rule!("sub-from-zero"; "(- 0 ?a)" => "(- ?a)"),
        rule!("sub-self"; "(- ?a ?a)" => "0"),
        rule!("add-then-sub"; "(- (+ ?a ?b) ?b)" => "?a"),
        rule!("mul-one"; "(* ?a 1)" => "?a"),
        rule!("mul-zero"; "(* ?a 0)" => "0"),
        rule!("div-self"; "(/ ?a ?a)" => "1"),
        rule!("div-zero"; "(/ 0 ?a)" => "0"),

        // Signs and constant factors move outward, where they cost nothing and equal kernels meet.
        rule!("neg-neg"; "(- (- ?a))" => "?a"),
        rule!("add-neg"; "(+ ?a (- ?b))" => "(- ?a ?b)"),
        rule!("sub-neg"; "(- ?a (- ?b))" => "(+ ?a ?b)"),
        rule!("mul-neg"; "(* ?a (- ?b))" => "(- (* ?a ?b))" if is("?a", VARIABLE)),
        rule!("scale-neg"; "(* ?c (- ?b))" => "(* (- ?c) ?b)" if is("?c", FACTOR) if is("?b", VARIABLE)),
        rule!("div-constant"; "(/ ?a ?c)" => "(* (/ 1 ?c) ?a)" if is("?c", FACTOR) if is("?a", VARIABLE)),
        rule!("scale-scale"; "(* ?c (* ?d ?a))" => "(* (* ?c ?d) ?a)" if is("?c", FACTOR) if is("?d", FACTOR) if is("?a", VARIABLE)),
        rule!("mul-scale"; "(* ?a (* ?c ?b))" => "(* ?c (* ?a ?b))" if is("?c", FACTOR) if is("?a", VARIABLE) if is("?b", VARIABLE)),
        rule!("cos-even"; "(rotate.circular.1 ?r 0 (- ?z))" => "(rotate.circular.1 ?r 0 ?z)"),
        rule!("sin-odd"; "(rotate.circular.2 ?r 0 (- ?z))" => "(- (rotate.circular.2 ?r 0 ?z))"),
        rule!("abs-neg"; "(abs (- ?a))" => "(abs ?a)"),
        rule!("abs-scale"; "(abs (* ?c ?a))" => "(* (abs ?c) (abs ?a))" if is("?c", FACTOR) if is("?a", VARIABLE)),

        rule!("abs-of-positive"; "(abs ?a)" => "?a" if is("?a", NOT_NEGATIVE)),
        rule!("abs-of-negative"; "(abs ?a)" => "(- ?a)" if is("?a", NOT_POSITIVE)),
        rule!("sign-of-positive"; "(power_sign ?v ?x ?n)" => "?v" if is("?x", NOT_NEGATIVE)),
        rule!("min-left"; "(min ?a ?b)" => "?a" if never_above("?a", "?b")),
        rule!("min-right"; "(min ?a ?b)" => "?b" if never_above("?b", "?a")),
        rule!("max-left"; "(max ?a ?b)" => "?a" if never_above("?b", "?a")),
        rule!("max-right"; "(max ?a ?b)" => "?b" if never_above("?a", "?b")),
        rule!("if-always"; "(if ?c ?a ?b)" => "?a" if is("?c", POSITIVE)),
        rule!("if-never"; "(if ?c ?a ?b)" => "?b" if is("?c", NOT_POSITIVE)),
        rule!("if-either"; "(if ?c ?a ?a)" => "?a"),
        rule!("min-self"; "(min ?a ?a)" => "?a"),
        rule!("max-self"; "(max ?a ?a)" => "?a"),

        rule!("exp-ln"; "(exp (ln ?a))" => "?a" if is("?a", POSITIVE)),
        rule!("ln-exp"; "(ln (exp ?a))" => "?a"),
        rule!("exp-is-pow"; "(exp (* ?y (ln ?x)))" => "(pow ?x ?y)" if is("?x", POSITIVE) if is("?x", VARIABLE)),
        rule!("sqrt-square"; "(sqrt (* ?a ?a))" => "(abs ?a)"),
        rule!("square-sqrt"; "(* (sqrt ?a) (sqrt ?a))" => "?a" if is("?a", NOT_NEGATIVE)),
        rule!("hypot-zero"; "(hypot ?a 0)" => "(abs ?a)"),
        rule!("hypot-commutes"; "(hypot ?a ?b)" => "(hypot ?b ?a)"),
        rule!("sqrt-is-hypot"; "(sqrt (+ (* ?a ?a) (* ?b ?b)))" => "(hypot ?a ?b)"),
        rule!("sqrt-is-hypot-with-constant"; "(sqrt (+ (* ?a ?a) ?c))" => "(hypot ?a (sqrt ?c))" if is("?c", |data| data.constant && POSITIVE(data))),
        rule!("slope-is-angle"; "(atan2 (/ ?y ?x) 1)" => "(atan2 ?y ?x)" if is("?x", POSITIVE)),
    ]
}

/// Identities that trade an operation for a different kernel.
#[rustfmt::skip]
pub fn fusions() -> Rules {
    vec![
        rule!("scaled-cos"; "(* ?r (rotate.circular.1 1 0 ?z))" => "(rotate.circular.1 ?r 0 ?z)" if is("?r", VECTOR) if is("?z", VARIABLE)),
        rule!("scaled-sin"; "(* ?r (rotate.circular.2 1 0 ?z))" => "(rotate.circular.2 ?r 0 ?z)" if is("?r", VECTOR) if is("?z", VARIABLE)),
        rule!("rotation-x"; "(- (rotate.circular.1 ?x 0 ?z) (rotate.circular.2 ?y 0 ?z))" => "(rotate.circular.1 ?x ?y ?z)"),
        rule!("rotation-x-negated"; "(- (rotate.circular.2 ?y 0 ?z) (rotate.circular.1 ?x 0 ?z))" => "(- (rotate.circular.1 ?x ?y ?z))"),
        rule!("rotation-y"; "(+ (rotate.circular.1 ?y 0 ?z) (rotate.circular.2 ?x 0 ?z))" => "(rotate.circular.2 ?x ?y ?z)"),

        rule!("exp-product"; "(* (exp ?a) (exp ?b))" => "(exp (+ ?a ?b))"),
        rule!("exp-divisor"; "(/ ?a (exp ?b))" => "(* ?a (exp (- ?b)))"),
        rule!("ln-sqrt"; "(ln (sqrt ?a))" => "(* 1/2 (ln ?a))" if is("?a", POSITIVE)),
        // These three keep a large exponential out of the hardware.
        rule!("logistic"; "(/ ?a (+ 1 (exp ?t)))" => "(* ?a (* 1/2 (- 1 (tanh (* 1/2 ?t)))))" if is("?t", GROWING)),
        rule!("logistic-of-exp"; "(/ (exp ?t) (+ 1 (exp ?t)))" => "(* 1/2 (+ 1 (tanh (* 1/2 ?t))))" if is("?t", GROWING)),
        rule!("softplus"; "(ln (+ 1 (exp ?t)))" => "(+ (max ?t 0) (ln (+ 1 (exp (* -1 (abs ?t))))))" if is("?t", GROWING)),
    ]
}
