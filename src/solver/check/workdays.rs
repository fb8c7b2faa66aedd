//! The checker's view of workdays: who may use their spare time, and what their shape costs.

use std::collections::HashSet;

use super::{Party, Rule, Violation, party};
use crate::solver::problem::{PlanPart, Problem, Workday};
use crate::solver::span::Slot;

/// Each workday with the parts that count in it, by start, and their slots there.
fn each_workday<'a>(
    problem: &'a Problem,
    parts: &'a [PlanPart],
) -> impl Iterator<Item = (&'a Workday, Vec<(&'a PlanPart, Slot)>)> {
    let mut counted = Vec::from_iter(
        parts
            .iter()
            .filter(|part| problem.activity(part.activity).attention > 0),
    );
    counted.sort_by_key(|part| (part.start, part.activity));
    let parties = counted.into_iter().map(|part| (part, party(problem, part)));
    let counted = Vec::from_iter(parties);
    problem.workdays.iter().map(move |day| {
        let extent = day.extent();
        let inside = |&(part, party): &(&'a PlanPart, Party)| {
            let shared = day
                .hours
                .iter()
                .map(|open| open.intersection(party.span).len().max(0));
            Some((part, shared.sum())).filter(|&(_, slots)| slots > 0)
        };
        let near = counted
            .iter()
            .filter(|(_, party)| party.span.overlaps(extent) && party.who.has(day.person));
        (day, near.filter_map(inside).collect())
    })
}

pub(super) fn add_violations(
    problem: &Problem,
    parts: &[PlanPart],
    previous: &HashSet<PlanPart>,
    found: &mut Vec<Violation>,
) {
    let priority = |part: &PlanPart| problem.activity(part.activity).priority;
    let serves_a_due_date = problem.serves_a_due_date();
    let is_dated = |part: &PlanPart| serves_a_due_date[part.activity.index()];
    for (day, parts) in each_workday(problem, parts) {
        let undated = parts.iter().map(|&(part, _)| part);
        let undated = undated.filter(|part| !is_dated(part) && !previous.contains(part));
        let Some((lowest, limit)) = undated.min_by_key(|part| priority(part)).zip(day.limit) else {
            continue;
        };
        let counted = parts
            .iter()
            .filter(|(part, _)| !is_dated(part) || priority(part) >= priority(lowest));
        let over = counted.map(|&(_, slots)| i64::from(slots)).sum::<i64>() - i64::from(limit);
        if over > 0 {
            found.push(Violation {
                person: Some(day.person),
                ..Violation::of(Rule::Spare, party(problem, lowest), over)
            });
        }
    }
}

pub(super) fn shape_cost(problem: &Problem, parts: &[PlanPart]) -> f64 {
    let shape = problem.shape;
    let cost = |(day, parts): (&Workday, Vec<(&PlanPart, Slot)>)| {
        let switches = parts
            .windows(2)
            .filter(|pair| pair[0].0.activity != pair[1].0.activity);
        let mut slivers = 0;
        for open in &day.hours {
            let mut start = open.start;
            let taken = parts.iter().map(|(part, _)| (part.start, part.end()));
            for (from, to) in taken.chain([(open.end, open.end)]) {
                let free = from.min(open.end) - start;
                if 0 < free && free < shape.useful {
                    slivers += free;
                }
                start = start.max(to);
            }
        }
        let slots = parts.iter().map(|&(_, slots)| f64::from(slots));
        let rest = slots.clone().sum::<f64>() - slots.fold(0.0, f64::max);
        let fullness = (f64::from(day.taken) + rest) / f64::from(day.size);
        ((fullness - 0.5) / 0.25).clamp(0.0, 1.0)
            * (shape.switch_cost * switches.count() as f64 + shape.sliver_cost * f64::from(slivers))
    };
    each_workday(problem, parts)
        .map(cost)
        .fold(0.0, |sum, cost| sum + cost)
}
