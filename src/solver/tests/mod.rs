//! Tests of the solver as a whole, and the helpers that build their problems.

mod exhaustive;
mod least_moves;
mod people;
mod promises;
mod properties;
pub(super) mod random;
mod refusals;
mod scores;

use serde_json::{Value, json};

use super::check::Verdict;
use super::{Algorithm, Budget, DAEMON_WORK, Plan, PlanPart, Problem, Search, Slot, check, solve};

pub(super) fn plan(problem: &Problem, algorithm: Algorithm, work: u64) -> Plan {
    let search = Search {
        algorithm,
        budget: Budget::Work(work),
        seed: 1,
    };
    solve(problem, &search)
        .unwrap_or_else(|error| panic!("{algorithm:?}: {error}\n{}", text(problem)))
}

pub(super) fn verdict(problem: &Problem, parts: &[PlanPart]) -> Verdict {
    check(problem, parts).unwrap()
}

fn best(problem: &Problem) -> Plan {
    plan(problem, Algorithm::Best, DAEMON_WORK)
}

fn text(problem: &Problem) -> String {
    serde_json::to_string(problem).unwrap()
}

/// An activity of so many slots that is worth one, with `more` keys.
pub(super) fn task(id: &str, slots: Slot, more: Value) -> Value {
    let mut task = json!({"id": id, "duration": [slots, slots], "utility": [1, 1]});
    task.as_object_mut()
        .unwrap()
        .extend(more.as_object().unwrap().clone());
    task
}

/// An activity without a domain gets the whole horizon.
fn named(mut problem: Value) -> Problem<String> {
    let whole = json!([[0, problem["horizon"]]]);
    for activity in problem["activities"].as_array_mut().unwrap() {
        activity
            .as_object_mut()
            .unwrap()
            .entry("domain")
            .or_insert(whole.clone());
    }
    serde_json::from_value(problem).unwrap()
}

pub(super) fn parse(problem: Value) -> Problem {
    super::json::resolve(named(problem)).unwrap()
}
