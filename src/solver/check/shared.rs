//! The checker's rules for what parts share: each person's attention and travel, and capacities.

use super::{Party, Placed, Rule, Violation};
use crate::solver::problem::Problem;
use crate::solver::span::{Slot, Span};

/// A part or fixed time, with its attention.
type Taken = (Party, u8);

pub(super) fn add_violations(problem: &Problem, placed: &Placed, found: &mut Vec<Violation>) {
    let mut taken: Vec<Taken> = Vec::new();
    for fixed in &problem.fixed {
        let party = Party {
            activity: None,
            span: Span::new(fixed.start, fixed.end),
            location: fixed.location,
            who: fixed.who,
            is_given: true,
        };
        taken.push((party, fixed.attention));
    }
    for (id, activity) in problem.each_activity() {
        taken.extend(
            placed
                .with_pinned(id)
                .iter()
                .map(|&part| (part, activity.attention)),
        );
    }
    taken.sort_by_key(|(party, _)| party.span.start);
    for person in 0..problem.headcount() {
        let own = Vec::from_iter(
            taken
                .iter()
                .copied()
                .filter(|(party, _)| party.who.has(person)),
        );
        let first = found.len();
        attention(problem.buffer_of(person), &own, found);
        travel(problem, &own, found);
        for violation in &mut found[first..] {
            violation.person = Some(person);
        }
    }
    capacities(problem, &taken, found);
}

/// Of several that break a rule together: the last that could move, or else the last that is pinned.
fn culprit(parties: impl Iterator<Item = Party>) -> Option<Party> {
    let parts = parties.filter(|party| party.activity.is_some());
    parts.max_by_key(|part| !part.is_given)
}

fn attention(buffer: Slot, taken: &[Taken], found: &mut Vec<Violation>) {
    let held_until = |party: &Party| party.span.end + buffer;
    let mut holders: Vec<Taken> = Vec::new();
    // The load rises only where something starts.
    for together in taken.chunk_by(|a, b| a.0.span.start == b.0.span.start) {
        let slot = together[0].0.span.start;
        holders.extend(together);
        holders.retain(|(party, attention)| *attention > 0 && held_until(party) > slot);
        let load: u64 = holders
            .iter()
            .map(|&(_, attention)| u64::from(attention))
            .sum();
        let parties = holders.iter().map(|&(party, _)| party);
        if load > 100
            && let Some(part) = culprit(parties.clone())
        {
            let other = parties.clone().find(|other| *other != part).unwrap_or(part);
            let first_end = parties
                .map(|party| held_until(&party))
                .fold(Slot::MAX, Slot::min);
            found.push(Violation {
                other: Some(other),
                ..Violation::of(Rule::Attention, part, first_end - slot)
            });
        }
    }
}

fn travel(problem: &Problem, taken: &[Taken], found: &mut Vec<Violation>) {
    let longest = problem.travel.iter().flatten().copied().max().unwrap_or(0);
    let located = Vec::from_iter(
        taken
            .iter()
            .filter_map(|&(party, _)| Some((party, party.location?))),
    );
    for (index, &(p, from)) in located.iter().enumerate() {
        let later = located[index + 1..].iter();
        for &(q, to) in later.take_while(|(q, _)| q.span.start < p.span.end + longest) {
            let there = problem.travel[from][to];
            let back = problem.travel[to][from];
            let lacking = (p.span.end + there - q.span.start).min(q.span.end + back - p.span.start);
            if (there > 0 || back > 0)
                && lacking > 0
                && let Some(part) = culprit([p, q].into_iter())
            {
                let other = if part == p { q } else { p };
                found.push(Violation::between(Rule::Travel, part, other, lacking));
            }
        }
    }
}

fn capacities(problem: &Problem, taken: &[Taken], found: &mut Vec<Violation>) {
    let longest = taken
        .iter()
        .map(|(party, _)| party.span.len())
        .max()
        .unwrap_or(0);
    for (index, capacity) in problem.each_capacity().enumerate() {
        let window = capacity.window;
        let starting = |slot: Slot| taken.partition_point(|(party, _)| party.span.start < slot);
        let near = &taken[starting(window.start - longest)..starting(window.end)];
        let slots = |party: &Party| party.span.intersection(window).len();
        let is_counted = |&&(party, attention): &&Taken| match (party.activity, &capacity.members) {
            (None, _) => false,
            (Some(_), None) => attention > 0 && slots(&party) > 0,
            (Some(id), Some(members)) => members.contains(&id) && slots(&party) > 0,
        };
        let is_theirs = |party: &Party| capacity.person.is_none_or(|person| party.who.has(person));
        let counted = near
            .iter()
            .filter(is_counted)
            .map(|&(party, _)| party)
            .filter(is_theirs);
        let used: i64 = counted.clone().map(|party| i64::from(slots(&party))).sum();
        let over = used - i64::from(capacity.limit);
        if over > 0
            && let Some(part) = culprit(counted)
        {
            found.push(Violation {
                person: capacity.person,
                ..Violation::of(Rule::Capacity(index, window), part, over)
            });
        }
    }
}
