//! Runs a request as an action, and remembers the latest for `undo`.

use std::sync::PoisonError;

use axum::Json;
use axum::body::Bytes;
use axum::extract::State;
use axum::http::StatusCode;
use serde::{Deserialize, Serialize};

use super::state::{Answer, AppState, Shared, Work, json};
use crate::app::commands::action::{self, Action, Trail};
use crate::app::commands::editing::Edited;
use crate::app::{Installation, Request};
use crate::web::error::ApiError;

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Acted<T> {
    #[serde(flatten)]
    done: Action<T>,
    /// Its id, for `undo`. `None` if it has changed nothing, or is an undo itself.
    action: Option<String>,
}

impl AppState {
    pub async fn act<T: Serialize + Send + 'static>(
        &self,
        command: impl Work<Edited<T>>,
    ) -> Answer {
        let work = async |installation: &Installation| action::run(installation, command).await;
        let (done, trail) = self.run_blocking(work).await?;
        let action = trail.map(|trail| {
            let id = format!("{:016x}", rand::random::<u64>());
            *self.latest() = Some((id.clone(), trail));
            id
        });
        Ok(Json(json(Acted { done, action })))
    }

    pub async fn ask(&self, request: Request) -> Answer {
        self.act(async |_: &Installation| Ok(action::asking(request)))
            .await
    }

    fn latest(&self) -> std::sync::MutexGuard<'_, Option<(String, Trail)>> {
        self.undoable.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[derive(Default, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
pub struct UndoBody {
    plan: Option<i64>,
    action: Option<String>,
}

/// It may have no body.
pub async fn undo(State(state): Shared, body: Bytes) -> Answer {
    let UndoBody { plan, action } = match body.is_empty() {
        true => UndoBody::default(),
        false => Json::from_bytes(&body)?.0,
    };
    let Some(id) = action else {
        return state.ask(Request::Undo { plan }).await;
    };
    let latest = state.latest().clone().filter(|(latest, _)| *latest == id);
    let (_, trail) = latest.ok_or_else(|| {
        let why = "only the latest action can be undone, and only until the daemon restarts";
        ApiError::new(StatusCode::CONFLICT, why)
    })?;
    let work = async move |installation: &Installation| action::undo(installation, &trail).await;
    let done = state.run_blocking(work).await?;
    state.latest().take_if(|(latest, _)| *latest == id);
    Ok(Json(json(Acted { done, action: None })))
}
