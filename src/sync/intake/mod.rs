//! The second stage: what the user has asked for in the calendar goes into the config.
//!
//! The config and the calendar cannot be written together. So each amendment is saved with a receipt, which stays until a
//! reading shows that the capture or the mark is gone. The database has no part in it, and may be lost at any point.

mod additions;
mod captures;
mod ledger;

use std::path::Path;

use self::ledger::Ledger;
use super::error::Error;
use super::fetch::Inputs;
use super::request::Mode;
use super::taken::Taken;
use crate::config::Draft;
use crate::domain::people::ME;
use crate::store::Store;

/// Amends the config at `path`, and `inputs` with it. A preview leaves the file as it is.
pub async fn take_in(
    inputs: &mut Inputs,
    store: &mut Store,
    path: &Path,
    mode: Mode,
) -> Result<(), Error> {
    let Some(reading) = &inputs.reading else {
        return Ok(());
    };
    let captures = reading
        .remotes
        .get(&ME)
        .map_or(&[][..], |mine| &mine.captures);
    let marked = additions::marked(reading, inputs);
    if captures.is_empty() && marked.is_empty() && !inputs.setup.has_receipts {
        return Ok(());
    }
    // A new task must not inherit the work of an old one.
    let mut reserved_ids = Vec::new();
    if !captures.is_empty() {
        reserved_ids = store.tasks_with_blocks().await?;
        let shown = reading.shown_blocks().into_iter();
        reserved_ids.extend(shown.map(|block| block.job.task));
    }

    let take_all = |mut ledger: Ledger| {
        let mut taken = Taken::default();
        additions::take(&marked, inputs, &mut ledger, &mut taken);
        captures::take(captures, &reserved_ids, inputs, &mut ledger, &mut taken);
        taken.has_sequel |= ledger.has_receipts();
        if reading
            .unread
            .keys()
            .any(|person| !reading.remotes.contains_key(person))
        {
            ledger.keep_all();
        }
        (taken, ledger.into_draft())
    };
    let ledger = match &inputs.setup.config_file {
        Ok(bytes) => Ledger::open(Draft::of(bytes, path)?, inputs.now),
        Err(why) => Ledger::without_config(why.clone()),
    };
    let (mut taken, draft) = take_all(ledger.clone());
    if let Some(draft) = draft {
        let saved = match mode {
            Mode::Execute => draft.save(),
            Mode::Preview => draft.try_save(),
        };
        match saved {
            Ok(()) => inputs.amend(draft.config())?,
            Err(error) => (taken, _) = take_all(ledger.closed(error.brief())),
        }
    }
    inputs.taken = taken;
    Ok(())
}
