//! Why a typed value was refused.

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{cause}; {fix}")]
pub struct ParseError {
    /// What is wrong, or what was expected.
    pub cause: String,
    /// What to write instead.
    pub fix: String,
}

impl ParseError {
    pub fn new(cause: impl Into<String>, fix: impl Into<String>) -> Self {
        Self {
            cause: cause.into(),
            fix: fix.into(),
        }
    }
}
