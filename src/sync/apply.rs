//! Makes the writes, one at a time, and records each as it lands.

use chrono_tz::Tz;

use super::Error;
use super::diff::{Action, Write};
use crate::calendar;
use crate::calendar::Account;
use crate::store::Store;
use crate::text::format;
use crate::text::format::quoted;

#[derive(Debug, Default)]
pub struct Applied {
    pub landed: usize,
    /// The calendars have to be read again: one changed under a write, or blocks are on their way to another.
    pub is_unfinished: bool,
    pub failures: Vec<String>,
    pub warnings: Vec<String>,
}

pub async fn apply(
    account: &impl Account,
    store: &mut Store,
    writes: &[Write],
    zone: Tz,
) -> Result<Applied, Error> {
    /// One event may be what Google fails on. Several in a row are an outage.
    const OUTAGE: usize = 3;
    let mut applied = Applied::default();
    let mut unanswered = 0;
    for write in writes {
        let name = || {
            format!(
                "{} at {}",
                quoted(&write.status.title),
                format::span(zone, write.status.span)
            )
        };
        tracing::debug!("{:?} {}", write.kind(), name());
        let outcome = send(account, write).await;
        unanswered = if matches!(outcome, Err(calendar::Error::Unavailable(_))) {
            unanswered + 1
        } else {
            0
        };
        match (outcome, &write.action) {
            // It stays pending until the next reading finds it gone, and gives its block a new id.
            (Ok(()), Action::Withdraw(_)) => {
                (applied.landed, applied.is_unfinished) = (applied.landed + 1, true)
            }
            (Ok(()), action) => {
                store
                    .landed(
                        &write.block,
                        Some(&write.status).filter(|_| !matches!(action, Action::Delete(_))),
                    )
                    .await?;
                applied.landed += 1;
            }
            // The link may no longer allow writing there.
            (
                Err(error @ (calendar::Error::Refused(_) | calendar::Error::Unlinked(_))),
                Action::Withdraw(_),
            ) => {
                store.landed(&write.block, None).await?;
                applied.warnings.push(format!(
                    "{} is left in the calendar that blocks went to before: {error}",
                    name()
                ));
                applied.is_unfinished = true;
            }
            // An earlier try has landed. The next reading tells what has become of it.
            (Err(calendar::Error::Conflict), Action::Insert(_)) => {
                store.landed(&write.block, Some(&write.status)).await?;
                applied.is_unfinished = true;
            }
            (Err(calendar::Error::Conflict | calendar::Error::NotFound), _) => {
                applied.is_unfinished = true
            }
            (Err(error @ calendar::Error::Unavailable(_)), _) if unanswered == OUTAGE => {
                return Err(Error::of_account("write to the calendar", error));
            }
            (Err(error @ (calendar::Error::Refused(_) | calendar::Error::Unavailable(_))), _) => {
                applied
                    .failures
                    .push(format!("{} could not be written: {error}", name()));
            }
            (Err(error), _) => return Err(Error::of_account("write to the calendar", error)),
        }
    }
    Ok(applied)
}

async fn send(account: &impl Account, write: &Write) -> Result<(), calendar::Error> {
    let calendar = &write.status.calendar;
    match &write.action {
        Action::Insert(content) => match account.insert(calendar, &write.block, content).await {
            // Only an id that is really taken is a conflict: one that is not would read as deleted by the user.
            Err(calendar::Error::Conflict) => match account.event(calendar, &write.block).await {
                Ok(_) => Err(calendar::Error::Conflict),
                Err(calendar::Error::Conflict) => Err(calendar::Error::NotFound),
                Err(error) => Err(error),
            },
            inserted => inserted.map(drop),
        },
        Action::Update(event, content, fields) => account
            .update(calendar, event, content, fields)
            .await
            .map(drop),
        Action::Delete(event) | Action::Withdraw(event) => account.delete(calendar, event).await,
    }
}
