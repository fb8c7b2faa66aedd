//! `travel`: of two parts whose places are apart, one ends and its journey is over before the other starts.

use super::UNBOUND;
use crate::solver::span::Slot;

/// A place in [`Travel`]. It is narrow, as each entry of a timeline has one.
pub type Row = u32;

/// The row for a part that has no place.
pub const ANYWHERE: Row = 0;

/// The problem's matrix, with a row for [`ANYWHERE`] ahead of the others.
pub struct Travel {
    rows: usize,
    slots: Vec<Slot>,
}

pub fn row_of(location: Option<usize>) -> Row {
    location.map_or(ANYWHERE, |location| location as Row + 1)
}

pub fn location_of(row: Row) -> Option<usize> {
    (row as usize).checked_sub(1)
}

impl Travel {
    pub fn new(matrix: &[Vec<Slot>]) -> Self {
        let rows = matrix.len() + 1;
        let mut slots = vec![UNBOUND; rows * rows];
        for (from, row) in matrix.iter().enumerate() {
            for (to, &there) in row.iter().enumerate() {
                if there > 0 || matrix[to][from] > 0 {
                    slots[(from + 1) * rows + to + 1] = there;
                }
            }
        }
        Self { rows, slots }
    }

    /// [`UNBOUND`] if the two are not apart.
    #[inline]
    pub fn between(&self, from: Row, to: Row) -> Slot {
        self.slots[from as usize * self.rows + to as usize]
    }

    /// What a stop adds to a journey.
    #[inline]
    pub fn detour(&self, from: Row, via: Row, to: Row) -> Slot {
        let leg = |from, to| self.between(from, to).max(0);
        leg(from, via) + leg(via, to) - leg(from, to)
    }

    pub fn longest(&self) -> Slot {
        self.slots.iter().copied().fold(0, Slot::max)
    }
}
