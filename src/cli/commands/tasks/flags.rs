//! The keys of a task that `add` and `edit` take as flags.

use crate::app::{TaskKeys, Typed};

#[derive(clap::Args)]
pub struct KeyFlags {
    /// How long it takes, as in 90m or 4h..6h
    #[arg(long, value_name = "LENGTH")]
    duration: Option<String>,
    /// When it must be done, as in 2027-01-08, friday or "tomorrow 17:00"
    #[arg(long, value_name = "WHEN")]
    due: Option<String>,
    /// When it may start
    #[arg(long, value_name = "WHEN")]
    start: Option<String>,
    /// someday, low, normal, high or critical
    #[arg(long, value_name = "LEVEL")]
    priority: Option<String>,
    /// A name from [hours], or hours as in "sat,sun 10:00-18:00"
    #[arg(long)]
    hours: Option<String>,
    /// The size of its blocks, as in 1h..2h, or false for one piece
    #[arg(long, value_name = "SIZES")]
    split: Option<String>,
    /// As in weekly, weekdays, "every 3 days", "every mon, thu" or "last workday"; or a crontab line
    #[arg(long, value_name = "PERIOD")]
    repeat: Option<String>,
    /// How often in each period
    #[arg(long, value_name = "N")]
    times: Option<u32>,
    /// skip, or carry to keep a missed occurrence as late work
    #[arg(long, value_name = "FATE")]
    if_missed: Option<String>,
    /// The least time between its blocks, or between its occurrences
    #[arg(long, value_name = "LENGTH")]
    gap: Option<String>,
    /// A name from [projects]
    #[arg(long, value_name = "NAME")]
    project: Option<String>,
    /// The most time in its blocks on one day
    #[arg(long, value_name = "LENGTH")]
    max_per_day: Option<String>,
    /// The most time in its blocks in one week
    #[arg(long, value_name = "LENGTH")]
    max_per_week: Option<String>,
    /// How long before it is due it aims to end, or auto
    #[arg(long, value_name = "LENGTH")]
    margin: Option<String>,
    /// A name from [places]
    #[arg(long, value_name = "NAME")]
    place: Option<String>,
    /// The colour of its events, as in tomato
    #[arg(long, value_name = "NAME")]
    color: Option<String>,
    /// How long before a block you are reminded
    #[arg(long, value_name = "LENGTH")]
    reminder: Option<String>,
    /// How much of it is done already
    #[arg(long, value_name = "LENGTH")]
    worked: Option<String>,
    /// done, or confirm to count only the blocks that you tick
    #[arg(long, value_name = "RULE")]
    passed: Option<String>,
    /// The key of a task that must end first; may be given several times
    #[arg(long, value_name = "TASK")]
    after: Vec<String>,
    /// Who does it: me, or a name from [people]. Several, as in me,ann, do it together
    #[arg(
        long,
        value_name = "NAMES",
        value_delimiter = ',',
        conflicts_with = "one_of"
    )]
    who: Vec<String>,
    /// The people of whom one does all of it, as in me,ann
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    one_of: Vec<String>,
    /// Text for the description of its events
    #[arg(long, value_name = "TEXT")]
    notes: Option<String>,
}

impl KeyFlags {
    pub fn keys(&self) -> TaskKeys {
        let mut keys = TaskKeys::default()
            .with("duration", self.duration.as_ref())
            .with("due", self.due.as_ref())
            .with("start", self.start.as_ref())
            .with("priority", self.priority.as_ref())
            .with("hours", self.hours.as_ref())
            .with("split", self.split.as_ref())
            .with("repeat", self.repeat.as_ref())
            .with("if_missed", self.if_missed.as_ref())
            .with("gap", self.gap.as_ref())
            .with("project", self.project.as_ref())
            .with("max_per_day", self.max_per_day.as_ref())
            .with("max_per_week", self.max_per_week.as_ref())
            .with("margin", self.margin.as_ref())
            .with("place", self.place.as_ref())
            .with("color", self.color.as_ref())
            .with("reminder", self.reminder.as_ref())
            .with("worked", self.worked.as_ref())
            .with("passed", self.passed.as_ref())
            .with("notes", self.notes.as_ref())
            .with("times", self.times.map(|times| times.to_string()));
        if !self.after.is_empty() {
            keys.set("after", Typed::List(self.after.clone()));
        }
        for (key, names) in [("who", &self.who), ("one_of", &self.one_of)] {
            match Vec::from_iter(names.iter().map(|name| name.trim().to_owned())) {
                names if names.len() > 1 => keys.set(key, Typed::List(names)),
                mut one => keys = keys.with(key, one.pop()),
            }
        }
        keys
    }
}
