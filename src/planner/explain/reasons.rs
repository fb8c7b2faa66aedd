//! Why a job is late or left out, in a few short lines. Tasks go by their titles.

use std::cell::OnceCell;

use chrono::{Datelike, TimeDelta};

use super::capacity::CapacityBreakdown;
use super::obstacles::{Obstacles, obstacles};
use super::violations::Seen;
use crate::domain::block::hull;
use crate::domain::people::Team;
use crate::domain::progress::Closure;
use crate::domain::status::TaskState;
use crate::domain::task::Task;
use crate::domain::time::{Moment, Span};
use crate::planner::PlanningInput;
use crate::planner::encode::availability::Availability;
use crate::planner::encode::constraints::shuts_out;
use crate::planner::encode::grid::Grid;
use crate::planner::encode::lengths::has_too_many_blocks;
use crate::planner::encode::{EncodeOptions, Encoding};
use crate::planner::expand::job::{Job, Standing};
use crate::planner::expand::pairs;
use crate::planner::expand::pairs::{RelatedPair, Relation};
use crate::solver::{RelationKind, Rule, Slot};
use crate::text::safe::quoted;

use crate::text::{format, people};

pub struct Reasoner<'a> {
    pub(super) input: PlanningInput<'a>,
    pub(super) jobs: &'a [Job<'a>],
    pub availability: Availability<'a>,
    /// For each job, the rules that name it on either side.
    pairs: Vec<Vec<RelatedPair>>,
    /// Most reasons need none.
    encoding: OnceCell<Encoding<'a>>,
}

/// As sentences, but for the first capital and the last full stop.
pub fn in_one_line(lines: &[String]) -> String {
    let rest = lines.iter().skip(1).map(|line| format::capital(line));
    Vec::from_iter(lines.first().cloned().into_iter().chain(rest)).join(". ")
}

fn title(task: &Task) -> &str {
    &task.title
}

fn shortfall(job: &Job) -> String {
    let owed = format::amount(job.owed);
    let whole = match job.owed < job.task.duration.min {
        true => format!("the {owed} that its period has the hours for"),
        false => format!("its {owed}"),
    };
    format!(
        "it gets {} of {whole}, and is {} short",
        format::amount(job.length()),
        format::amount(job.owed - job.length())
    )
}

