//! The account as one cycle sees it. Each call is logged, and may meet the cycle's fault.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::path::Path;

use chrono::TimeDelta;
use tempfile::TempDir;
use tokio::sync::Notify;

use super::google::{Entry, Google, patch};
use super::phone::less_taken_off;
use super::step::{Answer, Call, Fault, ZONE};
use super::{Verdict, disk, user};
use crate::calendar::backends::ics::Polling;
use crate::calendar::{Account, CalendarEntry, Content, Error, Event, Field, Listing, Query};
use crate::config::{self, Config};
use crate::domain::block::Outcome;
use crate::domain::settings::{GoogleSettings, Settings};
use crate::domain::task::Task;
use crate::domain::time::span_set::SpanSet;
use crate::domain::time::{Moment, Span, Zone};
use crate::sync::{self, BrokenConfig, Environment, Mode, Report, Request, cycle};

/// What a cycle did or met.
pub enum Deed {
    Inserted(Entry, Moment),
    Updated {
        before: Entry,
        after: Box<Entry>,
        fields: Vec<Field>,
        at: Moment,
    },
    Deleted(Entry, Moment),
    /// The calendar's description was written.
    Described,
    Failed(Kind, Error),
    /// The fault took place.
    Struck(Kind),
}

impl Deed {
    /// The event as it was before.
    pub fn old(&self) -> Option<&Entry> {
        match self {
            Self::Updated { before, .. } | Self::Deleted(before, _) => Some(before),
            _ => None,
        }
    }

