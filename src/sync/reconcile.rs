//! The user's edits, found by comparing each event with what was last written to it or seen in it.

use std::collections::{BTreeMap, BTreeSet};

use chrono::TimeDelta;
use chrono_tz::Tz;

use super::{marks, stamp::Stamp};
use crate::{
    calendar::{Event, Time},
    domain::{
        block::{self, Block, LastMove, Outcome},
        change::Change,
        mirror::{Mirror, WriteKind},
        progress::Closure,
        rules::Passed,
        time::{Moment, Span},
    },
    store::Ledger,
};

/// How long after its end a block's event is still watched.
pub const WATCHED: TimeDelta = TimeDelta::days(30);

/// One of our events.
#[derive(Clone, Debug)]
pub struct Own {
    pub event: Event,
    pub stamp: Stamp,
    pub span: Span,
}

impl Own {
    /// An event that the user has made all-day or repeating is theirs from then on.
    pub fn recognise(event: &Event, mirror: Option<&Mirror>) -> Option<Self> {
        let Time::Exact(span) = event.content.time else { return None };
        // Some calendar apps drop private properties when they save an event.
        let stamp = Stamp::on(event).or_else(|| Stamp::read(&mirror?.stamp))?;
        (!event.recurring).then(|| Self { event: event.clone(), stamp, span })
    }

    pub fn mirror(&self, calendar: &str) -> Mirror {
        Mirror {
            calendar: calendar.to_owned(),
            stamp: self.stamp.text(),
            span: self.span,
            title: self.event.content.title.clone(),
        }
    }
}

/// What the calendar that blocks are written to holds of them.
#[derive(Clone, Debug, Default)]
pub struct Found {
    pub calendar: String,
    pub events: BTreeMap<String, Own>,
    /// Events that were there and are not.
    pub deleted: BTreeSet<String>,
}

/// Brings the ledger in line with the calendar, and returns the user's edits.
pub fn reconcile(ledger: &mut Ledger, found: &Found, now: Moment) -> Vec<Change> {
    let mut blocks: BTreeMap<String, Block> = ledger.blocks.drain(..).map(|block| (block.id.clone(), block)).collect();
    let mut edits = Vec::new();
    let mut note = |block: &Block, from, to, cause: &str| {
        let task = block.job.task.clone();
        edits.push(Change { title: task.clone(), task, from, to, cause: cause.to_owned() });
    };

    for id in &found.deleted {
        let (Some(mirror), Some(block)) = (ledger.mirrors.remove(id), blocks.remove(id)) else { continue };
        if mirror.span.start > now && !block.job.occurrence.is_empty() {
            ledger.progress.closed.insert(block.job.clone(), Closure::Skipped);
        } else if mirror.span.end > now {
            ledger.progress.refused.insert((block.job.task.clone(), mirror.span));
        }
        note(&block, Some(mirror.span), None, "you deleted it");
    }

    for (id, own) in &found.events {
        let mirror = ledger.mirrors.insert(id.clone(), own.mirror(&found.calendar));
        // A stamp that the mirror has not seen is from a write of ours that landed unrecorded.
        let seen = mirror.as_ref().filter(|mirror| mirror.stamp == own.stamp.text());
        let left_at = seen.map_or(own.stamp.span, |mirror| mirror.span);
        let is_retitled = mirror.as_ref().is_none_or(|mirror| mirror.title != own.event.content.title);
        let mark = marks::added(&own.event.content.title, &own.stamp.marks);

        if !blocks.contains_key(id) {
            let is_edited = own.span != left_at || (is_retitled && mark.is_some());
            let is_to_be_deleted = mirror.is_some() && !is_edited && own.span.start > now;
            let Some(block) = own.stamp.block(&own.event).filter(|_| !is_to_be_deleted) else { continue };
            // It may be back from the bin.
            ledger.progress.refused.remove(&(block.job.task.clone(), own.span));
            ledger.progress.closed.retain(|job, closure| *job != block.job || *closure != Closure::Skipped);
            blocks.insert(id.clone(), Block { span: left_at, ..block });
        }
        let Some(block) = blocks.get_mut(id) else { continue };
        if own.span != left_at {
            let cause = if own.span.start == left_at.start { "you resized it" } else { "you moved it" };
            (block.span, block.pinned) = (own.span, true);
            block.last_move = Some(LastMove { at: now, from: left_at, cause: cause.to_owned() });
            note(block, Some(left_at), Some(own.span), cause);
        } else if own.span.start.min(block.span.start) <= now || mark.is_some() {
            // Time or a mark has overtaken a move that did not land.
            block.span = own.span;
        }
        let outcome = mark.unwrap_or(if block.outcome.is_marked() { Outcome::Open } else { block.outcome });
        if is_retitled && outcome != block.outcome {
            block.outcome = outcome;
            let cause = match outcome {
                Outcome::Finished => "you marked it done",
                Outcome::Ticked => "you ticked it",
                _ => "you took its mark away",
            };
            note(block, Some(own.span), Some(own.span), cause);
        }
    }

    // A block that never reached the calendar in time was not worked.
    for (id, write) in ledger.pending.iter().filter(|(id, _)| !ledger.mirrors.contains_key(*id)) {
        let is_overtaken = |block: &Block| write.since < block.span.start && block.span.start <= now;
        if write.kind == WriteKind::Insert && blocks.get(id).is_some_and(is_overtaken) {
            blocks.remove(id);
        }
    }
    ledger.blocks = blocks.into_values().collect();
    block::sort(&mut ledger.blocks);
    edits
}

/// Records what has become of the blocks that have ended, and takes it back if the clock has gone back.
pub fn settle(blocks: &mut [Block], passed: Passed, now: Moment, zone: Tz) {
    for block in blocks.iter_mut().filter(|block| !block.outcome.is_marked()) {
        let is_day_over = || Span::day_of(zone, block.span.end - TimeDelta::seconds(1)).end <= now;
        block.outcome = match (block.outcome, passed) {
            _ if block.span.end > now => Outcome::Open,
            (Outcome::Open, Passed::Done) => Outcome::Passed,
            (Outcome::Open | Outcome::Missed, Passed::Confirm) if is_day_over() => Outcome::Missed,
            (Outcome::Missed, Passed::Confirm) => Outcome::Open,
            (outcome, _) => outcome,
        };
    }
}
