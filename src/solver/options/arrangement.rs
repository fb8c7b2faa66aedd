//! Where the parts are at one step of the search, and how far they may still go.

use std::ops::Range;

use super::placement::Hole;
use crate::solver::constraints::capacity::Rooms;
use crate::solver::span::Slot;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Earlier,
    Later,
}

/// A start, with the least and the most that it may yet become. A part that has slid is at one of the two.
#[derive(Clone, Copy)]
pub struct Position {
    pub start: Slot,
    pub earliest: Slot,
    pub latest: Slot,
}

/// Where the parts are. The starts of each person's stay sorted.
#[derive(Clone)]
pub struct Arrangement {
    pub positions: Vec<Position>,
    pub rooms: Rooms,
    pub slid: Vec<usize>,
    pub distance: i64,
}

impl Arrangement {
    /// Less is better, and pushing never lowers it.
    pub fn cost(&self) -> (usize, i64) {
        (self.slid.len(), self.distance)
    }

    /// Those of one person's `parts` that start in `slots`.
    pub fn starting<'a>(&self, parts: &'a [usize], slots: Range<Slot>) -> &'a [usize] {
        let from = |slot: Slot| parts.partition_point(|&part| self.positions[part].start < slot);
        &parts[from(slots.start)..from(slots.end)]
    }

    /// From now on the part does not leave `hole` on that side.
    pub fn bar(&mut self, part: usize, hole: &Hole, side: Side) {
        let position = &mut self.positions[part];
        match side {
            Side::Earlier => position.earliest = position.earliest.max(hole.start),
            Side::Later => position.latest = position.latest.min(hole.end - 1),
        }
    }
}
