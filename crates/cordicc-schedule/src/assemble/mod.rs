//! Builds the netlist that follows a timetable.

mod units;

use std::collections::{HashMap, HashSet};

use cordicc_datapath::{Datapath, Graph, Id, Node, Op};
use cordicc_num::Word;

use crate::blocks::Products;
use crate::circuit::Circuit;
use crate::control::Control;
use crate::engine::XYZ;
use crate::kernels::Shape;
use crate::loops::{next_of, state_of};
use crate::target::Plan;
use crate::timetable::Timetable;
use crate::{Block, Netlist, Pin, Storage, history};

pub(crate) fn netlist(Plan { datapath, blocks, table }: &Plan, shapes: &[Shape]) -> Netlist {
    let graph = &datapath.graph;
    let mut c = Circuit::default();
    let control = Control::new(&mut c, table.period, table.latency);
    let (made, views) = Default::default();
    let whole = blocks.whole_products(graph);
    let mut assembler = Assembler { datapath, graph, table, c, control, made, views, whole };

    // States and units feed themselves through the logic, so their registers come first and are connected last.
    let inputs = assembler.inputs();
    let engines = assembler.engines(shapes);
    let (multipliers, serials) = match blocks.products {
        Products::Serial => (Vec::new(), assembler.serial_multipliers()),
        _ => (assembler.multipliers(), Vec::new()),
    };
    for (id, node) in graph.iter() {
        assembler.node(id, node, &inputs);
    }
    engines.iter().for_each(|(name, unit, engine)| assembler.load_engine(name, unit, engine));
    multipliers.iter().for_each(|(name, unit, operands)| assembler.load_multiplier(name, unit, *operands));
    serials.iter().for_each(|(name, unit, serial)| assembler.load_serial(name, unit, serial));
    assembler.load_states(&inputs);

    let pin = |name: &str, word| Pin { name: name.into(), word };
    let Control { in_ready, out_valid, .. } = assembler.control;
    let mut outputs = vec![(pin("in_ready", Word::BIT), in_ready), (pin("out_valid", Word::BIT), out_valid)];
    for (port, id) in datapath.output_ports() {
        outputs.push((pin(&port.name, port.format.word), assembler.value(*id, table.latency)));
    }
    assembler.c.finish(&datapath.name, outputs, assembler.control.sequencer)
}

/// Where a value of the datapath is in the netlist.
#[derive(Clone)]
struct Made {
    /// The logic that gives it in its own cycle.
    signal: Id,
    /// A unit's register that has it from the next cycle up to this one.
    held: Option<(Id, u32)>,
    /// The registers that carry it on from there, each for one period.
    carried: Vec<Id>,
}

struct Assembler<'a> {
    graph: &'a Graph,
    datapath: &'a Datapath,
    table: &'a Timetable,
    c: Circuit,
    control: Control,
    /// By node, and for a kernel by coordinate.
    made: HashMap<(Id, usize), Made>,
    /// The free nodes, in each cycle that uses them.
    views: HashMap<(Id, u32), Id>,
    /// The products that keep all their factors' bits, so that their blocks can take the adders after them.
    whole: HashSet<Id>,
}

