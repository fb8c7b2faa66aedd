//! The terms of one workday: the spare time that it uses, its switches and its slivers.

use super::score::{Score, Utility};
use crate::solver::problem::{Shape, Workday};
use crate::solver::span::{Slot, Span, overlap};

/// `parts` are those that take attention, each with its activity, by start. Those outside the day's hours are passed
/// over.
pub fn score(day: &Workday, shape: &Shape, parts: impl Iterator<Item = (usize, Span)>) -> Score {
    let mut load = 0;
    let mut longest = 0;
    let mut switches = 0;
    let mut slivers = 0;
    let mut last_activity = None;
    let mut free_from = 0;
    for (activity, span) in parts {
        let slots = overlap(&day.hours, span);
        if slots == 0 {
            continue;
        }
        load += slots;
        longest = longest.max(slots);
        switches += Slot::from(last_activity.is_some_and(|last| last != activity));
        last_activity = Some(activity);
        slivers += sliver_slots(day, shape, Span::new(free_from, span.start));
        free_from = free_from.max(span.end);
    }
    slivers += sliver_slots(day, shape, Span::new(free_from, Slot::MAX));

    let fullness = f64::from(day.taken + load - longest) / f64::from(day.size);
    let weight = (4.0 * fullness - 2.0).clamp(0.0, 1.0);
    let cost = shape.switch_cost * f64::from(switches) + shape.sliver_cost * f64::from(slivers);
    Score {
        spare: -spare_cost(day, load),
        utility: Utility::of(-weight * cost),
        ..Score::default()
    }
}

/// One full day is better than several that are nearly so, as the others can then absorb what goes wrong.
#[inline]
fn spare_cost(day: &Workday, load: Slot) -> Slot {
    match day.limit {
        Some(limit) if load > limit => load - limit + (day.size + 3) / 4,
        _ => 0,
    }
}

#[inline]
fn sliver_slots(day: &Workday, shape: &Shape, free: Span) -> Slot {
    if free.end <= free.start {
        return 0;
    }
    let stretches = day.hours.iter().map(|open| open.intersection(free).len());
    stretches
        .filter(|len| (1..shape.useful).contains(len))
        .sum()
}
