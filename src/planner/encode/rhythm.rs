//! The rhythm of habits: an hour that each keeps to, and the time that they will need beyond the horizon.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

use chrono::{NaiveTime, TimeDelta};

use super::availability::Availability;
use super::grid::Grid;
use super::reserved::Reserved;
use crate::domain::away::Itinerary;
use crate::domain::block::Block;
use crate::domain::people::{PersonId, Team};
use crate::domain::plan_settings::MAX_HORIZON;
use crate::domain::status::TaskState;
use crate::domain::task::{Priority, Task};
use crate::domain::time::span_set::SpanSet;
use crate::domain::time::{Moment, Span};
use crate::planner::PlanningInput;
use crate::planner::expand::job::Job;
use crate::planner::expand::jobs::blocks_by_task;
use crate::planner::expand::series::Series;

/// A new habit takes the hour that is most often free in so long.
const OUTLOOK: TimeDelta = TimeDelta::days(28);
/// Over all habits. Beyond these, they find their time when they come into the horizon.
const MAX_RESERVED_PERIODS: usize = 2_000;

#[derive(Default)]
pub struct Rhythm<'a> {
    /// By task, the time of day at which its blocks should start.
    usual_hours: HashMap<&'a str, NaiveTime>,
    reserved: HashMap<&'a PersonId, Reserved>,
    /// For those who have no habit.
    nothing_reserved: Reserved,
}

