//! Weeks that were cut from a full calendar, so that every task fits on time, behind a backlog that came first.
//!
//! `SLOTWISE_TEST_EFFORT=50` tries fifty times as many.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::*;

const DAYS: [&str; 5] = ["mon", "tue", "wed", "thu", "fri"];
const PEOPLE: [&str; 4] = ["me", "ann", "bo", "cy"];
/// In quarters of an hour, from 09:00.
const DAY: i64 = 32;

#[derive(Clone, Copy, Debug)]
struct Kind {
    has_meetings: bool,
    has_ties: bool,
    has_several_priorities: bool,
    /// With the user.
    headcount: usize,
}

/// A task of the known solution, with its blocks in quarters from Monday 09:00.
struct Planted {
    key: String,
    blocks: Vec<(i64, i64)>,
    keys: Vec<String>,
}

fn moment(quarter: i64) -> Moment {
    at("mon 09:00") + TimeDelta::minutes(15 * quarter)
}

/// The stretches between meetings, which it adds to `week`.
fn free_time(week: &mut Week, person: &str, kind: Kind, rng: &mut impl RngExt) -> Vec<(i64, i64)> {
    let mut free = Vec::new();
    for day in 0..DAYS.len() as i64 {
        let mut from = day * 96;
        let end = from + DAY;
        while kind.has_meetings && end - from >= 12 && rng.random_bool(0.7) {
            let start = from + rng.random_range(4..end - from - 6);
            free.push((from, start));
            from = start + rng.random_range(2..=4);
            let meeting = week.meeting("mon 00:00", "mon 00:00");
            (meeting.person, meeting.span) =
                (person.into(), Span::new(moment(start), moment(from)));
        }
        free.push((from, end));
    }
    free
}

/// Cuts the free time into blocks of one to two hours. Most belong to long tasks that run over two or three days.
fn cut(free: &[(i64, i64)], rng: &mut impl RngExt) -> Vec<Planted> {
    let mut tasks: Vec<Planted> = Vec::new();
    for &(mut start, end) in free {
        let mut previous = String::new();
        while end - start >= 4 {
            let length = rng.random_range(4..=8).min(end - start);
            let long = |offset| format!("long{}", start / 96 / 2 + offset);
            let mut key = long(rng.random_range(0..2));
            if key == previous {
                key = if key == long(0) { long(1) } else { long(0) };
            }
            if rng.random_bool(0.2) {
                key = format!("short{}", tasks.len());
            }
            if tasks.iter().all(|task| task.key != key) {
                tasks.push(Planted {
                    key: key.clone(),
                    blocks: Vec::new(),
                    keys: Vec::new(),
                });
            }
            let task = tasks.iter_mut().find(|task| task.key == key).unwrap();
            task.blocks.push((start, start + length));
            start += length;
            previous = key;
        }
    }
    tasks
}

/// Takes some hours out of the time that two people both have free.
fn share(free: &mut [Vec<(i64, i64)>], rng: &mut impl RngExt) -> Vec<Planted> {
    let mut tasks = Vec::new();
    for number in 0..4 * free.len() {
        let first = rng.random_range(0..free.len());
        let pair = [
            first,
            (first + rng.random_range(1..free.len())) % free.len(),
        ];
        let start = 96 * rng.random_range(0..5) + rng.random_range(0..DAY);
        let end = start + 4;
        let holder = |person: usize| {
            free[person]
                .iter()
                .position(|&(from, to)| from <= start && end <= to)
        };
        let [Some(a), Some(b)] = pair.map(holder) else {
            continue;
        };
        for (person, index) in pair.into_iter().zip([a, b]) {
            let (from, to) = free[person][index];
            free[person].splice(index..=index, [(from, start), (end, to)]);
        }
        tasks.push(Planted {
            key: format!("shared{number}"),
            blocks: vec![(start, end)],
            keys: vec![format!("who = {:?}", pair.map(|person| PEOPLE[person]))],
        });
    }
    tasks
}

/// Everybody's tasks. Some could be done by the next person as well.
fn team_tasks(mut free: Vec<Vec<(i64, i64)>>, rng: &mut impl RngExt) -> Vec<Planted> {
    let mut tasks = share(&mut free, rng);
    for (person, own) in free.iter().enumerate() {
        let names = [PEOPLE[person], PEOPLE[(person + 1) % free.len()]];
        for mut task in cut(own, rng) {
            task.key = format!("{}-{}", names[0], task.key);
            task.keys.push(match rng.random_bool(0.2) {
                true => format!("one_of = {names:?}"),
                false => format!("who = '{}'", names[0]),
            });
            tasks.push(task);
        }
    }
    tasks.sort_by_key(|task| task.blocks[0]);
    tasks
}

