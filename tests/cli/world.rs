//! One user, one fake Google account, and the real binary between them.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
use std::process::Command;
use std::sync::MutexGuard;

use chrono::{DateTime, NaiveDate, TimeDelta, Utc, Weekday};
use chrono_tz::Europe::Berlin;
use chrono_tz::Tz;
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::fake::{CLIENT_SECRET, Fake, Google, ME};
use crate::process::{Output, Process, browse};

pub type Moment = DateTime<Utc>;

pub const ZONE: Tz = Berlin;

/// `"tue 10:00"` in the week of Monday 2027-01-04 in Berlin, or `"tue+1 10:00"` in the next.
pub fn at(when: &str) -> Moment {
    let (day, clock) = when.split_once(' ').unwrap();
    let (day, weeks) = day.split_once('+').unwrap_or((day, "0"));
    let date = NaiveDate::from_isoywd_opt(
        2027,
        1 + weeks.parse::<u32>().unwrap(),
        day.parse::<Weekday>().unwrap(),
    );
    date.unwrap()
        .and_time(clock.parse().unwrap())
        .and_local_timezone(ZONE)
        .unwrap()
        .to_utc()
}

/// The times of an event.
pub fn times(start: Moment, end: Moment) -> Value {
    json!({"start": {"dateTime": start}, "end": {"dateTime": end}})
}

/// A task's table in the config.
pub fn task(key: &str, duration: &str, lines: &[&str]) -> String {
    format!(
        "[tasks.{key}]\nduration = \"{duration}\"\n{}\n",
        lines.join("\n")
    )
}

/// The lines that keep a task between two times.
pub fn window(start: &str, due: &str) -> String {
    let [start, due] = [start, due].map(|when| at(when).with_timezone(&ZONE).naive_local());
    format!("start = {start:?}\ndue = {due:?}")
}

/// An event in the calendar that Slotwise made.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Block {
    pub start: Moment,
    pub end: Moment,
    pub title: String,
    pub id: String,
}

impl Block {
    pub fn meets(&self, start: Moment, end: Moment) -> bool {
        self.start < end && start < self.end
    }
}

pub struct World {
    pub home: TempDir,
    pub fake: Fake,
    pub now: Moment,
    /// Lines for the top of the config and for its `[google]` table, from the next save on.
    pub top_lines: String,
    pub google_lines: String,
    /// For the environment of the binary.
    pub variables: Vec<(&'static str, String)>,
}

impl World {
    /// 08:00 on Monday, with no config and no link.
    pub fn new() -> Self {
        let home = tempfile::tempdir().unwrap();
        let top_lines = format!("timezone = \"{ZONE}\"\n");
        Self {
            home,
            fake: Fake::start(ZONE),
            now: at("mon 08:00"),
            top_lines,
            google_lines: String::new(),
            variables: Vec::new(),
        }
    }

    /// With these tables in the config, and linked.
    pub fn linked(tables: &[String]) -> Self {
        let world = Self::new();
        world.save(tables);
        world.link().exits(0);
        world
    }

    /// Linked, and after one cycle.
    pub fn planned(tables: &[String]) -> Self {
        let world = Self::linked(tables);
        world.sync();
        world
    }

    pub fn google(&self) -> MutexGuard<'_, Google> {
        self.fake.google()
    }

    pub fn config(&self) -> PathBuf {
        self.home.path().join("config.toml")
    }

    pub fn data_dir(&self) -> PathBuf {
        self.home.path().join("data")
    }

    /// Writes a file in the user's home as editors do, by renaming, and gives its path.
    pub fn file(&self, name: &str, contents: impl AsRef<[u8]>) -> String {
        let draft = self.home.path().join("draft");
        let path = self.home.path().join(name);
        fs::write(&draft, contents).unwrap();
        fs::rename(draft, &path).unwrap();
        path.to_str().unwrap().into()
    }

    /// Saves a config with these tables, which points at the fake.
    pub fn save(&self, tables: &[String]) {
        let google = format!(
            "[google]\napi_url = \"{}/calendar/v3/\"\n{}",
            self.fake.url, self.google_lines
        );
        self.file(
            "config.toml",
            format!("{}\n{google}\n{}", self.top_lines, tables.join("\n")),
        );
    }

    /// Nothing of the real environment reaches the binary, and the system's zone is not the user's.
    pub fn start(&self, args: &[&str]) -> Process {
        let mut command = Command::new(env!("CARGO_BIN_EXE_slotwise"));
        command
            .env_clear()
            .env("HOME", self.home.path())
            .env("TZ", "Asia/Tokyo")
            .current_dir(self.home.path());
        command.envs(self.variables.clone());
        command
            .arg("--config")
            .arg(self.config())
            .arg("--data-dir")
            .arg(self.data_dir());
        Process::start(command.args(["--now", &self.now.to_rfc3339()]).args(args))
    }

    #[track_caller]
    pub fn run(&self, args: &[&str]) -> Output {
        let output = self.start(args).finish().exits(0);
        assert_eq!(self.google().misuse.clone(), [""; 0]);
        output
    }

    #[track_caller]
    pub fn fail(&self, args: &[&str]) -> Output {
        self.start(args).finish().exits(1)
    }

    #[track_caller]
    pub fn json(&self, args: &[&str]) -> Value {
        serde_json::from_str(&self.run(&[args, &["--json"]].concat()).stdout).unwrap()
    }

    /// Runs one cycle, and gives the state of each task.
    #[track_caller]
    pub fn sync(&self) -> BTreeMap<String, String> {
        let state = |task: &Value| {
            ["id", "state"]
                .map(|key| task[key].as_str().unwrap().to_owned())
                .into()
        };
        self.json(&["sync"])["tasks"]
            .as_array()
            .unwrap()
            .iter()
            .map(state)
            .collect()
    }

