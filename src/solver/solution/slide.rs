//! Makes room for a part by sliding its neighbours aside, each inside its own window and all in their order.
//!
//! A shared part does not slide, so a push stays within one timeline.

use std::ops::Range;

use super::{Gap, Solution, TimelineEntry, UndoEntry};
use crate::solver::constraints::attention;
use crate::solver::constraints::spare::Added;
use crate::solver::constraints::travel::{ANYWHERE, Row};
use crate::solver::model::ActivitySpec;
use crate::solver::part::Part;
use crate::solver::span::{FAR, Slot, Span};

/// An estimate of how far some entries can slide. It looks at near neighbours only; sliding itself checks every rule.
#[derive(Clone, Default)]
pub(super) struct Slack {
    person: usize,
    entries: Range<usize>,
    /// One for each index at which a part could go, from `entries.start` to `entries.end`.
    before: Vec<Edge>,
    after: Vec<Edge>,
}

/// What bounds a part on one side: now, and once the entries on that side have slid as far as they can.
#[derive(Clone, Copy)]
struct Edge {
    now: Slot,
    slid: Slot,
    /// The same for the nearest entry that has a place.
    location: Row,
    location_now: Slot,
    location_slid: Slot,
}

impl Edge {
    fn open(far: Slot) -> Self {
        Self {
            now: far,
            slid: far,
            location: ANYWHERE,
            location_now: far,
            location_slid: far,
        }
    }
}

impl Slack {
    pub fn forget(&mut self) {
        self.before.clear();
    }
}

