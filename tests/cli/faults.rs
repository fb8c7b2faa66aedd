//! Google fails, or the process dies: nothing is doubled, nothing is lost, and the next cycle settles.

use std::fs;
use std::time::{Duration, Instant};

use serde_json::json;

use crate::fake::{Effect, Fault, ME};
use crate::process::wait_until;
use crate::world::{World, at, task, times};

const WRITES: [&str; 3] = ["events.insert", "events.patch", "events.delete"];

fn tasks(keys: [&str; 3]) -> [String; 3] {
    keys.map(|key| task(key, "1h", &[]))
}

/// A world whose next cycle has to add `new`, move two blocks and remove `old`.
fn with_writes_due() -> World {
    let world = World::planned(&tasks(["one", "two", "old"]));
    world.save(&tasks(["one", "two", "new"]));
    world.meeting("mon 09:00", "mon 17:00");
    world
}

#[track_caller]
fn assert_whole(world: &World) {
    assert_eq!(world.google().faults.len(), 0, "a fault never struck");
    assert_eq!(
        ["one", "two", "new", "old"].map(|title| world.minutes(title)),
        [60, 60, 60, 0]
    );
    world.assert_clear();
    world.assert_settled();
    let blocks = world.json(&["agenda"])["blocks"].take();
    assert!(
        blocks
            .as_array()
            .unwrap()
            .iter()
            .all(|block| block["pinned"] == false),
        "its write passed for the user's"
    );
}

/// One cycle gets past this effect at every kind of call, and past those of the first cycle.
fn is_overcome(effect: Effect) {
    let world = World::linked(&tasks(["one", "two", "old"]));
    let faults = |calls: &[&'static str]| {
        calls
            .iter()
            .map(|call| Fault::new(call, effect.clone()))
            .collect()
    };
    world.google().faults = faults(&["calendarList.list", "calendars.insert", "events.list"]);
    world.sync();
    assert_eq!(world.google().faults.len(), 0);
    world.save(&tasks(["one", "two", "new"]));
    world.meeting("mon 09:00", "mon 17:00");
    world.google().faults = faults(&WRITES);
    world.sync();
    assert_whole(&world);
}

#[test]
fn rate_limits_are_waited_out() {
    is_overcome(Effect::Error(403, "userRateLimitExceeded"));
}

#[test]
fn a_gateways_error_page_is_retried() {
    is_overcome(Effect::Raw(502, "<html>Bad Gateway</html>"));
}

#[test]
fn a_success_that_says_nothing_is_retried() {
    is_overcome(Effect::Raw(200, "{}"));
}

#[test]
fn a_token_that_is_turned_down_is_refreshed() {
    is_overcome(Effect::Error(401, "authError"));
}

#[test]
fn one_not_found_is_doubted() {
    is_overcome(Effect::Error(404, "notFound"));
}

#[test]
fn a_lost_reply_doubles_nothing() {
    is_overcome(Effect::Lost);
}

#[test]
fn trouble_at_the_token_endpoint_is_not_taken_for_a_dead_link() {
    let world = World::planned(&tasks(["one", "two", "new"]));
    world.google().sign_in.expire_access();
    world.google().faults = [
        Effect::Error(503, "backendError"),
        Effect::Raw(200, "{\"access_token\": \"a\\nb\"}"),
    ]
    .map(|effect| Fault::new("token", effect))
    .into();
    assert_eq!(world.sync().len(), 3);
    assert_whole(&world);
}

#[test]
fn retry_after_is_kept_and_a_long_one_ends_the_cycle() {
    let world = with_writes_due();
    let before = world.blocks();
    world.google().faults = vec![Fault::new("", Effect::RetryAfter(3600)).always()];
    world.google().calls.clear();
    world.fail(&["sync"]).says("429").lacks("slotwise link");
    assert_eq!(world.google().calls.len(), 1);
    assert_eq!(world.blocks(), before);
    world.fail(&["status"]);

    world.google().faults = vec![Fault::new("events.list", Effect::RetryAfter(1))];
    let started = Instant::now();
    world.sync();
    assert!(started.elapsed() >= Duration::from_secs(1));
    assert_whole(&world);
}

