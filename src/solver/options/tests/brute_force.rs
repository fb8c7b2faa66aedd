//! Openings against every arrangement of a small week that the checker accepts.

use std::cmp::Reverse;

use super::*;
use crate::solver::check;
use crate::solver::problem::{PartRules, PlanPart, SlotRange};
use crate::solver::rng::Rng;
use crate::solver::tests::random;

const HORIZON: Slot = 18;

type Cost = (usize, Slot);

fn empty_week(rng: &mut Rng, headcount: usize) -> Problem {
    let attention = |rng: &mut Rng| rng.pick(&[100, 100, 100, 50, 50, 40, 0]).unwrap();
    let mut problem = Problem {
        horizon: HORIZON,
        notice: rng.between(-4, 3),
        ..Problem::default()
    };
    problem.buffer = Slot::from(rng.chance(0.2));
    problem.travel = vec![vec![0, rng.between(0, 2)], vec![rng.between(0, 2), 0]];
    for id in &NAMES[..4] {
        let pause = rng.between(4, 12);
        let domain = [
            [rng.between(0, 2), pause],
            [pause + rng.between(0, 2), HORIZON],
        ];
        let min_gap = rng.between(0, 2);
        let max_span = rng.chance(0.3).then(|| rng.between(4, 12));
        problem.activities.push(Activity {
            parts: Some(PartRules {
                size: SlotRange { min: 1, max: 3 },
                min_gap,
                max_span,
                ..PartRules::default()
            }),
            due: rng.chance(0.3).then(|| rng.between(4, HORIZON)),
            locations: rng
                .pick(&[&[][..], &[], &[0], &[1], &[0, 1]])
                .unwrap()
                .to_vec(),
            attention: attention(rng),
            ..activity(id, &domain)
        });
    }
    for _ in 0..rng.below(3) {
        use RelationKind::{Before, DifferentDays, MaxDistance, MinDistance};
        let a = rng.below(4);
        let kind = rng
            .pick(&[Before, MinDistance, MaxDistance, DifferentDays])
            .unwrap();
        let distance = Some(if kind == MaxDistance {
            rng.between(4, 12)
        } else {
            rng.between(0, 4)
        });
        problem.constraints.push(Constraint {
            distance,
            ..rule(kind, NAMES[a], NAMES[(a + 1 + rng.below(3)) % 4])
        });
    }
    for _ in 0..rng.below(3) {
        let start = rng.between(0, HORIZON);
        let location = rng.pick(&[None, Some(0), Some(1)]).flatten();
        problem.fixed.push(Fixed {
            start,
            end: start + rng.between(0, 2),
            attention: attention(rng),
            location,
            who: Team::default(),
        });
    }
    for start in [0, 6, 12] {
        let end = start + rng.between(5, 6);
        let cap = rng.chance(0.4).then(|| rng.between(2, 5));
        problem.days.push(Day { start, end, cap });
    }
    if headcount > 1 {
        random::add_people(&mut problem, rng.below(1 << 20) as u64, headcount);
    }
    problem
}

/// With a valid plan, in the order that its parts must keep.
fn week(rng: &mut Rng, headcount: usize) -> Problem {
    let mut problem = empty_week(rng, headcount);
    for _ in 0..20 {
        let activity = ActivityId::new(rng.below(4));
        let own = problem.activity(activity);
        let location = rng.pick(&own.locations);
        let person = rng.pick(&doers(own)).flatten();
        let start = rng.between(0, HORIZON);
        let duration = rng.between(1, 3);
        let frozen = rng.chance(0.1);
        problem.previous.push(PreviousPlanPart {
            activity,
            start,
            duration,
            location,
            person,
            frozen,
            weight: 1,
        });
        if problem.previous.len() > 5
            || !valid(
                &problem,
                &Vec::from_iter(problem.previous.iter().map(PreviousPlanPart::part)),
            )
        {
            problem.previous.pop();
        }
    }
    problem
        .previous
        .sort_by_key(|own| (own.start, Reverse(own.duration)));
    problem
}

fn doers(activity: &Activity) -> Vec<Option<usize>> {
    match activity.one_of[..] {
        [] => vec![None],
        _ => activity.one_of.iter().map(|one| Some(one.person)).collect(),
    }
}

fn team(problem: &Problem, part: &PlanPart) -> Team {
    problem.activity(part.activity).team_with(part.person)
}

/// Those that share a person do, and those that a rule holds apart.
fn keep_their_order(problem: &Problem, p: &PlanPart, q: &PlanPart) -> bool {
    use RelationKind::{DifferentDays, MinDistance};
    let holds_apart = |rule: &Constraint| {
        matches!(rule.kind, MinDistance | DifferentDays)
            && [(rule.a, rule.b), (rule.b, rule.a)].contains(&(p.activity, q.activity))
    };
    team(problem, p).meets(team(problem, q)) || problem.constraints.iter().any(holds_apart)
}

fn valid(problem: &Problem, parts: &[PlanPart]) -> bool {
    check(problem, parts).is_ok_and(|verdict| verdict.faults.is_empty())
}

