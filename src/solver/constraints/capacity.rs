//! A capacity: in its window, its members have at most so many slots. The daily cap is one for each day.

use std::ops::Range;

use crate::solver::problem::{Capacity, Problem};
use crate::solver::span::{FAR, Slot, Span};

/// All of a problem's, each known by an index.
pub struct Capacities {
    windows: Vec<Span>,
    /// By activity, the runs of capacities that it is a member of. Within a run, windows are sorted and lie apart.
    runs: Vec<Vec<Range<usize>>>,
    /// What the pinned parts leave.
    unused: Rooms,
}

/// The slots that each capacity has left.
#[derive(Clone, Default)]
pub struct Rooms(Vec<Slot>);

impl Capacities {
    pub fn new(problem: &Problem) -> Self {
        let mut all = Vec::from_iter(problem.each_capacity());
        all.sort_by(|a, b| (&a.members, a.window).cmp(&(&b.members, b.window)));
        let continues =
            |a: &Capacity, b: &Capacity| a.members == b.members && a.window.end <= b.window.start;
        let mut runs = vec![Vec::new(); problem.activities.len()];
        let mut first = 0;
        for run in all.chunk_by(continues) {
            for (id, activity) in problem.each_activity() {
                let members = run[0].members.as_ref();
                if members.map_or(activity.attention > 0, |members| members.contains(&id)) {
                    runs[id.index()].push(first..first + run.len());
                }
            }
            first += run.len();
        }
        let mut capacities = Self {
            windows: all.iter().map(|capacity| capacity.window).collect(),
            runs,
            unused: Rooms::default(),
        };
        let mut rooms = Rooms(all.iter().map(|capacity| capacity.limit.min(FAR)).collect());
        for (id, activity) in problem.each_activity() {
            for part in &activity.pinned {
                for (capacity, slots) in capacities.on(id.index(), part.span()) {
                    rooms.0[capacity] = (rooms.0[capacity] - slots).max(0);
                }
            }
        }
        capacities.unused = rooms;
        capacities
    }

    /// As they are before any part is placed.
    pub fn unused(&self) -> Rooms {
        self.unused.clone()
    }

    pub fn windows(&self) -> &[Span] {
        &self.windows
    }

    #[inline]
    pub fn binds(&self, activity: usize) -> bool {
        !self.runs[activity].is_empty()
    }

    /// Each capacity that a part of the activity at `span` counts towards, with how many slots.
    #[inline]
    pub fn on(&self, activity: usize, span: Span) -> impl Iterator<Item = (usize, Slot)> {
        self.runs[activity].iter().flat_map(move |run| {
            let passed =
                self.windows[run.clone()].partition_point(|window| window.end <= span.start);
            (run.start + passed..run.end)
                .take_while(move |&capacity| self.windows[capacity].start < span.end)
                .map(move |capacity| (capacity, self.windows[capacity].intersection(span).len()))
        })
    }

    /// The slots that such a part counts towards one capacity.
    pub fn share(&self, capacity: usize, activity: usize, span: Span) -> Slot {
        let mut counted = self.on(activity, span);
        let found = counted.find(|&(other, _)| other == capacity);
        found.map_or(0, |(_, slots)| slots)
    }
}

impl Rooms {
    pub fn of(&self, capacity: usize) -> Slot {
        self.0[capacity]
    }

    /// Counts a part, or with a `sign` of -1 takes it back.
    #[inline]
    pub fn count(&mut self, capacities: &Capacities, activity: usize, span: Span, sign: Slot) {
        for (capacity, slots) in capacities.on(activity, span) {
            self.0[capacity] -= sign * slots;
        }
    }

    /// The first capacity that has no room for one more part.
    #[inline]
    pub fn lacking(&self, capacities: &Capacities, activity: usize, span: Span) -> Option<usize> {
        let mut counted = capacities.on(activity, span);
        let full = counted.find(|&(capacity, slots)| slots > self.0[capacity]);
        full.map(|(capacity, _)| capacity)
    }

    /// The first capacity that is exceeded already, among those that a counted part lies in.
    pub fn exceeded(&self, capacities: &Capacities, activity: usize, span: Span) -> Option<usize> {
        let mut counted = capacities.on(activity, span).map(|(capacity, _)| capacity);
        counted.find(|&capacity| self.0[capacity] < 0)
    }
}
