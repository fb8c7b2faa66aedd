//! The standing parts as a temporal network: push one, and the others give way as little as they can.
//!
//! Once the order is given, every rule between two parts only ever pushes the second the way that the first went. So
//! each push is forced, and a layout is the nearest to the current plan that lies within its bounds.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::arrangement::{Layout, Position, Side};
use super::constraints::{FAR, Hole, Link, Piece, Rules};
use super::possible::Standing;
use crate::solver::span::Slot;

/// Parts are known by their place in the order.
pub struct Network<'a> {
    pub rules: &'a Rules<'a>,
    pub current: Layout,
    parts: Vec<Standing>,
    by_activity: Vec<Vec<usize>>,
    longest: Slot,
}

impl<'a> Network<'a> {
    pub fn new(rules: &'a Rules, mut parts: Vec<Standing>) -> Self {
        let problem = rules.problem;
        parts.sort_by_key(|part| {
            (
                part.piece.time.start,
                Reverse(part.piece.time.end),
                part.index,
            )
        });
        let mut by_activity = vec![Vec::new(); problem.activities.len()];
        let mut positions = Vec::new();
        let mut loads = vec![0; problem.days.len()];
        for (i, Standing { index, piece, .. }) in parts.iter().enumerate() {
            let start = piece.time.start;
            let due = problem.activities[piece.activity]
                .due
                .filter(|&due| piece.time.end <= due);
            let most = due.map_or(FAR, |due| due - piece.duration());
            let (least, most) = if problem.previous[*index].firm {
                (start, start)
            } else {
                (-FAR, most)
            };
            positions.push(Position { start, least, most });
            by_activity[piece.activity].push(i);
            rules.count(piece, 1, &mut loads);
        }
        let longest = parts
            .iter()
            .map(|part| part.piece.duration())
            .max()
            .unwrap_or(0);
        let current = Layout {
            positions,
            loads,
            slid: Vec::new(),
            distance: 0,
        };
        let mut network = Self {
            rules,
            current,
            parts,
            by_activity,
            longest,
        };
        network.minimise();
        network
    }

    /// Narrows each part's bounds by its neighbour's, so that a push along a full week fails at its first step.
    fn minimise(&mut self) {
        for part in 1..self.parts.len() {
            let earliest = self.parts[part - 1]
                .starts
                .first_from(self.current.positions[part - 1].least);
            let hole = self.clearance(part - 1, earliest.unwrap_or(-FAR), part);
            self.current.bar(part, &(hole.end..FAR), Side::Earlier);
        }
        for part in (1..self.parts.len()).rev() {
            let latest = self.parts[part]
                .starts
                .last_before(self.current.positions[part].most + 1);
            let hole = self.clearance(part, latest.unwrap_or(FAR), part - 1);
            self.current.bar(part - 1, &(-FAR..hole.start), Side::Later);
        }
    }

    pub fn piece(&self, layout: &Layout, part: usize) -> Piece {
        self.parts[part].piece.at(layout.positions[part].start)
    }

    /// Every part within reach of `slots`, and perhaps a few more.
    pub fn near(&self, layout: &Layout, slots: Range<Slot>) -> Range<usize> {
        layout.starting(slots.start - self.rules.reach - self.longest..slots.end + self.rules.reach)
    }

    /// The parts that the activity's rules bind.
    pub fn linked(&self, activity: usize) -> impl Iterator<Item = (usize, Link)> {
        let links = self.rules.links[activity].iter();
        links.flat_map(|&(other, link)| {
            self.by_activity[other]
                .iter()
                .map(move |&part| (part, link))
        })
    }

    /// As in [`super::Opening`].
    pub fn slides(&self, layout: &Layout) -> Vec<(usize, Slot)> {
        let mut slid = layout.slid.clone();
        slid.sort_unstable();
        slid.into_iter()
            .map(|part| (self.parts[part].index, layout.positions[part].start))
            .collect()
    }

