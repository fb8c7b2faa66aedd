//! The marks that a user puts before the title of a block.
//!
//! `x` and `done` say what became of it, and stay. `later` and `+2h` ask for something, and are taken off once it is done.

use std::ops::Range;

use chrono::TimeDelta;

use crate::domain::block::Outcome;
use crate::domain::values::parse_work;

const TICKS: [char; 7] = ['✓', '✔', '✅', '☑', '🗸', '🗹', '√'];
/// Ours, before the title of a late block. Marks may stand on either side of it.
pub const WARNING_SIGN: char = '⚠';
/// Phones add one after an emoji.
const SELECTORS: [char; 2] = ['\u{fe0e}', '\u{fe0f}'];
const MAX_MARKS: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Mark {
    Tick,
    Done,
    Later,
    More(TimeDelta),
}

impl Mark {
    /// As a stamp holds it.
    fn letter(self) -> char {
        match self {
            Self::Tick => 'x',
            Self::Done => 'd',
            Self::Later => 'l',
            Self::More(_) => 'm',
        }
    }

    /// The one that `text` starts with, and what follows it.
    fn at_start(text: &str) -> Option<(Self, &str)> {
        if let Some(rest) = text.strip_prefix(TICKS) {
            return Some((Self::Tick, rest.trim_start_matches(SELECTORS)));
        }
        if let Some(rest) = after_plus(text) {
            let (length, rest) = length_at_start(rest.trim_start())?;
            return Some((Self::More(length), after_dash(rest)));
        }
        let (word, rest) = text.split_once(char::is_whitespace)?;
        let mark = match word.to_lowercase().as_str() {
            "x" | "[x]" => Self::Tick,
            "done" | "done:" => Self::Done,
            "later" | "later:" | "later," => return Some((Self::Later, after_dash(rest))),
            _ => return None,
        };
        Some((mark, rest))
    }
}

/// What follows the plus that `text` starts with, in any form that a keyboard offers.
pub fn after_plus(text: &str) -> Option<&str> {
    Some(
        text.strip_prefix(['+', '＋', '➕'])?
            .trim_start_matches(SELECTORS),
    )
}

/// A dash that sets an instruction off from the title goes with it.
fn after_dash(text: &str) -> &str {
    let rest = text.trim_start().strip_prefix(['-', '–', '—']);
    rest.filter(|rest| rest.starts_with(' ')).unwrap_or(text)
}

/// `title` without the warning sign at its start.
pub fn less_warning_sign(title: &str) -> &str {
    let rest = title.strip_prefix(WARNING_SIGN);
    rest.map_or(title, |rest| {
        rest.trim_start_matches(SELECTORS).trim_start()
    })
}

/// The longest run of first words that is one length, as in "1 hour 30 min".
fn length_at_start(text: &str) -> Option<(TimeDelta, &str)> {
    let ends = Vec::from_iter(text.match_indices(char::is_whitespace).take(4));
    ends.into_iter().rev().find_map(|(end, _)| {
        let (words, rest) = text.split_at(end);
        let length = parse_work(words.trim_end_matches([':', ',']))
            .filter(|length| length.min == length.max)?;
        Some((length.min, rest))
    })
}

/// The marks at the start of `title`, each with its place and the blanks after it.
fn split(title: &str) -> Vec<(Mark, Range<usize>)> {
    let is_filler = |c: char| c.is_whitespace() || c == WARNING_SIGN || SELECTORS.contains(&c);
    let mut marks = Vec::new();
    let mut rest = title.trim_start_matches(is_filler);
    while marks.len() < MAX_MARKS
        && let Some((mark, after)) = Mark::at_start(rest)
    {
        let end = title.len() - after.trim_start().len();
        marks.push((mark, title.len() - rest.len()..end));
        rest = after.trim_start_matches(is_filler);
    }
    marks
}

/// A letter for each of what looks like marks at the start of `title`.
pub fn leading(title: &str) -> String {
    split(title).iter().map(|(mark, _)| mark.letter()).collect()
}

/// What the user has put before a title.
#[derive(Debug)]
pub struct Marks<'a> {
    title: &'a str,
    marks: Vec<(Mark, Range<usize>)>,
}

impl<'a> Marks<'a> {
    /// The title that we wrote may itself start like marks. It is found by `is_written`. Where the user has changed it,
    /// the marks count as its own that end like one of `written`, each of which is as [`leading`] gives it.
    pub fn read(title: &'a str, is_written: impl Fn(&str) -> bool, written: &[&str]) -> Self {
        let mut marks = split(title);
        let Some((_, last)) = marks.last() else {
            return Self { title, marks };
        };
        let mut starts = (0..=last.end).filter(|&at| title.is_char_boundary(at));
        if let Some(start) = starts.find(|&at| is_written(&title[at..])) {
            let own = title[start..].trim_start();
            marks = split(&title[..title.len() - own.len()]);
        } else {
            let shared = |letters: &&str| {
                let pairs = marks.iter().rev().zip(letters.chars().rev());
                pairs
                    .take_while(|((mark, _), letter)| mark.letter() == *letter)
                    .count()
            };
            let own = written.iter().map(shared).max().unwrap_or(0);
            marks.truncate(marks.len() - own);
        }
        Self { title, marks }
    }

    fn has(&self, wanted: Mark) -> bool {
        self.marks.iter().any(|(mark, _)| *mark == wanted)
    }

