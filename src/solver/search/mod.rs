//! The daemon's search: incremental SWO, then local search.
//!
//! 1. `swo::incremental` decides who gets time, and `exact` proves its plan or a better one optimal if that is tiny.
//! 2. Simulated annealing runs over steps of `ruin` and `recreate`: for the fewest moves, for `room`, and for utility.
//!    Taking out runs of neighbouring parts resembles the string removal of Christiaens and Vanden Berghe (2020).
//!    For utility, a fresh plan first starts over from a `draft`.
//! 3. `local_search` descends to a local optimum, which settles preferences too faint for any temperature.

mod draft;
mod eject;
mod exact;
mod local_search;
mod negotiation;
mod neighbourhood;
mod overlap;
mod parallel;
mod params;
mod recreate;
mod relaxation;
mod room;
mod ruin;
mod sharing;
mod worker;

use self::parallel::ParallelSearch;
use self::params::{Cooling, Params, Phase};
use self::worker::{AnnealingRun, Worker};
use super::budget::{StoppingCriterion, workloads};
use super::construct::insertion::GreedyInsertion;
use super::model::{Assignment, Model};
use super::rng::Rng;
use super::solution::Solution;
use super::swo::incremental::Swo;

/// The best plan found before `stop` is spent. It is always valid, and at worst the first that `swo` constructs.
pub fn solve(model: &Model, swo: &mut Swo, stop: StoppingCriterion, rng: Rng) -> Assignment {
    let params = &Params::DEFAULT;
    let phases = &params.phases;
    let bounds = swo.bounds;
    let mut solution = Solution::new(model);
    let change = swo.start(&mut solution, stop.share(0, phases.swo_share));
    let stop = if model.problem.previous.is_empty() {
        stop
    } else {
        stop.scaled_to_change(solution.work, change as f64 / workloads(model.problem))
    };
    let proof = stop
        .share(solution.work, phases.exact_share)
        .scaled_to_size(solution.work, phases.exact_size);
    if exact::prove(&mut solution, bounds, proof) {
        return solution.assignment().clone();
    }

    let worker = Worker::new(solution, bounds, GreedyInsertion::new(rng), params, None);
    let mut search = ParallelSearch::new(worker);
    minimise_moves(&mut search, stop, phases.moves_share_before);
    let share = stop.share(search.lead.solution.work, phases.feasibility_share);
    room::make_room(&mut search.lead, swo, share);
    if search.lead.moved() > 0 {
        minimise_moves(&mut search, stop, phases.moves_share_after);
    }
    improve(&mut search, stop);

    let Worker {
        mut solution,
        mut inserter,
        ..
    } = search.lead;
    let finish = stop.with_grace(solution.work);
    local_search::polish(&mut solution, bounds, &mut inserter, finish);
    solution.assignment().clone()
}

/// Gives the next phase a share of what is left, and less if it has little to work on.
fn allot(
    search: &mut ParallelSearch,
    stop: StoppingCriterion,
    share: f64,
    phase: Phase,
) -> StoppingCriterion {
    let worker = &search.lead;
    let work = search.lead.solution.work;
    let movable = worker
        .movable
        .iter()
        .map(|&activity| worker.solution.parts(activity).len().max(1));
    let all = worker.solution.part_count() + worker.unsatisfied.len();
    let phases = &worker.params.phases;
    let things = match phase {
        Phase::Utility => movable.sum(),
        Phase::MinimiseMoves => {
            let troubles = worker.moved() + worker.unsatisfied.len() + worker.tight.len();
            all.min(phases.moves_base_size + phases.moves_size_each * troubles)
        }
        Phase::Packing | Phase::Feasibility => all,
    };
    let stop = stop.share(work, share).scaled_to_size(work, things);
    search.spawn_workers(stop);
    stop
}

