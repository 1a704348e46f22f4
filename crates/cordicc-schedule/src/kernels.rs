//! Fits kernels to engines: cuts them to the period, and widens them to their engine's words.

use std::collections::HashMap;

use cordicc_datapath::{Builder, Datapath, Graph, Id, Kernel, Op, Range, Step, StepKind};
use cordicc_num::Word;

use crate::unit::{Job, Period, Unit};

/// The state of an engine.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub words: [Word; 3],
    /// Whether one register serves as both x and y.
    pub diagonal: bool,
}

pub(crate) fn kernel_of<'a>(graph: &'a Graph, job: &Job) -> &'a Kernel {
    let Op::Kernel(kernel) = &graph[job.node].op else { unreachable!("an engine's job is a kernel") };
    kernel
}

/// The same function with each kernel as a chain of kernels that fit the period, and about equally long.
///
/// A diagonal kernel then has x as its y operand too, and nothing picks its y, so any engine can run it.
pub(crate) fn cut(datapath: &Datapath, period: Period) -> Result<Datapath, String> {
    let graph = &datapath.graph;
    let has_tail = |kernel: &Kernel| kernel.steps.iter().any(|step| matches!(step.kind, StepKind::Tail(_)));
    if let Some((_, node)) = graph.iter().find(|(_, node)| matches!(&node.op, Op::Kernel(kernel) if has_tail(kernel))) {
        return Err(format!("kernel `{}` has tail steps, which no engine can run", node.label));
    }
    let mut results = HashMap::new();
    Ok(datapath.rebuilt(|builder, id, args| match &graph[id].op {
        Op::Kernel(kernel) => {
            results.insert(id, chain(builder, kernel, [args[0], args[1], args[2]], period));
            args[0]
        }
        Op::Pick(coordinate) => builder.wrap(results[&graph[id].args[0]][*coordinate as usize], graph[id].word),
        _ => builder.copy(&graph[id], args),
    }))
}

fn chain(builder: &mut Builder, kernel: &Kernel, start: [Id; 3], period: Period) -> [Id; 3] {
    let tied = |[x, y, z]: [Id; 3]| [x, if kernel.diagonal { x } else { y }, z];
    let total = kernel.steps.len();
    let segments = total.div_ceil(period.cycles() as usize);
    (0..segments).fold(tied(start), |state, index| {
        let steps = kernel.steps[total * index / segments..total * (index + 1) / segments].to_vec();
        tied(builder.kernel(Kernel { steps, ..*kernel }, state))
    })
}

/// For each engine, the least state that holds every start and every step of its jobs.
pub(crate) fn shapes(datapath: &Datapath, engines: &[Unit]) -> Vec<Shape> {
    let graph = &datapath.graph;
    // A start counts by its range: a word that is wider than needed would keep the engine from wrapping.
    let mut starts: HashMap<Id, Vec<Range>> = HashMap::new();
    datapath.rebuilt(|builder, id, args| {
        if let Op::Kernel(_) = graph[id].op {
            starts.insert(id, args.iter().map(|&arg| builder.range(arg).clone()).collect());
        }
        builder.copy(&graph[id], args)
    });
    let shape = |engine: &Unit| {
        let word = |coordinate: usize| {
            let ranges = engine.jobs.iter().flat_map(|job| {
                let steps = kernel_of(graph, job).steps.iter().map(|step| Range::from(step.words[coordinate]));
                steps.chain([starts[&job.node][coordinate].clone()])
            });
            ranges.reduce(|all, range| all.hull(&range)).expect("an engine has a job").word()
        };
        Shape { words: [0, 1, 2].map(word), diagonal: engine.jobs.iter().all(|job| kernel_of(graph, job).diagonal) }
    };
    engines.iter().map(shape).collect()
}

/// What the engines compute: every step wraps into its engine's words, and only the result into its own.
pub(crate) fn widened(datapath: &Datapath, engines: &[Unit], shapes: &[Shape]) -> Datapath {
    let graph = &datapath.graph;
    let jobs = engines.iter().zip(shapes).flat_map(|(engine, shape)| engine.jobs.iter().map(|job| (job.node, *shape)));
    let shape_of: HashMap<Id, Shape> = jobs.collect();
    let mut results: HashMap<Id, [Id; 3]> = HashMap::new();
    datapath.rebuilt(|builder, id, args| match &graph[id].op {
        Op::Kernel(kernel) => {
            let Shape { words, diagonal } = shape_of[&id];
            let steps = kernel.steps.iter().map(|step| Step { words, ..step.clone() }).collect();
            results.insert(id, builder.kernel(Kernel { steps, diagonal, ..**kernel }, [args[0], args[1], args[2]]));
            args[0]
        }
        Op::Pick(coordinate) => builder.wrap(results[&graph[id].args[0]][*coordinate as usize], graph[id].word),
        _ => builder.copy(&graph[id], args),
    })
}
