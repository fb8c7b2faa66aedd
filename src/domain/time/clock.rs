//! The time of day, which a user or a test may set.

use chrono::{SubsecRound, TimeDelta, Utc};

use super::Moment;

/// It follows the system's wall clock, so it counts the time in which the machine slept.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Clock {
    ahead: TimeDelta,
}

impl Clock {
    /// A clock that shows `start` now, and runs on.
    pub fn starting_at(start: Moment) -> Self {
        Self {
            ahead: start - Utc::now(),
        }
    }

    /// In whole seconds.
    pub fn now(&self) -> Moment {
        self.exactly().trunc_subsecs(0)
    }

    pub fn exactly(&self) -> Moment {
        Utc::now() + self.ahead
    }
}
