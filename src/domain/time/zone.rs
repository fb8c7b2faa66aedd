//! A time zone on chrono's traits, with the rules of today.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::{Mutex, PoisonError};

use chrono::{
    DateTime, FixedOffset, MappedLocalTime, NaiveDate, NaiveDateTime, Offset, TimeDelta, TimeZone,
    Utc,
};
use jiff::Timestamp;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::tzdb::{self, Tzdb};

/// An IANA zone. It is stored, compared and shown by its name.
#[derive(Clone, Copy)]
pub struct Zone(&'static Rules);

struct Rules {
    name: &'static str,
    transitions: jiff::tz::TimeZone,
}

static UTC: Rules = Rules {
    name: "UTC",
    transitions: jiff::tz::TimeZone::UTC,
};

/// By the version of the database and the name. They are never freed, which lets a zone be copied.
static LOADED: Mutex<BTreeMap<(String, String), Zone>> = Mutex::new(BTreeMap::new());

impl Zone {
    pub const UTC: Self = Self(&UTC);

    /// The name may be in any letter case.
    pub fn named(name: &str) -> Option<Self> {
        let tzdb = Tzdb::current();
        let name = tzdb::spelling(name);
        let key = (tzdb.version.clone(), name.to_owned());
        let mut loaded = LOADED.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&zone) = loaded.get(&key) {
            return Some(zone);
        }
        let rules = Rules {
            transitions: tzdb.rules(name)?,
            name: name.to_owned().leak(),
        };
        Some(*loaded.entry(key).or_insert(Self(Box::leak(rules.into()))))
    }

    /// The zone that `TZ` names, else the system's, else UTC.
    pub fn of_system() -> Self {
        let named =
            |name: String| Self::named(name.trim_start_matches(':').rsplit("zoneinfo/").next()?);
        std::env::var("TZ")
            .ok()
            .and_then(named)
            .or_else(|| named(iana_time_zone::get_timezone().ok()?))
            .unwrap_or(Self::UTC)
    }

    pub fn name(self) -> &'static str {
        self.0.name
    }

    /// The instant of the clock change that skips `local`, if one does.
    pub fn end_of_gap(self, local: NaiveDateTime) -> Option<DateTime<Utc>> {
        if self.offset_from_local_datetime(&local).earliest().is_some() {
            return None;
        }
        let before = local.checked_sub_offset(self.offsets_around(local)[1])?;
        let change = self.0.transitions.following(timestamp(before)).next()?;
        DateTime::from_timestamp(change.timestamp().as_second(), 0)
    }

    fn offset_at(self, utc: NaiveDateTime) -> FixedOffset {
        let seconds = self.0.transitions.to_offset(timestamp(utc)).seconds();
        FixedOffset::east_opt(seconds).unwrap_or(Utc.fix())
    }

    /// Those of a day before and a day after.
    fn offsets_around(self, local: NaiveDateTime) -> [FixedOffset; 2] {
        [-1, 1].map(|days| {
            let shifted = local.checked_add_signed(TimeDelta::days(days));
            self.offset_at(shifted.unwrap_or(local))
        })
    }
}

/// chrono has more years than the database, which keeps its first and last offset for them.
fn timestamp(utc: NaiveDateTime) -> Timestamp {
    let seconds = utc.and_utc().timestamp();
    Timestamp::from_second(seconds).unwrap_or(if seconds < 0 {
        Timestamp::MIN
    } else {
        Timestamp::MAX
    })
}

/// A zone's offset at one instant.
#[derive(Clone, Copy, Debug)]
pub struct ZoneOffset {
    zone: Zone,
    offset: FixedOffset,
}

impl Offset for ZoneOffset {
    fn fix(&self) -> FixedOffset {
        self.offset
    }
}

impl fmt::Display for ZoneOffset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.offset.fmt(f)
    }
}

impl TimeZone for Zone {
    type Offset = ZoneOffset;

    fn from_offset(offset: &ZoneOffset) -> Self {
        offset.zone
    }

    fn offset_from_local_date(&self, local: &NaiveDate) -> MappedLocalTime<ZoneOffset> {
        self.offset_from_local_datetime(&(*local).into())
    }

