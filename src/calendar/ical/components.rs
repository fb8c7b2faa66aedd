//! Lines to components, one at a time, checking that the calendar is whole.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};
use std::io::BufRead;

use super::lines::{Line, Lines, MAX_LINE};
use super::property::Property;
use crate::text::safe::quoted;

const CALENDAR: &str = "VCALENDAR";
const KNOWN: [&str; 8] = [
    "VEVENT",
    "VTODO",
    "VJOURNAL",
    "VFREEBUSY",
    "VTIMEZONE",
    "VALARM",
    "STANDARD",
    "DAYLIGHT",
];
const DEEPEST: usize = 16;

#[derive(Default)]
pub struct Component {
    /// In capitals.
    pub name: String,
    pub line: usize,
    pub properties: Vec<Property>,
    /// Kept for a time zone only: its STANDARD and DAYLIGHT.
    pub children: Vec<Component>,
    size: usize,
}

impl Component {
    fn new(name: &str, begin: &Line) -> Self {
        Self {
            name: name.to_owned(),
            line: begin.number,
            ..Self::default()
        }
    }

    /// Its properties of that name that have a value.
    pub fn all(&self, name: &'static str) -> impl Iterator<Item = &Property> {
        self.properties
            .iter()
            .filter(move |property| property.name == name && !property.value.is_empty())
    }

    pub fn get(&self, name: &'static str) -> Option<&Property> {
        self.all(name).next()
    }

    pub fn value(&self, name: &'static str) -> &str {
        self.get(name).map_or("", |property| &property.value)
    }

    /// It has the property, and no line of that name says otherwise.
    pub fn says(&self, name: &'static str, value: &str) -> bool {
        self.get(name).is_some()
            && self
                .all(name)
                .all(|own| own.value.eq_ignore_ascii_case(value))
    }

    /// Bounds the memory of one component, and catches a line that was too long to keep whole.
    fn grow(&mut self, bytes: usize) -> Result<(), String> {
        self.size += bytes;
        if self.size > MAX_LINE {
            let name = quoted(&self.name);
            let limit = MAX_LINE >> 20;
            return Err(format!(
                "line {}: {name} is over the limit of {limit} MiB",
                self.line
            ));
        }
        Ok(())
    }
}

/// Stands for a value that need not be kept.
pub fn fingerprint(value: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(value)
}

/// Calls `visit` with each finished component and the calendar that holds it.
///
/// Calendars may follow one another. Other text after the end of one is passed over, but for the events in it.
pub fn each(
    source: impl BufRead,
    mut visit: impl FnMut(&Component, &Component) -> Result<(), String>,
) -> Result<(), String> {
    let mut lines = Lines::new(source);
    let mut calendar = first_calendar(&mut lines)?;
    let mut has_ended = false;
    // The components inside the calendar, the innermost last.
    let mut open: Vec<Component> = Vec::new();
    while let Some(line) = lines.next().map_err(|error| error.to_string())? {
        let Some(property) = Property::parse(&line) else {
            continue;
        };
        let name = component_name(&property);
        match (property.name, name.as_deref(), open.last_mut()) {
            ("BEGIN" | "END", None, _) => {}
            ("BEGIN", Some(CALENDAR), None) if has_ended => {
                calendar = Component::new(CALENDAR, &line);
                has_ended = false;
            }
            ("BEGIN", Some(name), None) if has_ended && !KNOWN.contains(&name) => {}
            ("BEGIN", Some(name), _) => {
                if open.len() == DEEPEST {
                    return Err(property.fault("is nested too deeply; END lines are missing"));
                }
                open.push(Component::new(name, &line));
            }
            ("END", Some(CALENDAR), None) => {
                has_ended = true;
                // Files that are joined without a line break go on in the same line.
                if property
                    .value
                    .to_ascii_uppercase()
                    .ends_with("BEGIN:VCALENDAR")
                {
                    calendar = Component::new(CALENDAR, &line);
                    has_ended = false;
                }
            }
            (_, _, None) if has_ended => {}
            ("END", Some(name), _) => {
                // An alarm that lacks its END has cost its event nothing, unless it has swallowed a start.
                open.pop_if(|inner| {
                    name == "VEVENT" && inner.name == "VALARM" && inner.get("DTSTART").is_none()
                });
                let inner = open.last().unwrap_or(&calendar);
                if inner.name != name {
                    return Err(property.fault(&format!(
                        "does not close {} from line {}; it is cut short or damaged",
                        quoted(&inner.name),
                        inner.line
                    )));
                }
                close(&mut open, &calendar, &mut visit)?;
            }
            ("DTSTART", _, None) => {
                return Err(property.fault("is outside any event; a BEGIN line is missing"));
            }
            (_, _, inner) => {
                let inner = inner.unwrap_or(&mut calendar);
                inner.grow(line.bytes.len() + size_of::<Property>())?;
                inner.properties.push(property);
            }
        }
    }
    match open.last().or((!has_ended).then_some(&calendar)) {
        Some(inner) => Err(format!(
            "it is cut short: {} from line {} has no END",
            quoted(&inner.name),
            inner.line
        )),
        None => Ok(()),
    }
}

