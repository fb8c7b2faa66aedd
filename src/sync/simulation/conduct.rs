//! What no cycle may do, however it ends.

use super::connection::{Deed, Ending, Kind};
use super::google::{Entry, patch};
use super::phone::{asked, less_taken_off, told};
use super::picture::Picture;
use super::shown::{Shown, job_of};
use super::step::{Ask, ZONE};
use super::tally::{Check, count};
use super::world::World;
use super::{Verdict, ensure};
use crate::calendar::{Error, Field};
use crate::domain::time::Moment;
use crate::sync::{Mode, Report};
use crate::text::change::sentence;
use crate::text::format;

/// Whether this request lets the pinned blocks of `task` go.
pub fn frees(ask: Ask, task: char) -> bool {
    match ask {
        Ask::Move(own, _) | Ask::Unpin(own) | Ask::Finish(own) => own == task,
        Ask::Undo | Ask::Restore(_) | Ask::Purge => true,
        Ask::Sync | Ask::Replan(_) | Ask::Reopen(_) => false,
    }
}

pub fn judge(world: &World, ask: Ask, ending: &Ending) -> Verdict {
    for deed in ending.log.iter().filter(|deed| !is_beside_the_plan(deed)) {
        match deed {
            Deed::Updated {
                before,
                after,
                fields,
                at,
            } => {
                may_update(before, after, fields)?;
                if fields.contains(&Field::Time) {
                    may_move(world, ask, deed, before, *at)?;
                }
            }
            Deed::Deleted(entry, at) => may_move(world, ask, deed, entry, *at)?,
            Deed::Inserted(entry, at) => {
                let start = entry.span().start;
                let was_shown = |(task, _)| world.ever_shown.contains(&(task, entry.span()));
                let is_restored =
                    world.round.has_lost_calendar && job_of(entry).is_some_and(was_shown);
                ensure!(
                    start <= ending.began || *at < start || is_restored,
                    "a block is not written once its time has come",
                    "{}",
                    entry.name()
                );
            }
            _ => {}
        }
    }
    ensure!(
        world.google.calendars.len() <= 2,
        "nothing is doubled",
        "it made a second calendar"
    );
    ensure!(
        world.round.has_forgotten || world.has_doubtful_database || !says_behind(ending),
        "a database that is current is believed",
        "it was taken for a backup"
    );
    heeds_doubt(ending)
}

/// `phone` judges those.
fn is_beside_the_plan(deed: &Deed) -> bool {
    deed.entry()
        .is_some_and(|entry| entry.is_notice() || entry.captures().is_some())
}

pub fn says_behind(ending: &Ending) -> bool {
    let reports = ending.outcome.iter().flatten();
    let mut warnings = reports.flat_map(Report::warnings);
    warnings.any(|warning| warning.contains("behind the calendar"))
}

fn may_update(before: &Entry, after: &Entry, fields: &[Field]) -> Verdict {
    let name = before.name();
    ensure!(
        !before.is_users(),
        "2: it touches only its own events",
        "it changed {name}"
    );
    ensure!(
        before.event.content != after.event.content,
        "6: no change, no writes",
        "{name} is as it was"
    );
    let mut cleared = before.event.content.clone();
    cleared.title = less_taken_off(&cleared.title, &after.event.content.title);
    let mut others = fields.to_vec();
    others.retain(|field| match field {
        Field::Time => false,
        Field::Title => cleared.title != after.event.content.title,
        _ => true,
    });
    let mut as_written = cleared.clone();
    before
        .written
        .iter()
        .for_each(|written| patch(&mut as_written, written, &others));
    as_written
        .properties
        .clone_from(&before.event.content.properties);
    ensure!(
        as_written == cleared,
        "2: the user's edit wins",
        "it overwrote {others:?} of {name}"
    );
    Ok(())
}

fn may_move(world: &World, ask: Ask, deed: &Deed, entry: &Entry, at: Moment) -> Verdict {
    count(Check::Write);
    let name = entry.name();
    ensure!(
        !entry.is_users(),
        "2: it touches only its own events",
        "it deleted {name}"
    );
    if asked::asks_for_it(entry) {
        return Ok(());
    }
    ensure!(
        entry.span().start > at,
        "1: a block that has started never moves",
        "{name}"
    );
    ensure!(
        entry.mark.is_none(),
        "2: the user's edit wins",
        "{name} is marked"
    );
    let Some((task, occurrence)) =
        job_of(entry).filter(|&(task, _)| entry.is_held && !frees(ask, task))
    else {
        return Ok(());
    };
    let is_closed = |other: &Entry| {
        other.was_closed
            && job_of(other) == Some((task, occurrence.clone()))
            && (!other.is_in_bin && !other.is_taken_over || task == 'h')
    };
    let is_unwanted = world.round.withdrawn.contains(&task)
        || world.may_be_marked_later(task, entry.span())
        || world.google.entries.iter().chain([entry]).any(is_closed);
    let is_elsewhere = world.google.target(world.setup.primary) != Some(&entry.calendar);
    ensure!(
        is_unwanted || (matches!(deed, Deed::Deleted(..)) && is_elsewhere),
        "2: the user's edit wins",
        "{name} is pinned"
    );
    Ok(())
}

