//! Service accounts, which sign in with a key and need no browser.

use std::path::Path;

use chrono::Utc;
use yup_oauth2::{CustomHyperClientBuilder, ServiceAccountAuthenticator, ServiceAccountKey};

use super::oauth::{self, Grant, MOST_REPLY_BYTES, secure_address};
use super::{Access, Link, Needs, files};
use crate::calendar::Error;
use crate::calendar::google::refusal::given_up;
use crate::calendar::http::{self, Failure, Meter, Patience};

/// Stores a copy of the key, once Google has accepted it.
pub async fn link_service_account(key: &Path, data_dir: &Path, needs: Needs) -> Result<(), Error> {
    let text = files::read(key)?;
    let parsed = yup_oauth2::parse_service_account_key(&text).map_err(|_| {
        let what = match yup_oauth2::parse_application_secret(&text) {
            Ok(_) => "is a client secret: link it with --client-secret",
            Err(_) => "is not the JSON key of a service account",
        };
        Error::Refused(format!("{} {what}", key.display()))
    })?;
    let granted = Patience::default()
        .retry("linking", || grant(&parsed, needs))
        .await
        .map_err(given_up)?;
    Access::establish(
        data_dir,
        Link::ServiceAccount(Box::new(parsed)),
        needs,
        granted,
    )
}

/// One try.
pub async fn grant(key: &ServiceAccountKey, needs: Needs) -> Result<Grant, Failure<Error>> {
    let token_uri = secure_address("token_uri", &key.token_uri)?.into();
    let client = CustomHyperClientBuilder::from(http::client(Meter::new(MOST_REPLY_BYTES)));
    let builder = ServiceAccountAuthenticator::with_client(
        ServiceAccountKey {
            token_uri,
            ..key.clone()
        },
        client,
    );
    let damaged = |_| {
        Error::Refused("the service account's private_key is damaged: download a new key".into())
    };
    let token = builder
        .build()
        .await
        .map_err(damaged)?
        .token(&needs.scopes())
        .await
        .map_err(|error| match error {
            yup_oauth2::Error::AuthError(refusal) => oauth::refused(refusal.error.as_str()),
            yup_oauth2::Error::HttpError(_) | yup_oauth2::Error::HttpClientError(_) => {
                http::no_reply(&error)
            }
            _ => oauth::no_token(),
        })?;
    let seconds_left = token
        .expiration_time()
        .map(|time| time.unix_timestamp() - Utc::now().timestamp());
    Ok(Grant {
        access_token: token.token().ok_or_else(oauth::no_token)?.into(),
        expires_in: seconds_left.and_then(|seconds| seconds.try_into().ok()),
        refresh_token: None,
        scope: None,
    })
}
