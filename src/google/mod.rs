//! What every Google service shares. The link to an account: making it, keeping it on disk, drawing access tokens from
//! it, and ending it. And making calls with it.

mod access;
pub mod api;
pub mod error_reply;
mod files;
mod login;
mod oauth;
pub mod pages;
mod redirect;
mod scopes;
mod service;
mod service_link;
mod task_link;

use std::path::Path;

use serde::{Deserialize, Serialize};
use yup_oauth2::ServiceAccountKey;

pub use self::access::{Access, link_ends};
use self::error_reply::{given_up, link_again};
pub use self::login::Login;
pub use self::scopes::{Permissions, TaskAccess};
pub use self::service_link::link_service_account;
pub use self::task_link::task_code;
use crate::net::{Error, Failure, RetryBudget};

pub const LINK_FILE: &str = "google-link.json";
/// Apart from the link, so that a refresh can never write an old link over a new one.
const TOKEN_FILE: &str = "google-token.json";

/// Has no `Debug`, so that it cannot end up in a log.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Link {
    User {
        client: oauth::Client,
        refresh_token: String,
        scopes: Vec<String>,
    },
    ServiceAccount(Box<ServiceAccountKey>),
}

impl Link {
    fn load(data_dir: &Path) -> Result<Self, Error> {
        let path = data_dir.join(LINK_FILE);
        if !is_linked(data_dir) {
            return Err(Error::Unlinked(
                "no Google account is linked: run `slotwise link --client-secret FILE`".into(),
            ));
        }
        let text = files::read(&path)?;
        serde_json::from_str(&text)
            .map_err(|_| link_again(&format!("{} is damaged", path.display())))
    }

    fn unmet(&self, permissions: Permissions) -> Option<String> {
        match self {
            Self::User { scopes, .. } => permissions.unmet(scopes),
            Self::ServiceAccount(_) => permissions
                .tasks
                .map(|_| "read your tasks, which a service account cannot get".to_owned()),
        }
    }

    fn save(&self, data_dir: &Path) -> Result<(), Error> {
        files::write(data_dir, LINK_FILE, self)
    }
}

/// Whether a link is stored. Only a request can tell whether Google still honours it.
pub fn is_linked(data_dir: &Path) -> bool {
    data_dir.join(LINK_FILE).try_exists().unwrap_or(true)
}

/// Those that the link does not give, in words that follow "permission to".
pub fn unmet_permissions(data_dir: &Path, wanted: Permissions) -> Result<Option<String>, Error> {
    Ok(Link::load(data_dir)?.unmet(wanted))
}

/// Whether a refresh token that was never given out gets the answer by which an ended link is known. `None` for a
/// service account.
pub async fn knows_dead_tokens(data_dir: &Path) -> Result<Option<bool>, Error> {
    let Link::User { client, .. } = Link::load(data_dir)? else {
        return Ok(None);
    };
    let budget = RetryBudget::default();
    match budget
        .retry("trying a dead token", || client.refresh("1//none"))
        .await
    {
        Err(failure @ Failure::Transient { .. }) => Err(given_up(failure)),
        answer => Ok(Some(answer.err() == Some(oauth::refused("invalid_grant")))),
    }
}

/// Revokes the link and forgets it; `false` if there was none. A link that could not be revoked is kept.
pub async fn unlink(data_dir: &Path) -> Result<bool, Error> {
    match Link::load(data_dir) {
        Ok(Link::User {
            client,
            refresh_token,
            ..
        }) => client.revoke(&refresh_token).await.map_err(|error| {
            Error::Unavailable(format!(
                "the account is still linked, as its token could not be revoked: {error}"
            ))
        })?,
        Ok(Link::ServiceAccount(_)) | Err(Error::Unlinked(_)) => {}
        Err(error) => return Err(error),
    }
    files::remove(&data_dir.join(TOKEN_FILE))?;
    files::remove(&data_dir.join(LINK_FILE))
}
