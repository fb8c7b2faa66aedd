//! The id that a new task of a source gets: `notes:call-the-bank-3fa29c`, or `notes:draft` if the user has named it.
//!
//! The letters at the end are a digest of its key, by which its blocks are found again after the database is lost. An id
//! that an earlier task had is followed by a round, as in `notes:draft.2`, so that no task inherits the work of another.

use std::collections::{HashMap, HashSet};

use super::wording::{title_of, words};
use crate::domain::ids::{SourceName, TaskId};
use crate::domain::source::{Item, Snapshot};
use crate::text::digest::digest;

const MAX_WORDS: usize = 4;
const MAX_LETTERS: usize = 32;

pub struct Namer<'a> {
    source: &'a SourceName,
    taken: HashSet<TaskId>,
    /// By name, the first round that can be had.
    rounds: HashMap<&'a str, u32>,
    /// By their digests, the names of tasks that there is work but no record of. The title may have changed since.
    orphans: HashMap<&'a str, &'a str>,
}

impl<'a> Namer<'a> {
    /// `stored` are the tasks that the database has ever had, and `shown` those that have blocks in the calendar.
    ///
    /// While there is an `old` snapshot, a stored task that it has forgotten is over. Any other is taken up again.
    pub fn new(
        source: &'a SourceName,
        old: Option<&Snapshot>,
        stored: impl Iterator<Item = &'a TaskId>,
        shown: &'a [TaskId],
    ) -> Self {
        let records = old.into_iter().flat_map(|old| &old.records);
        let mut namer = Self {
            source,
            taken: records.map(|record| record.id.clone()).collect(),
            rounds: HashMap::new(),
            orphans: HashMap::new(),
        };
        let stored: HashSet<&TaskId> = stored.collect();
        let mut all = Vec::from_iter(stored.iter().copied().chain(shown));
        all.sort();
        for id in all {
            let Some(rest) = source.name_in(id) else {
                continue;
            };
            let (name, round) = rest.split_once('.').unwrap_or((rest, "1"));
            let is_over = old.is_some() && stored.contains(id);
            let round = round
                .parse()
                .unwrap_or(1_u32)
                .saturating_add(is_over.into());
            let first = namer.rounds.entry(name).or_default();
            *first = round.max(*first);
            if let Some((_, digest)) = name.rsplit_once('-').filter(|_| !is_over) {
                namer.orphans.insert(digest, name);
            }
        }
        namer
    }

    pub fn id_for(&mut self, item: &Item) -> TaskId {
        let digest = &digest([&item.key])[..6];
        let own = match &item.alias {
            Some(alias) if *alias == item.key => alias.clone(),
            _ => format!("{}-{digest}", slug(title_of(&item.text))),
        };
        let orphan = self.orphans.get(digest).copied();
        let name = orphan
            .filter(|_| !self.rounds.contains_key(&*own))
            .unwrap_or(&own);
        let mut round = self.rounds.get(name).map_or(1, |&round| u64::from(round));
        loop {
            let id = TaskId::from(match round {
                ..=1 => format!("{}:{name}", self.source),
                _ => format!("{}:{name}.{round}", self.source),
            });
            if self.taken.insert(id.clone()) {
                return id;
            }
            round += 1;
        }
    }
}

fn slug(title: &str) -> String {
    let words = Vec::from_iter(words(title).take(MAX_WORDS));
    let slug: String = words
        .join("-")
        .to_lowercase()
        .chars()
        .take(MAX_LETTERS)
        .collect();
    match slug.trim_end_matches('-') {
        "" => "task".to_owned(),
        slug => slug.to_owned(),
    }
}
