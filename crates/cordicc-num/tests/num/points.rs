//! At a point, each function holds the reference value in an interval of a few ulp.

use cordicc_num::Round::{Down, Up};
use cordicc_num::{Endpoint, Float, IBig, Interval, Slope, System};
use fastrand::Rng;

use crate::oracle::Function::{self, *};
use crate::oracle::{FUNCTIONS, Oracle};
use crate::random_float;

/// The low bits of a result that may be in doubt.
const LOOSE_BITS: i64 = 9;

fn arguments(rng: &mut Rng, oracle: &mut Oracle, bits: u32, random: usize) -> Vec<Float> {
    let mut edges: Vec<Float> = [0.0, 0.5, 0.75, 1.0, 1.5, 2.0, 10.0, 700.0, 800.5, 1e22].map(Float::from_f64).into();
    edges.extend([-1030, -300, -70, -20, 70, 300].map(|exponent| Float::new(5, exponent)));
    for gap in [20, bits - 1] {
        edges.extend([-1, 1].map(|side| Float::new((IBig::ONE << gap as usize) + side, -i64::from(gap))));
    }
    // Here the last bit is worth a half or a whole, so that counting quadrants can itself round.
    for (below, exponent) in [(0, -1), (1, -1), (2, -1), (1, 0)] {
        edges.push(Float::new((IBig::ONE << bits as usize) - below, exponent));
    }
    for quarters in [1, 2, 3, 4, 1001] {
        let angle = oracle.pi().with_bits(2 * bits).times(&Float::new(quarters, -1), Down);
        edges.push(Float::from_float(&angle, bits, if quarters % 2 == 0 { Down } else { Up }));
    }
    let mut all: Vec<Float> = edges.into_iter().flat_map(|edge| [edge.negated(), edge]).collect();
    for _ in 0..random {
        let magnitude = rng.i64(-6..=6);
        all.push(random_float(rng, bits, magnitude));
    }
    all
}

/// The magnitude against which a result's width is measured: its own, unless the method cancels or scales.
fn scale(function: Function, x: &Float, value: &Float) -> i64 {
    let (size, argument) = (value.magnitude(), x.magnitude().max(0));
    match function {
        Exp | Ln | Log2 | Log10 | Sqrt | Cosh | Atan | Asin | Acos => size,
        Exp2 => size + argument,
        Sinh | Tanh | Atanh => size.max(0),
        Sin | Cos => size.max(x.magnitude().min(0) - 20),
        SinPi | CosPi => argument,
        Tan => size.max(2 * size - 20).max(x.magnitude().min(0) - 20),
    }
}

fn assert_tight<E: Endpoint>(found: &Interval<E>, value: &Float, ulp: i64, case: &str) {
    let found = Interval::new(found.lo.to_float(), found.hi.to_float());
    assert!(found.lo <= *value && *value <= found.hi, "{case}: {found:?} misses {value:?}");
    assert!(found.is_point() || found.width().magnitude() <= ulp + LOOSE_BITS, "{case}: {found:?} is loose");
}

fn check_floats(bits: u32, random: usize) {
    let (mut rng, mut oracle) = (Rng::with_seed(bits.into()), Oracle::new(bits));
    for x in arguments(&mut rng, &mut oracle, bits, random) {
        for function in FUNCTIONS.into_iter().filter(|function| function.admits(&x)) {
            let (found, value) =
                (function.over(&Interval::point(x.clone()).with_bits(bits)), oracle.value(function, &x));
            let ulp = scale(function, &x, &value) - i64::from(bits);
            assert_tight(&found, &value, ulp, &format!("{function:?}({x:?}) at {bits} bits"));
        }
    }
}

#[test]
fn functions_of_short_floats() {
    check_floats(64, 100);
    check_floats(113, 30);
    check_floats(300, 10);
}

#[test]
fn functions_of_long_floats() {
    check_floats(1300, 4);
}

