//! The last stage: the intent first, and then one write at a time.
//!
//! Each write is recorded as it lands, and no transaction stays open across the network. So wherever a cycle is cut
//! off, the next one can tell from the pending writes and the calendar what has happened.

use super::diff::{Actions, CalendarActions, Export, Operation, Target, Write};
use super::environment::Environment;
use super::error::{Attempt, Error, ErrorKind};
use super::event::copies::AccountFor;
use super::event::stamp::{FIELDS, field_digest, name_of};
use super::fetch::{Inputs, OUTAGE, directory};
use super::memo::Memo;
use super::taken::Reply;
use crate::calendar;
use crate::calendar::{Account, Event, Field, ical};
use crate::domain::ids::CalendarId;
use crate::domain::people::PersonId;
use crate::domain::settings::TargetCalendar;
use crate::domain::time::{Moment, Span};
use crate::store::{Calendars, Generation, State, Store, SyncStatus};
use crate::text::safe::quoted;
use crate::text::{format, people};

#[derive(Debug, Default)]
pub struct Executed {
    pub landed: usize,
    /// The calendars have to be read again: one changed under a write, a block started before it could be written,
    /// blocks are on their way to another calendar, the intake has more to do, or a task was ticked at its source.
    pub is_unfinished: bool,
    pub failures: Vec<String>,
    /// One of them is that Google did not answer.
    pub met_outage: bool,
    pub warnings: Vec<String>,
}

impl Executed {
    /// As if every write had landed.
    pub fn preview(actions: &Actions) -> Self {
        let each = actions.calendars.iter();
        Self {
            landed: each.map(|own| own.writes.len() + own.replies.len()).sum(),
            ..Self::default()
        }
    }

    fn fail(&mut self, what: &str, error: calendar::Error) {
        self.met_outage |= matches!(error, calendar::Error::Unavailable(_));
        self.failures.push(format!("{what}: {error}"));
    }
}

pub async fn execute<E: Environment>(
    actions: Actions,
    inputs: &Inputs,
    store: &mut Store,
    account: Option<&E::Account>,
    environment: &E,
) -> Result<Executed, Error> {
    let held = inputs.behind.as_ref().unwrap_or(&inputs.stored);
    store
        .save(held, &actions.state, actions.revision.as_ref())
        .await?;

    let mut executed = Executed::default();
    for export in &actions.exports {
        write_export(export, &actions.state, inputs, store, &mut executed).await?;
    }
    let Some(account) = account else {
        return Ok(executed);
    };

    // What stops the writes to one calendar need not stop those to the next. If it does, it is not about one alone.
    let mut stop = None;
    for own in actions.calendars {
        let mut writer = Writer {
            account: AccountFor::new(account, &own.person),
            person: &own.person,
            store,
            inputs,
            calendars: actions.state.sync.of(&own.person).calendars.clone(),
            executed: &mut executed,
            unanswered: 0,
        };
        match writer.run(&own, environment).await {
            Ok(()) => {}
            Err(error)
                if stop.is_none()
                    && error.is_from_calendar_write()
                    && error.kind() == ErrorKind::Failed =>
            {
                stop = Some(error)
            }
            Err(error) => return Err(error),
        }
    }
    let has_gone_on = executed.landed > 0 && executed.failures.is_empty();
    executed.is_unfinished |= inputs.taken.has_sequel && has_gone_on;
    stop.map_or(Ok(executed), Err)
}

async fn write_export(
    export: &Export,
    state: &State,
    inputs: &Inputs,
    store: &mut Store,
    executed: &mut Executed,
) -> Result<(), Error> {
    let Export {
        person,
        path,
        entries,
        is_last,
    } = export;
    let Generation(generation) = state.sync.generation;
    let written = match *is_last && !path.exists() {
        true => Ok(()),
        false => ical::write(path, person, entries, generation, inputs.now),
    };
    match written {
        Err(cause) => executed
            .failures
            .push(format!("cannot write {}: {cause}", path.display())),
        Ok(()) if *is_last => {
            let calendars = Calendars {
                output: None,
                ..state.sync.of(person).calendars.clone()
            };
            store.save_calendars(person, &calendars).await?;
        }
        Ok(()) => {}
    }
    Ok(())
}

/// Whether `write` would take an event from, or put one at, a start that has passed since the plan was made.
fn comes_too_late(write: &Write, planned_at: Moment, now: Moment) -> bool {
    if matches!(&write.operation, Operation::Update { fields, .. } if !fields.contains(&Field::Time))
    {
        return false;
    }
    let has_passed = |span: Span| planned_at < span.start && span.start <= now;
    has_passed(write.span) || write.old().is_some_and(|old| has_passed(old.span))
}

/// For one person's calendars.
struct Writer<'a, A> {
    account: AccountFor<'a, A>,
    person: &'a PersonId,
    store: &'a mut Store,
    inputs: &'a Inputs,
    calendars: Calendars,
    executed: &'a mut Executed,
    /// Writes in a row that got no answer.
    unanswered: usize,
}

