//! One line for history on why a plan changed, when no request asked for it.

use std::collections::HashSet;

use crate::domain::change::Change;
use crate::text::format;
use crate::text::format::quoted;

/// Each cause once, with the tasks that it met, and then the tasks that only gained time.
pub fn summary(changes: &[Change]) -> String {
    let (new, rest): (Vec<&Change>, Vec<&Change>) =
        changes.iter().partition(|change| change.from.is_none());
    let names = |changes: &mut dyn Iterator<Item = &&Change>| {
        let mut seen = HashSet::new();
        format::list(
            changes
                .filter(|change| seen.insert(&change.task))
                .map(|change| quoted(&change.task)),
        )
    };
    let mut seen = HashSet::new();
    let causes: Vec<&str> = rest
        .iter()
        .map(|change| change.cause.as_str())
        .filter(|cause| seen.insert(*cause))
        .collect();
    let changed: HashSet<&String> = rest.iter().map(|change| &change.task).collect();
    let newcomers = names(&mut new.iter().filter(|change| !changed.contains(&change.task)));

    let shown = if causes.len() > 3 { 2 } else { causes.len() };
    let clause = |cause: &&str| {
        with_names(
            cause,
            &names(&mut rest.iter().filter(|change| change.cause == *cause)),
        )
    };
    let mut clauses: Vec<String> = causes[..shown].iter().map(clause).collect();
    clauses.extend((shown < causes.len()).then(|| format!("{} more causes", causes.len() - shown)));
    clauses.extend((!newcomers.is_empty()).then(|| format!("time for {newcomers}")));
    clauses.join("; ")
}

/// A cause speaks of its block as "it".
fn with_names(cause: &str, names: &str) -> String {
    if let Some(taker) = cause.strip_suffix(" took its time") {
        format!("{taker} took the time of {names}")
    } else if let Some(deed) = cause.strip_suffix(" it") {
        format!("{deed} {names}")
    } else if let Some(others) = cause.strip_prefix("it made room for ") {
        format!("{names} made room for {others}")
    } else {
        format!("{names}: {cause}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::domain::time::{Moment, Span};

    /// A change with no cause is a new block.
    fn summary_of(changes: &[(&str, &str)]) -> String {
        let span = Span::new(Moment::UNIX_EPOCH, Moment::UNIX_EPOCH);
        let change = |&(task, cause): &(&str, &str)| Change {
            task: task.to_owned(),
            title: String::new(),
            from: (!cause.is_empty()).then_some(span),
            to: Some(span),
            cause: cause.to_owned(),
        };
        summary(&Vec::from_iter(changes.iter().map(change)))
    }

    #[test]
    fn causes_lead_and_come_once() {
        let taken = r#""Offsite" took its time"#;
        assert_eq!(
            summary_of(&[
                ("report", ""),
                ("gym", ""),
                ("report", taken),
                ("call", taken),
                ("report", taken)
            ]),
            r#""Offsite" took the time of "report" and "call"; time for "gym""#
        );
    }

    #[test]
    fn many_causes_are_counted() {
        let changes = [
            ("a", "you moved it"),
            ("b", "its task changed"),
            ("c", "it is done"),
            ("d", "you ticked it"),
        ];
        assert_eq!(
            summary_of(&changes),
            r#"you moved "a"; "b": its task changed; 2 more causes"#
        );
    }
}
