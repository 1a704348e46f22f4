//! Builds one tree of adders for a sum, and counts its LUTs.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap, VecDeque};

use cordicc_datapath::{Builder, Id, Op, Range};
use cordicc_num::{IBig, UnsignedAbs, Word};

use super::Sum;
use super::table::Table;
use crate::cost::operation_luts;
use crate::linear::reduced;
use crate::lookup::lookup;
use crate::signal::{Signals, low_zeros};

/// Which two terms are added next.
#[derive(Clone, Copy)]
pub(super) enum Order {
    /// For the least depth.
    Earliest,
    /// For the shortest carry chains.
    Narrowest,
}

/// `± value × 2^shift`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Term {
    shift: u32,
    negative: bool,
    value: Id,
}

impl Term {
    /// A single bit can be the carry of an addition in the same place.
    fn place(self) -> (u32, bool) {
        (self.shift, self.negative)
    }
}

type BitsByPlace = BTreeMap<(u32, bool), VecDeque<Term>>;

pub(super) struct Tree<'a> {
    pub builder: &'a mut Builder,
    pub signals: &'a mut Signals,
    /// How many low bits of the sum count.
    pub width: u32,
    pub order: Order,
    /// Whether single bits wait to be carries.
    pub carries: bool,
    pub luts: f64,
}

