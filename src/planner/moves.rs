//! Putting a block at one of its openings, or saying why a start is none.

use std::collections::HashMap;
use std::slice;

use super::encode::availability::Availability;
use super::encode::grid::Grid;
use super::expand::job::Job;
use super::expand::jobs::jobs;
use super::{BlockOptions, BlockRef, Error, PlanningInput, openings};
use crate::domain::block;
use crate::domain::block::Block;
use crate::domain::task::Task;
use crate::domain::time::{Moment, Span};
use crate::text::format;
use crate::text::format::quoted;

/// All blocks, after the chosen one has been pinned at `start` and the others have slid as little as they can.
pub fn move_block(
    input: &PlanningInput,
    task: &Task,
    block: &BlockRef,
    start: Moment,
) -> Result<Vec<Block>, Error> {
    let choice = openings(input, task, block)?;
    let Some(opening) = choice
        .openings
        .iter()
        .find(|opening| opening.span.start == start)
    else {
        return Err(Error::NoOpening {
            task: task.id.clone(),
            explanation: refusal(input, &choice, start)?,
        });
    };
    let mut blocks = input.blocks.to_vec();
    let moved = choice
        .block
        .unwrap_or_else(|| input.new_block(&choice.job, opening.span, None));
    blocks.retain(|block| block.id != moved.id);
    blocks.push(Block {
        span: opening.span,
        place: opening.place.clone(),
        pinned: true,
        ..moved
    });
    let slides: HashMap<&str, Span> = opening
        .slides
        .iter()
        .map(|(block, span)| (block.id.as_str(), *span))
        .collect();
    for block in &mut blocks {
        block.span = slides.get(block.id.as_str()).copied().unwrap_or(block.span);
    }
    block::sort(&mut blocks);
    Ok(blocks)
}

/// Why `start` is not among the openings, and the nearest that are.
fn refusal(input: &PlanningInput, choice: &BlockOptions, start: Moment) -> Result<String, Error> {
    let zone = input.zone;
    let next = choice
        .openings
        .partition_point(|opening| opening.span.start < start);
    let nearest = choice
        .openings
        .iter()
        .skip(next.saturating_sub(1))
        .take(if next == 0 { 1 } else { 2 });
    let nearest: Vec<String> = nearest
        .map(|opening| format::moment(zone, opening.span.start))
        .collect();
    let advice = match &nearest[..] {
        [] => "no other start is possible either".to_owned(),
        [only] => format!("the nearest possible start is {only}"),
        both => format!("the nearest possible starts are {}", both.join(" and ")),
    };
    let jobs = jobs(input)?;
    let span = Span::new(start, start + choice.length);
    let cause = jobs
        .iter()
        .find(|job| job.id == choice.job)
        .and_then(|job| hindrance(input, job, choice, span));
    let cause = cause.unwrap_or_else(|| {
        "the other blocks cannot slide far enough within their hours and rules".to_owned()
    });
    Ok(format!(
        "{}: {cause}; {advice}",
        format::moment(zone, start)
    ))
}

fn hindrance(
    input: &PlanningInput,
    job: &Job,
    choice: &BlockOptions,
    span: Span,
) -> Option<String> {
    let PlanningInput {
        now,
        zone,
        settings,
        ..
    } = *input;
    let availability = Availability::new(input, slice::from_ref(job));
    let is_chosen = |block: &Block| {
        choice
            .block
            .as_ref()
            .is_some_and(|chosen| chosen.id == block.id)
    };
    let on_grid = Grid::covering(span, settings.slot, zone).moment(0) == span.start;
    let may_be_late = |due: Moment| choice.openings.iter().any(|opening| opening.span.end > due);
    Some(if span.start < now {
        "that is in the past".to_owned()
    } else if span.start < input.soonest() {
        "that is sooner than `notice` allows".to_owned()
    } else if !on_grid {
        format!(
            "blocks start on the {}-minute grid",
            settings.slot.num_minutes()
        )
    } else if span.start < job.window.start {
        format!(
            "it may not start before {}",
            format::moment(zone, job.window.start)
        )
    } else if let Some(due) = job.due.filter(|due| span.end > *due && !may_be_late(*due)) {
        let limit = if job.period.is_some() {
            "this occurrence must be over by"
        } else {
            "it is due by"
        };
        format!("{limit} {}", format::deadline(zone, due))
    } else if span.end > job.window.end {
        "that is beyond the horizon".to_owned()
    } else if !availability.hours(job).covers(span) {
        format!("that is outside its hours, {}", job.task.hours)
    } else if let Some(meeting) = input.meeting_in(job.task, span.widened(settings.buffer)) {
        format!(
            "{} is at {}",
            format::meeting(&meeting.title),
            format::span(zone, meeting.span)
        )
    } else if let Some(person) = input.busy_person(job.task, span) {
        format!("{} is busy then", quoted(person))
    } else if !availability
        .without_refused(job, [span].into_iter().collect())
        .covers(span)
    {
        "you deleted its block there".to_owned()
    } else {
        let tasks = input.tasks_by_id();
        let competes = |block: &Block| {
            tasks
                .get(&*block.job.task)
                .is_none_or(|other| job.task.competes_with(other))
        };
        let mut in_the_way = input
            .blocks
            .iter()
            .filter(|block| block.span.overlaps(&span) && !is_chosen(block) && competes(block));
        in_the_way.find_map(|block| {
            Some(format!(
                "{} is there, and {}",
                quoted(&block.job.task),
                input.hold_on(block)?
            ))
        })?
    })
}
