//! `tasks`: every task that a source has listed, with a column for each key.

use std::collections::{BTreeMap, BTreeSet};

use chrono::TimeDelta;
use sqlx::error::BoxDynError;
use sqlx::types::{Json, Text};
use sqlx::{FromRow, Row as _, SqliteConnection, query};

use super::columns::{Seconds, changed, removed};
use crate::domain::ids::{SourceName, TaskId};
use crate::domain::people::Who;
use crate::domain::plan_settings::{Caps, Passed};
use crate::domain::task::{
    Habit, IfLate, IfMissed, Margin, Preferences, Priority, Relations, Split, Task,
};
use crate::domain::values::{Hours, LengthRange, Repeat, When};
use crate::store::state::StoredTasks;

#[derive(FromRow)]
struct Row {
    id: TaskId,
    source: SourceName,
    title: String,
    notes: String,
    duration: Text<LengthRange>,
    split: Option<String>,
    gap: Option<Seconds>,
    within: Option<Seconds>,
    start: Option<Text<When>>,
    due: Option<Text<When>>,
    margin: Option<String>,
    squeeze: Option<Seconds>,
    if_late: IfLate,
    priority: Priority,
    hours: Text<Hours>,
    places: Json<Vec<String>>,
    attention: u8,
    relations: Json<Relations>,
    excludes: Json<Vec<TaskId>>,
    people: Json<Vec<String>>,
    invite: bool,
    color: Option<u8>,
    reminder: Option<Seconds>,
    done: bool,
    prefer: Json<Preferences>,
    repeat: Option<Text<Repeat>>,
    times: u32,
    if_missed: IfMissed,
    project: Option<String>,
    worked: Seconds,
    max_per_day: Option<Seconds>,
    max_per_week: Option<Seconds>,
    passed: Option<Passed>,
    who: Json<Who>,
}

impl TryFrom<Row> for Task {
    type Error = BoxDynError;

    fn try_from(row: Row) -> Result<Self, BoxDynError> {
        let split = match row.split.as_deref() {
            None => Split::Default,
            Some("never") => Split::Never,
            Some(sizes) => Split::Into(sizes.parse()?),
        };
        let margin = match row.margin.as_deref() {
            None => None,
            Some("auto") => Some(Margin::Auto),
            Some(seconds) => TimeDelta::try_seconds(seconds.parse()?).map(Margin::Of),
        };
        Ok(Self {
            id: row.id,
            source: row.source,
            title: row.title,
            notes: row.notes,
            project: row.project,
            duration: row.duration.0,
            worked: row.worked.length(),
            caps: Caps {
                per_day: row.max_per_day.map(Seconds::length),
                per_week: row.max_per_week.map(Seconds::length),
            },
            passed: row.passed,
            split,
            gap: row.gap.map(Seconds::length),
            within: row.within.map(Seconds::length),
            start: row.start.map(Text::into_inner),
            due: row.due.map(Text::into_inner),
            margin,
            squeeze: row.squeeze.map(Seconds::length),
            if_late: row.if_late,
            priority: row.priority,
            who: row.who.0,
            hours: row.hours.0,
            places: row.places.0,
            attention: row.attention,
            relations: row.relations.0,
            excludes: row.excludes.0,
            with: row.people.0,
            invite: row.invite,
            color: row.color,
            reminder: row.reminder.map(Seconds::length),
            done: row.done,
            prefer: row.prefer.0,
            habit: row.repeat.map(|Text(repeat)| Habit {
                repeat,
                times: row.times,
                if_missed: row.if_missed,
            }),
        })
    }
}