    fn offset_from_local_datetime(&self, local: &NaiveDateTime) -> MappedLocalTime<ZoneOffset> {
        let holds = |&offset: &FixedOffset| {
            local
                .checked_sub_offset(offset)
                .is_some_and(|utc| self.offset_at(utc) == offset)
        };
        let found = match self
            .offsets_around(*local)
            .map(|offset| Some(offset).filter(holds))
        {
            [Some(first), Some(second)] if first != second => {
                MappedLocalTime::Ambiguous(first, second)
            }
            [Some(only), _] | [_, Some(only)] => MappedLocalTime::Single(only),
            [None, None] => MappedLocalTime::None,
        };
        found.map(|offset| ZoneOffset {
            zone: *self,
            offset,
        })
    }

    fn offset_from_utc_date(&self, utc: &NaiveDate) -> ZoneOffset {
        self.offset_from_utc_datetime(&(*utc).into())
    }

    fn offset_from_utc_datetime(&self, utc: &NaiveDateTime) -> ZoneOffset {
        ZoneOffset {
            zone: *self,
            offset: self.offset_at(*utc),
        }
    }
}

/// Takes the name alone, as the rules of chrono-tz are those of March 2025.
impl From<chrono_tz::Tz> for Zone {
    fn from(zone: chrono_tz::Tz) -> Self {
        Self::named(zone.name()).unwrap_or(Self::UTC)
    }
}

impl Default for Zone {
    fn default() -> Self {
        Self::UTC
    }
}

impl PartialEq for Zone {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name()
    }
}

impl Eq for Zone {}

impl fmt::Display for Zone {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl fmt::Debug for Zone {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl Serialize for Zone {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

impl<'de> Deserialize<'de> for Zone {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let name = String::deserialize(deserializer)?;
        Self::named(&name).ok_or_else(|| D::Error::custom(format!("unknown time zone {name}")))
    }
}

#[cfg(test)]
mod tests {
    use chrono_tz::{GapInfo, TZ_VARIANTS, Tz};

    use super::*;

    #[test]
    fn the_rules_are_those_of_2026() {
        let noon = "2027-01-04T12:00:00".parse().unwrap();
        for (name, expected) in [
            ("America/Vancouver", "-07:00"),
            ("america/edmonton", "-06:00"),
            ("Africa/Casablanca", "+00:00"),
            ("America/Los_Angeles", "-08:00"),
        ] {
            let offset = Zone::named(name).unwrap().offset_from_utc_datetime(&noon);
            assert_eq!(offset.to_string(), expected, "{name}");
        }
    }

    #[test]
    fn every_name_that_was_ever_stored_is_known() {
        for stored in TZ_VARIANTS {
            assert_eq!(Zone::from(stored).name(), stored.name());
        }
    }

    #[test]
    fn gaps_and_repeats_of_past_years_agree_with_chrono_tz() {
        let first: NaiveDateTime = "2011-01-01T00:00:00".parse().unwrap();
        for old in [
            Tz::Europe__Dublin,
            Tz::America__Santiago,
            Tz::Australia__Lord_Howe,
            Tz::Pacific__Apia,
        ] {
            let zone = Zone::from(old);
            for local in (0..366 * 48).map(|step| first + TimeDelta::minutes(30 * step)) {
                assert_eq!(
                    zone.from_local_datetime(&local).map(|at| at.to_utc()),
                    old.from_local_datetime(&local).map(|at| at.to_utc()),
                );
                let gap_end = GapInfo::new(&local, &old).and_then(|gap| gap.end);
                assert_eq!(zone.end_of_gap(local), gap_end.map(|end| end.to_utc()));
            }
        }
    }

    #[test]
    fn the_furthest_years_have_an_offset() {
        let zone = Zone::from(Tz::Asia__Tokyo);
        let far = NaiveDateTime::MAX - TimeDelta::days(2);
        assert_eq!(zone.offset_from_utc_datetime(&far).to_string(), "+09:00");
        assert!(
            zone.from_local_datetime(&NaiveDateTime::MIN)
                .single()
                .is_none()
        );
    }
}
