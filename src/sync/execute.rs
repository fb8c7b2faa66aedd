//! The last stage: the intent first, and then one write at a time.
//!
//! Each write is recorded as it lands, and no transaction stays open across the network. So wherever a cycle is cut
//! off, the next one can tell from the pending writes and the calendar what has happened.

use super::diff::{Actions, Operation, Target, Write};
use super::environment::Environment;
use super::error::{Attempt, Error};
use super::fetch::{Inputs, directory};
use crate::calendar;
use crate::calendar::{Account, Field, ical};
use crate::domain::ids::CalendarId;
use crate::domain::time::{Moment, Span};
use crate::store::{Calendars, Store, SyncStatus};
use crate::text::format;
use crate::text::format::quoted;

#[derive(Debug, Default)]
pub struct Executed {
    pub landed: usize,
    /// The calendars have to be read again: one changed under a write, a block started before it could be written, or
    /// blocks are on their way to another calendar.
    pub is_unfinished: bool,
    pub failures: Vec<String>,
    pub warnings: Vec<String>,
}

impl Executed {
    /// As if every write had landed.
    pub fn preview(actions: &Actions) -> Self {
        Self {
            landed: actions.writes.len(),
            ..Self::default()
        }
    }
}

pub async fn execute<E: Environment>(
    actions: Actions,
    inputs: &Inputs,
    store: &mut Store,
    account: Option<E::Account>,
    environment: &E,
) -> Result<Executed, Error> {
    store
        .save(&inputs.stored, &actions.state, actions.revision.as_ref())
        .await?;

    let mut executed = Executed::default();
    if let Some((path, entries)) = &actions.export
        && let Err(cause) = ical::write(path, entries, inputs.now)
    {
        executed
            .failures
            .push(format!("cannot write {}: {cause}", path.display()));
    }
    let Some(account) = account else {
        return Ok(executed);
    };

    let target = match actions.target {
        Some(Target::Create(name)) => {
            let made = account
                .create_calendar(&name, &directory::description(&name), inputs.zone)
                .await;
            let id = Some(
                made.map_err(|error| Attempt::Create(name).failed(error))?
                    .id,
            );
            store
                .save_calendars(&Calendars {
                    own: id.clone(),
                    last_target: id.clone(),
                    ..actions.state.sync.calendars
                })
                .await?;
            id
        }
        Some(Target::Existing(id)) => Some(id),
        None => None,
    };

    let mut writer = Writer {
        account,
        store,
        inputs,
        executed,
        unanswered: 0,
    };
    for write in &actions.writes {
        if comes_too_late(write, inputs.now, environment.now()) {
            writer.executed.is_unfinished = true;
        } else if let Some(calendar) = write.old().map(|old| &old.calendar).or(target.as_ref()) {
            writer.write(calendar, write).await?;
        }
    }
    Ok(writer.executed)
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

struct Writer<'a, A> {
    account: A,
    store: &'a mut Store,
    inputs: &'a Inputs,
    executed: Executed,
    /// Writes in a row that got no answer.
    unanswered: usize,
}

impl<A: Account> Writer<'_, A> {
    /// Makes one write and records what came of it. It fails only if the other writes would fail too.
    async fn write(&mut self, calendar: &CalendarId, write: &Write) -> Result<(), Error> {
        use calendar::Error::{Conflict, NotFound, Refused, Unavailable, Unlinked};
        /// One event may be what Google fails on. Several in a row are an outage.
        const OUTAGE: usize = 3;

        let name = format!(
            "{} at {}",
            quoted(&write.title),
            format::span(self.inputs.zone, write.span)
        );
        tracing::debug!("{:?} {name}", write.kind());
        let outcome = self.send(calendar, write).await;
        self.unanswered = if matches!(outcome, Err(Unavailable(_))) {
            self.unanswered + 1
        } else {
            0
        };
        self.executed.landed += usize::from(outcome.is_ok());

        let status = SyncStatus {
            calendar: calendar.clone(),
            stamp: write.stamp.clone(),
            span: write.span,
            title: write.title.clone(),
        };
        match (outcome, &write.operation) {
            // It stays pending until the next reading finds it gone, and gives its block a new id.
            (Ok(()), Operation::Withdraw(_)) => self.executed.is_unfinished = true,
            (Ok(()), Operation::Delete(_)) => self.store.landed(&write.block, None).await?,
            (Ok(()), _) => self.store.landed(&write.block, Some(&status)).await?,
            // The link may no longer allow writing there.
            (Err(error @ (Refused(_) | Unlinked(_))), Operation::Withdraw(_)) => {
                self.store.landed(&write.block, None).await?;
                let warning =
                    format!("{name} is left in the calendar that blocks went to before: {error}");
                self.executed.warnings.push(warning);
                self.executed.is_unfinished = true;
            }
            // An earlier try has landed. The next reading tells what has become of it.
            (Err(Conflict), Operation::Insert(_)) => {
                self.store.landed(&write.block, Some(&status)).await?;
                self.executed.is_unfinished = true;
            }
            (Err(Conflict | NotFound), _) => self.executed.is_unfinished = true,
            (Err(error @ (Refused(_) | Unavailable(_))), _) if self.unanswered < OUTAGE => {
                self.executed
                    .failures
                    .push(format!("{name} could not be written: {error}"));
            }
            (Err(error), _) => return Err(Attempt::Write.failed(error)),
        }
        Ok(())
    }

    async fn send(&self, calendar: &str, write: &Write) -> Result<(), calendar::Error> {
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
                    inserted => inserted.map(drop),
                }
            }
            Operation::Update {
                old,
                content,
                fields,
            } => account
                .update(calendar, &old.event, content, fields)
                .await
                .map(drop),
            Operation::Delete(old) | Operation::Withdraw(old) => {
                account.delete(calendar, &old.event).await
            }
        }
    }
}
