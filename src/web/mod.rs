//! The daemon's web page: the week, and the commands as a JSON API.
//!
//! `connections` accepts, `guards` turn strangers away, and `api` hands each request to `app`, on a thread of its own.
//! The `whereabouts` in the data folder tell `slotwise web` where the page is.

mod api;
mod assets;
mod connections;
mod error;
mod guards;
mod lease;
mod stamp;
mod whereabouts;

use std::convert::Infallible;
use std::future::pending;
use std::io;
use std::net::SocketAddr;
use std::time::Duration;

use axum::{Router, middleware};
use tokio::net::TcpListener;
use tokio::sync::watch;

use self::lease::Lease;
pub use self::lease::new_secret;
pub use self::whereabouts::Whereabouts;
use crate::app::Installation;
use crate::domain::settings::Settings;

/// How often a port that could not be had is tried again.
const RETRY: Duration = Duration::from_secs(2);

/// Serves the page wherever the daemon's `settings` say, for as long as they have a sender.
pub async fn serve(installation: &Installation, mut settings: watch::Receiver<Option<Settings>>) {
    let setting =
        |settings: &Option<Settings>| settings.as_ref().map(|settings| settings.daemon.web);
    loop {
        let wanted = setting(&settings.borrow_and_update());
        let current = settings.clone();
        let closed = async |reason: String| {
            let _posted = Whereabouts::Closed(reason).post(&installation.data);
            pending().await
        };
        let obey = async {
            match wanted {
                Some(Some(address)) => serve_at(address, installation, current).await,
                Some(None) => {
                    let config = installation.config.display();
                    closed(format!(
                        "the page is turned off; take `web = false` out of [daemon] in {config}"
                    ))
                    .await
                }
                None => {
                    closed(
                        "the daemon is waiting for a sound config; run `slotwise check`".to_owned(),
                    )
                    .await
                }
            }
        };
        tokio::select! {
            never = obey => match never {},
            is_over = async { settings.wait_for(|settings| setting(settings) != wanted).await.is_err() } => if is_over {
                return;
            },
        }
    }
}

async fn serve_at(
    address: SocketAddr,
    installation: &Installation,
    settings: watch::Receiver<Option<Settings>>,
) -> Infallible {
    let mut complaint = None;
    let (listener, address) = loop {
        match TcpListener::bind(address)
            .await
            .and_then(|listener| Ok((listener.local_addr()?, listener)))
        {
            Ok((address, listener)) => break (listener, address),
            Err(error) => complaint.get_or_insert_with(|| {
                let reason = no_port(address, &error);
                tracing::warn!("{reason}. The syncing goes on");
                Whereabouts::Closed(reason).post(&installation.data)
            }),
        };
        tokio::time::sleep(RETRY).await;
    };
    drop(complaint);
    let lease = Lease::new(installation, settings);
    let whereabouts = lease.begin(address).map_or_else(
        |error| {
            tracing::warn!("the web page cannot be opened: {error}");
            Whereabouts::Closed(error.to_string())
        },
        Whereabouts::Address,
    );
    let _posted = whereabouts.post(&installation.data);
    tracing::info!("serving the web page on {address}; `slotwise web` opens it");
    connections::accept(listener, router(installation.clone())).await
}

fn no_port(address: SocketAddr, error: &io::Error) -> String {
    let cause = match error.kind() {
        io::ErrorKind::AddrInUse => "the port is in use".to_owned(),
        _ => error.to_string(),
    };
    let free = SocketAddr::new(address.ip(), 0);
    format!(
        "cannot serve the web page on {address}: {cause}; under [daemon], web = \"{free}\" takes any free port"
    )
}

fn router(installation: Installation) -> Router {
    let guard = middleware::from_fn_with_state(installation.clone(), guards::owner_only);
    let api = api::routes(installation)
        .layer(middleware::from_fn(guards::short_only))
        .layer(guard);
    let all = Router::new()
        .nest("/api", api)
        .fallback_service(axum::routing::get(assets::file));
    all.layer(middleware::from_fn(guards::own_site_only))
}
