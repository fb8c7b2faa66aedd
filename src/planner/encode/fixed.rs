//! What the solver has to plan around: blocks that stay, meetings at a known place, and the cap of each day.

use std::collections::HashSet;

use chrono::TimeDelta;

use super::grid::Grid;
use crate::domain::block::{Block, Outcome};
use crate::domain::task::Task;
use crate::domain::time::{Span, date_of};
use crate::planner::PlanningInput;
use crate::planner::expand::job::Job;
use crate::solver::{Day, Fixed};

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

pub fn fixed(input: &PlanningInput, fixed_blocks: &[&Block], grid: &Grid) -> Vec<Fixed> {
    let settings = input.settings;
    let longest_trip = settings
        .places
        .iter()
        .flat_map(|place| &place.travel)
        .max()
        .copied()
        .unwrap_or_default();
    let near = grid
        .span(0, grid.horizon())
        .widened(settings.buffer + longest_trip + settings.slot * 2);
    let fixed = |span: Span, attention, location| {
        let span = span.intersection(&near)?;
        Some(Fixed {
            start: grid.floor(span.start),
            end: grid.ceil(span.end),
            attention,
            location,
        })
    };
    let tasks = input.tasks_by_id();
    let blocks = fixed_blocks
        .iter()
        .filter(|block| block.counts())
        .filter_map(|block| {
            let task = tasks.get(block.job.task.as_str());
            fixed(
                block.span,
                attention(task),
                task.and_then(|task| input.place_of(task, block)),
            )
        });
    // The time of a meeting is already out of every domain: here it only holds the user at its place.
    let meetings = input
        .busy
        .iter()
        .filter_map(|busy| fixed(busy.span, 0, Some(settings.place_of(&busy.location)?)));
    blocks.chain(meetings).collect()
}

pub fn days(input: &PlanningInput, fixed_blocks: &[&Block], grid: &Grid) -> Vec<Day> {
    let zone = input.zone;
    let tasks = input.tasks_by_id();
    let whole = grid.span(0, grid.horizon());
    let dates = date_of(zone, whole.start)
        .iter_days()
        .take_while(|date| *date <= date_of(zone, whole.end));
    let spans: Vec<Span> = dates
        .filter_map(|date| Some(Span::of_days(zone, date, date.succ_opt()?)))
        .collect();
    let mut used = vec![TimeDelta::zero(); spans.len()];
    for block in fixed_blocks
        .iter()
        .filter(|block| block.counts() && attention(tasks.get(&*block.job.task)) > 0)
    {
        let first = spans.partition_point(|day| day.end <= block.span.start);
        for (shared, used) in spans[first..]
            .iter()
            .map_while(|day| day.intersection(&block.span))
            .zip(&mut used[first..])
        {
            *used += shared.length();
        }
    }
    let day = |(span, used): (&Span, TimeDelta)| Day {
        start: grid.floor(span.start).clamp(0, grid.horizon()),
        end: grid.floor(span.end).clamp(0, grid.horizon()),
        cap: input
            .settings
            .max_per_day
            .map(|cap| grid.slots_within(cap - used).max(0)),
    };
    spans
        .iter()
        .zip(used)
        .map(day)
        .filter(|day| day.start < day.end)
        .collect()
}

/// The block of a task that has left the config takes all of it.
fn attention(task: Option<&&Task>) -> u8 {
    task.map_or(100, |task| task.attention)
}
