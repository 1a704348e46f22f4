//! A module as Verilog-2005.
//!
//! Every word is unsigned and every operand has its operation's width, so Verilog's own rules for widths and signs
//! never come into play. The one exception is a product, which is a statement of its own.

use cordicc_num::{IBig, UnsignedAbs};

use super::text::{Text, entries_per_line};
use super::{Binary, Comparison, Expr, Memory, Module, Op, Process, Section, SignalId, Table};

/// A wider constant is written in hexadecimal, in pieces of this many bits. Some tools limit a token's length.
const WIDEST_LITERAL: u32 = 128;

/// The most bits of a table that is one constant. Yosys's time grows with their square, and is a second or two here.
const LARGEST_CONSTANT_TABLE: usize = 1024;

/// The most entries of a memory in one `initial` block.
const ENTRIES_PER_BLOCK: usize = 256;

impl Module {
    /// The module in Verilog-2005, after a `` `timescale `` directive if one is given.
    pub fn verilog(&self, timescale: Option<&str>) -> String {
        let mut printer = Printer { module: self, text: Text::new("//") };
        printer.ports(timescale);
        self.sections.iter().for_each(|section| printer.section(section));
        printer.outputs();
        printer.text.close("endmodule");
        printer.text.finish()
    }
}

struct Printer<'a> {
    module: &'a Module,
    text: Text,
}

