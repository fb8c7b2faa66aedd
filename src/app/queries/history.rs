//! `history`: each change of plan, with its cause.

use serde::Serialize;

use crate::app::json::{BlockJson, ChangeJson, TimeJson};
use crate::app::{Error, Installation};
use crate::domain::change::Revision;
use crate::domain::placement::Placement;
use crate::domain::time::Zone;
use crate::text::change;

pub struct History {
    pub zone: Zone,
    /// The newest first.
    pub revisions: Vec<Revision>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "History"))]
pub struct HistoryJson {
    history: Vec<RevisionJson>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "Revision"))]
pub struct RevisionJson {
    number: i64,
    at: TimeJson,
    cause: String,
    changes: Vec<ChangeJson>,
    /// Those that were then to come. Only for a single revision.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    blocks: Option<Vec<BlockJson>>,
}

/// Up to `limit` plans.
pub async fn run(installation: &Installation, limit: u32) -> Result<History, Error> {
    Ok(History {
        zone: installation.stored().await?.zone(),
        revisions: installation
            .with_store(async |store| Ok(store.revisions(limit).await?))
            .await?,
    })
}

/// One revision with its blocks, if history holds it.
pub async fn revision(
    installation: &Installation,
    number: i64,
) -> Result<Option<RevisionJson>, Error> {
    let zone = installation.stored().await?.zone();
    let found = installation.with_store(async |store| Ok(store.revision(number).await?));
    Ok(found.await?.map(|revision| {
        let has_others = revision.plan.iter().any(|old| !old.who.is_me());
        let block =
            |old: &Placement| BlockJson::new(zone, &old.to_block(old.block.clone()), has_others);
        RevisionJson {
            blocks: Some(revision.plan.iter().map(block).collect()),
            ..RevisionJson::new(zone, &revision)
        }
    }))
}

impl History {
    pub fn json(&self) -> HistoryJson {
        let entry = |revision| RevisionJson::new(self.zone, revision);
        HistoryJson {
            history: self.revisions.iter().map(entry).collect(),
        }
    }
}

impl RevisionJson {
    fn new(zone: Zone, revision: &Revision) -> Self {
        Self {
            number: revision.number,
            at: TimeJson::new(zone, revision.at),
            cause: change::revision(zone, revision),
            changes: ChangeJson::list(zone, &revision.changes),
            blocks: None,
        }
    }
}
