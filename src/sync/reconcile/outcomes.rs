//! What the passing of time makes of blocks.

use std::collections::{HashMap, HashSet};

use chrono::TimeDelta;

use super::events::edit;
use crate::domain::block::{Block, Outcome};
use crate::domain::busy::Busy;
use crate::domain::cause::Cause;
use crate::domain::change::Change;
use crate::domain::ids::JobId;
use crate::domain::people::PersonId;
use crate::domain::plan_settings::Passed;
use crate::domain::progress::{Progress, WATCHED};
use crate::domain::task::Task;
use crate::domain::time::span_set::SpanSet;
use crate::domain::time::{Moment, Span};
use crate::domain::values::Hours;
use crate::store::State;
use crate::sync::fetch::{Inputs, Reading, may_be_mirror};

/// Records what has become of the blocks that have ended.
///
/// After a clock rollback, blocks that had ended lie ahead again, and nothing tells which time was right. Those that a
/// task still wants are opened again. The others keep their outcome, which makes them history: a plan would delete
/// them, and they may be the record of real work.
pub fn settle(blocks: &mut [Block], progress: &Progress, inputs: &Inputs) {
    let Inputs { setup, now, .. } = inputs;

    let definitions = inputs.definitions();
    let settings = &setup.settings.planning;
    let tasks: HashMap<_, _> = setup.tasks.iter().map(|task| (&task.id, task)).collect();
    let closed: HashSet<_> = progress
        .closures(blocks)
        .map(|(job, _)| job.clone())
        .collect();
    let is_wanted = |block: &Block| {
        let task = tasks.get(&block.job.task).filter(|task| !task.done);
        !closed.contains(&block.job)
            && task.is_some_and(|task| {
                task.habit.is_none() || block.span.start < *now + settings.horizon
            })
    };

    for block in blocks.iter_mut().filter(|block| !block.outcome.is_stated()) {
        if block.span.end > *now {
            if is_wanted(block) {
                block.outcome = Outcome::Open;
            }
            continue;
        }
        let is_day_over = || {
            inputs
                .itinerary_for(block.who.lead())
                .day_of(block.span.end - TimeDelta::seconds(1))
                .end
                <= *now
        };
        let task = definitions.get(&block.job.task);
        let passed = task.and_then(|task| task.passed).unwrap_or(settings.passed);
        block.outcome = match (block.outcome, passed) {
            (Outcome::Open, Passed::Done) => Outcome::Passed,
            (Outcome::Open | Outcome::Missed, Passed::Confirm) if is_day_over() => Outcome::Missed,
            (Outcome::Missed, Passed::Confirm) => Outcome::Open,
            (outcome, _) => outcome,
        };
    }
}

/// Takes back that the job is done. The block that was marked so has still been worked.
pub fn reopen(job: &JobId, blocks: &mut [Block], progress: &mut Progress) {
    progress.closed.remove(job);
    for block in blocks {
        if block.job == *job && block.outcome == Outcome::Finished {
            block.outcome = Outcome::Ticked;
        }
    }
}

/// Finds the passed blocks that busy time or time off covers whole, and those that it no longer does. Returns a change
/// for each.
pub fn judge_covered(state: &mut State, reading: &Reading, inputs: &Inputs) -> Vec<Change> {
    let tasks = inputs.definitions();

    let since = (inputs.now - WATCHED).max(state.counted_until.unwrap_or(Moment::MIN_UTC));
    let mut changes = Vec::new();
    for block in &mut state.blocks {
        // A pin may be seen long after it was made.
        let is_judged = (block.span.end > since || block.pinned)
            && matches!(block.outcome, Outcome::Passed | Outcome::Covered)
            && !block
                .who
                .iter()
                .any(|person| reading.unread.contains_key(person));
        let Some(task) = tasks.get(&block.job.task).filter(|_| is_judged) else {
            continue;
        };
        let span = block.span;
        let may_be_covered = !block.pinned && task.attention == 100;
        let mut causes = block
            .who
            .iter()
            .filter_map(|person| covering(person, span, task, reading, inputs));
        let (outcome, cause) = match causes.next().filter(|_| may_be_covered) {
            Some(cause) => (Outcome::Covered, cause),
            None => (Outcome::Passed, Cause::Uncovered),
        };
        if std::mem::replace(&mut block.outcome, outcome) != outcome {
            changes.push(edit(block, span, Some(span), cause));
        }
    }
    changes
}

/// What has taken all of `span` from a person, if anything has.
fn covering(
    person: &PersonId,
    span: Span,
    task: &Task,
    reading: &Reading,
    inputs: &Inputs,
) -> Option<Cause> {
    let all = reading.past_meetings.iter();
    let there = all.filter(|busy| busy.person == *person && busy.span.overlaps(&span));
    let meetings = Vec::from_iter(there.filter(|busy| !may_be_mirror(busy, span, &task.title)));
    let time_off = inputs.itinerary_for(person).time_off(&Hours::always());
    let taken: SpanSet = meetings
        .iter()
        .map(|busy| busy.span)
        .chain(time_off.iter())
        .collect();
    let title = |busy: &&Busy| {
        if person.is_me() {
            busy.title.clone()
        } else {
            String::new()
        }
    };
    taken.covers(span).then(|| Cause::Covered {
        title: meetings.first().map(title),
    })
}
