//! A cursor over typed text that looks past letter case, spacing and typographic marks.

use std::iter::successors;

use chrono::{Weekday, WeekdaySet};

/// Lower case, with the dashes, spaces and digits that word processors and other keyboards put in made plain.
pub fn plain(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            ' '..='~' => plain.push(c.to_ascii_lowercase()),
            '\u{2010}'..='\u{2015}' | '\u{2212}' => plain.push('-'),
            '\u{2026}' => plain.push_str(".."),
            '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' => {}
            '\u{ff01}'..='\u{ff5e}' => {
                plain.extend(char::from_u32(c as u32 - 0xfee0).map(|c| c.to_ascii_lowercase()))
            }
            c if c.is_whitespace() => plain.push(' '),
            c => plain.extend(c.to_lowercase()),
        }
    }
    plain.trim().to_owned()
}

/// What is left to read of a [`plain`] text. A method that finds nothing consumes nothing.
#[derive(Clone, Copy)]
pub struct Scanner<'a>(&'a str);

impl<'a> Scanner<'a> {
    pub fn new(plain: &'a str) -> Self {
        Self(plain)
    }

    pub fn is_done(&self) -> bool {
        self.0.trim_start().is_empty()
    }

    /// The start of what is left, to quote in a message.
    pub fn ahead(&self) -> String {
        self.0
            .split_whitespace()
            .next()
            .unwrap_or_default()
            .chars()
            .take(24)
            .collect()
    }

    pub fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut trial = *self;
        let found = read(&mut trial)?;
        *self = trial;
        Some(found)
    }

    pub fn sign(&mut self, sign: &str) -> bool {
        self.0
            .trim_start()
            .strip_prefix(sign)
            .map(|rest| self.0 = rest)
            .is_some()
    }

    pub fn digits(&mut self) -> Option<&'a str> {
        self.run(|c| c.is_ascii_digit())
    }

    /// The digits after one of `signs`, with no space on either side of it.
    pub fn digits_after(&mut self, signs: &[char]) -> Option<&'a str> {
        self.0 = self
            .0
            .strip_prefix(signs)
            .filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))?;
        self.digits()
    }

    pub fn word(&mut self) -> Option<&'a str> {
        self.run(char::is_alphabetic)
    }

    pub fn one_of(&mut self, words: &[&str]) -> bool {
        self.attempt(|own| own.word().filter(|word| words.contains(word)))
            .is_some()
    }

    /// Passes the full stop that may end a shortened word.
    pub fn full_stop(&mut self) {
        if !self.0.starts_with("..") {
            self.0 = self.0.strip_prefix('.').unwrap_or(self.0);
        }
    }

    /// What stands between the two ends of a range.
    pub fn range_sign(&mut self) -> bool {
        ["...", "..", "--", "-", "~"]
            .iter()
            .any(|sign| self.sign(sign))
            || self.one_of(&["to", "until", "till", "through", "thru"])
    }

    /// The index of the one name that the next word is short for, with or without a full stop.
    fn name(&mut self, names: &[&str], shortest: usize) -> Option<usize> {
        self.attempt(|own| {
            let word = own.word().filter(|word| word.len() >= shortest)?;
            own.full_stop();
            names.iter().position(|name| name.starts_with(word))
        })
    }

    pub fn weekday(&mut self) -> Option<Weekday> {
        const DAYS: [&str; 7] = [
            "mondays",
            "tuesdays",
            "wednesdays",
            "thursdays",
            "fridays",
            "saturdays",
            "sundays",
        ];
        if self.one_of(&["weds"]) {
            return Some(Weekday::Wed);
        }
        Weekday::try_from(u8::try_from(self.name(&DAYS, 2)?).ok()?).ok()
    }

    /// One day, or a range of them.
    pub fn weekdays(&mut self) -> Option<WeekdaySet> {
        let first = self.weekday()?;
        let last = self
            .attempt(|own| own.range_sign().then(|| own.weekday())?)
            .unwrap_or(first);
        Some(successors(Some(first), |day| (*day != last).then(|| day.succ())).collect())
    }

    /// From 1 to 12.
    pub fn month(&mut self) -> Option<u32> {
        const MONTHS: [&str; 12] = [
            "january",
            "february",
            "march",
            "april",
            "may",
            "june",
            "july",
            "august",
            "september",
            "october",
            "november",
            "december",
        ];
        u32::try_from(self.name(&MONTHS, 3)? + 1).ok()
    }

    fn run(&mut self, belongs: impl Fn(char) -> bool) -> Option<&'a str> {
        let text = self.0.trim_start();
        let (run, rest) = text.split_at(text.find(|c| !belongs(c)).unwrap_or(text.len()));
        (!run.is_empty()).then(|| {
            self.0 = rest;
            run
        })
    }
}
