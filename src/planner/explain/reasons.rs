//! Why a job is late, left out or where it is, from the real numbers.

use chrono::{Datelike, TimeDelta};

use super::capacity::{Occupant, Tally, occupants};
use crate::domain::progress::Closure;
use crate::domain::status::State;
use crate::domain::time::{Moment, Span};
use crate::planner::Situation;
use crate::planner::encode::availability::Room;
use crate::planner::encode::constraints::shuts_out;
use crate::planner::expand::job::Job;
use crate::planner::expand::pairs;
use crate::planner::expand::pairs::{Pair, Tie};
use crate::text::format;
use crate::text::format::quoted;

pub struct Reasoner<'a> {
    situation: Situation<'a>,
    jobs: &'a [Job<'a>],
    pub room: Room<'a>,
    occupants: Vec<Occupant<'a>>,
    /// For each job, the rules that name it on either side.
    rules: Vec<Vec<Pair>>,
}

impl<'a> Reasoner<'a> {
    pub fn new(situation: &Situation<'a>, jobs: &'a [Job<'a>]) -> Self {
        let mut rules = vec![Vec::new(); jobs.len()];
        for pair in pairs::rules(jobs, situation.rules.slot) {
            rules[pair.own].push(pair);
            rules[pair.other].push(pair);
        }
        Self {
            situation: *situation,
            jobs,
            room: Room::new(situation, jobs),
            occupants: occupants(situation),
            rules,
        }
    }

    /// The jobs that the job at `index` is after or needs.
    pub fn prerequisites(&self, index: usize) -> impl Iterator<Item = (Tie, usize)> + '_ {
        let own = self.rules[index]
            .iter()
            .filter(move |pair| pair.own == index);
        own.filter(|pair| matches!(pair.tie, Tie::After | Tie::Needs))
            .map(|pair| (pair.tie, pair.other))
    }

