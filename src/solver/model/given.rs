//! What is given: fixed time and pinned parts. It is taken out of the domains once, so that the search seldom has to
//! look at it.

use std::collections::HashMap;

use crate::solver::constraints::travel::row_of;
use crate::solver::constraints::{
    BinaryConstraint, Demand, Relation, Restriction, Spacing, attention,
};
use crate::solver::problem::{Activity, Candidate, Day, Problem};
use crate::solver::span::{FAR, Slot, Span, subtract, touching};
use crate::solver::team::Team;

pub struct Given {
    /// By person, where it holds some attention and leaves some free, buffers included.
    pub partial_load: Vec<Vec<(Span, i32)>>,
    /// What it rules out for each demand that an activity makes.
    holes: HashMap<Demand, Vec<Span>>,
}

/// What its constraints to pinned parts, its own too, leave an activity.
pub struct Leeway {
    bounds: Span,
    holes: Vec<Span>,
    /// Its parts should lie inside this, by the rules that can be relaxed.
    pub relaxable: Span,
}

/// Each that could do the activity.
pub fn teams(activity: &Activity) -> impl Iterator<Item = Team> {
    let all = activity.one_of.is_empty().then(|| activity.everyone());
    let each = activity.candidates().map(|one| Team::of(one.person));
    all.into_iter().chain(each)
}

/// The one of its `one_of` who is this team.
pub fn candidate(activity: &Activity, team: Team) -> Option<&Candidate> {
    activity.one_of.iter().find(|one| team.has(one.person))
}

/// One for each of the activity's teams at each of its locations.
pub fn demands(activity: &Activity) -> impl Iterator<Item = Demand> {
    teams(activity).flat_map(move |team| {
        (0..activity.locations.len().max(1)).map(move |index| Demand {
            location: row_of(activity.locations.get(index).copied()),
            attention: activity.attention.into(),
            team,
        })
    })
}

/// What is given of one person's time.
struct Taken {
    buffer: Slot,
    parts: Vec<(Span, Demand)>,
    load: Vec<(Span, i32)>,
}

impl Taken {
    fn new(all: &[(Span, Demand)], person: usize, buffer: Slot) -> Self {
        let own = all.iter().filter(|(_, demand)| demand.team.has(person));
        let held = own
            .clone()
            .map(|&(span, demand)| (attention::held(span, buffer), demand.attention));
        Self {
            buffer,
            parts: own.copied().collect(),
            load: attention::load(held, &mut Vec::new()).collect(),
        }
    }

    fn holes(&self, own: Demand, spacing: &Spacing) -> impl Iterator<Item = Span> {
        let crowded = attention::crowded(self.load.iter().copied(), own.attention);
        let away = self.parts.iter().filter_map(move |&(span, theirs)| {
            let there = Demand {
                attention: 0,
                ..theirs
            };
            spacing.shadow_with(self.buffer, span, there, own)
        });
        crowded.map(|span| span.widened(self.buffer, 0)).chain(away)
    }
}

impl Given {
    pub fn new(problem: &Problem, spacing: &Spacing) -> Self {
        let demand = |location, attention: u8, team| Demand {
            location: row_of(location),
            attention: attention.into(),
            team,
        };
        let fixed = problem.fixed.iter().map(|time| {
            (
                Span::new(time.start, time.end),
                demand(time.location, time.attention, time.who),
            )
        });
        let pinned = problem.activities.iter().flat_map(|activity| {
            activity.pinned.iter().map(move |part| {
                let team = activity.team_of_pinned(part);
                (part.span(), demand(part.location, activity.attention, team))
            })
        });
        let all = Vec::from_iter(fixed.chain(pinned));
        let buffers = spacing.buffers.iter().enumerate();
        let taken =
            Vec::from_iter(buffers.map(|(person, &buffer)| Taken::new(&all, person, buffer)));
        let holes_for = |own: Demand| {
            let members = own.team.members();
            let mut holes =
                Vec::from_iter(members.flat_map(|person| taken[person].holes(own, spacing)));
            holes.sort_unstable();
            holes
        };
        let mut holes = HashMap::new();
        for demand in problem.activities.iter().flat_map(demands) {
            holes.entry(demand).or_insert_with(|| holes_for(demand));
        }
        let is_partial = |&(_, load): &(Span, i32)| load < attention::FULL;
        let partial = |own: Taken| own.load.into_iter().filter(is_partial).collect();
        Self {
            partial_load: taken.into_iter().map(partial).collect(),
            holes,
        }
    }

    /// Where a part of the activity may lie, whatever the parts that are not pinned do. The notice is not looked at.
    pub fn windows(&self, activity: &Activity, demand: Demand, leeway: &Leeway) -> Vec<Span> {
        let domain = activity.domain.iter();
        let bounded = domain.map(|span| span.intersection(leeway.bounds));
        let mut unrelated = Vec::new();
        subtract(
            bounded.filter(|span| span.len() > 0),
            &leeway.holes,
            |span| unrelated.push(span),
        );
        let mut windows = Vec::new();
        subtract(unrelated, &self.holes[&demand], |span| windows.push(span));
        let Some(own) = candidate(activity, demand.team).and_then(|one| one.domain.as_ref()) else {
            return windows;
        };
        let inside = |window: Span| {
            touching(own, window)
                .iter()
                .map(move |span| span.intersection(window))
        };
        windows
            .into_iter()
            .flat_map(inside)
            .filter(|span| span.len() > 0)
            .collect()
    }
}

pub fn days_by_person(problem: &Problem) -> Vec<&[Day]> {
    (0..problem.headcount())
        .map(|person| problem.days_of(person))
        .collect()
}

impl Leeway {
    pub fn new(problem: &Problem, activity: &Activity, constraints: &[BinaryConstraint]) -> Self {
        // What its squeezed rules forbid, its usual ones do too.
        let rules = activity.parts.or_else(|| activity.squeezed()?.parts);
        let own = rules.into_iter().flat_map(|parts| {
            let near = parts.max_span.map(Relation::Near);
            near.into_iter().chain([Relation::Apart(parts.min_gap)])
        });
        let others = constraints.iter();
        let others =
            others.map(|constraint| (constraint.relation, &problem.activities[constraint.other]));
        let days = days_by_person(problem);
        let mut leeway = Self {
            bounds: Span::ALL,
            holes: Vec::new(),
            relaxable: Span::new(-FAR, FAR),
        };
        for (relation, other) in own.map(|relation| (relation, activity)).chain(others) {
            for part in &other.pinned {
                match relation.restriction(part.span(), &days) {
                    Restriction::Inside(span) if relation.is_relaxable() => {
                        leeway.relaxable = leeway.relaxable.intersection(span);
                    }
                    Restriction::Inside(span) => leeway.bounds = leeway.bounds.intersection(span),
                    Restriction::Outside(span) => leeway.holes.push(span),
                    // A window cannot say that a part may reach into a day and not start in it.
                    Restriction::StartsOutside(span) => {
                        leeway.holes.extend((span.len() > 0).then_some(span))
                    }
                }
            }
        }
        leeway.holes.sort_unstable();
        leeway
    }
}
