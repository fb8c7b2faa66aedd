//! A job: one task or occurrence of a habit, with its blocks and the time in which it may go.

use chrono::TimeDelta;

use crate::domain::block::{Block, Outcome, hull, total};
use crate::domain::ids::{JobId, Occurrence};
use crate::domain::people::{PersonId, Team};
use crate::domain::plan_settings::MAX_HORIZON;
use crate::domain::progress::Closure;
use crate::domain::status::TaskState;
use crate::domain::task::{IfLate, Task};
use crate::domain::time::{Moment, Span};
use crate::planner::PlanningInput;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Period {
    pub span: Span,
    /// Its occurrences go on different days.
    pub by_days: bool,
    /// The habit was worked in a period that is over, and so has no jobs any more.
    pub has_past: bool,
}

/// What becomes of an occurrence that does not get its time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    /// It is at risk, and goes with its period. A task that does not repeat has this standing too.
    Owed,
    /// It goes on past its period, as late work.
    Carried,
    /// It has all that its period had the hours for, as with time off. It takes what fits, and is not at risk.
    Excused,
}

pub struct Job<'a> {
    pub id: JobId,
    pub task: &'a Task,
    /// Where its blocks may lie, its hours aside. It may be empty.
    pub window: Span,
    pub due: Option<Moment>,
    pub period: Option<Period>,
    pub standing: Standing,
    /// Its least length, or less of a budget whose period has not the hours for that.
    pub owed: TimeDelta,
    /// Blocks that count toward its length and stay where they are.
    pub fixed: Vec<&'a Block>,
    pub movable: Vec<&'a Block>,
    /// Worked outside the plan, or in blocks that are too old to be among `fixed`.
    pub earlier_work: TimeDelta,
    pub closure: Option<Closure>,
    /// It is placed last. A `someday` task that a higher one waits for is not, and counts as `low`.
    pub is_someday: bool,
    /// It stays as it is, since this calendar could not be read.
    pub held_for: Option<&'a str>,
    /// Of a task that one of several does: the one whose it is for good.
    pub doer: Option<&'a PersonId>,
}

