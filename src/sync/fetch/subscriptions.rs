//! Reads the files and addresses of `[ics] busy`.

use super::meetings::{BusyCalendar, Role};
use crate::calendar::backends::ics;
use crate::calendar::ical;
use crate::domain::settings::{IcsSettings, IcsSource};
use crate::domain::time::{Moment, Span, Zone};
use crate::sync::environment::Environment;
use crate::sync::error::Error;

/// Their events, but for our own blocks, which a subscription may show too. `is_ours` knows those by their ids.
pub async fn read(
    environment: &impl Environment,
    settings: &IcsSettings,
    is_ours: impl Fn(&str) -> bool,
    (window, zone): (Span, Zone),
    now: Moment,
    warnings: &mut Vec<String>,
) -> Result<Vec<BusyCalendar>, Error> {
    let reader = ics::Reader {
        settings,
        data_dir: environment.data_dir(),
        polling: environment.polling(),
        now,
    };
    let mut calendars = Vec::new();
    for mut source in reader.read(window, zone).await? {
        let is_output = settings.output.clone().map(IcsSource::File).as_ref()
            == Some(&source.subscription.source);
        source.contents.instances.retain(|instance| {
            let suffixes = [ical::UID_SUFFIX, "@google.com"].into_iter();
            let mut ids = suffixes.filter_map(|suffix| instance.details.uid.strip_suffix(suffix));
            !ids.any(|id| is_output || is_ours(id))
        });
        let warning = |cause| format!("the calendar \"{}\" is not current: {cause}", source.name);
        warnings.extend(source.warning.map(warning));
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
