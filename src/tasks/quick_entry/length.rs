//! The parts `30m` and `for 4h`.

use chrono::TimeDelta;

use super::Enclosure;
use crate::domain::values::{LengthRange, parse_work, plain};

/// A length after one of these belongs to the title, as in "Call back in 2h".
const LEADS: [&str; 24] = [
    "about", "after", "at", "before", "by", "due", "each", "every", "first", "for", "from", "in",
    "last", "next", "of", "over", "than", "the", "to", "under", "until", "within", "x", "×",
];

/// `before` is what the line has before `words`.
pub fn read(before: &str, words: &str, enclosure: Enclosure) -> Option<LengthRange> {
    let (is_announced, typed) = match words.split_once(char::is_whitespace) {
        Some((first, rest)) if plain(first) == "for" => (true, rest),
        _ => (false, words),
    };
    let length = parse_work(typed)?;
    // As in "3M" and "60 Minutes".
    let is_name = typed.contains(char::is_uppercase);
    let typed = plain(typed);
    let is_spelled_out = typed.starts_with(char::is_alphabetic);
    let lead = before.split_whitespace().next_back().map(plain);
    let is_led = lead.is_some_and(|lead| LEADS.contains(&lead.as_str()));

    let is_length = if is_spelled_out {
        typed.ends_with("hour") && (is_announced || enclosure != Enclosure::None)
    } else if enclosure == Enclosure::SquareBrackets {
        true
    } else {
        (is_announced || !is_led) && !is_distance(&typed, length) && !starts_with_count(&typed)
    };
    (is_length && !is_name).then_some(length)
}

/// As in "Run 400m" and "Cut to size, 2 m". Few would give that many minutes, unless they make quarter hours.
fn is_distance(typed: &str, length: LengthRange) -> bool {
    let Some(number) = typed.strip_suffix('m').filter(|rest| !rest.contains('h')) else {
        return false;
    };
    let is_round = length.max.num_minutes() % 15 == 0 && length.max <= TimeDelta::hours(4);
    number.ends_with(' ') || (length.max >= TimeDelta::minutes(100) && !is_round)
}

/// As in "Chapter 3 - 30m", which is no range.
fn starts_with_count(typed: &str) -> bool {
    let first = typed.split_once(" -").map(|(first, _)| first);
    first.is_some_and(|first| !first.contains(char::is_alphabetic))
}
