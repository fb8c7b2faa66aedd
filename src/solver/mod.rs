//! Places activities in whole slots. It knows no clock time, files or calendars.

mod bounds;
mod budget;
mod check;
mod constraints;
mod construct;
mod groups;
mod least_moves;
mod model;
mod objective;
pub mod options;
mod part;
mod plan;
mod problem;
mod rng;
mod search;
mod solution;
mod span;
mod swo;
mod team;
#[cfg(test)]
mod tests;

use self::budget::StoppingCriterion;
pub use self::budget::{Budget, DAEMON_WORK};
pub use self::check::{Party, Rule, Violation, check, violations};
use self::construct::first_fit;
pub use self::least_moves::Moves;
pub use self::plan::Plan;
use self::problem::validate;
pub use self::problem::validate::{Invalid, MAX_PARTS, MAX_UTILITY};
pub use self::problem::*;
pub use self::span::{Slot, Span, overlap};
use self::swo::incremental::{Promotion, Swo};
pub use self::team::Team;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Algorithm {
    /// Incremental SWO, then local search.
    Best,
    /// The same, with no promotion.
    Unpromoted,
    /// Ordered by difficulty, after Refanidis (2007).
    Swo2007,
    /// Ordered by utility, after Refanidis and Yorke-Smith (2010).
    Swo,
    /// [`Algorithm::Swo`], then the hill climbing of Alexiadis and Refanidis (2016).
    SwoHc,
    /// [`Algorithm::Swo`], then their annealing.
    SwoSa,
    /// First fit, by due slot or else the end of the domain. Of the previous parts, it heeds only the frozen ones.
    EarliestDue,
    /// The same, by the start of the domain.
    EarliestStart,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Search {
    pub algorithm: Algorithm,
    pub budget: Budget,
    pub seed: u64,
}

/// A plan that has passed [`check`], with its parts by start.
pub fn solve(problem: &Problem, search: &Search) -> Result<Plan, Invalid> {
    let all = StoppingCriterion::start(search.budget);
    validate::validate(problem)?;
    let mut plan = Plan::default();
    match &groups::connected(problem)[..] {
        [] | [_] => plan = search_group(problem, search, all.for_problem(problem, 1.0)),
        several => {
            let mut left = problem.activities.len();
            for group in groups::split(problem, several) {
                let count = group.problem.activities.len();
                let stop = all.for_problem(&group.problem, count as f64 / left as f64);
                group.add_to(&mut plan, search_group(&group.problem, search, stop));
                left -= count;
            }
        }
    }
    let verdict = check(problem, &plan.parts)?;
    match verdict.faults.first() {
        None => Ok(Plan {
            utility: verdict.utility,
            ..plan
        }),
        Some(fault) => Err(Invalid::new(
            "the solver made a faulty plan, which is a bug",
            fault,
        )),
    }
}

/// The moves of a plan from [`solve`], and how many any plan of its rank has to make.
pub fn moves(problem: &Problem, plan: &Plan, budget: Budget) -> Result<Moves, Invalid> {
    let stop = StoppingCriterion::start(budget);
    let made = check(problem, &plan.parts)?.moved;
    let model = model::Model::new(problem);
    Ok(least_moves::bound(&model, plan.score.rank, made, stop))
}

/// Its utility is left to the checker.
fn search_group(problem: &Problem, search: &Search, stop: StoppingCriterion) -> Plan {
    let model = model::Model::new(problem);
    let rng = rng::Rng::new(search.seed);
    let mut queue = problem.queue.clone();
    let mut promotions = 0;
    let mut incremental = |promotion, rng| {
        let bounds = bounds::Bounds::new(&model);
        let mut swo = Swo::new(&model, &bounds, promotion);
        let assignment = search::solve(&model, &mut swo, stop, rng);
        queue = swo
            .queue
            .order()
            .iter()
            .copied()
            .map(ActivityId::new)
            .collect();
        promotions = swo.promotions;
        assignment
    };
    let assignment = match search.algorithm {
        Algorithm::EarliestDue => first_fit::earliest_due(&model),
        Algorithm::EarliestStart => first_fit::earliest_start(&model),
        Algorithm::Best => incremental(Promotion::On, rng),
        Algorithm::Unpromoted => incremental(Promotion::Off, rng),
        Algorithm::Swo2007 => swo::by_difficulty(&model, stop),
        Algorithm::Swo => swo::by_utility(&model, stop).assignment().clone(),
        Algorithm::SwoHc => swo::climb(swo::by_utility(&model, stop.share(0, 0.8)), stop),
        Algorithm::SwoSa => swo::anneal(swo::by_utility(&model, stop.share(0, 0.35)), stop, rng),
    };
    Plan {
        utility: 0.0,
        parts: model.plan_parts(&assignment),
        score: objective::rescore(&model, &assignment),
        queue,
        promotions,
    }
}
