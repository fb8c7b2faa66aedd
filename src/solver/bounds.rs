//! What each activity can hope for and how much is at stake, worked out once before the search.

use super::constraints::Relation;
use super::construct::order::predecessors_first;
use super::model::{ActivitySpec, Model};
use super::objective::score::{Rank, Score};
use super::objective::{budgeted, days_late, moves, work_late};
use super::part::total;
use super::problem::Ranking;
use super::solution::Solution;
use super::span::{FAR, Slot, Span};

/// Which activities go before which: no number of a lower class is worth one of a higher.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Class {
    is_required: bool,
    priority: u8,
    is_dated: bool,
}

impl Class {
    /// Of activities for which only utility speaks.
    pub const OPTIONAL: Self = Self {
        is_required: false,
        priority: 0,
        is_dated: false,
    };
}

#[derive(Clone, Copy)]
pub struct ActivityBounds {
    /// Whether it might be placed. A no is certain.
    pub viable: bool,
    /// No plan gives it a higher rank.
    pub top_rank: Rank,
    /// Whether that is any rank at all. Most steps of the search can then do without ranks.
    pub is_ranked: bool,
    pub own_class: Class,
    /// Its own, or that of an activity which needs it, if that is higher.
    pub class: Class,
    /// It has a frozen part, or one that has needs it.
    pub is_anchored: bool,
    /// When it should end, for its own sake and for those that follow it.
    pub deadline: Slot,
    /// The same, for the most of its margin and theirs.
    pub best_end: Slot,
    /// The most days of margin that it can keep, if it is on time.
    pub best_margin: usize,
    /// No plan gives it more utility, counting its preferences in full.
    pub upper_bound: f64,
    /// The most that its preferences with other activities can earn.
    pub max_preference_utility: f64,
    /// How much utility depends on where it goes, if it is on time when it can be.
    pub utility_range: f64,
    /// How much depends on its length.
    pub length_range: f64,
}

pub struct Bounds {
    pub activities: Vec<ActivityBounds>,
    /// The length of a usual journey, and at least one slot.
    pub mean_nearest_travel: f64,
}

