//! The warning sign, today's notice of trouble, and the one that lies ahead.

use serde_json::{Value, json};

use crate::fake::ME;
use crate::process::wait_until;
use crate::world::{World, at, task};

fn grant() -> [String; 1] {
    [task("grant", "4h", &["due = 2027-01-05"])]
}

/// With a task that a meeting makes late. Gives the meeting too.
fn in_trouble() -> (World, String) {
    let mut world = World::new();
    world.google_lines = "notices = true\n".into();
    world.save(&grant());
    world.link().exits(0);
    let meeting = world.meeting("mon 09:00", "tue 15:00");
    world.sync();
    (world, meeting)
}

/// In all calendars, by date.
fn notices(world: &World) -> Vec<Value> {
    let google = world.google();
    let events = google.calendars.values().flat_map(|it| it.live());
    let mut notices = Vec::from_iter(events.filter(|it| it["start"]["date"].is_string()).cloned());
    notices.sort_by_key(|event| event["start"]["date"].to_string());
    notices
}

/// Each notice's day in January.
fn days(world: &World) -> Vec<u32> {
    let day = |event: &Value| {
        event["start"]["date"].as_str().unwrap()[8..]
            .parse()
            .unwrap()
    };
    notices(world).iter().map(day).collect()
}

#[test]
fn trouble_shows_with_its_fix_while_it_lasts() {
    let (mut world, meeting) = in_trouble();
    assert_eq!(
        [world.minutes("grant"), world.minutes("⚠ grant")],
        [120, 120]
    );
    let today = &notices(&world)[0];
    assert_eq!(today["summary"], "⚠ Slotwise: \"grant\" is late");
    assert!(
        today["description"]
            .as_str()
            .unwrap()
            .contains("• due = \"2027-01-06\"")
    );
    assert!(
        notices(&world)
            .iter()
            .all(|it| it["transparency"] == "transparent")
    );
    world.now = at("mon 12:00");
    world.assert_settled();

    world.now = at("tue 08:00");
    world.sync();
    assert_eq!(days(&world), [5, 8]);
    world.edit(
        &world.only("⚠ grant"),
        json!({"summary": "⚠\u{fe0f} grant, part 2"}),
    );
    world.google().remove(ME, &meeting);
    world.sync();
    assert_eq!(
        (world.minutes("grant, part 2"), days(&world)),
        (120, vec![8])
    );
    world.assert_settled();
}

#[test]
fn a_quiet_day_costs_one_write_and_a_quiet_cycle_no_request() {
    let (mut world, _) = in_trouble();
    world.save(&[]);
    world.sync();
    world.now = at("tue 08:00");
    let writes = world.google().writes();
    world.sync();
    assert_eq!(world.google().writes(), writes + 1);
    let lists = world.google().count("events.list");
    world.assert_settled();
    assert_eq!(world.google().count("events.list"), lists + 2);
}

#[test]
fn they_are_never_busy_and_never_doubled() {
    let (mut world, _) = in_trouble();
    let (calendar, blocks) = (world.own_calendar(), world.blocks());
    for notice in notices(&world) {
        let edit = json!({"transparency": "opaque", "extendedProperties": null});
        world
            .google()
            .edit(&calendar, notice["id"].as_str().unwrap(), edit);
    }
    world.lose_database();
    world.save(&[
        grant()[0].clone(),
        "[[events]]\nall_day = true\nbusy = true".into(),
    ]);
    assert_eq!(world.json(&["sync"])["busy"].as_array().unwrap().len(), 1);
    assert_eq!((world.blocks(), days(&world)), (blocks, vec![4, 7]));

    world.now = at("mon+10 08:00");
    world.lose_database();
    world.save(&[]);
    world.sync();
    assert_eq!(days(&world), [18]);
}

#[test]
fn they_go_with_a_purge_with_the_setting_and_with_the_blocks() {
    let (mut world, _) = in_trouble();
    world.lose_database();
    world.run(&["purge"]);
    assert!(notices(&world).is_empty());
    world.sync();
    assert_eq!(days(&world), [4, 7]);

    let former = world.own_calendar();
    world.google_lines += "calendar = 'primary'\n";
    world.save(&grant());
    world.link().exits(0);
    world.sync();
    assert_eq!(days(&world), [4, 7]);
    assert_eq!(world.google().calendars[&former].live().count(), 0);

    world.google_lines = "calendar = 'primary'\n".into();
    world.save(&grant());
    world.sync();
    assert!(notices(&world).is_empty());
    world.assert_settled();
}

#[test]
fn a_calendar_that_cannot_be_read_is_trouble_too() {
    let (world, meeting) = in_trouble();
    world.google().remove(ME, &meeting);
    world.sync();
    world.save(&[grant()[0].clone(), "[ics]\nbusy = ['gone.ics']".into()]);
    world.fail(&["sync"]);
    let today = notices(&world)[0].to_string();
    assert!(
        today.contains("syncing fails") && today.contains("gone.ics"),
        "{today}"
    );
    let writes = world.google().writes();
    world.fail(&["sync"]);
    assert_eq!(world.google().writes(), writes);
    world.save(&[grant()[0].clone(), "[ics]\nbusy = ['other.ics']".into()]);
    world.fail(&["sync"]);
    assert!(notices(&world)[0].to_string().contains("other.ics"));
}

#[test]
fn so_is_a_broken_config_under_the_daemon() {
    let (world, _) = in_trouble();
    let daemon = "[daemon]\nsync = '1s'\nweb = false".to_owned();
    world.save(std::slice::from_ref(&daemon));
    world.sync();
    world.save(&[daemon, task("a", "soonish", &[])]);
    let _daemon = world.start(&["run"]);
    wait_until("there is a notice", || days(&world) == [4, 7]);
    assert_eq!(
        notices(&world)[0]["summary"],
        "⚠ Slotwise: the config has a mistake in line 11"
    );
}
