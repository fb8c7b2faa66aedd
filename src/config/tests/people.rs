//! `[people]`, and the keys that name them.

use super::mistakes::assert_one_mistake;
use super::*;

const HEAD: &str = "[google]\n[people.ann]\nhours = 'mon-fri 06:00-09:00'\n";

#[test]
fn each_slip_in_naming_people_is_one_mistake() {
    for (line, part) in [
        ("who = 'anne'", "did you mean \"ann\""),
        ("one_of = ['me', 'Bertram']", "[people.Bertram]"),
        ("who = 'ann@example.com'", "goes under with"),
        ("who = 'me, ann'", "as a list"),
        ("who = []", "names nobody"),
        ("who = ['me', 'ann']", "no default hours in common"),
        ("assignee = 'ann'", "did you mean \"who\""),
    ] {
        assert_one_mistake(
            &format!("{HEAD}[tasks.a]\nduration = '1h'\n{line}"),
            6,
            part,
        );
    }
    let both = format!("{HEAD}[tasks.a]\nduration = '1h'\nwho = 'ann'\none_of = ['me', 'ann']");
    assert_one_mistake(&both, 7, "has both");
}

#[test]
fn each_slip_in_a_person_is_one_mistake() {
    for (line, part) in [
        ("google = {}", "which calendars hold ann's meetings"),
        (
            "google = { busy = [], calendar = 'slotwise' }",
            "your blocks go there already",
        ),
        ("[people.Me]", "is you"),
        ("[people.'bo@example.com']", "a person's name"),
    ] {
        assert_one_mistake(&format!("{HEAD}{line}"), 4, part);
    }
    let one_file = "ics.output = 'plan.ics'\npeople.ann.ics.output = './plan.ics'";
    assert_one_mistake(one_file, 2, "go there already");
    assert_one_mistake("[ics]\n[people.ann]\ngoogle.busy = []", 3, "your link");
    let mine_for_her = "ics.output = 'plan.ics'\npeople.ann.ics.busy = 'plan.ics'";
    let hers_for_me = "ics.busy = 'plan.ics'\npeople.ann.ics.output = 'plan.ics'";
    for text in [mine_for_her, hers_for_me] {
        assert!(report(text).contains("take it out of busy"), "{text}");
    }
}

#[test]
fn fifty_people_are_the_most() {
    let with_others = |count: usize| {
        let others = (0..count).map(|number| format!("[people.p{number}]\n"));
        format!(
            "[ics]\n{}[tasks.a]\nduration = '1h'\nwho = 'p48'",
            String::from_iter(others)
        )
    };
    assert_eq!(
        read(&with_others(49)).settings.planning.people().count(),
        50
    );
    assert_one_mistake(
        &with_others(50),
        51,
        "there are 51 people, and the limit is 50",
    );
}

#[test]
fn a_tasks_own_people_take_the_place_of_its_defaults() {
    let tasks =
        "[defaults]\nduration = '1h'\none_of = ['me', 'ann']\n[tasks.a]\n[tasks.b]\nwho = 'ANN'";
    let config = read(&format!("{HEAD}{tasks}"));
    let named = |task: &Task| (task.who.people.members().len(), task.who.is_one_of);
    assert_eq!(
        Vec::from_iter(config.tasks.iter().map(named)),
        [(2, true), (1, false)]
    );
}
