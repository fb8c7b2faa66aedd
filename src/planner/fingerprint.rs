//! Tells when planning again could not change anything.

use super::expand::jobs::jobs;
use super::{Error, PlanningInput};
use crate::domain::block::Outcome;
use crate::domain::time::date_of;
use crate::text::digest::digest;

/// A digest of all that could give a reason to change a plan. Time passing within a day gives none.
pub fn fingerprint(input: &PlanningInput) -> Result<String, Error> {
    let PlanningInput {
        now,
        zone,
        settings,
        tasks,
        busy,
        people,
        blocks,
        progress,
    } = *input;
    let settings = format!(
        "{:?}",
        (
            env!("CARGO_PKG_VERSION"),
            date_of(zone, now),
            zone,
            settings,
            people,
            progress
        )
    );
    let tasks = tasks.iter().map(|task| format!("{task:?}"));
    let busy = busy
        .iter()
        .map(|busy| format!("{:?}", (busy.span, &busy.location)));
    let blocks = blocks.iter().map(|block| {
        let outcome = Some(block.outcome)
            .filter(|outcome| *outcome != Outcome::Passed)
            .unwrap_or(Outcome::Open);
        format!(
            "{:?}",
            (&block.job, block.span, &block.place, block.pinned, outcome)
        )
    });
    let jobs = jobs(input)?.into_iter().map(|job| format!("{:?}", job.id));
    Ok(digest(
        [settings]
            .into_iter()
            .chain(tasks)
            .chain(busy)
            .chain(blocks)
            .chain(jobs),
    ))
}
