//! The daemon's search: squeaky wheel optimisation, then ruin and recreate under annealing, then a polish.

mod crew;
mod crowd;
mod evict;
mod exact;
mod lane;
mod outlook;
mod polish;
mod recreate;
mod ruin;
mod sketch;
mod start;
mod style;

use crew::Crew;
use lane::{Goal, Lane, Phase};
use outlook::{Outlook, Prospect};

use super::board::Board;
use super::budget::Meter;
use super::dice::Dice;
use super::fill::Filler;
use super::model::{Job, Layout, Model};

/// The least that a short run of annealing needs.
const STEPS_PER_PIECE: u64 = 25_000;
const MOST_TRIES: u64 = 12;

pub fn solve(model: &Model, meter: Meter, dice: Dice) -> Layout {
    let outlook = Outlook::new(model);
    let mut board = Board::new(model);
    let mut filler = Filler::new(dice);
    start::construct(&mut board, &outlook, &mut filler, meter);
    let proof = meter.share(board.work, 0.3).thrifty(board.work, 8);
    if exact::prove(&mut board, &outlook, proof) {
        return board.layout().clone();
    }
    let mut crew = Crew::new(Lane::new(board, &outlook, filler));
    calm(&mut crew, meter, 0.25);
    if crew.lead.lacks_room() {
        let rank = crew.lead.best_score.rank;
        let meter_for_room = allot(&mut crew, meter, 0.4, Goal::Room);
        crew.run(&Phase {
            goal: Goal::Room,
            heat: (1.0, 1.0),
            meter: meter_for_room,
        });
        if crew.lead.best_score.rank > rank {
            calm(&mut crew, meter, 0.5);
        }
    }
    improve(&mut crew, meter);
    let Lane {
        mut board,
        mut filler,
        ..
    } = crew.lead;
    let finish = meter.with_grace(board.work);
    polish::polish(&mut board, &outlook, &mut filler, finish);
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
            heat: (0.4 * move_cost, 0.1 * move_cost),
            meter,
        });
    }
}

/// Anneals for utility. With time to spare, that starts from the best of several short runs.
fn improve(crew: &mut Crew, meter: Meter) {
    let heat = heat(&crew.lead);
    let meter = allot(crew, meter, 0.97, Goal::Utility);
    let sketches = is_worth_a_sketch(crew.lead.board.model, crew.lead.outlook);
    let pieces = crew.lead.board.line().len().max(1) as u64;
    let tries = (meter.steps() / (STEPS_PER_PIECE * pieces)).min(MOST_TRIES);
    if tries >= 2 {
        let shares = tries + 2.max(tries * 3 / 10);
        crew.each(|lane| {
            for done in 0..tries {
                let short = meter.share(lane.board.work, 1.0 / (shares - done) as f64);
                // The later half tries to get further from the best so far.
                if done > 4.max(tries / 2) {
                    lane.go_to_best();
                } else if sketches {
                    lane.redraw(short, heat.0, if done < 2 { 1.0 } else { 1.6 });
                }
                let heat = (heat.0 * lane.filler.dice.scale(0.7, 3.0), heat.1);
                lane.anneal(
                    &Phase {
                        goal: Goal::Utility,
                        heat,
                        meter: short.share(lane.board.work, 1.0),
                    },
                    1.0,
                );
            }
            lane.go_to_best();
        });
    } else if sketches {
        crew.each(|lane| lane.redraw(meter, heat.0, 1.0));
    }
    let heat = if tries >= 2 {
        (0.6 * heat.0, 0.6 * heat.1)
    } else {
        heat
    };
    crew.run(&Phase {
        goal: Goal::Utility,
        heat,
        meter: meter.share(crew.lead.board.work, 1.0),
    });
}

/// Whether the plan is a fresh one, in which some jobs can only move together.
fn is_worth_a_sketch(model: &Model, outlook: &Outlook) -> bool {
    let is_tied = |(job, prospect): (&Job, &Prospect)| {
        prospect.viable && prospect.swing > 0.0 && !job.ties.is_empty()
    };
    model.jobs.iter().all(|job| job.formers.is_empty())
        && model.jobs.iter().zip(&outlook.jobs).any(is_tied)
}

fn has_moved(board: &Board) -> bool {
    let mut jobs = board.model.jobs.iter().zip(board.layout());
    jobs.any(|(job, pieces)| {
        job.formers
            .iter()
            .any(|former| !pieces.contains(&former.piece))
    })
}

/// Temperatures that pass through every scale of utility that the loose jobs have.
fn heat(lane: &Lane) -> (f64, f64) {
    let stake = |&job: &usize| {
        let prospect = &lane.outlook.jobs[job];
        let rules = &lane.board.model.jobs[job];
        let whole = if prospect.swing == 0.0 && rules.placed_rank == 0 {
            10.0 * prospect.ideal.abs()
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
    (0.045 * quantile(0.9), 0.008 * quantile(0.2))
}
