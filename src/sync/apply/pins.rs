//! Keeps the pins of a task that is taken out of its source or set to done, for when that is undone.

use std::collections::{BTreeMap, HashSet};

use crate::domain::block;
use crate::domain::block::Block;
use crate::domain::change::Placement;
use crate::domain::ids::BlockId;
use crate::sync::fetch::Inputs;

/// Shelves the pins of tasks that have left or are done, and makes blocks of those of tasks that are back.
pub fn follow_tasks(
    blocks: &mut Vec<Block>,
    shelved: &mut BTreeMap<BlockId, Placement>,
    inputs: &Inputs,
) {
    let open = inputs.setup.tasks.iter().filter(|task| !task.done);
    let open: HashSet<_> = open.map(|task| &task.id).collect();
    for block in blocks.iter() {
        // A shelved block is here again if the user or the time came before its deletion.
        shelved.remove(&block.id);
        if block.pinned && !block.is_history(inputs.now) && !open.contains(&block.job.task) {
            shelved.insert(block.id.clone(), block.into());
        }
    }
    shelved.retain(|_, pin| pin.span.start > inputs.now);
    for (old_id, pin) in shelved.extract_if(.., |_, pin| open.contains(&pin.job.task)) {
        // A deleted event keeps its id.
        blocks.push(pin.to_block(inputs.id_seed.block_id(old_id)));
    }
    block::sort(blocks);
}
