//! Whether a part may go where it is, and what is in its way.

use super::Solution;
use crate::solver::constraints::{Relation, attention};
use crate::solver::model::ActivitySpec;
use crate::solver::part::{Part, total};
use crate::solver::span::Span;
use crate::solver::team::Team;

impl Solution<'_> {
    /// Whether adding the part keeps every rule but the bounds of the activity's total.
    pub fn fits(&mut self, activity: usize, part: Part) -> bool {
        self.model.activities[activity].loosest().is_open(part)
            && !self.is_excluded(activity)
            && self
                .given_to(activity)
                .is_none_or(|team| team == self.model.activities[activity].team(part))
            && self.clashing_siblings(activity, part) == 0
            && self.keeps_constraints(activity, part)
            && self.keeps_capacities(activity, part)
            && self.overfull(activity, part).is_none()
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

    /// Adds the part if it fits, and leaves a valid total in reach.
    pub fn try_add_within_total(&mut self, activity: usize, part: Part) -> bool {
        self.is_within_total(activity, part) && self.try_add(activity, part)
    }

    /// Whether the activity could still come to a length that it may have, with this part too.
    pub fn is_within_total(&self, activity: usize, part: Part) -> bool {
        let spec = self.model.activities[activity].loosest();
        let placed = total(self.parts(activity)) + part.len();
        spec.can_reach(placed, spec.min_duration, spec.max_duration)
    }

    pub fn is_excluded(&self, activity: usize) -> bool {
        let presence = &self.model.activities[activity].presence;
        presence.is_excluded(|other| self.is_placed(other))
    }

    /// How many of the activity's parts cannot go with this one. A part that is in the solution clashes with itself.
    pub(super) fn clashing_siblings(&self, activity: usize, part: Part) -> usize {
        let rules = self.model.activities[activity].loosest();
        self.assignment[activity]
            .iter()
            .filter(|&&own| !self.suits(rules, part, own))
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

    /// Whether an activity with these rules may have both parts.
    pub fn suits(&self, spec: &ActivitySpec, p: Part, q: Part) -> bool {
        spec.splits
            && spec.team(p) == spec.team(q)
            && self.honours(Relation::Apart(spec.gap), p, q)
            && self.honours(Relation::Near(spec.span), p, q)
    }

    #[inline]
    fn honours(&self, relation: Relation, own: Part, other: Part) -> bool {
        let restriction = relation.restriction(other.span(), &self.model.days);
        restriction.allows(own.span())
    }

    fn keeps_capacities(&self, activity: usize, part: Part) -> bool {
        let capacities = &self.model.capacities;
        self.rooms
            .lacking(capacities, self.model.claim(activity, part), part.span())
            .is_none()
    }

    /// Whether capacities and `different_days` allow the part.
    pub fn keeps_days(&self, activity: usize, part: Part) -> bool {
        let mut constraints = self.model.activities[activity]
            .constraints
            .iter()
            .filter(|constraint| constraint.relation.is_other_day());
        self.keeps_capacities(activity, part)
            && constraints.all(|constraint| {
                self.assignment[constraint.other]
                    .iter()
                    .all(|&other| self.honours(constraint.relation, part, other))
            })
    }

    /// Whether the attention and the travel of all who take part allow the part.
    pub fn has_room(&mut self, activity: usize, part: Part) -> bool {
        let demand = self.model.activities[activity].demand(part.mode);
        let overlaps = |span: Span| span.overlaps(part.span());
        demand.team.members().all(|person| {
            let timeline = &self.timelines[person];
            let entries = timeline.around(part.span());
            self.work += 6 + entries.len() as u64;
            let mut near = timeline[entries.clone()].iter();
            if near.any(|entry| timeline.shadow(entry, demand).is_some_and(overlaps)) {
                return false;
            }
            self.scratch.holes.clear();
            self.add_crowded(person, entries, part.span(), demand.attention);
            !self.scratch.holes.iter().copied().any(overlaps)
        })
    }

    /// Lists the parts that each rule out this one by themselves, with their activities.
    pub fn find_blockers(
        &mut self,
        activity: usize,
        part: Part,
        blockers: &mut Vec<(usize, Part)>,
    ) {
        let spec = &self.model.activities[activity];
        let demand = spec.demand(part.mode);
        blockers.clear();
        for person in demand.team.members() {
            let timeline = &self.timelines[person];
            let entries = timeline.around(part.span());
            self.work += 10 + entries.len() as u64;
            for entry in &timeline[entries] {
                let shadow = timeline.shadow(entry, demand);
                if shadow.is_some_and(|shadow| shadow.overlaps(part.span())) {
                    blockers.push((entry.activity, entry.part));
                }
            }
        }
        let siblings = self.parts(activity).iter().copied();
        let siblings = siblings.filter(|&own| !self.suits(spec, part, own));
        blockers.extend(siblings.map(|own| (activity, own)));
        for constraint in &spec.constraints {
            let theirs = self.parts(constraint.other).iter().copied();
            let broken = theirs.filter(|&other| !self.honours(constraint.relation, part, other));
            blockers.extend(broken.map(|other| (constraint.other, other)));
        }
        blockers.sort_unstable();
        blockers.dedup();
    }

    /// For a part that has no blockers and still does not fit: those that use up a capacity, a workday or its attention
    /// together. Taking any of them out helps.
    pub fn find_sharers(&self, activity: usize, part: Part, sharers: &mut Vec<(usize, Part)>) {
        let capacities = &self.model.capacities;
        let claim = self.model.claim(activity, part);
        let full = self.rooms.lacking(capacities, claim, part.span());
        let overfull = self.overfull(activity, part);
        let people = match (full, overfull) {
            (Some(capacity), _) => capacities.people(capacity),
            (None, Some((person, _))) => Team::of(person),
            (None, None) => claim.team,
        };
        sharers.clear();
        for (person, timeline) in people
            .members()
            .map_while(|person| Some((person, self.timelines.get(person)?)))
        {
            let held = attention::held(part.span(), timeline.buffer);
            let range = match (full, overfull) {
                (Some(capacity), _) => capacities.windows()[capacity],
                (None, Some((_, time))) => time,
                (None, None) => held,
            };
            for entry in &timeline[timeline.around(range)] {
                let span = entry.part.span();
                let is_sharing = match full {
                    Some(capacity) => capacities.share(capacity, entry.claim(), span) > 0,
                    None if overfull.is_some() => {
                        entry.demand.attention > 0 && span.overlaps(range)
                    }
                    None => {
                        entry.demand.attention > 0
                            && attention::held(span, timeline.buffer).overlaps(held)
                    }
                };
                if is_sharing && entry.demand.team.intersection(people).lead() == person {
                    sharers.push((entry.activity, entry.part));
                }
            }
        }
    }
}
