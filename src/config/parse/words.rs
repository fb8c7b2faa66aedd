//! Values that are one of a few words.

use super::entry::Entry;
use crate::domain::event_rule::Answer;
use crate::domain::plan_settings::Passed;
use crate::domain::settings::ShowAs;
use crate::domain::task::{IfLate, IfMissed, Priority, Strength, TimePreference};
use crate::domain::values::{ParseError, plain};
use crate::text::safe::quoted;
use crate::text::suggest::closest;

pub fn parse_priority(text: &str) -> Result<Priority, ParseError> {
    choose(text, &Priority::ALL.map(|level| (level.name(), level)))
}

pub fn parse_strength(text: &str) -> Result<Strength, ParseError> {
    choose(
        text,
        &[
            ("low", Strength::Low),
            ("normal", Strength::Normal),
            ("high", Strength::High),
        ],
    )
}

pub fn parse_if_late(text: &str) -> Result<IfLate, ParseError> {
    choose(
        text,
        &[("schedule", IfLate::Schedule), ("skip", IfLate::Skip)],
    )
}

pub fn parse_passed(text: &str) -> Result<Passed, ParseError> {
    choose(
        text,
        &[("done", Passed::Done), ("confirm", Passed::Confirm)],
    )
}

pub fn parse_show_as(text: &str) -> Result<ShowAs, ParseError> {
    choose(
        text,
        &[
            ("busy", ShowAs::Busy),
            ("free", ShowAs::Free),
            ("busy-when-tight", ShowAs::BusyWhenTight),
        ],
    )
}

pub fn parse_answer(text: &str) -> Result<Answer, ParseError> {
    let answers = [
        ("none", Answer::None),
        ("tentative", Answer::Tentative),
        ("accepted", Answer::Accepted),
        ("declined", Answer::Declined),
    ];
    choose(text, &answers)
}

/// In lower case.
pub fn email_address(item: Entry) -> Option<String> {
    let text = item.word()?;
    // Mail programs copy an address as "Name <address>".
    let address = text
        .strip_suffix('>')
        .and_then(|text| text.split_once('<'))
        .map_or(&*text, |(_, inner)| inner);
    let address = address.trim_start_matches("mailto:");
    let is_part = |part: &str| {
        !part.is_empty() && !part.contains(|c: char| c.is_whitespace() || "@,;<>".contains(c))
    };
    if !address
        .split_once('@')
        .is_some_and(|(name, host)| is_part(name) && is_part(host))
    {
        return item.expected("one email address");
    }
    Some(address.to_lowercase())
}

pub fn parse_time_preference(text: &str) -> Result<TimePreference, ParseError> {
    use TimePreference::*;
    let preferences = [
        ("early", Early),
        ("late", Late),
        ("early-in-day", EarlyInDay),
        ("late-in-day", LateInDay),
        ("even", Even),
        ("any", Any),
    ];
    choose(text, &preferences)
}

pub fn parse_if_missed(text: &str) -> Result<IfMissed, ParseError> {
    choose(
        text,
        &[("skip", IfMissed::Skip), ("carry", IfMissed::Carry)],
    )
}

/// By the name or the number that Google Calendar gives it.
pub fn parse_color(text: &str) -> Result<u8, ParseError> {
    let names =
        "lavender sage grape flamingo banana tangerine peacock graphite blueberry basil tomato";
    let colors: Vec<(&str, u8)> = names.split(' ').zip(1..).collect();
    text.trim()
        .parse()
        .ok()
        .filter(|id| (1..=11).contains(id))
        .map_or_else(|| choose(text, &colors), Ok)
}

/// Whole percent, rounded down so that three thirds fit together.
pub fn parse_attention(text: &str) -> Result<u8, ParseError> {
    let text = plain(text).replace(',', ".");
    let figure = text
        .strip_suffix('%')
        .or_else(|| text.strip_suffix("percent"));
    let percent = match (figure.unwrap_or(&text).trim().parse::<f64>(), figure) {
        (Ok(1.0), None) => {
            return Err(ParseError::new(
                "1 could be all or one percent",
                "write \"100%\" or \"1%\"",
            ));
        }
        (Ok(share), None) if share < 1.0 => (share * 1e4).round() / 1e2,
        (percent, _) => percent.unwrap_or(f64::NAN),
    };
    if !(0.0..=100.0).contains(&percent) {
        return Err(ParseError::new(
            "expected a share from 0% to 100%",
            "write it like \"50%\"",
        ));
    }
    Ok(if percent > 0.0 {
        percent.max(1.0) as u8
    } else {
        0
    })
}

fn choose<T: Clone>(text: &str, choices: &[(&str, T)]) -> Result<T, ParseError> {
    let typed = plain(text).trim_end_matches('.').replace([' ', '_'], "-");
    let chosen = choices
        .iter()
        .find(|(word, _)| *word == typed)
        .map(|(_, value)| value.clone());
    chosen.ok_or_else(|| {
        let words: Vec<&str> = choices.iter().map(|(word, _)| *word).collect();
        let fix = match closest(&typed, words.iter().copied()) {
            Some(word) => format!("write \"{word}\""),
            None => "write one of those".to_owned(),
        };
        ParseError::new(
            format!("{} is not one of {}", quoted(text), words.join(", ")),
            fix,
        )
    })
}
