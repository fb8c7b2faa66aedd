//! The last pass: small changes, tried one by one at any scale of utility, until none helps.

use crate::solver::bounds::Bounds;
use crate::solver::budget::StoppingCriterion;
use crate::solver::construct::earliest::{Length, place_early};
use crate::solver::construct::insertion::{
    GreedyInsertion, InsertionParams, PROHIBITIVE_SPARE_PRICE,
};
use crate::solver::part::{Part, total};
use crate::solver::solution::Solution;
use crate::solver::span::Slot;

const MAX_PASSES: usize = 50;

pub fn polish(
    solution: &mut Solution,
    bounds: &Bounds,
    inserter: &mut GreedyInsertion,
    stop: StoppingCriterion,
) {
    for _ in 0..MAX_PASSES {
        let before = solution.committed();
        let mut activities: Vec<usize> = (0..bounds.activities.len())
            .filter(|&activity| bounds.is_movable(solution, activity))
            .collect();
        activities.sort_by_key(|&activity| solution.parts(activity).first().map(|part| part.start));
        for activity in activities {
            if stop.is_spent(solution.work) {
                return;
            }
            place_anew(solution, bounds, inserter, activity);
            for index in 0.. {
                let Some(&part) = solution.parts(activity).get(index) else {
                    break;
                };
                _ = relocate(solution, inserter, activity, part)
                    || reshape(solution, activity, part)
                    || swap(solution, inserter, activity, part);
            }
        }
        if solution.committed() == before {
            break;
        }
    }
}

/// Tries a change, and keeps it if it works out and makes a better plan.
fn attempt<'a>(
    solution: &mut Solution<'a>,
    change: impl FnOnce(&mut Solution<'a>) -> bool,
) -> bool {
    if change(solution) {
        return solution.commit_if_better();
    }
    solution.undo();
    false
}

fn place_anew(
    solution: &mut Solution,
    bounds: &Bounds,
    inserter: &mut GreedyInsertion,
    activity: usize,
) {
    let is_unsatisfied = bounds.is_unsatisfied(solution, activity);
    let spec = &solution.model.activities[activity];
    let plain = InsertionParams::GREEDY;
    let styles = [
        plain,
        InsertionParams {
            min_duration_only: true,
            slide: true,
            ..plain
        },
        InsertionParams {
            restore: false,
            ..plain
        },
    ];
    for insertion in &styles[..if is_unsatisfied { styles.len() } else { 1 }] {
        attempt(solution, |solution| {
            solution.clear(activity);
            inserter.insert(solution, activity, insertion)
        });
    }
    for &team in spec.teams.iter().filter(|_| spec.has_choice()) {
        let others = spec.everyone.without(team);
        attempt(solution, |solution| {
            solution.clear(activity);
            let by_team = InsertionParams {
                barred: others,
                ..plain
            };
            inserter.insert(solution, activity, &by_team)
                || inserter.fill_budget(solution, activity, &by_team)
        });
    }
    if is_unsatisfied {
        attempt(solution, |solution| {
            inserter.fill_budget(solution, activity, &plain)
        });
    }
    if solution.committed().spare < 0 {
        let sparing = InsertionParams {
            spare_price: PROHIBITIVE_SPARE_PRICE,
            ..plain
        };
        let end = spec.aim(solution.parts(activity));
        attempt(solution, |solution| {
            solution.clear(activity);
            inserter.insert_by(solution, activity, &sparing, end)
        });
    }
    let is_late = spec.end(solution.parts(activity)) > spec.due;
    if is_unsatisfied || spec.splits {
        attempt(solution, |solution| {
            solution.clear(activity);
            let length = if is_late { Length::Least } else { Length::Most };
            place_early(solution, inserter, activity, length)
        });
    }
    if !spec.has_rank() {
        attempt(solution, |solution| {
            solution.clear(activity);
            true
        });
    }
}

/// Moves the part to the best free time, at its own length or at the best one.
fn relocate(
    solution: &mut Solution,
    inserter: &mut GreedyInsertion,
    activity: usize,
    part: Part,
) -> bool {
    let spec = &solution.model.activities[activity];
    let end = spec.aim(solution.parts(activity));
    attempt(solution, |solution| {
        solution.remove(activity, part);
        inserter.add_sized(solution, activity, part.len(), end)
    }) || (spec.shortest < spec.longest
        && attempt(solution, |solution| {
            solution.remove(activity, part);
            inserter.insert(solution, activity, &InsertionParams::GREEDY)
        }))
}

