//! Malformed problems and faulty plans are named for what they are.

use serde_json::{Value, json};

use super::{named, parse, task};
use crate::solver::*;

fn sound() -> Value {
    let split = json!({"parts": {"size": [2, 3], "min_gap": 1, "max_span": 12}, "locations": [0], "domain": [[0, 30]]});
    json!({
        "horizon": 40, "notice": 1, "travel": [[0, 2], [2, 0]],
        "activities": [task("a", 4, split), task("b", 2, json!({"locations": [1]})), task("c", 2, json!({}))],
        "constraints": [{"type": "before", "a": "a", "b": "c"}],
        "fixed": [{"start": 20, "end": 22}], "days": [{"start": 30, "end": 40, "cap": 3}],
    })
}

#[test]
fn a_malformed_margin_squeeze_pace_or_workday_names_the_place() {
    let with_activity = |keys: Value| json!({"horizon": 40, "activities": [task("a", 4, keys)]});
    let with_days = |days: Value| json!({"horizon": 40, "activities": [], "workdays": days});
    let day = |start: i32| json!({"hours": [[start, start + 8]], "size": 8});
    for (problem, message) in [
        (with_activity(json!({"margin": [5]})), "margin: needs a due"),
        (
            with_activity(json!({"due": 9, "margin": [10]})),
            "margin[0]: must be",
        ),
        (
            with_activity(json!({"due": 9, "margin": [7, 5]})),
            "margin[1]",
        ),
        (
            with_activity(json!({"squeeze": {"size": 0}})),
            "squeeze.size: must be",
        ),
        (
            with_activity(json!({"pace": {"shares": [[0, 1]], "cost": -1}})),
            "pace.cost: must be",
        ),
        (with_days(json!([day(0), day(4)])), "workdays[1]"),
        (with_days(json!([day(36)])), "workdays[0].hours[0]"),
    ] {
        let refusal = json::resolve(named(problem)).unwrap_err().to_string();
        assert!(refusal.contains(message), "{refusal}");
    }
}

#[test]
fn a_malformed_problem_names_the_place() {
    assert!(json::resolve(named(sound())).is_ok());
    for (pointer, value, message) in [
        (
            "/horizon",
            json!(2_000_000_000),
            "horizon: must be from 0 to",
        ),
        ("/travel/1", json!([2]), "travel[1]: has 1 entries"),
        (
            "/activities/1/id",
            json!("a"),
            "activities[1] (\"a\").id: is used twice",
        ),
        (
            "/activities/0/duration",
            json!([5, 4]),
            "activities[0] (\"a\").duration: the range [5, 4] is backwards",
        ),
        (
            "/activities/0/domain",
            json!([[5, 9], [0, 6]]),
            "activities[0] (\"a\").domain[1]: starts at 0",
        ),
        (
            "/activities/1/locations",
            json!([2]),
            "activities[1] (\"b\").locations[0]: there is no location 2",
        ),
        (
            "/constraints/0/b",
            json!("z"),
            "constraints[0].b: there is no activity \"z\"",
        ),
        (
            "/constraints/0/type",
            json!("max_distance"),
            "constraints[0].distance: is missing",
        ),
    ] {
        let mut problem = sound();
        *problem.pointer_mut(pointer).unwrap() = value;
        let said = json::resolve(named(problem)).unwrap_err().to_string();
        assert!(said.starts_with(message), "{said}");
    }
}

#[test]
fn the_checker_finds_each_kind_of_fault() {
    let faults = |parts: &[(&str, Slot, Slot)]| {
        let location = |id| ["a", "b"].iter().position(|&other| other == id);
        let part = |&(id, start, duration)| PlanPart {
            activity: String::from(id),
            start,
            duration,
            location: location(id),
            person: None,
        };
        let problem = parse(sound());
        let parts = json::resolve_parts(&problem, &Vec::from_iter(parts.iter().map(part)));
        match parts.and_then(|parts| check(&problem, &parts)) {
            Ok(verdict) => verdict.faults.join("; "),
            Err(invalid) => invalid.to_string(),
        }
    };
    assert_eq!(
        faults(&[("a", 1, 2), ("a", 4, 2), ("b", 8, 2), ("c", 10, 2)]),
        ""
    );
    assert_eq!(faults(&[("a", 1, 2)]), "a: total duration, by 2 slots");
    assert_eq!(faults(&[("a", 1, 4)]), "a: part size, by 1 slot");
    assert_eq!(faults(&[("a", 1, 2), ("a", 3, 2)]), "a: min_gap, by 1 slot");
    assert_eq!(
        faults(&[("a", 1, 2), ("a", 12, 2)]),
        "a: max_span, by 1 slot"
    );
    assert_eq!(
        faults(&[("a", 26, 2), ("a", 29, 2)]),
        "a: domain, by 1 slot"
    );
    assert_eq!(
        faults(&[("a", 1, 2), ("a", 4, 2), ("b", 7, 2)]),
        "b, a: travel, by 1 slot"
    );
    assert_eq!(
        faults(&[("a", 1, 2), ("a", 6, 2), ("c", 3, 2)]),
        "a, c: Before does not hold, by 5 slots"
    );
    assert_eq!(
        faults(&[("c", 0, 2)]),
        "c: starts before the notice is over, by 1 slot"
    );
    assert_eq!(faults(&[("c", 19, 2)]), "slot 20: attention, by 1 slot");
    assert_eq!(
        faults(&[("b", 30, 2), ("c", 34, 2)]),
        "the day from slot 30: cap, by 1 slot"
    );
    assert_eq!(faults(&[("z", 1, 2)]), "z: no such activity");
}
