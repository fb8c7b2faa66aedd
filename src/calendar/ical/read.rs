//! The events in a calendar's text, in two passes so that only zones and overrides are held in memory.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::io::{BufRead, Seek};
use std::sync::Arc;

use super::components::{Component, fingerprint};
use super::event::{Override, Parser, Version, Vevent, original_start};
use super::rule::{ExpansionLimit, MAX_INSTANCES};
use super::series::Expander;
use super::strays::Strays;
use super::zones::Zones;
use super::{components, relevance};
use crate::calendar::instance::{Contents, Details, Oddity};
use crate::domain::time::{Span, Zone};
use crate::text::format::meeting;

/// More are read all the same, but not reported.
const MAX_ODDITIES: usize = 10_000;

pub fn contents(
    mut source: impl BufRead + Seek,
    window: Span,
    zone: Zone,
) -> Result<Contents, String> {
    let mut reader = Reader {
        versions: HashMap::new(),
        overrides: BTreeMap::new(),
        strays: HashSet::new(),
        collector: Collector {
            zones: Zones::new(zone, window),
            window,
            busy: Allowance::new(),
            free: Allowance::new(),
            found: Contents::default(),
        },
    };
    let mut strays = Strays::default();
    components::each(&mut source, |component, calendar| {
        reader.survey(component, calendar, &mut strays);
        Ok(())
    })?;
    reader.strays = strays.lines();
    drop(strays);
    source.rewind().map_err(|error| error.to_string())?;
    components::each(&mut source, |component, calendar| match &*component.name {
        "VEVENT"
            if original_start(component).is_none() || reader.strays.contains(&component.line) =>
        {
            reader.add_series(component, calendar)
        }
        "VFREEBUSY" => reader.add_periods(component, calendar),
        _ => Ok(()),
    })?;
    reader.finish()
}

struct Reader {
    /// The newest version of each series, by the fingerprint of its UID.
    versions: HashMap<u64, Version>,
    /// By UID, with whether their series has been read.
    overrides: BTreeMap<String, (Vec<Override>, bool)>,
    /// The lines of the overrides that are series too.
    strays: HashSet<usize>,
    collector: Collector,
}

impl Reader {
    /// Notes what a series may need from anywhere in the source.
    fn survey(&mut self, component: &Component, calendar: &Component, strays: &mut Strays) {
        let uid = component.value("UID");
        let collector = &mut self.collector;
        match (&*component.name, component.get("RECURRENCE-ID")) {
            ("VTIMEZONE", _) => collector.zones.define(component),
            ("VEVENT", Some(_)) => {
                let mut parser = Parser::new(component, calendar);
                if let Some(own) = parser.as_override() {
                    strays.note_override(component, &own);
                    let (overrides, _) = self
                        .overrides
                        .entry(uid.to_owned())
                        .or_insert_with(|| (Vec::with_capacity(1), false));
                    overrides.push(own);
                }
                collector.note(component, parser.oddity);
            }
            ("VEVENT", None) if !uid.is_empty() => {
                strays.note_series(component);
                let version = Version::of(component);
                let newest = self.versions.entry(fingerprint(uid)).or_insert(version);
                *newest = version.max(*newest);
            }
            _ => {}
        }
    }

    /// Events that share a UID and a version all count: some timetables give every lesson the same UID.
    fn add_series(&mut self, component: &Component, calendar: &Component) -> Result<(), String> {
        // An override that does not say which instance it is has nothing to do with the others of its UID.
        let is_lost =
            component.get("RECURRENCE-ID").is_some() && original_start(component).is_none();
        let uid = if is_lost { "" } else { component.value("UID") };
        let is_stray = self.strays.contains(&component.line);
        if !is_stray
            && self
                .versions
                .get(&fingerprint(uid))
                .is_some_and(|newest| *newest > Version::of(component))
        {
            return Ok(());
        }
        let mut parser = Parser::new(component, calendar);
        let series = parser.series();
        self.collector.note(component, parser.oddity);
        let Some(series) = series else { return Ok(()) };
        let mut overrides = Vec::new();
        if let Some((all, read)) = self.overrides.get_mut(uid).filter(|_| !uid.is_empty()) {
            *read = true;
            overrides.extend(
                all.iter()
                    .filter(|own| !is_stray || !self.strays.contains(&own.event.line)),
            );
            self.collector
                .busy
                .work
                .spend_on_items(all.len() - overrides.len())
                .map_err(|why| series.first.fault(&format!("the series {why}")))?;
        }
        let events = overrides.iter().map(|own| &own.event);
        let free = if_all_free(std::iter::once(&series.first).chain(events));
        self.collector
            .expand(free, |expander| expander.series(&series, &overrides))
    }

