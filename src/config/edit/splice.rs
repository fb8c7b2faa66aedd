//! One stretch of the text and what takes its place, and how names and text are written there.

use std::ops::Range;

use crate::config::diagnostics::syntax::toml_key;
use crate::config::document::Document;
use crate::config::parse::entry::Entry;

/// The text to take out, and what goes in its place.
pub type Splice = (Range<usize>, String);

pub fn insertion(at: usize, text: String) -> Splice {
    (at..at, text)
}

/// The line breaks that `text` lacks to end with a blank line.
pub fn blank_line_after(text: &str) -> String {
    let blank_end = &text[text.trim_end().len()..];
    "\n".repeat(2_usize.saturating_sub(blank_end.matches('\n').count()))
}

pub fn is_inline(table: Entry, document: &Document) -> bool {
    document
        .text
        .get(table.value_span())
        .is_some_and(|text| text.starts_with('{'))
}

pub fn key(name: &str, document: &Document) -> String {
    if toml_key(name) == name {
        name.to_owned()
    } else {
        string(name, document)
    }
}

/// A TOML string on one line, with an escape for each character that the file's encoding lacks.
pub fn string(text: &str, document: &Document) -> String {
    let escaped = text.chars().map(|c| match c {
        '"' | '\\' | '\n' | '\t' => c.escape_default().to_string(),
        c if c.is_control() || !document.saved.can_hold(c) => format!("\\U{:08X}", u32::from(c)),
        c => c.to_string(),
    });
    format!("\"{}\"", escaped.collect::<String>())
}
