//! Finds the wires of a netlist that always carry the same bit, by naming each after the gates that make it.

use std::collections::HashMap;
use std::ops::Not;

use cordicc_datapath::{Id, Node, Op};
use cordicc_num::{BitTest, UBig};

use crate::{Netlist, Source};

/// The name of a bit. Bits with one name are equal; those with different names may be too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Bit(u32);

impl Bit {
    const ZERO: Self = Self(0);
    const ONE: Self = Self(1);

    pub fn is_constant(self) -> bool {
        self <= Self::ONE
    }

    fn is_inverted(self) -> bool {
        self.0 & 1 == 1
    }

    fn inverted_if(self, invert: bool) -> Self {
        Self(self.0 ^ u32::from(invert))
    }
}

impl Not for Bit {
    type Output = Self;

    fn not(self) -> Self {
        self.inverted_if(true)
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Gate {
    And(Bit, Bit),
    Xor(Bit, Bit),
    Register {
        next: Bit,
        enable: Bit,
    },
    Column(UBig, Vec<Bit>),
    /// A bit of a node that is not looked into.
    Opaque(Id, u32),
}

/// The names of every node's bits.
pub(crate) struct Bits {
    /// Each node's wires, and then what extends them.
    words: Vec<Vec<Bit>>,
    names: HashMap<Gate, Bit>,
}

impl Bits {
    pub fn of(netlist: &Netlist) -> Self {
        let mut bits = Self { words: Vec::new(), names: HashMap::new() };
        for (id, node) in netlist.graph.iter() {
            let mut word = bits.word(netlist, id, node);
            word.push(if node.word.signed { word[word.len() - 1] } else { Bit::ZERO });
            bits.words.push(word);
        }
        bits
    }

    pub fn get(&self, id: Id, position: u32) -> Bit {
        let word = &self.words[id.index()];
        word[(position as usize).min(word.len() - 1)]
    }

    /// The two bits that meet at one position of an adder's carry chain.
    pub fn summands(&self, adder: &Node, position: u32) -> [Bit; 2] {
        [self.get(adder.args[0], position), self.get(adder.args[1], position).inverted_if(adder.op == Op::Sub)]
    }

    fn word(&mut self, netlist: &Netlist, id: Id, node: &Node) -> Vec<Bit> {
        let mut carry = match node.op {
            Op::AddCarry => self.get(node.args[2], 0),
            _ => Bit::ZERO.inverted_if(node.op == Op::Sub),
        };
        let bit = |at: u32| {
            let arg = |position: usize, at: u32| self.get(node.args[position], at);
            match &node.op {
                Op::Const(value) => Bit::ZERO.inverted_if(value.bit(at as usize)),
                Op::Wrap(word) if at < word.width || word.signed => arg(0, at.min(word.width - 1)),
                Op::Wrap(_) => Bit::ZERO,
                Op::Shl(k) => at.checked_sub(*k).map_or(Bit::ZERO, |at| arg(0, at)),
                Op::Shr(k) => arg(0, at.saturating_add(*k)),
                Op::Join(k) => at.checked_sub(*k).map_or(arg(1, at), |at| arg(0, at)),
                Op::And => self.and(arg(0, at), arg(1, at)),
                Op::Or => !self.and(!arg(0, at), !arg(1, at)),
                Op::Xor => self.xor(arg(0, at), arg(1, at)),
                Op::Mux => self.mux(arg(0, 0), arg(1, at), arg(2, at)),
                Op::Add | Op::Sub | Op::AddCarry => {
                    let [a, b] = self.summands(node, at);
                    let differ = self.xor(a, b);
                    let sum = self.xor(differ, carry);
                    carry = self.mux(differ, carry, a);
                    sum
                }
                Op::Rom(table) => {
                    let (first, mut column) = (table[0].bit(at as usize), UBig::ZERO);
                    let others = (0..table.len()).filter(|&row| table[row].bit(at as usize) != first);
                    others.for_each(|row| column.set_bit(row));
                    let address = (0..table.len().ilog2()).map(|at| arg(0, at)).collect();
                    if column.is_zero() { Bit::ZERO } else { self.name(Gate::Column(column, address)) }
                        .inverted_if(first)
                }
                Op::Input(position, _) => match &netlist.sources[*position] {
                    // A register in a loop comes before what it loads.
                    Source::Register(r) if !r.resets && r.next.max(r.enable) < id && self.is_loaded(r.enable) => {
                        self.register(self.get(r.next, at), self.get(r.enable, 0))
                    }
                    _ => self.name(Gate::Opaque(id, at)),
                },
                _ => self.name(Gate::Opaque(id, at)),
            }
        };
        (0..node.word.width).map(bit).collect()
    }

    fn is_loaded(&self, enable: Id) -> bool {
        self.get(enable, 0) != Bit::ZERO
    }

    fn name(&mut self, gate: Gate) -> Bit {
        let fresh = Bit(2 * self.names.len() as u32 + 2);
        *self.names.entry(gate).or_insert(fresh)
    }

    /// Registers with one enable agree from their first load on, and nothing that counts reads them before.
    fn register(&mut self, next: Bit, enable: Bit) -> Bit {
        if next.is_constant() {
            return next;
        }
        self.name(Gate::Register { next: next.inverted_if(next.is_inverted()), enable }).inverted_if(next.is_inverted())
    }

    fn and(&mut self, a: Bit, b: Bit) -> Bit {
        match (a.min(b), a.max(b)) {
            (a, b) if a == Bit::ZERO || a == !b => Bit::ZERO,
            (a, b) if a == Bit::ONE || a == b => b,
            (a, b) => self.name(Gate::And(a, b)),
        }
    }

    fn xor(&mut self, a: Bit, b: Bit) -> Bit {
        let plain = [a.min(b), a.max(b)].map(|bit| bit.inverted_if(bit.is_inverted()));
        let bit = match plain {
            [a, b] if a == b => Bit::ZERO,
            [Bit::ZERO, b] => b,
            [a, b] => self.name(Gate::Xor(a, b)),
        };
        bit.inverted_if(a.is_inverted() != b.is_inverted())
    }

    fn mux(&mut self, select: Bit, if_set: Bit, if_clear: Bit) -> Bit {
        if if_set == if_clear {
            return if_set;
        }
        let (set, clear) = (self.and(select, if_set), self.and(!select, if_clear));
        !self.and(!set, !clear)
    }
}
