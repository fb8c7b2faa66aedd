//! Random problems that use every key of the model.

use crate::solver::rng::Dice;
use crate::solver::*;

const RELATIONS: [Relation; 6] = [
    Relation::Before,
    Relation::MinDistance,
    Relation::MaxDistance,
    Relation::Implies,
    Relation::Excludes,
    Relation::DifferentDays,
];

/// How many seeds a property is tried on. `SLOTWISE_TEST_EFFORT=20` makes that twenty times as many.
pub fn cases(usual: u64) -> u64 {
    usual * std::env::var("SLOTWISE_TEST_EFFORT").map_or(1, |times| times.parse().unwrap())
}

pub fn as_previous(part: &Part) -> Previous {
    let Part {
        activity,
        start,
        duration,
        location,
    } = *part;
    Previous {
        activity,
        start,
        duration,
        location,
        firm: false,
    }
}

pub fn problem(seed: u64, count: usize, horizon: Slot) -> Problem {
    let dice = &mut Dice::new(seed);
    let mut problem = Problem {
        horizon,
        ..Problem::default()
    };
    problem.travel = (0..3)
        .map(|from| {
            (0..3)
                .map(|to| if from == to { 0 } else { dice.between(0, 3) })
                .collect()
        })
        .collect();
    problem.activities = (0..count).map(|i| activity(dice, i, horizon)).collect();
    for _ in 0..dice.below(2 * count).min(count * (count - 1)) {
        let a = dice.below(count);
        let b = (a + 1 + dice.below(count - 1)) % count;
        let a = ActivityId::new(a);
        let b = ActivityId::new(b);
        let distance = Some(dice.between(0, horizon / 2));
        if dice.chance(0.5) {
            problem.constraints.push(Constraint {
                relation: RELATIONS[dice.below(6)],
                a,
                b,
                distance,
            });
        } else {
            let relation = RELATIONS[dice.below(4)];
            let utility = worth(dice);
            problem.preferences.push(Preference {
                relation,
                a,
                b,
                distance,
                utility,
            });
        }
    }
    for _ in 0..dice.below(3) {
        let start = dice.between(-2, horizon);
        let end = start + dice.between(0, 4);
        let location = dice.pick(&[None, Some(0), Some(1)]).flatten();
        problem.fixed.push(Fixed {
            start,
            end,
            attention: attention(dice),
            location,
        });
    }
    if dice.chance(0.5) {
        let len = dice.between(3, horizon / 2);
        let mut day = |start| Day {
            start,
            end: start + len,
            cap: dice.chance(0.6).then(|| dice.between(0, len)),
        };
        problem.days = (1..horizon).step_by(len as usize).map(&mut day).collect();
    }
    problem.buffer = Slot::from(dice.chance(0.25));
    problem.notice = dice.between(-3, 3).max(0);
    if dice.chance(0.5) {
        problem.move_cost = dice.pick(&[0.0, 1.5, 1e6]).unwrap();
        problem.previous = (0..2 * count).map(|_| previous(dice, &problem)).collect();
    }
    problem
}

fn previous(dice: &mut Dice, problem: &Problem) -> Previous {
    let id = ActivityId::new(dice.below(problem.activities.len()));
    let a = problem.activity(id);
    let size = a.part_sizes();
    Previous {
        activity: id,
        start: dice.between(-1, problem.horizon),
        duration: dice.between(size.min, size.max),
        location: dice.pick(&a.locations),
        firm: dice.chance(0.15),
    }
}

fn worth(dice: &mut Dice) -> f64 {
    f64::from(dice.between(-8, 40)) / 8.0
}

fn attention(dice: &mut Dice) -> u8 {
    dice.pick(&[100, 100, 100, 100, 50, 50, 30, 0]).unwrap()
}

fn activity(dice: &mut Dice, index: usize, horizon: Slot) -> Activity {
    let least = dice.between(1, 5);
    let mut domain = Vec::new();
    let mut start = dice.between(0, 3);
    while start < horizon {
        let end = (start + dice.between(2, 14)).min(horizon);
        domain.push(Span::new(start, end));
        start = end + dice.between(0, 4);
    }
    let locations = dice
        .pick(&[&[][..], &[], &[0], &[1], &[2], &[0, 2]])
        .unwrap()
        .to_vec();
    let parts = dice.chance(0.4).then(|| {
        let shortest = dice.between(1, 2).max(least / 2);
        Parts {
            size: SlotRange {
                min: shortest,
                max: shortest + dice.between(0, 2),
            },
            min_gap: dice.between(0, 2),
            max_span: dice.chance(0.3).then(|| dice.between(3, horizon)),
            cost: if dice.chance(0.5) {
                worth(dice) / 4.0
            } else {
                0.0
            },
        }
    });
    let segment = |dice: &mut Dice| {
        let start = dice.between(-2, horizon / 2);
        Segment {
            start,
            end: dice.between(start, horizon + 2),
            at_start: worth(dice),
            at_end: worth(dice),
        }
    };
    let proximity = |dice: &mut Dice| {
        dice.chance(0.2).then(|| Proximity {
            distance: dice.between(0, 8),
            utility: worth(dice),
        })
    };
    Activity {
        name: format!("t{index}"),
        duration: SlotRange {
            min: least,
            max: least + dice.between(-2, 2).max(0),
        },
        utility: DurationUtility {
            at_min: worth(dice),
            at_max: worth(dice),
        },
        domain,
        required: dice.chance(0.15),
        priority: dice.between(-2, 4).max(0) as u8,
        due: dice.chance(0.5).then(|| dice.between(-1, horizon)),
        parts,
        location_utility: if dice.chance(0.5) {
            locations.iter().map(|_| worth(dice)).collect()
        } else {
            Vec::new()
        },
        locations,
        attention: attention(dice),
        time_utility: (0..dice.below(3)).map(|_| segment(dice)).collect(),
        spread: proximity(dice),
        compact: proximity(dice),
    }
}
