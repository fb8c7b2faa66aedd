//! Which jobs a relation between two tasks binds, where one or both of them repeat.

use std::collections::HashMap;
use std::ops::Range;

use chrono::TimeDelta;

use super::job::Job;
use crate::domain::block::hull;
use crate::domain::progress::Closure;
use crate::domain::status::TaskState;
use crate::domain::task::Relations;
use crate::domain::time::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    After,
    Needs,
    Apart(TimeDelta),
    Near(TimeDelta),
    Excludes,
    /// Between the occurrences of one period.
    OtherDay,
}

impl Relation {
    /// Whether the job cannot be placed without the other.
    pub fn is_prerequisite(self) -> bool {
        matches!(self, Self::After | Self::Needs)
    }
}

/// A relation that the job at `own` has to the job at `other`.
#[derive(Clone, Copy, Debug)]
pub struct RelatedPair {
    pub relation: Relation,
    pub own: usize,
    pub other: usize,
}

/// The rules between jobs. The occurrences of a period keep their task's `gap`, which is `slot` by default.
pub fn constraints(jobs: &[Job], slot: TimeDelta) -> Vec<RelatedPair> {
    pairs(jobs, |job| {
        let excludes = job
            .task
            .excludes
            .iter()
            .map(|other| (Relation::Excludes, other.as_str()));
        let by_days = job.period.is_some_and(|period| period.by_days);
        let gap = job
            .task
            .gap
            .or((!by_days).then_some(slot))
            .map(Relation::Apart);
        // Both sides of midnight are one night, and no two that are this far apart fit into it.
        let night = job.task.hours.longest_night().filter(|_| by_days);
        let other_night = night.map(|night| night - job.task.min_block() * 2 + slot);
        let other_night = other_night.filter(|&distance| distance > TimeDelta::zero());
        (
            related(&job.task.relations).chain(excludes).collect(),
            gap.into_iter()
                .chain(by_days.then_some(Relation::OtherDay))
                .chain(other_night.map(Relation::Apart))
                .collect(),
        )
    })
}

/// The preferences between jobs.
pub fn preferences(jobs: &[Job]) -> Vec<RelatedPair> {
    pairs(jobs, |job| {
        (
            related(&job.task.prefer.relations).collect(),
            Vec::from_iter(job.task.prefer.gap.map(Relation::Apart)),
        )
    })
}

/// The `gap` that each occurrence should keep to those of earlier periods, whether it is a rule or a wish within one.
pub fn gaps_across_periods(jobs: &[Job]) -> Vec<RelatedPair> {
    /// Beyond these, the nearer ones keep it away.
    const MAX_EARLIER: usize = 12;
    let mut pairs = Vec::new();
    for (own, job) in jobs.iter().enumerate() {
        let Some((period, gap)) = job.period.zip(stated_gap(job)) else {
            continue;
        };
        let is_near = |&other: &usize| {
            jobs[other].task.id == job.task.id && period.span.start - jobs[other].window.end < gap
        };
        let earlier = (0..own).rev().take_while(is_near);
        let earlier = earlier.filter(|&other| jobs[other].period != job.period);
        pairs.extend(earlier.take(MAX_EARLIER).map(|other| RelatedPair {
            relation: Relation::Apart(gap),
            own,
            other,
        }));
    }
    pairs
}

/// The longer of its rule and its wish.
pub fn stated_gap(job: &Job) -> Option<TimeDelta> {
    let gap = job.task.gap.max(job.task.prefer.gap);
    gap.filter(|gap| !gap.is_zero())
}

fn related(relations: &Relations) -> impl Iterator<Item = (Relation, &str)> {
    let after = relations
        .after
        .iter()
        .map(|other| (Relation::After, other.as_str()));
    let needs = relations
        .needs
        .iter()
        .map(|other| (Relation::Needs, other.as_str()));
    let apart = relations
        .apart
        .iter()
        .map(|(other, length)| (Relation::Apart(*length), other.as_str()));
    let near = relations
        .near
        .iter()
        .map(|(other, length)| (Relation::Near(*length), other.as_str()));
    after.chain(needs).chain(apart).chain(near)
}

