//! A cell for each register and each operation of a netlist.

use std::collections::HashMap;

use cordicc_datapath::{Id, Node, Op};
use cordicc_num::Word;
use cordicc_schedule::{Netlist, Register, Source, Storage, is_control};

use crate::component::{Component, Signal};
use crate::rtl::Note;
use crate::sequencer;
use crate::wires::{Wires, Wiring};

/// Verilator refuses wider ones.
const WIDEST_SIGNED_PRODUCT: u32 = 512;

struct Lowering<'a> {
    netlist: &'a Netlist,
    c: Component<'a>,
    wiring: Wiring,
    sources: Vec<Signal>,
    /// Each register's cell. Their inputs are driven last, since they may feed themselves.
    registers: Vec<(String, &'a Register)>,
    values: Vec<Wires>,
    /// For each adder inside a DSP block, the product of that block.
    blocks: Vec<Option<Id>>,
}

/// The text of the top component, and the notes on its cells.
pub(crate) fn lower<'a>(netlist: &'a Netlist, mut c: Component<'a>) -> (String, HashMap<String, Note>) {
    let sequencer = netlist.sequencer.as_ref().map(|sequencer| {
        let prototype = c.library.prefixed(sequencer::NAME);
        (c.cell(&Note::named("the"), sequencer::NAME, &prototype, &[]), sequencer.go)
    });
    let (wiring, sources, registers, values) = Default::default();
    let mut lowering = Lowering { netlist, c, wiring, sources, registers, values, blocks: netlist.adders_in_blocks() };
    let contested = netlist.contested_registers();
    for (position, source) in netlist.sources.iter().enumerate() {
        let signal =
            lowering.source(position, source, contested[position], sequencer.as_ref().map(|(cell, _)| cell.as_str()));
        lowering.sources.push(signal);
    }
    for (id, node) in netlist.graph.iter() {
        let exact = lowering.operation(id, node);
        let word = lowering.written_word(id);
        let value = lowering.wiring.wrap(&mut lowering.c, &note(node), &exact, word);
        lowering.values.push(value);
    }
    for (cell, register) in std::mem::take(&mut lowering.registers) {
        lowering.connect(&cell, register);
    }
    if let Some((cell, go)) = sequencer {
        lowering.drive(&format!("{cell}.go"), &Note::named(sequencer::NAME), go, 1);
    }
    netlist.outputs.iter().for_each(|(pin, id)| lowering.drive(&pin.name, &Note::named("port"), *id, pin.word.width));
    lowering.c.finish()
}

fn note(node: &Node) -> Note {
    let remark = if is_control(node) { "" } else { node.remark() };
    Note { remark: remark.into(), ..Note::named(node.name()) }
}

/// A stage can hold several registers of one name, so each tells which of a kernel's steps it is from.
fn register_note(register: &Register) -> Note {
    let (name, remark) = register.name_and_remark();
    let sign = (register.word.signed && register.word.width > 1).then_some("signed");
    let step = remark.rsplit_once("; ").map(|(_, step)| format!("after {step}"));
    let comment: Vec<&str> = sign.into_iter().chain(step.as_deref()).collect();
    Note { block: register.block.clone(), comment: comment.join(", ").into(), ..Note::named(name) }
}

impl<'a> Lowering<'a> {
    fn source(&mut self, position: usize, source: &'a Source, is_kept: bool, sequencer: Option<&str>) -> Signal {
        match source {
            Source::Port(port) => {
                let pin = &self.netlist.inputs[*port];
                self.c.signal(pin.name.clone(), pin.word.width)
            }
            Source::Strobe(strobe) => {
                let cell = sequencer.expect("strobes come from a sequencer");
                let port = format!("{cell}.{}", sequencer::port(position, strobe));
                self.c.notes.insert(port.clone(), Note::named(&strobe.label));
                self.c.signal(port, 1)
            }
            Source::OutOfReset => self.c.primitive(&Note::named("core"), "out_of_reset", &[], &[], 1),
            Source::Register(register) => {
                let (note, width) = (Note { is_kept, ..register_note(register) }, register.word.width);
                let (prototype, parameters) = match &register.storage {
                    Storage::Plain => (self.c.library.primitive("register"), vec![width]),
                    Storage::Reset(value) if value.is_zero() => {
                        (self.c.library.primitive("reset_register"), vec![width])
                    }
                    Storage::Reset(_) => (self.c.library.primitive("preset_register"), vec![width]),
                    Storage::Table(entries) => {
                        (self.c.library.table_in_ram(entries.clone(), register.word), Vec::new())
                    }
                    Storage::Ring { address_bits, .. } => {
                        (self.c.library.primitive("ring"), vec![width, *address_bits])
                    }
                };
                let cell = self.c.cell(&note, "reg", &prototype, &parameters);
                self.registers.push((cell.clone(), register));
                self.c.driven(&cell, &[], width)
            }
        }
    }

