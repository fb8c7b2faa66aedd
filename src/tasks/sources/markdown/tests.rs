//! What lines mean, which task each is from one reading to the next, and seeded properties of ticking.

use std::collections::BTreeSet;

use chrono::NaiveDate;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};

use super::plugin::Plugin;
use super::vault::Scan;
use super::{identity, note, tick};
use crate::config::Completion;
use crate::domain::source::{Item, ItemState, NoteLine, Origin};
use crate::tasks::Listing;

const TODAY: NaiveDate = NaiveDate::from_ymd_opt(2027, 1, 4).unwrap();

fn read(notes: &[(&str, &str)], known: &[Item]) -> Listing {
    let scanned = |&(name, text): &(&str, &str)| (name.to_owned(), note::checkboxes(text).into());
    let scan = Scan {
        notes: notes.iter().map(scanned).collect(),
        ..Scan::default()
    };
    identity::items(&scan, &Plugin::default(), known)
}

fn items(text: &str) -> Vec<Item> {
    read(&[("a.md", text)], &[]).entries
}

fn place(item: &Item) -> &NoteLine {
    let Origin::Markdown(line) = &item.origin else {
        panic!()
    };
    line
}

fn set(bytes: &[u8], line: &NoteLine, completion: Completion) -> Option<Vec<u8>> {
    tick::in_bytes(bytes, line, completion, &Plugin::default(), TODAY).ok()
}

#[test]
fn a_checkbox_is_a_task_unless_it_is_closed_or_only_shown() {
    let tasks = [
        "- [ ] a",
        "* [/] a",
        "+ [X] a",
        "1. [?] a",
        "12) [é] a",
        "-\u{a0}[\u{a0}]\u{a0}a",
        "> > - [ ] a",
        "- x\n\t\t\t\t- [ ] a",
        "text\n2. [ ] a",
        "<br>\n- [ ] a",
        "---\n- [ ] a\n---",
        "---\n# Monday\n- [ ] a\n---",
        "50%% off\n- [ ] a",
        "`%%`\n- [ ] a\n`%%`",
        "```\r```\r- [ ] a",
        "- [ ] a %% b %%",
        "---\nkey: 1\n---\n- [ ] a",
        "> ```\n> x\n\n- [ ] a",
    ];
    for text in tasks {
        assert_eq!(
            Vec::from_iter(items(text).into_iter().map(|it| it.text)),
            ["a"],
            "{text:?}"
        );
    }
    let others = [
        "- [x] a",
        "- [-] a",
        "x - [ ] a",
        "-[ ] a",
        "- [] a",
        "- [a](link)",
        "- [ ]",
        "- [ ] 📅 2027-01-08",
        "```\n- [ ] a\n```",
        "~~~~\n~~~\n- [ ] a",
        "> ```\n> - [ ] a",
        "- x\n  ```\n  - [ ] a\n  ```",
        "text\n\n    - [ ] a",
        "%%\n\n- [ ] a\n%%",
        "x <!-- \n- [ ] a\n-->",
        "%%\n- [ ] a",
        "---\ntodo:\n  - [ ] a\n---",
    ];
    for text in others {
        assert_eq!(items(text), [], "{text:?}");
    }
}

