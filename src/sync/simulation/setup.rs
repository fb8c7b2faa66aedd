//! The config as the user means it, and as they write it.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::fs;
use std::path::Path;

use chrono::{NaiveDate, TimeDelta};

use super::step::{At, Every, Key, Setting, Tie, Timing, ZONE};
use crate::config::{self, Config, Draft, Receipts};
use crate::domain::plan_settings::Caps;
use crate::domain::time::{Moment, Span, date_of, day_end, day_start};

pub const PERSON: &str = "ana@example.com";
pub const HORIZON: TimeDelta = TimeDelta::days(3);
/// The defaults.
pub const SLOT: TimeDelta = TimeDelta::minutes(15);
pub const NOTICE: TimeDelta = TimeDelta::minutes(15);
pub const FREEZE: TimeDelta = TimeDelta::hours(1);
pub const TRAVEL: TimeDelta = TimeDelta::minutes(30);
pub const APART: TimeDelta = TimeDelta::hours(2);
const PROJECT_CAPS: Caps = Caps {
    per_day: Some(TimeDelta::hours(3)),
    per_week: Some(TimeDelta::hours(7)),
};
/// The `start` of an interval that has no other.
const LONG_AGO: NaiveDate = NaiveDate::from_ymd_opt(2020, 1, 1).unwrap();

/// Both included.
type Days = (NaiveDate, NaiveDate);

#[derive(Clone, Default)]
pub struct Setup {
    pub tasks: BTreeMap<char, Chore>,
    pub confirm: bool,
    pub primary: bool,
    pub buffer: TimeDelta,
    pub max_per_day: Option<TimeDelta>,
    pub spare: TimeDelta,
    busy_when_tight: bool,
    pub time_off: Option<Days>,
    pub trip: Option<Days>,
    pub notices: bool,
    pub is_read_only: bool,
    /// The user leaves them in the file.
    pub receipts: Receipts,
}

#[derive(Clone, Default, PartialEq)]
pub struct Chore {
    pub min: TimeDelta,
    pub max: TimeDelta,
    pub due: Option<NaiveDate>,
    pub priority: usize,
    hours: (u32, u32),
    pub repeat: Option<Every>,
    link: Option<(Tie, char)>,
    /// Whether the other person is invited, if they have to be free.
    pub with: Option<bool>,
    pub title: String,
    timing: Timing,
    pub done: bool,
    /// The least and the most length of a block, if that is set.
    pub sizes: Option<(TimeDelta, TimeDelta)>,
    is_one_piece: bool,
    pub gap: Option<TimeDelta>,
    pub within: Option<TimeDelta>,
    start: Option<NaiveDate>,
    pub skips_if_late: bool,
    pub margin: Option<TimeDelta>,
    squeezes: bool,
    pub place: Option<usize>,
    pub attention: u8,
    trimmings: Option<u8>,
    /// The config's duration is longer by this.
    pub worked: TimeDelta,
    is_in_project: bool,
    caps: Caps,
    confirm: Option<bool>,
    pub carries: bool,
}

impl Chore {
    pub fn is_someday(&self) -> bool {
        self.priority == 0
    }

    pub fn due(&self) -> Option<Moment> {
        self.due
            .filter(|_| self.repeat.is_none())
            .map(|date| day_end(*ZONE, date))
    }

    pub fn start(&self) -> Option<Moment> {
        self.start
            .map(|date| Span::of_days(*ZONE, date, date).start)
    }

    /// The day that an interval counts from.
    pub fn anchor(&self) -> NaiveDate {
        self.start.unwrap_or(LONG_AGO)
    }

    pub fn is_budget(&self) -> bool {
        self.repeat.is_some() && self.sizes.is_some()
    }

    /// The least time between its blocks, in any case.
    pub fn least_gap(&self) -> TimeDelta {
        let is_squeezable = self.squeezes
            && self.sizes.is_none()
            && !self.is_one_piece
            && self.min + self.worked > TimeDelta::hours(1);
        self.gap.unwrap_or(if is_squeezable {
            TimeDelta::zero()
        } else {
            SLOT
        })
    }

    /// Whether one block can hold its least length.
    pub fn fits_one_block(&self) -> bool {
        let is_allowed = match self.sizes {
            Some((min, max)) => self.worked.is_zero() && (min..=max).contains(&self.min),
            None => self.is_one_piece || self.min <= TimeDelta::hours(2),
        };
        is_allowed && self.within.is_none_or(|within| self.min <= within)
    }

    /// Whether its blocks and those of `other` may not overlap.
    pub fn competes_with(&self, other: Option<&Chore>) -> bool {
        self.attention + other.map_or(100, |other| other.attention) > 100
    }
}

