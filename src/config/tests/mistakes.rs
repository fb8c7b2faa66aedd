//! What is said about a file that is not sound.

use super::*;
use crate::config::load;

pub fn assert_one_mistake(text: &str, line: usize, part: &str) {
    let report = report(text);
    let named = report.contains(&format!("{PATH}:{line}:")) && report.contains(part);
    assert!(
        report.starts_with("the config has a mistake") && named,
        "wanted line {line} and {part:?} in:\n{report}"
    );
}

#[test]
fn a_mistake_has_its_line_its_text_and_a_fix() {
    let expected = "\
the config has a mistake

error: unknown key \"deu\"
 --> folder/config.toml:7:1
  |
7 | deu = 2027-01-06
  | ^^^
  |
  = help: did you mean \"due\", when it is to be finished?";
    assert_eq!(
        report(&with_task("duration = '1h'\ndeu = 2027-01-06")),
        expected
    );
}

#[test]
fn each_slip_in_a_task_is_one_mistake() {
    for (line, part) in [
        ("deadline = 2027-01-08", "did you mean \"due\""),
        ("buffer = '5m'", "at the top of the file"),
        ("due = 'friday'", "as time passes"),
        ("due = 2027-02-30", "a date that exists"),
        ("due = 8/1/2027", "not valid TOML"),
        ("gap = 30", "has no unit"),
        ("gap = 30m", "write gap = \"30m\""),
        ("gap = 1h 30m", "write gap = \"1h 30m\""),
        ("gap = “30m”", "gap = \"30m\""),
        ("gap: 30m", "write gap = \"30m\""),
        ("gap = \"30m", "write gap = \"30m\""),
        ("```", "Markdown"),
        ("gap =", "give gap a value"),
        ("\u{a0}gap = '30m'", "U+00A0"),
        ("done = True", "write done = true"),
        ("notes = \"C:\\Users\"", "single quotes"),
        ("duration = '2h'", "defined twice"),
        ("priority = 'hihg'", "write \"high\""),
        ("attention = 1", "all or one percent"),
        ("attention = '120%'", "0% to 100%"),
        ("hours = 'morning'", "did you mean \"mornings\""),
        ("hours = []", "no time at all"),
        ("place = 'moon'", "unknown place \"moon\""),
        ("after = ['figrues']", "did you mean \"figures\""),
        ("near = { a = '1h' }", "itself"),
        ("apart = ['figures']", "apart = { figures = \"2h\" }"),
        ("split = '0m..1h'", "above zero"),
        ("times = 3", "repeat = \"weekly\""),
        ("repeat = '* * * * *'", "the limit is 5,000"),
        ("reminder = '5w'", "at most 28d"),
        ("with = ['ana']", "email address"),
    ] {
        assert_one_mistake(&with_task(&format!("duration = '1h'\n{line}")), 7, part);
    }
    assert_one_mistake(&with_task("duraton = '1h'"), 6, "did you mean \"duration\"");
    assert_one_mistake(&with_task("duration = 1h"), 6, "write duration = \"1h\"");
    assert_one_mistake(&with_task(""), 5, "has no duration");
}

#[test]
fn each_slip_elsewhere_is_one_mistake() {
    for (text, line, part) in [
        ("timezone = 'Berlin'\n[ics]", 1, "\"Europe/Berlin\""),
        ("slot = '7m'\n[ics]", 1, "divides a day"),
        ("horizon = '400d'\n[ics]", 1, "at most 366d"),
        ("[Google]", 1, "did you mean \"google\""),
        (
            "[google]\napi_url = 'http://calendar.invalid/'",
            2,
            "use https",
        ),
        ("[ics]\noutput = 'config.toml'", 2, "overwrite"),
        ("[ics]\n[daemon]\nweb = '0.0.0.0:80'", 3, "loopback"),
        ("[ics]\n[daemon]\nsync = '0s'", 3, "at least 1s"),
        ("[ics]\n[hours]\nHome = 'sat'\nhome = 'sun'", 4, "same name"),
        (
            "[ics]\n[hours]\nhome = 'sat 9-5'\n[tasks.a]\nduration = '1h'\nhours = 'home'",
            3,
            "am or pm",
        ),
        (
            "[ics]\n[places]\na = {}\nb = {}",
            4,
            "no travel time between \"a\" and \"b\"",
        ),
        ("[ics]\n[report]\nduration = '1h'", 2, "[tasks.report]"),
        ("[ics]\n[[tasks]]\nduration = '1h'", 2, "[tasks.report]"),
        ("[ics]\n[tasks.v1.2]\nduration = '1h'", 2, "in quotes"),
        (
            "[ics]\n[tasks.Call mum]\nduration = '1h'",
            2,
            "[tasks.\"Call mum\"]",
        ),
        (
            "[ics]\n[tasks.a\nduration = '1h'\n[tasks.b]\nduration = '1h'\nafter = 'a'",
            2,
            "[tasks.a]",
        ),
        (
            "[ics]\n[tasks.a]\nduration = '1h'\n[tasks.a]\nduration = '2h'",
            4,
            "defined twice",
        ),
        (
            "[ics]\n[tasks.a]\nduration = '1h'\nwith = 'ana@example.com'",
            4,
            "add [google]",
        ),
        ("[ics]\n\0\0\0", 2, "not text"),
    ] {
        assert_one_mistake(text, line, part);
    }
}

