//! Lets the bits that meet only zeros pass by an adder.
//!
//! `a + (b << 4)` becomes `join 4 ((a >> 4) + b) a`, whose carry chain is four bits shorter.

use cordicc_datapath::{Builder, Datapath, Id, Node, Op};
use cordicc_num::Word;

use crate::signal::Signals;

pub(crate) fn bypass_low_zeros(datapath: &Datapath) -> Datapath {
    let signals = Signals::of(&datapath.graph);
    datapath.rebuilt(|builder, id, args| {
        let node = &datapath.graph[id];
        let zeros = |position: usize| signals[node.args[position]].zeros;
        let (passing, bits) = match node.op {
            Op::Add if zeros(0) > zeros(1) => (args[1], zeros(0)),
            Op::Add | Op::Sub if zeros(1) > 0 => (args[0], zeros(1)),
            Op::Shr(k) => {
                let high = high_part(builder, args[0], k);
                return builder.wrap(high, node.word);
            }
            _ => return builder.copy(node, args),
        };
        if bits >= node.word.width {
            return builder.wrap(passing, node.word);
        }
        let operands = [args[0], args[1]].map(|arg| high_part(builder, arg, bits));
        let high = builder.wrapping(node.op.clone(), &operands, Word { width: node.word.width - bits, ..node.word });
        // A join costs a pipeline the registers of its low part, which zeros do not need.
        if signals[id].zeros >= bits { builder.shl(high, bits) } else { builder.join(high, passing, bits) }
    })
}

/// `a >> k`, read from within a join where it can be, so that a low part that nothing reads is dropped.
fn high_part(builder: &mut Builder, mut a: Id, mut k: u32) -> Id {
    let mut words = Vec::new();
    while let Node { op: Op::Join(low), args, word, .. } = &builder.graph()[a]
        && (*low..word.width).contains(&k)
    {
        words.push(Word { width: word.width - k, ..*word });
        (a, k) = (args[0], k - low);
    }
    let high = builder.shr(a, k);
    words.into_iter().rev().fold(high, |value, word| builder.wrap(value, word))
}
