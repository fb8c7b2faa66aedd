//! The secret of a listener, from its start to its end.

use std::net::SocketAddr;

use tokio::sync::watch;

use super::whereabouts::Whereabouts;
use crate::app::commands::secret;
use crate::app::{self, Installation};
use crate::domain::settings::Settings;

/// Whoever has the port after us can read what the browser kept for it. So the secret ends when this is dropped, unless
/// `keep_secret` then says otherwise.
pub struct Lease<'a> {
    installation: &'a Installation,
    settings: watch::Receiver<Option<Settings>>,
}

impl<'a> Lease<'a> {
    pub fn new(
        installation: &'a Installation,
        settings: watch::Receiver<Option<Settings>>,
    ) -> Self {
        Self {
            installation,
            settings,
        }
    }

    /// The secret is the fragment, which a browser sends to nobody.
    pub fn begin(&self, socket: SocketAddr) -> Result<String, app::Error> {
        let kept = secret::current(self.installation).filter(|_| self.keeps_secret());
        let secret = kept.map_or_else(|| secret::renew(self.installation), Ok)?;
        Ok(format!("http://{socket}/#{secret}"))
    }

    fn keeps_secret(&self) -> bool {
        let settings = self.settings.borrow();
        settings.as_ref().is_some_and(|it| it.daemon.keep_secret)
    }
}

impl Drop for Lease<'_> {
    fn drop(&mut self) {
        if !self.keeps_secret() {
            secret::forget(self.installation);
        }
    }
}

/// Replaces the secret, also in the address that `slotwise web` finds, and gives the new one.
pub fn new_secret(installation: &Installation) -> Result<String, app::Error> {
    let secret = secret::renew(installation)?;
    if let Some(Whereabouts::Address(address)) = Whereabouts::read(&installation.data)
        && let Some((page, _)) = address.split_once('#')
    {
        let written = Whereabouts::Address(format!("{page}#{secret}")).write(&installation.data);
        let path = installation.data.clone();
        written.map_err(|cause| app::Error::Unwritable { path, cause })?;
    }
    Ok(secret)
}