/// Shifts the part or one of its ends, in steps that double while they help.
fn reshape(solution: &mut Solution, activity: usize, part: Part) -> bool {
    let spec = &solution.model.activities[activity];
    let mut now = part;
    for (head, tail) in [(-1, -1), (1, 1), (-1, 0), (0, 1), (1, 0), (0, -1)] {
        let mut step = 1;
        while step > 0 {
            let next = Part {
                start: now.start + head * step,
                end: now.end + tail * step,
                ..now
            };
            let helped = spec.is_open(next) && replace(solution, activity, now, next);
            (now, step) = if helped {
                (next, step * 2)
            } else {
                (now, step / 2)
            };
        }
    }
    now != part || absorb(solution, activity, part)
}

/// Puts `new` for `old`, alone or with the difference in length taken from either end of another part of the activity.
fn replace(solution: &mut Solution, activity: usize, old: Part, new: Part) -> bool {
    let spec = &solution.model.activities[activity];
    let extra = new.len() - old.len();
    let put = |solution: &mut Solution| {
        solution.remove(activity, old);
        solution.try_add(activity, new) || slide_in(solution, activity, new, old)
    };
    let length = total(solution.parts(activity)) + extra;
    let is_allowed = (spec.min_duration..=spec.max_duration).contains(&length)
        || (spec.is_budget && spec.can_reach(length, spec.min_duration, spec.max_duration));
    if is_allowed && attempt(solution, put) {
        return true;
    }
    extra > 0
        && partners(solution, activity, old).into_iter().any(|other| {
            [
                Part {
                    start: other.start + extra,
                    ..other
                },
                Part {
                    end: other.end - extra,
                    ..other
                },
            ]
            .into_iter()
            .any(|rest| {
                rest.len() >= spec.shortest
                    && attempt(solution, |solution| {
                        solution.remove(activity, other);
                        put(solution) && solution.try_add(activity, rest)
                    })
            })
        })
}

/// Adds `new` where `old` was in the order.
fn slide_in(solution: &mut Solution, activity: usize, new: Part, old: Part) -> bool {
    let index = solution.timeline_of(activity, old).index_at(old.start);
    solution.slide_in(activity, new, index)
}

/// Merges another part of the activity into this one.
fn absorb(solution: &mut Solution, activity: usize, part: Part) -> bool {
    partners(solution, activity, part).into_iter().any(|other| {
        let len: Slot = other.len();
        [
            Part {
                start: part.start - len,
                ..part
            },
            Part {
                end: part.end + len,
                ..part
            },
        ]
        .into_iter()
        .any(|merged| {
            solution.model.activities[activity].is_open(merged)
                && attempt(solution, |solution| {
                    solution.remove(activity, other);
                    solution.remove(activity, part);
                    solution.try_add(activity, merged) || slide_in(solution, activity, merged, part)
                })
        })
    })
}

/// The activity's other parts nearest to this one, and its last.
fn partners(solution: &Solution, activity: usize, part: Part) -> Vec<Part> {
    let parts = solution.parts(activity);
    let index = parts.partition_point(|own| own.start < part.start);
    let is_near = |i: usize| i != index && (i.abs_diff(index) <= 3 || i + 1 == parts.len());
    (0..parts.len())
        .filter(|&i| is_near(i))
        .map(|i| parts[i])
        .collect()
}

/// Lets the next part in the timeline choose ahead of this one.
fn swap(
    solution: &mut Solution,
    inserter: &mut GreedyInsertion,
    activity: usize,
    part: Part,
) -> bool {
    let timeline = solution.timeline_of(activity, part);
    let Some(next) = timeline.get(timeline.index_at(part.start + 1)).copied() else {
        return false;
    };
    let model = solution.model;
    attempt(solution, |solution| {
        solution.remove(activity, part);
        solution.remove(next.activity, next.part);
        [(next.activity, next.part), (activity, part)]
            .into_iter()
            .all(|(activity, part)| {
                let end = model.activities[activity].aim(&[part]);
                inserter.add_sized(solution, activity, part.len(), end)
            })
    })
}