impl<A: Account> Writer<'_, A> {
    async fn run(
        &mut self,
        actions: &CalendarActions,
        environment: &impl Environment,
    ) -> Result<(), Error> {
        let target = match &actions.target {
            Some(Target::Create(name)) => Some(self.create(name.clone()).await?),
            Some(Target::Rename(id, name)) => {
                self.rename(id, name.clone()).await?;
                Some(id.clone())
            }
            Some(Target::Existing(id)) => Some(id.clone()),
            None => None,
        };
        if let Some((calendar, memo)) = target.as_ref().zip(actions.memo.as_ref()) {
            self.write_memo(calendar, memo).await?;
        }
        for write in &actions.writes {
            if comes_too_late(write, self.inputs.now, environment.now()) {
                self.executed.is_unfinished = true;
            } else if let Some(calendar) = write.old().map(|old| &old.calendar).or(target.as_ref())
            {
                self.write(calendar, write).await?;
            }
        }
        if let Some(calendar) = &target {
            for reply in &actions.replies {
                self.reply(calendar, reply).await?;
            }
        }
        Ok(())
    }

    async fn create(&mut self, name: String) -> Result<CalendarId, Error> {
        let description = directory::description(&name);
        let made = self
            .account
            .create_calendar(&name, &description, self.inputs.zone)
            .await;
        let id = made
            .map_err(|error| Attempt::Create(name).failed(error))?
            .id;
        self.calendars.own = Some(id.clone());
        self.calendars.last_target = Some(id.clone());
        self.store
            .save_calendars(self.person, &self.calendars)
            .await?;
        Ok(id)
    }

    /// The blocks are written whether or not this succeeds.
    async fn rename(&mut self, id: &CalendarId, name: String) -> Result<(), Error> {
        let description = directory::description(&name);
        match self.account.rename_calendar(id, &name, &description).await {
            Ok(()) => {
                tracing::info!("renamed the calendar to {}", quoted(&name));
                self.calendars.own_name = Some(name);
                self.store
                    .save_calendars(self.person, &self.calendars)
                    .await?;
            }
            Err(error @ calendar::Error::OutOfScope) => return Err(self.stopped_by(id, error)),
            Err(error) => {
                let what = format!("cannot rename the calendar to {}", quoted(&name));
                self.executed.fail(&what, error);
            }
        }
        Ok(())
    }

    /// The blocks are written whether or not this succeeds.
    async fn write_memo(&mut self, id: &CalendarId, memo: &Memo) -> Result<(), Error> {
        use calendar::Error::{Conflict, NotFound, OutOfScope, Refused, Unavailable};
        let edit = |description: &str| memo.put_into(description);
        match self.account.edit_description(id, &edit).await {
            Ok(()) => {}
            // It is only a precaution, and asking in every cycle would change nothing.
            Err(error @ (Refused(_) | NotFound | OutOfScope)) => {
                tracing::debug!("the calendar takes no memo: {error}")
            }
            Err(error @ (Unavailable(_) | Conflict)) => {
                self.executed
                    .fail("the calendar's description could not be written", error);
                return Ok(());
            }
            Err(error) => return Err(self.stopped_by(id, error)),
        }
        self.calendars.is_memo_owed = false;
        Ok(self
            .store
            .save_calendars(self.person, &self.calendars)
            .await?)
    }

    fn stopped_by(&self, id: &CalendarId, error: calendar::Error) -> Error {
        let google = self.inputs.setup.settings.google_of(self.person);
        match (&error, google.map(|google| &google.calendar)) {
            (calendar::Error::OutOfScope, Some(TargetCalendar::Own(name))) => Error::OtherClients {
                person: self.person.clone(),
                name: self.calendars.own_name.as_ref().unwrap_or(name).clone(),
                id: id.clone(),
            },
            _ => Attempt::Write.failed(error),
        }
    }

    fn count<T>(&mut self, outcome: &Result<T, calendar::Error>) {
        self.unanswered = match outcome {
            Err(calendar::Error::Unavailable(_)) => self.unanswered + 1,
            _ => 0,
        };
        self.executed.landed += usize::from(outcome.is_ok());
    }

    /// Deals with a write to the event `name` that has failed. It fails only if the other writes would fail too.
    fn go_on(
        &mut self,
        calendar: &CalendarId,
        name: &str,
        error: calendar::Error,
    ) -> Result<(), Error> {
        use calendar::Error::{Conflict, NotFound, Refused, Unavailable};
        match error {
            Conflict | NotFound => self.executed.is_unfinished = true,
            Refused(_) | Unavailable(_) if self.unanswered < OUTAGE => {
                self.executed
                    .fail(&format!("{name} could not be written"), error);
            }
            _ => return Err(self.stopped_by(calendar, error)),
        }
        Ok(())
    }

    async fn reply(&mut self, calendar: &CalendarId, reply: &Reply) -> Result<(), Error> {
        let (event, outcome) = match reply {
            Reply::Delete(event) => (event, self.account.delete(calendar, event).await),
            Reply::Explain(event, content) => {
                let updated = self
                    .account
                    .update(calendar, event, content, &[Field::Description]);
                (event, updated.await.map(drop))
            }
        };
        self.count(&outcome);
        outcome.or_else(|error| self.go_on(calendar, &quoted(&event.content.title), error))
    }

    /// Makes one write and records what came of it.
    async fn write(&mut self, calendar: &CalendarId, write: &Write) -> Result<(), Error> {
        use calendar::Error::{Conflict, OutOfScope, Refused, Unlinked};

        let mut name = format!(
            "{} at {}",
            quoted(&write.title),
            format::span(self.inputs.zone, write.span)
        );
        if !self.person.is_me() {
            name += &format!(" for {}", people::name(self.person));
        }
        tracing::debug!("{:?} {name}", write.kind());
        let outcome = self.send(calendar, write).await;
        self.count(&outcome);

        match (outcome, &write.operation) {
            // It stays pending until the next reading finds it gone, and gives its block a new id.
            (Ok(_), Operation::Withdraw(_)) => self.executed.is_unfinished = true,
            (Ok(_), Operation::Delete(_)) => {
                self.store.landed(self.person, &write.block, None).await?
            }
            (Ok(reply), _) => {
                let status = status(calendar, write, reply.as_ref());
                self.store
                    .landed(self.person, &write.block, Some(&status))
                    .await?;
            }
            // The link may not allow writing there. The event is the user's from now on, and its block gets a new id.
            (Err(error @ (Refused(_) | Unlinked(_) | OutOfScope)), Operation::Withdraw(old)) => {
                self.store.forget_event(self.person, &write.block).await?;
                let place = if old.is_refiled {
                    "you moved it to"
                } else {
                    "blocks went to before"
                };
                let why = if error == OutOfScope {
                    "Slotwise may not write there".to_owned()
                } else {
                    error.to_string()
                };
                self.executed.warnings.push(format!(
                    "{name} is left in the calendar that {place}, for you to delete: {why}"
                ));
                self.executed.is_unfinished = true;
            }
            // An earlier try has landed. The next reading tells what has become of it.
            (Err(Conflict), Operation::Insert(_)) => {
                self.store
                    .landed(
                        self.person,
                        &write.block,
                        Some(&status(calendar, write, None)),
                    )
                    .await?;
                self.executed.is_unfinished = true;
            }
            (Err(error), _) => self.go_on(calendar, &name, error)?,
        }
        Ok(())
    }

    /// Gives the event as the reply has it, unless it is deleted.
    async fn send(&self, calendar: &str, write: &Write) -> Result<Option<Event>, calendar::Error> {
        use calendar::Error::{Conflict, NotFound};
        let account = &self.account;
        match &write.operation {
            Operation::Insert(content) => {
                match account.insert(calendar, &write.block, content).await {
                    // Only an id that is really taken is a conflict: one that is not would read as deleted by the user.
                    Err(Conflict) => match account.event(calendar, &write.block).await {
                        Ok(_) => Err(Conflict),
                        Err(Conflict) => Err(NotFound),
                        Err(error) => Err(error),
                    },
                    inserted => inserted.map(Some),
                }
            }
            Operation::Update {
                old,
                content,
                fields,
            } => account
                .update(calendar, &old.event, content, fields)
                .await
                .map(Some),
            Operation::Delete(old) | Operation::Withdraw(old) => {
                account.delete(calendar, &old.event).await.map(|()| None)
            }
        }
    }
}

/// Of an event once `write` has landed. What the reply holds in another form than was sent is Google's doing.
fn status(calendar: &CalendarId, write: &Write, reply: Option<&Event>) -> SyncStatus {
    let mut status = SyncStatus {
        calendar: calendar.clone(),
        stamp: write.stamp.clone(),
        span: write.span,
        title: reply
            .map_or(&write.title, |reply| &reply.content.title)
            .clone(),
        is_refiled: false,
        rewrites: write
            .old()
            .map(|old| old.rewrites.clone())
            .unwrap_or_default(),
    };
    let Some(reply) = reply else { return status };
    for field in FIELDS {
        let expected = match &write.operation {
            Operation::Insert(sent) => sent,
            Operation::Update {
                content, fields, ..
            } if fields.contains(&field) => content,
            Operation::Update { old, .. } if old.is_as_written(field) => &old.event.content,
            _ => continue,
        };
        let held = field_digest(&reply.content, field);
        if held != field_digest(expected, field) {
            status.rewrites.insert(name_of(field).to_owned(), held);
        } else if status.rewrites.get(name_of(field)) != Some(&held) {
            status.rewrites.remove(name_of(field));
        }
    }
    status
}
