//! Builds a table that a pass has computed.

use std::sync::Arc;

use cordicc_datapath::{Builder, Id, Op};
use cordicc_num::{IBig, Word};

/// Entry `address mod length` of a table. One of two entries is a multiplexer.
pub(crate) fn lookup(builder: &mut Builder, table: Arc<[IBig]>, address: Id) -> Id {
    let address = builder.wrap(address, Word::unsigned(table.len().ilog2()));
    let [clear, set] = &table[..] else { return builder.exact(Op::Rom(table), &[address]) };
    let (set, clear) = (builder.constant(set.clone()), builder.constant(clear.clone()));
    builder.mux(address, set, clear)
}