/// `relations_of` gives a job's relations to other tasks, and those to the other occurrences of its period.
fn pairs<'a>(
    jobs: &[Job<'a>],
    relations_of: impl Fn(&Job<'a>) -> (Vec<(Relation, &'a str)>, Vec<Relation>),
) -> Vec<RelatedPair> {
    let mut of_task: HashMap<&str, Range<usize>> = HashMap::new();
    for (index, job) in jobs.iter().enumerate() {
        of_task.entry(&job.task.id).or_insert(index..index).end = index + 1;
    }
    let mut pairs = Vec::new();
    for (own, job) in jobs.iter().enumerate() {
        let (to_tasks, to_siblings) = relations_of(job);
        let is_sibling = |other: &usize| jobs[*other].period == job.period;
        let earlier = (of_task[job.task.id.as_str()].start..own)
            .rev()
            .take_while(is_sibling);
        let place = earlier.clone().count();
        pairs.extend(earlier.flat_map(|other| {
            to_siblings.iter().map(move |&relation| RelatedPair {
                relation,
                own,
                other,
            })
        }));
        for (relation, task) in to_tasks {
            let candidates = of_task.get(task).cloned().unwrap_or_default();
            pairs.extend(
                partners(jobs, job, place, relation, candidates)
                    .into_iter()
                    .map(|other| RelatedPair {
                        relation,
                        own,
                        other,
                    }),
            );
        }
    }
    // A single task is near one occurrence of a habit, not all of them, whichever of the two names the other.
    let mut chosen = HashMap::new();
    pairs.retain(
        |&RelatedPair {
             relation,
             own,
             other,
         }| {
            let Relation::Near(length) = relation else {
                return true;
            };
            if jobs[own].period.is_none() || jobs[other].period.is_some() {
                return true;
            }
            let habit = jobs[own].task.id.as_str();
            let choose = || nearest(jobs, &jobs[other], length, of_task[habit].clone());
            *chosen.entry((habit, other)).or_insert_with(choose) == Some(own)
        },
    );
    pairs
}

/// Among `candidates`, the jobs of one task, those that `relation` binds `job` to. It is at `place` in its own period.
fn partners(
    jobs: &[Job],
    job: &Job,
    place: usize,
    relation: Relation,
    candidates: Range<usize>,
) -> Vec<usize> {
    let period = |index: &usize| jobs[*index].period.map(|period| period.span);
    if candidates
        .clone()
        .next()
        .is_none_or(|first| period(&first).is_none())
    {
        return candidates.collect();
    }
    let meeting = |window: Span| {
        candidates
            .clone()
            .filter(move |other| period(other).is_some_and(|span| span.overlaps(&window)))
    };
    let own = job.period.map(|period| period.span);
    match (relation, own) {
        (Relation::Apart(length), _) => {
            meeting(own.unwrap_or(job.window).widened(length)).collect()
        }
        (Relation::Excludes, Some(own)) => meeting(own).collect(),
        (Relation::Excludes, None) => candidates.collect(),
        // The first with the first, the second with the second, and any that are left over with the last.
        (_, Some(own)) => Vec::from_iter(meeting(own).take(place + 1).last()),
        (Relation::Near(length), None) => Vec::from_iter(nearest(jobs, job, length, candidates)),
        // One occurrence is enough for a single task to follow.
        (_, None)
            if jobs[candidates.start]
                .period
                .is_some_and(|period| period.has_past) =>
        {
            Vec::new()
        }
        (_, None) => {
            let first_block = |other: &usize| hull(jobs[*other].blocks()).map(|span| span.start);
            let is_skipped = |other: &usize| jobs[*other].closure == Some(Closure::Skipped);
            let is_out = |other: &usize| jobs[*other].state() == TaskState::Unplaced;
            Vec::from_iter(
                candidates
                    .min_by_key(|other| (is_skipped(other), is_out(other), first_block(other))),
            )
        }
    }
}

/// The occurrence that lies nearest to the blocks of `job`, or else the first open one in its window. If the nearest is
/// not within `length`, the tie was to one that is left out, if there is one.
fn nearest(jobs: &[Job], job: &Job, length: TimeDelta, candidates: Range<usize>) -> Option<usize> {
    let reach = |other: &usize| {
        Some(
            hull(job.blocks())?
                .hull(&hull(jobs[*other].blocks())?)
                .length(),
        )
    };
    let placed = candidates
        .clone()
        .filter(|other| reach(other).is_some())
        .min_by_key(reach);
    let is_open = |other: &usize| {
        jobs[*other].state() != TaskState::Done && jobs[*other].window.overlaps(&job.window)
    };
    let mut open = candidates.filter(is_open);
    match placed {
        Some(nearest) if reach(&nearest) > Some(length) => open
            .find(|other| jobs[*other].state() == TaskState::Unplaced)
            .or(placed),
        _ => placed.or_else(|| open.next()),
    }
}
