//! Finds the time that is free for a job, as lists of spans and never slot by slot.

use std::ops::Range;

use super::Board;
use crate::solver::constraints::Bond;
use crate::solver::span::{Slot, Span, loads, subtract, touching};

/// Time in which a job may have a piece.
#[derive(Clone, Copy, Debug)]
pub struct Gap {
    /// The piece lies inside this.
    pub span: Span,
    /// Where the piece sticks out of this, neighbours have to slide. It may be backwards.
    pub free: Span,
    pub site: usize,
    /// Where the piece goes in the line, if neighbours may slide for it.
    pub index: Option<usize>,
    /// Slots of travel that the piece adds between its neighbours.
    pub detour: Slot,
}

#[derive(Clone, Default)]
pub(super) struct Scratch {
    pub holes: Vec<Span>,
    pub between: Vec<Gap>,
    changes: Vec<(Slot, i32)>,
}

impl Board<'_> {
    /// The part of `range` that the job's ties and its own pieces leave.
    pub fn bounds(&self, job: usize, range: Span) -> Span {
        let rules = &self.model.jobs[job];
        let mut bounds = range.meet(rules.range);
        let own = (job, Bond::Near(rules.span));
        for (other, bond) in rules
            .ties
            .iter()
            .map(|tie| (tie.other, tie.bond))
            .chain([own])
        {
            let (Some(first), Some(last)) = (self.layout[other].first(), self.layout[other].last())
            else {
                continue;
            };
            match bond {
                Bond::Before => bounds.end = bounds.end.min(first.start),
                Bond::After => bounds.start = bounds.start.max(last.end),
                Bond::Near(most) => {
                    bounds = bounds.meet(Span::new(last.end - most, first.start + most))
                }
                Bond::Apart(_) | Bond::OtherDay => {}
            }
        }
        bounds
    }

    /// Adds the gaps inside `range` that take a piece of the job with nothing moved. Days are not looked at.
    pub fn free_gaps(&mut self, job: usize, range: Span, gaps: &mut Vec<Gap>) {
        let rules = &self.model.jobs[job];
        let bounds = self.bounds(job, range);
        if bounds.len() < rules.shortest {
            return;
        }
        let nodes = self.around(bounds);
        for (index, site) in rules.sites.iter().enumerate() {
            self.work += 10 + nodes.len() as u64;
            let mut between = std::mem::take(&mut self.scratch.between);
            between.clear();
            let mut start = bounds.start;
            let mut last_place = 0;
            let open = |span: Span, detour: Slot, between: &mut Vec<Gap>| {
                between.push(Gap {
                    span,
                    free: span,
                    site: index,
                    index: None,
                    detour,
                });
            };
            for node in &self.line[nodes.clone()] {
                let Some(shadow) = self.shadow(node, site.place, rules.attention) else {
                    continue;
                };
                if shadow.start - start >= rules.shortest {
                    let span = Span::new(start, shadow.start.min(bounds.end));
                    open(
                        span,
                        self.detour(last_place, site.place, node.place),
                        &mut between,
                    );
                }
                // A long journey can cast a shadow back over earlier gaps.
                for gap in between
                    .iter_mut()
                    .rev()
                    .take_while(|gap| gap.span.end > shadow.start)
                {
                    gap.span.end = shadow.start;
                    gap.free.end = shadow.start;
                }
                start = start.max(shadow.end);
                last_place = if node.place == 0 {
                    last_place
                } else {
                    node.place
                };
            }
            open(
                Span::new(start, bounds.end),
                self.detour(last_place, site.place, 0),
                &mut between,
            );
            self.scratch.between = between;
            self.scratch.holes.clear();
            self.add_crowded(nodes.clone(), bounds, rules.attention);
            self.narrow(job, index, bounds, gaps);
        }
    }

    #[inline]
    pub(super) fn detour(&self, from: usize, via: usize, to: usize) -> Slot {
        let travel = |from, to| self.model.travel(from, to).max(0);
        travel(from, via) + travel(via, to) - travel(from, to)
    }

    /// Adds holes where pieces and fixed time that could each share a slot with the job are too much together.
    pub(super) fn add_crowded(&mut self, nodes: Range<usize>, range: Span, attention: i32) {
        if attention == 0 || attention == 100 {
            return;
        }
        let buffer = self.model.buffer;
        let fixed = &self.model.partial_load;
        let fixed = fixed[fixed.partition_point(|(span, _)| span.end <= range.start)..]
            .iter()
            .copied();
        let sharing = self.line[nodes]
            .iter()
            .filter(|node| node.attention > 0 && node.attention + attention <= 100);
        let held = sharing.map(|node| (node.piece.span().widened(0, buffer), node.attention));
        let Scratch { changes, holes, .. } = &mut self.scratch;
        changes.clear();
        for (span, load) in
            held.chain(fixed.take_while(|(span, _)| span.start < range.end + buffer))
        {
            changes.extend([(span.start, load), (span.end, -load)]);
        }
        self.work += 2 * changes.len() as u64;
        holes.extend(
            loads(changes)
                .filter(|(_, load)| load + attention > 100)
                .map(|(span, _)| span.widened(buffer, 0)),
        );
    }

    /// Cuts the gaps found between nodes down to the site's windows, less the holes and the distances the job keeps.
    pub(super) fn narrow(&mut self, job: usize, site: usize, bounds: Span, gaps: &mut Vec<Gap>) {
        let rules = &self.model.jobs[job];
        let Scratch { holes, between, .. } = &mut self.scratch;
        holes.extend(
            self.layout[job]
                .iter()
                .map(|own| own.span().widened(rules.gap, rules.gap)),
        );
        for tie in &rules.ties {
            if let Bond::Apart(least) = tie.bond {
                holes.extend(
                    self.layout[tie.other]
                        .iter()
                        .map(|other| other.span().widened(least, least)),
                );
            }
        }
        holes.sort_unstable();
        let windows = touching(&rules.sites[site].windows, bounds);
        let mut first = 0;
        for gap in between
            .iter()
            .filter(|gap| gap.span.len() >= rules.shortest)
        {
            while windows
                .get(first)
                .is_some_and(|window| window.end <= gap.span.start)
            {
                first += 1;
            }
            let inside = windows[first..]
                .iter()
                .take_while(|window| window.start < gap.span.end);
            let spans = inside
                .map(|window| window.meet(gap.span))
                .filter(|span| span.len() >= rules.shortest);
            subtract(spans, holes, |span| {
                if span.len() >= rules.shortest {
                    gaps.push(Gap { span, ..*gap });
                }
            });
        }
        self.work += (3 * between.len() + windows.len() + holes.len()) as u64;
    }
}
