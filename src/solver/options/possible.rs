//! The parts of the current plan that are still possible together.

use std::cmp::Reverse;

use super::placement::{Placement, is_at_place, relations};
use super::starts::Starts;
use crate::solver::model::Model;
use crate::solver::span::Span;

pub struct PossiblePart {
    /// In `problem.previous`.
    pub index: usize,
    pub placement: Placement,
    pub starts: Starts,
}

/// Of two parts that no longer go together, the frozen one stands, then the more important, then the earlier.
pub fn parts(model: &Model, replaced: Option<usize>) -> Vec<PossiblePart> {
    let problem = model.problem;
    let others = problem
        .previous
        .iter()
        .enumerate()
        .filter(|(index, _)| Some(*index) != replaced);
    let mut queue: Vec<_> = others
        .map(|(index, part)| (index, part, part.activity.index()))
        .collect();
    queue.sort_by_key(|&(_, part, activity)| {
        let activity = &problem.activities[activity];
        (
            Reverse((part.frozen, activity.required, activity.priority)),
            part.start,
        )
    });
    let mut possible = Vec::new();
    let mut rooms = model.capacities.unused();
    for (index, part, activity) in queue {
        let team = problem.activities[activity].team_with(part.person);
        let is_in_a_mode = is_at_place(&problem.activities[activity], part.location)
            && model.activities[activity].teams.contains(&team);
        if part.duration < 1 || !is_in_a_mode {
            continue;
        }
        let span = Span::new(part.start, part.start + part.duration);
        let placement = Placement::new(model, activity, span, part.location, team);
        let starts = Starts::new(model, &placement, Some(part.start));
        if rooms
            .lacking(&model.capacities, placement.claim(), span)
            .is_none()
            && starts.contains(part.start)
            && !is_excluded(model, activity, &possible)
            && goes_with(model, &placement, &possible)
        {
            rooms.count(&model.capacities, placement.claim(), span, 1);
            possible.push(PossiblePart {
                index,
                placement,
                starts,
            });
        }
    }
    possible
}

pub fn is_excluded(model: &Model, activity: usize, possible: &[PossiblePart]) -> bool {
    let presence = &model.activities[activity].presence;
    let is_placed = |other| possible.iter().any(|part| part.placement.activity == other);
    presence.is_shut_out || presence.is_excluded(is_placed)
}

fn goes_with(model: &Model, placement: &Placement, possible: &[PossiblePart]) -> bool {
    let others = possible.iter().map(|other| other.placement);
    let allows = |other: Placement| {
        let to_other = relations(model, placement.activity)
            .filter(|&(activity, _)| activity == other.activity);
        let holes = to_other.flat_map(|(_, relation)| other.holes(model, placement, relation));
        !holes
            .chain(other.clash(model, placement))
            .any(|hole| hole.contains(&other.span.start))
    };
    let has_same_team = |other: Placement| {
        other.activity != placement.activity || other.demand.team == placement.demand.team
    };
    let mut people = placement.demand.team.members();
    others
        .clone()
        .all(|other| has_same_team(other) && allows(other))
        && people.all(|person| placement.crowded(model, person, others.clone()).is_none())
}
