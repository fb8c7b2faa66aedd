//! What `link` needs besides the sign-in itself.

use crate::app::installation::all_permissions;
use crate::app::{Error, Installation};
use crate::domain::time::{Moment, Zone};
use crate::google::Permissions;
use crate::sync::wait_for_turn;
use crate::text::format;
use crate::{config, google};

/// What to ask the account for. With no config yet, that is what the starter needs.
pub fn wanted_permissions(installation: &Installation) -> Result<Permissions, Error> {
    match config::load(&installation.config) {
        Ok(config) => Ok(all_permissions(&config)),
        Err(error) if error.is_missing() => Ok(Permissions::default()),
        Err(error) => Err(error.into()),
    }
}

/// For after a new link, which may be to another account: names of calendars are looked up again.
pub async fn forget_calendars(installation: &Installation) -> Result<(), Error> {
    let _turn = wait_for_turn(&installation.data).await?;
    installation
        .with_store(async |store| {
            for (person, mut calendars) in store.all_calendars().await? {
                calendars.listed_at = None;
                calendars.zone = None;
                store.save_calendars(&person, &calendars).await?;
            }
            Ok(())
        })
        .await
}

/// What to tell of a link that ends by itself at `end`.
pub fn ending(end: Moment, now: Moment, zone: Zone) -> String {
    format!(
        "Google ends this link in {}, on {}, and nothing is planned after that until you run `slotwise link` again. \
         It does so while the OAuth app is in Testing; a published app or a service account has no such limit",
        format::interval(end - now),
        format::moment(zone, end)
    )
}

/// For a link that has just been made, if it ends by itself.
pub fn warning(installation: &Installation) -> Option<String> {
    let end = google::link_ends(&installation.data)?;
    let zone = config::load(&installation.config)
        .ok()
        .and_then(|config| config.settings.timezone);
    Some(ending(
        end,
        installation.clock.now(),
        zone.unwrap_or_else(Zone::of_system),
    ))
}