/// Gives some tasks a relation to an earlier one, which the known solution keeps.
fn tie(tasks: &mut [Planted], rng: &mut impl RngExt) {
    let extent = |task: &Planted| (task.blocks[0].0, task.blocks[task.blocks.len() - 1].1);
    for own in 1..tasks.len() {
        let other = &tasks[rng.random_range(0..own)];
        let [(start, end), (their_start, their_end)] = [&tasks[own], other].map(extent);
        let name = &other.key;
        let relation = match rng.random_range(0..4) {
            0 | 1 if their_end <= start => format!("after = ['{name}']"),
            2 if their_end + 4 <= start => format!("apart = {{ {name} = '1h' }}"),
            3 => format!(
                "near = {{ {name} = '{}d' }}",
                (end.max(their_end) - their_start) / 96 + 1
            ),
            _ => continue,
        };
        tasks[own].keys.push(relation);
    }
}

/// The planted tasks that are not on time.
fn missed(kind: Kind, seed: u64) -> Vec<String> {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
    let people = &PEOPLE[..kind.headcount];
    let chore = |n: usize| {
        format!(
            "b{n} = {{ duration = '1h', priority = 'low', who = '{}' }}\n",
            people[n % people.len()]
        )
    };
    let backlog: String = (0..80).map(chore).collect();
    let table = |name: &&str| format!("people.{name}.ics.output = '{name}.ics'\n");
    let top: String = people[1..].iter().map(table).collect();
    let mut week = Week::new(&top, &backlog);
    week.now = at("mon 06:00");
    let free = Vec::from_iter(
        people
            .iter()
            .map(|person| free_time(&mut week, person, kind, rng)),
    );
    week.busy.sort_by_key(|busy| busy.span);
    let mut tasks = match &free[..] {
        [alone] => cut(alone, rng),
        _ => team_tasks(free, rng),
    };
    if kind.has_ties {
        tie(&mut tasks, rng);
    }
    week.plan_by(Approach::Afresh(Policy::EarliestStart));

    let mut lines = backlog;
    for Planted { key, blocks, keys } in &mut tasks {
        let minutes: i64 = blocks.iter().map(|(start, end)| 15 * (end - start)).sum();
        let levels = ["high", "normal", "critical"];
        let priority = levels[if kind.has_several_priorities {
            rng.random_range(0..3)
        } else {
            0
        }];
        let day = 4 + blocks[blocks.len() - 1].0 / 96;
        keys.push(format!("duration = '{minutes}m', split = '1h..2h', priority = '{priority}', due = 2027-01-{day:02}"));
        lines += &format!("{key} = {{ {} }}\n", keys.join(", "));
    }
    week.edit(&top, &lines);
    let statuses = assess(&week.input()).unwrap().statuses.into_iter().skip(80);
    let missed = statuses.filter(|status| status.state != TaskState::Planned);
    missed.map(|status| status.task.to_string()).collect()
}

fn assert_all_fit(kind: Kind) {
    let effort = std::env::var("SLOTWISE_TEST_EFFORT").map_or(1, |times| times.parse().unwrap());
    let weeks = (0..2 * effort).map(|seed| (seed, missed(kind, seed)));
    let failed = Vec::from_iter(weeks.filter(|(_, missed)| !missed.is_empty()));
    assert!(
        failed.is_empty(),
        "{} of {}: {failed:?}",
        failed.len(),
        2 * effort
    );
}

const PLAIN: Kind = Kind {
    has_meetings: false,
    has_ties: false,
    has_several_priorities: false,
    headcount: 1,
};

#[test]
fn full_days_fit() {
    assert_all_fit(PLAIN);
}

#[test]
fn the_time_between_meetings_fits() {
    assert_all_fit(Kind {
        has_meetings: true,
        ..PLAIN
    });
}

#[test]
fn tied_tasks_fit() {
    assert_all_fit(Kind {
        has_meetings: true,
        has_ties: true,
        ..PLAIN
    });
}

#[test]
fn tasks_of_several_priorities_fit_together() {
    assert_all_fit(team(1));
}

fn team(headcount: usize) -> Kind {
    Kind {
        has_meetings: true,
        has_ties: true,
        has_several_priorities: true,
        headcount,
    }
}

#[test]
fn the_weeks_of_two_people_fit() {
    assert_all_fit(team(2));
}

#[test]
fn the_weeks_of_three_people_fit() {
    assert_all_fit(team(3));
}

#[test]
fn the_weeks_of_four_people_fit() {
    assert_all_fit(team(4));
}

#[test]
fn weeks_fit_in_which_several_long_tasks_must_change_hands_at_once() {
    for (headcount, seed) in [(2, 155), (3, 39), (3, 45)] {
        assert_eq!(missed(team(headcount), seed), [""; 0], "{seed}");
    }
}
