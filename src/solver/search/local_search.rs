//! The last pass: small changes, tried one by one at any scale of utility, until none helps.

use super::bounds::Outlook;
use crate::solver::budget::Meter;
use crate::solver::construct::earliest::place_early;
use crate::solver::construct::insertion::{Filler, Style};
use crate::solver::part::{Piece, total};
use crate::solver::solution::Board;
use crate::solver::span::{FAR, Slot};

const MOST_PASSES: usize = 50;

pub fn polish(board: &mut Board, outlook: &Outlook, filler: &mut Filler, meter: Meter) {
    for _ in 0..MOST_PASSES {
        let before = board.committed();
        let mut jobs: Vec<usize> = (0..outlook.jobs.len())
            .filter(|&job| outlook.is_loose(board, job))
            .collect();
        jobs.sort_by_key(|&job| board.pieces(job).first().map(|piece| piece.start));
        for job in jobs {
            if meter.is_spent(board.work) {
                return;
            }
            place_anew(board, outlook, filler, job);
            for index in 0.. {
                let Some(&piece) = board.pieces(job).get(index) else {
                    break;
                };
                _ = relocate(board, filler, job, piece)
                    || reshape(board, job, piece)
                    || swap(board, filler, job, piece);
            }
        }
        if board.committed() == before {
            break;
        }
    }
}

/// Tries a change, and keeps it if it works out and makes a better plan.
fn attempt<'a>(board: &mut Board<'a>, change: impl FnOnce(&mut Board<'a>) -> bool) -> bool {
    if change(board) {
        return board.commit_if_better();
    }
    board.undo();
    false
}

fn place_anew(board: &mut Board, outlook: &Outlook, filler: &mut Filler, job: usize) {
    let is_wanting = outlook.is_wanting(board, job);
    let rules = &board.model.jobs[job];
    let plain = Style::GREEDY;
    let styles = [
        plain,
        Style {
            frugal: true,
            slide: true,
            ..plain
        },
        Style {
            restore: false,
            ..plain
        },
    ];
    for style in &styles[..if is_wanting { styles.len() } else { 1 }] {
        attempt(board, |board| {
            board.clear(job);
            filler.fill(board, job, style)
        });
    }
    if is_wanting || rules.splits {
        attempt(board, |board| {
            board.clear(job);
            place_early(board, filler, job)
        });
    }
    if rules.placed_rank == 0 {
        attempt(board, |board| {
            board.clear(job);
            true
        });
    }
}

/// Moves the piece to the best free time, at its own length or at the best one.
fn relocate(board: &mut Board, filler: &mut Filler, job: usize, piece: Piece) -> bool {
    let rules = &board.model.jobs[job];
    let end = if board.pieces(job).iter().all(|own| own.end <= rules.due) {
        rules.due
    } else {
        FAR
    };
    attempt(board, |board| {
        board.remove(job, piece);
        filler.add_sized(board, job, piece.len(), end)
    }) || (rules.shortest < rules.longest
        && attempt(board, |board| {
            board.remove(job, piece);
            filler.fill(board, job, &Style::GREEDY)
        }))
}

/// Shifts the piece or one of its ends, in steps that double while they help.
fn reshape(board: &mut Board, job: usize, piece: Piece) -> bool {
    let mut now = piece;
    for (head, tail) in [(-1, -1), (1, 1), (-1, 0), (0, 1), (1, 0), (0, -1)] {
        let mut step = 1;
        while step > 0 {
            let next = Piece {
                start: now.start + head * step,
                end: now.end + tail * step,
                ..now
            };
            let helped = board.is_open(job, next) && replace(board, job, now, next);
            (now, step) = if helped {
                (next, step * 2)
            } else {
                (now, step / 2)
            };
        }
    }
    now != piece || absorb(board, job, piece)
}

/// Puts `new` for `old`, alone or with the difference in length taken from either end of another piece of the job.
fn replace(board: &mut Board, job: usize, old: Piece, new: Piece) -> bool {
    let rules = &board.model.jobs[job];
    let extra = new.len() - old.len();
    let put = |board: &mut Board| {
        board.remove(job, old);
        board.try_add(job, new) || board.squeeze(job, new, board.index_at(old.start))
    };
    if (rules.least..=rules.most).contains(&(total(board.pieces(job)) + extra))
        && attempt(board, put)
    {
        return true;
    }
    extra > 0
        && partners(board, job, old).into_iter().any(|other| {
            [
                Piece {
                    start: other.start + extra,
                    ..other
                },
                Piece {
                    end: other.end - extra,
                    ..other
                },
            ]
            .into_iter()
            .any(|rest| {
                rest.len() >= rules.shortest
                    && attempt(board, |board| {
                        board.remove(job, other);
                        put(board) && board.try_add(job, rest)
                    })
            })
        })
}

/// Merges another piece of the job into this one.
fn absorb(board: &mut Board, job: usize, piece: Piece) -> bool {
    partners(board, job, piece).into_iter().any(|other| {
        let len: Slot = other.len();
        [
            Piece {
                start: piece.start - len,
                ..piece
            },
            Piece {
                end: piece.end + len,
                ..piece
            },
        ]
        .into_iter()
        .any(|merged| {
            board.is_open(job, merged)
                && attempt(board, |board| {
                    board.remove(job, other);
                    board.remove(job, piece);
                    board.try_add(job, merged)
                        || board.squeeze(job, merged, board.index_at(piece.start))
                })
        })
    })
}

/// The job's other pieces nearest to this one, and its last.
fn partners(board: &Board, job: usize, piece: Piece) -> Vec<Piece> {
    let pieces = board.pieces(job);
    let index = pieces.partition_point(|own| own.start < piece.start);
    let is_near = |i: usize| i != index && (i.abs_diff(index) <= 3 || i + 1 == pieces.len());
    (0..pieces.len())
        .filter(|&i| is_near(i))
        .map(|i| pieces[i])
        .collect()
}

/// Lets the next piece in the line choose ahead of this one.
fn swap(board: &mut Board, filler: &mut Filler, job: usize, piece: Piece) -> bool {
    let Some(next) = board.line().get(board.index_at(piece.start + 1)).copied() else {
        return false;
    };
    let ends = [next.job, job].map(|job| board.model.jobs[job].due);
    attempt(board, |board| {
        board.remove(job, piece);
        board.remove(next.job, next.piece);
        let mut moves = [(next.job, next.piece), (job, piece)].into_iter().zip(ends);
        moves.all(|((job, piece), due)| {
            filler.add_sized(
                board,
                job,
                piece.len(),
                if piece.end <= due { due } else { FAR },
            )
        })
    })
}
