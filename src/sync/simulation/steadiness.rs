//! The first promise: between two settled cycles, no block has moved that could have stayed.

use std::collections::BTreeMap;

use super::periods::is_carried;
use super::picture::Picture;
use super::setup::HORIZON;
use super::shown::{Job, Shown};
use super::tally::{Check, count};
use super::{Verdict, ensure};

pub fn judge(picture: &Picture) -> Verdict {
    let world = picture.world;
    let round = &picture.world.round;
    let after = picture.jobs();
    if round.is_unsteady || round.has_found_leftovers {
        return Ok(());
    }
    let mut before: BTreeMap<Job, Vec<&Shown>> = BTreeMap::new();
    round
        .before
        .iter()
        .for_each(|block| before.entry(block.job()).or_default().push(block));
    before.retain(|(task, _), _| !round.touched.contains(task));
    for block in before.values().flatten() {
        let is_wanted = !round.withdrawn.contains(&block.task);
        let has_ended = block.span.end <= round.began && !round.has_forgotten;
        let is_given = match picture.is_rewound(block) {
            true => {
                has_ended
                    && (!is_wanted || block.task == 'h' && block.span.start >= world.now + HORIZON)
            }
            false => !block.is_movable(world.now),
        };
        if is_given {
            count(Check::Kept);
        }
        ensure!(
            !is_given || picture.blocks.contains(block),
            "1: worked and pinned blocks stay",
            "{block} is gone"
        );
    }

    // Where spare time is kept, a block may have to give up its day to a task that may not take that.
    before.retain(|job, old| world.setup.spare.is_zero() && had_no_reason(picture, job.0, old));
    before.keys().for_each(|_| count(Check::Steady));
    before.retain(|job, old| after.get(job) != Some(old));
    for (job, old) in &before {
        count(Check::WayBack);
        no_block_could_go_back(picture, old, after.get(job).map_or(&[], Vec::as_slice))?;
    }
    // Jobs may stand in each other's old places. Those that are left could all go back together.
    while let Some(job) = before
        .keys()
        .find(|job| !could_go_back(picture, job, &before))
        .cloned()
    {
        before.remove(&job);
    }
    let names: Vec<String> = before
        .values()
        .flatten()
        .map(|block| block.to_string())
        .collect();
    ensure!(
        names.is_empty(),
        "1: the plan stays put",
        "nothing stands against {names:?}"
    );
    Ok(())
}

/// The job was whole and on time with its margin, is still wanted, and is tied to no other.
fn had_no_reason(picture: &Picture, task: char, old: &[&Shown]) -> bool {
    let world = picture.world;
    let Some(chore) = world
        .setup
        .tasks
        .get(&task)
        .filter(|_| !world.setup.is_linked(task))
    else {
        return false;
    };
    let margin = chore.margin.unwrap_or_default();
    let is_in_horizon = |block: &Shown| block.span.end <= world.now + HORIZON;
    let is_in_time = |block: &&Shown| match chore.repeat {
        Some(_) => margin.is_zero() && is_in_horizon(block) && !is_carried(chore, block),
        // It gives way to occurrences that no calendar shows yet.
        None if chore.is_someday() && !is_in_horizon(block) => false,
        None => chore.due().is_none_or(|due| block.span.end <= due - margin),
    };
    let counts = |block: &&Shown| picture.counts(block) == Some(true);
    let hull = old
        .iter()
        .map(|block| block.span)
        .reduce(|all, span| all.hull(&span));
    let keeps_within = chore
        .within
        .zip(hull)
        .is_none_or(|(within, hull)| hull.length() <= within);
    picture.total(old).0 >= chore.min
        && keeps_within
        && old.iter().all(is_in_time)
        && old.iter().all(counts)
}

fn could_go_back(picture: &Picture, job: &Job, moved: &BTreeMap<Job, Vec<&Shown>>) -> bool {
    let mut others: Vec<&Shown> = picture
        .blocks
        .iter()
        .filter(|block| !moved.contains_key(&block.job()) || block.mark.is_some())
        .collect();
    // All that go back add to the load of their days.
    let setup = &picture.world.setup;
    if setup.max_per_day.is_some() || !setup.caps(job.0).is_empty() {
        others.extend(moved.values().flatten());
    }
    let mut movable = moved[job]
        .iter()
        .filter(|block| block.is_movable(picture.world.now));
    movable.all(|block| {
        let others = Vec::from_iter(others.iter().copied().filter(|other| other != block));
        picture.is_surely_free(
            job.0,
            &picture.world.setup.tasks[&job.0],
            block.span,
            &others,
        )
    })
}

/// No new block of a job could take the place of an old one of its length.
fn no_block_could_go_back(picture: &Picture, old: &[&Shown], new: &[&Shown]) -> Verdict {
    for left in old.iter().filter(|block| !new.contains(block)) {
        let chore = &picture.world.setup.tasks[&left.task];
        for came in new
            .iter()
            .filter(|block| !old.contains(block) && block.span.length() == left.span.length())
        {
            let others: Vec<&Shown> = picture
                .blocks
                .iter()
                .filter(|block| block != came)
                .collect();
            let could_stay = picture.is_surely_free(left.task, chore, left.span, &others);
            ensure!(
                !could_stay,
                "1: the fewest blocks move",
                "{left} became {came}"
            );
        }
    }
    Ok(())
}
