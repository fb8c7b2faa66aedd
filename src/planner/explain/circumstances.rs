//! What else `why` says of a task: how its work is counted, what caps it, and what it has missed.

use chrono::TimeDelta;

use super::violations::cap_key;
use crate::domain::block::Outcome;
use crate::domain::plan_settings::Passed;
use crate::domain::status::TaskState;
use crate::domain::task::Task;
use crate::planner::PlanningInput;
use crate::planner::encode::caps::{Owner, Per, owners};
use crate::planner::expand::job::{Job, Standing};
use crate::planner::expand::outlook::next_periods;
use crate::text::format::{amount, count};
use crate::text::safe::quoted;
use crate::text::{format, people};

/// `job` is the one that the rest of the answer is about.
pub fn circumstances(input: &PlanningInput, task: &Task, job: Option<&Job>) -> Vec<String> {
    let mut lines = Vec::new();
    let state = job.map(Job::shown_state);
    if task.done || state == Some(TaskState::Done) {
        return lines;
    }
    match job {
        Some(job) => lines.extend(of_job(input, job)),
        None => lines.extend(next_periods(input, task, 1).into_iter().map(|period| {
            format!(
                "its next period is {}",
                format::period(input.zone, period, input.now)
            )
        })),
    }
    lines.extend(
        task.project
            .iter()
            .map(|name| format!("it is part of the project {}", quoted(name))),
    );
    if !task.worked.is_zero() {
        lines.push(format!(
            "{} worked {} on it outside the plan",
            people::actor(&task.who.people),
            amount(task.worked)
        ));
    }
    if task.passed.unwrap_or(input.settings.passed) == Passed::Confirm {
        lines.push("its blocks count as worked only once you tick them".to_owned());
    }
    let own = input
        .blocks
        .iter()
        .filter(|block| block.job.task == task.id);
    let covered = own.filter(|block| block.outcome == Outcome::Covered);
    if let covered @ 1.. = covered
        .filter(|block| job.is_some_and(|job| job.id == block.job))
        .count()
    {
        lines.push(format!(
            "busy time or time off covered {}, so that time counts as worked only with a tick",
            count(covered, "past block")
        ));
    }
    // The reason of one that is at risk names the caps that are in its way.
    lines.extend(caps(input, task).filter(|_| !state.is_some_and(TaskState::falls_short)));
    lines.extend(missed(input, task).map(|missed| format!("it {missed}")));
    lines
}

fn of_job(input: &PlanningInput, job: &Job) -> Vec<String> {
    let mut lines = Vec::new();
    if job.standing == Standing::Excused && job.task.is_budget() && !job.short().is_zero() {
        lines.push(format!(
            "this period lacks the hours for all of its {}, so it takes the {} that fit",
            amount(job.task.duration.min),
            amount(job.length())
        ));
    }
    if job.standing == Standing::Carried && job.due.is_some_and(|due| due <= input.now) {
        lines.push("it was missed, and stays as `if_missed` says".to_owned());
    }
    for (next, person) in job
        .next_block()
        .into_iter()
        .flat_map(|next| next.who.iter().map(move |person| (next, person)))
    {
        let there = input.itinerary_for(person).zone_at(next.span.start);
        if there != input.zone {
            let clock = format::clock(there, next.span.start);
            lines.push(format!(
                "{} on a trip then, and it starts at {clock} in {there}",
                people::is(person)
            ));
        }
    }
    lines
}

fn caps(input: &PlanningInput, task: &Task) -> Option<String> {
    let mut all = Vec::new();
    for (owner, caps) in
        owners(input, task, &input.settings.me).filter(|(owner, _)| *owner != Owner::Person)
    {
        for (per, most) in [(Per::Day, caps.per_day), (Per::Week, caps.per_week)] {
            all.extend(most.map(|most| format!("{} ({})", cap_key(owner, per), amount(most))));
        }
    }
    (!all.is_empty()).then(|| format!("it keeps to {}", all.join(", and ")))
}

/// What a habit has missed in the last week, as it reads after its name.
pub fn missed(input: &PlanningInput, task: &Task) -> Option<String> {
    let missed = input.progress.lately_missed(task, input.now);
    let last = missed.iter().map(|quota| quota.span).max()?;
    let day = input
        .itinerary_of(task)
        .date_in(&task.hours, last.end - TimeDelta::seconds(1));
    let day = day.format("%a %-d %b");
    let what = if task.is_budget() {
        format!(
            "fell {} short",
            amount(missed.iter().map(|quota| quota.short).sum())
        )
    } else {
        match missed
            .iter()
            .map(|quota| quota.occurrences_in(quota.short))
            .sum()
        {
            1 => "was missed".to_owned(),
            times => format!("was missed {times} times"),
        }
    };
    Some(match missed.len() {
        1 if last.length() <= TimeDelta::hours(25) => format!("{what} on {day}"),
        _ => format!("{what} up to {day}"),
    })
}
