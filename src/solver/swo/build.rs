//! The greedy construction that both forms of SWO share: a job's pieces one by one, each the best by a look ahead.

use std::cmp::Reverse;

use super::domains::Domains;
use super::estimate::Estimates;
use crate::solver::budget::Meter;
use crate::solver::construct::insertion::{Filler, Style, restore_frozen};
use crate::solver::model::Job;
use crate::solver::objective::score::Score;
use crate::solver::part::{Piece, total};
use crate::solver::rng::Dice;
use crate::solver::solution::Board;
use crate::solver::span::{FAR, Slot, Span};

/// Beyond about so many starts or lengths for a piece, only evenly spaced ones are tried.
const MOST_STARTS: Slot = 1000;
const MOST_LENGTHS: Slot = 12;
/// The share of the budget that is divided among the pieces still to be chosen, and the most that one job counts for.
const RATING_SHARE: f64 = 0.7;
const MAX_PIECES_AHEAD: Slot = 10;

/// The plan with one more piece of the first of the `open` jobs, and the time that this leaves to each of them.
pub struct Trial<'a, 'b> {
    pub board: &'b mut Board<'a>,
    pub domains: &'b Domains,
    pub estimates: &'b Estimates,
    pub open: &'b [usize],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Propagation {
    ForwardChecking,
    /// Bounds consistency too, which is sound only if all jobs have to be placed.
    Full,
}

pub struct Builder<'a, 'b> {
    pub board: &'b mut Board<'a>,
    pub domains: Domains,
    pub estimates: Estimates,
    propagation: Propagation,
    meter: Meter,
}

impl<'a, 'b> Builder<'a, 'b> {
    /// Takes the jobs of the queue off the board, but for their firm pieces.
    pub fn new(
        board: &'b mut Board<'a>,
        queue: &[usize],
        propagation: Propagation,
        meter: Meter,
    ) -> Self {
        queue.iter().for_each(|&job| board.clear(job));
        queue
            .iter()
            .for_each(|&job| restore_frozen(board, job, FAR));
        let mut domains = Domains::default();
        domains.read(board, queue);
        if propagation == Propagation::Full {
            domains.propagate(board, queue);
        }
        Self {
            estimates: Estimates::new(board, &domains),
            board,
            domains,
            propagation,
            meter,
        }
    }

    pub fn is_out_of_time(&self) -> bool {
        self.meter.is_spent(self.board.work)
    }

    /// Checks forward from the board to the `open` jobs, after `current` has gained a piece or been decided.
    pub fn look_ahead(&mut self, open: &[usize], current: usize) {
        self.domains.read(self.board, open);
        if self.propagation == Propagation::Full {
            self.domains.propagate(self.board, open);
        }
        self.estimates.update(self.board, &self.domains, current);
    }

    /// Gives the first of the `open` jobs pieces for as long as `rate` finds one, and says whether that made it whole.
    /// A piece beyond the least length has to rate higher than the plan without it.
    pub fn place<R: PartialOrd>(
        &mut self,
        open: &[usize],
        rate: impl Fn(Trial) -> Option<R>,
    ) -> bool {
        let job = open[0];
        while let Some((rating, piece)) = self.best_piece(open, &rate) {
            if self.board.is_whole(job) {
                self.domains.read(self.board, &open[1..]);
                let trial = Trial {
                    board: self.board,
                    domains: &self.domains,
                    estimates: &self.estimates,
                    open,
                };
                if rate(trial).is_some_and(|without| without >= rating) {
                    break;
                }
            }
            self.board.add(job, piece);
            if self.is_out_of_time() {
                hurry(self.board, &open[..1], self.meter);
                break;
            }
            self.look_ahead(open, job);
        }
        self.board.is_whole(job)
    }

