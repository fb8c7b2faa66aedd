//! Best-first search for the cheapest arrangement that leaves room for the target.

use std::collections::BTreeMap;

use super::arrangement::{Arrangement, Side};
use super::conflict;
use super::network::Network;
use super::placement::Placement;

/// A start that is still undecided after so many arrangements is not offered. Only tight caps or shared attention lead
/// to more than a few.
const MAX_ARRANGEMENTS: usize = 2000;

pub fn make_room(network: &Network, target: &Placement) -> Option<Arrangement> {
    let mut open = BTreeMap::from([((network.current.cost(), 0), network.current.clone())]);
    let mut made = 0;
    while let Some((_, mut arrangement)) = open.pop_first() {
        let Some(conflict) = conflict::find(network, &arrangement, target) else {
            return Some(arrangement);
        };
        if made > MAX_ARRANGEMENTS {
            continue;
        }
        // Each way out is barred to the branches after it. With the outermost parts first, the inner ones fail at once.
        let later = conflict.iter().rev().map(|way| (way, Side::Later));
        for ((part, hole), side) in later.chain(conflict.iter().map(|way| (way, Side::Earlier))) {
            if let Some(next) = network.pushed(&arrangement, *part, hole, side) {
                made += 1;
                open.insert((next.cost(), made), next);
            }
            arrangement.bar(*part, hole, side);
        }
    }
    None
}
