//! Keeps the pins of a task that is taken out of its source or set to done, for when that is undone.

use std::collections::{BTreeMap, HashSet};

use crate::domain::block;
use crate::domain::block::Block;
use crate::domain::ids::{BlockId, TaskId};
use crate::domain::placement::Placement;
use crate::sync::fetch::Inputs;

/// Shelves the pins among `blocks` whose tasks have left or are done.
pub fn shelve(blocks: &[Block], shelved: &mut BTreeMap<BlockId, Placement>, inputs: &Inputs) {
    let open = open_tasks(inputs);
    for block in blocks {
        // A shelved block is here again if the user or the time came before its deletion.
        shelved.remove(&block.id);
        if block.pinned && !block.is_history(inputs.now) && !open.contains(&block.job.task) {
            shelved.insert(block.id.clone(), block.into());
        }
    }
}

/// Makes blocks of the shelved pins of tasks that are back, and forgets those whose time has come.
pub fn unshelve(
    blocks: &mut Vec<Block>,
    shelved: &mut BTreeMap<BlockId, Placement>,
    inputs: &Inputs,
) {
    let open = open_tasks(inputs);
    shelved.retain(|_, pin| pin.span.start > inputs.now);
    for (old_id, pin) in shelved.extract_if(.., |_, pin| open.contains(&pin.job.task)) {
        // A deleted event keeps its id.
        blocks.push(pin.to_block(inputs.id_seed.block_id(old_id)));
    }
    block::sort(blocks);
}

fn open_tasks(inputs: &Inputs) -> HashSet<&TaskId> {
    let open = inputs.setup.tasks.iter().filter(|task| !task.done);
    open.map(|task| &task.id).collect()
}
