//! Which lines of a note are checkboxes: those of that form which lie in no code, comment or front matter.

use std::ops::Range;

use encoding_rs::{UTF_8, WINDOWS_1252};
use pulldown_cmark::{Event, Parser, Tag};
use serde::{Deserialize, Serialize};

use super::checkbox::Checkbox;
use crate::text::digest::digest;
use crate::text::encoding::{Decoded, decode, lone_returns_as_feeds};

/// One stray byte does not make a note Windows-1252 if it has emoji, whose meaning would be lost.
pub fn text_of(bytes: &[u8]) -> Decoded {
    let decoded = decode(bytes);
    let has_symbol = |text: &str| text.chars().any(|c| c.len_utf8() > 2);
    if decoded.encoding == WINDOWS_1252 && bytes.utf8_chunks().any(|it| has_symbol(it.valid())) {
        return Decoded {
            text: String::from_utf8_lossy(bytes).into_owned(),
            encoding: UTF_8,
            damaged: true,
            ..decoded
        };
    }
    decoded
}

/// The line of a checkbox, without its line break.
#[derive(Debug, Serialize, Deserialize)]
pub struct Found {
    /// From 1.
    pub number: usize,
    /// In the text.
    pub start: usize,
    pub written: String,
    /// A digest of the last heading above it.
    pub section: String,
}

pub fn checkboxes(text: &str) -> Vec<Found> {
    let mut found = Vec::new();
    let mut heading = "";
    let mut section = None;
    for (number, span) in (1..).zip(lines(text)) {
        let line = &text[span.clone()];
        if line.starts_with('#') && line.trim_start_matches('#').starts_with(' ') {
            (heading, section) = (line.trim_end(), None);
        } else if Checkbox::of(line).is_some() {
            found.push(Found {
                number,
                start: span.start,
                written: line.to_owned(),
                section: section
                    .get_or_insert_with(|| digest([heading])[..8].to_owned())
                    .clone(),
            });
        }
    }
    if found.is_empty() {
        return found;
    }
    let body = front_matter_end(text);
    let code = code(text, body);
    let comments = comments(text, body, &code.all);
    found.retain(|line| {
        let status = Checkbox::of(&line.written).map_or(0, |it| it.span.start);
        let at = line.start + status;
        at >= body && !holds(&code.blocks, at) && !holds(&comments, at)
    });
    found
}

/// They end in a line feed, a carriage return, or both.
fn lines(text: &str) -> impl Iterator<Item = Range<usize>> {
    let mut start = 0;
    std::iter::from_fn(move || {
        let rest = text
            .as_bytes()
            .get(start..)
            .filter(|rest| !rest.is_empty())?;
        let length = rest.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
        let line = start..start + length.unwrap_or(rest.len());
        start = line.end
            + if text[line.end..].starts_with("\r\n") {
                2
            } else {
                1
            };
        Some(line)
    })
}

/// 0 if there is none. Two rules with a list between them are no front matter, which starts with a key.
fn front_matter_end(text: &str) -> usize {
    let is_rule = |line: &Range<usize>| text[line.clone()].trim_end() == "---";
    let starts_with_key = |line: Range<usize>| {
        text[line.clone()].contains(':')
            && !text[line].trim_start().starts_with(['-', '*', '+', '#'])
    };
    let mut lines = lines(text)
        .filter(|line| !line.is_empty() || line.start == 0)
        .peekable();
    let is_opened = lines.next().is_some_and(|line| is_rule(&line))
        && lines.peek().cloned().is_some_and(starts_with_key);
    let closing = lines.find(|line| !is_opened || is_rule(line));
    closing.filter(|_| is_opened).map_or(0, |line| line.end)
}

/// In order.
#[derive(Default)]
struct Code {
    blocks: Vec<Range<usize>>,
    /// With the spans of code in a line.
    all: Vec<Range<usize>>,
}

fn code(text: &str, body: usize) -> Code {
    // A lone carriage return does not end every kind of block for pulldown-cmark.
    let markdown = lone_returns_as_feeds(&text[body..]);
    let mut code = Code::default();
    for (event, span) in Parser::new(&markdown).into_offset_iter() {
        let span = body + span.start..body + span.end;
        match event {
            Event::Start(Tag::CodeBlock(_)) => code.blocks.push(span.clone()),
            Event::Code(_) => {}
            _ => continue,
        }
        code.all.push(span);
    }
    code
}

/// Obsidian's and HTML's, in order. One that is never closed counts only if it begins a line.
fn comments(text: &str, body: usize, code: &[Range<usize>]) -> Vec<Range<usize>> {
    let mut comments = Vec::new();
    let mut unclosed = Vec::new();
    let mut resume = body;
    for (start, _) in text.match_indices(['%', '<']) {
        let signs = [("%%", "%%"), ("<!--", "-->")];
        let Some((opening, closing)) = signs
            .into_iter()
            .find(|(it, _)| text[start..].starts_with(it))
        else {
            continue;
        };
        if start < resume || holds(code, start) {
            continue;
        }
        let inside = start + opening.len();
        let length = (!unclosed.contains(&closing)).then(|| text[inside..].find(closing));
        let before = text[..start].trim_end_matches([' ', '\t']);
        resume = match length.flatten() {
            Some(length) => inside + length + closing.len(),
            None if before.is_empty() || before.ends_with(['\n', '\r']) => text.len(),
            None => {
                unclosed.extend(length.map(|_| closing));
                inside
            }
        };
        comments.push(start..resume);
    }
    comments
}

fn holds(spans: &[Range<usize>], offset: usize) -> bool {
    let next = spans.partition_point(|span| span.end <= offset);
    spans.get(next).is_some_and(|span| span.contains(&offset))
}
