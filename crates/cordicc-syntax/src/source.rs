//! A spec's text, however its file was saved.

use crate::{Diagnostic, Span};

/// The most text that a spec may hold.
pub const MAX_SOURCE_BYTES: usize = 1 << 20;

/// A spec's text and the name that diagnostics give it.
#[derive(Clone, Debug)]
pub struct Source {
    /// Usually the file's path.
    pub name: String,
    /// The text, with `\n` line ends and no byte-order mark.
    pub text: String,
}

impl Source {
    /// Takes text with any kind of line end.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        let text: String = text.into();
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
        // Editors show all of these as line breaks, so each must end a `//` comment.
        let text = text.replace(['\r', '\u{85}', '\u{2028}', '\u{2029}'], "\n");
        Self { name: name.into(), text }
    }

    /// Takes a file's bytes: UTF-8, UTF-16, UTF-32 or Latin-1, with or without a byte-order mark.
    pub fn decode(name: impl Into<String>, bytes: &[u8]) -> Result<Self, Diagnostic> {
        let name = name.into();
        if bytes.len() > MAX_SOURCE_BYTES {
            return Err(too_large(&name));
        }
        let text = match bytes {
            [0xff, 0xfe, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
            [0, 0, 0xfe, 0xff, ..] => utf32(bytes, u32::from_be_bytes),
            [0xff, 0xfe, ..] | [1..=0xff, 0, ..] => utf16(bytes, u16::from_le_bytes),
            [0xfe, 0xff, ..] | [0, 1..=0xff, ..] => utf16(bytes, u16::from_be_bytes),
            _ => utf8_or_latin1(bytes),
        };
        if text.contains('\0') {
            return Err(Diagnostic::general(format!("`{name}` is not a text file"))
                .help("a spec is plain text that starts with `core NAME {`"));
        }
        Ok(Self::new(name, text))
    }

    /// The line and column, both from 1, at which the span starts. Columns count characters.
    pub fn position(&self, span: Span) -> (usize, usize) {
        let before = &self.text[..self.boundary(span.start)];
        let line = before.rsplit('\n').next().unwrap_or_default();
        (before.matches('\n').count() + 1, line.chars().count() + 1)
    }

    /// The text of a span.
    pub fn slice(&self, span: Span) -> &str {
        &self.text[self.boundary(span.start)..self.boundary(span.end.max(span.start))]
    }

    /// The last place at or before `offset` that is inside the text and between two characters.
    pub(crate) fn boundary(&self, offset: usize) -> usize {
        (0..=offset.min(self.text.len())).rfind(|&at| self.text.is_char_boundary(at)).unwrap_or(0)
    }
}

pub(crate) fn too_large(name: &str) -> Diagnostic {
    Diagnostic::general(format!("`{name}` is larger than 1 MiB, the limit for a spec"))
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let units = bytes.as_chunks().0.iter().map(|&pair| unit(pair));
    char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    let units = bytes.as_chunks().0.iter().map(|&four| unit(four));
    units.map(|code| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

fn utf8_or_latin1(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|&byte| match byte {
            // Windows puts punctuation here. Read as Latin-1, its ellipsis would end a comment.
            0x80..=0x9f => char::REPLACEMENT_CHARACTER,
            _ => char::from(byte),
        }));
    }
    text
}
