//! Reads weekly hours that are written out, such as `Mon–Fri 9am-5pm`.

use std::str::FromStr;

use super::scanner::{Scanner, plain};
use super::time_of_day::{DAY, Form, NOON, TimeOfDay, show_clock};
use super::{Hours, ParseError};

/// A bit for each day, with Monday the lowest.
const EVERY_DAY: u8 = 0b111_1111;
const GROUPS: [(u8, &[&str]); 3] = [
    (
        EVERY_DAY,
        &["daily", "everyday", "day", "days", "always", "anytime"],
    ),
    (0b001_1111, &["weekday", "weekdays", "workday", "workdays"]),
    (0b110_0000, &["weekend", "weekends"]),
];

/// Days and the times on them, in either order.
#[derive(Default)]
struct Clause {
    days: u8,
    /// Minutes since the day began. An end may lie in the next day.
    times: Vec<(u32, u32)>,
}

impl FromStr for Hours {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let mut stretches = Vec::new();
        for part in text.split([';', '\n']).map(plain) {
            for Clause { days, mut times } in clauses(&mut Scanner::new(&part))? {
                if times.is_empty() {
                    times.push((0, DAY));
                }
                for day in (0..7).filter(|day| days == 0 || days & (1 << day) != 0) {
                    stretches.extend(
                        times
                            .iter()
                            .map(|(start, end)| (day * DAY + start, day * DAY + end)),
                    );
                }
            }
        }
        if stretches.is_empty() {
            return Err(no_hours("expected days and times".to_owned()));
        }
        Ok(Self::of(stretches))
    }
}

fn clauses(scanner: &mut Scanner) -> Result<Vec<Clause>, ParseError> {
    let mut clauses: Vec<Clause> = Vec::new();
    let mut open = Clause::default();
    let mut last_was_days = false;
    while !scanner.is_done() {
        let all_day = scanner.sign("24/7") || scanner.sign("all day") || scanner.sign("all-day");
        if !all_day && filler(scanner) {
            continue;
        }
        let days = if all_day { None } else { days(scanner) };
        if days.is_some() != last_was_days && open.days != 0 && !open.times.is_empty() {
            clauses.push(std::mem::take(&mut open));
        }
        match days {
            Some(days) => open.days |= days,
            None => open
                .times
                .push(if all_day { (0, DAY) } else { times(scanner)? }),
        }
        last_was_days = days.is_some();
    }
    if !clauses.is_empty() && (open.days == 0 || open.times.is_empty()) {
        let fix = "give each group both, like \"mon-fri 09:00-17:00, sat 10:00-14:00\"";
        return Err(ParseError::new(
            "the last days have no times, or the last times no days",
            fix,
        ));
    }
    clauses.extend((open.days != 0 || !open.times.is_empty()).then_some(open));
    Ok(clauses)
}

fn filler(scanner: &mut Scanner) -> bool {
    [",", "&", "/", "+", ":"]
        .iter()
        .any(|sign| scanner.sign(sign))
        || scanner.one_of(&["and", "on", "from", "every", "each"])
}

fn days(scanner: &mut Scanner) -> Option<u8> {
    if let Some((days, _)) = GROUPS.into_iter().find(|(_, words)| scanner.one_of(words)) {
        return Some(days);
    }
    let days = scanner.weekdays()?.iter(chrono::Weekday::Mon);
    Some(days.map(|day| 1 << day.num_days_from_monday()).sum())
}

