//! A circuit that a method offers.

use cordicc_datapath::{Builder, Datapath, Id, Op, Port, Range};
use cordicc_num::{Format, IBig, Word};

use crate::Target;

/// A circuit that meets a goal.
#[derive(Clone, Debug)]
pub struct Offer {
    /// From the argument's word and its carry to the result. On other codes than the target's it gives anything.
    pub circuit: Datapath,
    /// The results on the target's codes.
    pub results: Range,
    /// What it is, in words.
    pub summary: String,
}

/// The start of a circuit: a builder, and the words of the argument and its carry.
pub(crate) struct Start {
    pub b: Builder,
    pub argument: Id,
    pub carry: Id,
    word: Word,
}

impl Start {
    pub fn new(target: &Target) -> Self {
        let (mut b, word) = (Builder::default(), target.range().word());
        let argument = b.input(0, word);
        let carry = if target.carries { b.input(1, Word::BIT) } else { b.constant(0) };
        Self { b, argument, carry, word }
    }

    pub fn finish(mut self, result: Id, [lo, hi]: [i64; 2], summary: String) -> Offer {
        let results = Range::new(lo, hi);
        let result = self.b.wrap(result, results.word());
        Offer { circuit: circuit(self.b, &[self.word, Word::BIT], &[result]), results, summary }
    }
}

/// The circuit from inputs in these words to these results.
pub fn circuit(b: Builder, inputs: &[Word], results: &[Id]) -> Datapath {
    let port = |word: Word| Port::new("word", Format { word, fraction: 0 });
    let outputs = results.iter().map(|&result| (port(b.word(result)), result)).collect();
    b.finish("circuit", inputs.iter().copied().map(port).collect(), outputs)
}

/// Builds a circuit on these words, under the builder's own label. Returns its outputs.
pub fn inline(b: &mut Builder, circuit: &Datapath, inputs: &[Id]) -> Vec<Id> {
    let mut moved: Vec<Id> = Vec::with_capacity(circuit.graph.len());
    for (_, node) in circuit.graph.iter() {
        let args: Vec<Id> = node.args.iter().map(|arg| moved[arg.index()]).collect();
        moved.push(match node.op {
            Op::Input(position, word) => b.wrap(inputs[position], word),
            Op::Rom(_) => b.part("table", |b| b.copy(node, &args)),
            _ => b.copy(node, &args),
        });
    }
    circuit.outputs.iter().map(|(_, id)| moved[id.index()]).collect()
}

/// A table of `length` entries, of which only these matter.
pub(crate) fn column(b: &mut Builder, address: Id, length: usize, entries: impl Iterator<Item = (usize, i64)>) -> Id {
    let mut table = vec![None; length];
    entries.for_each(|(at, entry)| table[at] = Some(IBig::from(entry)));
    b.lookup(address, &IBig::ZERO, &table)
}

/// Rough measures that no device prices below zero: bits in tables, their widths, bits in products, and other bits.
pub(crate) fn sizes(offer: &Offer) -> [f64; 4] {
    let graph = &offer.circuit.graph;
    let bits = graph.iter().fold([0; 4], |[table, columns, product, other], (_, node)| {
        let width = node.word.width as usize;
        let operand = |position: usize| graph[node.args[position]].word.width as usize;
        match &node.op {
            Op::Rom(entries) => [table + entries.len() * width, columns + width, product, other],
            Op::Mul => [table, columns, product + operand(0) * operand(1), other],
            op if op.is_wiring() || op.arity() == 0 => [table, columns, product, other],
            _ => [table, columns, product, other + width],
        }
    });
    bits.map(|count| count as f64)
}

/// Those that no other beats in every size, in rising order of the first.
pub fn undominated<T, const N: usize>(all: Vec<T>, sizes: impl Fn(&T) -> [f64; N]) -> Vec<T> {
    let mut sized: Vec<([f64; N], T)> = all.into_iter().map(|item| (sizes(&item), item)).collect();
    sized.sort_by(|a, b| a.0.partial_cmp(&b.0).expect("sizes are numbers"));
    let mut kept: Vec<([f64; N], T)> = Vec::new();
    for (sizes, item) in sized {
        if !kept.iter().any(|(smaller, _)| smaller.iter().zip(&sizes).all(|(a, b)| a <= b)) {
            kept.push((sizes, item));
        }
    }
    kept.into_iter().map(|(_, item)| item).collect()
}
