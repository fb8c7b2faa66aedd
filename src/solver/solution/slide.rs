//! Makes room for a piece by sliding its neighbours aside, each inside its own window and all in their order.

use std::ops::Range;

use super::{Board, Change, Gap, Node};
use crate::solver::part::Piece;
use crate::solver::span::{FAR, Slot, Span};

/// An estimate of how far some nodes can slide. It looks at near neighbours only; sliding itself checks every rule.
#[derive(Clone, Default)]
pub(super) struct Slack {
    nodes: Range<usize>,
    /// One for each index at which a piece could go, from `nodes.start` to `nodes.end`.
    before: Vec<Edge>,
    after: Vec<Edge>,
}

/// What bounds a piece on one side: now, and once the nodes on that side have slid as far as they can.
#[derive(Clone, Copy)]
struct Edge {
    now: Slot,
    slid: Slot,
    /// The same for the nearest node that has a place.
    place: usize,
    place_now: Slot,
    place_slid: Slot,
}

impl Edge {
    fn open(far: Slot) -> Self {
        Self {
            now: far,
            slid: far,
            place: 0,
            place_now: far,
            place_slid: far,
        }
    }
}

impl Slack {
    pub fn forget(&mut self) {
        self.before.clear();
    }
}

impl Board<'_> {
    /// Adds the gaps inside `range` that sliding is likely to open for a piece of the job that overlaps no other.
    pub fn sliding_gaps(&mut self, job: usize, range: Span, gaps: &mut Vec<Gap>) {
        let model = self.model;
        let rules = &self.model.jobs[job];
        let bounds = self.bounds(job, range);
        if bounds.len() < rules.shortest {
            return;
        }
        self.measure_slack(self.around(range));
        let Slack {
            nodes,
            before,
            after,
        } = &self.slack;
        let first = after.partition_point(|edge| edge.slid < bounds.start + rules.shortest);
        let offset = nodes.start;
        let last = before.partition_point(|edge| edge.slid <= bounds.end - rules.shortest);
        for (site, place) in rules.sites.iter().map(|site| site.place).enumerate() {
            self.scratch.between.clear();
            for i in first..last {
                let left = &self.slack.before[i];
                let right = &self.slack.after[i];
                if right.slid - left.slid < rules.shortest {
                    continue;
                }
                let come = model.travel(left.place, place);
                let go = model.travel(place, right.place);
                let span = Span::new(
                    left.slid.max(left.place_slid + come),
                    right.slid.min(right.place_slid - go),
                );
                let span = span.meet(bounds);
                if span.len() >= rules.shortest {
                    let free = Span::new(
                        left.now.max(left.place_now + come),
                        right.now.min(right.place_now - go),
                    );
                    let detour = self.detour(left.place, place, right.place);
                    self.scratch.between.push(Gap {
                        span,
                        free,
                        site,
                        index: Some(offset + i),
                        detour,
                    });
                }
            }
            self.work += 6 + last.saturating_sub(first) as u64;
            if !self.scratch.between.is_empty() {
                self.scratch.holes.clear();
                self.narrow(job, site, bounds, gaps);
            }
        }
    }

    fn measure_slack(&mut self, nodes: Range<usize>) {
        if !self.slack.before.is_empty() && self.slack.nodes == nodes {
            return;
        }
        let model = self.model;
        let line = &self.line[nodes.clone()];
        let Slack { before, after, .. } = &mut self.slack;
        let hemmed = |index: Option<usize>| index.and_then(|index| self.line.get(index));
        let mut edge =
            Edge::open(hemmed(nodes.start.checked_sub(1)).map_or(-FAR / 2, |node| node.piece.end));
        before.clear();
        before.push(edge);
        for node in line {
            let earliest = node
                .window
                .start
                .max(edge.slid)
                .max(edge.place_slid + model.travel(edge.place, node.place));
            let end = earliest.min(node.piece.start) + node.piece.len();
            edge.now = edge.now.max(node.piece.end + model.buffer);
            edge.slid = edge.slid.max(end + model.buffer);
            if node.place != 0 {
                edge.place = node.place;
                edge.place_now = node.piece.end;
                edge.place_slid = end;
            }
            before.push(edge);
        }
        edge = Edge::open(hemmed(Some(nodes.end)).map_or(FAR / 2, |node| node.piece.start));
        after.clear();
        after.resize(line.len() + 1, edge);
        for (node, slot) in line.iter().zip(after.iter_mut()).rev() {
            let latest = node
                .window
                .end
                .min(edge.slid)
                .min(edge.place_slid - model.travel(node.place, edge.place));
            let start = latest.max(node.piece.end) - node.piece.len();
            edge.now = node.piece.start - model.buffer;
            edge.slid = edge.slid.min(start - model.buffer);
            if node.place != 0 {
                edge.place = node.place;
                edge.place_now = node.piece.start;
                edge.place_slid = start;
            }
            *slot = edge;
        }
        self.work += 2 * line.len() as u64;
        self.slack.nodes = nodes;
    }

    /// Adds the piece ahead of the node at `index`, and slides others as little as it takes. Fails without a change.
    pub fn squeeze(&mut self, job: usize, piece: Piece, index: usize) -> bool {
        let mark = self.mark();
        let node = self.node(job, piece);
        let done = self.push_later(node, index)
            && self.push_earlier(node, index)
            && self.changes[mark.0..]
                .iter()
                .all(|change| self.slid_well(change))
            && self.try_add(job, piece);
        if !done {
            self.undo_to(mark);
        }
        done
    }

    /// The least time from the end of one node to the start of the other that keeps them from overlapping.
    fn separation(&self, first: &Node, second: &Node) -> Slot {
        let own = if first.job == second.job {
            self.model.jobs[first.job].gap
        } else {
            0
        };
        self.model
            .travel(first.place, second.place)
            .max(self.model.buffer)
            .max(own)
    }

    fn push_later(&mut self, new: Node, index: usize) -> bool {
        let reach = self.model.reach;
        let mut front = new.piece.end;
        let mut moved = index;
        for i in index..self.line.len() {
            let node = self.line[i];
            if node.piece.start >= front + reach {
                break;
            }
            let pushers = self.line[index..moved]
                .iter()
                .rev()
                .take_while(|n| n.piece.end + reach > node.piece.start);
            let start = pushers
                .chain([&new])
                .map(|n| n.piece.end + self.separation(n, &node))
                .max()
                .unwrap_or(0);
            if start > node.piece.start {
                if !self.slide(i, start) {
                    return false;
                }
                front = start + node.piece.len();
                moved = i + 1;
            }
        }
        true
    }

    fn push_earlier(&mut self, new: Node, index: usize) -> bool {
        let reach = self.model.reach;
        let mut front = new.piece.start;
        let mut moved = index;
        for i in (0..index).rev() {
            let node = self.line[i];
            if node.piece.end + reach <= front {
                break;
            }
            let pushers = self.line[moved..index]
                .iter()
                .take_while(|n| n.piece.start - reach < node.piece.end);
            let end = pushers
                .chain([&new])
                .map(|n| n.piece.start - self.separation(&node, n))
                .min()
                .unwrap_or(FAR);
            if end < node.piece.end {
                if !self.slide(i, end - node.piece.len()) {
                    return false;
                }
                front = end - node.piece.len();
                moved = i;
            }
        }
        true
    }

    fn slide(&mut self, index: usize, start: Slot) -> bool {
        let node = self.line[index];
        let inside = node.window.holds(node.piece.at(start).span());
        if inside {
            self.shift(index, start);
            self.record(
                node.job,
                Change::Slid {
                    index,
                    from: node.piece.start,
                },
            );
        }
        inside
    }

    /// Whether a node that slid keeps its rules, and overlaps nothing.
    fn slid_well(&self, change: &Change) -> bool {
        let &Change::Slid { index, .. } = change else {
            return true;
        };
        let model = self.model;
        let node = &self.line[index];
        let Piece { start, end, .. } = node.piece;
        let reach = self.model.reach;
        let near = self.line[..index]
            .iter()
            .rev()
            .take_while(|n| n.piece.start + self.longest_piece + reach > start);
        let mut later = self.line[index + 1..]
            .iter()
            .take_while(|n| n.piece.start < end + reach);
        near.into_iter()
            .all(|n| n.piece.end + self.separation(n, node) <= start)
            && later.all(|n| end + self.separation(node, n) <= n.piece.start)
            && (node.attention == 100 || model.partial_load.is_empty())
            && self.clashing_siblings(node.job, node.piece) == 1
            && self.keeps_ties(node.job, node.piece)
            && (!model.capped
                || model
                    .days_of(node.piece.span())
                    .all(|(day, _)| self.day_room(day) >= 0))
    }
}