    /// Among equals, the earliest and then the longest. When time is short, only those best for the job itself are rated.
    fn best_piece<R: PartialOrd>(
        &mut self,
        open: &[usize],
        rate: &impl Fn(Trial) -> Option<R>,
    ) -> Option<(R, Piece)> {
        let job = open[0];
        let model = self.board.model;
        let pieces_left: Slot = open
            .iter()
            .map(|&job| {
                model.jobs[job]
                    .pieces_for(model.jobs[job].least)
                    .min(MAX_PIECES_AHEAD)
            })
            .sum();
        let meter = self
            .meter
            .share(self.board.work, RATING_SHARE / f64::from(pieces_left));
        let mut domains = self.domains.clone();
        let mut best = None::<(R, Piece)>;
        for piece in choices(self.board, job) {
            if (best.is_some() && meter.is_spent(self.board.work)) || self.is_out_of_time() {
                break;
            }
            let mark = self.board.mark();
            if !self.board.try_add(job, piece) {
                continue;
            }
            domains.prune(&self.domains, self.board, open, piece);
            if self.propagation == Propagation::Full {
                domains.propagate(self.board, open);
            }
            let rating = rate(Trial {
                board: self.board,
                domains: &domains,
                estimates: &self.estimates,
                open,
            });
            self.board.undo_to(mark);
            let order = |piece: Piece| (piece.start, Reverse(piece.end), piece.site);
            if let Some(rating) = rating
                && best.as_ref().is_none_or(|(bar, held)| {
                    rating > *bar || (rating == *bar && order(piece) < order(*held))
                })
            {
                best = Some((rating, piece));
            }
        }
        best
    }
}

/// Places the jobs by their own utility, with no look ahead, unless the meter is overdue.
pub fn hurry(board: &mut Board, jobs: &[usize], meter: Meter) {
    let mut filler = Filler::new(Dice::new(0));
    for &job in jobs {
        if !board.is_whole(job) && (meter.is_overdue() || !filler.fill(board, job, &Style::GREEDY))
        {
            board.clear(job);
        }
    }
}

/// The lengths of a next piece after which a total in range is still in reach.
pub fn valid_lengths(job: &Job, placed: Slot) -> impl Iterator<Item = Slot> {
    let longest = if job.splits || placed == 0 {
        job.longest.min(job.most - placed)
    } else {
        0
    };
    let lengths = spaced(
        job.shortest,
        longest,
        (longest - job.shortest) / MOST_LENGTHS + 1,
    );
    lengths.filter(move |len| job.can_reach(placed + len, job.least, job.most))
}

/// The pieces of this length that the gaps on the board take, ignoring days.
pub fn free_pieces(
    board: &mut Board,
    job: usize,
    lengths: impl IntoIterator<Item = Slot>,
) -> Vec<Piece> {
    let mut gaps = Vec::new();
    let mut pieces = Vec::new();
    board.free_gaps(job, Span::ALL, &mut gaps);
    let slots: i64 = gaps.iter().map(|gap| i64::from(gap.span.len())).sum();
    let step = (slots / i64::from(MOST_STARTS)).min(FAR.into()) as Slot + 1;
    for len in lengths {
        for gap in &gaps {
            pieces.extend(
                spaced(gap.span.start, gap.span.end - len, step)
                    .map(|start| Piece::new(start, len, gap.site)),
            );
        }
        let formers = board.model.jobs[job]
            .formers
            .iter()
            .map(|former| former.piece);
        pieces.extend(formers.filter(|piece| piece.len() == len));
    }
    board.work += pieces.len() as u64;
    pieces
}

/// Both ends included.
fn spaced(first: Slot, last: Slot, step: Slot) -> impl Iterator<Item = Slot> {
    (first..last)
        .step_by(step.max(1) as usize)
        .chain((first <= last).then_some(last))
}

/// The job's possible next pieces, the best for its own sake first.
fn choices(board: &mut Board, job: usize) -> Vec<Piece> {
    let model = board.model;
    let rules = &board.model.jobs[job];
    let mut pieces = free_pieces(board, job, valid_lengths(rules, total(board.pieces(job))));
    board.work += 5 * pieces.len() as u64;
    pieces.sort_by_cached_key(|piece| {
        let kept = rules
            .former(*piece)
            .map_or(Score::default(), |_| model.kept);
        let utility = rules.curve.mean(piece.span())
            + rules.sites[piece.site].utility
            + rules.per_slot * f64::from(piece.len());
        (
            piece.end > rules.due,
            Reverse((kept + Score::of(utility)).value),
            Reverse(piece.len()),
        )
    });
    pieces
}
