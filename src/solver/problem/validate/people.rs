//! The same for all that names a person.

use std::fmt::Display;

use super::{Invalid, Outcome, cost, days, intervals, length, utility, within};
use crate::solver::problem::{Activity, Person, Problem};
use crate::solver::team::{MAX_PEOPLE, Team};

pub fn validate(problem: &Problem) -> Outcome {
    within("people (their number)", problem.people.len(), 0, MAX_PEOPLE)?;
    cost("balance_cost", problem.balance_cost)?;
    for (i, own) in problem.people.iter().enumerate() {
        person(own).map_err(|e| e.under(format_args!("people[{i}]")))?;
    }
    for (i, a) in problem.activities.iter().enumerate() {
        activity(problem, a)
            .map_err(|e| e.under(format_args!("activities[{i}] ({:?})", a.name)))?;
    }
    for (i, fixed) in problem.fixed.iter().enumerate() {
        known(problem, format_args!("fixed[{i}].who"), fixed.who.members())?;
    }
    for (i, day) in problem.workdays.iter().enumerate() {
        known(problem, format_args!("workdays[{i}].person"), [day.person])?;
    }
    for (i, capacity) in problem.capacities.iter().enumerate() {
        known(
            problem,
            format_args!("capacities[{i}].person"),
            capacity.person,
        )?;
    }
    for (i, old) in problem.previous.iter().enumerate() {
        known(problem, format_args!("previous[{i}].person"), old.person)?;
    }
    Ok(())
}

fn person(person: &Person) -> Outcome {
    length("buffer", person.buffer.unwrap_or(0))?;
    length("load", person.load)?;
    days(person.days.as_deref().unwrap_or_default())
}

fn activity(problem: &Problem, a: &Activity) -> Outcome {
    match a.who {
        Some(_) if !a.one_of.is_empty() => {
            return Err(Invalid::new("one_of", "cannot stand beside who"));
        }
        Some(Team::NOBODY) => return Err(Invalid::new("who", "names nobody")),
        who => known(problem, "who", who.unwrap_or_default().members())?,
    }
    for (i, one) in a.one_of.iter().enumerate() {
        let place = format_args!("one_of[{i}]");
        known(problem, place, [one.person])?;
        if a.one_of[..i].iter().any(|other| other.person == one.person) {
            return Err(Invalid::new(
                place,
                format_args!("{} is listed twice", one.person),
            ));
        }
        let domain = one.domain.as_deref().unwrap_or_default();
        intervals("domain", domain, problem.horizon)
            .and_then(|()| utility("utility", one.utility))
            .map_err(|e| e.under(place))?;
    }
    for (i, part) in a.pinned.iter().enumerate() {
        let place = format_args!("pinned[{i}].who");
        match part.who {
            Some(who) => known(problem, place, who.members())?,
            None if a.one_of.is_empty() => {}
            None => {
                return Err(Invalid::new(
                    place,
                    "is missing, and the activity has one_of",
                ));
            }
        }
    }
    Ok(())
}

fn known(
    problem: &Problem,
    place: impl Display,
    people: impl IntoIterator<Item = usize>,
) -> Outcome {
    let count = problem.headcount();
    match people.into_iter().find(|&person| person >= count) {
        Some(person) => Err(Invalid::new(
            place,
            format_args!(
                "there is no person {person}: they count from 0 to {}",
                count - 1
            ),
        )),
        None => Ok(()),
    }
}
