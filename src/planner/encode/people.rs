//! People as the solver's indices, which count in the order of the settings.

use chrono::TimeDelta;

use super::grid::Grid;
use crate::domain::people::{Person, PersonId, Team};
use crate::domain::plan_settings::PlanSettings;
use crate::domain::status::TaskState;
use crate::domain::time::Span;
use crate::domain::time::span_set::SpanSet;
use crate::planner::PlanningInput;
use crate::planner::expand::job::Job;
use crate::solver;

pub fn index(settings: &PlanSettings, id: &PersonId) -> Option<usize> {
    settings.people().position(|person| person.id == *id)
}

/// Without those who have left the config.
pub fn team(settings: &PlanSettings, team: &Team) -> solver::Team {
    team.iter().filter_map(|id| index(settings, id)).collect()
}

pub fn at(settings: &PlanSettings, index: usize) -> &Person {
    settings.people().nth(index).unwrap_or(&settings.me)
}

/// Who does a part of the job that names this person.
pub fn team_with(settings: &PlanSettings, job: &Job, person: Option<usize>) -> Team {
    match person {
        Some(index) => Team::of(&at(settings, index).id),
        None => job.task.who.people.clone(),
    }
}

/// Each with the days that `window` touches for them.
pub fn people(
    input: &PlanningInput,
    jobs: &[Job],
    window: Span,
    grid: &Grid,
) -> Vec<solver::Person> {
    let is_shared_out = jobs.iter().any(|job| job.task.who.is_one_of);
    let day_of = |span: Span| solver::Day {
        start: grid.floor(span.start),
        end: grid.floor(span.end),
        cap: None,
    };
    let person = |person: &Person| {
        let itinerary = input.itinerary_for(&person.id);
        let days = itinerary.days(window);
        solver::Person {
            buffer: Some(grid.slots_for(person.buffer)),
            days: Some(days.map(|(_, day)| day_of(day)).collect()),
            load: if is_shared_out {
                grid.slots_for(load(input, jobs, person))
            } else {
                0
            },
        }
    };
    input.settings.people().map(person).collect()
}

/// What a person has to do: their meetings in the workdays of the horizon, and the work to come that is theirs in any
/// case.
pub fn load(input: &PlanningInput, jobs: &[Job], person: &Person) -> TimeDelta {
    let ahead = Span::new(input.now, input.now + input.settings.horizon);
    let own = input.busy.iter().filter(|busy| busy.person == person.id);
    let meetings = SpanSet::from_iter(own.map(|busy| busy.span));
    let workdays = input.itinerary_for(&person.id).hours(&person.hours, ahead);
    let work = |job: &Job| {
        let is_theirs = !job.task.who.is_one_of && job.task.who.people.has(&person.id);
        let pinned = job
            .fixed
            .iter()
            .filter(|block| block.span.start > input.now && block.who.has(&person.id));
        let pinned: TimeDelta = pinned.map(|block| block.span.length()).sum();
        pinned
            + if is_theirs {
                job.lacking()
            } else {
                TimeDelta::zero()
            }
    };
    let open = jobs
        .iter()
        .filter(|job| job.state() != TaskState::Done && !job.is_someday);
    workdays.intersection(&meetings).length() + open.map(work).sum::<TimeDelta>()
}
