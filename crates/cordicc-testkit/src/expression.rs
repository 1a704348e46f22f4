//! Random expressions that stay inside their domains at many sample inputs.

use fastrand::Rng;

/// An expression, and its value at each sample.
#[derive(Clone)]
pub struct Expression {
    pub text: String,
    pub values: Vec<f64>,
}

type Unary = (&'static str, fn(f64) -> f64);
type Binary = (&'static str, fn(f64, f64) -> f64);

#[rustfmt::skip]
const UNARY: &[Unary] = &[
    ("exp(#)", f64::exp), ("exp2(#)", f64::exp2), ("ln(#)", f64::ln), ("log2(#)", f64::log2), ("log10(#)", f64::log10),
    ("sqrt(#)", f64::sqrt), ("sinh(#)", f64::sinh), ("cosh(#)", f64::cosh), ("tanh(#)", f64::tanh), ("atanh(#)", f64::atanh),
    ("sin(#)", f64::sin), ("cos(#)", f64::cos), ("tan(#)", f64::tan), ("asin(#)", f64::asin), ("acos(#)", f64::acos),
    ("atan(#)", f64::atan), ("abs(#)", f64::abs), ("(-#)", |a| -a), ("(# * #)", |a| a * a),
    ("sin(2 * pi * #)", |a| (std::f64::consts::TAU * a).sin()), ("cos(pi * #)", |a| (std::f64::consts::PI * a).cos()),
    ("pow(#, 3)", |a| a.powi(3)), ("pow(#, -2)", |a| a.powi(-2)), ("pow(abs(#), 2.2)", |a| a.abs().powf(2.2)),
    ("pow(#, 0.3)", |a| a.powf(0.3)), ("sqrt(abs(#))", |a| a.abs().sqrt()), ("ln(1 + exp(#))", |a| a.exp().ln_1p()),
    ("(1 / (1 + exp(-#)))", |a| 1.0 / (1.0 + (-a).exp())), ("ln(0.01 + abs(#))", |a| (0.01 + a.abs()).ln()),
    ("erf(#)", libm::erf), ("cbrt(#)", f64::cbrt), ("asinh(#)", f64::asinh), ("acosh(#)", f64::acosh),
];

#[rustfmt::skip]
const BINARY: &[Binary] = &[
    ("(# + @)", |a, b| a + b), ("(# - @)", |a, b| a - b), ("(# * @)", |a, b| a * b), ("(# / @)", |a, b| a / b),
    ("(@ + #)", |a, b| a + b), ("(@ * #)", |a, b| a * b), ("(@ / #)", |a, b| b / a), ("(@ - #)", |a, b| b - a),
    ("pow(#, @)", f64::powf), ("pow(@, #)", |a, b| b.powf(a)), ("atan2(#, @)", f64::atan2), ("hypot(#, @)", f64::hypot),
    ("min(#, @)", f64::min), ("max(#, @)", f64::max), ("(# * cos(@))", |a, b| a * b.cos()),
    ("(# / (1 + @ * @))", |a, b| a / (1.0 + b * b)),
];

const CONSTANTS: &[(&str, f64)] = &[
    ("1", 1.0),
    ("2", 2.0),
    ("0.1", 0.1),
    ("(-3)", -3.0),
    ("255", 255.0),
    ("0.5", 0.5),
    ("pi", std::f64::consts::PI),
    ("1.7e-3", 1.7e-3),
    ("(1/3)", 1.0 / 3.0),
];

impl Expression {
    pub fn least(&self) -> f64 {
        self.values.iter().copied().fold(f64::INFINITY, f64::min)
    }

    pub fn greatest(&self) -> f64 {
        self.values.iter().copied().fold(f64::NEG_INFINITY, f64::max)
    }

    pub fn size(&self) -> f64 {
        self.greatest().max(-self.least())
    }

    pub fn crosses_zero(&self) -> bool {
        self.least() <= 0.0 && self.greatest() >= 0.0
    }

    /// An expression over these leaves, with operations nested at most `depth` deep.
    pub fn random(leaves: &[Self], depth: u32, rng: &mut Rng) -> Self {
        if depth == 0 {
            return leaves[rng.usize(..leaves.len())].clone();
        }
        let a = Self::random(leaves, if rng.bool() { depth - 1 } else { rng.u32(..depth) }, rng);
        let b = if rng.u8(..3) == 0 {
            let (text, value) = CONSTANTS[rng.usize(..CONSTANTS.len())];
            Self { text: text.into(), values: vec![value; a.values.len()] }
        } else {
            Self::random(leaves, rng.u32(..depth), rng)
        };
        loop {
            let (form, values): (_, Vec<f64>) = if rng.bool() {
                let (form, function) = UNARY[rng.usize(..UNARY.len())];
                (form, a.values.iter().map(|&a| function(a)).collect())
            } else {
                let (form, function) = BINARY[rng.usize(..BINARY.len())];
                (form, a.values.iter().zip(&b.values).map(|(&a, &b)| function(a, b)).collect())
            };
            if values.iter().all(|value| value.abs() < 1e40) && !passes_a_pole(form, &a, &b) {
                return Self { text: form.replace('#', &a.text).replace('@', &b.text), values };
            }
        }
    }
}

/// Whether the operands leave the domain between two samples.
fn passes_a_pole(form: &str, a: &Expression, b: &Expression) -> bool {
    let branch = |angle: f64| (angle / std::f64::consts::PI).round();
    let power = |base: &Expression, exponent: &Expression| {
        (base.crosses_zero() && exponent.least() < 0.0) || (base.least() < 0.0 && exponent.text.contains('('))
    };
    match form {
        "(# / @)" => b.crosses_zero(),
        "(@ / #)" | "pow(#, -2)" => a.crosses_zero(),
        "tan(#)" => branch(a.least()) != branch(a.greatest()),
        "pow(#, @)" => power(a, b),
        "pow(@, #)" => power(b, a),
        _ => false,
    }
}
