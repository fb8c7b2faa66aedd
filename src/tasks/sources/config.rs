//! The `[tasks]` of the config file.

use std::path::PathBuf;

use crate::config;
use crate::config::{Completion, Rewrite};
use crate::domain::ids::SourceName;
use crate::domain::task::Task;
use crate::tasks::source::{Answer, Error, Listing, TaskSource};

pub struct ConfigSource {
    pub path: PathBuf,
    /// From the reading of the file that gave the settings, so that both are of one version. Or why there is none.
    pub tasks: Result<Vec<Task>, String>,
}

impl TaskSource for ConfigSource {
    type Entry = Task;

    fn fetch<'a>(&'a self, _: &'a [Task]) -> Answer<'a, Listing<Task>> {
        Box::pin(async {
            let tasks = self.tasks.clone();
            Ok(Listing {
                entries: tasks.map_err(|why| Error::unreadable(&SourceName::config(), why))?,
                warnings: Vec::new(),
            })
        })
    }

    fn set_completion<'a>(
        &'a self,
        task: &'a Task,
        completion: Completion,
    ) -> Answer<'a, Option<Rewrite>> {
        Box::pin(async move { Ok(config::set_completion(&self.path, &task.id, completion)?) })
    }
}
