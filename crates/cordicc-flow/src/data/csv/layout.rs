//! What the user says about a file that does not say it itself.

use std::path::Path;

use super::Mark;
use super::cells::shown;
use super::title::{Wanted, is_part_of};
use crate::Radix;

/// How to read a file. The default suits one that names its columns and shows what its numbers are.
#[derive(Clone, Debug, Default)]
pub struct Layout {
    /// The items of `--columns`: the title of each column of a file without a header, and `INPUT=COLUMN`.
    pub columns: Vec<String>,
    /// The radix, if the cells are codes.
    pub codes: Option<Radix>,
    /// The decimal mark, where the numbers do not show it.
    pub mark: Option<Mark>,
    /// What the file's name suggests.
    pub kind: Kind,
}

/// A kind of file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    /// Anything else.
    #[default]
    Table,
    /// The words of a memory, as `$readmemh` and `$readmemb` take them. Nothing in it tells their radix.
    Memory,
    /// AMD's list of words, which starts with their radix.
    Coe,
}

impl Kind {
    /// The kind that a file's extension stands for.
    pub fn of(path: &Path) -> Self {
        match path.extension().and_then(|text| text.to_str()).map(str::to_ascii_lowercase).as_deref() {
            Some("mem" | "hex") => Self::Memory,
            Some("coe") => Self::Coe,
            _ => Self::Table,
        }
    }
}

impl Layout {
    fn pairs(&self) -> impl Iterator<Item = (&str, &str)> {
        self.columns.iter().filter_map(|item| item.split_once('=')).map(|(input, column)| (input.trim(), column.trim()))
    }

    pub(super) fn wanted<'a>(&'a self, inputs: &[&'a str]) -> Result<Vec<Wanted<'a>>, String> {
        if let Some((unknown, _)) = self.pairs().find(|(input, _)| !inputs.contains(input)) {
            let help = format!("help: write INPUT=COLUMN; the inputs are {}", inputs.join(", "));
            return Err(format!("cannot be read into {}, which is no input\n{help}", shown(unknown)));
        }
        let wanted =
            inputs.iter().map(|&input| match self.pairs().filter(|&(name, _)| name == input).collect::<Vec<_>>()[..] {
                [] => Ok(Wanted { input, column: input }),
                [(_, column)] if !column.is_empty() => Ok(Wanted { input, column }),
                _ => Err(format!("cannot be read: `--columns` must give `{input}` one column")),
            });
        wanted.collect()
    }

    /// The title of each column, if the file has none. In `i=adc_a,q` the `q` is no such title, since `adc_a` is not.
    pub(super) fn titles(&self) -> Option<Vec<String>> {
        let titles: Vec<String> =
            self.columns.iter().filter(|item| !item.contains('=')).map(|item| item.trim().into()).collect();
        let is_listed = |column: &str| titles.iter().any(|title| is_part_of(column, title));
        (!titles.is_empty() && self.pairs().all(|(_, column)| is_listed(column))).then_some(titles)
    }
}