#[test]
fn fields_are_read_in_both_formats_wherever_they_stand() {
    let outline = |text: &str| {
        let listing = read(&[("a.md", &format!("- [ ] {text}"))], &[]);
        let item = &listing.entries[0];
        let parts = [
            Some(item.text.clone()),
            item.duration.map(|it| it.to_string()),
            item.start.map(|it| format!("from {it}")),
            item.due.map(|it| format!("due {it}")),
            item.priority.map(|it| it.name().to_owned()),
            item.alias.clone(),
            item.hindrance.map(|_| "recurs".to_owned()),
            listing.warnings.first().map(|_| "warning".to_owned()),
        ];
        Vec::from_iter(parts.into_iter().flatten()).join(", ")
    };
    for (text, meant) in [
        (
            "A 🆔 x-1 🔺 ➕ 2027-01-01 🛫 2027-01-05 📅 2027-01-08 ^b1",
            "A, from 2027-01-05, due 2027-01-08, critical, x-1",
        ),
        (
            "A  [id:: x],  (priority:: lowest)  [due::2027-01-08]  [created:: 2027-01-01]",
            "A, due 2027-01-08, low, x",
        ),
        (
            "A 🗓\u{fe0f}\u{a0}[[2027-01-08]]. B #tag",
            "A B #tag, due 2027-01-08",
        ),
        (
            "A 📆2027-01-08 17:00 [estimate:: 1h30m]",
            "A, 1h 30m, due 2027-01-08T17:00:00",
        ),
        (
            "A #est/45m 🔁 every 3 weeks on Friday 🏁 delete",
            "A, 45m, recurs",
        ),
        (
            "A ⏱\u{fe0f} 2h 🛫 2027-01-05 ⏳ 2027-01-06",
            "A, 2h, from 2027-01-06",
        ),
        ("A ⌛ 2027-01-09 📅 2027-01-08", "A, due 2027-01-08"),
        ("A 📅 2027-02-30", "A, warning"),
        ("A 📅 Tomorrow", "A, warning"),
        ("A ⏱ 1h 30m", "A, 1h 30m"),
        ("🔁 Retry ⛔ Do not enter", "🔁 Retry ⛔ Do not enter"),
        ("A [duration:: 3]", "A, warning"),
        (
            "A [due:: [[2027-01-08]]] [priority:: urgent]",
            "A, due 2027-01-08, warning",
        ),
        (
            "Fix the 📅 icon [owner:: me] (soon)",
            "Fix the 📅 icon [owner:: me] (soon)",
        ),
    ] {
        assert_eq!(outline(text), meant, "{text}");
    }
}

/// Each step is the notes `a.md` and `b.md`. Gives the items of the last, each with a letter for the task that it is.
fn follow(steps: &[[&str; 2]]) -> String {
    let mut known: Vec<Item> = Vec::new();
    let mut tasks: Vec<String> = Vec::new();
    let mut shown = Vec::new();
    for [a, b] in steps {
        let mut items = read(&[("a.md", a), ("b.md", b)], &known).entries;
        shown.clear();
        for item in &items {
            let old = tasks.iter().rposition(|key| *key == item.key);
            let index = old.filter(|_| !item.is_successor).unwrap_or(tasks.len());
            tasks.extend((index == tasks.len()).then(|| item.key.clone()));
            let letter = char::from(b'A' + index as u8);
            shown.push(format!("{letter} {:?}", item.state));
        }
        known.retain(|old| items.iter().all(|item| item.key != old.key));
        items.extend(known.iter().map(|old| old.with_state(ItemState::Gone)));
        known = items;
    }
    shown.join(", ")
}

#[test]
fn a_task_is_followed_through_what_people_do_to_notes() {
    let weekly = |status, day| format!("- [{status}] a 🔁 every week 📅 2027-01-{day}\n");
    let (first, next, ticked) = (weekly(' ', 11), weekly(' ', 18), weekly('x', 11));
    let cases: &[(&[[&str; 2]], &str)] = &[
        (
            &[["- [ ] a\n- [ ] b", ""], ["x\n\n- [ ] b", "- [ ] a"]],
            "B Open, A Open",
        ),
        (
            &[
                ["- [ ] Do it [1h]", ""],
                ["* [/] do it! 3h #work 🆔 x 📅 2027-01-08", ""],
            ],
            "A Open",
        ),
        (&[["- [ ] a 🆔 x", ""], ["", "- [ ] b 🆔 x"]], "A Open"),
        (
            &[["- [ ] Chapter 1", ""], ["- [ ] Chapter 2", ""]],
            "B Open",
        ),
        (&[["- [ ] a", ""], ["", ""], ["", "- [ ] a"]], "A Open"),
        (
            &[["- [ ] a", "- [ ] a"], ["- [ ] a", "- [x] a"]],
            "A Open, B Done",
        ),
        (
            &[["- [ ] a\n- [ ] a", ""], ["- [ ] a\n- [x] a", ""]],
            "A Open, B Done",
        ),
        (
            &[
                ["- [ ] a\n- [ ] a 📅 2027-01-08", ""],
                ["- [ ] a 📅 2027-01-08\n- [ ] a", ""],
            ],
            "B Open, A Open",
        ),
        (&[["- [ ] a", ""], ["", "- [x] a ✅ 2027-01-04"]], "A Done"),
        (&[["- [ ] a", ""], ["- [ ] a", "- [x] a"]], "A Open"),
        (
            &[["- [x] a\n- [ ] a\n- [ ] b", ""], ["- [x] a\n- [ ] b", ""]],
            "B Open",
        ),
        (&[["- [ ] a", ""], ["- [-] a", ""]], "A Gone"),
        (
            &[["- [ ] a", ""], ["- [x] a", ""], ["- [ ] a", ""]],
            "A Open",
        ),
        (&[["- [ ] a", ""], ["- [x] a", ""], ["", ""]], "A Done"),
        (
            &[["- [ ] a", ""], ["- [x] a", ""], ["", ""], ["- [ ] a", ""]],
            "B Open",
        ),
        (
            &[["- [ ] a", ""], ["- [x] a", ""], ["- [x] a\n- [ ] a", ""]],
            "A Done, B Open",
        ),
        (
            &[[&first, ""], [&(next.clone() + &ticked), ""]],
            "B Open, A Done",
        ),
        (&[[&first, ""], [&next, ""]], "A Open"),
        (
            &[
                [&first.replace("📅", "🏁 delete 📅"), ""],
                [&next.replace("📅", "🏁 delete 📅"), ""],
            ],
            "B Open",
        ),
        (&[["- [ ] a #acme", ""], ["", "- [ ] a #globex"]], "B Open"),
        (
            &[["- [ ] a\n- [ ] a", ""], ["x\n- [ ] a\n- [x] a", ""]],
            "A Open, B Done",
        ),
        (
            &[
                ["# Mon\n- [ ] a", ""],
                ["# Tue\n- [ ] a\n# Mon\n- [ ] a", ""],
            ],
            "B Open, A Open",
        ),
        (
            &[
                ["- [ ] a 🔁 every day", ""],
                ["- [ ] a 🔁 every day\n- [x] a 🔁 every day", ""],
            ],
            "B Open",
        ),
        (
            &[
                ["- [ ] a 🆔 x\n- [ ] b 🆔 x", ""],
                ["- [ ] b 🆔 x\n- [ ] a 🆔 x", ""],
            ],
            "B Open, A Open",
        ),
    ];
    for (steps, expected) in cases {
        assert_eq!(follow(steps), *expected, "{steps:?}");
    }
}

