//! `[defaults]` and `[projects]`: the keys that a task takes where it has none of its own.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::entry::Entry;
use super::names::{definitions, unknown};
use super::table::Table;
use super::work::cap;
use crate::config::diagnostics::syntax::toml_key;
use crate::config::keys::{self, Section};
use crate::domain::plan_settings::Caps;
use crate::domain::values::{ParseError, plain};

/// The keys of a task, and of its `prefer`.
pub struct Defaults<'a> {
    pub task: Rc<Table<'a>>,
    pub prefer: Rc<Table<'a>>,
}

pub struct Project<'a> {
    pub name: &'a str,
    /// Shared by its tasks, and so none of their defaults.
    caps: Caps,
    pub defaults: Defaults<'a>,
}

pub struct Projects<'a> {
    /// For a task that has no project.
    pub defaults: Defaults<'a>,
    /// By their [`plain`] names.
    projects: BTreeMap<String, Project<'a>>,
}

impl<'a> Projects<'a> {
    pub fn read(root: &Table<'a>) -> Self {
        let (task, prefer) = shared(root.get("defaults"), &keys::TASK);
        let defaults = Defaults {
            task: Rc::new(task),
            prefer: Rc::new(prefer),
        };
        let project = |(key, entry): (String, Entry<'a>)| {
            let (task, prefer) = shared(Some(entry), &keys::TASK);
            let caps = caps(&task);
            let task = task
                .omitting(&["max_per_day", "max_per_week"])
                .without(&["project"], |_| {
                    ParseError::new("a project cannot be part of another", "remove this line")
                });
            let defaults = Defaults {
                task: Rc::new(task.or(&defaults.task)),
                prefer: Rc::new(prefer.or(&defaults.prefer)),
            };
            let name = entry.name;
            (
                key,
                Project {
                    name,
                    caps,
                    defaults,
                },
            )
        };
        let projects = definitions(root.get("projects"))
            .into_iter()
            .map(project)
            .collect();
        Self { defaults, projects }
    }

    /// Those of `[defaults]` too.
    pub fn all_defaults(&self) -> impl Iterator<Item = &Defaults<'a>> {
        let of_projects = self.projects.values().map(|project| &project.defaults);
        [&self.defaults].into_iter().chain(of_projects)
    }

    /// Those of a task that names no project.
    pub fn usual(&self) -> &Defaults<'a> {
        let project = self.of(&self.defaults.task);
        project.map_or(&self.defaults, |project| &project.defaults)
    }

    pub fn caps(&self) -> BTreeMap<String, Caps> {
        let projects = self.projects.values();
        projects
            .map(|project| (project.name.to_owned(), project.caps))
            .collect()
    }

    /// The one that a task's own keys name, or else `[defaults]`.
    pub fn of(&self, task: &Table<'a>) -> Option<&Project<'a>> {
        let entry = task
            .own("project")
            .or_else(|| self.defaults.task.own("project"))?;
        let typed = entry.written().map(|text| plain(&text)).unwrap_or_default();
        if let Some(project) = self.projects.get(&typed) {
            return Some(project);
        }
        let typed = entry.unless_off()?.word()?;
        entry.lacks(entry.value_span(), || {
            let known = self.projects.values().map(|project| project.name);
            let fix = format!("add a line that says [projects.{}]", toml_key(&typed));
            unknown("project", &typed, known, &fix)
        })
    }
}

/// The keys of `entry`, and of its `prefer`, as defaults.
pub fn shared<'a>(entry: Option<Entry<'a>>, section: &'static Section) -> (Table<'a>, Table<'a>) {
    let error = |entry: Entry| {
        let cause = format!(
            "{} is about one task, and has no default",
            entry.quoted_name()
        );
        ParseError::new(cause, "write it in that task")
    };
    let task = Table::of(entry, section).without(&keys::ABOUT_ONE_TASK, error);
    let prefer = task.section("prefer", &keys::PREFER);
    (task, prefer.without(&keys::ABOUT_ONE_TASK, error))
}

pub fn caps(table: &Table) -> Caps {
    Caps {
        per_day: table.read("max_per_day", cap),
        per_week: table.read("max_per_week", cap),
    }
}
