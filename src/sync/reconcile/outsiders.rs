//! The busy time of outsiders, less our own events.
//!
//! Google merges what touches, so an invitation that shows in a guest's calendar looks like any other meeting.

use std::collections::BTreeSet;

use crate::calendar::Field;
use crate::domain::ids::BlockId;
use crate::domain::time::Span;
use crate::domain::time::span_set::SpanSet;
use crate::store::BusyTime;
use crate::sync::fetch::Reading;

/// Each is an address and the id of a block that shows in their busy time.
pub type OwnInvitations = BTreeSet<(String, BlockId)>;

/// `busy` less the blocks that show in it, which are added to `own_invitations`. `before` is the reading before this
/// one.
pub fn without_own(
    address: &str,
    mut busy: Vec<Span>,
    was_invited: impl Fn(&BlockId) -> bool,
    reading: &Reading,
    before: &BusyTime,
    own_invitations: &mut OwnInvitations,
) -> SpanSet {
    let is_theirs = |calendar: &str| calendar.eq_ignore_ascii_case(address);
    let all = reading.remotes.values().flat_map(|remote| &remote.events);
    let own = all.filter(|(id, own)| {
        // Google may list a guest under another of their addresses.
        let is_guest = own.event.content.guests.contains(&address.to_lowercase())
            || (own.is_rewritten(Field::Guests) && was_invited(id));
        !own.event.content.free && (is_theirs(&own.calendar) || is_guest)
    });
    let before = before.coverage.as_ref().zip(before.outsiders.get(address));
    let explained: SpanSet = own
        .clone()
        .map(|(_, own)| own.span)
        .chain(before.iter().flat_map(|(_, busy)| busy.iter()))
        .collect();

    let mut merged = Vec::new();
    for (id, own) in own {
        let invitation = (address.to_owned(), id.clone());
        // Time that grew around a block which did not show before is another meeting, laid over it.
        let is_invitation = |around: &Span| {
            let is_nothing_new = |window: Span| {
                around
                    .intersection(&window)
                    .is_none_or(|known| explained.covers(known))
            };
            is_theirs(&own.calendar)
                || before.is_none_or(|(coverage, _)| {
                    coverage.own_invitations.contains(&invitation)
                        || is_nothing_new(coverage.window)
                })
        };
        if let Some(alone) = busy.iter().position(|span| *span == own.span) {
            busy.swap_remove(alone);
        } else if busy
            .iter()
            .any(|around| around.covers(&own.span) && is_invitation(around))
        {
            merged.push(own.span);
        } else {
            continue;
        }
        own_invitations.insert(invitation);
    }
    SpanSet::from_iter(busy).without(&SpanSet::from_iter(merged))
}
