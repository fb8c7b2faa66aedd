//! A part as the search handles it.

use super::span::{Slot, Span};

/// A placed part. `mode` counts among its activity's modes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Part {
    pub start: Slot,
    pub end: Slot,
    pub mode: usize,
}

impl Part {
    pub fn new(start: Slot, len: Slot, mode: usize) -> Self {
        Self {
            start,
            end: start + len,
            mode,
        }
    }

    pub fn len(self) -> Slot {
        self.end - self.start
    }

    pub fn span(self) -> Span {
        Span::new(self.start, self.end)
    }

    pub fn at(self, start: Slot) -> Self {
        Self::new(start, self.len(), self.mode)
    }
}

pub fn total(parts: &[Part]) -> Slot {
    parts.iter().map(|part| part.len()).sum()
}
