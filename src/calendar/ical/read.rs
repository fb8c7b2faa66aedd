//! The events in a calendar's text, in two passes so that only zones and overrides are held in memory.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::io::{BufRead, Seek};

use super::collector::{Collector, if_all_free};
use super::components;
use super::components::{Component, fingerprint};
use super::event::{Override, Parser, Version, original_start};
use super::strays::Strays;
use crate::calendar::instance::Contents;
use crate::domain::time::{Span, Zone};

pub fn contents(
    mut source: impl BufRead + Seek,
    window: Span,
    zone: Zone,
) -> Result<Contents, String> {
    let mut reader = Reader {
        versions: HashMap::new(),
        overrides: BTreeMap::new(),
        strays: HashSet::new(),
        collector: Collector::new(window, zone),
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
    /// By the same.
    overrides: BTreeMap<u64, Overrides>,
    /// The lines of the overrides that are series too.
    strays: HashSet<usize>,
    collector: Collector,
}

/// Those of one UID.
#[derive(Default)]
struct Overrides {
    all: Vec<Override>,
    has_series: bool,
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
                    let Overrides { all, .. } = self.overrides.entry(fingerprint(uid)).or_default();
                    // Most have one, for which a vector would make room for four.
                    all.reserve_exact(usize::from(all.is_empty()));
                    all.push(own);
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
        if !uid.is_empty()
            && let Some(Overrides { all, has_series }) = self.overrides.get_mut(&fingerprint(uid))
        {
            *has_series = true;
            self.collector.afford(&series.first, all.len())?;
            overrides.extend(
                all.iter()
                    .filter(|own| !is_stray || !self.strays.contains(&own.event.line)),
            );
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
        let nameless = self.overrides.remove(&fingerprint("")).unwrap_or_default();
        let orphans = self
            .overrides
            .into_values()
            .filter(|own| !own.has_series)
            .map(|own| own.all);
        for overrides in orphans.chain(nameless.all.into_iter().map(|own| vec![own])) {
            let free = if_all_free(overrides.iter().map(|own| &own.event));
            self.collector.expand(free, |expander| {
                expander.orphans(&overrides);
                Ok(())
            })?;
        }
        Ok(self.collector.finish())
    }
}
