//! Judges a plan straight from the problem's definitions. It shares no code with the search.

mod rules;
mod shared;
mod utility;
mod violation;
mod workdays;

use std::collections::{BTreeMap, HashSet};

use serde::Serialize;

pub use self::violation::{Party, Rule, Violation};
use super::problem::validate::{Invalid, validate};
use super::problem::{ActivityId, PlanPart, Problem, TOP_PRIORITY};
use super::span::{Slot, Span};

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Verdict {
    /// The violations that are not tolerated, in words. Empty for a valid plan.
    pub faults: Vec<String>,
    /// Net of move costs.
    pub utility: f64,
    /// Previous parts that the plan lacks, each by its weight.
    pub moved: usize,
    pub standing: Standing,
}

/// What ranks a plan ahead of its utility in [`Ranking::Counts`](super::Ranking). Greater is better.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Standing {
    #[serde(rename = "firm")]
    pub frozen: usize,
    pub required: usize,
    /// For each priority, from the highest down.
    pub tiers: [Counts; TOP_PRIORITY as usize],
}

/// Of one priority: the activities on time, the activities placed, and the slots that budgets get.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Counts(
    pub usize,
    pub usize,
    #[serde(skip_serializing_if = "is_zero")] pub i64,
);

fn is_zero(slots: &i64) -> bool {
    *slots == 0
}

/// The parts of each activity, by start.
struct Placed<'a> {
    planned: Vec<Vec<&'a PlanPart>>,
    /// With the pinned ones.
    all: Vec<Vec<Party>>,
}

impl<'a> Placed<'a> {
    fn new(problem: &Problem, parts: &'a [PlanPart]) -> Self {
        let mut planned = vec![Vec::new(); problem.activities.len()];
        for part in parts {
            planned[part.activity.index()].push(part);
        }
        let mut all = Vec::new();
        for ((id, activity), own) in problem.each_activity().zip(&mut planned) {
            own.sort_by_key(|part| part.start);
            let pinned = activity.pinned.iter().map(|part| Party {
                activity: Some(id),
                span: part.span(),
                location: part.location,
                who: activity.team_of_pinned(part),
                is_given: true,
            });
            let mut parties =
                Vec::from_iter(own.iter().map(|part| party(problem, part)).chain(pinned));
            parties.sort_by_key(|party| party.span);
            all.push(parties);
        }
        Self { planned, all }
    }

    fn of(&self, id: ActivityId) -> &[&'a PlanPart] {
        &self.planned[id.index()]
    }

    fn with_pinned(&self, id: ActivityId) -> &[Party] {
        &self.all[id.index()]
    }
}

fn party(problem: &Problem, part: &PlanPart) -> Party {
    Party {
        activity: Some(part.activity),
        span: Span::new(part.start, part.end()),
        location: part.location,
        who: problem.activity(part.activity).team_with(part.person),
        is_given: false,
    }
}

/// Fails if the problem is invalid, or a part is unknown or outside the horizon.
pub fn check(problem: &Problem, parts: &[PlanPart]) -> Result<Verdict, Invalid> {
    let mut faults = violations(problem, parts)?;
    faults.retain(|violation| !violation.is_tolerated);
    let placed = Placed::new(problem, parts);
    let present: HashSet<&PlanPart> = parts.iter().collect();
    let mut lost = BTreeMap::new();
    let mut frozen = HashSet::new();
    for old in &problem.previous {
        if !present.contains(&old.part()) {
            let weight = lost.entry(old.part()).or_default();
            *weight = usize::from(old.weight).max(*weight);
        } else if old.frozen {
            frozen.insert(old.part());
        }
    }
    let moved: usize = lost.values().sum();
    Ok(Verdict {
        faults: faults.iter().map(|fault| fault.describe(problem)).collect(),
        utility: utility::utility(problem, &placed)
            - workdays::shape_cost(problem, parts)
            - utility::balance_cost(problem, parts)
            - moved as f64 * problem.move_cost,
        moved,
        standing: standing(problem, &placed, frozen.len()),
    })
}

/// Every rule that the parts break, with the pinned ones or without. It fails as [`check`] does.
pub fn violations(problem: &Problem, parts: &[PlanPart]) -> Result<Vec<Violation>, Invalid> {
    validate(problem)?;
    parts.iter().try_for_each(|part| is_sound(problem, part))?;
    let previous: HashSet<PlanPart> = problem.previous.iter().map(|old| old.part()).collect();
    let too_soon = parts
        .iter()
        .filter(|part| part.start < problem.notice && !previous.contains(part));
    let too_soon = too_soon.map(|part| {
        Violation::of(
            Rule::Notice,
            party(problem, part),
            problem.notice - part.start,
        )
    });
    let mut violations = Vec::from_iter(too_soon);
    let placed = Placed::new(problem, parts);
    rules::add_violations(problem, &placed, &mut violations);
    shared::add_violations(problem, &placed, &mut violations);
    workdays::add_violations(problem, parts, &previous, &mut violations);
    Ok(violations)
}

fn is_sound(problem: &Problem, part: &PlanPart) -> Result<(), Invalid> {
    let Some(activity) = problem.activities.get(part.activity.index()) else {
        return Err(Invalid::new(part.activity.index(), "no such activity"));
    };
    let end = part.start.saturating_add(part.duration);
    if part.start < 0 || part.duration < 1 || end > problem.horizon {
        return Err(Invalid::new(
            &activity.name,
            "a part is empty or outside the horizon",
        ));
    }
    if part
        .location
        .is_some_and(|location| location >= problem.travel.len())
    {
        return Err(Invalid::new(&activity.name, "no such location"));
    }
    if part
        .person
        .is_some_and(|person| person >= problem.headcount())
    {
        return Err(Invalid::new(&activity.name, "no such person"));
    }
    Ok(())
}

fn standing(problem: &Problem, placed: &Placed, frozen: usize) -> Standing {
    let mut standing = Standing {
        frozen,
        ..Standing::default()
    };
    for (id, a) in problem.each_activity() {
        if placed.of(id).is_empty() {
            continue;
        }
        standing.required += usize::from(a.required);
        let is_in_time = |part: &Party| a.due.is_none_or(|due| part.span.end <= due);
        let total: Slot = placed
            .of(id)
            .iter()
            .map(|part| part.duration)
            .fold(0, Slot::saturating_add);
        let is_short = a.is_budget() && total < a.duration.min;
        if let Some(Counts(on_time, at_all, budgeted)) = standing
            .tiers
            .get_mut(usize::from(TOP_PRIORITY - a.priority))
        {
            *on_time += usize::from(!is_short && placed.with_pinned(id).iter().all(is_in_time));
            *at_all += 1;
            if a.is_budget() {
                *budgeted += i64::from(total.min(a.duration.min));
            }
        }
    }
    standing
}
