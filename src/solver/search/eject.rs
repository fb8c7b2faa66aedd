//! Forces a part into the plan, and takes out what is in its way.

use super::worker::Worker;
use crate::solver::constraints::{Demand, attention};
use crate::solver::part::{Part, total};
use crate::solver::span::{Slot, touching};

impl Worker<'_> {
    /// Makes the activity whole by `end`, ejecting the cheapest of a few sampled sets of parts. The ejected join the
    /// pool.
    pub fn complete_ejecting(&mut self, activity: usize, end: Slot, samples: usize) -> bool {
        let spec = &self.solution.model.activities[activity];
        spec.presence
            .excludes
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
        let team = || solution.team_of(activity).or(solution.given_to(activity));
        let mode = match spec.has_choice().then(team).flatten() {
            Some(team) => {
                let modes = Some(spec.modes_of(team)).filter(|modes| !modes.is_empty())?;
                modes.start + rng.below(modes.len())
            }
            None => rng.below(spec.modes.len()),
        };
        let wide = self.step.insertion.range.intersection(spec.until(end));
        let constrained = Some(solution.feasible_range(activity, wide)).filter(|bounds| {
            bounds.len() >= spec.shortest && rng.chance(params.sample_constrained_chance)
        });
        let range = constrained.unwrap_or(wide);
        let window = rng
            .pick(touching(&spec.modes[mode].windows, range))?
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
        let timeline = solution.timeline(rng.member(spec.modes[mode].team));
        if let Some(entry) = timeline.get(timeline.index_at(start).saturating_sub(rng.below(2))) {
            let alone = Demand {
                attention: attention::FULL,
                ..spec.demand(mode)
            };
            let shadow = timeline.shadow(entry, alone).unwrap_or(entry.part.span());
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
        let part = Part::new(start.clamp(window.start, window.end - len), len, mode);
        solution
            .parts(activity)
            .iter()
            .all(|&own| solution.suits(spec, part, own))
            .then_some(part)
    }

    fn ejection_cost(&mut self, activity: usize, part: Part) -> f64 {
        self.solution
            .find_blockers(activity, part, &mut self.step.blockers);
        let model = self.solution.model;
        let params = &self.params.recreate;
        let cost = |&(other, part): &(usize, Part)| {
            let stay = match model.activities[other].previous(part) {
                Some(old) if old.frozen => params.frozen_ejection_factor,
                Some(old) if old.weight > 0 => params.previous_ejection_factor,
                _ => 1.0,
            };
            let rank =
                if self.bounds.activities[other].class < self.bounds.activities[activity].class {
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

    /// Adds the part, and ejects what it must.
    pub fn insert_ejecting(&mut self, activity: usize, part: Part) -> bool {
        let spec = &self.solution.model.activities[activity];
        spec.presence
            .excludes
            .iter()
            .for_each(|&excluded| self.take_activity(excluded));
        self.solution
            .find_blockers(activity, part, &mut self.step.blockers);
        while let Some((other, blocker)) = self.step.blockers.pop() {
            self.take_part(other, blocker);
        }
        while !self.solution.try_add(activity, part) {
            self.solution
                .find_sharers(activity, part, &mut self.step.blockers);
            let Some((other, blocker)) = self.inserter.rng.pick(&self.step.blockers) else {
                return false;
            };
            self.step.blockers.clear();
            self.take_part(other, blocker);
        }
        true
    }
}
