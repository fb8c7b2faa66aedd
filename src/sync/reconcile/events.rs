//! The user's edits, by a three-way compare: an event's sync status, the event as it is now, and its block.
//!
//! An event is "as left" if its time is that of its status. Where the event's stamp is newer than the status, a write
//! of ours has landed unrecorded, and the stamp's time counts instead. `tests` has a case for each row.
//!
//! | Status | Event | Block | Pending write | Means | So |
//! |---|---|---|---|---|---|
//! | yes | gone | yes | no deletion | The user deleted it | The block goes. An occurrence to come is skipped, unless it is a budget; other time that is not over is refused |
//! | yes | gone | yes | deletion | We withdrew it from a calendar | The block gets a new id |
//! | yes | gone | no | any | Our deletion landed | The status goes |
//! | any | as left | yes | any | Nothing, or our write landed | The block stays as planned |
//! | any | as left, and started or marked | yes | update | Our update came too late | The block takes the event's time |
//! | any | as left, and started | yes | update, meant since the start | The user asked for it | The block stays as asked |
//! | any | elsewhere | yes | any | The user moved or resized it | The block takes the event's time, and is pinned |
//! | yes | in another calendar | yes | any | The user moved it there | The same |
//! | any | a mark came or went | yes | any | The user says whether it was worked | The block takes that outcome |
//! | no | there | no | any | A database that is behind, or back from the bin | A block is made from the stamp |
//! | yes | as left, and to come | no | any | Our deletion is still owed | Nothing |
//! | yes | edited or started | no | any | Our deletion came too late | The block comes back |
//! | no | absent | yes, to come | insert | Our insert is still owed | Nothing |
//! | no | absent | yes, started meanwhile | insert or deletion | It never reached the calendar | The block goes, unworked |

use std::collections::BTreeMap;

use crate::domain::block;
use crate::domain::block::{Block, LastMove, Outcome};
use crate::domain::cause::Cause;
use crate::domain::change::Change;
use crate::domain::ids::{BlockId, IdSeed, JobId};
use crate::domain::progress::{Closure, Progress};
use crate::domain::task::Task;
use crate::domain::time::{Moment, Span};
use crate::store::{State, StoredTasks, SyncState, WriteKind};
use crate::sync::event::stamp::Stamp;
use crate::sync::event::{ManagedEvent, RemoteState};

struct Reconciler<'a> {
    blocks: BTreeMap<BlockId, Block>,
    tasks: &'a StoredTasks,
    progress: &'a mut Progress,
    sync: &'a mut SyncState,
    edits: Vec<Change>,
    now: Moment,
}

/// Brings the blocks, the progress and the statuses of `state` in line with the calendar. Returns the user's edits.
pub fn reconcile(
    state: &mut State,
    remote: &RemoteState,
    now: Moment,
    id_seed: IdSeed,
) -> Vec<Change> {
    let mut reconciler = Reconciler {
        blocks: state
            .blocks
            .drain(..)
            .map(|block| (block.id.clone(), block))
            .collect(),
        tasks: &state.tasks,
        progress: &mut state.progress,
        sync: &mut state.sync,
        edits: Vec::new(),
        now,
    };
    for id in &remote.deleted {
        reconciler.gone(id);
    }
    for (id, event) in &remote.events {
        reconciler.present(id, event);
    }
    reconciler.absent(id_seed);

    let Reconciler {
        blocks, mut edits, ..
    } = reconciler;
    state.blocks = blocks.into_values().collect();
    block::sort(&mut state.blocks);
    edits.sort_by_key(|edit| (edit.from, edit.to));
    edits
}

