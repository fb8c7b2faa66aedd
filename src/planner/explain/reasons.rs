//! Why a job is late, left out or where it is, from the real numbers.

use chrono::{Datelike, TimeDelta};

use super::capacity::{CapacityBreakdown, Occupant, occupants};
use crate::domain::progress::Closure;
use crate::domain::status::TaskState;
use crate::domain::time::{Moment, Span};
use crate::planner::PlanningInput;
use crate::planner::encode::availability::Availability;
use crate::planner::encode::constraints::shuts_out;
use crate::planner::expand::job::Job;
use crate::planner::expand::pairs;
use crate::planner::expand::pairs::{RelatedPair, Relation};
use crate::text::format;
use crate::text::format::quoted;

pub struct Reasoner<'a> {
    input: PlanningInput<'a>,
    jobs: &'a [Job<'a>],
    pub availability: Availability<'a>,
    occupants: Vec<Occupant<'a>>,
    /// For each job, the rules that name it on either side.
    pairs: Vec<Vec<RelatedPair>>,
}

impl<'a> Reasoner<'a> {
    pub fn new(input: &PlanningInput<'a>, jobs: &'a [Job<'a>]) -> Self {
        let mut pairs = vec![Vec::new(); jobs.len()];
        for pair in pairs::constraints(jobs, input.settings.slot) {
            pairs[pair.own].push(pair);
            pairs[pair.other].push(pair);
        }
        Self {
            input: *input,
            jobs,
            availability: Availability::new(input, jobs),
            occupants: occupants(input),
            pairs,
        }
    }

    /// The jobs that the job at `index` is after or needs.
    pub fn prerequisites(&self, index: usize) -> impl Iterator<Item = (Relation, usize)> + '_ {
        let own = self.pairs[index]
            .iter()
            .filter(move |pair| pair.own == index);
        own.filter(|pair| matches!(pair.relation, Relation::After | Relation::Needs))
            .map(|pair| (pair.relation, pair.other))
    }

