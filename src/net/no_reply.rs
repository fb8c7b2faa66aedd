//! Why a request got no reply, in words that hold nothing of its address.

use std::error::Error;
use std::path::Path;

use url::Url;

use super::proxy::proxy_for;
use super::retry::Failure;
use crate::text::safe::printable;

/// `refusal` makes the error for what no retry would change.
pub fn no_reply<E>(
    url: &Url,
    error: &(dyn Error + 'static),
    refusal: impl FnOnce(String) -> E,
) -> Failure<E> {
    let route = match proxy_for(url) {
        Ok(Some(proxy)) => format!(", through the proxy {}", proxy.intercept.uri()),
        Ok(None) => String::new(),
        Err(cause) => return refusal(cause).into(),
    };
    // Only the innermost error says anything useful.
    let innermost = std::iter::successors(Some(error), |&error| error.source())
        .last()
        .unwrap_or(error);
    let cause = printable(&innermost.to_string());
    if cause.starts_with("invalid peer certificate") {
        let trusted = match std::env::var_os("SSL_CERT_FILE") {
            Some(path) if !Path::new(&path).is_file() => "SSL_CERT_FILE names no file",
            Some(_) => "its issuer must be in SSL_CERT_FILE",
            None => "its issuer must be among the system's certificates, or in SSL_CERT_FILE",
        };
        let cause = format!(
            "the server is not trusted{route} ({cause}); unless a Wi-Fi login page is in the way, {trusted}"
        );
        return refusal(cause).into();
    }
    Failure::transient(cause + &route)
}
