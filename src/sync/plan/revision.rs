//! What history keeps of a cycle.

use std::collections::{BTreeSet, HashSet};

use crate::domain::block::Block;
use crate::domain::cause::RevisionKind;
use crate::domain::change::{Change, Reversal, Revision};
use crate::domain::placement::Placement;
use crate::domain::status::{TaskState, TaskStatus};
use crate::sync::apply::Intended;
use crate::sync::fetch::{Inputs, Revisions};
use crate::text::format::count;
use crate::text::safe::names;

/// Brings `left_out` up to date, in the new revision or else in the latest.
pub fn note_left_out(
    revision: &mut Option<Revision>,
    revisions: &Revisions,
    statuses: &[TaskStatus],
) {
    let out = statuses
        .iter()
        .filter(|status| status.state == TaskState::Unplaced);
    let left_out = out.map(|status| status.task.clone()).collect();
    if revision.is_none() {
        *revision = revisions
            .latest
            .clone()
            .filter(|latest| latest.left_out != left_out);
    }
    if let Some(revision) = revision {
        revision.left_out = left_out;
    }
}

pub fn revision(intended: &Intended, blocks: &[Block], changes: &[Change]) -> Option<Revision> {
    let Inputs { revisions, now, .. } = intended.observed.inputs;
    let Revisions {
        latest,
        last_before_recovery,
        destination,
    } = revisions;
    let is_purge = intended.asked == Some(RevisionKind::Purge);
    let goes_back = destination.is_some() || (revisions.purged().is_some() && !is_purge);
    let has_changed = !changes.is_empty() || intended.reversal != Reversal::default();
    if !has_changed && !goes_back && latest.is_some() {
        return None;
    }
    let (unasked, last_number) = match (latest, last_before_recovery) {
        (Some(latest), _) => (RevisionKind::Sync, latest.number),
        (None, &Some(number)) => (RevisionKind::Recovered, number),
        (None, None) => (RevisionKind::First, 0),
    };
    let kind = intended.asked.clone().unwrap_or(unasked);

    let habits = intended
        .observed
        .tasks_where(|stored, task| stored == task && task.habit.is_some());
    let only_rolls_on = changes
        .iter()
        .all(|change| change.from.is_none() && habits.contains(&change.task));
    let parent = match (&kind, latest) {
        (RevisionKind::Undo { .. }, _) => destination.as_ref().and_then(|earlier| earlier.parent),
        // There is nothing to undo in habits rolling on, so that is not a step of its own.
        (RevisionKind::Sync, Some(latest)) if only_rolls_on => latest.parent,
        (_, latest) => latest.as_ref().map(|latest| latest.number),
    };
    let recorded = if is_purge { &intended.blocks } else { blocks };
    // A purge may be the first to see a skip or a `later`, and going back to its blocks would take that back.
    let progress = &intended.progress;
    let is_open = |block: &&Block| {
        !progress.closed.contains_key(&block.job) && (block.pinned || !progress.refuses(block))
    };
    let to_come = recorded.iter().filter(|block| !block.is_history(*now));
    let mut plan: Vec<Placement> = to_come.filter(is_open).map(Placement::from).collect();
    // A purge that has to start over finds only what is left.
    if let Some(purged) = revisions.purged()
        && is_purge
    {
        let is_gone = |old: &&Placement| recorded.iter().all(|block| block.id != old.block);
        plan.extend(purged.plan.iter().filter(is_gone).cloned());
    }
    Some(Revision {
        number: last_number + 1,
        parent,
        at: *now,
        kind,
        changes: changes.to_vec(),
        plan,
        left_out: latest
            .iter()
            .flat_map(|latest| latest.left_out.clone())
            .collect(),
        reversal: intended.reversal.clone(),
    })
}

/// A warning, if some blocks of `earlier` are not among `blocks`.
pub fn not_restored(earlier: &Revision, blocks: &[Block]) -> Option<String> {
    let there: HashSet<_> = blocks
        .iter()
        .map(|block| (&block.job, block.span))
        .collect();
    let lost: Vec<&Placement> = earlier
        .plan
        .iter()
        .filter(|old| !there.contains(&(&old.job, old.span)))
        .collect();
    if lost.is_empty() {
        return None;
    }
    let tasks: BTreeSet<&str> = lost.iter().map(|old| old.job.task.as_str()).collect();
    Some(format!(
        "{} of plan {} could not be brought back: {}",
        count(lost.len(), "block"),
        earlier.number,
        names(tasks)
    ))
}
