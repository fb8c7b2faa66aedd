//! Forces a part into the plan, and takes out what is in its way.

use super::worker::Worker;
use crate::solver::part::{Part, total};
use crate::solver::span::{Slot, Span, touching};

impl Worker<'_> {
    /// Makes the activity whole by `end`, ejecting the cheapest of a few sampled sets of parts. The ejected join the
    /// pool.
    pub fn complete_ejecting(&mut self, activity: usize, end: Slot, samples: usize) -> bool {
        let spec = &self.solution.model.activities[activity];
        spec.excludes
            .iter()
            .for_each(|&excluded| self.take_activity(excluded));
        for _ in 0..=spec.max_duration / spec.shortest {
            let mut best: Option<(f64, Part)> = None;
            for _ in 0..samples {
                let Some(part) = self.sample(activity, end) else {
                    continue;
                };
                let cost = self.ejection_cost(activity, part) / f64::from(part.len())
                    * (1.0 + self.inserter.rng.unit());
                best = best
                    .filter(|&(lowest, _)| lowest <= cost)
                    .or(Some((cost, part)));
            }
            if !best.is_some_and(|(_, part)| self.insert_ejecting(activity, part)) {
                return false;
            }
            if self
                .inserter
                .insert_by(&mut self.solution, activity, &self.step.insertion, end)
            {
                return true;
            }
        }
        false
    }

    /// A next part for the activity that would fit if it were alone, often flush with a neighbour or a window's end.
    pub fn sample(&mut self, activity: usize, end: Slot) -> Option<Part> {
        let params = &self.params.recreate;
        let solution = &mut self.solution;
        let rng = &mut self.inserter.rng;
        solution.work += 12;
        let spec = &solution.model.activities[activity];
        let location_option = rng.below(spec.location_options.len());
        let wide = self.step.insertion.range.intersection(Span::new(0, end));
        let constrained = Some(solution.feasible_range(activity, wide)).filter(|bounds| {
            bounds.len() >= spec.shortest && rng.chance(params.sample_constrained_chance)
        });
        let range = constrained.unwrap_or(wide);
        let window = rng
            .pick(touching(
                &spec.location_options[location_option].windows,
                range,
            ))?
            .intersection(range);
        let room = if rng.chance(params.sample_longest_chance) {
            spec.longest
        } else {
            rng.between(spec.shortest, spec.longest)
        };
        let size = |room: Slot| {
            spec.next_size(
                total(solution.parts(activity)),
                room,
                spec.min_duration,
                spec.min_duration.max(spec.max_duration),
            )
        };
        let enough = (spec.min_duration - total(solution.parts(activity))).max(spec.shortest);
        let len = size(room.min(enough).min(window.len())).or_else(|| size(window.len()))?;
        let mut start = rng.between(window.start - len / 2, window.end - len + len / 2);
        if let Some(entry) = solution
            .timeline()
            .get(solution.index_at(start).saturating_sub(rng.below(2)))
        {
            let shadow = solution
                .shadow(entry, spec.location_options[location_option].location, 100)
                .unwrap_or(entry.part.span());
            let flush = if entry.part.start < start {
                shadow.end
            } else {
                shadow.start - len
            };
            start = if (flush - start).abs() <= len + entry.part.len() {
                flush
            } else {
                start
            };
        }
        let part = Part::new(
            start.clamp(window.start, window.end - len),
            len,
            location_option,
        );
        solution
            .parts(activity)
            .iter()
            .all(|&own| solution.suits(activity, part, own))
            .then_some(part)
    }

    fn ejection_cost(&mut self, activity: usize, part: Part) -> f64 {
        self.find_blockers(activity, part);
        let model = self.solution.model;
        let params = &self.params.recreate;
        let previous_factor = if model.kept.value > 0 {
            params.previous_ejection_factor
        } else {
            1.0
        };
        let cost = |&(other, part): &(usize, Part)| {
            let stay = model.activities[other]
                .previous(part)
                .map_or(1.0, |previous| {
                    if previous.frozen {
                        params.frozen_ejection_factor
                    } else {
                        previous_factor
                    }
                });
            let rank = if self.bounds.activities[other].urgency
                < self.bounds.activities[activity].urgency
            {
                params.less_urgent_ejection_factor
            } else {
                1.0
            };
            (params.ejection_base_cost
                + f64::from(part.len()) / f64::from(model.activities[activity].shortest))
                * stay
                * rank
                * self.penalty_weights[other]
        };
        self.step.blockers.iter().map(cost).sum()
    }

    /// Lists the parts that each rule out this one by themselves.
    fn find_blockers(&mut self, activity: usize, part: Part) {
        let solution = &self.solution;
        let spec = &self.solution.model.activities[activity];
        let entries = &solution.timeline()[solution.around(part.span())];
        let intervals = |shadow: Span| shadow.intersection(part.span()).len() > 0;
        let near = entries.iter().filter(|entry| {
            solution
                .shadow(
                    entry,
                    spec.location_options[part.location_option].location,
                    spec.attention,
                )
                .is_some_and(intervals)
        });
        self.step.blockers.clear();
        self.step
            .blockers
            .extend(near.map(|entry| (entry.activity, entry.part)));
        self.step.blockers.extend(
            solution
                .parts(activity)
                .iter()
                .filter(|&&own| !solution.suits(activity, part, own))
                .map(|&own| (activity, own)),
        );
        for constraint in &spec.constraints {
            let broken = solution
                .parts(constraint.other)
                .iter()
                .filter(|&&other| !solution.honours(constraint.relation, part, other));
            self.step
                .blockers
                .extend(broken.map(|&other| (constraint.other, other)));
        }
        self.step.blockers.sort_unstable();
        self.step.blockers.dedup();
        self.solution.work += 10 + entries.len() as u64;
    }

    /// Adds the part, and ejects what it must.
    pub fn insert_ejecting(&mut self, activity: usize, part: Part) -> bool {
        let model = self.solution.model;
        let spec = &self.solution.model.activities[activity];
        spec.excludes
            .iter()
            .for_each(|&excluded| self.take_activity(excluded));
        self.find_blockers(activity, part);
        while let Some((other, blocker)) = self.step.blockers.pop() {
            self.take_part(other, blocker);
        }
        // Shared attention and caps are exceeded by several parts together, so any of those will do.
        while !self.solution.try_add(activity, part) {
            let full_day = model
                .days_of(part.span())
                .find(|&(day, slots)| slots > self.solution.day_room(day));
            let crowded = match full_day {
                Some((day, _)) if spec.attention > 0 => {
                    Span::new(model.days[day].start, model.days[day].end)
                }
                _ => part.span().widened(model.buffer, model.buffer),
            };
            let entries = self.solution.timeline()[self.solution.around(crowded)].iter();
            let sharing = entries.filter(|entry| {
                entry.attention > 0 && entry.part.span().intersection(crowded).len() > 0
            });
            self.step
                .blockers
                .extend(sharing.map(|entry| (entry.activity, entry.part)));
            let Some((other, blocker)) = self.inserter.rng.pick(&self.step.blockers) else {
                return false;
            };
            self.step.blockers.clear();
            self.take_part(other, blocker);
        }
        true
    }
}
