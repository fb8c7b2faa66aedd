//! The JSON that the commands print and the web page reads. Its fields can be added to, and not changed.

use chrono::SecondsFormat;
use chrono_tz::Tz;
use serde_json::{Value, json};

use super::{Agenda, Report};
use crate::domain::block::Block;
use crate::domain::change::{Change, Revision};
use crate::domain::time::{Moment, Span};
use crate::planner::{BlockOptions, Opening, Why};

/// RFC 3339, with the zone's offset.
pub fn time_json(zone: Tz, moment: Moment) -> Value {
    moment
        .with_timezone(&zone)
        .to_rfc3339_opts(SecondsFormat::Secs, false)
        .into()
}

pub fn span_json(zone: Tz, span: Span) -> Value {
    json!({ "start": time_json(zone, span.start), "end": time_json(zone, span.end) })
}

pub fn block_json(zone: Tz, block: &Block) -> Value {
    let mut entry = span_json(zone, block.span);
    entry["task"] = block.job.task.as_str().into();
    entry["pinned"] = block.pinned.into();
    if let Some(place) = &block.place {
        entry["place"] = place.as_str().into();
    }
    entry
}

fn changes_json(zone: Tz, changes: &[Change]) -> Value {
    let change = |change: &Change| {
        let [from, to] =
            [change.from, change.to].map(|span| span.map(|span| span_json(zone, span)));
        json!({ "task": change.task, "from": from, "to": to, "cause": change.cause })
    };
    changes.iter().map(change).collect()
}

impl Agenda {
    pub fn json(&self) -> Value {
        let blocks = self.blocks.iter().map(|block| block_json(self.zone, block));
        let busy = self.busy.iter().filter_map(|busy| {
            Some(span_json(
                self.zone,
                busy.span.intersection(&Span::new(self.now, self.horizon))?,
            ))
        });
        json!({ "blocks": blocks.collect::<Value>(), "busy": busy.collect::<Value>(), "tasks": self.tasks })
    }
}

impl Report {
    pub fn json(&self) -> Value {
        let mut report = self.agenda.json();
        report["changes"] = changes_json(self.agenda.zone, &self.changes);
        report["warnings"] = json!(self.warnings);
        report["failures"] = json!(self.failures);
        report
    }
}

pub fn revision_json(zone: Tz, revision: &Revision) -> Value {
    let Revision {
        number,
        at,
        cause,
        changes,
        ..
    } = revision;
    json!({ "number": number, "at": time_json(zone, *at), "cause": cause, "changes": changes_json(zone, changes) })
}

pub fn why_json(zone: Tz, why: &Why) -> Value {
    let block = |block: &Block| {
        let mut entry = block_json(zone, block);
        if let Some(last) = &block.last_move {
            entry["last_move"] = json!({ "at": time_json(zone, last.at), "from": span_json(zone, last.from), "cause": last.cause });
        }
        entry
    };
    let blocks: Value = why.blocks.iter().map(block).collect();
    json!({ "task": why.status.task, "state": why.status.state, "reason": why.reason, "fixes": why.fixes, "blocks": blocks })
}

pub fn choice_json(zone: Tz, choice: &BlockOptions) -> Value {
    let option = |opening: &Opening| {
        let mut entry = span_json(zone, opening.span);
        entry["slides"] = json!(opening.sliding_tasks());
        entry
    };
    let block = choice.block.as_ref().map(|block| block_json(zone, block));
    json!({ "task": choice.job.task, "block": block, "options": choice.openings.iter().map(option).collect::<Value>() })
}
