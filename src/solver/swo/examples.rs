//! The worked examples of the papers, with their numbers.

use serde_json::{Value, json};

use super::build::valid_lengths;
use super::difficulty::*;
use super::domains::Domains;
use super::drafts::{Drafter, pairs};
use super::estimate::Estimates;
use super::queue::Queue;
use super::transform::{TRANSFORMATIONS, Wanted};
use super::{by_difficulty, by_utility, improve};
use crate::solver::model::Model;
use crate::solver::objective::preference::SoftRelation;
use crate::solver::objective::utility;
use crate::solver::part::Part;
use crate::solver::solution::Solution;
use crate::solver::tests::{parse, plan, task};
use crate::solver::{Algorithm, Problem, RelationKind, Slot};

fn alone(activity: Value) -> Problem {
    parse(json!({"horizon": 100, "activities": [task("a", 1, activity)]}))
}

fn drafter<'a>(model: &'a Model, activity: usize) -> Drafter<'a> {
    Drafter {
        spec: &model.activities[activity],
        has: &[],
        domain: &model.activities[activity].modes[0].windows,
    }
}

/// In the papers' notation: start and length.
fn parts(parts: &[(Slot, Slot)]) -> Vec<Part> {
    parts
        .iter()
        .map(|&(start, len)| Part::new(start, len, 0))
        .collect()
}

#[track_caller]
fn assert_near(value: f64, expected: f64) {
    assert!(
        (value / expected - 1.0).abs() < 0.005,
        "{value} is not {expected}"
    );
}

#[test]
fn metrics_of_the_running_example_of_2007() {
    let problem = alone(
        json!({"duration": [15, 15], "domain": [[0, 12], [20, 35]], "parts": {"size": [3, 6], "min_gap": 4}}),
    );
    let model = Model::new(&problem);
    let Drafter { spec, domain, .. } = drafter(&model, 0);
    assert_eq!(
        (m1(15, domain), m2(spec, 15, domain)),
        (15.0 / 27.0, 23.0 / 35.0)
    );
    assert_near(difficulty_2007(spec, 15, domain), 0.657);
}

#[test]
fn valid_part_durations_of_both_papers() {
    let lengths = |duration: [Slot; 2], size: [Slot; 2], placed| {
        let problem = alone(json!({"duration": duration, "parts": {"size": size}}));
        valid_lengths(&Model::new(&problem).activities[0], placed).collect::<Vec<_>>()
    };
    assert_eq!(lengths([12, 12], [5, 8], 0), [5, 6, 7]);
    assert_eq!(lengths([6, 6], [3, 6], 0), [3, 6]);
    assert_eq!(lengths([14, 18], [10, 12], 0), [0; 0]);
    // Example 6 of 2010.
    assert_eq!(lengths([25, 31], [10, 12], 0), [10, 11]);
    assert_eq!(lengths([25, 31], [10, 12], 10), [10, 11]);
}

/// The domains are ones that give every figure in the paper's text.
#[test]
fn overall_difficulty_and_its_ratio_in_examples_8_and_15_of_2007() {
    let problem = parse(
        json!({"horizon": 19, "travel": [[0, 2], [2, 0]], "activities": [
        task("a", 2, json!({"domain": [[0, 6], [13, 16]], "locations": [0, 1], "required": true})),
        task("b", 1, json!({"domain": [[0, 9], [12, 19]], "locations": [0], "required": true})),
        task("c", 3, json!({"domain": [[3, 19]], "locations": [1], "required": true})),
    ], "constraints": [{"type": "before", "a": "a", "b": "b"}]}),
    );
    let model = Model::new(&problem);
    let overall = |part: Part| {
        let mut solution = Solution::new(&model);
        let mut before = Domains::default();
        before.read(&mut solution, &[0, 1, 2]);
        solution.add(0, part);
        let mut after = before.clone();
        after.prune(&before, &mut solution, &[0, 1, 2], part);
        overall_difficulty(&solution, &after, &[1, 2], &[1.0; 2]).unwrap()
    };
    let tried = overall(Part::new(3, 2, 0));
    let best = overall(Part::new(0, 2, 0));
    assert_near(tried, 0.0227);
    assert_near(best, 0.014286);
    let choices = [0, 1, 2, 3, 4, 13, 14]
        .into_iter()
        .flat_map(|start| [0, 1].map(|mode| Part::new(start, 2, mode)));
    assert_eq!(
        choices.map(overall).filter(|&other| other <= best).count(),
        1
    );
    assert_near(
        by_difficulty::ratio(tried, 9.0 + 6.0 + 102.0 + 13.0, (1, 1)),
        1.75e-4,
    );
    assert_near(
        by_difficulty::ratio(best, 3.0 + 6.0 + 102.0 + 16.0, (1, 1)),
        1.12e-4,
    );
    assert_eq!(plan(&problem, Algorithm::Swo2007, 1000).parts.len(), 3);
}

