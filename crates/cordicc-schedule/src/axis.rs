//! The AXI4-Stream interface, as a transformation of a core's netlist.

use cordicc_datapath::{Datapath, Id, Op, Port};
use cordicc_num::{Format, Word};

use crate::circuit::Circuit;
use crate::{Block, Netlist, Pin, Scheduled, Sequencer, Source, trim};

const RESET: &str = "aresetn";

impl Netlist {
    /// Whether the reset is AXI's, which unlike a plain core's is active low.
    pub fn resets_when_low(&self) -> bool {
        self.reset == RESET
    }
}

/// When a register slice follows the core, and adds a cycle to its latency.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Slice {
    /// If a path would lead from an input to an output without it.
    IfNeeded,
    /// In any case.
    Always,
}

/// What `schedule` makes of the datapath, behind AXI4-Stream ports. With no user bits there is no `tuser`.
pub fn behind_axis<E>(
    datapath: &Datapath,
    user_bits: u32,
    slice: Slice,
    schedule: impl FnOnce(&Datapath) -> Result<Scheduled, E>,
) -> Result<Scheduled, E> {
    // `tlast` and `tuser` go through the scheduler as one more value, so they stay with their data in any schedule.
    let carrying = with_sideband(datapath, Word::unsigned(1 + user_bits));
    let mut hardware = schedule(&carrying)?;
    hardware.datapath.inputs.pop();
    hardware.datapath.outputs.pop();
    hardware.datapath = hardware.datapath.rebuilt(|b, id, args| b.copy(&hardware.datapath.graph[id], args));

    let needs_slice = slice == Slice::Always || has_path_through(&hardware.netlist);
    hardware.netlist = trim::trimmed(&wrapped(&hardware.netlist, &carrying, user_bits, needs_slice));
    hardware.operators = hardware.netlist.operators(hardware.operators.engines);
    hardware.latency += u32::from(needs_slice);
    Ok(hardware)
}

/// The datapath with a last input that goes straight to a last output.
fn with_sideband(datapath: &Datapath, word: Word) -> Datapath {
    let (mut b, moved) = datapath.graph.copied();
    let port = |name: &str| {
        let mut name = name.to_owned();
        while datapath.inputs.iter().chain(datapath.outputs.iter().map(|(port, _)| port)).any(|port| port.name == name)
        {
            name.push('0');
        }
        Port::new(&name, Format { word, fraction: 0 })
    };
    b.set_label("sideband");
    let sideband = (port("sideband"), b.input(datapath.inputs.len(), word));
    let inputs = datapath.inputs.iter().cloned().chain([port("sideband_in")]);
    let outputs = datapath.outputs.iter().map(|(port, id)| (port.clone(), moved[id.index()])).chain([sideband]);
    datapath.with_graph(b, inputs.collect(), outputs.collect())
}

/// Whether an output follows an input within a cycle, as a pipeline's `in_ready` does `out_ready`.
fn has_path_through(netlist: &Netlist) -> bool {
    let used = netlist.graph.used_by(netlist.outputs.iter().map(|(_, id)| *id));
    let is_port = |op: &Op| matches!(op, Op::Input(at, _) if matches!(netlist.sources[*at], Source::Port(_)));
    netlist.graph.iter().any(|(id, node)| used[id.index()] && is_port(&node.op))
}

/// The bits of `tdata` that a port takes: whole bytes.
fn field_width(port: &Port) -> u32 {
    port.format.word.width.next_multiple_of(8)
}

/// An output register with a spare one before it, which takes the result that is on its way when a stall begins.
/// `is_full` is the spare's valid bit. Replaces the values and returns their valid bit.
fn register_slice(c: &mut Circuit, is_full: Id, [valid, ready]: [Id; 2], values: &mut [(&Port, Id)]) -> Id {
    let is_shown = c.cleared("axis_valid", Word::BIT);
    let (is_empty, has_room, always) = (c.not(is_shown), c.not(is_full), c.constant(1));
    let loads = c.part("loads", |b| b.or(is_empty, ready));
    let offered = c.part("offered", |b| b.or(is_full, valid));
    let waits = c.not(loads);
    let stays = c.and(waits, offered);
    c.connect(is_shown, offered, loads);
    c.connect(is_full, stays, always);
    for (port, value) in values {
        let [kept, out] =
            ["axis_spare", "axis"].map(|role| c.register(format!("{role}_{}", port.name), port.format.word));
        let next = c.mux(is_full, kept, *value);
        c.connect(kept, *value, has_room);
        c.connect(out, next, loads);
        *value = out;
    }
    is_shown
}

fn pin(name: &str, width: u32) -> Pin {
    Pin { name: name.into(), word: Word::unsigned(width) }
}