#[test]
fn with_nothing_known_a_line_gets_the_key_that_it_had_though_its_twin_is_ticked() {
    assert_eq!(
        items("- [ ] a\n- [ ] a")[1].key,
        items("- [x] a\n- [ ] a")[0].key
    );
}

#[test]
fn an_id_that_very_many_lines_have_blocks_nothing() {
    let listing = read(&[("a.md", &"- [ ] a 🆔 x ⛔ x\n".repeat(21))], &[]);
    assert!(listing.entries.iter().all(|item| item.after.is_empty()));
    assert_eq!(listing.warnings.len(), 1);
}

#[test]
fn the_date_of_a_tick_goes_where_the_plugin_reads_it() {
    for (line, ticked) in [
        ("- [ ] a  ", "- [x] a ✅ 2027-01-04  "),
        (
            "> 1. [/] a 📅 2027-01-08 ^b-1 ",
            "> 1. [x] a 📅 2027-01-08 ✅ 2027-01-04 ^b-1 ",
        ),
        (
            "- [ ] a  [due:: 2027-01-08]",
            "- [x] a  [due:: 2027-01-08]  [completion:: 2027-01-04]",
        ),
        (
            "- [ ] a [estimate:: 1h]",
            "- [x] a [estimate:: 1h] ✅ 2027-01-04",
        ),
        ("- [ ] a ✅ 2026-01-01", "- [x] a ✅ 2026-01-01"),
    ] {
        let after = set(line.as_bytes(), place(&items(line)[0]), Completion::Done);
        assert_eq!(String::from_utf8(after.unwrap()).unwrap(), ticked);
    }
}

#[test]
fn a_line_is_ticked_where_it_now_is_and_not_if_it_has_changed_or_bytes_would_be_lost() {
    let item = &items("- [ ] a")[0];
    let tick = |bytes: &[u8]| set(bytes, place(item), Completion::Done);
    assert_eq!(tick(b"# Another heading\n- [ ] a"), None);
    let moved = tick(b"```\n- [ ] a\n```\n- [ ] a\nCaf\xe9").unwrap();
    assert_eq!(
        moved,
        b"```\n- [ ] a\n```\n- [x] a  [completion:: 2027-01-04]\nCaf\xe9"
    );
    assert_eq!(tick(b"- [ ] a, and more"), None);
    assert_eq!(tick(&["- [ ] a\n📅".as_bytes(), b"\xff"].concat()), None);
}

const STARTS: &str =
    "- [ ] |- [ ] |* [ ] |  - [ ] |\t1. [ ] |> - [ ] |- [x] |- [-] |- |# |> |    |||";