/// After a calendar could not be read nothing is written, and the user is told.
fn heeds_doubt(ending: &Ending) -> Verdict {
    let is_doubt = |deed: &Deed| match deed {
        Deed::Failed(Kind::Read, error) => !matches!(error, Error::NotFound | Error::Conflict),
        _ => false,
    };
    // A reading that follows a write may be about that write alone.
    let reading = ending
        .log
        .iter()
        .take_while(|deed| matches!(deed, Deed::Struck(Kind::Read) | Deed::Failed(Kind::Read, _)));
    if reading.into_iter().any(is_doubt) {
        count(Check::Doubt);
        let notices = ending
            .log
            .iter()
            .filter_map(Deed::entry)
            .filter(|entry| entry.is_notice());
        ensure!(
            ending.writes() == notices.count(),
            "5: doubt changes nothing",
            "it wrote"
        );
        ensure!(
            matches!(ending.outcome, Some(Err(_))),
            "5: doubt changes nothing",
            "it did not fail"
        );
    }
    Ok(())
}

/// For the first cycle of a round: while the other person cannot be seen, the blocks that are with them stay.
pub fn holds_the_unseen(world: &World, ending: &Ending) -> Verdict {
    if !matches!(
        ending.log[..],
        [
            Deed::Struck(Kind::FreeBusy),
            Deed::Failed(Kind::FreeBusy, _),
            ..
        ]
    ) {
        return Ok(());
    }
    let is_with = |task: &char| {
        world
            .setup
            .tasks
            .get(task)
            .is_some_and(|chore| chore.with.is_some())
    };
    let is_held = |entry: &Entry| {
        job_of(entry)
            .is_some_and(|(task, _)| is_with(&task) && !world.round.touched.contains(&task))
    };
    let is_moved = |deed: &Deed| match deed {
        Deed::Deleted(entry, _) => is_held(entry),
        Deed::Updated { before, fields, .. } => fields.contains(&Field::Time) && is_held(before),
        _ => false,
    };
    ensure!(
        !ending.log.iter().any(is_moved),
        "5: doubt changes nothing",
        "a block with the other person moved"
    );
    // An edit of such a task can widen the time that is asked about, and the second request may be answered.
    let may_ask_again = world.round.touched.iter().any(is_with);
    ensure!(
        may_ask_again || ending.success().is_err(),
        "5: doubt changes nothing",
        "it did not fail"
    );
    Ok(())
}

/// A block that goes to another calendar is made again there, so a cycle that deletes outside the `target` is let be.
pub fn updates_in_place(ending: &Ending, target: Option<&str>) -> Verdict {
    let withdraws =
        |deed: &Deed| matches!(deed, Deed::Deleted(old, _) if Some(&*old.calendar) != target);
    if ending.log.iter().any(withdraws) {
        return Ok(());
    }
    for deed in ending.log.iter().filter(|deed| !is_beside_the_plan(deed)) {
        let Deed::Deleted(old, _) = deed else {
            continue;
        };
        let is_again = |deed: &Deed| matches!(deed, Deed::Inserted(new, _) if job_of(new) == job_of(old) && new.calendar == old.calendar);
        ensure!(
            !ending.log.iter().any(is_again),
            "6: a block is updated in place",
            "{} was made again",
            old.name()
        );
    }
    Ok(())
}

/// For a request that is said to have succeeded.
pub fn is_carried_out(picture: &Picture, ask: Ask) -> Verdict {
    count(Check::of(ask));
    let now = picture.world.now;
    let mut to_come = picture.blocks.iter().filter(|block| !block.is_history(now));
    let is_done =
        match ask {
            Ask::Move(task, at) => to_come
                .any(|b: &Shown| b.task == task && b.pinned && b.span.start == at.moment(now)),
            Ask::Unpin(task) => !to_come
                .any(|block| block.task == task && block.pinned && !picture.is_rewound(block)),
            Ask::Purge => to_come.all(|block| picture.is_rewound(block)),
            // Of these, the promises say all that the calendar can show.
            Ask::Sync
            | Ask::Replan(_)
            | Ask::Undo
            | Ask::Restore(_)
            | Ask::Finish(_)
            | Ask::Reopen(_) => true,
        };
    ensure!(is_done, "a request is carried out", "{ask:?}");
    if ask == Ask::Purge {
        told::has_no_notices(picture.world)?;
    }
    Ok(())
}

/// The cycle as the trace tells it.
pub fn lines(ending: &Ending, mode: Mode) -> Vec<String> {
    let line = |deed: &Deed| match deed {
        Deed::Inserted(entry, _) => format!("inserts {}", entry.name()),
        Deed::Deleted(entry, _) => format!("deletes {}", entry.name()),
        Deed::Updated {
            before,
            after,
            fields,
            ..
        } => {
            format!(
                "updates {fields:?} of {} to {}",
                before.name(),
                format::span(*ZONE, after.span())
            )
        }
        Deed::Described => "writes the memo".to_owned(),
        Deed::Failed(kind, error) => format!("{kind:?} fails: {error}"),
        Deed::Struck(kind) => format!("the fault strikes at a {kind:?}"),
    };
    let mut lines: Vec<String> = ending.log.iter().map(line).collect();
    match &ending.outcome {
        None => lines.push("is killed".to_owned()),
        Some(Err(error)) => lines.push(format!("ends with: {error}")),
        Some(Ok(report)) if mode == Mode::Execute => {
            let changes = report.changes.iter().filter(|change| change.from.is_some());
            lines.extend(changes.map(|change| format!("says: {}", sentence(*ZONE, change))));
            lines.extend(
                report
                    .failures
                    .iter()
                    .chain(&report.warnings())
                    .map(|text| format!("says: {text}")),
            );
        }
        Some(Ok(_)) => {}
    }
    lines
}
