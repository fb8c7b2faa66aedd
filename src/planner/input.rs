//! All that a plan is made from.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use chrono::TimeDelta;

use crate::domain::away::Itinerary;
use crate::domain::block::Block;
use crate::domain::busy::Busy;
use crate::domain::ids::{IdSeed, JobId, TaskId};
use crate::domain::people::{ME, Person, PersonId, Team};
use crate::domain::plan_settings::{Caps, MAX_HORIZON, PlanSettings};
use crate::domain::progress::Progress;
use crate::domain::task::Task;
use crate::domain::time::span_set::SpanSet;
use crate::domain::time::{Moment, Span, Zone};
use crate::domain::values::Hours;

#[derive(Clone, Copy)]
pub struct PlanningInput<'a> {
    pub now: Moment,
    pub zone: Zone,
    pub settings: &'a PlanSettings,
    pub tasks: &'a [Task],
    /// Everybody's, sorted.
    pub busy: &'a [Busy],
    /// Those whose calendars could not be read.
    pub unread: &'a BTreeSet<PersonId>,
    /// The busy time of those in `with`. One who is missing could not be seen.
    pub outsiders: &'a BTreeMap<String, SpanSet>,
    /// Past and future, sorted.
    pub blocks: &'a [Block],
    pub progress: &'a Progress,
    /// The time for which `busy` and `outsiders` were read. Nothing is planned outside it.
    pub known: Span,
    pub id_seed: IdSeed,
}

impl<'a> PlanningInput<'a> {
    /// The soonest that a block may be put to start.
    pub fn soonest(&self) -> Moment {
        self.now + self.settings.notice
    }

