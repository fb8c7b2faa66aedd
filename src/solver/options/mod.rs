//! The starts that one part could take while the others keep their order, after Ardissono et al. (2012).
//!
//! The paper minimises a simple temporal network for each position in the order. Here the part is put at each start
//! in turn. A part in its way goes before or after it, which are the positions, and the network passes the push on.
//! Each person has an order, and a shared part stands in several: it is one point of the network, as in their figure 6.
//! Capacities and shared attention are no such network, so the search also branches on which part gives way to them.

mod arrangement;
mod conflict;
mod network;
mod placement;
mod possible;
mod search;
mod starts;
#[cfg(test)]
mod tests;

use std::ops::Range;

use self::network::Network;
use self::placement::Placement;
use self::starts::Starts;
use super::constraints::travel::location_of;
use super::model::Model;
use super::problem::Problem;
use super::problem::validate::validate;
use super::span::{Slot, Span};

/// The part to find starts for. Its length is the caller's to choose, and is not judged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Target {
    /// An index in `problem.activities`.
    pub activity: usize,
    pub duration: Slot,
    /// The index in `problem.previous` of the part that is being moved, frozen or not. `None` for a new part.
    pub replaces: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Opening {
    pub start: Slot,
    pub location: Option<usize>,
    /// Who would do it, of an activity with `one_of`.
    pub person: Option<usize>,
    /// Indices in `problem.previous` with their new starts, in order of time.
    pub slides: Vec<(usize, Slot)>,
}

/// Every admissible start in order, each with the fewest slides, and of those the shortest in sum.
///
/// The current plan is `problem.previous`. Its parts keep their lengths, locations and people, frozen ones do not move, and one
/// that ends by its due slot still does. Parts that are no longer possible are passed over, since the next plan will
/// move them anyway. Late starts are offered only if the replaced part is late, or there are no others.
/// An invalid problem or target has no openings.
pub fn openings(problem: &Problem, target: &Target) -> Vec<Opening> {
    let Some(activity) = problem.activities.get(target.activity) else {
        return Vec::new();
    };
    if validate(problem).is_err() || !(1..=problem.horizon).contains(&target.duration) {
        return Vec::new();
    }
    let model = Model::new(problem);
    let possible = possible::parts(&model, target.replaces);
    let is_placed = |other| {
        problem
            .previous
            .iter()
            .any(|part| part.activity.index() == other)
    };
    if model.activities[target.activity]
        .presence
        .lacks_one(is_placed)
        || possible::is_excluded(&model, target.activity, &possible)
    {
        return Vec::new();
    }
    let replaced = target
        .replaces
        .and_then(|index| problem.previous.get(index));
    let siblings = possible
        .iter()
        .map(|part| part.placement)
        .filter(|other| other.activity == target.activity);
    let mut settled = siblings
        .map(|other| other.demand.team)
        .chain(replaced.map(|own| activity.team_with(own.person)));
    let teams = &model.activities[target.activity].teams;
    let teams = settled
        .find(|team| teams.contains(team))
        .map_or_else(|| teams.clone(), |team| vec![team]);
    let network = Network::new(&model, possible);

    let mut locations: Vec<_> = activity.locations.iter().copied().map(Some).collect();
    locations.sort_by_key(|location| replaced.is_none_or(|own| own.location != *location));
    locations.resize(locations.len().max(1), None);
    let at = |(team, location)| {
        let placement = Placement::new(
            &model,
            target.activity,
            Span::new(0, target.duration),
            location,
            team,
        );
        let same =
            replaced.filter(|own| (own.duration, own.location) == (target.duration, location));
        (
            placement,
            Starts::new(&model, &placement, same.map(|own| own.start)),
        )
    };
    let modes = teams
        .iter()
        .flat_map(|&team| locations.iter().map(move |&location| (team, location)));
    let choices: Vec<_> = modes.map(at).collect();

    let due = activity
        .due
        .filter(|&due| replaced.is_none_or(|own| own.start + own.duration <= due));
    let first_late = due
        .map_or(problem.horizon, |due| {
            due.clamp(0, problem.horizon) - target.duration + 1
        })
        .max(0);
    let on_time = among(0..first_late, &network, &choices);
    if on_time.is_empty() {
        among(first_late..problem.horizon, &network, &choices)
    } else {
        on_time
    }
}

/// `choices` has the part in each of its modes, with the starts that it may have there. The first wins a tie.
fn among(starts: Range<Slot>, network: &Network, choices: &[(Placement, Starts)]) -> Vec<Opening> {
    let opening = |start| {
        let open = choices.iter().filter(|(_, starts)| starts.contains(start));
        let found = open.filter_map(|(placement, _)| {
            Some((placement, search::make_room(network, &placement.at(start))?))
        });
        let (placement, arrangement) = found.min_by_key(|(_, arrangement)| arrangement.cost())?;
        Some(Opening {
            start,
            location: location_of(placement.demand.location),
            person: network.model.activities[placement.activity]
                .is_delegable
                .then(|| placement.demand.team.lead()),
            slides: network.slides(&arrangement),
        })
    };
    starts.filter_map(opening).collect()
}
