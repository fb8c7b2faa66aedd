//! Plain first fit: jobs in a fixed order, each as early as it can go.

use std::cmp::Reverse;

use super::board::Board;
use super::dice::Dice;
use super::fill::{Filler, Style, restore_frozen};
use super::model::{Bond, FAR, Layout, Model, Span};
use super::problem::Activity;
use crate::solver::model::span::Slot;

pub fn earliest_due(model: &Model) -> Layout {
    first_fit(model, |a| {
        a.due.or(a.domain.last().map(|interval| interval.end))
    })
}

pub fn earliest_start(model: &Model) -> Layout {
    first_fit(model, |a| a.domain.first().map(|interval| interval.start))
}

fn first_fit(model: &Model, key: impl Fn(&Activity) -> Option<Slot>) -> Layout {
    let activities = &model.problem.activities;
    let mut order: Vec<usize> = (0..activities.len()).collect();
    order.sort_by_key(|&job| (key(&activities[job]), Reverse(activities[job].priority)));
    let mut board = Board::new(model);
    let mut filler = Filler::new(Dice::new(0));
    order
        .iter()
        .for_each(|&job| restore_frozen(&mut board, job, FAR));
    for job in predecessors_first(model, &order) {
        if !place_early(&mut board, &mut filler, job) {
            board.clear(job);
        }
    }
    board.drop_broken();
    board.layout().clone()
}

/// Makes the job whole from the earliest start that allows it.
pub fn place_early(board: &mut Board, filler: &mut Filler, job: usize) -> bool {
    let rules = &board.model.jobs[job];
    let style = Style {
        earliest: true,
        restore: false,
        ..Style::GREEDY
    };
    if filler.fill_by(board, job, &style, FAR) {
        return true;
    }
    let mut gaps = Vec::new();
    if rules.span < FAR {
        board.free_gaps(job, Span::ALL, &mut gaps);
        gaps.sort_by_key(|gap| gap.span);
    }
    // A first piece too far ahead of the rest breaks the job's span, so later starts get a try.
    let mut starts = gaps.iter().flat_map(|gap| {
        [
            gap.span.start,
            gap.span.end - rules.longest.min(gap.span.len()),
        ]
    });
    starts.any(|start| {
        filler.fill_by(
            board,
            job,
            &Style {
                range: Span::new(start, FAR),
                ..style
            },
            FAR,
        )
    })
}

/// The same order, but each job comes after those that it follows or needs, as far as circles allow.
pub fn predecessors_first(model: &Model, order: &[usize]) -> Vec<usize> {
    let mut position = vec![0; model.jobs.len()];
    order
        .iter()
        .enumerate()
        .for_each(|(i, &job)| position[job] = i);
    let mut seen = vec![false; model.jobs.len()];
    let mut sorted = Vec::new();
    let mut stack: Vec<_> = order.iter().rev().map(|&job| (job, false)).collect();
    while let Some((job, ready)) = stack.pop() {
        if ready {
            sorted.push(job);
        } else if !std::mem::replace(&mut seen[job], true) {
            stack.push((job, true));
            let rules = &model.jobs[job];
            let from = stack.len();
            let follows = |other: usize| {
                rules
                    .ties
                    .iter()
                    .any(|tie| tie.other == other && tie.bond == Bond::Before)
            };
            let earlier = rules
                .ties
                .iter()
                .filter(|tie| tie.bond == Bond::After)
                .map(|tie| tie.other);
            let needed = rules.needs.iter().copied().filter(|&other| !follows(other));
            stack.extend(earlier.chain(needed).map(|other| (other, false)));
            stack[from..].sort_by_key(|&(other, _)| Reverse(position[other]));
        }
    }
    sorted
}