#[test]
fn functions_of_doubles() {
    let (mut rng, mut oracle) = (Rng::with_seed(4), Oracle::new(53));
    for x in arguments(&mut rng, &mut oracle, 53, 200) {
        let double = x.to_f64(Up);
        let x = Float::from_f64(double);
        for function in FUNCTIONS.into_iter().filter(|function| function.admits(&x)) {
            let (found, value) = (function.over(&Interval::point(double)), oracle.value(function, &x));
            let ulp = match scale(function, &x, &value) {
                // Past the range of doubles, one end is open.
                1024.. => i64::MAX - LOOSE_BITS,
                size => (size - 53).max(-1022),
            };
            assert_tight(&found, &value, ulp, &format!("{function:?}({double:e})"));
        }
    }
}

fn check_pairs<E: Endpoint>(bits: u32, count: usize) {
    let (mut rng, mut oracle) = (Rng::with_seed(5), Oracle::new(bits));
    for _ in 0..count {
        let [x, y] = [(); 2].map(|()| match (rng.u8(..8), rng.i64(-4..=4)) {
            (0, _) => Float::int(0),
            (1, whole) => Float::new(whole, 0),
            (_, magnitude) => random_float(&mut rng, bits, magnitude),
        });
        let [a, b] = [&x, &y].map(|value| Interval::point(value.clone()).convert::<E>(bits));
        let check = |name: &str, found: Interval<E>, value: Float, growth: i64| {
            let ulp = (value.magnitude() + growth - i64::from(bits)).max(-4000);
            assert_tight(&found, &value, ulp, &format!("{name}({x:?}, {y:?}) at {bits} bits"));
        };
        check("atan2", a.atan2(&b), oracle.atan2(&x, &y), 0);
        check("hypot", a.hypot(&b), oracle.hypot(&x, &y), 0);
        if let Some(value) = oracle.pow(&x, &y) {
            check("pow", a.pow(&b), value, y.magnitude().max(0) + 2);
        }
    }
}

#[test]
fn functions_of_two_arguments() {
    check_pairs::<f64>(53, 300);
    check_pairs::<Float>(64, 300);
    check_pairs::<Float>(1300, 20);
}

#[test]
fn constants() {
    for bits in [53, 64, 104, 105, 1000, 1300] {
        let mut oracle = Oracle::new(bits);
        let ulp = -i64::from(bits);
        assert_tight(&Interval::pi(bits), &oracle.pi(), ulp, "pi");
        assert_tight(&Interval::ln2(bits), &oracle.value(Ln, &Float::int(2)), ulp, "ln 2");
        for slope in [Slope::Shift(1), Slope::Shift(13), Slope::Expansion(2), Slope::Expansion(18)] {
            for (system, function) in [(System::Circular, Atan), (System::Hyperbolic, Atanh)] {
                let value = oracle.value(function, &slope.value(bits).lo);
                assert_tight(&system.angle(slope, bits), &value, value.magnitude() + ulp, "a step's angle");
            }
            let gain = oracle.hypot(&Float::int(1), &slope.value(bits).lo);
            assert_tight(&System::Circular.gain([slope], bits), &gain, ulp, "a step's gain");
        }
    }
    let mut oracle = Oracle::new(53);
    assert_tight(&0.0.pi(), &oracle.pi(), -53, "pi");
    assert_tight(&0.0.ln2(), &oracle.value(Ln, &Float::int(2)), -53, "ln 2");
}

#[test]
fn arguments_beyond_reach_give_open_results() {
    let huge = Interval::point(Float::new(1, 5000));
    assert!(!huge.exp().hi.is_finite() && huge.exp().lo > huge.lo);
    assert!((-&huge).exp().lo.is_zero() && (-&huge).exp().hi.sign() > 0);
    assert_eq!(huge.sin_cos(), [(); 2].map(|()| Interval::within(Float::int(1))));
    assert!(huge.tanh().hi >= Float::int(1) && huge.tanh().lo < Float::int(1));
}
