//! The time that is open to an activity, and what follows from it: its target, and the curve that insertion steers by.

use super::activity::{ActivitySpec, Mode, PreviousPart};
use super::given::{Given, Leeway, candidate, demands};
use crate::solver::constraints::travel::row_of;
use crate::solver::objective::curve::Curve;
use crate::solver::part::Part;
use crate::solver::problem::{Activity, PreviousPlanPart, Problem, Ranking, Segment};
use crate::solver::span::{FAR, Slot, Span, covers};
use crate::solver::team::Team;

/// The utility that insertion takes a slot of work to cost for each day of margin, and for each slot of delay; and a
/// relaxed rule. They are no part of the score, and only have to outweigh what ranks below them.
const MARGIN_PRICE: f64 = 2e4;
const DELAY_PRICE: f64 = 1e5;
const RELAXATION_PRICE: f64 = 1e13;

impl ActivitySpec {
    /// Finds its windows, the previous parts that are still possible, and what depends on those.
    pub(super) fn lay_out(
        &mut self,
        problem: &Problem,
        activity: &Activity,
        given: &Given,
        previous: &[&PreviousPlanPart],
    ) {
        let squeezed = activity.squeezed();
        self.squeezed = squeezed.map(|activity| {
            let mut spec = Self::new(
                problem,
                &activity,
                self.constraints.clone(),
                self.presence.clone(),
            );
            spec.daily = self.daily;
            spec.lay_out(problem, &activity, given, previous);
            Box::new(spec)
        });
        self.find_windows(problem, activity, given, previous);
        if let Some(squeezed) = &self.squeezed {
            self.previous_parts.clone_from(&squeezed.previous_parts);
            self.is_released = squeezed.is_released;
        }
        self.range = self
            .loosest()
            .usable()
            .reduce(Span::hull)
            .unwrap_or_default();
        self.find_target();
        self.draw_curves(&activity.time_utility, problem.ranking);
    }

    fn find_windows(
        &mut self,
        problem: &Problem,
        activity: &Activity,
        given: &Given,
        previous: &[&PreviousPlanPart],
    ) {
        let leeway = Leeway::new(problem, activity, &self.constraints);
        self.relaxable = leeway.relaxable;
        let mut for_new_parts = Span::new(problem.notice, FAR);
        if self.priority == 0 {
            for_new_parts = for_new_parts.intersection(self.relaxable);
        }
        for (index, demand) in demands(activity).enumerate() {
            let mut windows = Vec::new();
            if activity.duration.max > 0 && !self.presence.is_shut_out {
                windows = given.windows(activity, demand, &leeway);
            }
            let is_in_mode = |old: &&&PreviousPlanPart| {
                let team = activity.team_with(old.person);
                let names_its_person = old.person.is_some() == self.is_delegable;
                (row_of(old.location), team) == (demand.location, demand.team) && names_its_person
            };
            for old in previous.iter().filter(is_in_mode) {
                let part = Part::new(old.start, old.duration, index);
                if (self.shortest..=self.longest).contains(&part.len())
                    && covers(&windows, part.span())
                {
                    self.previous_parts.push(PreviousPart {
                        part,
                        frozen: old.frozen,
                        weight: if problem.counts_moves() {
                            old.weight.into()
                        } else {
                            0
                        },
                    });
                }
            }
            windows.retain_mut(|window| {
                *window = window.intersection(for_new_parts);
                window.len() >= activity.part_sizes().min.max(1)
            });
            let place = index % activity.locations.len().max(1);
            let for_place = activity.location_utility.get(place).copied().unwrap_or(0.0);
            let for_person = candidate(activity, demand.team).map_or(0.0, |one| one.utility);
            self.modes.push(Mode {
                location: demand.location,
                team: demand.team,
                utility: for_place + for_person,
                windows,
            });
        }
        self.previous_parts.sort_by_key(|old| old.part);
        self.previous_parts.dedup_by(|again, kept| {
            let is_same = again.part == kept.part;
            if is_same {
                kept.frozen |= again.frozen;
                kept.weight = kept.weight.max(again.weight);
            }
            is_same
        });
        let is_released = |old: &PreviousPart| old.weight == 0 && old.part.end <= self.due;
        self.is_released =
            !self.previous_parts.is_empty() && self.previous_parts.iter().all(is_released);
    }