    /// The event that it wrote to.
    pub fn entry(&self) -> Option<&Entry> {
        match self {
            Self::Inserted(entry, _) => Some(entry),
            _ => self.old(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Read,
    /// A search for notices.
    Notices,
    FreeBusy,
    Memo,
    Write,
}

pub struct Connection<'a, 'g> {
    pub google: &'a RefCell<&'g mut Google>,
    pub folder: &'a Path,
    pub config: &'a Path,
    pub now: Cell<Moment>,
    /// Blocks go to the primary calendar.
    pub primary: bool,
    pub trouble: Option<(Call, Fault)>,
    pub log: RefCell<Vec<Deed>>,
    /// All calls so far, and the writes among them.
    pub calls: Cell<(usize, usize)>,
    pub killed: Notify,
}

impl<'a, 'g> Connection<'a, 'g> {
    pub fn new(
        google: &'a RefCell<&'g mut Google>,
        folder: &'a Path,
        config: &'a Path,
        now: Moment,
        primary: bool,
    ) -> Self {
        Self {
            google,
            folder,
            config,
            now: Cell::new(now),
            primary,
            trouble: None,
            log: RefCell::default(),
            calls: Cell::default(),
            killed: Notify::new(),
        }
    }

    /// Runs a cycle, which the fault may kill. The data folder is then replaced by what a killed process leaves.
    pub async fn run(self, request: &Request, mode: Mode, data: &mut TempDir) -> Ending {
        let began = self.now.get();
        let environment = &self;
        let mut cycle = Box::pin(cycle(&environment, request, mode));
        let outcome = tokio::select! {
            outcome = &mut cycle => Some(outcome),
            () = self.killed.notified() => None,
        };
        let config = config::load(self.config).unwrap();
        if outcome.is_none() {
            *data = disk::as_killed(self.folder);
        } else if let Some((_, Fault::FullDisk)) = self.trouble {
            disk::make_room(self.folder).await;
        }
        drop(cycle);
        Ending {
            began,
            ended: self.now.get(),
            outcome,
            log: self.log.into_inner(),
            config,
        }
    }

    fn note(&self, deed: Deed) {
        self.log.borrow_mut().push(deed);
    }

    fn fault(&self, kind: Kind) -> Option<Fault> {
        let (calls, writes) = self.calls.get();
        self.calls
            .set((calls + 1, writes + usize::from(kind == Kind::Write)));
        let (call, fault) = self.trouble?;
        if call == Call::Any(calls) || (kind == Kind::Write && call == Call::Write(writes)) {
            self.note(Deed::Struck(kind));
            return Some(fault);
        }
        let has_struck = self
            .log
            .borrow()
            .iter()
            .any(|deed| matches!(deed, Deed::Struck(_)));
        Some(fault).filter(|fault| has_struck && matches!(fault, Fault::Outage(_)))
    }

    async fn call<T>(
        &self,
        kind: Kind,
        serve: impl Fn(&mut Google) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let serve = || serve(&mut self.google.borrow_mut());
        let answer = match self.fault(kind) {
            None => serve(),
            Some(Fault::Once(answer) | Fault::Outage(answer)) => Err(error(answer)),
            Some(Fault::LostReply) => serve().and(Err(error(Answer::Unavailable))),
            Some(Fault::SentTwice) => serve().and_then(|_| serve()),
            Some(Fault::KilledBefore) => self.die().await,
            Some(Fault::KilledAfter) => {
                drop(serve());
                self.die().await
            }
            Some(Fault::Slow(minutes)) => {
                let answer = serve();
                self.now.set(self.now.get() + TimeDelta::minutes(minutes));
                answer
            }
            Some(Fault::FullDisk) => {
                disk::fill(self.folder).await;
                serve()
            }
            Some(Fault::Meanwhile(hand)) => {
                user::act(
                    &mut self.google.borrow_mut(),
                    hand,
                    self.primary,
                    self.now.get(),
                );
                serve()
            }
        };
        answer.inspect_err(|error| self.note(Deed::Failed(kind, error.clone())))
    }

    async fn die<T>(&self) -> T {
        self.killed.notify_one();
        std::future::pending().await
    }
}

fn error(answer: Answer) -> Error {
    match answer {
        Answer::Unlinked => Error::Unlinked("the link was revoked".to_owned()),
        Answer::NotFound => Error::NotFound,
        Answer::Conflict => Error::Conflict,
        Answer::Refused => Error::Refused("forbidden".to_owned()),
        Answer::QuotaSpent => Error::QuotaSpent,
        Answer::Unavailable => Error::Unavailable("no answer".to_owned()),
    }
}

impl Environment for &Connection<'_, '_> {
    type Account = Self;

    fn config_path(&self) -> &Path {
        self.config
    }

    fn data_dir(&self) -> &Path {
        self.folder
    }

    fn on_broken_config(&self) -> BrokenConfig {
        BrokenConfig::Refuse
    }

    fn polling(&self) -> Polling {
        Polling::Always
    }

    fn now(&self) -> Moment {
        self.now.get()
    }

    fn open_account(&self, _: &GoogleSettings, _: &Settings, _: &[Task]) -> Result<Self, Error> {
        Ok(self)
    }
}

impl Account for &Connection<'_, '_> {
    async fn calendars(&self) -> Result<Vec<CalendarEntry>, Error> {
        self.call(Kind::Read, |google| Ok(google.calendars.clone()))
            .await
    }

    async fn create_calendar(
        &self,
        name: &str,
        description: &str,
        _: Zone,
    ) -> Result<CalendarEntry, Error> {
        let made = RefCell::new(None);
        let once = |google: &mut Google| {
            Ok(made
                .borrow_mut()
                .get_or_insert_with(|| google.add_calendar(name, description))
                .clone())
        };
        self.call(Kind::Write, once).await
    }

    async fn rename_calendar(
        &self,
        calendar: &str,
        name: &str,
        description: &str,
    ) -> Result<(), Error> {
        let rename = |google: &mut Google| {
            let entry = google.calendar_mut(calendar)?;
            (entry.name, entry.description) = (name.to_owned(), description.to_owned());
            Ok(())
        };
        self.call(Kind::Write, rename).await
    }

    async fn edit_description(
        &self,
        calendar: &str,
        edit: &dyn Fn(&str) -> String,
    ) -> Result<(), Error> {
        let describe = |google: &mut Google| {
            let entry = google.calendar_mut(calendar)?;
            entry.description = edit(&entry.description);
            self.note(Deed::Described);
            Ok(())
        };
        let answer = self.call(Kind::Memo, describe).await;
        self.google.borrow_mut().may_lack_memo |= answer.is_err();
        answer
    }

    async fn events(&self, calendar: &str, query: Query<'_>) -> Result<Listing, Error> {
        let is_asked_for = |entry: &&Entry| match query {
            Query::Window(window) => entry.span().overlaps(&window),
            Query::Property(key, value) => entry
                .event
                .content
                .properties
                .get(key)
                .is_some_and(|own| own == value),
        };
        let list = |google: &mut Google| {
            let events = google
                .live(calendar)?
                .filter(is_asked_for)
                .map(|entry| entry.event.clone())
                .collect();
            Ok(Listing {
                zone: Some(*ZONE),
                events,
                unreadable: Vec::new(),
            })
        };
        let is_for_notices = matches!(query, Query::Property(key, _) if key.contains("notice"));
        self.call(
            if is_for_notices {
                Kind::Notices
            } else {
                Kind::Read
            },
            list,
        )
        .await
    }

    async fn event(&self, calendar: &str, id: &str) -> Result<Option<Event>, Error> {
        let get = |google: &mut Google| {
            let entry = &google.entries[google.find(calendar, id)?];
            Ok((!entry.is_deleted).then(|| entry.event.clone()))
        };
        self.call(Kind::Read, get).await
    }

    async fn deleted_at(&self, calendar: &str, id: &str) -> Result<Option<Moment>, Error> {
        let get = |google: &mut Google| {
            let entry = &google.entries[google.find(calendar, id)?];
            Ok(entry.event.updated.filter(|_| entry.is_deleted))
        };
        self.call(Kind::Read, get).await
    }

    async fn insert(&self, calendar: &str, id: &str, content: &Content) -> Result<Event, Error> {
        let insert = |google: &mut Google| {
            let entry = google.add(calendar, id, content)?;

            // A block that is written again into a new calendar shows its mark.
            let marks = [("✓ ", Outcome::Ticked), ("done ", Outcome::Finished)];
            let found = marks
                .into_iter()
                .find_map(|(word, mark)| Some((content.title.strip_prefix(word)?, mark)));
            let title = found.map_or(&*content.title, |(bare, _)| bare).to_owned();
            entry.written = Some(Content {
                title,
                ..content.clone()
            });
            entry.written.take_if(|_| id.starts_with("notice"));
            entry.mark = found.map(|(_, mark)| mark);
            // It does not show whether `done` has closed its occurrence.
            entry.was_closed = entry.span().start <= self.now.get();
            self.note(Deed::Inserted(entry.clone(), self.now.get()));
            Ok(entry.event.clone())
        };
        self.call(Kind::Write, insert).await
    }

    async fn update(
        &self,
        calendar: &str,
        event: &Event,
        content: &Content,
        fields: &[Field],
    ) -> Result<Event, Error> {
        let update = |google: &mut Google| {
            let index = google.find(calendar, &event.id)?;
            let before = google.entries[index].clone();
            if before.event.etag != event.etag {
                return Err(Error::Conflict);
            }
            // A title that only loses a mark is no more ours than it was.
            let is_cleared =
                content.title == less_taken_off(&before.event.content.title, &content.title);
            let mut own_fields = fields.to_vec();
            own_fields.retain(|field| *field != Field::Title || !is_cleared);
            google.change(index, |entry| {
                patch(&mut entry.event.content, content, fields);
                if let Some(written) = &mut entry.written
                    && before.bears("⚠ ")
                    && !entry.event.content.title.contains('⚠')
                {
                    written.title = written.title.replace("⚠ ", "");
                }
                entry.is_held &= !fields.contains(&Field::Time);
                entry
                    .written
                    .iter_mut()
                    .for_each(|written| patch(written, content, &own_fields));
            });
            self.note(Deed::Updated {
                before,
                after: google.entries[index].clone().into(),
                fields: fields.to_vec(),
                at: self.now.get(),
            });
            Ok(google.entries[index].event.clone())
        };
        self.call(Kind::Write, update).await
    }

    async fn delete(&self, calendar: &str, event: &Event) -> Result<(), Error> {
        let delete = |google: &mut Google| match google.find(calendar, &event.id) {
            Ok(index) if google.entries[index].is_deleted => Ok(()),
            Ok(index) if google.entries[index].event.etag != event.etag => Err(Error::Conflict),
            Ok(index) => {
                self.note(Deed::Deleted(google.entries[index].clone(), self.now.get()));
                google.change(index, |entry| entry.is_deleted = true);
                Ok(())
            }
            Err(_) => Ok(()),
        };
        let answer = self.call(Kind::Write, delete).await;
        // An event in a calendar that blocks went to before is given up if Google turns the request down for good.
        let mut google = self.google.borrow_mut();
        if let Err(Error::Refused(_) | Error::Unlinked(_)) = answer
            && google.target(self.primary) != Some(calendar)
            && let Ok(index) = google.find(calendar, &event.id)
        {
            google.entries[index].is_left_behind = true;
        }
        answer
    }

    async fn free_busy(
        &self,
        people: &[String],
        window: Span,
    ) -> Result<BTreeMap<String, Result<Vec<Span>, String>>, Error> {
        let query = |google: &mut Google| {
            let invitations = google.entries.iter().filter(|entry| {
                !entry.is_deleted
                    && !entry.event.is_free
                    && !entry.event.content.guests.is_empty()
                    && google.has(&entry.calendar)
            });
            let busy: SpanSet = invitations
                .map(Entry::span)
                .chain(google.theirs.iter().copied())
                .collect();
            Ok(people
                .iter()
                .map(|person| (person.clone(), Ok(busy.within(window).iter().collect())))
                .collect())
        };
        self.call(Kind::FreeBusy, query).await
    }
}

/// How a cycle ended. It has no outcome if it was killed.
pub struct Ending {
    pub began: Moment,
    pub ended: Moment,
    pub outcome: Option<Result<Report, sync::Error>>,
    pub log: Vec<Deed>,
    /// As it left it.
    pub config: Config,
}

impl Ending {
    pub fn writes(&self) -> usize {
        self.log
            .iter()
            .filter(|deed| !matches!(deed, Deed::Failed(..) | Deed::Struck(_)))
            .count()
    }

    pub(super) fn success(&self) -> Verdict<&Report> {
        let report = self
            .outcome
            .iter()
            .flatten()
            .find(|report| report.failures.is_empty());
        report.ok_or(super::Breach {
            rule: "the next cycle settles",
            detail: "it failed".to_owned(),
        })
    }
}
