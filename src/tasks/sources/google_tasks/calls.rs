//! The calls of the Tasks API that Slotwise makes.

use std::path::Path;
use std::time::Duration;

use google_tasks1::api::{Task, TaskList, Tasks};
use google_tasks1::common::{Body, Response};
use google_tasks1::{Error as CallError, TasksHub};
use hyper::body::Body as _;
use serde::Deserialize;
use serde_json::Value;
use url::Url;

use crate::domain::time::Moment;
use crate::google::api::{Api, Attempt, Hub, segment};
use crate::google::error_reply::ErrorReply;
use crate::google::pages::{self, Page};
use crate::google::{Permissions, TaskAccess};
use crate::net::{AGENT, Client, Connector, Error, Failure, RetryBudget};

pub const COMPLETED: &str = "completed";
pub const NEEDS_ACTION: &str = "needsAction";

/// The calendar waits for these calls, so an outage is not waited out.
const TRY_TIME: Duration = Duration::from_secs(8);
const MAX_RETRIES: usize = 2;
/// Google calls a mere burst a spent quota, and takes a call a second.
const BURST_PAUSE: Duration = Duration::from_secs(1);

impl Hub for TasksHub<Connector> {
    fn with(client: Client<Body>, token: &str, base_url: &str) -> Self {
        let mut hub = Self::new(client, token.to_owned());
        hub.base_url(base_url.to_owned());
        hub.user_agent(AGENT.into());
        hub
    }

    fn meaning(reply: &ErrorReply) -> Failure<Error> {
        match (reply.status.as_u16(), reply.reason()) {
            (403 | 429, Some("quotaExceeded")) => Failure::Transient {
                cause: "it answered that its quota is exceeded".to_owned(),
                wait: Some(BURST_PAUSE),
            },
            (400, Some("invalid")) => Error::NotFound.into(),
            _ => reply.meaning_for("Tasks"),
        }
    }
}

type Try = Attempt<TasksHub<Connector>>;

pub struct Calls(Api<TasksHub<Connector>>);

impl Calls {
    /// Makes no request. `api_url` is that of the Calendar API.
    pub fn open(data_dir: &Path, api_url: &str, now: Moment) -> Result<Self, Error> {
        let permissions = Permissions {
            tasks: Some(TaskAccess::Read),
            ..Permissions::default()
        };
        let mut api = Api::open(data_dir, &base_url(api_url), permissions, now)?;
        api.retry_budget = RetryBudget::new(TRY_TIME, MAX_RETRIES);
        Ok(Self(api))
    }

    pub async fn lists(&self) -> Result<Vec<TaskList>, Error> {
        let page = |token: Option<String>| async move {
            let token = token.as_deref();
            let send = |Try {
                            hub, mut capture, ..
                        }| async move {
                let mut call = hub.tasklists().list().max_results(1000);
                if let Some(token) = token {
                    call = call.page_token(token);
                }
                let (reply, page) = call.delegate(&mut capture).doit().await?;
                let is_page = page.kind.as_deref() == Some("tasks#taskLists");
                let bytes = reply.body().size_hint().lower();
                Ok(is_page.then(|| page_of(page.items, bytes, page.next_page_token)))
            };
            self.0.call("listing the lists of tasks", 0, send).await
        };
        Ok(pages::all(page).await?.concat())
    }

    /// Gives up once there are more than `limit`.
    pub async fn open_tasks(&self, list: &str, limit: usize) -> Result<Vec<Task>, Error> {
        let list = &segment(list)?;
        let page = |token: Option<String>| async move {
            let token = token.as_deref();
            let send = |Try {
                            hub, mut capture, ..
                        }| async move {
                let mut call = hub
                    .tasks()
                    .list(list)
                    .max_results(100)
                    .show_completed(false)
                    .show_hidden(false)
                    .show_deleted(false)
                    .show_assigned(true);
                if let Some(token) = token {
                    call = call.page_token(token);
                }
                page_of_tasks(call.delegate(&mut capture).doit().await)
            };
            self.0.call("listing tasks", 1, send).await
        };
        Ok(pages::up_to(limit, page).await?.concat())
    }

