//! Judges a plan straight from the problem's definitions. It shares no code with the search.

mod rules;
mod shared;
mod utility;

use std::collections::HashSet;

use serde::Serialize;

use super::problem::validate::validate;
use super::problem::{ActivityId, PlanPart, Problem, TOP_PRIORITY};

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Verdict {
    /// Empty for a valid plan.
    pub faults: Vec<String>,
    /// Net of move costs.
    pub utility: f64,
    /// Previous parts that the plan lacks.
    pub moved: usize,
    pub standing: Standing,
}

/// What ranks a plan ahead of its utility. Greater is better.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Standing {
    #[serde(rename = "firm")]
    pub frozen: usize,
    pub required: usize,
    /// The activities on time and the activities placed, for each priority from the highest down.
    pub tiers: [(usize, usize); TOP_PRIORITY as usize],
}

/// The parts of each placed activity, by start.
struct Placed<'a>(Vec<Vec<&'a PlanPart>>);

impl<'a> Placed<'a> {
    fn of(&self, id: ActivityId) -> &[&'a PlanPart] {
        &self.0[id.index()]
    }
}

/// If the problem is invalid, or a part is unknown or outside the horizon, the verdict holds only faults.
pub fn check(problem: &Problem, parts: &[PlanPart]) -> Verdict {
    let mut faults = validate(problem).map_or_else(
        |invalid| vec![invalid.to_string()],
        |()| strays(problem, parts),
    );
    if !faults.is_empty() {
        return Verdict {
            faults,
            ..Verdict::default()
        };
    }
    let mut placed = Placed(vec![Vec::new(); problem.activities.len()]);
    for part in parts {
        placed.0[part.activity.index()].push(part);
    }
    placed
        .0
        .iter_mut()
        .for_each(|own| own.sort_by_key(|part| part.start));

    let present: HashSet<_> = parts
        .iter()
        .map(|p| (p.activity, p.start, p.duration, p.location))
        .collect();
    let mut previous = HashSet::new();
    let mut frozen = HashSet::new();
    for p in &problem.previous {
        let key = (p.activity, p.start, p.duration, p.location);
        previous.insert(key);
        frozen.extend(p.frozen.then_some(key));
    }
    for p in parts.iter().filter(|p| p.start < problem.notice) {
        if !previous.contains(&(p.activity, p.start, p.duration, p.location)) {
            faults.push(format!(
                "{}: starts before the notice is over",
                problem.activity(p.activity).name
            ));
        }
    }
    rules::add_faults(problem, &placed, &mut faults);
    shared::add_faults(problem, &placed, &mut faults);

    let moved = previous.difference(&present).count();
    let utility = utility::utility(problem, &placed) - moved as f64 * problem.move_cost;
    Verdict {
        faults,
        utility,
        moved,
        standing: standing(problem, &placed, frozen.intersection(&present).count()),
    }
}

/// Parts that cannot even be judged.
fn strays(problem: &Problem, parts: &[PlanPart]) -> Vec<String> {
    let fault = |p: &PlanPart| {
        let Some(activity) = problem.activities.get(p.activity.index()) else {
            return Some(format!("{}: no such activity", p.activity.index()));
        };
        if p.start < 0 || p.duration < 1 || p.start.saturating_add(p.duration) > problem.horizon {
            Some(format!(
                "{}: a part is empty or outside the horizon",
                activity.name
            ))
        } else if p
            .location
            .is_some_and(|location| location >= problem.travel.len())
        {
            Some(format!("{}: no such location", activity.name))
        } else {
            None
        }
    };
    parts.iter().filter_map(fault).collect()
}

fn standing(problem: &Problem, placed: &Placed, frozen: usize) -> Standing {
    let mut standing = Standing {
        frozen,
        ..Standing::default()
    };
    for (id, a) in problem.each_activity() {
        let Some(end) = placed.of(id).iter().map(|p| p.end()).max() else {
            continue;
        };
        standing.required += usize::from(a.required);
        if let Some((on_time, at_all)) = standing
            .tiers
            .get_mut(usize::from(TOP_PRIORITY - a.priority))
        {
            *on_time += usize::from(a.due.is_none_or(|due| end <= due));
            *at_all += 1;
        }
    }
    standing
}
