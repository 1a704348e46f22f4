//! A cell for each register and each operation of a netlist.

use cordicc_datapath::{Id, Node, Op};
use cordicc_num::Word;
use cordicc_schedule::{Netlist, Source};

use crate::component::{Component, Signal};
use crate::sequencer;
use crate::wires::{Wires, Wiring};

/// Verilator refuses wider ones.
const WIDEST_SIGNED_PRODUCT: u32 = 512;

struct Lowering<'a> {
    netlist: &'a Netlist,
    c: Component<'a>,
    wiring: Wiring,
    sources: Vec<Signal>,
    values: Vec<Wires>,
}

/// The text of the top component.
pub(crate) fn lower<'a>(netlist: &'a Netlist, mut c: Component<'a>) -> String {
    let ports: Vec<Signal> = netlist.inputs.iter().map(|pin| c.signal(pin.name.clone(), pin.word.width)).collect();
    let sequencer = netlist.sequencer.as_ref().map(|sequencer| {
        let prototype = c.library.prefixed(sequencer::NAME);
        (c.cell(sequencer::NAME, &prototype, &[]), sequencer.go)
    });
    let mut registers = Vec::new();
    let mut signal = |(position, source): (usize, &'a Source)| match source {
        Source::Port(port) => ports[*port],
        Source::Strobe(strobe) => {
            let (cell, _) = sequencer.as_ref().expect("strobes come from a sequencer");
            c.signal(format!("{cell}.{}", sequencer::port(position, strobe)), 1)
        }
        Source::Register(register) => {
            let prototype = c.library.primitive(if register.resets { "reset_register" } else { "register" });
            let cell = c.cell(&format!("{}_reg", register.label), &prototype, &[register.word.width]);
            let out = c.driven(&cell, &[], register.word.width);
            registers.push((cell, register));
            out
        }
    };
    let sources = netlist.sources.iter().enumerate().map(&mut signal).collect();

    let mut lowering = Lowering { netlist, c, wiring: Wiring::default(), sources, values: Vec::new() };
    for (_, node) in netlist.graph.iter() {
        let exact = lowering.operation(node);
        let value = lowering.wiring.wrap(&mut lowering.c, &node.label, &exact, node.word);
        lowering.values.push(value);
    }
    for (cell, register) in registers {
        lowering.drive(&format!("{cell}.in"), &register.label, register.next, register.word.width);
        lowering.drive(&format!("{cell}.enable"), &register.label, register.enable, 1);
    }
    if let Some((cell, go)) = sequencer {
        lowering.drive(&format!("{cell}.go"), sequencer::NAME, go, 1);
    }
    netlist.outputs.iter().for_each(|(pin, id)| lowering.drive(&pin.name, "port", *id, pin.word.width));
    lowering.c.finish()
}

impl Lowering<'_> {
    fn port(&mut self, label: &str, id: Id, width: u32) -> String {
        self.wiring.port(&mut self.c, label, &self.values[id.index()], width)
    }

    fn drive(&mut self, port: &str, label: &str, id: Id, width: u32) {
        let value = self.port(label, id, width);
        self.c.assign(port, &value);
    }

    /// A value with the low bits of the node's.
    fn operation(&mut self, node: &Node) -> Wires {
        let width = node.word.width;
        let operand = |position: usize| &self.values[node.args[position].index()];
        let pair = [("left", width), ("right", width)];
        let signal = match &node.op {
            Op::Input(position, word) => return Wires::of(self.sources[*position], word.signed),
            Op::Const(value) => return Wires::Constant(value.clone()),
            Op::Wrap(word) => return self.wiring.wrap(&mut self.c, &node.label, operand(0), *word),
            Op::Shl(k) => return operand(0).shl(*k),
            Op::Shr(k) => return operand(0).shr(*k),
            Op::Join(k) if *k >= width => return operand(1).clone(),
            Op::Join(k) => self.cell(node, "join", &[width - k, *k, width], &[("high", width - k), ("low", *k)], width),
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
            Op::Mul => self.product(node),
            Op::Rom(entries) => {
                let address = self.port(&node.label, node.args[0], entries.len().ilog2());
                let prototype = self.c.library.table(entries, node.word);
                let cell = self.c.cell(&format!("{}_lookup", node.label), &prototype, &[]);
                self.c.driven(&cell, &[("address", address)], width)
            }
            Op::Kernel(_) | Op::Pick(_) => unreachable!("a netlist has no kernels"),
        };
        Wires::of(signal, node.word.signed)
    }

    fn word(&self, node: &Node, position: usize) -> Word {
        self.netlist.graph[node.args[position]].word
    }

    /// The factors keep their own widths, from which synthesis counts the DSP blocks.
    fn product(&mut self, node: &Node) -> Signal {
        let (words, width) = ([0, 1].map(|position| self.word(node, position)), node.word.width);
        let signed = words[0].signed || words[1].signed;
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
            ports.iter().zip(&node.args).map(|(&(port, width), &arg)| (port, self.port(&node.label, arg, width)));
        let inputs: Vec<(&str, String)> = inputs.collect();
        self.c.primitive(&node.label, name, parameters, &inputs, width)
    }
}
