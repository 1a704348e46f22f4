//! Reads named columns of numbers from CSV as spreadsheets save it, a row at a time.
//!
//! ```
//! use cordicc_flow::csv::Reader;
//!
//! let file = "Bench log\r\n\r\nnote;X\r\nwarm;1,5\r\n";
//! let rows: Vec<_> = Reader::new(file.as_bytes(), &["x"], None)?.collect::<Result<_, _>>()?;
//! assert_eq!((rows[0].number, rows[0].values[0].to_string()), (4, "3/2".into()));
//! # Ok::<(), String>(())
//! ```

mod cells;
mod header;
mod lines;
mod number;

use std::collections::VecDeque;
use std::io::Read;

use cordicc_num::RBig;

use cells::shown;
use header::Header;
use lines::{LONGEST_ROW, Lines};
pub use number::Mark;

/// So many rows are read ahead to learn what `1,234` means.
const LOOKAHEAD: usize = 1000;

/// The numbers of one row.
#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    /// Its line in the file, from 1.
    pub number: u64,
    /// A value for each name.
    pub values: Vec<RBig>,
    /// Each value as the file has it, in backticks.
    pub shown: Vec<String>,
}

/// A line's number, and its cells in the named columns.
type Cells = (u64, Vec<String>);

/// An iterator over a file's rows. An error reads well after the file's name.
pub struct Reader<'a> {
    lines: Lines<'a>,
    header: Header,
    /// The decimal mark once it is known, and what made it so.
    mark: Option<(Mark, String)>,
    ahead: VecDeque<Result<Cells, String>>,
}

impl<'a> Reader<'a> {
    /// Reads up to the header, which has a column for each name. Without a `mark`, the numbers must show theirs.
    pub fn new(bytes: impl Read + 'a, names: &[&str], mark: Option<Mark>) -> Result<Self, String> {
        let mut lines = Lines::new(bytes)?;
        let header = header::find(&mut lines, names)?;
        Ok(Self { lines, header, mark: mark.map(|mark| (mark, "`--decimal`".into())), ahead: VecDeque::new() })
    }

    /// Whether the next row is at hand, so that asking for it will not wait for a pipe.
    pub fn has_buffered(&self) -> bool {
        !self.ahead.is_empty() || self.lines.has_buffered()
    }

    fn read_cells(&mut self) -> Result<Option<Cells>, String> {
        let (Header { splitter, cells: titles, columns }, mut first) = (&mut self.header, 0);
        loop {
            let (line, is_open) = (self.lines.next()?, splitter.pending > 0);
            if is_open && (line.is_none() || splitter.pending > LONGEST_ROW) {
                return Err(format!("row {first}: a quote is never closed"));
            }
            let Some(line) = line else { return Ok(None) };
            first = if is_open { first } else { self.lines.number };
            let Some(cells) = splitter.feed(&line) else { continue };
            let used = cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
            // Files that were joined repeat their header.
            if used == 0 || cells[..used] == titles[..] {
                continue;
            }
            if used > titles.len() {
                return Err(format!(
                    "row {first} has {used} cells, and the header only {}\n\
                     help: name every column; with decimal commas, separate the cells by semicolons",
                    titles.len()
                ));
            }
            return Ok(Some((first, columns.iter().map(|&at| cells.get(at).cloned().unwrap_or_default()).collect())));
        }
    }

    /// Takes the mark from the first of these cells that shows one.
    fn learn(&mut self, (row, cells): &Cells) {
        if self.mark.is_none() {
            self.mark = cells.iter().find_map(|cell| Some((Mark::shown_by(cell)?, format!("row {row}"))));
        }
    }

    /// Decides the mark for a cell such as `1,234`, which is a number with either.
    fn settle(&mut self, row: u64, cell: &str) {
        let (separator, has_point) = (self.header.splitter.separator, cell.contains('.'));
        let is_plain_csv = has_point && separator == b',';
        while !is_plain_csv && self.mark.is_none() && self.ahead.len() < LOOKAHEAD {
            let Some(cells) = self.read_cells().transpose() else { break };
            let is_last = cells.as_ref().map(|cells| self.learn(cells)).is_err();
            self.ahead.push_back(cells);
            if is_last {
                break;
            }
        }
        // Semicolons separate cells just where the comma is the decimal mark.
        if self.mark.is_none() && has_point != (separator == b';') {
            self.mark = Some((if has_point { Mark::Point } else { Mark::Comma }, format!("row {row}")));
        }
    }

    fn value(&mut self, row: u64, cell: &str) -> Result<RBig, String> {
        let readings = Mark::ALL.map(|mark| mark.read(cell));
        match &readings {
            [None, None] if cell.is_empty() => return Err("the cell is empty".into()),
            [None, None] => return Err(format!("{} is not a number", shown(cell))),
            [Some(point), Some(comma)] if point == comma => return Ok(point.clone()),
            _ if self.mark.is_none() => self.settle(row, cell),
            _ => {}
        }
        let Some((mark, source)) = &self.mark else {
            let help = "help: say which with `--decimal point` or `--decimal comma`";
            return Err(format!("{} may have a decimal mark or a thousands separator\n{help}", shown(cell)));
        };
        let [point, comma] = readings;
        if *mark == Mark::Point { point } else { comma }.ok_or_else(|| {
            let (cell, mark) = (shown(cell), mark.name());
            format!("{cell} is no number with a decimal {mark}, which {source} has\nhelp: use one mark throughout")
        })
    }

    fn row(&mut self, cells: Cells) -> Result<Row, String> {
        self.learn(&cells);
        let ((number, cells), mut values) = (cells, Vec::new());
        for (position, cell) in cells.iter().enumerate() {
            let value = self.value(number, cell);
            let title = || shown(&self.header.cells[self.header.columns[position]]);
            values.push(value.map_err(|cause| format!("row {number}, column {}: {cause}", title()))?);
        }
        Ok(Row { number, values, shown: cells.iter().map(|cell| shown(cell)).collect() })
    }
}

impl Iterator for Reader<'_> {
    type Item = Result<Row, String>;

    fn next(&mut self) -> Option<Self::Item> {
        let cells = self.ahead.pop_front().or_else(|| self.read_cells().transpose())?;
        Some(cells.and_then(|cells| self.row(cells)))
    }
}
