//! From Google's tasks to items.

use std::collections::{HashMap, HashSet};

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use google_tasks1::api::Task;

use super::calls::COMPLETED;
use crate::domain::source::{Hindrance, Item, ItemState, Origin};
use crate::domain::values::When;
use crate::google::task_code;
use crate::text::safe::quoted;

pub struct List {
    pub id: String,
    pub title: String,
}

/// The open `tasks` of one list, in the order in which the app shows them.
pub fn items(mut tasks: Vec<Task>, list: &List, warnings: &mut Vec<String>) -> Vec<Item> {
    tasks.retain(|task| state(task) == ItemState::Open);
    let position = |task: &Task| task.position.clone().unwrap_or_default();
    let positions: HashMap<_, _> = tasks
        .iter()
        .map(|it| (it.id.clone(), position(it)))
        .collect();
    tasks.sort_by_cached_key(|task| match positions.get(&task.parent) {
        Some(parents) if task.parent.is_some() => (parents.clone(), Some(position(task))),
        _ => (position(task), None),
    });
    let parents: HashSet<&str> = tasks.iter().filter_map(|it| it.parent.as_deref()).collect();
    let with_hindrance = |item: Item| Item {
        hindrance: parents
            .contains(&*item.key)
            .then_some(Hindrance::OpenSubtasks),
        ..item
    };
    let items = tasks.iter().filter_map(|task| item(task, list, warnings));
    items.map(with_hindrance).collect()
}

/// `None` for the blank rows that the apps leave, and for a task that cannot be told from others.
pub fn item(task: &Task, list: &List, warnings: &mut Vec<String>) -> Option<Item> {
    let notes = task.notes.clone().unwrap_or_default();
    let mut lines = task.title.iter().map(String::as_str).chain(notes.lines());
    let text = lines.find(|line| !line.trim().is_empty())?;
    let Some(key) = task.id.as_deref().filter(|id| !id.is_empty()) else {
        warnings.push(format!("{} has no id, and is left out", quoted(text)));
        return None;
    };
    let due = task.due.as_deref().and_then(day);
    if task.due.is_some() && due.is_none() {
        warnings.push(format!(
            "{} is planned without its date, which makes no sense",
            quoted(text)
        ));
    }
    let link = task
        .web_view_link
        .clone()
        .filter(|link| link.starts_with("https://"));
    let origin = Origin::GoogleTasks {
        list: list.id.clone(),
        list_title: list.title.clone(),
        link: link.unwrap_or_default(),
    };
    Some(Item {
        state: state(task),
        due,
        notes: notes.clone(),
        ..Item::new(key, text, origin)
    })
}

fn state(task: &Task) -> ItemState {
    if task.deleted == Some(true) {
        ItemState::Gone
    } else if task.status.as_deref() == Some(COMPLETED) {
        ItemState::Done
    } else {
        ItemState::Open
    }
}

/// It is written as midnight in UTC, and means that date wherever the user is.
fn day(due: &str) -> Option<When> {
    due.get(..10)?.parse().ok()
}

/// Whether the item is a Google task, and one that some of `codes` stand for. Its event in the calendar has such a code.
pub fn has_code(item: &Item, codes: &HashSet<String>) -> bool {
    let Origin::GoogleTasks { link, .. } = &item.origin else {
        return false;
    };
    let of_id = URL_SAFE_NO_PAD.decode(&item.key).ok();
    let of_id = of_id.and_then(|bytes| String::from_utf8(bytes).ok());
    let mut own = task_code(link).into_iter().chain(of_id);
    own.any(|code| codes.contains(&code))
}
