//! Whether a piece may go where it is, and what is in its way.

use super::{Board, Node};
use crate::solver::constraints::Bond;
use crate::solver::model::UNBOUND;
use crate::solver::part::Piece;
use crate::solver::span::{FAR, Slot, Span};

impl Board<'_> {
    /// Whether adding the piece keeps every rule but the bounds of the job's total.
    pub fn fits(&mut self, job: usize, piece: Piece) -> bool {
        self.is_open(job, piece)
            && !self.has_rival(job)
            && self.clashing_siblings(job, piece) == 0
            && self.keeps_ties(job, piece)
            && self.keeps_caps(job, piece)
            && self.has_room(job, piece)
    }

    /// Adds the piece if it fits.
    pub fn try_add(&mut self, job: usize, piece: Piece) -> bool {
        let fits = self.fits(job, piece);
        if fits {
            self.add(job, piece);
        }
        fits
    }

    /// Whether the piece would fit on an empty board.
    pub fn is_open(&self, job: usize, piece: Piece) -> bool {
        let job = &self.model.jobs[job];
        (job.shortest..=job.longest).contains(&piece.len())
            && (job.sites[piece.site].window_around(piece.span()).is_some()
                || job.former(piece).is_some())
    }

    pub fn has_rival(&self, job: usize) -> bool {
        self.model.jobs[job]
            .rivals
            .iter()
            .any(|&rival| self.is_placed(rival))
    }

    /// How many of the job's pieces cannot go with this one. A piece that is on the board clashes with itself.
    pub(super) fn clashing_siblings(&self, job: usize, piece: Piece) -> usize {
        self.layout[job]
            .iter()
            .filter(|&&own| !self.suits(job, piece, own))
            .count()
    }

    pub(super) fn keeps_ties(&self, job: usize, piece: Piece) -> bool {
        self.model.jobs[job].ties.iter().all(|tie| {
            self.layout[tie.other]
                .iter()
                .all(|&other| self.honours(tie.bond, piece, other))
        })
    }

    /// Whether one job may have both pieces.
    pub fn suits(&self, job: usize, p: Piece, q: Piece) -> bool {
        let job = &self.model.jobs[job];
        job.splits
            && self.honours(Bond::Apart(job.gap), p, q)
            && self.honours(Bond::Near(job.span), p, q)
    }

    pub fn honours(&self, bond: Bond, own: Piece, other: Piece) -> bool {
        match bond {
            Bond::Before => own.end <= other.start,
            Bond::After => other.end <= own.start,
            Bond::Apart(least) => own.end + least <= other.start || other.end + least <= own.start,
            Bond::Near(most) => own.end - other.start <= most && other.end - own.start <= most,
            Bond::OtherDay => self
                .model
                .day_of(own.start)
                .is_none_or(|day| Some(day) != self.model.day_of(other.start)),
        }
    }

    /// Slots that the day's cap still allows.
    pub fn day_room(&self, day: usize) -> Slot {
        self.model.days[day]
            .cap
            .map_or(FAR, |cap| cap.min(FAR) - self.day_loads[day])
    }

    pub fn keeps_caps(&self, job: usize, piece: Piece) -> bool {
        !self.model.capped
            || self.model.jobs[job].attention == 0
            || self
                .model
                .days_of(piece.span())
                .all(|(day, slots)| slots <= self.day_room(day))
    }

    /// Whether caps and `different_days` allow the piece.
    pub fn keeps_days(&self, job: usize, piece: Piece) -> bool {
        let mut ties = self.model.jobs[job]
            .ties
            .iter()
            .filter(|tie| tie.bond == Bond::OtherDay);
        self.keeps_caps(job, piece)
            && ties.all(|tie| {
                self.layout[tie.other]
                    .iter()
                    .all(|&other| self.honours(tie.bond, piece, other))
            })
    }

    /// The span that a piece with this place and attention must stay out of because of the node alone.
    #[inline]
    pub fn shadow(&self, node: &Node, place: usize, attention: i32) -> Option<Span> {
        let floor = if attention + node.attention > 100 {
            self.model.buffer
        } else {
            UNBOUND
        };
        let before = self.model.travel(place, node.place).max(floor);
        let after = self.model.travel(node.place, place).max(floor);
        (before != UNBOUND).then(|| node.piece.span().widened(before, after))
    }

    /// Whether attention and travel allow the piece.
    pub fn has_room(&mut self, job: usize, piece: Piece) -> bool {
        let rules = &self.model.jobs[job];
        let place = rules.sites[piece.site].place;
        let attention = rules.attention;
        let overlaps = |span: Span| span.start < piece.end && piece.start < span.end;
        let nodes = self.around(piece.span());
        self.work += 6 + nodes.len() as u64;
        if self.line[nodes.clone()]
            .iter()
            .any(|node| self.shadow(node, place, attention).is_some_and(overlaps))
        {
            return false;
        }
        self.scratch.holes.clear();
        self.add_crowded(nodes, piece.span(), attention);
        !self.scratch.holes.iter().copied().any(overlaps)
    }
}
