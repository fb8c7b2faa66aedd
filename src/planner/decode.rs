//! The solver's parts as blocks again.

use std::collections::{HashMap, HashSet};

use super::encode::Draft;
use crate::domain::block;
use crate::domain::block::Block;
use crate::solver::Part;

/// Every block of the plan that these parts make. One that stays where it was keeps its id.
pub fn decode(draft: &Draft, parts: &[Part]) -> Vec<Block> {
    let movable = draft.jobs.iter().flat_map(|job| &job.movable);
    let before: HashMap<_, &Block> = movable
        .map(|&block| ((&block.job, block.span), block))
        .collect();
    let mut blocks: Vec<Block> = draft.staying.iter().map(|&block| block.clone()).collect();
    let mut used = HashSet::new();
    for part in parts {
        let job = &draft.jobs[draft.job_of[part.activity.index()]];
        let span = draft.grid.span(part.start, part.duration);
        let place = draft.situation.place_name(part.location);
        blocks.push(match before.get(&(&job.id, span)) {
            Some(&block) if used.insert(&block.id) => Block {
                place,
                ..block.clone()
            },
            _ => Block::new(job.id.clone(), span, place),
        });
    }
    block::sort(&mut blocks);
    blocks
}