    fn add_periods(&mut self, component: &Component, calendar: &Component) -> Result<(), String> {
        let mut parser = Parser::new(component, calendar);
        let events = parser.free_busy();
        self.collector.note(component, parser.oddity);
        self.collector.expand(None, |expander| {
            events.iter().for_each(|event| expander.single(event, None));
            Ok(())
        })
    }

    fn finish(mut self) -> Result<Contents, String> {
        // Those without a UID have nothing to do with one another.
        let (nameless, _) = self.overrides.remove("").unwrap_or_default();
        let unread = self.overrides.into_values().filter(|(_, read)| !read);
        let orphans = unread.map(|(overrides, _)| overrides);
        for overrides in orphans.chain(nameless.into_iter().map(|own| vec![own])) {
            let free = if_all_free(overrides.iter().map(|own| &own.event));
            self.collector.expand(free, |expander| {
                expander.orphans(&overrides);
                Ok(())
            })?;
        }
        let mut found = self.collector.found;
        found.instances.sort_unstable();
        found.instances.dedup();
        found.oddities.dedup();
        Ok(found)
    }
}

/// Gathers instances and oddities, within the limits.
struct Collector {
    zones: Zones,
    window: Span,
    busy: Allowance,
    /// Apart, so that free events never stop a source.
    free: Allowance,
    found: Contents,
}

struct Allowance {
    work: ExpansionLimit,
    instances: usize,
}

impl Allowance {
    fn new() -> Self {
        Self {
            work: ExpansionLimit::new(),
            instances: MAX_INSTANCES,
        }
    }
}

impl Collector {
    /// `free` stands for the events if none of them is busy. A limit that they break then leaves out only them.
    fn expand(
        &mut self,
        free: Option<Arc<Details>>,
        work: impl FnOnce(&mut Expander) -> Result<(), String>,
    ) -> Result<(), String> {
        let (allowance, kind) = match free {
            Some(_) => (&mut self.free, "free"),
            None => (&mut self.busy, "busy"),
        };
        let mut expander = Expander {
            zones: &self.zones,
            window: self.window,
            budget: &allowance.work,
            found: Contents::default(),
        };
        let left = work(&mut expander).and_then(|()| {
            let left = allowance
                .instances
                .checked_sub(expander.found.instances.len());
            left.ok_or_else(|| {
                format!("it has more than {MAX_INSTANCES} {kind} events in the days to plan")
            })
        });
        match (left, free) {
            (Ok(left), _) => {
                allowance.instances = left;
                self.found.instances.extend(expander.found.instances);
                self.found.oddities.extend(expander.found.oddities);
            }
            (Err(limit), Some(details)) => self.found.oddities.push(Oddity {
                message: format!("{limit}; {} is left out", meeting(&details.title)),
                details,
            }),
            (Err(limit), None) => return Err(limit),
        }
        self.found.oddities.truncate(MAX_ODDITIES);
        Ok(())
    }

    fn note(&mut self, event: &Component, oddity: Option<Oddity>) {
        let is_near = |_: &Oddity| relevance::might_meet(event, self.window);
        self.found.oddities.extend(oddity.filter(is_near));
        self.found.oddities.truncate(MAX_ODDITIES);
    }
}

/// The first of `events`, if none is busy.
fn if_all_free<'a>(mut events: impl Iterator<Item = &'a Vevent> + Clone) -> Option<Arc<Details>> {
    let first = events.clone().next()?;
    events
        .all(|event| !event.is_busy())
        .then(|| Arc::clone(&first.details))
}