fn minimise_moves(search: &mut ParallelSearch, stop: StoppingCriterion, share: f64) {
    let move_price = search.lead.move_price;
    if move_price > 0.0 && !search.lead.is_settled() {
        let stop = allot(search, stop, share, Phase::MinimiseMoves);
        search.run(&AnnealingRun {
            phase: Phase::MinimiseMoves,
            cooling: search
                .lead
                .params
                .annealing
                .moves_cooling
                .scaled(move_price),
            stop,
        });
    }
}

/// Anneals for utility. With time to spare, that starts from the best of several short runs.
fn improve(search: &mut ParallelSearch, stop: StoppingCriterion) {
    let params = search.lead.params;
    let restarts = &params.restarts;
    let mut cooling = utility_cooling(&search.lead);
    let stop = allot(search, stop, params.phases.utility_share, Phase::Utility);
    let drafts = is_worth_a_draft(&search.lead);
    let parts = search.lead.solution.part_count().max(1) as u64;
    let runs = (stop.steps() / (restarts.steps_per_part * parts)).min(restarts.max_runs);
    if runs >= 2 {
        let shares = runs
            + restarts
                .min_final_runs
                .max(runs * restarts.final_percent / 100);
        search.each(|worker| {
            for done in 0..runs {
                let short = stop.share(worker.solution.work, 1.0 / (shares - done) as f64);
                if done > restarts.min_fresh_runs.max(runs / 2) {
                    worker.go_to_best();
                } else if drafts {
                    let noise = if done < restarts.noiseless_runs {
                        1.0
                    } else {
                        restarts.noise
                    };
                    worker.restart_from_draft(short, cooling.initial, noise);
                }
                let initial = cooling.initial
                    * worker
                        .inserter
                        .rng
                        .log_uniform(&restarts.temperature_factor);
                let run = AnnealingRun {
                    phase: Phase::Utility,
                    cooling: Cooling { initial, ..cooling },
                    stop: short.share(worker.solution.work, 1.0),
                };
                worker.anneal(&run, 1.0);
            }
            worker.go_to_best();
        });
        cooling = cooling.scaled(restarts.final_temperature_factor);
    } else if drafts {
        search.each(|worker| worker.restart_from_draft(stop, cooling.initial, 1.0));
    }
    search.run(&AnnealingRun {
        phase: Phase::Utility,
        cooling,
        stop: stop.share(search.lead.solution.work, 1.0),
    });
}

/// Whether the plan is a fresh one with room for all who have a rank, and any utility depends on where parts go.
fn is_worth_a_draft(worker: &Worker) -> bool {
    let specs = &worker.solution.model.activities;
    let mut previous = specs.iter().flat_map(|spec| &spec.previous_parts);
    let mut activities = worker.bounds.activities.iter();
    previous.all(|old| old.weight == 0 && !old.frozen)
        && !worker.lacks_room()
        && activities.any(|own| own.viable && own.utility_range > 0.0)
}

/// Temperatures that pass through every scale of utility that the movable activities have.
fn utility_cooling(worker: &Worker) -> Cooling {
    let params = &worker.params.annealing;
    let stake = |&activity: &usize| {
        let activity_bounds = &worker.bounds.activities[activity];
        let spec = &worker.solution.model.activities[activity];
        let whole = if activity_bounds.utility_range == 0.0 && !spec.has_rank() {
            params.optional_stake * activity_bounds.upper_bound.abs()
        } else {
            0.0
        };
        activity_bounds.stake() + whole
    };
    let mut stakes: Vec<f64> = worker
        .movable
        .iter()
        .map(stake)
        .filter(|&stake| stake > 0.0)
        .collect();
    stakes.sort_by(f64::total_cmp);
    let quantile = |share: f64| {
        stakes
            .get((stakes.len() as f64 * share) as usize)
            .copied()
            .unwrap_or(1.0)
    };
    Cooling {
        initial: params.utility_cooling.initial * quantile(params.utility_quantiles.initial),
        last: params.utility_cooling.last * quantile(params.utility_quantiles.last),
    }
}
