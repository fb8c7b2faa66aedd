//! The solver's parts as blocks again.

use std::collections::{HashMap, HashSet};

use super::encode::{Encoding, people};
use crate::domain::block;
use crate::domain::block::Block;
use crate::solver::PlanPart;

/// Every block of the plan that these parts make. One that stays where it was keeps its id.
pub fn decode(encoding: &Encoding, parts: &[PlanPart]) -> Vec<Block> {
    let movable = encoding.jobs.iter().flat_map(|job| &job.movable);
    let before: HashMap<_, &Block> = movable
        .map(|&block| ((&block.job, block.span), block))
        .collect();
    let input = &encoding.input;
    let tasks = input.tasks_by_id();
    let as_fixed = |&block: &&Block| match tasks.get(&*block.job.task) {
        Some(task) => Block {
            who: input.team_of(task, block),
            ..block.clone()
        },
        None => block.clone(),
    };
    let mut blocks = Vec::from_iter(encoding.fixed_blocks.iter().map(as_fixed));
    let mut used = HashSet::new();
    for part in parts {
        let job = encoding.job(part.activity);
        let span = encoding.grid.span(part.start, part.duration);
        let place = input.place_name(part.location);
        let who = people::team_with(input.settings, job, part.person);
        blocks.push(match before.get(&(&job.id, span)) {
            Some(&block) if used.insert(&block.id) => Block {
                place,
                who,
                ..block.clone()
            },
            _ => input.new_block(&job.id, span, place, who),
        });
    }
    block::sort(&mut blocks);
    blocks
}
