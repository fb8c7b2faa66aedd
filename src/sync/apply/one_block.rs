//! The requests that are about one block.

use chrono::TimeDelta;

use super::Intended;
use crate::domain::block::{self, Block, Outcome};
use crate::domain::cause::{RevisionKind, Verdict};
use crate::domain::ids::BlockId;
use crate::domain::progress::is_watched;
use crate::domain::task::Task;
use crate::domain::time::Moment;
use crate::planner::{self, BlockRef};
use crate::sync::error::{Error, RequestError};
use crate::sync::request::AnyBlock;

impl Intended<'_> {
    pub(super) fn move_block(
        &mut self,
        task: &Task,
        block: &BlockRef,
        start: Moment,
    ) -> Result<RevisionKind, Error> {
        self.blocks = planner::move_block(&self.input(), task, block, start)?;
        let task = task.id.clone();
        Ok(RevisionKind::Move { task, start })
    }

    pub(super) fn pin_anyway(
        &mut self,
        task: &Task,
        block: &BlockRef,
        start: Moment,
    ) -> Result<RevisionKind, Error> {
        self.blocks = planner::pin_anyway(&self.input(), task, block, start)?;
        let task = task.id.clone();
        Ok(RevisionKind::Move { task, start })
    }

    pub(super) fn put_off(&mut self, task: &Task, block: &BlockRef) -> Result<RevisionKind, Error> {
        self.blocks = planner::put_off(&self.input(), task, block)?;
        let task = task.id.clone();
        Ok(RevisionKind::PutOff { task })
    }

    pub(super) fn skip(&mut self, task: &Task, block: &BlockRef) -> Result<RevisionKind, Error> {
        let found = planner::find_block(&self.input(), task, block)?.cloned();
        let Block { id, job, span, .. } =
            found.ok_or_else(|| planner::Error::NothingToCome(task.id.clone()))?;
        self.blocks.retain(|block| block.id != id);
        let now = self.observed.inputs.now;
        self.progress.turn_down(job, span, task.is_budget(), now);
        let task = task.id.clone();
        Ok(RevisionKind::Skip { task })
    }

    pub(super) fn resize(
        &mut self,
        task: &Task,
        id: &BlockId,
        end: Moment,
    ) -> Result<RevisionKind, Error> {
        let index = self.find(task, &AnyBlock::Id(id.clone()))?;
        let task = task.id.clone();
        if let Some(why) = self.why_not_resized(&self.blocks[index], end) {
            return Err(RequestError::NotResized { task, why }.into());
        }
        let block = &mut self.blocks[index];
        block.span.end = end;
        block.pinned = true;
        block::sort(&mut self.blocks);
        self.settle();
        Ok(RevisionKind::Resize { task })
    }

    fn why_not_resized(&self, block: &Block, end: Moment) -> Option<&'static str> {
        let inputs = self.observed.inputs;
        let is_elsewhere = inputs.reading.iter().any(|reading| {
            block.who.iter().any(|person| {
                let status = self.observed.state.sync.of(person).statuses.get(&block.id);
                status
                    .zip(reading.remotes.get(person))
                    .is_some_and(|(status, remote)| !remote.is_target(&status.calendar))
            })
        });
        let length = end - block.span.start;
        Some(if length < TimeDelta::minutes(1) {
            "it would end before it has begun"
        } else if length > TimeDelta::days(1).max(block.span.length()) {
            "it would last over a day"
        } else if !is_watched(end.min(block.span.end), inputs.now) {
            "it is over 30 days old"
        } else if block.span.start > inputs.now && block.outcome != Outcome::Open {
            "it is ticked ahead of its time"
        } else if is_elsewhere {
            "it lies in a calendar that Slotwise does not write to; resize it there"
        } else {
            return None;
        })
    }

    pub(super) fn tick(
        &mut self,
        task: &Task,
        which: &AnyBlock,
        verdict: Verdict,
    ) -> Result<RevisionKind, Error> {
        let now = self.observed.inputs.now;
        let index = self.find(task, which)?;
        let block = &mut self.blocks[index];
        let task = task.id.clone();
        block.outcome = match verdict {
            Verdict::Worked if block.outcome.is_marked() => block.outcome,
            Verdict::Worked => Outcome::Ticked,
            Verdict::Missed if block.span.start <= now => Outcome::Unworked,
            Verdict::Missed => return Err(RequestError::NotStarted(task).into()),
            Verdict::Withdrawn if block.outcome.is_stated() => Outcome::Open,
            Verdict::Withdrawn => return Err(RequestError::NoVerdict(task).into()),
        };
        // Or else its work could be planned over the rest of it.
        if verdict == Verdict::Missed && block.span.end > now {
            self.progress.refused.insert((task.clone(), block.span));
        }
        self.settle();
        Ok(RevisionKind::Tick { task, verdict })
    }

    /// Its index among all blocks.
    fn find(&self, task: &Task, which: &AnyBlock) -> Result<usize, RequestError> {
        let now = self.observed.inputs.now;
        let all = 0..self.blocks.len();
        let mut own = all.filter(|&index| self.blocks[index].job.task == task.id);
        let task = task.id.clone();
        match which {
            AnyBlock::LatestStarted => own
                .rfind(|&index| self.blocks[index].span.start <= now)
                .ok_or(RequestError::NothingStarted(task)),
            &AnyBlock::Nth(number) => {
                let total = own.clone().count();
                let found = number.checked_sub(1).and_then(|before| own.nth(before));
                found.ok_or(RequestError::NoSuchBlock {
                    task,
                    number,
                    total,
                })
            }
            AnyBlock::Id(id) => own
                .find(|&index| self.blocks[index].id == *id)
                .ok_or(RequestError::BlockGone(task)),
        }
    }
}
