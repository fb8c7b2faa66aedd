//! What the user does in the calendar.

use chrono::TimeDelta;

use super::google::{Entry, Google, PRIMARY, meeting};
use super::phone::{self, LATER, MORE};
use super::setup::HORIZON;
use super::shown::job_of;
use super::step::{Hand, ZONE};
use crate::calendar::{Content, Reminder, Time};
use crate::domain::block::Outcome;
use crate::domain::time::{Moment, Span, date_of};

/// Well within the time for which past blocks are watched.
pub const RECENT: TimeDelta = TimeDelta::days(10);

/// The event that they acted on, as it was before. With `primary`, blocks go to the primary calendar.
pub fn act(google: &mut Google, hand: Hand, primary: bool, now: Moment) -> Option<Entry> {
    let target = google.target(primary).map(str::to_owned);
    let is_watched =
        |entry: &Entry| Some(&entry.calendar) == target.as_ref() && entry.span().end > now - RECENT;
    // One that comes from the far past and goes again before a cycle has seen it leaves no trace.
    let is_at_hand = |entry: &Entry| entry.is_block() && is_watched(entry) && !entry.is_revived;
    let block = |which| choose(google, which, is_at_hand);
    // An event that is back from the bin is only noticed once the plan reaches as far.
    let is_near = |span: Span| span.start < now + HORIZON;
    let index = match hand {
        Hand::Meet(at, minutes) => return meet(google, at.span(now, minutes)),
        Hand::MeetOn(which) => {
            return block(which).and_then(|index| meet(google, google.entries[index].span()));
        }
        Hand::TheyMeet(at, minutes) => {
            google.theirs.push(at.span(now, minutes));
            return None;
        }
        Hand::More(which) => return phone::instruct(google, block(which)?, MORE, now),
        Hand::Later(which) => return phone::instruct(google, block(which)?, LATER, now),
        Hand::Capture(task, at, minutes) => {
            phone::capture(google, &target?, task, at.span(now, minutes));
            return None;
        }
        Hand::Intrude(at) => {
            phone::intrude(google, &target?, at.span(now, 60));
            return None;
        }
        Hand::DeleteCalendar => {
            // Blocks that are no longer watched would not be written again.
            if !primary
                && google
                    .entries
                    .iter()
                    .all(|entry| !entry.is_block() || entry.span().end > now - RECENT)
            {
                google.calendars.retain(|calendar| calendar.primary);
                google.entries.retain(|entry| entry.calendar == PRIMARY);
            }
            return None;
        }
        Hand::Cancel(which) => choose(google, which, |entry| entry.is_users() && !entry.is_deleted),
        Hand::Undelete(which) => choose(google, which, |entry| {
            entry.is_in_bin
                && !entry.bears_an_instruction()
                && is_watched(entry)
                && is_near(entry.span())
                && !entry.event.content.properties.is_empty()
        }),
        Hand::Drag(which, at) => block(which)
            .filter(|&index| !google.entries[index].was_closed || is_near(at.span(now, 0))),
        Hand::Revive(which, _) => choose(google, which, |entry| {
            entry.is_block()
                && Some(&entry.calendar) == target.as_ref()
                && entry.span().end < now - RECENT * 4
                && !entry.event.content.properties.is_empty()
        }),
        Hand::Resize(which, _) | Hand::Copy(which, _) => block(which),
        Hand::Delete(which) | Hand::AllDay(which) | Hand::Rename(which) | Hand::Annotate(which) => {
            block(which)
        }
        Hand::Tick(which) | Hand::Finish(which) | Hand::Unmark(which) | Hand::Strip(which) => {
            block(which)
        }
    }?;
    let before = google.entries[index].clone();
    if let Hand::Copy(_, at) = hand {
        let id = google.fresh();
        let time = Time::Exact(at.span(now, before.span().length().num_minutes()));
        google
            .add(
                &before.calendar,
                &id,
                &Content {
                    time,
                    ..before.event.content
                },
            )
            .unwrap();
        return None;
    }
    if let Hand::Delete(_) | Hand::AllDay(_) = hand {
        google.pruned.extend(job_of(&before).map(|(task, _)| task));
        // The mark goes with it, and the deletion of a pinned block that it closed may still be owed.
        if before.mark == Some(Outcome::Finished) {
            let is_closed = |entry: &&mut Entry| entry.is_held && job_of(entry) == job_of(&before);
            google
                .entries
                .iter_mut()
                .filter(is_closed)
                .for_each(|entry| entry.was_closed = true);
        }
    }
    google.change(index, |entry| edit(entry, hand, now));
    Some(before)
}