impl Printer<'_> {
    fn name(&self, net: SignalId) -> &str {
        &self.module.nets[net].name
    }

    fn declaration(&self, kind: &str, net: SignalId) -> String {
        match self.module.nets[net].width {
            1 => format!("{kind} {}", self.name(net)),
            width => format!("{kind} [{}:0] {}", width - 1, self.name(net)),
        }
    }

    fn ports(&mut self, timescale: Option<&str>) {
        match timescale {
            Some(timescale) => self.text.line(format!("`timescale {timescale}")),
            None => {
                self.text.line("/* verilator lint_off TIMESCALEMOD */  // It has no delays, so any timescale will do.")
            }
        }
        self.text.open(format!("module {} (", self.module.name));
        let inputs = self.module.inputs.iter().map(|&port| self.declaration("input wire", port));
        let outputs = self.module.outputs.iter().map(|&(port, _)| self.declaration("output wire", port));
        let ports: Vec<String> = inputs.chain(outputs).collect();
        ports.join(",\n").lines().for_each(|port| self.text.line(port));
        self.text.reopen(");");
        if timescale.is_none() {
            self.text.line("/* verilator lint_on TIMESCALEMOD */");
        }
    }

    fn section(&mut self, section: &Section) {
        self.text.blank();
        self.text.comment(&section.comment);
        section.tables.iter().for_each(|table| self.table(table));
        section.memories.iter().for_each(|memory| self.memory(memory));
        for &register in &section.registers {
            let net = &self.module.nets[register];
            self.text.commented(
                self.declaration(if net.is_kept { "(* keep *) reg" } else { "reg" }, register) + ";",
                &net.comment,
            );
        }
        for (wire, value) in &section.wires {
            self.text.line(format!("{} = {};", self.declaration("wire", *wire), self.expr(value)));
        }
        section.processes.iter().for_each(|process| self.process(process));
    }

    /// Yosys would make a `case` a memory, and move flip-flops into it.
    fn table(&mut self, table: &Table) {
        match is_constant(table.entries.len(), table.width) {
            true => self.constant_table(table),
            false => self.tree_table(table),
        }
    }

    /// A function in which each bit of the address chooses a half, and four entries stand on a line.
    fn tree_table(&mut self, Table { name, width, entries }: &Table) {
        let (at, bits) = (self.module.names.clone().fresh("at", ""), entries.len().ilog2());
        let cells: Vec<String> = entries.iter().map(|entry| literal(entry, *width)).collect();
        let columns = cells.iter().map(String::len).max().unwrap_or(0);
        let choices =
            |range: std::ops::Range<u32>| range.rev().map(|bit| format!("{at}[{bit}] ? ")).collect::<String>();
        let depth = |address: usize| address.trailing_ones().min(bits);
        let cell = |address: usize| format!("{}{:>columns$}", choices(0..depth(address).min(2)), cells[address]);
        self.text.open(format!("function [{}:0] {name}(input [{}:0] {at});", width - 1, bits - 1));
        self.text.commented(format!("{name} ="), "the last entry first");
        for bottom in (0..entries.len()).step_by(4).rev() {
            let top = (bottom + 3).min(entries.len() - 1);
            self.text.open(choices(2..depth(top)).trim_end());
            let row = (bottom..=top).rev().map(cell).collect::<Vec<_>>().join(" : ");
            self.text.commented(row + if bottom > 0 { " :" } else { ";" }, &format!("{top} to {bottom}"));
            self.text.close("");
        }
        self.text.close("endfunction");
    }

    /// One constant with the entries side by side.
    fn constant_table(&mut self, table: &Table) {
        let stride = stride(table.width);
        let entries: Vec<String> = table.entries.iter().rev().map(|entry| literal(entry, stride)).collect();
        let start = format!("localparam [{}:0] {} = {{", entries.len() * stride as usize - 1, table.name);
        let columns = entries.iter().map(String::len).max().unwrap_or(0);
        let per_line = entries_per_line(columns + ", ".len());
        self.text.commented(start, &format!("of {} bits each, the last first", table.width));
        self.text.open("");
        for (row, entries) in entries.chunks(per_line).enumerate() {
            let top = table.entries.len() - 1 - row * per_line;
            let (bottom, cells) = (top + 1 - entries.len(), entries.iter().map(|entry| format!("{entry:>columns$}")));
            let cells = cells.collect::<Vec<_>>().join(", ") + if bottom > 0 { "," } else { "};" };
            self.text.commented(cells, &format!("{top} to {bottom}"));
        }
        self.text.close("");
    }

    fn memory(&mut self, memory: &Memory) {
        let Memory { name, length, width, entries, .. } = memory;
        let attributes: Vec<String> =
            memory.attributes().iter().map(|(key, value)| format!("{key} = \"{value}\"")).collect();
        self.text.line(format!("(* {} *)", attributes.join(", ")));
        self.text.line(format!("reg [{}:0] {name} [0:{}];", width - 1, length - 1));
        let Some(entries) = entries else { return };
        let cells = entries
            .iter()
            .enumerate()
            .map(|(address, entry)| format!("{name}[{address}] = {};", literal(entry, *width)));
        let cells: Vec<String> = cells.collect();
        let per_line = entries_per_line(cells.iter().map(String::len).max().unwrap_or(0) + " ".len());
        // Yosys reads one block in a time that grows with the square of its length.
        for block in cells.chunks(ENTRIES_PER_BLOCK) {
            self.text.open("initial begin");
            block.chunks(per_line).for_each(|line| self.text.line(line.join(" ")));
            self.text.close("end");
        }
    }

    fn process(&mut self, process: &Process) {
        let clock = format!("always @(posedge {})", self.name(self.module.clock));
        let enable = process.enable.as_ref().map_or(String::new(), |enable| format!(" if ({})", self.expr(enable)));
        let [resets, mut loads] = [&process.resets, &process.loads].map(|loads| {
            loads
                .iter()
                .map(|(register, value)| format!("{} <= {};", self.name(*register), self.expr(value)))
                .collect::<Vec<_>>()
        });
        loads
            .extend(process.writes.iter().map(|[word, value]| format!("{} <= {};", self.expr(word), self.expr(value))));
        if resets.is_empty() {
            return self.statements(&format!("{clock}{enable}"), &loads);
        }
        let polarity = if self.module.resets_when_low { "!" } else { "" };
        self.text.open(clock);
        self.statements(&format!("if ({polarity}{})", self.name(self.module.reset)), &resets);
        self.statements(&format!("else{enable}"), &loads);
        self.text.close("");
    }

    fn statements(&mut self, head: &str, statements: &[String]) {
        if let [only] = statements
            && self.text.has_room(head.len() + " ".len() + only.len())
        {
            return self.text.line(format!("{head} {only}"));
        }
        self.text.open(format!("{head} begin"));
        statements.iter().for_each(|statement| self.text.line(statement));
        self.text.close("end");
    }

    fn outputs(&mut self) {
        for (port, value) in &self.module.outputs {
            self.text.line(format!("assign {} = {};", self.name(*port), self.expr(value)));
        }
        if !self.module.unread.is_empty() {
            // Linters pass over a signal with `unused` in its name.
            let name = self.module.names.clone().fresh("unused", "");
            self.text.blank();
            self.text.comment("Bits that the results do not depend on");
            self.text.line(format!("wire {name} = &{{1'b0, {}}};", self.list(&self.module.unread)));
        }
    }

    fn list(&self, parts: &[Expr]) -> String {
        parts.iter().map(|part| self.expr(part)).collect::<Vec<_>>().join(", ")
    }

    fn expr(&self, expr: &Expr) -> String {
        let operand = |position: usize| match &expr.args[position] {
            arg if arg.needs_brackets(&expr.op, position) => format!("({})", self.expr(arg)),
            arg => self.expr(arg),
        };
        let width = expr.width;
        match &expr.op {
            Op::Constant(value) => literal(value, width),
            Op::Signal(net) => self.name(*net).into(),
            Op::Slice(low) if width == 1 => format!("{}[{low}]", operand(0)),
            Op::Slice(low) => format!("{}[{}:{low}]", operand(0), low + width - 1),
            Op::Repeat => format!("{{{width}{{{}}}}}", self.list(&expr.args)),
            Op::Concat => format!("{{{}}}", self.list(&expr.args)),
            Op::Not => format!("~{}", operand(0)),
            Op::Binary(op) => format!("{} {} {}", operand(0), binary(*op), operand(1)),
            Op::Compare(op) => format!("{} {} {}", operand(0), comparison(*op), operand(1)),
            Op::Mux => format!("{} ? {} : {}", operand(0), operand(1), operand(2)),
            Op::Product { signed: false } => format!("{} * {}", operand(0), operand(1)),
            Op::Product { signed: true } => format!("$signed({}) * $signed({})", operand(0), operand(1)),
            Op::SignedSum => format!("$signed({}) + $signed({})", operand(0), operand(1)),
            Op::Word(_) => format!("{}[{}]", expr.table, self.expr(&expr.args[0])),
            Op::Lookup(entries) if !is_constant(entries.len(), width) => {
                format!("{}({})", expr.table, self.expr(&expr.args[0]))
            }
            Op::Lookup(_) => {
                let (table, address) = (&expr.table, &expr.args[0]);
                let address = if address.op == Op::Concat { self.list(&address.args) } else { self.expr(address) };
                match stride(width).ilog2() {
                    0 => format!("{table}[{{{address}}}]"),
                    zeros => format!("{table}[{{{address}, {zeros}'d0}} +: {width}]"),
                }
            }
        }
    }
}

