//! Access tokens: drawn from the link when needed, and kept on disk for the next cycle.

use std::path::{Path, PathBuf};

use chrono::{DateTime, TimeDelta, Utc};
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
    /// By the installation's clock, when this was opened.
    now: DateTime<Utc>,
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
    /// When the link ends, if Google has said so with this token or an earlier one.
    #[serde(default)]
    link_ends: Option<DateTime<Utc>>,
}

impl Token {
    fn load(data_dir: &Path, link: &Link, permissions: Permissions) -> Option<Self> {
        let text = files::read(&data_dir.join(TOKEN_FILE)).ok()?;
        let token: Self = serde_json::from_str(&text).ok()?;
        (token.origin == origin(link, permissions) && is_sound(&token.secret)).then_some(token)
    }
}

/// When the link ends by itself, where Google has said so.
pub fn link_ends(data_dir: &Path) -> Option<DateTime<Utc>> {
    Token::load(
        data_dir,
        &Link::load(data_dir).ok()?,
        Permissions::default(),
    )?
    .link_ends
}

impl Access {
    pub fn open(
        data_dir: &Path,
        permissions: Permissions,
        now: DateTime<Utc>,
    ) -> Result<Self, Error> {
        let link = Link::load(data_dir)?;
        if let Some(unmet) = link.unmet(permissions) {
            return Err(link_again(&format!(
                "the config now needs Google's permission to {unmet}"
            )));
        }
        let token = Token::load(data_dir, &link, permissions);
        Ok(Self {
            data_dir: data_dir.into(),
            link,
            permissions,
            now,
            token: Mutex::new(token),
        })
    }

    /// Stores a new link, with its first token.
    pub(super) fn establish(
        data_dir: &Path,
        link: Link,
        permissions: Permissions,
        grant: Grant,
        now: DateTime<Utc>,
    ) -> Result<(), Error> {
        link.save(data_dir)?;
        Self {
            data_dir: data_dir.into(),
            link,
            permissions,
            now,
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

    /// Has the next call show that the link itself is alive.
    pub async fn forget_token(&self) {
        self.token.lock().await.take();
    }

    fn keep(&self, grant: Grant) -> Token {
        let life = grant.expires_in.unwrap_or(USUAL_LIFE);
        let good_until = Utc::now().timestamp() + i64::from(life - MARGIN.min(life / 2));
        let stated = grant
            .refresh_token_expires_in
            .map(|seconds| self.now + TimeDelta::seconds(seconds.into()));
        let known = Token::load(&self.data_dir, &self.link, self.permissions)
            .and_then(|token| token.link_ends);
        let token = Token {
            link_ends: known.or(stated),
            secret: grant.access_token,
            good_until,
            origin: origin(&self.link, self.permissions),
        };
        if let Err(error) = files::write(&self.data_dir, TOKEN_FILE, &token) {
            tracing::debug!("the access token will not outlast this cycle: {error}");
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
