//! Other people's busy time. Google reports a person who cannot be seen inside a reply that succeeds.

use std::collections::{BTreeMap, HashMap};
use std::time::Duration;

use chrono::{SubsecRound, TimeDelta};
use google_calendar3::api;
use google_calendar3::api::{FreeBusyRequest, FreeBusyRequestItem, FreeBusyResponse};

use super::api::{Api, Attempt};
use crate::calendar::Error;
use crate::domain::time::{Moment, Span};
use crate::google::error_reply::code_word;

const MAX_PEOPLE: usize = 50;
/// Google refuses spans of more than about 90 days.
const MAX_SPAN: TimeDelta = TimeDelta::days(60);
const PASSING_REASONS: [&str; 2] = ["internalError", "backendError"];
const PAUSES: [Duration; 2] = [Duration::from_millis(250), Duration::from_secs(1)];

type Seen = Result<Vec<Span>, String>;

pub async fn query(
    api: &Api,
    people: &[String],
    window: Span,
) -> Result<BTreeMap<String, Seen>, Error> {
    let mut all: BTreeMap<String, Seen> = people
        .iter()
        .map(|person| (person.clone(), Ok(Vec::new())))
        .collect();
    let people: Vec<String> = all.keys().cloned().collect();
    for part in parts(window) {
        for people in people.chunks(MAX_PEOPLE) {
            let reply = ask(api, people, part).await?;
            for person in people {
                let Some(seen) = all.get_mut(person) else {
                    continue;
                };
                match (seen, busy_of(&reply, person)) {
                    (Ok(spans), Ok(more)) => spans.extend(more),
                    (seen, Err(reason)) => *seen = Err(in_words(reason)),
                    (Err(_), Ok(_)) => {}
                }
            }
        }
    }
    for spans in all.values_mut().flatten() {
        spans.sort();
        spans.dedup();
    }
    Ok(all)
}

fn parts(window: Span) -> impl Iterator<Item = Span> {
    let from = move |start: Moment| {
        let end = start
            .checked_add_signed(MAX_SPAN)
            .map_or(window.end, |end| end.min(window.end));
        Some(Span::new(start, end.trunc_subsecs(0))).filter(|part| !part.is_empty())
    };
    std::iter::successors(from(window.start.trunc_subsecs(0)), move |part| {
        from(part.end)
    })
}

async fn ask(api: &Api, people: &[String], part: Span) -> Result<FreeBusyResponse, Error> {
    let request = &FreeBusyRequest {
        items: Some(
            people
                .iter()
                .map(|person| FreeBusyRequestItem {
                    id: Some(person.clone()),
                })
                .collect(),
        ),
        time_min: Some(part.start),
        time_max: Some(part.end),
        ..Default::default()
    };
    let send = |Attempt {
                    hub, mut capture, ..
                }| async move {
        let (_, reply) = hub
            .freebusy()
            .query(request.clone())
            .delegate(&mut capture)
            .doit()
            .await?;
        Ok((reply.calendars.is_some() || reply.groups.is_some()).then_some(reply))
    };
    let mut pauses = PAUSES.into_iter();
    loop {
        let reply = api.call("asking when others are busy", 1, send).await?;
        let may_pass = |person: &String| {
            busy_of(&reply, person).is_err_and(|reason| PASSING_REASONS.contains(&reason))
        };
        match pauses.next() {
            Some(pause) if people.iter().any(may_pass) => tokio::time::sleep(pause).await,
            _ => return Ok(reply),
        }
    }
}

/// The busy time of a person, or of all members of a group; or Google's reason for not giving it.
fn busy_of<'a>(reply: &'a FreeBusyResponse, person: &str) -> Result<Vec<Span>, &'a str> {
    let Some(group) = entry(reply.groups.as_ref(), person) else {
        return busy_of_calendar(reply, person);
    };
    no_errors(group.errors.as_deref())?;
    let members = group
        .calendars
        .iter()
        .flatten()
        .map(|member| busy_of_calendar(reply, member));
    Ok(members.collect::<Result<Vec<_>, _>>()?.concat())
}

fn busy_of_calendar<'a>(reply: &'a FreeBusyResponse, id: &str) -> Result<Vec<Span>, &'a str> {
    let calendar = entry(reply.calendars.as_ref(), id).ok_or("")?;
    no_errors(calendar.errors.as_deref())?;
    let span = |period: &api::TimePeriod| Some(Span::new(period.start?, period.end?));
    calendar
        .busy
        .iter()
        .flatten()
        .map(|period| span(period).ok_or(""))
        .collect()
}

fn entry<'a, T>(entries: Option<&'a HashMap<String, T>>, id: &str) -> Option<&'a T> {
    let entries = entries?;
    entries.get(id).or_else(|| {
        entries
            .iter()
            .find(|(key, _)| key.eq_ignore_ascii_case(id))
            .map(|(_, entry)| entry)
    })
}

fn no_errors(errors: Option<&[api::Error]>) -> Result<(), &str> {
    errors.and_then(<[_]>::first).map_or(Ok(()), |error| {
        Err(error.reason.as_deref().unwrap_or_default())
    })
}

fn in_words(reason: &str) -> String {
    match reason {
        "notFound" => "their calendar does not exist, or is not shared with this account".into(),
        reason => format!(
            "Google did not say when they are busy ({})",
            code_word(reason)
        ),
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_long_window_is_asked_in_parts_that_leave_no_gap() {
        let window = Span::new(
            "2027-01-01T00:00:00.5Z".parse().unwrap(),
            "2027-06-01T00:00:00.5Z".parse().unwrap(),
        );
        let parts: Vec<_> = parts(window).collect();
        assert_eq!(
            parts
                .iter()
                .map(|part| part.length().num_days())
                .collect::<Vec<_>>(),
            [60, 60, 31]
        );
        assert!(parts.windows(2).all(|pair| pair[0].end == pair[1].start));
    }

    #[test]
    fn a_person_who_cannot_be_seen_is_not_free() {
        let hour = json!({"start": "2027-01-04T09:00:00Z", "end": "2027-01-04T10:00:00Z"});
        let reply = serde_json::from_value(json!({
            "calendars": {
                "ana": {"busy": [hour]},
                "free": {},
                "hidden": {"busy": [], "errors": [{"reason": "notFound"}]},
                "endless": {"busy": [{"start": "2027-01-04T09:00:00Z"}]},
            },
            "groups": {"pair": {"calendars": ["ana", "free"]}, "all": {"calendars": ["ana", "hidden"]}},
        }));
        let reply = reply.unwrap();
        let count = |person| busy_of(&reply, person).map(|spans| spans.len()).ok();
        assert_eq!(
            ["Ana", "free", "pair"].map(count),
            [Some(1), Some(0), Some(1)]
        );
        assert_eq!(["hidden", "endless", "all", "absent"].map(count), [None; 4]);
    }
}
