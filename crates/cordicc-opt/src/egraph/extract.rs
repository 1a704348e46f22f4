//! Chooses a term for each class by the LUTs of the whole graph, so that a shared node is paid for once.
//!
//! Starting from the original, it switches one class at a time, and counts readers to learn what the
//! switch brings in and what it frees.

use cordicc_datapath::Op;

use super::choices::{Choice, Choices};
use crate::cost::{Netlist, merges_into_adder};
use crate::signal::{Signal, stages};

const SWEEPS: usize = 3;

/// What decides between equal LUTs: depth, then register bits, then nodes.
const STAGE: f64 = 1.0 / 4.0;
const REGISTER_BIT: f64 = 1.0 / 1024.0;
const NODE: f64 = 1.0 / 8192.0;

struct Selection<'a> {
    choices: &'a Choices,
    chosen: Vec<usize>,
    /// How many outputs and operands in use each class is.
    readers: Vec<u32>,
    /// What a class in use was charged; for another, what it and its operands would be.
    prices: Vec<f64>,
    depths: Vec<u32>,
}

/// For each class that the outputs need, how to compute it.
pub(super) fn cheapest(choices: &Choices) -> Vec<Option<&Choice>> {
    let count = choices.classes.len();
    let (chosen, readers, prices, depths) = (vec![0; count], vec![0; count], vec![0.0; count], vec![0; count]);
    let mut selection = Selection { choices, chosen, readers, prices, depths };
    for class in selection.read(&choices.outputs) {
        selection.prices[class] = selection.price(class);
    }
    for _ in 0..SWEEPS {
        if (0..count).filter(|&class| selection.improve(class)).count() == 0 {
            break;
        }
    }
    (0..count).map(|class| (selection.readers[class] > 0).then(|| selection.choice(class))).collect()
}

impl Netlist for Selection<'_> {
    type Node = usize;

    fn operation(&self, class: usize) -> (&Op, &[usize]) {
        let choice = self.choice(class);
        (&choice.op, &choice.args)
    }

    fn signal(&self, class: usize) -> &Signal {
        &self.choices.classes[class].signal
    }

    fn is_shared(&self, class: usize) -> bool {
        self.readers[class] > 1
    }
}

impl<'a> Selection<'a> {
    fn choice(&self, class: usize) -> &'a Choice {
        &self.choices.classes[class].choices[self.chosen[class]]
    }

    fn price(&self, class: usize) -> f64 {
        let choice = self.choice(class);
        let luts = if merges_into_adder(self, class) { 0.0 } else { choice.luts };
        let register_bits = if choice.op.is_adder() { self.signal(class).word.width } else { 0 };
        luts + REGISTER_BIT * f64::from(register_bits) + NODE
    }

    fn depth(&self, class: usize) -> u32 {
        let choice = self.choice(class);
        stages(&choice.op) + choice.args.iter().map(|&arg| self.depths[arg]).max().unwrap_or(0)
    }

    /// Gives each class one more reader, and returns all that come into use.
    fn read(&mut self, classes: &[usize]) -> Vec<usize> {
        let (mut pending, mut added) = (classes.to_vec(), Vec::new());
        while let Some(class) = pending.pop() {
            self.readers[class] += 1;
            if self.readers[class] == 1 {
                added.push(class);
                pending.extend(&self.choice(class).args);
            }
        }
        added
    }

    /// Takes a reader from each class, and returns the price of all that fall out of use.
    fn release(&mut self, classes: &[usize]) -> f64 {
        let (mut pending, mut freed) = (classes.to_vec(), 0.0);
        while let Some(class) = pending.pop() {
            self.readers[class] -= 1;
            if self.readers[class] == 0 {
                freed += self.prices[class];
                pending.extend(&self.choice(class).args);
            }
        }
        freed
    }

    /// Changes how a class in use is computed, and returns what that adds to the total.
    fn switch(&mut self, class: usize, choice: usize) -> f64 {
        let old = self.choice(class);
        self.chosen[class] = choice;
        // Reading before releasing keeps what both choices need in use, so the work stays local.
        let added = self.read(&self.choice(class).args);
        let mut change = -self.release(&old.args) - self.prices[class];
        for class in added.into_iter().chain([class]) {
            self.prices[class] = self.price(class);
            change += self.prices[class];
        }
        change
    }

    /// Gives a class its best choice, and returns whether that changed the graph.
    fn improve(&mut self, class: usize) -> bool {
        let (before, count) = (self.chosen[class], self.choices.classes[class].choices.len());
        if self.readers[class] == 0 {
            self.prepare(class, count);
        } else if count > 1 {
            // A neighbour's switch may have changed what merges with this class.
            self.prices[class] = self.price(class);
            for choice in (0..count).filter(|&choice| choice != before) {
                let (best, depth) = (self.chosen[class], f64::from(self.depth(class)));
                let change = self.switch(class, choice);
                if change + STAGE * (f64::from(self.depth(class)) - depth) >= 0.0 {
                    self.switch(class, best);
                }
            }
        }
        self.depths[class] = self.depth(class);
        self.readers[class] > 0 && self.chosen[class] != before
    }

    /// Chooses for a class that is not in use, in case a later one comes to read it.
    fn prepare(&mut self, class: usize, count: usize) {
        let mut best = (f64::INFINITY, 0, 0.0);
        for choice in 0..count {
            self.chosen[class] = choice;
            // An operand with one reader probably serves the term that this class would replace.
            let unshared = self.choice(class).args.iter().filter(|&&arg| !self.is_shared(arg));
            let price = self.price(class) + unshared.map(|&arg| self.prices[arg]).sum::<f64>();
            let score = price + STAGE * f64::from(self.depth(class));
            if score < best.0 {
                best = (score, choice, price);
            }
        }
        (_, self.chosen[class], self.prices[class]) = best;
    }
}
