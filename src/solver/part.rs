//! A part as the search handles it.

use super::span::{Slot, Span};

/// A placed part. `site` counts among its job's sites.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Piece {
    pub start: Slot,
    pub end: Slot,
    pub site: usize,
}

impl Piece {
    pub fn new(start: Slot, len: Slot, site: usize) -> Self {
        Self {
            start,
            end: start + len,
            site,
        }
    }

    pub fn len(self) -> Slot {
        self.end - self.start
    }

    pub fn span(self) -> Span {
        Span::new(self.start, self.end)
    }

    pub fn at(self, start: Slot) -> Self {
        Self::new(start, self.len(), self.site)
    }
}

pub fn total(pieces: &[Piece]) -> Slot {
    pieces.iter().map(|piece| piece.len()).sum()
}
