//! Whether a part may go where it is, and what is in its way.

use super::{Solution, TimelineEntry};
use crate::solver::constraints::Relation;
use crate::solver::model::UNBOUND;
use crate::solver::part::Part;
use crate::solver::span::{FAR, Slot, Span};

impl Solution<'_> {
    /// Whether adding the part keeps every rule but the bounds of the activity's total.
    pub fn fits(&mut self, activity: usize, part: Part) -> bool {
        self.is_open(activity, part)
            && !self.is_excluded(activity)
            && self.clashing_siblings(activity, part) == 0
            && self.keeps_constraints(activity, part)
            && self.keeps_caps(activity, part)
            && self.has_room(activity, part)
    }

    /// Adds the part if it fits.
    pub fn try_add(&mut self, activity: usize, part: Part) -> bool {
        let fits = self.fits(activity, part);
        if fits {
            self.add(activity, part);
        }
        fits
    }

    /// Whether the part would fit in an empty solution.
    pub fn is_open(&self, activity: usize, part: Part) -> bool {
        let spec = &self.model.activities[activity];
        (spec.shortest..=spec.longest).contains(&part.len())
            && (spec.location_options[part.location_option]
                .window_around(part.span())
                .is_some()
                || spec.previous(part).is_some())
    }

    pub fn is_excluded(&self, activity: usize) -> bool {
        self.model.activities[activity]
            .excludes
            .iter()
            .any(|&excluded| self.is_placed(excluded))
    }

    /// How many of the activity's parts cannot go with this one. A part that is in the solution clashes with itself.
    pub(super) fn clashing_siblings(&self, activity: usize, part: Part) -> usize {
        self.assignment[activity]
            .iter()
            .filter(|&&own| !self.suits(activity, part, own))
            .count()
    }

    pub(super) fn keeps_constraints(&self, activity: usize, part: Part) -> bool {
        self.model.activities[activity]
            .constraints
            .iter()
            .all(|constraint| {
                self.assignment[constraint.other]
                    .iter()
                    .all(|&other| self.honours(constraint.relation, part, other))
            })
    }

    /// Whether one activity may have both parts.
    pub fn suits(&self, activity: usize, p: Part, q: Part) -> bool {
        let spec = &self.model.activities[activity];
        spec.splits
            && self.honours(Relation::Apart(spec.gap), p, q)
            && self.honours(Relation::Near(spec.span), p, q)
    }

    pub fn honours(&self, relation: Relation, own: Part, other: Part) -> bool {
        match relation {
            Relation::Before => own.end <= other.start,
            Relation::After => other.end <= own.start,
            Relation::Apart(distance) => {
                own.end + distance <= other.start || other.end + distance <= own.start
            }
            Relation::Near(distance) => {
                own.end - other.start <= distance && other.end - own.start <= distance
            }
            Relation::OtherDay => self
                .model
                .day_of(own.start)
                .is_none_or(|day| Some(day) != self.model.day_of(other.start)),
        }
    }

    /// Slots that the day's cap still allows.
    pub fn day_room(&self, day: usize) -> Slot {
        self.model.days[day]
            .cap
            .map_or(FAR, |cap| cap.min(FAR) - self.day_loads[day])
    }

    pub fn keeps_caps(&self, activity: usize, part: Part) -> bool {
        !self.model.capped
            || self.model.activities[activity].attention == 0
            || self
                .model
                .days_of(part.span())
                .all(|(day, slots)| slots <= self.day_room(day))
    }

    /// Whether caps and `different_days` allow the part.
    pub fn keeps_days(&self, activity: usize, part: Part) -> bool {
        let mut constraints = self.model.activities[activity]
            .constraints
            .iter()
            .filter(|constraint| constraint.relation == Relation::OtherDay);
        self.keeps_caps(activity, part)
            && constraints.all(|constraint| {
                self.assignment[constraint.other]
                    .iter()
                    .all(|&other| self.honours(constraint.relation, part, other))
            })
    }

    /// The span that a part with this place and attention must stay out of because of the entry alone.
    #[inline]
    pub fn shadow(&self, entry: &TimelineEntry, location: usize, attention: i32) -> Option<Span> {
        let floor = if attention + entry.attention > 100 {
            self.model.buffer
        } else {
            UNBOUND
        };
        let before = self.model.travel(location, entry.location).max(floor);
        let after = self.model.travel(entry.location, location).max(floor);
        (before != UNBOUND).then(|| entry.part.span().widened(before, after))
    }

    /// Whether attention and travel allow the part.
    pub fn has_room(&mut self, activity: usize, part: Part) -> bool {
        let spec = &self.model.activities[activity];
        let location = spec.location_options[part.location_option].location;
        let attention = spec.attention;
        let overlaps = |span: Span| span.start < part.end && part.start < span.end;
        let entries = self.around(part.span());
        self.work += 6 + entries.len() as u64;
        if self.timeline[entries.clone()].iter().any(|entry| {
            self.shadow(entry, location, attention)
                .is_some_and(overlaps)
        }) {
            return false;
        }
        self.scratch.holes.clear();
        self.add_crowded(entries, part.span(), attention);
        !self.scratch.holes.iter().copied().any(overlaps)
    }
}
