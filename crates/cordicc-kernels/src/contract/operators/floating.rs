//! n / d to a relative accuracy: a short quotient of the two normalised words, shifted back.

use cordicc_datapath::{Id, Normaliser};
use cordicc_num::{Bound, IBig, Interval, System, bit_length, pow2};

use crate::contract::budget::Job;
use crate::contract::planner::{Planner, spare};
use crate::contract::relative::{MixedError, shifted_up};
use crate::contract::value::Value;
use crate::cordic::{AngleNeed, Vectoring};
use crate::shares;
use crate::terms::Term;

/// A quotient's operands, once the divisor's sign is out of its word.
pub struct Fraction {
    pub numerator: Value,
    /// The numerator's word, negated where the divisor is negative.
    pub top: Id,
    /// Above zero.
    pub divisor: Value,
    /// The value of a quotient of 1 between the words.
    pub ratio: Interval,
    /// What the operands' ranges give.
    pub quotients: Interval,
}

/// A word shifted left until it fills its bits.
struct Mantissa {
    word: Id,
    /// The sizes of its codes, unless it is zero.
    sizes: Interval,
    shift: Id,
    most: u32,
}

impl Mantissa {
    fn of(p: &mut Planner, word: Id, sizes: &Interval) -> Self {
        if sizes.is_point() {
            return Self { word, sizes: sizes.clone(), shift: p.b.constant(0), most: 0 };
        }
        let [least, largest] = [&sizes.lo, &sizes.hi].map(|size| size.to_int(cordicc_num::Round::Up));
        let bits = bit_length(&largest);
        // −1 takes one shift more than 1 does.
        let most = bits
            - bit_length(&if p.b.word(word).signed {
                (least - IBig::ONE).max(IBig::ZERO)
            } else {
                least.max(IBig::ONE)
            });
        let mut words =
            [p.b.wrap(word, cordicc_num::Word { width: bits + u32::from(p.b.word(word).signed), ..p.b.word(word) })];
        let shift = Normaliser { bits, most, step: 1 }.apply(&mut p.b, &mut words, None);
        Self { word: words[0], sizes: Interval::ints(&pow2(bits - 1), &pow2(bits)), shift, most }
    }
}

pub fn quotient(p: &mut Planner, job: &Job, fraction: Fraction) -> Value {
    let (Fraction { numerator: n, top, divisor: d, ratio, quotients }, need) = (fraction, job.need());
    let (above, below) = (Mantissa::of(p, top, &n.code_interval().abs()), Mantissa::of(p, d.word, &d.code_interval()));
    let least_divisor = Bound::below(&d.held());
    let inherited = MixedError {
        absolute: Term::Numerator.of(n.error) / least_divisor,
        relative: Term::Divisor.of(d.error) / least_divisor,
    };

    // The kernel's angle is the mantissas' quotient over 2^exponent, which is at most 1.
    let mantissas = &above.sizes / &below.sizes;
    let exponent = Bound::above(&mantissas).ceil_log2();
    let (reach, least) = (Bound::above(&mantissas).scale(-exponent), Bound::below(&mantissas).scale(-exponent));
    let (worth, base) = (ratio.scale(exponent - i64::from(above.most)), need.wish.clone().unwrap_or(ratio));
    let design = Vectoring {
        system: System::Linear,
        reach,
        shortest: Bound::below(&below.sizes),
        longest: Bound::above(&below.sizes),
        start_error: 1.0,
        angle: Some(AngleNeed {
            tolerance: spare(need.relative, inherited.relative.scale(1)) * least * shares::COMPOUNDING,
            unit: &base / &worth,
            largest: reach,
            constants: 0,
        }),
        length_tolerance: None,
    }
    .design();
    let start = [p.b.shift(below.word, design.guard), p.b.shift(above.word, design.guard - exponent), p.b.constant(0)];
    let [_, _, mantissa] = p.kernel(job, design.kernel, start);
    p.note(job, "normalises both operands, and shifts their short quotient back");

    let (most_above, zero, is_zero) = (p.b.constant(above.most), p.b.constant(0), p.b.is_zero(top));
    let (unshifted, mantissa) = (p.b.sub(most_above, above.shift), p.b.mux(is_zero, zero, mantissa));
    let amount = p.b.add(unshifted, below.shift);
    let word = shifted_up(&mut p.b, mantissa, amount, above.most + below.most);
    let own = MixedError { absolute: Bound::ZERO, relative: Term::Mantissa.of(design.angle_error / least) };
    let largest = Bound::above(&quotients).min(Bound::above(p.cx.range(job.node)) + job.underflow);
    p.mixed_result(
        job,
        word,
        base.scale(design.angle_exponent),
        inherited.times(own, [largest, Bound::ONE]),
        &quotients,
    )
}
