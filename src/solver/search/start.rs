//! The first plan: greedy passes around the previous parts that are still possible.
//!
//! Promoting what fell short between passes is the idea of squeaky wheel optimisation, without its look ahead.

use std::cmp::Reverse;

use super::bounds::Outlook;
use super::params::PhaseParams;
use crate::solver::budget::Meter;
use crate::solver::construct::earliest::place_early;
use crate::solver::construct::insertion::{Filler, Style, restore_frozen, restore_unfrozen};
use crate::solver::construct::order::predecessors_first;
use crate::solver::solution::Board;
use crate::solver::span::{FAR, Span};

/// Commits the best of a few greedy plans. After each, the jobs that fell short go to the front of their class.
pub fn construct(
    board: &mut Board,
    outlook: &Outlook,
    filler: &mut Filler,
    params: &PhaseParams,
    meter: Meter,
) {
    let model = board.model;
    let mut queue: Vec<usize> = (0..model.jobs.len())
        .filter(|&job| outlook.jobs[job].viable)
        .collect();
    let density = |job: usize| outlook.jobs[job].ideal / f64::from(model.jobs[job].least);
    queue.sort_by(|&a, &b| density(b).total_cmp(&density(a)));
    let mut by_deadline = queue.clone();
    by_deadline.sort_by_key(|&job| {
        if outlook.jobs[job].urgency > 0 {
            outlook.jobs[job].deadline
        } else {
            FAR
        }
    });
    queue.clone_from(&by_deadline);
    for round in 0..params.construction_rounds {
        // The second round asks whether all is on time in plain order of deadlines.
        queue.sort_by_key(|&job| Reverse(outlook.jobs[job].urgency));
        let order = predecessors_first(model, if round == 1 { &by_deadline } else { &queue });
        let style = Style {
            earliest: round % 2 == 1,
            frugal: true,
            restore: false,
            ..Style::GREEDY
        };
        build(board, outlook, filler, &order, style, meter);
        board.drop_broken();
        let short =
            |job: usize| model.score(job, board.pieces(job)).rank < outlook.jobs[job].top_rank;
        let is_content = !queue.iter().any(|&job| short(job));
        queue.sort_by_cached_key(|&job| !short(job));
        board.commit_if_better();
        if is_content || meter.progress(board.work) > params.construction_share {
            break;
        }
    }
}

/// Commits a plan in which each job lies as near to its stretch of the sketch as there is room, longest pieces first.
pub fn follow(
    board: &mut Board,
    outlook: &Outlook,
    filler: &mut Filler,
    mut sketch: Vec<(usize, Span)>,
    style: Style,
    meter: Meter,
) {
    let jobs = &board.model.jobs;
    sketch.iter().for_each(|&(job, _)| board.clear(job));
    sketch.sort_by_key(|&(job, _)| Reverse((jobs[job].shortest, jobs[job].least)));
    for (job, block) in sketch {
        if meter.is_overdue() {
            break;
        }
        let end = if outlook.jobs[job].punctual {
            jobs[job].due
        } else {
            FAR
        };
        for (stretch, slide) in [(1, false), (2, true), (4, true), (16, true), (FAR, true)] {
            let margin = (block.len() / 2 + 1).saturating_mul(stretch).min(FAR);
            if filler.fill_by(
                board,
                job,
                &Style {
                    range: block.widened(margin, margin),
                    slide,
                    ..style
                },
                end,
            ) {
                break;
            }
        }
    }
    board.drop_broken();
    board.commit();
}

fn build(
    board: &mut Board,
    outlook: &Outlook,
    filler: &mut Filler,
    order: &[usize],
    style: Style,
    meter: Meter,
) {
    order.iter().for_each(|&job| board.clear(job));
    order
        .iter()
        .for_each(|&job| restore_frozen(board, job, FAR));
    if board.model.kept.value > 0 {
        order
            .iter()
            .for_each(|&job| restore_unfrozen(board, job, FAR));
    }

    for &job in order {
        let prospect = &outlook.jobs[job];
        let worth_it = prospect.urgency > 0 || prospect.ideal > 0.0;
        if board.is_whole(job) || !worth_it || meter.is_overdue() {
            continue;
        }
        let placed = filler.fill_by(board, job, &style, prospect.deadline)
            || filler.fill(
                board,
                job,
                &Style {
                    slide: true,
                    ..style
                },
            )
            || (prospect.urgency > 0 && place_early(board, filler, job));
        // What it has may be why the rest does not fit.
        while !placed
            && !board.is_whole(job)
            && let Some(&piece) = board.pieces(job).last()
        {
            board.remove(job, piece);
            filler.fill(board, job, &style);
        }
    }
}
