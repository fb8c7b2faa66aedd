//! Finds the most valuable part in a gap, by looking only where its value can peak.

use super::{GreedyInsertion, InsertionParams};
use crate::solver::model::ActivitySpec;
use crate::solver::objective::preference::PairPreference;
use crate::solver::part::Part;
use crate::solver::problem::RelationKind;
use crate::solver::solution::{Gap, Solution};
use crate::solver::span::{Slot, Span};

/// The best part seen so far.
#[derive(Clone, Copy)]
pub struct Candidate {
    pub value: f64,
    pub part: Part,
    pub gap: usize,
}

/// One search for an activity's next part.
pub struct InsertionQuery<'a> {
    pub index: usize,
    pub spec: &'a ActivitySpec,
    pub insertion: &'a InsertionParams,
    pub placed: Slot,
    pub aim: Slot,
    /// The part must make up the aim by itself.
    pub exact: bool,
    pub best: Option<Candidate>,
}

impl GreedyInsertion {
    /// Lists the preferences that depend on the next part's time, and their breakpoints.
    pub(super) fn find_breakpoints(&mut self, solution: &Solution, query: &InsertionQuery) {
        self.breakpoints.clear();
        self.active_preferences.clear();
        self.max_preference_utility = 0.0;
        let model = solution.model;
        let activity = query.index;
        let paired = 2.0 * f64::from(query.placed) / f64::from(query.aim);
        let self_preferences = query
            .spec
            .self_preferences
            .iter()
            .map(|&(relation, utility)| PairPreference {
                a: activity,
                b: activity,
                relation,
                utility: utility * paired,
            });
        for preference in query
            .spec
            .preferences
            .iter()
            .map(|&preference| model.preferences[preference])
            .chain(self_preferences)
        {
            let relation = preference.relation;
            let theirs = solution.parts(preference.other(activity));
            if theirs.is_empty() || relation.kind == RelationKind::Implies {
                continue;
            }
            self.active_preferences.push(preference);
            self.max_preference_utility += preference.utility.max(0.0);
            for p in theirs {
                match relation.kind {
                    RelationKind::Before => self.breakpoints.extend([p.start, p.end]),
                    RelationKind::MinDistance => self.breakpoints.extend([
                        p.start - relation.distance + 1,
                        p.end + relation.distance - 1,
                    ]),
                    RelationKind::MaxDistance => self.breakpoints.extend([
                        p.end - 1 - relation.distance,
                        p.start + relation.distance + 1,
                    ]),
                    _ => {}
                }
            }
        }
    }

    pub(super) fn evaluate_gap(
        &mut self,
        solution: &mut Solution,
        query: &mut InsertionQuery,
        gap: usize,
    ) {
        let span = self.gaps[gap].span;
        if query.insertion.earliest && query.best.is_some_and(|best| best.part.start < span.start) {
            return;
        }
        self.evaluate_room(solution, query, gap, span, span.len());
        if !query.spec.daily {
            return;
        }
        let model = solution.model;
        let capacities = &model.capacities;
        let activity = query.index;
        // A day that has a capacity is looked at as that.
        let is_plain = |day: &Span| {
            capacities
                .on(activity, *day)
                .all(|(own, _)| capacities.windows()[own] != *day)
        };
        let limited = capacities
            .on(activity, span)
            .map(|(own, _)| capacities.windows()[own]);
        for window in limited.chain(model.days_of(span).filter(is_plain)) {
            let inside = span.intersection(window);
            let rooms = capacities
                .on(activity, inside)
                .filter(|&(_, slots)| slots == inside.len());
            let room = rooms
                .map(|(own, _)| solution.rooms().of(own))
                .fold(inside.len(), Slot::min);
            if inside != span || room < inside.len().min(query.spec.longest) {
                self.evaluate_room(solution, query, gap, inside, room);
            }
            if inside != span {
                // Parts that cross the window's ends, with as much inside as it allows, and parts after it.
                for edge in [
                    Span::new(window.end - room, span.end),
                    Span::new(span.start, window.start + room),
                    Span::new(window.end, span.end),
                ] {
                    let edge = span.intersection(edge);
                    self.evaluate_room(solution, query, gap, edge, edge.len());
                }
            }
        }
    }

