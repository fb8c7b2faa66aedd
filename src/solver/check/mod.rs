//! Judges a plan straight from the problem's definitions. It shares no code with the search.

mod rules;
mod shared;
mod worth;

use std::collections::{HashMap, HashSet};

use serde::Serialize;

use super::problem::{Part, Problem, TOP_PRIORITY};
use super::validate::validate;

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
    pub firm: usize,
    pub required: usize,
    /// The activities on time and the activities placed, for each priority from the highest down.
    pub tiers: [(usize, usize); TOP_PRIORITY as usize],
}

/// The parts of each placed activity, by start.
struct Placed<'a>(HashMap<&'a str, Vec<&'a Part>>);

impl<'a> Placed<'a> {
    fn of(&self, id: &str) -> &[&'a Part] {
        self.0.get(id).map_or(&[], Vec::as_slice)
    }
}

/// If the problem is invalid, or a part is unknown or outside the horizon, the verdict holds only faults.
pub fn check(problem: &Problem, parts: &[Part]) -> Verdict {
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
    let mut placed = Placed(HashMap::new());
    for part in parts {
        placed.0.entry(&part.activity).or_default().push(part);
    }
    placed
        .0
        .values_mut()
        .for_each(|own| own.sort_by_key(|part| part.start));

    let present: HashSet<_> = parts
        .iter()
        .map(|p| (&p.activity, p.start, p.duration, p.location))
        .collect();
    let mut previous = HashSet::new();
    let mut firm = HashSet::new();
    for p in &problem.previous {
        let key = (&p.activity, p.start, p.duration, p.location);
        previous.insert(key);
        firm.extend(p.firm.then_some(key));
    }
    for p in parts.iter().filter(|p| p.start < problem.notice) {
        if !previous.contains(&(&p.activity, p.start, p.duration, p.location)) {
            faults.push(format!("{}: starts before the notice is over", p.activity));
        }
    }
    rules::add_faults(problem, &placed, &mut faults);
    shared::add_faults(problem, &placed, &mut faults);

    let moved = previous.difference(&present).count();
    let utility = worth::utility(problem, &placed) - moved as f64 * problem.move_cost;
    Verdict {
        faults,
        utility,
        moved,
        standing: standing(problem, &placed, firm.intersection(&present).count()),
    }
}

/// Parts that cannot even be judged.
fn strays(problem: &Problem, parts: &[Part]) -> Vec<String> {
    let ids: HashSet<_> = problem.activities.iter().map(|a| &a.id).collect();
    let fault = |p: &Part| {
        if !ids.contains(&p.activity) {
            Some("no such activity")
        } else if p.start < 0
            || p.duration < 1
            || p.start.saturating_add(p.duration) > problem.horizon
        {
            Some("a part is empty or outside the horizon")
        } else {
            p.location
                .filter(|&l| l >= problem.travel.len())
                .map(|_| "no such location")
        }
    };
    parts
        .iter()
        .filter_map(|p| Some(format!("{}: {}", p.activity, fault(p)?)))
        .collect()
}

fn standing(problem: &Problem, placed: &Placed, firm: usize) -> Standing {
    let mut standing = Standing {
        firm,
        ..Standing::default()
    };
    for a in &problem.activities {
        let Some(end) = placed.of(&a.id).iter().map(|p| p.end()).max() else {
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
