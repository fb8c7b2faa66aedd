//! How much time a job still needs, and in pieces of what size.

use chrono::TimeDelta;

use super::grid::Grid;
use crate::domain::block::total;
use crate::domain::progress::Allotment;
use crate::domain::status::TaskState;
use crate::domain::values::show_length;
use crate::planner::expand::job::Job;
use crate::solver::{MAX_PARTS, Slot, SlotRange};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lengths {
    pub duration: SlotRange,
    /// `None` for one piece.
    pub sizes: Option<SlotRange>,
    /// Its fixed blocks make up its least length, and this is time beyond it.
    pub extra_only: bool,
    /// The least size is below the task's own, to take a remainder.
    pub allows_short_part: bool,
}

/// The record of what `job` has now.
pub fn allotment(job: &Job) -> Allotment {
    let sizes = job
        .task
        .block_sizes()
        .map(|sizes| sizes.to_string())
        .unwrap_or_default();
    let mut duration = job.task.duration.to_string();
    if !job.task.worked.is_zero() {
        duration += &format!(" less {}", show_length(job.task.worked));
    }
    Allotment {
        duration,
        sizes,
        total: job.length(),
    }
}

/// `None` where nothing is left to place. `before` is what the job was given last time, if that is to hold.
pub fn lengths(job: &Job, before: Option<&Allotment>, grid: &Grid) -> Option<Lengths> {
    if job.state() == TaskState::Done || has_too_many_blocks(job, grid) {
        return None;
    }
    let task = job.task;
    let now = allotment(job);
    let same_duration = before.filter(|before| before.duration == now.duration);
    let max = same_duration.map_or(task.duration.max, |before| {
        before.total.clamp(task.duration.min, task.duration.max)
    });
    let slots = |min, max| SlotRange {
        min: grid.slots_for(min),
        max: grid.slots_for(max),
    };
    let sizes = task.block_sizes().map(|sizes| slots(sizes.min, sizes.max));
    let mut whole = slots(task.duration.min, max);
    if let Some(sizes) = sizes.filter(|sizes| !adds_up(whole, *sizes)) {
        let length = parts_for(whole.min, sizes) * sizes.min;
        whole = SlotRange {
            min: length,
            max: length,
        };
    }
    let fixed = job.fixed_length();
    let min = grid.slots_for(grid.length(whole.min) - fixed);
    let mut max = grid.slots_for(grid.length(whole.max) - fixed);
    if let Some(before) = same_duration {
        // A fixed block may end between slots. The rest of that slot is not time that the job is owed.
        max = max.min(grid.slots_for(before.total - fixed).max(min));
    }
    if let Some(sizes) = sizes {
        max = max.min(sizes.max.saturating_mul(max_blocks(job)).max(min));
    }
    let planned = grid.slots_for(total(job.movable.iter().copied()));
    let extra_only = job.lacking() <= TimeDelta::zero();
    // Rounding up is no reason for one more block.
    let wants_extra = planned > 0
        || fixed < same_duration.map_or(task.duration.max, |b| b.total.min(task.duration.max));
    if max <= 0 || (extra_only && !wants_extra) {
        return None;
    }
    let min = if extra_only {
        1
    } else {
        min.min(grid.slots_for(job.lacking()).max(planned))
    };
    let mut lengths = Lengths {
        duration: SlotRange { min, max },
        sizes,
        extra_only,
        allows_short_part: false,
    };

    if let Some(sizes) = &mut lengths.sizes
        && !fixed.is_zero()
    {
        // After a user's edit, a short remainder is better than more time, or than moving the blocks that are there.
        let own = *sizes;
        let remainder = |min: Slot, max: Slot| {
            let is_odd = min > 0 && !adds_up(SlotRange { min, max }, own);
            is_odd.then(|| min - (parts_for(min, own) - 1) * own.max)
        };
        let mut shorter = Vec::from_iter(remainder(if extra_only { max } else { min }, max));
        if same_duration.is_some_and(|before| before.sizes == now.sizes) {
            shorter.extend(remainder(min - planned, max - planned));
            // Those that were squeezed in stay by that rule, and are no licence for more.
            let squeezed = task
                .squeezed_size()
                .map_or(Slot::MAX, |size| grid.slots_for(size));
            let present = job
                .movable
                .iter()
                .map(|block| grid.slots_for(block.span.length()));
            shorter.extend(present.filter(|&size| size < squeezed));
        }
        sizes.min = shorter.into_iter().fold(own.min, Slot::min).max(1);
        lengths.allows_short_part = sizes.min < own.min;
    }
    Some(lengths)
}

/// Whether what it lacks takes more blocks than one plan may add.
pub fn has_too_many_blocks(job: &Job, grid: &Grid) -> bool {
    job.task.block_sizes().is_some_and(|sizes| {
        let most = grid.slots_for(sizes.max).saturating_mul(max_blocks(job));
        grid.slots_for(job.lacking()) > most
    })
}

fn max_blocks(job: &Job) -> Slot {
    /// More would take many seconds to plan, and hours to write to a calendar.
    const MAX_NEW_BLOCKS: Slot = 1000;
    (job.movable.len() as Slot + MAX_NEW_BLOCKS).min(MAX_PARTS - 1)
}

/// The fewest pieces that reach `length`.
fn parts_for(length: Slot, sizes: SlotRange) -> Slot {
    (length + sizes.max - 1) / sizes.max
}

/// Whether some pieces of these sizes add up to a length in `range`.
pub fn adds_up(range: SlotRange, sizes: SlotRange) -> bool {
    parts_for(range.min, sizes) * sizes.min <= range.max
}
