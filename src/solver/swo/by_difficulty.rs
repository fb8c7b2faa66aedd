//! The SWO of Refanidis (2007): the hardest activity first, each placed so that the rest stay easy.

use std::collections::BTreeMap;

use super::build::{Builder, Propagation, Trial, hurry};
use super::difficulty::difficulty_2007;
use super::domains::Domains;
use super::estimate::overall;
use crate::solver::budget::StoppingCriterion;
use crate::solver::model::{Assignment, Model};
use crate::solver::part::total;
use crate::solver::solution::Solution;
use crate::solver::span::Span;

/// The powers of difficulty and of preferences, from caring most for preferences to caring least.
const POWERS: [(usize, usize); 3] = [(1, 5), (1, 1), (5, 1)];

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
    for powers in POWERS {
        let mut no_goods = Vec::new();
        for _ in 0..queue.len() {
            let trouble = build(solution, &queue, powers, stop);
            solution.commit_if_better();
            let Some(trouble) = trouble else { return };
            if stop.progress(solution.work) >= LAST_ROUND_BEFORE {
                return;
            }
            no_goods.push(queue[..=trouble].to_vec());
            let Some(next) = promote(&queue, trouble, &no_goods) else {
                break;
            };
            queue = next;
        }
    }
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
        let rate = |trial: Trial| {
            let difficulty = overall_difficulty(trial.solution, trial.domains, open, &before)?;
            let each = trial.estimates.each(trial.solution, trial.domains, open[0]);
            let estimate = overall(trial.solution, &each);
            Some((
                estimate.rank,
                -ratio(difficulty, estimate.utility(), powers),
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

/// Of what the activity lacks. A whole activity counts as lacking one slot, or finishing it would make the product
/// jump.
fn difficulty(solution: &Solution, domains: &Domains, activity: usize) -> f64 {
    let spec = &solution.model.activities[activity];
    let domain = domains.of(activity);
    let lacking = spec.min_duration - total(solution.parts(activity));
    if lacking > 0 {
        difficulty_2007(spec, lacking, domain)
    } else {
        1.0 / f64::from(spec.range.len().max(1))
    }
}

/// The product of the activities' difficulties, each over its `unit` so that it cannot underflow. Nothing if one cannot
/// fit.
pub fn overall_difficulty(
    solution: &Solution,
    domains: &Domains,
    activities: &[usize],
    units: &[f64],
) -> Option<f64> {
    activities
        .iter()
        .zip(units)
        .try_fold(1.0, |product, (&activity, unit)| {
            Some(difficulty(solution, domains, activity))
                .filter(|&own| own <= 1.0)
                .map(|own| product * own / unit)
        })
}

/// Formula 3 of the paper. Lower is better.
pub fn ratio(difficulty: f64, preferences: f64, (a, b): (usize, usize)) -> f64 {
    let power = |base: f64, exponent| std::iter::repeat_n(base, exponent).product::<f64>();
    power(difficulty, a) / power(preferences.max(1e-9), b)
}

/// The queue with the trouble maker in front, or else the first activity after it that gives an order not known to
/// fail.
pub fn promote(queue: &[usize], trouble: usize, no_goods: &[Vec<usize>]) -> Option<Vec<usize>> {
    let orders = (trouble..queue.len()).map(|position| {
        let mut order = queue.to_vec();
        order[..=position].rotate_right(1);
        order
    });
    orders
        .into_iter()
        .find(|order| !no_goods.iter().any(|prefix| order.starts_with(prefix)))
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
            .chain(spec.needs.iter().chain(&spec.excludes).copied());
        linked
            .chain(
                spec.preferences
                    .iter()
                    .map(|&preference| model.preferences[preference].other(index)),
            )
            .for_each(|other| join(index, other));
        let own = spec
            .location_options
            .iter()
            .flat_map(|location_option| location_option.windows.iter().copied());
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
        let shares_cap =
            |held: Span| model.capped && model.day_of(held.end - 1) == model.day_of(window.start);
        if let Some((_, other)) =
            furthest.filter(|&(held, _)| held.end + model.reach > window.start || shares_cap(held))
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
