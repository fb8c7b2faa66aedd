//! What the text of a checkbox says, in emoji or in Dataview's fields.
//!
//! The plugin reads fields only off the end of a line, and only in one format. Here they count anywhere, in both.

use std::ops::Range;
use std::sync::LazyLock;

use regex::{Captures, Regex};

use crate::domain::task::Priority;
use crate::domain::values::{LengthRange, When, parse_work};
use crate::text::safe::quoted;

/// Each alternative has two groups: what names the field, and its value.
static FIELD: LazyLock<Regex> = LazyLock::new(|| {
    const GAP: &str = r"\x{FE0F}?[ \t\x{A0}]*";
    const ID: &str = "[A-Za-z0-9_-]+";
    const DATE: &str = r"(?:\[\[)?[0-9]+[-./][0-9]+[-./][0-9]+(?: [0-9]{2}:[0-9]{2})?(?:\]\])?";
    const LENGTH: &str =
        r"[0-9][0-9A-Za-z.,]*(?: (?:h|hours?|min|minutes)(?-u:\b))?(?: [0-9]+ ?m(?:in)?(?-u:\b))?";
    const NAMES: &str = "id|dependsOn|priority|repeat|onCompletion|created|start|scheduled|due|cancelled|completion|estimate|duration";
    let alternatives = [
        format!("([📅📆🗓🛫⏳⌛➕✅❌]){GAP}({DATE})[.,]?"),
        format!(r"([📅📆🗓🛫⏳⌛]){GAP}((?i-u:tomorrow|next [a-z]+|[a-z]+day)(?-u:\b))"),
        r"([🔺⏫🔼🔽⏬])(\x{FE0F}?)".to_owned(),
        format!("(🔁){GAP}([Ee]very[A-Za-z0-9, !]*)"),
        format!("(🏁){GAP}(keep|delete)"),
        format!("(🆔){GAP}({ID})"),
        format!("(⛔){GAP}({ID}(?: *, *{ID})*)"),
        format!("(⏱|#est/){GAP}({LENGTH})"),
        format!(r"[\[(] *({NAMES})::{GAP}(\[\[[^\]]*\]\]|[^\[\]()]*) *[\])],?"),
        r" (\^)([A-Za-z0-9-]+)[ \t]*$".to_owned(),
        "(%%)(.*?)%%".to_owned(),
        "(<!--)(.*?)-->".to_owned(),
    ];
    Regex::new(&alternatives.join("|")).expect("a test reads with it")
});

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Name {
    Id,
    DependsOn,
    Priority,
    Recurrence,
    OnCompletion,
    Start,
    Scheduled,
    Due,
    DoneDate,
    Estimate,
    BlockId,
    /// It has no bearing on a plan.
    Other,
}

pub struct Field<'a> {
    pub name: Name,
    value: &'a str,
    pub span: Range<usize>,
    pub is_dataview: bool,
}

/// In the order of the text.
pub fn each(text: &str) -> impl Iterator<Item = Field<'_>> {
    FIELD.captures_iter(text).filter_map(|found: Captures| {
        let (_, [sign, value]) = found.extract();
        let span = found.get_match().range();
        // As in "⛔ Do not enter".
        if sign == "⛔"
            && text[span.end..]
                .trim_start()
                .starts_with(char::is_alphabetic)
        {
            return None;
        }
        let (name, meant) = meaning(sign);
        Some(Field {
            name,
            value: meant.unwrap_or(value.trim()),
            span,
            is_dataview: sign.starts_with(|c: char| c.is_ascii_alphabetic()),
        })
    })
}

