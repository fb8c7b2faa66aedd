//! What a plan breaks because worked and pinned blocks cannot move, and what was missed. It is left as it is.

use std::collections::HashSet;

use super::circumstances::missed;
use super::violations::{Breach, Side, breaches, key};
use super::whose::hours_in_words;
use crate::domain::block::Block;
use crate::domain::status::TaskState;
use crate::domain::task::{Split, Task};
use crate::domain::values::show_length;
use crate::planner::encode::Encoding;
use crate::planner::expand::job::Job;
use crate::planner::{Error, PlanningInput};
use crate::solver::{RelationKind, Rule};
use crate::text::safe::quoted;
use crate::text::{format, people};

pub fn warnings(input: &PlanningInput, jobs: &[Job]) -> Result<Vec<String>, Error> {
    let is_pin = |block: &Block| block.pinned && !block.is_history(input.now);
    let of_pin = |block: &Block, trouble: String| {
        let time = format::span(input.zone, block.span);
        format!(
            "{} is pinned at {time}, which {trouble}",
            quoted(&block.job.task)
        )
    };
    let mut warnings = Vec::new();
    for breach in breaches(&Encoding::of_blocks(input, jobs))? {
        if is_relaxable(breach.rule) {
            warnings.extend(dropped_rule(input, &breach));
            continue;
        }
        let Some(seen) = breach.seen_from(|side| side.block().is_some_and(is_pin)) else {
            continue;
        };
        let has_gap = seen.own.job().is_some_and(|job| job.task.gap.is_some());
        let trouble = match seen.other.block() {
            // The gap that nobody asked for is no rule of the user's.
            _ if seen.is_gap() && !has_gap => continue,
            Some(other) if breach.rule == Rule::Attention && breach.is_clash => {
                let pinned = if is_pin(other) { "the pinned" } else { "a" };
                format!("clashes with {pinned} block of {}", seen.other.name(key))
            }
            _ => format!("breaks {}", seen.rule(input.zone, key)),
        };
        warnings.extend(seen.own.block().map(|pin| of_pin(pin, trouble)));
    }

    let tasks = input.tasks_by_id();
    for pin in input.blocks.iter().filter(|block| is_pin(block)) {
        if let Some(task) = tasks.get(&*pin.job.task) {
            let job = jobs.iter().find(|job| job.id == pin.job);
            let troubles = broken_rules(input, task, job, pin);
            warnings.extend(troubles.into_iter().map(|trouble| of_pin(pin, trouble)));
        }
    }
    for task in input.tasks {
        warnings.extend(missed(input, task).map(|missed| format!("{} {missed}", quoted(&task.id))));
    }
    let mut seen = HashSet::new();
    warnings.retain(|warning| seen.insert(warning.clone()));
    Ok(warnings)
}

fn is_relaxable(rule: Rule) -> bool {
    matches!(
        rule,
        Rule::MaxSpan | Rule::Constraint(RelationKind::MaxDistance | RelationKind::Before)
    )
}

/// `None` where nothing is left to do about it.
fn dropped_rule(input: &PlanningInput, breach: &Breach) -> Option<String> {
    let [own, other] = [breach.own.job()?, breach.other.job()?];
    if [own, other]
        .iter()
        .all(|job| job.state() == TaskState::Done)
    {
        return None;
    }
    let [name, other_name] = [breach.own, breach.other].map(|side: Side| side.name(key));
    let rule = match (breach.rule, own.task.within) {
        (Rule::MaxSpan, Some(max)) => format!("{name} is not done within {}", show_length(max)),
        (Rule::MaxSpan, None) => format!("{name} is too spread out to keep `near`"),
        (Rule::Constraint(RelationKind::MaxDistance), _) => {
            let max = own.task.relations.near.get(&other.task.id)?;
            format!(
                "{name} is not near {other_name} (within {})",
                show_length(*max)
            )
        }
        _ if other
            .dated_blocks(input.now)
            .any(|block| block.span.start <= input.now) =>
        {
            return None;
        }
        _ => format!("{other_name} is not after {name}"),
    };
    Some(format!(
        "{rule}: blocks that are worked or pinned rule that out, so the rule is dropped"
    ))
}

/// What keeps the planner from putting a block there itself, whatever other blocks do.
fn broken_rules(input: &PlanningInput, task: &Task, job: Option<&Job>, pin: &Block) -> Vec<String> {
    let zone = input.zone;
    let span = pin.span;
    let mut troubles = Vec::new();
    if let Some(meeting) = input.meeting_in(task, &pin.who, span) {
        troubles.push(format!("clashes with {}", format::busy(meeting)));
    } else if let Some(meeting) = input.meeting_near(task, &pin.who, span) {
        troubles.push(format!("breaks `buffer` beside {}", format::busy(meeting)));
    }
    if let Some(outsider) = input.busy_outsider(task, span) {
        troubles.push(format!("clashes with the calendar of {}", quoted(outsider)));
    }
    let mut team = input.settings.members(&pin.who);
    if let Some(person) = input.absentee(task, &pin.who, span) {
        troubles.push(format!("is in {} time off", people::possessive(person)));
    } else if !team.all(|person| input.hours_for(task, person, span).covers(span)) {
        troubles.push(format!(
            "is outside its `hours`, {}",
            hours_in_words(input, task, &pin.who)
        ));
    }
    if task
        .start
        .is_some_and(|start| span.start < start.as_start(zone))
    {
        troubles.push("is before its `start`".to_owned());
    }
    if task.due.is_some_and(|due| span.end > due.as_due(zone)) {
        troubles.push("ends after it is `due`".to_owned());
    }
    let period = job.and_then(|job| job.period);
    let is_carried = job.is_some_and(|job| job.may_be_late() && span.start >= job.window.start);
    if task.habit.is_some() && !is_carried && period.is_none_or(|period| !period.span.covers(&span))
    {
        troubles.push("is outside its period of `repeat`".to_owned());
    }
    if let Split::Into(sizes) = task.split
        && !(sizes.min..sizes.max + input.settings.slot).contains(&span.length())
    {
        troubles.push(format!("breaks its `split`, {sizes}"));
    }
    if let Some(job) = job {
        if task.split == Split::Never && job.fixed.len() > 1 {
            troubles.push("breaks `split = false`".to_owned());
        }
        if job.fixed_length() >= task.duration.max + input.settings.slot {
            troubles.push(format!("takes it past its `duration`, {}", task.duration));
        }
    }
    let is_rival = |other: &&Task| {
        other.done && (task.excludes.contains(&other.id) || other.excludes.contains(&task.id))
    };
    for rival in input.tasks.iter().filter(is_rival) {
        troubles.push(format!(
            "breaks `excludes` with {}, which is done",
            quoted(&rival.id)
        ));
    }
    troubles
}
