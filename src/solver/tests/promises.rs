//! What a user counts on: priorities, steadiness and tidy packing.

use serde_json::{Value, json};

use super::{best, parse, plan, task};
use crate::solver::rng::Rng;
use crate::solver::*;

/// A task as the daemon sends it: ranked by priority, with a faint preference to be early.
fn chore(id: &str, slots: Slot, more: Value) -> Value {
    let mut keys = json!({"priority": 2, "utility": [0, 0], "time_utility": [[0, 1000, 0.01 * f64::from(slots), 0]]});
    keys.as_object_mut()
        .unwrap()
        .extend(more.as_object().unwrap().clone());
    task(id, slots, keys)
}

fn was(id: &str, start: Slot, duration: Slot) -> Value {
    json!({"activity": id, "start": start, "duration": duration})
}

fn shown(problem: &Problem, plan: &Plan) -> String {
    json::named(problem, plan)
        .parts
        .iter()
        .map(|part| {
            format!(
                "{} {}-{}",
                part.activity,
                part.start,
                part.start + part.duration
            )
        })
        .collect::<Vec<_>>()
        .join(", ")
}

fn solved(problem: Value) -> String {
    let problem = parse(problem);
    shown(&problem, &best(&problem))
}

#[test]
fn one_high_priority_outranks_many_lower_and_brings_its_predecessor() {
    let mut activities = vec![
        chore("low", 4, json!({"priority": 1})),
        chore("high", 4, json!({"priority": 3})),
    ];
    activities.extend((0..4).map(|i| chore(&format!("n{i}"), 2, json!({"utility": [1e7, 1e7]}))));
    let constraints = json!([{"type": "implies", "a": "high", "b": "low"}, {"type": "before", "a": "low", "b": "high"}]);
    assert_eq!(
        solved(json!({"horizon": 8, "activities": activities, "constraints": constraints})),
        "low 0-4, high 4-8"
    );
}

#[test]
fn an_urgent_task_moves_the_fewest_parts_and_their_siblings_stay() {
    let activities = [
        chore("split", 8, json!({"parts": {"size": [4, 4], "min_gap": 1}})),
        chore("x", 2, json!({})),
        chore("y", 2, json!({})),
        chore("urgent", 4, json!({"due": 8})),
    ];
    let previous = [
        was("x", 0, 2),
        was("y", 2, 2),
        was("split", 4, 4),
        was("split", 20, 4),
    ];
    let problem =
        json!({"horizon": 40, "activities": activities, "previous": previous, "move_cost": 1e12});
    assert_eq!(
        solved(problem),
        "x 0-2, y 2-4, urgent 4-8, split 8-12, split 20-24"
    );
}

#[test]
fn a_frozen_part_stays_and_the_late_task_goes_as_early_as_it_can() {
    let urgent = chore(
        "urgent",
        4,
        json!({"due": 4, "priority": 4, "time_utility": [[4, 40, 0, -1e7]]}),
    );
    let frozen = json!({"activity": "a", "start": 2, "duration": 4, "firm": true});
    let problem = json!({"horizon": 40, "activities": [chore("a", 4, json!({})), urgent], "previous": [frozen], "move_cost": 1e9});
    assert_eq!(solved(problem), "a 2-6, urgent 6-10");
}

#[test]
fn a_range_gives_back_only_what_is_needed() {
    let range = chore(
        "range",
        4,
        json!({"duration": [4, 12], "utility": [0, 800]}),
    );
    let activities = [range, chore("new", 3, json!({"due": 3}))];
    let problem = json!({"horizon": 12, "activities": activities, "previous": [was("range", 0, 12)], "move_cost": 1e6});
    assert_eq!(solved(problem), "new 0-3, range 3-12");
}

#[test]
fn a_faint_preference_is_polished_beside_strong_ones() {
    let activities = [
        chore(
            "late",
            2,
            json!({"due": -5, "time_utility": [[0, 64, 0, -1e7]]}),
        ),
        chore(
            "wish",
            4,
            json!({"time_utility": [[40, 48, 3000, 3000], [0, 64, 0.01, 0]]}),
        ),
        chore(
            "range",
            4,
            json!({"duration": [4, 6], "utility": [0, 400], "time_utility": [[0, 64, 0.09, 0]]}),
        ),
        chore(
            "split",
            12,
            json!({"parts": {"size": [4, 8], "min_gap": 1, "cost": 0.005}, "domain": [[0, 16], [32, 64]]}),
        ),
    ];
    assert_eq!(
        solved(json!({"horizon": 64, "activities": activities})),
        "late 0-2, range 2-8, split 8-16, split 32-36, wish 40-44"
    );
}

#[test]
fn exact_packings_are_found() {
    for seed in 0..12 {
        let mut rng = Rng::new(seed);
        let mut activities = Vec::new();
        let days: Vec<_> = (0..5).map(|day| [day * 96, day * 96 + 32]).collect();
        for _ in &days {
            let first = rng.between(7, 13);
            let second = rng.between(7, 13);
            for slots in [first, second, 32 - first - second] {
                activities.push(chore(
                    &format!("t{}", activities.len()),
                    slots,
                    json!({"domain": days}),
                ));
            }
        }
        assert_eq!(
            best(&parse(json!({"horizon": 480, "activities": activities})))
                .parts
                .len(),
            15,
            "seed {seed}"
        );
    }
}

#[test]
fn first_fit_takes_tasks_in_its_order() {
    let activities = [
        chore("a", 3, json!({"due": 20})),
        chore("b", 3, json!({"due": 10, "domain": [[1, 20]]})),
    ];
    let problem = parse(json!({"horizon": 20, "activities": activities}));
    assert_eq!(
        shown(&problem, &plan(&problem, Algorithm::EarliestDue, 0)),
        "b 1-4, a 4-7"
    );
    assert_eq!(
        shown(&problem, &plan(&problem, Algorithm::EarliestStart, 0)),
        "a 0-3, b 3-6"
    );
}

#[test]
fn parts_of_the_greatest_length_may_fill_their_window_exactly() {
    let split = json!({"parts": {"size": [4, 8], "min_gap": 1}});
    assert_eq!(
        solved(json!({"horizon": 17, "activities": [chore("a", 16, split)]})),
        "a 0-8, a 9-17"
    );
}
