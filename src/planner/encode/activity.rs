//! One job as an activity.

use chrono::TimeDelta;

use super::availability::Availability;
use super::grid::Grid;
use super::lengths::Lengths;
use super::objective::{Weights, level};
use super::people;
use crate::domain::block::Block;
use crate::domain::people::Team;
use crate::domain::time::Span;
use crate::domain::time::span_set::SpanSet;
use crate::planner::PlanningInput;
use crate::planner::expand::job::Job;
use crate::planner::expand::margin;
use crate::solver::{
    Activity, Candidate, DurationUtility, MAX_UTILITY, PartRules, PinnedPart, Slot, SlotRange,
    Squeeze,
};

/// The due slot of a job whose window ends when it is due: it is dated, and on time if it is placed at all.
const NEVER_LATE: Slot = Slot::MAX;

/// With `given` as its pinned parts, the rules between its parts, and nothing to place.
pub fn pinned(
    input: &PlanningInput,
    job: &Job,
    given: &[&Block],
    max_span: Option<TimeDelta>,
    grid: &Grid,
) -> Activity {
    let task = job.task;
    let part = |block: &&Block| {
        let span = grid.around(block.span);
        PinnedPart {
            start: span.start,
            end: span.end,
            location: input.place_of(task, block),
            who: Some(people::team(input.settings, &input.team_of(task, block))),
        }
    };
    let teams = job.teams(input);
    let candidate = |team: &Team| {
        Some(Candidate {
            person: people::index(input.settings, team.lead())?,
            ..Candidate::default()
        })
    };
    let (who, one_of) = match task.who.is_one_of {
        true => (None, teams.iter().filter_map(candidate).collect()),
        false => (
            Some(people::team(input.settings, &task.who.people)),
            Vec::new(),
        ),
    };
    Activity {
        name: task.id.to_string(),
        who,
        one_of,
        parts: Some(PartRules {
            size: SlotRange { min: 1, max: 1 },
            min_gap: grid.slots_for(task.gap.unwrap_or(input.settings.slot)),
            max_span: max_span.map(|length| grid.slots_within(length)),
            ..PartRules::default()
        }),
        locations: input.places(task),
        attention: task.attention,
        pinned: given.iter().map(part).collect(),
        ..Activity::default()
    }
}

/// Gives an activity from [`pinned`] what its job still has to place, in the `free` time. It takes
/// what is `reserved` of that only rather than be late.
pub fn add_work(
    activity: &mut Activity,
    job: &Job,
    lengths: Lengths,
    mut free: SpanSet,
    reserved: &SpanSet,
    weights: &Weights,
    grid: &Grid,
) {
    let task = job.task;
    // Time beyond the least is not worth being late for.
    if let Some(due) = job.due
        && lengths.extra_only
        && job.movable.iter().all(|block| block.span.end <= due)
    {
        free = free.within(Span::new(job.window.start, due));
    }
    let rules = activity.parts.unwrap_or_default();
    let mut duration = lengths.duration;
    // The solver measures a span only between two parts. With pinned parts, it may relax it.
    match rules.max_span {
        _ if !activity.pinned.is_empty() => {}
        Some(max) if max < duration.min => free = SpanSet::default(),
        Some(max) => duration.max = duration.max.min(max),
        None => {}
    }
    let budget = lengths
        .sizes
        .filter(|_| task.is_budget() && !lengths.extra_only);
    let whole = duration.min;
    // With no rank, it is only its utility that can ask for more.
    if let Some(sizes) = budget.filter(|_| job.is_someday) {
        duration.min = sizes.min.min(whole);
    }
    let worth = |slots: Slot| {
        let share = f64::from(slots.min(whole)) / f64::from(whole);
        let base = if job.is_someday {
            weights.someday() * share
        } else {
            0.0
        };
        let extra = grid.length((slots - whole).max(0) + i32::from(lengths.extra_only));
        (base + weights.length(extra)).min(MAX_UTILITY)
    };

    activity.budget = budget.is_some() && !job.is_someday;
    activity.duration = duration;
    activity.utility = DurationUtility {
        at_min: worth(duration.min),
        at_max: worth(duration.max),
    };
    activity.priority = if lengths.extra_only || job.is_someday {
        0
    } else {
        level(task)
    };
    let usual = free.without(reserved);
    activity.domain = grid.inside(&usual);
    let size = task
        .squeezed_size()
        .map(|size| grid.slots_for(size).min(duration.min));
    let squeeze = Squeeze {
        size,
        min_gap: size.filter(|_| task.gap.is_none()).map(|_| 0),
        domain: grid.inside(&free.without(&usual)),
    };
    activity.squeeze =
        Some(squeeze).filter(|squeeze| activity.priority > 0 && *squeeze != Squeeze::default());
    activity.due = job.due.map(|due| {
        if job.may_be_late() {
            grid.floor(due).max(-1)
        } else {
            NEVER_LATE
        }
    });
    activity.parts = Some(PartRules {
        size: lengths.sizes.unwrap_or(duration),
        single: lengths.sizes.is_none(),
        cost: weights.part_cost(lengths),
        long: weights.long_parts(lengths, grid),
        ..rules
    });
}

/// Holds each of an activity's `one_of` to the time that is free for them. `staying` is what it is worth that those who
/// have it keep it.
pub fn add_candidates(
    activity: &mut Activity,
    input: &PlanningInput,
    job: &Job,
    availability: &Availability,
    staying: f64,
    grid: &Grid,
) {
    let has_it = |team: &Team| job.movable.iter().any(|block| block.who.meets(team));
    for candidate in &mut activity.one_of {
        let team = people::team_with(input.settings, job, Some(candidate.person));
        candidate.domain = Some(grid.inside(&availability.free_for(job, &team)));
        candidate.utility = if has_it(&team) {
            staying.min(MAX_UTILITY)
        } else {
            0.0
        };
    }
}

/// Gives a dated activity its job's margin. One that `is_settled` can keep no more of it than it does.
pub fn add_margin(
    activity: &mut Activity,
    input: &PlanningInput,
    job: &Job,
    is_settled: bool,
    grid: &Grid,
) {
    let mut ends = margin::ends(job, input);
    if is_settled && let Some(kept) = margin::days_kept(job, &ends) {
        ends.drain(..ends.len() - kept);
    }
    let due = activity.due.unwrap_or(0);
    let to_come = ends.into_iter().map(|end| grid.floor(end).min(due));
    activity.margin = to_come.filter(|&end| end > 0).collect();
}
