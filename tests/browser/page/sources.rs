//! Tasks that come from a source.

use std::fs;

use super::play;
use crate::client::DAEMON;
use crate::world::World;

#[test]
#[ignore = "needs Chromium: run tests/browser/run"]
fn a_sources_task_says_where_it_is_edited_and_is_ticked_there() {
    let world = World::linked(&[
        DAEMON.into(),
        "[sources.notes]\nmarkdown = \"<b>week.md\"\ncomplete = true\n".into(),
        "[sources.phone]\ngoogle_tasks = true\n".into(),
    ]);
    let note = "- [ ] Draft <img src=x onerror=alert(1)> [1h]\n- [ ] Huge [12h] 📅 2027-01-04\n- [ ] Send\n";
    let path = world.file("<b>week.md", note);
    world
        .google()
        .add_task("Call the bank", serde_json::json!({}));
    world.sync();
    play("sources origins", &world);
    assert_eq!(
        fs::read_to_string(path).unwrap(),
        note.replace("[ ] Send", "[x] Send ✅ 2027-01-04")
    );
    assert_eq!(world.google().count("tasks.patch"), 0);
}