    pub fn outcome(&self) -> Option<Outcome> {
        let finished = self.has(Mark::Done).then_some(Outcome::Finished);
        finished.or(self.has(Mark::Tick).then_some(Outcome::Ticked))
    }

    pub fn is_later(&self) -> bool {
        self.has(Mark::Later)
    }

    /// The sum of all such marks.
    pub fn more(&self) -> Option<TimeDelta> {
        let lengths = self.marks.iter().filter_map(|(mark, _)| match mark {
            Mark::More(length) => Some(*length),
            _ => None,
        });
        lengths.reduce(|sum, length| sum + length)
    }

    /// The title without `later`.
    pub fn less_later(&self) -> String {
        self.less(|mark| mark == Mark::Later)
    }

    /// The title without `later` and `+2h`.
    pub fn less_instructions(&self) -> String {
        self.less(|mark| matches!(mark, Mark::Later | Mark::More(_)))
    }

    /// The title with a mark if `outcome` has one, and else with none. One that the user has put there serves.
    pub fn showing(&self, outcome: Outcome) -> String {
        match (self.outcome(), outcome.is_marked()) {
            (Some(_), true) => self.title.to_owned(),
            (None, true) => shown(self.title, outcome),
            (_, false) => self.less(|mark| matches!(mark, Mark::Tick | Mark::Done)),
        }
    }

    fn less(&self, goes: impl Fn(Mark) -> bool) -> String {
        let mut title = self.title.to_owned();
        for (_, place) in self.marks.iter().rev().filter(|(mark, _)| goes(*mark)) {
            title.replace_range(place.clone(), "");
        }
        title
    }
}

/// `title` with the mark that stands for `outcome`.
pub fn shown(title: &str, outcome: Outcome) -> String {
    match outcome {
        Outcome::Ticked => format!("✓ {title}"),
        Outcome::Finished => format!("done {title}"),
        _ => title.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn marks<'a>(title: &'a str, written: &str) -> Marks<'a> {
        Marks::read(title, |rest| rest.trim() == written, &[&leading(written)])
    }

    #[test]
    fn marks_count_in_any_case_and_form() {
        let outcome = |title| marks(title, "Gym").outcome();
        for title in [
            "x Gym",
            "X Gym",
            " ✓ Gym",
            "✅Gym",
            "✔\u{fe0f} Gym",
            "[x] Gym",
        ] {
            assert_eq!(outcome(title), Some(Outcome::Ticked), "{title}");
        }
        for title in ["done Gym", "DONE Gym", "✓ Done Gym"] {
            assert_eq!(outcome(title), Some(Outcome::Finished), "{title}");
        }
        for title in ["xylophone", "x-ray", "Donegal trip", "Gym done", "x", ""] {
            assert_eq!(outcome(title), None, "{title}");
        }
    }

    #[test]
    fn more_time_is_read_as_people_write_it() {
        let minutes = |title| marks(title, "Gym").more().map(|more| more.num_minutes());
        for title in [
            "+90m Gym",
            "+1.5h Gym",
            "+1H30 Gym",
            "+ 1 hour 30 min Gym",
            "+1h +30m Gym",
            "➕90m: Gym",
            "+90m - Gym",
        ] {
            assert_eq!(minutes(title), Some(90), "{title}");
            assert_eq!(marks(title, "Gym").less_instructions(), "Gym");
        }
        for title in [
            "+1 Gym",
            "+2d Gym",
            "+0m Gym",
            "+1h..2h Gym",
            "+ Gym",
            "Gym +1h",
        ] {
            assert_eq!(minutes(title), None, "{title}");
        }
    }

    #[test]
    fn only_instructions_are_taken_off() {
        for (title, written, rest) in [
            ("Later x +1h Gym", "Gym", "x Gym"),
            ("later ⚠ Gym", "⚠ Gym", "⚠ Gym"),
            ("Later, Gym", "Gym", "Gym"),
            ("Later - Gym", "Gym", "Gym"),
            ("Later - Gym", "- Gym", "- Gym"),
            ("⚠\u{fe0f} later +1h Gym", "⚠ Gym", "⚠\u{fe0f} Gym"),
            ("later +1h Gym, with Ana", "Gym", "Gym, with Ana"),
        ] {
            let marks = marks(title, written);
            assert!(marks.is_later(), "{title}");
            assert_eq!(marks.less_instructions(), rest);
        }
        assert_eq!(marks("later +1h Gym", "Gym").less_later(), "+1h Gym");
    }

    #[test]
    fn a_mark_in_the_tasks_own_title_is_none() {
        let outcome = |title| marks(title, "Done deal").outcome();
        assert_eq!(outcome("Done deal"), None);
        assert_eq!(outcome("done deal, at last"), None);
        assert_eq!(outcome("x Done deal"), Some(Outcome::Ticked));
        assert_eq!(outcome("done Done deal"), Some(Outcome::Finished));

        for own in ["Later chapters", "+1h coaching", "30m run", "⚠ later on"] {
            for title in [own.to_owned(), format!("{own}, edited")] {
                assert_eq!(marks(&title, own).less_instructions(), title);
            }
            let title = format!("later +2h {own}");
            let marks = marks(&title, own);
            assert_eq!(marks.more(), Some(TimeDelta::hours(2)), "{own}");
            assert_eq!(marks.less_instructions(), own);
        }
    }
}
