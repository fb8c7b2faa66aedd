//! The commands that are each a [`Request`] to one cycle, such as `sync` and `undo`.

use crate::app::{Error, Installation};
use crate::sync;
use crate::sync::{Mode, Report, Request};

pub async fn run(
    installation: &Installation,
    request: &Request,
    mode: Mode,
) -> Result<Report, Error> {
    // Its future is too large and too deeply nested to lie inside those of its callers.
    Ok(Box::pin(sync::cycle(installation, request, mode)).await?)
}
