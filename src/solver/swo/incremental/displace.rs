//! A promoted activity takes time from those behind it in the queue, as little as it can.

use std::cmp::Reverse;

use super::construct::{PREFERRED, keep_only};
use super::{Goal, Swo};
use crate::solver::construct::order::predecessors_first;
use crate::solver::part::{Part, total};
use crate::solver::solution::Solution;
use crate::solver::span::{Slot, Span, touching};
use crate::solver::swo::difficulty::m1;

/// What displacing a part costs, where a previous part that has to move costs one: for itself, for each of its slots,
/// for being of no lower class, and at most for a near deadline.
const BASE_COST: f64 = 0.2;
const SLOT_COST: f64 = 0.01;
const PEER_COST: f64 = 0.1;
const DEADLINE_COST: f64 = 0.5;
/// What it adds if the part would then find no free time, and the same if it is of no lower class.
const STRANDED_COST: f64 = 3.0;
const STRANDED_PEER_COST: f64 = 10.0;
/// For how many of the cheapest candidates that is checked.
const FORWARD_CHECKS: usize = 8;

/// Who has to make room.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Yielding {
    /// Lower classes.
    Lower,
    /// Those too, and all that are behind the activity in the queue, which is all but those that its chain has promoted.
    Behind,
}

impl Swo<'_> {
    /// Constructs a promoted activity, after those of its class that it waits for, and then all that they displace.
    pub(super) fn construct_displacing(
        &mut self,
        solution: &mut Solution,
        promoted: usize,
        goal: Goal,
    ) {
        let all = &self.bounds.activities;
        let spec = &solution.model.activities[promoted];
        let mut displaced = Vec::new();
        for activity in predecessors_first(solution.model, &[promoted]) {
            let own = &all[activity];
            let end = match goal {
                Goal::InTime => own.deadline,
                // Those that it waits for are as far from their best as it is.
                Goal::Margin(days) => own
                    .deadline
                    .min(own.best_end + (spec.end_for(days) - spec.best_end)),
            };
            let is_in_time = solution.is_whole(activity)
                && solution.parts(activity).iter().all(|part| part.end <= end);
            if activity == promoted
                || (own.viable && own.class >= all[promoted].class && !is_in_time)
            {
                self.displace(solution, activity, end, Yielding::Behind, &mut displaced);
            }
        }
        displaced.sort_by_key(|&activity| {
            (
                Reverse(all[activity].class),
                all[activity].deadline,
                activity,
            )
        });
        displaced.dedup();
        displaced.retain(|&activity| {
            solution.is_whole(activity) || !self.insert_in_time(solution, activity, &PREFERRED)
        });
        for activity in displaced {
            self.do_best(solution, activity);
        }
    }

    /// Makes the activity whole at the cost of lower classes. Fails without a change.
    pub(super) fn displace_lower(
        &mut self,
        solution: &mut Solution,
        activity: usize,
        displaced: &mut Vec<usize>,
    ) -> bool {
        let all = &self.bounds.activities;
        let spec = &solution.model.activities[activity];
        let mut has_lower = false;
        for person in spec.everyone.members() {
            let timeline = solution.timeline(person);
            let near = &timeline[timeline.around(spec.until(all[activity].deadline))];
            has_lower |= near
                .iter()
                .any(|entry| all[entry.activity].class < all[activity].class);
            solution.work += near.len() as u64 / 4;
        }
        has_lower
            && self.displace(
                solution,
                activity,
                all[activity].deadline,
                Yielding::Lower,
                displaced,
            )
    }

    /// Makes the activity whole by `end`, or if it is late anyway as soon as it could be. Fails without a change.
    fn displace(
        &mut self,
        solution: &mut Solution,
        activity: usize,
        end: Slot,
        yielding: Yielding,
        displaced: &mut Vec<usize>,
    ) -> bool {
        let mark = solution.mark();
        let count = displaced.len();
        let is_whole = self.take_parts(solution, activity, end, yielding, displaced);
        if !is_whole {
            solution.undo_to(mark);
            displaced.truncate(count);
        }
        is_whole
    }

    fn take_parts(
        &mut self,
        solution: &mut Solution,
        activity: usize,
        mut end: Slot,
        yielding: Yielding,
        displaced: &mut Vec<usize>,
    ) -> bool {
        let model = solution.model;
        let spec = &model.activities[activity];
        if spec.target.end > spec.due {
            let is_too_soon =
                |end: Slot| spec.room_in(Span::new(spec.target.start, end)) < spec.min_duration;
            let days = model.days_for(spec);
            let soonest = days.get(days.partition_point(|day| is_too_soon(day.end)));
            end = soonest.map_or(end, |day| day.end.min(end));
        }
        let range = Span::new(spec.target.start, end);
        keep_only(solution, activity, range);
        for &rival in &spec.presence.excludes {
            if solution.parts(rival).iter().any(|&part| {
                self.cost(solution, activity, yielding, (rival, part))
                    .is_none()
            }) {
                return false;
            }
            solution.clear(rival);
        }
        let mut blockers = Vec::new();
        while !self.inserter.insert_by(solution, activity, &PREFERRED, end) {
            let Some(part) = self.cheapest_part(solution, activity, yielding, range) else {
                return end >= self.bounds.activities[activity].deadline
                    && self
                        .inserter
                        .insert_squeezing(solution, activity, &PREFERRED);
            };
            solution.find_blockers(activity, part, &mut blockers);
            loop {
                for &(other, blocker) in &blockers {
                    solution.remove(other, blocker);
                    displaced.push(other);
                }
                if solution.try_add(activity, part) {
                    break;
                }
                solution.find_sharers(activity, part, &mut blockers);
                let priced = blockers.iter().filter_map(|&sharer| {
                    Some((self.cost(solution, activity, yielding, sharer)?, sharer))
                });
                let Some((_, cheapest)) = priced.min_by(|a, b| a.0.total_cmp(&b.0)) else {
                    return false;
                };
                blockers = vec![cheapest];
            }
        }
        true
    }

    /// The next part inside `range` that displaces least for each of its slots. Of equals, the longest and the first.
    fn cheapest_part(
        &mut self,
        solution: &mut Solution,
        activity: usize,
        yielding: Yielding,
        range: Span,
    ) -> Option<Part> {
        let capacities = &solution.model.capacities;
        let mut blockers = Vec::new();
        let mut priced = Vec::new();
        for part in candidates(solution, activity, range) {
            solution.find_blockers(activity, part, &mut blockers);
            let costs = blockers
                .iter()
                .map(|&blocker| self.cost(solution, activity, yielding, blocker));
            if let Some(cost) = costs.sum::<Option<f64>>() {
                let is_over = solution
                    .rooms()
                    .lacking(
                        capacities,
                        solution.model.claim(activity, part),
                        part.span(),
                    )
                    .is_some()
                    || solution.overfull(activity, part).is_some();
                priced.push((
                    (cost + f64::from(is_over && blockers.is_empty())) / f64::from(part.len()),
                    part,
                ));
            }
        }
        priced.sort_by(|(a, p), (b, q)| a.total_cmp(b).then(q.len().cmp(&p.len())));

        let mut best: Option<(f64, Part)> = None;
        let mut checked = Vec::new();
        for (cost, part) in priced {
            if checked.len() == FORWARD_CHECKS || best.is_some_and(|(lowest, _)| lowest <= cost) {
                break;
            }
            solution.find_blockers(activity, part, &mut blockers);
            if checked.contains(&blockers) {
                continue;
            }
            let stranding: f64 = blockers
                .iter()
                .map(|&blocker| self.stranding_cost(solution, activity, blocker))
                .sum();
            let cost = cost + stranding / f64::from(part.len());
            if best.is_none_or(|(lowest, _)| cost < lowest) {
                best = Some((cost, part));
            }
            checked.push(blockers.clone());
        }
        best.map(|(_, part)| part)
    }

    /// Checks forward to a part that would be displaced.
    fn stranding_cost(
        &mut self,
        solution: &mut Solution,
        activity: usize,
        (other, part): (usize, Part),
    ) -> f64 {
        let all = &self.bounds.activities;
        let spec = &solution.model.activities[other];
        self.domains
            .read_one(solution, other, spec.until(spec.aim(solution.parts(other))));
        if m1(part.len(), self.domains.of(other)) <= 1.0 {
            0.0
        } else if all[other].class >= all[activity].class {
            STRANDED_PEER_COST
        } else {
            STRANDED_COST
        }
    }

    /// `None` for a part that cannot be displaced.
    fn cost(
        &self,
        solution: &Solution,
        activity: usize,
        yielding: Yielding,
        (other, part): (usize, Part),
    ) -> Option<f64> {
        let all = &self.bounds.activities;
        let previous = solution.model.activities[other].previous(part);
        let is_peer = all[other].class >= all[activity].class;
        if other == activity
            || previous.is_some_and(|old| old.frozen)
            || (is_peer && (yielding == Yielding::Lower || self.in_chain.contains(&other)))
        {
            return None;
        }
        let slack =
            f64::from(all[other].deadline - part.end) / f64::from(solution.model.problem.horizon);
        let risk = DEADLINE_COST * (1.0 - slack.clamp(0.0, 1.0)) + PEER_COST * f64::from(is_peer);
        let moves = previous.map_or(0, |old| old.weight);
        Some(BASE_COST + f64::from(moves) + SLOT_COST * f64::from(part.len()) + risk)
    }
}

