//! Blocks that have ended, and lie ahead again because the clock has gone back.
//!
//! Nothing tells which time was right. Those that a task still wants are to come again. The others, the relics, stay as
//! they are: a plan would delete them, and they may be the record of real work.

use std::collections::{HashMap, HashSet};

use crate::config::Config;
use crate::domain::block;
use crate::domain::block::{Block, Outcome};
use crate::domain::time::Moment;
use crate::store::State;

pub fn find(config: &Config, state: &State, now: Moment) -> Vec<Block> {
    let tasks: HashMap<_, _> = config
        .tasks
        .iter()
        .filter(|task| !task.done)
        .map(|task| (&task.id, task))
        .collect();
    let finished = state
        .blocks
        .iter()
        .filter(|block| block.outcome == Outcome::Finished)
        .map(|block| &block.job);
    let closed: HashSet<_> = finished.chain(state.progress.closed.keys()).collect();
    let is_wanted = |block: &Block| {
        let task = tasks
            .get(&block.job.task)
            .filter(|_| !closed.contains(&block.job));
        task.is_some_and(|task| {
            task.habit.is_none() || block.span.start < now + config.planning.horizon
        })
    };
    let has_ended = |block: &&Block| matches!(block.outcome, Outcome::Passed | Outcome::Missed);
    state
        .blocks
        .iter()
        .filter(has_ended)
        .filter(|block| block.span.end > now && !is_wanted(block))
        .cloned()
        .collect()
}

/// Puts `relics` back as they were.
pub fn keep(relics: Vec<Block>, blocks: &mut Vec<Block>) {
    let ids: HashSet<&String> = relics.iter().map(|relic| &relic.id).collect();
    blocks.retain(|block| !ids.contains(&block.id));
    blocks.extend(relics);
    block::sort(blocks);
}
