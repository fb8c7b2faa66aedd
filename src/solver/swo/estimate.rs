//! What a partial plan is likely to be worth once it is complete: equations 10 and 11 of Refanidis and Yorke-Smith (2010).

use std::collections::BTreeMap;

use super::domains::Domains;
use super::drafts::{Draft, Drafter, pairs};
use crate::solver::objective::preference::Wish;
use crate::solver::objective::score::Score;
use crate::solver::problem::Relation;
use crate::solver::solution::Board;
use crate::solver::span::covers;

/// The best value among the drafts of one job or two. It stands for as long as its drafts are possible.
#[derive(Clone)]
struct Hope<const JOBS: usize> {
    score: Score,
    drafts: [Draft; JOBS],
}

/// Two jobs, and the wishes on their times.
struct Couple {
    jobs: [usize; 2],
    wishes: Vec<Wish>,
    hope: Option<Hope<2>>,
}

pub struct Estimates {
    /// Nothing for a job that cannot be placed.
    alone: Vec<Option<Hope<1>>>,
    couples: Vec<Couple>,
}

/// A partial plan, and the steps taken in looking at it.
struct Scene<'a> {
    board: &'a Board<'a>,
    domains: &'a Domains,
    work: u64,
}

impl Estimates {
    pub fn new(board: &mut Board, domains: &Domains) -> Self {
        let mut wishes = BTreeMap::<_, Vec<_>>::new();
        for wish in board
            .model
            .wishes
            .iter()
            .filter(|wish| wish.rule.relation != Relation::Implies)
        {
            wishes
                .entry([wish.a.min(wish.b), wish.a.max(wish.b)])
                .or_default()
                .push(*wish);
        }
        let mut scene = Scene {
            board,
            domains,
            work: 0,
        };
        let alone = (0..board.model.jobs.len())
            .map(|job| scene.alone(job))
            .collect();
        let couples = wishes.into_iter().map(|(jobs, wishes)| Couple {
            hope: scene.couple(jobs, &wishes),
            jobs,
            wishes,
        });
        let couples = couples.collect();
        board.work += scene.work;
        Self { alone, couples }
    }

    /// Catches up with domains that have shrunk, and with the pieces of `current`.
    pub fn update(&mut self, board: &mut Board, domains: &Domains, current: usize) {
        let mut scene = Scene {
            board,
            domains,
            work: 0,
        };
        for (job, hope) in self.alone.iter_mut().enumerate() {
            if scene.is_stale([job], hope, current) {
                *hope = scene.alone(job);
            }
        }
        for Couple { jobs, wishes, hope } in &mut self.couples {
            if scene.is_stale(*jobs, hope, current) {
                *hope = scene.couple(*jobs, wishes);
            }
        }
        board.work += scene.work;
    }

    /// Equation 10 for each job, as it would be after an update. Nothing for a job that cannot be placed.
    pub fn each(&self, board: &mut Board, domains: &Domains, current: usize) -> Vec<Option<Score>> {
        let mut scene = Scene {
            board,
            domains,
            work: 3 * (self.alone.len() + self.couples.len()) as u64,
        };
        let mut scores = Vec::with_capacity(self.alone.len());
        for (job, hope) in self.alone.iter().enumerate() {
            scores.push(if scene.is_stale([job], hope, current) {
                score(&scene.alone(job))
            } else {
                score(hope)
            });
        }
        for Couple { jobs, wishes, hope } in &self.couples {
            let both = if scene.is_stale(*jobs, hope, current) {
                score(&scene.couple(*jobs, wishes))
            } else {
                score(hope)
            };
            for &job in jobs {
                if let (Some(own), Some(both)) = (&mut scores[job], both) {
                    own.value = own.value.max(both.value / 2);
                }
            }
        }
        board.work += scene.work;
        scores
    }
}

/// Equation 11, from [`Estimates::each`].
pub fn overall(board: &Board, each: &[Option<Score>]) -> Score {
    let implications = board
        .model
        .wishes
        .iter()
        .filter(|wish| wish.rule.relation == Relation::Implies);
    let met = implications.filter(|wish| each[wish.a].is_none() || each[wish.b].is_some());
    each.iter()
        .flatten()
        .copied()
        .chain(met.map(|wish| Score::of(wish.utility)))
        .fold(Score::default(), |a, b| a + b)
}

fn score<const JOBS: usize>(hope: &Option<Hope<JOBS>>) -> Option<Score> {
    hope.as_ref().map(|hope| hope.score)
}

impl<'a> Scene<'a> {
    fn drafter(&self, job: usize) -> Drafter<'a> {
        Drafter {
            job: &self.board.model.jobs[job],
            has: self.board.pieces(job),
            domain: self.domains.of(job),
        }
    }

    fn is_stale<const JOBS: usize>(
        &self,
        jobs: [usize; JOBS],
        hope: &Option<Hope<JOBS>>,
        current: usize,
    ) -> bool {
        let is_possible = |(&job, draft): (&usize, &Draft)| {
            draft.iter().all(|piece| {
                covers(self.domains.of(job), piece.span()) || self.board.pieces(job).contains(piece)
            })
        };
        jobs.contains(&current)
            || hope
                .as_ref()
                .is_some_and(|hope| !jobs.iter().zip(&hope.drafts).all(is_possible))
    }

    fn alone(&mut self, job: usize) -> Option<Hope<1>> {
        let drafter = Some(self.drafter(job)).filter(Drafter::is_schedulable)?;
        let drafts = drafter.alone();
        self.work += 10 + drafter.domain.len() as u64 + 15 * drafts.len() as u64;
        let hopes = drafts.into_iter().map(|draft| Hope {
            score: self.board.model.score(job, &draft),
            drafts: [draft],
        });
        hopes.max_by_key(|hope| hope.score)
    }

    fn couple(&mut self, jobs: [usize; 2], wishes: &[Wish]) -> Option<Hope<2>> {
        let model = self.board.model;
        let mut best = None::<Hope<2>>;
        for wish in wishes {
            let a = self.drafter(wish.a);
            let b = self.drafter(wish.b);
            let aims = a
                .aims()
                .flat_map(|first| b.aims().map(move |second| [first, second]));
            for mut drafts in aims.flat_map(|aims| pairs(wish.rule.relation, [a, b], aims)) {
                if wish.a != jobs[0] {
                    drafts.reverse();
                }
                let earned = wishes
                    .iter()
                    .map(|wish| wish.earned(jobs[0], &drafts[0], &drafts[1]))
                    .sum();
                let score = model.score(jobs[0], &drafts[0])
                    + model.score(jobs[1], &drafts[1])
                    + Score::of(earned);
                self.work += 35;
                if best.as_ref().is_none_or(|best| score > best.score) {
                    best = Some(Hope { score, drafts });
                }
            }
        }
        best
    }
}
