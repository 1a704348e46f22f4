//! Directed rounding, against exact rationals.

use cordicc_num::Round::{self, Down, Up};
use cordicc_num::{Endpoint, Float, IBig, Interval, RBig};
use fastrand::Rng;

use crate::random_float;

fn power_of_two(exponent: i64) -> RBig {
    Float::new(1, exponent).to_ratio()
}

/// The nearest number of `bits` significant bits on the given side.
fn rounded(exact: &RBig, bits: u32, round: Round) -> RBig {
    if exact.is_zero() {
        return RBig::ZERO;
    }
    let size = if *exact < RBig::ZERO { -exact } else { exact.clone() };
    let length = |value: IBig| i64::from(cordicc_num::bit_length(&value));
    let guess = length(size.numerator().clone()) - length(size.denominator().clone().into());
    let ulp = power_of_two(guess + i64::from(size >= power_of_two(guess)) - i64::from(bits));
    let steps = exact / &ulp;
    RBig::from(if round == Down { steps.floor() } else { steps.ceil() }) * ulp
}

#[test]
fn float_arithmetic_gives_the_nearest_number_on_each_side() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..3000 {
        let spread = [2, 70, 400][rng.usize(..3)];
        let precisions = [(); 2].map(|()| [2, 24, 53, 64, 130][rng.usize(..5)]);
        let [a, b] = precisions.map(|bits| {
            let (length, magnitude) = (rng.u32(1..2 * bits), rng.i64(-spread..=spread));
            random_float(&mut rng, length, magnitude).with_bits(bits)
        });
        let bits = precisions[0].max(precisions[1]);
        let divisor = if b.sign() < 0 { b.negated() } else { b.clone() };
        let (x, y) = (a.to_ratio(), b.to_ratio());
        assert_eq!(a.cmp(&b), x.cmp(&y));
        assert_eq!(a.floored().to_ratio(), x.floor().into());
        assert_eq!([a.to_int(Down), a.to_int(Up)], [x.floor(), x.ceil()]);
        for round in [Down, Up] {
            let case = format!("{a:?} {b:?} {round:?}");
            assert_eq!(a.plus(&b, round).to_ratio(), rounded(&(&x + &y), bits, round), "{case}");
            assert_eq!(a.times(&b, round).to_ratio(), rounded(&(&x * &y), bits, round), "{case}");
            assert_eq!(a.over(&divisor, round).to_ratio(), rounded(&(&x / divisor.to_ratio()), bits, round), "{case}");
            assert_eq!(a.scaled(-77, round).to_ratio(), &x * power_of_two(-77), "{case}");
            assert_eq!(Float::from_float(&a, 17, round).to_ratio(), rounded(&x, 17, round), "{case}");
            assert_eq!(Float::from_f64(a.to_f64(round)).to_ratio(), rounded(&x, 53, round), "{case}");
            assert!(a.plus(&a.negated(), round).is_zero(), "{case}");
        }
        let [below, above] = [Down, Up].map(|round| divisor.root(round).to_ratio());
        assert!(below.sqr() <= divisor.to_ratio() && divisor.to_ratio() <= above.sqr(), "{divisor:?}");
        let next = rounded(&(&below + &below * power_of_two(-1000)), precisions[1], Up);
        assert_eq!(above, if below.sqr() == divisor.to_ratio() { below } else { next }, "{divisor:?}");
    }
}

#[test]
fn floats_overflow_and_underflow_outward() {
    let (huge, tiny) = (Float::new(1, 1 << 49), Float::new(1, -(1 << 49)));
    let cube = |x: &Float, round| x.times(x, round).times(x, round);
    assert_eq!(cube(&huge, Up), Float::infinity());
    assert!(cube(&huge, Down).is_finite() && cube(&huge, Down) > huge);
    assert!(cube(&tiny, Down).is_zero());
    assert!(cube(&tiny, Up).sign() > 0 && cube(&tiny, Up) < tiny);
    assert!(huge.plus(&tiny, Up) > huge && huge.plus(&tiny, Down) == huge);
    assert!(huge.plus(&tiny.negated(), Down) < huge);
    assert_eq!([tiny.to_int(Down), tiny.to_int(Up)], [IBig::ZERO, IBig::ONE]);
    assert_eq!([huge.to_f64(Down), huge.to_f64(Up)], [f64::MAX, f64::INFINITY]);
    assert_eq!([huge.negated().to_f64(Down), huge.negated().to_f64(Up)], [f64::NEG_INFINITY, f64::MIN]);
    assert!(tiny.to_f64(Down) == 0.0 && tiny.to_f64(Up) > 0.0 && tiny.negated().to_f64(Down) < 0.0);
}

