//! Refuses a malformed or contradictory problem, and names the place.

mod people;

use std::fmt::Display;

use super::{Activity, ActivityId, Capacity, Day, Problem, RelationKind, TOP_PRIORITY, Workday};
use crate::solver::span::{Slot, Span};

// These bounds keep sums of slots inside a `Slot`, and scores inside their integers.
const MAX_HORIZON: Slot = 10_000_000;
const MAX_SLOTS: Slot = 200_000_000;
const MAX_ACTIVITIES: usize = 10_000;
const MAX_PREVIOUS: usize = 1_000_000;
const MAX_MARGIN: usize = 1_000;
/// Of one activity.
pub const MAX_PARTS: Slot = 40_000;
pub const MAX_UTILITY: f64 = 1e10;
const MAX_MOVE_COST: f64 = 1e18;

/// What is wrong with a problem, and where.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{place}: {cause}")]
pub struct Invalid {
    pub place: String,
    pub cause: String,
}

type Outcome = Result<(), Invalid>;

impl Invalid {
    pub fn new(place: impl Display, cause: impl Display) -> Self {
        Self {
            place: place.to_string(),
            cause: cause.to_string(),
        }
    }

    fn under(self, parent: impl Display) -> Self {
        Self {
            place: format!("{parent}.{}", self.place),
            cause: self.cause,
        }
    }
}

pub fn validate(problem: &Problem) -> Outcome {
    within("horizon", problem.horizon, 0, MAX_HORIZON)?;
    within(
        "activities (their number)",
        problem.activities.len(),
        0,
        MAX_ACTIVITIES,
    )?;
    within(
        "previous (their number)",
        problem.previous.len(),
        0,
        MAX_PREVIOUS,
    )?;
    within("move_cost", problem.move_cost, 0.0, MAX_MOVE_COST)?;
    point("notice", problem.notice)?;
    length("buffer", problem.buffer)?;
    travel(&problem.travel)?;
    people::validate(problem)?;
    for (i, a) in problem.activities.iter().enumerate() {
        activity(problem, a)
            .map_err(|e| e.under(format_args!("activities[{i}] ({:?})", a.name)))?;
    }
    for (i, c) in problem.constraints.iter().enumerate() {
        link(problem, c.kind, [c.a, c.b], c.distance)
            .map_err(|e| e.under(format_args!("constraints[{i}]")))?;
    }
    for (i, p) in problem.preferences.iter().enumerate() {
        let checked = match p.kind {
            RelationKind::Excludes | RelationKind::DifferentDays => {
                Err(Invalid::new("type", "can only be a constraint"))
            }
            kind => link(problem, kind, [p.a, p.b], p.distance)
                .and_then(|()| utility("utility", p.utility)),
        };
        checked.map_err(|e| e.under(format_args!("preferences[{i}]")))?;
    }
    for (i, p) in problem.previous.iter().enumerate() {
        known(problem, format_args!("previous[{i}].activity"), p.activity)?;
        point(format_args!("previous[{i}].start"), p.start)?;
        length(format_args!("previous[{i}].duration"), p.duration)?;
    }
    for (i, &id) in problem.queue.iter().enumerate() {
        known(problem, format_args!("queue[{i}]"), id)?;
    }
    for (i, c) in problem.capacities.iter().enumerate() {
        capacity(problem, c).map_err(|e| e.under(format_args!("capacities[{i}]")))?;
    }
    workdays(problem)?;
    taken_time(problem)
}

fn workdays(problem: &Problem) -> Outcome {
    for (i, day) in problem.workdays.iter().enumerate() {
        let own = || {
            within("hours (their number)", day.hours.len(), 1, usize::MAX)?;
            intervals("hours", &day.hours, problem.horizon)?;
            within("size", day.size, 1, MAX_SLOTS)?;
            length("taken", day.taken)?;
            day.limit.map_or(Ok(()), |limit| length("limit", limit))
        };
        own().map_err(|e| e.under(format_args!("workdays[{i}]")))?;
    }
    for person in 0..problem.headcount() {
        let own = problem.workdays.iter().filter(|day| day.person == person);
        let extents = own.map(Workday::extent);
        sorted("workdays", extents.map(|span| [span.start, span.end]))?;
    }
    cost("shape.switch_cost", problem.shape.switch_cost)?;
    cost("shape.sliver_cost", problem.shape.sliver_cost)?;
    length("shape.useful", problem.shape.useful)
}

