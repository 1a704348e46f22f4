//! How long logic takes: in levels of LUTs for a portable core, and in picoseconds on a device.

use cordicc_datapath::{Datapath, Graph, Id, Node, Op};
use cordicc_device::{Device, Operation, PORTABLE};

use crate::cones::{inner_gates, inverted, is_gate};

/// The adder that a portable logic depth counts in.
const USUAL_ADDER: Operation = Operation::Add { bits: 16 };
/// An engine has a shifter and a load multiplexer around its adder, so logic beside it may be as deep.
pub(crate) const ENGINE_EXTRA_LEVELS: u32 = 3;
/// A word in a datapath mostly has two readers.
const USUAL_READERS: u32 = 2;

/// The length of a path through logic.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Delay {
    pub time: u32,
    /// Only a portable core counts these.
    pub adders: u32,
}

impl Delay {
    const LEVEL: Self = Self { time: 1, adders: 0 };
    /// Longer than any path, with room to add to it.
    pub const ENDLESS: Self = Self { time: u32::MAX / 4, adders: u32::MAX / 4 };

    pub fn of_ns(ns: f64) -> Self {
        Self { time: ((ns * 1000.0).round() as u32).min(Self::ENDLESS.time), adders: 0 }
    }

    /// The most that fits between two registers of a portable core.
    pub fn of_depth(logic_depth: u32, has_engines: bool) -> Self {
        let adders = logic_depth.clamp(1, u16::MAX.into());
        let per_adder = PORTABLE.levels(USUAL_ADDER) + Self::LEVEL.time;
        Self { time: adders * per_adder + if has_engines { ENGINE_EXTRA_LEVELS } else { 0 }, adders }
    }

    pub fn then(self, next: Self) -> Self {
        Self { time: self.time + next.time, adders: self.adders + next.adders }
    }

    pub fn longest(self, other: Self) -> Self {
        Self { time: self.time.max(other.time), adders: self.adders.max(other.adders) }
    }

    pub fn fits(self, budget: Self) -> bool {
        self.longest(budget) == budget
    }
}

/// When in its cycle a value settles.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Arrival {
    pub delay: Delay,
    /// Bit i settles by this time and i carries. That lets an adder start before the one that feeds it has ended.
    ripple_from: i64,
    /// If a gate makes it, the inputs of the LUT that holds the gate. Further gates may fill that LUT.
    lut_inputs: Option<u32>,
    /// What it takes longer to reach more logic than to reach a register.
    onward: u32,
}

impl Arrival {
    pub fn after(delay: Delay) -> Self {
        Self { delay, ripple_from: delay.time.into(), lut_inputs: None, onward: 0 }
    }

    /// The arrival of wires that come from several values.
    fn latest(operands: &[Self]) -> Self {
        let delay = operands.iter().fold(Delay::default(), |all, operand| all.longest(operand.delay));
        let last = operands.iter().filter(|operand| operand.delay.time == delay.time);
        let lut_inputs = last.map(|operand| operand.lut_inputs).reduce(|a, b| Some(a?.max(b?))).flatten();
        let ripple_from = operands.iter().map(|operand| operand.ripple_from).max().unwrap_or(0);
        Self {
            delay,
            ripple_from,
            lut_inputs,
            onward: operands.iter().map(|operand| operand.onward).max().unwrap_or(0),
        }
    }

    /// Its arrival at the logic that reads it.
    fn passed_on(self) -> Self {
        let delay = self.delay.then(Delay { time: self.onward, adders: 0 });
        Self { delay, ripple_from: self.ripple_from + i64::from(self.onward), onward: 0, ..self }
    }
}

/// The delays of one graph's nodes.
pub(crate) struct Pace {
    pub lut: Delay,
    /// How much later than a flip-flop a RAM block gives its word.
    pub ram: Delay,
    /// For each node, whether it takes no time, and so is made anew in each cycle that uses it.
    pub free: Vec<bool>,
    /// None for a portable core.
    device: Option<&'static Device>,
    carry: i64,
    own: Vec<Delay>,
}

