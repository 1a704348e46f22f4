//! Prints a diagnostic with the source lines that it is about.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use crate::{Diagnostic, Source, Span};

/// Lines that a span may cover before only its first is shown.
const MAX_SPAN_LINES: usize = 6;
/// Bytes of a line that are shown whole; of a longer one, a window of this size is.
const MAX_LINE: usize = 160;
/// Characters of a message; only one that quotes an enormous name or number has more.
const MAX_MESSAGE: usize = 600;

/// Some lines of the source, cut down to what a terminal can show.
struct Excerpt {
    text: String,
    first_line: usize,
    /// Where `text` would start in the source, counting a leading ellipsis as source bytes.
    offset: usize,
    end: usize,
    starts_line: bool,
}

impl Excerpt {
    fn holds(&self, span: Span) -> bool {
        self.offset <= span.start && span.start <= self.end
    }
}

impl Source {
    /// The diagnostic as a terminal shows it, with `FILE:LINE:COLUMN` and no final newline.
    pub fn render(&self, diagnostic: &Diagnostic, colour: bool) -> String {
        let level = if diagnostic.is_error() { Level::ERROR } else { Level::WARNING };
        let mut group = Group::with_title(level.primary_title(tidy(&diagnostic.message)));
        let details = &diagnostic.details;

        if let Some(span) = diagnostic.span {
            let span = self.visible(span);
            let mut marks = vec![(AnnotationKind::Primary, span, details.label.as_deref())];
            for (other, text) in &details.others {
                marks.push((AnnotationKind::Context, self.visible(*other), Some(text.as_str())));
            }
            let all = marks.iter().fold(span, |all, mark| all.to(mark.1));
            let name = tidy(&self.name);
            let together = self.whole_lines(all);
            let excerpts = match together {
                Some(excerpt) => vec![(excerpt, marks)],
                None => marks.into_iter().map(|mark| (self.window(mark.1), vec![mark])).collect(),
            };
            for (index, (excerpt, marks)) in excerpts.into_iter().enumerate() {
                // The renderer drops an empty last line, and a mark on it would move up a line.
                let padding = if excerpt.text.ends_with('\n') { " " } else { "" };
                let mut snippet = Snippet::source(excerpt.text.clone() + padding).line_start(excerpt.first_line);
                if index == 0 && excerpt.starts_line {
                    snippet = snippet.path(name.clone());
                } else if index == 0 {
                    let (line, column) = self.position(span);
                    group = group.element(Origin::path(name.clone()).line(line).char_column(column));
                }
                for (kind, span, label) in marks.into_iter().filter(|mark| excerpt.holds(mark.1)) {
                    let range = span.start - excerpt.offset..span.end.min(excerpt.end) - excerpt.offset;
                    snippet = snippet.annotation(kind.span(range).label(label.map(tidy)));
                }
                group = group.element(snippet);
            }
        }
        let notes = details.notes.iter().map(|note| Level::NOTE.message(tidy(note)));
        let helps = details.helps.iter().map(|help| Level::HELP.message(tidy(help)));
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        renderer.term_width(4 * MAX_LINE).render(&[group.elements(notes).elements(helps)])
    }

    /// The part of a span that is worth underlining.
    fn visible(&self, span: Span) -> Span {
        let start = self.boundary(span.start);
        let text = self.slice(span).trim_end_matches('\n');
        let shown = match text.split_once('\n') {
            Some((first, _)) if text.lines().nth(MAX_SPAN_LINES).is_some() => first,
            _ => text,
        };
        Span::new(start, start + shown.len())
    }

    /// The lines that the span touches, without the last line end.
    fn lines_of(&self, span: Span) -> Span {
        let start = self.text[..span.start].rfind('\n').map_or(0, |at| at + 1);
        let end = self.text[span.end..].find('\n').map_or(self.text.len(), |at| span.end + at);
        Span::new(start, end)
    }

    fn whole_lines(&self, span: Span) -> Option<Excerpt> {
        let lines = self.lines_of(span);
        let text = self.slice(lines);
        (text.len() < 1 << 16 && text.lines().all(|line| line.len() <= MAX_LINE)).then(|| Excerpt {
            text: printable(text),
            first_line: self.position(lines).0,
            offset: lines.start,
            end: lines.end,
            starts_line: true,
        })
    }

    /// The surroundings of the span's start.
    fn window(&self, span: Span) -> Excerpt {
        let line = self.lines_of(Span::new(span.start, span.start));
        let starts_line = span.start - line.start <= MAX_LINE / 2;
        let start = if starts_line { line.start } else { self.boundary(span.start - MAX_LINE / 4) };
        let end = self.boundary(line.end.min(start + MAX_LINE * 3 / 4));
        let before = if starts_line { "" } else { "..." };
        let after = if end == line.end { "" } else { "..." };
        Excerpt {
            text: format!("{before}{}{after}", printable(&self.text[start..end])),
            first_line: self.position(line).0,
            offset: start - before.len(),
            end,
            starts_line,
        }
    }
}

/// Replaces the control characters that the renderer lets through, keeping every offset.
fn printable(text: &str) -> String {
    text.replace(|c| ('\u{80}'..='\u{9f}').contains(&c), "¿")
}

/// Keeps what a message quotes from driving or flooding the terminal.
fn tidy(text: &str) -> String {
    let mut shown: String = text
        .chars()
        .take(MAX_MESSAGE)
        .map(|c| if c.is_control() && c != '\n' { char::REPLACEMENT_CHARACTER } else { c })
        .collect();
    if text.chars().nth(MAX_MESSAGE).is_some() {
        shown.push_str("...");
    }
    shown
}
