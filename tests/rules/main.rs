//! Random configs go through the binary, and each rule is checked on the clock, with none of the planner's code.
//!
//! `PROPTEST_CASES=2000 PROPTEST_RNG_SEED=2 cargo test --release --test rules` searches further.

mod case;
mod files;
mod plan;
mod random;
mod room;
mod task_rules;
mod time_rules;

use std::cell::Cell;
use std::env;

use proptest::test_runner::{Config, RngSeed, TestCaseError, TestRunner};

/// Says which rule is broken, and by what.
type Verdict = Result<(), String>;

fn require(holds: bool, rule: impl FnOnce() -> String) -> Verdict {
    if holds { Ok(()) } else { Err(rule()) }
}

#[test]
fn every_plan_keeps_every_rule() {
    let mut config = Config {
        failure_persistence: None,
        max_shrink_iters: 600,
        ..Config::default()
    };
    if env::var_os("PROPTEST_CASES").is_none() {
        config.cases = 40;
        config.rng_seed = RngSeed::Fixed(1);
    }
    let cases = config.cases as usize;
    let blocks = Cell::new(0);
    let outcome = TestRunner::new(config).run(&random::case(), |case| {
        let plan = plan::Plan::of(&case).map_err(TestCaseError::fail)?;
        blocks.set(blocks.get() + plan.blocks.len());
        let verdict = time_rules::check(&case, &plan.blocks)
            .and_then(|()| task_rules::check(&case, &plan))
            .and_then(|()| room::check(&case, &plan));
        verdict.map_err(|rule| TestCaseError::fail(format!("{rule}\n{}", plan.shown(&case))))
    });
    if let Err(failure) = outcome {
        panic!("{failure}");
    }
    assert!(
        blocks.get() > cases,
        "the plans were too empty to show anything"
    );
}
