//! Tells when planning again is of no use, so that most cycles run no solver.

use chrono::TimeDelta;

use super::expand::jobs::{jobs, reach_of};
use super::{Error, PlanningInput};
use crate::domain::block::{Block, Outcome};
use crate::domain::busy::Busy;
use crate::domain::time::{Span, date_of};

/// Whether nothing that could be a reason to change a plan differs between the two. Time passing within a day is none.
pub fn is_unchanged(before: &PlanningInput, after: &PlanningInput) -> Result<bool, Error> {
    let is_same_block = |(old, new): (&Block, &Block)| {
        let has_passed = old.outcome == Outcome::Open && new.outcome == Outcome::Passed;
        (&old.job, old.span, &old.place, old.pinned) == (&new.job, new.span, &new.place, new.pinned)
            && (old.outcome == new.outcome || has_passed)
    };
    let is_same_plan = before.zone == after.zone
        && date_of(before.zone, before.now) == date_of(after.zone, after.now)
        && before.settings == after.settings
        && before.tasks == after.tasks
        && before.progress == after.progress
        && before.blocks.len() == after.blocks.len()
        && before.blocks.iter().zip(after.blocks).all(is_same_block);
    if !is_same_plan {
        return Ok(false);
    }

    let Ok(old_jobs) = jobs(before) else {
        return Ok(false);
    };
    let new_jobs = jobs(after)?;
    // Busy time is read with a margin, which need not be the same from one cycle to the next.
    let old_window = Span::new(after.now, reach_of(before, &old_jobs));
    let new_window = Span::new(after.now, reach_of(after, &new_jobs));
    Ok(old_jobs
        .iter()
        .map(|job| &job.id)
        .eq(new_jobs.iter().map(|job| &job.id))
        && busy_time(before, old_window) == busy_time(after, new_window))
}

/// What bears on a plan in `window`: each meeting's time and location, and each person's busy time.
fn busy_time<'a>(input: &PlanningInput<'a>, window: Span) -> impl PartialEq + use<'a> {
    let window = window.widened(TimeDelta::days(1));
    let window = Span::new(window.start, Span::day_of(input.zone, window.end).end);
    let near = input.busy.iter().filter(|busy| busy.span.overlaps(&window));
    let meetings = Vec::from_iter(near.map(|busy: &'a Busy| (busy.span, &busy.location)));
    let people = input
        .people
        .iter()
        .map(|(person, busy)| (person, busy.within(window)));
    (meetings, Vec::from_iter(people))
}