impl Assembler<'_> {
    /// For each of the datapath's inputs, its port or its state's register.
    fn inputs(&mut self) -> Vec<Id> {
        let datapath = self.datapath;
        self.c.set_label("port");
        let input = |(position, port): (usize, &cordicc_datapath::Port)| {
            let Some(state) = datapath.states.iter().position(|state| state.input == position) else {
                return self.c.port(&port.name, port.format.word);
            };
            self.begin_memory(self.table.writes[state]);
            self.c.stored(port.name.as_str(), port.format.word, Storage::Reset(datapath.states[state].reset.clone()))
        };
        datapath.inputs.iter().enumerate().map(input).collect()
    }

    fn load_states(&mut self, inputs: &[Id]) {
        for (index, (state, &cycle)) in self.datapath.states.iter().zip(&self.table.writes).enumerate() {
            let (next, passes) =
                (self.value(next_of(self.datapath, index), cycle), self.control.passes(&mut self.c, cycle));
            self.c.connect(inputs[state.input], next, passes);
        }
    }

    /// Starts the block of the registers that keep something of an input for later ones.
    fn begin_memory(&mut self, cycle: u32) {
        self.c.block = Block::new(cycle + 1, &format!("Stage {}, kept for later inputs", cycle + 1));
    }

    fn node(&mut self, id: Id, node: &Node, inputs: &[Id]) {
        if self.table.free[id.index()] || self.made.contains_key(&(id, 0)) {
            return;
        }
        let cycle = self.table.cycles[id.index()];
        let (signal, held) = match &node.op {
            Op::Pick(_) => return,
            &Op::Input(position, _) => {
                let signal = self.c.wrap(inputs[position], node.word);
                (signal, state_of(self.datapath, id).map(|state| (signal, self.table.writes[state])))
            }
            &Op::Previous(count) => self.previous(id, count, cycle),
            Op::Rom(entries) if self.table.in_ram[id.index()] => {
                let address = self.value(node.args[0], cycle - 1);
                let enable = self.control.enable(&mut self.c, &format!("cycle{}", cycle - 1), [cycle - 1]);
                self.c.block = Block::new(cycle, &format!("Stage {cycle}"));
                let entry =
                    self.c.stored(format!("s{cycle}_{}", node.label), node.word, Storage::Table(entries.clone()));
                self.c.connect(entry, address, enable);
                (entry, None)
            }
            _ => (self.compute(id, cycle), None),
        };
        self.made.insert((id, 0), Made { signal, held, carried: Vec::new() });
    }

    /// The signal of a `previous` in its cycle, and what holds it after that.
    fn previous(&mut self, id: Id, count: u32, cycle: u32) -> (Id, Option<(Id, u32)>) {
        let operand = self.graph[id].args[0];
        let (value, passes) = (self.value(operand, cycle), self.control.passes(&mut self.c, cycle));
        let label = self.label(operand, 0);
        let name = label.split(": ").next().unwrap_or_default();
        self.begin_memory(cycle);
        if self.table.in_ram[id.index()] {
            return (history::in_ram(&mut self.c, name, value, passes, count), None);
        }
        // Once this input has passed, every value is one tap further on, until the next input does.
        let (taps, until) =
            (history::in_registers(&mut self.c, name, value, passes, count + 1), cycle + self.table.period.cycles());
        if let Some(made) =
            self.made.get_mut(&(operand, 0)).filter(|made| made.held.is_none() && made.carried.is_empty())
        {
            made.held = Some((taps[0], until));
        }
        (taps[count as usize - 1], Some((taps[count as usize], until)))
    }

    fn compute(&mut self, id: Id, cycle: u32) -> Id {
        let node = &self.graph[id];
        let args: Vec<Id> = node.args.iter().map(|&arg| self.value(arg, cycle)).collect();
        self.c.set_label(format!("s{}_{}", cycle + 1, node.label));
        if self.whole.contains(&id) { self.c.exact(Op::Mul, &args) } else { self.c.copy(node, &args) }
    }

    /// The signal that has a node's value in `cycle`.
    fn value(&mut self, id: Id, cycle: u32) -> Id {
        let node = &self.graph[id];
        if let Op::Pick(coordinate) = node.op {
            let state = self.carried(node.args[0], coordinate as usize, cycle);
            return self.c.wrap(state, node.word);
        }
        if !self.table.free[id.index()] {
            let value = self.carried(id, 0, cycle);
            return if self.whole.contains(&id) { value } else { self.c.wrap(value, node.word) };
        }
        if let Some(&known) = self.views.get(&(id, cycle)) {
            return known;
        }
        let view = self.compute(id, cycle);
        self.views.insert((id, cycle), view);
        view
    }

    fn carried(&mut self, id: Id, coordinate: usize, cycle: u32) -> Id {
        let (own_cycle, period) = (self.table.cycles[id.index()], self.table.period.cycles());
        assert!(cycle >= own_cycle, "{id} is read before it is computed");
        let label = self.label(id, coordinate);
        let made = self.made.get_mut(&(id, coordinate)).expect("operands come first");
        let (first, until) = made.held.filter(|_| cycle > own_cycle).unwrap_or((made.signal, own_cycle));
        if cycle <= until {
            return first;
        }
        let count = (cycle - until).div_ceil(period) as usize;
        while made.carried.len() < count {
            let from = until + 1 + made.carried.len() as u32 * period;
            let enable = self.control.enable(&mut self.c, &format!("cycle{until}"), [until]);
            let previous = made.carried.last().copied().unwrap_or(first);
            self.c.block = Block::new(from, &format!("Stage {from}"));
            made.carried.push(self.c.delayed(format!("s{from}_{label}"), previous, enable));
        }
        made.carried[count - 1]
    }

    /// What the registers that carry a value are labelled after.
    fn label(&self, id: Id, coordinate: usize) -> String {
        let node = &self.graph[id];
        match node.op {
            Op::Input(position, _) => self.datapath.inputs[position].name.clone(),
            Op::Kernel(_) => format!("{}_{}", node.name(), XYZ[coordinate]),
            _ => node.label.to_string(),
        }
    }
}
