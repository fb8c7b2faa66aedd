//! Comments at the end of the file that say which edits from the calendar it already holds.
//!
//! One is saved in the same write as its edit, and stays until the calendar no longer asks for that. So the edit is made
//! once, whatever becomes of the cycle and the database in between.

use std::collections::BTreeMap;
use std::path::Path;

use super::document::Document;
use super::error::Error;

const LABEL: &str = "# Slotwise removes this line by itself. Taken from the calendar: ";

/// What was done, by what asked for it. Both are ASCII, and a key is one word.
pub type Receipts = BTreeMap<String, String>;

pub fn read(document: &Document) -> Receipts {
    let lines = document.text.lines();
    let pairs = lines.filter_map(|line| line.strip_prefix(LABEL)?.trim().split_once(' '));
    pairs
        .map(|(key, value)| (key.to_owned(), value.to_owned()))
        .collect()
}

/// The file as it was before [`appended_to`].
pub fn removed_from(bytes: &[u8], path: &Path) -> Result<Vec<u8>, Error> {
    let mut bytes = bytes.to_owned();
    loop {
        let document = Document::decode(&bytes, path)?;
        let text = &document.text;
        let mut found = text.rmatch_indices(LABEL).map(|(at, _)| at);
        let Some(start) = found.find(|&at| document.line(at).start == at) else {
            return Ok(bytes);
        };
        let mut line = document.line(start);
        if !text[line.clone()].ends_with('\n') {
            line.start = text[..start].trim_end_matches(['\r', '\n']).len();
        }
        bytes = document.replacing([(line, String::new())]);
    }
}

pub fn appended_to(bytes: &[u8], receipts: &Receipts, path: &Path) -> Result<Vec<u8>, Error> {
    if receipts.is_empty() {
        return Ok(bytes.to_owned());
    }
    let document = Document::decode(bytes, path)?;
    let end = document.text.len();
    let line = |(key, value)| {
        if document.text.ends_with('\n') {
            format!("{LABEL}{key} {value}\n")
        } else {
            format!("\n{LABEL}{key} {value}")
        }
    };
    let lines = String::from_iter(receipts.iter().map(line));
    let bytes = document.replacing([(end..end, lines)]);
    // They must not take the file past its limit.
    Document::decode(&bytes, path)?;
    Ok(bytes)
}
