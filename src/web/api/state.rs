//! What the handlers share. They run on the daemon's main thread, so they hand all work to another.

use std::sync::Arc;

use axum::Json;
use axum::extract::State;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use tokio::sync::Semaphore;

use crate::app;
use crate::app::{BlockRef, Installation};
use crate::domain::ids::BlockId;
use crate::web::error::ApiError;

/// So that a long search for fixes leaves room for the rest, and many of them do not pile up.
const MAX_SEARCHES: usize = 2;

pub type Shared = State<Arc<AppState>>;
pub type Answer = Result<Json<Value>, ApiError>;

/// A task, and perhaps one of its blocks.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Pick {
    pub task: String,
    pub block: Option<BlockId>,
}

/// The block with this id, or else the task's next.
pub fn block_or_next(id: Option<BlockId>) -> BlockRef {
    id.map_or(BlockRef::Next, BlockRef::Id)
}

pub fn json(answer: impl Serialize) -> Value {
    serde_json::json!(answer)
}

pub trait Work<T>: AsyncFnOnce(&Installation) -> Result<T, app::Error> + Send + 'static {}

impl<T, F: AsyncFnOnce(&Installation) -> Result<T, app::Error> + Send + 'static> Work<T> for F {}

pub struct AppState {
    pub installation: Installation,
    searches: Arc<Semaphore>,
}

impl AppState {
    pub fn new(installation: Installation) -> Self {
        Self {
            installation,
            searches: Arc::new(Semaphore::new(MAX_SEARCHES)),
        }
    }

    /// Once begun, `work` runs to its end even if the browser goes away.
    pub async fn run_blocking<T: Send + 'static>(&self, work: impl Work<T>) -> Result<T, ApiError> {
        let installation = self.installation.clone();
        let work = app::on_own_thread(async move || work(&installation).await);
        Ok(tokio::spawn(work).await??)
    }

    /// For work that runs the solver. A request that is given up while it waits for its turn costs nothing.
    pub async fn run_search(&self, work: impl Work<Value>) -> Answer {
        let turn = self.searches.clone().acquire_owned().await;
        let answer = self.run_blocking(async move |installation: &Installation| {
            let _turn = turn;
            work(installation).await
        });
        answer.await.map(Json)
    }
}