    /// Starts `link` and answers its consent page. Gives the address that the browser is sent back to.
    pub fn begin_link(&self) -> (Process, String) {
        let [auth_uri, token_uri] =
            ["consent", "token"].map(|path| format!("{}/{path}", self.fake.url));
        let secret = json!({"installed": {
            "client_id": "fake", "client_secret": CLIENT_SECRET, "auth_uri": auth_uri, "token_uri": token_uri,
            "redirect_uris": ["http://localhost"],
        }});
        let secret = self.file("client_secret.json", secret.to_string());
        let mut link = self.start(&["-vv", "link", "--client-secret", &secret, "--no-browser"]);
        let reply = browse(&link.word_from(&auth_uri));
        (
            link,
            reply
                .lines()
                .find_map(|line| line.strip_prefix("location: "))
                .expect(&reply)
                .into(),
        )
    }

    pub fn link(&self) -> Output {
        let (link, back) = self.begin_link();
        browse(&back);
        link.finish()
    }

    /// Adds a meeting to the primary calendar, and gives its id.
    pub fn meeting(&self, start: &str, end: &str) -> String {
        let mut meeting = times(at(start), at(end));
        meeting["summary"] = "Meeting".into();
        self.google().add(ME, meeting)
    }

    /// Adds an event of 45 minutes to Slotwise's calendar, as the account's owner, and gives its id.
    pub fn capture(&self, title: &str, changes: Value) -> String {
        let calendar = self.own_calendar();
        let mut event = times(at("sun 10:00"), at("sun 10:45"));
        event["summary"] = title.into();
        event["creator"] = json!({"email": ME});
        event["organizer"] = json!({"email": calendar, "self": true});
        let mut google = self.google();
        let id = format!("capture{}", google.calendars[&calendar].events.len());
        google.edit(&calendar, &id, event);
        google.edit(&calendar, &id, changes);
        id
    }

    pub fn config_text(&self) -> String {
        fs::read_to_string(self.config()).unwrap()
    }

    /// The id of the calendar that Slotwise made for the user, or an empty one.
    pub fn own_calendar(&self) -> String {
        let made: Vec<_> = self
            .google()
            .calendars
            .iter()
            .filter(|(_, it)| it.made_by_app && it.is_listed && !it.name.starts_with("Slotwise ("))
            .map(|(id, _)| id.clone())
            .collect();
        assert!(made.len() <= 1, "it made more than one calendar");
        made.concat()
    }

    /// In order of time.
    pub fn blocks(&self) -> Vec<Block> {
        self.blocks_in(&self.own_calendar())
    }

    /// The id of the calendar that Slotwise made for one of `[people]`.
    #[track_caller]
    pub fn calendar_of(&self, person: &str) -> String {
        let name = format!("Slotwise ({person})");
        let google = self.google();
        let mut named = google.calendars.iter().filter(|(_, it)| it.name == name);
        let (id, _) = named.next().expect("a calendar for them");
        assert!(named.next().is_none(), "it made more than one");
        id.clone()
    }

    pub fn blocks_in(&self, calendar: &str) -> Vec<Block> {
        let google = self.google();
        let Some(calendar) = google.calendars.get(calendar) else {
            return Vec::new();
        };
        let block = |event: &Value| {
            let (start, end) = calendar.span(event).unwrap();
            let [title, id] =
                ["summary", "id"].map(|key| event[key].as_str().unwrap_or_default().into());
            Block {
                start,
                end,
                title,
                id,
            }
        };
        let mut blocks: Vec<_> = calendar.live().map(block).collect();
        blocks.retain(|block| !block.id.starts_with("notice"));
        blocks.sort();
        blocks
    }

    pub fn blocks_of(&self, title: &str) -> Vec<Block> {
        self.blocks()
            .into_iter()
            .filter(|block| block.title == title)
            .collect()
    }

    #[track_caller]
    pub fn only(&self, title: &str) -> Block {
        let [block] = self.blocks_of(title).try_into().expect("exactly one block");
        block
    }

    pub fn minutes(&self, title: &str) -> i64 {
        self.blocks_of(title)
            .iter()
            .map(|block| block.end - block.start)
            .sum::<TimeDelta>()
            .num_minutes()
    }

    /// The whole event behind a block.
    pub fn event(&self, block: &Block) -> Value {
        let calendar = self.own_calendar();
        self.google().calendars[&calendar].events[&block.id].clone()
    }

    /// Changes a block as the user would in Google Calendar.
    pub fn edit(&self, block: &Block, changes: Value) {
        let calendar = self.own_calendar();
        self.google().edit(&calendar, &block.id, changes);
    }

    pub fn delete(&self, block: &Block) {
        self.edit(block, json!({"status": "cancelled"}));
    }

    /// Another cycle writes nothing.
    #[track_caller]
    pub fn assert_settled(&self) {
        let before = self.google().writes();
        self.sync();
        let after = self.google().writes();
        assert_eq!(
            after, before,
            "a cycle with nothing new wrote to the calendar"
        );
    }

    /// No future block meets another block, or an event in the primary calendar.
    #[track_caller]
    pub fn assert_clear(&self) {
        let blocks: Vec<_> = self
            .blocks()
            .into_iter()
            .filter(|block| block.start >= self.now)
            .collect();
        assert!(
            blocks.windows(2).all(|pair| pair[0].end <= pair[1].start),
            "blocks overlap: {blocks:#?}"
        );
        let google = self.google();
        for (start, end) in google.calendars[ME]
            .live()
            .flat_map(|event| google.calendars[ME].span(event))
        {
            assert!(
                !blocks.iter().any(|block| block.meets(start, end)),
                "a block is on the meeting at {start}"
            );
        }
    }
}
