//! A line in the description of Slotwise's calendar, which holds what a deleted event cannot: that the deletion was
//! ours, or what the user meant by it.
//!
//! Calendars outlive versions: its form can only be added to.

use std::io::{Read, Write};

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use chrono::TimeDelta;
use flate2::Compression;
use flate2::read::DeflateDecoder;
use flate2::write::DeflateEncoder;
use serde::{Deserialize, Serialize};

use crate::domain::ids::{JobId, Occurrence, TaskId};
use crate::domain::people::PersonId;
use crate::domain::plan_settings::MAX_HORIZON;
use crate::domain::progress::{Closure, Progress};
use crate::domain::task::Task;
use crate::domain::time::{Moment, Span, Zone};
use crate::store::Generation;

const LABEL: &str = "In case its database is lost, Slotwise notes here what was deleted: ";
/// Google states no limit for a description. `doctor --live` tries one that has room for this.
const MAX_LENGTH: usize = 800;
const MAX_JSON_BYTES: u64 = 1 << 16;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Memo {
    pub generation: Generation,
    /// The soonest first.
    entries: Vec<Entry>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Entry {
    Refused(TaskId, Span),
    Skipped(TaskId, Occurrence),
    Done(TaskId, Occurrence),
}

/// What tells the entries that still bear on one person's plan from the others.
#[derive(Clone, Copy)]
pub struct Present<'a> {
    pub tasks: &'a [Task],
    pub person: &'a PersonId,
    pub now: Moment,
    pub zone: Zone,
}

impl Present<'_> {
    /// A task that has left its source is the user's.
    pub fn is_theirs(&self, task: &TaskId) -> bool {
        let task = self.tasks.iter().find(|own| own.id == *task);
        task.map_or(self.person.is_me(), |task| task.who.people.has(self.person))
    }

    fn has_refusal(&self, (task, span): &(TaskId, Span)) -> bool {
        self.has_time(span) && self.is_theirs(task)
    }

    fn has_time(&self, span: &Span) -> bool {
        let reach = MAX_HORIZON + TimeDelta::days(1);
        let near = Span::new(self.now - reach, self.now + reach);
        !span.is_empty() && span.end > self.now && near.covers(span)
    }

    fn has_occurrence(&self, job: &JobId) -> bool {
        if !self.is_theirs(&job.task) {
            return false;
        }
        let task = self.tasks.iter().find(|task| task.id == job.task);
        // Nothing else says that a task is done while it is open at its source.
        if job.occurrence.is_none() {
            return task.is_some_and(|task| task.is_imported() && !task.done);
        }
        let habit = task.and_then(|task| task.habit.as_ref());
        let since = habit.map_or(self.now, |habit| habit.repeat.earliest_start(self.now));
        let start = job.occurrence.as_ref().and_then(Occurrence::period_start);
        start.is_some_and(|start| start >= since.with_timezone(&self.zone).naive_local())
    }
}

fn is_code(c: char) -> bool {
    c.is_ascii_alphanumeric() || matches!(c, '-' | '_')
}

