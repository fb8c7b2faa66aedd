//! How full each of a person's days is.

use serde::Serialize;

use crate::domain::people::Person;
use crate::domain::time::Span;
use crate::domain::time::span_set::SpanSet;
use crate::planner::PlanningInput;

/// In minutes.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Load {
    /// The day's default hours.
    hours: i64,
    /// Inside those hours.
    meetings: i64,
    /// At any time of the day. Those that were missed do not count.
    blocks: i64,
}

pub fn of_day(input: &PlanningInput, person: &Person, day: Span) -> Load {
    let hours = input.itinerary_for(&person.id).hours(&person.hours, day);
    let meetings = input.busy.iter().filter(|busy| busy.person == person.id);
    let meetings: SpanSet = meetings.map(|busy| busy.span).collect();
    let counted = input
        .blocks
        .iter()
        .filter(|block| block.counts() && block.who.has(&person.id));
    let blocks: SpanSet = counted.map(|block| block.span).collect();
    Load {
        hours: hours.length().num_minutes(),
        meetings: (hours.length() - hours.without(&meetings).length()).num_minutes(),
        blocks: blocks.length_within(day).num_minutes(),
    }
}
