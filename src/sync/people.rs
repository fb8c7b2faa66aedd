//! The busy time of other people, less our own events.
//!
//! Google merges what touches, so an invitation that shows in a guest's calendar looks like any other meeting.

use std::collections::BTreeSet;

use super::own::RemoteState;
use crate::domain::time::Span;
use crate::domain::time::span_set::SpanSet;
use crate::store::State;

/// Each is a person and the id of a block that shows in their busy time.
pub type OwnInvitations = BTreeSet<(String, String)>;

/// `busy` less the blocks that show in it, which are added to `echoes`. `state` holds the reading before this one.
pub fn without_own(
    person: &str,
    mut busy: Vec<Span>,
    found: &RemoteState,
    state: &State,
    echoes: &mut OwnInvitations,
) -> SpanSet {
    let is_theirs = |calendar: &str| calendar.eq_ignore_ascii_case(person);
    let own = found.events.iter().filter(|(_, own)| {
        !own.event.content.free
            && (is_theirs(&own.calendar)
                || own.event.content.guests.contains(&person.to_lowercase()))
    });
    let before = state.coverage.as_ref().zip(state.people.get(person));
    let explained: SpanSet = own
        .clone()
        .map(|(_, own)| own.span)
        .chain(before.iter().flat_map(|(_, busy)| busy.iter()))
        .collect();

    let mut merged = Vec::new();
    for (id, own) in own {
        let echo = (person.to_owned(), id.clone());
        // Time that grew around a block which did not show before is another meeting, laid over it.
        let is_echo = |around: &Span| {
            let is_nothing_new = |window: Span| {
                around
                    .intersection(&window)
                    .is_none_or(|known| explained.covers(known))
            };
            is_theirs(&own.calendar)
                || before.is_none_or(|(coverage, _)| {
                    coverage.echoes.contains(&echo) || is_nothing_new(coverage.window)
                })
        };
        if let Some(alone) = busy.iter().position(|span| *span == own.span) {
            busy.swap_remove(alone);
        } else if busy
            .iter()
            .any(|around| around.hull(&own.span) == *around && is_echo(around))
        {
            merged.push(own.span);
        } else {
            continue;
        }
        echoes.insert(echo);
    }
    SpanSet::from_iter(busy).without(&SpanSet::from_iter(merged))
}