/// An activity's margin, squeeze and pace.
fn comfort(problem: &Problem, a: &Activity) -> Outcome {
    within("margin (its length)", a.margin.len(), 0, MAX_MARGIN)?;
    if a.due.is_none() && !a.margin.is_empty() {
        return Err(Invalid::new("margin", "needs a due"));
    }
    for (i, &end) in a.margin.iter().enumerate() {
        let latest = a.due.unwrap_or(0).min(MAX_SLOTS);
        within(format_args!("margin[{i}]"), end, -MAX_SLOTS, latest)?;
    }
    sorted("margin", a.margin.iter().map(|&end| [end, end]))?;
    if let Some(squeeze) = &a.squeeze {
        within("squeeze.size", squeeze.size.unwrap_or(1), 1, MAX_SLOTS)?;
        length("squeeze.min_gap", squeeze.min_gap.unwrap_or(0))?;
        intervals("squeeze.domain", &squeeze.domain, problem.horizon)?;
        let work = a.duration.max.min(problem.horizon);
        if work / a.part_sizes().max.max(1) > MAX_PARTS {
            let cause = format_args!("makes more than {MAX_PARTS} parts");
            return Err(Invalid::new("squeeze", cause));
        }
    }
    if let Some(pace) = &a.pace {
        cost("pace.cost", pace.cost)?;
        for (i, share) in pace.shares.iter().enumerate() {
            point(format_args!("pace.shares[{i}]"), share.start)?;
        }
        let starts = pace.shares.iter().map(|share| [share.start; 2]);
        sorted("pace.shares", starts)?;
    }
    if let Some(long) = a.parts.and_then(|parts| parts.long) {
        length("parts.long.length", long.length)?;
        cost("parts.long.cost", long.cost)?;
    }
    Ok(())
}

fn intervals(key: &str, spans: &[Span], horizon: Slot) -> Outcome {
    for (i, span) in spans.iter().enumerate() {
        range(
            format_args!("{key}[{i}]"),
            [span.start, span.end],
            0,
            horizon,
        )?;
    }
    sorted(key, spans.iter().map(|span| [span.start, span.end]))
}

fn capacity(problem: &Problem, capacity: &Capacity) -> Outcome {
    let Span { start, end } = capacity.window;
    range("window", [start, end], -MAX_SLOTS, MAX_SLOTS)?;
    within("limit", capacity.limit, 0, Slot::MAX)?;
    let mut members = capacity.members.iter().flatten();
    members.try_for_each(|&id| known(problem, "members", id))
}

fn taken_time(problem: &Problem) -> Outcome {
    for (i, f) in problem.fixed.iter().enumerate() {
        range(
            format_args!("fixed[{i}]"),
            [f.start, f.end],
            -MAX_SLOTS,
            MAX_SLOTS,
        )?;
        within(format_args!("fixed[{i}].attention"), f.attention, 0, 100)?;
        f.location.map_or(Ok(()), |l| {
            location(problem, format_args!("fixed[{i}].location"), l)
        })?;
    }
    days(&problem.days)
}

fn days(days: &[Day]) -> Outcome {
    for (i, day) in days.iter().enumerate() {
        range(
            format_args!("days[{i}]"),
            [day.start, day.end],
            -MAX_SLOTS,
            MAX_SLOTS,
        )?;
        day.cap.map_or(Ok(()), |cap| {
            within(format_args!("days[{i}].cap"), cap, 0, Slot::MAX)
        })?;
    }
    sorted("days", days.iter().map(|day| [day.start, day.end]))
}

fn travel(rows: &[Vec<Slot>]) -> Outcome {
    for (i, row) in rows.iter().enumerate() {
        if row.len() != rows.len() {
            let cause = format!(
                "has {} entries, but the matrix has {} rows",
                row.len(),
                rows.len()
            );
            return Err(Invalid::new(format_args!("travel[{i}]"), cause));
        }
        row.iter()
            .enumerate()
            .try_for_each(|(j, &slots)| length(format_args!("travel[{i}][{j}]"), slots))?;
    }
    Ok(())
}

