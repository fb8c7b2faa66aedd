//! The JSON that several answers share. Like that of each answer, its fields can be added to, and not changed.

use chrono::SecondsFormat;
use serde::Serialize;

use crate::domain::block::Block;
use crate::domain::change::Change;
use crate::domain::ids::TaskId;
use crate::domain::time::{Moment, Span, Zone};
use crate::planner::Gain;
use crate::store::TaskLine;
use crate::sync::{Amendment, Report};
use crate::text::change;

/// RFC 3339, with the zone's offset.
#[derive(Serialize)]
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

#[derive(Serialize)]
pub struct BlockJson {
    #[serde(flatten)]
    span: SpanJson,
    task: TaskId,
    pinned: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    place: Option<String>,
}

impl BlockJson {
    pub fn new(zone: Zone, block: &Block) -> Self {
        Self {
            span: SpanJson::new(zone, block.span),
            task: block.job.task.clone(),
            pinned: block.pinned,
            place: block.place.clone(),
        }
    }
}

#[derive(Serialize)]
pub struct ChangeJson {
    task: TaskId,
    from: Option<SpanJson>,
    to: Option<SpanJson>,
    /// Empty if it has none.
    cause: String,
}

impl ChangeJson {
    pub fn list(zone: Zone, changes: &[Change]) -> Vec<Self> {
        let json = |change: &Change| Self {
            task: change.task.clone(),
            from: change.from.map(|span| SpanJson::new(zone, span)),
            to: change.to.map(|span| SpanJson::new(zone, span)),
            cause: change
                .cause
                .as_ref()
                .map(|cause| change::cause(zone, cause))
                .unwrap_or_default(),
        };
        changes.iter().map(json).collect()
    }
}

#[derive(Serialize)]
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
pub struct ReportJson {
    #[serde(flatten)]
    agenda: Option<AgendaJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    plan: Option<i64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    taken: Vec<Amendment>,
    changes: Vec<ChangeJson>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    gains: Vec<GainJson>,
    warnings: Vec<String>,
    failures: Vec<String>,
}

#[derive(Serialize)]
struct AgendaJson {
    blocks: Vec<BlockJson>,
    busy: Vec<SpanJson>,
    tasks: Vec<TaskLine>,
}

impl ReportJson {
    pub fn new(report: &Report) -> Self {
        let agenda = &report.agenda;
        let zone = agenda.zone;
        let shown = Span::new(agenda.now, agenda.horizon);
        let busy = agenda
            .busy
            .iter()
            .filter_map(|busy| busy.span.intersection(&shown));
        Self {
            agenda: Some(AgendaJson {
                blocks: agenda
                    .blocks
                    .iter()
                    .map(|block| BlockJson::new(zone, block))
                    .collect(),
                busy: busy.map(|span| SpanJson::new(zone, span)).collect(),
                tasks: agenda.tasks.clone(),
            }),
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
