//! The busy time of other people, less our own events.
//!
//! Google merges what touches, so an invitation that shows in a guest's calendar looks like any other meeting.

use std::collections::BTreeSet;

use super::own::Found;
use crate::domain::time::Span;
use crate::domain::time::span_set::Spans;
use crate::store::Ledger;

/// Each is a person and the id of a block that shows in their busy time.
pub type Echoes = BTreeSet<(String, String)>;

/// `busy` less the blocks that show in it, which are added to `echoes`. `ledger` holds the reading before this one.
pub fn without_own(
    person: &str,
    mut busy: Vec<Span>,
    found: &Found,
    ledger: &Ledger,
    echoes: &mut Echoes,
) -> Spans {
    let is_theirs = |calendar: &str| calendar.eq_ignore_ascii_case(person);
    let own = found.events.iter().filter(|(_, own)| {
        !own.event.content.free
            && (is_theirs(&own.calendar)
                || own.event.content.guests.contains(&person.to_lowercase()))
    });
    let before = ledger.view.as_ref().zip(ledger.people.get(person));
    let explained: Spans = own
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
                    .clip(&window)
                    .is_none_or(|known| explained.covers(known))
            };
            is_theirs(&own.calendar)
                || before.is_none_or(|(view, _)| {
                    view.echoes.contains(&echo) || is_nothing_new(view.window)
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
    Spans::from_iter(busy).without(&Spans::from_iter(merged))
}