fn wrapped(core: &Netlist, datapath: &Datapath, user_bits: u32, needs_slice: bool) -> Netlist {
    let mut c = Circuit::around(&core.sources);
    c.block = Block::new(u32::MAX, "Register slice: the result on offer, and a spare");
    c.set_label("axis");
    let mut drivers = input_stream(&mut c, datapath, user_bits);
    let ready = c.port("m_axis_tready", Word::BIT);
    let is_full = needs_slice.then(|| c.cleared("axis_spare_valid", Word::BIT));
    drivers.push(("out_ready", is_full.map_or(ready, |is_full| c.not(is_full))));

    let moved = copy_core(&mut c, core, &drivers);
    c.set_label("axis");
    let mut output = |name: &str| {
        let (pin, id) = core.outputs.iter().find(|(pin, _)| pin.name == name).expect("the core has its outputs");
        c.wrap(moved[id.index()], pin.word)
    };
    let (in_ready, mut out_valid) = (output("in_ready"), output("out_valid"));
    let mut values: Vec<(&Port, Id)> = datapath.output_ports().map(|(port, _)| (port, output(&port.name))).collect();
    if let Some(is_full) = is_full {
        out_valid = register_slice(&mut c, is_full, [out_valid, ready], &mut values);
    }
    let outputs = output_pins(&mut c, [in_ready, out_valid], &values, user_bits);
    let sequencer = core.sequencer.as_ref().map(|old| Sequencer { go: moved[old.go.index()], ..*old });
    Netlist { clock: "aclk".into(), reset: RESET.into(), dsp: core.dsp, ..c.finish(&core.name, outputs, sequencer) }
}

/// Makes the input stream's ports, and gives what drives each of the core's.
fn input_stream<'a>(c: &mut Circuit, datapath: &'a Datapath, user_bits: u32) -> Vec<(&'a str, Id)> {
    let inputs: Vec<&Port> = datapath.input_ports().collect();
    let (sideband, fields) = inputs.split_last().expect("the sideband is an input");
    let data = c.port("s_axis_tdata", Word::unsigned(fields.iter().copied().map(field_width).sum::<u32>().max(8)));
    let [valid, last] = ["s_axis_tvalid", "s_axis_tlast"].map(|name| c.port(name, Word::BIT));
    let user = if user_bits > 0 { c.port("s_axis_tuser", Word::unsigned(user_bits)) } else { c.constant(0) };
    let (mut drivers, mut offset) = (vec![("in_valid", valid), (&sideband.name, c.join(user, last, 1))], 0);
    for port in fields {
        drivers.push((&port.name, c.shr(data, offset)));
        offset += field_width(port);
    }
    drivers
}

fn output_pins(c: &mut Circuit, handshake: [Id; 2], values: &[(&Port, Id)], user_bits: u32) -> Vec<(Pin, Id)> {
    // A neighbour that is not in reset must see no transfer.
    let awake = c.source(Source::OutOfReset, Word::BIT);
    let [in_ready, out_valid] = handshake.map(|bit| c.and(awake, bit));
    let (&(_, sideband), fields) = values.split_last().expect("the sideband is an output");
    let zero = c.constant(0);
    let data = fields.iter().rfold(zero, |above, &(port, value)| c.join(above, value, field_width(port)));
    let mut outputs = vec![
        (pin("s_axis_tready", 1), in_ready),
        (pin("m_axis_tdata", fields.iter().map(|(port, _)| field_width(port)).sum()), data),
        (pin("m_axis_tvalid", 1), out_valid),
        (pin("m_axis_tlast", 1), sideband),
    ];
    outputs.extend((user_bits > 0).then(|| (pin("m_axis_tuser", user_bits), c.shr(sideband, 1))));
    outputs
}

/// Copies the core's logic with these values in place of its ports, and returns where each node went.
fn copy_core(c: &mut Circuit, core: &Netlist, drivers: &[(&str, Id)]) -> Vec<Id> {
    let mut moved: Vec<Id> = Vec::with_capacity(core.graph.len());
    for (_, node) in core.graph.iter() {
        c.set_label(node.label.clone());
        let source = if let Op::Input(position, _) = node.op { Some(&core.sources[position]) } else { None };
        moved.push(if let Some(&Source::Port(port)) = source {
            let Pin { name, word } = &core.inputs[port];
            let &(_, driver) = drivers.iter().find(|(driven, _)| driven == name).expect("every port is driven");
            c.wrapping(Op::Wrap(*word), &[driver], node.word)
        } else {
            c.copy(node, &node.args.iter().map(|arg| moved[arg.index()]).collect::<Vec<_>>())
        });
    }
    c.move_registers(core.sources.len(), &moved);
    moved
}
