//! Knows another tool's copy of a block, by its time and its title. As busy time it would push the block away, and
//! then follow it.

use std::collections::HashMap;

use chrono::TimeDelta;

use crate::calendar::Instance;
use crate::domain::ids::CalendarId;
use crate::domain::time::{Moment, Span};
use crate::store::State;
use crate::sync::event::RemoteState;

/// How long after a block has moved its copy may still lie at the old time.
const LAG: TimeDelta = TimeDelta::days(1);

/// Our blocks, as a copy may show them.
pub struct Originals<'a>(HashMap<Span, Vec<Original<'a>>>);

struct Original<'a> {
    title: &'a str,
    calendar: Option<&'a CalendarId>,
}

impl<'a> Originals<'a> {
    pub fn new(stored: &'a State, remote: &'a RemoteState, now: Moment) -> Self {
        let mut all: HashMap<Span, Vec<Original>> = HashMap::new();
        let mut add = |span, title, calendar| {
            all.entry(span)
                .or_default()
                .push(Original { title, calendar })
        };
        for own in remote.events.values() {
            add(
                own.span,
                own.event.content.title.as_str(),
                Some(&own.calendar),
            );
        }
        for block in stored
            .blocks
            .iter()
            .filter(|block| !remote.deleted.contains(&block.id))
        {
            let calendar = stored
                .sync
                .statuses
                .get(&block.id)
                .map(|status| &status.calendar);
            let title = stored.tasks.title(&block.job.task);
            add(block.span, title, calendar);
            if let Some(last) = block.last_move.as_ref().filter(|last| now - last.at < LAG) {
                add(last.from, title, calendar);
            }
        }
        Self(all)
    }

    /// In the block's own `calendar`, a copy is one that the user made, and is theirs.
    pub fn has_one_like(&self, instance: &Instance, calendar: Option<&CalendarId>) -> bool {
        self.0
            .get(&instance.span)
            .into_iter()
            .flatten()
            .any(|original| {
                (calendar.is_none() || calendar != original.calendar)
                    && is_same_title(original.title, &instance.details.title)
            })
    }
}

/// Tools add signs, or a label in brackets.
fn is_same_title(original: &str, copy: &str) -> bool {
    let letters = |title: &str| {
        let mut depth = 0_usize;
        let outside = title.chars().filter(|c| {
            match c {
                '(' | '[' => depth += 1,
                ')' | ']' => depth = depth.saturating_sub(1),
                _ => {}
            }
            depth == 0 && c.is_alphanumeric()
        });
        String::from_iter(outside.flat_map(char::to_lowercase))
    };
    match letters(original) {
        own if own.is_empty() => original.trim() == copy.trim(),
        own => own == letters(copy),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_label_or_a_sign_makes_no_other_title() {
        for copy in ["Review", "[Private] review", "🔁 Review (copy)"] {
            assert!(is_same_title("Review", copy), "{copy}");
        }
        for meeting in ["Design review", "Busy", ""] {
            assert!(!is_same_title("Review", meeting), "{meeting}");
        }
        assert!(is_same_title("🏃", "🏃") && !is_same_title("🏃", ""));
    }
}
