//! What goes into a netlist's DSP blocks beside the multipliers.

use cordicc_datapath::{Id, Node, Op, Range};

use crate::{Netlist, Register, Source, Storage};

impl Netlist {
    /// For each node that is an adder inside a DSP block, the product of that block.
    pub fn adders_in_blocks(&self) -> Vec<Option<Id>> {
        let Some(dsp) = self.dsp else { return vec![None; self.graph.len()] };
        let mut readers = vec![0; self.graph.len()];
        let loaded = self.registers().map(|register| register.next).chain(self.outputs.iter().map(|(_, id)| *id));
        loaded.chain(self.graph.iter().flat_map(|(_, node)| node.args.clone())).for_each(|id| readers[id.index()] += 1);
        let product = |&operand: &Id| {
            // A block that cascades also has a register between its multiplier and its adder.
            let between =
                self.register_at(operand).filter(|register| dsp.cascades && register.storage == Storage::Plain);
            let product = between.map_or(operand, |register| register.next);
            (self.graph[product].op == Op::Mul && readers[operand.index()] == 1 && readers[product.index()] == 1)
                .then_some(product)
        };
        let adders = self
            .graph
            .iter()
            .map(|(_, node)| (node.op == Op::Add && node.word.width <= dsp.adder_bits).then_some(node));
        let is_taken = |adder: &Node, product: &Node| {
            dsp.cascades || product.word.width >= adder.word.width || self.is_whole_and_signed(product)
        };
        let block = |adder: &Node| adder.args.iter().find_map(product).filter(|&id| is_taken(adder, &self.graph[id]));
        adders.map(|adder| block(adder?)).collect()
    }

    /// Whether a product has a signed factor, and every bit that its factors can give it.
    ///
    /// Without a cascade, Yosys takes a wider adder in only after such a product.
    pub fn is_whole_and_signed(&self, product: &Node) -> bool {
        let [a, b] = [0, 1].map(|side| self.graph[product.args[side]].word);
        let whole = Op::Mul.range(&[&a.into(), &b.into()]).expect("a product has a range");
        (a.signed || b.signed) && Range::from(product.word).contains(&whole)
    }

    /// For each source, whether it is a register that two DSP blocks might both take, and so must be marked to stay.
    pub fn contested_registers(&self) -> Vec<bool> {
        let mut contested = vec![false; self.sources.len()];
        if !self.dsp.is_some_and(|dsp| dsp.takes_register_twice) {
            return contested;
        }
        let (mut leaves_block, mut may_enter_block) = (vec![false; self.graph.len()], vec![false; self.graph.len()]);
        for (id, node) in self.graph.iter() {
            let passes_on = node.op.is_wiring() || matches!(node.op, Op::Add | Op::Mux);
            leaves_block[id.index()] =
                node.op == Op::Mul || passes_on && node.args.iter().any(|arg| leaves_block[arg.index()]);
        }
        for (id, node) in self.graph.iter().rev() {
            if matches!(node.op, Op::Mul | Op::Add) || node.op.is_wiring() && may_enter_block[id.index()] {
                node.args.iter().for_each(|arg| may_enter_block[arg.index()] = true);
            }
            if let (&Op::Input(position, _), Some(register)) = (&node.op, self.register_at(id)) {
                contested[position] |=
                    may_enter_block[id.index()] && leaves_block[register.next.index()] && !register.storage.is_ram();
            }
        }
        contested
    }

    fn register_at(&self, id: Id) -> Option<&Register> {
        let Op::Input(position, _) = self.graph[id].op else { return None };
        if let Source::Register(register) = &self.sources[position] { Some(register) } else { None }
    }
}
