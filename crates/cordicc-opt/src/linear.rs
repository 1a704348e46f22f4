//! Reads a node as a weighted sum of its operands.

use cordicc_datapath::{Graph, Id, Node, Op, Range};
use cordicc_num::{IBig, Word, bit_length, pow2};

/// `constant + Σ weight × operand`. No operand is a constant.
#[derive(Clone, Debug, Default)]
pub(crate) struct Linear {
    pub terms: Vec<(Id, IBig)>,
    pub constant: IBig,
}

pub(crate) fn constant_of(graph: &Graph, id: Id) -> Option<IBig> {
    let Node { op: Op::Const(value), word, .. } = &graph[id] else { return None };
    Some(word.wrap(value))
}

impl Linear {
    /// The sum that gives the node's value when wrapped into its word, if there is one.
    pub fn of(graph: &Graph, node: &Node) -> Option<Self> {
        let constant = |position: usize| constant_of(graph, node.args[position]);
        let (one, minus_one, zero) = (IBig::ONE, IBig::NEG_ONE, IBig::ZERO);
        let (weights, offset) = match &node.op {
            Op::Add | Op::AddCarry => (vec![one; node.args.len()], zero),
            Op::Sub => (vec![one, minus_one], zero),
            Op::Shl(k) if *k < node.word.width => (vec![pow2(*k)], zero),
            Op::Wrap(word) if word.width >= node.word.width => (vec![one], zero),
            Op::Xor if constant(1) == Some(IBig::NEG_ONE) => (vec![minus_one], IBig::NEG_ONE),
            Op::Mul => match constant(0) {
                Some(factor) => (vec![zero, factor], IBig::ZERO),
                None => (vec![constant(1)?], zero),
            },
            _ => return None,
        };
        let mut sum = Self { terms: Vec::new(), constant: offset };
        for (&arg, weight) in node.args.iter().zip(weights) {
            match constant_of(graph, arg) {
                Some(value) => sum.constant += value * weight,
                None => sum.terms.push((arg, weight)),
            }
        }
        Some(sum)
    }

    pub fn range(&self, ranges: &[Range]) -> Range {
        self.terms.iter().fold(Range::of([&self.constant]), |sum, (id, weight)| {
            let term = scaled_range(&ranges[id.index()], weight);
            Range::new(sum.lo + term.lo, sum.hi + term.hi)
        })
    }
}

pub(crate) fn scaled_range(range: &Range, factor: &IBig) -> Range {
    Range::of([&(&range.lo * factor), &(&range.hi * factor)])
}

/// A number with the same low `bits`, and not many more. Weights would otherwise grow along a chain.
pub(crate) fn reduced(value: IBig, bits: u32) -> IBig {
    if bit_length(&value) > bits { Word::signed(bits).wrap(&value) } else { value }
}

/// The values that each node can take.
pub(crate) fn ranges(graph: &Graph) -> Vec<Range> {
    let mut ranges: Vec<Range> = Vec::with_capacity(graph.len());
    for (_, node) in graph.iter() {
        let exact = node.op.range(&node.args.iter().map(|arg| &ranges[arg.index()]).collect::<Vec<_>>());
        ranges.push(exact.map_or(node.word.into(), |exact| exact.wrapped(node.word)));
    }
    ranges
}
