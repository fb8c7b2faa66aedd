//! A config and a calendar as plain numbers. Lengths are minutes, and instants are minutes since 1970.

use std::ops::Range;

use chrono::{DateTime, Datelike, NaiveDate, Timelike};
use chrono_tz::Tz;

pub const DAY: i64 = 24 * 60;
pub const PLACES: [&str; 2] = ["flat", "office"];

#[derive(Clone)]
pub struct Case {
    pub zone: Tz,
    pub now: i64,
    pub slot: i64,
    pub horizon: i64,
    pub notice: i64,
    pub buffer: i64,
    pub max_per_day: i64,
    /// From each place to the other.
    pub travel: [i64; 2],
    pub events: Vec<Event>,
    pub tasks: Vec<Task>,
}

#[derive(Clone, Debug)]
pub struct Event {
    pub time: Range<i64>,
    pub place: Option<usize>,
}

#[derive(Clone, Debug)]
pub struct Task {
    pub duration: [i64; 2],
    /// The sizes of its blocks, or `None` for one piece.
    pub split: Option<[i64; 2]>,
    pub gap: Option<i64>,
    pub within: Option<i64>,
    pub start: Option<i64>,
    pub due: Option<i64>,
    pub skip_if_late: bool,
    pub priority: &'static str,
    pub hours: Hours,
    pub places: Vec<usize>,
    pub attention: i64,
    pub wish: Option<&'static str>,
    pub habit: Option<Habit>,
    /// To the task at an index.
    pub ties: Vec<(usize, Tie)>,
}

#[derive(Clone, Copy, Debug)]
pub struct Hours {
    /// A bit for each day on which they start, with Monday the lowest.
    pub days: u8,
    pub from: i64,
    pub length: i64,
}

#[derive(Clone, Copy, Debug)]
pub struct Habit {
    pub weekly: bool,
    pub times: usize,
}

#[derive(Clone, Copy, Debug)]
pub enum Tie {
    After,
    Needs,
    Excludes,
    Apart(i64),
    Near(i64),
}

impl Case {
    pub fn local(&self, instant: i64) -> DateTime<Tz> {
        DateTime::from_timestamp(instant * 60, 0)
            .unwrap()
            .with_timezone(&self.zone)
    }

    pub fn date(&self, instant: i64) -> NaiveDate {
        self.local(instant).date_naive()
    }

    /// What the clock shows, as minutes since midnight.
    pub fn clock(&self, instant: i64) -> i64 {
        i64::from(self.local(instant).num_seconds_from_midnight() / 60)
    }

    pub fn is_open(&self, hours: Hours, instant: i64) -> bool {
        let weekday = self.local(instant).weekday();
        let clock = self.clock(instant);
        [(weekday, clock), (weekday.pred(), clock + DAY)]
            .into_iter()
            .any(|(day, clock)| {
                hours.days & (1 << day.num_days_from_monday()) != 0
                    && (hours.from..hours.from + hours.length).contains(&clock)
            })
    }

    pub fn rounded_up(&self, length: i64) -> i64 {
        (length + self.slot - 1) / self.slot * self.slot
    }
}
