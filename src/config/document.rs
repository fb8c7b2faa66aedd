//! The text of the file, its lines, and the way in which it was saved.

use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::Path;

use super::error::{Error, Excerpt, MAX_BYTES};
use crate::text::encoding::{Decoded, decode, lone_returns_as_feeds};
use crate::text::safe::printable;
use crate::text::secret::masked;

/// Stops just past the limit, however large the file is.
pub fn read(path: &Path) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    let read =
        File::open(path).and_then(|file| file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes));
    read.map(|_| bytes)
        .map_err(|cause| Error::reading(path, cause))
}

pub struct Document {
    pub saved: Decoded,
    /// The saved text with each lone carriage return as a line feed. Offsets are the same in both.
    pub text: String,
    line_starts: Vec<usize>,
}

impl Document {
    pub fn decode(bytes: &[u8], path: &Path) -> Result<Self, Error> {
        if bytes.len() > MAX_BYTES {
            return Err(Error::TooLarge(path.to_owned()));
        }
        let saved = decode(bytes);
        let text = lone_returns_as_feeds(&saved.text);
        let line_starts = [0]
            .into_iter()
            .chain(text.match_indices('\n').map(|(at, _)| at + 1))
            .collect();
        Ok(Self {
            saved,
            text,
            line_starts,
        })
    }

    /// From 1.
    pub fn line_number(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset)
    }

    /// The line that holds `offset`, with its line break.
    pub fn line(&self, offset: usize) -> Range<usize> {
        let number = self.line_number(offset);
        self.line_starts[number - 1]
            ..self
                .line_starts
                .get(number)
                .copied()
                .unwrap_or(self.text.len())
    }

    /// The first line of `span`, cut to a length that can be read, and without the secrets of addresses.
    pub fn excerpt(&self, span: Range<usize>) -> Excerpt {
        const REACH: usize = 100;
        let line = self.line(span.start);
        let text = masked(self.text[line.clone()].trim_end_matches(['\r', '\n']));
        let inside = |offset: usize| text.floor_char_boundary(offset);
        let start = inside(span.start - line.start);
        let end = inside(
            span.end
                .saturating_sub(line.start)
                .clamp(start, start + REACH),
        );
        let before = printable(&text[inside(start.saturating_sub(REACH))..start]);
        let marked = printable(&text[start..end]);
        let after = printable(&text[end..inside(end + REACH)]);
        Excerpt {
            line: self.line_number(line.start),
            marked: before.len()..before.len() + marked.len(),
            text: before + &marked + &after,
        }
    }

    /// The line break that ends the first line.
    pub fn line_break(&self) -> &'static str {
        let first = &self.saved.text[self.line(0)];
        ["\r\n", "\r"]
            .into_iter()
            .find(|ending| first.ends_with(ending))
            .unwrap_or("\n")
    }

    /// The file with each text in the place of its span, in its own encoding and with its own line breaks. The spans are
    /// in order.
    pub fn replacing(&self, splices: impl IntoIterator<Item = (Range<usize>, String)>) -> Vec<u8> {
        let mut text = String::new();
        let mut copied = 0;
        for (span, new) in splices {
            text += &self.saved.text[copied..span.start.max(copied)];
            text += &new.replace('\n', self.line_break());
            copied = span.end;
        }
        text += &self.saved.text[copied..];
        self.saved.encode(&text)
    }
}