#[test]
fn estimates_in_examples_13_and_14_of_2007() {
    let rising = json!({"duration": [2, 2], "utility": [0, 0], "domain": [[0, 4], [7, 10]], "time_utility": [[0, 10, 0.5, 10.5]]});
    let problem = alone(rising);
    let model = Model::new(&problem);
    assert_eq!(
        utility::earned(&model.activities[0], &parts(&[(3, 2)])),
        4.5
    );
    assert_eq!(
        utility::earned(&model.activities[0], &drafter(&model, 0).alone()[0]),
        9.5
    );

    let two = [
        task("i", 3, json!({"domain": [[0, 5], [20, 30]]})),
        task("j", 4, json!({"domain": [[10, 16]]})),
    ];
    let problem = parse(json!({"horizon": 30, "activities": two}));
    let model = Model::new(&problem);
    let apart = pairs(
        RelationKind::MinDistance,
        [drafter(&model, 0), drafter(&model, 1)],
        [3, 4],
    );
    assert_eq!(
        apart
            .iter()
            .map(|[i, j]| (j[0].start - i[0].end).max(i[0].start - j[0].end))
            .max(),
        Some(13)
    );
}

#[test]
fn a_trouble_maker_goes_first_unless_that_is_known_to_fail() {
    let mut queue = Queue::new(vec![0, 1, 2, 3, 4, 5]);
    assert!(queue.promote(4));
    assert_eq!(queue.order(), [4, 0, 1, 2, 3, 5]);

    let mut queue = Queue::new(vec![1, 0, 2]);
    assert!(queue.promote(1));
    assert_eq!(queue.order(), [0, 1, 2]);
    assert!(queue.promote(1));
    assert_eq!(queue.order(), [2, 0, 1], "1 ahead of 0 has failed");

    assert!(!Queue::new(vec![0]).promote(0));
}

#[test]
fn mornings_and_evenings_are_clusters_until_travel_joins_them() {
    let clusters = |travel: Slot| {
        let at = |id, domain: Value, place: usize| {
            task(id, 1, json!({"domain": domain, "locations": [place]}))
        };
        let activities = [
            at("a", json!([[0, 4], [24, 28]]), 0),
            at("b", json!([[10, 14]]), 1),
            at("c", json!([[26, 30]]), 0),
        ];
        let problem = parse(
            json!({"horizon": 30, "travel": [[0, travel], [travel, 0]], "activities": activities}),
        );
        by_difficulty::clusters(&Model::new(&problem))
    };
    assert_eq!(clusters(6), [vec![0, 2], vec![1]]);
    assert_eq!(clusters(7), [vec![0, 1, 2]]);
}

#[test]
fn degrees_of_satisfaction_in_examples_1_and_2_of_2010() {
    let book = parts(&[(0, 16), (48, 16), (1500, 16)]);
    let week = SoftRelation {
        kind: RelationKind::MaxDistance,
        distance: 336,
    };
    assert_eq!(week.share(&book, &book), 1280.0 / 2304.0);
    let before = SoftRelation {
        kind: RelationKind::Before,
        distance: 0,
    };
    assert_eq!(
        before.share(&parts(&[(0, 4), (20, 4)]), &parts(&[(10, 4), (30, 4)])),
        0.75
    );
}

#[test]
fn metrics_in_example_3_of_2010() {
    let problem = alone(
        json!({"duration": [8, 8], "domain": [[0, 12], [14, 20]], "parts": {"size": [3, 5], "min_gap": 3}}),
    );
    let model = Model::new(&problem);
    let Drafter { spec, domain, .. } = drafter(&model, 0);
    // The paper gives 0.4 for m1, which is the length over the width and not over the net size.
    assert_eq!(
        (m1(8, domain), m2(spec, 8, domain), m3(spec, 8, domain)),
        (8.0 / 18.0, 0.55, 8.0 / 14.0)
    );
    assert_eq!(difficulty_2010(spec, 8, domain), 8.0 / 14.0);
}

#[test]
fn plans_for_unary_preferences_in_example_4_of_2010() {
    let problem = alone(json!({
        "duration": [10, 10], "domain": [[0, 10], [20, 35]], "time_utility": [[0, 35, 1, 0]],
        "parts": {"size": [2, 4], "min_gap": 3},
        "spread": {"distance": 10, "utility": 1}, "compact": {"distance": 15, "utility": 1},
    }));
    let early = parts(&[(0, 4), (7, 3), (20, 3)]);
    let spread = parts(&[(0, 4), (20, 4), (33, 2)]);
    let model = Model::new(&problem);
    assert_eq!(drafter(&model, 0).preferred(10, 10), None);
    assert_eq!(drafter(&model, 0).alone(), [early.clone(), spread, early]);
}

