//! How much time a job still needs, and in pieces of what size.

use chrono::TimeDelta;

use super::{grid::Grid, jobs::Job};
use crate::{
    domain::{block::total, progress::Allotment, status::State},
    solver::Slot,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lengths {
    pub duration: [Slot; 2],
    /// `None` for one piece.
    pub sizes: Option<[Slot; 2]>,
    /// Its least length is given already, and this is time beyond it.
    pub extra_only: bool,
    /// The least size is below the task's own, to take a remainder.
    pub relaxed: bool,
}

/// The record of what `job` has now.
pub fn allotment(job: &Job, loosened: bool) -> Allotment {
    let sizes = job
        .task
        .block_sizes()
        .map(|sizes| sizes.to_string())
        .unwrap_or_default();
    Allotment {
        duration: job.task.duration.to_string(),
        sizes,
        total: total(job.blocks()),
        loosened,
    }
}

/// `None` where nothing is left to place. `before` is what the job was given last time, if that is to hold.
pub fn lengths(job: &Job, before: Option<&Allotment>, grid: &Grid) -> Option<Lengths> {
    if job.state() == State::Done {
        return None;
    }
    let task = job.task;
    let now = allotment(job, false);
    let same_duration = before.filter(|before| before.duration == now.duration);
    let most = same_duration.map_or(task.duration.most, |before| {
        before.total.clamp(task.duration.least, task.duration.most)
    });
    let sizes = task
        .block_sizes()
        .map(|sizes| [grid.slots_for(sizes.least), grid.slots_for(sizes.most)]);
    let mut whole = [grid.slots_for(task.duration.least), grid.slots_for(most)];
    if let Some(sizes) = sizes.filter(|sizes| !adds_up(whole, *sizes)) {
        whole = [pieces_for(whole[0], sizes) * sizes[0]; 2];
    }

    let given = total(job.given.iter().copied());
    let [least, most] = whole.map(|slots| grid.slots_for(grid.length(slots) - given));
    let planned = grid.slots_for(total(job.movable.iter().copied()));
    let extra_only = job.lacking() <= TimeDelta::zero();
    // Rounding up is no reason for one more block.
    let wants_extra = planned > 0
        || given < same_duration.map_or(task.duration.most, |b| b.total.min(task.duration.most));
    if most <= 0 || (extra_only && !wants_extra) {
        return None;
    }
    let least = if extra_only {
        1
    } else {
        least.min(grid.slots_for(job.lacking()).max(planned))
    };
    let mut lengths = Lengths {
        duration: [least, most],
        sizes,
        extra_only,
        relaxed: false,
    };

    if let Some([smallest, largest]) = &mut lengths.sizes
        && !job.given.is_empty()
    {
        // After a user's edit, a short remainder is better than more time, or than moving the blocks that are there.
        let own = [*smallest, *largest];
        let remainder = |range: [Slot; 2]| {
            (range[0] > 0 && !adds_up(range, own))
                .then(|| range[0] - (pieces_for(range[0], own) - 1) * own[1])
        };
        let mut shorter = Vec::from_iter(remainder(if extra_only {
            [most, most]
        } else {
            [least, most]
        }));
        if same_duration.is_some_and(|before| before.sizes == now.sizes) {
            shorter.extend(remainder([least - planned, most - planned]));
            shorter.extend(
                job.movable
                    .iter()
                    .map(|block| grid.slots_for(block.span.length())),
            );
        }
        *smallest = shorter.into_iter().fold(own[0], Slot::min).max(1);
        lengths.relaxed = *smallest < own[0];
    }
    Some(lengths)
}

/// The fewest pieces that reach `length`.
fn pieces_for(length: Slot, sizes: [Slot; 2]) -> Slot {
    (length + sizes[1] - 1) / sizes[1]
}

/// Whether some pieces of these sizes add up to a length in `range`.
pub fn adds_up(range: [Slot; 2], sizes: [Slot; 2]) -> bool {
    pieces_for(range[0], sizes) * sizes[0] <= range[1]
}
