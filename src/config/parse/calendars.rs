//! The `[google]` and `[ics]` tables.

use std::path::{self, Path, PathBuf};

use chrono::TimeDelta;
use url::Url;

use super::entry::Entry;
use super::table::Table;
use super::words::parse_show_as;
use crate::domain::settings::{
    GoogleSettings, IcsSettings, IcsSource, ShowAs, Subscription, TargetCalendar,
};
use crate::files;
use crate::net::address::is_secure_transport;

const PRIMARY: &str = "primary";

pub fn google(table: &Table) -> GoogleSettings {
    let usual = GoogleSettings {
        busy: Vec::new(),
        calendar: TargetCalendar::Own("Slotwise".to_owned()),
        show_as: ShowAs::Busy,
        notices: table.read("notices", Entry::flag).unwrap_or(false),
        api_url: table
            .read("api_url", api_url)
            .unwrap_or_else(|| "https://www.googleapis.com/calendar/v3/".to_owned()),
    };
    calendars(table, usual.calendar.name(), &usual)
}

/// The keys that each person has. Without `calendar`, blocks go to one called `name`. The rest is as in `usual`.
pub fn calendars(table: &Table, name: &str, usual: &GoogleSettings) -> GoogleSettings {
    let calendar_name = |entry: Entry| {
        entry.word().map(|name| {
            if name.eq_ignore_ascii_case(PRIMARY) {
                PRIMARY.to_owned()
            } else {
                name
            }
        })
    };
    let calendar = table
        .read("calendar", calendar_name)
        .unwrap_or_else(|| name.to_owned());
    let is_id = calendar == PRIMARY || (calendar.contains('@') && !calendar.contains(' '));
    GoogleSettings {
        busy: if table.get("busy").is_some() {
            table.list("busy", calendar_name)
        } else {
            vec![PRIMARY.to_owned()]
        },
        calendar: if is_id {
            TargetCalendar::Existing(calendar)
        } else {
            TargetCalendar::Own(calendar)
        },
        show_as: table
            .read("show_as", |entry| entry.parsed_by(parse_show_as))
            .unwrap_or(usual.show_as),
        ..usual.clone()
    }
}

fn api_url(entry: Entry) -> Option<String> {
    let is_base = |url: &Url| {
        matches!(url.scheme(), "http" | "https") && url.query().or(url.fragment()).is_none()
    };
    let url = Url::parse(&entry.word()?)
        .ok()
        .filter(is_base)
        .or_else(|| entry.expected("an https address"))?;
    if !is_secure_transport(&url) {
        return entry.refuse(
            "plain http would show the account's token to the network",
            "use https",
        );
    }
    Some(format!("{}/", url.as_str().trim_end_matches('/')))
}

/// Where relative paths start. They are stored, and may be used from another working directory.
pub fn folder_of(config: &Path) -> PathBuf {
    let absolute = path::absolute(config).unwrap_or_else(|_| config.to_owned());
    absolute.parent().map(Path::to_owned).unwrap_or_default()
}

pub fn ics(table: &Table, config: &Path) -> IcsSettings {
    let mut usual = IcsSettings::default();
    let refresh = |entry: Entry| entry.at_most(entry.length()?, TimeDelta::days(7));
    usual.refresh = table.read("refresh", refresh).unwrap_or(usual.refresh);
    usual.user_agent = table.read("user_agent", user_agent);
    files(table, &usual, config)
}

/// The keys that each person has. The rest is as in `usual`.
pub fn files(table: &Table, usual: &IcsSettings, config: &Path) -> IcsSettings {
    let folder = &folder_of(config);
    let mut busy = Vec::new();
    for item in table.get("busy").map(Entry::items).unwrap_or_default() {
        let Some(source) = source(item, folder) else {
            continue;
        };
        match &source {
            IcsSource::File(path) if !path.exists() => {
                item.warn(
                    format!("there is no file {}", path.display()),
                    "until it is there, nothing is planned for whoever lists it",
                );
            }
            IcsSource::Address(url) if !is_secure_transport(url) => {
                item.warn("plain http shows this calendar to the network", "use https");
            }
            _ => {}
        }
        let written = item.word().unwrap_or_default();
        let subscription = Subscription { source, written };
        if !busy.contains(&subscription) {
            busy.push(subscription);
        }
    }
    let output = table.read("output", |entry| {
        let IcsSource::File(output) = source(entry, folder)? else {
            return entry.expected("the path of a file");
        };
        if resolved(config) == resolved(&output) {
            return entry.refuse(
                "the plan would overwrite the config",
                "give the output a file of its own",
            );
        }
        Some(output)
    });
    // The output may be read too, and is then known by its path.
    for Subscription { source, .. } in &mut busy {
        if let (IcsSource::File(path), Some(output)) = (source, &output)
            && resolved(path) == resolved(output)
        {
            path.clone_from(output);
        }
    }
    IcsSettings {
        busy,
        output,
        ..usual.clone()
    }
}

fn user_agent(entry: Entry) -> Option<String> {
    Some(entry.word()?)
        .filter(|text| text.bytes().all(|byte| matches!(byte, b' '..=b'~')))
        .or_else(|| entry.expected("one line of plain ASCII"))
}

fn source(entry: Entry, folder: &Path) -> Option<IcsSource> {
    let text = entry.word()?;
    if text.contains(char::is_control) {
        let fix = "put a path that holds a backslash in single quotes";
        return entry.refuse("this holds a control character", fix);
    }
    let Some((scheme, rest)) = text.split_once("://") else {
        return Some(IcsSource::File(folder.join(entry.path(&text)?)));
    };
    let source = match scheme.to_lowercase().as_str() {
        "webcal" | "webcals" => Url::parse(&format!("https://{rest}"))
            .ok()
            .map(IcsSource::Address),
        "https" | "http" => Url::parse(&text).ok().map(IcsSource::Address),
        "file" => Url::parse(&text)
            .ok()
            .and_then(|url| url.to_file_path().ok())
            .map(IcsSource::File),
        _ => None,
    };
    source.or_else(|| entry.expected("a file, or an https or webcal address"))
}

/// One spelling for all paths to a file, as far as its links can be followed.
pub fn resolved(path: &Path) -> PathBuf {
    files::followed(path).unwrap_or_else(|_| path.to_owned())
}
