//! Draws cases that lie around a clock change. They shrink towards fewer tasks and keys.

use chrono::DateTime;
use chrono_tz::{America, Asia, Australia, Europe, Tz};
use proptest::collection::vec;
use proptest::option::weighted;
use proptest::prelude::*;
use proptest::sample::select;

use crate::case::{Case, DAY, Event, Habit, Hours, Task, Tie};

/// A zone with the instant of a clock change: none, an hour each way, at midnight each way, and half an hour.
const CHANGES: [(Tz, &str); 6] = [
    (Asia::Kathmandu, "2027-01-07T00:00:00Z"),
    (Europe::Berlin, "2027-03-28T01:00:00Z"),
    (America::New_York, "2027-11-07T06:00:00Z"),
    (America::Santiago, "2026-09-06T04:00:00Z"),
    (America::Santiago, "2027-04-04T03:00:00Z"),
    (Australia::Lord_Howe, "2026-10-03T15:30:00Z"),
];

const WISHES: [&str; 7] = [
    "time = 'late'",
    "time = 'any'",
    "time = 'early-in-day'",
    "time = 'late-in-day'",
    "hours = 'evenings'",
    "gap = '20h'",
    "within = '6h', strength = 'high'",
];

/// Multiples of five minutes, so that most are off the grid.
fn minutes(least: i64, most: i64) -> impl Strategy<Value = i64> {
    (least / 5..=most / 5).prop_map(|fives| fives * 5)
}

fn or_zero(chance: f64, length: impl Strategy<Value = i64>) -> impl Strategy<Value = i64> {
    weighted(chance, length).prop_map(Option::unwrap_or_default)
}

fn range(least: i64, most: i64) -> impl Strategy<Value = [i64; 2]> {
    (minutes(least, most), or_zero(0.4, minutes(5, 180)))
        .prop_map(|(least, extra)| [least, least + extra])
}

pub fn case() -> impl Strategy<Value = Case> {
    let clock = (
        select(&CHANGES[..]),
        0..2 * DAY,
        select(&[30, 15, 60][..]),
        2..6_i64,
        minutes(0, 90),
    );
    let limits = (
        or_zero(0.4, minutes(5, 45)),
        weighted(0.3, minutes(120, 480)),
        [minutes(0, 90), minutes(0, 90)],
    );
    (clock, limits, vec(event(), 0..12), vec(task(), 1..8)).prop_map(
        |(clock, limits, mut events, mut tasks)| {
            let ((zone, change), before, slot, days, notice) = clock;
            let (buffer, max_per_day, travel) = limits;
            let now = DateTime::parse_from_rfc3339(change).unwrap().timestamp() / 60 - before;
            let instant = |offset: i64| now - now % 5 + offset;
            events
                .iter_mut()
                .for_each(|event| event.time = instant(event.time.start)..instant(event.time.end));
            for index in 0..tasks.len() {
                let (earlier, [task, ..]) = tasks.split_at_mut(index) else {
                    continue;
                };
                task.start = task.start.map(instant);
                task.due = task.due.map(instant);
                // Ties lead to earlier tasks alone, so that there is no circle.
                let is_one_off = task.habit.is_none();
                task.ties.retain(|(other, _)| {
                    is_one_off
                        && earlier
                            .get(*other)
                            .is_some_and(|other| other.habit.is_none())
                });
                task.ties.sort_by_key(|(other, _)| *other);
                task.ties.dedup_by_key(|(other, _)| *other);
            }
            let horizon = days * DAY;
            let max_per_day = max_per_day.unwrap_or(DAY);
            Case {
                zone,
                now,
                slot,
                horizon,
                notice,
                buffer,
                max_per_day,
                travel,
                events,
                tasks,
            }
        },
    )
}

/// Its times count from now, as those of [`task`] do.
fn event() -> impl Strategy<Value = Event> {
    (
        minutes(-180, 4 * DAY),
        minutes(5, 360),
        weighted(0.3, 0..2_usize),
    )
        .prop_map(|(start, length, place)| Event {
            time: start..start + length,
            place,
        })
}

fn hours() -> impl Strategy<Value = Hours> {
    let some = (
        prop_oneof![Just(127_u8), 1..128_u8],
        minutes(0, DAY - 5),
        minutes(60, 600),
    );
    weighted(0.8, some).prop_map(|some| {
        let (days, from, length) = some.unwrap_or((127, 0, DAY));
        Hours { days, from, length }
    })
}

fn tie() -> impl Strategy<Value = (usize, Tie)> {
    let apart = minutes(5, DAY).prop_map(Tie::Apart);
    let near = minutes(120, 2 * DAY).prop_map(Tie::Near);
    (
        0..4_usize,
        prop_oneof![
            Just(Tie::After),
            Just(Tie::Needs),
            Just(Tie::Excludes),
            apart,
            near
        ],
    )
}

fn task() -> impl Strategy<Value = Task> {
    let pieces = (
        weighted(0.5, range(15, 120)),
        weighted(0.3, minutes(0, 300)),
        weighted(0.2, minutes(240, 2 * DAY)),
    );
    let dates = (
        weighted(0.3, minutes(-DAY, 2 * DAY)),
        weighted(0.5, minutes(-60, 4 * DAY)),
        prop::bool::weighted(0.3),
    );
    let manner = (
        select(&["normal", "low", "high", "critical"][..]),
        select(vec![vec![], vec![], vec![0], vec![1], vec![0, 1]]),
        select(&[100, 100, 100, 100, 50, 30, 0][..]),
        weighted(0.3, select(&WISHES[..])),
    );
    let habit = weighted(
        0.15,
        (any::<bool>(), 1..4_usize).prop_map(|(weekly, times)| Habit { weekly, times }),
    );
    (
        range(10, 300),
        pieces,
        dates,
        hours(),
        manner,
        habit,
        vec(tie(), 0..3),
    )
        .prop_map(
            |(
                duration,
                (split, gap, within),
                (start, due, skip_if_late),
                hours,
                manner,
                habit,
                ties,
            )| {
                let (priority, places, attention, wish) = manner;
                // One block to an occurrence, as the plan does not say which occurrence a block belongs to.
                let split = split.filter(|_| habit.is_none());
                Task {
                    duration,
                    split,
                    gap,
                    within,
                    start,
                    due,
                    skip_if_late,
                    priority,
                    hours,
                    places,
                    attention,
                    wish,
                    habit,
                    ties,
                }
            },
        )
}
