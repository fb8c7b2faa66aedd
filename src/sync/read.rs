//! The first half of a cycle: every calendar is read, and the state is brought up to date with them.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use chrono::TimeDelta;
use chrono_tz::Tz;

use super::own::RemoteState;
use super::people::{OwnInvitations, without_own};
use super::read_account::Reader;
use super::reconcile::{reconcile, settle};
use super::{Error, input, relics, zone_of};
use crate::calendar::{Account, ical};
use crate::config::Config;
use crate::domain::block::hull;
use crate::domain::busy::Busy;
use crate::domain::change::Change;
use crate::domain::plan_settings::MAX_HORIZON;
use crate::domain::settings::IcsSource;
use crate::domain::time::span_set::SpanSet;
use crate::domain::time::{Moment, Span};
use crate::planner;
use crate::planner::PlanningInput;
use crate::store::{BusyCoverage, State};
use crate::text::digest::digest;
use crate::text::format;
use crate::text::format::quoted;

#[derive(Default)]
pub struct Reading {
    pub found: RemoteState,
    pub edits: Vec<Change>,
    pub warnings: Vec<String>,
    /// One for each person who cannot be seen.
    pub failures: Vec<String>,
}

pub async fn read(
    account: Option<&impl Account>,
    config: &Config,
    state: &mut State,
    now: Moment,
) -> Result<Reading, Error> {
    // A config past the limits is refused before any request.
    let mut zone = zone_of(config, state);
    let mut window = padded(needed(config, state, zone, now)?, zone);
    let mut reading = Reading::default();
    let mut reader = None;
    if let Some((account, settings)) = account.zip(config.google.as_ref()) {
        let reader = reader
            .insert(Reader::new(account, settings, state, config.timezone.is_none(), now).await?);
        zone = zone_of(config, state);
        reader
            .list(state, padded(needed(config, state, zone, now)?, zone))
            .await?;
        zone = zone_of(config, state);
        reading.found = reader.own_events(state).await?;
        reading.edits = reconcile(state, &reading.found, now);
    } else if let Some(output) = config
        .ics
        .output
        .as_ref()
        .filter(|_| state.coverage.is_none() && state.blocks.is_empty())
    {
        // With no account and a new database, the file is all that is left of the plan.
        state.blocks = ical::blocks_in(output);
    }
    let relics = relics::find(config, state, now);
    settle(&mut state.blocks, config.planning.passed, now, zone);
    relics::keep(relics, &mut state.blocks);

    let mut busy = Vec::new();
    let people = people_of(config);
    let mut answers: BTreeMap<String, Result<Vec<Span>, String>> = BTreeMap::new();
    if let Some(reader) = &mut reader {
        // The zone, or a block that the user has dragged far ahead, may ask for more than was listed.
        window = padded(needed(config, state, zone, now)?, zone);
        reader.list(state, window).await?;
        (busy, reading.warnings) = reader.busy(state, &reading.found, window, zone);
        if !people.is_empty() {
            answers = reader
                .people(&Vec::from_iter(people.iter().cloned()), window)
                .await?;
        }
    }
    for source in &config.ics.busy {
        busy.extend(read_ics(source, config, state, window, zone).await?);
    }
    busy.sort();
    busy.dedup();

    let mut visible = BTreeMap::new();
    let mut echoes = OwnInvitations::new();
    for person in &people {
        match answers
            .remove(person)
            .unwrap_or_else(|| Err("that takes a Google account".to_owned()))
        {
            Ok(theirs) => {
                let theirs = without_own(person, theirs, &reading.found, state, &mut echoes);
                visible.insert(person.clone(), theirs.within(window));
            }
            Err(cause) => reading.failures.push(unseen(config, person, &cause)),
        }
    }
    state.people = visible;
    let seen: BTreeSet<String> = state.people.keys().cloned().collect();
    let horizon = config.planning.horizon;
    let last = state.coverage.as_ref().and_then(|coverage| coverage.last);
    state.coverage = Some(BusyCoverage {
        zone,
        window,
        horizon,
        last,
        sources: sources(config),
        unseen: &people - &seen,
        seen,
        echoes,
    });
    state.busy = busy;
    Ok(reading)
}