    pub fn capacity(&self, job: &Job, end: Moment) -> CapacityBreakdown<'a> {
        CapacityBreakdown::new(&self.input, &self.availability, &self.occupants, job, end)
    }

    /// Of the jobs that the job at `index` is after, the last to end, with that end, if waiting for it costs free time.
    fn awaited(&self, index: usize, capacity: &CapacityBreakdown) -> Option<(Moment, String)> {
        let followed = self
            .prerequisites(index)
            .filter(|(relation, _)| *relation == Relation::After)
            .map(|(_, other)| &self.jobs[other]);
        let (end, other) = followed
            .filter_map(|other| Some((other.last_open_end()?, &other.task.id)))
            .max()?;
        capacity
            .free
            .overlaps(Span::new(self.input.now, end))
            .then(|| (end, quoted(other)))
    }

    /// One line on a job that is late or unplaced.
    pub fn at_risk(&self, index: usize) -> String {
        let job = &self.jobs[index];
        let zone = self.input.zone;
        if let Some(obstacle) = self.obstacle(index) {
            return obstacle;
        }
        let limit = job.due.unwrap_or(job.window.end);
        let capacity = self.capacity(job, limit);
        let to_come = job
            .fixed
            .iter()
            .filter(|block| !block.is_worked() && block.span.end > limit);
        let needed = job.lacking() + to_come.map(|block| block.span.length()).sum::<TimeDelta>();
        let mut clauses = vec![format!(
            "needs {} by {}",
            format::amount(needed),
            self.limit(job, limit)
        )];
        if limit <= self.input.now {
            clauses.push("that has passed, so 0h are free".to_owned());
        } else {
            clauses.extend(capacity.clauses());
            clauses.extend(self.hindrance(index, &capacity, needed));
        }
        if job.state() == TaskState::Late
            && let Some(end) = job.last_open_end()
        {
            clauses.push(format!(
                "it ends {}, {} late",
                format::moment(zone, end),
                format::interval(end - limit)
            ));
        }
        clauses.join("; ")
    }

    /// With its year, if that could be mistaken.
    fn limit(&self, job: &Job, limit: Moment) -> String {
        let PlanningInput { now, zone, .. } = self.input;
        let shown = if job.due.is_some() {
            format::deadline(zone, limit)
        } else {
            format::day(zone, limit)
        };
        let year = (limit - TimeDelta::seconds(1)).with_timezone(&zone).year();
        if (limit - now).abs() > TimeDelta::days(180) {
            format!("{shown} ({year})")
        } else {
            shown
        }
    }

    /// What keeps a job out whatever time is free.
    fn obstacle(&self, index: usize) -> Option<String> {
        let job = &self.jobs[index];
        if job.state() != TaskState::Unplaced {
            return None;
        }
        if let Some(person) = self.input.unseen(job.task) {
            return Some(format!(
                "the calendar of {} cannot be read, so it is held as it stands",
                quoted(person)
            ));
        }
        for pair in self.pairs[index]
            .iter()
            .filter(|pair| pair.relation == Relation::Excludes)
        {
            let rival = &self.jobs[pair.own + pair.other - index];
            if shuts_out(rival, job) || !rival.movable.is_empty() {
                let state = match rival.state() {
                    TaskState::Done => "done",
                    TaskState::Unplaced => "begun",
                    TaskState::Planned | TaskState::Late => "planned",
                };
                return Some(format!(
                    "it and {} exclude each other, and that is {state}",
                    quoted(&rival.task.id)
                ));
            }
        }
        for other in self
            .prerequisites(index)
            .map(|(_, other)| &self.jobs[other])
        {
            if other.closure == Some(Closure::Skipped) || other.state() == TaskState::Unplaced {
                let fate = if other.closure.is_some() {
                    "was skipped"
                } else {
                    "is left out"
                };
                return Some(format!(
                    "it waits for {}, which {fate}",
                    quoted(&other.task.id)
                ));
            }
        }
        let start = job.task.start.map(|start| start.as_start(self.input.zone));
        let too_far = start
            .is_some_and(|start| job.window.is_empty() && job.due.is_none_or(|due| start < due));
        (too_far && job.due.is_none_or(|due| due > self.input.now)).then(|| {
            "it starts more than a year from now, and is planned when that comes nearer".to_owned()
        })
    }

    /// What stands in the way, where the breakdown does not say it all.
    fn hindrance(
        &self,
        index: usize,
        capacity: &CapacityBreakdown,
        needed: TimeDelta,
    ) -> Option<String> {
        let job = &self.jobs[index];
        let zone = self.input.zone;
        let task = job.task;
        if let Some(pin) = job
            .fixed
            .iter()
            .find(|block| !block.is_worked() && job.due.is_some_and(|due| block.span.end > due))
        {
            let held = self.input.hold_on(pin).unwrap_or("is held as it stands");
            return Some(format!(
                "its block at {} {held}",
                format::moment(zone, pin.span.start)
            ));
        }
        if job.due.is_some_and(|due| due <= job.window.start) {
            return Some(format!(
                "it may not start before {}",
                format::moment(zone, job.window.start)
            ));
        }
        if capacity.free.length() < needed {
            return None;
        }
        let part = task
            .block_sizes()
            .map_or(needed, |sizes| sizes.min.min(needed));
        if capacity.free.longest() < part {
            return Some(format!(
                "it needs {} in one piece, and the longest stretch is {}",
                format::amount(part),
                format::amount(capacity.free.longest())
            ));
        }
        if let Some((end, other)) = self.awaited(index, capacity) {
            return Some(format!(
                "it starts after {other}, which ends {}",
                format::moment(zone, end)
            ));
        }
        if capacity.free.length() - capacity.taken() < needed {
            return capacity.immovable.clone();
        }
        if let Some(habit) = &task.habit
            && self.pairs[index]
                .iter()
                .any(|pair| pair.relation == Relation::OtherDay)
        {
            return Some(format!(
                "its {} times go on different days, and no other day has room",
                habit.times
            ));
        }
        Some(self.suspects(index))
    }

    /// The keys that may keep the job at `index` from time that is free and not taken.
    fn suspects(&self, index: usize) -> String {
        let task = self.jobs[index].task;
        let settings = self.input.settings;
        // A habit's `gap` is a relation between its own occurrences.
        let to_others = || {
            self.pairs[index]
                .iter()
                .filter(|pair| self.jobs[pair.own].task.id != self.jobs[pair.other].task.id)
        };
        let relations = |test: fn(Relation) -> bool| to_others().any(|pair| test(pair.relation));
        let has_several_blocks = task.block_sizes().is_some()
            || task.habit.as_ref().is_some_and(|habit| habit.times > 1);
        let in_force = [
            ("split", task.block_sizes().is_some()),
            (
                "gap",
                has_several_blocks && task.gap != Some(TimeDelta::zero()),
            ),
            ("within", task.within.is_some()),
            (
                "apart",
                relations(|relation| matches!(relation, Relation::Apart(_))),
            ),
            (
                "near",
                relations(|relation| matches!(relation, Relation::Near(_))),
            ),
            ("place", !task.places.is_empty()),
            ("buffer", !settings.buffer.is_zero()),
            ("max_per_day", settings.max_per_day.is_some()),
        ];
        let keys: Vec<String> = in_force
            .iter()
            .filter(|(_, contains)| *contains)
            .map(|(key, _)| format!("`{key}`"))
            .collect();
        match keys.len() {
            0 => format!(
                "what is left is in pieces that are too short on the grid of {}",
                format::amount(settings.slot)
            ),
            _ => format!("what is left does not suit {}", keys.join(", ")),
        }
    }

    /// One line on a job that is planned on time.
    pub fn in_place(&self, index: usize) -> String {
        let job = &self.jobs[index];
        let zone = self.input.zone;
        let Some(next) = job.next_block() else {
            return "it has no block to come".to_owned();
        };
        let when = format::moment(zone, next.span.start);
        let mut clauses = vec![match next {
            _ if next.span.end <= self.input.now => {
                format!("its block at {when} waits for a tick")
            }
            _ if next.span.start <= self.input.now => {
                format!("its block at {when} has started")
            }
            _ if self.input.unseen(job.task).is_some() => {
                format!("its block at {when} is held, as a calendar in its `with` cannot be read")
            }
            _ if next.pinned => format!("you pinned its next block at {when}"),
            _ => format!(
                "its next block is at {when}; {}",
                self.why_not_sooner(index, next.span.start)
            ),
        }];
        if let Some((end, due)) = job
            .last_open_end()
            .zip(job.due)
            .filter(|(end, due)| end <= due)
        {
            clauses.push(match due - end {
                spare if spare.is_zero() => "it ends just as it is due".to_owned(),
                spare => format!("it ends {} before it is due", format::interval(spare)),
            });
        }
        clauses.join("; ")
    }

    fn why_not_sooner(&self, index: usize, start: Moment) -> String {
        let job = &self.jobs[index];
        let capacity = self.capacity(job, start);
        if let Some((_, other)) = self.awaited(index, &capacity) {
            format!("it starts after {other}")
        } else if job.task.prefer != Default::default() {
            "that is what suited its wishes best when it was planned".to_owned()
        } else if capacity.free.is_empty() && capacity.clauses().len() == 1 {
            let bound = match job.period {
                _ if job.window.start <= self.input.soonest() => "",
                Some(period) if period.span.start == job.window.start => " in that period",
                _ => " from its `start` on",
            };
            format!("that is the first time in its hours{bound}")
        } else {
            let spare = capacity.free.length() - capacity.taken();
            let stays = if spare >= job.lacking() {
                "; blocks do not move just to be earlier"
            } else {
                ""
            };
            format!("before that, {}{stays}", capacity.clauses().join("; "))
        }
    }
}
