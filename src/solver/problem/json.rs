//! The JSON form of problems and plans, in which activities go by name. It is a public format.

use std::collections::HashMap;
use std::fmt::Arguments;

use super::validate::{Invalid, validate};
use super::{ActivityId, Capacity, Constraint, PlanPart, Preference, PreviousPlanPart, Problem};
use crate::solver::plan::Plan;

/// The problem with ids for its names, if it is valid.
pub fn resolve(problem: Problem<String>) -> Result<Problem, Invalid> {
    let mut ids = HashMap::new();
    for (index, activity) in problem.activities.iter().enumerate() {
        if ids
            .insert(activity.name.clone(), ActivityId::new(index))
            .is_some()
        {
            let place = format_args!("activities[{index}] ({:?}).id", activity.name);
            return Err(Invalid::new(place, "is used twice"));
        }
    }
    let id_at = |place: Arguments, name: &String| {
        let unknown = || Invalid::new(place, format_args!("there is no activity {name:?}"));
        ids.get(name).copied().ok_or_else(unknown)
    };
    let id = |list: &str, index: usize, key: &str, name: &String| {
        id_at(format_args!("{list}[{index}].{key}"), name)
    };
    let constraint = |(index, named): (usize, &Constraint<String>)| {
        Ok(Constraint {
            kind: named.kind,
            a: id("constraints", index, "a", &named.a)?,
            b: id("constraints", index, "b", &named.b)?,
            distance: named.distance,
        })
    };
    let preference = |(index, named): (usize, &Preference<String>)| {
        Ok(Preference {
            kind: named.kind,
            a: id("preferences", index, "a", &named.a)?,
            b: id("preferences", index, "b", &named.b)?,
            distance: named.distance,
            utility: named.utility,
        })
    };
    let previous = |(index, named): (usize, &PreviousPlanPart<String>)| {
        Ok(PreviousPlanPart {
            activity: id("previous", index, "activity", &named.activity)?,
            start: named.start,
            duration: named.duration,
            location: named.location,
            person: named.person,
            frozen: named.frozen,
            weight: named.weight,
        })
    };
    let capacity = |(index, named): (usize, &Capacity<String>)| {
        let member = |name| id("capacities", index, "members", name);
        let members = named.members.as_ref();
        Ok(Capacity {
            window: named.window,
            members: members
                .map(|names| names.iter().map(member).collect())
                .transpose()?,
            person: named.person,
            limit: named.limit,
        })
    };
    let queued = |(index, name)| id_at(format_args!("queue[{index}]"), name);
    let resolved = Problem {
        constraints: each(&problem.constraints, constraint)?,
        preferences: each(&problem.preferences, preference)?,
        previous: each(&problem.previous, previous)?,
        capacities: each(&problem.capacities, capacity)?,
        queue: each(&problem.queue, queued)?,
        ranking: problem.ranking,
        horizon: problem.horizon,
        activities: problem.activities,
        people: problem.people,
        balance_cost: problem.balance_cost,
        travel: problem.travel,
        move_cost: problem.move_cost,
        notice: problem.notice,
        buffer: problem.buffer,
        fixed: problem.fixed,
        days: problem.days,
        workdays: problem.workdays,
        shape: problem.shape,
    };
    validate(&resolved)?;
    Ok(resolved)
}

fn each<'a, Named, Resolved>(
    list: &'a [Named],
    resolve: impl Fn((usize, &'a Named)) -> Result<Resolved, Invalid>,
) -> Result<Vec<Resolved>, Invalid> {
    list.iter().enumerate().map(resolve).collect()
}

/// The parts with ids for their names.
pub fn resolve_parts(
    problem: &Problem,
    parts: &[PlanPart<String>],
) -> Result<Vec<PlanPart>, Invalid> {
    let ids: HashMap<_, _> = problem
        .each_activity()
        .map(|(id, activity)| (&activity.name, id))
        .collect();
    let resolve = |part: &PlanPart<String>| match ids.get(&part.activity) {
        Some(&id) => Ok(renamed(part, id)),
        None => Err(Invalid::new(&part.activity, "no such activity")),
    };
    parts.iter().map(resolve).collect()
}

/// The plan with names for its ids.
pub fn named(problem: &Problem, plan: &Plan) -> Plan<String> {
    let name = |id: &ActivityId| problem.activity(*id).name.clone();
    let part = |part: &PlanPart| renamed(part, name(&part.activity));
    Plan {
        utility: plan.utility,
        parts: plan.parts.iter().map(part).collect(),
        score: plan.score,
        queue: plan.queue.iter().map(name).collect(),
        promotions: plan.promotions,
    }
}

fn renamed<Old, New>(part: &PlanPart<Old>, activity: New) -> PlanPart<New> {
    PlanPart {
        activity,
        start: part.start,
        duration: part.duration,
        location: part.location,
        person: part.person,
    }
}
