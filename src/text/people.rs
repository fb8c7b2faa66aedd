//! How people read in a sentence that is addressed to the user.

use crate::domain::people::{PersonId, Team};

/// "you", or "ann".
pub fn name(person: &PersonId) -> String {
    if person.is_me() {
        "you".to_owned()
    } else {
        person.to_string()
    }
}

/// "your", or "ann's".
pub fn possessive(person: &PersonId) -> String {
    if person.is_me() {
        "your".to_owned()
    } else {
        format!("{}'s", name(person))
    }
}

/// "you are", or "ann is".
pub fn is(person: &PersonId) -> String {
    format!(
        "{} {}",
        name(person),
        if person.is_me() { "are" } else { "is" }
    )
}

/// "you have", or "ann has".
pub fn has(person: &PersonId) -> String {
    format!(
        "{} {}",
        name(person),
        if person.is_me() { "have" } else { "has" }
    )
}

/// Who has done something to a block or a task of `team`. A calendar does not tell which of several it was.
pub fn actor(team: &Team) -> &'static str {
    if team.is_me() { "you" } else { "someone" }
}

/// `[ics]`, or `ann's ics in [people]`.
pub fn table(person: &PersonId, section: &str) -> String {
    match person.is_me() {
        true => format!("[{section}]"),
        false => format!("{} {section} in [people]", possessive(person)),
    }
}

/// "you, ann and bob".
pub fn names(team: &Team) -> String {
    listed(team.iter().map(name).collect(), "and")
}

/// "you, ann or bob".
pub fn any_of(team: &Team) -> String {
    listed(team.iter().map(name).collect(), "or")
}

/// "me, ann", as the config has them. It is for lists and tables.
pub fn keys(team: &Team) -> String {
    Vec::from_iter(team.iter().map(PersonId::as_str)).join(", ")
}

pub fn listed(mut items: Vec<String>, conjunction: &str) -> String {
    match items.pop() {
        Some(last) if !items.is_empty() => format!("{} {conjunction} {last}", items.join(", ")),
        last => last.unwrap_or_default(),
    }
}
