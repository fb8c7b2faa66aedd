//! What the solver has to plan around: blocks that stay, meetings at a known place, and the days with their cap.

use std::collections::HashSet;

use chrono::TimeDelta;

use super::grid::Grid;
use crate::domain::block::{Block, Outcome};
use crate::domain::busy::Busy;
use crate::domain::task::Task;
use crate::domain::time::{Span, date_of};
use crate::planner::PlanningInput;
use crate::planner::expand::job::Job;
use crate::solver::{self, Activity, Capacity, Day, Fixed};

/// The blocks that no plan may move or drop.
pub fn fixed_blocks<'a>(input: &PlanningInput<'a>, jobs: &[Job<'a>]) -> Vec<&'a Block> {
    let fixed: HashSet<&str> = jobs
        .iter()
        .flat_map(|job| &job.fixed)
        .map(|block| block.id.as_str())
        .collect();
    let known: HashSet<_> = jobs.iter().map(|job| &job.id).collect();
    let finished = input
        .blocks
        .iter()
        .filter(|block| block.outcome == Outcome::Finished);
    let closed: HashSet<_> = finished
        .map(|block| &block.job)
        .chain(input.progress.closed.keys())
        .collect();
    let tasks = input.tasks_by_id();
    // Such as the occurrence of a habit that the user has dragged, and whose period is over.
    let is_kept_stray = |block: &Block| {
        let task = tasks.get(block.job.task.as_str()).filter(|task| {
            !task.done && !known.contains(&block.job) && !closed.contains(&block.job)
        });
        task.is_some_and(|task| {
            block.pinned || input.unseen(task).is_some() || input.is_from_later_clock(task, block)
        })
    };
    let stays = |block: &&Block| {
        block.is_history(input.now) || fixed.contains(&*block.id) || is_kept_stray(block)
    };
    input.blocks.iter().filter(stays).collect()
}

/// The blocks of `someday` tasks that start too soon to give way, unless a meeting has taken their time.
pub fn frozen_someday_blocks<'a>(input: &PlanningInput, jobs: &[Job<'a>]) -> Vec<&'a Block> {
    let frozen = |job: &Job<'a>| {
        let is_frozen = |block: &&Block| {
            input.hold_on(block).is_some() && input.meeting_in(job.task, block.span).is_none()
        };
        Vec::from_iter(job.movable.iter().copied().filter(is_frozen))
    };
    jobs.iter()
        .filter(|job| job.is_someday)
        .flat_map(frozen)
        .collect()
}

/// `blocks`, which are no activity's, as far as they bear on `window`.
pub fn of_blocks(
    input: &PlanningInput,
    blocks: &[&Block],
    window: Span,
    grid: &Grid,
) -> Vec<Fixed> {
    let near = surroundings(input, window);
    let tasks = input.tasks_by_id();
    let fixed = |block: &&Block| {
        let task = tasks.get(block.job.task.as_str());
        let place = task.and_then(|task| input.place_of(task, block));
        Some(fixed(
            block.span.intersection(&near)?,
            attention(task),
            place,
            grid,
        ))
    };
    blocks
        .iter()
        .filter(|block| block.counts())
        .filter_map(fixed)
        .collect()
}

/// The time of a meeting is already out of every domain: here it only holds the user at its place.
pub fn of_meetings(input: &PlanningInput, window: Span, grid: &Grid) -> Vec<Fixed> {
    let near = surroundings(input, window);
    let fixed = |busy: &Busy| {
        let place = input.settings.place_of(&busy.location)?;
        Some(fixed(busy.span.intersection(&near)?, 0, Some(place), grid))
    };
    input.busy.iter().filter_map(fixed).collect()
}

/// The time in which something fixed can bear on `window`.
fn surroundings(input: &PlanningInput, window: Span) -> Span {
    let settings = input.settings;
    let trips = settings.places.iter().flat_map(|place| &place.travel);
    let longest_trip = trips.max().copied().unwrap_or_default();
    window.widened(settings.buffer + longest_trip + settings.slot * 2)
}

fn fixed(span: Span, attention: u8, location: Option<usize>, grid: &Grid) -> Fixed {
    let solver::Span { start, end } = grid.around(span);
    Fixed {
        start,
        end,
        attention,
        location,
    }
}

/// The local days that `window` touches.
pub fn days(input: &PlanningInput, window: Span) -> Vec<Span> {
    let zone = input.zone;
    let dates = date_of(zone, window.start).iter_days();
    dates
        .take_while(|date| *date <= date_of(zone, window.end))
        .filter_map(|date| Some(Span::of_days(zone, date, date.succ_opt()?)))
        .collect()
}

pub fn day(span: &Span, grid: &Grid) -> Day {
    Day {
        start: grid.floor(span.start),
        end: grid.floor(span.end),
        cap: None,
    }
}

/// `max_per_day`. The `given` blocks count to the minute, so what the solver counts for pinned parts is allowed for.
pub fn daily_caps(
    input: &PlanningInput,
    days: &[Span],
    given: &[&Block],
    activities: &[Activity],
    grid: &Grid,
) -> Vec<Capacity> {
    let Some(cap) = input.settings.max_per_day else {
        return Vec::new();
    };
    let given = Vec::from_iter(attentive(input, given));
    let members = activities.iter().filter(|activity| activity.attention > 0);
    let pinned = Vec::from_iter(members.flat_map(|activity| &activity.pinned));
    let capacity = |day: &Span| {
        let window = solver::Span::new(grid.floor(day.start), grid.floor(day.end));
        let used: TimeDelta = given
            .iter()
            .filter_map(|span| Some(span.intersection(day)?.length()))
            .sum();
        let counted: solver::Slot = pinned
            .iter()
            .map(|part| part.span().intersection(window).len().max(0))
            .sum();
        Capacity {
            window,
            members: None,
            limit: (grid.slots_within(cap - used) + counted).max(0),
        }
    };
    days.iter().map(capacity).collect()
}

/// The times of those blocks that fill a day: they were not missed, and take some attention.
pub fn attentive<'a>(
    input: &PlanningInput<'a>,
    blocks: &'a [&Block],
) -> impl Iterator<Item = Span> + use<'a> {
    let tasks = input.tasks_by_id();
    let counts =
        move |block: &&&Block| block.counts() && attention(tasks.get(&*block.job.task)) > 0;
    blocks.iter().filter(counts).map(|block| block.span)
}

/// The block of a task that has left the config takes all of it.
fn attention(task: Option<&&Task>) -> u8 {
    task.map_or(100, |task| task.attention)
}
