//! An amount of work that is written in days or weeks, which seldom means what it says.

use chrono::TimeDelta;

use super::entry::Entry;
use crate::domain::values::plain;
use crate::text::format::amount;

/// `max_per_day` or `max_per_week`.
pub fn cap(entry: Entry) -> Option<TimeDelta> {
    let length = entry.unless_off()?.length_above_zero();
    length.inspect(|&cap| warn_of_days(entry, cap))
}

/// `length` is what the entry was read as.
pub fn warn_of_days(entry: Entry, length: TimeDelta) {
    let written = plain(&entry.written().unwrap_or_default());
    let has_unit = |initial: char| {
        let mut units = written.split(|c: char| !c.is_alphabetic());
        units.any(|unit| unit.starts_with(initial))
    };
    let fix = match (has_unit('w'), has_unit('d')) {
        (false, false) => return,
        _ if has_unit('h') => "write it in hours".to_owned(),
        (true, false) => likely(length * 40 / 168),
        _ => likely(length / 3),
    };
    entry.warn(
        format!(
            "a day is 24 hours here, so this is {} of work",
            amount(length)
        ),
        fix,
    );
}

fn likely(length: TimeDelta) -> String {
    format!(
        "write the hours that you mean, like \"{}\" for days of 8 hours",
        amount(length)
    )
}