fn assert_encloses(exact: &RBig, operation: impl Fn(Round) -> f64, case: &str) {
    let [lo, hi] = [Down, Up].map(operation);
    let value = |end: f64| Float::from_f64(end).to_ratio();
    assert!(lo == f64::NEG_INFINITY || (lo.is_finite() && value(lo) <= *exact), "{case}: {lo:e}");
    assert!(hi == f64::INFINITY || (hi.is_finite() && value(hi) >= *exact), "{case}: {hi:e}");
    assert!(hi <= lo.next_up().next_up() || hi - lo <= f64::MIN_POSITIVE, "{case}: {lo:e} to {hi:e}");
}

#[test]
fn doubles_round_outward_through_overflow_and_underflow() {
    let mut rng = Rng::with_seed(2);
    let edges = [0.0, 5e-324, f64::MIN_POSITIVE, 1e-290, 1e-280, 1.5e-162, 1e-140, 0.1, 1.0, 3.0, 1.4e154, f64::MAX];
    let mut values: Vec<f64> = edges.into_iter().flat_map(|edge| [edge, -edge, edge.next_down()]).collect();
    values.extend((0..30).map(|_| f64::from_bits(rng.u64(..))).filter(|value| value.is_finite()));
    values.extend((0..15).map(|_| rng.f64() * 8.0 - 4.0));
    let exact = |value: f64| Float::from_f64(value).to_ratio();
    for &a in &values {
        assert_eq!(exact(a), RBig::try_from(a).unwrap());
        for &b in &values {
            assert_encloses(&(exact(a) + exact(b)), |round| a.plus(&b, round), &format!("{a:e} + {b:e}"));
            assert_encloses(&(exact(a) * exact(b)), |round| a.times(&b, round), &format!("{a:e} × {b:e}"));
            if b > 0.0 {
                assert_encloses(&(exact(a) / exact(b)), |round| a.over(&b, round), &format!("{a:e} / {b:e}"));
            }
        }
        for k in [-2200, -1074, -1000, -60, 0, 60, 1000, 1023, 2200] {
            assert_encloses(&(exact(a) * power_of_two(k)), |round| a.scaled(k, round), &format!("{a:e} × 2^{k}"));
        }
        let [lo, hi] = [Down, Up].map(|round| a.abs().root(round));
        assert!(exact(lo).sqr() <= exact(a.abs()) && exact(a.abs()) <= exact(hi).sqr(), "√{a:e}");
        assert!(hi <= lo.next_up().next_up(), "√{a:e}");
    }
}

#[test]
fn exact_doubles_stay_exact() {
    for round in [Down, Up] {
        let results = [1.5.plus(&2.25, round), 1.5.times(&-3.0, round), 4.5.over(&3.0, round), 6.25.root(round)];
        assert_eq!(results, [3.75, -4.5, 1.5, 2.5]);
    }
}

fn check_infinities<E: Endpoint>() {
    let (infinity, zero) = (E::infinity(), E::int(0));
    let from = |lo: i32| Interval::new(E::int(lo), E::infinity());
    for round in [Down, Up] {
        assert_eq!(infinity.times(&zero, round), zero);
        assert_eq!(zero.times(&infinity.negated(), round), zero);
    }
    assert_eq!(from(1) + from(2), from(3));
    assert_eq!(from(1) - from(2), Interval::entire());
    assert_eq!(from(2) * from(3), from(6));
    assert_eq!(from(-2) * from(3), Interval::entire());
    assert_eq!(from(2) / from(3), from(0));
    assert_eq!(from(4).sqrt(), from(2));
    assert_eq!(from(4).scale(-2), from(1));
    assert_eq!(Interval::small(2) / Interval::new(zero.clone(), E::int(1)), from(2));
    assert_eq!(Interval::small(2) / Interval::new(E::int(-1), zero), -from(2));
    assert_eq!(Interval::small(2) / Interval::within(E::int(1)), Interval::entire());
    assert_eq!(Interval::<E>::entire().exp(), from(0));
    assert_eq!(from(1).ln(), from(0));
    assert_eq!(from(0).ln(), Interval::entire());
    assert_eq!(from(0).sin_cos()[0], Interval::within(E::int(1)));
}

#[test]
fn infinite_ends_stand_for_values_without_a_limit() {
    check_infinities::<f64>();
    check_infinities::<Float>();
}
