//! iCalendar files and addresses as sources of busy time.

mod cache;
mod feed;

use std::path::Path;

use self::cache::Cache;
use self::feed::Feed;
pub use self::feed::Polling;
use crate::calendar::{Contents, ical};
use crate::domain::settings::{IcsSettings, IcsSource, Settings, Subscription};
use crate::domain::time::{Moment, Span, Zone};
use crate::text::safe::printable;

#[derive(Debug, thiserror::Error)]
#[error("cannot read the calendar \"{}\", so the plan stays as it is: {cause}", printable(.name))]
pub struct Unreadable {
    pub name: String,
    pub is_address: bool,
    pub cause: String,
}

pub struct Reader<'a> {
    pub settings: &'a IcsSettings,
    pub data_dir: &'a Path,
    pub polling: Polling,
    pub now: Moment,
}

/// What one of `[ics] busy` holds.
pub struct Source<'a> {
    pub subscription: &'a Subscription,
    /// For messages. It has no secret in it.
    pub name: String,
    pub contents: Contents,
    pub warning: Option<String>,
}

/// Removes the copies of all feeds that nobody has under `busy`.
pub fn drop_other_caches(data_dir: &Path, settings: &Settings) {
    let all = settings.calendars().flat_map(|own| &own.ics.busy);
    Cache::keep_only(data_dir, all.filter_map(Subscription::address));
}

impl<'a> Reader<'a> {
    /// The events of every source that meet `window`.
    pub async fn read(&self, window: Span, zone: Zone) -> Result<Vec<Source<'a>>, Unreadable> {
        let settings = self.settings;
        let mut sources = Vec::new();
        for index in 0..settings.busy.len() {
            sources.extend(self.read_one(index, window, zone).await?);
        }
        Ok(sources)
    }

    /// By its place in `busy`. `None` for the output, while that is yet to be written.
    pub async fn read_one(
        &self,
        index: usize,
        window: Span,
        zone: Zone,
    ) -> Result<Option<Source<'a>>, Unreadable> {
        let settings = self.settings;
        let subscription = &settings.busy[index];
        let name = name_of(settings, index);
        let read = match &subscription.source {
            IcsSource::File(path) if Some(path) == settings.output.as_ref() && !path.exists() => {
                return Ok(None);
            }
            IcsSource::File(path) => {
                ical::read_file(path, window, zone).map(|contents| (contents, None))
            }
            IcsSource::Address(url) => {
                let feed = Feed {
                    url,
                    settings,
                    cache: Cache::of(self.data_dir, url),
                    now: self.now,
                };
                feed.read(self.polling, window, zone).await
            }
        };
        match read {
            Ok((contents, warning)) => Ok(Some(Source {
                subscription,
                name,
                contents,
                warning,
            })),
            Err(cause) => Err(Unreadable {
                name,
                is_address: subscription.address().is_some(),
                cause,
            }),
        }
    }
}

/// The path of an address is a secret, so those at one host are told apart by their place in the list.
fn name_of(settings: &IcsSettings, index: usize) -> String {
    let subscription = &settings.busy[index];
    match &subscription.source {
        IcsSource::File(path) => path.display().to_string(),
        IcsSource::Address(url) => {
            let origin = url.origin().ascii_serialization();
            if settings.short_name(subscription).is_some() {
                format!("{origin}/…")
            } else {
                format!("{origin}/… (number {} in busy)", index + 1)
            }
        }
    }
}
