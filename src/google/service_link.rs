//! Linking a service account, by its key.

use std::path::Path;

use chrono::Utc;

use super::error_reply::given_up;
use super::service::grant;
use super::{Access, Link, Permissions, files};
use crate::net::{Error, RetryBudget};

/// Stores a copy of the key, once Google has accepted it.
pub async fn link_service_account(
    key: &Path,
    data_dir: &Path,
    permissions: Permissions,
) -> Result<(), Error> {
    let text = files::read(key)?;
    let parsed = yup_oauth2::parse_service_account_key(&text).map_err(|_| {
        let what = match yup_oauth2::parse_application_secret(&text) {
            Ok(_) => "is a client secret: link it with --client-secret",
            Err(_) => "is not the JSON key of a service account",
        };
        Error::Refused(format!("{} {what}", key.display()))
    })?;
    let granted = RetryBudget::default()
        .retry("linking", || grant(&parsed, permissions))
        .await
        .map_err(given_up)?;
    Access::establish(
        data_dir,
        Link::ServiceAccount(Box::new(parsed)),
        permissions,
        granted,
        Utc::now(),
    )
}
