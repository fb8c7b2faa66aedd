//! `history`: each change of plan, with its cause.

use serde::Serialize;

use crate::app::json::{BlockJson, ChangeJson, TimeJson};
use crate::app::{Error, Installation};
use crate::domain::change::Revision;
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
    let coverage = installation.stored().await?.busy.coverage;
    Ok(History {
        zone: coverage.map_or(Zone::UTC, |coverage| coverage.zone),
        revisions: installation
            .with_store(async |store| Ok(store.revisions(limit).await?))
            .await?,
    })
}

impl History {
    pub fn json(&self) -> HistoryJson {
        HistoryJson {
            history: self
                .revisions
                .iter()
                .map(|revision| self.entry(revision))
                .collect(),
        }
    }

    /// One revision, with its blocks.
    pub fn revision_json(&self, number: i64) -> Option<RevisionJson> {
        let revision = self
            .revisions
            .iter()
            .find(|revision| revision.number == number)?;
        let has_others = revision.plan.iter().any(|old| !old.who.is_me());
        let blocks = revision
            .plan
            .iter()
            .map(|old| BlockJson::new(self.zone, &old.to_block(old.block.clone()), has_others));
        Some(RevisionJson {
            blocks: Some(blocks.collect()),
            ..self.entry(revision)
        })
    }

    fn entry(&self, revision: &Revision) -> RevisionJson {
        RevisionJson {
            number: revision.number,
            at: TimeJson::new(self.zone, revision.at),
            cause: change::revision(self.zone, revision),
            changes: ChangeJson::list(self.zone, &revision.changes),
            blocks: None,
        }
    }
}