/// With the value, if the sign itself is one.
fn meaning(sign: &str) -> (Name, Option<&'static str>) {
    let name = match sign {
        "🔺" => return (Name::Priority, Some("highest")),
        "⏫" => return (Name::Priority, Some("high")),
        "🔼" => return (Name::Priority, Some("medium")),
        "🔽" => return (Name::Priority, Some("low")),
        "⏬" => return (Name::Priority, Some("lowest")),
        "priority" => Name::Priority,
        "🆔" | "id" => Name::Id,
        "⛔" | "dependsOn" => Name::DependsOn,
        "🔁" | "repeat" => Name::Recurrence,
        "🏁" | "onCompletion" => Name::OnCompletion,
        "🛫" | "start" => Name::Start,
        "⏳" | "⌛" | "scheduled" => Name::Scheduled,
        "📅" | "📆" | "🗓" | "due" => Name::Due,
        "✅" | "completion" => Name::DoneDate,
        "⏱" | "#est/" | "estimate" | "duration" => Name::Estimate,
        "^" => Name::BlockId,
        _ => Name::Other,
    };
    (name, None)
}

#[derive(Debug, Default)]
pub struct Fields {
    /// What is left, with single spaces.
    pub text: String,
    pub id: Option<String>,
    pub depends_on: Vec<String>,
    pub priority: Option<Priority>,
    pub recurs: bool,
    pub goes_when_ticked: bool,
    start: Option<When>,
    scheduled: Option<When>,
    pub due: Option<When>,
    pub done_date: Option<When>,
    pub estimate: Option<LengthRange>,
    /// One for each field that was not understood.
    pub warnings: Vec<String>,
}

impl Fields {
    pub fn read(text: &str) -> Self {
        let mut fields = Self::default();
        let mut words = Vec::new();
        let mut copied = 0;
        for field in each(text) {
            words.extend(text[copied..field.span.start].split_whitespace());
            copied = field.span.end;
            if let Err(expected) = fields.take(&field) {
                let written = quoted(text[field.span].trim());
                let warning =
                    format!("{written} is no {expected}, so the task is planned without it");
                fields.warnings.push(warning);
            }
        }
        words.extend(text[copied..].split_whitespace());
        fields.text = words.join(" ");
        fields
    }

    /// The error is what the value should have been.
    fn take(&mut self, &Field { name, value, .. }: &Field) -> Result<(), &'static str> {
        let date = || {
            let date = value.trim_matches(['[', ']']).parse();
            date.map(Some).map_err(|_| "date like 2027-01-08")
        };
        match name {
            Name::Id if is_id(value) => self.id = Some(value.to_owned()),
            Name::Id => return Err("id of letters, digits, - and _"),
            Name::DependsOn => {
                let ids = value.split(',').map(|id| id.trim().to_owned());
                self.depends_on.extend(ids);
            }
            Name::Priority => self.priority = Some(priority(value).ok_or("priority")?),
            Name::Recurrence => self.recurs = true,
            Name::OnCompletion => self.goes_when_ticked = value == "delete",
            Name::Start => self.start = date()?,
            Name::Scheduled => self.scheduled = date()?,
            Name::Due => self.due = date()?,
            Name::DoneDate => self.done_date = date().unwrap_or_default(),
            Name::Estimate => self.estimate = Some(parse_work(value).ok_or("length like 90m")?),
            Name::BlockId | Name::Other => {}
        }
        Ok(())
    }

    /// The later of its start and the day that it is scheduled for, unless that is after it is due.
    pub fn earliest(&self) -> Option<When> {
        let is_in_time = |day: &When| self.due.is_none_or(|due| day.date() <= due.date());
        let days = self
            .start
            .into_iter()
            .chain(self.scheduled.filter(is_in_time));
        days.max_by_key(|day| day.date())
    }

    /// Of a recurring task: the date by which the plugin tells one of the series from the next.
    pub fn occurrence(&self) -> Option<When> {
        let date = self.due.or(self.scheduled).or(self.start);
        date.filter(|_| self.recurs)
    }
}

fn is_id(text: &str) -> bool {
    const MAX_LENGTH: usize = 100;
    let is_allowed = |byte: u8| byte.is_ascii_alphanumeric() || b"-_".contains(&byte);
    (1..=MAX_LENGTH).contains(&text.len()) && text.bytes().all(is_allowed)
}

fn priority(word: &str) -> Option<Priority> {
    match word.to_lowercase().as_str() {
        "highest" => Some(Priority::Critical),
        "high" => Some(Priority::High),
        "medium" | "normal" | "none" => Some(Priority::Normal),
        "low" | "lowest" => Some(Priority::Low),
        _ => None,
    }
}