#[test]
fn mistakes_of_every_kind_come_at_once_in_the_order_of_the_file() {
    let text = "[ics]\n[tasks]\na = { duration = 2 }\nb = { duration = '1h', after = 'c' }\n\
        c = { duration = '1h', after = 'b' }\nd.duration = 1h\ne = { duration = '1h', needs = 'x' }";
    let report = report(text);
    let lines: Vec<&str> = report
        .lines()
        .filter_map(|line| line.split(':').nth(1).filter(|_| line.contains(PATH)))
        .collect();
    assert_eq!(lines, ["3", "5", "6", "7"], "{report}");
    assert!(report.contains("\"c\" after \"b\" after \"c\""), "{report}");
}

#[test]
fn a_file_without_a_calendar_is_refused() {
    assert!(report("").contains("is empty") && report("# soon\n").contains("is empty"));
    assert!(report("[tasks.a]\nduration = '1h'").contains("names no calendar"));
    assert!(
        load(Path::new("no/such/config.toml"))
            .unwrap_err()
            .is_missing()
    );
}

#[test]
fn text_that_windows_1252_would_garble_is_refused() {
    let file = |title: &str| format!("[ics]\n[tasks.a]\nduration = '1h'\ntitle = '{title}'\n");
    let outcome = |bytes: &[u8]| parse(bytes, Path::new(PATH)).map_err(|error| error.to_string());
    for (encoding, title) in [
        (encoding_rs::WINDOWS_1251, "Отчёт"),
        (encoding_rs::SHIFT_JIS, "報告書を書く"),
    ] {
        let refusal = outcome(&encoding.encode(&file(title)).0).unwrap_err();
        assert!(
            refusal.contains(":4:") && refusal.contains("UTF-8"),
            "{refusal}"
        );
    }
    let mixed =
        outcome(&[file("Café für Zoë").as_bytes(), b"notes = 'caf\xe9'"].concat()).unwrap_err();
    assert!(mixed.contains(":5:") && mixed.contains("UTF-8"), "{mixed}");
    for title in ["„Gruß“", "Þýðing", "päättää ——————"] {
        let config = outcome(&encoding_rs::WINDOWS_1252.encode(&file(title)).0).unwrap();
        assert_eq!(
            (config.tasks[0].title.as_str(), config.warnings.len()),
            (title, 1)
        );
    }
}

#[test]
fn limits_are_refused_with_their_figure() {
    let chain = |count: usize| {
        let task = |index| {
            format!(
                "t{index} = {{ duration = '1h', after = 't{}' }}\n",
                (index + 1) % count
            )
        };
        format!(
            "[ics]\n[tasks]\n{}",
            (0..count).map(task).collect::<String>()
        )
    };
    assert_one_mistake(&chain(5_000), 5_002, "in a circle");
    assert_one_mistake(&chain(5_001), 5_003, "5001 tasks, and the limit is 5,000");
    assert!(report(&" ".repeat((4 << 20) + 1)).contains("4 MiB"));
    assert!(report(&"?\n".repeat(1_000)).ends_with("800 more are not listed"));
}

#[test]
fn a_report_cannot_steer_the_terminal() {
    assert!(!report("[ics]\n\"\\u001b[2J\" = 1\nx = '\x1b[2J'").contains('\x1b'));
}

#[test]
fn a_slip_in_the_defaults_is_one_mistake_however_many_tasks_have_it() {
    for tasks in ["", "[tasks]\na.duration = '1h'\nb.duration = '1h'"] {
        for (line, part) in [
            ("title = 'x'", "is about one task"),
            ("prefer.after = 'a'", "is about one task"),
            ("margin = 'soon'", "or \"auto\""),
            ("margin = '60w'", "366"),
            ("squeeze = 30", "has no unit"),
            ("margn = '1d'", "did you mean \"margin\""),
        ] {
            assert_one_mistake(&format!("[ics]\n[defaults]\n{line}\n{tasks}"), 3, part);
        }
    }
}
