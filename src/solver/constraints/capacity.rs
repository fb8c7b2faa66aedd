//! A capacity: in its window, its members have at most so many slots. The daily cap is one for each day.

use std::ops::Range;

use crate::solver::problem::{Activity, Capacity, Problem};
use crate::solver::span::{FAR, Slot, Span};
use crate::solver::team::Team;

/// All of a problem's, each known by an index.
pub struct Capacities {
    windows: Vec<Span>,
    /// By capacity, those whose parts count.
    people: Vec<Team>,
    /// By activity, the runs of capacities that it is a member of. Those of a run are of the same people, and their
    /// windows are sorted and lie apart.
    runs: Vec<Vec<Range<usize>>>,
    /// What the pinned parts leave.
    unused: Rooms,
}

/// An activity, as these people do it.
#[derive(Clone, Copy)]
pub struct Claim {
    pub activity: usize,
    pub team: Team,
}

/// The slots that each capacity has left.
#[derive(Clone, Default)]
pub struct Rooms(Vec<Slot>);

impl Capacities {
    pub fn new(problem: &Problem) -> Self {
        let mut all = Vec::from_iter(problem.each_capacity());
        all.sort_by(|a, b| (a.person, &a.members, a.window).cmp(&(b.person, &b.members, b.window)));
        let continues = |a: &Capacity, b: &Capacity| {
            (a.person, &a.members) == (b.person, &b.members) && a.window.end <= b.window.start
        };
        let people = |capacity: &Capacity| capacity.person.map_or(Team::EVERYBODY, Team::of);
        let involved = |activity: &Activity| {
            let pinned = activity.pinned.iter().filter_map(|part| part.who);
            pinned.fold(activity.everyone(), Team::union)
        };
        let mut runs = vec![Vec::new(); problem.activities.len()];
        let mut first = 0;
        for run in all.chunk_by(continues) {
            for (id, activity) in problem.each_activity() {
                let members = run[0].members.as_ref();
                if members.map_or(activity.attention > 0, |members| members.contains(&id))
                    && involved(activity).meets(people(&run[0]))
                {
                    runs[id.index()].push(first..first + run.len());
                }
            }
            first += run.len();
        }
        let mut capacities = Self {
            windows: all.iter().map(|capacity| capacity.window).collect(),
            people: all.iter().map(people).collect(),
            runs,
            unused: Rooms::default(),
        };
        let mut rooms = Rooms(all.iter().map(|capacity| capacity.limit.min(FAR)).collect());
        for (id, activity) in problem.each_activity() {
            for part in &activity.pinned {
                let claim = Claim {
                    activity: id.index(),
                    team: activity.team_of_pinned(part),
                };
                for (capacity, slots) in capacities.on(claim, part.span()) {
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

    /// Those whose parts count towards it.
    pub fn people(&self, capacity: usize) -> Team {
        self.people[capacity]
    }

    #[inline]
    pub fn binds(&self, activity: usize) -> bool {
        !self.runs[activity].is_empty()
    }

    /// Each capacity that a part at `span` counts towards, with how many slots.
    #[inline]
    pub fn on(&self, claim: Claim, span: Span) -> impl Iterator<Item = (usize, Slot)> {
        let runs = self.runs[claim.activity].iter();
        let runs = runs.filter(move |run| self.people[run.start].meets(claim.team));
        runs.flat_map(move |run| {
            let passed =
                self.windows[run.clone()].partition_point(|window| window.end <= span.start);
            (run.start + passed..run.end)
                .take_while(move |&capacity| self.windows[capacity].start < span.end)
                .map(move |capacity| (capacity, self.windows[capacity].intersection(span).len()))
        })
    }

    /// The slots that such a part counts towards one capacity.
    pub fn share(&self, capacity: usize, claim: Claim, span: Span) -> Slot {
        let mut counted = self.on(claim, span);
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
    pub fn count(&mut self, capacities: &Capacities, claim: Claim, span: Span, sign: Slot) {
        for (capacity, slots) in capacities.on(claim, span) {
            self.0[capacity] -= sign * slots;
        }
    }

    /// The first capacity that has no room for one more part.
    #[inline]
    pub fn lacking(&self, capacities: &Capacities, claim: Claim, span: Span) -> Option<usize> {
        let mut counted = capacities.on(claim, span);
        let full = counted.find(|&(capacity, slots)| slots > self.0[capacity]);
        full.map(|(capacity, _)| capacity)
    }

    /// The first capacity that is exceeded already, among those that a counted part lies in.
    pub fn exceeded(&self, capacities: &Capacities, claim: Claim, span: Span) -> Option<usize> {
        let mut counted = capacities.on(claim, span).map(|(capacity, _)| capacity);
        counted.find(|&capacity| self.0[capacity] < 0)
    }
}
