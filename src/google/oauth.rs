//! The forms that an OAuth client posts to Google: redeem a code, refresh a token, revoke it.

use std::path::Path;

use http_body_util::BodyExt;
use hyper::header::{CONTENT_TYPE, USER_AGENT};
use hyper::{Request, Uri};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use url::{Url, form_urlencoded};
use yup_oauth2::ConsoleApplicationSecret;

use super::error_reply::{code_word, given_up, link_again, not_google};
use super::files;
use crate::net;
use crate::net::address::is_secure_transport;
use crate::net::{AGENT, ByteLimit, Error, Failure, RetryBudget};

pub const MAX_REPLY_BYTES: usize = 1 << 16;

/// The user's own OAuth client, of the type "Desktop app".
#[derive(Serialize, Deserialize)]
pub struct Client {
    pub id: String,
    secret: String,
    token_uri: String,
}

/// What the token endpoint hands out.
#[derive(Deserialize)]
pub struct Grant {
    pub access_token: String,
    pub expires_in: Option<u32>,
    pub refresh_token: Option<String>,
    pub scope: Option<String>,
    /// Only if the link ends by itself, as it does for an app in Testing.
    pub refresh_token_expires_in: Option<u32>,
}

impl Client {
    /// The client in a client secret file, and the address of its consent page.
    pub fn read(path: &Path) -> Result<(Self, Url), Error> {
        let text = files::read(path)?;
        let wrong = |what: &str| Error::Refused(format!("{} {what}", path.display()));
        let secret = match serde_json::from_str(&text) {
            Ok(ConsoleApplicationSecret {
                installed: Some(secret),
                ..
            }) => secret,
            Ok(ConsoleApplicationSecret { web: Some(_), .. }) => {
                return Err(wrong(
                    "belongs to a web application: make an OAuth client of the type \"Desktop app\"",
                ));
            }
            _ if yup_oauth2::parse_service_account_key(&text).is_ok() => {
                return Err(wrong(
                    "is the key of a service account: link it with --service-account",
                ));
            }
            _ => {
                return Err(wrong(
                    "is not a client secret: download the JSON of a \"Desktop app\" OAuth client",
                ));
            }
        };
        secure_address("token_uri", &secret.token_uri)?;
        let consent = secure_address("auth_uri", &secret.auth_uri)?;
        Ok((
            Self {
                id: secret.client_id,
                secret: secret.client_secret,
                token_uri: secret.token_uri,
            },
            consent,
        ))
    }

    pub async fn redeem(
        &self,
        code: &str,
        verifier: &str,
        redirect_uri: &str,
    ) -> Result<Grant, Error> {
        let form = [
            ("code", code),
            ("code_verifier", verifier),
            ("redirect_uri", redirect_uri),
        ];
        match RetryBudget::default()
            .retry("linking", || self.grant("authorization_code", &form))
            .await
        {
            Err(failure) if failure == refused("invalid_grant") => Err(link_again(
                "Google did not accept the browser's answer, which is good once and for a few minutes",
            )),
            outcome => outcome.map_err(given_up),
        }
    }

    /// One try.
    pub async fn refresh(&self, refresh_token: &str) -> Result<Grant, Failure<Error>> {
        self.grant("refresh_token", &[("refresh_token", refresh_token)])
            .await
    }

    /// Succeeds for a token that is dead already.
    pub async fn revoke(&self, token: &str) -> Result<(), Error> {
        let mut address = secure_address("token_uri", &self.token_uri)?;
        if let Ok(mut segments) = address.path_segments_mut() {
            segments.pop_if_empty().pop().push("revoke");
        }
        let form = [("token", token)];
        match RetryBudget::default()
            .retry("unlinking", || post(&address, &form))
            .await
            .map_err(given_up)
        {
            Ok(_) | Err(Error::Unlinked(_)) => Ok(()),
            Err(error) => Err(error),
        }
    }

