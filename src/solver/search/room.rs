//! Room for what is late or out, class by class from the highest, whatever has to move.
//!
//! A class is searched with all lower ones set aside, so that however many those are, they cannot get in its way.

use super::parallel::ParallelSearch;
use super::params::Phase;
use super::sharing::Sharing;
use super::worker::{AnnealingRun, Worker};
use crate::solver::bounds::Class;
use crate::solver::budget::StoppingCriterion;
use crate::solver::model::{ActivitySpec, Assignment};
use crate::solver::swo::incremental::Swo;

/// Leaves `lead` at the best plan.
pub fn make_room(lead: &mut Worker, swo: &mut Swo, stop: StoppingCriterion) {
    let mut searched = None;
    loop {
        let bounds = lead.bounds;
        let classes = lead
            .unsatisfied
            .iter()
            .map(|&activity| bounds.activities[activity].own_class);
        let waiting = classes
            .filter(|&class| class > Class::OPTIONAL && searched.is_none_or(|done| class < done));
        let Some(class) = waiting.clone().max() else {
            return;
        };
        let is_last = waiting.min() == Some(class);
        let share = if is_last {
            1.0
        } else {
            lead.params.phases.class_share
        };
        let stop = stop.share(lead.solution.work, share);
        if let Some(gained) = search_alone(lead, swo, class, stop) {
            let rest = stop.with_grace(lead.solution.work);
            swo.complete(&mut lead.solution, &gained, class, rest);
            lead.take_stock();
        }
        searched = Some(class);
    }
}

/// A plan for `class` and those above it, if one is found in which they fare better than with `lead`.
fn search_alone(
    lead: &mut Worker,
    swo: &mut Swo,
    class: Class,
    stop: StoppingCriterion,
) -> Option<Assignment> {
    let bounds = lead.bounds;
    let params = lead.params;
    let mut solution = lead.solution.clone();
    for activity in 0..bounds.activities.len() {
        if bounds.is_set_aside(activity, Some(class)) {
            solution.clear(activity);
        }
    }
    solution.commit();
    let before = solution.committed().rank;
    let share = stop.share(solution.work, params.phases.swo_share);
    swo.serve(&mut solution, class, share);

    let mut inserter = lead.inserter.clone();
    inserter.rng = lead.inserter.rng.fork();
    let mut search =
        ParallelSearch::new(Worker::new(solution, bounds, inserter, params, Some(class)));
    // Packing aims at a plan in which all fits, so it is of no use once a higher class has been left short.
    let mut short = search.lead.unsatisfied.iter();
    let may_all_fit = short.all(|&activity| bounds.activities[activity].own_class <= class);
    if may_all_fit {
        pack(&mut search, stop);
    }
    seek(&mut search, Phase::Feasibility, stop, 1.0);
    let mut solution = search.lead.solution;
    swo.start_over(&mut solution, class, stop);
    lead.solution.work = solution.work;
    (solution.committed().rank > before).then(|| solution.assignment().clone())
}

/// Where people may be chosen and it fails with those that were, it is tried with other shares of the work.
fn pack(search: &mut ParallelSearch, stop: StoppingCriterion) {
    let params = search.lead.params;
    let activities = &search.lead.solution.model.activities;
    if !activities.iter().any(ActivitySpec::has_choice) {
        return seek(search, Phase::Packing, stop, params.phases.packing_share);
    }
    let params = &params.sharing;
    let stop = stop.share(search.lead.solution.work, params.share);
    seek(search, Phase::Packing, stop, params.first_packing_share);
    if !search.lead.lacks_room() {
        return;
    }
    let mut sharing = Sharing::new(&search.lead);
    for _ in 0..params.rounds {
        let brief = stop.share(search.lead.solution.work, params.annealing_share);
        if !(search.lead.lacks_room() && sharing.share_out(&mut search.lead, brief)) {
            break;
        }
        seek(search, Phase::Packing, stop, params.packing_share);
        search.lead.solution.take_back_given();
    }
    seek(search, Phase::Packing, stop, 1.0);
}

/// Runs a phase, if room is still lacking.
fn seek(search: &mut ParallelSearch, phase: Phase, stop: StoppingCriterion, share: f64) {
    if search.lead.lacks_room() {
        let stop = super::allot(search, stop, share, phase);
        let cooling = search.lead.params.annealing.feasibility_cooling;
        search.run(&AnnealingRun {
            phase,
            cooling,
            stop,
        });
    }
}