impl Memo {
    pub fn of(generation: Generation, progress: &Progress, present: Present) -> Self {
        let refused = progress.refused.iter();
        let refused = refused
            .filter(|refusal| present.has_refusal(refusal))
            .map(|(task, span)| Entry::Refused(task.clone(), *span));
        let closed = progress.closed.iter();
        let closed = closed
            .filter(|(job, _)| present.has_occurrence(job))
            .map(|(job, closure)| {
                let entry = match closure {
                    Closure::Skipped => Entry::Skipped,
                    Closure::Done => Entry::Done,
                };
                entry(
                    job.task.clone(),
                    Occurrence::to_stored(&job.occurrence).into(),
                )
            });
        let mut entries: Vec<Entry> = refused.chain(closed).collect();
        entries.sort_by_cached_key(|entry| match entry {
            Entry::Refused(_, span) => Some(span.start.naive_utc()),
            Entry::Skipped(_, name) | Entry::Done(_, name) => name.period_start(),
        });
        Self {
            generation,
            entries,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Puts its entries in the place of those in `progress` that are not over.
    pub fn restore(&self, progress: &mut Progress, present: Present) {
        let Progress {
            refused, closed, ..
        } = progress;
        refused.retain(|refusal| !present.has_refusal(refusal));
        closed.retain(|job, _| !present.has_occurrence(job));
        for entry in self.entries.iter().cloned() {
            let (task, occurrence, closure) = match entry {
                Entry::Refused(task, span) => {
                    refused.extend(present.has_time(&span).then_some((task, span)));
                    continue;
                }
                Entry::Skipped(task, occurrence) => (task, occurrence, Closure::Skipped),
                Entry::Done(task, occurrence) => (task, occurrence, Closure::Done),
            };
            let occurrence = Occurrence::from_stored(occurrence.to_string());
            closed.insert(JobId { task, occurrence }, closure);
        }
    }

    /// `None` if the `description` has none that makes sense.
    pub fn read(description: &str) -> Option<Self> {
        let (_, rest) = description.split_once(LABEL)?;
        let code = rest.split(|c| !is_code(c)).next()?;
        let packed = URL_SAFE_NO_PAD.decode(code).ok()?;
        serde_json::from_reader(DeflateDecoder::new(&packed[..]).take(MAX_JSON_BYTES)).ok()
    }

    /// `description` with this memo in the place of any other. What the user has written there stays.
    pub fn put_into(&self, description: &str) -> String {
        let memo = format!("{LABEL}{}", self.code());
        match description.split_once(LABEL) {
            Some((before, rest)) => {
                let end = rest.find(|c| !is_code(c)).unwrap_or(rest.len());
                format!("{before}{memo}{}", &rest[end..])
            }
            None => format!("{description}\n{memo}"),
        }
    }

    /// With as many of the entries as fit.
    fn code(&self) -> String {
        let first = |count: usize| {
            let memo = Self {
                entries: self.entries[..count].to_vec(),
                ..*self
            };
            let mut packer = DeflateEncoder::new(Vec::new(), Compression::best());
            let json = serde_json::to_vec(&memo).unwrap_or_default();
            let packed = packer.write_all(&json).and_then(|()| packer.finish());
            URL_SAFE_NO_PAD.encode(packed.unwrap_or_default())
        };
        let counts = Vec::from_iter(1..=self.entries.len());
        first(counts.partition_point(|&count| first(count).len() <= MAX_LENGTH))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn present() -> Present<'static> {
        Present {
            tasks: &[],
            person: &crate::domain::people::ME,
            now: "2027-01-04T08:00:00Z".parse().unwrap(),
            zone: Zone::UTC,
        }
    }

    /// An hour of each of these days, counted from today.
    fn refusing(days: impl Iterator<Item = i64>) -> Progress {
        let refusal = |day: i64| {
            let start = present().now + TimeDelta::days(day);
            let task = format!("task {}", day % 7).into();
            (task, Span::new(start, start + TimeDelta::hours(1)))
        };
        Progress {
            refused: days.map(refusal).collect(),
            ..Progress::default()
        }
    }

    fn memo(progress: &Progress) -> Memo {
        Memo::of(Generation::default(), progress, present())
    }

    #[test]
    fn it_replaces_its_own_line_and_keeps_the_users_words() {
        let [first, second] = [1, 2].map(|days| memo(&refusing(0..days)));
        let edited = first.put_into("Mine.") + "\tMine,too.\nAnd this.";
        let description = second.put_into(&edited);
        assert_eq!(Memo::read(&description), Some(second));
        assert_eq!(description.matches(LABEL).count(), 1);
        assert!(
            description.starts_with("Mine.\n") && description.ends_with("\tMine,too.\nAnd this.")
        );
    }

    #[test]
    fn of_too_many_entries_the_soonest_are_kept_and_none_that_is_over() {
        let description = memo(&refusing(-20..300)).put_into("");
        assert!(description.len() <= 1 + LABEL.len() + MAX_LENGTH);
        let mut progress = refusing([-3, 299].into_iter());
        Memo::read(&description)
            .unwrap()
            .restore(&mut progress, present());
        let kept = progress.refused.len() as i64 - 1;
        assert!(kept >= 40, "{kept}");
        assert_eq!(progress, refusing((0..kept).chain([-3])));
    }

    #[test]
    fn one_that_is_cut_short_is_no_memo() {
        let description = memo(&refusing(0..3)).put_into("");
        for end in 0..description.len() - 3 {
            assert_eq!(Memo::read(&description[..end]), None, "{end}");
        }
    }
}
