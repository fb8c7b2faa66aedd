//! The names that things go by. All of them are stored, in the database or in users' calendars.

use std::borrow::Borrow;
use std::fmt;
use std::ops::Deref;

use chrono::NaiveDateTime;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[derive(Serialize, Deserialize, sqlx::Type)]
        #[sqlx(transparent)]
        #[cfg_attr(test, derive(ts_rs::TS))]
        pub struct $name(String);

        impl $name {
            #[allow(dead_code, reason = "not every kind of id needs it")]
            pub fn as_str(&self) -> &str {
                &self.0
            }
        }

        impl<T: Into<String> + AsRef<[u8]>> From<T> for $name {
            fn from(text: T) -> Self {
                Self(text.into())
            }
        }

        impl Deref for $name {
            type Target = str;

            fn deref(&self) -> &str {
                &self.0
            }
        }

        impl Borrow<str> for $name {
            fn borrow(&self) -> &str {
                &self.0
            }
        }

        impl PartialEq<str> for $name {
            fn eq(&self, other: &str) -> bool {
                self.0 == other
            }
        }

        impl PartialEq<&str> for $name {
            fn eq(&self, other: &&str) -> bool {
                self.0 == *other
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }
    )*};
}

ids! {
    /// A task's key in the config. The tasks of other sources have the form `source:key`.
    TaskId;
    /// Where tasks come from.
    SourceName;
    /// Also the id of the block's event in the user's calendar.
    BlockId;
    CalendarId;
    /// One time of a habit: its period and a number, as in `weekly 2027-01-04T00:00#2`.
    Occurrence;
}

impl SourceName {
    pub fn config() -> Self {
        "config".into()
    }
}

impl Occurrence {
    /// How the name of a period gives its start, on the local clock.
    pub const START_FORMAT: &str = "%Y-%m-%dT%H:%M";

    pub fn new(period: &str, number: usize) -> Self {
        Self(format!("{period}#{number}"))
    }

    /// From a column or a stamp, in which a task that does not repeat has an empty name.
    pub fn from_stored(name: String) -> Option<Self> {
        (!name.is_empty()).then_some(Self(name))
    }

    pub fn to_stored(occurrence: &Option<Self>) -> &str {
        occurrence.as_deref().unwrap_or_default()
    }

    /// The name of its period.
    pub fn period(&self) -> &str {
        self.split_once('#').map_or(self, |(period, _)| period)
    }

    pub fn period_start(&self) -> Option<NaiveDateTime> {
        Self::start_of(self.period())
    }

    /// From the name of a period.
    pub fn start_of(period: &str) -> Option<NaiveDateTime> {
        NaiveDateTime::parse_from_str(period.split(' ').nth(1)?, Self::START_FORMAT).ok()
    }
}

/// The stored form of an optional [`Occurrence`], for serde.
pub mod stored_occurrence {
    use serde::{Deserialize, Deserializer, Serializer};

    use super::Occurrence;

    pub fn serialize<S: Serializer>(name: &Option<Occurrence>, to: S) -> Result<S::Ok, S::Error> {
        to.serialize_str(Occurrence::to_stored(name))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Option<Occurrence>, D::Error> {
        String::deserialize(from).map(Occurrence::from_stored)
    }
}

/// One thing to find time for: a task, or one occurrence of a habit.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct JobId {
    pub task: TaskId,
    #[serde(default, with = "stored_occurrence")]
    pub occurrence: Option<Occurrence>,
}

impl JobId {
    /// Of a task that does not repeat.
    pub fn of_single(task: &TaskId) -> Self {
        Self {
            task: task.clone(),
            occurrence: None,
        }
    }
}

/// A task gets another id.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Renaming {
    pub from: TaskId,
    pub to: TaskId,
}

impl Renaming {
    pub fn apply(&self, id: &mut TaskId) {
        if *id == self.from {
            id.clone_from(&self.to);
        }
    }

    pub fn reversed(&self) -> Self {
        Self {
            from: self.to.clone(),
            to: self.from.clone(),
        }
    }
}

/// A random number that is drawn with a cycle's other inputs, so that pure code can make ids that no event has had.
#[derive(Clone, Copy, Debug, Default)]
pub struct IdSeed(u128);

impl IdSeed {
    pub fn random() -> Self {
        Self(rand::random())
    }

    /// An id that Google accepts for an event. Different `subject`s get different ids.
    pub fn block_id(self, subject: impl fmt::Debug) -> BlockId {
        let digest = Sha256::digest(format!("{} {subject:?}", self.0));
        BlockId(
            digest[..16]
                .iter()
                .map(|byte| format!("{byte:02x}"))
                .collect(),
        )
    }
}