impl<'a> Rhythm<'a> {
    /// `staying` are the blocks that are expected to keep their time.
    pub fn new(
        input: &PlanningInput<'a>,
        jobs: &[Job<'a>],
        staying: &[&Block],
        availability: &Availability,
        grid: &Grid,
    ) -> Self {
        let mut rhythm = Self::default();
        let mut habits = Vec::from_iter(
            input
                .tasks
                .iter()
                .filter(|task| task.habit.is_some() && !task.done),
        );
        if habits.is_empty() {
            return rhythm;
        }
        habits.sort_by_key(|task| Reverse(task.priority));
        let own_jobs = jobs.chunk_by(|a, b| a.task.id == b.task.id);
        let own_jobs: HashMap<&str, &[Job]> =
            own_jobs.map(|own| (own[0].task.id.as_str(), own)).collect();
        let mut starts: HashMap<&str, Vec<NaiveTime>> = HashMap::new();
        for block in staying
            .iter()
            .filter(|block| block.job.occurrence.is_some())
        {
            let start = input
                .itinerary_for(block.who.lead())
                .local(block.span.start)
                .time();
            starts.entry(&block.job.task).or_default().push(start);
        }
        let singles = jobs
            .iter()
            .filter(|job| job.period.is_none() && job.state() != TaskState::Done);
        let reach = singles.map(|job| job.window.end).max();

        let mut calendar = Calendar {
            input,
            availability,
            grid,
            taken: HashMap::new(),
            periods_left: MAX_RESERVED_PERIODS,
        };
        for person in input.settings.people() {
            let own = staying.iter().filter(|block| block.who.has(&person.id));
            calendar.take(&Team::of(&person.id), own.map(|block| block.span));
        }
        let mut blocks_of = blocks_by_task(input);
        let mut reserved = Vec::new();
        for task in habits {
            let own = own_jobs.get(task.id.as_str()).copied().unwrap_or_default();
            let kept = starts.remove(task.id.as_str()).and_then(most_common);
            let team = usual_team(input, task, own);
            // One that is tied to another task takes its hour from that.
            let is_tied = !task.relations.after.is_empty() || !task.relations.near.is_empty();
            let hour = match kept {
                None if !is_tied => calendar.claim_hour(task, &team, own),
                kept => kept,
            };
            rhythm
                .usual_hours
                .extend(hour.map(|hour| (task.id.as_str(), hour)));
            if let Some(reach) =
                reach.filter(|_| task.attention > 0 && task.priority > Priority::Someday)
            {
                let planned_until = own.last().and_then(|job| job.due).unwrap_or(input.now);
                let from = planned_until.max(input.now + input.settings.horizon);
                let own = blocks_of.remove(task.id.as_str()).unwrap_or_default();
                let blocks = calendar.reserve(task, &team, &own, hour, [from, reach]);
                reserved.push((task, team, blocks));
            }
        }
        for person in input.settings.people() {
            let own = reserved.iter().filter(|(_, team, _)| team.has(&person.id));
            let own = own.flat_map(|(task, _, blocks)| blocks.iter().map(|&span| (*task, span)));
            rhythm.reserved.insert(
                &person.id,
                Reserved::new(&Vec::from_iter(own), person.buffer),
            );
        }
        rhythm
    }

    pub fn reserved(&self, person: &PersonId) -> &Reserved {
        self.reserved.get(person).unwrap_or(&self.nothing_reserved)
    }

    /// What `pick` takes of the reserved time: of anyone who takes part in the job, or of all who could do it.
    pub fn reserved_for(&self, job: &Job, pick: impl Fn(&Reserved) -> SpanSet) -> SpanSet {
        let who = &job.task.who;
        let people = job.doer.map_or(who.people.members(), std::slice::from_ref);
        let each = people.iter().map(|person| pick(self.reserved(person)));
        let joined = each.reduce(|all, own| match who.is_one_of {
            true => all.intersection(&own),
            false => all.union(&own),
        });
        joined.unwrap_or_default()
    }

    /// On each day of an occurrence's window, the block that would start at its habit's usual hour. Several a day have
    /// none.
    pub fn usual_times(&self, input: &PlanningInput, job: &Job) -> Vec<Span> {
        let is_once_a_day = job.period.zip(job.task.habit.as_ref());
        let is_once_a_day =
            is_once_a_day.is_some_and(|(period, habit)| period.by_days || habit.times == 1);
        let hour = self.usual_hours.get(job.task.id.as_str());
        hour.filter(|_| is_once_a_day)
            .map(|&hour| {
                each_day_at(
                    input.itinerary_of(job.task),
                    job.window,
                    hour,
                    block_length(job.task),
                )
                .collect()
            })
            .unwrap_or_default()
    }
}

/// Of a habit that one of several does, the one who has its latest occurrence.
fn usual_team(input: &PlanningInput, task: &Task, jobs: &[Job]) -> Team {
    let people = &task.who.people;
    match jobs.iter().rev().find_map(|job| job.team(input)) {
        Some(team) => team,
        None if task.who.is_one_of => Team::of(people.lead()),
        None => people.clone(),
    }
}

/// The earliest of those that come up most.
fn most_common(times: impl IntoIterator<Item = NaiveTime>) -> Option<NaiveTime> {
    let mut counts: BTreeMap<NaiveTime, usize> = BTreeMap::new();
    for time in times {
        *counts.entry(time).or_default() += 1;
    }
    let most = counts.into_iter().min_by_key(|&(_, count)| Reverse(count));
    most.map(|(time, _)| time)
}

fn block_length(task: &Task) -> TimeDelta {
    let longest = task.block_sizes().unwrap_or(task.duration).max;
    longest.min(task.duration.min)
}

fn each_day_at(
    itinerary: Itinerary,
    window: Span,
    hour: NaiveTime,
    length: TimeDelta,
) -> impl Iterator<Item = Span> + Clone {
    let starts = itinerary.local(window.start).date().iter_days();
    let starts = starts.map(move |day| itinerary.resolve(day.and_time(hour)));
    starts
        .take_while(move |&start| start < window.end)
        .map(move |start| Span::new(start, start + length))
}

/// The time that habits choose from, one after the other.
struct Calendar<'a> {
    input: &'a PlanningInput<'a>,
    availability: &'a Availability<'a>,
    grid: &'a Grid,
    taken: HashMap<PersonId, SpanSet>,
    periods_left: usize,
}

