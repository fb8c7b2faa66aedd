//! Which proxy a request goes through, by `HTTPS_PROXY`, `HTTP_PROXY` and `NO_PROXY`.

use hyper_util::client::proxy::matcher::{Intercept, Matcher};
use url::Url;

use super::address::is_secure_transport;

pub struct Proxy {
    /// With its login, if it has one.
    pub url: Url,
    /// Its address without the login, and the login as a header.
    pub intercept: Intercept,
}

/// `None` for a direct connection. No error shows a variable's value, which may hold a password.
pub fn proxy_for(url: &Url) -> Result<Option<Proxy>, String> {
    choose(url, |name| {
        [name.to_owned(), name.to_lowercase()]
            .into_iter()
            .find_map(|name| std::env::var(name).ok().filter(|value| !value.is_empty()))
    })
}

fn choose(url: &Url, variable: impl Fn(&str) -> Option<String>) -> Result<Option<Proxy>, String> {
    let name = match url.scheme() {
        "https" => "HTTPS_PROXY",
        // Secrets are sent in the clear to this machine, and must not leave it.
        _ if is_secure_transport(url) => return Ok(None),
        _ => "HTTP_PROXY",
    };
    let exceptions = variable("NO_PROXY").unwrap_or_default();
    let exceptions = Vec::from_iter(exceptions.split([',', ' ']));
    let Some(text) = variable(name).filter(|_| !exceptions.contains(&"*")) else {
        return Ok(None);
    };
    let text = text.trim();
    let scheme = if text.contains("://") { "" } else { "http://" };
    let proxy = Url::parse(&format!("{scheme}{text}"))
        .ok()
        .filter(|proxy| matches!(proxy.scheme(), "http" | "https"))
        .ok_or_else(|| format!("{name} is not an address like http://proxy.example.com:3128"))?;
    let matcher = Matcher::builder()
        .all(proxy.as_str())
        .no(exceptions.join(",").replace("*.", "."))
        .build();
    let origin = url.origin().ascii_serialization().parse().ok();
    let intercept = origin.and_then(|origin| matcher.intercept(&origin));
    Ok(intercept.map(|intercept| Proxy {
        url: proxy,
        intercept,
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn route(url: &str, https_proxy: &str, no_proxy: &str) -> String {
        let variable = |name: &str| match name {
            "HTTPS_PROXY" => Some(https_proxy.to_owned()),
            "HTTP_PROXY" => Some("plain.invalid:1".to_owned()),
            _ => Some(no_proxy.to_owned()),
        };
        match choose(&url.parse().unwrap(), variable) {
            Ok(Some(proxy)) => proxy.intercept.uri().to_string(),
            Ok(None) => "direct".to_owned(),
            Err(error) => error,
        }
    }

    #[test]
    fn the_scheme_picks_the_proxy_and_exceptions_go_direct() {
        for (url, no_proxy, expected) in [
            ("https://a.invalid/x", "", "http://proxy.invalid:2/"),
            ("http://a.invalid/x", "", "http://plain.invalid:1/"),
            ("http://127.0.0.1:9/x", "", "direct"),
            ("https://b.a.invalid/", "c.invalid, a.invalid", "direct"),
            (
                "https://ba.invalid/",
                "a.invalid",
                "http://proxy.invalid:2/",
            ),
            ("https://127.0.0.2/", "127.0.0.0/8", "direct"),
            ("https://b.a.invalid/", "c.invalid *.a.invalid", "direct"),
            ("https://127.0.0.2/", "*", "direct"),
        ] {
            assert_eq!(
                route(url, "ana:pw@proxy.invalid:2", no_proxy),
                expected,
                "{url}"
            );
        }
    }

    #[test]
    fn a_proxy_that_cannot_be_used_is_not_passed_over() {
        for proxy in ["socks5://ana:pw@proxy.invalid", "http://ana:pw@"] {
            assert_eq!(
                route("https://a.invalid/", proxy, ""),
                "HTTPS_PROXY is not an address like http://proxy.example.com:3128"
            );
        }
    }
}