#[test]
fn a_calendar_that_cannot_be_read_whole_changes_nothing() {
    let world = with_writes_due();
    let before = world.blocks();
    for (effect, words) in [
        (
            Effect::Error(403, "accessNotConfigured"),
            "enable the Google Calendar API",
        ),
        (
            Effect::Error(403, "insufficientPermissions"),
            "slotwise link",
        ),
        (Effect::Error(401, "authError"), "slotwise link"),
        (Effect::Raw(404, "<html>"), "api_url"),
        (
            Effect::Raw(
                200,
                r#"{"kind": "calendar#events", "nextPageToken": "again"}"#,
            ),
            "lead nowhere",
        ),
        (Effect::Flood, "32 MiB"),
    ] {
        world.google().faults = vec![Fault::new("events.list", effect).always()];
        world.fail(&["sync"]).says(words);
        assert_eq!(world.blocks(), before, "{words}");
    }
}

#[test]
fn a_listing_that_google_drops_halfway_starts_again() {
    let world = with_writes_due();
    world.google().page_size = Some(1);
    world.google().faults =
        vec![Fault::new("events.list", Effect::Error(410, "fullSyncRequired")).after(1)];
    world.sync();
    assert_whole(&world);
}

#[test]
fn an_event_that_will_not_decode_still_blocks_its_time_or_is_named() {
    let world = World::linked(&[task("essay", "1h", &[])]);
    let odd = world.meeting("mon 09:00", "mon 12:00");
    world
        .google()
        .edit(ME, &odd, json!({"sequence": 1_u64 << 40}));
    world.sync();
    let block = world.only("essay");
    assert_eq!(block.start, at("mon 12:00"));
    world.google().edit(
        ME,
        &odd,
        json!({"end": {"dateTime": "2027-02-31T12:00:00Z"}}),
    );
    world.start(&["sync"]).finish().says(&odd);
    assert_eq!(world.only("essay"), block);
}

#[test]
fn a_refused_write_holds_up_no_other_and_is_made_good_later() {
    let world = World::linked(&tasks(["one", "two", "new"]));
    world.google().faults = vec![Fault::new("events.insert", Effect::Error(400, "invalid"))];
    world.fail(&["sync"]).says("invalid");
    assert_eq!(world.blocks().len(), 2);
    world.sync();
    assert_whole(&world);
}

#[test]
fn a_spent_usage_limit_stops_the_cycle_at_its_first_write() {
    let mut world =
        World::linked(&["one", "two", "new"].map(|key| task(key, "1h", &["start = 2027-01-07"])));
    world.google().faults = vec![Fault::new(
        "events.insert",
        Effect::Error(403, "quotaExceeded"),
    )];
    world.fail(&["sync"]).says("usage limit");
    assert_eq!(world.google().count("events.insert"), 1);
    world.now = at("tue 08:00");
    world.sync();
    assert_whole(&world);
}

#[test]
fn a_drag_in_the_middle_of_a_cycle_wins_over_a_move_and_a_removal() {
    for (write, title) in [("events.patch", "one"), ("events.delete", "old")] {
        let world = World::planned(&[
            task("one", "1h", &[]),
            task("old", "1h", &["start = 2027-01-06"]),
        ]);
        world.save(&[task("one", "1h", &[]), task("old", "1h", &["done = true"])]);
        world.meeting("mon 09:00", "mon 17:00");
        let calendar = world.own_calendar();
        let id = world.only(title).id;
        let past = times(at("mon 06:00"), at("mon 07:00"));
        world.google().faults = vec![Fault::before(write, move |google| {
            google.edit(&calendar, &id, past)
        })];
        world.start(&["sync"]).finish();
        world.sync();
        assert_eq!(world.only(title).start, at("mon 06:00"));
    }
}

