//! A person's default hours of each day, with its spare time and the price of breaking it up.

use chrono::TimeDelta;

use super::caps;
use super::caps::Owner;
use super::grid::Grid;
use super::reserved::Reserved;
use crate::domain::block::Block;
use crate::domain::people::Person;
use crate::domain::task::Priority;
use crate::domain::time::Span;
use crate::domain::time::span_set::SpanSet;
use crate::planner::PlanningInput;
use crate::solver::Workday;

/// Free time that is shorter than this is a sliver.
pub const USEFUL: TimeDelta = TimeDelta::hours(1);

/// One day's default hours, past and to come.
pub struct DayHours {
    pub day: Span,
    pub hours: SpanSet,
    /// Of meetings, and of the blocks that were given.
    pub free: SpanSet,
    /// What the given blocks take of the whole day.
    worked: TimeDelta,
}

/// For each day with default hours that `window` touches.
pub fn day_hours(
    input: &PlanningInput,
    person: &Person,
    blocks: &[&Block],
    window: Span,
) -> Vec<DayHours> {
    let itinerary = input.itinerary_for(&person.id);
    let days = Vec::from_iter(itinerary.days(window).map(|(_, day)| day));
    let whole = days.iter().fold(window, |all, day| all.hull(day));
    let all_hours = itinerary.hours(&person.hours, whole);
    let blocks = SpanSet::from_iter(caps::given(
        input,
        blocks,
        Owner::Person,
        &person.id,
        &input.tasks_by_id(),
    ));
    let meetings = input.busy.iter().filter(|busy| busy.person == person.id);
    let meetings: SpanSet = meetings.map(|busy| busy.span).collect();
    let all_free = all_hours.without(&meetings).without(&blocks);
    let of_day = |day: Span| DayHours {
        day,
        hours: all_hours.within(day),
        free: all_free.within(day),
        worked: blocks.length_within(day),
    };
    days.into_iter()
        .map(of_day)
        .filter(|day| !day.hours.is_empty())
        .collect()
}

/// The time that is `reserved` for habits to come counts as taken, against `max_per_day` too.
pub fn workdays(
    input: &PlanningInput,
    (index, person): (usize, &Person),
    given: &[&Block],
    reserved: &Reserved,
    grid: &Grid,
) -> Vec<Workday> {
    let workday = |day: DayHours| {
        let for_habits = reserved.work(Priority::Someday, day.day);
        let open = day.free.without(&reserved.within(day.day));
        let mut limit = (!person.spare.is_zero()).then(|| open.length() - person.spare);
        if let Some(cap) = person.max_per_day.filter(|_| !for_habits.is_zero()) {
            let under_cap = cap - day.worked - for_habits;
            limit = Some(limit.map_or(under_cap, |limit| limit.min(under_cap)));
        }
        let hours = grid.inside(&day.free);
        (!hours.is_empty()).then(|| Workday {
            person: index,
            hours,
            size: grid.slots_for(day.hours.length()),
            taken: grid.slots_for(day.hours.length() - open.length()),
            limit: limit.map(|limit| grid.slots_within(limit).max(0)),
        })
    };
    let days = day_hours(input, person, given, grid.span(0, grid.horizon()));
    days.into_iter().filter_map(workday).collect()
}
