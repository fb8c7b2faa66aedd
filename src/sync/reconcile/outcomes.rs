//! What the passing of time makes of blocks.

use std::collections::{HashMap, HashSet};

use chrono::TimeDelta;

use crate::domain::block::{Block, Outcome};
use crate::domain::plan_settings::Passed;
use crate::domain::progress::Progress;
use crate::domain::time::Span;
use crate::sync::fetch::Inputs;

/// Records what has become of the blocks that have ended.
///
/// After a clock rollback, blocks that had ended lie ahead again, and nothing tells which time was right. Those that a
/// task still wants are opened again. The others keep their outcome, which makes them history: a plan would delete
/// them, and they may be the record of real work.
pub fn settle(blocks: &mut [Block], progress: &Progress, inputs: &Inputs) {
    let Inputs {
        setup, zone, now, ..
    } = inputs;
    let settings = &setup.settings.planning;
    let open_tasks = setup.tasks.iter().filter(|task| !task.done);
    let open_tasks: HashMap<_, _> = open_tasks.map(|task| (&task.id, task)).collect();
    let finished = blocks
        .iter()
        .filter(|block| block.outcome == Outcome::Finished);
    let finished: HashSet<_> = finished.map(|block| block.job.clone()).collect();
    let is_wanted = |block: &Block| {
        let is_closed = finished.contains(&block.job) || progress.closed.contains_key(&block.job);
        let task = open_tasks.get(&block.job.task);
        !is_closed
            && task.is_some_and(|task| {
                task.habit.is_none() || block.span.start < *now + settings.horizon
            })
    };

    for block in blocks.iter_mut().filter(|block| !block.outcome.is_marked()) {
        if block.span.end > *now {
            if is_wanted(block) {
                block.outcome = Outcome::Open;
            }
            continue;
        }
        let is_day_over =
            || Span::day_of(*zone, block.span.end - TimeDelta::seconds(1)).end <= *now;
        block.outcome = match (block.outcome, settings.passed) {
            (Outcome::Open, Passed::Done) => Outcome::Passed,
            (Outcome::Open | Outcome::Missed, Passed::Confirm) if is_day_over() => Outcome::Missed,
            (Outcome::Missed, Passed::Confirm) => Outcome::Open,
            (outcome, _) => outcome,
        };
    }
}
