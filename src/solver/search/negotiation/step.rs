//! One step: a bidder takes some of its parts out, and puts them back where they are worth most.

use super::values::MAX_RANGE;
use super::{Bidder, Negotiation};
use crate::solver::part::{Part, total};
use crate::solver::span::{Slot, Span};

impl Negotiation<'_> {
    pub(super) fn step(&mut self, bidder: Bidder) {
        let activity = bidder.activity;
        self.work += 15;
        self.taken.clear();
        self.put.clear();
        let had = total(&self.draft[activity]);
        let before = self.worth(activity);
        let saved = self.take_some(activity);
        let aim = self.choose_total(activity, had);
        let paid = self.put_back(bidder, aim, had);
        let is_accepted = paid.is_some_and(|paid| {
            self.put == self.taken
                || self.worth(activity) - before + saved - paid
                    > -self.terms.temperature * self.rng.sample_exponential()
        });
        if !is_accepted {
            while let Some(part) = self.put.pop() {
                self.remove(activity, part);
            }
            while let Some(part) = self.taken.pop() {
                self.add(activity, part);
            }
        }
    }

    /// Gives a bidder what it lacks of its least length, as near to `stretch` as it can.
    pub(super) fn complete(&mut self, bidder: Bidder, stretch: Span) {
        let activity = bidder.activity;
        let spec = &self.model.activities[activity];
        let (least, most) = (spec.min_duration, spec.max_duration);
        while let placed = total(&self.draft[activity])
            && placed < least
            && let Some(len) = spec
                .next_size(placed, spec.longest, least, least)
                .or_else(|| spec.next_size(placed, spec.longest, least, most))
        {
            let mode = self.choose_mode(activity, None);
            let mut ranges = [1, 4, 16, MAX_RANGE].into_iter().map(|times| {
                let reach = (stretch.len() / 2 + 1)
                    .saturating_mul(times)
                    .min(MAX_RANGE / 2);
                around(stretch.start.midpoint(stretch.end), reach, bidder.range)
            });
            match ranges.find_map(|range| self.best_part(activity, mode, range, len, least)) {
                Some(part) => self.add(activity, part),
                None => return,
            }
        }
    }

    /// Takes out one, two or all of its parts. Returns what they cost.
    fn take_some(&mut self, activity: usize) -> f64 {
        let count = match self.rng.unit() {
            roll if roll < self.params.whole_chance => usize::MAX,
            _ => 1 + usize::from(self.rng.chance(self.params.pair_chance)),
        };
        let mut saved = 0.0;
        while self.taken.len() < count
            && let Some(part) = self.rng.pick(&self.draft[activity])
        {
            self.remove(activity, part);
            saved += self.cost(activity, part);
            self.taken.push(part);
        }
        saved
    }

    /// The slots that the activity is to have if it is cut anew, and `None` if its parts keep their lengths.
    fn choose_total(&mut self, activity: usize, had: Slot) -> Option<Slot> {
        let spec = &self.model.activities[activity];
        let is_in = |other: usize| !self.draft[other].is_empty();
        if had == 0 && spec.presence.lacks_one(is_in) {
            return None;
        }
        let may_leave = !spec.has_rank()
            && !is_in(activity)
            && !spec.presence.needed_by.iter().copied().any(is_in);
        if had > 0 && may_leave && self.rng.chance(self.params.leave_chance) {
            return Some(0);
        }
        let is_elastic = spec.shortest < spec.longest;
        (had < spec.min_duration || (is_elastic && self.rng.chance(self.params.recut_chance)))
            .then(|| self.rng.between(spec.min_duration, spec.max_duration))
    }

    /// Puts in parts for those that were taken out, and returns what they cost. `None` if they do not add up.
    fn put_back(&mut self, bidder: Bidder, aim: Option<Slot>, had: Slot) -> Option<f64> {
        let activity = bidder.activity;
        let spec = &self.model.activities[activity];
        let all = aim.unwrap_or(had);
        let jumps = self.rng.chance(self.params.jump_chance);
        let elsewhere = self.rng.between(bidder.range.start, bidder.range.end);
        let lengths = if jumps {
            self.params.far_reach
        } else {
            self.params.near_reach
        };
        let reach = ((lengths * self.length) as Slot)
            .max(spec.longest)
            .min(MAX_RANGE / 2);
        let mut paid = 0.0;
        let mut placed = total(&self.draft[activity]);
        while placed < all {
            let old = self
                .taken
                .get(self.put.len())
                .or(self.taken.last())
                .copied();
            let len = match aim {
                Some(_) => {
                    let is_longest = self.rng.chance(self.params.longest_chance);
                    let room = if is_longest {
                        spec.longest
                    } else {
                        self.rng.between(spec.shortest, spec.longest)
                    };
                    spec.next_size(placed, room, all, all)?
                }
                None => old?.len(),
            };
            let mode = self.choose_mode(activity, old);
            let centre = old
                .filter(|_| !jumps)
                .map_or(elsewhere, |old| old.start + len / 2);
            let part = self.best_part(
                activity,
                mode,
                around(centre, reach, bidder.range),
                len,
                all,
            )?;
            paid += self.cost(activity, part);
            self.add(activity, part);
            self.put.push(part);
            placed += len;
        }
        (placed == all).then_some(paid)
    }

    /// All parts of an activity are done by one team, so the first that is put in settles it.
    fn choose_mode(&mut self, activity: usize, old: Option<Part>) -> usize {
        let spec = &self.model.activities[activity];
        let like = match (self.draft[activity].first(), old) {
            (Some(sibling), _) => sibling.mode,
            (None, Some(old)) if !self.rng.chance(self.params.hand_over_chance) => old.mode,
            _ => return self.rng.below(spec.modes.len()),
        };
        let modes = spec.modes_of(spec.modes[like].team);
        modes.start + self.rng.below(modes.len())
    }

    fn best_part(
        &mut self,
        activity: usize,
        mode: usize,
        range: Span,
        len: Slot,
        all: Slot,
    ) -> Option<Part> {
        if range.len() < len {
            return None;
        }
        self.appraise(activity, mode, range, len, all);
        let windows = &self.model.activities[activity].modes[mode].windows;
        let noise = (self.params.noise * self.terms.temperature) as f32;
        let start = self.values.best_start(windows, len, noise, &mut self.rng)?;
        Some(Part::new(start, len, mode))
    }
}

/// Up to `reach` slots on either side of `centre`, or as near to it as `bounds` allow.
fn around(centre: Slot, reach: Slot, bounds: Span) -> Span {
    let start = (centre - reach)
        .min(bounds.end - 2 * reach)
        .max(bounds.start);
    Span::new(start, start + 2 * reach).intersection(bounds)
}
