//! Knows another tool's copy of a block, by its time and its title. As busy time it would push the block away, and
//! then follow it.

use std::collections::{BTreeSet, HashMap};

use chrono::TimeDelta;

use super::Inputs;
use crate::calendar::Instance;
use crate::domain::busy::Busy;
use crate::domain::ids::CalendarId;
use crate::domain::people::PersonId;
use crate::domain::time::Span;
use crate::sync::event::RemoteState;

/// How long after a block has moved its copy may still lie at the old time.
const LAG: TimeDelta = TimeDelta::days(1);

/// Words that tools add to the title of a copy.
const LABELS: [&str; 9] = [
    "busy", "clone", "copy", "mirror", "of", "personal", "private", "sync", "synced",
];

/// One person's blocks, as a copy may show them.
pub struct Originals<'a> {
    titles: HashMap<Span, Vec<&'a str>>,
    target: Option<&'a CalendarId>,
    /// The copies in the last reading, which keep an old title for a while.
    known: Option<&'a Mirrors>,
}

/// The time and the title of each.
pub type Mirrors = BTreeSet<(Span, String)>;

impl<'a> Originals<'a> {
    pub fn new(inputs: &'a Inputs, person: &PersonId, remote: &'a RemoteState) -> Self {
        let Inputs { stored, now, .. } = inputs;
        let mut titles: HashMap<Span, Vec<&str>> = HashMap::new();
        let mut add = |span, title| titles.entry(span).or_default().push(title);
        for own in remote.events.values() {
            add(own.span, own.event.content.title.as_str());
        }
        for block in &stored.blocks {
            if !block.who.has(person) || remote.deleted.contains(&block.id) {
                continue;
            }
            let title = stored.tasks.title(&block.job.task);
            add(block.span, title);
            if let Some(last) = block.last_move.as_ref().filter(|last| *now - last.at < LAG) {
                add(last.from, title);
            }
        }
        // The next cycle brings these back.
        let purge = inputs.revisions.purged();
        for purged in purge
            .iter()
            .flat_map(|purge| &purge.plan)
            .filter(|old| old.who.has(person))
        {
            add(purged.span, stored.tasks.title(&purged.job.task));
        }
        let coverage = stored.busy.coverage.as_ref();
        Self {
            titles,
            target: remote.target.as_ref(),
            known: coverage.map(|coverage| &coverage.mirrors),
        }
    }

    /// In the `calendar` that blocks go to, a copy is one that the user made, and is theirs.
    pub fn has_one_like(&self, instance: &Instance, calendar: Option<&CalendarId>) -> bool {
        let Some(titles) = self.titles.get(&instance.span) else {
            return false;
        };
        let title = &instance.details.title;
        let was_known = |known: &Mirrors| known.contains(&(instance.span, title.clone()));
        calendar.is_none_or(|id| Some(id) != self.target)
            && (titles.iter().any(|own| is_mirrored_title(own, title))
                || self.known.is_some_and(was_known))
    }
}

/// Whether a busy event may be a copy of the past block at `span`. One that hides its title is taken for that, as
/// planning work twice is the greater harm.
pub fn may_be_mirror(busy: &Busy, span: Span, title: &str) -> bool {
    busy.span == span
        && (is_mirrored_title(title, &busy.title) || adds_nothing(&busy.title.to_lowercase()))
}

/// Whether it has only signs, and the words that tools add.
fn adds_nothing(text: &str) -> bool {
    text.split(|c: char| !c.is_alphanumeric())
        .all(|word| word.is_empty() || LABELS.contains(&word))
}

/// The whole title, with at most a label in square brackets before it, signs, and the words that tools add.
fn is_mirrored_title(original: &str, copy: &str) -> bool {
    let [original, copy] = [original, copy].map(|title| title.trim().to_lowercase());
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
            assert!(is_mirrored_title("Review", copy), "{copy}");
        }
        for meeting in [
            "Design review",
            "Reviews",
            "Review (J. Smith)",
            "Review [Acme]",
            "Busy",
            "",
        ] {
            assert!(!is_mirrored_title("Review", meeting), "{meeting}");
        }
        assert!(is_mirrored_title("🏃", "🏃") && is_mirrored_title("s", "Busy: s"));
        assert!(!is_mirrored_title("Call (Anna)", "Call (dentist)"));
    }
}
