//! The signals that ask a program to stop.

use std::io;

#[cfg(unix)]
use tokio::signal::unix::{Signal, SignalKind, signal};

/// From the moment that it exists, SIGTERM and SIGINT no longer end the process by themselves.
pub struct Stop {
    #[cfg(unix)]
    signals: Vec<Signal>,
}

#[cfg(unix)]
impl Stop {
    pub fn listen() -> io::Result<Self> {
        Ok(Self {
            signals: vec![
                signal(SignalKind::terminate())?,
                signal(SignalKind::interrupt())?,
            ],
        })
    }

    /// Also SIGHUP and SIGQUIT, for work that must be tidied up. A daemon would lose the shelter of `nohup` by it.
    pub fn listen_to_terminal_too() -> io::Result<Self> {
        let mut stop = Self::listen()?;
        stop.signals
            .extend([signal(SignalKind::hangup())?, signal(SignalKind::quit())?]);
        Ok(stop)
    }

    pub async fn asked(&mut self) {
        let each = self
            .signals
            .iter_mut()
            .map(|signal| Box::pin(signal.recv()));
        futures_util::future::select_all(each).await;
    }
}

#[cfg(not(unix))]
impl Stop {
    pub fn listen() -> io::Result<Self> {
        Ok(Self {})
    }

    pub fn listen_to_terminal_too() -> io::Result<Self> {
        Self::listen()
    }

    pub async fn asked(&mut self) {
        if tokio::signal::ctrl_c().await.is_err() {
            std::future::pending().await
        }
    }
}
