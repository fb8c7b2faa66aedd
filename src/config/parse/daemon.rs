//! The `[daemon]` table.

use std::net::{Ipv4Addr, SocketAddr};
use std::path::{Path, is_separator};

use chrono::TimeDelta;

use super::calendars::folder_of;
use super::entry::Entry;
use super::table::Table;
use crate::domain::plan_settings::MAX_HORIZON;
use crate::domain::settings::{CommandLine, DaemonSettings, SyncSchedule};
use crate::domain::values::plain;

const WEB_PORT: u16 = 7474;

pub fn read(table: &Table, config: &Path) -> DaemonSettings {
    DaemonSettings {
        sync: table
            .read("sync", schedule)
            .unwrap_or(SyncSchedule::Every(TimeDelta::minutes(2))),
        replan: table
            .get("replan")
            .and_then(Entry::unless_off)
            .and_then(Entry::parsed),
        web: table.get("web").map_or(Some(on_loopback(WEB_PORT)), web),
        keep_secret: table.read("keep_secret", Entry::flag).unwrap_or(false),
        notify: table.read("notify", |entry| command_line(entry, &folder_of(config))),
    }
}

fn command_line(entry: Entry, folder: &Path) -> Option<CommandLine> {
    let items = entry.unless_off()?.items();
    let (first, rest) = items.split_first()?;
    let word = |item: &Entry, text: String| match text.contains('\0') {
        true => item.expected("text without a null character"),
        false => Some(text),
    };
    let name = word(first, first.word()?)?;
    let program = match first.path(&name)? {
        path if name.contains(is_separator) => folder.join(path),
        path => path,
    };
    if name.contains(' ') && !program.exists() {
        first.warn(
            "no shell runs this, so all of it is taken for the name of the program",
            "list each argument by itself, as in [\"notify-send\", \"Slotwise\"]",
        );
    }
    let arguments = rest.iter().map(|item| word(item, item.text()?));
    Some(CommandLine {
        program,
        arguments: arguments.collect::<Option<_>>()?,
    })
}

fn schedule(entry: Entry) -> Option<SyncSchedule> {
    let is_crontab = |text: &str| text.contains(['*', '@']) || text.split_whitespace().count() == 5;
    if entry.written().is_some_and(|text| is_crontab(&text)) {
        return entry.parsed().map(SyncSchedule::Crontab);
    }
    let interval = entry.at_most(entry.length()?, MAX_HORIZON)?;
    if interval.is_zero() {
        return entry.expected("an interval of at least 1s");
    }
    Some(SyncSchedule::Every(interval))
}

fn web(entry: Entry) -> Option<SocketAddr> {
    if let Some(wanted) = entry.yes_or_no() {
        return wanted.then_some(on_loopback(WEB_PORT));
    }
    let text = plain(&entry.text()?).replace("localhost", "127.0.0.1");
    let text = text.trim_start_matches("http://").trim_end_matches('/');
    let port_alone = || text.trim_start_matches(':').parse().ok().map(on_loopback);
    let host_alone = || {
        text.parse()
            .ok()
            .map(|host| SocketAddr::new(host, WEB_PORT))
    };
    let address = text.parse().ok().or_else(port_alone).or_else(host_alone);
    let address = address.or_else(|| entry.expected("a loopback address with a port, or false"))?;
    if !address.ip().is_loopback() {
        let fix = format!(
            "write \"{}\", and reach it from elsewhere through an SSH tunnel",
            on_loopback(address.port())
        );
        return entry.refuse("the web page is only served on loopback", fix);
    }
    Some(address)
}

fn on_loopback(port: u16) -> SocketAddr {
    (Ipv4Addr::LOCALHOST, port).into()
}
