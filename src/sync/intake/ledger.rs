//! The config as the intake sees it: amendments, each with its receipt.

use crate::config::{self, Draft, Receipts};
use crate::domain::time::Moment;
use crate::sync::fetch::setup::check_limits;

#[derive(Clone)]
pub struct Ledger {
    /// Or why nothing can be amended.
    draft: Result<(Draft, Moment), String>,
    /// Those that the file has.
    found: Receipts,
    /// Those that were asked for, and the new ones. The others have served.
    kept: Receipts,
}

impl Ledger {
    pub fn open(draft: Draft, now: Moment) -> Self {
        Self {
            found: draft.receipts.clone(),
            kept: Receipts::new(),
            draft: Ok((draft, now)),
        }
    }

    pub fn without_config(why: String) -> Self {
        Self {
            draft: Err(why),
            found: Receipts::new(),
            kept: Receipts::new(),
        }
    }

    /// Its receipts still count, but it takes no amendment.
    pub fn closed(self, why: String) -> Self {
        Self {
            draft: Err(why),
            ..self
        }
    }

    /// What has been done for `key`. To ask keeps the receipt.
    pub fn receipt(&mut self, key: &str) -> Option<String> {
        let receipt = self.found.get(key)?;
        self.kept.insert(key.to_owned(), receipt.clone());
        Some(receipt.clone())
    }

    /// `change` gives the receipt for `key`, and its own result. If it fails, nothing has changed.
    pub fn amend<T>(
        &mut self,
        key: &str,
        change: impl FnOnce(&mut Draft) -> Result<(String, T), config::Error>,
    ) -> Result<T, String> {
        let (draft, now) = self.draft.as_mut().map_err(|why| why.clone())?;
        let mut amended = draft.clone();
        let (receipt, outcome) = change(&mut amended).map_err(|error| error.brief())?;
        check_limits(amended.config(), *now).map_err(|error| error.to_string())?;
        *draft = amended;
        self.kept.insert(key.to_owned(), receipt);
        Ok(outcome)
    }

    /// Where not all events could be read, nothing shows that a receipt has served.
    pub fn keep_all(&mut self) {
        self.kept.extend(self.found.clone());
    }

    pub fn has_receipts(&self) -> bool {
        !self.kept.is_empty()
    }

    /// `None` if there is nothing to save.
    pub fn into_draft(self) -> Option<Draft> {
        let (mut draft, _) = self.draft.ok().filter(|_| self.kept != self.found)?;
        draft.receipts = self.kept;
        Some(draft)
    }
}
