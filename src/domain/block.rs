//! A block: one stretch of work on one task, which is one event in the calendar of each who takes part.

use std::collections::{HashMap, HashSet};

use chrono::TimeDelta;
use serde::{Deserialize, Serialize};

use super::cause::Cause;
use super::ids::{BlockId, JobId, Occurrence};
use super::people::Team;
use super::time::{Moment, Span};

#[derive(Clone, Debug, PartialEq, Eq, sqlx::FromRow)]
pub struct Block {
    pub id: BlockId,
    #[sqlx(flatten)]
    pub job: JobId,
    #[sqlx(flatten)]
    pub span: Span,
    pub place: Option<String>,
    #[sqlx(json)]
    pub who: Team,
    pub pinned: bool,
    pub outcome: Outcome,
    #[sqlx(json(nullable))]
    pub last_move: Option<LastMove>,
}

/// What became of a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, sqlx::Type)]
#[serde(rename_all = "lowercase")]
#[sqlx(rename_all = "lowercase")]
pub enum Outcome {
    /// Still to come, under way, or waiting for its tick.
    Open,
    /// It ended, and counts as worked.
    Passed,
    /// Its day ended without the tick that `passed = "confirm"` asks for.
    Missed,
    /// It ended, but busy time or time off had taken all of it.
    Covered,
    /// The user has said that it was not worked.
    Unworked,
    Ticked,
    /// The user marked it as the end of its job.
    Finished,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct LastMove {
    pub at: Moment,
    pub from: Span,
    pub cause: Cause,
    /// Those who had it, if it has changed hands.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub taken_from: Option<Team>,
}

impl Outcome {
    pub fn is_marked(self) -> bool {
        matches!(self, Outcome::Ticked | Outcome::Finished)
    }

    /// The user gave it, so time does not change it.
    pub fn is_stated(self) -> bool {
        self.is_marked() || self == Outcome::Unworked
    }
}

impl Block {
    /// The user's alone.
    pub fn new(id: BlockId, job: JobId, span: Span, place: Option<String>) -> Self {
        Self {
            id,
            job,
            span,
            place,
            who: Team::default(),
            pinned: false,
            outcome: Outcome::Open,
            last_move: None,
        }
    }

    /// It has started, is marked as worked, or ended before the clock went back. Nothing moves or removes it.
    pub fn is_history(&self, now: Moment) -> bool {
        self.span.start <= now || self.outcome != Outcome::Open
    }

    /// Its whole slots before `stop`, if there are any.
    pub fn part_before(&self, stop: Moment, slot: TimeDelta) -> Option<Span> {
        let start = self.span.start;
        let slots = (stop - start).num_seconds() / slot.num_seconds();
        let length = TimeDelta::seconds(slots * slot.num_seconds());
        (slots > 0).then(|| Span::new(start, start + length))
    }

    /// Its time goes toward its job's length.
    pub fn counts(&self) -> bool {
        !matches!(
            self.outcome,
            Outcome::Missed | Outcome::Covered | Outcome::Unworked
        )
    }

    pub fn is_worked(&self) -> bool {
        self.outcome == Outcome::Passed || self.outcome.is_marked()
    }
}

pub fn total<'a>(blocks: impl IntoIterator<Item = &'a Block>) -> TimeDelta {
    blocks.into_iter().map(|block| block.span.length()).sum()
}

/// From the first start to the last end.
pub fn hull<'a>(blocks: impl IntoIterator<Item = &'a Block>) -> Option<Span> {
    blocks
        .into_iter()
        .map(|block| block.span)
        .reduce(|all, span| all.hull(&span))
}

fn period(block: &Block) -> Option<&str> {
    block.job.occurrence.as_ref().map(Occurrence::period)
}

pub fn sort(blocks: &mut [Block]) {
    blocks.sort_by(|a, b| (a.span, &a.job, &a.id).cmp(&(b.span, &b.job, &b.id)));
}

/// Gives new blocks the ids of dropped ones of the same task, so that their events are updated in place.
pub fn inherit_ids(before: &[Block], after: &mut [Block]) {
    let old: HashSet<&str> = before.iter().map(|block| block.id.as_str()).collect();
    let kept: HashSet<BlockId> = after.iter().map(|block| block.id.clone()).collect();
    let mut dropped: HashMap<&str, Vec<&Block>> = HashMap::new();
    for block in before.iter().filter(|block| !kept.contains(&block.id)) {
        dropped.entry(&block.job.task).or_default().push(block);
    }
    let kinships: [fn(&Block, &Block) -> bool; 5] = [
        |a, b| a.span == b.span,
        |a, b| a.job == b.job && a.span.overlaps(&b.span),
        |a, b| a.job == b.job,
        |a, b| period(a) == period(b),
        // Another period is other work, unless the task's `repeat` changed and they are the same work renamed.
        |a, b| (a.span.start - b.span.start).abs() < TimeDelta::days(1),
    ];
    for akin in kinships {
        for block in after
            .iter_mut()
            .filter(|block| !old.contains(block.id.as_str()))
        {
            if let Some(own) = dropped.get_mut(block.job.task.as_str())
                && let Some(found) = own.iter().position(|gone| akin(gone, block))
            {
                let gone = own.remove(found);
                block.id.clone_from(&gone.id);
                block.last_move.clone_from(&gone.last_move);
            }
        }
    }
}
