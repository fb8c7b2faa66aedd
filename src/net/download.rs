//! Fetching a file from an address whose path and query may be a secret.

use std::time::Duration;

use http_body_util::{BodyExt, LengthLimitError, Limited};
use hyper::header::{
    ACCEPT, ACCEPT_ENCODING, ETAG, IF_MODIFIED_SINCE, IF_NONE_MATCH, LAST_MODIFIED,
};
use reqwest::redirect::{Action, Attempt, Policy};
use reqwest::{Body, Client, Proxy, Response, StatusCode};
use serde::{Deserialize, Serialize};
use url::Url;

use super::proxy::proxy_for;
use super::retry::REQUEST_TIME;
use super::{Failure, RetryBudget, is_transient, no_reply, retry_after, tls};

const MAX_REDIRECTS: usize = 5;
const MAX_RETRIES: usize = 4;
/// The longest wait for the first byte, and between two. A server may put a whole file together before it begins.
const SILENCE: Duration = Duration::from_secs(60);
/// A large file may take this long, so long as it keeps coming.
const DOWNLOAD_TIME: Duration = Duration::from_secs(5 * 60);

pub struct Download<'a> {
    pub url: &'a Url,
    pub user_agent: &'a str,
    /// The media types to ask for.
    pub accept: &'a str,
    /// Of the copy at hand.
    pub validators: Option<&'a Validators>,
    /// As it is sent. The body may be gzipped, and is left so.
    pub max_bytes: usize,
}

/// What a server knows a version of a file by.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Validators {
    etag: Option<String>,
    last_modified: Option<String>,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Outcome {
    Changed(Vec<u8>, Validators),
    /// The copy at hand is current.
    Unchanged,
    /// The server is asked too often. It wants to be left alone for this long, which is zero if it does not say.
    RateLimited(Duration),
}

impl Download<'_> {
    /// No error or log shows more of the address than its host.
    pub async fn run(&self) -> Result<Outcome, String> {
        proxy_for(self.url)?;
        let client = Client::builder()
            .tls_backend_preconfigured(tls::config())
            .proxy(Proxy::custom(|url| Some(proxy_for(url).ok()??.url)))
            .user_agent(self.user_agent)
            .redirect(Policy::custom(follow))
            // It would tell the secret to the next host.
            .referer(false)
            .connect_timeout(REQUEST_TIME)
            .read_timeout(SILENCE)
            .build()
            .map_err(|error| error.without_url().to_string())?;
        let host = self.url.host_str().unwrap_or_default();
        let outcome = RetryBudget::new(DOWNLOAD_TIME, MAX_RETRIES)
            .retry(&format!("downloading from {host}"), || self.once(&client))
            .await;
        match outcome {
            Ok(outcome) => Ok(outcome),
            Err(Failure::Transient {
                wait: Some(wait), ..
            }) => Ok(Outcome::RateLimited(wait)),
            Err(Failure::Transient { cause, .. } | Failure::Permanent(cause)) => Err(cause),
        }
    }

    async fn once(&self, client: &Client) -> Result<Outcome, Failure<String>> {
        let mut request = client
            .get(self.url.clone())
            .header(ACCEPT, self.accept)
            .header(ACCEPT_ENCODING, "gzip");
        let Validators {
            etag,
            last_modified,
        } = self.validators.cloned().unwrap_or_default();
        for (name, value) in [(IF_NONE_MATCH, etag), (IF_MODIFIED_SINCE, last_modified)] {
            if let Some(value) = value {
                request = request.header(name, value);
            }
        }
        let reply = request.send().await.map_err(|error| self.failure(error))?;
        let status = reply.status();
        match status.as_u16() {
            200 | 203 => self.read(reply).await,
            304 => Ok(Outcome::Unchanged),
            _ if is_transient(status) => Err(Failure::Transient {
                cause: answered(status),
                wait: retry_after(reply.headers())
                    .or((status == StatusCode::TOO_MANY_REQUESTS).then_some(Duration::ZERO)),
            }),
            _ => Err(answered(status).into()),
        }
    }

    async fn read(&self, reply: Response) -> Result<Outcome, Failure<String>> {
        let header = |name| Some(reply.headers().get(name)?.to_str().ok()?.to_owned());
        let validators = Validators {
            etag: header(ETAG),
            last_modified: header(LAST_MODIFIED),
        };
        if reply.content_length() > Some(self.max_bytes as u64) {
            return Err(too_large(self.max_bytes).into());
        }
        let mut body = Limited::new(Body::from(reply), self.max_bytes);
        let mut bytes = Vec::new();
        while let Some(frame) = body.frame().await {
            match frame {
                Ok(frame) => bytes.extend_from_slice(&frame.into_data().unwrap_or_default()),
                Err(error) if error.is::<LengthLimitError>() => {
                    return Err(too_large(self.max_bytes).into());
                }
                Err(_) => return Err(Failure::transient("the reply was cut short")),
            }
        }
        Ok(Outcome::Changed(bytes, validators))
    }

    fn failure(&self, error: reqwest::Error) -> Failure<String> {
        let error = error.without_url();
        match std::error::Error::source(&error) {
            _ if error.is_timeout() => Failure::timed_out(),
            Some(refusal) if error.is_redirect() => refusal.to_string().into(),
            _ if error.is_builder() => "the address is neither https nor http".to_owned().into(),
            _ => no_reply(self.url, &error, |cause| cause),
        }
    }
}

fn follow(attempt: Attempt) -> Action {
    let was_encrypted = attempt.previous().iter().any(|url| url.scheme() == "https");
    if was_encrypted && attempt.url().scheme() != "https" {
        attempt.error("the server redirected from https to an address that is not encrypted")
    } else if attempt.previous().len() > MAX_REDIRECTS {
        attempt.error(format!(
            "the server redirected more than {MAX_REDIRECTS} times"
        ))
    } else if let Err(cause) = proxy_for(attempt.url()) {
        attempt.error(cause)
    } else {
        attempt.follow()
    }
}

fn answered(status: StatusCode) -> String {
    format!("the server answered {status}")
}

fn too_large(max_bytes: usize) -> String {
    match max_bytes >> 20 {
        0 => format!("it is larger than the limit of {max_bytes} bytes"),
        mebibytes => format!("it is larger than the limit of {mebibytes} MiB"),
    }
}

#[cfg(test)]
mod tests;
