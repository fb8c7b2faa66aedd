//! Best-first search for the cheapest layout that leaves room for the target.

use std::collections::BTreeMap;

use super::arrangement::{Layout, Side};
use super::conflict;
use super::constraints::Piece;
use super::network::Network;

/// A start that is still undecided after so many layouts is not offered. Only tight caps or shared attention lead to
/// more than a few.
const MOST_LAYOUTS: usize = 2000;

pub fn make_room(network: &Network, target: &Piece) -> Option<Layout> {
    let mut open = BTreeMap::from([((network.current.cost(), 0), network.current.clone())]);
    let mut made = 0;
    while let Some((_, mut layout)) = open.pop_first() {
        let Some(conflict) = conflict::find(network, &layout, target) else {
            return Some(layout);
        };
        if made > MOST_LAYOUTS {
            continue;
        }
        // Each way out is barred to the branches after it. With the outermost parts first, the inner ones fail at once.
        let later = conflict.iter().rev().map(|way| (way, Side::Later));
        for ((part, hole), side) in later.chain(conflict.iter().map(|way| (way, Side::Earlier))) {
            if let Some(next) = network.pushed(&layout, *part, hole, side) {
                made += 1;
                open.insert((next.cost(), made), next);
            }
            layout.bar(*part, hole, side);
        }
    }
    None
}