impl Setup {
    /// A task's hours on the day of `moment`. None of them is near midnight.
    pub fn hours(&self, chore: &Chore, moment: Moment) -> Span {
        self.between(chore.hours, moment)
    }

    /// From one hour to another on the day of `moment`, wherever the user is.
    pub fn between(&self, (from, to): (u32, u32), moment: Moment) -> Span {
        let date = date_of(*ZONE, moment);
        let has =
            |days: Option<Days>| days.is_some_and(|(first, last)| (first..=last).contains(&date));
        let to = if has(self.time_off) { from } else { to };
        let [start, end] =
            [from, to].map(|hour| At(0, (hour + u32::from(has(self.trip))) * 100).moment(moment));
        Span::new(start, end)
    }

    /// Wherever the user is.
    pub fn today(&self, now: Moment) -> NaiveDate {
        let abroad = date_of(*ZONE, now - TimeDelta::hours(1));
        let is_abroad = self
            .trip
            .is_some_and(|(first, last)| (first..=last).contains(&abroad));
        if is_abroad {
            abroad
        } else {
            date_of(*ZONE, now)
        }
    }

    pub fn time_off(&self) -> Option<Span> {
        let (first, last) = self.time_off?;
        Some(Span::new(day_start(*ZONE, first), day_end(*ZONE, last)))
    }

    pub fn confirms(&self, task: char) -> bool {
        let own = self.tasks.get(&task).and_then(|chore| chore.confirm);
        own.unwrap_or(self.confirm)
    }

    /// Its own and its project's, each with the tasks that count toward them.
    pub fn caps(&self, task: char) -> Vec<(Caps, Vec<char>)> {
        let members = self.tasks.iter().filter(|(_, chore)| chore.is_in_project);
        let members = Vec::from_iter(members.map(|(&member, _)| member));
        let shared = members.contains(&task).then_some((PROJECT_CAPS, members));
        let own = self.tasks.get(&task).map(|chore| (chore.caps, vec![task]));
        own.into_iter()
            .chain(shared)
            .filter(|(caps, _)| *caps != Caps::default())
            .collect()
    }

    /// Whether it has a key that version 0.1 could not have stored.
    pub fn is_beyond_first_release(&self) -> bool {
        let has_new_key = |chore: &Chore| {
            chore.margin.is_some()
                || chore.squeezes
                || chore.is_someday()
                || chore.timing == Timing::Even
                || !chore.routine().is_empty()
                || matches!(
                    chore.repeat,
                    Some(Every::ThreeDays | Every::TuesdayAndFriday)
                )
        };
        self.notices
            || self.time_off.or(self.trip).is_some()
            || self.tasks.values().any(has_new_key)
    }

    pub fn set(&mut self, task: char, key: Key, now: Moment) {
        let hour = TimeDelta::hours(1);
        let title = format!("Task {task}");
        let repeat = (task == 'h').then_some(Every::Day);
        let new = Chore {
            min: hour,
            max: hour,
            priority: 2,
            hours: (9, 13),
            attention: 100,
            title,
            repeat,
            ..Chore::default()
        };
        let chore = self.tasks.entry(task).or_insert(new);
        match key {
            Key::Length(min, max) => {
                (chore.min, chore.max) = [min, max].map(TimeDelta::minutes).into()
            }
            Key::Due(days) => chore.due = Some(date_of(*ZONE, now) + TimeDelta::days(days)),
            Key::Priority(priority) => chore.priority = priority,
            Key::Hours(from, to) => chore.hours = (from, to),
            Key::Repeat(every) => chore.repeat = Some(every),
            Key::Link(tie, other) => chore.link = Some((tie, other)),
            Key::With(invite) => chore.with = Some(invite),
            Key::Title(which) => {
                chore.title = format!(
                    "{} {task}",
                    ["Task", "Done deal", "X <b>ray", "Later on", "+1h chat"][which as usize]
                )
            }
            Key::Prefer(timing) => chore.timing = timing,
            Key::Done(done) => chore.done = done,
            Key::Split(min, max) => chore.sizes = Some([min, max].map(TimeDelta::minutes).into()),
            Key::OnePiece => (chore.sizes, chore.is_one_piece) = (None, true),
            Key::Gap(minutes) => chore.gap = Some(TimeDelta::minutes(minutes)),
            Key::Within(hours) => chore.within = Some(TimeDelta::hours(hours)),
            Key::Start(days) => chore.start = Some(date_of(*ZONE, now) + TimeDelta::days(days)),
            Key::SkipIfLate(skips) => {
                chore.skips_if_late = skips;
                chore
                    .due
                    .get_or_insert(date_of(*ZONE, now) + TimeDelta::days(1));
            }
            Key::Margin(days) => chore.margin = (days > 0).then(|| TimeDelta::days(days)),
            Key::Squeeze => chore.squeezes = true,
            Key::Place(place) => chore.place = Some(place),
            Key::Attention(percent) => chore.attention = percent,
            Key::Trimmings(which) => chore.trimmings = Some(which),
            Key::Worked(minutes) => chore.worked = TimeDelta::minutes(minutes),
            Key::Project(is_in) => chore.is_in_project = is_in,
            Key::MaxPerDay(hours) => chore.caps.per_day = Some(TimeDelta::hours(hours)),
            Key::MaxPerWeek(hours) => chore.caps.per_week = Some(TimeDelta::hours(hours)),
            Key::Confirm(on) => chore.confirm = Some(on),
            Key::Carry(carries) => chore.carries = carries,
        }
        // The config would refuse these.
        if let Some(due) = chore.due {
            chore.start = chore.start.map(|start| start.min(due));
        }
        chore.within = chore.within.map(|within| within.max(chore.min));
    }

