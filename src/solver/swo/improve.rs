//! The local search of Alexiadis and Refanidis (2016): trimming, then hill climbing or annealing.

use std::collections::{HashMap, VecDeque};

use super::transform::{Edit, TRANSFORMATIONS, Transformation};
use crate::solver::budget::Meter;
use crate::solver::model::Layout;
use crate::solver::objective::score::Score;
use crate::solver::part::{Piece, total};
use crate::solver::rng::{Dice, geometric};
use crate::solver::solution::Board;
use crate::solver::span::net;

/// A plan that uses more than this share of the open time is trimmed.
const TIGHT: f64 = 0.9;
/// How many of the latest plans annealing may not return to.
const TABU: usize = 20;
/// The chance of going back to the best plan, at each step that leaves annealing far below it.
const BACKTRACK: f64 = 0.001;

/// The share of the budget for annealing, and its temperatures in units of the mean utility of a job.
const COOLING_SHARE: f64 = 0.85;
const INITIAL_TEMPERATURE: f64 = 0.03;
const FINAL_TEMPERATURE: f64 = 0.001;

/// The best plan seen.
struct Record {
    score: Score,
    layout: Layout,
}

impl Record {
    fn new(board: &Board) -> Self {
        Self {
            score: board.committed(),
            layout: board.layout().clone(),
        }
    }

    fn note(&mut self, board: &Board) {
        if board.committed().beats(self.score) {
            self.score = board.committed();
            self.layout.clone_from(board.layout());
        }
    }
}

/// Takes the best neighbour until none is better.
pub fn climb(mut board: Board, meter: Meter) -> Layout {
    let mut record = Record::new(&board);
    trim(&mut board);
    ascend(&mut board, meter);
    record.note(&board);
    record.layout
}

/// Anneals, and then climbs from the best plan to its local optimum.
pub fn anneal(mut board: Board, meter: Meter, mut dice: Dice) -> Layout {
    let jobs = &board.model.jobs;
    let mut record = Record::new(&board);
    let worth = jobs
        .iter()
        .zip(board.layout())
        .map(|(job, pieces)| job.utility(pieces).abs())
        .sum::<f64>();
    let worth = (worth / jobs.len().max(1) as f64).max(1e-6);
    let cooling = meter
        .share(board.work, COOLING_SHARE)
        .thrifty(board.work, jobs.len());
    trim(&mut board);
    let mut neighbours = Neighbours::default();
    let mut tabu = VecDeque::new();
    while let progress @ ..1.0 = cooling.progress(board.work)
        && !jobs.is_empty()
    {
        let heat = worth * geometric(INITIAL_TEMPERATURE, FINAL_TEMPERATURE, progress);
        if !neighbours.try_one(&mut board, &mut dice) {
            continue;
        }
        let change = board.score() - board.committed();
        let print = fingerprint(&mut board);
        if tabu.contains(&print) || change < Score::of(-heat * dice.sample_exponential()) {
            board.undo();
            continue;
        }
        board.commit();
        record.note(&board);
        if board.committed() < record.score - Score::of(heat * jobs.len() as f64)
            && dice.chance(BACKTRACK)
        {
            board.load(&record.layout);
        }
        neighbours.0.clear();
        tabu.push_front(print);
        tabu.truncate(TABU);
    }
    board.load(&record.layout);
    ascend(&mut board, meter);
    board.layout().clone()
}

/// The edits of the present plan that have been asked for so far.
#[derive(Default)]
struct Neighbours(HashMap<(Transformation, usize, Option<Piece>), Vec<Edit>>);

impl Neighbours {
    /// Picks a transformation, a job, a piece and then a valid edit, and leaves that uncommitted.
    fn try_one(&mut self, board: &mut Board, dice: &mut Dice) -> bool {
        board.work += 20;
        let kind = TRANSFORMATIONS[dice.below(TRANSFORMATIONS.len())];
        let job = dice.below(board.model.jobs.len());
        let Some(piece) = dice.pick(&kind.subjects(board, job)) else {
            return false;
        };
        let edits = self
            .0
            .entry((kind, job, piece))
            .or_insert_with(|| kind.edits(board, job, piece));
        while !edits.is_empty() {
            let index = dice.below(edits.len());
            if edits[index].apply(board) {
                return true;
            }
            edits.swap_remove(index);
        }
        false
    }
}

fn fingerprint(board: &mut Board) -> u64 {
    board.work += board.line().len() as u64 / 2;
    let words = board.line().iter().flat_map(|node| {
        [
            node.job as u64,
            node.piece.start as u64,
            node.piece.end as u64,
            node.place as u64,
        ]
    });
    words.fold(0, |print: u64, word| {
        (print ^ word)
            .wrapping_mul(0x9e37_79b9_7f4a_7c15)
            .rotate_left(29)
    })
}

fn ascend(board: &mut Board, meter: Meter) {
    while let Some(edit) = best_neighbour(board, meter) {
        edit.apply(board);
        board.commit();
    }
}

/// The best of those that beat the plan, as far as the meter lets it look.
fn best_neighbour(board: &mut Board, meter: Meter) -> Option<Edit> {
    let mut bar = board.committed();
    let mut best = None;
    for (kind, job) in TRANSFORMATIONS
        .into_iter()
        .flat_map(|kind| (0..board.model.jobs.len()).map(move |job| (kind, job)))
        .collect::<Vec<_>>()
    {
        for piece in kind.subjects(board, job) {
            if meter.is_spent(board.work) {
                return best;
            }
            for edit in kind.edits(board, job, piece) {
                if let Some(score) = edit
                    .apply(board)
                    .then(|| board.score())
                    .filter(|score| score.beats(bar))
                {
                    bar = score;
                    best = Some(edit);
                }
                board.undo();
            }
        }
    }
    best
}

/// In a tight plan, cuts each job down towards its least length, so that the transformations have room.
pub fn trim(board: &mut Board) {
    let model = board.model;
    let line = board.line().to_vec();
    let used: f64 = line
        .iter()
        .map(|node| f64::from(node.piece.len()) * f64::from(node.attention) / 100.0)
        .sum();
    if used + board.travel() as f64 <= TIGHT * f64::from(net(&model.open_time())) {
        return;
    }
    for node in line
        .iter()
        .filter(|node| model.jobs[node.job].former(node.piece).is_none())
    {
        let rules = &model.jobs[node.job];
        let piece = node.piece;
        let spare = (total(board.pieces(node.job)) - rules.least).min(piece.len() - rules.shortest);
        if spare > 0
            && Edit::of(
                node.job,
                &[piece],
                &[Piece {
                    end: piece.end - spare,
                    ..piece
                }],
            )
            .apply(board)
        {
            board.commit();
        }
    }
}