    /// `None` if the list does not have it. A deleted task is still there.
    pub async fn task(&self, list: &str, id: &str) -> Result<Option<Task>, Error> {
        let (list, id) = (&segment(list)?, &segment(id)?);
        let send = |Try {
                        hub, mut capture, ..
                    }| async move {
            let (_, task) = hub
                .tasks()
                .get(list, id)
                .delegate(&mut capture)
                .doit()
                .await?;
            Ok(task.id.is_some().then_some(task))
        };
        match self.0.call("reading a task", 0, send).await {
            Err(Error::NotFound) => Ok(None),
            found => found.map(Some),
        }
    }

    /// Each try reads the task first, so that a lost reply leads to no second write. Nothing but the status is sent:
    /// a `due` would erase the task's time.
    pub async fn set_status(&self, list: &str, id: &str, status: &str) -> Result<(), Error> {
        let (list, id) = (&segment(list)?, &segment(id)?);
        let send = |Try {
                        hub, mut capture, ..
                    }| async move {
            let (_, mut task) = hub
                .tasks()
                .get(list, id)
                .delegate(&mut capture)
                .doit()
                .await?;
            if task.status.as_deref().is_some_and(|old| old != status) && task.deleted != Some(true)
            {
                let change = Task {
                    status: Some(status.to_owned()),
                    ..Task::default()
                };
                let call = hub.tasks().patch(change, list, id);
                (_, task) = call.delegate(&mut capture).doit().await?;
            }
            Ok(task.id.is_some().then_some(task))
        };
        match self.0.call("changing a task", 0, send).await? {
            task if task.deleted == Some(true) => Err(Error::NotFound),
            task if task.status.as_deref() == Some(status) => Ok(()),
            _ => Err(Error::Refused(
                "Google has left it as it was, as it does with a subtask of a completed task"
                    .to_owned(),
            )),
        }
    }
}

/// Google serves tasks from a host of their own. Anything that stands in for it serves both from one.
fn base_url(api_url: &str) -> String {
    let is_googles = |url: &Url| {
        url.domain()
            .is_some_and(|it| it.ends_with(".googleapis.com"))
    };
    match Url::parse(api_url).ok().filter(|url| !is_googles(url)) {
        Some(url) => url.origin().ascii_serialization(),
        None => "https://tasks.googleapis.com".to_owned(),
    }
}

fn page_of<T>(items: Option<Vec<T>>, bytes: u64, next: Option<String>) -> Page<Vec<T>> {
    let content = items.unwrap_or_default();
    Page {
        items: content.len(),
        content,
        bytes,
        next,
    }
}

/// `None` for a reply that is something else.
fn page_of_tasks(
    reply: Result<(Response, Tasks), CallError>,
) -> Result<Option<Page<Vec<Task>>>, CallError> {
    let (bytes, page) = match reply {
        Ok((reply, page)) => (reply.body().size_hint().lower(), Some(page)),
        Err(CallError::JsonDecodeError(text, _)) => (text.len() as u64, salvage(&text)),
        Err(error) => return Err(error),
    };
    let page = page.filter(|page| page.kind.as_deref() == Some("tasks#tasks"));
    Ok(page.map(|page| page_of(page.items, bytes, page.next_page_token)))
}

/// One bad field makes google-tasks1 refuse a whole page, so this leaves out the fields that do not decode.
fn salvage(text: &str) -> Option<Tasks> {
    let mut page: Value = serde_json::from_str(text).ok()?;
    for task in page.get_mut("items")?.as_array_mut()? {
        let mut fields = task.as_object().cloned().unwrap_or_default();
        fields.retain(|key, value| Task::deserialize(serde_json::json!({key: value})).is_ok());
        *task = fields.into();
    }
    Tasks::deserialize(page).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tasks_are_asked_of_googles_own_host_or_of_what_stands_in_for_it() {
        let urls = [
            "https://www.googleapis.com/calendar/v3/",
            "http://127.0.0.1:81/calendar/v3/",
        ];
        assert_eq!(
            urls.map(base_url),
            ["https://tasks.googleapis.com", "http://127.0.0.1:81"]
        );
    }
}
