//! The worked example of Ardissono et al. (2012), and what the paper leaves out. Slots are hours from Wednesday 00:00.

mod brute_force;

use serde_json::json;

use super::*;
use crate::solver::problem::{
    Activity, ActivityId, Constraint, Day, Fixed, PreviousPlanPart, RelationKind,
};
use crate::solver::{Span, Team};

const LIBRARY: Target = Target {
    activity: 0,
    duration: 2,
    replaces: Some(0),
};
const PLUMBER: Target = Target {
    activity: 4,
    duration: 3,
    replaces: None,
};
const PHD: usize = 2;
const CALL: usize = 3;

/// Of any length.
fn activity(id: &str, domain: &[[Slot; 2]]) -> Activity {
    serde_json::from_value(
        json!({"id": id, "duration": [1, 100], "utility": [1, 1], "domain": domain}),
    )
    .unwrap()
}

/// The activities of every problem here are the first of these.
const NAMES: [&str; 5] = ["library", "lecture", "phd", "call", "plumber"];

fn id_of(name: &str) -> ActivityId {
    ActivityId::new(NAMES.iter().position(|own| *own == name).unwrap())
}

fn rule(kind: RelationKind, a: &str, b: &str) -> Constraint {
    Constraint {
        kind,
        a: id_of(a),
        b: id_of(b),
        distance: None,
    }
}

fn wednesday() -> Problem {
    let part = |(id, start, duration): (&str, Slot, Slot)| PreviousPlanPart {
        activity: id_of(id),
        start,
        duration,
        location: None,
        person: None,
        frozen: false,
        weight: 1,
    };
    Problem {
        horizon: 48,
        activities: vec![
            activity("library", &[[8, 13], [14, 17], [32, 35]]),
            activity("lecture", &[[11, 13]]),
            activity("phd", &[[8, 20]]),
            activity("call", &[[8, 20]]),
            Activity {
                due: Some(18),
                ..activity("plumber", &[[8, 20], [32, 44]])
            },
        ],
        constraints: vec![rule(RelationKind::Before, "phd", "call")],
        previous: [
            ("library", 9, 2),
            ("lecture", 11, 2),
            ("phd", 14, 2),
            ("call", 17, 1),
        ]
        .map(part)
        .into(),
        ..Problem::default()
    }
}

fn found(problem: &Problem, target: Target) -> Vec<(Slot, Vec<(usize, Slot)>)> {
    openings(problem, &target)
        .into_iter()
        .map(|opening| (opening.start, opening.slides))
        .collect()
}

fn starts(target: Target, change: impl FnOnce(&mut Problem)) -> Vec<Slot> {
    let mut problem = wednesday();
    change(&mut problem);
    openings(&problem, &target)
        .iter()
        .map(|opening| opening.start)
        .collect()
}

#[test]
fn the_plumber_can_come_at_one_two_or_three() {
    let expected = [
        (13, vec![(PHD, 16), (CALL, 18)]),
        (14, vec![(PHD, 17), (CALL, 19)]),
        (15, vec![(PHD, 13), (CALL, 18)]),
    ];
    assert_eq!(found(&wednesday(), PLUMBER), expected);
}

#[test]
fn the_library_meeting_has_six_starts() {
    let afternoon = [(14, vec![(PHD, 16), (CALL, 18)]), (15, vec![(PHD, 13)])];
    let [morning, thursday] =
        [[8, 9], [32, 33]].map(|starts| starts.map(|start| (start, Vec::new())));
    assert_eq!(
        found(&wednesday(), LIBRARY),
        [morning, afternoon, thursday].concat()
    );
}

#[test]
fn frozen_parts_stay_and_parts_on_time_stay_on_time() {
    assert_eq!(
        starts(LIBRARY, |problem| problem.previous[PHD].frozen = true),
        [8, 9, 32, 33]
    );
    assert_eq!(
        starts(PLUMBER, |problem| problem.activities[CALL].due = Some(19)),
        [13, 15]
    );
}

#[test]
fn late_starts_are_a_last_resort() {
    assert_eq!(
        starts(PLUMBER, |problem| problem.previous[PHD].frozen = true),
        Vec::from_iter((16..18).chain(32..42))
    );
    assert_eq!(
        starts(LIBRARY, |problem| problem.activities[0].due = Some(11)),
        [8, 9]
    );
    assert_eq!(
        starts(LIBRARY, |problem| problem.activities[0].due = Some(10)),
        [8, 9, 14, 15, 32, 33]
    );
}

#[test]
fn a_part_that_has_become_impossible_is_passed_over() {
    let meeting = Fixed {
        start: 12,
        end: 13,
        attention: 100,
        location: None,
        who: Team::default(),
    };
    assert_eq!(
        starts(LIBRARY, |problem| problem.fixed.push(meeting)),
        [8, 9, 10, 14, 15, 32, 33]
    );
    let backwards = rule(RelationKind::Before, "call", "lecture");
    assert_eq!(
        starts(PLUMBER, |problem| problem.constraints.push(backwards)),
        [13, 14, 15]
    );
}

#[test]
fn a_full_day_sends_a_part_to_the_next() {
    let mut problem = wednesday();
    problem.days = vec![Day {
        start: 0,
        end: 24,
        cap: Some(9),
    }];
    problem.activities[CALL].domain.push(Span::new(32, 44));
    assert_eq!(
        found(&problem, PLUMBER)[0],
        (13, vec![(PHD, 16), (CALL, 32)])
    );
}

#[test]
fn what_cannot_be_placed_has_no_openings() {
    assert!(
        starts(PLUMBER, |problem| problem.constraints.push(rule(
            RelationKind::Excludes,
            "call",
            "plumber"
        )))
        .is_empty()
    );
    assert!(
        starts(LIBRARY, |problem| problem.constraints.push(rule(
            RelationKind::Implies,
            "library",
            "plumber"
        )))
        .is_empty()
    );
    for target in [
        Target {
            activity: 9,
            ..PLUMBER
        },
        Target {
            duration: Slot::MAX,
            ..PLUMBER
        },
    ] {
        assert!(starts(target, |_| ()).is_empty());
    }
}