    /// Evaluates parts of at most `room` slots inside `span`, at each start at which their value can peak.
    fn evaluate_room(
        &mut self,
        solution: &mut Solution,
        query: &mut InsertionQuery,
        gap: usize,
        span: Span,
        room: Slot,
    ) {
        let Some(len) = query.size(room.min(span.len())) else {
            return;
        };
        let Gap {
            free,
            location_option,
            detour,
            ..
        } = self.gaps[gap];
        let last = span.end - len;
        let spec = query.spec;
        let insertion = query.insertion;
        let noise = if insertion.noise > 0.0 {
            insertion.noise * self.rng.unit()
        } else {
            0.0
        };
        let weight = f64::from(query.aim) / f64::from(len);
        let base = noise + query.size_value(len) + spec.location_options[location_option].utility
            - weight * insertion.detour_price * f64::from(detour);
        solution.work += 2;
        if !insertion.earliest
            && query.best.is_some_and(|best| {
                base + spec.curve.peak(span, len) + self.max_preference_utility <= best.value
            })
        {
            return;
        }
        let mut evaluate = |start: Slot| {
            let part = Part::new(start, len, location_option);
            solution.work += 2;
            let slid = (free.start - start).max(0) + (part.end - free.end).max(0);
            let bar = query.best.map_or(f64::MIN, |best| best.value);
            let value = if insertion.earliest {
                f64::from(len) / f64::from(spec.longest + 1) - f64::from(start)
            } else {
                let mut value = base - weight * insertion.slide_price * f64::from(slid)
                    + spec.curve.mean(part.span())
                    + self.max_preference_utility;
                for preference in &self.active_preferences {
                    if value <= bar {
                        return;
                    }
                    let theirs = solution.parts(preference.other(query.index));
                    value += preference.earned(query.index, &[part], theirs)
                        - preference.utility.max(0.0);
                    solution.work += 1 + theirs.len() as u64;
                }
                value
            };
            if value > bar && (!spec.daily || solution.keeps_days(query.index, part)) {
                query.best = Some(Candidate { value, part, gap });
            }
        };
        let first = free.start.clamp(span.start, last);
        let second = (free.end - len).clamp(span.start, last);
        evaluate(first);
        if second != first {
            evaluate(second);
        }
        for breakpoint in spec
            .curve
            .breakpoints(span)
            .chain(self.breakpoints.iter().copied())
        {
            [breakpoint - len, breakpoint]
                .into_iter()
                .filter(|start| (span.start..=last).contains(start))
                .for_each(&mut evaluate);
        }
    }
}

impl InsertionQuery<'_> {
    /// The length of the next part in so much room: one that keeps the aim in reach, if there is one.
    fn size(&self, room: Slot) -> Option<Slot> {
        let spec = self.spec;
        let placed = self.placed;
        if self.exact {
            return Some(self.aim - placed).filter(|&len| len <= room);
        }
        let wanted = room.min(self.insertion.size.max(spec.shortest));
        if self.insertion.earliest && self.aim == spec.max_duration {
            return spec.next_size(placed, room, spec.min_duration, spec.max_duration);
        }
        spec.next_size(placed, wanted, self.aim, self.aim)
            .or_else(|| {
                let enough = (self.aim - placed).max(spec.shortest);
                spec.next_size(
                    placed,
                    room.min(enough),
                    spec.min_duration,
                    spec.max_duration,
                )
            })
    }

    /// What the part's length is worth, as if all of the activity were placed like it.
    fn size_value(&self, len: Slot) -> f64 {
        let spec = self.spec;
        let rest = self.aim - self.placed;
        if !spec.splits {
            return spec.per_slot * f64::from(len);
        }
        if spec.part_cost == 0.0 {
            return 0.0;
        }
        let spare = f64::from(spec.parts_for(rest - len) + 1 - spec.parts_for(rest));
        -spec.part_cost * f64::from(self.aim) * spare / f64::from(len)
    }
}
