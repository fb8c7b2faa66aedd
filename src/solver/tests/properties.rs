//! What holds for every problem.

use super::{best, plan, random, text, verdict};
use crate::solver::construct::insertion::{GreedyInsertion, InsertionParams};
use crate::solver::model::Model;
use crate::solver::rng::Rng;
use crate::solver::solution::Solution;
use crate::solver::*;

const ALGORITHMS: [Algorithm; 8] = {
    use Algorithm::*;
    [
        Best,
        Unpromoted,
        Swo2007,
        Swo,
        SwoHc,
        SwoSa,
        EarliestDue,
        EarliestStart,
    ]
};

fn any_problem(seed: u64) -> Problem {
    random::problem(seed, 1 + seed as usize % 12, 12 + (seed % 7) as Slot * 8)
}

#[test]
fn every_algorithm_passes_the_checker() {
    for seed in 0..random::cases(300) {
        let mut problem = any_problem(seed / 2);
        if seed % 2 == 1 {
            random::as_the_planners(&mut problem, seed);
        }
        if seed % 3 > 0 {
            random::add_comfort(&mut problem, seed);
        }
        if seed % 5 > 2 {
            random::add_people(&mut problem, seed, 2 + seed as usize % 3);
        }
        for algorithm in ALGORITHMS {
            let work = if algorithm == Algorithm::Best {
                1000
            } else {
                40
            } * (seed / 2 % 4);
            assert_eq!(
                verdict(&problem, &plan(&problem, algorithm, work).parts).faults,
                [""; 0]
            );
        }
    }
}

#[test]
fn every_algorithm_takes_an_empty_problem() {
    for algorithm in ALGORITHMS {
        for budget in [
            Budget::Work(DAEMON_WORK),
            Budget::Time(std::time::Duration::from_millis(20)),
        ] {
            assert_eq!(
                solve(
                    &Problem::default(),
                    &Search {
                        algorithm,
                        budget,
                        seed: 0
                    }
                ),
                Ok(Plan::default())
            );
        }
    }
}

#[test]
fn a_delta_equals_a_full_rescore() {
    for seed in 0..random::cases(250) {
        let mut problem = any_problem(seed);
        if seed % 2 == 1 {
            random::add_comfort(&mut problem, seed);
            // The standing knows no squeezed parts.
            problem
                .activities
                .iter_mut()
                .for_each(|activity| activity.squeeze = None);
        }
        for activity in problem.activities.iter_mut().step_by(3) {
            activity.budget = seed % 3 == 0;
        }
        if seed % 5 > 2 {
            random::add_people(&mut problem, seed, 2 + seed as usize % 3);
        }
        let model = Model::new(&problem);
        let mut rng = Rng::new(seed);
        let mut solution = Solution::new(&model);
        let mut inserter = GreedyInsertion::new(rng.fork());
        let mut before = verdict(&problem, &[]);
        for _ in 0..25 {
            for _ in 0..rng.between(1, 4) {
                let activity = rng.below(model.activities.len());
                rng.pick(solution.parts(activity))
                    .into_iter()
                    .for_each(|part| solution.remove(activity, part));
                let insertion = InsertionParams {
                    slide: rng.chance(0.5),
                    restore: rng.chance(0.5),
                    noise: 3.0,
                    ..InsertionParams::GREEDY
                };
                inserter.insert(&mut solution, activity, &insertion);
            }
            solution.drop_broken();
            let delta = solution.score() - solution.committed();
            let after = verdict(&problem, &model.plan_parts(solution.assignment()));
            assert_eq!(after.faults, [""; 0], "{}", text(&problem));
            assert!(
                (delta.utility.value() - (after.utility - before.utility)).abs() < 1e-6,
                "{}",
                text(&problem)
            );
            assert_eq!(
                delta.rank.cmp(&Default::default()),
                after.standing.cmp(&before.standing)
            );
            if rng.chance(0.7) {
                solution.commit();
                before = after;
            }
            solution.undo();
        }
    }
}

#[test]
fn a_plan_comes_back_unchanged_unless_its_standing_improves() {
    for seed in 0..random::cases(150) {
        let mut problem = Problem {
            previous: Vec::new(),
            move_cost: 1e6,
            ..any_problem(seed)
        };
        if seed % 2 == 1 {
            random::add_people(&mut problem, seed, 3);
        }
        let old = plan(&problem, Algorithm::EarliestStart, 0).parts;
        problem.previous = old.iter().map(random::as_previous).collect();
        let old = verdict(&problem, &old);
        let new = verdict(&problem, &plan(&problem, Algorithm::Best, 2000).parts);
        assert!(
            new.standing > old.standing || (new.standing == old.standing && new.moved == 0),
            "{}",
            text(&problem)
        );
    }
}

#[test]
fn the_same_work_and_seed_give_the_same_plan() {
    // Large enough to be searched on two threads.
    let problem = Problem {
        previous: Vec::new(),
        ..random::problem(7, 30, 120)
    };
    assert_eq!(best(&problem), best(&problem));
}
