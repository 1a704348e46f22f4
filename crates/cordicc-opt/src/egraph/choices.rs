//! An e-graph without its cycles: classes in an order, each with the terms that read only earlier ones.
//!
//! The original datapath is always among the choices, and any combination of them is a valid graph.

use std::collections::HashMap;
use std::sync::Arc;

use cordicc_datapath::Op;
use cordicc_num::Word;
use egg::Id;

use super::Original;
use super::language::{EGraph, Term};
use crate::cost::operation_luts;
use crate::signal::Signal;
use crate::trim::operand_demand;

/// How many new classes deep a replacement for one node may be.
const REACH: u32 = 8;

/// One way to compute a class.
pub(super) struct Choice {
    pub op: Op,
    /// Positions of earlier classes.
    pub args: Vec<usize>,
    pub luts: f64,
}

pub(super) struct Class {
    /// Never empty. The original comes first, if the class has one.
    pub choices: Vec<Choice>,
    pub signal: Signal,
    pub label: Arc<str>,
}

pub(super) struct Choices {
    pub classes: Vec<Class>,
    pub outputs: Vec<usize>,
}

#[derive(Clone, Copy)]
enum State {
    Placed(usize),
    /// Entered on behalf of this original: it is being placed, or could not be.
    Tried(usize),
}

struct Ordering<'a> {
    egraph: &'a EGraph,
    originals: HashMap<Id, &'a Original>,
    states: HashMap<Id, State>,
    classes: Vec<Class>,
}

impl Choices {
    /// `outputs` gives each output's class, and how many of its bits are read.
    pub fn new(egraph: &EGraph, originals: &[Original], outputs: impl Iterator<Item = (Id, u32)>) -> Self {
        // Of several originals in one class, the first has no operand that comes later.
        let first = originals.iter().rev().map(|original| (egraph.find(original.class), original)).collect();
        let mut ordering = Ordering { egraph, originals: first, states: HashMap::new(), classes: Vec::new() };
        for (turn, original) in originals.iter().enumerate() {
            ordering.place(original.class, turn, &original.label, REACH).expect("its operands came before it");
        }
        let mut demands = vec![0; ordering.classes.len()];
        let output = |(class, bits): (Id, u32)| {
            let Some(&State::Placed(position)) = ordering.states.get(&egraph.find(class)) else {
                unreachable!("an output is an original")
            };
            demands[position] = bits.max(demands[position]);
            position
        };
        let mut choices = Self { outputs: outputs.map(output).collect(), classes: ordering.classes };
        choices.price(demands);
        choices
    }

    /// Prices each choice at the width that trimming will leave it, whichever readers are chosen.
    fn price(&mut self, mut demands: Vec<u32>) {
        for position in (0..self.classes.len()).rev() {
            let (earlier, rest) = self.classes.split_at_mut(position);
            let Class { choices, signal, .. } = &mut rest[0];
            let word = Word { width: demands[position].clamp(1, signal.word.width), ..signal.word };
            for choice in choices {
                let args: Vec<&Signal> = choice.args.iter().map(|&arg| &earlier[arg].signal).collect();
                choice.luts = operation_luts(&choice.op, &args, word);
                for (operand, &arg) in choice.args.iter().enumerate() {
                    demands[arg] = operand_demand(&choice.op, &args, operand, word.width).max(demands[arg]);
                }
            }
        }
    }
}

impl Ordering<'_> {
    /// Gives a class a position after the operands of all its terms that can do without it.
    fn place(&mut self, id: Id, turn: usize, label: &Arc<str>, reach: u32) -> Option<usize> {
        let class = &self.egraph[id];
        match self.states.get(&class.id) {
            Some(&State::Placed(position)) => return Some(position),
            Some(&State::Tried(when)) if when == turn => return None,
            _ if reach == 0 => return None,
            _ => self.states.insert(class.id, State::Tried(turn)),
        };
        let original = self.originals.get(&class.id).copied();
        let label = original.map_or(label, |original| &original.label);
        let mut choices = Vec::new();
        if let Some(value) = class.data.constant() {
            choices.push(Choice { op: Op::Const(value.clone()), args: Vec::new(), luts: 0.0 });
        } else {
            if let Some(original) = original {
                choices.push(self.choice(&original.term, turn, label, reach)?);
            }
            for term in &class.nodes {
                let is_new =
                    |new: &Choice| choices.first().is_none_or(|old| (&old.op, &old.args) != (&new.op, &new.args));
                let choice = self.choice(term, turn, label, reach).filter(is_new);
                choices.extend(choice);
            }
        }
        choices.first()?;
        self.states.insert(class.id, State::Placed(self.classes.len()));
        self.classes.push(Class { choices, signal: class.data.signal.clone(), label: label.clone() });
        Some(self.classes.len() - 1)
    }

    fn choice(&mut self, term: &Term, turn: usize, label: &Arc<str>, reach: u32) -> Option<Choice> {
        let (op, operands) = term.operation(self.egraph)?;
        let args =
            operands.iter().map(|&operand| self.place(operand, turn, label, reach - 1)).collect::<Option<_>>()?;
        Some(Choice { op, args, luts: 0.0 })
    }
}
