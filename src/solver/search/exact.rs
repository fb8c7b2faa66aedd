//! Branch and bound over every placement of every job, for problems small enough to list them.

use std::cmp::Reverse;

use super::bounds::Outlook;
use crate::solver::budget::Meter;
use crate::solver::model::{Job, Layout};
use crate::solver::objective::score::Score;
use crate::solver::part::{Piece, total};
use crate::solver::solution::Board;

const MOST_JOBS: usize = 8;
/// Candidates for one job, where it may be split and where it may not.
const MAX_SPLIT_PIECES: usize = 100;
const MAX_WHOLE_PIECES: usize = 200;
/// Counting partial ones.
const MOST_PLACEMENTS: usize = 2000;

/// A job, and all that it could do on an empty board, the best first.
struct Level {
    job: usize,
    placements: Vec<(Score, Vec<Piece>)>,
    /// The most that the levels after this one can add.
    beyond: Score,
}

struct Tree<'a> {
    levels: &'a [Level],
    best: (Score, Layout),
    meter: Meter,
}

/// Commits the best plan that it finds, and says whether it has proved that there is no better.
pub fn prove(board: &mut Board, outlook: &Outlook, meter: Meter) -> bool {
    let Some(levels) = levels(board, outlook, meter) else {
        return false;
    };
    let mut tree = Tree {
        levels: &levels,
        best: (board.committed(), board.layout().clone()),
        meter,
    };
    levels.iter().for_each(|level| board.clear(level.job));
    let wishes = board
        .model
        .wishes
        .iter()
        .map(|wish| Score::of(wish.utility.max(0.0)));
    let is_proved = tree.descend(board, 0, wishes.fold(Score::default(), |a, b| a + b));
    board.undo();
    board.load(&tree.best.1);
    is_proved
}

fn levels(board: &mut Board, outlook: &Outlook, meter: Meter) -> Option<Vec<Level>> {
    let model = board.model;
    let jobs: Vec<usize> = (0..model.jobs.len())
        .filter(|&job| outlook.jobs[job].viable)
        .collect();
    if jobs.len() > MOST_JOBS || meter.is_spent(board.work) {
        return None;
    }
    let pieces: Vec<_> = jobs
        .iter()
        .map(|&job| pieces(&model.jobs[job]))
        .collect::<Option<_>>()?;
    let mut levels = Vec::new();
    for (job, pieces) in jobs.into_iter().zip(pieces) {
        let mut placements: Vec<_> = placements(board, job, &pieces)?
            .map(|own| (model.score(job, &own), own))
            .collect();
        placements.sort_by_key(|(score, _)| Reverse(*score));
        board.work += 8 * placements.len() as u64;
        levels.push(Level {
            job,
            placements,
            beyond: Score::default(),
        });
    }
    levels.sort_by_key(|level| level.placements.len());
    for i in (1..levels.len()).rev() {
        levels[i - 1].beyond = levels[i].beyond + levels[i].placements[0].0;
    }
    Some(levels)
}

/// Every piece that the job could have, sorted, unless they are too many to combine.
fn pieces(job: &Job) -> Option<Vec<Piece>> {
    let windows = job
        .sites
        .iter()
        .enumerate()
        .flat_map(|(site, at)| at.windows.iter().map(move |&window| (site, window)));
    let inside = windows.flat_map(|(site, window)| {
        let lengths = job.shortest..=job.longest.min(window.len());
        lengths.flat_map(move |len| {
            (window.start..=window.end - len).map(move |start| Piece::new(start, len, site))
        })
    });
    let most = if job.splits {
        MAX_SPLIT_PIECES
    } else {
        MAX_WHOLE_PIECES
    };
    let mut pieces: Vec<_> = inside
        .chain(job.formers.iter().map(|former| former.piece))
        .take(most)
        .collect();
    let is_all = pieces.len() < most;
    pieces.sort_unstable();
    pieces.dedup();
    is_all.then_some(pieces)
}

/// The empty one, and each set of pieces that suit each other and make the job whole.
fn placements(
    board: &Board,
    job: usize,
    pieces: &[Piece],
) -> Option<impl Iterator<Item = Vec<Piece>> + use<>> {
    let rules = &board.model.jobs[job];
    let mut all = vec![Vec::new()];
    let mut next = 0;
    while let Some(begun) = all.get(next).cloned() {
        let placed = total(&begun);
        let end = begun.last().map_or(0, |last| last.end);
        let later = &pieces[pieces.partition_point(|piece| piece.start < end)..];
        let can_grow = placed + rules.shortest <= rules.most && (rules.splits || placed == 0);
        for &piece in if can_grow { later } else { &[] } {
            if rules.can_reach(placed + piece.len(), rules.least, rules.most)
                && begun.iter().all(|&own| board.suits(job, piece, own))
            {
                all.push([&begun[..], &[piece]].concat());
            }
        }
        next += 1;
        if all.len() > MOST_PLACEMENTS {
            return None;
        }
    }
    let least = rules.least;
    Some(
        all.into_iter()
            .filter(move |own| own.is_empty() || total(own) >= least),
    )
}

impl Tree<'_> {
    /// `so_far` counts all wishes as met. False if the meter ran out.
    fn descend(&mut self, board: &mut Board, depth: usize, so_far: Score) -> bool {
        let Some(level) = self.levels.get(depth) else {
            let mut placed = self
                .levels
                .iter()
                .filter(|level| board.is_placed(level.job));
            let is_valid = placed.all(|level| {
                board.model.jobs[level.job]
                    .needs
                    .iter()
                    .all(|&job| board.is_placed(job))
            });
            let score = board.score();
            if is_valid && score.beats(self.best.0) {
                self.best = (score, board.layout().clone());
            }
            return true;
        };
        let mark = board.mark();
        for (score, pieces) in &level.placements {
            if !(so_far + *score + level.beyond).beats(self.best.0) {
                break;
            }
            board.work += 2;
            let fits = pieces.iter().all(|&piece| board.try_add(level.job, piece));
            if fits
                && (self.meter.is_spent(board.work)
                    || !self.descend(board, depth + 1, so_far + *score))
            {
                return false;
            }
            board.undo_to(mark);
        }
        true
    }
}
