//! What is given: fixed time and pinned parts. It is taken out of the domains once, so that the search seldom has to
//! look at it.

use std::collections::HashMap;

use crate::solver::constraints::travel::row_of;
use crate::solver::constraints::{
    BinaryConstraint, Demand, Relation, Restriction, Spacing, attention,
};
use crate::solver::problem::{Activity, Problem};
use crate::solver::span::{FAR, Span, subtract};

pub struct Given {
    /// Where it holds some attention and leaves some free, buffers included.
    pub partial_load: Vec<(Span, i32)>,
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

/// One for each of the activity's locations.
pub fn demands(activity: &Activity) -> impl Iterator<Item = Demand> {
    (0..activity.locations.len().max(1)).map(|index| Demand {
        location: row_of(activity.locations.get(index).copied()),
        attention: activity.attention.into(),
    })
}

impl Given {
    pub fn new(problem: &Problem, spacing: &Spacing) -> Self {
        let fixed = problem.fixed.iter();
        let fixed = fixed.map(|time| {
            (
                Span::new(time.start, time.end),
                time.location,
                time.attention,
            )
        });
        let pinned = problem.activities.iter().flat_map(|activity| {
            let parts = activity.pinned.iter();
            parts.map(|part| (part.span(), part.location, activity.attention))
        });
        let taken = Vec::from_iter(fixed.chain(pinned));
        let held = taken.iter().map(|&(span, _, attention)| {
            (attention::held(span, spacing.buffer), i32::from(attention))
        });
        let load = Vec::from_iter(attention::load(held, &mut Vec::new()));

        let holes_for = |own: Demand| {
            let crowded = attention::crowded(load.iter().copied(), own.attention);
            let away = taken.iter().filter_map(|&(span, location, _)| {
                let there = Demand {
                    location: row_of(location),
                    attention: 0,
                };
                spacing.shadow(span, there, own)
            });
            let crowded = crowded.map(|span| span.widened(spacing.buffer, 0));
            let mut holes = Vec::from_iter(crowded.chain(away));
            holes.sort_unstable();
            holes
        };
        let mut holes = HashMap::new();
        for demand in problem.activities.iter().flat_map(demands) {
            holes.entry(demand).or_insert_with(|| holes_for(demand));
        }
        let is_partial = |&(_, load): &(Span, i32)| load < attention::FULL;
        Self {
            partial_load: load.into_iter().filter(is_partial).collect(),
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
        windows
    }
}

impl Leeway {
    pub fn new(problem: &Problem, activity: &Activity, constraints: &[BinaryConstraint]) -> Self {
        let own = activity.parts.into_iter().flat_map(|parts| {
            let near = parts.max_span.map(Relation::Near);
            near.into_iter().chain([Relation::Apart(parts.min_gap)])
        });
        let others = constraints.iter();
        let others =
            others.map(|constraint| (constraint.relation, &problem.activities[constraint.other]));
        let mut leeway = Self {
            bounds: Span::ALL,
            holes: Vec::new(),
            relaxable: Span::new(-FAR, FAR),
        };
        for (relation, other) in own.map(|relation| (relation, activity)).chain(others) {
            for part in &other.pinned {
                match relation.restriction(part.span(), &problem.days) {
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