impl Solution<'_> {
    /// Adds the gaps inside `range` that sliding is likely to open for a part of the activity that overlaps no other.
    pub fn sliding_gaps(
        &mut self,
        activity: usize,
        spec: &ActivitySpec,
        range: Span,
        gaps: &mut Vec<Gap>,
    ) {
        let model = self.model;
        let bounds = self.feasible_range(activity, range);
        if bounds.len() < spec.shortest {
            return;
        }
        for mode in 0..spec.modes.len() {
            let demand = spec.demand(mode);
            if !self.is_open_to(activity, demand.team) {
                continue;
            }
            let location = demand.location;
            self.measure_slack(demand.team.lead(), range);
            let Slack {
                entries,
                before,
                after,
                ..
            } = &self.slack;
            let first = after.partition_point(|edge| edge.slid < bounds.start + spec.shortest);
            let offset = entries.start;
            let last = before.partition_point(|edge| edge.slid <= bounds.end - spec.shortest);
            self.scratch.between.clear();
            for i in first..last {
                let left = &self.slack.before[i];
                let right = &self.slack.after[i];
                if right.slid - left.slid < spec.shortest {
                    continue;
                }
                let come = model.travel(left.location, location);
                let go = model.travel(location, right.location);
                let span = Span::new(
                    left.slid.max(left.location_slid + come),
                    right.slid.min(right.location_slid - go),
                );
                let span = span.intersection(bounds);
                if span.len() >= spec.shortest {
                    let free = Span::new(
                        left.now.max(left.location_now + come),
                        right.now.min(right.location_now - go),
                    );
                    let detour =
                        model
                            .spacing
                            .travel
                            .detour(left.location, location, right.location);
                    self.scratch.between.push(Gap {
                        span,
                        free,
                        mode,
                        index: Some(offset + i),
                        detour,
                    });
                }
            }
            self.work += 6 + last.saturating_sub(first) as u64;
            if !self.scratch.between.is_empty() {
                self.scratch.holes.clear();
                self.add_companions(demand, bounds);
                self.narrow(activity, spec, mode, bounds, gaps);
            }
        }
    }

    fn measure_slack(&mut self, person: usize, range: Span) {
        let whole = &self.timelines[person];
        let entries = whole.around(range);
        if !self.slack.before.is_empty()
            && self.slack.entries == entries
            && self.slack.person == person
        {
            return;
        }
        let model = self.model;
        let timeline = &whole[entries.clone()];
        let Slack { before, after, .. } = &mut self.slack;
        let hemmed = |index: Option<usize>| index.and_then(|index| whole.get(index));
        let mut edge = Edge::open(
            hemmed(entries.start.checked_sub(1)).map_or(-FAR / 2, |entry| entry.part.end),
        );
        before.clear();
        before.push(edge);
        for entry in timeline {
            let earliest = entry
                .window
                .start
                .max(edge.slid)
                .max(edge.location_slid + model.travel(edge.location, entry.demand.location));
            let end = earliest.min(entry.part.start) + entry.part.len();
            edge.now = edge.now.max(entry.part.end + whole.buffer);
            edge.slid = edge.slid.max(end + whole.buffer);
            if entry.demand.location != ANYWHERE {
                edge.location = entry.demand.location;
                edge.location_now = entry.part.end;
                edge.location_slid = end;
            }
            before.push(edge);
        }
        edge = Edge::open(hemmed(Some(entries.end)).map_or(FAR / 2, |entry| entry.part.start));
        after.clear();
        after.resize(timeline.len() + 1, edge);
        for (entry, slot) in timeline.iter().zip(after.iter_mut()).rev() {
            let latest = entry
                .window
                .end
                .min(edge.slid)
                .min(edge.location_slid - model.travel(entry.demand.location, edge.location));
            let start = latest.max(entry.part.end) - entry.part.len();
            edge.now = entry.part.start - whole.buffer;
            edge.slid = edge.slid.min(start - whole.buffer);
            if entry.demand.location != ANYWHERE {
                edge.location = entry.demand.location;
                edge.location_now = entry.part.start;
                edge.location_slid = start;
            }
            *slot = edge;
        }
        self.work += 2 * timeline.len() as u64;
        self.slack.entries = entries;
        self.slack.person = person;
    }

    /// Adds the part ahead of the entry at `index` in its lead's timeline, and slides others as little as it takes. Fails
    /// without a change.
    pub fn slide_in(&mut self, activity: usize, part: Part, index: usize) -> bool {
        let mark = self.mark();
        let entry = self.entry(activity, part);
        let team = entry.demand.team;
        let make_way = |person: usize| {
            let index = match person == team.lead() {
                true => index,
                false => self.timelines[person].index_by_middle(part),
            };
            self.push_later(person, entry, index) && self.push_earlier(person, entry, index)
        };
        let done = team.members().all(make_way)
            && self.changes[mark.0..]
                .iter()
                .all(|change| self.slid_well(change))
            && self.try_add(activity, part);
        if !done {
            self.undo_to(mark);
        }
        done
    }

    /// The least time from the end of one entry to the start of the other that keeps them from overlapping.
    fn separation(&self, person: usize, first: &TimelineEntry, second: &TimelineEntry) -> Slot {
        let own = if first.activity == second.activity {
            self.model.activities[first.activity].gap
        } else {
            0
        };
        self.model
            .travel(first.demand.location, second.demand.location)
            .max(self.timelines[person].buffer)
            .max(own)
    }

    fn push_later(&mut self, person: usize, new: TimelineEntry, index: usize) -> bool {
        let reach = self.model.spacing.reach;
        let mut front = new.part.end;
        let mut moved = index;
        for i in index..self.timelines[person].len() {
            let entry = self.timelines[person][i];
            if entry.part.start >= front + reach {
                break;
            }
            let pushers = self.timelines[person][index..moved]
                .iter()
                .rev()
                .take_while(|n| n.part.end + reach > entry.part.start);
            let start = pushers
                .chain([&new])
                .map(|n| n.part.end + self.separation(person, n, &entry))
                .max()
                .unwrap_or(0);
            if start > entry.part.start {
                if !self.slide(person, i, start) {
                    return false;
                }
                front = start + entry.part.len();
                moved = i + 1;
            }
        }
        true
    }

    fn push_earlier(&mut self, person: usize, new: TimelineEntry, index: usize) -> bool {
        let reach = self.model.spacing.reach;
        let mut front = new.part.start;
        let mut moved = index;
        for i in (0..index).rev() {
            let entry = self.timelines[person][i];
            if entry.part.end + reach <= front {
                break;
            }
            let pushers = self.timelines[person][moved..index]
                .iter()
                .take_while(|n| n.part.start - reach < entry.part.end);
            let end = pushers
                .chain([&new])
                .map(|n| n.part.start - self.separation(person, &entry, n))
                .min()
                .unwrap_or(FAR);
            if end < entry.part.end {
                if !self.slide(person, i, end - entry.part.len()) {
                    return false;
                }
                front = end - entry.part.len();
                moved = i;
            }
        }
        true
    }

    fn slide(&mut self, person: usize, index: usize, start: Slot) -> bool {
        let entry = self.timelines[person][index];
        let inside = entry.window.contains(entry.part.at(start).span());
        if inside {
            self.shift(person, index, start);
            self.record(
                entry.activity,
                UndoEntry::Slid {
                    person,
                    index,
                    from: entry.part.start,
                },
            );
        }
        inside
    }

    /// Whether an entry that slid keeps its rules, and overlaps nothing.
    fn slid_well(&self, change: &UndoEntry) -> bool {
        let &UndoEntry::Slid { person, index, .. } = change else {
            return true;
        };
        let model = self.model;
        let entry = &self.timelines[person][index];
        let Part { start, end, .. } = entry.part;
        let reach = self.model.spacing.reach;
        let near = self.timelines[person][..index]
            .iter()
            .rev()
            .take_while(|n| n.part.start + self.timelines[person].longest_part() + reach > start);
        let mut later = self.timelines[person][index + 1..]
            .iter()
            .take_while(|n| n.part.start < end + reach);
        near.into_iter()
            .all(|n| n.part.end + self.separation(person, n, entry) <= start)
            && later.all(|n| end + self.separation(person, entry, n) <= n.part.start)
            && (entry.demand.attention == attention::FULL
                || model.given.partial_load[person].is_empty())
            && self.clashing_siblings(entry.activity, entry.part) == 1
            && self.keeps_constraints(entry.activity, entry.part)
            && self
                .rooms
                .exceeded(&model.capacities, entry.claim(), entry.part.span())
                .is_none()
            && self.loads[person]
                .overfull(
                    &model.workdays[person],
                    entry.activity,
                    entry.part.span(),
                    Added::Already,
                )
                .is_none()
    }
}
