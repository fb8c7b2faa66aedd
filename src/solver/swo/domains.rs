//! Forward checking: the time that is left to each activity that is still to be decided.

use crate::solver::constraints::{Relation, Restriction};
use crate::solver::model::ActivitySpec;
use crate::solver::part::{Part, total};
use crate::solver::solution::Solution;
use crate::solver::span::{FAR, Slot, Span, subtract, unite};

/// Empty for an activity that is decided.
#[derive(Clone, Default)]
pub struct Domains(Vec<Vec<Span>>);

impl Domains {
    pub fn of(&self, activity: usize) -> &[Span] {
        &self.0[activity]
    }

    /// Takes the time that the solution leaves to the `open` activities, at any of their places.
    pub fn read(&mut self, solution: &mut Solution, open: &[usize]) {
        self.0.iter_mut().for_each(Vec::clear);
        for &activity in open {
            self.read_one(solution, activity, Span::ALL);
        }
        self.0.resize(solution.model.activities.len(), Vec::new());
    }

    /// The same for one activity, inside `range`. The others stay as they are.
    pub fn read_one(&mut self, solution: &mut Solution, activity: usize, range: Span) {
        self.0.resize(solution.model.activities.len(), Vec::new());
        let domain = &mut self.0[activity];
        domain.clear();
        if !solution.is_excluded(activity) {
            let mut gaps = Vec::new();
            solution.free_gaps(activity, range, &mut gaps);
            domain.extend(gaps.iter().map(|gap| gap.span));
            unite(domain);
        }
    }

    /// Becomes `before`, less what a part of the first of the `open` activities rules out.
    pub fn prune(&mut self, before: &Self, solution: &mut Solution, open: &[usize], part: Part) {
        for &activity in open {
            let hole = hole(solution, activity, open[0], part);
            let bounds = solution.feasible_range(activity, Span::ALL);
            let domain = &mut self.0[activity];
            let shortest = solution.model.activities[activity].shortest;
            domain.clear();
            if !solution.is_excluded(activity) {
                let inside = before.0[activity]
                    .iter()
                    .map(|span| span.intersection(bounds))
                    .filter(|span| span.len() >= shortest);
                subtract(inside, hole.as_slice(), |span| {
                    domain.extend((span.len() >= shortest).then_some(span))
                });
            }
            solution.work += 6 + before.0[activity].len() as u64 / 2;
        }
    }

    /// Bounds consistency for `before` among the `open` activities. It is sound only if all of them have to be placed.
    pub fn propagate(&mut self, solution: &mut Solution, open: &[usize]) {
        let model = solution.model;
        // Around a circle of `before`, the bounds would creep on until the domains are empty.
        for _ in 0..open.len() {
            let mut changed = false;
            for &activity in open {
                let spec = &model.activities[activity];
                let needed =
                    makespan(spec, spec.min_duration - total(solution.parts(activity))).min(FAR);
                let (Some(&first), Some(&last)) =
                    (self.0[activity].first(), self.0[activity].last())
                else {
                    continue;
                };
                if needed <= 0 {
                    continue;
                }
                for constraint in &spec.constraints {
                    let bounds = match constraint.relation {
                        Relation::Before => Span::new(first.start + needed, FAR),
                        Relation::After => Span::new(0, last.end - needed),
                        _ => continue,
                    };
                    changed |= clip(
                        &mut self.0[constraint.other],
                        bounds,
                        model.activities[constraint.other].shortest,
                    );
                }
            }
            solution.work += 2 * open.len() as u64;
            if !changed {
                break;
            }
        }
    }
}

/// The least time in which the activity can do so many slots.
pub fn makespan(spec: &ActivitySpec, slots: Slot) -> Slot {
    (spec.parts_for(slots) - 1)
        .max(0)
        .saturating_mul(spec.gap)
        .saturating_add(slots)
}

/// Whether that took anything away.
fn clip(domain: &mut Vec<Span>, bounds: Span, shortest: i32) -> bool {
    let changes = domain
        .first()
        .zip(domain.last())
        .is_some_and(|(first, last)| !bounds.contains(first.hull(*last)));
    if changes {
        domain.retain_mut(|span| {
            *span = span.intersection(bounds);
            span.len() >= shortest
        });
    }
    changes
}

/// The time around a part of `owner` that the activity cannot use, even at its nearest place.
fn hole(solution: &Solution, activity: usize, owner: usize, part: Part) -> Option<Span> {
    let model = solution.model;
    let spec = &solution.model.activities[activity];
    let theirs = &solution.model.activities[owner];
    let there = theirs.demand(part.mode);
    let shadows =
        (0..spec.modes.len()).map(|own| model.spacing.shadow(part.span(), there, spec.demand(own)));
    let at_any_place = shadows.reduce(|a, b| Some(a?.intersection(b?))).flatten();
    let to_owner = spec
        .constraints
        .iter()
        .filter(|constraint| constraint.other == owner);
    let own_gap = (activity == owner).then_some(Relation::Apart(spec.gap));
    let relations = to_owner
        .map(|constraint| constraint.relation)
        .chain(own_gap);
    let kept_clear =
        relations.filter_map(|relation| match relation.restriction(part.span(), &[]) {
            Restriction::Outside(hole) => Some(hole),
            _ => None,
        });
    kept_clear.chain(at_any_place).reduce(Span::hull)
}
