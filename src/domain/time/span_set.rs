//! Sets of time, as sorted spans that neither overlap nor touch.

use chrono::TimeDelta;

use super::Span;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SpanSet(Vec<Span>);

impl FromIterator<Span> for SpanSet {
    fn from_iter<I: IntoIterator<Item = Span>>(spans: I) -> Self {
        let mut sorted: Vec<Span> = spans.into_iter().filter(|span| !span.is_empty()).collect();
        sorted.sort_unstable();
        sorted.dedup_by(|next, last| {
            let joined = next.start <= last.end;
            if joined {
                last.end = last.end.max(next.end);
            }
            joined
        });
        Self(sorted)
    }
}

impl SpanSet {
    pub fn iter(&self) -> impl Iterator<Item = Span> + '_ {
        self.0.iter().copied()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn length(&self) -> TimeDelta {
        self.iter().map(|span| span.length()).sum()
    }

    pub fn longest(&self) -> TimeDelta {
        self.iter()
            .map(|span| span.length())
            .max()
            .unwrap_or_default()
    }

    /// Whether all of `span` is in the set.
    pub fn covers(&self, span: Span) -> bool {
        self.overlapping(span)
            .next()
            .is_some_and(|own| own.start <= span.start && span.end <= own.end)
    }

    pub fn overlaps(&self, span: Span) -> bool {
        self.overlapping(span).next().is_some()
    }

    /// How much of `span` is in the set.
    pub fn length_within(&self, span: Span) -> TimeDelta {
        self.overlapping(span)
            .filter_map(|own| own.intersection(&span))
            .map(|shared| shared.length())
            .sum()
    }

    pub fn within(&self, window: Span) -> SpanSet {
        Self(
            self.overlapping(window)
                .filter_map(|own| own.intersection(&window))
                .collect(),
        )
    }

    pub fn union(&self, other: &SpanSet) -> SpanSet {
        self.iter().chain(other.iter()).collect()
    }

    pub fn intersection(&self, other: &SpanSet) -> SpanSet {
        self.without(&self.without(other))
    }

    pub fn without(&self, other: &SpanSet) -> SpanSet {
        let mut rest = Vec::with_capacity(self.0.len());
        for mut own in self.iter() {
            for cut in other.overlapping(own) {
                rest.push(Span::new(own.start, cut.start));
                own.start = cut.end;
            }
            rest.push(own);
        }
        rest.retain(|span| !span.is_empty());
        Self(rest)
    }

    fn overlapping(&self, span: Span) -> impl Iterator<Item = Span> + '_ {
        let first = self.0.partition_point(|own| own.end <= span.start);
        self.0[first..]
            .iter()
            .copied()
            .take_while(move |own| own.start < span.end)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::domain::time::Moment;

    fn span(start: i64, end: i64) -> Span {
        Span::new(
            Moment::UNIX_EPOCH + TimeDelta::hours(start),
            Moment::UNIX_EPOCH + TimeDelta::hours(end),
        )
    }

    fn set(edges: &[(i64, i64)]) -> SpanSet {
        edges.iter().map(|&(start, end)| span(start, end)).collect()
    }

    #[test]
    fn touching_and_nested_spans_join() {
        let joined = set(&[(4, 6), (0, 4), (1, 2), (8, 8), (9, 10)]);
        assert_eq!(joined.iter().collect::<Vec<_>>(), [span(0, 6), span(9, 10)]);
        assert!(
            joined.covers(span(3, 5))
                && !joined.covers(span(5, 10))
                && !joined.overlaps(span(6, 9))
        );
    }

    #[test]
    fn cuts_may_reach_over_either_end() {
        let rest = set(&[(2, 8), (10, 12), (14, 20)]).without(&set(&[(0, 3), (5, 6), (7, 15)]));
        assert_eq!(rest, set(&[(3, 5), (6, 7), (15, 20)]));
        assert_eq!(rest.length_within(span(4, 16)), TimeDelta::hours(3));
    }
}
