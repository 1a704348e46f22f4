//! Runs a graph on many inputs at once, in the narrowest integers that hold its words.

use cordicc_num::IBig;

use crate::{Node, Op};

/// An integer type that the interpreter computes in.
pub(crate) trait Lane: Clone + Default {
    fn from_big(value: &IBig) -> Self;
    fn to_big(&self) -> IBig;
    /// Computes a node that is no input or kernel, for every lane. `table` has its constants.
    fn compute(node: &Node, table: &[Self], args: [&[Self]; 3], out: &mut [Self]);
}

impl Lane for IBig {
    fn from_big(value: &IBig) -> Self {
        value.clone()
    }

    fn to_big(&self) -> IBig {
        self.clone()
    }

    fn compute(node: &Node, _: &[Self], args: [&[Self]; 3], out: &mut [Self]) {
        for (lane, out) in out.iter_mut().enumerate() {
            let unused = IBig::ZERO;
            let exact = node.op.apply(&args.map(|arg| arg.get(lane).unwrap_or(&unused)));
            *out = node.word.wrap(&exact.expect("kernels are unrolled"));
        }
    }
}

// Machine arithmetic wraps, which is harmless: every result is then wrapped into a narrower word.
macro_rules! machine_lane {
    ($int:ty) => {
        impl Lane for $int {
            fn from_big(value: &IBig) -> Self {
                Self::try_from(value).expect("the lane holds every word")
            }

            fn to_big(&self) -> IBig {
                (*self).into()
            }

            fn compute(node: &Node, table: &[Self], [a, b, c]: [&[Self]; 3], out: &mut [Self]) {
                fn zip(out: &mut [$int], a: &[$int], b: &[$int], f: impl Fn($int, $int) -> $int) {
                    out.iter_mut().zip(a).zip(b).for_each(|((out, &a), &b)| *out = f(a, b));
                }
                let wrap = |out: &mut [Self], word: cordicc_num::Word| {
                    if word.width < Self::BITS {
                        let mask = Self::MAX >> (Self::BITS - 1 - word.width);
                        let offset = Self::from(word.signed) << (word.width - 1);
                        out.iter_mut()
                            .for_each(|value| *value = (value.wrapping_add(offset) & mask).wrapping_sub(offset));
                    }
                };
                match node.op {
                    Op::Input(..) | Op::Kernel(_) | Op::Pick(_) => {
                        unreachable!("inputs are loaded and kernels unrolled")
                    }
                    Op::Const(_) => out.fill(table[0]),
                    Op::Wrap(word) => {
                        out.copy_from_slice(a);
                        wrap(out, word);
                    }
                    Op::Shl(k) => zip(out, a, a, |a, _| a.unbounded_shl(k)),
                    Op::Shr(k) => zip(out, a, a, |a, _| a.unbounded_shr(k)),
                    Op::Join(k) => zip(out, a, b, |a, b| a.unbounded_shl(k) | (b & !Self::unbounded_shl(-1, k))),
                    Op::Add => zip(out, a, b, Self::wrapping_add),
                    Op::Sub => zip(out, a, b, Self::wrapping_sub),
                    Op::Mul => zip(out, a, b, Self::wrapping_mul),
                    Op::And => zip(out, a, b, |a, b| a & b),
                    Op::Or => zip(out, a, b, |a, b| a | b),
                    Op::Xor => zip(out, a, b, |a, b| a ^ b),
                    Op::IsZero => zip(out, a, a, |a, _| (a == 0).into()),
                    Op::Rom(_) => zip(out, a, a, |a, _| table[a as usize & (table.len() - 1)]),
                    Op::AddCarry => {
                        zip(out, a, b, Self::wrapping_add);
                        out.iter_mut().zip(c).for_each(|(out, &carry)| *out = out.wrapping_add(carry));
                    }
                    Op::Mux => {
                        zip(out, b, c, |b, c| b ^ c);
                        out.iter_mut().zip(a).zip(c).for_each(|((out, &a), &c)| *out = *out & a.wrapping_neg() ^ c);
                    }
                }
                wrap(out, node.word);
            }
        }
    };
}

machine_lane!(i32);
machine_lane!(i64);
machine_lane!(i128);