fn in_one_piece(job: &Job) -> String {
    let squeezed = job.task.squeezed_size().filter(|_| job.due.is_some());
    let shortest = job.task.min_block().min(squeezed.unwrap_or(TimeDelta::MAX));
    let piece = format::amount(shortest.min(job.lacking()));
    format!("it needs {piece} in one piece, and what is left comes in shorter ones")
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
            pairs,
            encoding: OnceCell::new(),
        }
    }

    pub(super) fn encoding(&self) -> &Encoding<'a> {
        self.encoding
            .get_or_init(|| Encoding::new(&self.input, self.jobs, &EncodeOptions::default()))
    }

    /// The jobs that the job at `index` is after or needs.
    pub fn prerequisites(&self, index: usize) -> impl Iterator<Item = (Relation, usize)> + '_ {
        let own = self.pairs[index]
            .iter()
            .filter(move |pair| pair.own == index);
        own.filter(|pair| pair.relation.is_prerequisite())
            .map(|pair| (pair.relation, pair.other))
    }

    /// For those who have the job. While that is open, for whoever has the most time for it.
    pub fn capacity(&self, job: &Job, end: Moment) -> CapacityBreakdown<'a> {
        let teams = job
            .team(&self.input)
            .map_or_else(|| job.teams(&self.input), |team| vec![team]);
        let each = teams
            .iter()
            .rev()
            .map(|team| self.capacity_for(job, team, end));
        let most = each.max_by_key(|capacity| capacity.open.length());
        most.unwrap_or_else(|| self.capacity_for(job, &job.task.who.people, end))
    }

    pub(super) fn capacity_for(
        &self,
        job: &Job,
        team: &Team,
        end: Moment,
    ) -> CapacityBreakdown<'a> {
        CapacityBreakdown::new(&self.input, &self.availability, self.jobs, job, team, end)
    }

    /// Of the jobs that the job at `index` is after, the last to end, with that end, if waiting for it costs free time.
    pub(super) fn awaited(
        &self,
        index: usize,
        capacity: &CapacityBreakdown,
    ) -> Option<(Moment, String)> {
        let followed = self
            .prerequisites(index)
            .filter(|(relation, _)| *relation == Relation::After)
            .map(|(_, other)| &self.jobs[other]);
        let (end, other) = followed
            .filter_map(|other| Some((other.last_open_end()?, &other.task.title)))
            .max()?;
        capacity
            .free
            .overlaps(Span::new(self.input.now, end))
            .then(|| (end, quoted(other)))
    }

    /// On a job that is late or unplaced: what it needs, what is free, who has that, what else hinders, when it ends.
    pub fn at_risk(&self, index: usize) -> Vec<String> {
        let job = &self.jobs[index];
        let zone = self.input.zone;
        if let Some(obstacle) = self.bar(index) {
            return vec![obstacle];
        }
        if job.state().is_waiting(job.is_someday) {
            return vec!["the other tasks leave no time for it".to_owned()];
        }
        let limit = job.due.unwrap_or(job.window.end);
        let capacity = self.capacity(job, limit);
        let to_come = job
            .fixed
            .iter()
            .filter(|block| !block.is_worked() && block.span.end > limit);
        let needed = job.lacking() + to_come.map(|block| block.span.length()).sum::<TimeDelta>();
        let mut lines = vec![format!(
            "needs {} by {}",
            format::amount(needed),
            self.limit(job, limit)
        )];
        if limit <= self.input.now {
            lines.push("that has passed, so 0h are free".to_owned());
            let is_out = job.state() == TaskState::Unplaced && !job.window.is_empty();
            if is_out && self.availability.free(job).longest() < job.task.min_block() {
                lines.push(in_one_piece(job));
            }
        } else {
            lines.extend(capacity.lines());
            lines.extend(self.whose_time_is_short(job, limit, needed));
            lines.extend(self.hindrance(index, &capacity, needed));
        }
        if job.task.is_budget() && job.state() == TaskState::Unplaced {
            lines.push(shortfall(job));
        }
        if let Some(end) = job.last_open_end()
            && (job.state() == TaskState::Late
                || (job.standing == Standing::Carried && end > limit))
        {
            lines.push(format!(
                "it ends {}, {} late",
                format::moment(zone, end),
                format::interval(end - limit)
            ));
        }
        lines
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
    fn bar(&self, index: usize) -> Option<String> {
        let job = &self.jobs[index];
        if job.state() != TaskState::Unplaced {
            return None;
        }
        if let Some(person) = job.held_for {
            return Some(format!(
                "{} cannot be read, so it is held as it stands",
                format::calendar_of(person)
            ));
        }
        let now = self.input.now;
        if has_too_many_blocks(
            job,
            &Grid::covering(
                Span::new(now, now),
                self.input.settings.slot,
                self.input.zone,
            ),
        ) {
            return Some(format!(
                "{} in blocks of {} is too many blocks to plan, so it needs a longer `split`",
                format::amount(job.lacking()),
                job.task.block_sizes().unwrap_or(job.task.duration)
            ));
        }
        if let Some(within) = job
            .task
            .within
            .filter(|within| *within < job.lacking() && job.fixed.is_empty())
        {
            return Some(format!(
                "it takes {}, which is more than its `within`, {}",
                format::amount(job.lacking()),
                format::amount(within)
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
                let rival = quoted(&rival.task.title);
                return Some(format!(
                    "it and {rival} exclude each other, and {rival} is {state}"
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
                    quoted(&other.task.title)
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
    ) -> Vec<String> {
        if let Some(line) = self.own_dates(&self.jobs[index]) {
            return vec![line];
        }
        if capacity.open.length() < needed {
            return Vec::new();
        }
        let encoding = self.encoding();
        let Some(id) = encoding.activity_of[index] else {
            return Vec::new();
        };
        // Trials take long, and most of what is left in a full calendar is slivers.
        let job = &self.jobs[index];
        let runs = encoding.grid.inside(&capacity.open);
        let activity = encoding.problem.activity(id);
        if runs.iter().map(|run| run.len()).sum::<Slot>() < activity.duration.min {
            let slot = format::amount(self.input.settings.slot);
            return vec![format!("too little of the rest lies on the grid of {slot}")];
        }
        let squeezed = activity.squeezed().filter(|_| job.due.is_some());
        let shortest = squeezed.as_ref().unwrap_or(activity).part_sizes().min;
        if job.fixed.is_empty() && runs.iter().all(|run| run.len() < shortest) {
            return vec![in_one_piece(job)];
        }
        match obstacles(encoding, id) {
            Obstacles::NoTime => Vec::new(),
            Obstacles::None => vec!["`slotwise replan` may find room for it".to_owned()],
            Obstacles::Rules(rules, held) => {
                let tasks = self.input.tasks_by_id();
                let hold = held.first().and_then(|block| {
                    Some(format!(
                        "{} {}",
                        quoted(&tasks.get(&*block.job.task)?.title),
                        self.input.why_stuck(block)?
                    ))
                });
                let mut lines = Vec::from_iter(hold);
                let mut keys = Vec::new();
                for seen in &rules {
                    let (list, text) = match self.in_own_words(seen, job) {
                        Some(line) => (&mut lines, line),
                        None => (&mut keys, seen.key(title)),
                    };
                    if !list.contains(&text) {
                        list.push(text);
                    }
                }
                if !keys.is_empty() {
                    lines.push(format!("to fit, it would break {}", keys.join(" and ")));
                }
                lines
            }
        }
    }

    /// A line on a rule that `job` would have to break, for those that say more than their key.
    fn in_own_words(&self, seen: &Seen, job: &Job) -> Option<String> {
        match (seen.breach.rule, seen.other.job()) {
            (Rule::OnePiece | Rule::PartSize, _)
                if seen.breach.span.length() < job.task.min_block() =>
            {
                Some(in_one_piece(job))
            }
            (Rule::Spare, _) => {
                let settings = self.input.settings;
                let person = settings.person(seen.breach.person?)?;
                let whose = settings
                    .has_others()
                    .then(|| people::possessive(&person.id) + " ");
                Some(format!(
                    "{} a day is {}spare time, which goes only to a due date or a margin",
                    format::amount(person.spare),
                    whose.unwrap_or_default()
                ))
            }
            (Rule::Constraint(RelationKind::Before), Some(other)) if seen.is_follower() => {
                let end = format::moment(self.input.zone, hull(other.blocks())?.end);
                Some(format!(
                    "it starts after {}, which ends {end}",
                    quoted(&other.task.title)
                ))
            }
            _ => None,
        }
    }

    /// A block or a `start` of its own that lies after it is due.
    fn own_dates(&self, job: &Job) -> Option<String> {
        let zone = self.input.zone;
        if let Some(pin) = job
            .fixed
            .iter()
            .find(|block| !block.is_worked() && job.due.is_some_and(|due| block.span.end > due))
        {
            let held = self.input.why_stuck(pin).unwrap_or("is held as it stands");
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
        None
    }
}
