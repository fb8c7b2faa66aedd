//! Where tasks come from: how each source stands, and the origin of one task.

use serde::Serialize;

use crate::domain::ids::SourceName;
use crate::domain::source::{FORESIGHT, Item, Origin, SourceKind, SourceSettings};
use crate::sync::Imports;
use crate::text;
use crate::text::format::count;

#[derive(Serialize)]
pub struct SourceStatus {
    pub name: SourceName,
    /// The key that it has in the config.
    pub kind: &'static str,
    /// All that it reads, in words.
    pub from: String,
    pub complete: bool,
    /// How many are open. `None` if it has never been read.
    pub tasks: Option<usize>,
    /// How many of those have a time in Google Calendar, and are not planned.
    pub timed: usize,
    /// How many others are not planned, as they may not start for long, or an earlier source has them too.
    pub held_back: usize,
    /// It has just been read. Else the counts are those of the last cycle.
    pub current: bool,
    pub failure: Option<String>,
    pub warnings: Vec<String>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "Origin"))]
pub struct OriginJson {
    pub source: SourceName,
    /// Where it is there, in words.
    pub place: String,
    /// An https address that shows it, or empty.
    pub link: String,
}

pub fn statuses(imports: &Imports) -> Vec<SourceStatus> {
    let status = |settings| status(imports, settings);
    imports.settings().filter_map(status).collect()
}

pub fn status(imports: &Imports, settings: &SourceSettings) -> Option<SourceStatus> {
    let name = &settings.name;
    let records = imports
        .snapshots
        .get(name)
        .map(|snapshot| &snapshot.records);
    let open = records.into_iter().flatten().filter(|it| it.item.is_open());
    let standing = imports.standings.get(name)?;
    Some(SourceStatus {
        name: name.clone(),
        kind: match settings.kind {
            SourceKind::GoogleTasks(_) => "google_tasks",
            SourceKind::Markdown(_) => "markdown",
            SourceKind::Taskwarrior(_) => "taskwarrior",
        },
        from: text::source::kind(&settings.kind),
        complete: settings.complete,
        tasks: records.map(|_| open.clone().count()),
        timed: open.clone().filter(|record| record.is_timed).count(),
        held_back: open
            .filter(|record| !record.is_timed)
            .count()
            .saturating_sub(standing.listed),
        current: standing.is_current,
        failure: standing.failure.clone(),
        warnings: standing.warnings.clone(),
    })
}

impl SourceStatus {
    /// It follows the source's name.
    pub fn summary(&self) -> String {
        let from = &self.from;
        let Some(tasks) = self.tasks.map(|tasks| count(tasks, "open task")) else {
            return format!("has not read {from} yet");
        };
        let days = FORESIGHT.num_days();
        let too_far =
            format!("that cannot start within {days} days, or that an earlier source has");
        let unplanned = [
            (self.timed, "with a time in the calendar"),
            (self.held_back, &too_far),
        ];
        let unplanned = unplanned.iter().filter(|(number, _)| *number > 0);
        let unplanned = unplanned.map(|(number, why)| format!("; it does not plan {number} {why}"));
        let has = if self.current { "has" } else { "last had" };
        format!("{has} {tasks} from {from}{}", String::from_iter(unplanned))
    }
}

impl OriginJson {
    pub fn new(source: &SourceName, item: &Item) -> Self {
        Self {
            source: source.clone(),
            place: text::source::origin(item),
            link: match &item.origin {
                Origin::GoogleTasks { link, .. } => link.clone(),
                _ => String::new(),
            },
        }
    }
}
