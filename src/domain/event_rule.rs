//! The user's rules for which events are busy.

use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;
use wildmatch::WildMatchPattern;

/// A reply to an invitation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Answer {
    None,
    Tentative,
    Accepted,
    Declined,
}

/// A key that is not set matches every event.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct EventRule {
    pub calendar: Option<String>,
    /// `*` stands for anything.
    pub title: Option<String>,
    pub all_day: Option<bool>,
    pub answer: Option<Answer>,
    pub busy: bool,
}

/// What a rule can ask about an event.
pub struct Facts<'a> {
    /// Each name that its calendar goes by in the config.
    pub calendar: &'a [String],
    pub title: &'a str,
    pub is_all_day: bool,
    /// `None` if the user was not invited, as to an event of their own.
    pub answer: Option<Answer>,
}

impl EventRule {
    pub fn matches(&self, event: &Facts) -> bool {
        let fits = |pattern: &str| {
            // A question mark is part of many titles, so nothing stands for one letter.
            WildMatchPattern::<'*', '\0'>::new(&folded(pattern)).matches(&folded(event.title))
        };
        self.is_about(event.calendar)
            && self.all_day.is_none_or(|wanted| wanted == event.is_all_day)
            && self
                .answer
                .is_none_or(|wanted| Some(wanted) == event.answer)
            && self.title.as_deref().is_none_or(fits)
    }

    /// Whether it can match an event in the calendar of these names.
    pub fn is_about(&self, calendar: &[String]) -> bool {
        self.calendar
            .as_ref()
            .is_none_or(|wanted| calendar.iter().any(|name| folded(name) == folded(wanted)))
    }
}

/// One form for all letter cases, and for both ways to write an accent.
fn folded(text: &str) -> String {
    text.trim().to_lowercase().nfc().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_title_is_matched_whole_and_only_a_star_is_special() {
        for (pattern, title, expected) in [
            ("canceled*", "Canceled: review", true),
            ("canceled", "Canceled: review", false),
            ("*BÜRO*", " im Büro ", true),
            ("cafe\u{301}*", "Café", true),
            ("lunch?", "Lunch?", true),
            ("lunch?", "Lunchy", false),
            ("*[hist *]", "Essay [HIST 1]", true),
            ("", "", true),
            ("*", "", true),
        ] {
            let rule = EventRule {
                title: Some(pattern.into()),
                ..EventRule::default()
            };
            let event = Facts {
                calendar: &[],
                title,
                is_all_day: false,
                answer: None,
            };
            assert_eq!(rule.matches(&event), expected, "{pattern} {title}");
        }
    }
}