    pub fn choose(&mut self, setting: Setting, now: Moment) {
        let days = |first, last| {
            Some(
                [first, last]
                    .map(|days| date_of(*ZONE, now) + TimeDelta::days(days))
                    .into(),
            )
        };
        match setting {
            Setting::Confirm(on) => self.confirm = on,
            Setting::Primary(on) => self.primary = on,
            Setting::Buffer(minutes) => self.buffer = TimeDelta::minutes(minutes),
            Setting::BusyWhenTight(on) => self.busy_when_tight = on,
            Setting::MaxPerDay(hours) => self.max_per_day = Some(TimeDelta::hours(hours)),
            Setting::Spare(hours) => self.spare = TimeDelta::hours(hours),
            Setting::TimeOff(first, last) => self.time_off = days(first, last),
            Setting::Trip(first, last) => self.trip = days(first, last),
            Setting::Notices(on) => self.notices = on,
            Setting::ReadOnly(on) => self.is_read_only = on,
        }
    }

    /// Goes on from the config as Slotwise has amended it.
    pub fn take_over(&mut self, config: &Config, now: Moment) {
        for task in &config.tasks {
            let Ok(letter) = task.id.parse() else {
                continue;
            };
            let [min, max] =
                [task.duration.min, task.duration.max].map(|it| (it - task.worked).num_minutes());
            self.set(letter, Key::Length(min, max), now);
            self.tasks
                .entry(letter)
                .and_modify(|chore| chore.title.clone_from(&task.title));
        }
        self.receipts.clone_from(&config.receipts);
    }

    pub fn save(&self, path: &Path) {
        drop(fs::remove_file(path));
        fs::write(path, self.config()).unwrap();
        if !self.receipts.is_empty() {
            let mut draft = Draft::of(&config::read_bytes(path).unwrap(), path).unwrap();
            draft.receipts.clone_from(&self.receipts);
            draft.save().unwrap();
        }
        let mut permissions = fs::metadata(path).unwrap().permissions();
        permissions.set_readonly(self.is_read_only);
        fs::set_permissions(path, permissions).unwrap();
    }

    /// The task's link, if the config can hold it.
    pub fn link(&self, task: char) -> Option<(Tie, char)> {
        let is_single = |task| {
            self.tasks
                .get(&task)
                .is_some_and(|chore| chore.repeat.is_none())
        };
        self.tasks
            .get(&task)?
            .link
            .filter(|&(_, other)| other < task && is_single(task) && is_single(other))
    }

    pub fn is_linked(&self, task: char) -> bool {
        self.tasks.keys().any(|&own| {
            self.link(own)
                .is_some_and(|(_, other)| own == task || other == task)
        })
    }

    pub fn config(&self) -> String {
        let mut text = format!(
            "horizon = '{}d'\nbuffer = '{}m'\npassed = '{}'\nmax_per_day = '{}h'\nspare = '{}h'\n\
             [places]\nplace0 = {{ travel = {{ place1 = '{}m' }} }}\nplace1 = {{}}\n\
             [defaults]\nhours = 'daily 09:00-13:00'\n\
             [google]\napi_url = 'http://127.0.0.1:9/'\ncalendar = '{}'\nshow_as = '{}'\n",
            HORIZON.num_days(),
            self.buffer.num_minutes(),
            if self.confirm { "confirm" } else { "done" },
            self.max_per_day.map_or(24, |max| max.num_hours()),
            self.spare.num_hours(),
            TRAVEL.num_minutes(),
            if self.primary { "primary" } else { "Slotwise" },
            if self.busy_when_tight {
                "busy-when-tight"
            } else {
                "busy"
            },
        );
        writeln!(text, "notices = {}", self.notices).unwrap();
        let trip = self.trip.map(|days| (days, "timezone = 'Europe/London'"));
        for ((first, last), zone) in self.time_off.map(|days| (days, "")).into_iter().chain(trip) {
            writeln!(text, "[[away]]\nfrom = {first}\nto = {last}\n{zone}").unwrap();
        }
        writeln!(text, "[projects.p]\n{}", cap_keys(PROJECT_CAPS).join("\n")).unwrap();
        for (&task, chore) in &self.tasks {
            writeln!(
                text,
                "[tasks.{task}]\n{}",
                self.keys(task, chore).join("\n")
            )
            .unwrap();
        }
        text
    }

