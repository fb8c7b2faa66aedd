//! What still stands between an arrangement and the target.

use super::arrangement::Arrangement;
use super::constraints::{Hole, Placement};
use super::network::Network;

/// Parts in their order, of which at least one must leave its hole. If there are none, nothing helps.
pub type Conflict = Vec<(usize, Hole)>;

pub fn find(network: &Network, arrangement: &Arrangement, target: &Placement) -> Option<Conflict> {
    in_the_way(network, arrangement, target)
        .or_else(|| over_cap(network, arrangement, target))
        .or_else(|| crowded(network, arrangement, target))
}

fn in_the_way(
    network: &Network,
    arrangement: &Arrangement,
    target: &Placement,
) -> Option<Conflict> {
    let near = network
        .near(arrangement, target.time.start..target.time.end)
        .map(|part| (part, None));
    network
        .arcs_from(target.activity)
        .map(|(part, arc)| (part, Some(arc)))
        .chain(near)
        .find_map(|(part, arc)| {
            let placement = network.placement(arrangement, part);
            let hole = match arc {
                Some(arc) => network.constraints.hole(arc, &target.time, &placement),
                None => network.constraints.clash(&target.time, &placement),
            };
            hole.filter(|hole| hole.contains(&placement.time.start))
                .map(|hole| vec![(part, hole)])
        })
}

fn over_cap(network: &Network, arrangement: &Arrangement, target: &Placement) -> Option<Conflict> {
    let mut days = network
        .constraints
        .problem
        .days
        .iter()
        .zip(&arrangement.loads);
    let (day, _) =
        days.find(|&(day, &load)| day.cap.is_some_and(|cap| load > cap - target.load_on(day)))?;
    let counts_no_less = |part| {
        let placement = network.placement(arrangement, part);
        let load = placement.load_on(day);
        (load > 0).then(|| {
            (
                part,
                day.start + load - placement.duration()..day.end - load + 1,
            )
        })
    };
    Some(
        network
            .near(arrangement, day.start..day.end)
            .filter_map(counts_no_less)
            .collect(),
    )
}

fn crowded(network: &Network, arrangement: &Arrangement, target: &Placement) -> Option<Conflict> {
    let constraints = network.constraints;
    let around = |placement: Placement, own: Option<usize>| {
        let others = network
            .near(arrangement, placement.time.start..placement.time.end)
            .filter(|&part| Some(part) != own);
        let others = others.map(|part| network.placement(arrangement, part).time);
        constraints.crowded(&placement, others.chain(own.map(|_| target.time)))
    };
    let slid = || {
        arrangement
            .slid
            .iter()
            .find_map(|&part| around(network.placement(arrangement, part), Some(part)))
    };
    let slot = around(*target, None).or_else(slid)?;
    let holds_slot = |part| {
        let held = constraints.held(&network.placement(arrangement, part).time);
        held.contains(&slot)
            .then(|| (part, slot - (held.end - held.start) + 1..slot + 1))
    };
    Some(
        network
            .near(arrangement, slot..slot + 1)
            .filter_map(holds_slot)
            .collect(),
    )
}
