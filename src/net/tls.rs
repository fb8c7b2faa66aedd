//! TLS 1.2 and 1.3, trusting the system's certificates, or those in `SSL_CERT_FILE` and `SSL_CERT_DIR`.

use std::sync::{Arc, LazyLock};

use hyper_rustls::{ConfigBuilderExt, HttpsConnector, HttpsConnectorBuilder};
use rustls::{ClientConfig, RootCertStore};

/// The certificates are read once. Without any, plain HTTP still works and HTTPS trusts nobody.
static CONFIG: LazyLock<ClientConfig> = LazyLock::new(|| {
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

pub fn config() -> ClientConfig {
    CONFIG.clone()
}

/// Encrypts those of `inner`'s connections that are to an https address.
pub fn over<C>(inner: C) -> HttpsConnector<C> {
    // Under HTTP/1 a request that times out takes its connection with it; under HTTP/2 the retry would reuse it.
    HttpsConnectorBuilder::new()
        .with_tls_config(config())
        .https_or_http()
        .enable_http1()
        .wrap_connector(inner)
}
