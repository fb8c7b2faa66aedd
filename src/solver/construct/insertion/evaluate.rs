//! Finds the most valuable part in a gap, by looking only where its value can peak.

use super::{GreedyInsertion, InsertionParams};
use crate::solver::constraints::capacity::Claim;
use crate::solver::model::ActivitySpec;
use crate::solver::objective::pace;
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
        if solution.model.keeps_spare {
            for person in query.spec.modes[self.gaps[gap].mode].team.members() {
                self.evaluate_workdays(solution, query, gap, person);
            }
        }
        if query.spec.daily {
            self.evaluate_days(solution, query, gap);
        }
    }

    /// Evaluates the parts that stop short of the spare time in each of a person's workdays.
    fn evaluate_workdays(
        &mut self,
        solution: &mut Solution,
        query: &mut InsertionQuery,
        gap: usize,
        person: usize,
    ) {
        let span = self.gaps[gap].span;
        let workdays = &solution.model.workdays[person];
        for day in workdays.on(query.index, span) {
            let Some(room) = solution.loads(person).room(workdays, day) else {
                continue;
            };
            let extent = workdays.extent(day);
            let inside = span.intersection(extent);
            if inside != span || room < span.len().min(query.spec.longest) {
                self.evaluate_room(solution, query, gap, inside, room);
            }
            if extent.end < span.end {
                let after = Span::new(extent.end, span.end);
                self.evaluate_room(solution, query, gap, after, after.len());
            }
        }
    }

    /// Evaluates the parts that capacities and `different_days` leave.
    fn evaluate_days(&mut self, solution: &mut Solution, query: &mut InsertionQuery, gap: usize) {
        let span = self.gaps[gap].span;
        let model = solution.model;
        let capacities = &model.capacities;
        let claim = Claim {
            activity: query.index,
            team: query.spec.modes[self.gaps[gap].mode].team,
        };
        // A day that has a capacity is looked at as that.
        let is_plain = |day: &Span| {
            capacities
                .on(claim, *day)
                .all(|(own, _)| capacities.windows()[own] != *day)
        };
        let limited = capacities
            .on(claim, span)
            .map(|(own, _)| capacities.windows()[own]);
        for window in limited.chain(model.days_in(query.spec, span).filter(is_plain)) {
            let inside = span.intersection(window);
            let rooms = capacities
                .on(claim, inside)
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
            free, mode, detour, ..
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
        let base = noise + query.size_value(len) + spec.modes[mode].utility
            - weight * insertion.detour_price * f64::from(detour);
        let team = spec.modes[mode].team;
        let base = match spec.is_delegable {
            true => {
                base - solution
                    .balance()
                    .added_cost(team.lead(), query.aim - query.placed)
            }
            false => base,
        };
        solution.work += 2;
        let shape = solution.model.problem.shape;
        let has_workdays = !solution.model.problem.workdays.is_empty();
        // A day's shape gains only by a part that fills a sliver.
        let max_shape_gain = if len < shape.useful {
            shape.sliver_cost * f64::from(len) * team.size() as f64
        } else {
            0.0
        };
        let base = base + weight * max_shape_gain;
        if !insertion.earliest
            && query.best.is_some_and(|best| {
                base + spec.curve.peak(span, len) + self.max_preference_utility <= best.value
            })
        {
            return;
        }
        let mut evaluate = |start: Slot| {
            let part = Part::new(start, len, mode);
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
                if value > bar {
                    value -= weight * query.cost_of_time(solution, part);
                }
                if value > bar && has_workdays {
                    value += weight * (solution.shape_gain(query.index, part) - max_shape_gain);
                }
                value
            };
            if value > bar
                && (!spec.daily || solution.keeps_days(query.index, part))
                && solution.overfull(query.index, part).is_none()
            {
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
            .chain(
                spec.pace
                    .iter()
                    .flat_map(|pace| pace::breakpoints(pace, span)),
            )
        {
            [breakpoint - len, breakpoint]
                .into_iter()
                .filter(|start| (span.start..=last).contains(start))
                .for_each(&mut evaluate);
        }
    }
}

impl InsertionQuery<'_> {
    /// What the part would cost in spare time and in pace.
    #[inline]
    fn cost_of_time(&self, solution: &Solution, part: Part) -> f64 {
        let model = solution.model;
        let mut cost = 0.0;
        if model.keeps_spare {
            let spare = solution.spare_for(self.index, part);
            cost += self.insertion.spare_price * f64::from(spare);
        }
        if let Some(pace) = &self.spec.pace {
            cost += pace::added_cost(pace, solution.parts(self.index), part);
        }
        cost
    }

    /// The length of the next part in so much room: one that keeps the aim in reach, if there is one.
    fn size(&self, room: Slot) -> Option<Slot> {
        let spec = self.spec;
        let placed = self.placed;
        if self.exact {
            return Some(self.aim - placed).filter(|&len| len <= room);
        }
        let mut wanted = room.min(self.insertion.size.max(spec.shortest));
        // Two long parts are better than a longer and a short one.
        if let Some(long) = spec.long.filter(|_| !self.insertion.earliest) {
            let rest = self.aim - placed;
            let evenly = rest - spec.parts_for(rest - spec.longest) * long.length;
            if evenly >= long.length {
                wanted = wanted.min(evenly);
            }
        }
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
        let too_short = spec.long.filter(|long| len < long.length);
        let mut cost = too_short.map_or(0.0, |long| long.cost);
        if spec.part_cost != 0.0 {
            let more_parts = spec.parts_for(rest - len) + 1 - spec.parts_for(rest);
            cost += spec.part_cost * f64::from(more_parts) / f64::from(len);
        }
        -cost * f64::from(self.aim)
    }
}
