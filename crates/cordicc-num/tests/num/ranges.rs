//! Over a range, each function holds its value at every point inside.

use std::f64::consts::FRAC_PI_2;

use cordicc_num::{Endpoint, Float, Interval};
use fastrand::Rng;

use crate::oracle::{FUNCTIONS, Oracle};

/// A range that often ends on an axis, an integer or a peak, with its ends and other points inside.
fn sampled_range(rng: &mut Rng) -> (Interval<f64>, Vec<Float>) {
    let reach = [1.0, 3.0, 9.0][rng.usize(..3)];
    let mut end = || match (rng.u8(..6), (2.0 * rng.f64() - 1.0) * reach) {
        (0, _) => 0.0,
        (1, any) => any.round(),
        (2, any) => any.round() * FRAC_PI_2,
        (_, any) => any,
    };
    let (a, b) = (end(), end());
    let (lo, hi) = (a.min(b), a.max(b));
    let inner = lo + rng.f64() * (hi - lo);
    let peak = (inner / FRAC_PI_2).round() * FRAC_PI_2;
    let points = [lo, hi, inner, inner.round(), (2.0 * inner).round() / 2.0, peak, 0.0, 1e-9, -1e-9];
    (Interval::new(lo, hi), points.into_iter().filter(|x| (lo..=hi).contains(x)).map(Float::from_f64).collect())
}

/// Asserts that the results with both kinds of end hold `value`.
fn assert_holds((double, float): &(Interval<f64>, Interval), value: Float, case: &str) {
    assert!(double.lo.to_float() <= value && value <= double.hi.to_float(), "{case}: {double} misses {value}");
    assert!(float.lo <= value && value <= float.hi, "{case}: {float} misses {value}");
}

#[test]
fn functions_of_one_argument() {
    let (mut rng, mut oracle) = (Rng::with_seed(6), Oracle::new(64));
    for _ in 0..120 {
        let (range, points) = sampled_range(&mut rng);
        for function in FUNCTIONS {
            let found = (function.over(&range), function.over(&range.convert(64)));
            for x in points.iter().filter(|x| function.admits(x)) {
                assert_holds(&found, oracle.value(function, x), &format!("{function:?} at {x} in {range}"));
            }
        }
    }
}

#[test]
fn functions_of_two_arguments() {
    let (mut rng, mut oracle) = (Rng::with_seed(7), Oracle::new(64));
    for _ in 0..250 {
        let [(a, xs), (b, ys)] = [(); 2].map(|()| sampled_range(&mut rng));
        let [c, d] = [&a, &b].map(|range| range.convert::<Float>(64));
        let (angle, power, length) = ((a.atan2(&b), c.atan2(&d)), (a.pow(&b), c.pow(&d)), (a.hypot(&b), c.hypot(&d)));
        for (x, y) in xs.iter().flat_map(|x| ys.iter().map(move |y| (x, y))) {
            let case = format!("({x}, {y}) in {a} × {b}");
            assert_holds(&angle, oracle.atan2(x, y), &format!("atan2{case}"));
            assert_holds(&length, oracle.hypot(x, y), &format!("hypot{case}"));
            if let Some(value) = oracle.pow(x, y) {
                assert_holds(&power, value, &format!("pow{case}"));
            }
        }
    }
}

#[test]
fn arithmetic() {
    let mut rng = Rng::with_seed(8);
    for _ in 0..1000 {
        let [(a, xs), (b, ys)] = [(); 2].map(|()| sampled_range(&mut rng));
        let [c, d] = [&a, &b].map(|range| range.convert::<Float>(64));
        for (x, y) in xs.iter().flat_map(|x| ys.iter().map(move |y| (x.to_ratio(), y.to_ratio()))) {
            let check = |found, exact| assert_holds(&found, Interval::ratio(&exact, 256).lo, &format!("{a}, {b}"));
            check((&a + &b, &c + &d), &x + &y);
            check((&a - &b, &c - &d), &x - &y);
            check((&a * &b, &c * &d), &x * &y);
            check((a.powi(3), c.powi(3)), x.cubic());
            check((a.square(), c.square()), x.sqr());
            if !y.is_zero() {
                check((&a / &b, &c / &d), &x / &y);
            }
        }
    }
}

#[test]
fn ranges_reach_no_further_than_the_function() {
    let range = Interval::<f64>::new;
    let near = |found: Interval<f64>, lo: f64, hi: f64| {
        assert!((found.lo - lo).abs() < 1e-12 && (found.hi - hi).abs() < 1e-12, "{found} is not [{lo}, {hi}]");
    };
    let [sin, cos] = range(1.0, 2.0).sin_cos();
    near(sin, 1f64.sin(), 1.0);
    near(cos, 2f64.cos(), 1f64.cos());
    near(range(0.75, 1.5).sin_cos_pi()[1].clone(), -1.0, 0.0);
    near(range(-1.0, 2.0).cosh(), 1.0, 2f64.cosh());
    near(range(-1.0, 1.0).atan2(&range(1.0, 2.0)), -FRAC_PI_2 / 2.0, FRAC_PI_2 / 2.0);
    near(range(0.0, 1.0).atan2(&range(0.0, 1.0)), 0.0, FRAC_PI_2);
    near(range(0.0, 2.0).pow(&range(1.0, 3.0)), 0.0, 8.0);
    near(range(-3.0, 2.0).pow(&range(2.0, 2.0)), 0.0, 9.0);
}
