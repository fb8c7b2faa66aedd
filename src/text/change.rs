//! Changes of plan, and their causes, in words.

use std::collections::HashSet;

use super::format::meeting;
use super::safe::{names, quoted};
use super::{format, people};
use crate::domain::cause::{Cause, Policy, RevisionKind, Verdict};
use crate::domain::change::{Change, Revision};
use crate::domain::people::Team;
use crate::domain::time::Zone;

/// "Mon 4 Jan 09:00-10:00 → Tue 5 Jan 09:00-10:00", and whose it is unless it stays the user's.
pub fn times(zone: Zone, change: &Change) -> String {
    let spans = [change.from, change.to].into_iter().flatten();
    let mut times: Vec<String> = spans.map(|span| format::span(zone, span)).collect();
    times.dedup();
    let times = times.join(" → ");
    match &change.taken_from {
        Some(before) => format!(
            "{times}, from {} to {}",
            people::names(before),
            people::names(&change.who)
        ),
        None if change.who.is_me() => times,
        None => format!("{times}, for {}", people::names(&change.who)),
    }
}

/// One line for a log.
pub fn sentence(zone: Zone, change: &Change) -> String {
    let verb = match (change.from, change.to) {
        (None, _) => "planned",
        (_, None) => "removed",
        (from, to) if from == to => "changed",
        _ => "moved",
    };
    let line = format!("{verb} {}: {}", quoted(&change.title), times(zone, change));
    match &change.cause {
        Some(why) => format!("{line} ({})", cause(zone, why, &change.who)),
        None => line,
    }
}

/// It speaks of the block, which is for `who`, as "it".
pub fn cause(zone: Zone, cause: &Cause, who: &Team) -> String {
    cause_of(zone, cause, who, None)
}

/// `tasks` names the tasks that the cause met. Without them it is about one block.
fn cause_of(zone: Zone, cause: &Cause, who: &Team, tasks: Option<&str>) -> String {
    let you = people::actor(who);
    let it = tasks.unwrap_or("it");
    let its_time = tasks.map_or("its time".to_owned(), |tasks| {
        format!("the time of {tasks}")
    });
    let remark = |words: &str| tasks.map_or(words.to_owned(), |tasks| format!("{tasks}: {words}"));
    match cause {
        Cause::UserDeleted => format!("{you} deleted {it}"),
        Cause::UserMoved => format!("{you} moved {it}"),
        Cause::UserResized => format!("{you} resized {it}"),
        Cause::UserRefiled => format!("{you} moved {it} to another calendar"),
        Cause::UserTicked => format!("{you} ticked {it}"),
        Cause::UserPinned => format!("{you} pinned {it}"),
        Cause::UserUnpinned => format!("{you} freed {it}"),
        Cause::UserFinished => remark(&format!("{you} marked it done")),
        Cause::UserUnmarked => remark(&format!("{you} took its mark away")),
        Cause::UserMarkedLater => remark(&format!("{you} marked it for later")),
        Cause::SiblingEdited if who.is_me() => {
            remark("it follows your edit of another of its blocks")
        }
        Cause::SiblingEdited => remark("it follows an edit of another of its blocks"),
        Cause::Requested { request } => remark(&revision_kind(zone, request, &[])),
        Cause::TaskRemoved => remark("its task left the config"),
        Cause::LeftSource => remark("its task left its source"),
        Cause::TimedAtSource => remark("its task has a time of its own in Google Tasks"),
        Cause::TaskDone => remark("it is done"),
        Cause::TaskEdited => remark("its task changed"),
        Cause::OccurrenceSkipped => remark(&format!("{you} skipped this occurrence")),
        Cause::Meeting { title } => format!("{} took {its_time}", meeting(title)),
        Cause::Uncovered => remark("nothing covers it any more, so it counts as worked"),
        Cause::NotNeeded => remark("it is no longer needed"),
        Cause::TimeOff => remark("you are away then"),
        Cause::PersonAway { person } => remark(&format!("{} away then", people::is(person))),
        Cause::Covered { title } => format!(
            "{} covered {it}, so that counts as worked only with a tick",
            title.as_deref().map_or("time off".to_owned(), meeting)
        ),
        Cause::Travel { title } => format!("the way to or from {} took {its_time}", meeting(title)),
        Cause::PersonBusy { person } => remark(&format!("{} is busy then", quoted(person))),
        Cause::PersonInMeeting { person } => {
            remark(&format!("{} a meeting then", people::has(person)))
        }
        Cause::Pin { task } => remark(&format!("{you} put {} there", quoted(task))),
        Cause::MadeRoom { tasks } => format!(
            "{it} made room for {}",
            names(tasks.iter().map(|task| &**task))
        ),
        Cause::Related { tasks } => remark(&format!(
            "it is tied to {}",
            names(tasks.iter().map(|task| &**task))
        )),
        Cause::CaughtUp => remark("it was late, and time came free"),
        Cause::KeptMargin => remark("that keeps more of its margin"),
        Cause::MadeRoomForMargin { tasks } => format!(
            "{it} made room for the margin of {}",
            names(tasks.iter().map(|task| &**task))
        ),
        Cause::NoLongerFits => remark("it no longer fitted there"),
        Cause::Worded(words) => remark(words),
    }
}

