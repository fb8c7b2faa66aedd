//! What holds for every problem.

use super::{best, plan, random};
use crate::solver::*;

const ALGORITHMS: [Algorithm; 3] = [Algorithm::Best, Algorithm::EarliestDue, Algorithm::EarliestStart];

#[test]
fn every_algorithm_passes_the_checker() {
    for seed in 0..600 {
        let problem = random::problem(seed, 1 + seed as usize % 12, 12 + (seed % 7) as Slot * 8);
        for algorithm in ALGORITHMS {
            assert_eq!(check(&problem, &plan(&problem, algorithm, 1000).parts).faults, [""; 0]);
        }
    }
}

#[test]
fn the_same_work_and_seed_give_the_same_plan() {
    let problem = random::problem(7, 14, 60);
    assert_eq!(best(&problem), best(&problem));
}
