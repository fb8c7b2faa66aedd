//! What a plan breaks because worked and pinned blocks are given. It is reported, not fixed.

use super::Situation;
use super::expand::job::Job;
use super::expand::pairs;
use super::expand::pairs::{Pair, Tie};
use crate::domain::block::{Block, hull};
use crate::domain::status::State;
use crate::domain::task::Task;
use crate::domain::time::Span;
use crate::domain::values::show_length;
use crate::text::format;
use crate::text::format::quoted;

pub struct DroppedRule {
    pub jobs: Vec<usize>,
    pub warning: String,
}

pub fn dropped_rules(situation: &Situation, jobs: &[Job]) -> Vec<DroppedRule> {
    let now = situation.now;
    let extent = |job: usize| {
        hull(
            jobs[job]
                .anchors(now)
                .chain(jobs[job].movable.iter().copied()),
        )
    };
    let is_open = |job: usize| jobs[job].state() != State::Done;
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
        if let Some(most) = job
            .task
            .within
            .filter(|most| extent(index).is_some_and(|span| span.length() > *most))
        {
            report(
                &[index],
                format!("{} is not done within {}", name(index), show_length(most)),
            );
        }
    }
    for Pair { tie, own, other } in pairs::rules(jobs, situation.rules.slot) {
        if !is_open(own) && !is_open(other) {
            continue;
        }
        let Some((mine, theirs)) = extent(own).zip(extent(other)) else {
            continue;
        };
        match tie {
            Tie::Near(most) if mine.hull(&theirs).length() > most => {
                report(
                    &[own, other],
                    format!(
                        "{} is not near {} (within {})",
                        name(own),
                        name(other),
                        show_length(most)
                    ),
                );
            }
            Tie::After if now < mine.start && mine.start < theirs.end => {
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
pub fn pin_clashes(situation: &Situation) -> Vec<String> {
    let tasks = situation.tasks_by_id();
    let pins = situation
        .blocks
        .iter()
        .filter(|block| block.pinned && !block.is_history(situation.now));
    let pins: Vec<(&Block, &Task)> = pins
        .filter_map(|block| Some((block, *tasks.get(&*block.job.task)?)))
        .collect();
    let clash = |index: usize, span: Span, task: &Task| {
        let meeting = situation.meeting_in(task, span);
        let mut later_pins = pins[index + 1..]
            .iter()
            .take_while(|(block, _)| block.span.start < span.end);
        let pin = later_pins.find(|(_, other)| task.competes_with(other));
        let person = situation.busy_person(task, span);
        meeting
            .map(|busy| busy.name())
            .or_else(|| pin.map(|(_, other)| format!("the pinned block of {}", quoted(&other.id))))
            .or_else(|| person.map(|person| format!("the calendar of {}", quoted(person))))
    };
    let warning = |(index, (block, task)): (usize, &(&Block, &Task))| {
        let name = quoted(&task.id);
        let time = format::span(situation.zone, block.span);
        Some(format!(
            "{name} is pinned at {time}, which clashes with {}",
            clash(index, block.span, task)?
        ))
    };
    pins.iter().enumerate().filter_map(warning).collect()
}
