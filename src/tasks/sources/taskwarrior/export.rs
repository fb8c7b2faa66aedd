//! From what `task export` prints to items.

use chrono::{NaiveDate, NaiveDateTime, TimeDelta};
use jiff::SpanRelativeTo;
use serde::Deserialize;
use serde_json::{Map, Value};

use crate::domain::source::{Item, ItemState, Origin};
use crate::domain::task::Priority;
use crate::domain::time::{Moment, Zone, date_of, day_start};
use crate::domain::values::{LengthRange, When, parse_work};
use crate::text::safe::quoted;

/// The attributes that people define for it. The first that a task has counts.
const ESTIMATES: [&str; 3] = ["estimated", "estimate", "duration"];
const MONTH: TimeDelta = TimeDelta::days(30);

#[derive(Deserialize)]
pub struct Exported {
    pub uuid: String,
    pub description: String,
    status: String,
    #[serde(flatten)]
    attributes: Map<String, Value>,
}

/// `None` if `json` is no list. A task in it that makes no sense is a warning.
pub fn read(json: &[u8], warnings: &mut Vec<String>) -> Option<Vec<Exported>> {
    let all: Vec<Value> = serde_json::from_str(&String::from_utf8_lossy(json)).ok()?;
    let decode = |value: &Value| {
        let task = Exported::deserialize(value).ok();
        let task = task.filter(|task| is_uuid(&task.uuid) && !task.description.trim().is_empty());
        if task.is_none() {
            let id = quoted(&value["id"].to_string());
            warnings.push(format!(
                "the task with the id {id} makes no sense, and is left out"
            ));
        }
        task
    };
    Some(all.iter().filter_map(decode).collect())
}

/// Nothing else may be handed back to `task`.
pub fn is_uuid(text: &str) -> bool {
    let is_hex = |part: &str| part.bytes().all(|byte| byte.is_ascii_hexdigit());
    text.split('-').map(str::len).eq([8, 4, 4, 4, 12]) && text.split('-').all(is_hex)
}

impl Exported {
    /// The template of a recurring task is no work: its children are.
    pub fn state(&self) -> ItemState {
        match self.status.as_str() {
            "pending" | "waiting" => ItemState::Open,
            "completed" => ItemState::Done,
            _ => ItemState::Gone,
        }
    }

    pub fn item(&self, zones: [Zone; 2], warnings: &mut Vec<String>) -> Item {
        let mut warn =
            |what: String| warnings.push(format!("{} {what}", quoted(&self.description)));
        let [due, scheduled, wait] = ["due", "scheduled", "wait"].map(|name| {
            self.moment(name)
                .unwrap_or_else(|what| none_after(what, &mut warn))
        });
        // `someday` is the year 9999.
        let never = NaiveDate::from_ymd_opt(2999, 1, 1).map(|date| day_start(Zone::UTC, date));
        let start = scheduled.max(wait).min(never);
        let due = due.filter(|due| Some(*due) < never);
        let annotations = self
            .list("annotations")
            .filter_map(|it| it["description"].as_str());
        Item {
            state: self.state(),
            notes: Vec::from_iter(annotations).join("\n"),
            duration: self
                .estimate()
                .unwrap_or_else(|what| none_after(what, &mut warn)),
            start: start.map(|start| when(start, zones)),
            due: due.map(|due| when(due, zones)),
            priority: self.priority(),
            after: self.depends(),
            ..Item::new(&self.uuid, &self.description, Origin::Taskwarrior)
        }
    }

    fn list(&self, name: &str) -> impl Iterator<Item = &Value> {
        let list = self.attributes.get(name).and_then(Value::as_array);
        list.into_iter().flatten()
    }

    fn text(&self, name: &str) -> Option<&str> {
        self.attributes.get(name)?.as_str()
    }

    fn moment(&self, name: &str) -> Result<Option<Moment>, String> {
        let Some(value) = self.attributes.get(name) else {
            return Ok(None);
        };
        let time = NaiveDateTime::parse_from_str(value.as_str().unwrap_or(""), "%Y%m%dT%H%M%SZ");
        let moment = time.ok().map(|time| time.and_utc());
        match moment.filter(|moment| *moment >= Moment::UNIX_EPOCH) {
            None => Err(format!("is planned without its `{name}`, which is no date")),
            moment => Ok(moment),
        }
    }

    fn priority(&self) -> Option<Priority> {
        match self.text("priority")? {
            "H" => Some(Priority::High),
            "M" => Some(Priority::Normal),
            "L" => Some(Priority::Low),
            _ => None,
        }
    }

    /// Before version 2.6 they are one text.
    fn depends(&self) -> Vec<String> {
        let joined = self
            .text("depends")
            .into_iter()
            .flat_map(|it| it.split(','));
        let listed = self.list("depends").filter_map(Value::as_str);
        joined.chain(listed).map(str::to_owned).collect()
    }

