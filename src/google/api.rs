//! Making one call to an API of Google's, with all that the generated crates leave out: tokens, time-outs, retries, limits.

use std::marker::PhantomData;
use std::path::Path;
use std::sync::atomic::{AtomicU8, Ordering};
use std::sync::{Arc, OnceLock};

use chrono::{DateTime, Utc};
use google_calendar3::common::{self, Delegate, Error as CallError, Retry};
use hyper::StatusCode;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::Value;
use url::Url;

use super::access::Access;
use super::error_reply::{ErrorReply, given_up};
use super::oauth::secure_address;
use super::scopes::Permissions;
use crate::net;
use crate::net::{ByteLimit, Client, Error, Failure, RetryBudget};

const MAX_REPLY_MIB: usize = 32;

/// The entry to one API in its generated crate.
pub trait Hub {
    fn with(client: Client<common::Body>, token: &str, base_url: &str) -> Self;

    fn meaning(reply: &ErrorReply) -> Failure<Error>;
}

pub struct Api<H> {
    base_url: Url,
    pub access: Access,
    limit: ByteLimit,
    /// Made on first use, as that reads the system's certificates.
    client: OnceLock<Client<common::Body>>,
    pub retry_budget: RetryBudget,
    hub: PhantomData<H>,
}

/// What one try at a call works with.
pub struct Attempt<H> {
    pub hub: H,
    pub capture: ErrorCapture,
    pub base_url: String,
    pub token: String,
}

/// Notes the status and headers of a refusal, which the generated crates drop from their errors.
#[derive(Clone, Default)]
pub struct ErrorCapture(Arc<OnceLock<ErrorReply>>);

impl ErrorCapture {
    /// Whether Google said that the event existed once, and was deleted.
    pub fn saw_deleted(&self) -> bool {
        self.0.get().is_some_and(|refusal| {
            refusal.status == StatusCode::GONE && refusal.meaning() == Error::NotFound.into()
        })
    }
}

impl Delegate for ErrorCapture {
    fn http_failure(&mut self, reply: &common::Response, body: Option<&Value>) -> Retry {
        self.0
            .get_or_init(|| ErrorReply::new(reply.status(), reply.headers(), body));
        Retry::Abort
    }
}

impl<H: Hub> Api<H> {
    pub fn open(
        data_dir: &Path,
        api_url: &str,
        permissions: Permissions,
        now: DateTime<Utc>,
    ) -> Result<Self, Error> {
        Ok(Self {
            base_url: secure_address("api_url", &format!("{}/", api_url.trim_end_matches('/')))?,
            access: Access::open(data_dir, permissions, now)?,
            limit: ByteLimit::new(MAX_REPLY_MIB << 20),
            client: OnceLock::new(),
            retry_budget: RetryBudget::default(),
            hub: PhantomData,
        })
    }

    /// Repeats `send` until it succeeds or that is of no more use. It gives `None` for a reply that makes no sense.
    /// Google says "not found" by mistake at times, so that is doubted up to `not_found_retries` times.
    pub async fn call<T, F>(
        &self,
        what: &str,
        not_found_retries: u8,
        send: impl Fn(Attempt<H>) -> F,
    ) -> Result<T, Error>
    where
        F: Future<Output = Result<Option<T>, CallError>>,
    {
        // The answer to the last try has to be believed.
        let most = u8::try_from(self.retry_budget.max_retries()).unwrap_or(u8::MAX);
        let not_found_retries = AtomicU8::new(not_found_retries.min(most));
        self.retry_budget
            .retry(what, || self.once(what, &not_found_retries, &send))
            .await
            .map_err(given_up)
    }

    /// One try, and a second with a new token if the first is turned down.
    pub async fn once<T, F>(
        &self,
        what: &str,
        not_found_retries: &AtomicU8,
        send: impl Fn(Attempt<H>) -> F,
    ) -> Result<T, Failure<Error>>
    where
        F: Future<Output = Result<Option<T>, CallError>>,
    {
        let mut refreshed = false;
        loop {
            let token = self.access.token().await?;
            let capture = ErrorCapture::default();
            tracing::debug!("{what}");
            let error = match send(self.prepare(&token, &capture)).await {
                Ok(Some(value)) => return Ok(value),
                Ok(None) => None,
                Err(error) => Some(error),
            };
            let Some(refusal) = capture.0.get() else {
                return Err(self.unanswered(error));
            };
            if refusal.status == StatusCode::UNAUTHORIZED
                && !std::mem::replace(&mut refreshed, true)
            {
                self.access.discard(&token).await;
            } else if refusal.status == StatusCode::NOT_FOUND
                && not_found_retries.load(Ordering::Relaxed) > 0
            {
                not_found_retries.fetch_sub(1, Ordering::Relaxed);
                return Err(Failure::transient("it answered 404 Not Found"));
            } else {
                return Err(H::meaning(refusal));
            }
        }
    }

    fn prepare(&self, token: &str, capture: &ErrorCapture) -> Attempt<H> {
        let client = self.client.get_or_init(|| net::client(self.limit.clone()));
        Attempt {
            hub: H::with(client.clone(), token, self.base_url.as_str()),
            capture: capture.clone(),
            base_url: self.base_url.to_string(),
            token: token.into(),
        }
    }

    /// These errors are never shown as they are: some hold the whole reply.
    fn unanswered(&self, error: Option<CallError>) -> Failure<Error> {
        match error {
            _ if self.limit.overran() => Error::Unavailable(format!(
                "Google's reply is larger than the limit of {MAX_REPLY_MIB} MiB"
            ))
            .into(),
            Some(CallError::HttpError(error)) => {
                net::no_reply(&self.base_url, &error, Error::Unavailable)
            }
            Some(CallError::Io(error)) => {
                Error::Refused(format!("the request cannot be made: {error}")).into()
            }
            _ => Failure::transient("its reply was cut short or made no sense"),
        }
    }
}

/// An id as one segment of a path. The generated crates put ids in as they are, and holiday calendars have a `#`.
pub fn segment(id: &str) -> Result<String, Error> {
    const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_');
    const MAX_ID: usize = 2048;
    if matches!(id, "" | "." | "..") || id.len() > MAX_ID {
        return Err(Error::NotFound);
    }
    Ok(utf8_percent_encode(id, ESCAPED).to_string())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_id_cannot_lead_to_another_endpoint() {
        assert_eq!(
            segment("en.usa#holiday@x/y?").unwrap(),
            "en.usa%23holiday%40x%2Fy%3F"
        );
        assert_eq!(
            [segment(".."), segment("")],
            [Err(Error::NotFound), Err(Error::NotFound)]
        );
    }
}
