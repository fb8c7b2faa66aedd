//! The SWO of Refanidis (2007): the hardest activity first, each placed so that the rest stay easy.

use std::collections::BTreeMap;

use super::build::{Builder, Propagation, Trial, hurry};
use super::difficulty::{difficulty, overall_difficulty};
use super::estimate::overall;
use super::queue::Queue;
use crate::solver::budget::StoppingCriterion;
use crate::solver::model::{Assignment, Model};
use crate::solver::solution::Solution;
use crate::solver::span::Span;

/// The powers of difficulty and of preferences, from caring most for preferences to caring least.
const POWERS: [(usize, usize); 5] = [(1, 125), (1, 25), (1, 5), (1, 1), (5, 1)];
/// The index of those that it starts with.
const FIRST_POWERS: usize = 2;

/// The share of the budget that one round may take, and the progress after which none starts.
const ROUND_SHARE: f64 = 0.5;
const LAST_ROUND_BEFORE: f64 = 0.95;

/// If no order places every activity, the result is the best partial plan.
pub fn by_difficulty(model: &Model, stop: StoppingCriterion) -> Assignment {
    let mut solution = Solution::new(model);
    let mut left = model.activities.len();
    for cluster in clusters(model) {
        let share = stop.share(solution.work, cluster.len() as f64 / left as f64);
        left -= cluster.len();
        if stop.is_spent(solution.work) {
            hurry(&mut solution, &cluster, stop);
            solution.commit_if_better();
        } else {
            solve_cluster(&mut solution, cluster, share);
        }
    }
    solution.assignment().clone()
}

fn solve_cluster(solution: &mut Solution, mut queue: Vec<usize>, stop: StoppingCriterion) {
    let Builder { domains, .. } =
        Builder::new(solution, &queue, Propagation::ForwardChecking, stop);
    let hardness = |activity: usize| difficulty(solution, &domains, activity);
    queue.retain(|&activity| hardness(activity) <= 1.0);
    queue.sort_by(|&a, &b| hardness(b).total_cmp(&hardness(a)));
    solution.undo();
    let mut queue = Queue::new(queue);
    let mut outcome = |powers| iterate(solution, &mut queue, powers, stop);
    // It cares more for preferences for as long as that succeeds, or else less for as long as that fails.
    let first = outcome(POWERS[FIRST_POWERS]);
    let further = match first {
        Outcome::Placed => Vec::from_iter(POWERS[..FIRST_POWERS].iter().rev()),
        Outcome::Failed => Vec::from_iter(&POWERS[FIRST_POWERS + 1..]),
        Outcome::OutOfTime => Vec::new(),
    };
    further.into_iter().all(|&powers| outcome(powers) == first);
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Outcome {
    Placed,
    Failed,
    OutOfTime,
}

/// Builds and promotes until all have a place, at most once for each activity.
fn iterate(
    solution: &mut Solution,
    queue: &mut Queue,
    powers: (usize, usize),
    stop: StoppingCriterion,
) -> Outcome {
    queue.forget_no_goods();
    for _ in 0..queue.order().len() {
        let trouble = build(solution, queue.order(), powers, stop);
        solution.commit_if_better();
        match trouble {
            _ if stop.progress(solution.work) >= LAST_ROUND_BEFORE => return Outcome::OutOfTime,
            None => return Outcome::Placed,
            Some(trouble) if queue.promote(trouble) => {}
            Some(_) => break,
        }
    }
    Outcome::Failed
}

/// Builds a plan, and returns the position of the first activity that found no part.
fn build(
    solution: &mut Solution,
    queue: &[usize],
    powers: (usize, usize),
    stop: StoppingCriterion,
) -> Option<usize> {
    let mut builder = Builder::new(
        solution,
        queue,
        Propagation::Full,
        stop.share(solution.work, ROUND_SHARE),
    );
    for position in 0..queue.len() {
        let open = &queue[position..];
        let before: Vec<f64> = open
            .iter()
            .map(|&activity| difficulty(builder.solution, &builder.domains, activity))
            .collect();
        let so_far = builder
            .estimates
            .each(builder.solution, &builder.domains, open[0]);
        let unit = overall(builder.solution, &so_far)
            .utility
            .value()
            .abs()
            .max(1e-9);
        let rate = |trial: Trial| {
            let difficulty = overall_difficulty(trial.solution, trial.domains, open, &before)?;
            let each = trial.estimates.each(trial.solution, trial.domains, open[0]);
            let estimate = overall(trial.solution, &each);
            Some((
                estimate.rank,
                -ratio(difficulty, estimate.utility.value() / unit, powers),
            ))
        };
        if builder.is_out_of_time() || !builder.place(open, rate) {
            hurry(builder.solution, open, stop);
            return open
                .iter()
                .position(|&activity| !builder.solution.is_whole(activity))
                .map(|_| position);
        }
        builder.look_ahead(&open[1..], open[0]);
    }
    None
}

/// Formula 3 of the paper. Lower is better.
pub fn ratio(difficulty: f64, preferences: f64, (a, b): (usize, usize)) -> f64 {
    let power = |base: f64, exponent| std::iter::repeat_n(base, exponent).product::<f64>();
    power(difficulty, a) / power(preferences.max(1e-9), b)
}

/// Groups of activities that neither relations nor time within reach of each other connect.
pub fn clusters(model: &Model) -> Vec<Vec<usize>> {
    let mut leaders: Vec<usize> = (0..model.activities.len()).collect();
    let mut join = |a: usize, b: usize| {
        let a = leader(&mut leaders, a);
        let b = leader(&mut leaders, b);
        leaders[a.max(b)] = a.min(b);
    };
    let mut windows: Vec<(Span, usize)> = Vec::new();
    for (index, spec) in model.activities.iter().enumerate() {
        let linked = spec
            .constraints
            .iter()
            .map(|constraint| constraint.other)
            .chain(
                spec.presence
                    .needs
                    .iter()
                    .chain(&spec.presence.excludes)
                    .copied(),
            );
        linked
            .chain(
                spec.preferences
                    .iter()
                    .map(|&preference| model.preferences[preference].other(index)),
            )
            .for_each(|other| join(index, other));
        let own = spec
            .modes
            .iter()
            .flat_map(|mode| mode.windows.iter().copied());
        windows.extend(
            own.chain(
                spec.previous_parts
                    .iter()
                    .map(|previous| previous.part.span()),
            )
            .map(|span| (span, index)),
        );
    }
    windows.sort_unstable();
    let mut furthest: Option<(Span, usize)> = None;
    for (window, activity) in windows {
        let shares_cap = |held: Span| {
            let both = Span::new(held.end - 1, window.start + 1);
            model
                .capacities
                .windows()
                .iter()
                .any(|own| own.contains(both))
        };
        if let Some((_, other)) = furthest
            .filter(|&(held, _)| held.end + model.spacing.reach > window.start || shares_cap(held))
        {
            join(activity, other);
        }
        furthest = furthest
            .filter(|(held, _)| held.end > window.end)
            .or(Some((window, activity)));
    }
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    (0..leaders.len()).for_each(|activity| {
        groups
            .entry(leader(&mut leaders, activity))
            .or_default()
            .push(activity)
    });
    groups.into_values().collect()
}

fn leader(leaders: &mut [usize], mut activity: usize) -> usize {
    while leaders[activity] != activity {
        leaders[activity] = leaders[leaders[activity]];
        activity = leaders[activity];
    }
    activity
}
