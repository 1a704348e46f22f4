//! Narrows each node to the low bits that are read, and drops bits that are known.
//!
//! `wrap u8 (a × b)` on 16-bit words becomes a product of two 8-bit words.

use cordicc_datapath::{Builder, Datapath, Id, Node, Op};
use cordicc_num::Word;

use crate::signal::{Signal, Signals};

/// How many low bits of operand `position` decide the low `bits` of a result.
pub(crate) fn operand_demand(op: &Op, args: &[&Signal], position: usize, bits: u32) -> u32 {
    match (op, position) {
        _ if bits == 0 => 0,
        (Op::IsZero | Op::Kernel(_) | Op::Pick(_), _) => u32::MAX,
        (Op::Mux, 0) | (Op::AddCarry, 2) => 1,
        (Op::Wrap(word), _) => bits.min(word.width),
        (Op::Shl(k), _) | (Op::Join(k), 0) => bits.saturating_sub(*k),
        (Op::Join(k), _) => bits.min(*k),
        (Op::Shr(k), _) => bits.saturating_add(*k),
        (Op::Rom(table), _) => table.len().ilog2(),
        (Op::Mul, _) => bits.saturating_sub(args[1 - position].zeros),
        _ => bits,
    }
}

/// For each node, how many of its word's low bits reach an output.
fn demands(datapath: &Datapath, signals: &Signals) -> Vec<u32> {
    let mut demands = vec![0; datapath.graph.len()];
    for (port, id) in &datapath.outputs {
        demands[id.index()] = port.format.word.width.max(demands[id.index()]);
    }
    for (id, node) in datapath.graph.iter().rev() {
        let bits = demands[id.index()].min(node.word.width);
        demands[id.index()] = bits;
        let args = signals.all(&node.args);
        for (position, arg) in node.args.iter().enumerate() {
            demands[arg.index()] = operand_demand(&node.op, &args, position, bits).max(demands[arg.index()]);
        }
    }
    demands
}

/// The same function, in which a node agrees with its original only in the bits that are read.
pub(crate) fn trim(datapath: &Datapath) -> Datapath {
    let signals = Signals::of(&datapath.graph);
    let demands = demands(datapath, &signals);
    datapath.rebuilt(|builder, id, args| {
        let node = &datapath.graph[id];
        let word = Word { width: demands[id.index()], ..node.word };
        match &node.op {
            _ if word.width == 0 => builder.constant(0),
            Op::Input(..) | Op::Const(_) | Op::Kernel(_) | Op::Pick(_) => builder.copy(node, args),
            _ if signals[id].zeros >= word.width => builder.constant(0),
            Op::Mul => narrow_product(builder, node, &signals, args, word),
            Op::Rom(table) => builder.exact(Op::Rom(table.iter().map(|entry| word.wrap(entry)).collect()), args),
            Op::Wrap(inner) if word.width <= inner.width => builder.wrap(args[0], word),
            op => builder.wrapping(op.clone(), args, word),
        }
    })
}

/// Multiplies only the bits above the operands' known zeros and below the top of the result.
fn narrow_product(builder: &mut Builder, node: &Node, signals: &Signals, args: &[Id], word: Word) -> Id {
    let zeros = [0, 1].map(|position| signals[node.args[position]].zeros);
    let width = word.width - zeros[0] - zeros[1];
    let factors = [0, 1].map(|position| {
        let high = builder.shr(args[position], zeros[position]);
        let whole = builder.word(high);
        builder.wrap(high, Word { width: width.min(whole.width), ..whole })
    });
    let product = builder.wrapping(Op::Mul, &factors, Word { width, ..word });
    builder.shl(product, zeros[0] + zeros[1])
}
