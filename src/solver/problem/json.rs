//! The JSON form of problems and plans, in which activities go by name. It is a public format.

use std::collections::HashMap;

use super::validate::{Invalid, validate};
use super::{ActivityId, Constraint, Plan, PlanPart, Preference, PreviousPlanPart, Problem};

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
    let id = |list: &str, index: usize, key: &str, name: &String| {
        ids.get(name).copied().ok_or_else(|| {
            Invalid::new(
                format_args!("{list}[{index}].{key}"),
                format_args!("there is no activity {name:?}"),
            )
        })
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
            frozen: named.frozen,
        })
    };
    let resolved = Problem {
        constraints: problem
            .constraints
            .iter()
            .enumerate()
            .map(constraint)
            .collect::<Result<_, _>>()?,
        preferences: problem
            .preferences
            .iter()
            .enumerate()
            .map(preference)
            .collect::<Result<_, _>>()?,
        previous: problem
            .previous
            .iter()
            .enumerate()
            .map(previous)
            .collect::<Result<_, _>>()?,
        horizon: problem.horizon,
        activities: problem.activities,
        travel: problem.travel,
        move_cost: problem.move_cost,
        notice: problem.notice,
        buffer: problem.buffer,
        fixed: problem.fixed,
        days: problem.days,
    };
    validate(&resolved)?;
    Ok(resolved)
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
    let name = |part: &PlanPart| renamed(part, problem.activity(part.activity).name.clone());
    Plan {
        utility: plan.utility,
        parts: plan.parts.iter().map(name).collect(),
    }
}

fn renamed<Old, New>(part: &PlanPart<Old>, activity: New) -> PlanPart<New> {
    PlanPart {
        activity,
        start: part.start,
        duration: part.duration,
        location: part.location,
    }
}
