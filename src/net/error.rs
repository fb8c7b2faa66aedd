//! How a request to an account's service can fail.

/// No variant holds a token, a code, a secret or the body of a reply.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// Never linked, revoked, expired, or linked with too few scopes. Only `slotwise link` helps.
    #[error("{0}")]
    Unlinked(String),
    /// The link is alive, and does not cover this calendar or this kind of request.
    #[error("the link to Google lacks a permission that this needs: run `slotwise link` again")]
    OutOfScope,
    /// No such calendar or event, or no access to it.
    #[error("it does not exist, or this account cannot see it")]
    NotFound,
    /// Someone else got there first.
    #[error("it was changed at the same time")]
    Conflict,
    /// This request will never succeed as it is; others may.
    #[error("{0}")]
    Refused(String),
    /// The account's usage limit is spent, and writing should pause for hours.
    #[error("Google's usage limit for this account is spent")]
    QuotaSpent,
    /// The service could not be reached, or kept failing. A write may have landed all the same.
    #[error("{0}")]
    Unavailable(String),
}
