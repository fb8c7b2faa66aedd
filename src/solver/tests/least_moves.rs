//! The lower bound on moves, in calendars whose fewest moves are plain to see.

use serde_json::{Value, json};

use super::{best, parse, task};
use crate::solver::{Budget, DAEMON_WORK, moves};

/// The moves made, and the bound. `old` are required tasks of two slots, each with its start and its domain.
fn bound(old: &[(i32, [i32; 2])], new: Value, work: u64) -> (usize, usize) {
    let mut activities = vec![new];
    let mut previous = Vec::new();
    for (start, domain) in old {
        let id = format!("at {start}");
        activities.push(task(&id, 2, json!({"required": true, "domain": [domain]})));
        previous.push(json!({"activity": id, "start": start, "duration": 2}));
    }
    let problem = parse(
        json!({"horizon": 12, "activities": activities, "previous": previous, "move_cost": 100}),
    );
    let moves = moves(&problem, &best(&problem), Budget::Work(work)).unwrap();
    assert_eq!(moves.proved_fewest, moves.made == moves.at_least);
    (moves.made, moves.at_least)
}

fn meeting() -> Value {
    task("meeting", 2, json!({"required": true, "domain": [[0, 2]]}))
}

#[test]
fn a_part_that_is_no_longer_possible_has_to_move() {
    assert_eq!(bound(&[(4, [6, 12])], meeting(), 0), (1, 1));
}

#[test]
fn who_is_displaced_may_have_to_displace_another() {
    let chain = [(0, [0, 4]), (2, [2, 6]), (4, [4, 12]), (10, [0, 12])];
    assert_eq!(bound(&chain, meeting(), DAEMON_WORK), (3, 3));
    assert_eq!(bound(&chain, meeting(), 0), (3, 0));
}

#[test]
fn a_task_in_pieces_takes_the_room_of_as_few_as_it_can() {
    let pieces = json!({"required": true, "domain": [[0, 8]], "parts": {"size": [1, 4]}});
    let old = [(0, [0, 12]), (3, [0, 12]), (6, [0, 12])];
    assert_eq!(bound(&old, task("essay", 4, pieces), DAEMON_WORK), (1, 1));
}

#[test]
fn nothing_has_to_move_for_what_is_left_out() {
    assert_eq!(bound(&[(0, [0, 2])], meeting(), DAEMON_WORK).1, 0);
}

#[test]
fn one_that_is_on_time_only_by_its_squeeze_may_keep_another_late() {
    let tight =
        json!({"priority": 1, "due": 3, "domain": [[0, 1], [2, 3]], "squeeze": {"size": 1}});
    let activities = [
        task("a", 2, tight),
        task("b", 2, json!({"priority": 1, "due": 3})),
        task("c", 1, json!({"required": true, "domain": [[8, 10]]})),
    ];
    let previous = [("a", 0, 1), ("a", 2, 1), ("b", 5, 2), ("c", 7, 1)]
        .map(|(id, start, slots)| json!({"activity": id, "start": start, "duration": slots}));
    let problem = parse(
        json!({"horizon": 10, "move_cost": 1, "activities": activities, "previous": previous}),
    );
    let moves = moves(&problem, &best(&problem), Budget::Work(DAEMON_WORK)).unwrap();
    assert_eq!((moves.made, moves.at_least), (1, 1));
}
