//! A plan for several people.

use super::play;
use crate::client::DAEMON;
use crate::world::{World, at, task};

#[test]
#[ignore = "needs Chromium: run tests/browser/run"]
fn people_are_shown_side_by_side_or_alone() {
    let world = World::planned(&[
        DAEMON.into(),
        "[people.ann]\nhours = \"mon-fri 08:00-14:00\"\ngoogle = { busy = [] }\n".into(),
        task(
            "review",
            "1h",
            &["who = [\"me\", \"ann\"]", "start = 2027-01-05"],
        ),
        task("thesis", "2h", &["who = \"ann\"", "start = 2027-01-06"]),
        task("taxes", "1h", &["start = 2027-01-07"]),
    ]);
    play("people sideBySide", &world);
    let hers = world.blocks_in(&world.calendar_of("ann"));
    let titles = Vec::from_iter(hers.iter().map(|block| block.title.as_str()));
    assert_eq!(titles, ["thesis", "review", "taxes", "Dentist"]);
    assert_eq!(
        [hers[1].start, world.only("review").start],
        [at("wed 12:00"); 2]
    );
    assert_eq!(world.blocks().len(), 1);
}
