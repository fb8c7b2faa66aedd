//! What one plan gains over another, term by term, in units that a person can check.

use std::collections::HashMap;
use std::fmt;

use chrono::{NaiveTime, TimeDelta};

use super::cushion::spare_used;
use crate::domain::block::{Block, total};
use crate::domain::people::Person;
use crate::domain::status::TaskState;
use crate::domain::time::{Span, date_of};
use crate::planner::encode::objective::LONG_BLOCK;
use crate::planner::encode::workdays::{USEFUL, day_hours};
use crate::planner::encode::{EncodeOptions, Encoding};
use crate::planner::expand::job::Job;
use crate::planner::expand::jobs::{jobs, reach_of};
use crate::planner::expand::margin;
use crate::planner::{Error, PlanningInput};
use crate::solver;
use crate::text::format;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Term {
    pub key: &'static str,
    name: &'static str,
    unit: Unit,
    better: Better,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Unit {
    Count,
    Minutes,
    /// Only the direction means anything.
    Points,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Better {
    More,
    Less,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Gain {
    pub term: Term,
    pub before: i64,
    pub after: i64,
}

impl Gain {
    pub fn is_better(&self) -> bool {
        (self.after > self.before) == (self.term.better == Better::More)
    }
}

impl fmt::Display for Gain {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let name = self.term.name;
        let [before, after] = [self.before, self.after].map(|value| match self.term.unit {
            Unit::Minutes => format::amount(TimeDelta::minutes(value)),
            Unit::Count | Unit::Points => value.to_string(),
        });
        match self.term.unit {
            Unit::Points if self.is_better() => write!(f, "{name}: met better"),
            Unit::Points => write!(f, "{name}: met less well"),
            _ => write!(f, "{name}: {after}, from {before}"),
        }
    }
}

/// The terms in which `blocks` differ from those of `input`, the weightiest first.
pub fn gains(input: &PlanningInput, blocks: &[Block]) -> Result<Vec<Gain>, Error> {
    let before = measure(input)?;
    let after = measure(&PlanningInput { blocks, ..*input })?;
    let gains = before.into_iter().zip(after);
    let gains = gains.map(|((term, before), (_, after))| Gain {
        term,
        before,
        after,
    });
    Ok(gains.filter(|gain| gain.before != gain.after).collect())
}

fn measure(input: &PlanningInput) -> Result<Vec<(Term, i64)>, Error> {
    use Better::*;
    use Unit::*;
    let jobs = jobs(input)?;
    let window = Span::new(input.now, reach_of(input, &jobs));
    let to_come = Vec::from_iter(
        input
            .blocks
            .iter()
            .filter(|block| !block.is_history(input.now)),
    );
    let count = |test: &dyn Fn(&Job) -> bool| jobs.iter().filter(|job| test(job)).count() as i64;
    let margin_days = jobs
        .iter()
        .filter_map(|job| margin::days_kept(job, &margin::ends(job, input)));
    let people = input.settings.people();
    let spare: TimeDelta = people
        .clone()
        .flat_map(|person| spare_used(input, person, window))
        .map(|(_, used)| used)
        .sum();
    let budgets = jobs.iter().filter(|job| job.task.is_budget());
    let short: TimeDelta = budgets.map(Job::short).sum();
    let splitting = jobs.iter().filter(|job| job.task.block_sizes().is_some());
    let long = splitting.flat_map(|job| job.movable.iter().copied());
    let long = total(long.filter(|block| block.span.length() >= LONG_BLOCK));
    let is_switch = |pair: &&[&Block]| {
        pair[0].job.task != pair[1].job.task
            && date_of(input.zone, pair[0].span.start) == date_of(input.zone, pair[1].span.start)
    };
    let switches = |person: &Person| {
        let own = Vec::from_iter(
            to_come
                .iter()
                .copied()
                .filter(|block| block.who.has(&person.id)),
        );
        own.windows(2).filter(is_switch).count() as i64
    };
    let terms = [
        (
            "on_time",
            "tasks on time",
            Count,
            More,
            count(&|job| job.due.is_some() && job.state() == TaskState::Planned),
        ),
        (
            "left_out",
            "tasks left out",
            Count,
            Less,
            count(&|job| job.shown_state() == TaskState::Unplaced),
        ),
        (
            "budgets",
            "time that budgets are short",
            Minutes,
            Less,
            short.num_minutes(),
        ),
        (
            "days_late",
            "days late",
            Count,
            Less,
            jobs.iter().filter_map(|job| days_late(input, job)).sum(),
        ),
        (
            "margins",
            "days of margin kept",
            Count,
            More,
            margin_days.sum::<usize>() as i64,
        ),
        (
            "spare",
            "spare time used",
            Minutes,
            Less,
            spare.num_minutes(),
        ),
        (
            "wishes",
            "wishes and extra time",
            Points,
            More,
            wishes(input, &jobs)?,
        ),
        (
            "long_blocks",
            "long work in long blocks",
            Minutes,
            More,
            long.num_minutes(),
        ),
        (
            "switches",
            "switches between tasks",
            Count,
            Less,
            people.clone().map(switches).sum(),
        ),
        (
            "slivers",
            "free time in slivers",
            Minutes,
            Less,
            people
                .map(|person| slivers(input, person, window).num_minutes())
                .sum(),
        ),
        (
            "steady_habits",
            "habit blocks at their usual hour",
            Count,
            More,
            steady_blocks(input, &to_come),
        ),
        (
            "wait",
            "mean wait for work, in hours",
            Count,
            Less,
            mean_wait(input, &to_come),
        ),
    ];
    let term = |(key, name, unit, better, value)| {
        (
            Term {
                key,
                name,
                unit,
                better,
            },
            value,
        )
    };
    Ok(terms.map(term).into())
}

fn days_late(input: &PlanningInput, job: &Job) -> Option<i64> {
    let last_day = |end| date_of(input.zone, end - TimeDelta::seconds(1));
    let late = last_day(job.last_open_end()?) - last_day(job.due?);
    (job.state() == TaskState::Late).then(|| late.num_days())
}

fn wishes(input: &PlanningInput, jobs: &[Job]) -> Result<i64, Error> {
    let options = EncodeOptions {
        only_wishes: true,
        without_someday: true,
        ..EncodeOptions::default()
    };
    let encoding = Encoding::new(input, jobs, &options);
    let verdict = solver::check(&encoding.problem, &encoding.previous_parts())?;
    Ok(verdict.utility.round() as i64)
}

fn slivers(input: &PlanningInput, person: &Person, window: Span) -> TimeDelta {
    let days = day_hours(input, person, &Vec::from_iter(input.blocks), window);
    let free = days.iter().flat_map(|day| day.free.iter());
    let to_come = free.filter(|span| span.start >= input.now);
    to_come
        .map(|span| span.length())
        .filter(|&length| length < USEFUL)
        .sum()
}

/// For each habit, the most of its blocks that start at one time of day.
fn steady_blocks(input: &PlanningInput, blocks: &[&Block]) -> i64 {
    let mut starts: HashMap<&str, HashMap<NaiveTime, i64>> = HashMap::new();
    for block in blocks.iter().filter(|block| block.job.occurrence.is_some()) {
        let hour = input
            .itinerary_for(block.who.lead())
            .local(block.span.start)
            .time();
        *starts
            .entry(&block.job.task)
            .or_default()
            .entry(hour)
            .or_default() += 1;
    }
    starts
        .values()
        .filter_map(|counts| counts.values().max())
        .sum()
}

/// Until the start of a block, weighted by its length.
fn mean_wait(input: &PlanningInput, blocks: &[&Block]) -> i64 {
    let weighted = |block: &&Block| {
        (block.span.start - input.now).num_minutes() * block.span.length().num_minutes()
    };
    let minutes = total(blocks.iter().copied()).num_minutes();
    blocks.iter().map(weighted).sum::<i64>() / minutes.max(1) / 60
}
