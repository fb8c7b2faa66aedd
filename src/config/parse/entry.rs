//! One key with its value. Reading it as something that it is not notes a mistake at its place in the file.

use std::borrow::Cow;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use chrono::TimeDelta;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::config::diagnostics::findings::Findings;
use crate::config::keys::Key;
use crate::domain::values::{ParseError, parse_length, plain, show_length};
use crate::files::expand_home;
use crate::text::safe::quoted;

#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub name: &'a str,
    key: &'a Spanned<Cow<'a, str>>,
    value: &'a Spanned<DeValue<'a>>,
    /// The listed key that this is, or lies inside.
    listed: Option<&'static Key>,
    findings: &'a Findings,
}

impl<'a> Entry<'a> {
    /// In the order of the file.
    pub fn all_in(table: &'a DeTable<'a>, findings: &'a Findings) -> Vec<Self> {
        let entry = |(key, value): (&'a Spanned<Cow<'a, str>>, _)| Self {
            name: key.get_ref(),
            key,
            value,
            listed: None,
            findings,
        };
        let mut entries: Vec<Self> = table.iter().map(entry).collect();
        entries.sort_by_key(|entry| entry.key.span().start);
        entries
    }

    pub fn described_by(self, listed: Option<&'static Key>) -> Self {
        Self { listed, ..self }
    }

    pub fn name_span(self) -> Range<usize> {
        self.key.span()
    }

    pub fn value_span(self) -> Range<usize> {
        self.value.span()
    }

    pub fn quoted_name(self) -> String {
        quoted(self.name)
    }

    pub fn refuse<T>(self, cause: impl Into<String>, fix: impl Into<String>) -> Option<T> {
        self.refuse_with(|| ParseError::new(cause, fix))
    }

    pub fn refuse_with<T>(self, error: impl FnOnce() -> ParseError) -> Option<T> {
        self.findings.mistake(Some(self.value_span()), error);
        None
    }

    pub fn refuse_name(self, error: impl FnOnce() -> ParseError) {
        self.findings.mistake(Some(self.name_span()), error);
    }

    /// Notes that the text at `span` asks for something that the file does not hold.
    pub fn lacks<T>(self, span: Range<usize>, error: impl FnOnce() -> ParseError) -> Option<T> {
        self.findings.absence(Some(span), error);
        None
    }

    pub fn warn(self, cause: impl Into<String>, fix: impl Into<String>) {
        self.findings
            .warning(self.name_span(), ParseError::new(cause, fix));
    }

    pub fn expected<T>(self, what: &str) -> Option<T> {
        let example = self
            .listed
            .and_then(|key| Some((key.name, key.examples().next()?)));
        let fix = match example {
            Some((name, "{}")) => {
                format!("write [{name}] on a line of its own, with its keys below")
            }
            Some(("tasks", _)) => {
                "write [tasks.report] on a line of its own, and duration = \"2h\" below".to_owned()
            }
            Some((name, value)) => format!("write it like {name} = {value}"),
            None => "remove it".to_owned(),
        };
        let found = match self.value.get_ref() {
            DeValue::String(text) => quoted(text),
            DeValue::Array(_) => "a list".to_owned(),
            DeValue::Table(_) => "a table".to_owned(),
            _ => self
                .written()
                .unwrap_or_default()
                .chars()
                .take(60)
                .collect(),
        };
        self.refuse(
            format!("expected {what} for {}, not {found}", self.quoted_name()),
            fix,
        )
    }

    pub fn is_table(self) -> bool {
        self.value.get_ref().is_table()
    }

    pub fn member(self, name: &str) -> Option<Self> {
        let (key, value) = self.value.get_ref().as_table()?.get_key_value(name)?;
        Some(Self {
            name: key.get_ref(),
            key,
            value,
            ..self
        })
    }

    /// The entries of a table.
    pub fn members(self) -> Vec<Self> {
        let table = self
            .value
            .get_ref()
            .as_table()
            .or_else(|| self.expected("a table"));
        let members = table
            .map(|table| Self::all_in(table, self.findings))
            .unwrap_or_default();
        members
            .into_iter()
            .map(|member| member.described_by(self.listed))
            .collect()
    }

    /// The items of a list. One value is a list of one.
    pub fn items(self) -> Vec<Self> {
        match self.value.get_ref() {
            DeValue::Array(items) => items.iter().map(|value| Self { value, ..self }).collect(),
            _ => vec![self],
        }
    }

    /// A single value as text, whether or not it stands in quotes.
    pub fn written(self) -> Option<Cow<'a, str>> {
        match self.value.get_ref() {
            DeValue::String(text) => Some(Cow::Borrowed(text)),
            DeValue::Integer(number) => Some(number.to_string().into()),
            DeValue::Float(number) => Some(number.as_str().into()),
            DeValue::Boolean(flag) => Some(flag.to_string().into()),
            DeValue::Datetime(date) => Some(date.to_string().into()),
            DeValue::Array(_) | DeValue::Table(_) => None,
        }
    }

    pub fn text(self) -> Option<String> {
        if self.value.get_ref().is_bool() {
            return self.expected("text");
        }
        self.written()
            .map(Cow::into_owned)
            .or_else(|| self.expected("text"))
    }

    /// Text that is not blank, without the spaces around it.
    pub fn word(self) -> Option<String> {
        Some(self.text()?.trim().to_owned())
            .filter(|word| !word.is_empty())
            .or_else(|| self.expected("some text"))
    }

    /// The path that the entry gives as `written`, in which `~` is the home folder.
    pub fn path(self, written: &str) -> Option<PathBuf> {
        expand_home(Path::new(written))
            .or_else(|| self.refuse("there is no home folder for the ~", "write the whole path"))
    }

    pub fn parsed_by<T>(self, parse: impl FnOnce(&str) -> Result<T, ParseError>) -> Option<T> {
        let text = self.written().or_else(|| self.expected("one value"))?;
        parse(&text).map_or_else(|error| self.refuse_with(|| error), Some)
    }

    pub fn parsed<T: FromStr<Err = ParseError>>(self) -> Option<T> {
        self.parsed_by(str::parse)
    }

    /// What it says if it says yes or no. Anything else is no mistake here.
    pub fn yes_or_no(self) -> Option<bool> {
        match plain(&self.written()?).as_str() {
            "true" | "yes" | "on" => Some(true),
            "false" | "no" | "off" | "none" | "never" => Some(false),
            _ => None,
        }
    }

    /// `None` if it says no, which switches its key off.
    pub fn unless_off(self) -> Option<Self> {
        (self.yes_or_no() != Some(false)).then_some(self)
    }

    pub fn flag(self) -> Option<bool> {
        self.yes_or_no().or_else(|| self.expected("true or false"))
    }

    pub fn length(self) -> Option<TimeDelta> {
        self.parsed_by(parse_length)
    }

    pub fn length_above_zero(self) -> Option<TimeDelta> {
        Some(self.length()?)
            .filter(|length| !length.is_zero())
            .or_else(|| self.expected("a length above zero"))
    }

    pub fn at_most(self, length: TimeDelta, max: TimeDelta) -> Option<TimeDelta> {
        if length > max {
            let max = show_length(max);
            return self.refuse(
                format!("{} is at most {max}", self.name),
                format!("write \"{max}\" or less"),
            );
        }
        Some(length)
    }
}
