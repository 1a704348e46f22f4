//! A bound is never on the wrong side of the exact result, nor far from it.

use cordicc_num::{Bound, Endpoint, Float, IBig, Interval, RBig};
use fastrand::Rng;

use crate::random_float;

fn exact(bound: Bound) -> RBig {
    bound.to_float().to_ratio()
}

fn assert_just_above(upper: RBig, lower: RBig, case: &str) {
    assert!(upper >= lower, "{case} is on the wrong side");
    assert!(&upper - &lower <= upper * Float::new(1, -50).to_ratio(), "{case} is loose");
}

#[test]
fn operators_round_to_the_safe_side() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..3000 {
        let spread = [1, 60, 1500][rng.usize(..3)];
        let [a, b] = [(); 2].map(|()| {
            let (length, magnitude) = (rng.u32(1..90), rng.i64(-spread..=spread));
            let value = Interval::point(random_float(&mut rng, length, magnitude));
            assert_just_above(exact(Bound::above(&value)), value.largest().to_ratio(), "above");
            assert_just_above(value.largest().to_ratio(), exact(Bound::below(&value)), "below");
            Bound::above(&value)
        });
        let (x, y) = (exact(a), exact(b));
        assert_eq!(a.partial_cmp(&b), x.partial_cmp(&y));
        assert_just_above(exact(a + b), &x + &y, "sum");
        assert_just_above(exact([a, b, a].into_iter().sum()), &x + &y + &x, "series");
        assert_just_above(exact(a * b), &x * &y, "product");
        assert_just_above(exact(a * 0.1), &x * Float::from_f64(0.1).to_ratio(), "multiple");
        assert_just_above(exact(a / b), &x / &y, "quotient");
        assert_just_above(exact(a.sqrt()).sqr(), x.clone(), "root");
        assert_just_above((&x - &y).max(RBig::ZERO), exact(a.less(b)), "difference");
        assert_eq!(exact(a.scale(-3)) * RBig::from(8), x);
        assert!(Float::from_f64(a.to_f64()) >= a.to_float());
        assert!(Bound::pow2(a.floor_log2()) <= a && a < Bound::pow2(a.floor_log2() + 1));
        assert!(Bound::pow2(a.ceil_log2() - 1) < a && a <= Bound::pow2(a.ceil_log2()));
    }
}

#[test]
fn zero_and_infinity_keep_their_meaning() {
    let (zero, three, infinite) = (Bound::ZERO, Bound::int(&IBig::from(-3)), Bound::INFINITE);
    assert_eq!([zero + three, three.less(zero), three * Bound::ONE], [Bound::of(3.0); 3]);
    assert_eq!([zero + zero, zero * infinite, zero / zero, three / infinite, zero.sqrt(), zero.scale(9)], [zero; 6]);
    assert_eq!([three.less(infinite), Bound::of(-1.0), Bound::below(&three.spread())], [zero; 3]);
    assert_eq!([infinite + three, infinite * three, three / zero, infinite / infinite, infinite.sqrt()], [infinite; 5]);
    assert_eq!([infinite.scale(-9), Bound::of(f64::NAN), Bound::above(&Interval::entire())], [infinite; 3]);
    assert_eq!(infinite.to_float(), Float::infinity());
    assert!(zero < Bound::pow2(-5000) && Bound::pow2(5000) < infinite);
}

#[test]
fn words_wrap_and_count_bits_as_their_definitions_say() {
    use cordicc_num::{IBig, Word, bit_length, pow2};
    let near_powers = (0..200).flat_map(|bit| [-1, 0, 1].map(|step| pow2(bit) + step));
    for value in near_powers.flat_map(|value: IBig| [-&value, value]) {
        let least = (0..).find(|&bits| -pow2(bits) <= value && value < pow2(bits));
        assert_eq!(Some(bit_length(&value)), least, "{value}");
        for word in [1, 2, 31, 63, 64, 65, 127, 128, 129]
            .into_iter()
            .flat_map(|width| [Word::signed(width), Word::unsigned(width)])
        {
            let wrapped = word.wrap(&value);
            assert!((word.lowest()..=word.highest()).contains(&wrapped), "{value} in {word}");
            assert!(((&wrapped - &value) % pow2(word.width)).is_zero(), "{value} in {word}");
        }
    }
}
