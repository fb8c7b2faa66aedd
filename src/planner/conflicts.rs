//! What a plan breaks because worked and pinned blocks cannot move. It is reported, and left as it is.

use super::PlanningInput;
use super::expand::job::Job;
use super::expand::pairs;
use super::expand::pairs::{RelatedPair, Relation};
use crate::domain::block::{Block, hull};
use crate::domain::status::TaskState;
use crate::domain::task::Task;
use crate::domain::time::Span;
use crate::domain::values::show_length;
use crate::text::format;
use crate::text::format::quoted;

pub struct DroppedRule {
    pub jobs: Vec<usize>,
    pub warning: String,
}

pub fn dropped_rules(input: &PlanningInput, jobs: &[Job]) -> Vec<DroppedRule> {
    let now = input.now;
    let extent = |job: usize| {
        hull(
            jobs[job]
                .anchors(now)
                .chain(jobs[job].movable.iter().copied()),
        )
    };
    let is_open = |job: usize| jobs[job].state() != TaskState::Done;
    let name = |job: usize| quoted(&jobs[job].task.id);
    let mut dropped = Vec::new();
    let mut report = |jobs: &[usize], rule: String| {
        let warning = format!(
            "{rule}: blocks that are worked or pinned rule that out, so the rule is dropped"
        );
        dropped.push(DroppedRule {
            jobs: jobs.to_vec(),
            warning,
        });
    };
    for (index, job) in jobs.iter().enumerate().filter(|(index, _)| is_open(*index)) {
        if let Some(max) = job
            .task
            .within
            .filter(|max| extent(index).is_some_and(|span| span.length() > *max))
        {
            report(
                &[index],
                format!("{} is not done within {}", name(index), show_length(max)),
            );
        }
    }
    for RelatedPair {
        relation,
        own,
        other,
    } in pairs::constraints(jobs, input.settings.slot)
    {
        if !is_open(own) && !is_open(other) {
            continue;
        }
        let Some((mine, theirs)) = extent(own).zip(extent(other)) else {
            continue;
        };
        match relation {
            Relation::Near(max) if mine.hull(&theirs).length() > max => {
                report(
                    &[own, other],
                    format!(
                        "{} is not near {} (within {})",
                        name(own),
                        name(other),
                        show_length(max)
                    ),
                );
            }
            Relation::After if now < mine.start && mine.start < theirs.end => {
                report(
                    &[other],
                    format!("{} is not after {}", name(own), name(other)),
                );
            }
            _ => {}
        }
    }
    dropped
}

/// A warning for each pinned block that is still to come, and meets a meeting or another pinned block.
pub fn pin_clashes(input: &PlanningInput) -> Vec<String> {
    let tasks = input.tasks_by_id();
    let pins = input
        .blocks
        .iter()
        .filter(|block| block.pinned && !block.is_history(input.now));
    let pins: Vec<(&Block, &Task)> = pins
        .filter_map(|block| Some((block, *tasks.get(&*block.job.task)?)))
        .collect();
    let clash = |index: usize, span: Span, task: &Task| {
        let meeting = input.meeting_in(task, span);
        let mut later_pins = pins[index + 1..]
            .iter()
            .take_while(|(block, _)| block.span.start < span.end);
        let pin = later_pins.find(|(_, other)| task.competes_with(other));
        let person = input.busy_person(task, span);
        meeting
            .map(|busy| format::meeting(&busy.title))
            .or_else(|| pin.map(|(_, other)| format!("the pinned block of {}", quoted(&other.id))))
            .or_else(|| person.map(|person| format!("the calendar of {}", quoted(person))))
    };
    let warning = |(index, (block, task)): (usize, &(&Block, &Task))| {
        let name = quoted(&task.id);
        let time = format::span(input.zone, block.span);
        Some(format!(
            "{name} is pinned at {time}, which clashes with {}",
            clash(index, block.span, task)?
        ))
    };
    pins.iter().enumerate().filter_map(warning).collect()
}
