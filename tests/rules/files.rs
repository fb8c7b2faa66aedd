//! A case as the files that a user would have.

use std::fmt;

use crate::case::{Case, DAY, Event, Hours, PLACES, Task, Tie};

impl Case {
    pub fn config(&self) -> String {
        let Case {
            zone,
            slot,
            horizon,
            notice,
            buffer,
            max_per_day,
            travel: [out, back],
            ..
        } = self;
        let tasks = self
            .tasks
            .iter()
            .enumerate()
            .map(|(index, task)| format!("[tasks.t{index}]\n{}\n", self.keys(task)));
        format!(
            "timezone = '{zone}'\nslot = '{slot}m'\nhorizon = '{horizon}m'\nnotice = '{notice}m'\nbuffer = '{buffer}m'\n\
            max_per_day = '{max_per_day}m'\nics.busy = ['busy.ics']\n\
            places.flat.travel.office = '{out}m'\nplaces.office.travel.flat = '{back}m'\n{}",
            tasks.collect::<String>()
        )
    }

    pub fn calendar(&self) -> String {
        let utc = |instant: i64| self.local(instant).to_utc().format("%Y%m%dT%H%M%SZ");
        let event = |(index, Event { time, place }): (usize, &Event)| {
            let start = utc(time.start);
            let end = utc(time.end);
            let place = place.map_or("", |place| PLACES[place]);
            format!(
                "BEGIN:VEVENT\nUID:{index}\nDTSTART:{start}\nDTEND:{end}\nLOCATION:{place}\nEND:VEVENT\n"
            )
        };
        let events: String = self.events.iter().enumerate().map(event).collect();
        format!("BEGIN:VCALENDAR\nVERSION:2.0\n{events}END:VCALENDAR\n")
    }

    pub fn shown(&self, instant: i64) -> String {
        self.local(instant).to_rfc3339()
    }

    fn keys(&self, task: &Task) -> String {
        let length = |minutes: i64| format!("'{minutes}m'");
        let range = |[least, most]: [i64; 2]| format!("'{least}m..{most}m'");
        // The plainest form that names the instant: a date, a local time, or else a time with its offset.
        let when = |instant: i64, day_of: i64| match self.local(instant).naive_local() {
            _ if self.date(instant - 1) < self.date(instant) => self.date(day_of).to_string(),
            local if local.and_local_timezone(self.zone).single().is_some() => local.to_string(),
            _ => self.shown(instant),
        };
        let tied = |form: &dyn Fn(usize, Tie) -> Option<String>, [open, close]: [char; 2]| {
            let items: Vec<String> = task
                .ties
                .iter()
                .filter_map(|&(other, tie)| form(other, tie))
                .collect();
            (!items.is_empty()).then(|| format!("{open}{}{close}", items.join(", ")))
        };
        let names = |is_it: fn(Tie) -> bool| {
            tied(
                &|other, tie| is_it(tie).then(|| format!("'t{other}'")),
                ['[', ']'],
            )
        };
        let lengths = |length_of: fn(Tie) -> Option<i64>| {
            tied(
                &|other, tie| Some(format!("t{other} = {}", length(length_of(tie)?))),
                ['{', '}'],
            )
        };
        let keys = [
            ("duration", Some(range(task.duration))),
            ("split", Some(task.split.map_or("false".to_owned(), range))),
            ("gap", task.gap.map(length)),
            ("within", task.within.map(length)),
            ("start", task.start.map(|start| when(start, start))),
            ("due", task.due.map(|due| when(due, due - 1))),
            ("if_late", task.skip_if_late.then(|| "'skip'".to_owned())),
            ("priority", Some(format!("'{}'", task.priority))),
            ("hours", Some(format!("'{}'", task.hours))),
            (
                "place",
                Some(format!(
                    "{:?}",
                    task.places
                        .iter()
                        .map(|&place| PLACES[place])
                        .collect::<Vec<_>>()
                )),
            ),
            ("attention", Some(format!("'{}%'", task.attention))),
            ("prefer", task.wish.map(|wish| format!("{{ {wish} }}"))),
            (
                "repeat",
                task.habit
                    .map(|habit| if habit.weekly { "'weekly'" } else { "'daily'" }.to_owned()),
            ),
            ("times", task.habit.map(|habit| habit.times.to_string())),
            ("after", names(|tie| matches!(tie, Tie::After))),
            ("needs", names(|tie| matches!(tie, Tie::Needs))),
            ("excludes", names(|tie| matches!(tie, Tie::Excludes))),
            (
                "apart",
                lengths(|tie| {
                    if let Tie::Apart(least) = tie {
                        Some(least)
                    } else {
                        None
                    }
                }),
            ),
            (
                "near",
                lengths(|tie| {
                    if let Tie::Near(most) = tie {
                        Some(most)
                    } else {
                        None
                    }
                }),
            ),
        ];
        keys.into_iter()
            .filter_map(|(key, value)| Some(format!("{key} = {}\n", value?)))
            .collect()
    }
}

impl fmt::Display for Hours {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
        let days: Vec<&str> = (0..7)
            .filter(|day| self.days & (1 << day) != 0)
            .map(|day| names[day])
            .collect();
        let clock = |minutes: i64| format!("{:02}:{:02}", minutes % DAY / 60, minutes % 60);
        write!(
            f,
            "{} {}-{}",
            days.join(","),
            clock(self.from),
            clock(self.from + self.length)
        )
    }
}

/// What a failure prints: all that is needed to run the case again.
impl fmt::Debug for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "--now {}\n\n{}{}",
            self.shown(self.now),
            self.config(),
            self.calendar()
        )
    }
}
