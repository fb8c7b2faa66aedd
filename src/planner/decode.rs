//! The solver's parts as blocks again.

use std::collections::{HashMap, HashSet};

use super::encode::Encoding;
use crate::domain::block;
use crate::domain::block::Block;
use crate::solver::PlanPart;

/// Every block of the plan that these parts make. One that stays where it was keeps its id.
pub fn decode(encoding: &Encoding, parts: &[PlanPart]) -> Vec<Block> {
    let movable = encoding.jobs.iter().flat_map(|job| &job.movable);
    let before: HashMap<_, &Block> = movable
        .map(|&block| ((&block.job, block.span), block))
        .collect();
    let mut blocks: Vec<Block> = encoding
        .fixed_blocks
        .iter()
        .map(|&block| block.clone())
        .collect();
    let mut used = HashSet::new();
    for part in parts {
        let job = encoding.job(part.activity);
        let span = encoding.grid.span(part.start, part.duration);
        let place = encoding.input.place_name(part.location);
        blocks.push(match before.get(&(&job.id, span)) {
            Some(&block) if used.insert(&block.id) => Block {
                place,
                ..block.clone()
            },
            _ => encoding.input.new_block(&job.id, span, place),
        });
    }
    block::sort(&mut blocks);
    blocks
}
