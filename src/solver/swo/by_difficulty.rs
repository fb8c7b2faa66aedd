//! The SWO of Refanidis (2007): the hardest job first, each placed so that the rest stay easy.

use std::collections::BTreeMap;

use super::build::{Builder, Propagation, Trial, hurry};
use super::difficulty::difficulty_2007;
use super::domains::Domains;
use super::estimate::overall;
use crate::solver::budget::Meter;
use crate::solver::model::{Layout, Model};
use crate::solver::part::total;
use crate::solver::solution::Board;
use crate::solver::span::Span;

/// The powers of difficulty and of preferences, from caring most for preferences to caring least.
const POWERS: [(usize, usize); 3] = [(1, 5), (1, 1), (5, 1)];

/// The share of the budget that one round may take, and the progress after which none starts.
const ROUND_SHARE: f64 = 0.5;
const LAST_ROUND_BEFORE: f64 = 0.95;

/// If no order places every job, the result is the best partial plan.
pub fn by_difficulty(model: &Model, meter: Meter) -> Layout {
    let mut board = Board::new(model);
    let mut left = model.jobs.len();
    for cluster in clusters(model) {
        let share = meter.share(board.work, cluster.len() as f64 / left as f64);
        left -= cluster.len();
        if meter.is_spent(board.work) {
            hurry(&mut board, &cluster, meter);
            board.commit_if_better();
        } else {
            solve_cluster(&mut board, cluster, share);
        }
    }
    board.layout().clone()
}

fn solve_cluster(board: &mut Board, mut queue: Vec<usize>, meter: Meter) {
    let Builder { domains, .. } = Builder::new(board, &queue, Propagation::ForwardChecking, meter);
    let hardness = |job: usize| difficulty(board, &domains, job);
    queue.retain(|&job| hardness(job) <= 1.0);
    queue.sort_by(|&a, &b| hardness(b).total_cmp(&hardness(a)));
    board.undo();
    for powers in POWERS {
        let mut no_goods = Vec::new();
        for _ in 0..queue.len() {
            let trouble = build(board, &queue, powers, meter);
            board.commit_if_better();
            let Some(trouble) = trouble else { return };
            if meter.progress(board.work) >= LAST_ROUND_BEFORE {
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

/// Builds a plan, and returns the position of the first job that found no piece.
fn build(
    board: &mut Board,
    queue: &[usize],
    powers: (usize, usize),
    meter: Meter,
) -> Option<usize> {
    let mut builder = Builder::new(
        board,
        queue,
        Propagation::Full,
        meter.share(board.work, ROUND_SHARE),
    );
    for position in 0..queue.len() {
        let open = &queue[position..];
        let before: Vec<f64> = open
            .iter()
            .map(|&job| difficulty(builder.board, &builder.domains, job))
            .collect();
        let rate = |trial: Trial| {
            let difficulty = overall_difficulty(trial.board, trial.domains, open, &before)?;
            let each = trial.estimates.each(trial.board, trial.domains, open[0]);
            let hope = overall(trial.board, &each);
            Some((hope.rank, -ratio(difficulty, hope.utility(), powers)))
        };
        if builder.is_out_of_time() || !builder.place(open, rate) {
            hurry(builder.board, open, meter);
            return open
                .iter()
                .position(|&job| !builder.board.is_whole(job))
                .map(|_| position);
        }
        builder.look_ahead(&open[1..], open[0]);
    }
    None
}

/// Of what the job lacks. A whole job counts as lacking one slot, or finishing it would make the product jump.
fn difficulty(board: &Board, domains: &Domains, job: usize) -> f64 {
    let rules = &board.model.jobs[job];
    let domain = domains.of(job);
    let lacking = rules.least - total(board.pieces(job));
    if lacking > 0 {
        difficulty_2007(rules, lacking, domain)
    } else {
        1.0 / f64::from(rules.range.len().max(1))
    }
}

/// The product of the jobs' difficulties, each over its `unit` so that it cannot underflow. Nothing if one cannot fit.
pub fn overall_difficulty(
    board: &Board,
    domains: &Domains,
    jobs: &[usize],
    units: &[f64],
) -> Option<f64> {
    jobs.iter()
        .zip(units)
        .try_fold(1.0, |product, (&job, unit)| {
            Some(difficulty(board, domains, job))
                .filter(|&own| own <= 1.0)
                .map(|own| product * own / unit)
        })
}

/// Formula 3 of the paper. Lower is better.
pub fn ratio(difficulty: f64, preferences: f64, (a, b): (usize, usize)) -> f64 {
    let power = |base: f64, exponent| std::iter::repeat_n(base, exponent).product::<f64>();
    power(difficulty, a) / power(preferences.max(1e-9), b)
}

/// The queue with the trouble maker in front, or else the first job after it that gives an order not known to fail.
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

/// Groups of jobs that neither links nor time within reach of each other connect.
pub fn clusters(model: &Model) -> Vec<Vec<usize>> {
    let mut leaders: Vec<usize> = (0..model.jobs.len()).collect();
    let mut join = |a: usize, b: usize| {
        let a = leader(&mut leaders, a);
        let b = leader(&mut leaders, b);
        leaders[a.max(b)] = a.min(b);
    };
    let mut windows: Vec<(Span, usize)> = Vec::new();
    for (index, job) in model.jobs.iter().enumerate() {
        let linked = job
            .ties
            .iter()
            .map(|tie| tie.other)
            .chain(job.needs.iter().chain(&job.rivals).copied());
        linked
            .chain(
                job.wishes
                    .iter()
                    .map(|&wish| model.wishes[wish].other(index)),
            )
            .for_each(|other| join(index, other));
        let own = job
            .sites
            .iter()
            .flat_map(|site| site.windows.iter().copied());
        windows.extend(
            own.chain(job.formers.iter().map(|former| former.piece.span()))
                .map(|span| (span, index)),
        );
    }
    windows.sort_unstable();
    let mut furthest: Option<(Span, usize)> = None;
    for (window, job) in windows {
        let shares_cap =
            |held: Span| model.capped && model.day_of(held.end - 1) == model.day_of(window.start);
        if let Some((_, other)) =
            furthest.filter(|&(held, _)| held.end + model.reach > window.start || shares_cap(held))
        {
            join(job, other);
        }
        furthest = furthest
            .filter(|(held, _)| held.end > window.end)
            .or(Some((window, job)));
    }
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    (0..leaders.len()).for_each(|job| {
        groups
            .entry(leader(&mut leaders, job))
            .or_default()
            .push(job)
    });
    groups.into_values().collect()
}

fn leader(leaders: &mut [usize], mut job: usize) -> usize {
    while leaders[job] != job {
        leaders[job] = leaders[leaders[job]];
        job = leaders[job];
    }
    job
}
