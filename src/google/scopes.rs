//! The narrowest scopes that serve a config.

const PREFIX: &str = "https://www.googleapis.com/auth/";

/// What a config needs beyond reading calendars and writing to one that Slotwise made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Permissions {
    /// Blocks go into a calendar that Slotwise did not make.
    pub write_existing: bool,
    /// Some task waits for other people to be free.
    pub others_busy: bool,
    /// Some source is Google Tasks.
    pub tasks: Option<TaskAccess>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum TaskAccess {
    Read,
    Complete,
}

struct Scope {
    name: &'static str,
    purpose: &'static str,
    /// Scopes that allow this and more, beside `calendar`, which allows all that is about calendars.
    wider: &'static [&'static str],
}

const OWN: Scope = Scope {
    name: "calendar.app.created",
    purpose: "keep a calendar of its own",
    wider: &[],
};
const LIST: Scope = Scope {
    name: "calendar.calendarlist.readonly",
    purpose: "list your calendars",
    wider: &["calendar.calendarlist", "calendar.readonly"],
};
const READ: Scope = Scope {
    name: "calendar.events.readonly",
    purpose: "read events",
    wider: &["calendar.events", "calendar.readonly"],
};
const WRITE: Scope = Scope {
    name: "calendar.events",
    purpose: "write to an existing calendar",
    wider: &[],
};
const OTHERS: Scope = Scope {
    name: "calendar.events.freebusy",
    purpose: "see when others are busy",
    wider: &["calendar.readonly"],
};
const READ_TASKS: Scope = Scope {
    name: "tasks.readonly",
    purpose: "read your tasks",
    wider: &["tasks"],
};
const COMPLETE_TASKS: Scope = Scope {
    name: "tasks",
    purpose: "read and tick your tasks",
    wider: &[],
};

impl Permissions {
    fn each(self) -> impl Iterator<Item = Scope> {
        [OWN, LIST, if self.write_existing { WRITE } else { READ }]
            .into_iter()
            .chain(self.others_busy.then_some(OTHERS))
            .chain(self.tasks.map(|access| match access {
                TaskAccess::Read => READ_TASKS,
                TaskAccess::Complete => COMPLETE_TASKS,
            }))
    }

    pub(super) fn scopes(self) -> Vec<String> {
        self.each()
            .map(|scope| format!("{PREFIX}{}", scope.name))
            .collect()
    }

    /// What `granted` does not allow, in words that follow "permission to".
    pub(super) fn unmet(self, granted: &[String]) -> Option<String> {
        let allows = |scope: &Scope| {
            let mut names = granted
                .iter()
                .filter_map(|granted| granted.strip_prefix(PREFIX));
            let widest = scope.name.starts_with("calendar").then_some("calendar");
            names.any(|name| {
                Some(name) == widest || name == scope.name || scope.wider.contains(&name)
            })
        };
        let unmet = self.each().filter(|scope| !allows(scope));
        let unmet: Vec<_> = unmet
            .map(|scope| format!("{} ({})", scope.purpose, scope.name))
            .collect();
        (!unmet.is_empty()).then(|| unmet.join(" and to "))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ALL: Permissions = Permissions {
        write_existing: true,
        others_busy: true,
        tasks: None,
    };

    #[test]
    fn a_config_may_shrink_but_not_grow() {
        assert_eq!(Permissions::default().unmet(&ALL.scopes()), None);
        assert_eq!(
            ALL.unmet(&Permissions::default().scopes()).unwrap(),
            "write to an existing calendar (calendar.events) and to see when others are busy (calendar.events.freebusy)"
        );
    }

    #[test]
    fn the_widest_scope_allows_everything_about_calendars_and_nothing_about_tasks() {
        let granted = [format!("{PREFIX}calendar")];
        assert_eq!(ALL.unmet(&granted), None);
        let tasks = Some(TaskAccess::Read);
        assert_eq!(
            Permissions { tasks, ..ALL }.unmet(&granted).unwrap(),
            "read your tasks (tasks.readonly)"
        );
    }
}
