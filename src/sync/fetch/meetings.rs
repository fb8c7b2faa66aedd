//! Which events are busy: by the user's rules, else by how each is marked and what the user has answered.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use serde::Serialize;
use toml_writer::{ToTomlValue, TomlStringBuilder};

use super::mirrors::{Mirrors, Originals};
use crate::calendar::{Attendee, Contents, Details, Instance};
use crate::domain::busy::Busy;
use crate::domain::event_rule::{Answer, EventRule, Facts};
use crate::domain::ids::CalendarId;
use crate::domain::people::PersonId;
use crate::domain::time::Span;
use crate::text::format::count;
use crate::text::safe::printable;

/// Of one calendar. The rest are counted.
const MAX_ODDITIES: usize = 10;

/// A calendar that is read, without our own events.
pub struct BusyCalendar {
    /// `None` for a file or an address.
    pub id: Option<CalendarId>,
    /// For messages.
    pub label: String,
    /// Each that a rule may call it by.
    pub names: Vec<String>,
    /// The one of them that is no secret.
    pub public_name: Option<String>,
    pub role: Role,
    pub contents: Contents,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// The person's main one, so that they are its owner.
    Primary,
    /// It is read only because blocks go there.
    Target,
    Listed,
}

/// How many events a calendar has in the days to come.
#[derive(Clone, Debug, Serialize)]
pub struct Tally {
    #[serde(skip)]
    pub id: Option<CalendarId>,
    pub name: String,
    pub events: usize,
    pub busy_events: usize,
}

#[derive(Default)]
pub struct Meetings {
    /// Sorted.
    pub busy: Vec<Busy>,
    pub tallies: Vec<Tally>,
    pub mirrors: Mirrors,
    pub warnings: Vec<String>,
}

/// Of one person's calendars.
pub struct Judge<'a> {
    pub person: &'a PersonId,
    pub rules: &'a [EventRule],
    /// Their addresses, in lower case.
    pub addresses: BTreeSet<String>,
    pub originals: Originals<'a>,
    /// The days that are tallied.
    pub ahead: Span,
}

/// The user as an attendee in all copies of each meeting, by its UID and time.
type Attendances<'a> = HashMap<(&'a str, Span), Vec<&'a Attendee>>;

impl Judge<'_> {
    pub fn meetings(&self, calendars: &[BusyCalendar]) -> Meetings {
        let mut attendances = Attendances::new();
        for calendar in calendars {
            for instance in &calendar.contents.instances {
                for attendee in self.users(calendar, &instance.details) {
                    attendances
                        .entry(identity(instance))
                        .or_default()
                        .push(attendee);
                }
            }
        }
        let mut meetings = Meetings::default();
        for calendar in calendars {
            self.add_events(calendar, &attendances, &mut meetings);
            meetings.warnings.extend(self.oddities(calendar));
        }
        meetings.busy.sort();
        // Each copy of a meeting has a link of its own, and an empty one sorts first.
        meetings.busy.dedup_by(|copy, kept| {
            let is_same = (copy.span, &copy.title, &copy.location)
                == (kept.span, &kept.title, &kept.location);
            if is_same && kept.link.is_empty() {
                kept.link = std::mem::take(&mut copy.link);
            }
            is_same
        });
        meetings
    }

    fn add_events(
        &self,
        calendar: &BusyCalendar,
        attendances: &Attendances,
        meetings: &mut Meetings,
    ) {
        let mut tally = Tally {
            id: calendar.id.clone(),
            name: calendar.label.clone(),
            events: 0,
            busy_events: 0,
        };
        let mut is_all_free = !calendar.contents.instances.is_empty();
        for instance in &calendar.contents.instances {
            let details = &*instance.details;
            let answer = match attendances.get(&identity(instance)) {
                Some(copies) if !details.uid.is_empty() => users_answer(copies.iter().copied()),
                _ => users_answer(self.users(calendar, details)),
            };
            let rule = self.rule(calendar, details, answer);
            // Only a rule on its title says more about an event than its likeness to a block does.
            let is_mirror =
                rule.is_none_or(|rule| rule.title.is_none()) && self.is_mirror(calendar, instance);
            let is_busy = !is_mirror && is_busy(rule, details, answer);
            if is_mirror {
                meetings
                    .mirrors
                    .insert((instance.span, details.title.clone()));
            } else if is_busy {
                meetings.busy.extend(busy_time(self.person, instance));
            }
            if instance.span.overlaps(&self.ahead) {
                tally.events += 1;
                tally.busy_events += usize::from(is_busy);
            }
            is_all_free &= details.is_free && rule.is_none() && !is_mirror;
        }
        if calendar.role == Role::Listed && is_all_free {
            meetings.warnings.push(all_free(calendar));
        }
        meetings.tallies.push(tally);
    }

    /// The first that matches. A file or a feed that tells of its owner's answer is taken to be the user's own.
    fn rule(
        &self,
        calendar: &BusyCalendar,
        details: &Details,
        answer: Option<Answer>,
    ) -> Option<&EventRule> {
        let facts = Facts {
            calendar: &calendar.names,
            title: &details.title,
            is_all_day: details.is_all_day,
            answer: answer.or(details.owners_answer().filter(|_| calendar.id.is_none())),
        };
        self.rules.iter().find(|rule| rule.matches(&facts))
    }

    /// Those of an event's attendees who are the user.
    fn users<'d>(
        &self,
        calendar: &BusyCalendar,
        details: &'d Details,
    ) -> impl Iterator<Item = &'d Attendee> {
        details.attendees.iter().filter(move |attendee| {
            self.addresses.contains(&attendee.address)
                || (attendee.is_owner && calendar.role == Role::Primary)
        })
    }

    /// An event with other people in it is a meeting, whatever it is called.
    fn is_mirror(&self, calendar: &BusyCalendar, instance: &Instance) -> bool {
        let is_alone =
            |attendee: &Attendee| attendee.is_owner || self.addresses.contains(&attendee.address);
        self.originals.has_one_like(instance, calendar.id.as_ref())
            && instance.details.attendees.iter().all(is_alone)
    }

    /// A warning for each odd event that would be busy. Those of anyone but the user are only counted, as it names them.
    fn oddities(&self, calendar: &BusyCalendar) -> Vec<String> {
        let would_be_busy = |details: &Details| {
            let answer = users_answer(self.users(calendar, details));
            is_busy(self.rule(calendar, details, answer), details, answer)
        };
        let mut oddities = calendar
            .contents
            .oddities
            .iter()
            .filter(|oddity| would_be_busy(&oddity.details));
        let shown = oddities
            .by_ref()
            .take(if self.person.is_me() { MAX_ODDITIES } else { 0 });
        let mut messages = Vec::from_iter(shown.map(|oddity| oddity.message.clone()));
        if let more @ 1.. = oddities.count() {
            messages.push(match self.person.is_me() {
                true => format!("that goes for {} too", count(more, "more odd event")),
                false => format!("{} could not be read as written", count(more, "event")),
            });
        }
        let label = &calendar.label;
        let warning = |message| printable(&format!("in the calendar \"{label}\", {message}"));
        messages.into_iter().map(warning).collect()
    }
}

