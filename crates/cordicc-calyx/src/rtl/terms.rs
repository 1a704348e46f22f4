//! Combinational logic as a graph, in which equal terms are one and wiring is in its plainest form.

use std::collections::HashMap;
use std::ops::Index;
use std::sync::Arc;

use cordicc_num::{IBig, Word};

use super::{Note, SignalId};

/// A position in [`Terms`]. Operands come before their users.
pub(crate) type TermId = usize;

/// An operation on unsigned words. Operands are as wide as the result, unless it says otherwise.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    /// The low bits of this number.
    Constant(IBig),
    Signal(SignalId),
    /// The bits of a wider operand from this one up.
    Slice(u32),
    /// Copies of one bit.
    Repeat,
    /// The operands side by side, the highest first.
    Concat,
    Not,
    Binary(Binary),
    /// A bit, from two operands of one width.
    Compare(Comparison),
    /// The second operand if the first, a bit, is 1; else the third.
    Mux,
    /// The low bits of the product of two operands that are no wider.
    Product {
        signed: bool,
    },
    /// The low bits of an entry. There is one for each value of the operand.
    Lookup(Arc<[IBig]>),
    /// A word of the memory at this position. Only a register loads it.
    Word(usize),
    /// A sum like any other, but written with signs, so that it fits a signed product's DSP block.
    SignedSum,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Binary {
    Add,
    Subtract,
    And,
    Or,
    Xor,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Comparison {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Term {
    pub op: Op,
    pub args: Vec<TermId>,
    pub width: u32,
}

#[derive(Default)]
pub(crate) struct Terms {
    /// The note that new terms get.
    pub note: Note,
    all: Vec<(Term, Note)>,
    known: HashMap<Term, TermId>,
}

impl Op {
    /// Whether it takes no gate.
    pub fn is_wiring(&self) -> bool {
        matches!(self, Self::Constant(_) | Self::Signal(_) | Self::Slice(_) | Self::Repeat | Self::Concat)
    }
}

impl Binary {
    pub fn is_adder(self) -> bool {
        matches!(self, Self::Add | Self::Subtract)
    }
}

impl Index<TermId> for Terms {
    type Output = Term;

    fn index(&self, id: TermId) -> &Term {
        &self.all[id].0
    }
}

impl Terms {
    pub fn len(&self) -> usize {
        self.all.len()
    }

    pub fn note_of(&self, id: TermId) -> &Note {
        &self.all[id].1
    }

    /// Gives a term another note. A signal keeps its name all the same.
    pub fn renote(&mut self, id: TermId, note: Note) {
        self.all[id].1 = note;
    }

    /// A term with the operation's value.
    pub fn make(&mut self, op: Op, args: &[TermId], width: u32) -> TermId {
        match op {
            Op::Constant(value) => self.constant(value, width),
            Op::Slice(low) => self.slice(args[0], low, width),
            Op::Repeat => self.repeat(args[0], width),
            Op::Concat => self.concat(args),
            Op::Not => self.not(args[0]),
            Op::Binary(op) => self.binary(op, args[0], args[1]),
            Op::Mux => self.mux(args[0], args[1], args[2]),
            Op::Product { .. } if width == 1 => self.binary(Binary::And, args[0], args[1]),
            op => self.as_given(op, args, width),
        }
    }

    fn as_given(&mut self, op: Op, args: &[TermId], width: u32) -> TermId {
        *self.known.entry(Term { op, args: args.to_vec(), width }).or_insert_with_key(|term| {
            self.all.push((term.clone(), self.note.clone()));
            self.all.len() - 1
        })
    }

    /// A constant without bits is of use only in [`Self::concat`].
    pub fn constant(&mut self, value: impl Into<IBig>, width: u32) -> TermId {
        let bits = if width == 0 { IBig::ZERO } else { Word::unsigned(width).wrap(&value.into()) };
        self.as_given(Op::Constant(bits), &[], width)
    }

    pub fn value(&self, id: TermId) -> Option<&IBig> {
        if let Op::Constant(value) = &self[id].op { Some(value) } else { None }
    }

    fn is_zero(&self, id: TermId) -> bool {
        self.value(id).is_some_and(IBig::is_zero)
    }

    pub fn is_all_ones(&self, id: TermId) -> bool {
        self.value(id) == Some(&Word::unsigned(self[id].width).highest())
    }

    pub fn slice(&mut self, id: TermId, low: u32, width: u32) -> TermId {
        let Term { op, args, width: whole } = self[id].clone();
        assert!(low + width <= whole, "a slice lies inside its word");
        match op {
            _ if width == whole => id,
            Op::Constant(value) => self.constant(value >> low as usize, width),
            Op::Slice(base) => self.slice(args[0], base + low, width),
            Op::Repeat => self.repeat(args[0], width),
            Op::Not => {
                let bits = self.slice(args[0], low, width);
                self.not(bits)
            }
            Op::Concat => {
                let (mut pieces, mut top) = (Vec::new(), whole);
                for part in args {
                    let bottom = top - self[part].width;
                    let (from, to) = (low.max(bottom), (low + width).min(top));
                    pieces.extend((from < to).then(|| self.slice(part, from - bottom, to - from)));
                    top = bottom;
                }
                self.concat(&pieces)
            }
            _ => self.as_given(Op::Slice(low), &[id], width),
        }
    }

    fn repeat(&mut self, bit: TermId, width: u32) -> TermId {
        match self.value(bit) {
            Some(value) => self.constant(-value, width),
            None if width == 1 => bit,
            None => self.as_given(Op::Repeat, &[bit], width),
        }
    }

    /// The word in a width that is no less, with zeros or copies of its sign above it.
    pub fn extended(&mut self, id: TermId, width: u32, signed: bool) -> TermId {
        let own = self[id].width;
        let fill = if signed { self.slice(id, own - 1, 1) } else { self.constant(0, 1) };
        let fill = self.repeat(fill, width - own);
        self.concat(&[fill, id])
    }

    pub fn concat(&mut self, parts: &[TermId]) -> TermId {
        let flat = |&part: &TermId| if self[part].op == Op::Concat { self[part].args.clone() } else { vec![part] };
        let flat: Vec<TermId> = parts.iter().flat_map(flat).filter(|&part| self[part].width > 0).collect();
        let mut pieces: Vec<TermId> = Vec::new();
        for part in flat {
            match pieces.last().and_then(|&high| self.merged(high, part)) {
                Some(both) => *pieces.last_mut().expect("it was merged with") = both,
                None => pieces.push(part),
            }
        }
        let width = pieces.iter().map(|&piece| self[piece].width).sum();
        if let [only] = pieces[..] { only } else { self.as_given(Op::Concat, &pieces, width) }
    }

    /// Two neighbours of a concatenation as one piece, if there is such a piece.
    fn merged(&mut self, high: TermId, low: TermId) -> Option<TermId> {
        let (a, b) = (self[high].clone(), self[low].clone());
        let repeated = |id: TermId, term: &Term| if term.op == Op::Repeat { term.args[0] } else { id };
        let (width, bit) = (a.width + b.width, repeated(high, &a));
        match (&a.op, &b.op) {
            (Op::Constant(above), Op::Constant(below)) => {
                Some(self.constant((above << b.width as usize) + below, width))
            }
            (&Op::Slice(above), &Op::Slice(below)) if a.args == b.args && above == below + b.width => {
                Some(self.slice(a.args[0], below, width))
            }
            _ => (self[bit].width == 1 && bit == repeated(low, &b)).then(|| self.repeat(bit, width)),
        }
    }

    pub fn not(&mut self, id: TermId) -> TermId {
        match &self[id].op {
            Op::Constant(value) => self.constant(!value, self[id].width),
            Op::Not => self[id].args[0],
            _ => self.as_given(Op::Not, &[id], self[id].width),
        }
    }

    fn binary(&mut self, op: Binary, a: TermId, b: TermId) -> TermId {
        let width = self[a].width;
        assert_eq!(width, self[b].width, "the operands of {op:?} have one width");
        // The others commute, and read better with their constant last.
        let (a, b) = if op != Binary::Subtract && self.value(a).is_some() { (b, a) } else { (a, b) };
        match op {
            _ if op.is_adder() && width == 1 => self.binary(Binary::Xor, a, b),
            Binary::And | Binary::Or if a == b => a,
            Binary::And if self.is_zero(b) => b,
            Binary::And if self.is_all_ones(b) => a,
            Binary::Or if self.is_all_ones(b) => b,
            Binary::Xor if self.is_all_ones(b) => self.not(a),
            _ if self.is_zero(b) => a,
            _ => self.as_given(Op::Binary(op), &[a, b], width),
        }
    }

    pub fn mux(&mut self, select: TermId, if_set: TermId, if_clear: TermId) -> TermId {
        let width = self[if_set].width;
        match self.value(select) {
            Some(bit) if bit.is_zero() => if_clear,
            Some(_) => if_set,
            None if if_set == if_clear => if_set,
            None if self[select].op == Op::Not => self.mux(self[select].args[0], if_clear, if_set),
            None if width == 1 && self.is_all_ones(if_set) => self.binary(Binary::Or, select, if_clear),
            None if width == 1 && self.is_zero(if_clear) => self.binary(Binary::And, select, if_set),
            None => self.as_given(Op::Mux, &[select, if_set, if_clear], width),
        }
    }
}
