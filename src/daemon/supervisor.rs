//! What systemd is told. It goes nowhere when it did not start the daemon.

pub use platform::*;

#[cfg(unix)]
mod platform {
    use std::convert::Infallible;

    use sd_notify::NotifyState;

    use crate::text::safe::printable;

    fn tell(state: NotifyState) {
        if let Err(error) = sd_notify::notify(&[state]) {
            tracing::debug!("cannot notify systemd: {error}");
        }
    }

    pub fn ready() {
        tell(NotifyState::Ready);
    }

    pub fn stopping() {
        tell(NotifyState::Stopping);
    }

    pub fn status(text: &str) {
        tell(NotifyState::Status(&printable(text)));
    }

    /// Never ends. It runs on the thread of the cycles, so it falls silent if one of them blocks for good.
    pub async fn keep_alive() -> Infallible {
        let Some(timeout) = sd_notify::watchdog_enabled().filter(|timeout| !timeout.is_zero())
        else {
            return std::future::pending().await;
        };
        loop {
            tell(NotifyState::Watchdog);
            tokio::time::sleep(timeout / 3).await;
        }
    }
}

#[cfg(not(unix))]
mod platform {
    use std::convert::Infallible;

    pub fn ready() {}

    pub fn stopping() {}

    pub fn status(_: &str) {}

    pub async fn keep_alive() -> Infallible {
        std::future::pending().await
    }
}
