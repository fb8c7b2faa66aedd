//! What `link` needs besides the sign-in itself.

use crate::app::installation::permissions;
use crate::app::{Error, Installation};
use crate::config;
use crate::google::Permissions;
use crate::sync::wait_for_turn;

/// What to ask the account for. `None` if there is no config yet.
pub fn wanted_permissions(installation: &Installation) -> Result<Option<Permissions>, Error> {
    match config::load(&installation.config) {
        Ok(config) => Ok(Some(permissions(
            config.settings.google.as_ref(),
            &config.tasks,
        ))),
        Err(error) if error.is_missing() => Ok(None),
        Err(error) => Err(error.into()),
    }
}

/// For after a new link, which may be to another account: names of calendars are looked up again.
pub async fn forget_calendars(installation: &Installation) -> Result<(), Error> {
    let _turn = wait_for_turn(&installation.data).await?;
    installation
        .with_store(async |store| {
            let mut calendars = store.calendars().await?;
            calendars.named.clear();
            calendars.zone = None;
            Ok(store.save_calendars(&calendars).await?)
        })
        .await
}
