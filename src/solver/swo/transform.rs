//! The ten transformations of Alexiadis and Refanidis (2016), which turn a valid plan into its neighbours.

use super::build::{free_pieces, valid_lengths};
use crate::solver::construct::insertion::{Filler, Style};
use crate::solver::part::{Piece, total};
use crate::solver::rng::Dice;
use crate::solver::solution::Board;
use crate::solver::span::Slot;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Transformation {
    BestStart,
    ChangeDuration,
    Merge,
    Transfer,
    Split,
    Increase,
    Swap,
    AddPart,
    AddActivity,
    ChangeLocation,
}

use Transformation::*;

pub const TRANSFORMATIONS: [Transformation; 10] = [
    BestStart,
    ChangeDuration,
    Merge,
    Transfer,
    Split,
    Increase,
    Swap,
    AddPart,
    AddActivity,
    ChangeLocation,
];

/// Pieces to take out and pieces to put in, each with its job.
#[derive(Clone, Debug)]
pub struct Edit {
    old: Vec<(usize, Piece)>,
    new: Vec<(usize, Piece)>,
}

impl Edit {
    pub fn of(job: usize, old: &[Piece], new: &[Piece]) -> Self {
        let owned = |pieces: &[Piece]| pieces.iter().map(|&piece| (job, piece)).collect();
        Self {
            old: owned(old),
            new: owned(new),
        }
    }

    /// Leaves the change uncommitted if the plan stays valid, and else undoes it.
    pub fn apply(&self, board: &mut Board) -> bool {
        board.work += 10;
        self.old
            .iter()
            .for_each(|&(job, piece)| board.remove(job, piece));
        let is_valid = self
            .new
            .iter()
            .all(|&(job, piece)| board.try_add(job, piece))
            && self.new.iter().all(|&(job, _)| {
                let rules = &board.model.jobs[job];
                (rules.least..=rules.most).contains(&total(board.pieces(job)))
                    && rules.needs.iter().all(|&needed| board.is_placed(needed))
            });
        if !is_valid {
            board.undo();
        }
        is_valid
    }
}

impl Transformation {
    /// The pieces of the job that it works on. Nothing stands for the job as a whole.
    pub fn subjects(self, board: &Board, job: usize) -> Vec<Option<Piece>> {
        match (self, board.is_placed(job)) {
            (AddActivity, false) | (AddPart, true) => vec![None],
            (AddActivity, true) => Vec::new(),
            _ => board.pieces(job).iter().copied().map(Some).collect(),
        }
    }

    /// Not all of them need be valid. The board must have no uncommitted change.
    pub fn edits(self, board: &mut Board, job: usize, piece: Option<Piece>) -> Vec<Edit> {
        let rules = &board.model.jobs[job];
        let placed = total(board.pieces(job));
        let Some(piece) = piece else {
            if self == AddActivity {
                return add_activity(board, job);
            }
            return anywhere(board, job, &[], &[], valid_lengths(rules, placed));
        };
        let len = piece.len();
        let others: Vec<Piece> = board
            .pieces(job)
            .iter()
            .copied()
            .filter(|&other| other != piece)
            .collect();
        let lengths = valid_lengths(rules, placed - len)
            .filter(|&new| new != len && placed - len + new >= rules.least);
        let instead = |new: Piece| Edit::of(job, &[piece], &[new]);
        match self {
            BestStart => anywhere(board, job, &[piece], &[], [len]),
            ChangeDuration => lengths
                .flat_map(|new| resized(piece, new - len))
                .map(instead)
                .collect(),
            Increase => anywhere(board, job, &[piece], &[], lengths.filter(|&new| new > len)),
            ChangeLocation => (0..rules.sites.len())
                .filter(|&site| site != piece.site)
                .map(|site| instead(Piece { site, ..piece }))
                .collect(),
            Merge => {
                let fitting = others
                    .iter()
                    .filter(|other| len + other.len() <= rules.longest);
                fitting
                    .flat_map(|&other| {
                        resized(piece, other.len())
                            .map(|merged| Edit::of(job, &[piece, other], &[merged]))
                    })
                    .collect()
            }
            Transfer => others
                .iter()
                .flat_map(|&other| transfers(board, job, piece, other))
                .collect(),
            Split => {
                let cuts = valid_lengths(rules, placed - len)
                    .filter(|&cut| rules.splits && len - cut >= rules.shortest);
                let rests = cuts.flat_map(|cut| resized(piece, -cut).map(|rest| (rest, cut)));
                rests
                    .flat_map(|(rest, cut)| anywhere(board, job, &[piece], &[rest], [cut]))
                    .collect()
            }
            _ => {
                let foreign = board.line().iter().filter(|node| node.job != job);
                let swap = |other: usize, theirs: Piece| Edit {
                    old: vec![(job, piece), (other, theirs)],
                    new: vec![
                        (job, piece.at(theirs.start)),
                        (other, theirs.at(piece.start)),
                    ],
                };
                foreign.map(|node| swap(node.job, node.piece)).collect()
            }
        }
    }
}

/// The piece made longer by so much at its end, and at its start.
fn resized(piece: Piece, by: Slot) -> [Piece; 2] {
    [
        Piece {
            end: piece.end + by,
            ..piece
        },
        Piece {
            start: piece.start - by,
            ..piece
        },
    ]
}

/// Puts `kept` for `old`, and one more piece of any of these lengths wherever it can go.
fn anywhere(
    board: &mut Board,
    job: usize,
    old: &[Piece],
    kept: &[Piece],
    lengths: impl IntoIterator<Item = Slot>,
) -> Vec<Edit> {
    old.iter().for_each(|&piece| board.remove(job, piece));
    let is_possible = kept.iter().all(|&piece| board.try_add(job, piece));
    let free = if is_possible {
        free_pieces(board, job, lengths)
    } else {
        Vec::new()
    };
    board.undo();
    board.work += 5 * free.len() as u64;
    free.into_iter()
        .filter(|new| !old.contains(new))
        .map(|new| Edit::of(job, old, &[kept, &[new]].concat()))
        .collect()
}

/// Moves as much as fits from either end of one piece to either end of another.
fn transfers(board: &mut Board, job: usize, from: Piece, to: Piece) -> Vec<Edit> {
    let rules = &board.model.jobs[job];
    let most = (from.len() - rules.shortest).min(rules.longest - to.len());
    let greatest = |[giver, taker]: [usize; 2]| {
        let amounts = std::iter::successors(Some(most), |&slots| Some(slots - 1 - slots / 16))
            .take_while(|&slots| slots > 0);
        let mut edits = amounts.map(|slots| {
            Edit::of(
                job,
                &[from, to],
                &[resized(from, -slots)[giver], resized(to, slots)[taker]],
            )
        });
        let valid = edits.find(|edit| edit.apply(board));
        board.undo();
        valid
    };
    [[0, 0], [0, 1], [1, 0], [1, 1]]
        .into_iter()
        .filter_map(greatest)
        .collect()
}

/// The job placed greedily: at its best, at its least length, and as early as it can go.
fn add_activity(board: &mut Board, job: usize) -> Vec<Edit> {
    let frugal = Style {
        frugal: true,
        ..Style::GREEDY
    };
    let mut filler = Filler::new(Dice::new(0));
    let mut fill = |style: Style| {
        let edit = filler
            .fill(board, job, &style)
            .then(|| Edit::of(job, &[], board.pieces(job)));
        board.undo();
        edit
    };
    [
        Style::GREEDY,
        frugal,
        Style {
            earliest: true,
            ..frugal
        },
    ]
    .into_iter()
    .filter_map(&mut fill)
    .collect()
}
