//! Random problems that use every key of the model.

use crate::solver::rng::Rng;
use crate::solver::*;

const RELATIONS: [RelationKind; 6] = [
    RelationKind::Before,
    RelationKind::MinDistance,
    RelationKind::MaxDistance,
    RelationKind::Implies,
    RelationKind::Excludes,
    RelationKind::DifferentDays,
];

/// How many seeds a property is tried on. `SLOTWISE_TEST_EFFORT=20` makes that twenty times as many.
pub fn cases(usual: u64) -> u64 {
    usual * std::env::var("SLOTWISE_TEST_EFFORT").map_or(1, |times| times.parse().unwrap())
}

pub fn as_previous(part: &PlanPart) -> PreviousPlanPart {
    let PlanPart {
        activity,
        start,
        duration,
        location,
        person,
    } = *part;
    PreviousPlanPart {
        activity,
        start,
        duration,
        location,
        person,
        frozen: false,
        weight: 1,
    }
}

pub fn problem(seed: u64, count: usize, horizon: Slot) -> Problem {
    let rng = &mut Rng::new(seed);
    let mut problem = Problem {
        horizon,
        ..Problem::default()
    };
    problem.travel = (0..3)
        .map(|from| {
            (0..3)
                .map(|to| if from == to { 0 } else { rng.between(0, 3) })
                .collect()
        })
        .collect();
    problem.activities = (0..count).map(|i| activity(rng, i, horizon)).collect();
    for _ in 0..rng.below(2 * count).min(count * (count - 1)) {
        let a = rng.below(count);
        let b = (a + 1 + rng.below(count - 1)) % count;
        let a = ActivityId::new(a);
        let b = ActivityId::new(b);
        let distance = Some(rng.between(0, horizon / 2));
        if rng.chance(0.5) {
            problem.constraints.push(Constraint {
                kind: RELATIONS[rng.below(6)],
                a,
                b,
                distance,
            });
        } else {
            let kind = RELATIONS[rng.below(4)];
            let utility = worth(rng);
            problem.preferences.push(Preference {
                kind,
                a,
                b,
                distance,
                utility,
            });
        }
    }
    for _ in 0..rng.below(3) {
        let start = rng.between(-2, horizon);
        let end = start + rng.between(0, 4);
        let location = rng.pick(&[None, Some(0), Some(1)]).flatten();
        problem.fixed.push(Fixed {
            start,
            end,
            attention: attention(rng),
            location,
            who: Team::default(),
        });
    }
    if rng.chance(0.5) {
        let len = rng.between(3, horizon / 2);
        let mut day = |start| Day {
            start,
            end: start + len,
            cap: rng.chance(0.6).then(|| rng.between(0, len)),
        };
        problem.days = (1..horizon).step_by(len as usize).map(&mut day).collect();
    }
    problem.buffer = Slot::from(rng.chance(0.25));
    problem.notice = rng.between(-3, 3).max(0);
    if rng.chance(0.5) {
        problem.move_cost = rng.pick(&[0.0, 1.5, 1e6]).unwrap();
        problem.previous = (0..2 * count).map(|_| previous(rng, &problem)).collect();
    }
    problem
}

/// Adds the full ranking, pinned parts, capacities, weights and a queue.
pub fn as_the_planners(problem: &mut Problem, seed: u64) {
    let rng = &mut Rng::new(!seed);
    let horizon = problem.horizon;
    let ids = Vec::from_iter(problem.each_activity().map(|(id, _)| id));
    problem.ranking = Ranking::Full;
    problem.move_cost = 0.0;
    for activity in &mut problem.activities {
        activity.budget = rng.chance(0.25);
        if !rng.chance(0.3) {
            continue;
        }
        let start = rng.between(-4, horizon);
        activity.pinned.push(PinnedPart {
            start,
            end: start + rng.between(1, 3),
            location: rng.pick(&activity.locations),
            who: None,
        });
        if rng.chance(0.3) {
            activity.duration = SlotRange::default();
        }
    }
    for _ in 0..rng.below(3) {
        let start = rng.between(-2, horizon);
        let some = ids.iter().copied().filter(|_| rng.chance(0.6)).collect();
        problem.capacities.push(Capacity {
            window: Span::new(start, start + rng.between(1, horizon)),
            members: rng.chance(0.5).then_some(some),
            person: None,
            limit: rng.between(0, 6),
        });
    }
    for old in &mut problem.previous {
        old.weight = rng.pick(&[0, 1, 1, 1, 16]).unwrap();
    }
    problem.queue = ids.into_iter().filter(|_| rng.chance(0.5)).collect();
    rng.shuffle(&mut problem.queue);
}

