//! What a job's margin and the spare time do for it, and what they cost.

use std::collections::BTreeSet;

use chrono::TimeDelta;

use super::capacity::CapacityBreakdown;
use crate::domain::block::Block;
use crate::domain::cause::Cause;
use crate::domain::people::Person;
use crate::domain::time::{Moment, Span};
use crate::planner::PlanningInput;
use crate::planner::encode::workdays::day_hours;
use crate::planner::expand::job::Job;
use crate::planner::expand::margin;
use crate::text::safe::names;
use crate::text::{format, people};

/// Each day on which blocks take a person's spare time, with how much of it.
pub fn spare_used(
    input: &PlanningInput,
    person: &Person,
    window: Span,
) -> impl Iterator<Item = (Span, TimeDelta)> + use<> {
    let spare = person.spare;
    let with_blocks = day_hours(input, person, &Vec::from_iter(input.blocks), window);
    let days = day_hours(input, person, &[], window)
        .into_iter()
        .zip(with_blocks);
    let used = days.map(move |(without, with)| {
        (
            with.day,
            without.free.length().min(spare) - with.free.length(),
        )
    });
    used.filter(|&(_, used)| used > TimeDelta::zero())
}

/// One line on a job that is tight.
pub fn tightness(input: &PlanningInput, job: &Job) -> Option<String> {
    let overrun = margin::overrun(job, input)?;
    let [aim, end] = [overrun.start, overrun.end].map(|moment| format::moment(input.zone, moment));
    Some(if overrun.start <= input.now {
        format!("it ends {end}, and its margin has begun already")
    } else {
        format!("it ends {end}, and its margin begins {aim}")
    })
}

/// On a job that is on time. `until_aim` is its time up to its margin.
pub fn margin_lines(
    input: &PlanningInput,
    job: &Job,
    aim: Moment,
    until_aim: &CapacityBreakdown,
) -> Vec<String> {
    let mut lines = Vec::new();
    match tightness(input, job) {
        None => lines.push(format!(
            "that keeps its margin, which begins {}",
            format::moment(input.zone, aim)
        )),
        Some(line) if aim <= input.now => lines.push(line),
        Some(line) => {
            let mut capacity = until_aim.lines();
            capacity[0].insert_str(0, "by then, ");
            lines.push(line);
            lines.extend(capacity);
        }
    }
    let made_room = |block: &&Block| {
        let cause = block.last_move.as_ref().map(|last| &last.cause);
        matches!(cause, Some(Cause::MadeRoomForMargin { tasks }) if tasks.contains(&job.task.id))
    };
    let moved = Vec::from_iter(input.blocks.iter().filter(made_room));
    if !moved.is_empty() {
        let tasks = input.tasks_by_id();
        let titles = moved
            .iter()
            .filter_map(|block| Some(tasks.get(&*block.job.task)?.title.as_str()));
        lines.push(format!(
            "its margin moved {} of {}",
            format::count(moved.len(), "block"),
            names(BTreeSet::from_iter(titles))
        ));
    }
    lines
}

/// On a person's spare time that its blocks to come lie in.
pub fn spare_line(input: &PlanningInput, job: &Job, person: &Person) -> Option<String> {
    let window = Span::new(input.now, job.last_open_end()?.max(input.now));
    let to_come = || job.blocks().filter(|block| block.span.end > input.now);
    let own = |(day, used): (Span, TimeDelta)| {
        let hours = input.itinerary_for(&person.id).hours(&person.hours, day);
        let own: TimeDelta = to_come().map(|block| hours.length_within(block.span)).sum();
        (!own.is_zero() && job.task.attention > 0).then_some((day, own.min(used)))
    };
    let days = Vec::from_iter(spare_used(input, person, window).filter_map(own));
    let when = match days[..] {
        [] => return None,
        [(day, _)] => format::day(input.zone, day.start),
        _ => format::count(days.len(), "day"),
    };
    let used = format::amount(days.iter().map(|&(_, used)| used).sum());
    let whose = match input.settings.has_others() {
        true => people::possessive(&person.id),
        false => "the".to_owned(),
    };
    Some(format!("it takes {used} of {whose} spare time, on {when}"))
}