/// One line for history on why a plan was made.
pub fn revision(zone: Zone, revision: &Revision) -> String {
    revision_kind(zone, &revision.kind, &revision.changes)
}

fn revision_kind(zone: Zone, kind: &RevisionKind, changes: &[Change]) -> String {
    match kind {
        RevisionKind::First => "the first plan".to_owned(),
        RevisionKind::Recovered => "the database was behind the calendar".to_owned(),
        RevisionKind::Sync => summary(zone, changes),
        RevisionKind::Replan {
            policy: Policy::Best,
        } => "replan".to_owned(),
        RevisionKind::Replan { policy } => format!("replan by {}", policy.name()),
        RevisionKind::Move { task, start } => format!(
            "you moved {} to {}",
            quoted(task),
            format::moment(zone, *start)
        ),
        RevisionKind::Unpin { task } => format!("you freed {}", quoted(task)),
        RevisionKind::Finish { task } => format!("you finished {}", quoted(task)),
        RevisionKind::Reopen { task } => format!("you reopened {}", quoted(task)),
        RevisionKind::Tick { task, verdict } => {
            let deed = match verdict {
                Verdict::Worked => "ticked",
                Verdict::Missed => "missed",
                Verdict::Withdrawn => "took your mark off",
            };
            format!("you {deed} a block of {}", quoted(task))
        }
        RevisionKind::Skip { task } => format!("you skipped a block of {}", quoted(task)),
        RevisionKind::PutOff { task } => format!("you put off a block of {}", quoted(task)),
        RevisionKind::Later { task } => format!("you left {} for another day", quoted(task)),
        RevisionKind::Resize { task } => format!("you resized a block of {}", quoted(task)),
        RevisionKind::Undo { to } => format!("undo, back to plan {to}"),
        RevisionKind::Restore { to } => format!("restore of plan {to}"),
        RevisionKind::Purge => "purge".to_owned(),
        RevisionKind::Resume { to } => format!("after the purge, back to plan {to}"),
        RevisionKind::Worded(words) => words.clone(),
    }
}

/// Each cause once, with the tasks that it met, and then the tasks that only gained time.
fn summary(zone: Zone, changes: &[Change]) -> String {
    const MAX_CAUSES: usize = 3;
    let tasks_where = |test: &dyn Fn(&Change) -> bool| {
        let mut seen = HashSet::new();
        let tasks = changes
            .iter()
            .filter(|change| test(change))
            .map(|change| &*change.task);
        names(tasks.filter(|task| seen.insert(*task)))
    };
    let altered = || changes.iter().filter(|change| change.from.is_some());
    let mut seen = HashSet::new();
    let causes = altered().filter_map(|change| change.cause.as_ref());
    let causes: Vec<&Cause> = causes.filter(|cause| seen.insert(*cause)).collect();

    let shown = if causes.len() > MAX_CAUSES {
        MAX_CAUSES - 1
    } else {
        causes.len()
    };
    let mut clauses = Vec::new();
    for &cause in &causes[..shown] {
        let has_it =
            |change: &Change| change.from.is_some() && change.cause.as_ref() == Some(cause);
        let people = changes
            .iter()
            .filter(|change| has_it(change))
            .flat_map(|change| change.who.iter());
        clauses.push(cause_of(
            zone,
            cause,
            &people.cloned().collect(),
            Some(&tasks_where(&has_it)),
        ));
    }
    if shown < causes.len() {
        clauses.push(format!("{} more causes", causes.len() - shown));
    }
    let altered: HashSet<_> = altered().map(|change| &change.task).collect();
    let newcomers = tasks_where(&|change| !altered.contains(&change.task));
    if !newcomers.is_empty() {
        clauses.push(format!("time for {newcomers}"));
    }
    clauses.join("; ")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::domain::time::{Moment, Span};

    /// A change with no cause is a new block.
    fn summary_of(changes: &[(&str, Option<Cause>)]) -> String {
        let span = Span::new(Moment::UNIX_EPOCH, Moment::UNIX_EPOCH);
        let change = |(task, cause): &(&str, Option<Cause>)| Change {
            task: (*task).into(),
            title: String::new(),
            from: cause.is_some().then_some(span),
            to: Some(span),
            cause: cause.clone(),
            who: Default::default(),
            taken_from: None,
        };
        summary(Zone::UTC, &Vec::from_iter(changes.iter().map(change)))
    }

    #[test]
    fn causes_lead_and_come_once() {
        let taken = || {
            Some(Cause::Meeting {
                title: "Offsite".into(),
            })
        };
        assert_eq!(
            summary_of(&[
                ("report", None),
                ("gym", None),
                ("report", taken()),
                ("call", taken()),
                ("report", taken())
            ]),
            r#""Offsite" took the time of "report" and "call"; time for "gym""#
        );
    }

    #[test]
    fn many_causes_are_counted() {
        let changes = [
            ("a", Cause::UserMoved),
            ("b", Cause::TaskEdited),
            ("c", Cause::TaskDone),
            ("d", Cause::UserTicked),
        ];
        assert_eq!(
            summary_of(&changes.map(|(task, cause)| (task, Some(cause)))),
            r#"you moved "a"; "b": its task changed; 2 more causes"#
        );
    }
}
