//! What keeps other users of the machine, and other sites in the browser, from reading or changing anything.

use std::net::IpAddr;

use axum::body::to_bytes;
use axum::extract::{Request, State};
use axum::http::uri::Authority;
use axum::http::{HeaderMap, HeaderValue, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use subtle::ConstantTimeEq;

use super::error::ApiError;
use crate::app::Installation;
use crate::app::commands::secret;

const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; \
                      base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'";

const MAX_BODY_BYTES: usize = 64 << 10;

const HEADERS: [(&str, &str); 6] = [
    ("content-security-policy", POLICY),
    ("cross-origin-opener-policy", "same-origin"),
    ("cross-origin-resource-policy", "same-origin"),
    ("x-content-type-options", "nosniff"),
    ("referrer-policy", "same-origin"),
    ("cache-control", "no-store"),
];

/// The secret travels in a header and never in a cookie, which a browser would send to every port of the host.
pub async fn owner_only(
    State(installation): State<Installation>,
    request: Request,
    next: Next,
) -> Response {
    let secret = secret::current(&installation);
    let given = request
        .headers()
        .get(header::AUTHORIZATION)
        .and_then(|value| value.to_str().ok()?.split_once(' '));
    let is_right = |((scheme, given), secret): ((&str, &str), String)| {
        scheme.eq_ignore_ascii_case("bearer")
            && bool::from(given.as_bytes().ct_eq(secret.as_bytes()))
    };
    if given.zip(secret).is_some_and(is_right) {
        return next.run(request).await;
    }
    let cause =
        "the secret is missing or out of date; `slotwise web` prints the address that holds it";
    (
        [(header::WWW_AUTHENTICATE, "Bearer")],
        ApiError::new(StatusCode::UNAUTHORIZED, cause),
    )
        .into_response()
}

/// Also for a route that takes no body.
pub async fn short_only(request: Request, next: Next) -> Response {
    let (head, body) = request.into_parts();
    match to_bytes(body, MAX_BODY_BYTES).await {
        Ok(bytes) => next.run(Request::from_parts(head, bytes.into())).await,
        Err(_) => {
            let cause = "the body is over the limit of 64 KiB, or was cut off";
            ApiError::new(StatusCode::PAYLOAD_TOO_LARGE, cause).into_response()
        }
    }
}

pub async fn own_site_only(request: Request, next: Next) -> Response {
    let mut response = match foreignness(request.headers()) {
        Some(cause) => ApiError::new(StatusCode::FORBIDDEN, cause).into_response(),
        None => next.run(request).await,
    };
    for (name, value) in HEADERS {
        response
            .headers_mut()
            .insert(name, HeaderValue::from_static(value));
    }
    response
}

fn foreignness(headers: &HeaderMap) -> Option<&'static str> {
    let host = headers
        .get(header::HOST)
        .and_then(|host| host.to_str().ok());
    let Some(host) = host.filter(|host| is_loopback(host)) else {
        return Some("the page answers only to localhost and to loopback addresses");
    };
    let own = format!("http://{host}");
    let is_foreign = headers
        .get_all(header::ORIGIN)
        .iter()
        .any(|origin| origin != own.as_str());
    is_foreign.then_some("requests from other sites are refused")
}

/// Any other name may be one that a site has pointed at this machine. The port is free, for the sake of SSH tunnels.
fn is_loopback(host: &str) -> bool {
    if host.contains('@') {
        return false;
    }
    let Ok(authority) = host.parse::<Authority>() else {
        return false;
    };
    let name = authority.host().trim_matches(['[', ']']);
    name.eq_ignore_ascii_case("localhost")
        || name
            .parse::<IpAddr>()
            .is_ok_and(|address| address.is_loopback())
}
