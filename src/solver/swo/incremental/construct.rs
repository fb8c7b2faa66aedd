//! Construction: each activity in its turn keeps what it has, and takes what it lacks from the time that is free.

use std::cmp::Reverse;

use super::Swo;
use crate::solver::bounds::Class;
use crate::solver::budget::StoppingCriterion;
use crate::solver::construct::earliest::{Length, place_early};
use crate::solver::construct::insertion::{InsertionParams, restore_frozen, restore_unfrozen};
use crate::solver::construct::order::predecessors_first;
use crate::solver::part::Part;
use crate::solver::solution::Solution;
use crate::solver::span::{FAR, Span};
use crate::solver::swo::difficulty::{difficulty, overall_difficulty};

/// How many of the activities that still wait a choice is checked against, and the share of the budget for that.
const LOOK_AHEAD: usize = 12;
const LOOK_AHEAD_SHARE: f64 = 0.4;

pub(super) const PREFERRED: InsertionParams = InsertionParams {
    min_duration_only: true,
    restore: false,
    ..InsertionParams::GREEDY
};
const PACKED: InsertionParams = InsertionParams::PACKED;

/// How an activity chooses among free times.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    /// By its own utility.
    Preferred,
    /// The same, unless that leaves no room for one that waits.
    LookingAhead,
    /// As early as it can, and in the place of lower classes if it must.
    Packed,
}

