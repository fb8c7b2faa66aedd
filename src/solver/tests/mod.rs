//! Tests of the solver as a whole, on seeded random problems.

mod properties;
mod random;

use super::{Algorithm, Budget, DAEMON_WORK, Plan, Problem, Search, solve};

fn plan(problem: &Problem, algorithm: Algorithm, work: u64) -> Plan {
    let search = Search { algorithm, budget: Budget::Work(work), seed: 1 };
    solve(problem, &search).unwrap_or_else(|error| panic!("{algorithm:?}: {error}\n{}", json(problem)))
}

fn best(problem: &Problem) -> Plan {
    plan(problem, Algorithm::Best, DAEMON_WORK)
}

fn json(problem: &Problem) -> String {
    serde_json::to_string(problem).unwrap()
}
