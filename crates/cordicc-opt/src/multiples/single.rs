//! The search for one constant: choose up to two multiples to serve as digits beside 1, and write
//! the constant in those digits.

use std::collections::BTreeMap;

use super::adders::{AdderGraph, Goal, Price, rank, successors};
use crate::digits::{Digit, signed_digits};

/// The last digits of a spelling are chosen in every way; those before, only in the most promising.
const EXHAUSTIVE_DIGITS: usize = 3;

/// The steps of search that building and pricing a graph is worth.
const PRICING_EFFORT: usize = 100;

/// A multiple that serves as a digit.
#[derive(Clone, Copy)]
struct Letter {
    size: i64,
    depth: u32,
    /// What it is made of.
    digits: [Digit; 2],
}

struct Search<'a> {
    goal: &'a Goal,
    effort: usize,
    /// The sizes of digits beside 1.
    alphabet: Vec<Letter>,
    spelling: Vec<Digit>,
    best: (Price, AdderGraph),
}

/// A cheap graph for the goal, whose only size is `target`.
pub(super) fn search(target: i64, goal: &Goal, effort: usize) -> AdderGraph {
    let mut plain = AdderGraph::new();
    plain.add_digits(&signed_digits(&target.into()));
    let best = (plain.price(goal), plain);
    let mut search = Search { goal, effort, alphabet: Vec::new(), spelling: Vec::new(), best };
    let first_letters = letters(&[], 2 * target);
    search.try_alphabet(target, &[]);
    for &first in &first_letters {
        search.try_alphabet(target, &[first]);
    }
    for &first in &first_letters {
        if search.effort == 0 {
            break;
        }
        // Two letters of one adder each come in either order.
        for second in letters(&[first], 2 * target).into_iter().filter(|next| next.depth > 1 || next.size > first.size)
        {
            search.try_alphabet(target, &[first, second]);
        }
    }
    search.best.1
}

/// The new letters up to `limit` that one more adder gives, smallest first.
fn letters(alphabet: &[Letter], limit: i64) -> Vec<Letter> {
    let known: Vec<(i64, u32)> = [(1, 0)].into_iter().chain(alphabet.iter().map(|l| (l.size, l.depth))).collect();
    let mut found = BTreeMap::new();
    for (index, &(a, depth)) in known.iter().enumerate() {
        for (size, digits) in known[..=index].iter().flat_map(|&(b, _)| successors(a, b, limit)) {
            found.entry(size).or_insert(Letter { size, depth: depth + 1, digits });
        }
    }
    found.into_values().filter(|letter| known.iter().all(|&(size, _)| size != letter.size)).collect()
}

impl Search<'_> {
    fn try_alphabet(&mut self, target: i64, alphabet: &[Letter]) {
        self.alphabet.clear();
        self.alphabet.extend(alphabet);
        self.spell(target, 0);
    }

    /// How many more digits the spelling can take and still rank with the best.
    fn digits_left(&self) -> usize {
        (self.best.0.adders + 1).saturating_sub(self.alphabet.len() + self.spelling.len())
    }

    /// Completes the spelling with digits for `rest × 2^shift`, the lowest first. `rest` is odd.
    fn spell(&mut self, rest: i64, shift: u32) {
        let left = self.digits_left();
        if left == 0 || self.effort == 0 {
            return;
        }
        self.effort -= 1;
        if rest.abs() == 1 || self.alphabet.iter().any(|letter| letter.size == rest.abs()) {
            self.spelling.push(Digit { size: rest.abs(), shift, negative: rest < 0 });
            self.consider();
            self.spelling.pop();
            return;
        }
        if left == 1 {
            return;
        }
        let mut choices = [(0, 0); 6];
        let choices = &mut choices[..2 * (1 + self.alphabet.len())];
        for (index, choice) in choices.iter_mut().enumerate() {
            let size = (index / 2).checked_sub(1).map_or(1, |letter| self.alphabet[letter].size);
            let digit = if index % 2 == 0 { size } else { -size };
            *choice = ((rest - digit) >> (rest - digit).trailing_zeros(), digit);
        }
        if left > EXHAUSTIVE_DIGITS {
            choices.sort_by_key(|(next, _)| next.abs());
        }
        let tried = match left.saturating_sub(EXHAUSTIVE_DIGITS) {
            0 => choices.len(),
            1 => 3,
            2..=5 => 2,
            _ => 1,
        };
        for &(next, digit) in choices.iter().take(tried) {
            self.spelling.push(Digit { size: digit.abs(), shift, negative: digit < 0 });
            self.spell(next, shift + (rest - digit).trailing_zeros());
            self.spelling.pop();
        }
    }

    fn consider(&mut self) {
        let is_used = |letter: &Letter| self.spelling.iter().any(|digit| digit.size == letter.size);
        let depth = |digit: &Digit| self.alphabet.iter().find(|l| l.size == digit.size).map_or(0, |l| l.depth);
        let leaves: u32 = self.spelling.iter().map(|digit| 1 << depth(digit)).sum();
        let adders = self.alphabet.len() + self.spelling.len() - 1;
        if !self.alphabet.last().is_none_or(is_used)
            || rank(adders, leaves.next_power_of_two().ilog2()) > self.best.0.rank
        {
            return;
        }
        self.effort = self.effort.saturating_sub(PRICING_EFFORT);
        let mut graph = AdderGraph::new();
        self.alphabet.iter().for_each(|letter| graph.add_digits(&letter.digits));
        graph.add_digits(&self.spelling);
        let price = graph.price(self.goal);
        if price < self.best.0 {
            self.best = (price, graph);
        }
    }
}
