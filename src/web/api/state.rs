//! What the handlers share. They run on the daemon's main thread, so they hand all work to another.

use std::sync::{Arc, Mutex};

use axum::Json;
use axum::extract::State;
use axum::extract::rejection::JsonRejection;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use tokio::sync::Semaphore;

use crate::app;
use crate::app::commands::action::Trail;
use crate::app::{BlockRef, Installation};
use crate::domain::ids::BlockId;
use crate::domain::values::When;
use crate::web::error::ApiError;

/// So that a long search for fixes leaves room for the rest, and many of them do not pile up.
const MAX_SEARCHES: usize = 2;

pub type Shared = State<Arc<AppState>>;
pub type Answer = Result<Json<Value>, ApiError>;
pub type Body<T> = Result<Json<T>, JsonRejection>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Named {
    pub task: String,
}

/// A task, and perhaps one of its blocks.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields = nullable, rename = "BlockOfTask"))]
pub struct Pick {
    pub task: String,
    pub block: Option<BlockId>,
}

/// The block with this id, or else the task's next.
pub fn block_or_next(id: Option<BlockId>) -> BlockRef {
    id.map_or(BlockRef::Next, BlockRef::Id)
}

/// `name` is that of the field.
pub fn when(name: &str, text: &str) -> Result<When, ApiError> {
    text.parse()
        .map_err(|error| ApiError::unreadable(format!("the {name} cannot be read: {error}")))
}

pub fn json(answer: impl Serialize) -> Value {
    serde_json::json!(answer)
}

pub trait Work<T>: AsyncFnOnce(&Installation) -> Result<T, app::Error> + Send + 'static {}

impl<T, F: AsyncFnOnce(&Installation) -> Result<T, app::Error> + Send + 'static> Work<T> for F {}

pub struct AppState {
    pub installation: Installation,
    /// The id and the trail of the latest action, until it is undone.
    pub undoable: Mutex<Option<(String, Trail)>>,
    searches: Arc<Semaphore>,
}

impl AppState {
    pub fn new(installation: Installation) -> Self {
        Self {
            installation,
            undoable: Mutex::default(),
            searches: Arc::new(Semaphore::new(MAX_SEARCHES)),
        }
    }

    /// Once begun, `work` runs to its end even if the browser goes away.
    pub async fn run_blocking<T: Send + 'static>(&self, work: impl Work<T>) -> Result<T, ApiError> {
        let installation = self.installation.clone();
        let work = app::on_own_thread(async move || work(&installation).await);
        Ok(tokio::spawn(work).await??)
    }

    /// For work that runs the solver many times. A request that is given up while it waits for its turn costs nothing.
    pub async fn run_search(&self, work: impl Work<Value>) -> Answer {
        let turn = self.searches.clone().acquire_owned().await;
        let answer = self.run_blocking(async move |installation: &Installation| {
            let _turn = turn;
            work(installation).await
        });
        answer.await.map(Json)
    }
}
