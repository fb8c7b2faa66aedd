//! Finds the captures and the notices among the events of the target.

use std::collections::BTreeSet;

use super::Inputs;
use super::account::Reader;
use crate::calendar::{Account, Event};
use crate::domain::settings::{GoogleSettings, TargetCalendar};

use crate::sync::event::capture::Capture;
use crate::sync::event::notice::Notice;
use crate::text::safe::quoted;

/// Puts them into what `reader` has read for the user. Gives a warning for each event to come that only looks like a capture.
pub fn find<A: Account>(
    reader: &mut Reader<A>,
    settings: &GoogleSettings,
    inputs: &Inputs,
) -> BTreeSet<String> {
    let (events, sync) = (reader.in_target(), &reader.sync);
    let (notices, others): (Vec<_>, Vec<_>) =
        events.iter().partition(|event| Notice::of(event).is_some());
    // In a calendar of the user's, a plus may long have meant something else, so only what is newer than a notice counts.
    let since = notices.iter().filter_map(|notice| notice.created).min();
    let is_watched = |event: &Event| match settings.calendar {
        TargetCalendar::Own(_) => true,
        TargetCalendar::Existing(_) => {
            settings.notices && since.is_some() && event.created >= since
        }
    };
    let is_candidate =
        |event: &&Event| is_watched(event) && !sync.statuses.contains_key(&*event.id);
    let account = sync.calendars.account.iter().map(|id| id.to_lowercase());
    let me = account.chain(inputs.setup.settings.me.clone()).collect();

    let notices = notices.into_iter().cloned().collect();
    let mut captures = Vec::new();
    let mut warnings = BTreeSet::new();
    for event in others.into_iter().filter(is_candidate) {
        match Capture::recognise(event, &me) {
            Some(Ok(capture)) => captures.push(capture),
            Some(Err(bar)) if event.content.time.span(inputs.zone).end > inputs.now => {
                let title = quoted(&event.content.title);
                warnings.insert(format!(
                    "the event {title} does not become a task, as {bar}"
                ));
            }
            _ => {}
        }
    }
    reader.remote.notices = notices;
    reader.remote.captures = captures;
    warnings
}
