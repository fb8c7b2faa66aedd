//! `doctor`: each part of the set-up, tried in the order in which a new user needs them.
//!
//! The checks write to no calendar and store no plan. `live` works in a calendar of its own.

mod account;
mod check;
mod ics;
pub mod live;
mod machine;
mod plan;
mod sources;

pub use self::check::{Check, Grade};
use crate::app::Installation;

pub async fn run(installation: &Installation) -> Vec<Check> {
    let (config_check, config) = machine::config(installation);
    let (data_check, stored) = machine::data(installation).await;
    let mut checks = vec![config_check, data_check];

    let mut google = account::Findings::default();
    if let Some(config) = &config {
        google = account::run(installation, config, stored.as_ref()).await;
        checks.append(&mut google.checks);
        checks.extend(sources::run(installation, config, google.is_linked).await);
        checks.extend(ics::subscriptions(installation, config).await);
        checks.extend(config.settings.calendars().filter_map(ics::output));
    }
    checks.push(machine::clock(installation, google.skew));
    if let Some(config) = &config {
        checks.push(machine::zone(installation, &config.settings, google.zone));
    }
    checks.push(match &stored {
        Some(stored) if !checks.iter().any(Check::is_fault) => {
            plan::run(installation, stored).await
        }
        _ => Check::skipped("plan"),
    });
    let notify = config.and_then(|config| config.settings.daemon.notify);
    checks.extend(notify.as_ref().map(machine::notify));
    checks.push(machine::daemon(installation));
    checks
}