    fn estimate(&self) -> Result<Option<LengthRange>, String> {
        let given = |name| Some((name, self.attributes.get(name)?));
        let Some((name, value)) = ESTIMATES.into_iter().find_map(given) else {
            return Ok(None);
        };
        let text = value
            .as_str()
            .map_or_else(|| value.to_string(), str::to_owned);
        let why = match iso_length(&text) {
            Some(length) if length >= MONTH => {
                let months = length.num_days() / MONTH.num_days();
                format!("is {months} months: to Taskwarrior `m` is a month, so write {name}:30min")
            }
            Some(length) if length.is_zero() || length.num_seconds() % 60 != 0 => {
                format!(
                    "is {} seconds; write it like {name}:30min",
                    length.num_seconds()
                )
            }
            Some(length) => return Ok(Some(LengthRange::exactly(length))),
            None => match parse_work(&text) {
                None => format!(
                    "is {}, with no hours or minutes; write it like {name}:30min",
                    quoted(&text)
                ),
                length => return Ok(length),
            },
        };
        Err(format!("gets the usual duration, as its estimate {why}"))
    }
}

fn none_after<T>(what: String, warn: &mut impl FnMut(String)) -> Option<T> {
    warn(what);
    None
}

/// As in `PT1H30M` and `P1D`.
fn iso_length(text: &str) -> Option<TimeDelta> {
    let span: jiff::Span = text.starts_with('P').then(|| text.parse().ok())??;
    let length = span.to_duration(SpanRelativeTo::days_are_24_hours()).ok()?;
    TimeDelta::try_seconds(length.as_secs())
}

/// A date that is typed with no time is kept as the midnight that begins it.
fn when(moment: Moment, zones: [Zone; 2]) -> When {
    let begun = |zone| Some(date_of(zone, moment)).filter(|date| day_start(zone, *date) == moment);
    zones
        .into_iter()
        .find_map(begun)
        .map_or(When::Exact(moment), When::Date)
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    const UUID: &str = "0a1b2c3d-0000-4000-8000-00000000abcd";

    fn item(mut attributes: Value) -> (Item, String) {
        attributes["uuid"] = UUID.into();
        attributes["description"] = "Report".into();
        attributes["status"] = "pending".into();
        let mut warnings = Vec::new();
        let tasks = read(json!([attributes]).to_string().as_bytes(), &mut warnings).unwrap();
        let zones = ["Europe/Berlin", "America/New_York"].map(|it| Zone::named(it).unwrap());
        (tasks[0].item(zones, &mut warnings), warnings.concat())
    }

    #[test]
    fn a_local_midnight_is_a_whole_day() {
        for (due, meant) in [
            ("20270107T230000Z", Some("2027-01-08")),
            ("20270108T050000Z", Some("2027-01-08")),
            ("20270108T160000Z", Some("2027-01-08T16:00:00Z")),
            ("99991230T000000Z", None),
        ] {
            let (item, warning) = item(json!({"due": due}));
            assert_eq!(
                (item.due.map(|it| it.to_string()).as_deref(), &*warning),
                (meant, "")
            );
        }
    }

    #[test]
    fn it_starts_once_it_is_scheduled_and_no_longer_waits_and_can_be_stored() {
        let (later, _) = item(json!({"scheduled": "20270104T080000Z", "wait": "20270104T230000Z"}));
        assert_eq!(later.start.unwrap().to_string(), "2027-01-05");
        let (someday, _) = item(json!({"wait": "99991230T000000Z"}));
        assert_eq!(Item::deserialize(json!(someday)).unwrap(), someday);
    }

    #[test]
    fn an_estimate_is_taken_only_where_it_is_clear() {
        for (estimate, minutes, warned) in [
            (json!("PT1H30M"), Some(90), ""),
            (json!("P1D"), Some(24 * 60), ""),
            (json!("1h30m"), Some(90), ""),
            (json!("P900D"), None, "is 30 months"),
            (json!("PT30S"), None, "is 30 seconds"),
            (json!(45), None, "no hours or minutes"),
            (json!("P99999999999D"), None, "no hours or minutes"),
        ] {
            let (item, warning) = item(json!({"estimate": estimate}));
            assert_eq!(item.duration.map(|it| it.min.num_minutes()), minutes);
            assert!(
                warning.contains(warned) && warning.is_empty() == warned.is_empty(),
                "{warning}"
            );
        }
    }

    #[test]
    fn one_senseless_task_leaves_the_others() {
        let good = json!({"uuid": UUID, "description": "a", "status": "pending", "due": 7});
        let bad = json!({"id": 4, "uuid": "+work", "description": "b", "status": "pending"});
        let mut warnings = Vec::new();
        let tasks = read(json!([bad, 3, good]).to_string().as_bytes(), &mut warnings).unwrap();
        assert_eq!(tasks[0].item([Zone::UTC; 2], &mut warnings).due, None);
        assert_eq!((tasks.len(), warnings.len()), (1, 3));
        assert!(read(b"Configuration override", &mut warnings).is_none());
    }
}
