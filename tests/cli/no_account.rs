//! What works with no Google account.

use std::fs;

use crate::fake::{Effect, Fault};
use crate::world::{World, at, task};

const BUSY_MORNING: &str = "BEGIN:VCALENDAR\nBEGIN:VEVENT\nUID:1\nDTSTART:20270104T080000Z\nDTEND:20270104T120000Z\nEND:VEVENT\nEND:VCALENDAR\n";

#[test]
fn icalendar_files_need_no_account() {
    let world = World::new();
    world.file("busy.ics", BUSY_MORNING);
    let ics = "[ics]\nbusy = [\"busy.ics\"]\noutput = \"plan.ics\"\n";
    world.file(
        "config.toml",
        format!("{}{ics}{}", world.top_lines, task("essay", "1h", &[])),
    );
    let written = || {
        world.sync();
        fs::read_to_string(world.home.path().join("plan.ics")).unwrap()
    };
    let first = written();
    assert!(
        first.contains("SUMMARY:essay") && first.contains("DTSTART:20270104T120000Z"),
        "{first}"
    );
    assert_eq!(written(), first);
}

#[test]
fn demo_touches_nothing_and_init_never_overwrites() {
    let world = World::new();
    assert!(world.run(&["demo"]).stdout.lines().count() > 10);
    assert_eq!(world.home.path().read_dir().unwrap().count(), 0);
    world.run(&["init"]);
    world.run(&["check"]);
    world.file("config.toml", "# mine");
    world.start(&["init"]).finish().says("config.toml");
    assert_eq!(fs::read_to_string(world.config()).unwrap(), "# mine");
}

#[test]
fn an_icalendar_address_is_downloaded_and_kept_secret() {
    let world = World::new();
    let ics = format!(
        "[ics]\nbusy = [\"{}/private-hush/basic.ics?key=hush\"]\n",
        world.fake.url
    );
    world.file(
        "config.toml",
        format!("{}{ics}{}", world.top_lines, task("essay", "1h", &[])),
    );
    let replies = [
        (503, ""),
        (200, BUSY_MORNING),
        (404, "hush"),
        (200, "<html>Sign in</html>"),
    ];
    world.google().faults = replies
        .map(|(status, body)| Fault::new("", Effect::Raw(status, body)))
        .into();
    world.run(&["-vv", "sync"]).lacks("hush");
    world
        .fail(&["-vv", "sync"])
        .says("404")
        .says("127.0.0.1")
        .lacks("hush");
    world.fail(&["-vv", "sync"]).lacks("hush");
    world.fail(&["status"]).lacks("hush");
    assert_eq!(
        world.json(&["agenda"])["blocks"][0]["start"],
        "2027-01-04T13:00:00+01:00"
    );
}

#[test]
fn with_the_database_gone_the_output_is_taken_over() {
    let mut world = World::new();
    let tasks = [task("worked", "1h", &[]), task("pinned", "1h", &[])].concat();
    world.file(
        "config.toml",
        format!(
            "{}[ics]\nbusy = ['./plan.ics']\noutput = 'plan.ics'\n{tasks}",
            world.top_lines
        ),
    );
    world.sync();
    world.run(&["move", "pinned", "thu 10:00"]);
    let output = world.home.path().join("plan.ics");
    let before = fs::read(&output).unwrap();
    fs::remove_dir_all(world.data_dir()).unwrap();
    world.now = at("tue 08:00");
    assert_eq!(world.sync()["worked"], "done");
    world.run(&["replan"]);
    assert_eq!(fs::read(output).unwrap(), before);
}
