//! What is assumed of events. Each probe has an event of its own, and makes the calls that a cycle makes.

use chrono::TimeDelta;

use super::{Miss, Outcome, Probe, Scratch, expect, expect_refusal};
use crate::calendar::{Account, Content, Error, Event, Field, Query, Reminder, Time};
use crate::domain::event_rule::Answer;
use crate::domain::time::Span;

pub fn probes<'a>(scratch: &'a Scratch) -> [Probe<'a>; 13] {
    [
        (
            "new-event",
            "An event takes the id that it is given, and is listed at once",
            Box::pin(new_event(scratch)),
        ),
        (
            "properties",
            "A private property keeps 1,024 characters, and events can be listed by it",
            Box::pin(properties(scratch)),
        ),
        (
            "description",
            "A description of 8,192 characters reads back as written",
            Box::pin(description(scratch)),
        ),
        (
            "no-reminder",
            "\"No reminders\" reads back as written",
            Box::pin(no_reminder(scratch)),
        ),
        (
            "taken-id",
            "A second insert with the same id is a conflict",
            Box::pin(taken_id(scratch)),
        ),
        (
            "bad-request",
            "An id with the wrong characters is refused for good, with a reason",
            Box::pin(bad_request(scratch)),
        ),
        (
            "unknown-id",
            "An id that was never used is not found",
            Box::pin(unknown_id(scratch)),
        ),
        (
            "patch",
            "A patch sets the time, clears a field by null, and leaves the rest",
            Box::pin(patch(scratch)),
        ),
        (
            "stale-patch",
            "A patch with an old etag fails",
            Box::pin(stale_patch(scratch)),
        ),
        (
            "stale-delete",
            "A deletion with an old etag fails",
            Box::pin(stale_delete(scratch)),
        ),
        (
            "deleted-event",
            "A deleted event is not listed, reads as cancelled, and keeps its id",
            Box::pin(deleted_event(scratch)),
        ),
        (
            "declined",
            "A declined event is still listed, with the answer",
            Box::pin(declined(scratch)),
        ),
        (
            "moved",
            "An event that is moved to another calendar keeps its id and properties, and reads as cancelled in the old",
            Box::pin(moved(scratch)),
        ),
    ]
}

fn is_conflict(error: &Error) -> bool {
    *error == Error::Conflict
}

/// As Google holds it now.
async fn read_back(scratch: &Scratch<'_>, event: &Event) -> Result<Event, Miss> {
    let found = scratch
        .google
        .event(&scratch.calendar.id, &event.id)
        .await?;
    found.ok_or_else(|| Miss::Differs("the event was deleted".to_owned()))
}

async fn round_trip(scratch: &Scratch<'_>, content: &Content) -> Result<Event, Miss> {
    read_back(scratch, &scratch.insert(content).await?).await
}

async fn new_event(scratch: &Scratch<'_>) -> Outcome {
    let (id, content) = (Scratch::new_id(), scratch.content());
    let event = scratch
        .google
        .insert(&scratch.calendar.id, &id, &content)
        .await?;
    expect(id == *event.id, "it got another id")?;
    let listed = scratch.listed(&id).await?;
    expect(
        listed.is_some_and(|listed| listed.content.time == content.time),
        "the listing lacks it, or has another time",
    )
}

async fn properties(scratch: &Scratch<'_>) -> Outcome {
    let mut content = scratch.content();
    scratch.insert(&content).await?;
    let long = "{\"é\":1} ".repeat(128);
    let more = [
        ("wanted".to_owned(), "1".to_owned()),
        ("long".to_owned(), long.clone()),
    ];
    content.properties.extend(more);
    let event = round_trip(scratch, &content).await?;
    expect(
        event.content.properties.get("long") == Some(&long),
        "it came back changed",
    )?;
    let query = Query::Property("wanted", "1");
    let found = scratch
        .google
        .events(&scratch.calendar.id, query)
        .await?
        .events;
    expect(
        found.iter().map(|found| &found.id).eq([&event.id]),
        &format!("the listing has {} events for the one", found.len()),
    )
}

async fn description(scratch: &Scratch<'_>) -> Outcome {
    let content = Content {
        description: format!(
            "{:_<8192}",
            "é &amp; \"x \"\n\nhttps://example.com/ <b>a</b>"
        ),
        ..scratch.content()
    };
    let held = round_trip(scratch, &content).await?.content.description;
    let length = held.chars().count();
    expect(
        held == content.description,
        &format!("it came back changed, with {length} characters"),
    )
}

async fn no_reminder(scratch: &Scratch<'_>) -> Outcome {
    let event = round_trip(scratch, &scratch.content()).await?;
    expect(
        event.content.reminder == Reminder::None,
        "it has the calendar's reminders, or others",
    )
}

