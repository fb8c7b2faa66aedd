//! What the solver has to plan around: blocks that stay, meetings at a known place, and the days.

use std::collections::HashSet;

use super::grid::Grid;
use super::people;
use crate::domain::block::Block;
use crate::domain::busy::Busy;
use crate::domain::task::Task;
use crate::domain::time::Span;
use crate::planner::PlanningInput;
use crate::planner::expand::job::Job;
use crate::solver::{self, Fixed};

/// The blocks that no plan may move or drop.
pub fn fixed_blocks<'a>(input: &PlanningInput<'a>, jobs: &[Job<'a>]) -> Vec<&'a Block> {
    let fixed: HashSet<&str> = jobs
        .iter()
        .flat_map(|job| &job.fixed)
        .map(|block| block.id.as_str())
        .collect();
    let known: HashSet<_> = jobs.iter().map(|job| &job.id).collect();
    let closures = input.progress.closures(input.blocks);
    let closed: HashSet<_> = closures.map(|(job, _)| job).collect();
    let tasks = input.tasks_by_id();
    // Such as the occurrence of a habit that the user has dragged, and whose period is over.
    let is_kept_stray = |block: &'a Block| {
        let task = tasks.get(block.job.task.as_str()).filter(|task| {
            !task.done && !known.contains(&block.job) && !closed.contains(&block.job)
        });
        task.is_some_and(|task| {
            block.pinned
                || input.held_for(task, &[block]).is_some()
                || input.is_from_later_clock(task, block)
        })
    };
    let stays = |block: &&'a Block| {
        block.is_history(input.now) || fixed.contains(&*block.id) || is_kept_stray(block)
    };
    input.blocks.iter().filter(stays).collect()
}

/// The blocks of `someday` tasks that start too soon to give way, unless a meeting has taken their time.
pub fn frozen_someday_blocks<'a>(input: &PlanningInput, jobs: &[Job<'a>]) -> Vec<&'a Block> {
    let frozen = |job: &Job<'a>| {
        let is_frozen = |block: &&Block| {
            input.why_stuck(block).is_some()
                && input.meeting_in(job.task, &block.who, block.span).is_none()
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
        let team = task.map_or_else(|| block.who.clone(), |task| input.team_of(task, block));
        let who = people::team(input.settings, &team);
        Some(fixed(
            block.span.intersection(&near)?,
            attention(task),
            place,
            who,
            grid,
        ))
    };
    blocks
        .iter()
        .filter(|block| block.counts())
        .filter_map(fixed)
        .collect()
}

/// The time of a meeting is already out of every domain: here it only holds its person at its place.
pub fn of_meetings(input: &PlanningInput, window: Span, grid: &Grid) -> Vec<Fixed> {
    let near = surroundings(input, window);
    let fixed = |busy: &Busy| {
        let place = input.settings.place_of(&busy.location)?;
        let who = solver::Team::of(people::index(input.settings, &busy.person)?);
        Some(fixed(
            busy.span.intersection(&near)?,
            0,
            Some(place),
            who,
            grid,
        ))
    };
    input.busy.iter().filter_map(fixed).collect()
}

/// The time in which something fixed can bear on `window`.
fn surroundings(input: &PlanningInput, window: Span) -> Span {
    let settings = input.settings;
    let legs = settings.places.iter().flat_map(|place| &place.travel);
    let longest_leg = legs.max().copied().unwrap_or_default();
    let longest_buffer = settings
        .people()
        .map(|person| person.buffer)
        .max()
        .unwrap_or_default();
    window.widened(longest_buffer + longest_leg + settings.slot * 2)
}

fn fixed(
    span: Span,
    attention: u8,
    location: Option<usize>,
    who: solver::Team,
    grid: &Grid,
) -> Fixed {
    let solver::Span { start, end } = grid.around(span);
    Fixed {
        start,
        end,
        attention,
        location,
        who,
    }
}

/// The block of a task that has left the config takes all of it.
fn attention(task: Option<&&Task>) -> u8 {
    task.map_or(100, |task| task.attention)
}
