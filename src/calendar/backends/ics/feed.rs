//! When an address is asked, and when its last copy serves.

use std::io::Cursor;
use std::time::Duration;

use chrono::TimeDelta;
use url::Url;

use super::cache::{Cache, Record};
use crate::calendar::{Contents, ical};
use crate::domain::settings::IcsSettings;
use crate::domain::time::{Moment, Span, Zone};
use crate::net::AGENT;
use crate::net::download::{Download, Outcome, Validators};
use crate::text::format;

/// Some addresses answer with a web page unless a calendar is asked for.
const ACCEPT: &str = "text/calendar, */*;q=0.1";
/// The longest that a server is left alone, and that a copy serves beyond `refresh` meanwhile.
const MAX_PAUSE: TimeDelta = TimeDelta::days(1);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Polling {
    /// For a command, whose user wants what holds now.
    Always,
    /// For the daemon: after `refresh`, or after the pause that the server has asked for.
    WhenDue,
}

pub struct Feed<'a> {
    pub url: &'a Url,
    pub settings: &'a IcsSettings,
    pub cache: Cache,
    pub now: Moment,
}

impl Feed<'_> {
    /// Its events, with a warning if they are from a copy that should have been refreshed.
    pub async fn read(
        &self,
        polling: Polling,
        window: Span,
        zone: Zone,
    ) -> Result<(Contents, Option<String>), String> {
        let parse = |text: &[u8]| ical::read(Cursor::new(text), window, zone);
        let (mut record, copy) = self.cache.load();
        let refresh = self.settings.refresh;
        let is_resting = match record.pause {
            Some((since, length)) => self.is_within(since, length),
            None => copy.is_some() && self.is_within(record.confirmed, refresh),
        };
        if polling == Polling::Always || !is_resting {
            match self
                .download(copy.as_ref().map(|_| &record.validators))
                .await?
            {
                Outcome::Changed(text, validators) => {
                    // A text that is cut off is not kept, or its validators would make it last.
                    let contents = parse(&text)?;
                    // A host that gives no validators sends the same text each time.
                    if copy.as_ref() != Some(&text) {
                        self.cache.save_text(&text, &mut record);
                    }
                    (record.validators, record.confirmed, record.pause) =
                        (validators, self.now, None);
                    self.cache.save_record(&record);
                    return Ok((contents, None));
                }
                Outcome::Unchanged => (record.confirmed, record.pause) = (self.now, None),
                Outcome::RateLimited(wait) => record.pause = Some((self.now, self.pause_for(wait))),
            }
            self.cache.save_record(&record);
        }
        let Record {
            confirmed, pause, ..
        } = record;
        let Some((since, length)) = pause else {
            let copy =
                copy.ok_or("the server answered 304 Not Modified, but has sent nothing before")?;
            return Ok((parse(&copy)?, None));
        };
        let cause = format!(
            "the server has answered with 429 or Retry-After, and is to be left alone until {}",
            format::moment(zone, since + length)
        );
        match copy {
            Some(copy)
                if polling == Polling::WhenDue
                    && self.is_within(confirmed, refresh + MAX_PAUSE) =>
            {
                let warning = format!(
                    "{cause}; the copy of {} serves",
                    format::moment(zone, confirmed)
                );
                Ok((parse(&copy)?, Some(warning)))
            }
            _ => Err(cause),
        }
    }

    async fn download(&self, validators: Option<&Validators>) -> Result<Outcome, String> {
        let download = Download {
            url: self.url,
            user_agent: self.settings.user_agent.as_deref().unwrap_or(AGENT),
            accept: ACCEPT,
            validators,
            max_bytes: ical::MAX_BYTES,
        };
        download.run().await
    }

    fn pause_for(&self, wait: Duration) -> TimeDelta {
        match TimeDelta::from_std(wait).unwrap_or(MAX_PAUSE) {
            wait if wait.is_zero() => self.settings.refresh,
            wait => wait.min(MAX_PAUSE),
        }
    }

    /// Not so once the clock has gone back before `since`.
    fn is_within(&self, since: Moment, length: TimeDelta) -> bool {
        (TimeDelta::zero()..length).contains(&(self.now - since))
    }
}
