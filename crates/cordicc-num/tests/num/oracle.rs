//! The functions under test, each beside its value from `astro-float`, which shares no code with them.

use astro_float::{BigFloat, Consts, RoundingMode, Sign};
use cordicc_num::{Endpoint, Float, IBig, Interval, UBig, UnsignedAbs};

const NEAREST: RoundingMode = RoundingMode::ToEven;

/// Reference values carry this many bits more than the intervals that must hold them.
const SPARE_BITS: usize = 192;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Exp,
    Exp2,
    Ln,
    Log2,
    Log10,
    Sqrt,
    Sinh,
    Cosh,
    Tanh,
    Atanh,
    Sin,
    Cos,
    SinPi,
    CosPi,
    Tan,
    Atan,
    Asin,
    Acos,
}

use Function::*;

pub const FUNCTIONS: [Function; 18] =
    [Exp, Exp2, Ln, Log2, Log10, Sqrt, Sinh, Cosh, Tanh, Atanh, Sin, Cos, SinPi, CosPi, Tan, Atan, Asin, Acos];

impl Function {
    pub fn over<E: Endpoint>(self, x: &Interval<E>) -> Interval<E> {
        match self {
            Exp => x.exp(),
            Exp2 => x.exp2(),
            Ln => x.ln(),
            Log2 => x.log2(),
            Log10 => x.log10(),
            Sqrt => x.sqrt(),
            Sinh => x.sinh(),
            Cosh => x.cosh(),
            Tanh => x.tanh(),
            Atanh => x.atanh(),
            Sin | Cos => x.sin_cos()[usize::from(self == Cos)].clone(),
            SinPi | CosPi => x.sin_cos_pi()[usize::from(self == CosPi)].clone(),
            Tan => x.tan(),
            Atan => x.atan(),
            Asin => x.asin(),
            Acos => x.acos(),
        }
    }

    /// Whether `x` is in the domain, and the value within the reference's exponents.
    pub fn admits(self, x: &Float) -> bool {
        match self {
            Exp | Exp2 | Sinh | Cosh | Tanh => x.magnitude() <= 14,
            Ln | Log2 | Log10 => x.sign() > 0,
            Sqrt => x.sign() >= 0,
            Atanh => x.magnitude() <= 0,
            Asin | Acos => Interval::within(Float::int(1)).contains(&Interval::point(x.clone())),
            Sin | Cos | SinPi | CosPi | Tan | Atan => true,
        }
    }
}

pub struct Oracle {
    precision: usize,
    constants: Consts,
}

fn import(x: &Float) -> BigFloat {
    if x.is_zero() {
        return BigFloat::new(64);
    }
    let mantissa = x.to_ratio().numerator().unsigned_abs();
    let aligned = &mantissa << mantissa.as_words().last().unwrap().leading_zeros() as usize;
    BigFloat::from_words(aligned.as_words(), if x.sign() < 0 { Sign::Neg } else { Sign::Pos }, x.magnitude() as i32)
}

fn export(x: &BigFloat) -> Float {
    let (words, _, sign, exponent, _) = x.as_raw_parts().expect("a finite reference value");
    let mantissa = IBig::from(UBig::from_words(words));
    let exponent = i64::from(exponent) - 8 * size_of_val(words) as i64;
    Float::new(if sign == Sign::Neg { -mantissa } else { mantissa }, exponent)
}

impl Oracle {
    pub fn new(bits: u32) -> Self {
        Self { precision: bits as usize + SPARE_BITS, constants: Consts::new().unwrap() }
    }

    pub fn pi(&mut self) -> Float {
        export(&self.constants.pi(self.precision, NEAREST))
    }

