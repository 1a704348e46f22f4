//! Puts the columns of tables into RAM blocks, those that save the most logic first.
//!
//! Tables with one address are one memory. A column that is constant, or equals another, takes no room in it.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use cordicc_datapath::{Builder, Column, Datapath, Id, Op};
use cordicc_device::{Device, Ram};
use cordicc_num::{BitTest, IBig, UBig, Word};

use super::{Blocks, Budget};
use crate::trim::needed_in_datapath;

/// A block's extra cycle and slow output are not worth fewer LUTs, even if the block is free.
const LEAST_SAVING: f64 = 12.0;

/// An address, and the length of the tables that it reads.
type Read = (Id, usize);

/// Columns, the dearest first, and all the addresses that read just these.
struct Memory {
    columns: Vec<(Column, f64)>,
    reads: Vec<Read>,
    /// So many of the columns are in RAM.
    held: usize,
}

impl Memory {
    fn blocks(&self, ram: &Ram, columns: usize) -> u32 {
        ram.blocks_for_reads(self.reads[0].1 as u32, columns as u32, self.reads.len() as u32)
    }

    /// The columns that the next blocks would bring it to, those blocks, and the LUTs that they save.
    fn next_step(&self, ram: &Ram) -> Option<(usize, u32, f64)> {
        let blocks = (self.held < self.columns.len()).then(|| self.blocks(ram, self.held + 1))?;
        let held = (self.held..=self.columns.len()).take_while(|&count| self.blocks(ram, count) <= blocks).last()?;
        let saved = self.columns[self.held..held].iter().map(|(_, luts)| luts).sum::<f64>() * self.reads.len() as f64;
        (saved >= LEAST_SAVING).then(|| (held, blocks - self.blocks(ram, self.held), saved))
    }

    fn entries(&self) -> Arc<[IBig]> {
        entries_of(self.reads[0].1, (0..).zip(self.columns[..self.held].iter().map(|(column, _)| column)))
    }
}

pub(super) fn allocated(datapath: &Datapath, device: &Device, budget: Budget, blocks: &mut Blocks) -> Datapath {
    let Some(ram) = device.ram.filter(|_| budget.left > 0) else { return datapath.clone() };
    let (graph, columns) = (&datapath.graph, needed_columns(datapath));
    let mut memories = memories(datapath, &columns, device);
    fill(&mut memories, &ram, budget);
    let mut memory_of: HashMap<Read, (&Memory, Arc<[IBig]>)> = HashMap::new();
    for memory in memories.iter().filter(|memory| memory.held > 0) {
        let entries = memory.entries();
        memory_of.extend(memory.reads.iter().map(|&read| (read, (memory, entries.clone()))));
        blocks.rams += memory.blocks(&ram, memory.held);
        blocks.tables.insert(entries);
    }
    let whole = blocks.whole_products(graph);
    datapath.rebuilt(|b, id, args| {
        let node = &graph[id];
        // A table that is gathered from columns no longer shows its range, which may be all that narrows a product.
        if whole.contains(&id) {
            return b.exact(Op::Mul, args);
        }
        let Op::Rom(table) = &node.op else { return b.copy(node, args) };
        let Some((memory, entries)) = memory_of.get(&(node.args[0], table.len())) else { return b.copy(node, args) };
        let bits = gathered(b, &columns[&id], memory, entries, args[0]);
        b.wrap(bits, node.word)
    })
}

/// Each table's columns, but none for those that no output depends on.
fn needed_columns(datapath: &Datapath) -> BTreeMap<Id, Vec<Option<Column>>> {
    let needed = needed_in_datapath(datapath);
    let tables = datapath.graph.iter().filter_map(|(id, node)| {
        let Op::Rom(table) = &node.op else { return None };
        let columns = Column::all_of(table, node.word).into_iter().enumerate();
        Some((id, columns.map(|(bit, column)| needed[id.index()].bit(bit).then_some(column)).collect()))
    });
    tables.collect()
}