    fn find_target(&mut self) {
        self.target = Span::ALL;
        for wanted in [self.relaxable, Span::new(0, self.due)] {
            let narrower = self.target.intersection(wanted);
            if self.loosest().room_in(narrower) >= self.min_duration {
                self.target = narrower;
            }
        }
        let is_too_soon = |&end: &Slot| {
            let range = Span::new(self.target.start, end);
            end < self.end(&[]) || self.room_in(range) < self.min_duration
        };
        let first = self.margin.get(self.margin.partition_point(is_too_soon));
        self.best_end = first.map_or(self.target.end, |&end| end.min(self.target.end));
    }

    fn draw_curves(&mut self, time_utility: &[Segment], ranking: Ranking) {
        let range = self.range;
        self.time_utility = Curve::new(time_utility, range);
        let per_day = -MARGIN_PRICE * f64::from(self.min_duration);
        let in_reach = self.margin.iter().filter(|&&end| end >= self.best_end);
        let mut prices = Vec::from_iter(in_reach.map(|&start| Segment {
            start,
            end: range.end,
            at_start: per_day,
            at_end: per_day,
        }));
        if ranking == Ranking::Full && self.due < range.end {
            // Being late at all costs as much as the first slot of waiting.
            let per_slot = DELAY_PRICE * f64::from(self.min_duration);
            prices.push(Segment {
                start: self.due,
                end: range.end,
                at_start: -per_slot,
                at_end: -per_slot * f64::from(range.end - self.due + 1),
            });
        }
        if self.priority > 0 && self.may_keep_relaxable() {
            let outside = [
                (range.start, self.relaxable.start),
                (self.relaxable.end, range.end),
            ];
            prices.extend(outside.into_iter().filter(|(start, end)| start < end).map(
                |(start, end)| Segment {
                    start,
                    end,
                    at_start: -RELAXATION_PRICE,
                    at_end: -RELAXATION_PRICE,
                },
            ));
        }
        self.curve = Curve::new(&[time_utility, &prices].concat(), range);
        let at = |slot: Slot| self.curve.mean(Span::new(slot, slot + 1));
        self.rises = range.len() > 0 && at(range.end - 1) > at(range.start);
    }

    /// Its windows in every mode, and its previous parts that lie outside them.
    pub fn usable(&self) -> impl Iterator<Item = Span> {
        self.usable_by(Team::EVERYBODY)
    }

    pub fn usable_by(&self, team: Team) -> impl Iterator<Item = Span> {
        let modes = self.modes.iter().filter(move |mode| mode.team.meets(team));
        let windows = modes.flat_map(|mode| mode.windows.iter().copied());
        let previous = self.previous_parts.iter().map(|old| old.part);
        let outside = previous.filter(move |part| {
            let mode = &self.modes[part.mode];
            mode.team.meets(team) && mode.window_around(part.span()).is_none()
        });
        windows.chain(outside.map(Part::span))
    }

    /// No fewer slots than it could fill inside `range` if it were alone, up to its least length.
    pub fn room_in(&self, range: Span) -> Slot {
        let each = self.teams.iter().map(|&team| self.room_for(team, range));
        each.fold(0, Slot::max)
    }

    /// Those that have as much room for it inside its target as any.
    pub fn able_teams(&self) -> Vec<Team> {
        let (loosest, target) = (self.loosest(), self.target);
        let most = loosest.room_in(target);
        let teams = self.teams.iter().copied();
        Vec::from_iter(teams.filter(|&team| loosest.room_for(team, target) == most))
    }

    fn room_for(&self, team: Team, range: Span) -> Slot {
        let mut room = 0;
        for len in self
            .usable_by(team)
            .map(|span| span.intersection(range).len())
        {
            if len < self.shortest {
                continue;
            }
            if !self.splits {
                return self.min_duration;
            }
            room += self.slots_in(len);
            if room >= self.min_duration {
                return self.min_duration;
            }
        }
        room
    }

    /// The most that parts of one that splits can fill of so many slots in a row.
    pub fn slots_in(&self, len: Slot) -> Slot {
        // Either some parts of the greatest length, or one more that share the time between the gaps.
        let parts = (len + self.gap) / (self.longest + self.gap);
        let shared = len - parts * self.gap;
        let has_one_more = shared >= (parts + 1) * self.shortest;
        (parts * self.longest).max(if has_one_more { shared } else { 0 })
    }
}
