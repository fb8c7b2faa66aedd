//! Constraints on the times of two activities, as the search reads them. `solution` enforces them.

use super::span::Slot;

/// A constraint on time, as one of its two activities sees it.
#[derive(Clone, Copy, Debug)]
pub struct BinaryConstraint {
    pub other: usize,
    pub relation: Relation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Before,
    After,
    Apart(Slot),
    Near(Slot),
    OtherDay,
}
