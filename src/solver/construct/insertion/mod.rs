//! Gives a job the pieces that it lacks, greedily, one at a time.

mod evaluate;

use self::evaluate::{Choice, Quest};
use crate::solver::model::Former;
use crate::solver::objective::preference::Wish;
use crate::solver::part::{Piece, total};
use crate::solver::rng::Dice;
use crate::solver::solution::{Board, Gap};
use crate::solver::span::{Slot, Span};

const MAX_GAP_ATTEMPTS: usize = 3;

/// How pieces are chosen.
#[derive(Clone, Copy, Debug)]
pub struct Style {
    /// New pieces lie inside this.
    pub range: Span,
    /// And inside one of these, which lie apart.
    pub focus: [Span; 2],
    /// Take the earliest piece, not the most valuable.
    pub earliest: bool,
    /// Take former pieces where they fit.
    pub restore: bool,
    pub slide: bool,
    /// Stop at the least length.
    pub frugal: bool,
    /// No piece is longer than this, if it can be helped.
    pub size: Slot,
    /// Up to this much utility is added to each choice, by chance.
    pub noise: f64,
    /// The utility that a slot of travel is taken to cost, and a slot by which a neighbour slides.
    pub detour_price: f64,
    pub slide_price: f64,
}

impl Style {
    pub const GREEDY: Self = Self {
        range: Span::ALL,
        focus: [Span::ALL, Span::NONE],
        earliest: false,
        restore: true,
        slide: false,
        frugal: false,
        size: Slot::MAX,
        noise: 0.0,
        detour_price: 0.0,
        slide_price: 0.0,
    };
}

#[derive(Clone)]
pub struct Filler {
    pub dice: Dice,
    gaps: Vec<Gap>,
    /// Slots at which a wish of the job starts or stops being met.
    turns: Vec<Slot>,
    /// The wishes that depend on where the next piece goes, and the most that they can earn.
    pulls: Vec<Wish>,
    most_pull: f64,
}

impl Filler {
    pub fn new(dice: Dice) -> Self {
        Self {
            dice,
            gaps: Vec::new(),
            turns: Vec::new(),
            pulls: Vec::new(),
            most_pull: 0.0,
        }
    }

    /// Makes the job whole, on time if it can. Fails without a change.
    pub fn fill(&mut self, board: &mut Board, job: usize, style: &Style) -> bool {
        self.fill_by(board, job, style, board.model.jobs[job].due)
            || (board.model.jobs[job].due < style.range.end.min(board.model.jobs[job].range.end)
                && self.fill_by(board, job, style, Slot::MAX))
    }

    /// Makes the job whole with pieces that end by `end`. Fails without a change.
    pub fn fill_by(&mut self, board: &mut Board, job: usize, style: &Style, end: Slot) -> bool {
        let rules = &board.model.jobs[job];
        if board.has_rival(job) {
            return false;
        }
        let mark = board.mark();
        if style.restore {
            restore_frozen(board, job, end);
            if board.model.kept.value > 0 {
                restore_unfrozen(board, job, end);
            }
        }
        let style = Style {
            range: style.range.meet(Span::new(0, end)),
            ..*style
        };
        let aim = if style.frugal || (rules.per_slot <= 0.0 && !style.earliest) {
            rules.least
        } else {
            rules.most
        };
        let mut placed = total(board.pieces(job));
        while placed < aim && (placed == 0 || rules.splits) {
            let mut quest = Quest {
                index: job,
                job: rules,
                style: &style,
                placed,
                aim,
                exact: false,
                best: None,
            };
            let Some(piece) = self.add_piece(board, &mut quest) else {
                break;
            };
            placed += piece.len();
        }
        if placed < rules.least {
            board.undo_to(mark);
        }
        placed >= rules.least
    }

    /// Adds the most valuable piece of this length that ends by `end`.
    pub fn add_sized(&mut self, board: &mut Board, job: usize, len: Slot, end: Slot) -> bool {
        let placed = total(board.pieces(job));
        let style = &Style {
            range: Span::new(0, end),
            ..Style::GREEDY
        };
        let rules = &board.model.jobs[job];
        let mut quest = Quest {
            index: job,
            job: rules,
            style,
            placed,
            aim: placed + len,
            exact: true,
            best: None,
        };
        self.add_piece(board, &mut quest).is_some()
    }

    fn add_piece(&mut self, board: &mut Board, quest: &mut Quest) -> Option<Piece> {
        let job = quest.job;
        let style = quest.style;
        job.next_size(quest.placed, job.longest, job.least, job.most)?;
        self.gaps.clear();
        for range in style
            .focus
            .map(|span| span.meet(style.range))
            .into_iter()
            .filter(|range| range.len() > 0)
        {
            if style.slide {
                board.sliding_gaps(quest.index, range, &mut self.gaps);
            }
            if !style.slide || job.attention < 100 {
                board.free_gaps(quest.index, range, &mut self.gaps);
            }
        }
        if self.gaps.is_empty() {
            return None;
        }
        self.find_turns(board, quest);
        // The sooner a good piece is seen, the more gaps need no closer look.
        if job.rises && !style.earliest {
            self.gaps.reverse();
        }
        // Sliding gaps are estimates, so the next best gets a try too.
        for _ in 0..MAX_GAP_ATTEMPTS {
            (0..self.gaps.len()).for_each(|gap| self.weigh_gap(board, quest, gap));
            let Choice { piece, gap, .. } = quest.best.take()?;
            let Some(index) = self.gaps.swap_remove(gap).index else {
                debug_assert!(board.clone().fits(quest.index, piece));
                board.add(quest.index, piece);
                return Some(piece);
            };
            if board.squeeze(quest.index, piece, index) {
                return Some(piece);
            }
        }
        None
    }
}

/// Adds the job's firm former pieces that end by `end`, fit, and leave a valid total in reach.
pub fn restore_frozen(board: &mut Board, job: usize, end: Slot) {
    restore(board, job, |former| former.firm && former.piece.end <= end);
}

/// The same, for its other former pieces.
pub fn restore_unfrozen(board: &mut Board, job: usize, end: Slot) {
    restore(board, job, |former| !former.firm && former.piece.end <= end);
}

fn restore(board: &mut Board, job: usize, is_wanted: impl Fn(&Former) -> bool) {
    let rules = &board.model.jobs[job];
    for former in rules.formers.iter().filter(|former| is_wanted(former)) {
        if rules.can_reach(
            total(board.pieces(job)) + former.piece.len(),
            rules.least,
            rules.most,
        ) {
            board.try_add(job, former.piece);
        }
    }
}
