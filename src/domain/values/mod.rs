//! Values as people type them: lengths, dates, weekly hours and crontab lines.

use chrono::{NaiveDate, NaiveDateTime, TimeDelta};
use serde::Serialize;

use super::time::Moment;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct LengthRange {
    pub least: TimeDelta,
    pub most: TimeDelta,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub enum When {
    Date(NaiveDate),
    Local(NaiveDateTime),
    Exact(Moment),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Hours(Vec<(u32, u32)>);

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Crontab(String);