    /// The layout once `part` has left `hole` on that side, if it can.
    pub fn pushed(&self, before: &Layout, part: usize, hole: &Hole, side: Side) -> Option<Layout> {
        // Most pushes fail at the next part, and are spared the copy.
        let start = self.beyond(before, part, hole, side)?;
        let next = if side == Side::Later {
            Some(part + 1)
        } else {
            part.checked_sub(1)
        };
        if let Some(next) = next.filter(|&next| next < self.parts.len()) {
            self.beyond(before, next, &self.clearance(part, start, next), side)?;
        }
        let mut layout = before.clone();
        let mut queue = BinaryHeap::new();
        self.slide(&mut layout, part, hole, side, &mut queue)?;
        while let Some((_, part, start)) = queue.pop() {
            let piece = self.piece(&layout, part);
            if piece.time.start != start {
                continue;
            }
            let ahead = if side == Side::Later {
                part + 1..self.parts.len()
            } else {
                0..part
            };
            for step in 1..=ahead.len() {
                let other = if side == Side::Later {
                    part + step
                } else {
                    part - step
                };
                let theirs = before.positions[other].start;
                let gap = if side == Side::Later {
                    theirs - piece.time.end
                } else {
                    start - theirs - self.longest
                };
                if gap >= self.rules.reach {
                    break;
                }
                self.slide(
                    &mut layout,
                    other,
                    &self.clearance(part, start, other),
                    side,
                    &mut queue,
                )?;
            }
            for (other, link) in self
                .linked(piece.activity)
                .filter(|(other, _)| *other != part)
            {
                let binds = match link {
                    Link::StartsWithin(_) => side == Side::Later,
                    Link::EndsWithin(_) => side == Side::Earlier,
                    Link::Apart(_) | Link::OtherDay => ahead.contains(&other),
                    Link::Earlier | Link::Later | Link::Never => false,
                };
                if binds
                    && let Some(hole) = self.rules.hole(link, &piece.time, &self.parts[other].piece)
                {
                    self.slide(&mut layout, other, &hole, side, &mut queue)?;
                }
            }
        }
        Some(layout)
    }

    /// What `other` must stay clear of when `part` is at `start`. Two parts that overlap in the current plan only keep
    /// the order of their starts.
    fn clearance(&self, part: usize, start: Slot, other: usize) -> Hole {
        let own = &self.parts[part].piece;
        let theirs = &self.parts[other].piece;
        self.rules
            .clash(&own.at(start).time, theirs)
            .unwrap_or_else(|| {
                let overlap = own.time.start < theirs.time.end && theirs.time.start < own.time.end;
                if overlap {
                    start + 1..start
                } else {
                    start - theirs.duration() + 1..start + own.duration()
                }
            })
    }

    /// The nearest start that the part may have on that side of `hole`.
    fn beyond(&self, layout: &Layout, part: usize, hole: &Hole, side: Side) -> Option<Slot> {
        let starts = &self.parts[part].starts;
        let position = layout.positions[part];
        match side {
            Side::Earlier if position.start < hole.start => Some(position.start),
            Side::Later if position.start >= hole.end => Some(position.start),
            Side::Earlier => starts
                .last_before(hole.start)
                .filter(|&start| start >= position.least),
            Side::Later => starts
                .first_from(hole.end)
                .filter(|&start| start <= position.most),
        }
    }

    /// Takes the part to that side of `hole`, unless it is there, and queues it so that the hindmost push first.
    fn slide(
        &self,
        layout: &mut Layout,
        part: usize,
        hole: &Hole,
        side: Side,
        queue: &mut Queue,
    ) -> Option<()> {
        let start = self.beyond(layout, part, hole, side)?;
        if start == layout.positions[part].start {
            return Some(());
        }
        let old = self.piece(layout, part);
        if old.time.start == self.parts[part].piece.time.start {
            layout.slid.push(part);
        }
        layout.distance += i64::from((start - old.time.start).abs());
        if self.rules.capped {
            self.rules.count(&old, -1, &mut layout.loads);
            self.rules.count(&old.at(start), 1, &mut layout.loads);
        }
        let position = &mut layout.positions[part];
        position.start = start;
        *(if side == Side::Later {
            &mut position.least
        } else {
            &mut position.most
        }) = start;
        queue.push((
            if side == Side::Later {
                self.parts.len() - part
            } else {
                part
            },
            part,
            start,
        ));
        Some(())
    }
}

/// Urgency, a part, and the start that it slid to.
type Queue = BinaryHeap<(usize, usize, Slot)>;
