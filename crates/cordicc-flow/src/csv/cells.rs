//! Lines to rows of cells.

use csv_core::{ReadRecordResult, Reader, ReaderBuilder};

/// Splits at one separator. A quoted cell may span lines.
pub(super) struct Splitter {
    pub separator: u8,
    reader: Reader,
    text: Vec<u8>,
    ends: Vec<usize>,
    /// The bytes taken of a row that is not finished.
    pub pending: usize,
}

impl Splitter {
    pub fn new(separator: u8) -> Self {
        let reader = ReaderBuilder::new().delimiter(separator).build();
        Self { separator, reader, text: Vec::new(), ends: Vec::new(), pending: 0 }
    }

    /// The trimmed cells of the row that this line ends, if it ends one.
    pub fn feed(&mut self, line: &[u8]) -> Option<Vec<String>> {
        if self.pending == 0 && line == b"\n" {
            return None;
        }
        let (text, ends) = (self.text.len(), self.ends.len());
        self.text.resize(text + line.len() + 1, 0);
        self.ends.resize(ends + line.len() + 1, 0);
        let (result, _, bytes, cells) = self.reader.read_record(line, &mut self.text[text..], &mut self.ends[ends..]);
        self.text.truncate(text + bytes);
        self.ends.truncate(ends + cells);
        if result != ReadRecordResult::Record {
            self.pending += line.len();
            return None;
        }
        let starts = [0].into_iter().chain(self.ends.iter().copied());
        let cells = starts.zip(&self.ends).map(|(start, &end)| tidied(&self.text[start..end])).collect();
        self.text.clear();
        self.ends.clear();
        self.pending = 0;
        Some(cells)
    }
}

/// Names and numbers are ASCII in every code page, so Latin-1 serves for what is not UTF-8.
fn tidied(cell: &[u8]) -> String {
    let text = str::from_utf8(cell).map_or_else(|_| cell.iter().map(|&byte| char::from(byte)).collect(), str::to_owned);
    let text = text.trim_matches(|c: char| c.is_whitespace() || "\u{feff}\u{200b}\u{1a}".contains(c));
    // Quotes after a space are not CSV's own, and `="1.5"` is how exports keep a spreadsheet from rounding.
    let quoted = text.strip_prefix('=').unwrap_or(text).strip_prefix('"').and_then(|text| text.strip_suffix('"'));
    quoted.unwrap_or(text).trim().into()
}

/// A cell for a message: short, and harmless to a terminal.
pub(super) fn shown(cell: &str) -> String {
    let start: String = cell.chars().take(60).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("`{start}{}`", if cell.chars().nth(60).is_some() { "..." } else { "" })
}
