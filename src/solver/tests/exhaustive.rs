//! On tiny problems, the search finds what trying every plan finds.

use super::{best, random, text, verdict};
use crate::solver::check::Verdict;
use crate::solver::constraints::travel::location_of;
use crate::solver::model::Model;
use crate::solver::objective::rescore;
use crate::solver::objective::score::Score;
use crate::solver::part::Part;
use crate::solver::*;

/// Every list of one part or more, by start, whose sizes and total the activity allows.
fn placements(
    id: ActivityId,
    activity: &Activity,
    person: Option<usize>,
    begun: &[PlanPart],
    all: &mut Vec<Vec<PlanPart>>,
) {
    let slots: Slot = begun.iter().map(|part| part.duration).sum();
    if slots > 0 && slots >= activity.duration.min {
        all.push(begun.to_vec());
    }
    if slots > 0 && !activity.splits() {
        return;
    }
    let size = activity.part_sizes();
    for duration in size.min.max(1)..=size.max.min(activity.duration.max - slots) {
        let starts = activity
            .domain
            .iter()
            .flat_map(|&Span { start, end }| start..=end - duration);
        for start in starts.filter(|&start| begun.last().is_none_or(|last| last.end() <= start)) {
            for mode in 0..activity.locations.len().max(1) {
                let part = PlanPart {
                    activity: id,
                    start,
                    duration,
                    location: activity.locations.get(mode).copied(),
                    person,
                };
                placements(id, activity, person, &[begun, &[part]].concat(), all);
            }
        }
    }
}

/// Every valid plan, by the checker alone. Nothing if there are too many to try.
fn valid_plans(problem: &Problem) -> Option<Vec<Vec<PlanPart>>> {
    let mut unlinked = problem.clone();
    unlinked
        .constraints
        .retain(|constraint| constraint.kind != RelationKind::Implies);
    let mut plans = vec![Vec::new()];
    for (id, activity) in problem.each_activity() {
        let mut own = vec![Vec::new()];
        let squeezed = activity.squeezed();
        for choice in 0..activity.one_of.len().max(1) {
            let person = activity.one_of.get(choice).map(|one| one.person);
            placements(
                id,
                squeezed.as_ref().unwrap_or(activity),
                person,
                &[],
                &mut own,
            );
        }
        if plans.len() * own.len() > 500 {
            return None;
        }
        let longer = plans
            .iter()
            .flat_map(|plan| own.iter().map(|parts| [plan.as_slice(), parts].concat()));
        plans = longer
            .filter(|plan| verdict(&unlinked, plan).faults.is_empty())
            .collect();
    }
    plans.retain(|plan| verdict(problem, plan).faults.is_empty());
    Some(plans)
}

fn optimum(problem: &Problem) -> Option<Verdict> {
    let plans = valid_plans(problem)?;
    let verdicts = plans.iter().map(|plan| verdict(problem, plan));
    verdicts.max_by(|a, b| {
        a.standing
            .cmp(&b.standing)
            .then(a.utility.total_cmp(&b.utility))
    })
}

fn score(model: &Model, plan: &[PlanPart]) -> Score {
    let mut assignment = vec![Vec::new(); model.activities.len()];
    for part in plan {
        let modes = &model.activities[part.activity.index()].modes;
        let team = model.problem.activity(part.activity).team_with(part.person);
        let mode = modes
            .iter()
            .position(|mode| (location_of(mode.location), mode.team) == (part.location, team))
            .unwrap();
        assignment[part.activity.index()].push(Part::new(part.start, part.duration, mode));
    }
    rescore(model, &assignment)
}

/// Shares it out, unless there is one person.
fn among(headcount: usize, mut problem: Problem, seed: u64) -> Problem {
    if headcount > 1 {
        random::add_people(&mut problem, seed, headcount);
    }
    problem
}

#[test]
fn best_equals_exhaustive_search_in_the_full_ranking() {
    compare_in_the_full_ranking(1);
}