fn memories(datapath: &Datapath, columns: &BTreeMap<Id, Vec<Option<Column>>>, device: &Device) -> Vec<Memory> {
    let mut by_read: BTreeMap<Read, Vec<&Column>> = BTreeMap::new();
    for (&id, own) in columns {
        // A column that follows one address bit or none takes no LUT.
        for column in own.iter().flatten().filter(|column| column.address_bits_read() > 1) {
            let known = by_read.entry((datapath.graph[id].args[0], column.len())).or_default();
            known.extend((!known.contains(&column)).then_some(column));
        }
    }
    let mut by_columns: BTreeMap<Vec<&Column>, Vec<Read>> = BTreeMap::new();
    by_read.into_iter().for_each(|(read, columns)| by_columns.entry(columns).or_default().push(read));
    let memory = |(columns, reads): (Vec<&Column>, Vec<Read>)| {
        let priced =
            columns.into_iter().map(|column| (column.clone(), device.areas.table * column.luts(device.lut_inputs)));
        Memory { columns: priced.collect(), reads, held: 0 }
    };
    by_columns.into_iter().map(memory).collect()
}

/// Spends the budget, always on the blocks that save the most each.
fn fill(memories: &mut [Memory], ram: &Ram, mut budget: Budget) {
    let in_order: Vec<Vec<(Column, f64)>> = memories.iter().map(|memory| memory.columns.clone()).collect();
    memories.iter_mut().for_each(|memory| memory.columns.sort_by(|a, b| b.1.total_cmp(&a.1)));
    loop {
        let steps = memories.iter_mut().filter_map(|memory| Some((memory.next_step(ram)?, memory)));
        let each = |&(_, blocks, saved): &(usize, u32, f64)| saved / f64::from(blocks);
        let best = steps.filter(|(step, _)| step.1 <= budget.left).max_by(|a, b| each(&a.0).total_cmp(&each(&b.0)));
        match best {
            Some(((held, blocks, saved), memory)) if budget.take(blocks, saved) => memory.held = held,
            _ => break,
        }
    }
    // In the tables' own order, a word of the memory reads as the entries side by side.
    for (memory, order) in memories.iter_mut().zip(in_order) {
        memory.columns[..memory.held].sort_by_cached_key(|column| order.iter().position(|known| known == column));
    }
}

/// A table's bits: from the memory where it has them, and else from a table in logic.
fn gathered(b: &mut Builder, columns: &[Option<Column>], memory: &Memory, entries: &Arc<[IBig]>, address: Id) -> Id {
    let place = |column: &Column| memory.columns[..memory.held].iter().position(|(held, _)| held == column);
    let is_left = |column: &&Column| place(column).is_none();
    let rest = columns.iter().zip(0..).filter_map(|(column, bit)| Some((bit, column.as_ref().filter(is_left)?)));
    let [in_ram, in_logic] =
        [entries.clone(), entries_of(entries.len(), rest)].map(|table| b.exact(Op::Rom(table), &[address]));
    let source = |(column, bit): (&Option<Column>, u32)| match column.as_ref().and_then(place) {
        Some(at) => (in_ram, at as u32),
        None => (in_logic, bit),
    };
    let sources: Vec<(Id, u32)> = columns.iter().zip(0..).map(source).collect();
    let zero = b.constant(0);
    sources.chunk_by(|low, high| *high == (low.0, low.1 + 1)).rfold(zero, |above, run| {
        let bits = b.field(run[0].0, run[0].1, Word::unsigned(run.len() as u32));
        if above == zero { bits } else { b.join(above, bits, run.len() as u32) }
    })
}

/// The table with each column at its bit, and zeros elsewhere.
fn entries_of<'a>(length: usize, columns: impl Iterator<Item = (usize, &'a Column)>) -> Arc<[IBig]> {
    let mut entries = vec![UBig::ZERO; length];
    for (bit, column) in columns {
        (0..length).filter(|&row| column.get(row)).for_each(|row| entries[row].set_bit(bit));
    }
    entries.into_iter().map(IBig::from).collect()
}