/// Work that has begun or is pinned does not change hands, for as long as the config names the one who has it.
fn doer<'a>(task: &Task, fixed: &[&'a Block], movable: &[&'a Block]) -> Option<&'a PersonId> {
    if !task.who.is_one_of {
        return None;
    }
    let begun_outside = movable.iter().filter(|_| !task.worked.is_zero());
    let blocks = fixed.iter().rev().chain(begun_outside);
    blocks
        .flat_map(|block| block.who.iter())
        .find(|person| task.who.people.has(person))
}

impl<'a> Job<'a> {
    pub fn new(
        input: &PlanningInput<'a>,
        task: &'a Task,
        occurrence: Option<Occurrence>,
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
            input.progress.closed.get(&id).copied()
        };
        let held_for = input.held_for(task, blocks);
        let held = held_for.is_some();
        let is_held =
            |block: &Block| block.pinned || held || input.is_from_later_clock(task, block);
        let is_fixed =
            |block: &&Block| block.is_history(input.now) || (closure.is_none() && is_held(block));
        let (fixed, mut movable): (Vec<_>, Vec<_>) = blocks
            .iter()
            .copied()
            .filter(|block| block.counts())
            .partition(is_fixed);
        if closure.is_some() {
            movable.clear();
        }
        let earlier_work = match id.occurrence {
            None => input.progress.earlier_work.get(&task.id).copied(),
            Some(_) => None,
        };
        let doer = doer(task, &fixed, &movable);
        let nowhere = Span::new(input.now, input.now);
        Self {
            id,
            task,
            window: nowhere,
            due: None,
            period: None,
            standing: Standing::Owed,
            owed: task.duration.min,
            fixed,
            movable,
            earlier_work: task.worked + earlier_work.unwrap_or_default().length,
            closure,
            is_someday: false,
            held_for,
            doer,
        }
    }

    pub fn blocks(&self) -> impl Iterator<Item = &'a Block> + '_ {
        self.fixed.iter().chain(&self.movable).copied()
    }

    /// Each that could do what is left of it.
    pub fn teams(&self, input: &PlanningInput) -> Vec<Team> {
        let people = &self.task.who.people;
        if !self.task.who.is_one_of {
            return vec![people.clone()];
        }
        if let Some(doer) = self.doer {
            return vec![Team::of(doer)];
        }
        let can_take_it =
            |person: &&PersonId| self.held_for.is_some() || !input.unread.contains(person);
        people.iter().filter(can_take_it).map(Team::of).collect()
    }

    /// Those who have it in this plan. `None` while it is open who does.
    pub fn team(&self, input: &PlanningInput) -> Option<Team> {
        match (self.doer, self.movable.first()) {
            _ if !self.task.who.is_one_of => Some(self.task.who.people.clone()),
            (Some(doer), _) => Some(Team::of(doer)),
            (None, block) => Some(input.team_of(self.task, block?)),
        }
    }

    /// Whether its window may go on after it is due.
    pub fn may_be_late(&self) -> bool {
        match self.period {
            None => self.task.if_late == IfLate::Schedule,
            Some(_) => self.standing == Standing::Carried,
        }
    }

    /// `end`, or that of its last block. One that lies beyond the horizon, however it came there, is no reason to move.
    pub fn keeping_blocks(&self, end: Moment, now: Moment) -> Moment {
        let blocks = hull(self.movable.iter().copied());
        blocks.map_or(end, |span| span.end.clamp(end, now + MAX_HORIZON))
    }

    /// Of all its blocks together.
    pub fn length(&self) -> TimeDelta {
        self.earlier_work + total(self.blocks())
    }

    pub fn fixed_length(&self) -> TimeDelta {
        self.earlier_work + total(self.fixed.iter().copied())
    }

    pub fn worked(&self) -> TimeDelta {
        self.earlier_work + total(self.blocks().filter(|block| block.is_worked()))
    }

    /// What its fixed blocks leave of its least length.
    pub fn lacking(&self) -> TimeDelta {
        let lacking = self.task.duration.min - self.fixed_length();
        if self.closure.is_some() {
            TimeDelta::zero()
        } else {
            lacking.max(TimeDelta::zero())
        }
    }

    /// What all its blocks leave of its least length.
    pub fn short(&self) -> TimeDelta {
        (self.lacking() - total(self.movable.iter().copied())).max(TimeDelta::zero())
    }

    /// Whether all its blocks together reach its least length.
    pub fn lacks_nothing(&self) -> bool {
        self.length() >= self.task.duration.min
    }

    /// The blocks that say when it is or was worked: one that was ticked ahead of its time does not.
    pub fn dated_blocks(&self, now: Moment) -> impl Iterator<Item = &'a Block> + '_ {
        self.fixed
            .iter()
            .copied()
            .filter(move |block| block.span.start <= now || !block.outcome.is_marked())
    }

    /// Its [`Self::dated_blocks`], and those that may move.
    pub fn timed_blocks(&self, now: Moment) -> impl Iterator<Item = &'a Block> + '_ {
        self.dated_blocks(now).chain(self.movable.iter().copied())
    }

    /// Whether its movable blocks are shorter, more or closer together than they could be without `squeeze`.
    pub fn is_squeezed(&self) -> bool {
        let task = self.task;
        let is_short = |block: &&Block| block.span.length() < task.min_block();
        let has_no_gap = |block: &&Block| {
            self.blocks()
                .any(|other| other.span.end == block.span.start)
        };
        let is_cut = self.movable.len() > 1
            && (task.block_sizes().is_none() || self.movable.iter().any(is_short));
        task.squeezed_size().is_some()
            && (is_cut || (task.gap.is_none() && self.movable.iter().any(has_no_gap)))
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

    pub fn state(&self) -> TaskState {
        match self.last_open_end() {
            _ if self.closure.is_some() => TaskState::Done,
            _ if !self.lacks_nothing() => TaskState::Unplaced,
            None => TaskState::Done,
            // An occurrence that is not carried lies outside its period only where the user has put it.
            Some(_) if self.period.is_some() && !self.may_be_late() => TaskState::Planned,
            Some(end) if self.due.is_some_and(|due| end > due) => TaskState::Late,
            Some(_) => TaskState::Planned,
        }
    }

    /// As the user is told of it.
    pub fn shown_state(&self) -> TaskState {
        match self.state() {
            TaskState::Unplaced if self.standing == Standing::Excused => TaskState::Planned,
            state => state,
        }
    }
}
