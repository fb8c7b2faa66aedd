//! The mark `+2h`. Its receipt holds the seconds that were added for it.

use std::cmp::Reverse;

use chrono::TimeDelta;

use super::ledger::Ledger;
use crate::domain::people::PersonId;
use crate::domain::task::Task;
use crate::planner;
use crate::sync::event::ManagedEvent;
use crate::sync::event::copies::event_id;
use crate::sync::event::stamp::text_digest;
use crate::sync::fetch::{Inputs, Reading};
use crate::sync::reconcile::{Observed, reconcile};
use crate::sync::taken::{Addition, Amendment, Rejection, Taken};
use crate::text;
use crate::text::format::{amount, work};
use crate::text::safe::quoted;

const MAX_FOR_A_BLOCK: TimeDelta = TimeDelta::days(1);

/// The events that may have such a mark, and of one block the last edited first. With a new database, their tasks' titles
/// are not known yet.
pub fn marked<'a>(reading: &'a Reading, inputs: &Inputs) -> Vec<(&'a PersonId, &'a ManagedEvent)> {
    let events = reading.watched(inputs.now);
    let mut marked = Vec::from_iter(
        events.filter(|(_, event)| event.marks(&inputs.stored.tasks).more().is_some()),
    );
    marked.sort_by_key(|(_, event)| (&event.stamp.id, Reverse(event.event.updated)));
    marked
}

pub fn take(
    marked: &[(&PersonId, &ManagedEvent)],
    inputs: &Inputs,
    ledger: &mut Ledger,
    taken: &mut Taken,
) {
    if marked.is_empty() {
        return;
    }
    let observed = reconcile(inputs);
    for &(person, event) in marked {
        let marks = event.marks(&observed.state.tasks);
        let Some(more) = marks.more() else {
            continue;
        };
        let is_overruled = taken.additions.keys().any(|(_, id)| *id == event.stamp.id);
        let answer = match is_overruled {
            true => Ok(Some(overrule(person, event, more, ledger))),
            false => grant(person, event, more, &observed, ledger, taken),
        };
        match answer {
            Ok(Some(addition)) => {
                _ = taken
                    .additions
                    .insert((person.clone(), event.stamp.id.clone()), addition)
            }
            Ok(None) => taken.has_sequel = true,
            Err(why) => taken.rejections.push(Rejection {
                event: event.event.id.clone(),
                title: marks.less_later(),
                why,
            }),
        }
    }
}

fn receipt_key(person: &PersonId, event: &ManagedEvent) -> String {
    text_digest(&format!(
        "{} {}",
        event_id(person, &event.stamp.id),
        event.stamp.additions
    ))
}

/// A later mark on another copy has counted. This one gets a receipt too, as the other may be taken off first.
fn overrule(
    person: &PersonId,
    event: &ManagedEvent,
    more: TimeDelta,
    ledger: &mut Ledger,
) -> Addition {
    let key = receipt_key(person, event);
    if ledger.receipt(&key).is_none() {
        // A config that takes no receipt has taken no time either.
        _ = ledger.amend(&key, |_| Ok((more.num_seconds().to_string(), ())));
    }
    Addition::ToTask
}

/// `None` if it has to wait until `later` is taken off.
fn grant(
    person: &PersonId,
    event: &ManagedEvent,
    more: TimeDelta,
    observed: &Observed,
    ledger: &mut Ledger,
    taken: &mut Taken,
) -> Result<Option<Addition>, String> {
    let key = receipt_key(person, event);
    let granted = ledger
        .receipt(&key)
        .and_then(|seconds| seconds.parse().ok());
    let granted = granted.and_then(TimeDelta::try_seconds).unwrap_or_default();
    if more <= granted {
        return Ok(Some(Addition::ToTask));
    }
    let task = task_of(event, observed)
        .ok_or("its task is no longer in the config or a source; take the mark off")?;
    if let Some(record) = observed.inputs.setup.imports.record(task) {
        let origin = text::source::origin(&record.item);
        return Err(format!(
            "its task comes from {origin}; take the mark off, and change its estimate there"
        ));
    }
    if task.habit.is_some() {
        return grant_to_block(person, event, more, task, observed);
    }
    let fixed = planner::fixed_length(&observed.input(), task);

    // The user may have raised the mark before it was taken off.
    let rest = more - granted.max(TimeDelta::zero());
    let duration = ledger.amend(&key, |draft| {
        let duration = draft.task(&task.id)?.lengthened(rest, fixed);
        draft.set_duration(&task.id, duration)?;
        Ok((more.num_seconds().to_string(), duration))
    })?;
    let title = quoted(&task.title);
    taken.amendments.push(Amendment {
        task: task.id.clone(),
        text: format!(
            "{} more for {title}, which makes {}",
            amount(rest),
            work(duration)
        ),
    });
    Ok(Some(Addition::ToTask))
}

fn grant_to_block(
    person: &PersonId,
    event: &ManagedEvent,
    more: TimeDelta,
    task: &Task,
    observed: &Observed,
) -> Result<Option<Addition>, String> {
    let reading = observed.inputs.reading.as_ref();
    let why_not = if task.is_budget() {
        "a habit in several blocks has the same time in each period; take the mark off, and change its duration in the config"
    } else if more > MAX_FOR_A_BLOCK {
        "a block of a habit grows by a day at most; take the mark off"
    } else if !reading.is_some_and(|reading| reading.is_in_target(person, event)) {
        "Slotwise does not write to that calendar; take the mark off, and resize the block"
    } else {
        // A block that is put off grows where it then lies.
        let is_later = event.marks(&observed.state.tasks).is_later();
        return Ok((!is_later).then_some(Addition::ToBlock(more)));
    };
    Err(why_not.to_owned())
}

fn task_of<'a>(event: &ManagedEvent, observed: &'a Observed) -> Option<&'a Task> {
    let mut blocks = observed.state.blocks.iter();
    let block = blocks.find(|block| block.id == event.stamp.id).cloned();
    let id = block.or_else(|| event.block())?.job.task;
    observed.state.tasks.get(&id)
}