fn times(scanner: &mut Scanner) -> Result<(u32, u32), ParseError> {
    let both = scanner.attempt(|own| {
        Some((
            TimeOfDay::read(own)?,
            own.range_sign().then(|| TimeOfDay::read(own))??,
        ))
    });
    let Some((from, to)) =
        both.filter(|(from, to)| from.minutes < DAY && from.seconds + to.seconds == 0)
    else {
        return Err(no_hours(format!(
            "expected a day or a range of times at \"{}\"",
            scanner.ahead()
        )));
    };
    // An end that says neither am nor pm, beside one that does, is read so that the stretch is short.
    let nearer = |open: u32, length: &dyn Fn(u32) -> u32| {
        let early = open % NOON;
        let late = open % NOON + NOON;
        if length(early) <= length(late) {
            early
        } else {
            late
        }
    };
    let length = |start: u32, end: u32| (end + DAY - start - 1) % DAY + 1;
    let mut start = from.minutes;
    let mut end = to.minutes;
    match (from.form, to.form) {
        (Form::Open, Form::HalfDay) => start = nearer(start, &|start| length(start, end)),
        (Form::HalfDay, Form::Open) => end = nearer(end, &|end| length(start, end)),
        (_, Form::Open) if end < start && start < NOON + 60 => {
            return Err(am_or_pm(start, end % NOON + NOON));
        }
        (Form::Open, Form::Open) if start < 6 * 60 && end < NOON => {
            return Err(am_or_pm(start + NOON, end + NOON));
        }
        _ => {}
    }
    if start == end && start != 0 {
        return Err(ParseError::new(
            "the times start and end at once",
            "for a whole day, write 00:00-24:00",
        ));
    }
    Ok((start, start + length(start, end)))
}

fn am_or_pm(start: u32, end: u32) -> ParseError {
    let fix = format!(
        "write {}-{}, or use two figures for each hour of the night",
        show_clock(start),
        show_clock(end)
    );
    ParseError::new("the times could be am or pm", fix)
}

fn no_hours(cause: String) -> ParseError {
    ParseError::new(
        cause,
        "write hours like \"mon-fri 09:00-17:00\" or \"sat,sun 10am-2pm\"",
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_the_same_hours_is_the_same() {
        for (shown, spellings) in [
            (
                "mon-fri 09:00-17:00",
                "Mon–Fri 9am-5pm|weekdays 9-17|Monday to Friday, 9:00 a.m. – 5:00 p.m.|9-5pm Mo-Fr|mon-fri: 0900-1700\
                |mon, tues, wed, thurs & fri 9h-17h|every weekday from 9am until 5|Mon.-Fri. 9.00-17.00",
            ),
            (
                "daily 12:00-24:00",
                "noon-midnight|12pm-12am|every day 12:00-00:00|12 noon to 24:00",
            ),
            ("daily 22:00-02:00", "22-2|10pm-2am|10-2am"),
            (
                "daily 00:00-24:00",
                "24/7|always|daily|mon-sun all day|00:00-00:00",
            ),
            ("mon,fri-sun 13:00-17:30", "fri-mon 1-5:30pm"),
            (
                "mon 09:00-12:00, 13:00-17:00; sat 10:00-14:00",
                "mon 9-12 and 13-17, sat 10-14|9-12 13-17 mon, 10-14 sat",
            ),
            ("sat,sun 00:00-24:00", "weekends"),
        ] {
            for text in spellings.split('|').chain([shown]) {
                assert_eq!(
                    text.parse::<Hours>()
                        .map(|hours| hours.to_string())
                        .as_deref(),
                    Ok(shown),
                    "{text}"
                );
            }
        }
    }

    #[test]
    fn what_is_ambiguous_is_refused_with_the_cause() {
        for (text, part) in [
            ("mon-fri 9-5", "09:00-17:00"),
            ("09:00-5:00", "09:00-17:00"),
            ("sat 1-5", "13:00-17:00"),
            ("mon 09:00-09:00", "at once"),
            ("mon 9-17, sat", "no times"),
            ("mon 09:00", "\"09:00\""),
            ("mon 09:00-25:00", "range of times"),
            ("moon 9-17", "\"moon\""),
            ("", "expected days"),
        ] {
            let refusal = text.parse::<Hours>().unwrap_err().to_string();
            assert!(refusal.contains(part), "{text}: {refusal}");
        }
    }
}
