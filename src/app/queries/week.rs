//! All that the page shows at once: one week of the stored plan, how each task stands, and the daemon's health.

use std::collections::{HashMap, HashSet};

use chrono::{Days, NaiveDate, TimeDelta};
use serde::Serialize;

use super::load::{self, Load};
use super::sources::OriginJson;
use super::status::troubles;
use super::travel::legs;
use crate::app::json::{BlockJson, SpanJson, TimeJson, who};
use crate::app::{Error, Installation};
use crate::config::{self, ListedMistake};
use crate::domain::block::{Block, Outcome};
use crate::domain::ids::{BlockId, TaskId};
use crate::domain::people::{Person, PersonId, Team};
use crate::domain::source::Item;
use crate::domain::status::{TaskState, TaskStatus};
use crate::domain::task::{Priority, Task};
use crate::domain::time::{Span, Zone, date_of, monday_of};
use crate::domain::values::When;
use crate::planner;
use crate::planner::PlanningInput;
use crate::sync::{Observed, Reach, Request, fetch_stored, marked_done, reconcile};
use crate::text::digest::digest;

/// Lengths are in minutes.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "BareWeek"))]
pub struct WeekJson {
    now: TimeJson,
    #[cfg_attr(test, ts(as = "String"))]
    zone: Zone,
    slot: i64,
    days: Vec<NaiveDate>,
    /// The user's.
    #[serde(flatten)]
    workdays: WorkdaysJson,
    /// With the user first, or none in a plan for them alone.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    people: Vec<PersonJson>,
    known: Option<SpanJson>,
    version: String,
    blocks: Vec<WeekBlockJson>,
    meetings: Vec<MeetingJson>,
    travel: Vec<LegJson>,
    tasks: Vec<TaskJson>,
    troubles: Vec<String>,
    /// In the config, if it is broken.
    mistakes: Vec<ListedMistake>,
    warnings: Vec<String>,
    last_success: Option<TimeJson>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "Workdays"))]
struct WorkdaysJson {
    /// One for each day.
    loads: Vec<Load>,
    /// The default hours.
    hours: Vec<SpanJson>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "Person"))]
struct PersonJson {
    name: PersonId,
    #[serde(flatten)]
    workdays: WorkdaysJson,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "Block"))]
struct WeekBlockJson {
    #[serde(flatten)]
    block: BlockJson,
    id: BlockId,
    title: String,
    outcome: OutcomeJson,
    /// The user gave it that outcome.
    stated: bool,
    /// It makes up for an occurrence after its period.
    carried: bool,
    movable: bool,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "Outcome"))]
enum OutcomeJson {
    Open,
    Passed,
    Missed,
    Ticked,
    Finished,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "Meeting"))]
struct MeetingJson {
    #[serde(flatten)]
    span: SpanJson,
    title: String,
    location: String,
    /// Empty if it has none.
    link: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    who: Option<Team>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "Leg"))]
struct LegJson {
    #[serde(flatten)]
    span: SpanJson,
    from: String,
    to: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    who: Option<Team>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "Task"))]
struct TaskJson {
    id: TaskId,
    title: String,
    notes: String,
    priority: Priority,
    color: Option<u8>,
    project: Option<String>,
    /// All who take part, or with `one_of` could.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    who: Option<Team>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    one_of: bool,
    /// `None` for a task of the config.
    origin: Option<OriginJson>,
    habit: bool,
    /// A habit whose occurrences may be split.
    budget: bool,
    closed: bool,
    new: bool,
    state: TaskState,
    tight: bool,
    someday: bool,
    reason: String,
    due: Option<TimeJson>,
    needed: i64,
    worked: i64,
    planned: i64,
    slack: Option<i64>,
    waits_for: Vec<TaskId>,
    next: Option<WeekBlockJson>,
}