fn is_busy(rule: Option<&EventRule>, details: &Details, answer: Option<Answer>) -> bool {
    rule.map_or(
        details.is_busy() && answer != Some(Answer::Declined),
        |rule| rule.busy,
    )
}

/// Google's API may give an event's id alone, which its exports follow with a suffix.
fn identity(instance: &Instance) -> (&str, Span) {
    (
        instance.details.uid.trim_end_matches("@google.com"),
        instance.span,
    )
}

/// A decline by any address counts. Another calendar may lag behind, so an address's own has the last word on it.
fn users_answer<'a>(attendances: impl Iterator<Item = &'a Attendee>) -> Option<Answer> {
    let mut by_address = BTreeMap::new();
    for attendee in attendances {
        let known = by_address.entry(&attendee.address).or_insert(None);
        *known = Some((attendee.is_owner, attendee.answer)).max(*known);
    }
    by_address
        .into_values()
        .flatten()
        .map(|(_, answer)| answer)
        .max()
}

/// The way there has no location, so that it is not added to the travel between `[places]`.
fn busy_time(
    person: &PersonId,
    Instance { span, details }: &Instance,
) -> impl Iterator<Item = Busy> + use<> {
    let way = (!details.travel.is_zero()).then(|| Busy {
        span: Span::new(span.start - details.travel, span.start),
        person: person.clone(),
        title: match details.title.as_str() {
            "" => "Travel".to_owned(),
            title => format!("Travel to {title}"),
        },
        location: String::new(),
        link: String::new(),
    });
    way.into_iter().chain([Busy {
        span: *span,
        person: person.clone(),
        title: details.title.clone(),
        location: details.location.clone(),
        link: web_address(&details.link).unwrap_or_default(),
    }])
}

/// Any other kind of link could run something when it is followed.
fn web_address(link: &str) -> Option<String> {
    const MAX_BYTES: usize = 2_000;
    let address = url::Url::parse(link).ok()?;
    (matches!(address.scheme(), "http" | "https") && link.len() <= MAX_BYTES)
        .then(|| address.into())
}

fn all_free(calendar: &BusyCalendar) -> String {
    let name = calendar.public_name.as_deref().unwrap_or("(its address)");
    format!(
        "every event in the calendar \"{}\" is marked free, so it blocks no time. If it should, add this to the end of \
         the config; with busy = false it only ends this warning:\n[[events]]\ncalendar = {}\nbusy = true",
        printable(&calendar.label),
        TomlStringBuilder::new(name).as_basic().to_toml_value()
    )
}
