//! Tells when planning again is of no use, so that most cycles run no solver.

use chrono::TimeDelta;

use super::expand::jobs::{jobs, reach_of};
use super::{Error, PlanningInput};
use crate::domain::block::{Block, Outcome};
use crate::domain::busy::Busy;
use crate::domain::time::{Span, date_of};

/// What differs between two inputs, of all that could be a reason to change a plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Difference {
    /// Time passing within a day is no reason.
    None,
    /// It is another day, or the horizon has reached another occurrence.
    Time,
    More,
}

pub fn difference(before: &PlanningInput, after: &PlanningInput) -> Result<Difference, Error> {
    let is_same_block = |(old, new): (&Block, &Block)| {
        let has_passed = old.outcome == Outcome::Open && new.outcome == Outcome::Passed;
        (&old.job, old.span, &old.place, old.pinned) == (&new.job, new.span, &new.place, new.pinned)
            && old.who == new.who
            && (old.outcome == new.outcome || has_passed)
    };
    let is_same_plan = before.zone == after.zone
        && before.settings == after.settings
        && before.tasks == after.tasks
        && before.unread == after.unread
        && before.progress == after.progress
        && before.blocks.len() == after.blocks.len()
        && before.blocks.iter().zip(after.blocks).all(is_same_block);
    if !is_same_plan {
        return Ok(Difference::More);
    }

    let Ok(old_jobs) = jobs(before) else {
        return Ok(Difference::More);
    };
    let new_jobs = jobs(after)?;
    // Busy time is read with a margin, which need not be the same from one cycle to the next.
    let old_window = Span::new(after.now, reach_of(before, &old_jobs));
    let new_window = Span::new(after.now, reach_of(after, &new_jobs));
    let has_same_jobs = old_jobs
        .iter()
        .map(|job| &job.id)
        .eq(new_jobs.iter().map(|job| &job.id));
    let is_same_day = date_of(before.zone, before.now) == date_of(after.zone, after.now);
    let busy_before = busy_time(before, old_window);
    Ok(
        if is_same_day && has_same_jobs && busy_before == busy_time(after, new_window) {
            Difference::None
        } else if before.now < after.now && busy_before == busy_time(after, old_window) {
            Difference::Time
        } else {
            Difference::More
        },
    )
}

/// What bears on a plan in `window`: each meeting's time, person and location, and each outsider's busy time.
fn busy_time<'a>(input: &PlanningInput<'a>, window: Span) -> impl PartialEq + use<'a> {
    let window = window.widened(TimeDelta::days(1));
    let window = Span::new(window.start, Span::day_of(input.zone, window.end).end);
    let near = input.busy.iter().filter(|busy| busy.span.overlaps(&window));
    let meetings =
        Vec::from_iter(near.map(|busy: &'a Busy| (busy.span, &busy.person, &busy.location)));
    let outsiders = input
        .outsiders
        .iter()
        .map(|(address, busy)| (address, busy.within(window)));
    (meetings, Vec::from_iter(outsiders))
}
