//! Ties of the config's tasks to those of a source, as in `after = "notes:draft"`.

use std::collections::{BTreeSet, HashMap};

use super::definition::define;
use crate::domain::ids::TaskId;
use crate::domain::source::{Record, SourceSettings};
use crate::domain::task::Task;
use crate::domain::values::plain;
use crate::text::safe::quoted;
use crate::text::suggest::closest;

/// The names by which the config ties its tasks to those of one source, without the source's own.
pub struct Names<'a> {
    settings: &'a SourceSettings,
    plain: BTreeSet<String>,
}

impl<'a> Names<'a> {
    pub fn new(own: &[Task], settings: &'a SourceSettings) -> Self {
        let ties = own.iter().flat_map(Task::ties);
        let names = ties.filter_map(|tie| settings.name.name_in(tie));
        Self {
            settings,
            plain: names.map(plain).collect(),
        }
    }

    /// It may lack the source's own.
    pub fn one(name: &str, settings: &'a SourceSettings) -> Self {
        Self {
            settings,
            plain: [plain(settings.name.name_in(name).unwrap_or(name))].into(),
        }
    }

    pub fn has(&self, record: &Record) -> bool {
        let is_among = |name: String| self.plain.contains(&plain(&name));
        !self.plain.is_empty() && names_of(record, &define(record, self.settings)).any(is_among)
    }

    /// Puts ids in the place of these names in `own`. A tie to none of the `listed` tasks goes, with a warning.
    pub fn resolve(&self, own: &mut [Task], listed: &[(&Record, Task)]) -> Vec<String> {
        if self.plain.is_empty() {
            return Vec::new();
        }
        // Of several with one name, the first that is open.
        let mut by_name: HashMap<String, &Task> = HashMap::new();
        for (record, task) in listed {
            for name in names_of(record, task).flat_map(|name| [plain(&name), name]) {
                let held = by_name.entry(name).or_insert(task);
                if held.done && !task.done {
                    *held = task;
                }
            }
        }
        let mut warnings = Vec::new();
        for task in own {
            let mut unknown = BTreeSet::new();
            task.retie(|tie| {
                let Some(name) = self.settings.name.name_in(tie) else {
                    return Some(tie.clone());
                };
                let found = by_name.get(name).or_else(|| by_name.get(&plain(name)));
                unknown.extend(found.is_none().then(|| tie.clone()));
                Some(found?.id.clone())
            });
            let unknown = unknown.iter().filter(|_| !task.done);
            warnings.extend(unknown.map(|tie| self.warning(task, tie, listed)));
        }
        warnings
    }

    fn warning(&self, task: &Task, tie: &TaskId, listed: &[(&Record, Task)]) -> String {
        let source = &self.settings.name;
        let typed = source.name_in(tie).unwrap_or(tie);
        let titles = listed.iter().map(|(_, task)| task.title.as_str());
        let aliases = listed.iter().filter_map(|(it, _)| it.item.alias.as_deref());
        let guess = closest(typed, aliases.chain(titles))
            .map(|name| format!("; did you mean {}?", quoted(&format!("{source}:{name}"))));
        format!(
            "{} is tied to {}, which is not among the tasks that are planned, so the tie has no effect{}",
            quoted(&task.id),
            quoted(tie),
            guess.unwrap_or_default()
        )
    }
}

fn names_of(record: &Record, task: &Task) -> impl Iterator<Item = String> {
    let id = task.source.name_in(&task.id).map(str::to_owned);
    let names = [record.item.key.clone(), task.title.clone()];
    id.into_iter().chain(record.item.alias.clone()).chain(names)
}
