//! The checker's rules for one activity, and for two that a constraint links.

use super::{Party, Placed, Rule, Violation, party};
use crate::solver::problem::{
    Activity, ActivityId, Constraint, PlanPart, Problem, RelationKind, SlotRange,
};
use crate::solver::span::{Slot, Span};
use crate::solver::team::Team;

pub(super) fn add_violations(problem: &Problem, placed: &Placed, found: &mut Vec<Violation>) {
    for (id, activity) in problem.each_activity() {
        let squeezed = activity.squeezed();
        let activity = squeezed.as_ref().unwrap_or(activity);
        each_part(problem, activity, placed.of(id), found);
        among_parts(activity, placed.with_pinned(id), found);
    }
    for constraint in &problem.constraints {
        presence(problem, constraint, placed, found);
        for &a in placed.with_pinned(constraint.a) {
            for &b in placed.with_pinned(constraint.b) {
                if let Some(amount) = miss(problem, constraint, a.span, b.span) {
                    found.push(Violation::between(
                        Rule::Constraint(constraint.kind),
                        a,
                        b,
                        amount,
                    ));
                }
            }
        }
    }
}

fn each_part(
    problem: &Problem,
    activity: &Activity,
    parts: &[&PlanPart],
    found: &mut Vec<Violation>,
) {
    let Some(&last) = parts.last() else { return };
    let mut require = |holds: bool, rule, part: &PlanPart, amount: i64| {
        if !holds {
            found.push(Violation::of(rule, party(problem, part), amount));
        }
    };
    let beyond = |length: i64, range: SlotRange| {
        (i64::from(range.min) - length).max(length - i64::from(range.max))
    };
    let off = beyond(
        parts.iter().map(|part| i64::from(part.duration)).sum(),
        SlotRange {
            min: activity.least_total(),
            ..activity.duration
        },
    );
    require(off <= 0, Rule::Duration, last, off);
    require(
        activity.splits() || parts.len() == 1,
        Rule::OnePiece,
        last,
        0,
    );
    for part in parts {
        let off = beyond(part.duration.into(), activity.part_sizes());
        require(off <= 0, Rule::PartSize, part, off);
        let candidate = activity
            .candidates()
            .find(|one| Some(one.person) == part.person);
        let theirs = candidate.and_then(|one| one.domain.as_deref());
        let domains = theirs.into_iter().chain([&activity.domain[..]]);
        let room = domains
            .map(|domain| room_from(domain, part.start))
            .fold(Slot::MAX, Slot::min);
        require(
            part.duration <= room,
            Rule::Domain,
            part,
            (part.duration - room.max(0)).into(),
        );
        let is_theirs = match activity.one_of[..] {
            [] => part.person.is_none(),
            _ => candidate.is_some() && part.person == last.person,
        };
        require(is_theirs, Rule::Person, part, 0);
        let is_at_place = match part.location {
            Some(location) => activity.locations.contains(&location),
            None => activity.locations.is_empty(),
        };
        require(is_at_place, Rule::Location, part, 0);
    }
}

/// Up to the end of the interval that `start` lies in.
fn room_from(domain: &[Span], start: Slot) -> Slot {
    let begun = domain.partition_point(|interval| interval.start <= start);
    domain[..begun]
        .last()
        .map_or(0, |interval| interval.end - start)
}

fn among_parts(activity: &Activity, parts: &[Party], found: &mut Vec<Violation>) {
    let Some(rules) = activity.parts else { return };
    for (index, &first) in parts.iter().enumerate() {
        let free_from = first.span.end + rules.min_gap;
        for &next in parts[index + 1..]
            .iter()
            .take_while(|next| next.span.start < free_from)
        {
            found.push(Violation::between(
                Rule::MinGap,
                next,
                first,
                free_from - next.span.start,
            ));
        }
    }
    if let Some(max) = rules.max_span
        && let Some(&first) = parts.first()
        && let Some(&last) = parts[1..].iter().max_by_key(|part| part.span.end)
        && last.span.end - first.span.start > max
    {
        let over = last.span.end - first.span.start - max;
        found.push(Violation {
            is_tolerated: !activity.pinned.is_empty(),
            ..Violation::between(Rule::MaxSpan, last, first, over)
        });
    }
}

fn presence(
    problem: &Problem,
    constraint: &Constraint,
    placed: &Placed,
    found: &mut Vec<Violation>,
) {
    let rule = Rule::Constraint(constraint.kind);
    let is_begun = |id: ActivityId| !problem.activity(id).pinned.is_empty();
    let is_absent =
        |id: ActivityId| placed.of(id).is_empty() && problem.activity(id).duration.max > 0;
    // A part that the plan could do without, if it has one.
    let some_part = |id: ActivityId| {
        placed
            .with_pinned(id)
            .iter()
            .copied()
            .min_by_key(|part| part.is_given)
    };
    let Some(a) = some_part(constraint.a) else {
        return;
    };
    match (constraint.kind, some_part(constraint.b)) {
        (RelationKind::Implies, _) if is_absent(constraint.b) => {
            let absent = Party {
                activity: Some(constraint.b),
                span: Span::NONE,
                location: None,
                who: Team::NOBODY,
                is_given: true,
            };
            found.push(Violation::between(rule, a, absent, 0));
        }
        (RelationKind::Excludes, Some(b)) => found.push(Violation {
            is_tolerated: is_begun(constraint.a)
                && is_begun(constraint.b)
                && (a.is_given || b.is_given),
            ..Violation::between(rule, a, b, 0)
        }),
        _ => {}
    }
}

/// By how many slots two parts miss a constraint on their times. `None` if they keep it.
fn miss(problem: &Problem, constraint: &Constraint, p: Span, q: Span) -> Option<i32> {
    let distance = constraint.distance.unwrap_or(0);
    let day = |part: Span| {
        let days = problem.days_of(problem.activity(constraint.a).everyone().lead());
        let index = days.partition_point(|day| day.end <= part.start);
        days.get(index).filter(|day| day.start <= part.start)
    };
    let amount = match constraint.kind {
        RelationKind::Implies | RelationKind::Excludes => 0,
        RelationKind::Before => p.end - q.start,
        RelationKind::MinDistance => distance - (p.start - q.end).max(q.start - p.end),
        RelationKind::MaxDistance => (p.end - q.start).max(q.end - p.start) - distance,
        RelationKind::DifferentDays => return (day(p).is_some() && day(p) == day(q)).then_some(0),
    };
    (amount > 0).then_some(amount)
}
