//! Lines to components, one at a time, checking that the calendar is whole.

use std::io::BufRead;

use super::lines::{Line, Lines, MAX_LINE};
use super::property::Property;
use crate::text::encoding::decode;
use crate::text::format::quoted;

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

    pub fn says(&self, name: &'static str, value: &str) -> bool {
        self.value(name).eq_ignore_ascii_case(value)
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

/// Calls `visit` with each finished component and the calendar that holds it. Calendars may follow one another.
pub fn each(
    source: impl BufRead,
    mut visit: impl FnMut(&Component, &Component) -> Result<(), String>,
) -> Result<(), String> {
    let mut lines = Lines::new(source);
    let mut open: Vec<Component> = Vec::new();
    let mut begun = false;
    while let Some(line) = lines.next().map_err(|error| error.to_string())? {
        let property = Property::parse(&line);
        let opens_calendar =
            |own: &Property| own.name == "BEGIN" && own.value.eq_ignore_ascii_case("VCALENDAR");
        if !begun
            && !line.bytes.trim_ascii().is_empty()
            && !property.as_ref().is_some_and(opens_calendar)
        {
            return Err(not_a_calendar(&line));
        }
        let Some(property) = property else { continue };
        begun = true;
        match (property.name, open.last_mut()) {
            ("BEGIN", None) if !opens_calendar(&property) => {
                return Err(property.fault("is outside any calendar"));
            }
            ("BEGIN", _) => {
                if open.len() == DEEPEST {
                    return Err(property.fault("is nested too deeply; END lines are missing"));
                }
                let name = property.value.to_ascii_uppercase();
                open.push(Component {
                    name,
                    line: line.number,
                    ..Component::default()
                });
            }
            ("END", _) => close(&mut open, &property, &mut visit)?,
            ("DTSTART", Some(inner)) if inner.name == "VCALENDAR" => {
                return Err(property.fault("is outside any event; a BEGIN line is missing"));
            }
            (_, Some(inner)) => {
                inner.grow(line.bytes.len() + size_of::<Property>())?;
                inner.properties.push(property);
            }
            (_, None) => {}
        }
    }
    match open.last() {
        Some(inner) => Err(format!(
            "it is cut short: {} from line {} has no END",
            quoted(&inner.name),
            inner.line
        )),
        None if begun => Ok(()),
        None => Err(
            "it is empty; even a calendar without events has BEGIN:VCALENDAR and END:VCALENDAR"
                .to_owned(),
        ),
    }
}

fn close(
    open: &mut Vec<Component>,
    end: &Property,
    visit: &mut impl FnMut(&Component, &Component) -> Result<(), String>,
) -> Result<(), String> {
    let Some(inner) = open.pop() else {
        return Ok(());
    };
    // Old DOS tools end a file with Ctrl-Z, and some servers pad it with zeros.
    if !end
        .value
        .trim_end_matches(char::is_control)
        .eq_ignore_ascii_case(&inner.name)
    {
        let name = quoted(&inner.name);
        return Err(end.fault(&format!(
            "does not close {name} from line {}; it is cut short or damaged",
            inner.line
        )));
    }
    match open.as_mut_slice() {
        [.., zone]
            if zone.name == "VTIMEZONE" && matches!(&*inner.name, "STANDARD" | "DAYLIGHT") =>
        {
            zone.grow(inner.size + size_of::<Component>())?;
            zone.children.push(inner);
            Ok(())
        }
        [calendar, ..] => visit(&inner, calendar),
        [] => Ok(()),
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
        bytes => {
            let found = quoted(&decode(bytes).text);
            format!(
                "it is not iCalendar: line {} is {found}, where BEGIN:VCALENDAR should be",
                line.number
            )
        }
    }
}