/// Adds margins, squeezes, paces, long parts, and workdays with their spare time and shape.
pub fn add_comfort(problem: &mut Problem, seed: u64) {
    let rng = &mut Rng::new(seed.rotate_left(17));
    let horizon = problem.horizon;
    for activity in &mut problem.activities {
        if let Some(due) = activity.due.filter(|_| rng.chance(0.7)) {
            let step = rng.between(1, 4);
            activity.margin = (1..=rng.between(1, 3))
                .rev()
                .map(|days| due - days * step)
                .collect();
        }
        let start = rng.between(0, horizon - 1);
        activity.squeeze = rng.chance(0.3).then(|| Squeeze {
            size: rng
                .chance(0.7)
                .then(|| rng.between(1, 2).max(activity.duration.min / 2)),
            min_gap: rng.chance(0.5).then_some(0),
            domain: Vec::from_iter(
                rng.chance(0.4)
                    .then(|| Span::new(start, (start + 3).min(horizon))),
            ),
        });
        activity.pace = rng.chance(0.3).then(|| Pace {
            shares: [start / 2, start]
                .map(|start| Share { start, parts: 1 })
                .into(),
            cost: worth(rng).abs(),
        });
        if let Some(parts) = activity.parts.as_mut().filter(|_| rng.chance(0.5)) {
            parts.long = Some(LongParts {
                length: parts.size.max,
                cost: worth(rng).abs() / 4.0,
            });
        }
    }
    let size = rng.between(4, 9);
    for start in (0..horizon - size).step_by(size as usize + 1) {
        let lunch = start + rng.between(1, size - 2);
        problem.workdays.push(Workday {
            person: 0,
            hours: vec![
                Span::new(start, lunch),
                Span::new(lunch + rng.between(0, 1), start + size),
            ],
            size,
            taken: rng.between(0, size),
            limit: rng.chance(0.8).then(|| rng.between(0, size)),
        });
    }
    problem.shape = Shape {
        switch_cost: worth(rng).abs(),
        sliver_cost: worth(rng).abs() / 2.0,
        useful: 3,
    };
}

/// Shares a problem out among so many people. It comes after all else that is added.
pub fn add_people(problem: &mut Problem, seed: u64, headcount: usize) {
    let rng = &mut Rng::new(seed.rotate_left(41));
    let horizon = problem.horizon;
    for _ in 0..headcount {
        let midnight = rng.between(1, horizon - 1);
        let day = |(start, end): (Slot, Slot)| Day {
            start,
            end,
            cap: Some((end - start) / 2 + 1),
        };
        problem.people.push(Person {
            buffer: rng.chance(0.3).then(|| rng.between(0, 1)),
            days: rng
                .chance(0.3)
                .then(|| [(0, midnight), (midnight, horizon)].map(day).into()),
            load: rng.between(0, 6),
        });
    }
    problem.balance_cost = rng.pick(&[0.0, 1.0 / 64.0]).unwrap();
    for activity in &mut problem.activities {
        let people = team(rng, headcount);
        if rng.chance(0.6) {
            activity.who = Some(people);
            continue;
        }
        for person in people.union(team(rng, headcount)).members() {
            let start = rng.between(0, horizon / 2);
            activity.one_of.push(Candidate {
                person,
                domain: rng
                    .chance(0.3)
                    .then(|| vec![Span::new(start, start + horizon / 2)]),
                utility: if rng.chance(0.3) {
                    worth(rng) / 4.0
                } else {
                    0.0
                },
            });
        }
        for part in &mut activity.pinned {
            part.who = Some(Team::of(rng.below(headcount)));
        }
    }
    for fixed in &mut problem.fixed {
        fixed.who = team(rng, headcount);
    }
    for day in &mut problem.workdays {
        day.person = rng.below(headcount);
    }
    for capacity in &mut problem.capacities {
        capacity.person = rng.chance(0.6).then(|| rng.below(headcount));
    }
    for old in &mut problem.previous {
        let is_delegable = !problem.activities[old.activity.index()].one_of.is_empty();
        old.person = is_delegable.then(|| rng.below(headcount));
    }
}

