//! The parts that one person has, in order of time. A shared part is in the timeline of each who takes part.

use std::ops::{Deref, Range};

use crate::solver::constraints::capacity::Claim;
use crate::solver::constraints::travel::{ANYWHERE, Row};
use crate::solver::constraints::{Demand, Spacing};
use crate::solver::part::Part;
use crate::solver::span::{Slot, Span};

#[derive(Clone, Copy, Debug)]
pub struct TimelineEntry {
    pub activity: usize,
    pub part: Part,
    pub demand: Demand,
    /// Where it may slide: its own span, if it is a previous part or a shared one.
    pub(super) window: Span,
    pub(super) is_new: bool,
}

impl TimelineEntry {
    #[inline]
    pub fn claim(&self) -> Claim {
        Claim {
            activity: self.activity,
            team: self.demand.team,
        }
    }
}

/// It reads as a slice of its entries, by start.
#[derive(Clone)]
pub struct Timeline<'a> {
    spacing: &'a Spacing,
    pub buffer: Slot,
    entries: Vec<TimelineEntry>,
    /// Of all that it has ever held.
    longest_part: Slot,
    /// Slots of travel along it.
    travel: i64,
}

impl Deref for Timeline<'_> {
    type Target = [TimelineEntry];

    #[inline]
    fn deref(&self) -> &[TimelineEntry] {
        &self.entries
    }
}

impl<'a> Timeline<'a> {
    pub fn new(spacing: &'a Spacing, buffer: Slot) -> Self {
        Self {
            spacing,
            buffer,
            entries: Vec::new(),
            longest_part: 0,
            travel: 0,
        }
    }

    pub fn travel(&self) -> i64 {
        self.travel
    }

    pub fn longest_part(&self) -> Slot {
        self.longest_part
    }

    /// The index of the first entry that starts at `slot` or later.
    #[inline]
    pub fn index_at(&self, slot: Slot) -> usize {
        self.partition_point(|entry| entry.part.start < slot)
    }

    /// Where a part that overlaps others belongs in the order.
    pub fn index_by_middle(&self, part: Part) -> usize {
        self.partition_point(|other| other.part.start + other.part.end < part.start + part.end)
    }

    /// The indices of all entries that could be in the way of a part inside `span`.
    #[inline]
    pub fn around(&self, span: Span) -> Range<usize> {
        let reach = self.spacing.reach;
        let first = self.index_at(span.start - reach - self.longest_part + 1);
        first..self.index_at(span.end + reach).max(first)
    }

    /// The time that a part with this demand must stay out of, because of the entry alone.
    #[inline]
    pub fn shadow(&self, entry: &TimelineEntry, own: Demand) -> Option<Span> {
        self.spacing
            .shadow_with(self.buffer, entry.part.span(), entry.demand, own)
    }

    pub(super) fn insert(&mut self, entry: TimelineEntry) {
        let index = self.position(entry.activity, entry.part);
        self.travel += self.detour_at(index, entry.demand.location);
        self.entries.insert(index, entry);
        self.longest_part = self.longest_part.max(entry.part.len());
    }

    pub(super) fn remove(&mut self, activity: usize, part: Part) -> TimelineEntry {
        let index = self.position(activity, part);
        let entry = self.entries.remove(index);
        debug_assert_eq!((entry.activity, entry.part), (activity, part));
        self.travel -= self.detour_at(index, entry.demand.location);
        entry
    }

    /// Moves an entry. It must keep its place in the order.
    pub(super) fn shift(&mut self, index: usize, start: Slot) {
        let part = &mut self.entries[index].part;
        *part = part.at(start);
    }

    fn position(&self, activity: usize, part: Part) -> usize {
        self.partition_point(|other| (other.part.start, other.activity) < (part.start, activity))
    }

    /// The travel that a part at this place adds ahead of the entry at `index`.
    fn detour_at(&self, index: usize, location: Row) -> i64 {
        if location == ANYWHERE {
            return 0;
        }
        let located =
            |entry: &TimelineEntry| Some(entry.demand.location).filter(|&own| own != ANYWHERE);
        let (before, after) = self.split_at(index);
        let from = before.iter().rev().find_map(located).unwrap_or(ANYWHERE);
        let to = after.iter().find_map(located).unwrap_or(ANYWHERE);
        self.spacing.travel.detour(from, location, to).into()
    }
}