    pub fn tally(&self, job: &Job, end: Moment) -> Tally<'a> {
        Tally::new(&self.situation, &self.room, &self.occupants, job, end)
    }

    /// Of the jobs that the job at `index` is after, the last to end, with that end, if waiting for it costs free time.
    fn awaited(&self, index: usize, tally: &Tally) -> Option<(Moment, String)> {
        let followed = self
            .prerequisites(index)
            .filter(|(tie, _)| *tie == Tie::After)
            .map(|(_, other)| &self.jobs[other]);
        let (end, other) = followed
            .filter_map(|other| Some((other.last_open_end()?, &other.task.id)))
            .max()?;
        tally
            .free
            .meets(Span::new(self.situation.now, end))
            .then(|| (end, quoted(other)))
    }

    /// One line on a job that is late or unplaced.
    pub fn at_risk(&self, index: usize) -> String {
        let job = &self.jobs[index];
        let zone = self.situation.zone;
        if let Some(obstacle) = self.obstacle(index) {
            return obstacle;
        }
        let limit = job.due.unwrap_or(job.window.end);
        let tally = self.tally(job, limit);
        let to_come = job
            .given
            .iter()
            .filter(|block| !block.is_worked() && block.span.end > limit);
        let needed = job.lacking() + to_come.map(|block| block.span.length()).sum::<TimeDelta>();
        let mut clauses = vec![format!(
            "needs {} by {}",
            format::amount(needed),
            self.limit(job, limit)
        )];
        if limit <= self.situation.now {
            clauses.push("that has passed, so 0h are free".to_owned());
        } else {
            clauses.extend(tally.clauses());
            clauses.extend(self.hindrance(index, &tally, needed));
        }
        if job.state() == State::Late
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
        let Situation { now, zone, .. } = self.situation;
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
        if job.state() != State::Unplaced {
            return None;
        }
        if let Some(person) = self.situation.unseen(job.task) {
            return Some(format!(
                "the calendar of {} cannot be read, so it is held as it stands",
                quoted(person)
            ));
        }
        for pair in self.rules[index]
            .iter()
            .filter(|pair| pair.tie == Tie::Excludes)
        {
            let rival = &self.jobs[pair.own + pair.other - index];
            if shuts_out(rival, job) || !rival.movable.is_empty() {
                let state = match rival.state() {
                    State::Done => "done",
                    State::Unplaced => "begun",
                    State::Planned | State::Late => "planned",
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
            if other.closure == Some(Closure::Skipped) || other.state() == State::Unplaced {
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
        let start = job
            .task
            .start
            .map(|start| start.as_start(self.situation.zone));
        let too_far = start
            .is_some_and(|start| job.window.is_empty() && job.due.is_none_or(|due| start < due));
        (too_far && job.due.is_none_or(|due| due > self.situation.now)).then(|| {
            "it starts more than a year from now, and is planned when that comes nearer".to_owned()
        })
    }

    /// What stands in the way, where the tally does not say it all.
    fn hindrance(&self, index: usize, tally: &Tally, needed: TimeDelta) -> Option<String> {
        let job = &self.jobs[index];
        let zone = self.situation.zone;
        let task = job.task;
        if let Some(pin) = job
            .given
            .iter()
            .find(|block| !block.is_worked() && job.due.is_some_and(|due| block.span.end > due))
        {
            let held = self
                .situation
                .hold_on(pin)
                .unwrap_or("is held as it stands");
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
        if tally.free.length() < needed {
            return None;
        }
        let piece = task
            .block_sizes()
            .map_or(needed, |sizes| sizes.least.min(needed));
        if tally.free.longest() < piece {
            return Some(format!(
                "it needs {} in one piece, and the longest stretch is {}",
                format::amount(piece),
                format::amount(tally.free.longest())
            ));
        }
        if let Some((end, other)) = self.awaited(index, tally) {
            return Some(format!(
                "it starts after {other}, which ends {}",
                format::moment(zone, end)
            ));
        }
        if tally.free.length() - tally.taken() < needed {
            return tally.immovable.clone();
        }
        if let Some(habit) = &task.habit
            && self.rules[index]
                .iter()
                .any(|pair| pair.tie == Tie::OtherDay)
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
        let rules = self.situation.rules;
        // A habit's `gap` is a tie between its own occurrences.
        let to_others = || {
            self.rules[index]
                .iter()
                .filter(|pair| self.jobs[pair.own].task.id != self.jobs[pair.other].task.id)
        };
        let ties = |test: fn(Tie) -> bool| to_others().any(|pair| test(pair.tie));
        let has_several_blocks = task.block_sizes().is_some()
            || task.habit.as_ref().is_some_and(|habit| habit.times > 1);
        let in_force = [
            ("split", task.block_sizes().is_some()),
            (
                "gap",
                has_several_blocks && task.gap != Some(TimeDelta::zero()),
            ),
            ("within", task.within.is_some()),
            ("apart", ties(|tie| matches!(tie, Tie::Apart(_)))),
            ("near", ties(|tie| matches!(tie, Tie::Near(_)))),
            ("place", !task.places.is_empty()),
            ("buffer", !rules.buffer.is_zero()),
            ("max_per_day", rules.max_per_day.is_some()),
        ];
        let keys: Vec<String> = in_force
            .iter()
            .filter(|(_, holds)| *holds)
            .map(|(key, _)| format!("`{key}`"))
            .collect();
        match keys.len() {
            0 => format!(
                "what is left is in pieces that are too short on the grid of {}",
                format::amount(rules.slot)
            ),
            _ => format!("what is left does not suit {}", keys.join(", ")),
        }
    }

    /// One line on a job that is planned on time.
    pub fn in_place(&self, index: usize) -> String {
        let job = &self.jobs[index];
        let zone = self.situation.zone;
        let Some(next) = job.next_block() else {
            return "it has no block to come".to_owned();
        };
        let when = format::moment(zone, next.span.start);
        let mut clauses = vec![match next {
            _ if next.span.end <= self.situation.now => {
                format!("its block at {when} waits for a tick")
            }
            _ if next.span.start <= self.situation.now => {
                format!("its block at {when} has started")
            }
            _ if self.situation.unseen(job.task).is_some() => {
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
        let tally = self.tally(job, start);
        if let Some((_, other)) = self.awaited(index, &tally) {
            format!("it starts after {other}")
        } else if job.task.prefer != Default::default() {
            "that is what suited its wishes best when it was planned".to_owned()
        } else if tally.free.is_empty() && tally.clauses().len() == 1 {
            let bound = match job.period {
                _ if job.window.start <= self.situation.soonest() => "",
                Some(period) if period.span.start == job.window.start => " in that period",
                _ => " from its `start` on",
            };
            format!("that is the first time in its hours{bound}")
        } else {
            let spare = tally.free.length() - tally.taken();
            let stays = if spare >= job.lacking() {
                "; blocks do not move just to be earlier"
            } else {
                ""
            };
            format!("before that, {}{stays}", tally.clauses().join("; "))
        }
    }
}
