//! The rules between blocks, for the solver. Where one side is worked or pinned, they cut time from the other side.

use std::collections::BTreeSet;

use chrono::TimeDelta;

use super::grid::Grid;
use crate::domain::block::hull;
use crate::domain::progress::Closure;
use crate::domain::status::TaskState;
use crate::domain::time::Span;
use crate::planner::PlanningInput;
use crate::planner::expand::job::Job;
use crate::planner::expand::pairs;
use crate::planner::expand::pairs::{RelatedPair, Relation};
use crate::solver::{ActivityId, Constraint, RelationKind, Slot};

pub struct EncodedConstraints {
    /// For each job, the time that it may not use.
    pub cuts: Vec<Vec<Span>>,
    /// For each job, the most time from its first start to its last end.
    pub max_span: Vec<Option<TimeDelta>>,
    pub between: Vec<Constraint>,
    /// Jobs with a cut that is dropped rather than the job: one from `within`, `near` or a pinned follower.
    pub relaxable: BTreeSet<usize>,
}

struct ConstraintEncoder<'a> {
    input: &'a PlanningInput<'a>,
    jobs: &'a [Job<'a>],
    activity_of: &'a [Option<ActivityId>],
    grid: &'a Grid,
    relaxed: &'a BTreeSet<usize>,
    constraints: EncodedConstraints,
}

impl EncodedConstraints {
    pub fn new(
        input: &PlanningInput,
        jobs: &[Job],
        activity_of: &[Option<ActivityId>],
        grid: &Grid,
        relaxed: &BTreeSet<usize>,
    ) -> Self {
        let cuts = vec![Vec::new(); jobs.len()];
        let max_span = vec![None; jobs.len()];
        let constraints = EncodedConstraints {
            cuts,
            max_span,
            between: Vec::new(),
            relaxable: BTreeSet::new(),
        };
        let mut encoder = ConstraintEncoder {
            input,
            jobs,
            activity_of,
            grid,
            relaxed,
            constraints,
        };
        for (index, job) in jobs.iter().enumerate() {
            encoder.keep_away(index, index, job.task.gap.unwrap_or(input.settings.slot));
            if let Some(length) = job.task.within {
                encoder.hold_together(&[index], length);
            }
        }
        for pair in pairs::constraints(jobs, input.settings.slot) {
            encoder.bind(pair);
        }
        encoder.constraints
    }
}

impl ConstraintEncoder<'_> {
    fn bind(
        &mut self,
        RelatedPair {
            relation,
            own,
            other,
        }: RelatedPair,
    ) {
        match relation {
            Relation::After => {
                self.require(own, other);
                self.follow(own, other);
            }
            Relation::Needs => self.require(own, other),
            Relation::Apart(length) => {
                self.constrain(
                    RelationKind::MinDistance,
                    own,
                    other,
                    Some(self.grid.slots_for(length)),
                );
                self.keep_away(own, other, length);
                self.keep_away(other, own, length);
            }
            Relation::Near(length) => {
                let has_time =
                    |job: usize| self.activity_of[job].is_some() || self.anchored(job).is_some();
                if has_time(own) && has_time(other) && self.hold_together(&[own, other], length) {
                    self.constrain(
                        RelationKind::MaxDistance,
                        own,
                        other,
                        Some(self.grid.slots_within(length)),
                    );
                }
            }
            Relation::Excludes => {
                self.constrain(RelationKind::Excludes, own, other, None);
                for (one, rival) in [(own, other), (other, own)] {
                    if shuts_out(&self.jobs[rival], &self.jobs[one]) {
                        self.leave_out(one);
                    }
                }
            }
            Relation::OtherDay => {
                self.constrain(RelationKind::DifferentDays, own, other, None);
                for (one, sibling) in [(own, other), (other, own)] {
                    let days = self.jobs[sibling]
                        .fixed
                        .iter()
                        .map(|b| Span::day_of(self.input.zone, b.span.start));
                    self.constraints.cuts[one].extend(days);
                }
            }
        }
    }

    fn constrain(&mut self, kind: RelationKind, a: usize, b: usize, distance: Option<Slot>) {
        if let Some((a, b)) = self.activity_of[a].zip(self.activity_of[b]) {
            self.constraints.between.push(Constraint {
                kind,
                a,
                b,
                distance,
            });
        }
    }

    fn leave_out(&mut self, job: usize) {
        self.constraints.cuts[job].push(self.jobs[job].window);
    }

    fn anchored(&self, job: usize) -> Option<Span> {
        hull(self.jobs[job].anchors(self.input.now))
    }

    fn require(&mut self, own: usize, other: usize) {
        let lacks_time = !self.jobs[other].lacking().is_zero();
        if self.jobs[other].closure == Some(Closure::Skipped)
            || (lacks_time && self.activity_of[other].is_none())
        {
            self.leave_out(own);
        } else if lacks_time {
            self.constrain(RelationKind::Implies, own, other, None);
        }
    }

    fn follow(&mut self, own: usize, other: usize) {
        self.constrain(RelationKind::Before, other, own, None);
        if let Some(before) = self.anchored(other) {
            self.constraints.cuts[own].push(Span::new(self.input.now, before.end));
        }
        if self.activity_of[other].is_some()
            && !self.relaxed.contains(&other)
            && let Some(after) = self.anchored(own)
            && after.start > self.input.now
        {
            self.constraints.cuts[other].push(Span::new(after.start, self.jobs[other].window.end));
            self.constraints.relaxable.insert(other);
        }
    }

    /// Keeps `job` at least `length` from the worked and pinned blocks of `from`.
    fn keep_away(&mut self, job: usize, from: usize, length: TimeDelta) {
        self.constraints.cuts[job].extend(
            self.jobs[from]
                .anchors(self.input.now)
                .map(|block| block.span.widened(length)),
        );
    }

    /// Keeps each of `members` within `length` of its own blocks and all their anchors. False if the rule is dropped.
    fn hold_together(&mut self, members: &[usize], length: TimeDelta) -> bool {
        let anchors = members
            .iter()
            .filter_map(|&job| self.anchored(job))
            .reduce(|all, span| all.hull(&span));
        if anchors.is_some() && members.iter().any(|job| self.relaxed.contains(job)) {
            return false;
        }
        for &job in members
            .iter()
            .filter(|&&job| self.activity_of[job].is_some())
        {
            let span = &mut self.constraints.max_span[job];
            let window = self.jobs[job].window;
            *span = Some(span.map_or(length, |other| other.min(length)));
            if let Some(anchors) = anchors {
                let beyond = [
                    Span::new(window.start, anchors.end - length),
                    Span::new(anchors.start + length, window.end),
                ];
                self.constraints.cuts[job].extend(beyond);
                self.constraints.relaxable.insert(job);
            }
        }
        true
    }
}

/// Whether `rival`, which excludes `job`, has already won.
pub fn shuts_out(rival: &Job, job: &Job) -> bool {
    let is_done = rival.state() == TaskState::Done && rival.closure != Some(Closure::Skipped);
    is_done || (!rival.fixed.is_empty() && job.fixed.is_empty())
}