impl Calendar<'_> {
    /// With their buffers.
    fn take(&mut self, team: &Team, blocks: impl Iterator<Item = Span> + Clone) {
        for person in self.input.settings.members(team) {
            let held = blocks.clone().map(|span| span.widened(person.buffer));
            let taken = self.taken.entry(person.id.clone()).or_default();
            *taken = taken.iter().chain(held).collect();
        }
    }

    /// In its preferred hours, if any of those are.
    fn free(&self, task: &Task, team: &Team, window: Span) -> SpanSet {
        let each = self.input.settings.members(team).map(|person| {
            let hours = self.input.hours_for(task, person, window);
            self.taken
                .get(&person.id)
                .into_iter()
                .fold(hours, |time, taken| time.without(taken))
        });
        let untaken = each
            .reduce(|all, own| all.intersection(&own))
            .unwrap_or_default();
        let free = self.availability.without_meetings(task, team, untaken);
        let preferred = task.prefer.hours.as_ref();
        let preferred =
            preferred.map(|hours| free.intersection(&self.input.hours(task, hours, window)));
        preferred
            .filter(|time| time.longest() >= block_length(task))
            .unwrap_or(free)
    }

    /// Takes the hour at which a block is most often free.
    fn claim_hour(&mut self, task: &Task, team: &Team, jobs: &[Job]) -> Option<NaiveTime> {
        let start = jobs.first()?.window.start.max(self.input.soonest());
        let window = Span::new(start, jobs.last()?.window.end.clamp(start, start + OUTLOOK));
        let length = block_length(task);
        let slots = self.grid.slots_for(length);
        let runs = self.grid.inside(&self.free(task, team, window));
        let starts = runs.into_iter().flat_map(|run| run.start..=run.end - slots);
        let itinerary = self.input.itinerary_of(task);
        let hour =
            most_common(starts.map(|start| itinerary.local(self.grid.moment(start)).time()))?;
        self.take(team, each_day_at(itinerary, window, hour, length));
        Some(hour)
    }

    /// Takes time for the occurrences of the periods in a range.
    fn reserve(
        &mut self,
        task: &Task,
        team: &Team,
        blocks: &[&Block],
        hour: Option<NaiveTime>,
        [from, until]: [Moment; 2],
    ) -> Vec<Span> {
        let Some(habit) = &task.habit else {
            return Vec::new();
        };
        let series = Series::new(self.input, task, habit, blocks);
        let periods = series
            .periods_after(from)
            .take_while(|period| period.span.start < until);
        let known = Span::new(self.input.now, self.input.now + MAX_HORIZON);
        let periods =
            periods.filter_map(|period| Some((period.span.intersection(&known)?, period.by_days)));
        let periods = Vec::from_iter(periods.take(self.periods_left));
        self.periods_left -= periods.len();
        let Some(whole) = periods
            .iter()
            .map(|&(period, _)| period)
            .reduce(|a, b| a.hull(&b))
        else {
            return Vec::new();
        };
        let free = self.free(task, team, whole);
        let itinerary = self.input.itinerary_of(task);
        let mut reserved = Vec::new();
        for (period, by_days) in periods {
            let mut free = free.within(period);
            let times = habit.times as usize;
            let long = free.iter().filter(|it| it.length() >= block_length(task));
            let days = Vec::from_iter(itinerary.start_days(&task.hours, long, block_length(task)));
            for occurrence in 0..times {
                let day = days.get(occurrence * days.len().max(times) / times);
                let from = match day {
                    Some(&day) if by_days => itinerary.day_start_in(&task.hours, day),
                    _ => period.start,
                };
                self.reserve_one(
                    task,
                    hour,
                    Span::new(from, period.end),
                    &mut free,
                    &mut reserved,
                );
            }
        }
        self.take(team, reserved.iter().copied());
        reserved
    }

    /// Moves the blocks of one occurrence from `free` to `reserved`: the first that fit `window`, at the usual hour
    /// where that is free on the day.
    fn reserve_one(
        &self,
        task: &Task,
        hour: Option<NaiveTime>,
        window: Span,
        free: &mut SpanSet,
        reserved: &mut Vec<Span>,
    ) {
        let settings = self.input.settings;
        let mut left = task.duration.min;
        while left > TimeDelta::zero() {
            let slots = self.grid.slots_for(block_length(task).min(left));
            let runs = self.grid.inside(&free.within(window));
            let Some(run) = runs.into_iter().find(|run| run.len() >= slots) else {
                return;
            };
            let first = self.grid.span(run.start, slots);
            let usual = hour.and_then(|hour| {
                let itinerary = self.input.itinerary_of(task);
                each_day_at(
                    itinerary,
                    itinerary.day_of(first.start),
                    hour,
                    first.length(),
                )
                .next()
            });
            let usual =
                usual.filter(|&usual| free.covers(usual) && self.grid.exactly(usual).is_some());
            let block = usual.unwrap_or(first);
            let gap = task
                .gap
                .unwrap_or(settings.slot)
                .max(settings.buffer_of(&task.who.people));
            *free = free.without(&[block.widened(gap)].into_iter().collect());
            reserved.push(block);
            left -= block.length();
        }
    }
}
