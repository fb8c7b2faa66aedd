//! The legs between places. The planner only leaves room for them; this picks a time to draw each at.

use chrono::TimeDelta;

use crate::domain::people::PersonId;
use crate::domain::time::span_set::SpanSet;
use crate::domain::time::{Span, date_of};
use crate::planner::PlanningInput;

pub struct Leg<'a> {
    pub span: Span,
    pub from: &'a str,
    pub to: &'a str,
}

/// Each is as late as it can be, in free time if there is enough. A change of place overnight is not a leg.
pub fn legs<'a>(input: &PlanningInput<'a>, person: &PersonId, window: Span) -> Vec<Leg<'a>> {
    let PlanningInput { settings, zone, .. } = *input;
    let near = window.widened(TimeDelta::days(1));
    let meetings = input
        .busy
        .iter()
        .filter(|busy| busy.person == *person && busy.span.overlaps(&near));
    let blocks = input
        .blocks
        .iter()
        .filter(|block| block.counts() && block.who.has(person) && block.span.overlaps(&near));
    let entries: Vec<(Span, Option<usize>)> = meetings
        .map(|busy| (busy.span, settings.place_of(&busy.location)))
        .chain(blocks.map(|block| {
            (
                block.span,
                block
                    .place
                    .as_ref()
                    .and_then(|name| settings.place_named(name)),
            )
        }))
        .collect();
    let taken: SpanSet = entries.iter().map(|(span, _)| *span).collect();
    let mut stays: Vec<(Span, usize)> = entries
        .iter()
        .filter_map(|&(span, place)| Some((span, place?)))
        .collect();
    stays.sort();

    let mut legs = Vec::new();
    let mut last: Option<(Span, usize)> = None;
    for (stay, there) in stays {
        if let Some((before, here)) = last {
            let between = Span::new(before.end, stay.start);
            let length = settings.places[here].travel[there];
            let is_overnight = date_of(zone, between.start) != date_of(zone, between.end)
                && between.length() > length;
            let free = [between].into_iter().collect::<SpanSet>().without(&taken);
            let arrival = free
                .iter()
                .filter(|gap| gap.length() >= length)
                .last()
                .unwrap_or(between)
                .end;
            let span = Span::new(arrival - length, arrival)
                .intersection(&between)
                .filter(|span| span.overlaps(&window));
            let from = &*settings.places[here].name;
            let to = &*settings.places[there].name;
            if !is_overnight {
                legs.extend(span.map(|span| Leg { span, from, to }));
            }
        }
        last = last
            .filter(|(before, _)| before.end > stay.end)
            .or(Some((stay, there)));
    }
    legs
}
