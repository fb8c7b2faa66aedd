//! Whose time a job lacks, and why it is with the one who has it.

use chrono::TimeDelta;

use super::reasons::Reasoner;
use crate::domain::people::{PersonId, Team, Who};
use crate::domain::task::Task;
use crate::domain::time::Moment;
use crate::planner::PlanningInput;
use crate::planner::encode::people::load;
use crate::planner::expand::job::Job;
use crate::text::format::{self, amount};
use crate::text::people;

/// Those in which `team` may work on the task.
pub fn hours_in_words(input: &PlanningInput, task: &Task, team: &Team) -> String {
    let theirs = input.settings.hours_of(&Who {
        people: team.clone(),
        ..task.who.clone()
    });
    theirs.as_ref().unwrap_or(&task.hours).to_string()
}

impl Reasoner<'_> {
    /// What one person has for the job up to `end`, were it theirs alone. Time that was turned down is nobody's lack.
    fn open_for(&self, job: &Job, person: &PersonId, end: Moment) -> TimeDelta {
        let capacity = self.capacity_for(job, &Team::of(person), end);
        capacity.open.length() + capacity.refused
    }

    /// On a job that is at risk, in a plan for several people.
    pub(super) fn whose_time_is_short(
        &self,
        job: &Job,
        end: Moment,
        needed: TimeDelta,
    ) -> Option<String> {
        if !self.input.settings.has_others() {
            return None;
        }
        let who = &job.task.who;
        let concerned = job.doer.map_or(who.people.members(), std::slice::from_ref);
        let each = Vec::from_iter(
            concerned
                .iter()
                .map(|person| (person, self.open_for(job, person, end))),
        );
        let short = each.iter().filter(|(_, open)| *open < needed);
        let short = Vec::from_iter(short.map(|(person, _)| people::possessive(person)));
        let amounts = each
            .iter()
            .map(|(person, open)| format!("{} {}", people::has(person), amount(*open)));
        let amounts = people::listed(amounts.collect(), "and");
        let is_apart = || {
            let all = self.capacity(job, end);
            all.open.length() + all.refused < needed
        };
        match (short.is_empty(), each.len()) {
            (false, 1) => Some(format!("it is {} time that is short", short[0])),
            (false, _) => Some(format!(
                "it is {} time that is short: {amounts} left",
                people::listed(short, "and")
            )),
            (true, 2..) if !who.is_one_of && is_apart() => Some(format!(
                "{amounts} left, but too little of that at the same time"
            )),
            (true, _) => None,
        }
    }

    /// Who does a job, and for one of several why. Nothing in a plan for one person.
    pub fn who_and_why(&self, job: &Job) -> Option<String> {
        let who = &job.task.who;
        if !self.input.settings.has_others() {
            return None;
        }
        let Some(team) = job.team(&self.input) else {
            return Some(format!("it is for {}", people::any_of(&who.people)));
        };
        let line = format!("it is for {}", people::names(&team));
        Some(match who.is_one_of {
            true if job.held_for.is_some() => line,
            true => format!("{line}, as {}", self.why_theirs(job, team.lead())),
            false if team.is_shared() => format!("{line} together"),
            false => line,
        })
    }

    fn why_theirs(&self, job: &Job, doer: &PersonId) -> String {
        let input = &self.input;
        let others = Vec::from_iter(job.task.who.people.iter().filter(|&person| person != doer));
        let all_others = people::listed(
            others.iter().map(|person| people::name(person)).collect(),
            "and",
        );
        let end = job.due.unwrap_or(job.window.end);
        let load_of = |id: &PersonId| {
            let own = input
                .settings
                .person(id)
                .map(|person| load(input, self.jobs, person));
            let given = self
                .jobs
                .iter()
                .filter(|other| other.id != job.id && other.task.who.is_one_of);
            let given = given
                .flat_map(|other| &other.movable)
                .filter(|block| block.who.has(id));
            own.unwrap_or_default() + given.map(|block| block.span.length()).sum::<TimeDelta>()
        };
        let last_end = job.last_open_end().unwrap_or(end);
        let has_time_by = |end: Moment| {
            let left = |person: &&PersonId| {
                let capacity = self.capacity_for(job, &Team::of(person), end);
                capacity.free.length() - capacity.taken
            };
            others.iter().map(left).any(|left| left >= job.lacking())
        };
        let least_load = others
            .iter()
            .map(|person| load_of(person))
            .min()
            .unwrap_or_default();

        if job.doer.is_some() {
            let is_begun = job
                .fixed
                .iter()
                .all(|block| !block.pinned || block.is_history(input.now));
            return if is_begun {
                "it has begun"
            } else {
                "it is pinned"
            }
            .to_owned();
        }
        if others.iter().all(|person| input.unread.contains(person)) {
            return "nobody else's calendar can be read".to_owned();
        }
        if !has_time_by(end) {
            return format!(
                "there is no free time for it with {all_others} by {}",
                format::deadline(input.zone, end)
            );
        }
        if load_of(doer) < least_load {
            return format!(
                "{} less to do: {} against {}",
                people::has(doer),
                amount(load_of(doer)),
                amount(least_load)
            );
        }
        if !has_time_by(last_end) {
            return format!("{} time for it sooner", people::has(doer));
        }
        "handing it over would be a move, and nothing needs one".to_owned()
    }
}
