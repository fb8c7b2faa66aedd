//! The daemon's search: large neighbourhood search, from a greedy start with SWO-style restarts.
//!
//! 1. `start` builds a plan around the previous parts, and `exact` proves it or a better one optimal if it is tiny.
//! 2. Simulated annealing runs over steps of `ruin` and `recreate`, in up to three phases: the
//!    fewest moves, room for what is late or out, and utility. Taking out runs of neighbouring parts resembles the
//!    string removal of Christiaens and Vanden Berghe (2020).
//! 3. `local_search` descends to a local optimum, which settles preferences too faint for any temperature.

mod bounds;
mod eject;
mod exact;
mod local_search;
mod neighbourhood;
mod overlap;
mod parallel;
mod params;
mod recreate;
mod relaxation;
mod ruin;
mod start;
mod worker;

use self::bounds::{Outlook, Prospect};
use self::parallel::Crew;
use self::params::{Cooling, Goal, Params};
use self::worker::{Lane, Phase};
use super::budget::Meter;
use super::construct::insertion::Filler;
use super::model::{Job, Layout, Model};
use super::rng::Dice;
use super::solution::Board;

/// The best plan found before `meter` is spent. It is always valid, and at worst the greedy one.
pub fn solve(model: &Model, meter: Meter, dice: Dice) -> Layout {
    let params = &Params::DEFAULT;
    let phases = &params.phases;
    let outlook = Outlook::new(model);
    let mut board = Board::new(model);
    let mut filler = Filler::new(dice);
    start::construct(&mut board, &outlook, &mut filler, phases, meter);
    let proof = meter
        .share(board.work, phases.exact_share)
        .thrifty(board.work, phases.exact_size);
    if exact::prove(&mut board, &outlook, proof) {
        return board.layout().clone();
    }

    let mut crew = Crew::new(Lane::new(board, &outlook, filler, params));
    calm(&mut crew, meter, phases.moves_share_before);
    if crew.lead.lacks_room() {
        let rank = crew.lead.best.score.rank;
        let allotted = allot(&mut crew, meter, phases.feasibility_share, Goal::Room);
        crew.run(&Phase {
            goal: Goal::Room,
            cooling: params.annealing.feasibility_cooling,
            meter: allotted,
        });
        if crew.lead.best.score.rank > rank {
            calm(&mut crew, meter, phases.moves_share_after);
        }
    }
    improve(&mut crew, meter);

    let Lane {
        mut board,
        mut filler,
        ..
    } = crew.lead;
    let finish = meter.with_grace(board.work);
    local_search::polish(&mut board, &outlook, &mut filler, finish);
    board.layout().clone()
}

/// Gives the next phase a share of what is left, and less if it has little to work on.
fn allot(crew: &mut Crew, meter: Meter, share: f64, goal: Goal) -> Meter {
    let lane = &crew.lead;
    let work = crew.lead.board.work;
    let loose = lane
        .loose
        .iter()
        .map(|&job| lane.board.pieces(job).len().max(1));
    let things = if goal == Goal::Utility {
        loose.sum()
    } else {
        lane.board.line().len() + lane.wanting.len()
    };
    let meter = meter.share(work, share).thrifty(work, things);
    crew.staff(meter);
    meter
}

fn calm(crew: &mut Crew, meter: Meter, share: f64) {
    let move_cost = crew.lead.board.model.kept.utility();
    if move_cost > 0.0
        && (has_moved(&crew.lead.board)
            || (crew.lead.lacks_room() && !crew.lead.board.model.problem.previous.is_empty()))
    {
        let meter = allot(crew, meter, share, Goal::Calm);
        crew.run(&Phase {
            goal: Goal::Calm,
            cooling: crew.lead.params.annealing.moves_cooling.scaled(move_cost),
            meter,
        });
    }
}

/// Anneals for utility. With time to spare, that starts from the best of several short runs.
fn improve(crew: &mut Crew, meter: Meter) {
    let params = crew.lead.params;
    let restarts = &params.restarts;
    let mut cooling = utility_cooling(&crew.lead);
    let meter = allot(crew, meter, params.phases.utility_share, Goal::Utility);
    let relaxes = is_worth_a_sketch(crew.lead.board.model, crew.lead.outlook);
    let pieces = crew.lead.board.line().len().max(1) as u64;
    let runs = (meter.steps() / (restarts.steps_per_part * pieces)).min(restarts.max_runs);
    if runs >= 2 {
        let shares = runs
            + restarts
                .min_final_runs
                .max(runs * restarts.final_percent / 100);
        crew.each(|lane| {
            for done in 0..runs {
                let short = meter.share(lane.board.work, 1.0 / (shares - done) as f64);
                if done > restarts.min_fresh_runs.max(runs / 2) {
                    lane.go_to_best();
                } else if relaxes {
                    let noise = if done < restarts.noiseless_runs {
                        1.0
                    } else {
                        restarts.noise
                    };
                    lane.redraw(short, cooling.initial, noise);
                }
                let initial =
                    cooling.initial * lane.filler.dice.log_uniform(&restarts.temperature_factor);
                let run = Phase {
                    goal: Goal::Utility,
                    cooling: Cooling { initial, ..cooling },
                    meter: short.share(lane.board.work, 1.0),
                };
                lane.anneal(&run, 1.0);
            }
            lane.go_to_best();
        });
        cooling = cooling.scaled(restarts.final_temperature_factor);
    } else if relaxes {
        crew.each(|lane| lane.redraw(meter, cooling.initial, 1.0));
    }
    crew.run(&Phase {
        goal: Goal::Utility,
        cooling,
        meter: meter.share(crew.lead.board.work, 1.0),
    });
}

/// Whether the plan is a fresh one, in which some jobs can only move together.
fn is_worth_a_sketch(model: &Model, outlook: &Outlook) -> bool {
    let is_tied = |(rules, prospect): (&Job, &Prospect)| {
        prospect.viable && prospect.swing > 0.0 && !rules.ties.is_empty()
    };
    model.jobs.iter().all(|rules| rules.formers.is_empty())
        && model.jobs.iter().zip(&outlook.jobs).any(is_tied)
}

fn has_moved(board: &Board) -> bool {
    let mut jobs = board.model.jobs.iter().zip(board.layout());
    jobs.any(|(rules, pieces)| {
        rules
            .formers
            .iter()
            .any(|former| !pieces.contains(&former.piece))
    })
}

/// Temperatures that pass through every scale of utility that the loose jobs have.
fn utility_cooling(lane: &Lane) -> Cooling {
    let params = &lane.params.annealing;
    let stake = |&job: &usize| {
        let prospect = &lane.outlook.jobs[job];
        let rules = &lane.board.model.jobs[job];
        let whole = if prospect.swing == 0.0 && rules.placed_rank == 0 {
            params.optional_stake * prospect.ideal.abs()
        } else {
            0.0
        };
        prospect.swing + whole + rules.per_slot.abs() * f64::from(rules.most - rules.least)
    };
    let mut stakes: Vec<f64> = lane
        .loose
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
