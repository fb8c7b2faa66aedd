//! The slots of a plan, and the step between them and clock time.

use chrono::{Offset, TimeDelta};

use crate::domain::time::span_set::SpanSet;
use crate::domain::time::{Moment, Span, Zone};
use crate::solver;
use crate::solver::Slot;

/// Slots whose edges are whole multiples of the slot length on the local clock.
#[derive(Clone)]
pub struct Grid {
    slot: TimeDelta,
    /// Never empty.
    edges: Vec<Moment>,
    /// Slots that a clock change has given another length. Nothing is planned in them.
    uneven: SpanSet,
}

impl Grid {
    pub fn covering(window: Span, slot: TimeDelta, zone: Zone) -> Self {
        let past_edge = |moment: Moment| {
            let offset = moment.with_timezone(&zone).offset().fix().local_minus_utc();
            TimeDelta::seconds(
                (moment.timestamp() + i64::from(offset)).rem_euclid(slot.num_seconds()),
            )
        };
        let mut edge = window.start - past_edge(window.start);
        let mut edges = vec![edge];
        let mut uneven = Vec::new();
        while edge < window.end {
            let mut next = edge + slot;
            let over = past_edge(next);
            if !over.is_zero() {
                // The edge before may lie on the other side of the clock change, where it is none.
                next += if next - over > edge && past_edge(next - over).is_zero() {
                    -over
                } else {
                    slot - over
                };
                uneven.push(Span::new(edge, next));
            }
            edges.push(next);
            edge = next;
        }
        Self {
            slot,
            edges,
            uneven: uneven.into_iter().collect(),
        }
    }

    /// Whole minutes, from the one that holds `now`. It has no horizon, and serves only to measure.
    pub fn of_minutes(now: Moment) -> Self {
        Self::covering(Span::new(now, now), TimeDelta::minutes(1), Zone::UTC)
    }

    pub fn horizon(&self) -> Slot {
        self.edges.len() as Slot - 1
    }

    /// The last edge at or before `moment`. Outside the grid, slots go on evenly.
    pub fn floor(&self, moment: Moment) -> Slot {
        match self.edges.partition_point(|edge| *edge <= moment) {
            0 => self.slots_within(moment - self.edges[0]),
            all if all == self.edges.len() => {
                self.horizon() + self.slots_within(moment - self.edges[all - 1])
            }
            after => after as Slot - 1,
        }
    }

    /// The first edge at or after `moment`.
    pub fn ceil(&self, moment: Moment) -> Slot {
        self.floor(moment - TimeDelta::seconds(1)) + 1
    }

    pub fn moment(&self, slot: Slot) -> Moment {
        let nearest = slot.clamp(0, self.horizon());
        self.edges[nearest as usize] + self.slot * (slot - nearest)
    }

    pub fn span(&self, start: Slot, duration: Slot) -> Span {
        Span::new(self.moment(start), self.moment(start + duration))
    }

    /// The start and duration of a span whose ends are both edges.
    pub fn exactly(&self, span: Span) -> Option<(Slot, Slot)> {
        let start = self.floor(span.start);
        let end = self.floor(span.end);
        (0 <= start
            && start < end
            && end <= self.horizon()
            && self.span(start, end - start) == span)
            .then_some((start, end - start))
    }

    /// The slots that `span` touches.
    pub fn around(&self, span: Span) -> solver::Span {
        solver::Span::new(self.floor(span.start), self.ceil(span.end))
    }

    /// The runs of whole slots that lie inside `time`.
    pub fn inside(&self, time: &SpanSet) -> Vec<solver::Span> {
        let runs = time.without(&self.uneven);
        let runs = runs.iter().map(|span| {
            solver::Span::new(
                self.ceil(span.start).max(0),
                self.floor(span.end).min(self.horizon()),
            )
        });
        runs.filter(|run| run.start < run.end).collect()
    }

    /// A length in slots, rounded up.
    pub fn slots_for(&self, length: TimeDelta) -> Slot {
        -self.slots_within(-length)
    }

    /// A length in slots, rounded down.
    pub fn slots_within(&self, length: TimeDelta) -> Slot {
        // Far beyond any horizon, and far from overflow.
        const FARTHEST: i64 = 10_000_000;
        length
            .num_seconds()
            .div_euclid(self.slot.num_seconds())
            .clamp(-FARTHEST, FARTHEST) as Slot
    }

    pub fn length(&self, slots: Slot) -> TimeDelta {
        self.slot * slots
    }
}

#[cfg(test)]
mod tests {
    use chrono::Timelike;
    use chrono_tz::Asia::Kathmandu;
    use chrono_tz::Australia::Lord_Howe;
    use chrono_tz::Europe::Berlin;

    use super::*;

    fn at(text: &str) -> Moment {
        text.parse().unwrap()
    }

    #[test]
    fn edges_follow_the_local_clock() {
        let window = Span::new(
            at("2027-01-04T08:10:00+05:45"),
            at("2027-01-04T12:00:00+05:45"),
        );
        let grid = Grid::covering(window, TimeDelta::hours(1), Kathmandu.into());
        assert_eq!(
            (grid.moment(0), grid.horizon()),
            (at("2027-01-04T08:00:00+05:45"), 4)
        );
        let rounded = |text| (grid.floor(at(text)), grid.ceil(at(text)));
        assert_eq!(rounded("2027-01-04T09:00:00+05:45"), (1, 1));
        assert_eq!(rounded("2027-01-04T09:01:00+05:45"), (1, 2));
        assert_eq!(rounded("2027-01-04T06:30:00+05:45"), (-2, -1));
        assert_eq!(rounded("2027-01-04T14:30:00+05:45"), (6, 7));
    }

    #[test]
    fn slots_stay_whole_and_on_the_local_clock_through_any_clock_change() {
        let changes = [
            (Berlin.into(), "2027-03-27"),
            (Berlin.into(), "2027-10-30"),
            (Lord_Howe.into(), "2027-04-02"),
            (Lord_Howe.into(), "2027-10-01"),
        ];
        for ((zone, date), hours) in changes
            .into_iter()
            .flat_map(|change| [1, 2, 3, 8, 24].map(|hours| (change, hours)))
        {
            let start = at(&format!("{date}T00:00:00Z"));
            let slot = TimeDelta::hours(hours);
            let window = Span::new(start, start + TimeDelta::days(4));
            let grid = Grid::covering(window, slot, zone);
            let usable: Vec<Slot> = grid
                .inside(&[window].into_iter().collect())
                .into_iter()
                .flat_map(|run| run.start..run.end)
                .collect();
            assert!(usable.len() as i64 >= 96 / hours - 3);
            for span in usable.into_iter().map(|index| grid.span(index, 1)) {
                let seconds = [span.start, span.end]
                    .map(|edge| edge.with_timezone(&zone).num_seconds_from_midnight());
                assert_eq!(
                    (
                        span.length(),
                        seconds.map(|s| i64::from(s) % slot.num_seconds())
                    ),
                    (slot, [0, 0]),
                    "{span:?}"
                );
            }
        }
    }
}
