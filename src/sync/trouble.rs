//! What the user has to hear of, away from the machine: by a notice in the calendar, or by `notify`.

use super::taken::Rejection;
use crate::domain::ids::TaskId;
use crate::store::TaskLine;
use crate::text::safe::{printable, quoted};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trouble {
    /// The same for as long as it is the same trouble, however its detail changes.
    pub key: String,
    pub headline: String,
    pub detail: String,
    /// The task that is late or left out.
    pub task: Option<TaskId>,
}

impl Trouble {
    fn new(key: impl Into<String>, headline: impl Into<String>, detail: impl Into<String>) -> Self {
        Self {
            key: key.into(),
            headline: headline.into(),
            detail: detail.into(),
            task: None,
        }
    }

    pub(super) fn of_tasks(tasks: &[TaskLine]) -> impl Iterator<Item = Self> {
        tasks.iter().filter(|task| task.is_at_risk()).map(|task| {
            let state = task.state.name();
            let headline = format!("{} is {state}", quoted(&task.title));
            Self {
                task: Some(task.id.clone()),
                ..Self::new(format!("{state}: {}", task.id), headline, &task.reason)
            }
        })
    }

    pub fn failing(failures: &[String]) -> Self {
        let detail = match failures {
            [first, _, ..] => format!("{first}; and {} more", failures.len() - 1),
            _ => failures.concat(),
        };
        Self::new("failing", "syncing fails", detail)
    }

    /// It is news even while syncing fails for another reason, as it does not pass by itself.
    pub fn unlinked(why: String) -> Self {
        Self::new("unlinked", "syncing has stopped", why)
    }

    pub(super) fn broken_config(why: &str) -> Self {
        let detail = "the tasks are planned as they were before; `slotwise check` says more";
        Self::new("config", why, detail)
    }

    pub(super) fn rejected(rejection: &Rejection) -> Self {
        let headline = format!("{} could not be carried out", quoted(&rejection.title));
        Self::new(
            format!("rejected: {}", rejection.event),
            headline,
            &rejection.why,
        )
    }

    /// In one line.
    pub fn sentence(&self) -> String {
        printable(&format!("{}: {}", self.headline, self.detail))
    }
}
