//! The keys at the top of the file.

use chrono::TimeDelta;

use super::defaults::Projects;
use super::entry::Entry;
use super::named_hours::NamedHours;
use super::people::{People, limits};
use super::table::Table;
use super::words::parse_passed;
use crate::domain::away::Away;
use crate::domain::people::Person;
use crate::domain::plan_settings::{MAX_HORIZON, Place, PlanSettings};
use crate::domain::time::{Zone, tzdb};
use crate::domain::values::plain;
use crate::text::safe::quoted;
use crate::text::suggest::closest;

const DAY: TimeDelta = TimeDelta::days(1);

pub fn planning(
    root: &Table,
    hours: &NamedHours,
    places: Vec<Place>,
    projects: &Projects,
    people: &People,
    away: Vec<Away>,
) -> PlanSettings {
    let usual = PlanSettings::default();
    let up_to_a_year = |entry: Entry| entry.at_most(entry.length()?, MAX_HORIZON);
    let me = Person {
        hours: hours
            .default_hours()
            .unwrap_or_else(|| usual.me.hours.clone()),
        ..limits(root, &usual.me)
    };
    PlanSettings {
        slot: root.read("slot", slot).unwrap_or(usual.slot),
        horizon: root
            .read("horizon", |entry| {
                entry.at_most(entry.length_above_zero()?, MAX_HORIZON)
            })
            .unwrap_or(usual.horizon),
        notice: root.read("notice", up_to_a_year).unwrap_or(usual.notice),
        freeze: root.read("freeze", up_to_a_year).unwrap_or(usual.freeze),
        others: people.planning(&me, hours),
        me,
        passed: root
            .read("passed", |entry| entry.parsed_by(parse_passed))
            .unwrap_or(usual.passed),
        places,
        projects: projects.caps(),
        away,
    }
}

fn slot(entry: Entry) -> Option<TimeDelta> {
    let slot = entry.length_above_zero()?;
    if slot.num_seconds() % 60 != 0 || DAY.num_seconds() % slot.num_seconds() != 0 {
        let fix = "write \"5m\", \"10m\", \"15m\", \"30m\" or \"1h\"";
        return entry.refuse(
            "a slot is a whole number of minutes that divides a day",
            fix,
        );
    }
    Some(slot)
}

pub fn timezone(entry: Entry) -> Option<Zone> {
    let text = entry.word()?;
    let typed = plain(&text).replace(" / ", "/").replace(' ', "_");
    let Some(zone) = Zone::named(&typed).or_else(|| Zone::named(&text)) else {
        let fix = match likely_zone(&typed) {
            Some(name) => format!("did you mean \"{name}\"?"),
            None => "name a region and a city, like \"Europe/Berlin\" or \"America/New_York\""
                .to_owned(),
        };
        return entry.refuse(format!("unknown time zone {}", quoted(&text)), fix);
    };
    let cities = [("EST", "America/New_York"), ("MST", "America/Denver")];
    if let Some((_, city)) = cities.iter().find(|(name, _)| *name == zone.name()) {
        entry.warn(
            format!("{zone} has no summer time"),
            format!("if your clocks change, write \"{city}\""),
        );
    }
    Some(zone)
}

fn likely_zone(typed: &str) -> Option<&'static str> {
    // The sign of Etc/GMT+1 is the reverse of what people mean by an offset, so that is never suggested.
    if typed.contains(|c: char| c.is_ascii_digit()) || typed.len() < 4 {
        return None;
    }
    let city = |name: &'static str| name.rsplit('/').next().unwrap_or(name);
    let names = || tzdb::names().filter(|name| name.contains('/'));
    let likely = closest(typed.rsplit('/').next()?, names().map(city))?;
    names().find(|name| city(name) == likely)
}
