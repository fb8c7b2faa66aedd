use super::*;

/// The page that a reply with this body gives, by the road that google-calendar3 would take.
fn page(body: &str) -> Option<Listing> {
    let reply = serde_json::from_str(body).map(|page| (Response::default(), page));
    events(reply.map_err(|error| CallError::JsonDecodeError(body.into(), error)))
        .unwrap()
        .map(|page| page.content)
}

/// A page with one meeting from 09:00 to 10:00 UTC for each set of changes, numbered from 0.
fn listing(changes: &[Value]) -> Listing {
    let meeting = |(id, changes): (usize, &Value)| {
        let start = json!({"dateTime": "2027-01-04T10:00:00+01:00"});
        let end = json!({"dateTime": "2027-01-04T10:00:00Z"});
        let mut event = json!({"id": id.to_string(), "start": start, "end": end});
        event
            .as_object_mut()
            .unwrap()
            .extend(changes.as_object().unwrap().clone());
        event
    };
    let items: Vec<_> = changes.iter().enumerate().map(meeting).collect();
    page(
        &json!({"kind": "calendar#events", "timeZone": "Europe/Berlin", "items": items})
            .to_string(),
    )
    .unwrap()
}

#[test]
fn an_event_is_busy_unless_it_is_known_not_to_be() {
    assert_eq!(
        listing(&[json!({"eventType": "workingLocation"})]).events,
        []
    );
    let answer = |own: bool, status: &str| json!({"attendees": [{"email": "a@b.c", "self": own, "responseStatus": status}]});
    for (changes, busy) in [
        (json!({"status": "tentative"}), true),
        (json!({"eventType": "outOfOffice"}), true),
        (json!({"eventType": "somethingNew"}), true),
        (answer(true, "needsAction"), true),
        (answer(false, "declined"), true),
        (answer(true, "declined"), false),
        (json!({"transparency": "transparent"}), false),
        (json!({"eventType": "birthday"}), false),
    ] {
        assert_eq!(
            listing(std::slice::from_ref(&changes)).events[0]
                .instance(Zone::UTC)
                .details
                .is_busy(),
            busy,
            "{changes}"
        );
    }
    let tombstone = listing(&[json!({"status": "cancelled", "start": null, "end": null})]);
    assert!(tombstone.events.is_empty() && tombstone.unreadable.is_empty());
}

#[test]
fn a_bad_field_costs_neither_the_page_nor_the_event() {
    let listing = listing(&[
        json!({"sequence": 1_u64 << 40, "created": "never"}),
        json!({"extendedProperties": {"private": {"kept": "yes", "lost": null}}}),
        json!({"start": {"dateTime": "2027-01-04T10:00:00"}}),
        json!({"start": {"dateTime": "2027-01-04T04:00:00", "timeZone": "America/New_York"}}),
    ]);
    let hour = Span::new(
        "2027-01-04T09:00:00Z".parse().unwrap(),
        "2027-01-04T10:00:00Z".parse().unwrap(),
    );
    assert_eq!(
        listing
            .events
            .iter()
            .map(|event| event.content.time)
            .collect::<Vec<_>>(),
        [Time::Exact(hour); 4]
    );
    assert_eq!(listing.events[1].content.properties["kept"], "yes");
}

#[test]
fn a_busy_event_without_a_usable_time_is_named() {
    let listing = listing(&[
        json!({"start": {"dateTime": "2027-02-30T10:00:00Z"}}),
        json!({"end": {"dateTime": "+12027-01-04T10:00:00Z"}}),
        json!({"end": {"dateTime": "2027-01-04T08:00:00Z"}}),
        json!({"end": {"date": "2027-01-05"}}),
        json!({"start": 7}),
        json!({"start": 7, "transparency": "transparent"}),
        json!({}),
    ]);
    assert_eq!(listing.unreadable, ["0", "1", "2", "3", "4"]);
    assert_eq!(listing.events.len(), 1);
}

#[test]
fn a_day_that_ends_on_its_own_date_is_one_day() {
    let listing =
        listing(&[json!({"start": {"date": "2027-01-05"}, "end": {"date": "2027-01-05"}})]);
    assert_eq!(
        listing.events[0].content.time,
        Time::Days("2027-01-05".parse().unwrap(), "2027-01-06".parse().unwrap())
    );
}

#[test]
fn only_a_page_of_events_can_say_that_a_calendar_is_empty() {
    for body in [
        "",
        "{}",
        "[]",
        "<html>",
        r#"{"kind": "calendar#calendar"}"#,
        r#"{"kind": "calendar#events", "items": 1}"#,
    ] {
        assert_eq!(page(body), None, "{body}");
    }
    assert_eq!(
        page(r#"{"kind": "calendar#events"}"#),
        Some(Listing::default())
    );
}
