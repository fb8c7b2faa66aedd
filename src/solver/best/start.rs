//! The first plan: squeaky wheel optimisation around the previous parts that are still possible.

use std::cmp::Reverse;

use super::outlook::Outlook;
use crate::solver::board::Board;
use crate::solver::budget::Meter;
use crate::solver::fill::{Filler, Style, restore};
use crate::solver::first_fit::{place_early, predecessors_first};
use crate::solver::model::{FAR, Span};

const ROUNDS: usize = 6;

/// Commits the best of a few greedy plans. After each, the jobs that fell short go to the front of their class.
pub fn construct(board: &mut Board, outlook: &Outlook, filler: &mut Filler, meter: Meter) {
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
    for round in 0..ROUNDS {
        // The second round asks whether all is on time in plain order of deadlines.
        queue.sort_by_key(|&job| Reverse(outlook.jobs[job].urgency));
        let order = predecessors_first(model, if round == 1 { &by_deadline } else { &queue });
        build(board, outlook, filler, &order, round % 2 == 1, meter);
        board.drop_broken();
        let short =
            |job: usize| model.score(job, board.pieces(job)).rank < outlook.jobs[job].top_rank;
        let is_content = !queue.iter().any(|&job| short(job));
        queue.sort_by_cached_key(|&job| !short(job));
        board.commit_if_better();
        if is_content || meter.progress(board.work) > 0.1 {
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
    for (job, block) in sketch.into_iter().take_while(|_| !meter.is_overdue()) {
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
    tight: bool,
    meter: Meter,
) {
    order.iter().for_each(|&job| board.clear(job));
    order.iter().for_each(|&job| restore(board, job, FAR, true));
    if board.model.kept.value > 0 {
        order
            .iter()
            .for_each(|&job| restore(board, job, FAR, false));
    }
    let style = Style {
        earliest: tight,
        frugal: true,
        restore: false,
        ..Style::GREEDY
    };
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
        while let Some(&piece) = board
            .pieces(job)
            .last()
            .filter(|_| !placed && !board.is_whole(job))
        {
            board.remove(job, piece);
            filler.fill(board, job, &style);
        }
    }
}
