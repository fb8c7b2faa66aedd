//! What the description of a block says.

use serde_json::json;

use crate::world::{World, at, task};

fn first_lines(world: &World) -> Vec<String> {
    let first = |block| world.description(block).lines().next().unwrap().to_owned();
    world.blocks().iter().map(first).collect()
}

#[test]
fn it_gives_the_due_date_and_counts_the_blocks_but_never_over_the_users_text() {
    let tables = |length| [task("a", length, &["due = 2027-01-08T12:00:00"])];
    let mut world = World::planned(&tables("4h"));
    world.edit(&world.blocks()[0], json!({"description": "Mine"}));
    world.save(&tables("6h"));
    world.sync();
    let due = "Due Fri 8 Jan 2027 12:00.";
    assert_eq!(
        first_lines(&world),
        [
            "Mine",
            &format!("{due} Block 2 of 3."),
            &format!("{due} Block 3 of 3.")
        ]
    );
    world.now = at("mon 12:00");
    world.assert_settled();
}

#[test]
fn blocks_that_are_too_old_to_be_loaded_are_counted() {
    let mut world = World::planned(&[task("a", "8h", &[])]);
    world.now = at("mon+1 08:00");
    world.sync();
    world.now = at("mon+9 08:00");
    world.save(&[task("a", "10h", &[])]);
    world.sync();
    assert_eq!(first_lines(&world)[4], "Block 5 of 5.");
}

#[test]
fn a_habit_is_due_with_its_period() {
    let world = World::planned(&[task("gym", "1h", &["repeat = 'weekly'"])]);
    assert_eq!(
        first_lines(&world)[..2],
        ["Due Sun 10 Jan 2027.", "Due Sun 17 Jan 2027."]
    );
}