impl ActivityBounds {
    /// The utility that depends on its parts.
    pub fn stake(&self) -> f64 {
        self.utility_range + self.length_range
    }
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
            let presence = &model.activities[activity].presence;
            for &other in &presence.needed_by {
                if !own.viable && activities[other].viable {
                    activities[other].viable = false;
                    activities[other].top_rank = Rank::default();
                    queue.push(other);
                }
            }
            if !own.viable {
                continue;
            }
            for &other in &presence.needs {
                let needed = &mut activities[other];
                if own.class > needed.class || (own.is_anchored && !needed.is_anchored) {
                    needed.class = needed.class.max(own.class);
                    needed.is_anchored |= own.is_anchored;
                    queue.push(other);
                }
            }
        }
        let all: Vec<usize> = (0..activities.len()).collect();
        for activity in predecessors_first(model, &all).into_iter().rev() {
            let own = activities[activity];
            let spec = &model.activities[activity];
            let start_by = |end: Slot| (end - spec.min_duration).max(0);
            for constraint in &spec.constraints {
                if own.viable && constraint.relation == Relation::After {
                    let earlier = &mut activities[constraint.other];
                    earlier.deadline = earlier.deadline.min(start_by(own.deadline));
                    earlier.best_end = earlier.best_end.min(start_by(own.best_end));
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

    /// Whether the activity is left out while `class` is searched alone.
    pub fn is_set_aside(&self, activity: usize, class: Option<Class>) -> bool {
        let own = &self.activities[activity];
        class.is_some_and(|class| own.class < class) && !own.is_anchored
    }

    /// Whether the activity is out, late or off a frozen part in the committed plan, and might not have to be.
    pub fn is_unsatisfied(&self, solution: &Solution, activity: usize) -> bool {
        let activity_bounds = &self.activities[activity];
        activity_bounds.viable
            && (!solution.is_placed(activity)
                || (activity_bounds.is_ranked
                    && solution.committed_for(activity).rank < activity_bounds.top_rank))
    }

    /// Whether the activity is on time in the committed plan, and might keep more of its margin.
    #[inline]
    pub fn is_tight(&self, solution: &Solution, activity: usize) -> bool {
        let best = self.activities[activity].best_margin;
        let own = solution.committed_for(activity);
        let priority = solution.model.activities[activity].priority;
        best > 0 && own.margins.days() < best && own.rank.tier(priority).on_time > 0
    }

    /// Whether changing the activity could pay without costing a move.
    pub fn is_movable(&self, solution: &Solution, activity: usize) -> bool {
        let model = solution.model;
        let parts = solution.parts(activity);
        let spec = &model.activities[activity];
        let at_stake = self.activities[activity].utility_range
            + spec.per_slot.abs() * f64::from(spec.max_duration);
        let holds = moves::worth(1, model.problem) > Score::of(at_stake);
        let is_held = |&part| spec.previous(part).is_some_and(|old| old.weight > 0);
        let can_grow = spec.splits && total(parts) + spec.shortest <= spec.max_duration;
        self.is_unsatisfied(solution, activity)
            || self.is_tight(solution, activity)
            || (!parts.is_empty() && (!holds || can_grow || !parts.iter().all(is_held)))
    }
}

fn activity_bounds(model: &Model, spec: &ActivitySpec) -> ActivityBounds {
    let loosest = spec.loosest();
    let viable = loosest.can_reach(0, spec.min_duration, spec.max_duration)
        && loosest.room_in(Span::ALL) >= spec.least_total();
    let class = Class {
        is_required: spec.is_required,
        priority: spec.priority,
        is_dated: spec.is_dated && spec.priority > 0,
    };
    let has_frozen = spec.has_frozen_part();
    let extremes = |end: Slot| {
        if viable {
            spec.time_utility
                .extremes(spec.range.intersection(Span::new(0, end)))
        } else {
            (0.0, 0.0)
        }
    };
    let (low, high) = extremes(spec.target.end);
    let top = extremes(FAR).1;
    let location_utilities = spec.modes.iter().map(|mode| mode.utility);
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
        top_rank: if viable {
            top_rank(model, spec)
        } else {
            Rank::default()
        },
        is_ranked: viable && (spec.has_rank() || has_frozen),
        own_class: class,
        class,
        is_anchored: has_frozen,
        deadline: spec.target.end.min(spec.range.end),
        best_end: spec.best_end.min(spec.range.end),
        best_margin: spec.best_margin(),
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
        length_range: spec.per_slot.abs() * f64::from(spec.max_duration - spec.min_duration),
    }
}

/// Of an activity that can be placed. Each level is at its best, whether or not the others can be so with it.
fn top_rank(model: &Model, spec: &ActivitySpec) -> Rank {
    let frozen = spec.previous_parts.iter().filter(|old| old.frozen);
    let mut rank = Rank {
        frozen: frozen.count() as i32,
        required: spec.is_required.into(),
        ..Rank::default()
    };
    rank.with_tier(spec.priority, |tier| {
        let keeps_rules = spec.may_keep_relaxable();
        let presence = tier.presence(spec.is_dated);
        presence.placed = 1;
        presence.relaxed = -i32::from(!keeps_rules);

        let room_by = |end: Slot| spec.room_in(Span::new(spec.target.start, end));
        let in_time = spec
            .loosest()
            .room_in(Span::new(spec.target.start, spec.due));
        let is_punctual = in_time >= spec.min_duration && spec.end(&[]) <= spec.due;
        tier.on_time = i32::from(spec.is_dated && keeps_rules && is_punctual);
        let room = spec.loosest().room_in(Span::ALL);
        if spec.is_budget {
            tier.budgeted = budgeted::counted(spec, room);
        }
        if !is_punctual && room >= spec.min_duration && model.problem.ranking == Ranking::Full {
            let days = model.days_for(spec);
            let too_soon = days.partition_point(|day| room_by(day.end) < spec.min_duration);
            let soonest = days.get(too_soon).map_or(0, |day| day.start + 1);
            tier.days_late = -days_late::between(spec.due, soonest.max(spec.end(&[])), days);
            let may_straddle = spec
                .usable()
                .any(|span| span.start < spec.due && spec.due < span.end);
            let in_time = if may_straddle {
                spec.usable()
                    .map(|span| (span.end.min(spec.due) - span.start).max(0))
                    .fold(0, Slot::saturating_add)
            } else {
                room_by(spec.due)
            };
            tier.work_late = -work_late::left_over(spec, in_time);
        }
    });
    rank
}
