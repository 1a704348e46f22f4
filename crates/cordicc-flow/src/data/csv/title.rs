//! Finds an input's column among titles such as `i`, `i.code`, `u_rx/i[11:0]` and `rx:u_rx|i[11..0]`.

use super::column::{Bus, Column};

/// What stands between the levels of a design's hierarchy, in Vivado and in Quartus.
const LEVELS: [char; 2] = ['/', '|'];

/// An input, and the column that it is taken from.
pub(super) struct Wanted<'a> {
    pub input: &'a str,
    pub column: &'a str,
}

/// A title without its range of bits, and that range.
fn split(title: &str) -> (&str, Option<Bus>) {
    let parts = || {
        let (name, range) = title.strip_suffix(']')?.rsplit_once('[')?;
        let (left, right) = range.split_once(':').or_else(|| range.split_once(".."))?;
        Some((name.trim_end(), Some(Bus { left: left.parse().ok()?, right: right.parse().ok()? })))
    };
    parts().unwrap_or((title, None))
}

/// Whether `column` is the one with this title, or some of its bits.
pub(super) fn is_part_of(column: &str, title: &str) -> bool {
    split(column).0.eq_ignore_ascii_case(split(title).0)
}

/// Whether a row is the header of a Vivado ILA or SignalTap export.
pub(super) fn is_capture(titles: &[String]) -> bool {
    let starts = |title: &str, start: &str| title.get(..start.len()).is_some_and(|it| it.eq_ignore_ascii_case(start));
    titles.iter().any(|title| starts(title, "Sample in ") || starts(title, "time unit:"))
}

/// The ways in which a title can name a column, the surest first.
#[derive(Clone, Copy)]
enum Naming {
    Whole,
    Code,
    Probe,
}

impl Naming {
    fn names(self, title: &str, column: &str, same: impl Fn(&str, &str) -> bool, is_capture: bool) -> bool {
        match self {
            Self::Whole => same(title, column),
            Self::Code => title.rsplit_once('.').is_some_and(|(name, end)| same(name, column) && same(end, "code")),
            Self::Probe => {
                let ((path, bus), (name, slice)) = (split(title), split(column));
                let mut tails = path.match_indices(LEVELS).map(|(at, _)| &path[at + 1..]).chain([path]);
                // A line that was split at the wrong separator also ends in a probe's name.
                let is_one_cell = !title.contains([',', ';', '\t']);
                (is_capture || bus.or(slice).is_some()) && is_one_cell && tails.any(|tail| same(tail, name))
            }
        }
    }
}

/// The columns that `wanted` may mean: in exactly its case if there are any, or if case tells two inputs apart.
pub(super) fn candidates(wanted: &Wanted, all: &[Wanted], titles: &[String]) -> Vec<Column> {
    let name = wanted.column;
    let has_twin = all.iter().any(|other| other.column != name && other.column.eq_ignore_ascii_case(name));
    let is_capture = is_capture(titles);
    let find = |naming: Naming, exactly: bool| {
        let same = |a: &str, b: &str| if exactly { a == b } else { a.eq_ignore_ascii_case(b) };
        // NumPy writes the header as a comment.
        let bare = titles.iter().map(|title| title.trim_start_matches(['#', ' '])).enumerate();
        let named = bare.filter(|(_, title)| naming.names(title, name, same, is_capture));
        named.map(|(position, title)| column(naming, position, title, name)).collect::<Vec<_>>()
    };
    let tries = [Naming::Whole, Naming::Code, Naming::Probe].into_iter().flat_map(|way| [(way, true), (way, false)]);
    let found = tries.filter(|&(_, exactly)| exactly || !has_twin).map(|(way, exactly)| find(way, exactly));
    found.into_iter().find(|columns| !columns.is_empty()).unwrap_or_default()
}

fn column(naming: Naming, position: usize, title: &str, name: &str) -> Column {
    let (bus, is_probe) = (split(title).1, matches!(naming, Naming::Probe));
    Column {
        position,
        title: title.into(),
        bus,
        slice: split(name).1.filter(|&slice| Some(slice) != bus),
        holds_codes: is_probe || bus.is_some() || title.to_ascii_lowercase().ends_with(".code"),
        radix: None,
    }
}
