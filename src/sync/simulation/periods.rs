//! The periods of the habit, worked out without the planner.

use chrono::{Datelike, NaiveDate, TimeDelta, Weekday};

use super::setup::Chore;
use super::shown::Shown;
use super::step::{Every, ZONE};
use crate::domain::time::{Moment, Span, date_of};

pub struct Period {
    pub span: Span,
    /// How the names of its occurrences begin.
    pub label: String,
    pub times: usize,
}

/// The one that holds `moment`, or else the next.
pub fn period_of(chore: &Chore, moment: Moment) -> Period {
    let date = date_of(*ZONE, moment);
    let back = |days: i64| date - TimeDelta::days(days);
    let is_named = |day: &NaiveDate| matches!(day.weekday(), Weekday::Tue | Weekday::Fri);
    let (kind, first, days, times) = match chore.repeat.unwrap() {
        Every::Day => ("daily".to_owned(), date, 1, 1),
        Every::Week(times) => {
            let monday = back(date.weekday().num_days_from_monday().into());
            ("weekly".to_owned(), monday, 7, times)
        }
        Every::ThreeDays => {
            let first = back((date - chore.anchor()).num_days().rem_euclid(3));
            (format!("every-3-days-from-{}", chore.anchor()), first, 3, 1)
        }
        Every::TuesdayAndFriday => (
            "daily".to_owned(),
            date.iter_days().find(is_named).unwrap(),
            1,
            1,
        ),
    };
    Period {
        span: Span::of_days(*ZONE, first, first + TimeDelta::days(days)),
        label: format!("{kind} {first}"),
        times,
    }
}

/// Whether it makes up for an occurrence of an earlier period.
pub fn is_carried(chore: &Chore, block: &Shown) -> bool {
    let period = period_of(chore, block.span.start);
    chore.carries && block.occurrence < period.label
}
