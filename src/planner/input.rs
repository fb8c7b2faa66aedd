//! All that a plan is made from.

use std::collections::{BTreeMap, HashMap};

use crate::domain::away::Itinerary;
use crate::domain::block::Block;
use crate::domain::busy::Busy;
use crate::domain::ids::{IdSeed, JobId, TaskId};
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
    pub busy: &'a [Busy],
    /// The busy time of the people in `with`. One who is missing could not be seen.
    pub people: &'a BTreeMap<String, SpanSet>,
    /// Past and future, sorted.
    pub blocks: &'a [Block],
    pub progress: &'a Progress,
    /// The time for which `busy` and `people` were read. Nothing is planned outside it.
    pub known: Span,
    pub id_seed: IdSeed,
}

impl<'a> PlanningInput<'a> {
    /// The soonest that a block may be put to start.
    pub fn soonest(&self) -> Moment {
        self.now + self.settings.notice
    }

    pub fn itinerary(&self) -> Itinerary<'a> {
        Itinerary {
            home: self.zone,
            away: &self.settings.away,
        }
    }

    /// The time inside `window` that has these hours, wherever the user is.
    pub fn hours(&self, hours: &Hours, window: Span) -> SpanSet {
        self.itinerary().hours(hours, window)
    }

    pub fn is_in_time_off(&self, task: &Task, span: Span) -> bool {
        self.itinerary().time_off(&task.hours).overlaps(span)
    }

    /// When `task` was refused the rest of a day, as by `later`, if that reaches into `span`.
    pub fn put_off_at(&self, task: &TaskId, span: Span) -> Option<Moment> {
        let is_rest_of_day =
            |refused: &Span| self.itinerary().day_of(refused.start).end == refused.end;
        let own = self.progress.refused.iter().filter(|(own, _)| own == task);
        own.map(|(_, refused)| refused)
            .find(|refused| refused.overlaps(&span) && is_rest_of_day(refused))
            .map(|refused| refused.start)
    }

    /// A horizon later, not counting time off, as far as anything is planned.
    pub fn horizon_after(&self, moment: Moment) -> Moment {
        let end = self.itinerary().after(moment, self.settings.horizon);
        end.min(self.now + MAX_HORIZON)
    }

    /// The lowest of those that bind the task: its own, its project's and the setting.
    pub fn caps(&self, task: &Task) -> Caps {
        let of_settings = Caps {
            per_day: self.settings.max_per_day.filter(|_| task.attention > 0),
            per_week: None,
        };
        let of_project = self.settings.caps_of(task.project.as_deref());
        task.caps.and(of_project).and(of_settings)
    }

    /// The first person in the task's `with` whose calendar could not be read.
    pub fn unseen(&self, task: &'a Task) -> Option<&'a str> {
        task.with
            .iter()
            .find(|person| !self.people.contains_key(*person))
            .map(String::as_str)
    }

    /// The first meeting in `span`. A task that takes no attention goes on through them all.
    pub fn meeting_in(&self, task: &Task, span: Span) -> Option<&'a Busy> {
        if task.attention == 0 {
            return None;
        }
        self.busy.iter().find(|busy| busy.span.overlaps(&span))
    }

    /// The first person in the task's `with` who is busy in `span`.
    pub fn busy_person(&self, task: &'a Task, span: Span) -> Option<&'a str> {
        let is_busy = |person: &&String| {
            self.people
                .get(*person)
                .is_some_and(|busy| busy.overlaps(span))
        };
        task.with.iter().find(is_busy).map(String::as_str)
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
    pub fn hold_on(&self, block: &Block) -> Option<&'static str> {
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
    pub fn new_block(&self, job: &JobId, span: Span, place: Option<String>) -> Block {
        Block::new(self.id_seed.block_id((job, span)), job.clone(), span, place)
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
