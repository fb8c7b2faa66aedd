//! What still stands between a layout and the target.

use super::arrangement::Layout;
use super::constraints::{Hole, Piece};
use super::network::Network;

/// Parts in their order, of which at least one must leave its hole. If there are none, nothing helps.
pub type Conflict = Vec<(usize, Hole)>;

pub fn find(network: &Network, layout: &Layout, target: &Piece) -> Option<Conflict> {
    in_the_way(network, layout, target)
        .or_else(|| over_cap(network, layout, target))
        .or_else(|| crowded(network, layout, target))
}

fn in_the_way(network: &Network, layout: &Layout, target: &Piece) -> Option<Conflict> {
    let near = network
        .near(layout, target.time.start..target.time.end)
        .map(|part| (part, None));
    network
        .linked(target.activity)
        .map(|(part, link)| (part, Some(link)))
        .chain(near)
        .find_map(|(part, link)| {
            let piece = network.piece(layout, part);
            let hole = match link {
                Some(link) => network.rules.hole(link, &target.time, &piece),
                None => network.rules.clash(&target.time, &piece),
            };
            hole.filter(|hole| hole.contains(&piece.time.start))
                .map(|hole| vec![(part, hole)])
        })
}

fn over_cap(network: &Network, layout: &Layout, target: &Piece) -> Option<Conflict> {
    let mut days = network.rules.problem.days.iter().zip(&layout.loads);
    let (day, _) =
        days.find(|&(day, &load)| day.cap.is_some_and(|cap| load > cap - target.load_on(day)))?;
    let counts_no_less = |part| {
        let piece = network.piece(layout, part);
        let load = piece.load_on(day);
        (load > 0).then(|| {
            (
                part,
                day.start + load - piece.duration()..day.end - load + 1,
            )
        })
    };
    Some(
        network
            .near(layout, day.start..day.end)
            .filter_map(counts_no_less)
            .collect(),
    )
}

fn crowded(network: &Network, layout: &Layout, target: &Piece) -> Option<Conflict> {
    let rules = network.rules;
    let around = |piece: Piece, own: Option<usize>| {
        let others = network
            .near(layout, piece.time.start..piece.time.end)
            .filter(|&part| Some(part) != own);
        let others = others.map(|part| network.piece(layout, part).time);
        rules.crowded(&piece, others.chain(own.map(|_| target.time)))
    };
    let slid = || {
        layout
            .slid
            .iter()
            .find_map(|&part| around(network.piece(layout, part), Some(part)))
    };
    let slot = around(*target, None).or_else(slid)?;
    let holds_slot = |part| {
        let held = rules.held(&network.piece(layout, part).time);
        held.contains(&slot)
            .then(|| (part, slot - (held.end - held.start) + 1..slot + 1))
    };
    Some(
        network
            .near(layout, slot..slot + 1)
            .filter_map(holds_slot)
            .collect(),
    )
}
