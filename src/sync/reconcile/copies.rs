//! What the copies of one block say together. An edit to any counts for all, and of two that disagree, the later.

use crate::domain::block::{Block, Outcome};
use crate::domain::people::PersonId;
use crate::domain::time::{Moment, Span};
use crate::store::{StoredTasks, SyncState, WriteKind};
use crate::sync::event::ManagedEvent;

/// One person's event, compared with what is remembered of it.
pub struct Sighting<'a> {
    pub person: &'a PersonId,
    pub event: &'a ManagedEvent,
    /// It has a status.
    pub is_known: bool,
    /// Where our last write left it, or the last reading found it.
    pub left_at: Span,
    pub is_refiled: bool,
    pub mark: Option<Outcome>,
    /// Its marks may be news.
    is_retitled: bool,
    /// A write of ours has landed unrecorded, and may be what has changed its title.
    has_unrecorded_write: bool,
    /// When the update was meant that it is still owed.
    owed_since: Option<Moment>,
}

impl<'a> Sighting<'a> {
    pub fn new(
        person: &'a PersonId,
        event: &'a ManagedEvent,
        sync: &SyncState,
        tasks: &StoredTasks,
    ) -> Self {
        let id = &event.stamp.id;
        let stored = sync.statuses.get(id);
        let as_recorded = stored.filter(|status| status.stamp == event.stamp.text());
        let marks = event.marks(tasks);
        let update = sync
            .pending
            .get(id)
            .filter(|write| write.kind == WriteKind::Update);
        Self {
            person,
            event,
            is_known: stored.is_some(),
            left_at: as_recorded.map_or(event.stamp.span, |status| status.span),
            is_refiled: stored.is_some_and(|status| status.calendar != event.calendar),
            mark: marks.outcome(),
            is_retitled: stored.is_none_or(|status| {
                let before = || event.marks_in(&status.title, tasks).less_instructions();
                status.title != event.event.content.title && before() != marks.less_instructions()
            }),
            has_unrecorded_write: stored.is_some() && as_recorded.is_none(),
            owed_since: update.map(|write| write.since),
        }
    }

    /// Someone has moved or resized it.
    fn is_placed(&self) -> bool {
        self.event.span != self.left_at || self.is_refiled
    }

    pub fn is_placed_after(&self, other: &ManagedEvent) -> bool {
        self.is_placed() && self.event.event.updated > other.event.updated
    }

    pub fn is_edited(&self) -> bool {
        self.is_placed() || (self.is_retitled && self.mark.is_some())
    }

    /// Whether that is someone's doing, as far as can be told, and came after `moment`.
    pub fn is_edited_after(&self, moment: Option<Moment>) -> bool {
        let is_theirs = self.is_placed() || (self.is_edited() && !self.has_unrecorded_write);
        is_theirs
            && moment
                .zip(self.event.event.updated)
                .is_none_or(|(then, at)| at >= then)
    }
}

/// The copy whose new time counts.
pub fn placed<'s, 'a>(copies: &'s [Sighting<'a>]) -> Option<&'s Sighting<'a>> {
    let moved = copies.iter().filter(|copy| copy.is_placed());
    moved.max_by_key(|copy| copy.event.event.updated)
}

/// The copy that keeps its time against the plan, as it has started or is marked. One that our update has not reached
/// does so only if it has reached no other.
pub fn outrun<'s, 'a>(
    copies: &'s [Sighting<'a>],
    block: &Block,
    now: Moment,
) -> Option<&'s Sighting<'a>> {
    let is_current = |copy: &Sighting| copy.event.span == block.span;
    let has_current = copies.iter().any(is_current);
    let is_final = |copy: &&Sighting| {
        let start = copy.event.span.start.min(block.span.start);
        let is_owed = copy.owed_since.is_some_and(|since| start <= since);
        !is_owed && (start <= now || copy.mark.is_some()) && is_current(copy) == has_current
    };
    copies
        .iter()
        .filter(is_final)
        .max_by_key(|copy| copy.event.stamp.generation)
}

/// The copy whose marks count, if any has news. Beside others, one that is first seen with no mark takes none away.
pub fn retitled<'s, 'a>(copies: &'s [Sighting<'a>], block: &Block) -> Option<&'s Sighting<'a>> {
    let has_news = |copy: &&Sighting| {
        copy.is_retitled && (copy.is_known || copy.mark.is_some() || !block.who.is_shared())
    };
    copies
        .iter()
        .filter(has_news)
        .max_by_key(|copy| (!copy.has_unrecorded_write, copy.event.event.updated))
}

/// Whether copies that have no block make one. Our deletion comes too late only if it has reached none of them.
pub fn stand_for_a_block(copies: &[Sighting], now: Moment) -> bool {
    copies.iter().any(|copy| {
        let is_whole = copies.len() > copy.event.stamp.siblings as usize;
        !copy.is_known || copy.is_edited() || (copy.event.span.start <= now && is_whole)
    })
}