    pub fn value(&mut self, function: Function, x: &Float) -> Float {
        if let SinPi | CosPi = function {
            return self.wave_of_half_turns(function == CosPi, x);
        }
        let (x, p, constants) = (import(x), self.precision, &mut self.constants);
        export(&match function {
            Exp => x.exp(p, NEAREST, constants),
            Exp2 if x.is_int() => integer_power(&BigFloat::from_u8(2, p), &export(&x), p),
            Exp2 => x.mul(&constants.ln_2(p + 64, NEAREST), p + 64, NEAREST).exp(p, NEAREST, constants),
            Ln => x.ln(p, NEAREST, constants),
            Log2 => x.log2(p, NEAREST, constants),
            Log10 => x.log10(p, NEAREST, constants),
            Sqrt => x.sqrt(p, NEAREST),
            Sinh => x.sinh(p, NEAREST, constants),
            Cosh => x.cosh(p, NEAREST, constants),
            Tanh => x.tanh(p, NEAREST, constants),
            Atanh => x.atanh(p, NEAREST, constants),
            Sin | SinPi => x.sin(p, NEAREST, constants),
            Cos | CosPi => x.cos(p, NEAREST, constants),
            Tan => x.tan(p, NEAREST, constants),
            Atan => x.atan(p, NEAREST, constants),
            Asin => x.asin(p, NEAREST, constants),
            Acos => x.acos(p, NEAREST, constants),
        })
    }

    /// sin πx or cos πx. A rounded π would miss the exact values at the multiples of a half.
    fn wave_of_half_turns(&mut self, cosine: bool, x: &Float) -> Float {
        let quarters = x.to_ratio() * IBig::from(2);
        if quarters.is_int() {
            let quadrant = usize::try_from((quarters.floor() + u8::from(cosine)) & IBig::from(3)).unwrap();
            return Float::int([0, 1, 0, -1][quadrant]);
        }
        let wide = self.precision + x.magnitude().max(0) as usize + 64;
        let angle = import(x).mul(&self.constants.pi(wide, NEAREST), wide, NEAREST);
        self.value(if cosine { Cos } else { Sin }, &export(&angle))
    }

    pub fn atan2(&mut self, y: &Float, x: &Float) -> Float {
        let (p, pi) = (self.precision, self.constants.pi(self.precision, NEAREST));
        if x.is_zero() {
            return export(&pi.mul(&BigFloat::from_f64(0.5 * f64::from(y.sign()), p), p, NEAREST));
        }
        let angle = import(y).div(&import(x), p, NEAREST).atan(p, NEAREST, &mut self.constants);
        export(&match (x.sign() < 0, y.sign() < 0) {
            (false, _) => angle,
            (true, false) => angle.add(&pi, p, NEAREST),
            (true, true) => angle.sub(&pi, p, NEAREST),
        })
    }

    pub fn hypot(&self, x: &Float, y: &Float) -> Float {
        let [x, y] = [x, y].map(|value| import(value).powi(2, 2 * self.precision, NEAREST));
        export(&x.add(&y, 2 * self.precision, NEAREST).sqrt(self.precision, NEAREST))
    }

    /// x^y, or none outside the domain.
    pub fn pow(&mut self, x: &Float, y: &Float) -> Option<Float> {
        let (p, whole) = (self.precision, y.to_ratio().is_int());
        match x.sign() {
            0 => (y.sign() >= 0).then(|| Float::int(y.is_zero().into())),
            _ if whole => Some(export(&integer_power(&import(x), y, p))),
            1 => {
                let logarithm = import(x).ln(p + 128, NEAREST, &mut self.constants);
                Some(export(&logarithm.mul(&import(y), p + 128, NEAREST).exp(p, NEAREST, &mut self.constants)))
            }
            _ => None,
        }
    }
}

fn integer_power(base: &BigFloat, exponent: &Float, precision: usize) -> BigFloat {
    let count = usize::try_from(exponent.to_ratio().floor().unsigned_abs()).unwrap();
    let power = base.powi(count, precision, NEAREST);
    if exponent.sign() < 0 { power.reciprocal(precision, NEAREST) } else { power }
}
