//! An activity in the form that the search reads.

use crate::solver::constraints::BinaryConstraint;
use crate::solver::objective::curve::Curve;
use crate::solver::objective::preference::SoftRelation;
use crate::solver::objective::score::Rank;
use crate::solver::part::Part;
use crate::solver::problem::{Activity, RelationKind};
use crate::solver::span::{FAR, Slot, Span};

/// One place at which an activity may be done.
#[derive(Clone, Debug)]
pub struct LocationOption {
    /// A row of the model's travel table, in which zero is anywhere.
    pub location: usize,
    pub utility: f64,
    /// The domain, less the notice and all that fixed time rules out at this place.
    pub windows: Vec<Span>,
}

impl LocationOption {
    pub fn window_around(&self, span: Span) -> Option<Span> {
        let first = self.windows.partition_point(|window| window.end < span.end);
        self.windows
            .get(first)
            .copied()
            .filter(|window| window.start <= span.start)
    }
}

/// A previous part that the activity's own rules and fixed time still allow.
#[derive(Clone, Copy, Debug)]
pub struct PreviousPart {
    pub part: Part,
    pub frozen: bool,
}

#[derive(Clone, Debug)]
pub struct ActivitySpec {
    /// The least and the most that its parts add up to.
    pub min_duration: Slot,
    pub max_duration: Slot,
    /// The bounds of one part.
    pub shortest: Slot,
    pub longest: Slot,
    pub splits: bool,
    pub gap: Slot,
    pub span: Slot,
    pub attention: i32,
    /// [`FAR`] when being late does not lower its rank.
    pub due: Slot,
    /// The utility at the least length, and that of each further slot.
    pub base: f64,
    pub per_slot: f64,
    pub part_cost: f64,
    pub curve: Curve,
    /// Whether the curve ends higher than it starts.
    pub rises: bool,
    /// Spread and compactness, each with its utility.
    pub self_preferences: Vec<(SoftRelation, f64)>,
    pub location_options: Vec<LocationOption>,
    /// From its first usable slot to its last.
    pub range: Span,
    /// Sorted by part.
    pub previous_parts: Vec<PreviousPart>,
    /// The constraints on when it is placed.
    pub constraints: Vec<BinaryConstraint>,
    /// Activities that it implies, that imply it, and that it excludes.
    pub needs: Vec<usize>,
    pub needed_by: Vec<usize>,
    pub excludes: Vec<usize>,
    /// Indices of the model's preferences that name it.
    pub preferences: Vec<usize>,
    /// Whether caps or `different_days` bind it.
    pub daily: bool,
    pub placed_rank: Rank,
    pub on_time_rank: Rank,
}

impl ActivitySpec {
    /// Its relations and ranks are the model's to add.
    pub(super) fn new(
        activity: &Activity,
        location_options: Vec<LocationOption>,
        previous_parts: Vec<PreviousPart>,
    ) -> Self {
        let min_duration = activity.duration.min;
        let max_duration = activity.duration.max;
        let low = activity.utility.at_min;
        let high = activity.utility.at_max;
        let size = activity.part_sizes();
        let ends = location_options.iter().flat_map(|location_option| {
            location_option
                .windows
                .first()
                .into_iter()
                .chain(location_option.windows.last())
                .copied()
        });
        let range = ends
            .chain(previous_parts.iter().map(|previous| previous.part.span()))
            .reduce(|a, b| Span::new(a.start.min(b.start), a.end.max(b.end)))
            .unwrap_or_default();
        let self_preferences = [
            (activity.spread, RelationKind::MinDistance),
            (activity.compact, RelationKind::MaxDistance),
        ]
        .into_iter()
        .filter_map(|(preference, kind)| {
            preference.map(|w| {
                (
                    SoftRelation {
                        kind,
                        distance: w.distance,
                    },
                    w.utility,
                )
            })
        });
        let curve = Curve::new(&activity.time_utility, range);
        Self {
            min_duration,
            max_duration,
            shortest: size.min.min(max_duration + 1),
            longest: size.max.min(max_duration),
            splits: activity.parts.is_some(),
            gap: activity.parts.map_or(0, |parts| parts.min_gap),
            span: activity
                .parts
                .and_then(|parts| parts.max_span)
                .unwrap_or(FAR),
            attention: activity.attention.into(),
            due: match activity.due {
                Some(due) if activity.priority > 0 => due.clamp(0, FAR),
                _ => FAR,
            },
            base: if min_duration == max_duration {
                high
            } else {
                low
            },
            per_slot: if min_duration == max_duration {
                0.0
            } else {
                (high - low) / f64::from(max_duration - min_duration)
            },
            part_cost: activity.parts.map_or(0.0, |parts| parts.cost),
            rises: range.len() > 0
                && curve.mean(Span::new(range.end - 1, range.end))
                    > curve.mean(Span::new(range.start, range.start + 1)),
            curve,
            self_preferences: self_preferences.collect(),
            location_options,
            range,
            previous_parts,
            constraints: Vec::new(),
            needs: Vec::new(),
            needed_by: Vec::new(),
            excludes: Vec::new(),
            preferences: Vec::new(),
            daily: false,
            placed_rank: 0,
            on_time_rank: 0,
        }
    }

    pub fn previous(&self, part: Part) -> Option<&PreviousPart> {
        self.previous_parts
            .binary_search_by_key(&part, |previous| previous.part)
            .ok()
            .map(|i| &self.previous_parts[i])
    }

    /// The fewest parts that hold so many slots.
    pub fn parts_for(&self, slots: Slot) -> Slot {
        if slots <= self.longest {
            Slot::from(slots > 0)
        } else {
            (slots + self.longest - 1) / self.longest
        }
    }

    /// Whether further parts, or none, can bring `placed` slots to a total from `min_duration` to `max_duration`.
    pub fn can_reach(&self, placed: Slot, min_duration: Slot, max_duration: Slot) -> bool {
        let parts = self.parts_for(min_duration - placed);
        placed + parts * self.shortest <= max_duration
            && (self.splits || parts <= Slot::from(placed == 0))
    }

    /// The longest next part, of at most `room` slots, after which a total from `min_duration` to `max_duration` is in
    /// reach.
    #[inline]
    pub fn next_size(
        &self,
        placed: Slot,
        room: Slot,
        min_duration: Slot,
        max_duration: Slot,
    ) -> Option<Slot> {
        let size = room.min(self.longest).min(max_duration - placed);
        if size < self.shortest {
            return None;
        }
        let size = size.min(
            max_duration - placed - self.parts_for(min_duration - placed - size) * self.shortest,
        );
        (size >= self.shortest && self.can_reach(placed + size, min_duration, max_duration))
            .then_some(size)
    }

    /// What the activity earns by itself with these parts.
    pub fn utility(&self, parts: &[Part]) -> f64 {
        if parts.is_empty() {
            return 0.0;
        }
        let mut slots = 0;
        let mut earned = 0.0;
        for part in parts {
            slots += part.len();
            earned += self.curve.sum(part.span())
                + self.location_options[part.location_option].utility * f64::from(part.len());
        }
        let mut utility = self.base
            + self.per_slot * f64::from(slots - self.min_duration)
            + earned / f64::from(slots);
        for (relation, worth) in &self.self_preferences {
            utility += worth * relation.share(parts, parts);
        }
        utility - self.part_cost * (parts.len() - 1) as f64
    }
}