impl Reconciler<'_> {
    fn gone(&mut self, id: &BlockId) {
        let Some(status) = self.sync.statuses.remove(id) else {
            return;
        };
        if self.sync.is_deleting(id) {
            return;
        }
        let Some(block) = self.blocks.remove(id) else {
            return;
        };
        // The user deleted what the calendar showed, whatever the block was about to become.
        let occurrence = Stamp::read(&status.stamp)
            .filter(|_| !status.is_refiled)
            .map_or(block.job.occurrence.clone(), |stamp| stamp.occurrence);
        let task = block.job.task.clone();
        let is_budget = self.tasks.get(&task).is_some_and(Task::is_budget);
        let job = JobId { task, occurrence };
        self.progress
            .turn_down(job, status.span, is_budget, self.now);
        self.edits
            .push(edit(&block, status.span, None, Cause::UserDeleted));
    }

    fn present(&mut self, id: &BlockId, event: &ManagedEvent) {
        let current = event.status();
        let stored = self.sync.statuses.get(id);
        let left_at = match stored {
            Some(status) if status.stamp == current.stamp => status.span,
            _ => event.stamp.span,
        };
        let marks = event.marks(self.tasks);
        let is_retitled = stored.is_none_or(|status| {
            let before = || event.marks_in(&status.title, self.tasks).less_wishes();
            status.title != current.title && before() != marks.less_wishes()
        });
        let mark = marks.outcome();
        let is_refiled = stored.is_some_and(|status| status.calendar != event.calendar);
        let is_placed = event.span != left_at || is_refiled;
        let is_edited = is_placed || (is_retitled && mark.is_some());
        let is_to_be_deleted = stored.is_some() && !is_edited && event.span.start > self.now;
        self.sync.statuses.insert(id.clone(), current);

        if !self.blocks.contains_key(id) && !is_to_be_deleted {
            self.adopt(event);
        }
        let Some(block) = self.blocks.get_mut(id) else {
            return;
        };
        let start = event.span.start.min(block.span.start);
        let pending = self.sync.pending.get(id);
        let is_owed = pending.is_some_and(|it| it.kind == WriteKind::Update && start <= it.since);
        if is_placed || (!is_owed && (start <= self.now || mark.is_some())) {
            follow(block, event);
        }
        if is_placed {
            let cause = if is_refiled {
                Cause::UserRefiled
            } else if block.span.start == left_at.start {
                Cause::UserResized
            } else {
                Cause::UserMoved
            };
            self.edits.push(pin(block, left_at, cause, self.now));
        }
        if is_retitled {
            self.edits.extend(take_mark(block, mark));
        }
    }

    /// Makes a block of an event that has none. If it is back from the bin, its deletion is taken back.
    fn adopt(&mut self, event: &ManagedEvent) {
        let Some(block) = event.block() else {
            return;
        };
        self.progress
            .refused
            .remove(&(block.job.task.clone(), event.span));
        if self.progress.closed.get(&block.job) == Some(&Closure::Skipped) {
            self.progress.closed.remove(&block.job);
        }
        self.blocks.insert(block.id.clone(), block);
    }

    /// The blocks with a pending write and no event.
    fn absent(&mut self, id_seed: IdSeed) {
        for (id, write) in &self.sync.pending {
            if self.sync.statuses.contains_key(id) || write.kind == WriteKind::Update {
                continue;
            }
            let Some(block) = self.blocks.get_mut(id) else {
                continue;
            };
            if write.since < block.span.start
                && block.span.start <= self.now
                && !block.outcome.is_marked()
            {
                self.blocks.remove(id);
            } else if write.kind == WriteKind::Delete {
                // Its id stays taken in the old calendar, to which it may come back.
                block.id = id_seed.block_id(id);
            }
        }
    }
}

/// The user or the time has come before any update that has not landed, so the event's word counts.
pub fn follow(block: &mut Block, event: &ManagedEvent) {
    if block.span != event.span {
        block.span = event.span;
        block.pinned = event.shows_pinned();
        if let Some(written) = event.stamp.block(&event.event) {
            block.place = written.place;
        }
    }
    // In another calendar its stamp is not kept current.
    if !event.is_refiled {
        block.job.occurrence.clone_from(&event.stamp.occurrence);
    }
}

/// The user has put the block where it is.
pub fn pin(block: &mut Block, from: Span, cause: Cause, now: Moment) -> Change {
    block.pinned = true;
    if block.span.end > now && !block.outcome.is_marked() {
        block.outcome = Outcome::Open;
    }
    block.last_move = Some(LastMove {
        at: now,
        from,
        cause: cause.clone(),
    });
    edit(block, from, Some(block.span), cause)
}

/// Gives the block the `mark` that its title now has, if that is news.
fn take_mark(block: &mut Block, mark: Option<Outcome>) -> Option<Change> {
    let (outcome, cause) = match mark {
        Some(mark) if mark == block.outcome => return None,
        Some(Outcome::Finished) => (Outcome::Finished, Cause::UserFinished),
        Some(mark) => (mark, Cause::UserTicked),
        None if block.outcome.is_marked() => (Outcome::Open, Cause::UserUnmarked),
        None => return None,
    };
    block.outcome = outcome;
    Some(edit(block, block.span, Some(block.span), cause))
}

/// The plan stage adds the title.
pub fn edit(block: &Block, from: Span, to: Option<Span>, cause: Cause) -> Change {
    Change {
        task: block.job.task.clone(),
        title: String::new(),
        from: Some(from),
        to,
        cause: Some(cause),
    }
}