fn choose(google: &Google, which: usize, test: impl Fn(&Entry) -> bool) -> Option<usize> {
    let mut found: Vec<usize> = (0..google.entries.len())
        .filter(|&index| test(&google.entries[index]))
        .collect();
    found.sort_by_key(|&index| {
        (
            google.entries[index].span(),
            &google.entries[index].event.content.title,
        )
    });
    found.get(which.checked_rem(found.len())?).copied()
}

fn meet(google: &mut Google, span: Span) -> Option<Entry> {
    let id = google.fresh();
    google.add(PRIMARY, &id, &meeting(span)).unwrap();
    None
}

fn edit(entry: &mut Entry, hand: Hand, now: Moment) {
    let span = entry.span();
    entry.is_revived = matches!(hand, Hand::Revive(..));
    match hand {
        Hand::Drag(_, at) | Hand::Revive(_, at) => {
            put(entry, at.span(now, span.length().num_minutes()))
        }
        Hand::Resize(_, minutes) => put(
            entry,
            Span::new(span.start, span.start + TimeDelta::minutes(minutes)),
        ),
        Hand::Cancel(_) => entry.is_deleted = true,
        Hand::Delete(_) => {
            (entry.is_deleted, entry.is_in_bin, entry.was_closed) = (true, true, true)
        }
        Hand::Undelete(_) => {
            (entry.is_deleted, entry.is_in_bin, entry.is_held) = (false, false, false)
        }
        Hand::Tick(_) => mark(entry, Some(Outcome::Ticked)),
        Hand::Finish(_) => mark(entry, Some(Outcome::Finished)),
        Hand::Unmark(_) => mark(entry, None),
        Hand::Rename(_) => entry.event.content.title.push('!'),
        Hand::Strip(_) => entry.event.content.properties.clear(),
        Hand::Annotate(_) => {
            let content = &mut entry.event.content;
            content.description = "mine".to_owned();
            content.color = Some(5);
            content.reminder = Reminder::Minutes(5);
        }
        Hand::AllDay(_) => {
            let day = date_of(*ZONE, span.start);
            entry.event.content.time = Time::Days(day, day + TimeDelta::days(1));
            entry.is_taken_over = true;
            entry.was_closed = true;
        }
        Hand::Meet(..)
        | Hand::MeetOn(_)
        | Hand::TheyMeet(..)
        | Hand::Copy(..)
        | Hand::More(_)
        | Hand::Later(_)
        | Hand::Capture(..)
        | Hand::Intrude(_)
        | Hand::DeleteCalendar => {}
    }
}

/// A block that is put back where it was written shows no sign of having been away.
fn put(entry: &mut Entry, span: Span) {
    if span != entry.span() {
        entry.event.content.time = Time::Exact(span);
        entry.is_held = entry
            .written
            .as_ref()
            .is_some_and(|written| written.time != Time::Exact(span));
    }
}

pub fn mark(entry: &mut Entry, mark: Option<Outcome>) {
    let title = &mut entry.event.content.title;
    let bare = title
        .split_once(' ')
        .filter(|_| entry.mark.is_some())
        .map_or(title.as_str(), |(_, rest)| rest);
    let word = mark.map_or("", |mark| {
        if mark == Outcome::Finished {
            "DONE "
        } else {
            "x "
        }
    });
    *title = format!("{word}{bare}");
    entry.mark = mark;
    entry.was_closed |= mark == Some(Outcome::Finished);
}
