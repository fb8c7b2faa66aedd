//! From captures to tasks. The receipt of one holds digests of what it said, and of the id that its task got.

use chrono::{NaiveDate, TimeDelta};

use super::ledger::Ledger;
use crate::calendar::Time;
use crate::config::TaskKeys;
use crate::domain::ids::TaskId;
use crate::sync::event::capture::Capture;
use crate::sync::event::stamp::text_digest;
use crate::sync::fetch::Inputs;
use crate::sync::taken::{Amendment, Rejection, Reply, Taken};
use crate::tasks::QuickEntry;
use crate::text::format::{amount, outline};
use crate::text::safe::quoted;

/// Where neither the title, the event nor `[defaults]` gives one.
const FALLBACK_DURATION: &str = "30m";

pub fn take(
    captures: &[Capture],
    reserved_ids: &[TaskId],
    inputs: &Inputs,
    ledger: &mut Ledger,
    taken: &mut Taken,
) {
    let today = inputs.today();
    for capture in captures {
        let event = capture.event.clone();
        let first_seen = capture.first_seen().unwrap_or(today);
        let keys = keys_of(capture, first_seen);
        match add(capture, keys, reserved_ids, inputs, ledger) {
            Ok(amendment) => {
                taken.amendments.extend(amendment);
                taken.replies.push(Reply::Delete(event));
            }
            Err(why) => {
                if let Some(content) = capture.explaining(&why, first_seen) {
                    let reply = Reply::Explain(event.clone(), content.into());
                    taken.replies.push(reply);
                }
                taken.rejections.push(Rejection {
                    event: event.id,
                    title: event.content.title,
                    why,
                });
            }
        }
    }
}

fn keys_of(capture: &Capture, today: NaiveDate) -> TaskKeys {
    let of_event = TaskKeys::default()
        .with("duration", length(capture).map(amount))
        .with("notes", capture.notes());
    let entry = QuickEntry::read(&capture.line, today);
    entry.fill(TaskKeys::default()).or(of_event)
}

fn length(capture: &Capture) -> Option<TimeDelta> {
    match capture.event.content.time {
        Time::Exact(span) => Some(span.length()).filter(|length| length.num_minutes() > 0),
        Time::Days(..) => None,
    }
}

/// `None` if the config has it already. One that was edited since corrects its task.
fn add(
    capture: &Capture,
    keys: TaskKeys,
    reserved_ids: &[TaskId],
    inputs: &Inputs,
    ledger: &mut Ledger,
) -> Result<Option<Amendment>, String> {
    let key = text_digest(&capture.event.id);
    let length = length(capture).map(amount);
    let said = [Some(capture.line.clone()), length, capture.notes()];
    let said = text_digest(&said.map(Option::unwrap_or_default).join("\n"));
    let receipt = ledger.receipt(&key).unwrap_or_default();
    let (said_before, id_before) = receipt.split_once(' ').unwrap_or_default();
    if said_before == said {
        return Ok(None);
    }
    ledger.amend(&key, |draft| {
        let config = draft.config();
        let lacks_duration = !keys.has("duration") && !config.has_default_duration;
        let keys = keys.with("duration", lacks_duration.then_some(FALLBACK_DURATION));
        let mut ids = config.tasks.iter().map(|task| task.id.clone());
        let (kind, task) = match ids.find(|id| text_digest(id) == id_before) {
            Some(id) => ("corrected", draft.correct(&id, &keys)?),
            None => ("new", draft.add(&keys, reserved_ids)?),
        };
        let outline = outline(inputs.zone, &task);
        let text = format!("{kind} task {}: {outline}", quoted(&task.title));
        let receipt = format!("{said} {}", text_digest(&task.id));
        Ok((
            receipt,
            Some(Amendment {
                task: task.id,
                text,
            }),
        ))
    })
}
