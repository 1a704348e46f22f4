//! A file with a header: finds the row that names the inputs, and with it the separator.

use super::cells::{Splitter, shown};
use super::column::Column;
use super::lines::Lines;
use super::title::Wanted;
use super::{Cells, Layout, title};
use crate::Radix;

/// The header is looked for in so many lines, apart from SignalTap's list of buses.
const MOST_LINES: u64 = 100;

/// In a file of one column the first applies, so that a comma there is part of a number.
const SEPARATORS: [u8; 4] = *b"\t;,|";

/// How Vivado starts the row that has each column's radix.
const RADIX_ROW: &str = "Radix - ";

pub(super) struct Header {
    pub splitter: Splitter,
    titles: Vec<String>,
}

/// The column of each input, if these titles name them all.
pub(super) fn columns(wanted: &[Wanted], titles: &[String], layout: &Layout) -> Option<Result<Vec<Column>, String>> {
    let found: Vec<Vec<Column>> = wanted.iter().map(|one| title::candidates(one, wanted, titles)).collect();
    let only = |(Wanted { input, column }, mut found): (&Wanted, Vec<Column>)| match &found[..] {
        [first, second, ..] if first.title == second.title => {
            Err(format!("two columns are called `{column}`\nhelp: rename one"))
        }
        [first, second, ..] => {
            let [first, second] = [first, second].map(|column| shown(&column.title));
            Err(format!("both {first} and {second} may be `{column}`\nhelp: choose with `--columns {input}=COLUMN`"))
        }
        _ => {
            found[0].assume(layout.codes);
            Ok(found.swap_remove(0))
        }
    };
    found.iter().all(|columns| !columns.is_empty()).then(|| wanted.iter().zip(found).map(only).collect())
}

/// The columns that these titles lack.
pub(super) fn missing<'a>(wanted: &[Wanted<'a>], titles: &[String]) -> Vec<&'a str> {
    wanted.iter().filter(|one| title::candidates(one, wanted, titles).is_empty()).map(|one| one.column).collect()
}

/// A bus and its radix, from SignalTap's `bus[1..0] =, bus[1], bus[0], hex`.
fn group(cells: &[String]) -> Option<(String, String)> {
    let [bus, _, .., radix] = cells else { return None };
    Some((bus.strip_suffix(" =")?.into(), radix.clone()))
}

fn declare_groups(columns: &mut [Column], groups: &[(String, String)]) -> Result<(), String> {
    columns.iter_mut().try_for_each(|column| {
        match groups.iter().find(|(bus, _)| bus.eq_ignore_ascii_case(&column.title)) {
            Some((_, radix)) => column.declare(radix),
            // What is in no group is a single wire.
            None if column.bus.is_none() => column.declare(column.radix.unwrap_or(Radix::Bin).name()),
            None => Ok(()),
        }
    })
}

impl Header {
    pub fn find(lines: &mut Lines, wanted: &[Wanted], layout: &Layout) -> Result<(Self, Vec<Column>), String> {
        let (mut splitters, mut groups) = (Vec::from(SEPARATORS.map(Splitter::new)), Vec::new());
        // The row with the fewest names missing: how many, its number and its cells.
        let mut nearest: Option<(usize, u64, Vec<String>)> = None;
        while let Some(line) = if lines.number < MOST_LINES + groups.len() as u64 { lines.next()? } else { None } {
            let rows: Vec<_> = splitters.iter_mut().map(|splitter| splitter.feed(&line)).collect();
            if let Some(found) = rows.iter().flatten().find_map(|cells| group(cells)) {
                groups.push(found);
                continue;
            }
            for (at, titles) in rows.into_iter().enumerate().filter_map(|(at, cells)| Some((at, cells?))) {
                if let Some(columns) = columns(wanted, &titles, layout) {
                    let at_row = |cause| format!("row {}: {cause}", lines.number);
                    let mut columns = columns.map_err(at_row)?;
                    if title::is_capture(&titles) && !groups.is_empty() {
                        declare_groups(&mut columns, &groups).map_err(at_row)?;
                    }
                    return Ok((Self { splitter: splitters.swap_remove(at), titles }, columns));
                }
                let count = missing(wanted, &titles).len();
                let is_nearer = |(fewest, _, cells): &(usize, u64, Vec<String>)| {
                    count < *fewest || (count == *fewest && title::is_capture(&titles) && titles.len() > cells.len())
                };
                if !titles.is_empty() && nearest.as_ref().is_none_or(is_nearer) {
                    nearest = Some((count, lines.number, titles));
                }
            }
        }
        Err(not_found(wanted, nearest.map(|(_, row, cells)| (row, cells))))
    }

    /// The next row of data.
    pub fn next(&mut self, lines: &mut Lines, columns: &mut [Column]) -> Result<Option<Cells>, String> {
        while let Some((row, mut cells)) = self.splitter.next_row(lines)? {
            // Files that were joined repeat their header.
            if cells == self.titles {
                unlike_data(row, columns)?;
            } else if cells.len() > self.titles.len() {
                return Err(format!(
                    "row {row} has {} cells, and the header only {}\n\
                     help: name every column; with decimal commas, separate the cells by semicolons",
                    cells.len(),
                    self.titles.len()
                ));
            } else if let Some(first) = cells.iter_mut().find(|cell| cell.starts_with(RADIX_ROW)) {
                first.drain(..RADIX_ROW.len());
                cells.resize(self.titles.len(), String::new());
                let declared = columns.iter_mut().try_for_each(|column| column.declare(&cells[column.position]));
                declared.map_err(|cause| format!("row {row}: {cause}"))?;
            } else {
                return Ok(Some((row, cells)));
            }
        }
        Ok(None)
    }
}

/// Refuses to skip a row of titles, such as `a,b`, that could as well be a row of codes.
pub(super) fn unlike_data(row: u64, columns: &[Column]) -> Result<(), String> {
    match columns.iter().all(|column| column.radix.and_then(|radix| radix.read(&column.title)).is_some()) {
        true => Err(format!("row {row} may be titles or codes\nhelp: remove it, or start one of its codes with `0`")),
        false => Ok(()),
    }
}

fn not_found(wanted: &[Wanted], nearest: Option<(u64, Vec<String>)>) -> String {
    let names = wanted.iter().map(|one| one.input).collect::<Vec<_>>().join(",");
    let help = format!("help: start the file with a row that names the inputs: {names}");
    let Some((row, cells)) = nearest else { return format!("is empty\n{help}") };
    let missing = missing(wanted, &cells).join("` or `");
    let cells: Vec<String> = cells.iter().take(8).map(|cell| shown(cell)).collect();
    format!(
        "has no column `{missing}`; row {row} has {}\n{help}\n\
         help: or list the columns of a file without a header, `--columns {names}`, or choose one, `--columns INPUT=COLUMN`",
        cells.join(", ")
    )
}
