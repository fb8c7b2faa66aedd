//! `attention` and `buffer`: the parts in a slot take at most all of it, and hold theirs a little past their end.

use super::UNBOUND;
use crate::solver::span::{Slot, Span, loads};

/// In percent.
pub const FULL: i32 = 100;

/// The least time between two parts with this much attention each.
#[inline]
pub fn separation(first: i32, second: i32, buffer: Slot) -> Slot {
    if first + second > FULL {
        buffer
    } else {
        UNBOUND
    }
}

/// Whether it can share a slot with some parts and not with others. Only then is [`separation`] not the whole rule.
#[inline]
pub fn is_partial(attention: i32) -> bool {
    0 < attention && attention < FULL
}

/// The slots in which a part holds its attention.
#[inline]
pub fn held(part: Span, buffer: Slot) -> Span {
    part.widened(0, buffer)
}

/// The attention that is held, stretch by stretch. `changes` is scratch space.
pub fn load(
    held: impl Iterator<Item = (Span, i32)>,
    changes: &mut Vec<(Slot, i32)>,
) -> impl Iterator<Item = (Span, i32)> {
    changes.clear();
    for (span, attention) in held {
        changes.extend([(span.start, attention), (span.end, -attention)]);
    }
    loads(changes)
}

/// The stretches of `load` that leave less than `attention`.
pub fn crowded(
    load: impl Iterator<Item = (Span, i32)>,
    attention: i32,
) -> impl Iterator<Item = Span> {
    load.filter(move |(_, load)| attention > 0 && load + attention > FULL)
        .map(|(span, _)| span)
}
