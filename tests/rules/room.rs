//! No task is late or left out while there is room for it on time, as the other blocks stand.

use crate::case::Case;
use crate::plan::{Block, Plan};
use crate::{Verdict, require, task_rules, time_rules};

/// Tries each start for each task that is one piece.
pub fn check(case: &Case, plan: &Plan) -> Verdict {
    for (index, task) in case.tasks.iter().enumerate() {
        if plan.states[index] == "planned" || task.split.is_some() || task.habit.is_some() {
            continue;
        }
        let others: Vec<Block> = plan
            .blocks
            .iter()
            .filter(|block| block.task != index)
            .cloned()
            .collect();
        let length = case.rounded_up(task.duration[0]);
        let end = task.due.unwrap_or(case.now + case.horizon);
        let places = if task.places.is_empty() {
            vec![None]
        } else {
            task.places.iter().copied().map(Some).collect()
        };
        // The clock runs on from the given now, so a start at the very end of the notice is too soon.
        for start in (case.now + case.notice + 1..=end - length)
            .filter(|&start| case.clock(start) % case.slot == 0)
        {
            for &place in &places {
                let block = Block {
                    task: index,
                    time: start..start + length,
                    place,
                };
                let fits =
                    is_plain(case, &block) && time_rules::fits(case, &block, &others).is_ok();
                require(!(fits && keeps_ties(case, plan, &others, &block)), || {
                    format!("room: {}", block.shown(case))
                })?;
            }
        }
    }
    Ok(())
}

/// Of whole slots, and clear of any time that comes twice, where hours can be read in two ways.
fn is_plain(case: &Case, block: &Block) -> bool {
    let whole_slots = block
        .time
        .clone()
        .step_by(case.slot as usize)
        .all(|edge| case.clock(edge) % case.slot == 0);
    let is_doubled = |instant| {
        case.local(instant)
            .naive_local()
            .and_local_timezone(case.zone)
            .single()
            .is_none()
    };
    whole_slots && !block.time.clone().step_by(5).any(is_doubled)
}

fn keeps_ties(case: &Case, plan: &Plan, others: &[Block], block: &Block) -> bool {
    let mut with_it = Plan {
        blocks: [others, std::slice::from_ref(block)].concat(),
        states: plan.states.clone(),
    };
    with_it.blocks.sort_by_key(|block| block.time.start);
    with_it.states[block.task] = "planned".to_owned();
    task_rules::check(case, &with_it).is_ok()
}