async fn taken_id(scratch: &Scratch<'_>) -> Outcome {
    let content = scratch.content();
    let event = scratch.insert(&content).await?;
    let again = scratch
        .google
        .insert(&scratch.calendar.id, &event.id, &content);
    expect_refusal(again.await, is_conflict, "it succeeded")
}

async fn bad_request(scratch: &Scratch<'_>) -> Outcome {
    let content = scratch.content();
    let reply = scratch
        .google
        .insert(&scratch.calendar.id, "wxyz-wxyz", &content);
    let is_refusal = |error: &Error| matches!(error, Error::Refused(_));
    expect_refusal(reply.await, is_refusal, "it succeeded")
}

async fn unknown_id(scratch: &Scratch<'_>) -> Outcome {
    let id = Scratch::new_id();
    let reply = scratch.google.event(&scratch.calendar.id, &id).await;
    let is_not_found = |error: &Error| *error == Error::NotFound;
    expect_refusal(
        reply,
        is_not_found,
        "it reads as an event, or as a deleted one",
    )
}

/// An hour later, with no location, and with another property in the place of the first.
async fn change(scratch: &Scratch<'_>, event: &Event) -> Result<Content, Error> {
    let content = Content {
        time: Time::Exact(Span::new(
            scratch.span.end,
            scratch.span.end + TimeDelta::hours(1),
        )),
        location: String::new(),
        properties: [("second".to_owned(), "2".to_owned())].into(),
        ..scratch.content()
    };
    let fields = [Field::Time, Field::Location];
    let reply = scratch
        .google
        .update(&scratch.calendar.id, event, &content, &fields);
    reply.await.map(|_| content)
}

async fn patch(scratch: &Scratch<'_>) -> Outcome {
    let event = scratch.insert(&scratch.content()).await?;
    let sent = change(scratch, &event).await?;
    let held = read_back(scratch, &event).await?.content;
    expect(held.time == sent.time, "the time was not set")?;
    expect(held.location.is_empty(), "the field was not cleared")?;
    let has_both = ["trial", "second"]
        .iter()
        .all(|key| held.properties.contains_key(*key));
    expect(
        held.title == sent.title && has_both,
        "something else was lost",
    )
}

/// An event that has been changed since this reading of it.
async fn stale(scratch: &Scratch<'_>) -> Result<Event, Error> {
    let event = scratch.insert(&scratch.content()).await?;
    change(scratch, &event).await.map(|_| event)
}

async fn stale_patch(scratch: &Scratch<'_>) -> Outcome {
    let event = stale(scratch).await?;
    let reply = change(scratch, &event).await;
    expect_refusal(
        reply,
        is_conflict,
        "it succeeded, and would overwrite an edit",
    )
}

async fn stale_delete(scratch: &Scratch<'_>) -> Outcome {
    let event = stale(scratch).await?;
    let reply = scratch.google.delete(&scratch.calendar.id, &event).await;
    expect_refusal(
        reply,
        is_conflict,
        "it succeeded, and would delete an edited event",
    )
}

async fn deleted_event(scratch: &Scratch<'_>) -> Outcome {
    let (google, calendar) = (scratch.google, &scratch.calendar.id);
    let event = scratch.insert(&scratch.content()).await?;
    google.delete(calendar, &event).await?;
    expect(
        scratch.listed(&event.id).await?.is_none(),
        "it is still listed",
    )?;
    let found = google.event(calendar, &event.id).await?;
    expect(found.is_none(), "it does not read as cancelled")?;
    let again = google.insert(calendar, &event.id, &event.content).await;
    expect_refusal(again, is_conflict, "its id could be used again")
}

async fn declined(scratch: &Scratch<'_>) -> Outcome {
    let event = scratch.insert(&scratch.content()).await?;
    scratch.google.decline(&scratch.calendar.id, &event).await?;
    let listed = scratch.listed(&event.id).await?;
    let mut attendees = listed.iter().flat_map(|event| &event.attendees);
    expect(
        attendees.any(|attendee| attendee.answer == Answer::Declined),
        "the listing lacks it, or the answer",
    )
}

async fn moved(scratch: &Scratch<'_>) -> Outcome {
    let (google, calendar) = (scratch.google, &scratch.calendar.id);
    let second = scratch.second.as_ref().ok_or(Miss::Untried(
        "only a link for calendar = \"primary\" or an id may move events",
    ))?;
    let event = scratch.insert(&scratch.content()).await?;
    google.move_event(calendar, &event, second).await?;
    let there = google.event(second, &event.id).await;
    expect(there != Err(Error::NotFound), "it has another id")?;
    expect(
        there?.is_some_and(|there| there.content.properties.contains_key("trial")),
        "its properties are gone",
    )?;
    let left = google.event(calendar, &event.id).await?;
    expect(left.is_none(), "the old calendar still has it")
}
