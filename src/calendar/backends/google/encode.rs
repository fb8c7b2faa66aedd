//! From our types to the bodies of inserts and patches.

use chrono::SubsecRound;
use google_calendar3::api;
use google_calendar3::common::remove_json_null_values;
use serde_json::{Map, Value, json};

use crate::calendar::{Content, Field, Reminder, Time};
use crate::domain::time::Moment;

/// Google refuses a reminder that comes more than four weeks ahead.
const MAX_REMINDER_MINUTES: u32 = 40_320;

pub fn event(content: &Content) -> api::Event {
    let text = |text: &String| Some(text.clone()).filter(|text| !text.is_empty());
    let at = |moment: Moment| api::EventDateTime {
        date_time: Some(moment.trunc_subsecs(0)),
        ..Default::default()
    };
    let on = |date| api::EventDateTime {
        date: Some(date),
        ..Default::default()
    };
    let (start, end) = match content.time {
        Time::Exact(span) => (at(span.start), at(span.end)),
        Time::Days(first, end) => (on(first), on(end)),
    };
    let guest = |email: &String| api::EventAttendee {
        email: Some(email.clone()),
        ..Default::default()
    };
    let private = Some(content.properties.clone().into_iter().collect());
    api::Event {
        start: Some(start),
        end: Some(end),
        summary: text(&content.title),
        description: text(&content.description),
        location: text(&content.location),
        color_id: content.color.map(|color| color.to_string()),
        reminders: Some(reminders(content.reminder)),
        transparency: Some(
            if content.free {
                "transparent"
            } else {
                "opaque"
            }
            .into(),
        ),
        attendees: (!content.guests.is_empty()).then(|| content.guests.iter().map(guest).collect()),
        extended_properties: Some(api::EventExtendedProperties {
            private,
            shared: None,
        }),
        ..Default::default()
    }
}

fn reminders(reminder: Reminder) -> api::EventReminders {
    let overrides = match reminder {
        Reminder::Minutes(minutes) => {
            let minutes = minutes.min(MAX_REMINDER_MINUTES).try_into().ok();
            vec![api::EventReminder {
                method: Some("popup".into()),
                minutes,
            }]
        }
        Reminder::None | Reminder::Other => Vec::new(),
    };
    api::EventReminders {
        use_default: Some(reminder == Reminder::Other),
        overrides: Some(overrides),
    }
}

/// A patch of `fields` and the properties. A list is replaced whole, so guests who stay are taken from `attendees`,
/// with their replies.
pub fn patch(content: &Content, fields: &[Field], attendees: &[api::EventAttendee]) -> Value {
    let mut event = event(content);
    let mut guests = event.attendees.take().unwrap_or_default();
    for known in attendees {
        let email = known.email.as_deref().map(str::to_lowercase);
        match guests.iter_mut().find(|guest| guest.email == email) {
            Some(guest) => guest.clone_from(known),
            None if known.self_ == Some(true) => guests.push(known.clone()),
            None => {}
        }
    }
    let mut whole = json!(api::Event {
        attendees: Some(guests),
        ..event
    });
    remove_json_null_values(&mut whole);
    // Objects are merged, so the other kind of time has to be cleared.
    let other_kind = if matches!(content.time, Time::Exact(_)) {
        "date"
    } else {
        "dateTime"
    };
    whole["start"][other_kind] = Value::Null;
    whole["end"][other_kind] = Value::Null;
    // A key that `whole` lacks comes out as null, which clears it.
    let keys = fields
        .iter()
        .flat_map(|field| keys(*field))
        .chain(&["extendedProperties"]);
    keys.map(|&key| (key.to_owned(), whole[key].clone()))
        .collect::<Map<_, _>>()
        .into()
}

fn keys(field: Field) -> &'static [&'static str] {
    match field {
        Field::Time => &["start", "end"],
        Field::Title => &["summary"],
        Field::Description => &["description"],
        Field::Location => &["location"],
        Field::Color => &["colorId"],
        Field::Reminder => &["reminders"],
        Field::Free => &["transparency"],
        Field::Guests => &["attendees"],
    }
}

#[cfg(test)]
mod tests {
    use super::super::decode::{Reading, read};
    use super::*;
    use crate::domain::time::Span;

    fn content() -> Content {
        Content {
            time: Time::Exact(Span::new(
                "2027-01-04T09:00:00Z".parse().unwrap(),
                "2027-01-04T10:00:00Z".parse().unwrap(),
            )),
            title: "Report".into(),
            description: "a &amp; b".into(),
            location: String::new(),
            color: Some(11),
            reminder: Reminder::Minutes(10),
            free: true,
            guests: vec!["ana@example.com".into(), "bo@example.com".into()],
            properties: [("task".into(), "report".into())].into(),
        }
    }

    #[test]
    fn what_is_written_reads_back_the_same() {
        for reminder in [Reminder::None, Reminder::Minutes(0), Reminder::Other] {
            let written = Content {
                reminder,
                ..content()
            };
            assert!(
                matches!(read(event(&written)), Reading::Live(event) if event.content == written)
            );
        }
    }

    #[test]
    fn a_patch_holds_the_named_fields_and_clears_those_that_are_unset() {
        let expected = json!({
            "start": {"dateTime": "2027-01-04T09:00:00Z", "date": null},
            "end": {"dateTime": "2027-01-04T10:00:00Z", "date": null},
            "location": null,
            "extendedProperties": {"private": {"task": "report"}},
        });
        assert_eq!(
            patch(&content(), &[Field::Time, Field::Location], &[]),
            expected
        );
    }

    #[test]
    fn guests_who_stay_keep_their_replies() {
        let ana = json!({"email": "Ana@example.com", "responseStatus": "accepted"});
        let me = json!({"email": "me@example.com", "self": true});
        let known: Vec<_> =
            serde_json::from_value(json!([ana, me, {"email": "cy@example.com"}])).unwrap();
        assert_eq!(
            patch(&content(), &[Field::Guests], &known)["attendees"],
            json!([ana, {"email": "bo@example.com"}, me])
        );
    }
}
