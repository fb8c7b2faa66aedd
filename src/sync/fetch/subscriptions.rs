//! Reads the files and addresses of `[ics] busy`.

use super::meetings::{BusyCalendar, Role};
use super::{Inputs, Reading, window};
use crate::calendar::backends::ics;
use crate::calendar::ical;
use crate::domain::settings::IcsSource;
use crate::sync::environment::Environment;
use crate::sync::error::Error;

/// Their events, but for our own blocks, which a subscription may show too.
pub async fn read(
    environment: &impl Environment,
    reading: &mut Reading,
    inputs: &Inputs,
) -> Result<Vec<BusyCalendar>, Error> {
    let Inputs { setup, stored, .. } = inputs;
    let is_block = |id: &str| {
        let mut blocks = stored.blocks.iter().chain(&reading.recovered);
        let is_stored =
            stored.sync.statuses.contains_key(id) || blocks.any(|block| block.id == *id);
        reading.remote.events.contains_key(id)
            || (is_stored && !reading.remote.deleted.contains(id))
    };
    let settings = &setup.settings.ics;
    let reader = ics::Reader {
        settings,
        data_dir: environment.data_dir(),
        polling: environment.polling(),
        now: inputs.now,
    };
    let mut calendars = Vec::new();
    for mut source in reader
        .read(
            window::with_past(reading.window),
            setup.zone(&reading.sync.calendars),
        )
        .await?
    {
        let is_output = settings.output.clone().map(IcsSource::File).as_ref()
            == Some(&source.subscription.source);
        source.contents.instances.retain(|instance| {
            let suffixes = [ical::UID_SUFFIX, "@google.com"].into_iter();
            let mut ids = suffixes.filter_map(|suffix| instance.details.uid.strip_suffix(suffix));
            !ids.any(|id| is_output || is_block(id))
        });
        let warning = |cause| format!("the calendar \"{}\" is not current: {cause}", source.name);
        reading.warnings.extend(source.warning.map(warning));
        calendars.push(BusyCalendar {
            id: None,
            label: source.name,
            names: source.subscription.names(),
            public_name: settings.short_name(source.subscription).map(str::to_owned),
            role: Role::Listed,
            contents: source.contents,
        });
    }
    Ok(calendars)
}
