//! Stretches of slots, and sorted lists of them.

use serde::{Deserialize, Serialize};

/// A point or a length in slots.
pub type Slot = i32;

/// Beyond every slot of a valid problem, yet safe to add a length to.
pub const FAR: Slot = 1_000_000_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(expecting = "[start, end]")]
pub struct Span {
    pub start: Slot,
    pub end: Slot,
}

impl Span {
    pub const ALL: Self = Self { start: 0, end: FAR };
    pub const NONE: Self = Self { start: 0, end: 0 };

    pub fn new(start: Slot, end: Slot) -> Self {
        Self { start, end }
    }

    /// Negative for the intersection of spans that lie apart.
    pub fn len(self) -> Slot {
        self.end - self.start
    }

    pub fn intersection(self, other: Self) -> Self {
        Self {
            start: self.start.max(other.start),
            end: self.end.min(other.end),
        }
    }

    pub fn hull(self, other: Self) -> Self {
        Self {
            start: self.start.min(other.start),
            end: self.end.max(other.end),
        }
    }

    pub fn contains(self, other: Self) -> bool {
        self.start <= other.start && other.end <= self.end
    }

    #[inline]
    pub fn overlaps(self, other: Self) -> bool {
        self.start < other.end && other.start < self.end
    }

    pub fn widened(self, before: Slot, after: Slot) -> Self {
        Self {
            start: self.start - before,
            end: self.end + after,
        }
    }
}

/// Those of the sorted `spans` that reach into `range`.
pub fn touching(spans: &[Span], range: Span) -> &[Span] {
    let rest = &spans[spans.partition_point(|span| span.end <= range.start)..];
    &rest[..rest.partition_point(|span| span.start < range.end)]
}

/// Sorts the spans, and joins those that overlap.
pub fn unite(spans: &mut Vec<Span>) {
    spans.sort_unstable();
    spans.dedup_by(|next, kept| {
        let overlaps = next.start < kept.end;
        kept.end = if overlaps {
            kept.end.max(next.end)
        } else {
            kept.end
        };
        overlaps
    });
}

/// Whether one of the sorted `spans` holds all of `span`.
pub fn covers(spans: &[Span], span: Span) -> bool {
    spans
        .get(spans.partition_point(|other| other.end < span.end))
        .is_some_and(|other| other.contains(span))
}

/// The slots of `span` that lie in the sorted `spans`.
#[inline]
pub fn overlap(spans: &[Span], span: Span) -> Slot {
    let shared = touching(spans, span).iter();
    shared.map(|other| other.intersection(span).len()).sum()
}

pub fn net(spans: &[Span]) -> Slot {
    spans.iter().map(|span| span.len()).sum()
}

/// What is left of the sorted `spans` without the `holes`, which are sorted by start and may overlap.
#[inline]
pub fn subtract(spans: impl IntoIterator<Item = Span>, holes: &[Span], mut keep: impl FnMut(Span)) {
    let mut next = 0;
    let mut covered = -FAR;
    for span in spans {
        let mut start = span.start.max(covered);
        while let Some(hole) = holes.get(next).filter(|hole| hole.start < span.end) {
            if hole.start > start {
                keep(Span::new(start, hole.start));
            }
            covered = covered.max(hole.end);
            start = start.max(covered);
            next += 1;
        }
        if start < span.end {
            keep(Span::new(start, span.end));
        }
    }
}

/// The stretches between changes of load, each with its load if it has any.
pub fn loads(changes: &mut [(Slot, i32)]) -> impl Iterator<Item = (Span, i32)> {
    changes.sort_unstable();
    let mut load = 0;
    changes.windows(2).filter_map(move |pair| {
        load += pair[0].1;
        (load > 0 && pair[0].0 < pair[1].0).then(|| (Span::new(pair[0].0, pair[1].0), load))
    })
}
