//! Google Tasks.

use serde_json::json;

use super::{id_of, lose_database, state_of, tasks_called, titles};
use crate::fake::{Effect, Fault, ME};
use crate::world::{World, at, task, times};

fn phone(lists: &str, keys: &str) -> String {
    format!("[sources.phone]\ngoogle_tasks = {lists}\n{keys}\n")
}

fn linked(keys: &str) -> World {
    World::linked(&[phone("true", keys)])
}

#[test]
fn link_asks_for_the_least_and_a_link_without_it_still_serves_the_calendar() {
    let world = World::linked(&[task("a", "1h", &[])]);
    world.google().add_task("Call", json!({}));
    world.save(&[task("a", "1h", &[]), phone("true", "")]);
    world
        .fail(&["sync"])
        .says("read your tasks (tasks.readonly): run `slotwise link` again");
    assert_eq!(titles(&world), ["a"]);
    world.fail(&["doctor"]).says("tasks.readonly");

    world.link().exits(0).says("tasks.readonly");
    world.save(&[phone("true", "complete = true")]);
    world.sync();
    world
        .fail(&["done", "Call"])
        .says("run `slotwise link` again");
    world.link().exits(0).lacks("tasks.readonly");
    world.run(&["sync"]).says("ticked \"Call\"");
}

#[test]
fn every_page_is_read_in_the_apps_order_with_assigned_tasks_and_without_blank_ones() {
    let world = linked("");
    let mut google = world.google();
    google.page_size = Some(2);
    let first = google.add_task("A", json!({"notes": "Room <b>"}));
    google.add_task("C", json!({"assignmentInfo": {"surfaceType": "DOCUMENT"}}));
    google.add_task("", json!({}));
    google.add_task("B", json!({"parent": first}));
    google.add_task("D", json!({"due": "soon", "links": 7}));
    drop(google);
    world
        .run(&["sync"])
        .says("\"D\" is planned without its date");
    let order = Vec::from_iter(world.blocks().into_iter().map(|block| block.title));
    assert_eq!(order, ["A", "B", "C", "D"]);
    assert!(
        world.event(&world.only("A"))["description"]
            .to_string()
            .contains("Room &lt;b>")
    );
}

#[test]
fn a_day_is_that_date_west_of_greenwich_too() {
    let mut world = World::new();
    world.top_lines = "timezone = \"America/Los_Angeles\"\n".into();
    world.save(&[phone("true", "")]);
    world.link().exits(0);
    world.now = at("mon 17:00");
    world
        .google()
        .add_task("Report [2h]", json!({"due": "2027-01-04T00:00:00.000Z"}));
    assert_eq!(state_of(&world, "Report"), "planned");
}

#[test]
fn a_task_stays_itself_in_another_list_and_under_another_title() {
    let world = linked("");
    world
        .google()
        .tasks
        .lists
        .insert("work".into(), "Work".into());
    let task = world.google().add_task("Report [3h]", json!({}));
    let id = id_of(&world, "Report");
    world.google().edit_task(&task, json!({"list": "work"}));
    world.assert_settled();
    world
        .google()
        .edit_task(&task, json!({"title": "Summary [3h]"}));
    assert_eq!(id_of(&world, "Summary"), id);
    lose_database(&world);
    assert_eq!(id_of(&world, "Summary"), id);
    world
        .google()
        .edit_task(&task, json!({"list": "main", "status": "completed"}));
    assert_eq!(state_of(&world, "Summary"), "done");
}

#[test]
fn a_list_that_is_not_there_is_named_and_a_task_of_two_sources_is_the_firsts() {
    let world = World::linked(&[phone("\"My Task\"", "")]);
    world.google().add_task("Call", json!({}));
    world
        .fail(&["sync"])
        .says("no list \"My Task\"; did you mean \"My Tasks\"?");
    world.save(&[
        phone("\"main\"", "duration = \"1h\""),
        "[sources.rest]\ngoogle_tasks = true".into(),
    ]);
    world.sync();
    assert_eq!(world.minutes("Call"), 60);
}

