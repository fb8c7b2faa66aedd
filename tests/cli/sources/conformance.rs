//! What every source has to do. The config is held to the part that is not about `[sources]`.

use chrono::TimeDelta;
use serde_json::json;

use super::keepers::{Config, GoogleTasks, Keeper, Markdown, Taskwarrior};
use super::{id_of, lose_database, state_of, tasks_called, titles};
use crate::world::{World, at, task};

macro_rules! suite {
    ($module:ident, $keeper:ident: $($test:ident)*) => {
        mod $module {
            $(#[test]
            fn $test() {
                let mut world = super::World::new();
                if super::Keeper::prepare(&super::$keeper, &mut world) {
                    super::$test(&super::$keeper, &mut world);
                }
            })*
        }
    };
}

macro_rules! suites {
    (all: $($all:ident)*; sources: $($some:ident)*) => {
        suite!(config, Config: $($all)*);
        suite!(google_tasks, GoogleTasks: $($all)* $($some)*);
        suite!(markdown, Markdown: $($all)* $($some)*);
        suite!(taskwarrior, Taskwarrior: $($all)* $($some)*);
    };
}

suites! {
    all:
    tasks_bring_their_length_and_day_and_stay_put
    a_ticked_task_is_done_and_a_deleted_one_keeps_only_its_past
    done_ticks_it_and_can_be_taken_back
    passing_time_writes_nothing
    while_it_cannot_be_read_no_block_is_lost
    the_calendar_outlasts_the_database
    its_text_stays_text;

    sources:
    its_stored_tasks_are_planned_on_while_it_fails
    sudden_emptiness_is_believed_only_after_a_while
    without_complete_nothing_is_written
    a_mark_in_the_calendar_ticks_it_once
    a_tick_that_cannot_be_made_is_made_later
    a_task_that_comes_back_after_its_time_is_planned_anew
    a_weekday_in_a_title_is_fixed_when_first_seen
    a_task_of_the_config_can_wait_for_one
    it_says_where_a_task_is_from_and_is_edited
    with_neither_database_nor_source_nothing_is_deleted
}

/// Linked and planned. Essay takes four hours on Monday, and Memo the usual half hour.
fn begin(keeper: &dyn Keeper, world: &World, keys: &str) {
    save(keeper, world, keys);
    world.link().exits(0);
    keeper.add(world, "Essay [4h]", Some("2027-01-04"));
    keeper.add(world, "Memo", None);
    world.sync();
}

fn save(keeper: &dyn Keeper, world: &World, keys: &str) {
    world.save(&[match keeper.line() {
        Some(line) => format!("[sources.mine]\n{line}\n{keys}\n"),
        None => "[defaults]\nduration = \"30m\"\n".into(),
    }]);
}

fn tasks_bring_their_length_and_day_and_stay_put(keeper: &dyn Keeper, world: &mut World) {
    begin(keeper, world, "");
    assert_eq!([world.minutes("Essay"), world.minutes("Memo")], [240, 30]);
    assert_eq!(state_of(world, "Essay"), "planned");
    world.assert_settled();
    world.meeting("mon 09:00", "mon 17:00");
    assert_eq!(state_of(world, "Essay"), "late");
}

fn a_ticked_task_is_done_and_a_deleted_one_keeps_only_its_past(
    keeper: &dyn Keeper,
    world: &mut World,
) {
    begin(keeper, world, "");
    keeper.add(world, "Third", None);
    keeper.set_ticked(world, "Memo", true);
    assert_eq!(state_of(world, "Memo"), "done");
    let first = world.blocks_of("Essay").remove(0);
    world.now = first.end;
    keeper.delete(world, "Essay");
    assert!(tasks_called(world, "Essay").is_empty());
    assert_eq!(world.blocks_of("Essay"), [first]);
    keeper.set_ticked(world, "Memo", false);
    assert_eq!(state_of(world, "Memo"), "planned");
}

fn done_ticks_it_and_can_be_taken_back(keeper: &dyn Keeper, world: &mut World) {
    begin(keeper, world, "complete = true");
    world.run(&["done", "memo"]);
    assert!(keeper.is_ticked(world, "Memo") && !keeper.is_ticked(world, "Essay"));
    let ticked = keeper.contents(world);
    world.run(&["done", "memo"]);
    assert_eq!(state_of(world, "Memo"), "done");
    assert_eq!(keeper.contents(world), ticked);
    world.run(&["done", "memo", "--undo"]);
    assert!(!keeper.is_ticked(world, "Memo"));
    assert_eq!(state_of(world, "Memo"), "planned");
}