#[test]
fn plans_for_binary_preferences_in_example_5_of_2010() {
    let split = |id, domain: Value| {
        task(
            id,
            10,
            json!({"domain": domain, "parts": {"size": [2, 4], "min_gap": 3}}),
        )
    };
    let activities = [
        split("i", json!([[0, 20], [30, 50]])),
        split("j", json!([[30, 50], [60, 80]])),
    ];
    let problem = parse(json!({"horizon": 80, "activities": activities}));
    let model = Model::new(&problem);
    let plans = |kind| pairs(kind, [drafter(&model, 0), drafter(&model, 1)], [10, 10]);
    let from = |start| parts(&[(start, 4), (start + 7, 4), (start + 14, 2)]);
    let first = [from(0), parts(&[(64, 2), (69, 4), (76, 4)])];
    assert_eq!(plans(RelationKind::Before), std::slice::from_ref(&first));
    assert_eq!(
        plans(RelationKind::MinDistance),
        [first, [parts(&[(34, 2), (39, 4), (46, 4)]), from(30)]]
    );
    assert_eq!(
        plans(RelationKind::MaxDistance),
        [
            [from(0), from(30)],
            [from(30), from(30)],
            [from(30), from(60)]
        ]
    );
}

#[test]
fn harmed_activities_go_ahead_and_a_known_order_turns_right() {
    assert_eq!(
        by_utility::promote(&[0, 1, 2, 3], &[vec![], vec![], vec![], vec![1, 2]]),
        [0, 3, 1, 2]
    );
    assert_eq!(
        by_utility::promote(&[0, 1, 2], &[vec![], vec![0], vec![1]]),
        [2, 1, 0]
    );
    assert_eq!(
        by_utility::fresh(vec![0, 1, 2], &[vec![0, 1, 2]].into()),
        Some(vec![2, 0, 1])
    );
    assert_eq!(
        by_utility::fresh(vec![0, 1], &[vec![0, 1], vec![1, 0]].into()),
        None
    );
}

#[test]
fn each_transformation_makes_its_kind_of_neighbour() {
    let split = json!({"duration": [6, 9], "parts": {"size": [2, 6]}, "locations": [0, 1]});
    let activities = [
        task("a", 1, split),
        task("b", 2, json!({})),
        task("c", 2, json!({})),
    ];
    let problem =
        parse(json!({"horizon": 40, "travel": [[0, 1], [1, 0]], "activities": activities}));
    let model = Model::new(&problem);
    let mut solution = Solution::new(&model);
    solution.load(&vec![parts(&[(0, 4), (10, 2)]), parts(&[(20, 2)]), vec![]]);
    let expected = [
        (0, parts(&[(10, 2), (30, 4)])),
        (0, parts(&[(0, 5), (10, 2)])),
        (0, parts(&[(0, 6)])),
        (0, parts(&[(0, 2), (10, 4)])),
        (0, parts(&[(0, 2), (10, 2), (30, 2)])),
        (0, parts(&[(10, 2), (30, 6)])),
        (1, parts(&[(0, 2)])),
        (0, parts(&[(0, 4), (10, 2), (30, 3)])),
        (2, parts(&[(4, 2)])),
        (0, vec![Part::new(0, 4, 1), Part::new(10, 2, 0)]),
    ];
    for (kind, (activity, wanted)) in TRANSFORMATIONS.into_iter().zip(expected) {
        let edits: Vec<_> = kind
            .subjects(&solution, activity)
            .into_iter()
            .flat_map(|part| kind.edits(&mut solution, activity, part, &mut Wanted::Every))
            .collect();
        let found = edits.iter().any(|edit| {
            let made = edit.apply(&mut solution) && solution.parts(activity) == wanted;
            solution.undo();
            made
        });
        assert!(found, "{kind:?}");
    }
}

#[test]
fn only_a_tight_plan_is_trimmed() {
    for (open, left) in [(10, 6), (12, 10)] {
        let problem = alone(json!({"duration": [6, 10], "domain": [[0, open]]}));
        let model = Model::new(&problem);
        let mut solution = Solution::new(&model);
        solution.load(&vec![parts(&[(0, 10)])]);
        improve::trim(&mut solution);
        assert_eq!(solution.parts(0), parts(&[(0, left)]));
    }
}

#[test]
fn who_needs_an_activity_without_room_is_estimated_to_be_out() {
    let activities = [
        task("a", 1, json!({})),
        task("b", 1, json!({})),
        task("c", 5, json!({})),
    ];
    let implies = |a, b| json!({"type": "implies", "a": a, "b": b});
    let problem = parse(
        json!({"horizon": 4, "activities": activities, "constraints": [implies("a", "b"), implies("b", "c")]}),
    );
    let model = Model::new(&problem);
    let mut solution = Solution::new(&model);
    let mut domains = Domains::default();
    domains.read(&mut solution, &[0, 1, 2]);
    let estimates = Estimates::new(&mut solution, &domains);
    assert_eq!(estimates.each(&mut solution, &domains, 0), [None; 3]);
}

#[test]
fn after_a_success_preferences_count_for_more() {
    // At the first powers, `a` keeps out of the time that the others could use, though they have plenty.
    let wish = json!({"required": true, "time_utility": [[0, 8, 1, 1]]});
    let mut activities = vec![task("a", 8, wish)];
    let other = json!({"required": true, "domain": [[0, 40]]});
    activities.extend(["b", "c", "d", "e", "f", "g"].map(|id| task(id, 1, other.clone())));
    let problem = parse(json!({"horizon": 48, "activities": activities}));
    assert_near(plan(&problem, Algorithm::Swo2007, 10_000).utility, 8.0);
}