impl Pace {
    pub fn in_levels(datapath: &Datapath) -> Self {
        let (graph, free) = (&datapath.graph, free_nodes(datapath));
        let own = graph.iter().map(|(_, node)| {
            let time = PORTABLE.levels(operation(graph, node));
            // An adder that is as quick as a LUT does not count as one.
            Delay { time, adders: u32::from(node.op.is_adder() && time > Delay::LEVEL.time) }
        });
        Self { lut: Delay::LEVEL, ram: Delay::default(), free, device: None, carry: 0, own: own.collect() }
    }

    /// `is_in_block` tells the adders that a DSP block holds.
    pub fn in_time(datapath: &Datapath, device: &'static Device, is_in_block: impl Fn(Id) -> bool) -> Self {
        let (graph, delays) = (&datapath.graph, &device.delays);
        let inner = inner_gates(datapath, device.lut_inputs);
        let free = free_nodes(datapath).into_iter().zip(inner).map(|(is_free, is_inner)| is_free || is_inner).collect();
        let own = graph.iter().map(|(id, node)| match node.op {
            Op::Add if is_in_block(id) => delays.dsp_adder(),
            _ => node_ns(graph, node, device),
        });
        let [lut, ram, carry] = [delays.lut, delays.ram, delays.carry].map(Delay::of_ns);
        Self { lut, ram, free, device: Some(device), carry: carry.time.into(), own: own.map(Delay::of_ns).collect() }
    }

    /// The delay of one node of plain logic.
    pub fn of(&self, id: Id) -> Delay {
        self.own[id.index()]
    }

    /// The arrival of a node that takes no time, given that of each operand.
    pub fn wired(&self, graph: &Graph, node: &Node, arrival_of: impl Fn(Id) -> Arrival) -> Arrival {
        let moved = |(position, arg): (usize, Id)| {
            let (arrival, places) = match (&node.op, position) {
                (&Op::Shl(k), _) | (&Op::Join(k), 0) => (arrival_of(arg), -i64::from(k)),
                (&Op::Shr(k), _) => (arrival_of(arg), k.into()),
                _ => (arrival_of(arg), 0),
            };
            Arrival {
                ripple_from: (arrival.ripple_from + places * self.carry).min(arrival.delay.time.into()),
                ..arrival
            }
        };
        let mut arrival = Arrival::latest(&variables(graph, node).map(moved).collect::<Vec<_>>());
        // The gate that reads this one has no input to spare for what comes before.
        if is_gate(node) && inverted(graph, node).is_none() {
            arrival.lut_inputs = None;
        }
        let top = arrival.ripple_from + self.carry * i64::from(node.word.width);
        arrival.delay.time = top.clamp(0, arrival.delay.time.into()) as u32;
        arrival
    }

    /// The arrival of a node of plain logic, given that of each operand.
    pub fn through(&self, graph: &Graph, id: Id, arrival_of: impl Fn(Id) -> Arrival) -> Arrival {
        let (node, own) = (&graph[id], self.of(id));
        let (is_gate, arrival_of) = (is_gate(node), |arg| arrival_of(arg).passed_on());
        let operand = |(_, arg): (usize, Id)| match self.device {
            Some(device) if is_gate && graph[arg].word.width == 1 && node.word.width > 1 => {
                Arrival::after(arrival_of(arg).delay.then(Delay::of_ns(device.delays.spread(node.word.width))))
            }
            _ => arrival_of(arg),
        };
        let operands: Vec<Arrival> = variables(graph, node).map(operand).collect();
        let before = Arrival::latest(&operands);
        match node.op {
            _ if is_gate => self.through_gate(before, &operands, own),
            _ if node.op.is_adder() => self.through_adder(before, node.word.width, own),
            _ => Arrival::after(before.delay.then(own)),
        }
    }