const WORDS: &str = "a|b|Zoë|日本|📅 2027-01-08|🛫2027-13-01|🆔 x|⛔ x|⏫|[due:: 2027-01-08]|[30m]|^id|#tag|✅|`|*|[|]|(|\\|\u{a0}|\t| |%|\u{2028}";
const BLOCKS: &str = "```|~~~|---|%%|<!--|-->|<div>|$$|===";

fn random_note(rng: &mut Xoshiro256PlusPlus) -> String {
    let pick = |rng: &mut Xoshiro256PlusPlus, all: &'static str| {
        *Vec::from_iter(all.split('|')).choose(rng).unwrap()
    };
    let mut text = String::from("x\n");
    for _ in 0..rng.random_range(1..14) {
        if rng.random_ratio(1, 10) {
            text += pick(rng, BLOCKS);
        } else {
            text += pick(rng, STARTS);
            let words = Vec::from_iter((0..rng.random_range(0..5)).map(|_| pick(rng, WORDS)));
            text += &words.join(pick(rng, " | |"));
        }
        text += pick(rng, "\n|\n|\r\n|\r|\n\n");
    }
    text
}

fn ways_of_saving(text: &str) -> [Vec<u8>; 4] {
    let marked = format!("\u{feff}{text}");
    [
        text.into(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        marked.into(),
    ]
}

#[test]
fn ticking_changes_nothing_but_its_line_and_unticking_brings_back_every_byte() {
    let mut ticks = 0;
    for seed in 0..600 {
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let text = random_note(rng);
        let before = items(&text);
        let open = Vec::from_iter(before.iter().filter(|item| item.is_open()));
        let Some(&item) = open.choose(rng) else {
            continue;
        };
        let way = rng.random_range(0..4);
        let bytes = &ways_of_saving(&text)[way];
        let ticked = set(bytes, place(item), Completion::Done).unwrap();
        let new = note::text_of(&ticked).text;
        assert_eq!(ways_of_saving(&new)[way], ticked, "seed {seed}");

        let [old_lines, new_lines] =
            [&text, &new].map(|it| Vec::from_iter(it.split_inclusive(['\n', '\r'])));
        let changed = Vec::from_iter(
            old_lines
                .iter()
                .zip(&new_lines)
                .filter(|(old, new)| old != new),
        );
        assert_eq!(
            (changed.len(), old_lines.len()),
            (1, new_lines.len()),
            "seed {seed}"
        );
        assert_eq!(
            changed[0].0.trim_end_matches(['\n', '\r']),
            place(item).written,
            "seed {seed}"
        );

        let after = read(&[("a.md", &new)], &before).entries;
        let open_lines = |items: &[Item]| {
            BTreeSet::from_iter(
                items
                    .iter()
                    .filter(|it| it.is_open())
                    .map(|it| (place(it).number, it.key.clone())),
            )
        };
        let mut expected = open_lines(&before);
        expected.remove(&(place(item).number, item.key.clone()));
        assert_eq!(open_lines(&after), expected, "seed {seed}: {new:?}");
        let done = after.iter().find(|it| it.key == item.key).unwrap();
        assert_eq!(
            (done.state, &done.text),
            (ItemState::Done, &item.text),
            "seed {seed}"
        );
        assert_eq!(
            set(&ticked, place(done), Completion::Open).as_ref(),
            Some(bytes),
            "seed {seed}"
        );
        ticks += 1;
    }
    assert!(ticks > 300, "{ticks}");
}

#[test]
fn however_lines_are_shuffled_between_notes_each_keeps_its_key() {
    for seed in 0..200 {
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let line = |day| {
            let [status, title] =
                [[' ', ' ', 'x'], ['a', 'b', 'c']].map(|all| *all.choose(rng).unwrap());
            format!("- [{status}] {title} 📅 2027-01-{day}\n")
        };
        let mut lines = Vec::from_iter((10..20).map(line));
        let mut known = Vec::new();
        let mut first = None;
        for _ in 0..3 {
            lines.shuffle(rng);
            let (a, b) = lines.split_at(rng.random_range(0..lines.len()));
            known = read(&[("a.md", &a.concat()), ("b.md", &b.concat())], &known).entries;
            let keys = BTreeSet::from_iter(
                known
                    .iter()
                    .map(|it| (it.key.clone(), place(it).written.clone())),
            );
            assert_eq!(first.get_or_insert(keys.clone()), &keys, "seed {seed}");
        }
    }
}
