//! What still holds of a database that is behind the calendar.

use std::collections::HashSet;

use super::Inputs;
use super::headway::Headway;
use super::outputs::has_google;
use super::reading::Reading;
use crate::domain::block::{Block, Outcome};
use crate::domain::people::PersonId;
use crate::domain::placement::Placement;
use crate::domain::progress::Progress;
use crate::domain::progress::{WATCHED, is_watched};
use crate::domain::time::Moment;
use crate::store::{State, StoredTasks};

/// Cuts what is stored down to what the calendar does not contradict. The later stages then take the other events over
/// as they stand.
pub fn catch_up(inputs: &mut Inputs, reading: &mut Reading, headway: Headway) {
    let stored = &inputs.stored;
    let mut blocks = stored.blocks.clone();
    let settings = &inputs.setup.settings;
    blocks.retain(|block| match has_google(settings, &block.who) {
        true => {
            let mut with_google = block
                .who
                .iter()
                .filter(|person| settings.google_of(person).is_some());
            with_google.all(|person| is_borne_out(block, person, reading, inputs.now))
        }
        false => is_exported(block, &mut reading.recovered),
    });
    let kept: HashSet<_> = blocks.iter().map(|block| &block.id).collect();
    reading.sync.generation = headway.generation;
    for (_, sync) in reading.sync.iter_mut() {
        sync.statuses.retain(|id, _| kept.contains(id));
        sync.pending.clear();
    }
    for remote in reading.remotes.values_mut() {
        // Without its properties, such an event has nothing to make a block of.
        remote
            .events
            .retain(|id, event| event.is_stamped || kept.contains(id));
    }

    let mut progress = Progress {
        refused: stored.progress.refused.clone(),
        closed: stored.progress.closed.clone(),
        earlier_work: stored.progress.earlier_work.clone(),
        quotas: stored.progress.quotas.clone(),
        ..Progress::default()
    };
    // What seems to have been missed may have been skipped since. Carried work shows in the calendar.
    progress
        .quotas
        .retain(|_, quota| quota.span.end <= inputs.now - WATCHED && !quota.is_carried);
    for (person, memo) in &headway.memos {
        memo.restore(&mut progress, inputs.present(person));
    }
    for block in reading.shown_blocks() {
        reopen(&mut progress, &block, inputs.now);
    }

    let sound = State {
        blocks,
        progress,
        sync: reading.sync.clone(),
        tasks: StoredTasks {
            titles: stored.tasks.titles.clone(),
            former: [&stored.tasks.former[..], &stored.tasks.listed].concat(),
            ..StoredTasks::default()
        },
        counted_until: stored.counted_until,
        health: stored.health.clone(),
        ..State::default()
    };
    inputs.behind = Some(std::mem::replace(&mut inputs.stored, sound));
    let revisions = &mut inputs.revisions;
    revisions.last_before_recovery = revisions.latest.take().map(|latest| latest.number);
}

/// Whether nothing has been written to a person's copy since, or it was over by then and is too old to be looked for.
fn is_borne_out(block: &Block, person: &PersonId, reading: &Reading, now: Moment) -> bool {
    let sync = reading.sync.of(person);
    let status = sync.statuses.get(&block.id);
    let was_in_sync = !sync.pending.contains_key(&block.id);
    let remote = reading.remotes.get(person);
    match remote.and_then(|remote| remote.events.get(&block.id)) {
        Some(event) if !event.is_stamped => true,
        Some(event) => was_in_sync && status.is_some_and(|old| old.stamp == event.stamp.text()),
        None => was_in_sync && block.outcome != Outcome::Open && !is_watched(block.span.end, now),
    }
}

/// The same for an iCalendar output. If so, the block leaves `exported`.
fn is_exported(block: &Block, exported: &mut Vec<Block>) -> bool {
    let Some(index) = exported.iter().position(|other| other.id == block.id) else {
        return block.outcome != Outcome::Open;
    };
    let shown = |it: &Block| {
        (
            Placement::from(it),
            it.outcome.is_stated().then_some(it.outcome),
        )
    };
    let is_same = shown(block) == shown(&exported[index]);
    if is_same {
        exported.remove(index);
    }
    is_same
}

/// A block that is to come shows that its occurrence is not closed, whatever was so before. Nor is its time refused,
/// unless it is the user who put it there.
fn reopen(progress: &mut Progress, block: &Block, now: Moment) {
    if block.is_history(now) {
        return;
    }
    progress.closed.remove(&block.job);
    if !block.pinned {
        progress.allow(block);
    }
}