    fn connect(&mut self, cell: &str, register: &Register) {
        let (note, width) = (register_note(register), register.word.width);
        let loaded = if let Storage::Table(entries) = &register.storage { entries.len().ilog2() } else { width };
        self.drive(&format!("{cell}.in"), &note, register.next, loaded);
        self.drive(&format!("{cell}.enable"), &note, register.enable, 1);
        match register.storage {
            Storage::Reset(ref value) if !value.is_zero() => {
                let value = self.wiring.port(&mut self.c, &note, &Wires::Constant(value.clone()), width);
                self.c.assign(&format!("{cell}.preset"), &value);
            }
            Storage::Ring { address_bits, write, read } => {
                self.drive(&format!("{cell}.write_at"), &note, write, address_bits);
                self.drive(&format!("{cell}.read_at"), &note, read, address_bits);
            }
            _ => {}
        }
    }

    fn port(&mut self, note: &Note, id: Id, width: u32) -> String {
        self.wiring.port(&mut self.c, note, &self.values[id.index()], width)
    }

    fn drive(&mut self, port: &str, note: &Note, id: Id, width: u32) {
        let value = self.port(note, id, width);
        self.c.assign(port, &value);
    }

    /// A value with the low bits of the node's.
    fn operation(&mut self, id: Id, node: &Node) -> Wires {
        let width = node.word.width;
        let operand = |position: usize| &self.values[node.args[position].index()];
        let pair = [("left", width), ("right", width)];
        let signal = match &node.op {
            Op::Input(position, word) => return Wires::of(self.sources[*position], word.signed),
            Op::Const(value) => return Wires::Constant(value.clone()),
            Op::Wrap(word) => return self.wiring.wrap(&mut self.c, &note(node), operand(0), *word),
            Op::Shl(k) => return operand(0).shl(*k),
            Op::Shr(k) => return operand(0).shr(*k),
            Op::Join(k) if *k >= width => return operand(1).clone(),
            Op::Join(k) => self.cell(node, "join", &[width - k, *k, width], &[("high", width - k), ("low", *k)], width),
            // Synthesis finds a block's adder only if that reads signs as the multiplier does.
            Op::Add if self.blocks[id.index()].is_some_and(|product| self.is_signed(&self.netlist.graph[product])) => {
                self.cell(node, "signed_add", &[width], &pair, width)
            }
            Op::Add => self.cell(node, "add", &[width], &pair, width),
            Op::Sub => self.cell(node, "subtract", &[width], &pair, width),
            Op::And => self.cell(node, "and", &[width], &pair, width),
            Op::Or => self.cell(node, "or", &[width], &pair, width),
            Op::Xor => self.cell(node, "xor", &[width], &pair, width),
            Op::AddCarry => self.cell(node, "add_carry", &[width], &[pair[0], pair[1], ("carry", 1)], width),
            Op::Mux => {
                self.cell(node, "mux", &[width], &[("select", 1), ("if_set", width), ("if_clear", width)], width)
            }
            Op::IsZero => {
                let tested = self.word(node, 0).width;
                return Wires::of(self.cell(node, "is_zero", &[tested], &[("in", tested)], 1), false);
            }
            Op::Mul => self.product(node, self.written_word(id).width),
            Op::Rom(entries) => {
                let address = self.port(&note(node), node.args[0], entries.len().ilog2());
                let prototype = self.c.library.table(entries.clone(), node.word);
                let cell = self.c.cell(&note(node), "lookup", &prototype, &[]);
                self.c.driven(&cell, &[("address", address)], width)
            }
            Op::Kernel(_) | Op::Pick(_) | Op::Previous(_) => unreachable!("a netlist has only plain logic"),
        };
        Wires::of(signal, node.word.signed)
    }

    fn word(&self, node: &Node, position: usize) -> Word {
        self.netlist.graph[node.args[position]].word
    }

    fn is_signed(&self, product: &Node) -> bool {
        self.word(product, 0).signed || self.word(product, 1).signed
    }

    /// A node's word. Yosys finds the adder of a product's block only if that is as wide as its factors are written.
    fn written_word(&self, id: Id) -> Word {
        let node = &self.netlist.graph[id];
        if node.op != Op::Mul || !self.netlist.is_whole_and_signed(node) || !self.blocks.contains(&Some(id)) {
            return node.word;
        }
        Word::signed(
            [0, 1].map(|side| self.word(node, side)).iter().map(|word| word.width + u32::from(!word.signed)).sum(),
        )
    }

    /// The factors keep their own widths, from which synthesis counts the DSP blocks.
    fn product(&mut self, node: &Node, width: u32) -> Signal {
        let words = [0, 1].map(|position| self.word(node, position));
        let signed = self.is_signed(node);
        if signed && width > WIDEST_SIGNED_PRODUCT {
            // Factors extended to the product's width give its bits whatever their signs.
            return self.cell(node, "multiply", &[width; 3], &[("left", width), ("right", width)], width);
        }
        let [left, right] = words.map(|word| (word.width + u32::from(signed && !word.signed)).min(width));
        let name = if signed { "signed_multiply" } else { "multiply" };
        self.cell(node, name, &[left, right, width], &[("left", left), ("right", right)], width)
    }

    /// A primitive whose ports, with these widths, take the node's operands.
    fn cell(
        &mut self,
        node: &Node,
        name: &'static str,
        parameters: &[u32],
        ports: &[(&str, u32)],
        width: u32,
    ) -> Signal {
        let inputs =
            ports.iter().zip(&node.args).map(|(&(port, width), &arg)| (port, self.port(&note(node), arg, width)));
        let inputs: Vec<(&str, String)> = inputs.collect();
        self.c.primitive(&note(node), name, parameters, &inputs, width)
    }
}
