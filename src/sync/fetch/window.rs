//! How much busy time a plan needs.

use std::collections::BTreeSet;

use chrono::TimeDelta;

use crate::domain::block::hull;
use crate::domain::plan_settings::MAX_HORIZON;
use crate::domain::progress::WATCHED;
use crate::domain::time::Span;
use crate::domain::time::span_set::SpanSet;
use crate::planner;
use crate::planner::PlanningInput;
use crate::sync::error::Error;

/// A meeting this far outside the plan can still bear on it, by its buffer or the way to it.
const MARGIN: TimeDelta = TimeDelta::days(1);

/// From now to the end of all that is planned, or may be once everyone's calendar can be read.
pub fn needed(input: &PlanningInput) -> Result<Span, Error> {
    let outsiders = input.tasks.iter().flat_map(|task| &task.with);
    let everyone = outsiders
        .map(|address| (address.clone(), SpanSet::default()))
        .collect();
    let until = planner::planned_until(&PlanningInput {
        outsiders: &everyone,
        unread: &BTreeSet::new(),
        ..*input
    })?;
    let last = hull(input.blocks).map_or(input.now, |span| span.end);
    Ok(Span::new(
        input.now,
        until.max(last.min(input.now + MAX_HORIZON)),
    ))
}

/// Whole days, so that a day's cycles read the same, and one more, for commands that work offline.
pub fn to_read(input: &PlanningInput) -> Result<Span, Error> {
    let needed = needed(input)?.widened(MARGIN);
    let first = Span::day_of(input.zone, needed.start);
    let last = Span::day_of(input.zone, needed.end + TimeDelta::days(1));
    Ok(first.hull(&last))
}

/// With the time before it in which blocks are watched, and may be found to be covered.
pub fn with_past(window: Span) -> Span {
    Span::new(window.start - WATCHED, window.end)
}

/// Fails with [`Error::Uncovered`] unless all that `input` needs has been read.
pub fn check(input: &PlanningInput) -> Result<(), Error> {
    if input.known.covers(&needed(input)?.widened(MARGIN)) {
        return Ok(());
    }
    Err(Error::Uncovered(to_read(input)?))
}
