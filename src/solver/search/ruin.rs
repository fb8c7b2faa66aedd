//! The first half of a step: takes some pieces out, and may force one in.

use super::params::{Goal, Operator};
use super::worker::Lane;
use crate::solver::construct::insertion::Style;
use crate::solver::part::{Piece, total};
use crate::solver::span::{FAR, Slot, Span};

impl Lane<'_> {
    /// Leaves uncommitted changes, and says whether they are worth pricing.
    pub fn ruin_and_recreate(&mut self) -> bool {
        self.step.pool.clear();
        self.step.gains.clear();
        self.step.freed = Span::new(FAR, 0);
        let params = &self.params.ruin;
        let dice = &mut self.filler.dice;
        let may_help = dice.chance(params.help_chance.of(self.goal));
        let (job, is_helped) = match dice.pick(&self.wanting) {
            Some(job) if may_help => (Some(job), true),
            _ => (dice.pick(&self.loose), false),
        };
        let Some(job) = job else { return false };
        let piece = dice.pick(self.board.pieces(job));
        self.choose_style(job);
        let piece = match piece {
            Some(piece) if !is_helped => piece,
            _ => return self.help(job),
        };
        if self.goal == Goal::Calm && self.filler.dice.chance(params.restore_chance) {
            return self.bring_back(job);
        }
        match self.filler.dice.weighted(&params.operators) {
            Operator::Shift => self.nudge(job, piece),
            Operator::Relocate => self.intrude(job, piece),
            Operator::Related => self.ruin_linked(job, piece),
            Operator::String => self.ruin_strings(piece.start, None),
            Operator::TwoStrings => {
                let elsewhere = self.sample(job, FAR).map(|piece| piece.start);
                self.ruin_strings(piece.start, elsewhere)
            }
            Operator::Single => {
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
        let more = self.params.ruin.ejection_chance.of(self.goal);
        let mut forces = 0;
        while self.filler.dice.chance(more) {
            forces += 1;
        }
        forces
    }

    /// Gives a wanting job the first pick.
    fn help(&mut self, job: usize) -> bool {
        let params = &self.params.ruin;
        let rules = &self.board.model.jobs[job];
        if !rules.formers.is_empty() && self.filler.dice.chance(params.help_restore_chance) {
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
        if self.filler.dice.chance(params.help_clear_chance) {
            self.take_job(job);
        }
        let end = if self.outlook.jobs[job].punctual
            && self.filler.dice.chance(params.help_on_time_chance)
        {
            rules.due
        } else {
            FAR
        };
        for _ in 0..self.filler.dice.below(params.help_strings) {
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
        let by = dice.log_uniform(&(1.0..f64::from(piece.len() + 1))) as Slot
            * if dice.chance(0.5) { 1 } else { -1 };
        // Half of the changes to a piece that can be resized keep its length.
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
                    ..self.step.style
                },
            );
        }
        if moved.len() <= piece.len()
            || !self
                .filler
                .dice
                .chance(self.params.ruin.shift_ejection_chance)
        {
            return false;
        }
        self.enlist(job);
        let forces = self.forces();
        self.impose(job, moved) && self.recreate(None, forces)
    }

    /// Forces a piece of the job to a time that it likes.
    fn intrude(&mut self, job: usize, piece: Piece) -> bool {
        let params = &self.params.ruin;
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
        if self.filler.dice.chance(params.relocate_clear_chance) {
            self.take_job(job)
        } else {
            self.take_piece(job, piece)
        }
        let value = |piece: &Piece| rules.curve.mean(piece.span());
        let samples = (0..1 + self.filler.dice.below(params.relocate_samples))
            .filter_map(|_| self.sample(job, end));
        let Some(liked) = samples.max_by(|a, b| value(a).total_cmp(&value(b))) else {
            return false;
        };
        let forces = self.forces();
        self.narrow(piece.start, liked.start);
        self.impose(job, liked) && self.recreate(None, forces)
    }

    /// Takes out the job, with some of those that it is linked to.
    fn ruin_linked(&mut self, job: usize, piece: Piece) -> bool {
        let params = &self.params.ruin;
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
            if self
                .filler
                .dice
                .chance((params.related_count / links).min(params.related_max_chance))
            {
                self.take_job(other);
            }
        }
        if self.filler.dice.chance(params.related_string_chance) {
            self.take_string(piece.start);
        }
        if rules.placed_rank == 0 && self.filler.dice.chance(params.related_drop_chance) {
            self.step.pool.retain(|&other| other != job);
        }
        let forces = self.forces();
        self.recreate(None, forces)
    }

    /// Takes out a few neighbouring pieces around a slot.
    fn take_string(&mut self, slot: Slot) {
        let count = self
            .filler
            .dice
            .log_uniform(&self.params.ruin.string_length) as usize;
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
        self.step.freed = Span::new(
            self.step.freed.start.min(piece.start),
            self.step.freed.end.max(piece.end),
        );
        self.enlist(job);
    }

    pub fn take_job(&mut self, job: usize) {
        while let Some(&piece) = self.board.pieces(job).last() {
            self.take_piece(job, piece);
        }
    }

    pub fn enlist(&mut self, job: usize) {
        if !self.step.pool.contains(&job) {
            self.step.pool.push(job);
            self.step.gains.retain(|gain| gain.0 != job);
        }
    }
}
