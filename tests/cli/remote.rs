//! The calendar as a remote control: what each edit in Google Calendar means.

use chrono::TimeDelta;
use serde_json::json;

use crate::fake::ME;
use crate::world::{World, at, task, times};

#[test]
fn a_dragged_block_is_pinned_even_outside_its_hours_and_under_a_meeting() {
    let world = World::planned(&[task("essay", "2h", &[])]);
    world.edit(
        &world.only("essay"),
        times(at("sun 20:00"), at("sun 22:00")),
    );
    let dragged = world.only("essay");
    assert_eq!(world.json(&["sync"])["blocks"][0]["pinned"], true);
    world.meeting("sun 19:00", "sun 21:00");
    world.run(&["replan"]);
    world.run(&["sync"]).says("Meeting");
    assert_eq!(world.only("essay"), dragged);
}

#[test]
fn a_block_dragged_beyond_the_horizon_is_not_taken_for_deleted() {
    let world = World::planned(&[task("essay", "1h", &[])]);
    world.edit(
        &world.only("essay"),
        times(at("mon+40 09:00"), at("mon+40 10:00")),
    );
    world.sync();
    assert_eq!(world.only("essay").start, at("mon+40 09:00"));
    world.assert_settled();
}

#[test]
fn a_shortened_future_block_leaves_the_total_as_it_was() {
    let world = World::planned(&[task("essay", "2h", &["start = 2027-01-05"])]);
    world.edit(
        &world.only("essay"),
        times(at("tue 09:00"), at("tue 10:30")),
    );
    let shortened = world.only("essay");
    world.sync();
    assert!(world.blocks().contains(&shortened));
    assert_eq!(world.minutes("essay"), 120);
    world.assert_settled();
}

#[test]
fn the_time_of_a_deleted_future_block_is_never_offered_again() {
    let world = World::planned(&[task("essay", "2h", &[])]);
    let deleted = world.only("essay");
    world.delete(&deleted);
    for command in ["sync", "replan"] {
        world.run(&[command]);
        assert!(
            !world.only("essay").meets(deleted.start, deleted.end),
            "{command}"
        );
    }
    world.assert_settled();
}

#[test]
fn deleting_a_block_of_a_habit_skips_that_one() {
    let world = World::planned(&[task("swim", "1h", &["repeat = \"weekly\""])]);
    let mut blocks = world.blocks();
    world.delete(&blocks.remove(0));
    world.sync();
    assert_eq!(world.blocks(), blocks);
}

#[test]
fn a_deleted_past_block_did_not_happen() {
    let mut world = World::planned(&[task("essay", "2h", &[])]);
    world.now = at("fri+2 08:00");
    assert_eq!(world.sync()["essay"], "done");
    world.delete(&world.only("essay"));
    assert_eq!(world.sync()["essay"], "planned");
    assert_eq!(world.only("essay").start, at("fri+2 09:00"));
}

#[test]
fn a_resized_past_block_is_how_long_it_took() {
    let mut world = World::planned(&[task("essay", "2h", &[])]);
    let block = world.only("essay");
    world.now = at("tue 08:00");
    world.edit(
        &block,
        times(block.start, block.start + TimeDelta::hours(1)),
    );
    assert_eq!(world.sync()["essay"], "planned");
    assert_eq!((world.blocks().len(), world.minutes("essay")), (2, 120));
}

#[test]
fn under_confirm_an_unticked_block_is_planned_again_until_it_is_ticked() {
    let mut world = World::new();
    world.top_lines += "passed = \"confirm\"";
    world.save(&["crossed", "ticked", "forgotten"].map(|key| task(key, "1h", &[])));
    world.link().exits(0);
    world.sync();
    let forgotten = world.only("forgotten");
    world.edit(&world.only("crossed"), json!({"summary": "X crossed"}));
    world.edit(&world.only("ticked"), json!({"summary": "✔ ticked"}));
    world.now = at("mon 20:00");
    world.sync();
    assert_eq!(world.blocks().len(), 3, "the day is not over");
    world.now = at("tue 07:00");
    assert_eq!(
        world.sync().into_values().collect::<Vec<_>>(),
        ["done", "planned", "done"]
    );
    assert_eq!(world.blocks_of("forgotten").len(), 2);
    world.edit(&forgotten, json!({"summary": "x forgotten"}));
    assert_eq!(world.sync()["forgotten"], "done");
    assert_eq!(world.blocks().len(), 3);
}

#[test]
fn done_before_a_title_removes_the_later_blocks() {
    let mut world = World::planned(&[task("essay", "8h", &[])]);
    let second = world.blocks()[1].clone();
    world.now = second.end;
    world.edit(&second, json!({"summary": "DONE essay"}));
    assert_eq!(world.sync()["essay"], "done");
    assert_eq!(world.blocks().last().unwrap().id, second.id);
    world.assert_settled();
}

#[test]
fn a_title_that_only_looks_like_a_mark_is_none() {
    let world = World::planned(&[
        task("deal", "4h", &["title = \"Done deal\""]),
        task("\"x ray\"", "1h", &[]),
    ]);
    world.assert_settled();
    assert!(world.sync().values().all(|state| state == "planned"));
}

#[test]
fn other_edits_are_kept_when_the_block_moves() {
    let world = World::planned(&[task("essay", "1h", &[])]);
    let block = world.only("essay");
    let edits = json!({"summary": "My essay", "description": "Mine", "colorId": "5", "location": "Café", "visibility": "private"});
    world.edit(&block, edits.clone());
    world.meeting("mon 09:00", "mon 17:00");
    world.sync();
    assert_eq!(world.only("My essay").start, at("tue 09:00"));
    let event = world.event(&block);
    for (key, value) in edits.as_object().unwrap() {
        assert_eq!(&event[key], value);
    }
    world.assert_settled();
}

#[test]
fn a_copy_of_a_block_is_the_users_own_and_busy() {
    let world = World::planned(&[task("essay", "1h", &[])]);
    let calendar = world.own_calendar();
    let copy = world.event(&world.only("essay"));
    world.google().add(&calendar, copy);
    world.sync();
    assert_eq!(
        world
            .blocks()
            .iter()
            .map(|block| block.start)
            .collect::<Vec<_>>(),
        [at("mon 09:00"), at("mon 10:00")]
    );
    world.assert_settled();
}

#[test]
fn a_deleted_calendar_comes_back_with_the_same_plan() {
    let world = World::linked(&[task("essay", "5h", &[])]);
    let meeting = world.meeting("mon 09:00", "tue 12:00");
    world.sync();
    let spans = || {
        world
            .blocks()
            .iter()
            .map(|block| (block.start, block.end))
            .collect::<Vec<_>>()
    };
    let before = spans();
    let calendar = world.own_calendar();
    world.google().remove(ME, &meeting);
    world.google().calendars.remove(&calendar);
    world.sync();
    assert_eq!(spans(), before);
    world.assert_settled();
}
