//! How and where a step inserts, drawn by chance so that no two steps are alike.

use super::params::Phase;
use super::worker::Worker;
use crate::solver::construct::insertion::{InsertionParams, PROHIBITIVE_SPARE_PRICE};
use crate::solver::span::{FAR, Slot, Span};

impl Worker<'_> {
    pub fn choose_insertion(&mut self, activity: usize) {
        let params = &self.params.neighbourhood;
        let slides = if self.is_selective() {
            1.0
        } else {
            params.slide_chance.of(self.phase)
        };
        let spec = &self.solution.model.activities[activity];
        let team = self.solution.team_of(activity).unwrap_or(spec.everyone);
        self.step.person = self.inserter.rng.member(team);
        let travel_price = self.travel_price();
        let rng = &mut self.inserter.rng;
        let scale = if self.phase == Phase::Utility {
            self.temperature
        } else {
            self.bounds.activities[activity]
                .utility_range
                .max(params.min_scale)
        };
        let price =
            (self.bounds.activities[activity].utility_range + scale) / f64::from(spec.min_duration);
        self.step.insertion = InsertionParams {
            earliest: self.phase != Phase::Utility && rng.chance(params.earliest_chance),
            restore: rng.chance(params.restore_chance),
            slide: rng.chance(slides),
            min_duration_only: rng.chance(params.min_duration_chance.of(self.phase)),
            size: if rng.chance(params.size_cap_chance) {
                rng.between(spec.shortest, spec.longest)
            } else {
                Slot::MAX
            },
            noise: scale * rng.log_uniform(&params.noise) * params.noise_factor,
            detour_price: price * rng.log_uniform(&params.detour_price) + travel_price,
            slide_price: price * rng.log_uniform(&params.slide_price),
            ..InsertionParams::GREEDY
        };
        if self.solution.model.keeps_spare && rng.chance(params.sparing_chance) {
            self.step.insertion.spare_price = PROHIBITIVE_SPARE_PRICE;
        }
        self.widen(activity);
    }

    /// Lets this step look at all of a short timeline, and else at a long stretch where the activity is or could be.
    fn widen(&mut self, activity: usize) {
        let params = &self.params.neighbourhood;
        self.step.insertion.focus = InsertionParams::GREEDY.focus;
        if self.solution.timeline(self.step.person).len() > 2 * params.wide_parts
            && self.inserter.rng.chance(params.wide_chance)
        {
            let range = self.solution.model.activities[activity].range;
            let rng = &mut self.inserter.rng;
            let other = rng.between(range.start, range.end);
            let own = rng
                .pick(self.solution.parts(activity))
                .map_or(other, |part| part.start);
            self.focus(own, other, params.wide_parts / 2);
        }
        self.step.wide = self.step.insertion.focus;
    }

    /// Most steps look only near the time that they have changed.
    pub fn narrow(&mut self, first: Slot, second: Slot) {
        let params = &self.params.neighbourhood;
        if self.inserter.rng.chance(if self.is_selective() {
            params.selective_narrow_chance
        } else {
            params.narrow_chance
        }) {
            let entries = self.inserter.rng.log_uniform(&params.narrow_parts) as usize;
            self.focus(first, second, entries);
        }
    }

    /// Looks at so many entries on either side of two slots.
    fn focus(&mut self, first: Slot, second: Slot, entries: usize) {
        let timeline = self.solution.timeline(self.step.person);
        let [a, b] = [first.min(second), first.max(second)].map(|slot| {
            let index = timeline.index_at(slot);
            let start = index
                .checked_sub(entries + 1)
                .map_or(0, |index| timeline[index].part.start);
            Span::new(
                start,
                timeline
                    .get(index + entries)
                    .map_or(FAR, |entry| entry.part.end),
            )
        });
        self.step.insertion.focus = if a.end < b.start {
            [a, b]
        } else {
            [a.hull(b), Span::NONE]
        };
    }
}
