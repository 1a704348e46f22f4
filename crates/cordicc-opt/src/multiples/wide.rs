//! Constants of any length and number: cut into signed windows, whose few values are made once.

use std::collections::BTreeSet;

use cordicc_num::IBig;

use super::adders::{AdderGraph, Goal};
use super::several;
use crate::digits::{Digit, window_digits};

const WIDEST_WINDOW: u32 = 12;

/// A graph with these odd sizes, in the window that takes the fewest adders.
pub(super) fn by_windows(sizes: &[IBig], width: u32, effort: usize) -> AdderGraph {
    let spelled = (2..=WIDEST_WINDOW).map(|window| {
        let spellings: Vec<Vec<Digit>> = sizes.iter().map(|size| window_digits(size, window)).collect();
        let alphabet: BTreeSet<i64> = spellings.iter().flatten().map(|digit| digit.size).chain([1]).collect();
        (spellings, alphabet)
    });
    let (spellings, alphabet) = spelled
        .min_by_key(|(spellings, alphabet)| alphabet.len() + spellings.iter().map(Vec::len).sum::<usize>())
        .expect("there are windows");
    let letters: Vec<IBig> = alphabet.iter().map(|&size| size.into()).collect();
    let mut graph = several::search(alphabet.into_iter().collect(), &Goal::new(&letters, width), effort / 8);
    spellings.iter().for_each(|digits| graph.add_digits(digits));
    graph
}
