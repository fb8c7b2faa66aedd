//! What each activity can hope for and how much is at stake, worked out once before the search.

use crate::solver::constraints::Relation;
use crate::solver::model::{ActivitySpec, Model};
use crate::solver::objective::score::{Rank, Score};
use crate::solver::part::total;
use crate::solver::solution::Solution;
use crate::solver::span::{FAR, Slot, Span};

#[derive(Clone, Copy)]
pub struct ActivityBounds {
    /// Whether it might be placed, and on time. A no is certain.
    pub viable: bool,
    pub punctual: bool,
    /// No plan gives it a higher rank.
    pub top_rank: Rank,
    /// Its rank when on time, or that of an activity which needs it, if that is higher.
    pub urgency: Rank,
    /// When it should end, for its own sake and for those that follow it.
    pub deadline: Slot,
    /// No plan gives it more utility, counting its preferences in full.
    pub upper_bound: f64,
    /// The most that its preferences with other activities can earn.
    pub max_preference_utility: f64,
    /// How much utility depends on where it goes, if it is on time when it can be.
    pub utility_range: f64,
}

pub struct Bounds {
    pub activities: Vec<ActivityBounds>,
    /// The length of a usual journey, and at least one slot.
    pub mean_nearest_travel: f64,
}

impl Bounds {
    pub fn new(model: &Model) -> Self {
        let mut activities: Vec<_> = model
            .activities
            .iter()
            .map(|spec| activity_bounds(model, spec))
            .collect();
        let mut queue: Vec<usize> = (0..activities.len()).collect();
        while let Some(activity) = queue.pop() {
            let own = activities[activity];
            for &other in &model.activities[activity].needed_by {
                if !own.viable && activities[other].viable {
                    activities[other] = ActivityBounds {
                        viable: false,
                        punctual: false,
                        top_rank: 0,
                        ..activities[other]
                    };
                    queue.push(other);
                }
            }
            for &other in &model.activities[activity].needs {
                if own.viable && own.urgency > activities[other].urgency {
                    activities[other].urgency = own.urgency;
                    queue.push(other);
                }
            }
        }
        let all: Vec<usize> = (0..activities.len()).collect();
        for activity in crate::solver::construct::order::predecessors_first(model, &all)
            .into_iter()
            .rev()
        {
            let start =
                (activities[activity].deadline - model.activities[activity].min_duration).max(0);
            for constraint in model.activities[activity]
                .constraints
                .iter()
                .filter(|constraint| constraint.relation == Relation::After)
            {
                if activities[activity].viable {
                    activities[constraint.other].deadline =
                        activities[constraint.other].deadline.min(start);
                }
            }
        }
        let rows = model.problem.travel.iter();
        let nearest: Vec<_> = rows
            .filter_map(|row| row.iter().copied().filter(|&slots| slots > 0).min())
            .collect();
        let mean_nearest_travel = nearest.iter().map(|&slots| f64::from(slots)).sum::<f64>()
            / nearest.len().max(1) as f64;
        Self {
            activities,
            mean_nearest_travel: mean_nearest_travel.max(1.0),
        }
    }

    /// Whether the activity is out, late or off a frozen part in the committed plan, and might not have to be.
    pub fn is_unsatisfied(&self, solution: &Solution, activity: usize) -> bool {
        let activity_bounds = &self.activities[activity];
        activity_bounds.viable
            && (!solution.is_placed(activity)
                || solution.committed_for(activity).rank < activity_bounds.top_rank)
    }

    /// Whether changing the activity could pay without costing a move.
    pub fn is_movable(&self, solution: &Solution, activity: usize) -> bool {
        let model = solution.model;
        let parts = solution.parts(activity);
        let spec = &model.activities[activity];
        let holds = model.kept
            > Score::of(
                self.activities[activity].utility_range
                    + spec.per_slot.abs() * f64::from(spec.max_duration),
            );
        let can_grow = spec.splits && total(parts) + spec.shortest <= spec.max_duration;
        self.is_unsatisfied(solution, activity)
            || (!parts.is_empty()
                && (!holds || can_grow || parts.iter().any(|&part| spec.previous(part).is_none())))
    }
}

fn activity_bounds(model: &Model, spec: &ActivitySpec) -> ActivityBounds {
    let viable = spec.can_reach(0, spec.min_duration, spec.max_duration)
        && capacity(spec, FAR) >= i64::from(spec.min_duration);
    let punctual = viable && capacity(spec, spec.due) >= i64::from(spec.min_duration);
    let frozen = spec
        .previous_parts
        .iter()
        .filter(|previous| previous.frozen)
        .count() as Rank
        * model.frozen_rank;
    let top_rank = if viable {
        spec.placed_rank + frozen + if punctual { spec.on_time_rank } else { 0 }
    } else {
        0
    };
    let extremes = |end: Slot| {
        if viable {
            spec.curve
                .extremes(spec.range.intersection(Span::new(0, end)))
        } else {
            (0.0, 0.0)
        }
    };
    let (low, high) = extremes(if punctual { spec.due } else { FAR });
    let top = extremes(FAR).1;
    let location_utilities = spec
        .location_options
        .iter()
        .map(|location_option| location_option.utility);
    let worst_location = location_utilities.clone().fold(f64::MAX, f64::min);
    let best_location = location_utilities.fold(f64::MIN, f64::max);
    let preferences = spec
        .preferences
        .iter()
        .map(|&preference| model.preferences[preference].utility)
        .chain(spec.self_preferences.iter().map(|&(_, utility)| utility));
    let max_preference_utility: f64 = preferences.map(f64::abs).sum();
    let length = (spec.per_slot * f64::from(spec.max_duration - spec.min_duration)).max(0.0);
    let cuts = if spec.part_cost < 0.0 {
        spec.max_duration / spec.shortest
    } else {
        spec.parts_for(spec.min_duration)
    } - 1;
    ActivityBounds {
        viable,
        punctual,
        top_rank,
        urgency: if viable {
            spec.placed_rank + spec.on_time_rank
        } else {
            0
        },
        deadline: if punctual {
            spec.due.min(spec.range.end)
        } else {
            spec.range.end
        },
        upper_bound: spec.base + length + top + best_location + max_preference_utility
            - spec.part_cost * f64::from(cuts),
        max_preference_utility: spec
            .preferences
            .iter()
            .map(|&preference| model.preferences[preference].utility.max(0.0))
            .sum(),
        utility_range: high - low + best_location - worst_location
            + max_preference_utility
            + spec.part_cost.abs(),
    }
}

/// No fewer slots than the activity could fill before `end` if it were alone.
fn capacity(spec: &ActivitySpec, end: Slot) -> i64 {
    let windows = spec
        .location_options
        .iter()
        .flat_map(|location_option| location_option.windows.iter().copied());
    let spans = windows.chain(
        spec.previous_parts
            .iter()
            .map(|previous| previous.part.span()),
    );
    let rooms = spans
        .map(|span| span.intersection(Span::new(0, end)).len())
        .filter(|&room| room >= spec.shortest);
    rooms.map(i64::from).sum()
}
