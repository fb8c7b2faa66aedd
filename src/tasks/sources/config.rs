//! The `[tasks]` of the config file.

use std::path::PathBuf;

use crate::config;
use crate::config::{Completion, Rewrite};
use crate::domain::ids::{SourceName, TaskId};
use crate::domain::task::Task;
use crate::tasks::source::{Answer, Error, TaskSource};

pub struct ConfigSource {
    pub path: PathBuf,
    /// From the reading of the file that gave the settings, so that both are of one version. `None` if it is broken.
    pub tasks: Option<Vec<Task>>,
}

impl TaskSource for ConfigSource {
    fn name(&self) -> SourceName {
        SourceName::config()
    }

    fn fetch(&self) -> Answer<'_, Vec<Task>> {
        Box::pin(async {
            self.tasks
                .clone()
                .ok_or_else(|| Error::Unreadable(self.name()))
        })
    }

    fn set_completion<'a>(
        &'a self,
        task: &'a TaskId,
        completion: Completion,
    ) -> Answer<'a, Option<Rewrite>> {
        Box::pin(async move { Ok(config::set_completion(&self.path, task, completion)?) })
    }
}
