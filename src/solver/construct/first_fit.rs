//! Plain first fit: jobs in a fixed order, each as early as it can go.

use std::cmp::Reverse;

use super::earliest::place_early;
use super::insertion::{Filler, restore_frozen};
use super::order::predecessors_first;
use crate::solver::model::{Layout, Model};
use crate::solver::problem::Activity;
use crate::solver::rng::Dice;
use crate::solver::solution::Board;
use crate::solver::span::{FAR, Slot};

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
