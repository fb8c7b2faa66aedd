//! All that the page shows at once: one week of the stored plan, how each task stands, and the daemon's health.

use std::collections::{HashMap, HashSet};

use chrono::{Datelike, Days, NaiveDate};
use serde_json::{Value, json};

use super::travel::{Trip, trips};
use crate::domain::block::Block;
use crate::domain::busy::Busy;
use crate::domain::status::TaskStatus;
use crate::domain::task::Task;
use crate::domain::time::Span;
use crate::sync::{Error, Installation, Snapshot, block_json, span_json, time_json};
use crate::{planner, sync};

/// The week from Monday to Sunday that holds `day`.
pub fn week_json(
    installation: &Installation,
    snapshot: &Snapshot,
    day: NaiveDate,
) -> Result<Value, Error> {
    let Snapshot { config, state, now } = snapshot;
    let zone = snapshot.zone();
    let input = snapshot.input();
    let monday = day - Days::new(day.weekday().num_days_from_monday().into());
    let week = Span::of_days(zone, monday, monday + Days::new(7));
    let assessment = planner::assess(&input)?;

    let listed: HashSet<&str> = config.tasks.iter().map(|task| &*task.id).collect();
    let block = |block: &Block| {
        let task = block.job.task.as_str();
        let mut entry = block_json(zone, block);
        entry["id"] = json!(block.id);
        entry["title"] = json!(state.tasks.get(task).map_or(task, |record| &record.title));
        entry["outcome"] = json!(block.outcome);
        entry["movable"] = json!(!block.is_history(*now) && listed.contains(task));
        entry
    };
    let meeting = |busy: &Busy| {
        let mut entry = span_json(zone, busy.span);
        entry["title"] = json!(busy.title);
        entry["location"] = json!(busy.location);
        entry
    };
    let trip = |trip: Trip| {
        let mut entry = span_json(zone, trip.span);
        entry["from"] = json!(trip.from);
        entry["to"] = json!(trip.to);
        entry
    };
    let to_come = state.blocks.iter().filter(|block| !block.is_history(*now));
    let next: HashMap<&str, &Block> = to_come
        .rev()
        .map(|block| (&*block.job.task, block))
        .collect();
    let task = |(task, status): (&Task, &TaskStatus)| {
        let mut entry = task_json(snapshot, task, status);
        entry["next"] = json!(next.get(&*task.id).copied().map(block));
        entry
    };
    let health = state.health.as_ref();
    Ok(json!({
        "now": time_json(zone, *now),
        "zone": zone,
        "slot": config.planning.slot.num_minutes(),
        "days": monday.iter_days().take(7).collect::<Vec<_>>(),
        "known": state.coverage.as_ref().map(|coverage| span_json(zone, coverage.window)),
        "version": planner::fingerprint(&input)?,
        "blocks": state.blocks.iter().filter(|block| block.span.overlaps(&week)).map(block).collect::<Value>(),
        "meetings": state.busy.iter().filter(|busy| busy.span.overlaps(&week)).map(meeting).collect::<Value>(),
        "travel": trips(&input, week).into_iter().map(trip).collect::<Value>(),
        "tasks": config.tasks.iter().zip(&assessment.statuses).map(task).collect::<Value>(),
        "troubles": sync::troubles(installation, state),
        "warnings": config.warnings.iter().chain(health.iter().flat_map(|health| &health.warnings)).collect::<Vec<_>>(),
        "last_success": health.and_then(|health| health.last_success).map(|at| time_json(zone, at)),
    }))
}

/// Lengths are in minutes.
fn task_json(snapshot: &Snapshot, task: &Task, status: &TaskStatus) -> Value {
    json!({
        "id": task.id,
        "title": task.title,
        "notes": task.notes,
        "priority": task.priority,
        "color": task.color,
        "habit": task.habit.is_some(),
        "closed": task.done,
        "new": snapshot.state.tasks.get(&task.id).is_none_or(|record| record.position.is_none()),
        "state": status.state,
        "reason": status.reason,
        "due": status.due.map(|due| time_json(snapshot.zone(), due)),
        "needed": status.needed.num_minutes(),
        "worked": status.worked.num_minutes(),
        "planned": status.planned.num_minutes(),
        "slack": status.slack.map(|slack| slack.num_minutes()),
        "waits_for": status.waits_for,
    })
}
