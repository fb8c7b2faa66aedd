//! One line as a name, parameters and a value.

use super::lines::Line;
use crate::text::encoding::decode;
use crate::text::safe::quoted;

/// The properties that say when something happens.
const TIMING: [&str; 8] = [
    "DTSTART",
    "DTEND",
    "DURATION",
    "RRULE",
    "EXRULE",
    "RDATE",
    "EXDATE",
    "RECURRENCE-ID",
];

/// The other properties that are read. The rest are never decoded.
const OTHERS: [&str; 23] = [
    "BEGIN",
    "END",
    "UID",
    "SUMMARY",
    "LOCATION",
    "URL",
    "SEQUENCE",
    "LAST-MODIFIED",
    "STATUS",
    "TRANSP",
    "ATTENDEE",
    "ORGANIZER",
    "FREEBUSY",
    "METHOD",
    "TZID",
    "TZOFFSETFROM",
    "TZOFFSETTO",
    "X-APPLE-TRAVEL-DURATION",
    "X-LIC-LOCATION",
    "X-MICROSOFT-CDO-ALLDAYEVENT",
    "X-MICROSOFT-CDO-BUSYSTATUS",
    "X-WR-CALNAME",
    "X-WR-TIMEZONE",
];

pub struct Property {
    pub line: usize,
    /// In capitals.
    pub name: &'static str,
    parameters: String,
    pub value: String,
}

impl Property {
    /// `None` for a property of no interest, and for stray text such as a description that was not folded.
    pub fn parse(line: &Line) -> Option<Self> {
        let bytes = line.bytes.trim_ascii();
        let (name, rest) = bytes.split_at(
            bytes
                .iter()
                .position(|byte| b":;".contains(byte))
                .unwrap_or(bytes.len()),
        );
        let first_word = name.split(|byte| b" \t=".contains(byte)).next()?;
        let known = TIMING
            .iter()
            .chain(&OTHERS)
            .find(|known| known.as_bytes().eq_ignore_ascii_case(first_word))?;
        let timing = TIMING.contains(known);
        let rest = decode(rest).text;
        let colon = if timing {
            time_colon(&rest)
        } else {
            colons(&rest).next()
        };
        let (parameters, value) = match colon {
            Some(colon) if name.trim_ascii_end() == first_word => (
                rest[..colon].to_owned(),
                rest[colon + 1..].trim().to_owned(),
            ),
            // A damaged time must not pass for an absent one: this value is noted when it is read.
            _ if timing && bytes.starts_with(known.as_bytes()) => {
                (String::new(), decode(bytes).text)
            }
            _ => return None,
        };
        Some(Self {
            line: line.number,
            name: known,
            parameters,
            value,
        })
    }

    pub fn parameter(&self, name: &str) -> Option<&str> {
        let mut outside = outside_quotes();
        let pairs = self
            .parameters
            .split(move |c| outside(c) && c == ';')
            .filter_map(|pair| pair.split_once('='));
        let mut named = pairs.filter(|(key, _)| key.trim().eq_ignore_ascii_case(name));
        named
            .next()
            .map(|(_, value)| value.trim().trim_matches('"'))
    }

    pub fn has(&self, parameter: &str, value: &str) -> bool {
        self.parameter(parameter)
            .is_some_and(|own| own.eq_ignore_ascii_case(value))
    }

    /// The values of a list.
    pub fn items(&self) -> impl Iterator<Item = &str> {
        self.value
            .split(',')
            .map(str::trim)
            .filter(|item| !item.is_empty())
    }

    /// Says where the property is, and that its value is `wrong`.
    pub fn fault(&self, wrong: &str) -> String {
        format!(
            "line {}: {} {} {wrong}",
            self.line,
            self.name,
            quoted(&self.value)
        )
    }
}

/// The offsets of the colons outside quotes. The first starts the value.
fn colons(rest: &str) -> impl Iterator<Item = usize> {
    let mut outside = outside_quotes();
    rest.char_indices()
        .filter(move |&(_, c)| outside(c) && c == ':')
        .map(|(at, _)| at)
}

/// Where a time starts. Outlook leaves zone names such as `(UTC+01:00) Berlin` unquoted, so it is looked for after the
/// first colon that a year follows.
fn time_colon(rest: &str) -> Option<usize> {
    let first = colons(rest).next()?;
    let before_year = |at: &usize| {
        rest.as_bytes()[at + 1..]
            .iter()
            .take_while(|b| b.is_ascii_digit())
            .nth(3)
            .is_some()
    };
    Some(if first > 0 {
        colons(rest).find(before_year).unwrap_or(first)
    } else {
        first
    })
}

/// Fed a text's characters in order, tells which stand outside double quotes.
fn outside_quotes() -> impl FnMut(char) -> bool {
    let mut outside = true;
    move |c| {
        outside ^= c == '"';
        outside
    }
}
