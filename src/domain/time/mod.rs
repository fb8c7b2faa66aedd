//! Instants, spans between them, and the step from a local clock to an instant.

pub mod clock;
pub mod span_set;
pub mod tzdb;
mod zone;

use chrono::{
    DateTime, NaiveDate, NaiveDateTime, NaiveTime, Offset, TimeDelta, TimeZone, Utc, Weekday,
};
use serde::{Deserialize, Serialize};

pub use self::zone::Zone;

pub type Moment = DateTime<Utc>;

/// From `start` up to, not including, `end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Span {
    pub start: Moment,
    pub end: Moment,
}

impl Span {
    pub fn new(start: Moment, end: Moment) -> Self {
        Self { start, end }
    }

    /// The local days from `first` up to, not including, `end`.
    pub fn of_days(zone: Zone, first: NaiveDate, end: NaiveDate) -> Self {
        Self::new(day_start(zone, first), day_start(zone, end))
    }

    /// The local day that holds `moment`.
    pub fn day_of(zone: Zone, moment: Moment) -> Self {
        let date = date_of(zone, moment);
        Self::new(day_start(zone, date), day_end(zone, date))
    }

    pub fn length(&self) -> TimeDelta {
        self.end - self.start
    }

    pub fn is_empty(&self) -> bool {
        self.end <= self.start
    }

    pub fn overlaps(&self, other: &Span) -> bool {
        self.start < other.end && other.start < self.end
    }

    pub fn contains(&self, moment: Moment) -> bool {
        self.start <= moment && moment < self.end
    }

    pub fn covers(&self, other: &Span) -> bool {
        self.start <= other.start && other.end <= self.end
    }

    /// The time that both share, if any.
    pub fn intersection(&self, other: &Span) -> Option<Span> {
        Some(Span::new(
            self.start.max(other.start),
            self.end.min(other.end),
        ))
        .filter(|span| !span.is_empty())
    }

    /// The least span that holds both.
    pub fn hull(&self, other: &Span) -> Span {
        Span::new(self.start.min(other.start), self.end.max(other.end))
    }

    pub fn widened(&self, margin: TimeDelta) -> Span {
        Span::new(self.start - margin, self.end + margin)
    }
}

/// The instant at which a zone's clocks show `local`.
///
/// A time that comes twice means the first. One that a clock change skips is read with the offset from before the
/// change, as RFC 5545 has it: 02:30 becomes 03:30.
pub fn resolve(zone: Zone, local: NaiveDateTime) -> Moment {
    if let Some(found) = zone.from_local_datetime(&local).earliest() {
        return found.to_utc();
    }
    let before = local
        .checked_sub_signed(TimeDelta::days(1))
        .unwrap_or(local);
    local
        .checked_sub_offset(zone.offset_from_utc_datetime(&before).fix())
        .unwrap_or(local)
        .and_utc()
}

pub fn day_start(zone: Zone, date: NaiveDate) -> Moment {
    resolve(zone, date.and_time(NaiveTime::MIN))
}

pub fn day_end(zone: Zone, date: NaiveDate) -> Moment {
    day_start(zone, date.succ_opt().unwrap_or(date))
}

/// The first day of the week that holds `date`.
pub fn monday_of(date: NaiveDate) -> NaiveDate {
    date.week(Weekday::Mon).checked_first_day().unwrap_or(date)
}

pub fn date_of(zone: Zone, moment: Moment) -> NaiveDate {
    moment.with_timezone(&zone).date_naive()
}

#[cfg(test)]
mod tests {
    use chrono_tz::America::Santiago;
    use chrono_tz::Europe::Berlin;

    use super::*;

    fn resolved(zone: Zone, local: &str) -> String {
        resolve(zone, local.parse().unwrap())
            .with_timezone(&zone)
            .to_rfc3339()
    }

    #[test]
    fn a_skipped_time_moves_forward_and_a_doubled_one_means_the_first() {
        assert_eq!(
            resolved(Berlin.into(), "2027-03-28T02:30:00"),
            "2027-03-28T03:30:00+02:00"
        );
        assert_eq!(
            resolved(Berlin.into(), "2027-10-31T02:30:00"),
            "2027-10-31T02:30:00+02:00"
        );
    }

    #[test]
    fn a_day_without_a_midnight_starts_when_the_clocks_change() {
        assert_eq!(
            resolved(Santiago.into(), "2026-09-06T00:00:00"),
            "2026-09-06T01:00:00-03:00"
        );
        let day = Span::day_of(Santiago.into(), "2026-09-06T15:00:00Z".parse().unwrap());
        assert_eq!(day.length(), TimeDelta::hours(23));
    }
}
