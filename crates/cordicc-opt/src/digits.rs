//! Products by constants as plain sums of signed digits: `7 × x` becomes `(x << 3) − x`.

use cordicc_datapath::{Builder, Datapath, Id, Op};
use cordicc_num::{IBig, Word};

use crate::signal::low_zeros;

/// `± size × 2^shift`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Digit {
    pub size: i64,
    pub shift: u32,
    pub negative: bool,
}

/// The fewest powers of two that add up to `value`, lowest first.
pub(crate) fn signed_digits(value: &IBig) -> Vec<Digit> {
    window_digits(value, 2)
}

/// Odd digits of a signed `window` of bits that add up to `value`, lowest first and a window or more apart.
pub(crate) fn window_digits(value: &IBig, window: u32) -> Vec<Digit> {
    let (mut rest, mut shift, mut digits) = (value.clone(), 0, Vec::new());
    while !rest.is_zero() {
        let zeros = low_zeros(&rest);
        rest >>= zeros as usize;
        shift += zeros;
        let digit = i64::try_from(Word::signed(window).wrap(&rest)).expect("a window is short");
        rest -= digit;
        digits.push(Digit { size: digit.abs(), shift, negative: digit < 0 });
    }
    digits
}

/// The variable and the constant, if exactly this is what a node multiplies.
pub(crate) fn constant_product(builder: &Builder, op: &Op, args: &[Id]) -> Option<(Id, IBig)> {
    let (Op::Mul, &[a, b]) = (op, args) else { return None };
    [(a, b), (b, a)].into_iter().find_map(|(variable, factor)| Some((variable, builder.value(factor)?.clone())))
}

pub(crate) fn has_constant_product(datapath: &Datapath) -> bool {
    let graph = &datapath.graph;
    let is_constant = |&arg: &Id| matches!(graph[arg].op, Op::Const(_));
    graph.iter().any(|(_, node)| node.op == Op::Mul && node.args.iter().any(is_constant))
}

/// Replaces each product by a constant with a balanced sum.
pub(crate) fn expand_products(datapath: &Datapath) -> Datapath {
    datapath.rebuilt(|builder, id, args| {
        let node = &datapath.graph[id];
        let Some((variable, factor)) = constant_product(builder, &node.op, args) else {
            return builder.copy(node, args);
        };
        let mut digits = signed_digits(&factor);
        digits.retain(|digit| digit.shift < node.word.width);
        let (sum, negative) = balanced_sum(builder, variable, &digits);
        let product = if negative { builder.negate(sum) } else { sum };
        builder.wrap(product, node.word)
    })
}

/// The sum of the digits times `variable`, and whether it is still to be negated.
fn balanced_sum(builder: &mut Builder, variable: Id, digits: &[Digit]) -> (Id, bool) {
    let (low, high) = match digits {
        [] => return (builder.constant(0), false),
        [digit] => return (builder.shl(variable, digit.shift), digit.negative),
        _ => digits.split_at(digits.len() / 2),
    };
    match [low, high].map(|half| balanced_sum(builder, variable, half)) {
        [(a, false), (b, true)] | [(b, true), (a, false)] => (builder.sub(a, b), false),
        [(a, negative), (b, _)] => (builder.add(a, b), negative),
    }
}