    fn through_gate(&self, before: Arrival, operands: &[Arrival], own: Delay) -> Arrival {
        let inputs =
            |operand: &Arrival| if operand.delay.time == before.delay.time { operand.lut_inputs } else { Some(1) };
        match operands.iter().map(inputs).sum::<Option<u32>>() {
            Some(merged) if merged <= self.device.unwrap_or(&PORTABLE).lut_inputs => {
                Arrival { lut_inputs: Some(merged), ..before }
            }
            _ => Arrival {
                delay: before.delay.then(own),
                ripple_from: before.ripple_from + i64::from(own.time),
                lut_inputs: Some(operands.len() as u32),
                onward: 0,
            },
        }
    }

    fn through_adder(&self, before: Arrival, bits: u32, own: Delay) -> Arrival {
        let chain = (self.carry * i64::from(bits)).min(own.time.saturating_sub(self.lut.time).into());
        let ripple_from = before.ripple_from + i64::from(own.time) - chain;
        let time = (ripple_from + chain).max(i64::from(before.delay.time + own.time) - chain) as u32;
        let onward = self.device.map_or(0, |device| Delay::of_ns(device.delays.leaving_adder()).time);
        Arrival { delay: Delay { time, ..before.delay.then(own) }, ripple_from, lut_inputs: None, onward }
    }
}

/// The time that a node of plain logic takes by itself.
pub(crate) fn node_ns(graph: &Graph, node: &Node, device: &Device) -> f64 {
    let (delays, plain) = (&device.delays, device.delay_ns(operation(graph, node)));
    match &node.op {
        Op::Mul if device.dsp.is_some() => delays.dsp,
        // Only an adder whose LUT has no input to spare takes its operand inverted for free.
        Op::Sub if device.sum_has_spare_input && !graph[node.args[1]].is_constant() => plain + delays.lut,
        Op::Rom(table) => {
            plain + delays.spread(node.word.width * (table.len() as u32).div_ceil(1 << device.lut_inputs))
        }
        _ => plain + delays.spread(USUAL_READERS),
    }
}

fn operation(graph: &Graph, node: &Node) -> Operation {
    let (bits, operand_bits) = (node.word.width, |position: usize| graph[node.args[position]].word.width);
    match &node.op {
        op if op.is_adder() => Operation::Add { bits },
        Op::Rom(table) => Operation::Table { address_bits: table.len().ilog2(), columns: bits },
        Op::IsZero => Operation::IsZero { bits: operand_bits(0) },
        Op::Mul => Operation::Product { factors: [0, 1].map(operand_bits), bits },
        _ => Operation::Gate { bits },
    }
}

/// The operands that are not constants, with their positions.
fn variables<'a>(graph: &'a Graph, node: &'a Node) -> impl Iterator<Item = (usize, Id)> + 'a {
    node.args.iter().copied().enumerate().filter(|&(_, arg)| !graph[arg].is_constant())
}

/// For each node, whether it costs nothing, and so is made anew in each cycle that uses it instead of being
/// registered: constants, wiring, and inversions, which merge into the LUT that reads them.
fn free_nodes(datapath: &Datapath) -> Vec<bool> {
    let graph = &datapath.graph;
    // No LUT reads an output, which must come straight from a register.
    let mut is_output = vec![false; graph.len()];
    datapath.outputs.iter().for_each(|(_, id)| is_output[id.index()] = true);
    for (id, node) in graph.iter().rev() {
        if is_output[id.index()] && node.op.is_wiring() {
            node.args.iter().for_each(|arg| is_output[arg.index()] = true);
        }
    }
    let inverts = |node: &Node| inverted(graph, node).is_some();
    let nodes = graph.iter().zip(is_output);
    nodes
        .map(|((_, node), is_output)| node.is_constant() || node.op.is_wiring() || inverts(node) && !is_output)
        .collect()
}