#[test]
fn a_kill_between_a_write_and_its_reply_is_made_good() {
    let kill_at = |world: &World, write| {
        world.google().faults = vec![Fault::new(write, Effect::Hang)];
        let _killed_when_dropped = world.start(&["sync"]);
        wait_until(write, || world.google().faults.is_empty());
    };
    let first_cycle = (
        "calendars.insert",
        World::linked(&tasks(["one", "two", "new"])),
    );
    for (write, world) in WRITES
        .into_iter()
        .map(|write| (write, with_writes_due()))
        .chain([first_cycle])
    {
        kill_at(&world, write);
        world.sync();
        assert_whole(&world);
    }
}

#[test]
fn cycles_that_start_together_take_turns() {
    let world = World::linked(&tasks(["one", "two", "new"]));
    for cycle in [(); 3].map(|()| world.start(&["sync"])) {
        cycle.finish().exits(0);
    }
    assert_eq!(world.google().writes(), 4);
    assert_whole(&world);
}

#[test]
fn with_the_database_gone_the_blocks_and_pins_are_taken_over() {
    let world = World::planned(&tasks(["one", "two", "new"]));
    world.edit(&world.only("two"), times(at("sat 07:00"), at("sat 08:00")));
    world.sync();
    let before = world.blocks();
    fs::remove_dir_all(world.data_dir()).unwrap();
    world.link().exits(0);
    assert_eq!(world.json(&["sync"])["blocks"][2]["pinned"], true);
    assert_eq!(world.blocks(), before);
}

#[test]
fn a_clock_that_jumps_either_way_doubles_nothing() {
    let mut world = World::planned(&tasks(["one", "two", "new"]));
    let before = world.blocks();
    for when in ["mon+3 08:00", "mon 01:00", "mon+20 08:00", "mon 08:00"] {
        world.now = at(when);
        world.sync();
        assert_eq!(world.blocks(), before, "{when}");
    }
}

#[test]
fn a_missing_event_is_not_taken_for_deleted_while_google_fails() {
    let world = World::planned(&tasks(["one", "two", "new"]));
    world.edit(
        &world.only("two"),
        times(at("mon+30 09:00"), at("mon+30 10:00")),
    );
    let before = world.blocks();
    world.google().faults = vec![Fault::new("events.get", Effect::RetryAfter(3600))];
    world.fail(&["sync"]);
    world.google().faults = vec![Fault::new("events.get", Effect::Error(404, "notFound"))];
    world.sync();
    assert_eq!(world.blocks(), before);
}

#[test]
fn an_event_that_google_calls_gone_was_deleted() {
    let world = World::planned(&tasks(["one", "two", "new"]));
    let deleted = world.only("two");
    world.delete(&deleted);
    world.google().faults = vec![Fault::new("events.get", Effect::Error(410, "deleted"))];
    world.sync();
    assert_ne!(world.only("two").start, deleted.start);
    assert_whole(&world);
}

#[test]
fn a_request_that_is_saved_and_not_written_says_so() {
    let world = World::planned(&tasks(["one", "two", "three"]));
    world.google().faults = vec![Fault::new(
        "events.patch",
        Effect::Error(403, "quotaExceeded"),
    )];
    world
        .fail(&["move", "one", "tue 10:00"])
        .says("what you asked for is saved");
    world.sync();
    assert_eq!(world.only("one").start, at("tue 10:00"));
}

#[test]
fn a_purge_that_has_to_start_over_remembers_the_whole_plan() {
    let world = World::planned(&tasks(["one", "two", "three"]));
    world.run(&["move", "one", "tue 10:00"]);
    let calendar = world.own_calendar();
    let id = world.only("two").id;
    let dragged = times(at("wed 09:00"), at("wed 10:00"));
    world.google().faults = vec![Fault::before("events.delete", move |google| {
        google.edit(&calendar, &id, dragged)
    })];
    world.run(&["purge"]);
    assert_eq!(world.blocks(), []);
    world.sync();
    assert_eq!(
        ["one", "two"].map(|title| world.only(title).start),
        [at("tue 10:00"), at("wed 09:00")]
    );
}
