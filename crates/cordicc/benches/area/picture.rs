//! The README's picture: a 16-bit sine's LUTs for each budget of blocks, beside the peers'. It is drawn from the page.

/// A budget, and the title of its row on the page.
const GROUPS: [(&str, &str); 4] = [
    ("No device named", "| `sincos16` | "),
    ("iCE40, no blocks", "| `sincos16` | `ice40hx --rams 0 "),
    ("iCE40, 4 RAMs", "| `sincos16` | `ice40hx --rams 4 "),
    ("iCE40, 4 RAMs, 2 DSPs", "| `sincos16` | `ice40up "),
];

/// In pixels.
const WIDTH: u32 = 760;
const LEFT: u32 = 170;
const TOP: u32 = 34;
const BAR: u32 = 18;
const GROUP: u32 = 2 * BAR + 12;
const LUTS_PER_PIXEL: u32 = 7;

/// These show on a light and on a dark page.
const OURS: &str = "#2f81f7";
const GREY: &str = "#8b949e";

fn first_number(text: &str) -> u32 {
    text.split(|c: char| !c.is_ascii_digit()).find_map(|digits| digits.parse().ok()).expect("a count of LUTs")
}

fn bar(top: u32, luts: u32, name: &str, colour: &str) -> String {
    let (length, middle) = (luts.div_ceil(LUTS_PER_PIXEL), top + BAR - 5);
    format!(
        "<rect x='{LEFT}' y='{top}' width='{length}' height='{}' fill='{colour}'/>\
         <text x='{}' y='{middle}' fill='{colour}'>{luts} {name}</text>\n",
        BAR - 2,
        LEFT + length + 6
    )
}

pub fn svg(page: &str) -> String {
    let group = |(&(budget, title), top): (&(&str, &str), u32)| {
        let row = page.lines().find(|line| line.starts_with(title)).expect("the page has the row");
        let cells: Vec<&str> =
            row.trim_end_matches('|').split('|').skip(1).filter(|cell| !cell.contains('`')).collect();
        let peer = cells[cells.len() - 1];
        let name = peer.split_once(':').map_or("a textbook table design", |(name, _)| name.trim());
        format!("<text x='0' y='{}' fill='{GREY}'>{budget}</text>\n", top + BAR + 4)
            + &bar(top, first_number(cells[0]), "cordicc", OURS)
            + &bar(top + BAR, first_number(peer), name, GREY)
    };
    let groups: String = GROUPS.iter().zip((TOP..).step_by(GROUP as usize)).map(group).collect();
    let (title, height) = ("LUT4s of a 16-bit sine and cosine", TOP + GROUP * GROUPS.len() as u32);
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{WIDTH}' height='{height}' font-family='sans-serif' \
         font-size='14' role='img' aria-label='{title}'>\n\
         <text x='0' y='18' font-size='16' fill='{GREY}'>{title}</text>\n{groups}</svg>\n"
    )
}
