//! The daemon's search: squeaky wheel optimisation, then ruin and recreate under annealing, then a polish.

mod evict;
mod lane;
mod outlook;
mod polish;
mod recreate;
mod ruin;
mod start;

use lane::{Goal, Lane, Phase};
use outlook::Outlook;

use super::board::Board;
use super::budget::Meter;
use super::dice::Dice;
use super::fill::Filler;
use super::model::{Layout, Model};

/// From so many jobs to work on, a search takes all of its budget of work.
const FULL_SIZE: f64 = 60.0;

pub fn solve(model: &Model, meter: Meter, dice: Dice) -> Layout {
    let outlook = Outlook::new(model);
    let (mut board, mut filler) = (Board::new(model), Filler::new(dice));
    start::construct(&mut board, &outlook, &mut filler, meter);
    let mut lane = Lane::new(board, &outlook, filler);
    let size = |jobs: usize| (jobs as f64 / FULL_SIZE).min(1.0);
    let all = size(lane.board.line().len() + lane.wanting.len());

    let move_cost = model.kept.utility();
    let calm = |lane: &mut Lane, share: f64| {
        if move_cost > 0.0 && !lane.loose.is_empty() && (lane.lacks_room() || has_moved(&lane.board)) {
            let meter = meter.share(lane.board.work, share).thrifty(lane.board.work, all * all);
            run(lane, Phase { goal: Goal::Calm, heat: (0.4 * move_cost, 0.1 * move_cost), meter });
        }
    };
    calm(&mut lane, 0.25);
    if lane.lacks_room() {
        let (rank, work) = (lane.best_score.rank, lane.board.work);
        run(
            &mut lane,
            Phase { goal: Goal::Room, heat: (1.0, 1.0), meter: meter.share(work, 0.4).thrifty(work, all * all) },
        );
        if lane.best_score.rank > rank {
            calm(&mut lane, 0.5);
        }
    }
    let (loose, work) = (size(lane.loose.len()), lane.board.work);
    let utility = meter.share(work, 0.98).thrifty(work, (loose * loose * loose).max(loose * 0.01));
    let heat = heat(&lane);
    run(&mut lane, Phase { goal: Goal::Utility, heat, meter: utility });
    polish::polish(&mut lane.board, &outlook, &mut lane.filler, meter);
    lane.board.layout().clone()
}

fn has_moved(board: &Board) -> bool {
    let mut jobs = board.model.jobs.iter().zip(board.layout());
    jobs.any(|(job, pieces)| job.formers.iter().any(|former| !pieces.contains(&former.piece)))
}

/// Temperatures that pass through every scale of utility that the loose jobs have.
fn heat(lane: &Lane) -> (f64, f64) {
    let stake = |&job: &usize| {
        let (prospect, rules) = (&lane.outlook.jobs[job], &lane.board.model.jobs[job]);
        let whole = if prospect.swing == 0.0 && rules.placed_rank == 0 { 5.0 * prospect.ideal.abs() } else { 0.0 };
        prospect.swing + whole + rules.per_slot.abs()
    };
    let mut stakes: Vec<f64> = lane.loose.iter().map(stake).filter(|&stake| stake > 0.0).collect();
    stakes.sort_by(f64::total_cmp);
    let quantile = |share: f64| stakes.get((stakes.len() as f64 * share) as usize).copied().unwrap_or(1.0);
    (0.05 * quantile(0.8), 0.003 * quantile(0.2))
}

/// Runs a phase, and leaves the lane at the best plan.
fn run(lane: &mut Lane, phase: Phase) {
    lane.anneal(&phase, 1.0);
    let best = lane.best.clone();
    lane.adopt(&best);
}