/// The week from Monday to Sunday that holds `day`, or else today.
pub async fn run(installation: &Installation, day: Option<When>) -> Result<WeekJson, Error> {
    // In any zone, its week lies within this.
    let around =
        day.map(|day| Span::day_of(Zone::UTC, day.as_start(Zone::UTC)).widened(TimeDelta::days(8)));
    let inputs = installation
        .with_store(async |store| {
            Ok(fetch_stored(installation, store, &Request::Sync, around, Reach::Database).await?)
        })
        .await?;
    let zone = inputs.zone;
    let monday = monday_of(date_of(
        zone,
        day.map_or(inputs.now, |day| day.as_start(zone)),
    ));
    let week = Span::of_days(zone, monday, monday + Days::new(7));
    let observed = reconcile(&inputs);
    let input = observed.input();
    let has_others = input.settings.has_others();
    let blocks = input
        .blocks
        .iter()
        .filter(|block| block.span.overlaps(&week));
    let meetings = input
        .busy
        .iter()
        .filter(|busy| busy.span.overlaps(&week))
        .map(|busy| MeetingJson {
            span: SpanJson::new(zone, busy.span),
            title: busy.title.clone(),
            location: busy.location.clone(),
            link: busy.link.clone(),
            who: who(&Team::of(&busy.person), has_others),
        });
    let travel = input.settings.people().flat_map(|person| {
        legs(&input, &person.id, week)
            .into_iter()
            .map(move |leg| LegJson {
                span: SpanJson::new(zone, leg.span),
                from: leg.from.to_owned(),
                to: leg.to.to_owned(),
                who: who(&Team::of(&person.id), has_others),
            })
    });
    let days = monday.iter_days().take(7);
    let workdays = |person: &Person| {
        let load = |date| {
            load::of_day(
                &input,
                person,
                Span::of_days(zone, date, date + Days::new(1)),
            )
        };
        let hours = input.itinerary_for(&person.id).hours(&person.hours, week);
        WorkdaysJson {
            loads: days.clone().map(load).collect(),
            hours: hours.iter().map(|span| SpanJson::new(zone, span)).collect(),
        }
    };
    let people = input
        .settings
        .people()
        .filter(|_| has_others)
        .map(|person| PersonJson {
            name: person.id.clone(),
            workdays: workdays(person),
        });
    let config = config::load(&installation.config);
    let health = inputs.stored.health.as_ref();
    let cycle_warnings = health.map_or(&[][..], |health| &health.warnings);
    Ok(WeekJson {
        now: TimeJson::new(zone, inputs.now),
        zone,
        slot: input.settings.slot.num_minutes(),
        days: days.clone().collect(),
        workdays: workdays(&input.settings.me),
        people: people.collect(),
        known: inputs
            .stored
            .busy
            .coverage
            .as_ref()
            .map(|coverage| SpanJson::new(zone, coverage.window)),
        version: version(&input),
        blocks: blocks.map(|block| block_json(&observed, block)).collect(),
        meetings: meetings.collect(),
        travel: travel.collect(),
        tasks: tasks_json(&observed)?,
        troubles: troubles(installation, &inputs.stored, &config),
        mistakes: config.err().map_or(Vec::new(), |error| error.mistakes()),
        warnings: [&inputs.setup.warnings, cycle_warnings].concat(),
        last_success: health
            .and_then(|health| health.last_success)
            .map(|at| TimeJson::new(zone, at)),
    })
}

/// It changes with what a plan is made from, so the page knows when to ask `why` and `options` again.
fn version(input: &PlanningInput) -> String {
    let PlanningInput {
        now,
        zone,
        settings,
        tasks,
        busy,
        outsiders,
        blocks,
        progress,
        ..
    } = *input;
    let date = date_of(zone, now);
    digest([format!(
        "{:?}",
        (
            date, zone, settings, tasks, busy, outsiders, blocks, progress
        )
    )])
}

fn block_json(observed: &Observed, block: &Block) -> WeekBlockJson {
    let tasks = &observed.state.tasks;
    WeekBlockJson {
        block: BlockJson::new(
            observed.inputs.zone,
            block,
            observed.input().settings.has_others(),
        ),
        id: block.id.clone(),
        title: tasks.title(&block.job.task).to_owned(),
        outcome: match block.outcome {
            Outcome::Open => OutcomeJson::Open,
            Outcome::Passed => OutcomeJson::Passed,
            Outcome::Missed | Outcome::Covered | Outcome::Unworked => OutcomeJson::Missed,
            Outcome::Ticked => OutcomeJson::Ticked,
            Outcome::Finished => OutcomeJson::Finished,
        },
        stated: block.outcome.is_stated(),
        carried: observed.state.progress.is_carried(block),
        movable: !block.is_history(observed.inputs.now)
            && tasks.listed.iter().any(|task| task.id == block.job.task),
    }
}

fn tasks_json(observed: &Observed) -> Result<Vec<TaskJson>, Error> {
    let input = observed.input();
    let seen: HashSet<&TaskId> = observed
        .inputs
        .stored
        .task_statuses
        .iter()
        .map(|line| &line.id)
        .collect();
    let to_come = input
        .blocks
        .iter()
        .filter(|block| !block.is_history(input.now));
    let next: HashMap<&TaskId, &Block> = to_come
        .rev()
        .map(|block| (&block.job.task, block))
        .collect();
    let records = observed.state.snapshots.values().flat_map(|it| &it.records);
    let items: HashMap<&TaskId, &Item> = records.map(|it| (&it.id, &it.item)).collect();
    let marked = marked_done(&observed.state);
    let json = |(task, status): (&Task, TaskStatus)| TaskJson {
        id: status.task,
        title: status.title,
        notes: task.notes.clone(),
        priority: task.priority,
        color: task.color,
        project: task.project.clone(),
        who: who(&task.who.people, input.settings.has_others()),
        one_of: task.who.is_one_of,
        origin: items
            .get(&task.id)
            .map(|item| OriginJson::new(&task.source, item)),
        habit: task.habit.is_some(),
        budget: task.is_budget(),
        closed: task.done || (items.contains_key(&task.id) && marked.contains(&task.id)),
        new: !seen.contains(&task.id),
        state: status.state,
        tight: status.is_tight,
        someday: status.is_someday,
        reason: status.reason,
        due: status.due.map(|due| TimeJson::new(input.zone, due)),
        needed: status.needed.num_minutes(),
        worked: status.worked.num_minutes(),
        planned: status.planned.num_minutes(),
        slack: status.slack.map(|slack| slack.num_minutes()),
        waits_for: status.waits_for,
        next: next.get(&task.id).map(|block| block_json(observed, block)),
    };
    Ok(input
        .tasks
        .iter()
        .zip(planner::assess(&input)?.statuses)
        .map(json)
        .collect())
}
