//! Google Tasks.

use std::collections::BTreeMap;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use serde_json::{Value, json};

use super::Google;
use super::request::{Refusal, Reply, Request, ok};

pub const MAIN_LIST: &str = "main";

pub struct Tasks {
    /// Titles by id.
    pub lists: BTreeMap<String, String>,
    /// By id. Each has the id of its list as `list`.
    pub all: BTreeMap<String, Value>,
}

impl Default for Tasks {
    fn default() -> Self {
        Self {
            lists: [(MAIN_LIST.into(), "My Tasks".into())].into(),
            all: BTreeMap::new(),
        }
    }
}

impl Google {
    /// Adds one to the main list, as the account's owner, and gives its id.
    pub fn add_task(&mut self, title: &str, fields: Value) -> String {
        let serial = self.next_serial();
        let code = format!("code{serial}");
        let id = URL_SAFE_NO_PAD.encode(&code);
        let task = json!({
            "kind": "tasks#task", "id": id, "title": title, "status": "needsAction", "list": MAIN_LIST,
            "position": format!("{serial:020}"), "webViewLink": format!("https://tasks.google.com/task/{code}?sa=6"),
        });
        self.tasks.all.insert(id.clone(), task);
        self.edit_task(&id, fields);
        id
    }

    pub fn edit_task(&mut self, id: &str, fields: Value) {
        let task = self.tasks.all.get_mut(id).unwrap().as_object_mut().unwrap();
        task.extend(fields.as_object().unwrap().clone());
    }

    pub(super) fn list_task_lists(&self, request: &Request) -> Reply {
        let entry = |(id, title)| json!({"kind": "tasks#taskList", "id": id, "title": title});
        let lists = self.tasks.lists.iter().map(entry).collect();
        self.page(request, json!({"kind": "tasks#taskLists"}), lists)
    }

    /// They come in no useful order.
    pub(super) fn list_tasks(&mut self, request: &Request) -> Reply {
        if !self.tasks.lists.contains_key(&request.list) {
            return Err(Refusal(404, "notFound"));
        }
        if request
            .field("maxResults")
            .parse()
            .is_ok_and(|size: u32| size > 100)
        {
            self.misuse.push("a page of more than 100 tasks".into());
        }
        let is_shown = |task: &&Value| {
            let flags = [
                ("showHidden", "hidden"),
                ("showDeleted", "deleted"),
                ("showAssigned", "assignmentInfo"),
            ];
            let is_allowed =
                |(flag, field)| request.field(flag) == "true" || task.get(field).is_none();
            task["list"] == request.list
                && flags.into_iter().all(is_allowed)
                && (task["status"] != "completed" || request.field("showCompleted") != "false")
        };
        let tasks = self.tasks.all.values().rev().filter(is_shown).cloned();
        self.page(request, json!({"kind": "tasks#tasks"}), tasks.collect())
    }

    pub(super) fn get_task(&self, request: &Request) -> Reply {
        let task = self.tasks.all.get(&request.task);
        let task = task.filter(|task| task["list"] == request.list);
        ok(task.ok_or(Refusal(404, "notFound"))?.clone())
    }

    /// Completing a task completes its subtasks.
    pub(super) fn patch_task(&mut self, request: &Request) -> Reply {
        self.get_task(request)?;
        if request.body.as_object().unwrap().keys().ne(["status"]) {
            self.misuse
                .push(format!("a patch of more than the status: {}", request.body));
        }
        for (id, task) in &mut self.tasks.all {
            let is_below = task["parent"] == request.task && request.body["status"] == "completed";
            if *id == request.task || is_below {
                task["status"] = request.body["status"].clone();
            }
        }
        self.get_task(request)
    }
}