/// One person, and now and then more.
pub fn team(rng: &mut Rng, headcount: usize) -> Team {
    let lead = rng.below(headcount);
    (0..headcount)
        .filter(|&person| person == lead || rng.chance(0.3))
        .collect()
}

fn previous(rng: &mut Rng, problem: &Problem) -> PreviousPlanPart {
    let id = ActivityId::new(rng.below(problem.activities.len()));
    let a = problem.activity(id);
    let size = a.part_sizes();
    PreviousPlanPart {
        activity: id,
        start: rng.between(-1, problem.horizon),
        duration: rng.between(size.min, size.max),
        location: rng.pick(&a.locations),
        person: None,
        frozen: rng.chance(0.15),
        weight: 1,
    }
}

fn worth(rng: &mut Rng) -> f64 {
    f64::from(rng.between(-8, 40)) / 8.0
}

fn attention(rng: &mut Rng) -> u8 {
    rng.pick(&[100, 100, 100, 100, 50, 50, 30, 0]).unwrap()
}

fn activity(rng: &mut Rng, index: usize, horizon: Slot) -> Activity {
    let min_duration = rng.between(1, 5);
    let mut domain = Vec::new();
    let mut start = rng.between(0, 3);
    while start < horizon {
        let end = (start + rng.between(2, 14)).min(horizon);
        domain.push(Span::new(start, end));
        start = end + rng.between(0, 4);
    }
    let locations = rng
        .pick(&[&[][..], &[], &[0], &[1], &[2], &[0, 2]])
        .unwrap()
        .to_vec();
    let parts = rng.chance(0.4).then(|| {
        let shortest = rng.between(1, 2).max(min_duration / 2);
        PartRules {
            size: SlotRange {
                min: shortest,
                max: shortest + rng.between(0, 2),
            },
            min_gap: rng.between(0, 2),
            max_span: rng.chance(0.3).then(|| rng.between(3, horizon)),
            cost: if rng.chance(0.5) {
                worth(rng) / 4.0
            } else {
                0.0
            },
            ..PartRules::default()
        }
    });
    let segment = |rng: &mut Rng| {
        let start = rng.between(-2, horizon / 2);
        Segment {
            start,
            end: rng.between(start, horizon + 2),
            at_start: worth(rng),
            at_end: worth(rng),
        }
    };
    let proximity = |rng: &mut Rng| {
        rng.chance(0.2).then(|| Proximity {
            distance: rng.between(0, 8),
            utility: worth(rng),
        })
    };
    Activity {
        name: format!("t{index}"),
        duration: SlotRange {
            min: min_duration,
            max: min_duration + rng.between(-2, 2).max(0),
        },
        utility: DurationUtility {
            at_min: worth(rng),
            at_max: worth(rng),
        },
        domain,
        required: rng.chance(0.15),
        priority: rng.between(-2, 4).max(0) as u8,
        due: rng.chance(0.5).then(|| rng.between(-1, horizon)),
        parts,
        location_utility: if rng.chance(0.5) {
            locations.iter().map(|_| worth(rng)).collect()
        } else {
            Vec::new()
        },
        locations,
        attention: attention(rng),
        time_utility: (0..rng.below(3)).map(|_| segment(rng)).collect(),
        spread: proximity(rng),
        compact: proximity(rng),
        ..Activity::default()
    }
}
