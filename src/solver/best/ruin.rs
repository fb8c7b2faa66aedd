//! The first half of a step: takes some pieces out, and may force one in.

use super::lane::{Goal, Lane};
use crate::solver::fill::Style;
use crate::solver::model::{FAR, Piece, Span, total};
use crate::solver::problem::Slot;

impl Lane<'_> {
    /// Leaves uncommitted changes, and says whether they are worth pricing.
    pub fn ruin_and_recreate(&mut self) -> bool {
        self.pool.clear();
        self.gains.clear();
        self.freed = Span::new(FAR, 0);
        let dice = &mut self.filler.dice;
        let helps = dice.chance(if self.goal == Goal::Room { 0.6 } else { 0.2 });
        let wanting = dice.pick(&self.wanting).filter(|_| helps);
        let Some(job) = wanting.or_else(|| dice.pick(&self.loose)) else {
            return false;
        };
        let piece = dice.pick(self.board.pieces(job));
        self.choose_style(job);
        let Some(piece) = piece.filter(|_| wanting.is_none()) else {
            return self.help(job);
        };
        if self.goal == Goal::Calm && self.filler.dice.chance(0.4) {
            return self.bring_back(job);
        }
        match self.filler.dice.weighted(&[0.3, 0.5, 0.15, 0.25, 0.1, 0.1]) {
            0 => self.nudge(job, piece),
            1 => self.intrude(job, piece),
            2 => self.ruin_linked(job, piece),
            3 => self.ruin_strings(piece.start, None),
            4 => {
                let elsewhere = self.sample(job, FAR).map(|piece| piece.start);
                self.ruin_strings(piece.start, elsewhere)
            }
            _ => {
                self.take_piece(job, piece);
                self.recreate(None, 0)
            }
        }
    }

    fn ruin_strings(&mut self, first: Slot, second: Option<Slot>) -> bool {
        [first]
            .into_iter()
            .chain(second)
            .for_each(|slot| self.take_string(slot));
        self.narrow(first, second.unwrap_or(first));
        let forces = self.forces();
        self.recreate(None, forces)
    }

    /// How many jobs of this step may evict others.
    fn forces(&mut self) -> usize {
        let more = if self.goal == Goal::Utility { 0.4 } else { 0.7 };
        let mut forces = 0;
        while self.filler.dice.chance(more) {
            forces += 1;
        }
        forces
    }

    /// Gives a wanting job the first pick.
    fn help(&mut self, job: usize) -> bool {
        let rules = &self.board.model.jobs[job];
        if !rules.formers.is_empty() && self.filler.dice.chance(0.3) {
            return self.bring_back(job);
        }
        while let Some(&late) = self
            .board
            .pieces(job)
            .last()
            .filter(|piece| piece.end > rules.due)
        {
            self.take_piece(job, late);
        }
        if self.filler.dice.chance(0.2) {
            self.take_job(job);
        }
        let end = if self.outlook.jobs[job].punctual && self.filler.dice.chance(0.8) {
            rules.due
        } else {
            FAR
        };
        for _ in 0..self.filler.dice.below(3) {
            if let Some(piece) = self.sample(job, end) {
                self.take_string(piece.start);
            }
        }
        let forces = 1 + self.forces();
        self.recreate(Some((job, end)), forces)
    }

    /// Puts the job on one of its former pieces again.
    fn bring_back(&mut self, job: usize) -> bool {
        let rules = &self.board.model.jobs[job];
        let former = self
            .filler
            .dice
            .pick(&rules.formers)
            .map(|former| former.piece);
        let lost = former.filter(|piece| !self.board.pieces(job).contains(piece));
        for index in (0..self.board.pieces(job).len()).rev() {
            let piece = self.board.pieces(job)[index];
            if rules.former(piece).is_none() {
                self.take_piece(job, piece);
            }
        }
        if lost.is_some_and(|piece| !self.impose_within_total(job, piece)) {
            return false;
        }
        let forces = self.forces();
        self.recreate(None, forces)
    }

    fn impose_within_total(&mut self, job: usize, piece: Piece) -> bool {
        let rules = &self.board.model.jobs[job];
        while !rules.can_reach(
            total(self.board.pieces(job)) + piece.len(),
            rules.least,
            rules.most,
        ) {
            let Some(own) = self.filler.dice.pick(self.board.pieces(job)) else {
                return false;
            };
            self.take_piece(job, own);
        }
        self.enlist(job);
        self.impose(job, piece)
    }

    /// Moves a piece a little or changes its length, and slides its neighbours along.
    fn nudge(&mut self, job: usize, piece: Piece) -> bool {
        let rules = &self.board.model.jobs[job];
        let dice = &mut self.filler.dice;
        let by = dice.scale(1.0, f64::from(piece.len() + 1)) as Slot
            * if dice.chance(0.5) { 1 } else { -1 };
        let moved = match dice.below(if rules.shortest < rules.longest { 4 } else { 1 }) {
            0 | 1 => piece.at(piece.start + by),
            2 => Piece {
                start: piece.start + by,
                ..piece
            },
            _ => Piece {
                end: piece.end + by,
                ..piece
            },
        };
        if !self.board.is_open(job, moved) {
            return false;
        }
        self.board.remove(job, piece);
        while !rules.can_reach(
            total(self.board.pieces(job)) + moved.len(),
            rules.least,
            rules.most,
        ) {
            let Some(own) = self.filler.dice.pick(self.board.pieces(job)) else {
                return false;
            };
            self.take_piece(job, own);
        }
        let index = self.board.index_at(piece.start);
        self.narrow(piece.start, piece.start);
        if self.board.try_add(job, moved) || self.board.squeeze(job, moved, index) {
            return self.filler.fill(
                &mut self.board,
                job,
                &Style {
                    frugal: true,
                    ..self.style
                },
            );
        }
        if moved.len() <= piece.len() || !self.filler.dice.chance(0.4) {
            return false;
        }
        self.enlist(job);
        let forces = self.forces();
        self.impose(job, moved) && self.recreate(None, forces)
    }

    /// Forces a piece of the job to a time that it likes.
    fn intrude(&mut self, job: usize, piece: Piece) -> bool {
        let rules = &self.board.model.jobs[job];
        let end = if self
            .board
            .pieces(job)
            .last()
            .is_some_and(|last| last.end <= rules.due)
        {
            rules.due
        } else {
            FAR
        };
        if self.filler.dice.chance(0.4) {
            self.take_job(job)
        } else {
            self.take_piece(job, piece)
        }
        let value = |piece: &Piece| rules.curve.mean(piece.span());
        let samples = (0..1 + self.filler.dice.below(5)).filter_map(|_| self.sample(job, end));
        let Some(liked) = samples.max_by(|a, b| value(a).total_cmp(&value(b))) else {
            return false;
        };
        let forces = self.forces();
        self.narrow(piece.start, liked.start);
        self.impose(job, liked) && self.recreate(None, forces)
    }

    /// Takes out the job, with some of those that it is linked to.
    fn ruin_linked(&mut self, job: usize, piece: Piece) -> bool {
        let model = self.board.model;
        let rules = &self.board.model.jobs[job];
        self.take_job(job);
        let tied = rules
            .ties
            .iter()
            .map(|tie| tie.other)
            .chain(rules.needed_by.iter().copied());
        let links = (rules.ties.len() + rules.needed_by.len() + rules.wishes.len()) as f64;
        for other in tied.chain(
            rules
                .wishes
                .iter()
                .map(|&wish| model.wishes[wish].other(job)),
        ) {
            if self.filler.dice.chance((2.0 / links).min(0.6)) {
                self.take_job(other);
            }
        }
        if self.filler.dice.chance(0.3) {
            self.take_string(piece.start);
        }
        if rules.placed_rank == 0 && self.filler.dice.chance(0.1) {
            self.pool.retain(|&other| other != job);
        }
        let forces = self.forces();
        self.recreate(None, forces)
    }

    /// Takes out a few neighbouring pieces around a slot.
    fn take_string(&mut self, slot: Slot) {
        let count = self.filler.dice.scale(1.0, 6.0) as usize;
        let first = self
            .board
            .index_at(slot)
            .saturating_sub(self.filler.dice.below(count));
        for _ in 0..count {
            let Some(node) = self.board.line().get(first).copied() else {
                break;
            };
            self.take_piece(node.job, node.piece);
        }
    }

    pub fn take_piece(&mut self, job: usize, piece: Piece) {
        self.board.remove(job, piece);
        self.freed = Span::new(
            self.freed.start.min(piece.start),
            self.freed.end.max(piece.end),
        );
        self.enlist(job);
    }

    pub fn take_job(&mut self, job: usize) {
        while let Some(&piece) = self.board.pieces(job).last() {
            self.take_piece(job, piece);
        }
    }

    pub fn enlist(&mut self, job: usize) {
        if !self.pool.contains(&job) {
            self.pool.push(job);
            self.gains.retain(|gain| gain.0 != job);
        }
    }
}
