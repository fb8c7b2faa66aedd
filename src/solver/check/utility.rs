//! The checker's sum of a plan's utility, before move costs.

use super::Placed;
use crate::solver::problem::{Activity, Pace, PlanPart, Problem, RelationKind, Segment};
use crate::solver::span::Slot;

pub(super) fn utility(problem: &Problem, placed: &Placed) -> f64 {
    let own = problem
        .each_activity()
        .map(|(id, a)| own_utility(a, placed.of(id)));
    let linked = problem.preferences.iter().map(|p| {
        p.utility
            * share(
                p.kind,
                p.distance.unwrap_or(0),
                placed.of(p.a),
                placed.of(p.b),
            )
    });
    own.chain(linked).fold(0.0, |sum, value| sum + value)
}

pub(super) fn balance_cost(problem: &Problem, parts: &[PlanPart]) -> f64 {
    let growth = |person: usize| {
        let given = parts.iter().filter(|part| part.person == Some(person));
        let before = f64::from(problem.load_of(person));
        let after = before + slots(&Vec::from_iter(given));
        after * after - before * before
    };
    problem.balance_cost * (0..problem.headcount()).map(growth).sum::<f64>()
}

fn own_utility(a: &Activity, parts: &[&PlanPart]) -> f64 {
    if parts.is_empty() {
        return 0.0;
    }
    let shortest = f64::from(a.duration.min);
    let longest = f64::from(a.duration.max);
    let low = a.utility.at_min;
    let high = a.utility.at_max;
    let total = slots(parts);
    let mut utility = if shortest == longest {
        high
    } else {
        low + (high - low) * (total - shortest) / (longest - shortest)
    };
    let doer = a
        .one_of
        .iter()
        .find(|one| Some(one.person) == parts[0].person);
    utility += doer.map_or(0.0, |one| one.utility);
    for p in parts {
        let place = a
            .locations
            .iter()
            .zip(&a.location_utility)
            .find(|(l, _)| Some(**l) == p.location);
        utility += place.map_or(0.0, |(_, value)| value * f64::from(p.duration)) / total;
        utility += a
            .time_utility
            .iter()
            .map(|segment| time_value(segment, p))
            .sum::<f64>()
            / total;
    }
    for (proximity, kind) in [
        (a.spread, RelationKind::MinDistance),
        (a.compact, RelationKind::MaxDistance),
    ] {
        utility += proximity.map_or(0.0, |proximity| {
            proximity.utility * share(kind, proximity.distance, parts, parts)
        });
    }
    if let Some(long) = a.parts.and_then(|parts| parts.long) {
        let short = Vec::from_iter(parts.iter().copied().filter(|p| p.duration < long.length));
        utility -= long.cost * slots(&short);
    }
    utility -= a.pace.as_ref().map_or(0.0, |pace| pace_cost(pace, parts));
    utility - a.parts.map_or(0.0, |parts| parts.cost) * (parts.len() - 1) as f64
}

fn pace_cost(pace: &Pace, parts: &[&PlanPart]) -> f64 {
    let share_of = |p: &PlanPart| pace.shares.iter().rposition(|share| share.start <= p.start);
    let excess = parts
        .chunk_by(|p, q| share_of(p) == share_of(q))
        .map(|same| {
            let allowed = share_of(same[0]).map_or(0, |share| pace.shares[share].parts);
            same.len().saturating_sub(allowed.into()) as f64
        });
    pace.cost * excess.sum::<f64>()
}

fn time_value(
    &Segment {
        start,
        end,
        at_start: first,
        at_end: last,
    }: &Segment,
    part: &PlanPart,
) -> f64 {
    let from = start.max(part.start);
    let to = end.min(part.end());
    if from >= to {
        return 0.0;
    }
    let middle = f64::from(from + to) / 2.0 - f64::from(start);
    f64::from(to - from) * (first + (last - first) * middle / f64::from(end - start))
}

fn share(kind: RelationKind, distance: Slot, a: &[&PlanPart], b: &[&PlanPart]) -> f64 {
    if kind == RelationKind::Implies {
        return f64::from(a.is_empty() || !b.is_empty());
    }
    if a.is_empty() || b.is_empty() {
        return 0.0;
    }
    let between = |from: Slot, to: Slot| {
        b.iter()
            .map(|q| f64::from((q.end().min(to) - q.start.max(from)).max(0)))
            .sum::<f64>()
    };
    let partners = |t: Slot| match kind {
        RelationKind::Before => between(t + 1, Slot::MAX),
        RelationKind::MaxDistance => between(t - distance, t + distance + 1),
        _ => slots(b) - between(t - distance + 1, t + distance),
    };
    a.iter()
        .flat_map(|p| p.start..p.end())
        .map(partners)
        .sum::<f64>()
        / (slots(a) * slots(b))
}

fn slots(parts: &[&PlanPart]) -> f64 {
    parts.iter().map(|p| f64::from(p.duration)).sum()
}
