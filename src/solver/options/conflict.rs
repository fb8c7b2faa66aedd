//! What still stands between an arrangement and the target.

use super::arrangement::Arrangement;
use super::network::Network;
use super::placement::{Hole, Placement};
use crate::solver::span::Span;
use crate::solver::team::Team;

/// Parts in their order, of which at least one must leave its hole. If there are none, nothing helps.
pub type Conflict = Vec<(usize, Hole)>;

pub fn find(network: &Network, arrangement: &Arrangement, target: &Placement) -> Option<Conflict> {
    in_the_way(network, arrangement, target)
        .or_else(|| over_capacity(network, arrangement, target))
        .or_else(|| crowded(network, arrangement, target))
}

fn in_the_way(
    network: &Network,
    arrangement: &Arrangement,
    target: &Placement,
) -> Option<Conflict> {
    let model = network.model;
    let related = network
        .related_to(target.activity)
        .find_map(|(part, relation)| {
            let placement = network.placement(arrangement, part);
            let mut holes = placement.holes(model, target, relation);
            Some((
                part,
                holes.find(|hole| hole.contains(&placement.span.start))?,
            ))
        });
    let clashing = || {
        let team = target.demand.team;
        network
            .near(arrangement, team, target.span)
            .find_map(|part| {
                let placement = network.placement(arrangement, part);
                let hole = placement.clash(model, target)?;
                hole.contains(&placement.span.start).then_some((part, hole))
            })
    };
    related.or_else(clashing).map(|way| vec![way])
}

fn over_capacity(
    network: &Network,
    arrangement: &Arrangement,
    target: &Placement,
) -> Option<Conflict> {
    let capacities = &network.model.capacities;
    let rooms = &arrangement.rooms;
    let full = rooms.lacking(capacities, target.claim(), target.span);
    let full =
        full.or_else(|| (0..capacities.windows().len()).find(|&capacity| rooms.of(capacity) < 0))?;
    let window = capacities.windows()[full];
    let counts_no_less = |part| {
        let placement = network.placement(arrangement, part);
        let share = capacities.share(full, placement.claim(), placement.span);
        let hole = window.start + share - placement.duration()..window.end - share + 1;
        (share > 0).then_some((part, hole))
    };
    let mut near = Vec::from_iter(network.near(arrangement, capacities.people(full), window));
    near.sort_unstable();
    near.dedup();
    Some(near.into_iter().filter_map(counts_no_less).collect())
}

fn crowded(network: &Network, arrangement: &Arrangement, target: &Placement) -> Option<Conflict> {
    let model = network.model;
    let around = |placement: Placement, own: Option<usize>| {
        placement.demand.team.members().find_map(|person| {
            let others = network
                .near(arrangement, Team::of(person), placement.span)
                .filter(|&part| Some(part) != own);
            let others = others.map(|part| network.placement(arrangement, part));
            let slot = placement.crowded(model, person, others.chain(own.map(|_| *target)))?;
            Some((person, slot))
        })
    };
    let slid = || {
        let mut slid = arrangement.slid.iter();
        slid.find_map(|&part| around(network.placement(arrangement, part), Some(part)))
    };
    let (person, slot) = around(*target, None).or_else(slid)?;
    let crowded = Span::new(slot, slot + 1);
    let holds_slot = |part| {
        let held = network.placement(arrangement, part).held(model, person);
        held.contains(crowded)
            .then(|| (part, slot - held.len() + 1..slot + 1))
    };
    Some(
        network
            .near(arrangement, Team::of(person), crowded)
            .filter_map(holds_slot)
            .collect(),
    )
}
