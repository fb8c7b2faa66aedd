//! The user's edits, by a three-way compare: an event's sync status, the event as it is now, and its block.
//!
//! An event is "as left" if its time is that of its status. Where the event's stamp is newer than the status, a write
//! of ours has landed unrecorded, and the stamp's time counts instead. `tests` has a case for each row. Where a block has
//! several events, `copies` says which of them speaks for it.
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

use std::collections::{BTreeMap, BTreeSet};

use super::copies::{self, Sighting};
use crate::domain::block;
use crate::domain::block::{Block, LastMove, Outcome};
use crate::domain::cause::Cause;
use crate::domain::change::Change;
use crate::domain::ids::{BlockId, IdSeed, JobId};
use crate::domain::people::{PersonId, Team};
use crate::domain::progress::{Closure, Progress};
use crate::domain::task::Task;
use crate::domain::time::{Moment, Span};
use crate::store::{Pending, State, StoredTasks, SyncStates, WriteKind};
use crate::sync::event::stamp::Stamp;
use crate::sync::event::{ManagedEvent, RemoteState};

type Remotes = BTreeMap<PersonId, RemoteState>;

struct Reconciler<'a> {
    blocks: BTreeMap<BlockId, Block>,
    tasks: &'a StoredTasks,
    progress: &'a mut Progress,
    sync: &'a mut SyncStates,
    remotes: &'a Remotes,
    /// The blocks that someone has deleted just now.
    turned_down: BTreeSet<&'a BlockId>,
    edits: Vec<Change>,
    now: Moment,
}

/// Brings the blocks, the progress and the statuses of `state` in line with the calendars. Returns the users' edits.
pub fn reconcile(
    state: &mut State,
    remotes: &Remotes,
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
        remotes,
        turned_down: BTreeSet::new(),
        edits: Vec::new(),
        now,
    };
    for (person, remote) in remotes {
        for id in &remote.deleted {
            reconciler.gone(person, id, remote.deleted_at.get(id).copied());
        }
    }
    for id in BTreeSet::from_iter(remotes.values().flat_map(|remote| remote.events.keys())) {
        reconciler.present(id);
    }
    for person in remotes.keys() {
        reconciler.absent(person, id_seed);
    }

    let Reconciler {
        blocks, mut edits, ..
    } = reconciler;
    state.blocks = blocks.into_values().collect();
    block::sort(&mut state.blocks);
    edits.sort_by_key(|edit| (edit.from, edit.to));
    edits
}

impl<'a> Reconciler<'a> {
    fn sightings(&self, id: &BlockId) -> Vec<Sighting<'a>> {
        let sighting = |(person, remote): (&'a PersonId, &'a RemoteState)| {
            Some(Sighting::new(
                person,
                remote.events.get(id)?,
                self.sync.of(person),
                self.tasks,
            ))
        };
        self.remotes.iter().filter_map(sighting).collect()
    }

    fn gone(&mut self, person: &PersonId, id: &'a BlockId, deleted_at: Option<Moment>) {
        let sync = self.sync.of_mut(person);
        let Some(status) = sync.statuses.remove(id).filter(|_| !sync.is_deleting(id)) else {
            return;
        };
        let Some(block) = self.blocks.get(id).filter(|block| block.who.has(person)) else {
            return;
        };
        let overrules = |copy: &Sighting| {
            copy.person != person && block.who.has(copy.person) && copy.is_edited_after(deleted_at)
        };
        if self.sightings(id).iter().any(overrules) {
            // As if we had withdrawn it, which gives the block a new id.
            let withdrawal = Pending {
                kind: WriteKind::Delete,
                since: self.now,
            };
            self.sync
                .of_mut(person)
                .pending
                .insert(id.clone(), withdrawal);
            return;
        }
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
            .push(edit(block, status.span, None, Cause::UserDeleted));
        if self
            .blocks
            .remove(id)
            .is_some_and(|block| block.who.is_shared())
        {
            self.turned_down.insert(id);
        }
    }

    fn present(&mut self, id: &BlockId) {
        let mut copies = self.sightings(id);
        for copy in &copies {
            self.sync
                .of_mut(copy.person)
                .statuses
                .insert(id.clone(), copy.event.status());
        }
        let is_wanted =
            || !self.turned_down.contains(id) && copies::stand_for_a_block(&copies, self.now);
        if !self.blocks.contains_key(id) && is_wanted() {
            self.adopt(&copies);
        }
        let Some(block) = self.blocks.get_mut(id) else {
            return;
        };
        // One who has no part in it any more has a copy that is still to be deleted, unless we know nothing of that.
        for copy in copies.iter().filter(|copy| !copy.is_known) {
            if !block.who.has(copy.person) {
                block.who = block.who.union(&Team::of(copy.person));
            }
        }
        copies.retain(|copy| block.who.has(copy.person));

        if let Some(copy) = copies::placed(&copies) {
            follow(block, copy.event);
            let cause = if copy.is_refiled {
                Cause::UserRefiled
            } else if block.span.start == copy.left_at.start {
                Cause::UserResized
            } else {
                Cause::UserMoved
            };
            self.edits.push(pin(block, copy.left_at, cause, self.now));
        } else if let Some(copy) = copies::outrun(&copies, block, self.now) {
            follow(block, copy.event);
        }
        if let Some(copy) = copies::retitled(&copies, block) {
            self.edits.extend(take_mark(block, copy.mark));
        }
    }

    /// Makes a block of events that have none. If they are back from the bin, their deletion is taken back.
    fn adopt(&mut self, copies: &[Sighting]) {
        let each = copies
            .iter()
            .filter_map(|copy| Some((copy.event, copy.event.block()?)));
        let Some((event, mut block)) = each.max_by_key(|(event, _)| event.stamp.generation) else {
            return;
        };
        // Of those whose calendars cannot tell, the task does.
        let together = self
            .tasks
            .get(&block.job.task)
            .map(|task| &task.who)
            .filter(|who| !who.is_one_of);
        let has_target = |person: &PersonId| {
            self.remotes
                .get(person)
                .is_some_and(|remote| remote.target.is_some())
        };
        let is_among = |people: &&Team| copies.iter().any(|copy| people.has(copy.person));
        let team = together.map(|who| &who.people).filter(is_among);
        let untold = team
            .into_iter()
            .flat_map(Team::iter)
            .filter(|person| !has_target(person));
        block.who = copies
            .iter()
            .map(|copy| copy.person)
            .chain(untold)
            .cloned()
            .collect();

        self.progress
            .refused
            .remove(&(block.job.task.clone(), event.span));
        if self.progress.closed.get(&block.job) == Some(&Closure::Skipped) {
            self.progress.closed.remove(&block.job);
        }
        self.blocks.insert(block.id.clone(), block);
    }

    /// The blocks for which a person has a pending write and no event.
    fn absent(&mut self, person: &PersonId, id_seed: IdSeed) {
        let sync = self.sync.of(person);
        for (id, write) in &sync.pending {
            if sync.statuses.contains_key(id) || write.kind == WriteKind::Update {
                continue;
            }
            let Some(block) = self
                .blocks
                .get_mut(id)
                .filter(|block| block.who.has(person))
            else {
                continue;
            };
            let is_shown = block
                .who
                .iter()
                .any(|other| self.sync.of(other).statuses.contains_key(id));
            if write.since < block.span.start
                && block.span.start <= self.now
                && !block.outcome.is_marked()
                && !is_shown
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
        taken_from: None,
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
    Change::of(block, Some(from), to, Some(cause))
}