impl Swo<'_> {
    /// Leaves a valid plan, uncommitted.
    pub(super) fn construct(
        &mut self,
        solution: &mut Solution,
        order: Vec<usize>,
        style: Style,
        stop: StoppingCriterion,
    ) {
        let all = &self.bounds.activities;
        let specs = &solution.model.activities;
        let mut is_meant = vec![false; all.len()];
        order.iter().for_each(|&activity| is_meant[activity] = true);
        let mut order = predecessors_first(solution.model, &order);
        order.retain(|&activity| is_meant[activity]);
        order.retain(|&activity| {
            all[activity].class > Class::OPTIONAL || all[activity].upper_bound > 0.0
        });
        order.retain(|&activity| {
            !solution.is_whole(activity) || self.falls_short(solution, activity)
        });
        let insertion = if style == Style::Packed {
            PACKED
        } else {
            PREFERRED
        };
        // Work that is late anyway waits until all have had the chance to be on time.
        let mut late: Vec<usize> = Vec::new();
        for (position, &activity) in order.iter().enumerate() {
            if stop.is_overdue() {
                break;
            }
            let class = all[activity].class;
            let looks_ahead = style == Style::LookingAhead
                && class > Class::OPTIONAL
                && stop.progress(solution.work) < LOOK_AHEAD_SHARE;
            let is_placed = (looks_ahead
                && self.insert_looking_ahead(solution, activity, &order[position + 1..]))
                || self.insert_in_time(solution, activity, &insertion)
                || (style == Style::Packed && self.displace_lower(solution, activity, &mut late));
            if is_placed && !self.falls_short(solution, activity) {
                continue;
            }
            if specs[activity].presence.needed_by.is_empty() {
                late.push(activity);
            } else {
                self.do_best(solution, activity);
            }
        }
        late.sort_by_key(|&activity| {
            (
                Reverse(all[activity].class),
                specs[activity].min_duration,
                activity,
            )
        });
        late.dedup();
        for waiting in late {
            if !stop.is_overdue() {
                self.do_best(solution, waiting);
            }
        }
        solution.drop_broken();
    }

    /// Makes the activity whole by its deadline, keeping those of its parts that are in time. Fails without a change.
    pub(super) fn insert_in_time(
        &mut self,
        solution: &mut Solution,
        activity: usize,
        insertion: &InsertionParams,
    ) -> bool {
        let spec = &solution.model.activities[activity];
        if spec.target.end > spec.due {
            return false;
        }
        let mark = solution.mark();
        keep_only(solution, activity, spec.target);
        let deadline = self.bounds.activities[activity].deadline;
        let sliding = InsertionParams {
            slide: true,
            ..*insertion
        };
        // Its curve knows of its own margin, and not of those of its followers.
        let best_end = self.bounds.activities[activity].best_end;
        let is_awaited = best_end < deadline.min(spec.best_end);
        let is_placed = (is_awaited
            && self
                .inserter
                .insert_by(solution, activity, insertion, best_end))
            || self
                .inserter
                .insert_by(solution, activity, insertion, deadline)
            || self
                .inserter
                .insert_by(solution, activity, &sliding, spec.target.end);
        if !is_placed {
            solution.undo_to(mark);
        }
        is_placed
    }

    /// Inserts an activity that has no parts, in the way that leaves those that wait the lowest overall difficulty. Its
    /// own choice stands if it leaves room for all. Fails without a change.
    fn insert_looking_ahead(
        &mut self,
        solution: &mut Solution,
        activity: usize,
        waiting: &[usize],
    ) -> bool {
        let all = &self.bounds.activities;
        let specs = &solution.model.activities;
        if solution.is_placed(activity) || specs[activity].target.end > specs[activity].due {
            return false;
        }
        let range_of = |other: usize| specs[other].until(all[other].deadline);
        let is_rival = |&other: &usize| {
            all[other].class > Class::OPTIONAL
                && specs[other].everyone.meets(specs[activity].everyone)
                && specs[other].range.overlaps(specs[activity].range)
        };
        let mut rivals = Vec::new();
        let mut units = Vec::new();
        for other in waiting.iter().copied().filter(is_rival).take(LOOK_AHEAD) {
            self.domains.read_one(solution, other, range_of(other));
            let before = difficulty(solution, &self.domains, other);
            if before <= 1.0 {
                rivals.push(other);
                units.push(before);
            }
        }
        let deadline = all[activity].deadline;
        let mut deadlines = Vec::from_iter(rivals.iter().map(|&other| all[other].deadline));
        deadlines.sort_unstable();
        deadlines.dedup();
        let after = deadlines
            .into_iter()
            .filter(|&end| end < deadline)
            .map(|end| InsertionParams {
                range: Span::new(end, FAR),
                ..PREFERRED
            });

        let mut best: Option<(f64, InsertionParams)> = None;
        for (index, insertion) in [PREFERRED, PACKED].into_iter().chain(after).enumerate() {
            let mark = solution.mark();
            if !self
                .inserter
                .insert_by(solution, activity, &insertion, deadline)
            {
                continue;
            }
            for &other in &rivals {
                self.domains.read_one(solution, other, range_of(other));
            }
            match overall_difficulty(solution, &self.domains, &rivals, &units) {
                Some(_) if index == 0 => return true,
                Some(overall) if best.is_none_or(|(lowest, _)| overall < lowest) => {
                    best = Some((overall, insertion))
                }
                _ => {}
            }
            solution.undo_to(mark);
        }
        best.is_some_and(|(_, insertion)| {
            self.inserter
                .insert_by(solution, activity, &insertion, deadline)
        })
    }

    /// Gives an activity that falls short the best that free time allows, by the score: what it has with the rest added,
    /// or the same once it has given up its last parts, or all of them.
    pub(super) fn do_best(&mut self, solution: &mut Solution, activity: usize) {
        let model = solution.model;
        let spec = &model.activities[activity];
        let start = solution.mark();
        let had = solution.parts(activity).to_vec();
        let mut best = solution
            .has_enough(activity)
            .then(|| (model.score(activity, &had), had.clone()));
        let mut weigh = |solution: &mut Solution, has_enough: bool| {
            let parts = solution.parts(activity);
            let score = model.score(activity, parts);
            if has_enough && best.as_ref().is_none_or(|(highest, _)| score > *highest) {
                best = Some((score, parts.to_vec()));
            }
            let end = solution.parts(activity).last().map(|last| last.end);
            solution.undo_to(start);
            end.filter(|_| has_enough)
        };

        let is_whole = self.inserter.insert(solution, activity, &PREFERRED);
        weigh(solution, is_whole);
        if spec.is_budget && !is_whole {
            for kept in [Span::ALL, Span::NONE] {
                keep_only(solution, activity, kept);
                let has_some = self.inserter.fill_budget(solution, activity, &PACKED);
                weigh(solution, has_some);
            }
        }
        if spec.squeezed.is_some() {
            for kept in [spec.target, Span::NONE] {
                keep_only(solution, activity, kept);
                let is_whole = self
                    .inserter
                    .insert_squeezing(solution, activity, &PREFERRED);
                weigh(solution, is_whole);
            }
        }
        if self.bounds.activities[activity].class > Class::OPTIONAL {
            solution.clear(activity);
            let is_whole = place_early(solution, &mut self.inserter, activity, Length::Least);
            // That says how soon it can end, and it need not give up what lies before that day's end.
            if let Some(soonest) = weigh(solution, is_whole) {
                let last_day = model.days_in(spec, Span::new(soonest - 1, soonest)).next();
                for end in [last_day.map_or(soonest, |day| day.end), spec.due] {
                    keep_only(solution, activity, Span::new(spec.target.start, end));
                    restore_frozen(solution, activity, FAR);
                    restore_unfrozen(solution, activity, end);
                    let is_whole = self.inserter.insert_by(solution, activity, &PACKED, FAR);
                    weigh(solution, is_whole);
                }
            }
        }
        let parts = best.map_or(Vec::new(), |(_, parts)| parts);
        if parts != had {
            solution.clear(activity);
            parts
                .into_iter()
                .for_each(|part| solution.add(activity, part));
        }
    }
}

/// Takes out the activity's parts that lie outside `range`, but for frozen ones.
pub(super) fn keep_only(solution: &mut Solution, activity: usize, range: Span) {
    let spec = &solution.model.activities[activity];
    let stays = |part: &Part| {
        range.contains(part.span()) || spec.previous(*part).is_some_and(|old| old.frozen)
    };
    while let Some(&part) = solution.parts(activity).iter().rfind(|part| !stays(part)) {
        solution.remove(activity, part);
    }
}