fn passing_time_writes_nothing(keeper: &dyn Keeper, world: &mut World) {
    begin(keeper, world, "complete = true");
    let before = keeper.contents(world);
    world.edit(&world.only("Memo"), json!({"summary": "✓ Memo"}));
    world.now = at("thu 08:00");
    assert_eq!(state_of(world, "Essay"), "done");
    assert_eq!(keeper.contents(world), before);
}

fn while_it_cannot_be_read_no_block_is_lost(keeper: &dyn Keeper, world: &mut World) {
    begin(keeper, world, "");
    let blocks = world.blocks();
    keeper.set_readable(world, false);
    world.fail(&["sync"]);
    assert_eq!(world.blocks(), blocks);
    keeper.set_readable(world, true);
    world.assert_settled();
}

fn the_calendar_outlasts_the_database(keeper: &dyn Keeper, world: &mut World) {
    begin(keeper, world, "");
    world.now = world.blocks_of("Essay")[0].end;
    world.sync();
    let blocks = world.blocks();
    lose_database(world);
    world.sync();
    assert_eq!(world.blocks(), blocks);
}

fn its_text_stays_text(keeper: &dyn Keeper, world: &mut World) {
    begin(keeper, world, "complete = true");
    let title = "=1+1 <b> $(id) done rc.x=1 \"; --";
    keeper.add(world, &format!("{title} a"), None);
    let id = id_of(world, &format!("{title} a"));
    assert_eq!(world.minutes(&format!("{title} a")), 30);
    world.run(&["report", "--csv"]).says("'=1+1");
    world.run(&["done", &id]);
    world.sync();
    assert_eq!(titles(world), ["Essay", "Memo"]);
}

fn its_stored_tasks_are_planned_on_while_it_fails(keeper: &dyn Keeper, world: &mut World) {
    begin(keeper, world, "");
    keeper.set_readable(world, false);
    world.meeting("mon 09:00", "mon 17:00");
    save(keeper, world, "duration = \"45m\"");
    world
        .fail(&["sync"])
        .says("cannot read the source \"mine\"");
    assert_eq!([world.minutes("Essay"), world.minutes("Memo")], [240, 45]);
    world.assert_clear();
    world.fail(&["status"]).says("\"mine\"");
    world.fail(&["doctor"]).says("under [sources.mine]");
}

fn sudden_emptiness_is_believed_only_after_a_while(keeper: &dyn Keeper, world: &mut World) {
    world.now = at("mon 05:00");
    begin(keeper, world, "");
    keeper.wipe(world);
    for _ in 0..2 {
        world
            .run(&["sync"])
            .says("planned as they were until 06:00");
        assert_eq!(titles(world), ["Essay", "Memo"]);
    }
    world.now += TimeDelta::hours(1);
    world.run(&["sync"]).lacks("warning");
    assert_eq!(titles(world), [""; 0]);
}

fn without_complete_nothing_is_written(keeper: &dyn Keeper, world: &mut World) {
    begin(keeper, world, "");
    let before = keeper.contents(world);
    world.edit(
        &world.blocks_of("Essay")[0],
        json!({"summary": "done Essay"}),
    );
    world.run(&["done", "Memo"]).says("stays open in");
    assert_eq!(
        [state_of(world, "Essay"), state_of(world, "Memo")],
        ["done"; 2]
    );
    lose_database(world);
    assert_eq!(
        [state_of(world, "Essay"), state_of(world, "Memo")],
        ["done"; 2]
    );
    world.run(&["done", "Memo", "--undo"]);
    assert_eq!(state_of(world, "Memo"), "planned");
    assert_eq!(keeper.contents(world), before);

    keeper.set_ticked(world, "Memo", true);
    world.sync();
    world
        .fail(&["done", "Memo", "--undo"])
        .says("open it again there");
}

fn a_mark_in_the_calendar_ticks_it_once(keeper: &dyn Keeper, world: &mut World) {
    begin(keeper, world, "complete = true");
    world.edit(
        &world.blocks_of("Essay")[0],
        json!({"summary": "done Essay"}),
    );
    world.run(&["plan"]);
    assert!(!keeper.is_ticked(world, "Essay"));
    world.run(&["sync"]).says("ticked \"Essay\"");
    assert!(keeper.is_ticked(world, "Essay") && !keeper.is_ticked(world, "Memo"));

    keeper.set_ticked(world, "Essay", false);
    let reopened = keeper.contents(world);
    assert_eq!(state_of(world, "Essay"), "planned");
    world.assert_settled();
    assert_eq!(keeper.contents(world), reopened);
    assert_eq!(world.minutes("Essay") + world.minutes("done Essay"), 240);
}

