//! The JSON that several answers share. Like that of each answer, its fields can be added to, and not changed.

use chrono::SecondsFormat;
use serde::Serialize;

use crate::domain::block::Block;
use crate::domain::change::Change;
use crate::domain::ids::TaskId;
use crate::domain::people::Team;
use crate::domain::time::{Moment, Span, Zone};
use crate::planner::Gain;
use crate::store::TaskLine;
use crate::sync::{Amendment, Report};
use crate::text::change;

/// RFC 3339, with the zone's offset.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "Time"))]
pub struct TimeJson(String);

impl TimeJson {
    pub fn new(zone: Zone, moment: Moment) -> Self {
        Self(
            moment
                .with_timezone(&zone)
                .to_rfc3339_opts(SecondsFormat::Secs, false),
        )
    }
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "Span"))]
pub struct SpanJson {
    start: TimeJson,
    end: TimeJson,
}

impl SpanJson {
    pub fn new(zone: Zone, span: Span) -> Self {
        Self {
            start: TimeJson::new(zone, span.start),
            end: TimeJson::new(zone, span.end),
        }
    }
}

/// In a plan for the user alone, what is theirs does not say so.
pub fn who(team: &Team, has_others: bool) -> Option<Team> {
    (has_others || !team.is_me()).then(|| team.clone())
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "Busy"))]
struct BusyJson {
    #[serde(flatten)]
    span: SpanJson,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    who: Option<Team>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "Placement"))]
pub struct BlockJson {
    #[serde(flatten)]
    span: SpanJson,
    task: TaskId,
    pinned: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    place: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    who: Option<Team>,
}

impl BlockJson {
    pub fn new(zone: Zone, block: &Block, has_others: bool) -> Self {
        Self {
            who: who(&block.who, has_others),
            span: SpanJson::new(zone, block.span),
            task: block.job.task.clone(),
            pinned: block.pinned,
            place: block.place.clone(),
        }
    }
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "Change"))]
pub struct ChangeJson {
    task: TaskId,
    from: Option<SpanJson>,
    to: Option<SpanJson>,
    /// Empty if it has none.
    cause: String,
    /// Unless it is the user's alone.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    who: Option<Team>,
    /// Those who had it, if it has changed hands.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    taken_from: Option<Team>,
}

impl ChangeJson {
    pub fn list(zone: Zone, changes: &[Change]) -> Vec<Self> {
        let json = |change: &Change| Self {
            task: change.task.clone(),
            who: who(&change.who, change.taken_from.is_some()),
            taken_from: change.taken_from.clone(),
            from: change.from.map(|span| SpanJson::new(zone, span)),
            to: change.to.map(|span| SpanJson::new(zone, span)),
            cause: change
                .cause
                .as_ref()
                .map(|cause| change::cause(zone, cause, &change.who))
                .unwrap_or_default(),
        };
        changes.iter().map(json).collect()
    }
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "Gain"))]
struct GainJson {
    term: &'static str,
    before: i64,
    after: i64,
    better: bool,
    text: String,
}

impl GainJson {
    fn new(gain: &Gain) -> Self {
        Self {
            term: gain.term.key,
            before: gain.before,
            after: gain.after,
            better: gain.is_better(),
            text: gain.to_string(),
        }
    }
}

/// What `sync`, `agenda` and every other cycle answer.
#[derive(Default, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "Report"))]
pub struct ReportJson {
    /// A cycle that made no plan lacks this, and the next two.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    blocks: Option<Vec<BlockJson>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    busy: Option<Vec<BusyJson>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    tasks: Option<Vec<TaskLine>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    plan: Option<i64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    taken: Vec<Amendment>,
    changes: Vec<ChangeJson>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    gains: Vec<GainJson>,
    warnings: Vec<String>,
    failures: Vec<String>,
}

impl ReportJson {
    pub fn new(report: &Report) -> Self {
        let agenda = &report.agenda;
        let zone = agenda.zone;
        let shown = Span::new(agenda.now, agenda.horizon);
        let busy = agenda.busy.iter().filter_map(|busy| {
            Some(BusyJson {
                span: SpanJson::new(zone, busy.span.intersection(&shown)?),
                who: who(&Team::of(&busy.person), agenda.has_others),
            })
        });
        let blocks = agenda.blocks.iter();
        Self {
            blocks: Some(
                blocks
                    .map(|block| BlockJson::new(zone, block, agenda.has_others))
                    .collect(),
            ),
            busy: Some(busy.collect()),
            tasks: Some(agenda.tasks.clone()),
            plan: report.plan,
            taken: report.amendments.clone(),
            changes: ChangeJson::list(zone, &report.changes),
            gains: report.gains.iter().map(GainJson::new).collect(),
            warnings: report.warnings(),
            failures: report.failures.clone(),
        }
    }

    /// For a cycle that made no plan.
    pub fn failure(cause: String) -> Self {
        Self {
            failures: vec![cause],
            ..Self::default()
        }
    }
}
