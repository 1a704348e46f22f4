//! Moves logic later where that saves register bits.
//!
//! A table that is read as early as possible has its wide entry carried to the user. Read beside the user, it
//! needs only its address carried.

use std::collections::HashMap;

use cordicc_datapath::{Datapath, Graph, Id, Op};

use crate::delay::Delay;
use crate::loops::next_of;
use crate::timetable::{Rules, Timetable};

/// The first cycle that reads a value, and the logic that follows the value there.
#[derive(Clone, Copy)]
struct FirstUse {
    cycle: u32,
    rest: Delay,
}

impl FirstUse {
    fn merge(&mut self, other: Self) {
        if other.cycle < self.cycle {
            *self = other;
        } else if other.cycle == self.cycle {
            self.rest = self.rest.longest(other.rest);
        }
    }
}

pub(crate) fn sink(datapath: &Datapath, rules: Rules, table: &mut Timetable) {
    let graph = &datapath.graph;
    let jobs = table.engines.iter().chain(&table.multipliers).flat_map(|unit| &unit.jobs);
    let loads: HashMap<Id, u32> = jobs.map(|job| (job.node, job.load)).collect();
    let mut lives = Lives::of(datapath, table, &loads);
    let at_once = |cycle: u32| FirstUse { cycle, rest: Delay::default() };
    let mut first_use = vec![at_once(table.latency - 1); graph.len()];
    for (state, &cycle) in table.writes.iter().enumerate() {
        first_use[next_of(datapath, state).index()].merge(at_once(cycle));
    }
    for (id, node) in graph.iter().rev() {
        let user = first_use[id.index()];
        let reads = match (loads.get(&id), &node.op) {
            (Some(&cycle), _) if table.period.is_pipeline() => at_once(cycle),
            (Some(&cycle), _) => FirstUse { cycle, rest: rules.pace.lut },
            (None, Op::Previous(_)) => at_once(table.cycles[id.index()]),
            (None, op) if table.free[id.index()] || matches!(op, Op::Input(..) | Op::Pick(_)) => user,
            _ => sink_logic(id, user, rules, table, &mut lives),
        };
        node.args.iter().for_each(|arg| first_use[arg.index()].merge(reads));
    }
}

/// Moves a node up to its first user if that takes fewer register bits, and gives its own use of its operands.
fn sink_logic(id: Id, user: FirstUse, rules: Rules, table: &mut Timetable, lives: &mut Lives) -> FirstUse {
    let (node, lead) = (&lives.graph[id], lead(lives.graph, table, id));
    let own = if lead > 0 { rules.pace.ram } else { rules.pace.of(id) };
    let latest = user.cycle.saturating_sub(u32::from(!own.then(user.rest).fits(rules.budget)));
    let extra_bits: u32 = node.args.iter().map(|&arg| lives.extra_bits(arg, latest.saturating_sub(lead))).sum();
    // A DSP block holds registers for its factors, and must stay beside its adder.
    let is_in_block = node.op == Op::Mul && rules.blocks.adder_bits > 0;
    let cycle = &mut table.cycles[id.index()];
    if latest > *cycle && (is_in_block || extra_bits < node.word.width) {
        *cycle = latest;
        lives.keep_until(&node.args, latest - lead);
    }
    match lead {
        0 => FirstUse { cycle: *cycle, rest: if *cycle == user.cycle { own.then(user.rest) } else { own } },
        _ => FirstUse { cycle: *cycle - lead, rest: Delay::default() },
    }
}

/// A table in RAM reads its address in the cycle before its own.
fn lead(graph: &Graph, table: &Timetable, id: Id) -> u32 {
    u32::from(table.in_ram[id.index()] && matches!(graph[id].op, Op::Rom(_)))
}

/// Until which cycle registers carry each value.
struct Lives<'a> {
    graph: &'a Graph,
    carriers: Vec<Id>,
    last_use: Vec<u32>,
}

impl<'a> Lives<'a> {
    fn of(datapath: &'a Datapath, table: &Timetable, loads: &HashMap<Id, u32>) -> Self {
        let graph = &datapath.graph;
        let mut lives = Self { graph, carriers: carriers(graph, &table.free), last_use: vec![0; graph.len()] };
        datapath.output_ports().for_each(|&(_, id)| lives.keep_until(&[id], table.latency));
        for (state, &cycle) in table.writes.iter().enumerate() {
            lives.keep_until(&[next_of(datapath, state)], cycle);
        }
        for (id, node) in graph.iter().filter(|(id, _)| !table.free[id.index()]) {
            let read = loads.get(&id).copied().unwrap_or(table.cycles[id.index()] - lead(graph, table, id));
            lives.keep_until(&node.args, read);
        }
        lives
    }

    fn keep_until(&mut self, values: &[Id], cycle: u32) {
        for carrier in values.iter().map(|value| self.carriers[value.index()].index()) {
            self.last_use[carrier] = self.last_use[carrier].max(cycle);
        }
    }

    /// The bits that would have to be carried further for a value to be read in this cycle.
    fn extra_bits(&self, value: Id, cycle: u32) -> u32 {
        let carrier = self.carriers[value.index()];
        let is_there = self.graph[carrier].is_constant() || self.last_use[carrier.index()] >= cycle;
        if is_there { 0 } else { self.graph[value].word.width.min(self.graph[carrier].word.width) }
    }
}

/// For each node, the node whose registers carry it: itself, unless it is only another view of one value.
fn carriers(graph: &Graph, free: &[bool]) -> Vec<Id> {
    let mut carriers: Vec<Id> = Vec::with_capacity(graph.len());
    for (id, node) in graph.iter() {
        let mut variables = node.args.iter().filter(|&&arg| !graph[arg].is_constant());
        carriers.push(match (variables.next(), variables.next()) {
            (Some(only), None) if free[id.index()] => carriers[only.index()],
            _ => id,
        });
    }
    carriers
}