/// The listed tasks, and those of `others` that are not, with their titles.
pub async fn load(
    db: &mut SqliteConnection,
    others: &BTreeSet<&TaskId>,
) -> sqlx::Result<StoredTasks> {
    let rows = query(
        "SELECT * FROM tasks WHERE position IS NOT NULL
         UNION ALL SELECT * FROM tasks WHERE position IS NULL AND id IN (SELECT value FROM json_each(?))
         ORDER BY position",
    );
    let mut tasks = StoredTasks::default();
    for row in rows.bind(Json(others)).fetch_all(db).await? {
        let id: TaskId = row.try_get("id")?;
        tasks.titles.insert(id.clone(), row.try_get("title")?);
        let is_listed = row.try_get::<Option<i64>, _>("position")?.is_some();
        match Row::from_row(&row)
            .map_err(Into::into)
            .and_then(Task::try_from)
        {
            Ok(task) if is_listed => tasks.listed.push(task),
            Ok(task) => tasks.former.push(task),
            Err(error) => {
                tracing::debug!("the stored task {id:?} does not decode: {error}");
                tasks.unreadable.extend(is_listed.then_some(id));
            }
        }
    }
    Ok(tasks)
}

pub async fn save(
    db: &mut SqliteConnection,
    before: &StoredTasks,
    after: &StoredTasks,
) -> sqlx::Result<()> {
    let before = rows(before);
    let after = rows(after);
    for id in removed(&before, &after) {
        query("UPDATE tasks SET position = NULL WHERE id = ?")
            .bind(id)
            .execute(&mut *db)
            .await?;
    }
    for (_, row) in changed(&before, &after) {
        if let &Some((position, task)) = row {
            put(db, position, task).await?;
        }
    }
    Ok(())
}

/// Each listed task with its position, or `None` for a row that does not decode.
fn rows(tasks: &StoredTasks) -> BTreeMap<&TaskId, Option<(u32, &Task)>> {
    let listed = (0..)
        .zip(&tasks.listed)
        .map(|(position, task)| (&task.id, Some((position, task))));
    listed
        .chain(tasks.unreadable.iter().map(|id| (id, None)))
        .collect()
}

async fn put(db: &mut SqliteConnection, position: u32, task: &Task) -> sqlx::Result<()> {
    let split = match task.split {
        Split::Default => None,
        Split::Never => Some("never".to_owned()),
        Split::Into(sizes) => Some(sizes.to_string()),
    };
    let habit = task.habit.as_ref();
    let margin = task.margin.map(|margin| match margin {
        Margin::Auto => "auto".to_owned(),
        Margin::Of(length) => length.num_seconds().to_string(),
    });
    query(
        "REPLACE INTO tasks (
             id, source, position, title, notes, duration, split, gap, within, start, due, if_late, priority,
             hours, places, attention, relations, excludes, people, invite, color, reminder, done, prefer,
             repeat, times, margin, squeeze, if_missed, project, worked, max_per_day, max_per_week, passed, who
         ) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
    )
    .bind(&task.id)
    .bind(&task.source)
    .bind(position)
    .bind(&task.title)
    .bind(&task.notes)
    .bind(Text(task.duration))
    .bind(split)
    .bind(task.gap.map(|gap| gap.num_seconds()))
    .bind(task.within.map(|within| within.num_seconds()))
    .bind(task.start.map(Text))
    .bind(task.due.map(Text))
    .bind(task.if_late)
    .bind(task.priority)
    .bind(Text(&task.hours))
    .bind(Json(&task.places))
    .bind(task.attention)
    .bind(Json(&task.relations))
    .bind(Json(&task.excludes))
    .bind(Json(&task.with))
    .bind(task.invite)
    .bind(task.color)
    .bind(task.reminder.map(|reminder| reminder.num_seconds()))
    .bind(task.done)
    .bind(Json(&task.prefer))
    .bind(habit.map(|habit| Text(&habit.repeat)))
    .bind(habit.map_or(1, |habit| habit.times))
    .bind(margin)
    .bind(task.squeeze.map(|size| size.num_seconds()))
    .bind(habit.map(|habit| habit.if_missed).unwrap_or_default())
    .bind(&task.project)
    .bind(task.worked.num_seconds())
    .bind(task.caps.per_day.map(|cap| cap.num_seconds()))
    .bind(task.caps.per_week.map(|cap| cap.num_seconds()))
    .bind(task.passed)
.bind(Json(&task.who))
    .execute(db)
    .await?;
    Ok(())
}
