//! A line that has the form of a task: `> - [ ] text`.

use std::ops::Range;

/// Text that is pasted from a page may have the last.
const SPACES: [char; 3] = [' ', '\t', '\u{a0}'];

pub struct Checkbox<'a> {
    pub status: char,
    /// Of the status, in the line.
    pub span: Range<usize>,
    /// All that follows the closing bracket.
    pub rest: &'a str,
}

impl<'a> Checkbox<'a> {
    pub fn of(line: &'a str) -> Option<Self> {
        let item = line.trim_start_matches(|c| SPACES.contains(&c) || c == '>');
        let after_number = item.trim_start_matches(|c: char| c.is_ascii_digit());
        let after_marker = match after_number.len() < item.len() {
            true => after_number.strip_prefix(['.', ')'])?,
            false => item.strip_prefix(['-', '*', '+'])?,
        };
        let spaced = after_marker.strip_prefix(SPACES)?;
        let inside = spaced.trim_start_matches(SPACES).strip_prefix('[')?;
        let status = inside.chars().next()?;
        let rest = inside[status.len_utf8()..].strip_prefix(']')?;
        let start = line.len() - inside.len();
        // Anything else makes it a link.
        rest.chars()
            .next()
            .is_none_or(char::is_whitespace)
            .then(|| Self {
                status,
                span: start..start + status.len_utf8(),
                rest,
            })
    }
}
