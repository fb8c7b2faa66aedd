//! A timeline for each person.

use serde_json::{Value, json};

use super::{best, named, parse, random, task, verdict};
use crate::solver::*;

/// Of two people, in so many slots.
fn couple(horizon: Slot, activities: Value, more: Value) -> Value {
    let mut problem = json!({"horizon": horizon, "people": [{}, {}], "activities": activities});
    let keys = problem.as_object_mut().unwrap();
    keys.extend(more.as_object().unwrap().clone());
    problem
}

/// By activity.
fn starts_and_doers(problem: Value) -> Vec<(Slot, Option<usize>)> {
    let mut parts = best(&parse(problem)).parts;
    parts.sort();
    parts.iter().map(|part| (part.start, part.person)).collect()
}

fn either() -> Value {
    json!({"priority": 2, "one_of": [{"person": 0}, {"person": 1}]})
}

#[test]
fn a_shared_activity_takes_the_time_that_makes_nobody_late() {
    let activities = json!([
        task("mine", 2, json!({"priority": 2, "due": 4})),
        task("hers", 4, json!({"priority": 2, "due": 4, "who": [1]})),
        task(
            "ours",
            2,
            json!({"priority": 4, "who": [0, 1], "time_utility": [[0, 6, 9, 0]]})
        ),
    ]);
    let plan = starts_and_doers(couple(6, activities, json!({})));
    assert_eq!(plan[1..], [(0, None), (4, None)]);
}

#[test]
fn work_goes_to_whoever_has_room_and_then_to_whoever_has_less() {
    let doer =
        |more: Value| starts_and_doers(couple(4, json!([task("a", 3, either())]), more))[0].1;
    let loads = |loads: [Slot; 2]| loads.map(|load| json!({"load": load}));
    assert_eq!(
        doer(json!({"people": loads([5, 1]), "balance_cost": 0.001})),
        Some(1)
    );
    assert_eq!(
        doer(json!({"people": loads([1, 5]), "balance_cost": 0.001})),
        Some(0)
    );
    let meeting = json!([{"start": 1, "end": 2}]);
    assert_eq!(
        doer(json!({"people": loads([1, 5]), "balance_cost": 0.001, "fixed": meeting})),
        Some(1)
    );
}

#[test]
fn handing_over_is_a_move_and_ends_once_work_has_begun() {
    let previous = json!([{"activity": "a", "start": 0, "duration": 2, "person": 0}]);
    let full = json!([{"start": 0, "end": 4}]);
    let problem = couple(
        4,
        json!([task("a", 2, either())]),
        json!({"previous": previous, "fixed": full}),
    );
    let mut problem = parse(problem);
    let plan = best(&problem).parts;
    assert_eq!(
        (plan[0].person, verdict(&problem, &plan).moved),
        (Some(1), 1)
    );

    problem.activities[0].pinned.push(PinnedPart {
        start: -4,
        end: -3,
        location: None,
        who: Some(Team::of(0)),
    });
    assert_eq!(best(&problem).parts, []);
    assert_ne!(verdict(&problem, &plan).faults, [""; 0]);
}

#[test]
fn the_checker_knows_whose_time_a_part_takes() {
    let activities = json!([
        task("mine", 2, json!({})),
        task("hers", 2, json!({"who": [1]})),
        task("ours", 2, json!({"who": [0, 1]})),
        task("any", 2, either()),
    ]);
    let problem = parse(couple(
        8,
        activities,
        json!({"people": [{}, {"buffer": 1}]}),
    ));
    let is_valid = |parts: &[(usize, Slot, Option<usize>)]| {
        let part = |&(activity, start, person): &(usize, Slot, Option<usize>)| PlanPart {
            activity: ActivityId::new(activity),
            start,
            duration: 2,
            location: None,
            person,
        };
        check(&problem, &Vec::from_iter(parts.iter().map(part)))
            .is_ok_and(|verdict| verdict.faults.is_empty())
    };
    assert!(is_valid(&[(0, 0, None), (1, 0, None), (2, 3, None)]));
    assert!(is_valid(&[(0, 0, None), (2, 2, None)]));
    assert!(!is_valid(&[(1, 0, None), (2, 2, None)]), "her buffer");
    assert!(!is_valid(&[(0, 0, None), (2, 1, None)]));
    assert!(is_valid(&[(0, 0, None), (3, 0, Some(1))]));
    assert!(!is_valid(&[(0, 0, None), (3, 0, Some(0))]));
    assert!(!is_valid(&[(3, 0, None)]), "nobody does it");
}

#[test]
fn people_who_share_nothing_are_planned_as_each_would_be_alone() {
    let alone = Problem {
        previous: Vec::new(),
        ..random::problem(3, 12, 60)
    };
    let mut both = alone.clone();
    both.people = vec![Person::default(); 2];
    both.activities
        .extend(alone.activities.iter().map(|activity| Activity {
            name: format!("her {}", activity.name),
            who: Some(Team::of(1)),
            ..activity.clone()
        }));
    assert_eq!(groups::connected(&both), [Team::of(0), Team::of(1)]);
    let mut mine = best(&both).parts;
    mine.retain(|part| part.activity.index() < alone.activities.len());
    assert_eq!(mine, best(&alone).parts);

    both.constraints.push(Constraint {
        kind: RelationKind::Before,
        a: ActivityId::new(0),
        b: ActivityId::new(12),
        distance: None,
    });
    assert_eq!(groups::connected(&both), [Team::from_iter([0, 1])]);
}

#[test]
fn a_malformed_person_names_the_place() {
    let with = |keys: Value| couple(8, json!([task("a", 2, keys)]), json!({}));
    let beside = |keys: Value| couple(8, json!([]), keys);
    for (problem, message) in [
        (with(json!({"who": [2]})), "who: there is no person 2"),
        (with(json!({"who": []})), "who: names nobody"),
        (
            with(json!({"who": [0], "one_of": [{"person": 1}]})),
            "cannot stand beside who",
        ),
        (
            with(json!({"one_of": [{"person": 1}, {"person": 1}]})),
            "one_of[1]: 1 is listed twice",
        ),
        (
            with(json!({"one_of": [{"person": 1, "domain": [[0, 9]]}]})),
            "one_of[0].domain[0]",
        ),
        (
            beside(json!({"fixed": [{"start": 0, "end": 1, "who": [5]}]})),
            "fixed[0].who",
        ),
        (
            beside(json!({"people": vec![json!({}); 51]})),
            "must be from 0 to 50",
        ),
    ] {
        let refusal = json::resolve(named(problem)).unwrap_err().to_string();
        assert!(refusal.contains(message), "{refusal}");
    }
}
