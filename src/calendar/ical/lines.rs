//! Bytes to unfolded lines. Folds are undone before decoding, since one may fall inside a character.

use std::io;
use std::io::BufRead;

/// No more of a line is kept, so that an attachment costs no memory.
pub const MAX_LINE: usize = 4 << 20;

pub struct Line<'a> {
    /// Of its first piece, from 1.
    pub number: usize,
    pub bytes: &'a [u8],
}

/// Takes any line ending, and passes over empty lines.
pub struct Lines<R> {
    source: R,
    number: usize,
    after_return: bool,
    line: Vec<u8>,
}

impl<R: BufRead> Lines<R> {
    pub fn new(source: R) -> Self {
        Self {
            source,
            number: 1,
            after_return: false,
            line: Vec::new(),
        }
    }

    pub fn next(&mut self) -> io::Result<Option<Line<'_>>> {
        self.line.clear();
        if self.skip_line_ends()?.is_none() {
            return Ok(None);
        }
        let number = self.number;
        self.take_piece()?;
        while matches!(self.skip_line_ends()?, Some(b' ' | b'\t')) {
            self.source.consume(1);
            self.take_piece()?;
        }
        Ok(Some(Line {
            number,
            bytes: self
                .line
                .strip_prefix("\u{feff}".as_bytes())
                .unwrap_or(&self.line),
        }))
    }

    /// Returns the byte that follows them, without taking it.
    fn skip_line_ends(&mut self) -> io::Result<Option<u8>> {
        loop {
            let next = self.source.fill_buf()?.first().copied();
            let after_return = std::mem::replace(&mut self.after_return, next == Some(b'\r'));
            match next {
                Some(b'\n') if after_return => {}
                Some(b'\r' | b'\n') => self.number += 1,
                _ => return Ok(next),
            }
            self.source.consume(1);
        }
    }

    fn take_piece(&mut self) -> io::Result<()> {
        loop {
            let ready = self.source.fill_buf()?;
            let length = ready
                .iter()
                .position(|byte| matches!(byte, b'\r' | b'\n'))
                .unwrap_or(ready.len());
            if length == 0 {
                return Ok(());
            }
            self.line
                .extend_from_slice(&ready[..length.min(MAX_LINE - self.line.len())]);
            self.source.consume(length);
        }
    }
}