fn is_constant(length: usize, width: u32) -> bool {
    length * stride(width) as usize <= LARGEST_CONSTANT_TABLE
}

/// The bits that an entry takes in its table: a power of two, so that finding it takes no product.
fn stride(width: u32) -> u32 {
    width.next_power_of_two()
}

fn literal(value: &IBig, width: u32) -> String {
    let bits = |low: u32, width: u32| cordicc_num::Word::unsigned(width).bits(&(value >> low as usize));
    match width {
        1 => format!("1'b{}", bits(0, 1)),
        ..=WIDEST_LITERAL => format!("{}{width}'d{}", if *value < IBig::ZERO { "-" } else { "" }, value.unsigned_abs()),
        _ => {
            let piece = |low: u32| {
                let width = WIDEST_LITERAL.min(width - low);
                format!("{width}'h{:x}", bits(low, width))
            };
            let pieces: Vec<String> = (0..width).step_by(WIDEST_LITERAL as usize).rev().map(piece).collect();
            format!("{{{}}}", pieces.join(", "))
        }
    }
}

fn binary(op: Binary) -> &'static str {
    match op {
        Binary::Add => "+",
        Binary::Subtract => "-",
        Binary::And => "&",
        Binary::Or => "|",
        Binary::Xor => "^",
    }
}

fn comparison(op: Comparison) -> &'static str {
    match op {
        Comparison::Equal => "==",
        Comparison::Unequal => "!=",
        Comparison::Less => "<",
        Comparison::AtMost => "<=",
        Comparison::Greater => ">",
        Comparison::AtLeast => ">=",
    }
}
