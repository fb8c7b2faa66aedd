//! Forward checking: the time that is left to each job that is still to be decided.

use super::difficulty::makespan;
use crate::solver::constraints::Bond;
use crate::solver::model::UNBOUND;
use crate::solver::part::{Piece, total};
use crate::solver::solution::Board;
use crate::solver::span::{FAR, Span, subtract, unite};

/// Empty for a job that is decided.
#[derive(Clone, Default)]
pub struct Domains(Vec<Vec<Span>>);

impl Domains {
    pub fn of(&self, job: usize) -> &[Span] {
        &self.0[job]
    }

    /// Takes the time that the board leaves to the `open` jobs, at any of their places.
    pub fn read(&mut self, board: &mut Board, open: &[usize]) {
        self.0.resize(board.model.jobs.len(), Vec::new());
        self.0.iter_mut().for_each(Vec::clear);
        let mut gaps = Vec::new();
        for &job in open {
            if !board.has_rival(job) {
                board.free_gaps(job, Span::ALL, &mut gaps);
                self.0[job].extend(gaps.drain(..).map(|gap| gap.span));
                unite(&mut self.0[job]);
            }
        }
    }

    /// Becomes `before`, less what a piece of the first of the `open` jobs rules out.
    pub fn prune(&mut self, before: &Self, board: &mut Board, open: &[usize], piece: Piece) {
        for &job in open {
            let hole = hole(board, job, open[0], piece);
            let bounds = board.bounds(job, Span::ALL);
            let domain = &mut self.0[job];
            let shortest = board.model.jobs[job].shortest;
            domain.clear();
            if !board.has_rival(job) {
                let inside = before.0[job]
                    .iter()
                    .map(|span| span.meet(bounds))
                    .filter(|span| span.len() >= shortest);
                subtract(inside, hole.as_slice(), |span| {
                    domain.extend((span.len() >= shortest).then_some(span))
                });
            }
            board.work += 6 + before.0[job].len() as u64 / 2;
        }
    }

    /// Bounds consistency for `before` among the `open` jobs. It is sound only if all of them have to be placed.
    pub fn propagate(&mut self, board: &mut Board, open: &[usize]) {
        let model = board.model;
        // Around a circle of `before`, the bounds would creep on until the domains are empty.
        for _ in 0..open.len() {
            let mut changed = false;
            for &job in open {
                let rules = &model.jobs[job];
                let needed = makespan(rules, rules.least - total(board.pieces(job))).min(FAR);
                let (Some(&first), Some(&last)) = (self.0[job].first(), self.0[job].last()) else {
                    continue;
                };
                if needed <= 0 {
                    continue;
                }
                for tie in &rules.ties {
                    let bounds = match tie.bond {
                        Bond::Before => Span::new(first.start + needed, FAR),
                        Bond::After => Span::new(0, last.end - needed),
                        _ => continue,
                    };
                    changed |= clip(
                        &mut self.0[tie.other],
                        bounds,
                        model.jobs[tie.other].shortest,
                    );
                }
            }
            board.work += 2 * open.len() as u64;
            if !changed {
                break;
            }
        }
    }
}

/// Whether that took anything away.
fn clip(domain: &mut Vec<Span>, bounds: Span, shortest: i32) -> bool {
    let changes = domain
        .first()
        .zip(domain.last())
        .is_some_and(|(first, last)| !bounds.holds(first.hull(*last)));
    if changes {
        domain.retain_mut(|span| {
            *span = span.meet(bounds);
            span.len() >= shortest
        });
    }
    changes
}

/// The time around a piece of `owner` that the job cannot use, even at its nearest place.
fn hole(board: &Board, job: usize, owner: usize, piece: Piece) -> Option<Span> {
    let model = board.model;
    let rules = &board.model.jobs[job];
    let theirs = &board.model.jobs[owner];
    let mut floor = if rules.attention + theirs.attention > 100 {
        model.buffer
    } else {
        UNBOUND
    };
    if job == owner {
        floor = floor.max(rules.gap);
    }
    for tie in rules.ties.iter().filter(|tie| tie.other == owner) {
        if let Bond::Apart(least) = tie.bond {
            floor = floor.max(least);
        }
    }
    let there = theirs.sites[piece.site].place;
    let before = rules
        .sites
        .iter()
        .map(|site| model.travel(site.place, there))
        .min()?
        .max(floor);
    let after = rules
        .sites
        .iter()
        .map(|site| model.travel(there, site.place))
        .min()?
        .max(floor);
    (before != UNBOUND).then(|| piece.span().widened(before, after))
}
