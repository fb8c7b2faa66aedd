//! What each of Google's error replies means.

use std::time::Duration;

use hyper::{HeaderMap, StatusCode};
use serde_json::Value;

use crate::net::{Error, Failure, is_transient, retry_after};

/// A reply that is not a success.
pub struct ErrorReply {
    pub status: StatusCode,
    wait: Option<Duration>,
    /// `None` if the body is not one of Google's errors, as from a proxy or a login page.
    reason: Option<String>,
}

impl ErrorReply {
    pub fn new(status: StatusCode, headers: &HeaderMap, body: Option<&Value>) -> Self {
        let reason = body.map(|body| &body["error"]).and_then(|error| {
            let details = ["errors", "details"]
                .into_iter()
                .filter_map(|key| error[key].as_array())
                .flatten();
            let mut reasons = details.filter_map(|detail| detail["reason"].as_str());
            let reason = reasons.next().or(error["status"].as_str())?;
            Some(code_word(reason).to_owned())
        });
        Self {
            status,
            wait: retry_after(headers),
            reason,
        }
    }

    pub fn reason(&self) -> Option<&str> {
        self.reason.as_deref()
    }

    pub fn meaning(&self) -> Failure<Error> {
        self.meaning_for("Calendar")
    }

    /// `api` is its name in the Google Cloud console, less "Google" and "API".
    pub fn meaning_for(&self, api: &str) -> Failure<Error> {
        let Self {
            status,
            wait,
            reason,
        } = self;
        let cause = match reason {
            Some(reason) => format!("it answered {status} ({reason})"),
            None => format!("it answered {status}"),
        };
        let refused = |why: &str| Error::Refused(format!("Google refused: {why}; {cause}"));
        Failure::Permanent(match (status.as_u16(), reason.as_deref()) {
            (403 | 429, Some("quotaExceeded" | "dailyLimitExceeded")) => Error::QuotaSpent,
            (403, Some("rateLimitExceeded" | "userRateLimitExceeded" | "RATE_LIMIT_EXCEEDED"))
            | (409, Some("conflict")) => return Failure::Transient { cause, wait: *wait },
            _ if is_transient(*status) => return Failure::Transient { cause, wait: *wait },
            (412, _) | (409, Some(_)) => Error::Conflict,
            // Only Google's own word is believed: "not found" makes a cycle create a calendar or an event anew.
            (_, None) => not_google(&cause),
            (401, _) => link_again("Google no longer accepts the link"),
            (403, Some("insufficientPermissions" | "ACCESS_TOKEN_SCOPE_INSUFFICIENT")) => {
                Error::OutOfScope
            }
            (403, Some("accessNotConfigured" | "SERVICE_DISABLED")) => refused(&format!(
                "enable the Google {api} API in the Cloud project that the link was made with"
            )),
            (403, Some("requiredAccessLevel")) => {
                refused("this account may not write to the calendar")
            }
            (403, Some("forbiddenForNonOrganizer")) => {
                refused("only the event's organiser may change it")
            }
            (403, Some("forbiddenForServiceAccounts")) => {
                refused("a service account may not invite guests")
            }
            (403, _) => refused("this account may not do that"),
            (410, Some("fullSyncRequired" | "updatedMinTooLongAgo")) => Error::Conflict,
            (404 | 410, _) => Error::NotFound,
            _ => refused("it does not accept the request"),
        })
    }
}

/// The error for a link that no longer serves.
pub fn link_again(cause: &str) -> Error {
    Error::Unlinked(format!("{cause}: run `slotwise link` again"))
}

/// The error for a reply that says nothing of the link or the calendar, as it is not Google's.
pub fn not_google(cause: &str) -> Error {
    Error::Unavailable(format!(
        "something other than Google has answered, such as a Wi-Fi login page, a proxy or a wrong api_url: {cause}"
    ))
}

/// The error for a call that will not be tried again.
pub fn given_up(failure: Failure<Error>) -> Error {
    match failure {
        Failure::Transient { cause, .. } => {
            Error::Unavailable(format!("Google is not available: {cause}"))
        }
        Failure::Permanent(error) => error,
    }
}

/// An error code from a reply, if it is a mere word. Nothing else of a reply is shown, as it might echo a secret.
pub fn code_word(code: &str) -> &str {
    let is_word = (1..=48).contains(&code.len())
        && code
            .bytes()
            .all(|byte| byte.is_ascii_alphabetic() || byte == b'_');
    if is_word { code } else { "no reason given" }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn meaning(status: u16, body: Option<Value>) -> String {
        match ErrorReply::new(status.try_into().unwrap(), &HeaderMap::new(), body.as_ref())
            .meaning()
        {
            Failure::Transient { .. } => "Passing".into(),
            Failure::Permanent(error) => format!("{error:?}"),
        }
    }

    #[test]
    fn every_documented_error_has_its_handling() {
        for (status, reasons, expected) in [
            (400, "timeRangeEmpty invalid required", "Refused"),
            (401, "authError", "Unlinked"),
            (403, "userRateLimitExceeded rateLimitExceeded", "Passing"),
            (403, "quotaExceeded", "QuotaSpent"),
            (
                403,
                "forbiddenForNonOrganizer accessNotConfigured requiredAccessLevel forbidden",
                "Refused",
            ),
            (403, "insufficientPermissions", "OutOfScope"),
            (404, "notFound", "NotFound"),
            (409, "duplicate", "Conflict"),
            (409, "conflict", "Passing"),
            (410, "fullSyncRequired updatedMinTooLongAgo", "Conflict"),
            (410, "deleted", "NotFound"),
            (412, "conditionNotMet", "Conflict"),
            (429, "rateLimitExceeded", "Passing"),
            (500, "backendError", "Passing"),
        ] {
            for reason in reasons.split(' ') {
                let meant = meaning(
                    status,
                    Some(json!({"error": {"errors": [{"reason": reason}]}})),
                );
                assert!(meant.starts_with(expected), "{status} {reason}: {meant}");
            }
        }
    }

    #[test]
    fn a_page_from_a_proxy_never_means_that_something_is_gone() {
        assert_eq!(meaning(502, None), "Passing");
        for status in [302, 401, 403, 404, 410] {
            assert!(meaning(status, None).starts_with("Unavailable"), "{status}");
        }
    }

    #[test]
    fn a_reply_that_echoes_a_token_is_not_repeated() {
        let body = json!({"error": {"message": "ya29.abc", "errors": [{"reason": "ya29.abc"}]}});
        assert!(!meaning(400, Some(body)).contains("ya29"));
    }
}