    fn keys(&self, task: char, chore: &Chore) -> Vec<String> {
        let mut keys = vec![
            format!("title = '{}'", chore.title),
            format!(
                "duration = '{}m..{}m'",
                (chore.min + chore.worked).num_minutes(),
                (chore.max + chore.worked).num_minutes()
            ),
            format!(
                "priority = '{}'",
                ["someday", "low", "normal", "high", "critical"][chore.priority]
            ),
            format!(
                "hours = 'daily {:02}:00-{:02}:00'",
                chore.hours.0, chore.hours.1
            ),
            format!("done = {}", chore.done),
        ];
        keys.extend(match chore.repeat {
            Some(Every::Day) => Some("repeat = 'daily'".to_owned()),
            Some(Every::Week(times)) => Some(format!("repeat = 'weekly'\ntimes = {times}")),
            Some(Every::ThreeDays) if chore.start.is_none() => {
                Some(format!("repeat = 'every 3 days'\nstart = {LONG_AGO}"))
            }
            Some(Every::ThreeDays) => Some("repeat = 'every 3 days'".to_owned()),
            Some(Every::TuesdayAndFriday) => Some("repeat = 'every tue, fri'".to_owned()),
            None => chore.due.map(|due| format!("due = {due}")),
        });
        keys.extend(self.link(task).map(|(tie, other)| match tie {
            Tie::After => format!("after = ['{other}']"),
            Tie::Needs => format!("needs = ['{other}']"),
            Tie::Excludes => format!("excludes = ['{other}']"),
            Tie::Apart => format!("apart = {{ {other} = '{}h' }}", APART.num_hours()),
            Tie::Near => format!("near = {{ {other} = '2d' }}"),
        }));
        keys.extend(
            chore
                .with
                .map(|invite| format!("with = ['{PERSON}']\ninvite = {invite}")),
        );
        keys.extend(match chore.timing {
            Timing::Unstated => None,
            Timing::Late => Some("prefer = { time = 'late' }".to_owned()),
            Timing::Even => Some("prefer = { time = 'even' }".to_owned()),
        });
        keys.extend(chore.shape());
        keys.extend(chore.routine());
        keys
    }
}

fn cap_keys(caps: Caps) -> Vec<String> {
    let both = [("day", caps.per_day), ("week", caps.per_week)].into_iter();
    both.filter_map(|(per, cap)| Some(format!("max_per_{per} = '{}h'", cap?.num_hours())))
        .collect()
}

impl Chore {
    /// The keys that say how its work is counted and capped.
    fn routine(&self) -> Vec<String> {
        let passed = |confirm| if confirm { "confirm" } else { "done" };
        let keys = [
            (!self.worked.is_zero()).then(|| format!("worked = '{}m'", self.worked.num_minutes())),
            self.is_in_project.then(|| "project = 'p'".to_owned()),
            self.confirm
                .map(|confirm| format!("passed = '{}'", passed(confirm))),
            self.carries.then(|| "if_missed = 'carry'".to_owned()),
        ];
        keys.into_iter()
            .flatten()
            .chain(cap_keys(self.caps))
            .collect()
    }

    /// The keys that say how it is cut up, and when and where it may be.
    fn shape(&self) -> Vec<String> {
        let length = |key: &str, length: TimeDelta| format!("{key} = '{}m'", length.num_minutes());
        let split = match self.sizes {
            Some((min, max)) => Some(format!(
                "split = '{}m..{}m'",
                min.num_minutes(),
                max.num_minutes()
            )),
            None => self.is_one_piece.then(|| "split = false".to_owned()),
        };
        let keys = [
            split,
            self.gap.map(|gap| length("gap", gap)),
            self.within.map(|within| length("within", within)),
            self.start.map(|start| format!("start = {start}")),
            self.skips_if_late.then(|| "if_late = 'skip'".to_owned()),
            self.margin.map(|margin| length("margin", margin)),
            self.squeezes.then(|| "squeeze = '30m'".to_owned()),
            self.place.map(|place| format!("place = 'place{place}'")),
            (self.attention < 100).then(|| format!("attention = '{}%'", self.attention)),
            self.trimmings.map(|which| {
                format!(
                    "notes = 'a <{which}>'\ncolor = {}\nreminder = '{which}m'",
                    which + 1
                )
            }),
        ];
        keys.into_iter().flatten().collect()
    }
}
