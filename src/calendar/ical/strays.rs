//! Finds the events with a RECURRENCE-ID that are series all the same.
//!
//! A rule in a changed instance is mostly a copy of its series'. But some apps give a series itself a RECURRENCE-ID, or
//! the part of one that follows a change.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

use chrono::NaiveDateTime;

use super::components::{Component, fingerprint};
use super::event::{Override, Version};
use super::rule::RecurrenceRule;

/// What the first pass notes of events that repeat.
#[derive(Default)]
pub struct Strays {
    /// By the fingerprint of their UID.
    series: HashMap<u64, Recurrence>,
    /// By that and the fingerprint of their rules. Of those that share both, only the first can be the series.
    candidates: HashMap<(u64, u64), Candidate>,
}

struct Recurrence {
    rules: u64,
    until: Option<NaiveDateTime>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    original: NaiveDateTime,
    age: Reverse<Version>,
    onward: bool,
    line: usize,
}

impl Strays {
    pub fn note_series(&mut self, event: &Component) {
        let until = event.get("RRULE").and_then(RecurrenceRule::until_of);
        let recurrence = Recurrence {
            rules: rules_of(event),
            until: until.map(|until| until.local),
        };
        self.series.insert(uid_of(event), recurrence);
    }

    pub fn note_override(&mut self, event: &Component, own: &Override) {
        if own.event.is_cancelled || event.get("RRULE").or(event.get("RDATE")).is_none() {
            return;
        }
        let candidate = Candidate {
            original: own.original.local,
            age: Reverse(own.version),
            onward: own.onward,
            line: event.line,
        };
        let key = (uid_of(event), rules_of(event));
        let first = self.candidates.entry(key).or_insert(candidate);
        *first = candidate.min(*first);
    }

    /// The lines at which they begin. Each has no series, or rules of its own by which it takes over from that.
    pub fn lines(&self) -> HashSet<usize> {
        let is_stray = |&(&(uid, rules), own): &(&(u64, u64), &Candidate)| {
            self.series.get(&uid).is_none_or(|series| {
                let has_ended = series
                    .until
                    .is_some_and(|until| until.date() < own.original.date());
                series.rules != rules && (own.onward || has_ended)
            })
        };
        self.candidates
            .iter()
            .filter(is_stray)
            .map(|(_, own)| own.line)
            .collect()
    }
}

/// Events without one have nothing to do with one another.
fn uid_of(event: &Component) -> u64 {
    match event.value("UID") {
        "" => fingerprint(event.line),
        uid => fingerprint(uid),
    }
}

fn rules_of(event: &Component) -> u64 {
    fingerprint([event.value("RRULE"), event.value("RDATE")])
}