impl Tree<'_> {
    /// A node with the sum's low bits, and the LUTs spent on it.
    pub fn build(mut self, sum: &Sum) -> (Id, f64) {
        let mut by_factor = BTreeMap::<IBig, Vec<Term>>::new();
        for (value, weight) in &sum.linear.terms {
            let shift = low_zeros(weight);
            if shift < self.width {
                let term = Term { value: *value, shift, negative: *weight < IBig::ZERO };
                by_factor.entry((weight >> shift as usize).unsigned_abs().into()).or_default().push(term);
            }
        }
        let mut terms = by_factor.remove(&IBig::ONE).unwrap_or_default();
        for (factor, group) in by_factor {
            let (total, factor) = (self.total(group), self.builder.constant(factor));
            terms.push(Term { value: self.priced(Op::Mul, &[total.value, factor], total.shift), ..total });
        }
        terms.extend(self.fixed_terms(sum));
        let total = self.total(terms);
        let zero = self.builder.constant(0);
        let value = if total.negative { self.priced(Op::Sub, &[zero, total.value], total.shift) } else { total.value };
        let root = self.builder.shl(value, total.shift);
        self.signals.catch_up(self.builder.graph());
        (root, self.luts)
    }

    /// The tables and the constant, in as few terms as they go into.
    fn fixed_terms(&mut self, sum: &Sum) -> Vec<Term> {
        let constant = reduced(sum.linear.constant.clone(), self.width);
        let mut waiting: Vec<&Table> = sum.tables.iter().collect();
        waiting.sort_by_key(|table| (self.signals.depth(table.address), table.address));
        let mut tables: Vec<Table> = Vec::new();
        for table in waiting {
            match tables.last_mut().and_then(|last| Some((last.plus(table, self.builder)?, last))) {
                Some((both, last)) => *last = both,
                None => tables.push(table.clone()),
            }
        }
        match tables.iter_mut().max_by_key(|table| Range::of(&table.entries).word().width) {
            Some(widest) => widest.entries.iter_mut().for_each(|entry| *entry += &constant),
            None if constant.is_zero() => {}
            None => {
                let shift = low_zeros(&constant);
                return vec![Term { value: self.builder.constant(constant >> shift as usize), shift, negative: false }];
            }
        }
        let term = |table: Table| {
            let value = lookup(self.builder, table.entries.into(), table.address);
            Term { value: self.charged(value, 0), shift: 0, negative: false }
        };
        tables.into_iter().map(term).collect()
    }

    fn total(&mut self, terms: Vec<Term>) -> Term {
        self.signals.catch_up(self.builder.graph());
        let (words, mut bits) = self.split_off_carries(terms);
        let mut waiting_bits: usize = bits.values().map(VecDeque::len).sum();
        let mut queue: BinaryHeap<_> = words.into_iter().map(|term| self.queued(term)).collect();
        loop {
            let Some(Reverse((_, a))) = queue.pop() else {
                return Term { value: self.builder.constant(0), shift: 0, negative: false };
            };
            let Some(Reverse((_, b))) = queue.pop() else {
                if waiting_bits == 0 {
                    return a;
                }
                let left_over = std::mem::take(&mut bits).into_values().flatten();
                queue.extend(left_over.chain([a]).map(|term| self.queued(term)));
                waiting_bits = 0;
                continue;
            };
            // A late bit waits for a later adder, as long as enough of them are to come.
            let ready = self.signals.depth(a.value).max(self.signals.depth(b.value));
            let is_due = |bit: &Term| self.signals.depth(bit.value) <= ready || queue.len() < waiting_bits;
            let candidates = bits.get_mut(&a.min(b).place()).filter(|_| a.negative == b.negative);
            let carry = candidates.filter(|bits| bits.front().is_some_and(is_due)).and_then(VecDeque::pop_front);
            waiting_bits -= usize::from(carry.is_some());
            let sum = self.add(a, b, carry);
            queue.push(self.queued(sum));
        }
    }

    /// The terms to add, and by place the single bits that their adders can take as carries, earliest first.
    fn split_off_carries(&self, mut terms: Vec<Term>) -> (Vec<Term>, BitsByPlace) {
        let is_bit = |term: &Term| self.carries && self.builder.word(term.value) == Word::BIT;
        terms.sort_by_key(|term| (is_bit(term), self.signals.depth(term.value)));
        let most_carries = terms.len().saturating_sub(1) / 2;
        let must_add = terms.len() - most_carries;
        let (mut words, mut places, mut bits) = (Vec::new(), BTreeSet::new(), BTreeMap::<_, VecDeque<_>>::new());
        for term in terms {
            if is_bit(&term) && words.len() >= must_add && places.contains(&term.place()) {
                bits.entry(term.place()).or_default().push_back(term);
            } else {
                places.insert(term.place());
                words.push(term);
            }
        }
        (words, bits)
    }

    fn queued(&self, term: Term) -> Reverse<([u32; 2], Term)> {
        let (depth, top) = (self.signals.depth(term.value), term.shift + self.builder.word(term.value).width);
        Reverse(match self.order {
            Order::Earliest => ([depth, top], term),
            Order::Narrowest => ([top, depth], term),
        })
    }

    fn add(&mut self, a: Term, b: Term, carry: Option<Term>) -> Term {
        let shift = a.shift.min(b.shift);
        let [left, right] = [a, b].map(|term| self.builder.shl(term.value, term.shift - shift));
        let value = match (a.negative, b.negative, carry) {
            (false, true, _) => self.priced(Op::Sub, &[left, right], shift),
            (true, false, _) => self.priced(Op::Sub, &[right, left], shift),
            (_, _, Some(carry)) => self.priced(Op::AddCarry, &[left, right, carry.value], shift),
            (_, _, None) => self.priced(Op::Add, &[left, right], shift),
        };
        Term { value, shift, negative: a.negative && b.negative }
    }

    fn priced(&mut self, op: Op, args: &[Id], shift: u32) -> Id {
        let value = self.builder.exact(op, args);
        self.charged(value, shift)
    }

    /// Counts a node's LUTs, but for the bits that `shift` puts above the sum's width.
    fn charged(&mut self, value: Id, shift: u32) -> Id {
        self.signals.catch_up(self.builder.graph());
        let node = &self.builder.graph()[value];
        let word = Word { width: node.word.width.min(self.width.saturating_sub(shift).max(1)), ..node.word };
        self.luts += operation_luts(&node.op, &self.signals.all(&node.args), word);
        value
    }
}
