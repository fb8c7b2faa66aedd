//! The busy time in a source, in two passes so that only zones and overrides are held in memory.

use std::collections::{BTreeMap, HashMap};
use std::fs::File;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::io::{BufRead, BufReader, Cursor, Seek};
use std::path::Path;
use std::{fs, io};

use encoding_rs::{UTF_16BE, UTF_16LE};

use super::components::Component;
use super::event::{Override, Series, Version, Vevent};
use super::rule::{ExpansionLimit, MAX_INSTANCES};
use super::series::Setting;
use super::values::Period;
use super::zones::Zones;
use super::{components, event, relevance, values};
use crate::domain::busy::Busy;
use crate::domain::time::{Span, Zone};
use crate::text::encoding::decode;

pub const MAX_BYTES: usize = 100 << 20;

/// One busy instance of an event.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BusyInstance {
    /// Empty if the event has none.
    pub uid: String,
    pub busy: Busy,
}

/// The busy events that meet `window`, unclipped and in order. All-day events and floating times are in `zone`.
pub fn read_file(path: &Path, window: Span, zone: Zone) -> Result<Vec<BusyInstance>, String> {
    read(open(path).map_err(|error| error.to_string())?, window, zone)
}

/// Opens a plain file of a size within the limit. Opening a pipe could wait for ever.
pub(super) fn open(path: &Path) -> io::Result<BufReader<File>> {
    let metadata = fs::metadata(path)?;
    if !metadata.is_file() {
        return Err(io::Error::other(if metadata.is_dir() {
            "it is a folder, not a file"
        } else {
            "it is not a file"
        }));
    }
    if metadata.len() > MAX_BYTES as u64 {
        let size = metadata.len().div_ceil(1 << 20);
        return Err(io::Error::other(format!(
            "it is {size} MiB, over the limit of {} MiB",
            MAX_BYTES >> 20
        )));
    }
    Ok(BufReader::new(File::open(path)?))
}

/// As [`read_file`], from any source.
pub fn read(
    mut source: impl BufRead + Seek,
    window: Span,
    zone: Zone,
) -> Result<Vec<BusyInstance>, String> {
    let head = source.fill_buf().map_err(|error| error.to_string())?;
    if ![UTF_16LE, UTF_16BE].contains(&decode(&head[..head.len().min(4)]).encoding) {
        return Reader::run(source, window, zone);
    }
    // Lines can be told apart in the bytes of every other encoding.
    let mut bytes = Vec::new();
    source
        .read_to_end(&mut bytes)
        .map_err(|error| error.to_string())?;
    let text = decode(&bytes).text;
    drop(bytes);
    Reader::run(Cursor::new(text), window, zone)
}

struct Reader {
    setting: Setting,
    /// The newest version of each series, by the hash of its UID.
    versions: HashMap<u64, Version>,
    /// By UID, with whether their series has been read.
    overrides: BTreeMap<String, (Vec<Override>, bool)>,
    entries: Vec<BusyInstance>,
}

impl Reader {
    fn run(
        mut source: impl BufRead + Seek,
        window: Span,
        zone: Zone,
    ) -> Result<Vec<BusyInstance>, String> {
        let setting = Setting {
            zones: Zones::new(zone),
            window,
            budget: ExpansionLimit::new(),
        };
        let mut reader = Self {
            setting,
            versions: HashMap::new(),
            overrides: BTreeMap::new(),
            entries: Vec::new(),
        };
        components::each(&mut source, |component, calendar| {
            reader.survey(component, calendar)
        })?;
        source.rewind().map_err(|error| error.to_string())?;
        components::each(&mut source, |component, calendar| match &*component.name {
            "VEVENT" if component.get("RECURRENCE-ID").is_none() => {
                reader.add_series(component, calendar)
            }
            "VFREEBUSY" => reader.add_periods(component),
            _ => Ok(()),
        })?;
        for (uid, (overrides, read)) in std::mem::take(&mut reader.overrides) {
            if !read {
                reader.add(&uid, reader.setting.orphans(&overrides)?)?;
            }
        }
        let mut entries = reader.entries;
        entries.sort_unstable_by(|a, b| (&a.busy, &a.uid).cmp(&(&b.busy, &b.uid)));
        entries.dedup();
        Ok(entries)
    }

    /// Notes what a series may need from anywhere in the source.
    fn survey(&mut self, component: &Component, calendar: &Component) -> Result<(), String> {
        let uid = component.value("UID");
        match (&*component.name, component.get("RECURRENCE-ID")) {
            ("VTIMEZONE", _) => {
                self.setting
                    .zones
                    .define(component, self.setting.window, &self.setting.budget)
            }
            ("VEVENT", Some(id)) => match Override::parse(component, id, calendar) {
                Ok(own) => {
                    let (overrides, _) = self
                        .overrides
                        .entry(uid.to_owned())
                        .or_insert_with(|| (Vec::with_capacity(1), false));
                    overrides.push(own);
                }
                Err(fault) => self.excuse(component, calendar, &fault)?,
            },
            ("VEVENT", None) if !uid.is_empty() => {
                let version = Version::of(component);
                let newest = self.versions.entry(hash(uid)).or_insert(version);
                *newest = version.max(*newest);
            }
            _ => {}
        }
        Ok(())
    }

    /// Events that share a UID and a version all count: some timetables give every lesson the same UID.
    fn add_series(&mut self, component: &Component, calendar: &Component) -> Result<(), String> {
        let uid = component.value("UID");
        if self
            .versions
            .get(&hash(uid))
            .is_some_and(|newest| *newest > Version::of(component))
        {
            return Ok(());
        }
        let series = match Series::parse(component, calendar) {
            Ok(series) => series,
            Err(fault) => return self.excuse(component, calendar, &fault),
        };
        let overrides = match self.overrides.get_mut(uid) {
            Some((overrides, read)) if !uid.is_empty() => {
                *read = true;
                &overrides[..]
            }
            _ => &[],
        };
        let instances = self.setting.instances(&series, overrides)?;
        self.add(uid, instances)
    }

    fn add_periods(&mut self, component: &Component) -> Result<(), String> {
        for property in component
            .all("FREEBUSY")
            .filter(|property| !property.has("FBTYPE", "FREE"))
        {
            for period in Period::list(property)? {
                if period.end.is_none() {
                    return Err(property.fault("has a period without an end"));
                }
                let event = Vevent {
                    line: property.line,
                    title: String::new(),
                    location: String::new(),
                    busy: true,
                    period,
                };
                self.add(component.value("UID"), self.setting.single(&event, None)?)?;
            }
        }
        Ok(())
    }

    /// An event that cannot be read is passed over only if it is free, or surely outside the window.
    fn excuse(
        &self,
        component: &Component,
        calendar: &Component,
        fault: &str,
    ) -> Result<(), String> {
        if event::is_busy(component, calendar)
            && relevance::might_meet(component, self.setting.window)
        {
            return Err(format!(
                "{fault}{}",
                event::naming(&values::text(component.value("SUMMARY")))
            ));
        }
        Ok(())
    }

    fn add(&mut self, uid: &str, instances: impl IntoIterator<Item = Busy>) -> Result<(), String> {
        self.entries
            .extend(instances.into_iter().map(|busy| BusyInstance {
                uid: values::text(uid),
                busy,
            }));
        if self.entries.len() > MAX_INSTANCES {
            return Err(format!(
                "it has more than {MAX_INSTANCES} busy events in the days to plan"
            ));
        }
        Ok(())
    }
}

fn hash(uid: &str) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(uid)
}
