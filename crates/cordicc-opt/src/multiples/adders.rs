//! A graph of adders, each of which makes an odd multiple from two earlier ones.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use cordicc_datapath::{Builder, Id};
use cordicc_num::{IBig, UnsignedAbs, bit_length};

use crate::digits::Digit;
use crate::linear::scaled_range;
use crate::signal::low_zeros;

/// Among graphs with equally many adders, those within this depth come first.
pub(super) const SHALLOW: u32 = 3;

/// The multiples wanted of a word.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Goal {
    /// Odd, of either sign.
    factors: BTreeSet<IBig>,
    pub width: u32,
}

fn size(factor: &IBig) -> IBig {
    factor.unsigned_abs().into()
}

impl Goal {
    pub fn new<'a>(factors: impl IntoIterator<Item = &'a IBig>, width: u32) -> Self {
        let odd = factors.into_iter().filter(|factor| !factor.is_zero());
        Self { factors: odd.map(|factor| factor >> low_zeros(factor) as usize).collect(), width }
    }

    /// The factors' absolute values, ascending.
    pub fn sizes(&self) -> Vec<IBig> {
        self.factors.iter().map(size).collect::<BTreeSet<_>>().into_iter().collect()
    }
}

/// What a graph costs. The order is that of preference.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Price {
    pub rank: usize,
    /// With a share for each stage's registers.
    luts: u32,
    pub adders: usize,
}

/// Adders in halves, and one more for a deep graph.
pub(super) fn rank(adders: usize, depth: u32) -> usize {
    2 * adders + usize::from(depth > SHALLOW)
}

/// `± multiple × 2^shift`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Term {
    shift: u32,
    multiple: usize,
    negative: bool,
}

#[derive(Clone)]
struct Multiple {
    /// Odd and positive.
    size: IBig,
    /// None for the word itself.
    terms: Option<[Term; 2]>,
    /// Two odd terms give an even sum, which is shifted right by this: 19 = (31 + 7) / 2.
    halvings: u32,
    depth: u32,
}

/// An adder as it is built: the first term is added, and the second added or subtracted.
struct Adder {
    multiple: usize,
    terms: [Term; 2],
}

#[derive(Clone)]
pub(super) struct AdderGraph {
    multiples: Vec<Multiple>,
    by_size: BTreeMap<IBig, usize>,
}

impl AdderGraph {
    pub fn new() -> Self {
        let itself = Multiple { size: IBig::ONE, terms: None, halvings: 0, depth: 0 };
        Self { multiples: vec![itself], by_size: [(IBig::ONE, 0)].into() }
    }

    /// How many multiples there are, the word itself included.
    pub fn len(&self) -> usize {
        self.multiples.len()
    }

    /// The size and depth of a multiple that fits a machine integer.
    pub fn short(&self, multiple: usize) -> Option<(i64, u32)> {
        let Multiple { size, depth, .. } = &self.multiples[multiple];
        Some((size.try_into().ok()?, *depth))
    }

    pub fn has(&self, size: i64) -> bool {
        self.by_size.contains_key(&size.into())
    }

    /// Adds up digits, the shallowest first. Their sizes are in the graph, and no two cancel.
    pub fn add_digits(&mut self, digits: &[Digit]) {
        let term = |&Digit { size, shift, negative }| Term { multiple: self.by_size[&size.into()], shift, negative };
        let mut queue: BinaryHeap<_> = digits.iter().map(term).map(|term| self.queued(term)).collect();
        while let (Some(Reverse((_, a))), Some(Reverse((_, b)))) = (queue.pop(), queue.pop()) {
            let sum = self.add(a, b);
            queue.push(self.queued(sum));
        }
    }

    /// Takes in the multiples of another graph.
    pub fn absorb(&mut self, other: &Self) {
        for terms in other.multiples.iter().filter_map(|multiple| multiple.terms) {
            let [a, b] =
                terms.map(|term| Term { multiple: self.by_size[&other.multiples[term.multiple].size], ..term });
            self.add(a, b);
        }
    }

    fn queued(&self, term: Term) -> Reverse<(u32, Term)> {
        Reverse((self.multiples[term.multiple].depth, term))
    }

    fn add(&mut self, a: Term, b: Term) -> Term {
        let shift = a.shift.min(b.shift);
        let value = |term: Term| {
            let value = &self.multiples[term.multiple].size << (term.shift - shift) as usize;
            if term.negative { -value } else { value }
        };
        let sum = value(a) + value(b);
        let (negative, halvings) = (sum < IBig::ZERO, low_zeros(&sum));
        let terms = [a, b].map(|term| Term { shift: term.shift - shift, negative: term.negative != negative, ..term });
        let depth = 1 + self.multiples[a.multiple].depth.max(self.multiples[b.multiple].depth);
        let multiple = *self.by_size.entry(size(&sum) >> halvings as usize).or_insert_with_key(|size| {
            self.multiples.push(Multiple { size: size.clone(), terms: Some(terms), halvings, depth });
            self.multiples.len() - 1
        });
        Term { multiple, shift: shift + halvings, negative }
    }

