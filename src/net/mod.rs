//! HTTP for everything that Slotwise talks to: one client, with retries and limits.

pub mod address;
mod byte_limit;
mod download;
mod error;
mod retry;

use std::sync::{Arc, LazyLock};

use http_body_util::BodyExt;
use hyper::body::{Body, Incoming};
use hyper_rustls::{ConfigBuilderExt, HttpsConnector, HttpsConnectorBuilder};
use hyper_util::client::legacy;
use hyper_util::rt::TokioExecutor;
use rustls::{ClientConfig, RootCertStore};

pub use self::byte_limit::ByteLimit;
pub use self::download::download;
pub use self::error::Error;
pub use self::retry::{Failure, RetryBudget, is_transient, retry_after};
use crate::text::format::printable;

pub type Connector = HttpsConnector<ByteLimit>;
pub type Client<B = String> = legacy::Client<Connector, B>;

pub const AGENT: &str = concat!("slotwise/", env!("CARGO_PKG_VERSION"));

/// The system's certificates are read once. Without any, plain HTTP still works and HTTPS trusts nobody.
static TLS: LazyLock<ClientConfig> = LazyLock::new(|| {
    #[expect(
        deprecated,
        reason = "ring lacks post-quantum key exchange, but builds without CMake"
    )]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let builder = ClientConfig::builder_with_provider(provider)
        .with_safe_default_protocol_versions()
        .expect("ring supports the default versions of TLS");
    let trusting = builder.clone().with_native_roots().unwrap_or_else(|error| {
        tracing::info!("HTTPS will fail until CA certificates are installed: {error}");
        builder.with_root_certificates(RootCertStore::empty())
    });
    trusting.with_no_client_auth()
});

/// A client with connections of its own, which close when it is dropped.
pub fn client<B: Body<Data: Send> + Send>(limit: ByteLimit) -> Client<B> {
    // Under HTTP/1 a request that times out takes its connection with it; under HTTP/2 the retry would reuse it.
    let connector = HttpsConnectorBuilder::new()
        .with_tls_config(TLS.clone())
        .https_or_http()
        .enable_http1();
    legacy::Client::builder(TokioExecutor::new()).build(connector.wrap_connector(limit))
}

/// The whole of a body, or `None` as soon as it is known to be longer than `max_bytes`.
pub async fn read_body<E>(
    mut body: Incoming,
    max_bytes: usize,
) -> Result<Option<Vec<u8>>, Failure<E>> {
    if body.size_hint().lower() > max_bytes as u64 {
        return Ok(None);
    }
    let mut bytes = Vec::new();
    loop {
        let frame = tokio::time::timeout(retry::REQUEST_TIME, body.frame())
            .await
            .map_err(|_| Failure::timed_out())?;
        let Some(frame) = frame else {
            return Ok(Some(bytes));
        };
        let frame = frame.map_err(|_| Failure::transient("the reply was cut short"))?;
        let data = frame.into_data().unwrap_or_default();
        if data.len() > max_bytes - bytes.len() {
            return Ok(None);
        }
        bytes.extend_from_slice(&data);
    }
}

/// Why a request got no reply. Only the innermost error says anything useful, and none holds the address.
pub fn no_reply<E>(error: &(dyn std::error::Error + 'static)) -> Failure<E> {
    let innermost = std::iter::successors(Some(error), |&error| error.source())
        .last()
        .unwrap_or(error);
    Failure::transient(printable(&innermost.to_string()))
}
