//! The checker's rules for one activity, and for two that a constraint links.

use super::Placed;
use crate::solver::problem::{Activity, Constraint, PlanPart, Problem, RelationKind};

pub(super) fn add_faults(problem: &Problem, placed: &Placed, faults: &mut Vec<String>) {
    for (id, a) in problem
        .each_activity()
        .filter(|&(id, _)| !placed.of(id).is_empty())
    {
        let broken = own_rules(a, placed.of(id))
            .into_iter()
            .filter(|(_, holds)| !holds);
        faults.extend(broken.map(|(rule, _)| format!("{}: {rule}", a.name)));
    }
    for c in problem
        .constraints
        .iter()
        .filter(|c| !holds(problem, c, placed.of(c.a), placed.of(c.b)))
    {
        faults.push(format!(
            "{}, {}: {:?} does not hold",
            problem.activity(c.a).name,
            problem.activity(c.b).name,
            c.kind
        ));
    }
}

fn own_rules(a: &Activity, parts: &[&PlanPart]) -> [(&'static str, bool); 7] {
    let total: i64 = parts.iter().map(|p| i64::from(p.duration)).sum();
    let size = a.part_sizes();
    let gap = a.parts.map_or(0, |parts| parts.min_gap);
    let span = a.parts.and_then(|parts| parts.max_span);
    let in_domain = |p: &&PlanPart| {
        let begun = a
            .domain
            .partition_point(|interval| interval.start <= p.start);
        a.domain[..begun]
            .last()
            .is_some_and(|interval| p.end() <= interval.end)
    };
    let at_place = |p: &&PlanPart| {
        p.location
            .map_or(a.locations.is_empty(), |l| a.locations.contains(&l))
    };
    [
        (
            "total duration",
            i64::from(a.duration.min) <= total && total <= i64::from(a.duration.max),
        ),
        ("one piece", a.parts.is_some() || parts.len() == 1),
        (
            "part size",
            parts
                .iter()
                .all(|p| (size.min..=size.max).contains(&p.duration)),
        ),
        ("domain", parts.iter().all(in_domain)),
        ("location", parts.iter().all(at_place)),
        (
            "min_gap",
            parts
                .windows(2)
                .all(|pair| pair[1].start - pair[0].end() >= gap),
        ),
        (
            "max_span",
            parts.len() == 1
                || span.is_none_or(|span| parts[parts.len() - 1].end() - parts[0].start <= span),
        ),
    ]
}

fn holds(problem: &Problem, c: &Constraint, a: &[&PlanPart], b: &[&PlanPart]) -> bool {
    let distance = c.distance.unwrap_or(0);
    let every_pair = |rule: &dyn Fn(&PlanPart, &PlanPart) -> bool| {
        a.iter().all(|p| b.iter().all(|q| rule(p, q)))
    };
    let day = |p: &PlanPart| {
        let i = problem.days.partition_point(|day| day.end <= p.start);
        problem
            .days
            .get(i)
            .filter(|day| day.start <= p.start)
            .map(|_| i)
    };
    match c.kind {
        RelationKind::Implies => a.is_empty() || !b.is_empty(),
        RelationKind::Excludes => a.is_empty() || b.is_empty(),
        RelationKind::Before => every_pair(&|p, q| p.end() <= q.start),
        RelationKind::MinDistance => {
            every_pair(&|p, q| (p.start - q.end()).max(q.start - p.end()) >= distance)
        }
        RelationKind::MaxDistance => {
            every_pair(&|p, q| (p.end() - q.start).max(q.end() - p.start) <= distance)
        }
        RelationKind::DifferentDays => every_pair(&|p, q| day(p).is_none() || day(p) != day(q)),
    }
}