fn on_time(problem: &Problem, part: &PlanPart) -> bool {
    problem
        .activity(part.activity)
        .due
        .is_none_or(|due| part.end() <= due)
}

/// `placed` holds the target, and then the first of `others` in new places. `starts` gives those to try for the next.
fn cheapest(
    problem: &Problem,
    others: &[&PreviousPlanPart],
    starts: &dyn Fn(usize) -> Range<Slot>,
    placed: &mut Vec<PlanPart>,
    mut best: Option<Cost>,
) -> Option<Cost> {
    let shifts = others
        .iter()
        .zip(&placed[1..])
        .map(|(old, new)| (old.start - new.start).abs());
    let cost = (
        shifts.clone().filter(|&shift| shift > 0).count(),
        shifts.sum(),
    );
    if best.is_some_and(|best| best <= cost) || !valid(problem, placed) {
        return best;
    }
    let Some(next) = others.get(placed.len() - 1) else {
        return Some(cost);
    };
    let mut tries = Vec::from_iter(starts(placed.len() - 1));
    tries.sort_by_key(|start| (start - next.start).abs());
    for start in tries {
        let new = PlanPart {
            start,
            ..next.part()
        };
        let follows = |(old, now): (&&PreviousPlanPart, &PlanPart)| {
            !keep_their_order(problem, now, &new)
                || start
                    >= if old.start + old.duration <= next.start {
                        now.end()
                    } else {
                        now.start
                    }
        };
        let may_slide = !next.frozen
            && start >= problem.notice
            && on_time(problem, &new) >= on_time(problem, &next.part());
        if (start == next.start || may_slide) && others.iter().zip(&placed[1..]).all(follows) {
            placed.push(new);
            best = cheapest(problem, others, starts, placed, best);
            placed.pop();
        }
    }
    best
}

/// Returns how many openings had slides.
fn compare(seed: u64, headcount: usize) -> usize {
    let rng = &mut Rng::new(seed);
    let problem = &week(rng, headcount);
    let replaces = Some(rng.below(8)).filter(|&index| index < problem.previous.len());
    let replaced = replaces.map(|index| problem.previous[index].part());
    let activity = replaced
        .as_ref()
        .map_or(rng.below(4), |own| own.activity.index());
    let duration = replaced
        .as_ref()
        .map_or(rng.between(1, 3), |own| own.duration);
    let (indices, others): (Vec<_>, Vec<_>) = problem
        .previous
        .iter()
        .enumerate()
        .filter(|(index, _)| Some(*index) != replaces)
        .unzip();
    let target = |start, location, person| PlanPart {
        person,
        activity: ActivityId::new(activity),
        start,
        duration,
        location,
    };

    let cost_at = |start| {
        // A part that is moved stays with its person.
        let people = replaced.as_ref().map(|own| vec![own.person]);
        let tries = people
            .unwrap_or_else(|| doers(&problem.activities[activity]))
            .into_iter()
            .flat_map(|person| {
                [None, Some(0), Some(1)].map(|location| target(start, location, person))
            });
        let noticed = tries.filter(|own| start >= problem.notice || Some(own) == replaced.as_ref());
        noticed.fold(None, |best, own| {
            cheapest(problem, &others, &|_| 0..HORIZON, &mut vec![own], best)
        })
    };
    let mut expected: Vec<_> = (0..HORIZON)
        .filter_map(|start| Some((start, cost_at(start)?)))
        .collect();
    let timely = |(start, _): &(Slot, Cost)| on_time(problem, &target(*start, None, None));
    if replaced.as_ref().is_none_or(|own| on_time(problem, own)) && expected.iter().any(timely) {
        expected.retain(timely);
    }

    let judged = |opening: &Opening| {
        let start = |other: usize| {
            let slide = opening
                .slides
                .iter()
                .find(|(index, _)| *index == indices[other]);
            let start = slide.map_or(others[other].start, |&(_, start)| start);
            start..start + 1
        };
        let cost = cheapest(
            problem,
            &others,
            &start,
            &mut vec![target(opening.start, opening.location, opening.person)],
            None,
        );
        (
            opening.start,
            cost.filter(|cost| cost.0 == opening.slides.len())
                .unwrap_or_else(|| panic!("seed {seed}")),
        )
    };
    let found = openings(
        problem,
        &Target {
            activity,
            duration,
            replaces,
        },
    );
    assert_eq!(
        found.iter().map(judged).collect::<Vec<_>>(),
        expected,
        "seed {seed}"
    );
    found
        .iter()
        .filter(|opening| !opening.slides.is_empty())
        .count()
}

#[test]
fn openings_are_all_there_are_and_slide_least() {
    assert!(
        (0..random::cases(40))
            .map(|seed| compare(seed, 1))
            .sum::<usize>()
            > 40
    );
}

#[test]
fn a_part_in_no_day_keeps_its_order_with_one_that_needs_another_day() {
    assert!(compare(382, 2) > 0);
}

#[test]
fn the_parts_of_other_people_slide_too() {
    let each = (0..random::cases(40)).map(|seed| compare(seed, 2 + seed as usize % 2));
    assert!(each.sum::<usize>() > 40);
}
