//! The rules between blocks, for the solver. Where one side is worked or pinned, they cut time from the other side.

use std::collections::BTreeSet;

use chrono::TimeDelta;

use super::grid::Grid;
use crate::domain::block::hull;
use crate::domain::progress::Closure;
use crate::domain::status::State;
use crate::domain::time::Span;
use crate::planner::Situation;
use crate::planner::expand::job::Job;
use crate::planner::expand::pairs;
use crate::planner::expand::pairs::{Pair, Tie};
use crate::solver::{ActivityId, Constraint, Relation, Slot};

pub struct Ties {
    /// For each job, the time that it may not use.
    pub cuts: Vec<Vec<Span>>,
    /// For each job, the most time from its first start to its last end.
    pub max_span: Vec<Option<TimeDelta>>,
    pub constraints: Vec<Constraint>,
    /// Jobs with a cut that is dropped rather than the job: one from `within`, `near` or a pinned follower.
    pub tethered: BTreeSet<usize>,
}

struct Binder<'a> {
    situation: &'a Situation<'a>,
    jobs: &'a [Job<'a>],
    activity_of: &'a [Option<ActivityId>],
    grid: &'a Grid,
    loose: &'a BTreeSet<usize>,
    ties: Ties,
}

impl Ties {
    pub fn new(
        situation: &Situation,
        jobs: &[Job],
        activity_of: &[Option<ActivityId>],
        grid: &Grid,
        loose: &BTreeSet<usize>,
    ) -> Self {
        let cuts = vec![Vec::new(); jobs.len()];
        let max_span = vec![None; jobs.len()];
        let ties = Ties {
            cuts,
            max_span,
            constraints: Vec::new(),
            tethered: BTreeSet::new(),
        };
        let mut binder = Binder {
            situation,
            jobs,
            activity_of,
            grid,
            loose,
            ties,
        };
        for (index, job) in jobs.iter().enumerate() {
            binder.keep_away(index, index, job.task.gap.unwrap_or(situation.rules.slot));
            if let Some(length) = job.task.within {
                binder.hold_together(&[index], length);
            }
        }
        for pair in pairs::rules(jobs, situation.rules.slot) {
            binder.bind(pair);
        }
        binder.ties
    }
}

impl Binder<'_> {
    fn bind(&mut self, Pair { tie, own, other }: Pair) {
        match tie {
            Tie::After => {
                self.require(own, other);
                self.follow(own, other);
            }
            Tie::Needs => self.require(own, other),
            Tie::Apart(length) => {
                self.constrain(
                    Relation::MinDistance,
                    own,
                    other,
                    Some(self.grid.slots_for(length)),
                );
                self.keep_away(own, other, length);
                self.keep_away(other, own, length);
            }
            Tie::Near(length) => {
                let has_time =
                    |job: usize| self.activity_of[job].is_some() || self.anchored(job).is_some();
                if has_time(own) && has_time(other) && self.hold_together(&[own, other], length) {
                    self.constrain(
                        Relation::MaxDistance,
                        own,
                        other,
                        Some(self.grid.slots_within(length)),
                    );
                }
            }
            Tie::Excludes => {
                self.constrain(Relation::Excludes, own, other, None);
                for (one, rival) in [(own, other), (other, own)] {
                    if shuts_out(&self.jobs[rival], &self.jobs[one]) {
                        self.leave_out(one);
                    }
                }
            }
            Tie::OtherDay => {
                self.constrain(Relation::DifferentDays, own, other, None);
                for (one, sibling) in [(own, other), (other, own)] {
                    let days = self.jobs[sibling]
                        .given
                        .iter()
                        .map(|b| Span::day_of(self.situation.zone, b.span.start));
                    self.ties.cuts[one].extend(days);
                }
            }
        }
    }

    fn constrain(&mut self, relation: Relation, a: usize, b: usize, distance: Option<Slot>) {
        if let Some((a, b)) = self.activity_of[a].zip(self.activity_of[b]) {
            self.ties.constraints.push(Constraint {
                relation,
                a,
                b,
                distance,
            });
        }
    }

    fn leave_out(&mut self, job: usize) {
        self.ties.cuts[job].push(self.jobs[job].window);
    }

    fn anchored(&self, job: usize) -> Option<Span> {
        hull(self.jobs[job].anchors(self.situation.now))
    }

    fn require(&mut self, own: usize, other: usize) {
        let lacks_time = !self.jobs[other].lacking().is_zero();
        if self.jobs[other].closure == Some(Closure::Skipped)
            || (lacks_time && self.activity_of[other].is_none())
        {
            self.leave_out(own);
        } else if lacks_time {
            self.constrain(Relation::Implies, own, other, None);
        }
    }

    fn follow(&mut self, own: usize, other: usize) {
        self.constrain(Relation::Before, other, own, None);
        if let Some(before) = self.anchored(other) {
            self.ties.cuts[own].push(Span::new(self.situation.now, before.end));
        }
        if self.activity_of[other].is_some()
            && !self.loose.contains(&other)
            && let Some(after) = self.anchored(own)
            && after.start > self.situation.now
        {
            self.ties.cuts[other].push(Span::new(after.start, self.jobs[other].window.end));
            self.ties.tethered.insert(other);
        }
    }

    /// Keeps `job` at least `length` from the worked and pinned blocks of `from`.
    fn keep_away(&mut self, job: usize, from: usize, length: TimeDelta) {
        self.ties.cuts[job].extend(
            self.jobs[from]
                .anchors(self.situation.now)
                .map(|block| block.span.widened(length)),
        );
    }

    /// Keeps each of `members` within `length` of its own blocks and all their anchors. False if the rule is dropped.
    fn hold_together(&mut self, members: &[usize], length: TimeDelta) -> bool {
        let anchors = members
            .iter()
            .filter_map(|&job| self.anchored(job))
            .reduce(|all, span| all.hull(&span));
        if anchors.is_some() && members.iter().any(|job| self.loose.contains(job)) {
            return false;
        }
        for &job in members
            .iter()
            .filter(|&&job| self.activity_of[job].is_some())
        {
            let span = &mut self.ties.max_span[job];
            let window = self.jobs[job].window;
            *span = Some(span.map_or(length, |other| other.min(length)));
            if let Some(anchors) = anchors {
                let beyond = [
                    Span::new(window.start, anchors.end - length),
                    Span::new(anchors.start + length, window.end),
                ];
                self.ties.cuts[job].extend(beyond);
                self.ties.tethered.insert(job);
            }
        }
        true
    }
}

/// Whether `rival`, which excludes `job`, has already won.
pub fn shuts_out(rival: &Job, job: &Job) -> bool {
    let is_done = rival.state() == State::Done && rival.closure != Some(Closure::Skipped);
    is_done || (!rival.given.is_empty() && job.given.is_empty())
}
