//! Access tokens: drawn from the link when needed, and kept on disk for the next cycle.

use std::path::{Path, PathBuf};

use chrono::Utc;
use serde::{Deserialize, Serialize};
use tokio::sync::Mutex;

use super::error_reply::link_again;
use super::oauth::Grant;
use super::{Link, Permissions, TOKEN_FILE, files, oauth, service};
use crate::net::{Error, Failure};
use crate::text::digest::digest;

/// A token counts as expired this many seconds early, or at half its life if that is later.
const MARGIN: u32 = 60;
const USUAL_LIFE: u32 = 3600;

pub struct Access {
    data_dir: PathBuf,
    link: Link,
    permissions: Permissions,
    /// Held across a refresh, so that calls made together share one.
    token: Mutex<Option<Token>>,
}

#[derive(Serialize, Deserialize)]
struct Token {
    secret: String,
    /// In Unix time by the real clock, whatever `--now` says.
    good_until: i64,
    /// See [`origin`].
    origin: String,
}

impl Access {
    pub fn open(data_dir: &Path, permissions: Permissions) -> Result<Self, Error> {
        let link = Link::load(data_dir)?;
        if let Link::User { scopes, .. } = &link
            && let Some(unmet) = permissions.unmet(scopes)
        {
            return Err(link_again(&format!(
                "the config now needs Google's permission to {unmet}"
            )));
        }
        let stored = files::read(&data_dir.join(TOKEN_FILE))
            .ok()
            .and_then(|text| serde_json::from_str(&text).ok());
        let token = stored.filter(|token: &Token| {
            token.origin == origin(&link, permissions) && is_sound(&token.secret)
        });
        Ok(Self {
            data_dir: data_dir.into(),
            link,
            permissions,
            token: Mutex::new(token),
        })
    }

    /// Stores a new link, with its first token.
    pub(super) fn establish(
        data_dir: &Path,
        link: Link,
        permissions: Permissions,
        grant: Grant,
    ) -> Result<(), Error> {
        link.save(data_dir)?;
        Self {
            data_dir: data_dir.into(),
            link,
            permissions,
            token: Mutex::default(),
        }
        .keep(grant);
        Ok(())
    }

    /// A token that should be good, after at most one try at a refresh.
    pub async fn token(&self) -> Result<String, Failure<Error>> {
        let mut held = self.token.lock().await;
        if let Some(token) = held
            .as_ref()
            .filter(|token| Utc::now().timestamp() < token.good_until)
        {
            return Ok(token.secret.clone());
        }
        tracing::debug!("refreshing the access token");
        let grant = match &self.link {
            Link::User {
                client,
                refresh_token,
                ..
            } => client.refresh(refresh_token).await?,
            Link::ServiceAccount(key) => service::grant(key, self.permissions).await?,
        };
        if !is_sound(&grant.access_token) {
            return Err(oauth::no_token());
        }
        Ok(held.insert(self.keep(grant)).secret.clone())
    }

    /// Drops a token that Google has turned down.
    pub async fn discard(&self, secret: &str) {
        self.token
            .lock()
            .await
            .take_if(|token| token.secret == secret);
    }

    fn keep(&self, grant: Grant) -> Token {
        let life = grant.expires_in.unwrap_or(USUAL_LIFE);
        let good_until = Utc::now().timestamp() + i64::from(life - MARGIN.min(life / 2));
        let token = Token {
            secret: grant.access_token,
            good_until,
            origin: origin(&self.link, self.permissions),
        };
        if let Err(error) = files::write(&self.data_dir, TOKEN_FILE, &token) {
            tracing::info!("the access token will not outlast this cycle: {error}");
        }
        token
    }
}

/// A digest of all that decides what a token can do, so that one is never used with another link.
fn origin(link: &Link, permissions: Permissions) -> String {
    let parts = match link {
        Link::User { refresh_token, .. } => refresh_token.clone(),
        Link::ServiceAccount(key) => format!(
            "{} {} {:?}",
            key.client_email,
            key.private_key,
            permissions.scopes()
        ),
    };
    digest([parts])
}

/// google-calendar3 panics on a token that cannot stand in a header.
fn is_sound(secret: &str) -> bool {
    !secret.is_empty() && secret.bytes().all(|byte| byte.is_ascii_graphic())
}
