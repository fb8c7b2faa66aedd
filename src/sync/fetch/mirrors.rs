//! Knows another tool's copy of a block, by its time and its title. As busy time it would push the block away, and
//! then follow it.

use std::collections::{BTreeSet, HashMap};

use chrono::TimeDelta;

use super::Inputs;
use crate::calendar::Instance;
use crate::domain::ids::CalendarId;
use crate::domain::time::Span;
use crate::sync::event::RemoteState;

/// How long after a block has moved its copy may still lie at the old time.
const LAG: TimeDelta = TimeDelta::days(1);

/// Words that tools add to the title of a copy.
const LABELS: [&str; 9] = [
    "busy", "clone", "copy", "mirror", "of", "personal", "private", "sync", "synced",
];

/// Our blocks, as a copy may show them.
pub struct Originals<'a> {
    by_time: HashMap<Span, Vec<Original<'a>>>,
    /// The copies in the last reading, which keep an old title for a while.
    known: Option<&'a Mirrors>,
}

/// The time and the title of each.
pub type Mirrors = BTreeSet<(Span, String)>;

struct Original<'a> {
    title: &'a str,
    calendar: Option<&'a CalendarId>,
}

impl<'a> Originals<'a> {
    pub fn new(inputs: &'a Inputs, remote: &'a RemoteState) -> Self {
        let Inputs { stored, now, .. } = inputs;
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
            if let Some(last) = block.last_move.as_ref().filter(|last| *now - last.at < LAG) {
                add(last.from, title, calendar);
            }
        }
        // The next cycle brings these back.
        for purged in inputs
            .revisions
            .purged()
            .iter()
            .flat_map(|purge| &purge.plan)
        {
            add(
                purged.span,
                stored.tasks.title(&purged.job.task),
                remote.target.as_ref(),
            );
        }
        Self {
            by_time: all,
            known: stored
                .busy
                .coverage
                .as_ref()
                .map(|coverage| &coverage.mirrors),
        }
    }

    /// In the block's own `calendar`, a copy is one that the user made, and is theirs.
    pub fn has_one_like(&self, instance: &Instance, calendar: Option<&CalendarId>) -> bool {
        let title = &instance.details.title;
        let was_known = || {
            self.known
                .is_some_and(|known| known.contains(&(instance.span, title.clone())))
        };
        self.by_time
            .get(&instance.span)
            .into_iter()
            .flatten()
            .any(|original| {
                (calendar.is_none() || calendar != original.calendar)
                    && (is_copied_title(original.title, title) || was_known())
            })
    }
}

/// The whole title, with at most a label in square brackets before it, signs, and the words that tools add.
fn is_copied_title(original: &str, copy: &str) -> bool {
    let [original, copy] = [original, copy].map(|title| title.trim().to_lowercase());
    let adds_nothing = |text: &str| {
        text.split(|c: char| !c.is_alphanumeric())
            .all(|word| word.is_empty() || LABELS.contains(&word))
    };
    let unlabelled = copy.strip_prefix('[').and_then(|rest| rest.split_once(']'));
    [Some(&*copy), unlabelled.map(|(_, rest)| rest)]
        .into_iter()
        .flatten()
        .filter(|_| !original.is_empty())
        .any(|copy| {
            copy.match_indices(&original).any(|(at, _)| {
                adds_nothing(&copy[..at]) && adds_nothing(&copy[at + original.len()..])
            })
        })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_label_or_a_sign_makes_no_other_title() {
        for copy in [
            "Review",
            "[Home] review",
            "🔁 Review (Clone)",
            "Busy: Review",
        ] {
            assert!(is_copied_title("Review", copy), "{copy}");
        }
        for meeting in [
            "Design review",
            "Reviews",
            "Review (J. Smith)",
            "Review [Acme]",
            "Busy",
            "",
        ] {
            assert!(!is_copied_title("Review", meeting), "{meeting}");
        }
        assert!(is_copied_title("🏃", "🏃") && is_copied_title("s", "Busy: s"));
        assert!(!is_copied_title("Call (Anna)", "Call (dentist)"));
    }
}
