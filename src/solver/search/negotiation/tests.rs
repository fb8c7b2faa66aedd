use serde_json::{Value, json};

use super::*;
use crate::solver::search::params::Params;
use crate::solver::tests::{parse, task, verdict};
use crate::solver::{Budget, PlanPart, Problem};

/// From a relaxation in which all lie at the start. `None` if it does not begin.
fn negotiate(problem: &Problem, work: u64) -> Option<Vec<PlanPart>> {
    let model = Model::new(problem);
    let bidder = |(activity, spec): (usize, &ActivitySpec)| Bidder {
        activity,
        range: spec.range,
        stake: 1.0,
    };
    let bidders = Vec::from_iter(model.activities.iter().enumerate().map(bidder));
    let heap = Vec::from_iter(bidders.iter().map(|own| (own.activity, Span::new(0, 4))));
    let stop = StoppingCriterion::start(Budget::Work(work));
    let params = &Params::DEFAULT.negotiation;
    let solution = Solution::new(&model);
    let mut negotiation = Negotiation::new(&solution, params, bidders, Rng::new(1), stop)?;
    negotiation.start_from(&heap);
    Some(model.plan_parts(&negotiation.run(stop).0))
}

/// The activities by start, of a draft that has to keep every rule.
fn order(problem: Value) -> String {
    let problem = parse(problem);
    let parts = negotiate(&problem, 300).unwrap();
    assert_eq!(verdict(&problem, &parts).faults, [""; 0]);
    let names = parts.iter().map(|part| problem.activity(part.activity));
    names.map(|activity| activity.name.as_str()).collect()
}

/// Of four slots, and the sooner the better by so much.
fn eager(id: &str, worth: f64, more: Value) -> Value {
    let mut task = task(id, 4, more);
    task["required"] = json!(true);
    task["time_utility"] = json!([[0, 24, worth, 0]]);
    task
}

#[test]
fn who_needs_the_time_least_gives_way() {
    let all = [("c", 0.5), ("a", 3.0), ("b", 1.5)].map(|(id, worth)| eager(id, worth, json!({})));
    assert_eq!(order(json!({"horizon": 12, "activities": all})), "abc");
}

#[test]
fn links_journeys_and_buffers_are_kept() {
    let at = |id, worth, place| eager(id, worth, json!({"locations": [place]}));
    let problem = json!({
        "horizon": 16, "buffer": 1, "travel": [[0, 3], [3, 0]],
        "activities": [at("a", 2.0, 0), at("b", 1.0, 1), at("c", 0.2, 0)],
        "constraints": [{"type": "before", "a": "c", "b": "a"}],
    });
    assert_eq!(order(problem), "cab");
}

#[test]
fn a_capacity_sends_work_to_the_next_day() {
    let problem = json!({
        "horizon": 24, "days": [{"start": 0, "end": 12, "cap": 4}, {"start": 12, "end": 24}],
        "activities": [eager("b", 0.5, json!({})), eager("a", 2.0, json!({}))],
    });
    assert_eq!(order(problem), "ab");
}

#[test]
fn work_goes_to_whoever_has_time() {
    let either = json!({"one_of": [{"person": 0}, {"person": 1}]});
    let all = ["a", "a2"].map(|id| eager(id, 1.0, either.clone()));
    let drafted = order(json!({"horizon": 4, "people": [{}, {}], "activities": all}));
    assert_eq!(drafted, "aa2");
}

#[test]
fn of_two_that_cannot_both_fit_the_less_valuable_leaves() {
    let all =
        [("a", 1), ("b", 9)].map(|(id, worth)| task(id, 4, json!({"utility": [worth, worth]})));
    assert_eq!(order(json!({"horizon": 4, "activities": all})), "b");
}

#[test]
fn it_does_not_begin_where_slots_are_too_fine_for_the_budget() {
    let long = task("a", 5000, json!({}));
    let problem = parse(json!({"horizon": 100_000, "activities": [long]}));
    assert_eq!(negotiate(&problem, 300), None);
}
