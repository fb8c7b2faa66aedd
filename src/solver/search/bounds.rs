//! What each job can hope for and how much is at stake, worked out once before the search.

use crate::solver::constraints::Bond;
use crate::solver::model::{Job, Model};
use crate::solver::objective::score::{Rank, Score};
use crate::solver::part::total;
use crate::solver::solution::Board;
use crate::solver::span::{FAR, Slot, Span};

#[derive(Clone, Copy)]
pub struct Prospect {
    /// Whether it might be placed, and on time. A no is certain.
    pub viable: bool,
    pub punctual: bool,
    /// No plan gives it a higher rank.
    pub top_rank: Rank,
    /// Its rank when on time, or that of a job which needs it, if that is higher.
    pub urgency: Rank,
    /// When it should end, for its own sake and for those that follow it.
    pub deadline: Slot,
    /// No plan gives it more utility, counting its wishes in full.
    pub ideal: f64,
    /// The most that its wishes with other jobs can earn.
    pub wished: f64,
    /// How much utility depends on where it goes, if it is on time when it can be.
    pub swing: f64,
}

pub struct Outlook {
    pub jobs: Vec<Prospect>,
    /// The length of a usual journey, and at least one slot.
    pub pitch: f64,
}

impl Outlook {
    pub fn new(model: &Model) -> Self {
        let mut jobs: Vec<_> = model.jobs.iter().map(|job| prospect(model, job)).collect();
        let mut queue: Vec<usize> = (0..jobs.len()).collect();
        while let Some(job) = queue.pop() {
            let own = jobs[job];
            for &other in &model.jobs[job].needed_by {
                if !own.viable && jobs[other].viable {
                    jobs[other] = Prospect {
                        viable: false,
                        punctual: false,
                        top_rank: 0,
                        ..jobs[other]
                    };
                    queue.push(other);
                }
            }
            for &other in &model.jobs[job].needs {
                if own.viable && own.urgency > jobs[other].urgency {
                    jobs[other].urgency = own.urgency;
                    queue.push(other);
                }
            }
        }
        let all: Vec<usize> = (0..jobs.len()).collect();
        for job in crate::solver::construct::order::predecessors_first(model, &all)
            .into_iter()
            .rev()
        {
            let start = (jobs[job].deadline - model.jobs[job].least).max(0);
            for tie in model.jobs[job]
                .ties
                .iter()
                .filter(|tie| tie.bond == Bond::After)
            {
                if jobs[job].viable {
                    jobs[tie.other].deadline = jobs[tie.other].deadline.min(start);
                }
            }
        }
        let rows = model.problem.travel.iter();
        let nearest: Vec<_> = rows
            .filter_map(|row| row.iter().copied().filter(|&slots| slots > 0).min())
            .collect();
        let pitch = nearest.iter().map(|&slots| f64::from(slots)).sum::<f64>()
            / nearest.len().max(1) as f64;
        Self {
            jobs,
            pitch: pitch.max(1.0),
        }
    }

    /// Whether the job is out, late or off a firm piece in the committed plan, and might not have to be.
    pub fn is_wanting(&self, board: &Board, job: usize) -> bool {
        let prospect = &self.jobs[job];
        prospect.viable
            && (!board.is_placed(job) || board.committed_for(job).rank < prospect.top_rank)
    }

    /// Whether changing the job could pay without costing a move.
    pub fn is_loose(&self, board: &Board, job: usize) -> bool {
        let model = board.model;
        let pieces = board.pieces(job);
        let rules = &model.jobs[job];
        let holds = model.kept
            > Score::of(self.jobs[job].swing + rules.per_slot.abs() * f64::from(rules.most));
        let can_grow = rules.splits && total(pieces) + rules.shortest <= rules.most;
        self.is_wanting(board, job)
            || (!pieces.is_empty()
                && (!holds
                    || can_grow
                    || pieces.iter().any(|&piece| rules.former(piece).is_none())))
    }
}

fn prospect(model: &Model, job: &Job) -> Prospect {
    let viable =
        job.can_reach(0, job.least, job.most) && capacity(job, FAR) >= i64::from(job.least);
    let punctual = viable && capacity(job, job.due) >= i64::from(job.least);
    let firm = job.formers.iter().filter(|former| former.firm).count() as Rank * model.firm_rank;
    let top_rank = if viable {
        job.placed_rank + firm + if punctual { job.on_time_rank } else { 0 }
    } else {
        0
    };
    let extremes = |end: Slot| {
        if viable {
            job.curve.extremes(job.range.meet(Span::new(0, end)))
        } else {
            (0.0, 0.0)
        }
    };
    let (low, high) = extremes(if punctual { job.due } else { FAR });
    let top = extremes(FAR).1;
    let places = job.sites.iter().map(|site| site.utility);
    let worst_place = places.clone().fold(f64::MAX, f64::min);
    let best_place = places.fold(f64::MIN, f64::max);
    let wishes = job
        .wishes
        .iter()
        .map(|&wish| model.wishes[wish].utility)
        .chain(job.shapes.iter().map(|shape| shape.1));
    let wished: f64 = wishes.map(f64::abs).sum();
    let length = (job.per_slot * f64::from(job.most - job.least)).max(0.0);
    let cuts = if job.part_cost < 0.0 {
        job.most / job.shortest
    } else {
        job.pieces_for(job.least)
    } - 1;
    Prospect {
        viable,
        punctual,
        top_rank,
        urgency: if viable {
            job.placed_rank + job.on_time_rank
        } else {
            0
        },
        deadline: if punctual {
            job.due.min(job.range.end)
        } else {
            job.range.end
        },
        ideal: job.base + length + top + best_place + wished - job.part_cost * f64::from(cuts),
        wished: job
            .wishes
            .iter()
            .map(|&wish| model.wishes[wish].utility.max(0.0))
            .sum(),
        swing: high - low + best_place - worst_place + wished + job.part_cost.abs(),
    }
}

/// No fewer slots than the job could fill before `end` if it were alone.
fn capacity(job: &Job, end: Slot) -> i64 {
    let windows = job
        .sites
        .iter()
        .flat_map(|site| site.windows.iter().copied());
    let spans = windows.chain(job.formers.iter().map(|former| former.piece.span()));
    let rooms = spans
        .map(|span| span.meet(Span::new(0, end)).len())
        .filter(|&room| room >= job.shortest);
    rooms.map(i64::from).sum()
}
