//! The rules on where a block may lie, whatever the other blocks of its task do.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::case::{Case, DAY};
use crate::plan::{Block, distance};
use crate::{Verdict, require};

/// Every time in a case is a multiple of this many minutes, except now.
const STEP: usize = 5;

pub fn check(case: &Case, blocks: &[Block]) -> Verdict {
    for (index, block) in blocks.iter().enumerate() {
        fits(case, block, &blocks[..index])?;
    }
    Ok(())
}

/// Whether `block` may join `others`.
pub fn fits(case: &Case, block: &Block, others: &[Block]) -> Verdict {
    let rule =
        |holds: bool, name: &str| require(holds, || format!("{name}: {}", block.shown(case)));
    let task = &case.tasks[block.task];
    let time = &block.time;
    let steps = || time.clone().step_by(STEP);
    rule(
        block.length() > 0
            && [time.start, time.end]
                .iter()
                .all(|&edge| case.clock(edge) % case.slot == 0),
        "slot",
    )?;
    rule(time.start >= case.now + case.notice, "notice")?;
    rule(task.start.is_none_or(|start| time.start >= start), "start")?;
    rule(
        block
            .place
            .map_or(task.places.is_empty(), |place| task.places.contains(&place)),
        "place",
    )?;
    for event in &case.events {
        rule(
            task.attention == 0 || distance(time, &event.time) >= case.buffer,
            "busy time, with its buffer",
        )?;
        rule(
            leaves_travel(case, block, &event.time, event.place),
            "travel to or from an event",
        )?;
    }
    rule(
        steps().all(|instant| is_open_or_doubled(case, block, instant)),
        "hours",
    )?;

    let attention = |block: &Block| case.tasks[block.task].attention;
    for other in others {
        let shares = task.attention + attention(other) <= 100;
        rule(
            shares || distance(time, &other.time) >= case.buffer,
            "another block, with its buffer",
        )?;
        rule(
            leaves_travel(case, block, &other.time, other.place),
            "travel to or from a block",
        )?;
    }
    let taken_at = |instant| {
        others
            .iter()
            .filter(|other| other.time.contains(&instant))
            .map(attention)
            .sum::<i64>()
    };
    rule(
        steps().all(|instant| task.attention + taken_at(instant) <= 100),
        "attention",
    )?;

    let mut by_day = BTreeMap::new();
    for counted in others
        .iter()
        .chain([block])
        .filter(|counted| attention(counted) > 0)
    {
        for instant in counted.time.clone().step_by(STEP) {
            *by_day.entry(case.date(instant)).or_insert(0) += STEP as i64;
        }
    }
    rule(
        case.max_per_day == DAY || by_day.values().all(|&minutes| minutes <= case.max_per_day),
        "max_per_day",
    )
}

fn leaves_travel(case: &Case, block: &Block, time: &Range<i64>, place: Option<usize>) -> bool {
    match (block.place, place) {
        (Some(own), Some(other)) if own != other && case.travel != [0, 0] => {
            block.time.end + case.travel[own] <= time.start
                || time.end + case.travel[other] <= block.time.start
        }
        _ => true,
    }
}

/// Hours that start in an hour that comes twice run on through its second coming.
fn is_open_or_doubled(case: &Case, block: &Block, instant: i64) -> bool {
    let hours = case.tasks[block.task].hours;
    let readings = case
        .local(instant)
        .naive_local()
        .and_local_timezone(case.zone);
    let is_second = readings
        .earliest()
        .is_some_and(|first| first.timestamp() / 60 < instant);
    case.is_open(hours, instant)
        || (is_second && case.is_open(hours, instant - instant.rem_euclid(60) - 1))
}
