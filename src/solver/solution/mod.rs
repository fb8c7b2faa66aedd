//! A plan being worked on. Changes are tried, priced by their delta, and then committed or undone.
//!
//! Between commits a job may be short of its least length, or lack a job that it needs. Every other rule always holds.

mod feasibility;
mod gaps;
mod scoring;
mod slide;

pub use self::gaps::Gap;
use super::model::{Layout, Model};
use super::objective::score::Score;
use super::part::{Piece, total};
use super::span::{Slot, Span};

/// A piece on the time line.
#[derive(Clone, Copy, Debug)]
pub struct Node {
    pub job: usize,
    pub piece: Piece,
    pub place: usize,
    pub attention: i32,
    /// Where it may slide: its own span, if it is a former piece.
    window: Span,
}

#[derive(Clone, Copy)]
enum Change {
    Added(usize, Piece),
    Removed(Node),
    Slid { index: usize, from: Slot },
}

/// A point among the uncommitted changes.
#[derive(Clone, Copy)]
pub struct Mark(usize);

#[derive(Clone)]
pub struct Board<'a> {
    pub model: &'a Model<'a>,
    /// Steps taken so far, roughly in proportion to time.
    pub work: u64,
    layout: Layout,
    /// Every piece, by start.
    line: Vec<Node>,
    longest_piece: Slot,
    day_loads: Vec<Slot>,
    /// Slots of travel along the line.
    travel: i64,
    changes: Vec<Change>,
    /// The jobs changed since the last commit.
    touched: Vec<usize>,
    is_touched: Vec<bool>,
    /// The committed score, and its terms.
    committed: Score,
    job_scores: Vec<Score>,
    wish_scores: Vec<Score>,
    slack: slide::Slack,
    scratch: gaps::Scratch,
}

impl<'a> Board<'a> {
    pub fn new(model: &'a Model<'a>) -> Self {
        let jobs = model.jobs.len();
        let wish_scores: Vec<_> = model
            .wishes
            .iter()
            .map(|wish| Score::of(wish.earned(wish.a, &[], &[])))
            .collect();
        Self {
            model,
            work: 0,
            layout: vec![Vec::new(); jobs],
            line: Vec::new(),
            longest_piece: 0,
            travel: 0,
            day_loads: vec![0; model.days.len()],
            changes: Vec::new(),
            touched: Vec::new(),
            is_touched: vec![false; jobs],
            committed: wish_scores
                .iter()
                .fold(Score::default(), |sum, &score| sum + score),
            job_scores: vec![Score::default(); jobs],
            wish_scores,
            slack: slide::Slack::default(),
            scratch: gaps::Scratch::default(),
        }
    }

    /// Takes on a valid layout, and commits it.
    pub fn load(&mut self, layout: &Layout) {
        for (job, pieces) in layout.iter().enumerate() {
            if self.layout[job] != *pieces {
                self.clear(job);
                pieces.iter().for_each(|&piece| self.add(job, piece));
            }
        }
        self.commit();
    }

    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    pub fn line(&self) -> &[Node] {
        &self.line
    }

    pub fn pieces(&self, job: usize) -> &[Piece] {
        &self.layout[job]
    }

    pub fn is_placed(&self, job: usize) -> bool {
        !self.layout[job].is_empty()
    }

    pub fn is_whole(&self, job: usize) -> bool {
        total(&self.layout[job]) >= self.model.jobs[job].least
    }

    pub fn travel(&self) -> i64 {
        self.travel
    }

    pub fn touched(&self) -> &[usize] {
        &self.touched
    }

    /// The index of the first node that starts at `slot` or later.
    pub fn index_at(&self, slot: Slot) -> usize {
        self.line.partition_point(|node| node.piece.start < slot)
    }

    /// The indices of all nodes that could be in the way of a piece inside `span`.
    pub fn around(&self, span: Span) -> std::ops::Range<usize> {
        let first = self.index_at(span.start - self.model.reach - self.longest_piece + 1);
        first..self.index_at(span.end + self.model.reach).max(first)
    }

    /// The caller knows that the piece fits.
    pub fn add(&mut self, job: usize, piece: Piece) {
        self.link(self.node(job, piece));
        self.record(job, Change::Added(job, piece));
    }

    pub fn remove(&mut self, job: usize, piece: Piece) {
        let node = self.unlink(job, piece);
        self.record(job, Change::Removed(node));
    }

    pub fn clear(&mut self, job: usize) {
        while let Some(&piece) = self.layout[job].last() {
            self.remove(job, piece);
        }
    }

