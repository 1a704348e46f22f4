//! Finds the row that names the inputs, and with it the separator.

use super::cells::{Splitter, shown};
use super::lines::Lines;

/// The header is looked for in so many lines.
const MOST_LINES: u64 = 100;

/// In a file of one column the first applies, so that a comma there is part of a number.
const SEPARATORS: [u8; 4] = *b"\t;,|";

pub(super) struct Header {
    pub splitter: Splitter,
    /// Its cells, up to the last that is not empty.
    pub cells: Vec<String>,
    /// The column of each name.
    pub columns: Vec<usize>,
}

/// The columns called `name`: in exactly that case if there are any, or if case tells two inputs apart.
fn columns_of(name: &str, names: &[&str], cells: &[String]) -> Vec<usize> {
    let has_twin = names.iter().any(|&other| other != name && other.eq_ignore_ascii_case(name));
    // NumPy writes the header as a comment.
    let titles: Vec<&str> = cells.iter().map(|cell| cell.trim_start_matches(['#', ' '])).collect();
    let exactly = has_twin || titles.contains(&name);
    let matches = |cell: &str| if exactly { cell == name } else { cell.eq_ignore_ascii_case(name) };
    (0..cells.len()).filter(|&at| matches(titles[at])).collect()
}

pub(super) fn find(lines: &mut Lines, names: &[&str]) -> Result<Header, String> {
    let mut splitters: Vec<Splitter> = SEPARATORS.map(Splitter::new).into();
    // The row with the most names: how many, its number and its cells.
    let mut nearest: Option<(usize, u64, Vec<String>)> = None;
    while let Some(line) = if lines.number < MOST_LINES { lines.next()? } else { None } {
        for at in 0..splitters.len() {
            let Some(mut cells) = splitters[at].feed(&line) else { continue };
            cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
            let found: Vec<Vec<usize>> = names.iter().map(|name| columns_of(name, names, &cells)).collect();
            let count = found.iter().filter(|columns| !columns.is_empty()).count();
            if count == names.len() {
                if let Some((name, _)) = names.iter().zip(&found).find(|(_, columns)| columns.len() > 1) {
                    return Err(format!("row {}: two columns are called `{name}`\nhelp: rename one", lines.number));
                }
                return Ok(Header { splitter: splitters.swap_remove(at), cells, columns: found.concat() });
            }
            if !cells.is_empty() && nearest.as_ref().is_none_or(|(most, ..)| count > *most) {
                nearest = Some((count, lines.number, cells));
            }
        }
    }
    let help = format!("help: start the file with a row that names the inputs: {}", names.join(","));
    let Some((_, row, cells)) = nearest else { return Err(format!("is empty\n{help}")) };
    let missing: Vec<&str> = names.iter().copied().filter(|name| columns_of(name, names, &cells).is_empty()).collect();
    let cells: Vec<String> = cells.iter().take(8).map(|cell| shown(cell)).collect();
    Err(format!("has no column `{}`; row {row} has {}\n{help}", missing.join("` or `"), cells.join(", ")))
}
