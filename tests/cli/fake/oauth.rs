//! Consent, tokens and scopes.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use axum::Json;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Redirect, Response};
use base64::Engine;
use base64::engine::general_purpose::{URL_SAFE, URL_SAFE_NO_PAD};
use serde_json::{Value, json};
use sha2::{Digest, Sha256};
use url::Url;

use super::{Google, Refusal, Request};

pub const CLIENT_SECRET: &str = "fake-client-secret";
const PREFIX: &str = "https://www.googleapis.com/auth/";

#[derive(Default)]
pub struct SignIn {
    /// The user turns the consent page down.
    pub declines: bool,
    /// The user unticks the scope that ends in this.
    pub unticks: Option<&'static str>,
    /// How long an access token lasts, if not an hour.
    pub token_seconds: Option<u64>,
    /// How long it says that a new link lasts, as it does for an app in Testing.
    pub link_seconds: Option<u64>,
    /// Every code and token ever handed out.
    pub secrets: Vec<String>,
    /// The scopes of each refresh token that is alive.
    pub grants: BTreeMap<String, String>,
    codes: BTreeMap<String, Consent>,
    access: BTreeMap<String, (String, Instant)>,
}

struct Consent {
    scopes: String,
    challenge: String,
    redirect_uri: String,
}

impl SignIn {
    /// As when the user removes the app from their account.
    pub fn revoke_all(&mut self) {
        self.grants.clear();
        self.expire_access();
    }

    pub fn expire_access(&mut self) {
        self.access.clear();
    }

    fn secret(&mut self, prefix: &str) -> String {
        let secret = format!("{prefix}fake-{}-secret", self.secrets.len());
        self.secrets.push(secret.clone());
        secret
    }

    pub(super) fn consent(&mut self, request: &Request) -> Response {
        let redirect_uri = request.field("redirect_uri");
        let is_careful =
            request.field("code_challenge_method") == "S256" && !request.field("state").is_empty();
        if !is_careful || !redirect_uri.starts_with("http://127.0.0.1:") {
            return refuse("invalid_request");
        }
        let is_ticked = |scope: &&str| self.unticks.is_none_or(|end| !scope.ends_with(end));
        let scopes = request
            .field("scope")
            .split(' ')
            .filter(is_ticked)
            .collect::<Vec<_>>()
            .join(" ");
        let code = self.secret("4/");
        let challenge = request.field("code_challenge").into();
        self.codes.insert(
            code.clone(),
            Consent {
                scopes,
                challenge,
                redirect_uri: redirect_uri.into(),
            },
        );
        let answer = if self.declines {
            ("error", "access_denied")
        } else {
            ("code", code.as_str())
        };
        let back =
            Url::parse_with_params(redirect_uri, [("state", request.field("state")), answer])
                .unwrap();
        Redirect::to(back.as_str()).into_response()
    }

    /// `dead` is the error for a code or a token that is not alive.
    pub(super) fn token(&mut self, request: &Request, dead: &str) -> Response {
        let seconds = self.token_seconds.unwrap_or(3599);
        let mut reply = json!({"token_type": "Bearer", "expires_in": seconds});
        let scopes = match request.field("grant_type") {
            "urn:ietf:params:oauth:grant-type:jwt-bearer" => {
                claimed_scopes(request.field("assertion"))
            }
            _ if request.field("client_secret") != CLIENT_SECRET => {
                return refuse("invalid_client");
            }
            "authorization_code" => self.redeem(request).inspect(|scopes| {
                let token = self.secret("1//");
                reply["refresh_token"] = token.as_str().into();
                if let Some(seconds) = self.link_seconds {
                    reply["refresh_token_expires_in"] = seconds.into();
                }
                self.grants.insert(token, scopes.clone());
            }),
            _ => self.grants.get(request.field("refresh_token")).cloned(),
        };
        let Some(scopes) = scopes else {
            return refuse(dead);
        };
        let token = self.secret("ya29.");
        reply["access_token"] = token.as_str().into();
        reply["scope"] = scopes.as_str().into();
        self.access.insert(
            token,
            (scopes, Instant::now() + Duration::from_secs(seconds)),
        );
        Json(reply).into_response()
    }

    fn redeem(&mut self, request: &Request) -> Option<String> {
        let consent = self.codes.remove(request.field("code"))?;
        let proof = URL_SAFE_NO_PAD.encode(Sha256::digest(request.field("code_verifier")));
        (consent.challenge == proof && consent.redirect_uri == request.field("redirect_uri"))
            .then_some(consent.scopes)
    }

    pub(super) fn revoke(&mut self, request: &Request) -> Response {
        if !self.grants.contains_key(request.field("token")) {
            return refuse("invalid_token");
        }
        self.revoke_all();
        StatusCode::OK.into_response()
    }
}

/// The scopes that a service account asks for. Its signature is taken on trust.
fn claimed_scopes(assertion: &str) -> Option<String> {
    let claims: Value =
        serde_json::from_slice(&URL_SAFE.decode(assertion.split('.').nth(1)?).ok()?).ok()?;
    claims["scope"].as_str().map(String::from)
}

fn refuse(error: &str) -> Response {
    (StatusCode::BAD_REQUEST, Json(json!({"error": error}))).into_response()
}

impl Google {
    pub(super) fn authorise(&self, request: &Request) -> Result<(), Refusal> {
        let token = self.sign_in.access.get(
            request
                .header("authorization")
                .trim_start_matches("Bearer "),
        );
        let (scopes, _) = token
            .filter(|(_, expiry)| Instant::now() < *expiry)
            .ok_or(Refusal(401, "authError"))?;
        let made_by_app =
            !request.calendar.is_empty() && self.calendar(&request.calendar)?.made_by_app;
        let allows = |scope: &str| match (scope.trim_start_matches(PREFIX), request.name) {
            ("calendar.app.created", "events.move") => false,
            ("calendar.app.created", name) => made_by_app || name == "calendars.insert",
            ("calendar.calendarlist.readonly", name) => name == "calendarList.list",
            ("calendar.events.readonly", name) => matches!(name, "events.list" | "events.get"),
            ("calendar.events", name) => name.starts_with("events."),
            ("calendar.events.freebusy", name) => name == "freebusy.query",
            ("tasks.readonly", name) => name.starts_with("task") && name != "tasks.patch",
            ("tasks", name) => name.starts_with("task"),
            _ => false,
        };
        if scopes.split(' ').any(allows) {
            Ok(())
        } else {
            Err(Refusal(403, "insufficientPermissions"))
        }
    }
}
