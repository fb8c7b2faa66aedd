//! iCalendar files and addresses as sources of busy time.

use std::io::Cursor;

use crate::calendar::ical;
use crate::domain::busy::Busy;
use crate::domain::settings::{IcsSettings, IcsSource};
use crate::domain::time::{Span, Zone};
use crate::net;
use crate::text::format::printable;

#[derive(Debug, thiserror::Error)]
#[error("cannot read the calendar \"{}\", so the plan stays as it is: {cause}", printable(.name))]
pub struct Unreadable {
    name: String,
    cause: String,
}

/// The busy events of every source that meet `window`.
///
/// The plan may come back through a calendar that shows it, so events whose id `is_block` accepts are left out.
pub async fn busy(
    settings: &IcsSettings,
    window: Span,
    zone: Zone,
    is_block: impl Fn(&str) -> bool,
) -> Result<Vec<Busy>, Unreadable> {
    let mut busy = Vec::new();
    for source in &settings.busy {
        let is_output =
            matches!(source, IcsSource::File(path) if Some(path) == settings.output.as_ref());
        let instances = match source {
            IcsSource::File(path) if is_output && !path.exists() => continue,
            IcsSource::File(path) => ical::read_file(path, window, zone),
            IcsSource::Address(url) => {
                let bytes = net::download(url, ical::MAX_BYTES).await;
                bytes.and_then(|bytes| ical::read(Cursor::new(bytes), window, zone))
            }
        };
        let instances = instances.map_err(|cause| Unreadable {
            name: name_of(source),
            cause,
        })?;
        for instance in instances {
            let suffixes = [ical::UID_SUFFIX, "@google.com"].into_iter();
            let mut ids = suffixes.filter_map(|suffix| instance.uid.strip_suffix(suffix));
            if !ids.any(|id| is_output || is_block(id)) && !instance.busy.span.is_empty() {
                busy.push(instance.busy);
            }
        }
    }
    Ok(busy)
}

/// The path of an address is a secret.
fn name_of(source: &IcsSource) -> String {
    match source {
        IcsSource::File(path) => path.display().to_string(),
        IcsSource::Address(url) => {
            let port = url
                .port()
                .map(|port| format!(":{port}"))
                .unwrap_or_default();
            let file = url
                .path_segments()
                .and_then(Iterator::last)
                .filter(|file| file.ends_with(".ics") && file.len() <= 20);
            format!(
                "{}://{}{port}/…/{}",
                url.scheme(),
                url.host_str().unwrap_or_default(),
                file.unwrap_or_default()
            )
        }
    }
}