fn first_calendar(lines: &mut Lines<impl BufRead>) -> Result<Component, String> {
    while let Some(line) = lines.next().map_err(|error| error.to_string())? {
        let opens = |own: Property| own.name == "BEGIN" && own.value.eq_ignore_ascii_case(CALENDAR);
        if Property::parse(&line).is_some_and(opens) {
            return Ok(Component::new(CALENDAR, &line));
        } else if !line.bytes.trim_ascii().is_empty() {
            return Err(not_a_calendar(&line));
        }
    }
    Err(
        "it is empty; even a calendar without events has BEGIN:VCALENDAR and END:VCALENDAR"
            .to_owned(),
    )
}

/// What a BEGIN or an END is about, in capitals. `None` for "End: 5 pm" in a description that was not folded.
fn component_name(property: &Property) -> Option<String> {
    if !matches!(property.name, "BEGIN" | "END") {
        return None;
    }
    let name = property.value.to_ascii_uppercase();
    if name.starts_with(CALENDAR) {
        return Some(CALENDAR.to_owned());
    }
    let is_name = property.value.starts_with(|c: char| c.is_ascii_uppercase())
        && property
            .value
            .bytes()
            .all(|byte| matches!(byte, b'A'..=b'Z' | b'0'..=b'9' | b'-'));
    (is_name || KNOWN.contains(&&*name)).then_some(name)
}

fn close(
    open: &mut Vec<Component>,
    calendar: &Component,
    visit: &mut impl FnMut(&Component, &Component) -> Result<(), String>,
) -> Result<(), String> {
    let Some(inner) = open.pop() else {
        return Ok(());
    };
    match open.last_mut() {
        Some(zone)
            if zone.name == "VTIMEZONE" && matches!(&*inner.name, "STANDARD" | "DAYLIGHT") =>
        {
            zone.grow(inner.size + size_of::<Component>())?;
            zone.children.push(inner);
            Ok(())
        }
        _ => visit(&inner, calendar),
    }
}

fn not_a_calendar(line: &Line) -> String {
    match line.bytes.trim_ascii() {
        [b'<', ..] => {
            "it is a web page (HTML or XML), not a calendar; is a login needed, or another address?"
                .into()
        }
        [b'P', b'K', 3, 4, ..] | [0x1f, 0x8b, ..] => {
            "it is a compressed archive; unpack the .ics file in it".into()
        }
        // It is not quoted, as a server may repeat the secret address in it.
        _ => format!(
            "it is not iCalendar: line {} should be BEGIN:VCALENDAR",
            line.number
        ),
    }
}
