//! Service accounts, which sign in with a key and need no browser.

use chrono::Utc;
use yup_oauth2::{CustomHyperClientBuilder, ServiceAccountAuthenticator, ServiceAccountKey};

use super::oauth::{Grant, MAX_REPLY_BYTES, secure_address};
use super::{Permissions, oauth};
use crate::net;
use crate::net::{ByteLimit, Error, Failure};

/// One try.
pub async fn grant(
    key: &ServiceAccountKey,
    permissions: Permissions,
) -> Result<Grant, Failure<Error>> {
    let token_uri = secure_address("token_uri", &key.token_uri)?;
    let client = CustomHyperClientBuilder::from(net::client(ByteLimit::new(MAX_REPLY_BYTES)));
    let builder = ServiceAccountAuthenticator::with_client(
        ServiceAccountKey {
            token_uri: token_uri.to_string(),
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
        .token(&permissions.scopes())
        .await
        .map_err(|error| match error {
            yup_oauth2::Error::AuthError(refusal) => oauth::refused(refusal.error.as_str()),
            yup_oauth2::Error::HttpError(_) | yup_oauth2::Error::HttpClientError(_) => {
                net::no_reply(&token_uri, &error, Error::Unavailable)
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
        refresh_token_expires_in: None,
    })
}
