//! Linking a user's account: OAuth's code flow for installed apps (RFC 8252), with PKCE and `state`.

use std::net::Ipv4Addr;
use std::path::Path;
use std::time::Duration;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use chrono::{DateTime, Utc};
use sha2::{Digest, Sha256};
use tokio::net::TcpListener;
use tokio::sync::mpsc::Receiver;
use url::Url;

use super::error_reply::{code_word, link_again};
use super::oauth::Client;
use super::redirect::{Answer, Redirects};
use super::{Access, Link, Permissions};
use crate::net::Error;

const MINUTES_TO_ANSWER: u64 = 15;

/// A request for consent that the user has yet to answer.
pub struct Login {
    listener: TcpListener,
    url: Url,
    state: String,
    exchange: Exchange,
}

/// All that it takes to turn the answer into a link.
struct Exchange {
    client: Client,
    permissions: Permissions,
    verifier: String,
    redirect_uri: String,
}

impl Login {
    /// Reads the client secret and takes a port on loopback. It makes no request.
    pub async fn start(client_secret: &Path, permissions: Permissions) -> Result<Self, Error> {
        let (client, mut url) = Client::read(client_secret)?;
        let no_port = |error| {
            Error::Refused(format!(
                "cannot listen on 127.0.0.1 for Google's answer: {error}"
            ))
        };
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))
            .await
            .map_err(no_port)?;
        let redirect_uri = format!("http://{}", listener.local_addr().map_err(no_port)?);
        let [state, verifier] =
            [(); 2].map(|()| URL_SAFE_NO_PAD.encode(rand::random::<[u8; 32]>()));
        url.query_pairs_mut().extend_pairs([
            ("response_type", "code"),
            ("client_id", &client.id),
            ("redirect_uri", &redirect_uri),
            ("scope", &permissions.scopes().join(" ")),
            ("access_type", "offline"),
            ("prompt", "consent"),
            ("code_challenge_method", "S256"),
            (
                "code_challenge",
                &URL_SAFE_NO_PAD.encode(Sha256::digest(&verifier)),
            ),
            ("state", &state),
        ]);
        Ok(Self {
            listener,
            url,
            state,
            exchange: Exchange {
                client,
                permissions,
                verifier,
                redirect_uri,
            },
        })
    }

    /// The consent page, for the user to open.
    pub fn url(&self) -> &str {
        self.url.as_str()
    }

    /// Waits for the browser, or for its last address as a line of `pasted`, and stores the link.
    /// On any failure an earlier link stays as it was.
    pub async fn finish(
        self,
        data_dir: &Path,
        pasted: Receiver<String>,
        now: DateTime<Utc>,
    ) -> Result<(), Error> {
        let mut redirects = Redirects::listen(self.listener, self.state, pasted);
        let outcome = match tokio::time::timeout(
            Duration::from_secs(60 * MINUTES_TO_ANSWER),
            redirects.next(),
        )
        .await
        {
            Ok(Ok(answer)) => self.exchange.link(answer, data_dir, now).await,
            Ok(Err(error)) => Err(error),
            Err(_) => Err(link_again(&format!(
                "no answer came from the browser in {MINUTES_TO_ANSWER} minutes"
            ))),
        };
        redirects.close(&outcome).await;
        outcome
    }
}

impl Exchange {
    async fn link(self, answer: Answer, data_dir: &Path, now: DateTime<Utc>) -> Result<(), Error> {
        let code = match answer {
            Answer::Code(code) => code,
            Answer::ErrorReply(code) => {
                return Err(link_again(&format!(
                    "access was not granted ({})",
                    code_word(&code)
                )));
            }
        };
        let mut grant = self
            .client
            .redeem(&code, &self.verifier, &self.redirect_uri)
            .await?;
        // A reply may leave out the scopes if they are those asked for (RFC 6749, section 5.1).
        let granted = grant
            .scope
            .as_ref()
            .map(|scopes| scopes.split_whitespace().map(String::from).collect());
        let scopes = granted.unwrap_or_else(|| self.permissions.scopes());
        if let Some(unmet) = self.permissions.unmet(&scopes) {
            return Err(link_again(&format!(
                "Slotwise needs every box ticked, and has no permission to {unmet}"
            )));
        }
        let refresh_token = grant
            .refresh_token
            .take()
            .ok_or_else(|| link_again("Google sent no refresh token"))?;
        Access::establish(
            data_dir,
            Link::User {
                client: self.client,
                refresh_token,
                scopes,
            },
            self.permissions,
            grant,
            now,
        )
    }
}
