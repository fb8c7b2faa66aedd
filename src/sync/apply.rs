//! Makes the writes, one at a time, and records each as it lands.

use chrono_tz::Tz;

use super::{
    Error,
    diff::{Action, Write},
    reconcile::Own,
};
use crate::{
    calendar::{self, Account},
    domain::phrase::{self, quoted},
    store::Store,
};

#[derive(Debug, Default)]
pub struct Applied {
    pub landed: usize,
    /// The calendar changed under a write, and has to be read again.
    pub overtaken: bool,
    pub failures: Vec<String>,
    pub warnings: Vec<String>,
}

pub async fn apply(account: &impl Account, store: &mut Store, writes: &[Write], zone: Tz) -> Result<Applied, Error> {
    /// One event may be what Google fails on. Several in a row are an outage.
    const OUTAGE: usize = 3;
    let (mut applied, mut unanswered) = (Applied::default(), 0);
    for write in writes {
        let name = || format!("{} at {}", quoted(&write.mirror.title), phrase::span(zone, write.mirror.span));
        tracing::debug!("{:?} {}", write.kind(), name());
        let outcome = send(account, write).await;
        unanswered = if matches!(outcome, Err(calendar::Error::Unavailable(_))) { unanswered + 1 } else { 0 };
        match (outcome, &write.action) {
            (Ok(()), action) => {
                store
                    .landed(&write.block, Some(&write.mirror).filter(|_| !matches!(action, Action::Delete(_))))
                    .await?;
                applied.landed += 1;
            }
            (Err(error @ (calendar::Error::Refused(_) | calendar::Error::Unlinked(_))), Action::Delete(None)) => {
                store.landed(&write.block, None).await?;
                applied
                    .warnings
                    .push(format!("{} is left in the calendar that blocks went to before: {error}", name()));
            }
            // An earlier try has landed. The next reading tells what has become of it.
            (Err(calendar::Error::Conflict), Action::Insert(_)) => {
                store.landed(&write.block, Some(&write.mirror)).await?;
                applied.overtaken = true;
            }
            (Err(calendar::Error::Conflict | calendar::Error::NotFound), _) => applied.overtaken = true,
            (Err(error @ calendar::Error::Unavailable(_)), _) if unanswered == OUTAGE => {
                return Err(Error::of_account("write to the calendar", error));
            }
            (Err(error @ (calendar::Error::Refused(_) | calendar::Error::Unavailable(_))), _) => {
                applied.failures.push(format!("{} could not be written: {error}", name()));
            }
            (Err(error), _) => return Err(Error::of_account("write to the calendar", error)),
        }
    }
    Ok(applied)
}

async fn send(account: &impl Account, write: &Write) -> Result<(), calendar::Error> {
    let calendar = &write.mirror.calendar;
    match &write.action {
        Action::Insert(content) => account.insert(calendar, &write.block, content).await.map(drop),
        Action::Update(event, content, fields) => account.update(calendar, event, content, fields).await.map(drop),
        Action::Delete(Some(event)) => account.delete(calendar, event).await,
        Action::Delete(None) => match account.event(calendar, &write.block).await {
            Ok(Some(event)) if Own::recognise(&event, None).is_some_and(|own| own.span == write.mirror.span) => {
                account.delete(calendar, &event).await
            }
            Ok(_) | Err(calendar::Error::NotFound) => Ok(()),
            Err(error) => Err(error),
        },
    }
}
