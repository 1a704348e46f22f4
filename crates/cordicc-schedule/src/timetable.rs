//! Chooses the cycle of every node, each as early as delays and units allow.

use cordicc_datapath::{Datapath, Graph, Id, Node, Op};

use crate::delay::{Arrival, Delay, free_nodes, is_constant};
use crate::sink::sink;
use crate::unit::{Period, Unit, book};

/// When everything happens to one input, whose transfer ends cycle 0.
pub(crate) struct Timetable {
    pub period: Period,
    /// The most logic between two registers.
    pub budget: Delay,
    /// For each node, the cycle in which logic computes it. For a kernel that is the last step's.
    pub cycles: Vec<u32>,
    /// For each node, whether it is made anew in each cycle that uses it.
    pub free: Vec<bool>,
    pub engines: Vec<Unit>,
    pub multipliers: Vec<Unit>,
    /// The cycle in which registers hold all outputs.
    pub latency: u32,
}

impl Timetable {
    pub fn of(datapath: &Datapath, period: Period, logic_depth: u32) -> Self {
        let graph = &datapath.graph;
        let has_engines = graph.iter().any(|(_, node)| matches!(node.op, Op::Kernel(_)));
        let table = Self {
            period,
            budget: Delay::budget(logic_depth, has_engines),
            cycles: Vec::with_capacity(graph.len()),
            free: free_nodes(datapath),
            engines: Vec::new(),
            multipliers: Vec::new(),
            latency: 0,
        };
        let mut planner = Planner { graph, table, arrivals: Vec::new(), loadable: Vec::new() };
        graph.iter().for_each(|(id, node)| planner.place(id, node));
        let mut table = planner.table;
        table.latency = 1 + datapath.outputs.iter().map(|(_, id)| table.cycles[id.index()]).max().unwrap_or(0);
        sink(datapath, &mut table);
        table
    }

    pub fn interval(&self) -> u32 {
        match self.period {
            Period::Every(cycles) => cycles,
            Period::OneAtATime => self.latency + 1,
        }
    }
}

struct Planner<'a> {
    graph: &'a Graph,
    table: Timetable,
    arrivals: Vec<Arrival>,
    /// For each node, the first cycle at whose end a unit can load it through a multiplexer.
    loadable: Vec<u32>,
}

impl Planner<'_> {
    fn place(&mut self, id: Id, node: &Node) {
        let latest = |cycles: &[u32]| node.args.iter().map(|arg| cycles[arg.index()]).max().unwrap_or(0);
        let (ready, loadable) = (latest(&self.table.cycles), latest(&self.loadable));
        let Timetable { period, budget, .. } = self.table;
        let at_the_edge = Arrival::after(budget);
        let (cycle, arrival, loadable) = match &node.op {
            _ if self.table.free[id.index()] => (ready, Arrival::latest(&self.operands(node, ready)), loadable),
            Op::Input(..) => (0, Arrival::default(), 0),
            Op::Kernel(kernel) => {
                let end = book(&mut self.table.engines, id, loadable, kernel.steps.len() as u32, period).end();
                (end, at_the_edge, end)
            }
            // An engine's last step can load a unit just as it loads the engine's own state.
            Op::Pick(_) => (ready, at_the_edge, ready),
            Op::Mul => {
                let load = if period.is_pipeline() { ready } else { loadable };
                let end = book(&mut self.table.multipliers, id, load, 1, period).end();
                (end, at_the_edge, end + 1)
            }
            _ => {
                let arrival_in = |cycle| Arrival::through(self.graph, node, &self.operands(node, cycle));
                let (now, next) = (arrival_in(ready), arrival_in(ready + 1));
                // Waiting does not help a node that alone is too slow.
                let stays = now.delay.fits(budget) || now.delay == next.delay;
                let (cycle, arrival) = if stays { (ready, now) } else { (ready + 1, next) };
                (cycle, arrival, cycle + u32::from(!arrival.delay.then(Delay::LUT).fits(budget)))
            }
        };
        self.table.cycles.push(cycle);
        self.arrivals.push(arrival);
        self.loadable.push(loadable);
    }

    /// When the operands that are not constants settle in `cycle`.
    fn operands(&self, node: &Node, cycle: u32) -> Vec<Arrival> {
        let arrival = |arg: &Id| match self.table.cycles[arg.index()] == cycle {
            true => self.arrivals[arg.index()],
            false => Arrival::default(),
        };
        node.args.iter().filter(|&&arg| !is_constant(&self.graph[arg])).map(arrival).collect()
    }
}