/// Whether the state holds all the busy time that planning `config` takes.
pub fn is_covered(config: &Config, state: &State, now: Moment) -> Result<bool, Error> {
    let Some(coverage) = &state.coverage else {
        return Ok(false);
    };
    let knows =
        |person: &String| coverage.seen.contains(person) || coverage.unseen.contains(person);
    let same = coverage.zone == zone_of(config, state)
        && coverage.sources == sources(config)
        && people_of(config).iter().all(knows);
    Ok(same
        && coverage
            .window
            .hull(&needed(config, state, coverage.zone, now)?)
            == coverage.window)
}

/// From now to the end of all that is planned or may be.
fn needed(config: &Config, state: &State, zone: Tz, now: Moment) -> Result<Span, Error> {
    let everyone = people_of(config)
        .into_iter()
        .map(|person| (person, SpanSet::default()))
        .collect();
    let reach = planner::reach(&PlanningInput {
        zone,
        people: &everyone,
        ..input(config, state, now)
    })?;
    let last = hull(&state.blocks)
        .map_or(now, |span| span.end)
        .min(now + MAX_HORIZON);
    Ok(Span::new(now, reach.max(last)))
}

/// Whole days, so that a day's cycles read the same, and some more, for travel and for commands that work offline.
fn padded(span: Span, zone: Tz) -> Span {
    Span::new(
        Span::day_of(zone, span.start - TimeDelta::days(1)).start,
        Span::day_of(zone, span.end + TimeDelta::days(2)).end,
    )
}

fn people_of(config: &Config) -> BTreeSet<String> {
    config
        .tasks
        .iter()
        .filter(|task| !task.done)
        .flat_map(|task| task.with.clone())
        .collect()
}

fn sources(config: &Config) -> String {
    digest([format!(
        "{:?}",
        (
            config
                .google
                .as_ref()
                .map(|google| (&google.busy, &google.calendar)),
            &config.ics.busy
        )
    )])
}

fn unseen(config: &Config, person: &String, cause: &str) -> String {
    let held = format::list(
        config
            .tasks
            .iter()
            .filter(|task| task.with.contains(person))
            .map(|task| quoted(&task.id)),
    );
    format!("cannot read the calendar of {person}: {cause}; the blocks of {held} stay as they are")
}

async fn read_ics(
    source: &IcsSource,
    config: &Config,
    state: &State,
    window: Span,
    zone: Tz,
) -> Result<Vec<Busy>, Error> {
    let is_output =
        matches!(source, IcsSource::File(path) if Some(path) == config.ics.output.as_ref());
    let entries = match source {
        IcsSource::File(path) if is_output && !path.exists() => Ok(Vec::new()),
        IcsSource::File(path) => ical::read_file(path, window, zone),
        IcsSource::Address(url) => ical::read_address(url, window, zone).await,
    };
    let entries = entries.map_err(|cause| Error::unreadable(&name_of(source), cause))?;
    // The plan may come back through a calendar that shows it.
    let ours: HashSet<&str> = state
        .blocks
        .iter()
        .map(|block| &block.id)
        .chain(state.sync_statuses.keys())
        .map(String::as_str)
        .collect();
    let is_ours = |uid: &str| {
        [ical::UID_SUFFIX, "@google.com"].iter().any(|end| {
            uid.strip_suffix(end)
                .is_some_and(|id| is_output || ours.contains(id))
        })
    };
    Ok(entries
        .into_iter()
        .filter(|entry| !is_ours(&entry.uid) && !entry.busy.span.is_empty())
        .map(|entry| entry.busy)
        .collect())
}

/// The path of an address is a secret.
fn name_of(source: &IcsSource) -> String {
    match source {
        IcsSource::File(path) => path.display().to_string(),
        IcsSource::Address(url) => {
            let port = url
                .port()
                .map(|port| format!(":{port}"))
                .unwrap_or_default();
            let file = url
                .path_segments()
                .and_then(Iterator::last)
                .filter(|file| file.ends_with(".ics") && file.len() <= 20);
            format!(
                "{}://{}{port}/…/{}",
                url.scheme(),
                url.host_str().unwrap_or_default(),
                file.unwrap_or_default()
            )
        }
    }
}