    /// The adders that the goal needs, and for each multiple whether they give its negative.
    ///
    /// A subtraction yields either sign, so one that is wanted only negated needs no negation.
    fn adders(&self, goal: &Goal) -> (Vec<Adder>, Vec<bool>) {
        let (mut needed, mut negated) = (vec![false; self.len()], vec![false; self.len()]);
        // Ascending, so a positive factor overrules its negative.
        for factor in &goal.factors {
            let multiple = self.by_size[&size(factor)];
            (needed[multiple], negated[multiple]) = (true, multiple > 0 && *factor < IBig::ZERO);
        }
        for (index, multiple) in self.multiples.iter().enumerate().rev() {
            for term in multiple.terms.iter().flatten() {
                needed[term.multiple] |= needed[index];
            }
        }
        let mut adders = Vec::new();
        for multiple in (0..self.len()).filter(|&multiple| needed[multiple]) {
            let Some(terms) = self.multiples[multiple].terms else { continue };
            let mut terms =
                terms.map(|term| Term { negative: term.negative ^ negated[term.multiple] ^ negated[multiple], ..term });
            if terms.iter().all(|term| term.negative) {
                negated[multiple] ^= true;
                terms = terms.map(|term| Term { negative: false, ..term });
            }
            terms.sort_by_key(|term| term.negative);
            adders.push(Adder { multiple, terms });
        }
        (adders, negated)
    }

    pub fn price(&self, goal: &Goal) -> Price {
        let (adders, negated) = self.adders(goal);
        let bits = |multiple: usize| goal.width + bit_length(&(&self.multiples[multiple].size - IBig::ONE));
        let adder_luts = |&Adder { multiple, terms: [a, b] }: &Adder| {
            let sum_bits = bits(multiple) + self.multiples[multiple].halvings;
            match b.negative {
                true => sum_bits.saturating_sub(b.shift) + bits(b.multiple),
                false => sum_bits.saturating_sub(a.shift.max(b.shift)),
            }
        };
        let (mut luts, mut adders, mut depth) = (adders.iter().map(adder_luts).sum::<u32>(), adders.len(), 0);
        for factor in &goal.factors {
            let multiple = self.by_size[&size(factor)];
            let negations = u32::from(negated[multiple] != (*factor < IBig::ZERO));
            adders += negations as usize;
            luts += negations * bits(multiple);
            depth = depth.max(self.multiples[multiple].depth + negations);
        }
        Price { rank: rank(adders, depth), luts: luts + depth * goal.width / 2, adders }
    }

    /// Builds the goal's multiples of `word`, and returns them by factor.
    pub fn build(&self, goal: &Goal, builder: &mut Builder, word: Id) -> BTreeMap<IBig, Id> {
        let (adders, negated) = self.adders(goal);
        let mut nodes = vec![word; self.len()];
        let range = builder.range(word).clone();
        // Ranges that take a difference's operands as independent would add a bit.
        let narrowed =
            |builder: &mut Builder, node: Id, factor: &IBig| builder.wrap(node, scaled_range(&range, factor).word());
        for Adder { multiple, terms } in adders {
            let [a, b] = terms.map(|term| builder.shl(nodes[term.multiple], term.shift));
            let sum = if terms[1].negative { builder.sub(a, b) } else { builder.add(a, b) };
            let Multiple { size, halvings, .. } = &self.multiples[multiple];
            let sum = builder.shr(sum, *halvings);
            nodes[multiple] = narrowed(builder, sum, &if negated[multiple] { -size } else { size.clone() });
        }
        let node = |factor: &IBig| {
            let multiple = self.by_size[&size(factor)];
            let is_built = negated[multiple] == (*factor < IBig::ZERO);
            (factor.clone(), if is_built { nodes[multiple] } else { builder.negate(nodes[multiple]) })
        };
        goal.factors.iter().map(node).collect()
    }
}

/// Each odd size up to `limit` that one adder makes of `a` and `b`, with its two digits.
pub(super) fn successors(a: i64, b: i64, limit: i64) -> impl Iterator<Item = (i64, [Digit; 2])> {
    [(a, b), (b, a)].into_iter().take(if a == b { 1 } else { 2 }).flat_map(move |(high, low)| {
        let shifts = (u32::from(high <= low)..).take_while(move |shift| high << shift <= limit + low);
        shifts.flat_map(move |shift| {
            [false, true].into_iter().filter_map(move |negative| {
                let sum = ((high << shift) + if negative { -low } else { low }).abs();
                let sum = sum >> sum.trailing_zeros();
                let digits = [Digit { size: high, shift, negative: false }, Digit { size: low, shift: 0, negative }];
                (sum <= limit).then_some((sum, digits))
            })
        })
    })
}