/// The next parts that start and end flush with a window or another part, or are as long as they can be.
fn candidates(solution: &Solution, activity: usize, range: Span) -> Vec<Part> {
    let spec = &solution.model.activities[activity];
    let placed = total(solution.parts(activity));
    let enough = (spec.min_duration - placed).max(spec.shortest);
    let size = |room: Slot| {
        spec.next_size(
            placed,
            room.min(enough),
            spec.min_duration,
            spec.max_duration,
        )
    };
    let mut parts = Vec::new();
    if placed > 0 && !spec.splits {
        return parts;
    }
    let modes = spec.modes.iter().enumerate();
    for (mode, at) in modes.filter(|(_, at)| solution.is_open_to(activity, at.team)) {
        for window in touching(&at.windows, range) {
            let window = window.intersection(range);
            let shadows = at.team.members().flat_map(|person| {
                let timeline = solution.timeline(person);
                let near = timeline[timeline.around(window)].iter();
                near.filter_map(move |entry| timeline.shadow(entry, spec.demand(mode)))
            });
            let own = solution
                .parts(activity)
                .iter()
                .map(|own| own.span().widened(spec.gap, spec.gap));
            let taken = Vec::from_iter(shadows.chain(own.filter(|own| own.overlaps(window))));
            let starts = Vec::from_iter(taken.iter().map(|span| span.end).chain([window.start]));
            let ends = Vec::from_iter(taken.iter().map(|span| span.start).chain([window.end]));
            let is_inside = |slot: &&Slot| (window.start..=window.end).contains(*slot);
            for &start in starts.iter().filter(is_inside) {
                let sooner = ends
                    .iter()
                    .filter(is_inside)
                    .filter(|&&end| end - start < spec.longest);
                let rooms = sooner.map(|end| end - start).chain([window.end - start]);
                parts.extend(
                    rooms
                        .filter_map(size)
                        .map(|len| Part::new(start, len, mode)),
                );
            }
            for &end in ends.iter().filter(is_inside) {
                parts.extend(size(end - window.start).map(|len| Part::new(end - len, len, mode)));
            }
        }
    }
    parts.sort_unstable();
    parts.dedup();
    parts
}
