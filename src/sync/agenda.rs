//! A plan as it is shown, and its JSON form.

use std::collections::BTreeMap;

use chrono::SecondsFormat;
use chrono_tz::Tz;
use serde_json::{Value, json};

use crate::{
    domain::{
        block::Block,
        busy::Busy,
        change::Change,
        status::State,
        time::{Moment, Span},
    },
    store::Ledger,
};

#[derive(Clone, Debug, Default)]
pub struct Agenda {
    pub now: Moment,
    pub zone: Tz,
    /// Those that have not ended.
    pub blocks: Vec<Block>,
    /// The events that meet the time from now to the horizon.
    pub busy: Vec<Busy>,
    pub horizon: Moment,
    /// In the order of the config.
    pub tasks: Vec<TaskLine>,
    titles: BTreeMap<String, String>,
}

#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
pub struct TaskLine {
    pub id: String,
    pub title: String,
    pub state: State,
    /// Why it is late or unplaced.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub reason: String,
}

impl Agenda {
    pub fn of(ledger: &Ledger, now: Moment) -> Self {
        let (zone, horizon) = ledger.view.as_ref().map_or((Tz::UTC, now), |view| (view.zone, view.horizon));
        let mut listed: Vec<_> = ledger.tasks.iter().filter(|(_, record)| record.position.is_some()).collect();
        listed.sort_by_key(|(_, record)| record.position);
        let line = |(id, record): (&String, &crate::store::TaskRecord)| TaskLine {
            id: id.clone(),
            title: record.title.clone(),
            state: record.state,
            reason: record.reason.clone(),
        };
        Self {
            now,
            zone,
            blocks: ledger.blocks.iter().filter(|block| block.span.end > now).cloned().collect(),
            busy: ledger.busy.iter().filter(|busy| busy.span.meets(&Span::new(now, horizon))).cloned().collect(),
            horizon,
            tasks: listed.into_iter().map(line).collect(),
            titles: ledger.tasks.iter().map(|(id, record)| (id.clone(), record.title.clone())).collect(),
        }
    }

    pub fn title<'a>(&'a self, task: &'a str) -> &'a str {
        self.titles.get(task).map_or(task, String::as_str)
    }

    pub fn json(&self) -> Value {
        let block = |block: &Block| {
            let mut entry = block_json(self.zone, block);
            entry["title"] = self.title(&block.job.task).into();
            entry
        };
        let busy = self.busy.iter().filter_map(|busy| Some(span_json(self.zone, busy.span.clip(&Span::new(self.now, self.horizon))?)));
        json!({ "blocks": self.blocks.iter().map(block).collect::<Value>(), "busy": busy.collect::<Value>(), "tasks": self.tasks })
    }
}

/// RFC 3339, with the zone's offset.
pub fn time_json(zone: Tz, moment: Moment) -> Value {
    moment.with_timezone(&zone).to_rfc3339_opts(SecondsFormat::Secs, false).into()
}

pub fn span_json(zone: Tz, span: Span) -> Value {
    json!({ "start": time_json(zone, span.start), "end": time_json(zone, span.end) })
}

pub fn block_json(zone: Tz, block: &Block) -> Value {
    let mut entry = span_json(zone, block.span);
    (entry["task"], entry["pinned"]) = (block.job.task.as_str().into(), block.pinned.into());
    if let Some(place) = &block.place {
        entry["place"] = place.as_str().into();
    }
    entry
}

pub fn change_json(zone: Tz, change: &Change) -> Value {
    let [from, to] = [change.from, change.to].map(|span| span.map(|span| span_json(zone, span)));
    json!({ "task": change.task, "from": from, "to": to, "cause": change.cause })
}
