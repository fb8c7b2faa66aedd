//! Forces a piece into the plan, and takes out what is in its way.

use super::worker::Lane;
use crate::solver::part::{Piece, total};
use crate::solver::span::{Slot, Span, touching};

impl Lane<'_> {
    /// Makes the job whole by `end`, evicting the cheapest of a few sampled sets of pieces. The evicted join the pool.
    pub fn force(&mut self, job: usize, end: Slot, samples: usize) -> bool {
        let rules = &self.board.model.jobs[job];
        rules.rivals.iter().for_each(|&rival| self.take_job(rival));
        for _ in 0..=rules.most / rules.shortest {
            let mut best: Option<(f64, Piece)> = None;
            for _ in 0..samples {
                let Some(piece) = self.sample(job, end) else {
                    continue;
                };
                let cost = self.eviction_cost(job, piece) / f64::from(piece.len())
                    * (1.0 + self.filler.dice.unit());
                best = best
                    .filter(|&(least, _)| least <= cost)
                    .or(Some((cost, piece)));
            }
            if !best.is_some_and(|(_, piece)| self.impose(job, piece)) {
                return false;
            }
            if self
                .filler
                .fill_by(&mut self.board, job, &self.step.style, end)
            {
                return true;
            }
        }
        false
    }

    /// A next piece for the job that would fit if it were alone, often flush with a neighbour or a window's end.
    pub fn sample(&mut self, job: usize, end: Slot) -> Option<Piece> {
        let params = &self.params.recreate;
        let board = &mut self.board;
        let dice = &mut self.filler.dice;
        board.work += 12;
        let rules = &board.model.jobs[job];
        let site = dice.below(rules.sites.len());
        let wide = self.step.style.range.meet(Span::new(0, end));
        let tied = Some(board.bounds(job, wide)).filter(|bounds| {
            bounds.len() >= rules.shortest && dice.chance(params.sample_constrained_chance)
        });
        let range = tied.unwrap_or(wide);
        let window = dice
            .pick(touching(&rules.sites[site].windows, range))?
            .meet(range);
        let room = if dice.chance(params.sample_longest_chance) {
            rules.longest
        } else {
            dice.between(rules.shortest, rules.longest)
        };
        let size = |room: Slot| {
            rules.next_size(
                total(board.pieces(job)),
                room,
                rules.least,
                rules.least.max(rules.most),
            )
        };
        let enough = (rules.least - total(board.pieces(job))).max(rules.shortest);
        let len = size(room.min(enough).min(window.len())).or_else(|| size(window.len()))?;
        let mut start = dice.between(window.start - len / 2, window.end - len + len / 2);
        if let Some(node) = board
            .line()
            .get(board.index_at(start).saturating_sub(dice.below(2)))
        {
            let shadow = board
                .shadow(node, rules.sites[site].place, 100)
                .unwrap_or(node.piece.span());
            let flush = if node.piece.start < start {
                shadow.end
            } else {
                shadow.start - len
            };
            start = if (flush - start).abs() <= len + node.piece.len() {
                flush
            } else {
                start
            };
        }
        let piece = Piece::new(start.clamp(window.start, window.end - len), len, site);
        board
            .pieces(job)
            .iter()
            .all(|&own| board.suits(job, piece, own))
            .then_some(piece)
    }

    fn eviction_cost(&mut self, job: usize, piece: Piece) -> f64 {
        self.find_blockers(job, piece);
        let model = self.board.model;
        let params = &self.params.recreate;
        let previous = if model.kept.value > 0 {
            params.previous_ejection_factor
        } else {
            1.0
        };
        let cost = |&(other, piece): &(usize, Piece)| {
            let stay = model.jobs[other].former(piece).map_or(1.0, |former| {
                if former.firm {
                    params.frozen_ejection_factor
                } else {
                    previous
                }
            });
            let rank = if self.outlook.jobs[other].urgency < self.outlook.jobs[job].urgency {
                params.less_urgent_ejection_factor
            } else {
                1.0
            };
            (params.ejection_base_cost
                + f64::from(piece.len()) / f64::from(model.jobs[job].shortest))
                * stay
                * rank
                * self.squeaks[other]
        };
        self.step.blockers.iter().map(cost).sum()
    }

    /// Lists the pieces that each rule out this one by themselves.
    fn find_blockers(&mut self, job: usize, piece: Piece) {
        let board = &self.board;
        let rules = &self.board.model.jobs[job];
        let nodes = &board.line()[board.around(piece.span())];
        let blocks = |shadow: Span| shadow.meet(piece.span()).len() > 0;
        let near = nodes.iter().filter(|node| {
            board
                .shadow(node, rules.sites[piece.site].place, rules.attention)
                .is_some_and(blocks)
        });
        self.step.blockers.clear();
        self.step
            .blockers
            .extend(near.map(|node| (node.job, node.piece)));
        self.step.blockers.extend(
            board
                .pieces(job)
                .iter()
                .filter(|&&own| !board.suits(job, piece, own))
                .map(|&own| (job, own)),
        );
        for tie in &rules.ties {
            let broken = board
                .pieces(tie.other)
                .iter()
                .filter(|&&other| !board.honours(tie.bond, piece, other));
            self.step
                .blockers
                .extend(broken.map(|&other| (tie.other, other)));
        }
        self.step.blockers.sort_unstable();
        self.step.blockers.dedup();
        self.board.work += 10 + nodes.len() as u64;
    }

    /// Adds the piece, and evicts what it must.
    pub fn impose(&mut self, job: usize, piece: Piece) -> bool {
        let model = self.board.model;
        let rules = &self.board.model.jobs[job];
        rules.rivals.iter().for_each(|&rival| self.take_job(rival));
        self.find_blockers(job, piece);
        while let Some((other, blocker)) = self.step.blockers.pop() {
            self.take_piece(other, blocker);
        }
        // Shared attention and caps are exceeded by several pieces together, so any of those will do.
        while !self.board.try_add(job, piece) {
            let full_day = model
                .days_of(piece.span())
                .find(|&(day, slots)| slots > self.board.day_room(day));
            let crowded = match full_day {
                Some((day, _)) if rules.attention > 0 => {
                    Span::new(model.days[day].start, model.days[day].end)
                }
                _ => piece.span().widened(model.buffer, model.buffer),
            };
            let nodes = self.board.line()[self.board.around(crowded)].iter();
            let sharing = nodes
                .filter(|node| node.attention > 0 && node.piece.span().meet(crowded).len() > 0);
            self.step
                .blockers
                .extend(sharing.map(|node| (node.job, node.piece)));
            let Some((other, blocker)) = self.filler.dice.pick(&self.step.blockers) else {
                return false;
            };
            self.step.blockers.clear();
            self.take_piece(other, blocker);
        }
        true
    }
}
