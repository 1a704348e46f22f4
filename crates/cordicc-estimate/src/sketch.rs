//! A quick estimate on whole words, by which a planner chooses among methods.

use std::collections::HashSet;

use cordicc_datapath::{Column, Datapath, Graph, Node, Op};
use cordicc_device::{Constraints, Device};
use cordicc_num::Schedule;
use cordicc_opt::Goal;
use cordicc_schedule::blocks::{self, Blocks, Products};
use cordicc_schedule::inner_gates;

use crate::memory::choosing_luts;

/// What each further job adds to an engine, as a part of it: multiplexers, and rows of its tables.
const JOB_ON_ENGINE: f64 = 0.25;

/// What a cycle of an iterative core counts as, in LUTs: little, but enough to give a near tie to the quicker core.
const CYCLE_IN_LUTS: f64 = 2.0;

/// About what a datapath takes once it is optimised and has its blocks.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sketch {
    /// LUTs.
    pub luts: f64,
    /// Flip-flops, roughly: a register for each sum and each product.
    pub flip_flops: u32,
    /// DSP blocks, never more than the budget.
    pub dsps: u32,
    /// RAM blocks, likewise.
    pub rams: u32,
    /// The LUTs, the price of the blocks that have no budget, and that of an iterative core's cycles.
    pub cost: f64,
}

impl Sketch {
    /// Sketches a planned datapath, or a part of one.
    pub fn of(datapath: &Datapath, schedule: Schedule, constraints: &Constraints) -> Self {
        let (device, turns) = (constraints.device(), turns(schedule));
        let plain = cordicc_opt::optimise(datapath, Goal { share: false, schedule });
        let (mapped, blocks) = blocks::allocated(&plain, turns, constraints);
        let (inner, graph) = (inner_gates(&mapped, device.lut_inputs), mapped.graph);
        let is_apart = |node: &Node| match node.op {
            Op::Mul => constraints.device.is_some(),
            Op::Rom(_) | Op::Kernel(_) => true,
            // An inversion goes into the LUT that reads it.
            Op::Xor => node.args.iter().any(|&arg| matches!(graph[arg].op, Op::Const(_))),
            _ => blocks.holds_adder(&graph, node),
        };
        let luts = cordicc_opt::luts_on(device, &graph, |id| !inner[id.index()] && !is_apart(&graph[id]))
            + table_luts(&graph, &blocks, device)
            + engine_luts(&graph, device, turns)
            + constraints.device.map_or(0.0, |device| sharing_luts(&graph, &blocks, device, turns));
        let registered = graph.iter().filter(|(_, node)| node.op.is_adder() || node.op == Op::Mul);
        let waits = if schedule == Schedule::Iterative { cycles_on_units(&graph, &blocks) } else { 0 };
        let Blocks { dsps, rams, .. } = blocks;
        let cost = luts + constraints.price([dsps, rams]) + CYCLE_IN_LUTS * f64::from(waits);
        Self { luts, flip_flops: registered.map(|(_, node)| node.word.width).sum(), dsps, rams, cost }
    }
}

/// The cycles that a unit has for one input. An iterative core has more than any could use.
fn turns(schedule: Schedule) -> u32 {
    match schedule {
        Schedule::Pipelined => 1,
        Schedule::Interval(cycles) => cycles.max(1),
        Schedule::Iterative => u32::MAX,
    }
}

/// The cycles that engines and serial multipliers work for.
fn cycles_on_units(graph: &Graph, blocks: &Blocks) -> u32 {
    let cycles = |node: &Node| match &node.op {
        Op::Kernel(kernel) => kernel.steps.len() as u32,
        Op::Mul if blocks.products == Products::Serial => {
            graph[node.args[0]].word.width.min(graph[node.args[1]].word.width)
        }
        _ => 0,
    };
    graph.iter().map(|(_, node)| cycles(node)).sum()
}

/// Equal columns at one address are built once.
fn table_luts(graph: &Graph, blocks: &Blocks, device: &Device) -> f64 {
    let (mut built, mut luts) = (HashSet::new(), 0.0);
    for (_, node) in graph.iter() {
        let Op::Rom(table) = &node.op else { continue };
        if let Some(ram) = device.ram.filter(|_| blocks.is_in_ram(node)) {
            luts += choosing_luts(&ram, table.len() as u32, node.word.width);
            continue;
        }
        for column in Column::all_of(table, node.word) {
            let own = device.areas.table * column.luts(device.lut_inputs);
            luts += if built.insert((node.args[0], column)) { own } else { 0.0 };
        }
    }
    luts
}

fn engine_luts(graph: &Graph, device: &Device, turns: u32) -> f64 {
    let kernels =
        graph.iter().filter_map(|(_, node)| if let Op::Kernel(kernel) = &node.op { Some(kernel) } else { None });
    let (mut each, steps): (Vec<f64>, Vec<usize>) =
        kernels.map(|kernel| (cordicc_opt::engine_luts(device, kernel), kernel.steps.len())).unzip();
    each.sort_by(|a, b| b.total_cmp(a));
    let (engines, jobs) = each.split_at(steps.iter().sum::<usize>().div_ceil(turns as usize).min(each.len()));
    engines.iter().sum::<f64>() + JOB_ON_ENGINE * jobs.iter().sum::<f64>()
}

/// The multiplexers before shared multipliers, and the rows of serial ones.
fn sharing_luts(graph: &Graph, blocks: &Blocks, device: &Device, turns: u32) -> f64 {
    let products = graph.iter().filter(|(_, node)| node.op == Op::Mul);
    let factors: Vec<[u32; 2]> =
        products.map(|(_, node)| [0, 1].map(|side| graph[node.args[side]].word.width)).collect();
    let bits: u32 = factors.iter().flatten().sum();
    let gates = match blocks.products {
        Products::Own => 0,
        Products::Shared { .. } => bits - bits * blocks.dsps / (factors.len() as u32).max(1),
        Products::Serial => {
            let units = factors.iter().map(|[a, b]| a.min(b)).sum::<u32>().div_ceil(turns);
            bits + units * factors.iter().flatten().max().unwrap_or(&0)
        }
    };
    device.areas.logic * f64::from(gates)
}
