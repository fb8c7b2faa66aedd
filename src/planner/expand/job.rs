//! A job: one task or occurrence of a habit, with its blocks and the time in which it may go.

use chrono::TimeDelta;

use crate::domain::block::{Block, JobId, Outcome, hull, total};
use crate::domain::progress::Closure;
use crate::domain::status::State;
use crate::domain::task::Task;
use crate::domain::time::{Moment, Span};
use crate::planner::Situation;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Period {
    pub span: Span,
    /// Its occurrences go on different days.
    pub by_days: bool,
    /// The habit was worked in a period that is over, and so has no jobs any more.
    pub has_past: bool,
}

pub struct Job<'a> {
    pub id: JobId,
    pub task: &'a Task,
    /// Where its blocks may lie, its hours aside. It may be empty.
    pub window: Span,
    pub due: Option<Moment>,
    pub period: Option<Period>,
    /// Blocks that count toward its length and stay where they are.
    pub given: Vec<&'a Block>,
    pub movable: Vec<&'a Block>,
    pub closure: Option<Closure>,
}

impl<'a> Job<'a> {
    pub fn new(
        situation: &Situation<'a>,
        task: &'a Task,
        occurrence: String,
        blocks: &[&'a Block],
    ) -> Self {
        let id = JobId {
            task: task.id.clone(),
            occurrence,
        };
        let finished = task.done
            || blocks
                .iter()
                .any(|block| block.outcome == Outcome::Finished);
        let closure = if finished {
            Some(Closure::Done)
        } else {
            situation.progress.closed.get(&id).copied()
        };
        let held = situation.unseen(task).is_some();
        let is_held =
            |block: &Block| block.pinned || held || situation.is_from_later_clock(task, block);
        let is_given = |block: &&Block| {
            block.is_history(situation.now) || (closure.is_none() && is_held(block))
        };
        let (given, mut movable): (Vec<_>, Vec<_>) = blocks
            .iter()
            .copied()
            .filter(|block| block.counts())
            .partition(is_given);
        if closure.is_some() {
            movable.clear();
        }
        let nowhere = Span::new(situation.now, situation.now);
        Self {
            id,
            task,
            window: nowhere,
            due: None,
            period: None,
            given,
            movable,
            closure,
        }
    }

    pub fn blocks(&self) -> impl Iterator<Item = &'a Block> + '_ {
        self.given.iter().chain(&self.movable).copied()
    }

    /// What its given blocks leave of its least length.
    pub fn lacking(&self) -> TimeDelta {
        let lacking = self.task.duration.least - total(self.given.iter().copied());
        if self.closure.is_some() {
            TimeDelta::zero()
        } else {
            lacking.max(TimeDelta::zero())
        }
    }

    /// Whether all its blocks together reach its least length.
    pub fn lacks_nothing(&self) -> bool {
        total(self.blocks()) >= self.task.duration.least
    }

    /// The blocks that say when it is or was worked: one that was ticked ahead of its time does not.
    pub fn anchors(&self, now: Moment) -> impl Iterator<Item = &'a Block> + '_ {
        self.given
            .iter()
            .copied()
            .filter(move |block| block.span.start <= now || !block.outcome.is_marked())
    }

    pub fn last_open_end(&self) -> Option<Moment> {
        hull(self.blocks().filter(|block| !block.is_worked())).map(|span| span.end)
    }

    /// The first of its blocks that is not yet worked.
    pub fn next_block(&self) -> Option<&'a Block> {
        self.blocks()
            .filter(|block| !block.is_worked())
            .min_by_key(|block| block.span)
    }

    pub fn state(&self) -> State {
        match self.last_open_end() {
            _ if self.closure.is_some() => State::Done,
            _ if !self.lacks_nothing() => State::Unplaced,
            None => State::Done,
            Some(end) if self.period.is_none() && self.due.is_some_and(|due| end > due) => {
                State::Late
            }
            Some(_) => State::Planned,
        }
    }
}
