//! Products as rows under a tree of adders, and the sums of shifted words that they need.
//!
//! Two bits of the narrower factor make one row. As a digit from −1 to 2 they choose among a, 2a, 0 and the
//! inverse of a, which takes one LUT of four inputs for each bit, and halves the adders.

use cordicc_device::Dsp;
use cordicc_num::{IBig, Word, pow2};

use crate::{Builder, Id, Op, Range};

/// With fewer bits, the adder that makes the digits costs as much as they save.
const FEWEST_BITS_FOR_DIGITS: u32 = 5;

/// `value × 2^shift`, as a part of a sum.
#[derive(Clone, Copy, Debug)]
pub struct Term {
    value: Id,
    shift: u32,
    /// A bit of the same weight, which waits for an adder's carry input.
    carry: Option<Id>,
}

impl Term {
    /// `value × 2^shift`.
    pub fn new(value: Id, shift: u32) -> Self {
        Self { value, shift, carry: None }
    }
}

/// What a row multiplies the wider factor by.
#[derive(Clone, Copy)]
enum Digit {
    /// This bit.
    Bit(Id),
    /// Minus this bit.
    Sign(Id),
    /// These two bits, less one.
    Pair(Id),
}

impl Builder {
    /// `a × b` without a multiplier, and without the partial bits of a weight below `2^dropped_bits`.
    ///
    /// The product is the word times `2^dropped_bits`, plus a value in the range.
    pub fn product_in_logic(&mut self, a: Id, b: Id, dropped_bits: u32) -> (Id, Range) {
        let (wide, narrow) = if self.word(a).width >= self.word(b).width { (a, b) } else { (b, a) };
        // The rows of so many low bits lie wholly among the dropped ones.
        let skipped = (dropped_bits + 1).saturating_sub(self.word(wide).width);
        if skipped >= self.word(narrow).width {
            return (self.constant(0), product_range(self.range(a), self.range(b)));
        }
        let (mut rows, mut left_out) = (Vec::new(), product_range(self.range(wide), &Range::new(0, pow2(skipped) - 1)));
        for (position, digit) in self.digits(narrow, skipped, dropped_bits > 0) {
            let cut = dropped_bits.saturating_sub(position);
            let (value, negates) = self.row(wide, digit, cut);
            // −a is the inverse of a, plus a one that is dropped with the low bits, or else goes in as a carry.
            let carry = negates.filter(|_| cut == 0);
            rows.push(Term { value, shift: position.saturating_sub(dropped_bits), carry });
            left_out.hi += (pow2(cut) - 1 + u8::from(negates.is_some() && cut > 0)) << position as usize;
        }
        let sum = self.sum_as_a_tree(&rows);
        (self.narrowed_product(sum, [a, b], dropped_bits, &left_out), left_out)
    }

    /// A truncated product's sum, in no more bits than the factors allow it.
    pub(crate) fn narrowed_product(&mut self, sum: Id, [a, b]: [Id; 2], dropped_bits: u32, left_out: &Range) -> Id {
        let exact = product_range(self.range(a), self.range(b));
        let [lo, hi] = [&exact.lo - &left_out.hi, &exact.hi - &left_out.lo].map(|end| end >> dropped_bits as usize);
        self.wrap(sum, Word::holding(&lo, &hi))
    }

    /// A truncated product: on blocks of this shape if there is one, and else in logic.
    pub fn truncated_product(&mut self, [a, b]: [Id; 2], dropped_bits: u32, dsp: Option<&Dsp>) -> (Id, Range) {
        match dsp {
            Some(dsp) => self.product_on_blocks(a, b, dropped_bits, dsp),
            None => self.product_in_logic(a, b, dropped_bits),
        }
    }

    /// The digits of a factor from bit `first` up, each with its position.
    fn digits(&mut self, factor: Id, first: u32, is_truncated: bool) -> Vec<(u32, Digit)> {
        let Word { signed, width } = self.word(factor);
        // The highest bit and the carry from below are a digit of their own. The lowest row has no carry input.
        let first_pair = match (width - 1 - first) % 2 {
            _ if width - first < FEWEST_BITS_FOR_DIGITS => width,
            0 if !is_truncated => first + 2,
            odd => first + odd,
        };
        let single = |position: u32| {
            let bit = self.bit(factor, position);
            (position, if signed && position + 1 == width { Digit::Sign(bit) } else { Digit::Bit(bit) })
        };
        let mut digits: Vec<(u32, Digit)> = (first..first_pair).map(single).collect();
        // Adding 1 to each pair makes up for the 1 that its digit takes off.
        let (places, high) = ((0..width - first_pair).step_by(2), self.shr(factor, first_pair));
        let raised = self.add_constant(high, places.clone().map(pow2).sum::<IBig>());
        digits.extend(places.map(|low| (first_pair + low, Digit::Pair(self.field(raised, low, Word::unsigned(2))))));
        digits
    }

    /// The digit's multiple of a word without its `cut` lowest bits, and the bit that says it is only the inverse.
    fn row(&mut self, word: Id, digit: Digit, cut: u32) -> (Id, Option<Id>) {
        let (once, zero, ones) = (self.shr(word, cut), self.constant(0), self.constant(-1));
        let inverse = self.xor(once, ones);
        match digit {
            Digit::Bit(bit) => (self.mux(bit, once, zero), None),
            Digit::Sign(bit) => (self.mux(bit, inverse, zero), Some(bit)),
            Digit::Pair(pair) => {
                let ([low, high], twice) = ([0, 1].map(|at| self.bit(pair, at)), self.shift(word, 1 - i64::from(cut)));
                let (positive, other) = (self.mux(low, twice, once), self.mux(low, zero, inverse));
                (self.mux(high, positive, other), Some(self.is_zero(pair)))
            }
        }
    }

    /// The sum of terms in rising order of shifts, with the fewest adders in series.
    pub fn sum_as_a_tree(&mut self, terms: &[Term]) -> Id {
        if terms.len() <= 2 {
            return self.sum_in_a_row(terms);
        }
        let pairs = terms.chunks(2).map(|pair| pair[1..].iter().fold(pair[0], |low, &high| self.sum_of_two(low, high)));
        let pairs: Vec<Term> = pairs.collect();
        self.sum_as_a_tree(&pairs)
    }

    /// The sum of terms in rising order of shifts, each added to the sum of those before it.
    pub fn sum_in_a_row(&mut self, terms: &[Term]) -> Id {
        let Some((&first, rest)) = terms.split_first() else { return self.constant(0) };
        let value = first.carry.map_or(first.value, |carry| self.add(first.value, carry));
        let (mut running, mut finished) = (Term::new(value, first.shift), self.constant(0));
        for &term in rest {
            finished = self.join(running.value, finished, running.shift);
            running = Term::new(self.sum_above(running, term), term.shift);
        }
        self.join(running.value, finished, running.shift)
    }

    fn sum_of_two(&mut self, low: Term, high: Term) -> Term {
        let sum = self.sum_above(low, high);
        Term { value: self.join(sum, low.value, high.shift - low.shift), ..low }
    }

    /// The sum from the lowest bit of `high` up, without the carry of `low`. The bits below pass the adder by.
    fn sum_above(&mut self, low: Term, high: Term) -> Id {
        let above = self.shr(low.value, high.shift - low.shift);
        match high.carry {
            Some(carry) => self.add_carry(high.value, above, carry),
            None => self.add(high.value, above),
        }
    }
}

fn product_range(a: &Range, b: &Range) -> Range {
    Op::Mul.range(&[a, b]).expect("a product has a range")
}