fn a_tick_that_cannot_be_made_is_made_later(keeper: &dyn Keeper, world: &mut World) {
    begin(keeper, world, "complete = true");
    world.edit(&world.only("Memo"), json!({"summary": "done Memo"}));
    keeper.set_readable(world, false);
    world.fail(&["sync"]);
    world.fail(&["done", "Essay"]).says("\"mine\"");
    keeper.set_readable(world, true);
    world.sync();
    assert!(keeper.is_ticked(world, "Memo") && keeper.is_ticked(world, "Essay"));
}

fn a_task_that_comes_back_after_its_time_is_planned_anew(keeper: &dyn Keeper, world: &mut World) {
    begin(keeper, world, "");
    let first = id_of(world, "Memo");
    world.now = at("tue 08:00");
    keeper.set_ticked(world, "Memo", true);
    world.sync();
    world.now = at("thu 08:00");
    keeper.set_ticked(world, "Memo", false);
    assert_eq!(
        tasks_called(world, "Memo"),
        [[format!("{first}.2"), "planned".into()]]
    );
    let blocks = world.blocks();
    lose_database(world);
    assert_eq!(state_of(world, "Memo"), "planned");
    assert_eq!(world.blocks(), blocks);
}

fn a_weekday_in_a_title_is_fixed_when_first_seen(keeper: &dyn Keeper, world: &mut World) {
    begin(keeper, world, "");
    keeper.add(world, "Slides 1h from thursday due thursday", None);
    world.sync();
    assert_eq!(world.only("Slides").start, at("thu 09:00"));
    world.meeting("thu 09:00", "thu 17:00");
    world.sync();
    world.now = at("fri 08:00");
    assert_eq!(state_of(world, "Slides"), "late");
    assert_eq!(world.only("Slides").start, at("fri 09:00"));
}

fn a_task_of_the_config_can_wait_for_one(keeper: &dyn Keeper, world: &mut World) {
    begin(keeper, world, "");
    let by_id = format!("after = \"{}\"", id_of(world, "Essay"));
    let tied = [
        task("first", "15m", &[&by_id, "priority = \"critical\""]),
        task("second", "15m", &["after = \"mine:essay\""]),
        task("third", "15m", &["needs = \"mine:Esay\""]),
    ];
    save(keeper, world, &tied.concat());
    world.run(&["sync"]).says("did you mean \"mine:Essay\"?");
    let end = world.blocks_of("Essay").last().unwrap().end;
    assert!(world.only("first").start >= end && world.only("second").start >= end);
    assert_eq!(world.minutes("third"), 15);

    keeper.set_ticked(world, "Essay", true);
    world.sync();
    world.now += TimeDelta::days(60);
    world
        .run(&["sync"])
        .lacks("\"first\" is tied")
        .lacks("\"second\" is tied");
}

fn it_says_where_a_task_is_from_and_is_edited(keeper: &dyn Keeper, world: &mut World) {
    begin(keeper, world, "");
    world.meeting("mon 09:00", "mon 17:00");
    world.sync();
    let before = (keeper.contents(world), world.config_text());
    world
        .run(&["check"])
        .says("The source mine")
        .says("2 open tasks from");
    world.run(&["doctor"]).says("has 2 open tasks from");
    let why = world.json(&["why", "Essay"]);
    let place = why["origin"]["place"].as_str().unwrap();
    world
        .run(&["why", "Essay"])
        .says(&format!("change it in {place}"));
    for command in [
        &["edit", "Essay", "--due", "friday"][..],
        &["remove", "Essay"],
        &["why", "Essay", "--apply", "1"],
    ] {
        world
            .fail(command)
            .says(&format!("comes from {place}; change it there"));
    }
    world.edit(
        &world.blocks_of("Essay")[0],
        json!({"summary": "+1h Essay"}),
    );
    world.run(&["sync"]).says("change its estimate there");
    world.run(&["tidy"]);
    assert_eq!((keeper.contents(world), world.config_text()), before);
}

fn with_neither_database_nor_source_nothing_is_deleted(keeper: &dyn Keeper, world: &mut World) {
    begin(keeper, world, "");
    let blocks = world.blocks();
    lose_database(world);
    keeper.set_readable(world, false);
    world.fail(&["sync"]).says("the plan stays as it is");
    keeper.set_readable(world, true);
    world.sync();
    assert_eq!(world.blocks(), blocks);

    lose_database(world);
    keeper.wipe(world);
    world.fail(&["sync"]).says("has no open task");
    assert_eq!(world.blocks(), blocks);
}
