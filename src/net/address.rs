//! Which web addresses a secret may be sent to.

use url::{Host, Url};

/// Whether requests to it are encrypted, or stay on this machine.
pub fn is_secure_transport(url: &Url) -> bool {
    let on_loopback = match url.host() {
        Some(Host::Ipv4(address)) => address.is_loopback(),
        Some(Host::Ipv6(address)) => address.is_loopback(),
        host => host == Some(Host::Domain("localhost")),
    };
    url.scheme() == "https" || (url.scheme() == "http" && on_loopback)
}
