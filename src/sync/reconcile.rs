//! The user's edits, found by comparing each event with what was last written to it or seen in it.

use std::collections::BTreeMap;

use chrono::TimeDelta;
use chrono_tz::Tz;

use super::marks;
use super::own::{ManagedEvent, RemoteState};
use super::stamp::Stamp;
use crate::domain::block;
use crate::domain::block::{Block, JobId, LastMove, Outcome, fresh_id};
use crate::domain::change::Change;
use crate::domain::plan_settings::Passed;
use crate::domain::progress::Closure;
use crate::domain::time::{Moment, Span};
use crate::store::State;
use crate::store::sync_status::WriteKind;

struct Reconciler<'a> {
    state: &'a mut State,
    /// The state's, by id.
    blocks: BTreeMap<String, Block>,
    edits: Vec<Change>,
    now: Moment,
}

/// Brings the state in line with the calendar, and returns the user's edits.
pub fn reconcile(state: &mut State, found: &RemoteState, now: Moment) -> Vec<Change> {
    let blocks = state
        .blocks
        .drain(..)
        .map(|block| (block.id.clone(), block))
        .collect();
    let mut reconciler = Reconciler {
        state,
        blocks,
        edits: Vec::new(),
        now,
    };
    found.deleted.iter().for_each(|id| reconciler.deleted(id));
    found
        .events
        .iter()
        .for_each(|(id, own)| reconciler.present(id, own));
    let Reconciler {
        state,
        mut blocks,
        mut edits,
        ..
    } = reconciler;

    for (id, write) in state
        .pending
        .iter()
        .filter(|(id, _)| !state.sync_statuses.contains_key(*id))
    {
        let Some(block) = blocks
            .get_mut(id)
            .filter(|_| write.kind != WriteKind::Update)
        else {
            continue;
        };
        if write.since < block.span.start && block.span.start <= now && !block.outcome.is_marked() {
            // It never reached the calendar in time, so it was not worked.
            blocks.remove(id);
        } else if write.kind == WriteKind::Delete {
            // It is on its way to another calendar. Its id stays taken in the old one, to which it may come back.
            block.id = fresh_id();
        }
    }
    state.blocks = blocks.into_values().collect();
    block::sort(&mut state.blocks);
    edits.sort_by_key(|edit| (edit.from, edit.to));
    edits
}

fn edit(block: &Block, from: Span, to: Option<Span>, cause: &str) -> Change {
    let task = block.job.task.clone();
    Change {
        title: task.clone(),
        task,
        from: Some(from),
        to,
        cause: cause.to_owned(),
    }
}

impl Reconciler<'_> {
    fn deleted(&mut self, id: &str) {
        let Some(status) = self.state.sync_statuses.remove(id) else {
            return;
        };
        let is_withdrawn = self
            .state
            .pending
            .get(id)
            .is_some_and(|write| write.kind == WriteKind::Delete);
        let Some(block) = (!is_withdrawn).then(|| self.blocks.remove(id)).flatten() else {
            return;
        };
        // The user deleted what the calendar showed, whatever the block was about to become.
        let occurrence = Stamp::read(&status.stamp)
            .map_or(block.job.occurrence.clone(), |stamp| stamp.occurrence);
        let progress = &mut self.state.progress;
        let task = block.job.task.clone();
        if status.span.start > self.now && !occurrence.is_empty() {
            progress
                .closed
                .insert(JobId { task, occurrence }, Closure::Skipped);
        } else if status.span.end > self.now {
            progress.refused.insert((task, status.span));
        }
        self.edits
            .push(edit(&block, status.span, None, "you deleted it"));
    }

    fn present(&mut self, id: &str, own: &ManagedEvent) {
        let status = self.state.sync_statuses.insert(id.to_owned(), own.status());
        // A stamp that the mirror has not seen is from a write of ours that landed unrecorded.
        let seen = status
            .as_ref()
            .filter(|status| status.stamp == own.stamp.text());
        let left_at = seen.map_or(own.stamp.span, |status| status.span);
        let is_retitled = status
            .as_ref()
            .is_none_or(|status| status.title != own.event.content.title);
        let mark = marks::added(&own.event.content.title, &own.stamp.marks);
        let shown = own.stamp.block(&own.event);

        if !self.blocks.contains_key(id) {
            let is_edited = own.span != left_at || (is_retitled && mark.is_some());
            let is_to_be_deleted = status.is_some() && !is_edited && own.span.start > self.now;
            let Some(block) = shown.clone().filter(|_| !is_to_be_deleted) else {
                return;
            };
            // It may be back from the bin.
            let progress = &mut self.state.progress;
            progress.refused.remove(&(block.job.task.clone(), own.span));
            progress
                .closed
                .retain(|job, closure| *job != block.job || *closure != Closure::Skipped);
            self.blocks.insert(
                id.to_owned(),
                Block {
                    span: own.span,
                    pinned: own.shows_pinned(),
                    ..block
                },
            );
        }
        let Some(block) = self.blocks.get_mut(id) else {
            return;
        };
        let is_overtaken = own.span.start.min(block.span.start) <= self.now || mark.is_some();
        if own.span != left_at || is_overtaken {
            // The user or the time has come before any update that has not landed.
            if block.span != own.span {
                block.span = own.span;
                block.pinned = own.shows_pinned();
                block.place = shown.map_or(block.place.take(), |shown| shown.place);
            }
            block.job.occurrence.clone_from(&own.stamp.occurrence);
        }
        if own.span != left_at {
            let cause = if own.span.start == left_at.start {
                "you resized it"
            } else {
                "you moved it"
            };
            block.pinned = true;
            if own.span.end > self.now && !block.outcome.is_marked() {
                block.outcome = Outcome::Open;
            }
            block.last_move = Some(LastMove {
                at: self.now,
                from: left_at,
                cause: cause.to_owned(),
            });
            self.edits.push(edit(block, left_at, Some(own.span), cause));
        }
        let outcome = mark.unwrap_or(if block.outcome.is_marked() {
            Outcome::Open
        } else {
            block.outcome
        });
        if is_retitled && outcome != block.outcome {
            block.outcome = outcome;
            let cause = match outcome {
                Outcome::Finished => "you marked it done",
                Outcome::Ticked => "you ticked it",
                _ => "you took its mark away",
            };
            self.edits
                .push(edit(block, own.span, Some(own.span), cause));
        }
    }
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
