//! All that can happen in a life. Any list of steps is a script: one that has nothing to act on does nothing.
//!
//! Tasks are letters. A block or meeting is chosen by its place in time order, counted round and round from 0.

use std::sync::LazyLock;

use chrono::{NaiveTime, TimeDelta};

use crate::domain::cause::Policy;
use crate::domain::time::{Moment, Span, Zone, date_of, resolve};
use crate::domain::values::When;
use crate::planner::BlockRef;
use crate::sync::Request;

pub static ZONE: LazyLock<Zone> = LazyLock::new(|| chrono_tz::Europe::Berlin.into());
/// Of every life: four days before the clocks change.
pub static START: LazyLock<Moment> = LazyLock::new(|| "2027-03-24T08:00:00+01:00".parse().unwrap());

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Step {
    /// Minutes pass. Below zero, the clock jumps back.
    Wait(i64),
    /// Sets a key of a task, which is added to the config if it is not there.
    Set(char, Key),
    Remove(char),
    Choose(Setting),
    User(Hand),
    /// One cycle, with nothing in its way.
    Run(Ask),
    /// One cycle, which meets a fault.
    Troubled(Ask, Call, Fault),
    /// One cycle, and a sync that waits for it. While that waits, a key of a task is set.
    Overlap(Ask, char, Key),
    /// The database and the calendar are put into the format of version 0.1, for the next cycle to migrate.
    Upgrade,
    LoseDatabase,
    BackUp,
    /// The last backup takes the place of the data folder.
    RestoreBackup,
    /// The number chooses how.
    DamageDatabase(u8),
    /// A cycle that must succeed, one that must write nothing, and the check of every promise.
    Settle,
}

/// Days from today, and the time of day as in 930 for 09:30.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct At(pub i64, pub u32);

impl At {
    pub fn moment(self, now: Moment) -> Moment {
        let time = NaiveTime::from_hms_opt(self.1 / 100, self.1 % 100, 0).unwrap();
        resolve(
            *ZONE,
            (date_of(*ZONE, now) + TimeDelta::days(self.0)).and_time(time),
        )
    }

    pub fn span(self, now: Moment, minutes: i64) -> Span {
        Span::new(
            self.moment(now),
            self.moment(now) + TimeDelta::minutes(minutes),
        )
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Key {
    /// The least and the most minutes.
    Length(i64, i64),
    /// Days from today.
    Due(i64),
    /// From 0, which is someday.
    Priority(usize),
    /// Daily, from one hour to another.
    Hours(u32, u32),
    Repeat(Every),
    /// To a task with an earlier letter.
    Link(Tie, char),
    /// Another person has to be free too; with `true` they are invited.
    With(bool),
    Title(u8),
    Prefer(Timing),
    Done(bool),
    /// The least and the most minutes of a block.
    Split(i64, i64),
    OnePiece,
    /// Minutes.
    Gap(i64),
    /// Hours.
    Within(i64),
    /// Days from today.
    Start(i64),
    SkipIfLate(bool),
    /// Days.
    Margin(i64),
    /// To half an hour.
    Squeeze,
    /// One of two.
    Place(usize),
    /// Percent.
    Attention(u8),
    /// Notes, a colour and a reminder.
    Trimmings(u8),
    /// Minutes, on top of its length. A habit has none.
    Worked(i64),
    /// Joins the one project, or leaves it.
    Project(bool),
    /// Hours.
    MaxPerDay(i64),
    MaxPerWeek(i64),
    Confirm(bool),
    Carry(bool),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Every {
    Day,
    /// So many times in each.
    Week(usize),
    /// Counted from its start, or from a fixed day.
    ThreeDays,
    TuesdayAndFriday,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Timing {
    #[default]
    Unstated,
    Late,
    Even,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tie {
    After,
    Needs,
    Excludes,
    Apart,
    Near,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Setting {
    Confirm(bool),
    Primary(bool),
    /// Minutes.
    Buffer(i64),
    BusyWhenTight(bool),
    /// Hours.
    MaxPerDay(i64),
    /// Hours, of the eight of a weekday.
    Spare(i64),
    /// The first and the last day, from today. It takes the place of any other.
    TimeOff(i64, i64),
    /// The same, in a zone that is an hour behind.
    Trip(i64, i64),
    Notices(bool),
    /// Slotwise may not write to the config.
    ReadOnly(bool),
}

/// What the user does in the calendar. Lengths are minutes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Hand {
    Meet(At, i64),
    /// A meeting at the time of this block.
    MeetOn(usize),
    Cancel(usize),
    /// The other person becomes busy.
    TheyMeet(At, i64),
    Drag(usize, At),
    /// Drags a block that is too old to be watched.
    Revive(usize, At),
    Resize(usize, i64),
    Delete(usize),
    /// Takes a block that they deleted out of the bin.
    Undelete(usize),
    Tick(usize),
    Finish(usize),
    Unmark(usize),
    More(usize),
    Later(usize),
    /// Makes the event that adds this task, or changes its time.
    Capture(char, At, i64),
    /// Someone else makes such an event.
    Intrude(At),
    Rename(usize),
    Annotate(usize),
    /// Saves it with an app that drops private properties.
    Strip(usize),
    Copy(usize, At),
    /// Makes it an all-day event, which is theirs from then on.
    AllDay(usize),
    /// The one that Slotwise made.
    DeleteCalendar,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ask {
    Sync,
    Replan(Policy),
    Move(char, At),
    Unpin(char),
    Finish(char),
    Reopen(char),
    Undo,
    Restore(i64),
    Purge,
}

impl Ask {
    pub fn request(self, now: Moment) -> Request {
        match self {
            Self::Sync => Request::Sync,
            Self::Replan(policy) => Request::Replan(policy),
            Self::Move(task, at) => Request::Move {
                task: task.to_string(),
                block: BlockRef::Next,
                start: When::Exact(at.moment(now)),
            },
            Self::Unpin(task) => Request::Unpin {
                task: task.to_string(),
                block: None,
            },
            Self::Finish(task) => Request::Finish {
                task: task.to_string(),
            },
            Self::Reopen(task) => Request::Reopen {
                task: task.to_string(),
            },
            Self::Undo => Request::Undo { plan: None },
            Self::Restore(number) => Request::Restore(number),
            Self::Purge => Request::Purge,
        }
    }
}

/// Counted from 0 in its cycle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Call {
    Any(usize),
    Write(usize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    Once(Answer),
    /// This call and all that follow.
    Outage(Answer),
    /// The call takes effect, and fails.
    LostReply,
    /// The call takes effect, and is answered as its second try is.
    SentTwice,
    KilledBefore,
    KilledAfter,
    /// From just before the call to the end of the cycle.
    FullDisk,
    /// Just before the call.
    Meanwhile(Hand),
    /// The answer to the call takes so many minutes.
    Slow(i64),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Answer {
    Unlinked,
    NotFound,
    Conflict,
    Refused,
    QuotaSpent,
    Unavailable,
}

impl Answer {
    pub const ALL: [Self; 6] = [
        Self::Unlinked,
        Self::NotFound,
        Self::Conflict,
        Self::Refused,
        Self::QuotaSpent,
        Self::Unavailable,
    ];
}
