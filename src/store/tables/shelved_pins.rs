//! `shelved_pins`: the pinned blocks of tasks that have left their source or are done.

use std::collections::BTreeMap;

use sqlx::types::Json;
use sqlx::{SqliteConnection, query, query_as};

use super::columns::{changed, removed};
use crate::domain::ids::{BlockId, Occurrence};
use crate::domain::placement::Placement;

type Pins = BTreeMap<BlockId, Placement>;

pub async fn load(db: &mut SqliteConnection) -> sqlx::Result<Pins> {
    let pins: Vec<Placement> = query_as("SELECT *, true AS pinned FROM shelved_pins")
        .fetch_all(db)
        .await?;
    Ok(pins
        .into_iter()
        .map(|pin| (pin.block.clone(), pin))
        .collect())
}

pub async fn save(db: &mut SqliteConnection, before: &Pins, after: &Pins) -> sqlx::Result<()> {
    for block in removed(before, after) {
        query("DELETE FROM shelved_pins WHERE block = ?")
            .bind(block)
            .execute(&mut *db)
            .await?;
    }
    for (block, pin) in changed(before, after) {
        query("REPLACE INTO shelved_pins (block, task, occurrence, starts, ends, place, who) VALUES (?, ?, ?, ?, ?, ?, ?)")
            .bind(block)
            .bind(&pin.job.task)
            .bind(Occurrence::to_stored(&pin.job.occurrence))
            .bind(pin.span.start.timestamp())
            .bind(pin.span.end.timestamp())
            .bind(&pin.place)
.bind(Json(&pin.who))
            .execute(&mut *db)
            .await?;
    }
    Ok(())
}