fn activity(problem: &Problem, a: &Activity) -> Outcome {
    if a.pinned.is_empty() || (a.duration.min, a.duration.max) != (0, 0) {
        range("duration", [a.duration.min, a.duration.max], 1, MAX_SLOTS)?;
    }
    for (i, part) in a.pinned.iter().enumerate() {
        let place = format_args!("pinned[{i}]");
        range(place, [part.start, part.end], -MAX_SLOTS, MAX_SLOTS)?;
        if let Some(l) = part.location {
            location(problem, format_args!("{place}.location"), l)?;
        }
    }
    utility("utility", a.utility.at_min)?;
    utility("utility", a.utility.at_max)?;
    within("priority", a.priority, 0, TOP_PRIORITY)?;
    within("attention", a.attention, 0, 100)?;
    intervals("domain", &a.domain, problem.horizon)?;
    if let Some(parts) = a.parts {
        range("parts.size", [parts.size.min, parts.size.max], 1, Slot::MAX)?;
        length("parts.min_gap", parts.min_gap)?;
        parts
            .max_span
            .map_or(Ok(()), |span| length("parts.max_span", span))?;
        utility("parts.cost", parts.cost)?;
        if a.duration.max.min(problem.horizon) / parts.size.max.saturating_add(parts.min_gap)
            > MAX_PARTS
        {
            return Err(Invalid::new(
                "parts.size",
                format_args!("makes more than {MAX_PARTS} parts"),
            ));
        }
    }
    for (i, &l) in a.locations.iter().enumerate() {
        location(problem, format_args!("locations[{i}]"), l)?;
        if a.locations[..i].contains(&l) {
            return Err(Invalid::new(
                format_args!("locations[{i}]"),
                format_args!("{l} is listed twice"),
            ));
        }
    }
    if !a.location_utility.is_empty() && a.location_utility.len() != a.locations.len() {
        return Err(Invalid::new(
            "location_utility",
            "needs one value for each of the locations",
        ));
    }
    a.location_utility
        .iter()
        .try_for_each(|&value| utility("location_utility", value))?;
    for (i, s) in a.time_utility.iter().enumerate() {
        range(
            format_args!("time_utility[{i}]"),
            [s.start, s.end],
            -MAX_SLOTS,
            MAX_SLOTS,
        )?;
        [s.at_start, s.at_end]
            .into_iter()
            .try_for_each(|value| utility(format_args!("time_utility[{i}]"), value))?;
    }
    for (key, proximity) in [("spread", a.spread), ("compact", a.compact)] {
        let Some(proximity) = proximity else { continue };
        length(format_args!("{key}.distance"), proximity.distance)?;
        utility(format_args!("{key}.utility"), proximity.utility)?;
    }
    comfort(problem, a)
}

fn link(
    problem: &Problem,
    kind: RelationKind,
    [a, b]: [ActivityId; 2],
    distance: Option<Slot>,
) -> Outcome {
    known(problem, "a", a)?;
    known(problem, "b", b)?;
    if a == b {
        return Err(Invalid::new(
            "b",
            format_args!("links {:?} to itself", problem.activity(a).name),
        ));
    }
    match (distance, kind) {
        (Some(distance), _) => length("distance", distance),
        (None, RelationKind::MinDistance | RelationKind::MaxDistance) => {
            Err(Invalid::new("distance", "is missing"))
        }
        (None, _) => Ok(()),
    }
}

fn known(problem: &Problem, place: impl Display, id: ActivityId) -> Outcome {
    if id.index() < problem.activities.len() {
        Ok(())
    } else {
        Err(Invalid::new(
            place,
            format_args!("there is no activity {}", id.index()),
        ))
    }
}

fn location(problem: &Problem, place: impl Display, location: usize) -> Outcome {
    let rows = problem.travel.len();
    if location < rows {
        return Ok(());
    }
    Err(Invalid::new(
        place,
        format_args!("there is no location {location}: travel has {rows} rows"),
    ))
}

fn sorted(key: &str, intervals: impl Iterator<Item = [Slot; 2]>) -> Outcome {
    let mut last = Slot::MIN;
    for (i, [start, end]) in intervals.enumerate() {
        if start < last {
            let cause = format!("starts at {start}, but the one before it ends at {last}");
            return Err(Invalid::new(format_args!("{key}[{i}]"), cause));
        }
        last = end;
    }
    Ok(())
}

fn range(place: impl Display, [low, high]: [Slot; 2], min: Slot, max: Slot) -> Outcome {
    if low > high {
        return Err(Invalid::new(
            place,
            format_args!("the range [{low}, {high}] is backwards"),
        ));
    }
    within(&place, low, min, max)?;
    within(&place, high, min, max)
}

fn point(place: impl Display, slot: Slot) -> Outcome {
    within(place, slot, -MAX_SLOTS, MAX_SLOTS)
}

fn length(place: impl Display, slots: Slot) -> Outcome {
    within(place, slots, 0, MAX_SLOTS)
}

fn utility(place: impl Display, value: f64) -> Outcome {
    within(place, value, -MAX_UTILITY, MAX_UTILITY)
}

fn cost(place: impl Display, value: f64) -> Outcome {
    within(place, value, 0.0, MAX_UTILITY)
}

fn within<T: PartialOrd + std::fmt::Debug>(
    place: impl Display,
    value: T,
    min: T,
    max: T,
) -> Outcome {
    if min <= value && value <= max {
        return Ok(());
    }
    Err(Invalid::new(
        place,
        format_args!("must be from {min:?} to {max:?}, and is {value:?}"),
    ))
}
