//! Builds graphs: infers words, folds constants, and makes equal nodes one.

use std::sync::Arc;

use cordicc_num::{IBig, Word};
use rustc_hash::FxHashMap;

use crate::graph::split_label;
use crate::range::low_bits;
use crate::{Coordinate, Datapath, Graph, Id, Kernel, Node, Op, Port, Range};

/// A graph under construction. Unless asked to wrap, it makes each word wide enough for the exact result.
#[derive(Clone, Debug, Default)]
pub struct Builder {
    graph: Graph,
    ranges: Vec<Range>,
    known: FxHashMap<(Op, Vec<Id>, Word), Id>,
    label: Arc<str>,
}

macro_rules! operations {
    ($($(#[$doc:meta])* $name:ident($($arg:ident),*) = $op:ident;)*) => {$(
        $(#[$doc])*
        pub fn $name(&mut self, $($arg: Id),*) -> Id {
            self.exact(Op::$op, &[$($arg),*])
        }
    )*};
}

impl Builder {
    /// The nodes so far.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The nodes, used or not.
    pub fn into_graph(self) -> Graph {
        self.graph
    }

    /// The datapath that computes these outputs.
    pub fn finish(self, name: &str, inputs: Vec<Port>, mut outputs: Vec<(Port, Id)>) -> Datapath {
        let graph = self.graph.pruned(&mut outputs.iter_mut().map(|(_, id)| id).collect::<Vec<_>>());
        Datapath { name: name.into(), inputs, outputs, states: Vec::new(), graph }
    }

    /// Sets the label of the nodes that follow.
    pub fn set_label(&mut self, label: impl Into<Arc<str>>) {
        self.label = label.into();
    }

    /// The label that new nodes get.
    pub fn label(&self) -> Arc<str> {
        self.label.clone()
    }

    /// Gives a remark to each node from position `first` on that has none yet.
    pub fn describe(&mut self, first: usize, remark: &str) {
        for node in self.graph.nodes.iter_mut().skip(first).filter(|node| node.remark().is_empty()) {
            node.label = format!("{}: {remark}", node.name()).into();
        }
    }

    /// Builds a part of what the label names. Its nodes get `_suffix` after that name.
    pub fn part<T>(&mut self, suffix: &str, build: impl FnOnce(&mut Self) -> T) -> T {
        let name = split_label(&self.label).0;
        self.labelled(format!("{name}_{suffix}{}", &self.label[name.len()..]), build)
    }

    /// Builds nodes that have one more phrase in their remark.
    pub fn remarking<T>(&mut self, phrase: &str, build: impl FnOnce(&mut Self) -> T) -> T {
        let label = match split_label(&self.label) {
            (name, "") => format!("{name}: {phrase}"),
            (name, remark) => format!("{name}: {remark}; {phrase}"),
        };
        self.labelled(label, build)
    }

    fn labelled<T>(&mut self, label: String, build: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.label, label.into());
        let built = build(self);
        self.label = outer;
        built
    }

    /// The values that a node can take.
    pub fn range(&self, id: Id) -> &Range {
        &self.ranges[id.index()]
    }

    /// A node's word.
    pub fn word(&self, id: Id) -> Word {
        self.graph[id].word
    }

    /// A node's value, if it is constant.
    pub fn value(&self, id: Id) -> Option<&IBig> {
        self.range(id).constant()
    }

    /// The exact result of an operation.
    pub fn exact(&mut self, op: Op, args: &[Id]) -> Id {
        self.node(op, args, None)
    }

    /// The result of an operation wrapped into `word`, as one node. Its own word may be narrower.
    pub fn wrapping(&mut self, op: Op, args: &[Id], word: Word) -> Id {
        self.node(op, args, Some(word))
    }

    /// What `node` computes, on other operands.
    pub fn copy(&mut self, node: &Node, args: &[Id]) -> Id {
        self.wrapping(node.op.clone(), args, node.word)
    }

    fn node(&mut self, op: Op, args: &[Id], limit: Option<Word>) -> Id {
        assert_eq!(op.arity(), args.len(), "operands of {op:?}");
        if let Some(same) = self.simplified(&op, args) {
            return limit.map_or(same, |word| self.wrap(same, word));
        }
        let exact = match (&op, args.first().map(|&arg| &self.graph[arg].op)) {
            // A kernel has no value of its own.
            (Op::Kernel(_), _) => Word::BIT.into(),
            (Op::Pick(coordinate), Some(Op::Kernel(kernel))) => kernel.result_word(*coordinate).into(),
            _ => op.range(&args.iter().map(|&arg| self.range(arg)).collect::<Vec<_>>()).expect("a pick of a kernel"),
        };
        let range = limit.map_or(exact.clone(), |word| exact.wrapped(word));
        // This word is no wider than the limit and holds the result, so it wraps to the same value.
        let word = range.word();
        let key = match range.constant() {
            Some(value) => (Op::Const(value.clone()), Vec::new(), word),
            None => (op, args.to_vec(), word),
        };
        let next = Id(self.graph.len() as u32);
        *self.known.entry(key).or_insert_with_key(|(op, args, word)| {
            self.graph.nodes.push(Node { op: op.clone(), args: args.clone(), word: *word, label: self.label.clone() });
            self.ranges.push(range);
            next
        })
    }

    /// An existing or simpler node with the same value, where an operand makes the operation trivial.
    fn simplified(&mut self, op: &Op, args: &[Id]) -> Option<Id> {
        let is = |index: usize, value: i8| self.value(args[index]) == Some(&IBig::from(value));
        let inner = args.first().map(|&arg| self.graph[arg].clone());
        let keeps = |index: usize| {
            let word = self.word(args[index]);
            is(1 - index, -1) || (!word.signed && self.value(args[1 - index]) == Some(&low_bits(word.width)))
        };
        Some(match op {
            Op::Shl(0) | Op::Shr(0) => args[0],
            Op::Wrap(word) if Range::from(*word).contains(self.range(args[0])) => args[0],
            Op::Add | Op::Or | Op::Xor if is(0, 0) => args[1],
            Op::Add | Op::Or | Op::Xor | Op::Sub if is(1, 0) => args[0],
            Op::Sub | Op::Xor if args[0] == args[1] => self.constant(0),
            Op::AddCarry if is(2, 0) => self.add(args[0], args[1]),
            Op::And if keeps(0) => args[0],
            Op::And if keeps(1) => args[1],
            Op::Mul if is(1, 1) => args[0],
            Op::Mul if is(0, 1) => args[1],
            Op::Mux if is(0, 1) || args[1] == args[2] => args[1],
            Op::Mux if is(0, 0) => args[2],
            Op::Mux if is(1, 1) && is(2, 0) => args[0],
            Op::Shr(k) => match inner.filter(|_| self.is_exact(args[0]))? {
                Node { op: Op::Shr(first), args, .. } => self.shr(args[0], first + k),
                Node { op: Op::Shl(first), args, .. } => self.shift(args[0], i64::from(first) - i64::from(*k)),
                _ => return None,
            },
            _ => return None,
        })
    }

    /// Whether the node's word holds every exact result of its operation.
    pub fn is_exact(&self, id: Id) -> bool {
        let node = &self.graph[id];
        let exact = node.op.range(&node.args.iter().map(|&arg| self.range(arg)).collect::<Vec<_>>());
        exact.is_some_and(|exact| Range::from(node.word).contains(&exact))
    }

    /// The input at `position`.
    pub fn input(&mut self, position: usize, word: Word) -> Id {
        self.exact(Op::Input(position, word), &[])
    }

    /// A constant.
    pub fn constant(&mut self, value: impl Into<IBig>) -> Id {
        self.exact(Op::Const(value.into()), &[])
    }

    /// `a`, wrapped into `word`.
    pub fn wrap(&mut self, a: Id, word: Word) -> Id {
        self.exact(Op::Wrap(word), &[a])
    }

    /// `a × 2^k`.
    pub fn shl(&mut self, a: Id, k: u32) -> Id {
        self.exact(Op::Shl(k), &[a])
    }

    /// `⌊a / 2^k⌋`.
    pub fn shr(&mut self, a: Id, k: u32) -> Id {
        self.exact(Op::Shr(k), &[a])
    }

    /// `⌊a × 2^k⌋`, for k of either sign.
    pub fn shift(&mut self, a: Id, k: i64) -> Id {
        let amount = u32::try_from(k.unsigned_abs()).unwrap_or(u32::MAX);
        if k >= 0 { self.shl(a, amount) } else { self.shr(a, amount.min(self.word(a).width)) }
    }

    /// `high × 2^k + low mod 2^k`.
    pub fn join(&mut self, high: Id, low: Id, k: u32) -> Id {
        if k == 0 { high } else { self.exact(Op::Join(k), &[high, low]) }
    }

    operations! {
        /// `a + b`.
        add(a, b) = Add;
        /// `a − b`.
        sub(a, b) = Sub;
        /// `a + b + carry`, where `carry` is one bit.
        add_carry(a, b, carry) = AddCarry;
        /// `a × b`.
        mul(a, b) = Mul;
        /// `a & b`.
        and(a, b) = And;
        /// `a | b`.
        or(a, b) = Or;
        /// `a ^ b`.
        xor(a, b) = Xor;
        /// The bit `a == 0`.
        is_zero(a) = IsZero;
        /// `if_set` where the bit `select` is 1, else `if_clear`.
        mux(select, if_set, if_clear) = Mux;
    }

    /// The final `[x, y, z]` of a kernel.
    pub fn kernel(&mut self, kernel: Kernel, start: [Id; 3]) -> [Id; 3] {
        let run = self.exact(Op::Kernel(Arc::new(kernel)), &start);
        Coordinate::ALL.map(|coordinate| self.exact(Op::Pick(coordinate), &[run]))
    }
}
