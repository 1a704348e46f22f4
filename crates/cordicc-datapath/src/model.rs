//! The interpreter: a datapath's outputs, bit for bit.

use cordicc_num::{IBig, Word};

use crate::lanes::Lane;
use crate::{Datapath, Node, Op};

/// Inputs computed together: enough to hide the dispatch, few enough to stay in the cache.
const BATCH: usize = 128;

/// A datapath made ready to run.
#[derive(Clone, Debug)]
pub struct Model {
    datapath: Datapath,
    /// A signed word that holds every node.
    width: u32,
}

impl Model {
    /// Prepares a datapath.
    pub fn new(datapath: &Datapath) -> Self {
        let datapath = datapath.unrolled();
        let widest = |node: &Node| match node.op {
            Op::Wrap(word) => word.width.max(node.word.width),
            _ => node.word.width,
        };
        let width = datapath.graph.iter().map(|(_, node)| widest(node) + 1).max().unwrap_or(1);
        Self { datapath, width }
    }

    /// The output codes for one code of each input.
    pub fn run(&self, inputs: &[IBig]) -> Vec<IBig> {
        let columns: Vec<Vec<IBig>> = inputs.iter().map(|code| vec![code.clone()]).collect();
        self.run_columns(&columns, 1).into_iter().flatten().collect()
    }

    /// A column of `count` codes for each output, from such a column for each input.
    ///
    /// This is many times faster than [`Model::run`] in a loop. A code outside its port's format wraps.
    pub fn run_columns(&self, inputs: &[Vec<IBig>], count: usize) -> Vec<Vec<IBig>> {
        assert_eq!(inputs.len(), self.datapath.inputs.len(), "a column for each input");
        match self.width {
            ..=32 => self.run_in::<i32>(inputs, count),
            33..=64 => self.run_in::<i64>(inputs, count),
            65..=128 => self.run_in::<i128>(inputs, count),
            _ => self.run_in::<IBig>(inputs, count),
        }
    }

    fn run_in<L: Lane>(&self, inputs: &[Vec<IBig>], count: usize) -> Vec<Vec<IBig>> {
        let Datapath { graph, outputs, .. } = &self.datapath;
        let constants = |node: &Node| {
            let values = match &node.op {
                Op::Const(value) => std::slice::from_ref(value),
                Op::Rom(table) => table,
                _ => &[],
            };
            values.iter().map(|value| L::from_big(&node.word.wrap(value))).collect()
        };
        let tables: Vec<Vec<L>> = graph.iter().map(|(_, node)| constants(node)).collect();
        let stride = count.min(BATCH);
        let mut values = vec![L::default(); graph.len() * stride];
        let mut results: Vec<Vec<IBig>> = outputs.iter().map(|_| Vec::with_capacity(count)).collect();
        for first in (0..count).step_by(BATCH) {
            let lanes = stride.min(count - first);
            for (id, node) in graph.iter() {
                let (earlier, rest) = values.split_at_mut(id.index() * stride);
                let out = &mut rest[..lanes];
                if let Op::Input(position, word) = node.op {
                    let load = |code| L::from_big(&Word::wrap(node.word, &word.wrap(code)));
                    out.iter_mut()
                        .zip(&inputs[position][first..first + lanes])
                        .for_each(|(out, code)| *out = load(code));
                } else {
                    let column =
                        |i: usize| node.args.get(i).map_or(&[][..], |arg| &earlier[arg.index() * stride..][..lanes]);
                    L::compute(node, &tables[id.index()], [0, 1, 2].map(column), out);
                }
            }
            for (result, (port, id)) in results.iter_mut().zip(outputs) {
                let column = &values[id.index() * stride..][..lanes];
                result.extend(column.iter().map(|value| port.format.word.wrap(&value.to_big())));
            }
        }
        results
    }
}
