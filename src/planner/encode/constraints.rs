//! The relations between jobs, as the solver's constraints.

use chrono::TimeDelta;

use super::grid::Grid;
use crate::domain::progress::Closure;
use crate::domain::status::TaskState;
use crate::planner::expand::job::Job;
use crate::planner::expand::pairs::{RelatedPair, Relation};
use crate::solver::{ActivityId, Constraint, RelationKind};

/// `activity_of` is by job. A job without an activity binds nothing.
pub fn constraints(
    jobs: &[Job],
    pairs: &[RelatedPair],
    activity_of: &[Option<ActivityId>],
    grid: &Grid,
) -> Vec<Constraint> {
    let mut constraints = Vec::new();
    for pair in pairs {
        let Some((own, other)) = activity_of[pair.own].zip(activity_of[pair.other]) else {
            continue;
        };
        let mut add = |kind, a, b, distance| {
            constraints.push(Constraint {
                kind,
                a,
                b,
                distance,
            })
        };
        if pair.relation.is_prerequisite() && !jobs[pair.other].lacking().is_zero() {
            add(RelationKind::Implies, own, other, None);
        }
        match pair.relation {
            Relation::Needs => {}
            Relation::After => add(RelationKind::Before, other, own, None),
            Relation::Apart(length) => add(
                RelationKind::MinDistance,
                own,
                other,
                Some(grid.slots_for(length)),
            ),
            // One of the two is longer than that by itself, so only one of them can be placed.
            Relation::Near(length) if is_too_long(jobs, pair, length) && is_unbegun(jobs, pair) => {
                add(
                    RelationKind::MaxDistance,
                    own,
                    other,
                    Some(grid.slots_within(length)),
                );
                add(RelationKind::Excludes, own, other, None);
            }
            Relation::Near(length) => add(
                RelationKind::MaxDistance,
                own,
                other,
                Some(grid.slots_within(length)),
            ),
            Relation::Excludes => add(RelationKind::Excludes, own, other, None),
            Relation::OtherDay => add(RelationKind::DifferentDays, own, other, None),
        }
    }
    constraints
}

/// By job, the most time from its first start to its last end. `near` limits that too, as it holds two jobs together.
pub fn max_spans(
    jobs: &[Job],
    pairs: &[RelatedPair],
    activity_of: &[Option<ActivityId>],
) -> Vec<Option<TimeDelta>> {
    let mut spans = Vec::from_iter(jobs.iter().map(|job| job.task.within));
    for pair in pairs {
        let Relation::Near(length) = pair.relation else {
            continue;
        };
        let has_both = activity_of[pair.own].and(activity_of[pair.other]).is_some();
        if has_both && !is_too_long(jobs, pair, length) {
            for job in [pair.own, pair.other] {
                spans[job] = Some(spans[job].map_or(length, |span| span.min(length)));
            }
        }
    }
    spans
}

fn is_too_long(jobs: &[Job], pair: &RelatedPair, length: TimeDelta) -> bool {
    jobs[pair.own].lacking().max(jobs[pair.other].lacking()) > length
}

/// Once one has begun, `near` can be relaxed.
fn is_unbegun(jobs: &[Job], pair: &RelatedPair) -> bool {
    jobs[pair.own].fixed.is_empty() && jobs[pair.other].fixed.is_empty()
}

/// By job, whether it is left out for another that the solver does not place: one that is skipped, done or held.
pub fn barred(
    jobs: &[Job],
    pairs: &[RelatedPair],
    is_to_place: impl Fn(usize) -> bool,
) -> Vec<bool> {
    let mut barred = vec![false; jobs.len()];
    for &RelatedPair {
        relation,
        own,
        other,
    } in pairs
    {
        if relation.is_prerequisite() {
            let stays_short = !jobs[other].lacking().is_zero() && !is_to_place(other);
            barred[own] |= stays_short || jobs[other].closure == Some(Closure::Skipped);
        } else if relation == Relation::Excludes {
            barred[own] |= shuts_out(&jobs[other], &jobs[own]);
            barred[other] |= shuts_out(&jobs[own], &jobs[other]);
        }
    }
    barred
}

/// Whether `rival`, which excludes `job`, has already won.
pub fn shuts_out(rival: &Job, job: &Job) -> bool {
    let is_done = rival.state() == TaskState::Done && rival.closure != Some(Closure::Skipped);
    is_done || (!rival.fixed.is_empty() && job.fixed.is_empty())
}