    async fn grant(&self, kind: &str, form: &[(&str, &str)]) -> Result<Grant, Failure<Error>> {
        let client = [
            ("grant_type", kind),
            ("client_id", &self.id),
            ("client_secret", &self.secret),
        ];
        let body = post(
            &secure_address("token_uri", &self.token_uri)?,
            &[&client, form].concat(),
        )
        .await?;
        serde_json::from_value(body).map_err(|_| no_token())
    }
}

async fn post(address: &Url, form: &[(&str, &str)]) -> Result<Value, Failure<Error>> {
    let form = form_urlencoded::Serializer::new(String::new())
        .extend_pairs(form)
        .finish();
    let request = Request::post(address.as_str())
        .header(USER_AGENT, AGENT)
        .header(CONTENT_TYPE, "application/x-www-form-urlencoded")
        .body(form)
        .map_err(|error| Error::Refused(format!("token_uri is not valid: {error}")))?;
    let reply = net::client(ByteLimit::new(MAX_REPLY_BYTES))
        .request(request)
        .await
        .map_err(|error| net::no_reply(address, &error, Error::Unavailable))?;
    let status = reply.status();
    let wait = net::retry_after(reply.headers());
    let body = reply.into_body().collect().await;
    let body = body
        .map_err(|_| Failure::transient("the reply was cut short"))?
        .to_bytes();
    let json = match body.trim_ascii() {
        b"" => Some(Value::Null),
        text => serde_json::from_slice(text).ok(),
    };
    let cause = format!("its sign-in service answered {status}");
    match json {
        _ if net::is_transient(status) => Err(Failure::Transient { cause, wait }),
        Some(ref json) if let Some(code) = json["error"].as_str() => Err(refused(code)),
        Some(json) if status.is_success() => Ok(json),
        _ => Err(not_google(&format!("it answered {status} to signing in")).into()),
    }
}

/// What an OAuth error code means for the link.
pub fn refused(code: &str) -> Failure<Error> {
    let code = code_word(code);
    let cause = match code {
        "temporarily_unavailable" | "server_error" | "internal_failure" | "rate_limit_exceeded" => {
            return Failure::transient(format!("its sign-in service answered {code}"));
        }
        "invalid_grant" => "the link to Google has expired or was revoked",
        "invalid_client" | "deleted_client" | "disabled_client" | "unauthorized_client" => {
            "Google does not accept the OAuth client, so a new client secret is needed"
        }
        "admin_policy_enforced" | "org_internal" => {
            "the account's organisation does not allow this OAuth client"
        }
        "invalid_request"
        | "invalid_scope"
        | "invalid_token"
        | "access_denied"
        | "unsupported_grant_type"
        | "redirect_uri_mismatch"
        | "restricted_client" => "Google refused to sign in",
        _ => return not_google(&format!("it refused to sign in ({code})")).into(),
    };
    link_again(&format!("{cause} ({code})")).into()
}

pub fn no_token() -> Failure<Error> {
    Failure::transient("its sign-in service sent no usable token")
}

/// An address that secrets may be sent to: encrypted, or on this machine.
pub fn secure_address(name: &str, text: &str) -> Result<Url, Error> {
    const MAX_LENGTH: usize = 2000;
    let url = Url::parse(text)
        .ok()
        .filter(|url| url.as_str().len() <= MAX_LENGTH && url.as_str().parse::<Uri>().is_ok());
    url.filter(is_secure_transport).ok_or_else(|| {
        Error::Refused(format!(
            "{name} must be an https address, or an http address on this machine"
        ))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn secrets_travel_unencrypted_only_on_loopback() {
        for text in [
            "https://host.invalid/t",
            "http://127.0.0.1:1/t",
            "http://[::1]/t",
            "http://localhost/t",
        ] {
            assert!(secure_address("it", text).is_ok(), "{text}");
        }
        for text in [
            "http://host.invalid/t",
            "http://localhost.invalid/",
            "file:///t",
            "token",
            "",
        ] {
            assert!(secure_address("it", text).is_err(), "{text}");
        }
    }
}
