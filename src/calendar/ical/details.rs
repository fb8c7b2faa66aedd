//! What a VEVENT says besides its times.

use super::components::Component;
use super::property::Property;
use super::values;
use super::values::{Length, TimeValue};
use crate::calendar::instance::{Attendee, Details};
use crate::domain::event_rule::Answer;

const OUTLOOK_STATUS: &str = "X-MICROSOFT-CDO-BUSYSTATUS";

pub fn of(event: &Component, calendar: &Component) -> Details {
    let is_all_day = is_all_day(event);
    let travel = Length::guess(event.value("X-APPLE-TRAVEL-DURATION"))
        .filter(|travel| !is_all_day && (1..=24 * 60).contains(&travel.total().num_minutes()));
    Details {
        uid: values::text(event.value("UID")),
        title: values::text(event.value("SUMMARY")),
        location: values::text(event.value("LOCATION")),
        link: event.value("URL").to_owned(),
        is_all_day,
        is_free: event.says("TRANSP", "TRANSPARENT")
            || event.says(OUTLOOK_STATUS, "FREE")
            || event.says(OUTLOOK_STATUS, "WORKINGELSEWHERE"),
        travel: travel.unwrap_or_default().total(),
        attendees: attendees(event, calendar),
    }
}

pub fn is_cancelled(event: &Component, calendar: &Component) -> bool {
    event.says("STATUS", "CANCELLED") || calendar.says("METHOD", "CANCEL")
}

/// Outlook writes such an event from midnight to midnight.
fn is_all_day(event: &Component) -> bool {
    let time = |name| TimeValue::parse(event.value(name), None);
    let is_midnights = |(start, end): (TimeValue, TimeValue)| {
        start.at_midnight() && end.at_midnight() && start.local < end.local
    };
    let says_date = event
        .get("DTSTART")
        .is_some_and(|start| start.has("VALUE", "DATE"));
    time("DTSTART").is_some_and(|start| start.is_date() || (says_date && start.at_midnight()))
        || time("DTSTART").zip(time("DTEND")).is_some_and(is_midnights)
        || event.says("X-MICROSOFT-CDO-ALLDAYEVENT", "TRUE")
}

fn attendees(event: &Component, calendar: &Component) -> Vec<Attendee> {
    let organiser = event.get("ORGANIZER").map(address);
    let attendee = |property: &Property| {
        let status = property.parameter("PARTSTAT").unwrap_or_default();
        let answer = match status.to_ascii_uppercase().as_str() {
            "ACCEPTED" => Answer::Accepted,
            "DECLINED" => Answer::Declined,
            "TENTATIVE" | "DELEGATED" => Answer::Tentative,
            _ => Answer::None,
        };
        let address = address(property);
        // Google names a person's main calendar by their address; nothing else tells whose a file is.
        let is_owner = address.contains('@') && calendar.says("X-WR-CALNAME", address);
        let is_organiser = organiser.is_some_and(|own| own.eq_ignore_ascii_case(address));
        Attendee::new(address, answer, is_owner, is_organiser)
    };
    let mut attendees = Vec::from_iter(event.all("ATTENDEE").map(attendee));
    // Outlook publishes no attendees, and has only this for its owner's answer.
    if event.says(OUTLOOK_STATUS, "TENTATIVE") {
        attendees.push(Attendee::new("", Answer::Tentative, true, false));
    }
    attendees
}

/// iCloud has an id for the value, and the address in a parameter.
fn address(person: &Property) -> &str {
    let value = person.value.rsplit(':').next().unwrap_or_default();
    match person.parameter("EMAIL") {
        Some(address) if !value.contains('@') => address,
        _ => value,
    }
}
