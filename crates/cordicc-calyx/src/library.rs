//! The primitives of a program: those of `futil/` that it uses, and one for each table and wide constant.

use std::collections::BTreeSet;
use std::fmt::{self, Display, Formatter, Write};

use cordicc_num::{BitTest, IBig, UBig, Word};

// The crate links to the workspace's `futil/`, and Cargo packages what a link points to.
const PRIMITIVES: &str = include_str!("../futil/primitives.futil");
const CONTROL: &str = include_str!("../futil/control.futil");

/// The primitives whose names Calyx dictates.
pub(crate) const STANDARD: [&str; 4] = ["std_wire", "std_add", "std_reg", "undef"];

/// Between a core's name and its modules' own. One underscore could collide with a second core's name.
pub(crate) const SEPARATOR: &str = "__";

/// The name of the top component: the core's, unless Calyx has a use for that.
pub(crate) fn top_name(core: &str) -> String {
    if STANDARD.contains(&core) { format!("{core}{SEPARATOR}top") } else { core.into() }
}

pub(crate) struct Library {
    core: String,
    used: BTreeSet<&'static str>,
    /// Each generated primitive's definition, from its signature on.
    generated: Vec<String>,
    pub has_control: bool,
}

impl Library {
    pub fn new(core: &str) -> Self {
        Self { core: core.into(), used: BTreeSet::new(), generated: Vec::new(), has_control: false }
    }

    pub fn prefixed(&self, name: &str) -> String {
        format!("{}{SEPARATOR}{name}", self.core)
    }

    /// The name of a primitive of `primitives.futil`.
    pub fn primitive(&mut self, name: &'static str) -> String {
        self.used.insert(name);
        self.prefixed(name)
    }

    /// The name of a primitive whose output is `bits`.
    pub fn constant(&mut self, bits: &UBig, width: u32) -> String {
        self.generate(format!("() -> (out: {width}) {{\n  assign out = {width}'h{bits:x};\n}}"))
    }

    /// The name of a primitive that looks up `entries`.
    ///
    /// Each output bit indexes its own column. Yosys would make a `case` a memory, and give that flip-flops.
    pub fn table(&mut self, entries: &[IBig], word: Word) -> String {
        let (length, rows): (usize, Vec<UBig>) =
            (entries.len(), entries.iter().map(|entry| word.bits(entry)).collect());
        let mut text = format!("(address: {}) -> (out: {}) {{\n", length.ilog2(), word.width);
        for bit in 0..word.width {
            let mut column = UBig::ZERO;
            (0..length).filter(|&row| rows[row].bit(bit as usize)).for_each(|row| column.set_bit(row));
            let target = if word.width == 1 { "out".into() } else { format!("out[{bit}]") };
            let _ = writeln!(text, "  localparam [{}:0] BIT{bit} = {length}'h{column:x};", length - 1);
            let _ = writeln!(text, "  assign {target} = BIT{bit}[address];");
        }
        self.generate(text + "}")
    }

    fn generate(&mut self, definition: String) -> String {
        let index = self.generated.iter().position(|known| *known == definition).unwrap_or(self.generated.len());
        if index == self.generated.len() {
            self.generated.push(definition);
        }
        self.generated_name(index)
    }

    fn generated_name(&self, index: usize) -> String {
        self.prefixed(&format!("table{index}"))
    }
}

/// A file's primitives, without the comment at its top.
fn definitions(file: &str) -> impl Iterator<Item = &str> {
    file.split("\n\n").skip(1).map(str::trim_end)
}

impl Display for Library {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        for definition in definitions(PRIMITIVES) {
            if self.used.iter().any(|name| definition.contains(&format!("CORE{SEPARATOR}{name}["))) {
                writeln!(f, "{}\n", definition.replacen("CORE", &self.core, 1))?;
            }
        }
        for (index, definition) in self.generated.iter().enumerate() {
            writeln!(f, "comb primitive {}{definition}\n", self.generated_name(index))?;
        }
        definitions(CONTROL).filter(|_| self.has_control).try_for_each(|definition| writeln!(f, "{definition}\n"))
    }
}
