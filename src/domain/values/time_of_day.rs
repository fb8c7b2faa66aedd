//! A time of day, on the 24-hour clock or with am and pm.

use super::scanner::Scanner;

pub const DAY: u32 = 24 * 60;
pub const NOON: u32 = DAY / 2;

#[derive(Clone, Copy)]
pub struct TimeOfDay {
    /// Since midnight, up to a whole day.
    pub minutes: u32,
    pub seconds: u32,
    pub form: Form,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// `09:00` or `17`.
    FullDay,
    /// `9am` or `noon`.
    HalfDay,
    /// `9` or `11:30`, which someone may have meant as pm.
    Open,
}

impl TimeOfDay {
    pub fn read(scanner: &mut Scanner) -> Option<Self> {
        for (words, minutes) in [(&["noon", "midday"][..], NOON), (&["midnight"], 0)] {
            let named = |own: &mut Scanner| {
                own.sign("12");
                own.one_of(words).then_some(Self {
                    minutes,
                    seconds: 0,
                    form: Form::HalfDay,
                })
            };
            if let Some(clock) = scanner.attempt(named) {
                return Some(clock);
            }
        }
        scanner.attempt(Self::read_figures)
    }

    fn read_figures(scanner: &mut Scanner) -> Option<Self> {
        let sixtieths = |digits: &str| {
            digits
                .parse::<u32>()
                .ok()
                .filter(|&count| digits.len() == 2 && count < 60)
        };
        let digits = scanner.digits()?;
        let (hour_digits, minute_digits) = match digits.len() {
            1 | 2 => (
                digits,
                scanner.digits_after(&[':', '.', 'h']).unwrap_or("00"),
            ),
            3 | 4 => digits.split_at(digits.len() - 2),
            _ => return None,
        };
        let hour = hour_digits.parse::<u32>().ok()?;
        let minute = sixtieths(minute_digits)?;
        let seconds = scanner.digits_after(&[':']).map_or(Some(0), sixtieths)?;
        scanner.digits_after(&['.']);
        let (hour, form) = match (half_of_day(scanner), hour) {
            (Some(first_hour), 1..=12) => (first_hour + hour % 12, Form::HalfDay),
            (Some(12), 13..=23) | (Some(0), 0) => (hour, Form::FullDay),
            (Some(_), _) => return None,
            (None, _) if scanner.one_of(&["h"]) => (hour, Form::FullDay),
            (None, 1..=12) if !hour_digits.starts_with('0') => (hour, Form::Open),
            (None, _) => (hour, Form::FullDay),
        };
        let minutes = hour * 60 + minute;
        (minutes * 60 + seconds <= DAY * 60).then_some(Self {
            minutes,
            seconds,
            form,
        })
    }
}

/// The hour at which the half of the day that `am` or `pm` names begins.
fn half_of_day(scanner: &mut Scanner) -> Option<u32> {
    [("a", "am", 0), ("p", "pm", 12)]
        .into_iter()
        .find_map(|(letter, word, hour)| {
            let dotted = [".m.", ".m"]
                .iter()
                .any(|rest| scanner.sign(&format!("{letter}{rest}")));
            (dotted || scanner.one_of(&[letter, word])).then_some(hour)
        })
}

pub fn show_clock(minutes: u32) -> String {
    format!("{:02}:{:02}", minutes / 60, minutes % 60)
}
