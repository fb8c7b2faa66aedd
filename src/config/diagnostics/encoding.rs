//! Tells when decoding has gone wrong, so that garbled names and titles do not reach the calendar.

use std::collections::BTreeSet;

use encoding_rs::WINDOWS_1252;

use crate::config::document::Document;
use crate::domain::values::ParseError;

/// Where the text is first not what its author saw, and why.
pub fn fault(document: &Document) -> Option<(usize, ParseError)> {
    let text = document.text.as_str();
    let encoding = document.saved.encoding;
    if let Some(at) =
        text.find(|c| c == '\0' || (document.saved.damaged && c == char::REPLACEMENT_CHARACTER))
    {
        let cause = format!(
            "the file holds bytes that are not text in {}",
            encoding.name()
        );
        return Some((at, ParseError::new(cause, "save it as plain text in UTF-8")));
    }
    if encoding != WINDOWS_1252 {
        return None;
    }
    if let Some(at) = stray_byte(text) {
        return Some((
            at,
            ParseError::new(
                "the file is UTF-8, but this character is not",
                "type it again",
            ),
        ));
    }
    let error = ParseError::new(
        "this text is neither UTF-8 nor Western European",
        "save the file as UTF-8",
    );
    other_script(text).map(|at| (at, error))
}

/// The first byte that is not UTF-8, in a file where more characters are than are not.
fn stray_byte(text: &str) -> Option<usize> {
    let bytes = WINDOWS_1252.encode(text).0;
    let sound: usize = bytes
        .utf8_chunks()
        .map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count())
        .sum();
    let stray = bytes
        .utf8_chunks()
        .filter(|chunk| !chunk.invalid().is_empty())
        .count();
    // Windows-1252 has one character for each byte.
    let (at, _) = text
        .char_indices()
        .nth(bytes.utf8_chunks().next()?.valid().len())?;
    (sound > stray).then_some(at)
}

/// Outside comments, a run of more different characters beyond ASCII than a Western word has in a row.
fn other_script(text: &str) -> Option<usize> {
    const MAX_IN_A_ROW: usize = 3;
    const PUNCTUATION: &str = "„“”‚‘’«»–—…•¡¿\u{a0}";
    let mut run = BTreeSet::new();
    let mut in_comment = false;
    text.find(|c: char| {
        in_comment = c == '#' || (in_comment && c != '\n');
        if c.is_ascii() || in_comment {
            run.clear();
        } else if !PUNCTUATION.contains(c) {
            run.insert(c);
        }
        run.len() > MAX_IN_A_ROW
    })
}