#[test]
fn best_equals_exhaustive_search() {
    compare(1);
}

#[test]
fn best_equals_exhaustive_search_for_two_and_three_people() {
    for headcount in [2, 3] {
        compare(headcount);
        compare_in_the_full_ranking(headcount);
    }
}

#[test]
fn no_plan_of_the_same_rank_makes_fewer_moves_than_the_bound() {
    let (mut with_moves, mut proved) = (0, 0);
    for seed in 0..random::cases(600) {
        let mut problem = random::problem(seed, 2 + seed as usize % 3, 8 + (seed % 5) as Slot);
        if seed % 2 == 1 {
            random::as_the_planners(&mut problem, seed);
            random::add_comfort(&mut problem, seed);
        }
        let mut problem = among(1 + (seed / 2 % 2) as usize, problem, seed);
        problem.move_cost = 100.0;
        let Some(plans) = valid_plans(&problem) else {
            continue;
        };
        let found = best(&problem);
        let bound = moves(&problem, &found, Budget::Work(DAEMON_WORK)).unwrap();
        let model = Model::new(&problem);
        let peers = plans
            .iter()
            .filter(|plan| score(&model, plan).rank == found.score.rank);
        let fewest = peers.map(|plan| verdict(&problem, plan).moved).min();
        assert!(
            fewest.is_none_or(|fewest| bound.at_least <= fewest),
            "seed {seed}: {bound:?}, but {fewest:?} will do\n{}",
            text(&problem)
        );
        with_moves += usize::from(bound.made > 0);
        proved += usize::from(bound.made > 0 && bound.proved_fewest);
    }
    assert!(
        with_moves > 50 && 2 * proved > with_moves,
        "{proved} of {with_moves}"
    );
}

fn compare_in_the_full_ranking(headcount: usize) {
    let mut tried = 0;
    for seed in 0..random::cases(200) {
        let mut problem = random::problem(seed, 1 + seed as usize % 4, 8 + (seed % 5) as Slot);
        random::as_the_planners(&mut problem, seed);
        if seed % 2 == 1 {
            random::add_comfort(&mut problem, seed);
        }
        let mut problem = among(headcount, problem, seed);
        // The search is stricter than the checker with optional activities, with the day of a pinned part, and with
        // the spare time that undated activities leave.
        if problem
            .activities
            .iter()
            .any(|activity| activity.due.is_none())
        {
            problem.workdays.iter_mut().for_each(|day| day.limit = None);
        }
        problem
            .activities
            .iter_mut()
            .for_each(|activity| activity.priority = activity.priority.max(1));
        problem
            .constraints
            .retain(|constraint| constraint.kind != RelationKind::DifferentDays);
        let Some(plans) = valid_plans(&problem) else {
            continue;
        };
        let model = Model::new(&problem);
        let optimum = plans.iter().map(|plan| score(&model, plan)).max().unwrap();
        let found = best(&problem).score;
        assert!(
            !optimum.beats(found),
            "seed {seed}: {found:?}, not {optimum:?}\n{}",
            text(&problem)
        );
        tried += 1;
    }
    assert!(tried > 120);
}

fn compare(headcount: usize) {
    let mut tried = 0;
    let mut missed = Vec::new();
    for seed in 0..random::cases(200) {
        let problem = random::problem(seed, 1 + seed as usize % 4, 8 + (seed % 5) as Slot);
        let problem = among(headcount, problem, seed);
        let Some(optimum) = optimum(&problem) else {
            continue;
        };
        let found = verdict(&problem, &best(&problem).parts);
        tried += 1;
        if found.standing != optimum.standing || (found.utility - optimum.utility).abs() > 1e-6 {
            missed.push(format!(
                "seed {seed}: {found:?}, not {optimum:?}\n{}",
                text(&problem)
            ));
        }
    }
    assert!(
        tried > 120 && missed.is_empty(),
        "missed {} of {tried}\n{}",
        missed.len(),
        missed.join("\n")
    );
}
