//! Constraints on the times of two jobs, as the search reads them. `solution` enforces them.

use super::span::Slot;

/// A constraint on time, as one of its two jobs sees it.
#[derive(Clone, Copy, Debug)]
pub struct Tie {
    pub other: usize,
    pub bond: Bond,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bond {
    Before,
    After,
    Apart(Slot),
    Near(Slot),
    OtherDay,
}