    /// Clears each changed job that is short or lacks one that it needs, and all that then lack it in turn.
    pub fn drop_broken(&mut self) {
        let mut lost = Vec::new();
        for i in 0..self.touched.len() {
            let job = self.touched[i];
            if !self.is_whole(job)
                || self.model.jobs[job]
                    .needs
                    .iter()
                    .any(|&needed| !self.is_placed(needed))
            {
                self.clear(job);
                lost.extend(&self.model.jobs[job].needed_by);
            }
        }
        while let Some(job) = lost.pop() {
            if self.is_placed(job) {
                self.clear(job);
                lost.extend(&self.model.jobs[job].needed_by);
            }
        }
    }

    pub fn mark(&self) -> Mark {
        Mark(self.changes.len())
    }

    pub fn undo_to(&mut self, mark: Mark) {
        while self.changes.len() > mark.0 {
            match self.changes.pop() {
                Some(Change::Added(job, piece)) => _ = self.unlink(job, piece),
                Some(Change::Removed(node)) => self.link(node),
                Some(Change::Slid { index, from }) => self.shift(index, from),
                None => {}
            }
        }
    }

    pub fn undo(&mut self) {
        self.undo_to(Mark(0));
        self.touched
            .drain(..)
            .for_each(|job| self.is_touched[job] = false);
    }

    fn record(&mut self, job: usize, change: Change) {
        self.changes.push(change);
        if !std::mem::replace(&mut self.is_touched[job], true) {
            self.touched.push(job);
        }
    }

    fn node(&self, job: usize, piece: Piece) -> Node {
        let rules = &self.model.jobs[job];
        let site = &rules.sites[piece.site];
        let stays = rules
            .former(piece)
            .is_some_and(|former| former.firm || self.model.kept.value > 0);
        let window = if stays {
            None
        } else {
            site.window_around(piece.span())
        };
        let window = window.unwrap_or(piece.span());
        Node {
            job,
            piece,
            place: site.place,
            attention: rules.attention,
            window,
        }
    }

    fn link(&mut self, node: Node) {
        let key = (node.piece.start, node.job);
        let index = self
            .line
            .partition_point(|other| (other.piece.start, other.job) < key);
        self.travel += self.detour_at(index, node.place);
        self.line.insert(index, node);
        let own = &mut self.layout[node.job];
        own.insert(
            own.partition_point(|piece| piece.start < node.piece.start),
            node.piece,
        );
        self.longest_piece = self.longest_piece.max(node.piece.len());
        self.account(node, 1);
    }

    fn unlink(&mut self, job: usize, piece: Piece) -> Node {
        let index = self
            .line
            .partition_point(|other| (other.piece.start, other.job) < (piece.start, job));
        let node = self.line.remove(index);
        self.travel -= self.detour_at(index, node.place);
        debug_assert_eq!((node.job, node.piece), (job, piece));
        self.layout[job].retain(|own| own.start != piece.start);
        self.account(node, -1);
        node
    }

    /// The travel that a piece at this place adds ahead of the node at `index`.
    fn detour_at(&self, index: usize, place: usize) -> i64 {
        if place == 0 {
            return 0;
        }
        let located = |node: &Node| (node.place != 0).then_some(node.place);
        let (before, after) = self.line.split_at(index);
        let from = before.iter().rev().find_map(located);
        let to = after.iter().find_map(located);
        self.detour(from.unwrap_or(0), place, to.unwrap_or(0))
            .into()
    }

    /// Moves a node without changing its place in the line.
    fn shift(&mut self, index: usize, start: Slot) {
        let node = self.line[index];
        let moved = Node {
            piece: node.piece.at(start),
            ..node
        };
        let mut own = self.layout[node.job]
            .iter_mut()
            .filter(|piece| **piece == node.piece);
        // Halfway through a slide two pieces of a job can coincide, and they must keep their order.
        if let Some(piece) = if start > node.piece.start {
            own.next_back()
        } else {
            own.next()
        } {
            *piece = moved.piece;
        }
        self.line[index] = moved;
        self.account(node, -1);
        self.account(moved, 1);
    }

    fn account(&mut self, node: Node, sign: Slot) {
        self.work += 6;
        self.slack.forget();
        if self.model.capped && node.attention > 0 {
            self.model
                .days_of(node.piece.span())
                .for_each(|(day, slots)| self.day_loads[day] += sign * slots);
        }
    }
}