    /// The user's.
    pub fn itinerary(&self) -> Itinerary<'a> {
        self.itinerary_for(&ME)
    }

    pub fn itinerary_for<'b>(&self, person: &'b PersonId) -> Itinerary<'b>
    where
        'a: 'b,
    {
        Itinerary::of_person(self.zone, &self.settings.away, person)
    }

    pub fn itinerary_of<'b>(&self, task: &'b Task) -> Itinerary<'b>
    where
        'a: 'b,
    {
        Itinerary::of_task(self.zone, &self.settings.away, &task.who)
    }

    /// The time inside `window` that has these hours, wherever the task's people are.
    pub fn hours(&self, task: &Task, hours: &Hours, window: Span) -> SpanSet {
        self.itinerary_of(task).hours(hours, window)
    }

    /// The time inside `window` in which one person may work on the task.
    pub fn hours_for(&self, task: &Task, person: &Person, window: Span) -> SpanSet {
        self.itinerary_for(&person.id)
            .hours(&task.hours_for(person), window)
    }

    /// The first of `team` who has time off in `span`.
    pub fn absentee<'b>(&self, task: &Task, team: &'b Team, span: Span) -> Option<&'b PersonId> {
        team.iter().find(|person| {
            self.itinerary_for(person)
                .time_off(&task.hours)
                .overlaps(span)
        })
    }

    /// When `task` was refused the rest of a day, as by `later`, if that reaches into `span`.
    pub fn marked_later_at(&self, task: &TaskId, span: Span) -> Option<Moment> {
        let is_rest_of_day = |refused: &Span| self.day_of(task, refused.start).end == refused.end;
        let own = self.progress.refused.iter().filter(|(own, _)| own == task);
        own.map(|(_, refused)| refused)
            .find(|refused| refused.overlaps(&span) && is_rest_of_day(refused))
            .map(|refused| refused.start)
    }

    /// The day that holds `moment`, wherever the task's people are.
    pub fn day_of(&self, task: &TaskId, moment: Moment) -> Span {
        let task = self.tasks.iter().find(|own| own.id == *task);
        task.map_or(self.itinerary(), |task| self.itinerary_of(task))
            .day_of(moment)
    }

    /// A horizon later, not counting the task's time off, as far as anything is planned.
    pub fn horizon_after(&self, task: &Task, moment: Moment) -> Moment {
        let end = self.itinerary_of(task).after(moment, self.settings.horizon);
        end.min(self.now + MAX_HORIZON)
    }

    /// The lowest of those that bind the task: its own, its project's and its people's.
    pub fn caps(&self, task: &Task) -> Caps {
        let of_people = Caps {
            per_day: self
                .settings
                .max_per_day_of(&task.who)
                .filter(|_| task.attention > 0),
            per_week: None,
        };
        let of_project = self.settings.caps_of(task.project.as_deref());
        task.caps.and(of_project).and(of_people)
    }

    /// The first whose calendar could not be read, and for whom the task has to stay as it is with these blocks.
    pub fn held_for(&self, task: &'a Task, blocks: &[&'a Block]) -> Option<&'a str> {
        let is_unread = |person: &&PersonId| self.unread.contains(person);
        let mut people = task.who.people.iter();
        let is_needed = !task.who.is_one_of || people.clone().all(|person| is_unread(&person));
        let to_come = blocks.iter().filter(|block| !block.is_history(self.now));
        let person = people
            .find(|person| is_needed && is_unread(person))
            .or_else(|| {
                to_come
                    .flat_map(|block| block.who.iter())
                    .filter(|person| task.who.people.has(person))
                    .find(is_unread)
            });
        let outsider = || {
            task.with
                .iter()
                .find(|address| !self.outsiders.contains_key(*address))
        };
        person
            .map(PersonId::as_str)
            .or_else(|| outsider().map(String::as_str))
    }

    /// The first meeting of anyone in `team` that lies in `span`. A task that takes no attention goes on through them all.
    pub fn meeting_in(&self, task: &Task, team: &Team, span: Span) -> Option<&'a Busy> {
        self.meetings_for(task, team, span).next()
    }

    /// The same, with the buffer of whoever has the meeting.
    pub fn meeting_near(&self, task: &Task, team: &Team, span: Span) -> Option<&'a Busy> {
        let buffer = |busy: &Busy| {
            self.settings
                .person(&busy.person)
                .map_or(TimeDelta::zero(), |person| person.buffer)
        };
        self.meetings_for(task, team, span.widened(self.settings.buffer_of(team)))
            .find(|busy| busy.span.overlaps(&span.widened(buffer(busy))))
    }

    fn meetings_for(&self, task: &Task, team: &Team, span: Span) -> impl Iterator<Item = &'a Busy> {
        let all = if task.attention == 0 { &[] } else { self.busy };
        all.iter()
            .filter(move |busy| busy.span.overlaps(&span) && team.has(&busy.person))
    }

    /// The first outsider in the task's `with` who is busy in `span`.
    pub fn busy_outsider(&self, task: &'a Task, span: Span) -> Option<&'a str> {
        let is_busy = |address: &&String| {
            self.outsiders
                .get(*address)
                .is_some_and(|busy| busy.overlaps(span))
        };
        task.with.iter().find(is_busy).map(String::as_str)
    }

    /// Those who do the block. One that is to come goes to its task's people if those have changed since.
    pub fn team_of(&self, task: &Task, block: &Block) -> Team {
        let people = &task.who.people;
        if block.is_history(self.now) {
            return block.who.clone();
        }
        if !task.who.is_one_of {
            return people.clone();
        }
        let own = block.who.iter().find(|person| people.has(person));
        Team::of(own.unwrap_or(people.lead()))
    }

    /// Whether the block is farther off than any is planned, and on time. Then the clock is wrong rather than the
    /// block, unless the user has dragged it there.
    pub fn is_from_later_clock(&self, task: &Task, block: &Block) -> bool {
        block.span.end > self.now + MAX_HORIZON + self.settings.slot
            && block
                .last_move
                .as_ref()
                .is_none_or(|last| last.at > self.now)
            && task
                .due
                .is_none_or(|due| block.span.end <= due.as_due(self.zone))
    }

    /// What keeps a block from making room for other tasks, as it reads after the task's name.
    pub fn why_stuck(&self, block: &Block) -> Option<&'static str> {
        match block {
            _ if block.span.start <= self.now => Some("has started"),
            _ if block.outcome.is_marked() => Some("is marked as worked"),
            _ if block.pinned => Some("is pinned"),
            _ if block.span.start - self.now <= self.settings.freeze => {
                Some("starts too soon to move")
            }
            _ => None,
        }
    }

    /// The places that a task's blocks choose from. One that only prefers a place may take any.
    pub fn places(&self, task: &Task) -> Vec<usize> {
        if task.places.is_empty() && !task.prefer.places.is_empty() {
            return (0..self.settings.places.len()).collect();
        }
        task.places
            .iter()
            .filter_map(|name| self.settings.place_named(name))
            .collect()
    }

    /// The block's place, or its task's first if the task has changed since.
    pub fn place_of(&self, task: &Task, block: &Block) -> Option<usize> {
        let places = self.places(task);
        let own = block
            .place
            .as_ref()
            .and_then(|name| self.settings.place_named(name));
        own.filter(|own| places.contains(own))
            .or(places.first().copied())
    }

    /// A block that the plan did not have before.
    pub fn new_block(&self, job: &JobId, span: Span, place: Option<String>, who: Team) -> Block {
        Block {
            who,
            ..Block::new(self.id_seed.block_id((job, span)), job.clone(), span, place)
        }
    }

    pub fn place_name(&self, location: Option<usize>) -> Option<String> {
        Some(self.settings.places.get(location?)?.name.clone())
    }

    pub fn tasks_by_id(&self) -> HashMap<&'a str, &'a Task> {
        self.tasks
            .iter()
            .map(|task| (task.id.as_str(), task))
            .collect()
    }
}