#[test]
fn absence_from_a_listing_is_never_done() {
    let world = linked("");
    let task = world.google().add_task("Call", json!({}));
    world.google().add_task("Other", json!({}));
    world.sync();
    world.google().edit_task(&task, json!({"hidden": true}));
    world.assert_settled();
    world
        .google()
        .faults
        .push(Fault::new("tasks.get", Effect::Error(403, "forbidden")));
    world.run(&["sync"]).says("finds out what became of 1 task");
    assert_eq!(titles(&world), ["Call", "Other"]);
    world.google().tasks.all.remove(&task);
    assert!(tasks_called(&world, "Call").is_empty());
}

#[test]
fn neither_its_quota_nor_an_outage_stops_the_calendar() {
    let world = linked("");
    world.google().add_task("Call", json!({}));
    world.google().faults.push(Fault::new(
        "tasks.list",
        Effect::Error(403, "quotaExceeded"),
    ));
    world.sync();
    let effects = [
        (Effect::Error(403, "dailyLimitExceeded"), "mon"),
        (Effect::Error(503, "backendError"), "tue"),
        (Effect::Raw(200, "{}"), "wed"),
    ];
    for (effect, day) in effects {
        world.google().faults = vec![Fault::new("tasks.list", effect).always()];
        world.meeting(&format!("{day} 09:00"), &format!("{day} 17:00"));
        world.fail(&["sync"]).says("\"phone\"");
        assert!(world.only("Call").start > at(&format!("{day} 17:00")));
    }
}

#[test]
fn a_task_is_left_to_its_own_event_for_as_long_as_it_has_a_time() {
    let world = linked("");
    let show = |task: &str, kind: &str, day: &str| {
        let mut google = world.google();
        let link = google.tasks.all[task]["webViewLink"]
            .as_str()
            .unwrap()
            .replace("?sa=6", "");
        let mut event = times(at(&format!("{day} 10:00")), at(&format!("{day} 11:00")));
        event["eventType"] = kind.into();
        event["description"] = format!("Aufgabe: {link}").into();
        google.add(ME, event)
    };
    let [near, far, linked] =
        [("Near", "01-05"), ("Far", "03-02"), ("Linked", "01-05")].map(|(title, day)| {
            world
                .google()
                .add_task(title, json!({"due": format!("2027-{day}T00:00:00.000Z")}))
        });
    let event = show(&near, "focusTime", "tue");
    show(&far, "focusTime", "tue+8");
    show(&linked, "default", "wed");
    world.sync();
    world.assert_settled();
    assert_eq!(titles(&world), ["Linked"]);
    world.run(&["check"]).says("does not plan 2 with a time");
    world
        .google()
        .edit(ME, &event, json!({"status": "cancelled"}));
    world.sync();
    assert_eq!(titles(&world), ["Linked", "Near"]);
    show(&near, "focusTime", "tue");
    world.run(&["sync"]).says("has a time of its own");
}

#[test]
fn a_parent_is_ticked_only_once_that_ticks_no_subtask() {
    let world = linked("complete = true");
    let parent = world.google().add_task("Move", json!({}));
    world.sync();
    let child = world.google().add_task("Pack", json!({"parent": parent}));
    world
        .run(&["done", "Move"])
        .says("would tick its open subtasks too");
    assert_eq!(
        (titles(&world), world.google().count("tasks.patch")),
        (vec!["Pack".into()], 0)
    );
    world
        .google()
        .edit_task(&child, json!({"status": "completed"}));
    world.sync();
    assert_eq!(world.google().tasks.all[&parent]["status"], "completed");
}

#[test]
fn a_tick_whose_reply_is_lost_is_not_sent_again() {
    let world = linked("complete = true");
    world.google().add_task("Call", json!({}));
    world
        .google()
        .faults
        .push(Fault::new("tasks.patch", Effect::Lost));
    world.run(&["done", "Call"]);
    assert_eq!(world.google().count("tasks.patch"), 1);
}

#[test]
fn a_task_that_has_had_its_time_is_planned_again_once_it_is_put_off() {
    let mut world = linked("");
    let task = world
        .google()
        .add_task("Taxes", json!({"due": "2027-01-04T00:00:00.000Z"}));
    world.sync();
    world.now = at("tue 08:00");
    world.google().edit_task(&task, json!({"title": "Taxes!"}));
    assert_eq!(state_of(&world, "Taxes!"), "done");
    world
        .google()
        .edit_task(&task, json!({"due": "2027-01-08T00:00:00.000Z"}));
    assert_eq!(state_of(&world, "Taxes!"), "planned");
    world.assert_settled();
}
