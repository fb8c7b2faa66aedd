//! Counts how often each promise was really put to the test. An oracle that stands down, or finds nothing to judge,
//! does not count.

use std::cell::RefCell;
use std::collections::BTreeMap;

use super::step::Ask;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Check {
    Cycle,
    /// 1: a job with no reason of its own to move was compared with how it lay before.
    Steady,
    /// 1: such a job had moved, and a way back was looked for.
    WayBack,
    /// 1 and 2: an event was moved or deleted, and that was judged.
    Write,
    /// 2: a block that the user had put somewhere was looked for there.
    Pin,
    /// 2: a block was compared with one of its task that the user had deleted.
    Deletion,
    /// 3: a task was late or left out, and had to have a reason.
    Reason,
    /// 4: free time was looked for, for such a task.
    FreeTime,
    /// 5: a calendar could not be read.
    Doubt,
    /// 6: a sync had to be idle, after another.
    Idle,
    /// The same, after a sync that had waited for another cycle.
    Overlap,
    /// The same, as the first after an upgrade.
    Upgrade,
    /// A block that was worked or pinned was looked for, a round later.
    Kept,
    /// The promises were judged after a database was lost or damaged.
    Loss,
    /// The same after a backup was restored.
    Backup,
    /// A cycle had to say that a backup was behind.
    Behind,
    /// A block that the user had deleted had to stay away, though the database that knew of it was gone.
    Memo,
    /// The promises were judged after Google had been out of reach.
    Outage,
    /// A preview was compared with the sync that followed.
    Preview,
    /// A task had a block that was covered, and its state had to agree.
    Covered,
    /// A block made up for an earlier period.
    Carried,
    /// The config gained or changed a task, which had to come from a capture.
    Capture,
    /// A task grew, which a mark had to have asked for.
    More,
    /// Such a mark was taken off a block of a habit.
    Growth,
    /// A task had to have nothing left today.
    Later,
    /// A mark or a capture was still there, and had to have a reason.
    Rejection,
    /// The notices were counted.
    Notice,
    /// One had to name a task.
    Trouble,
    /// A description was compared with its task and the other blocks.
    Description,
    // A block was held to this key.
    Split,
    Gap,
    Within,
    Start,
    IfLate,
    Place,
    Attention,
    MaxPerDay,
    Spare,
    Cap,
    Away,
    // This request succeeded, and the calendar was compared with its answer.
    Sync,
    Replan,
    Move,
    Unpin,
    Finish,
    Reopen,
    Undo,
    Restore,
    Purge,
    /// The copies of a shared block were compared.
    Copies,
    /// The same, after a cycle that a fault had stopped between them.
    Parted,
    /// The last edit to any copy of a shared block was looked for.
    SharedEdit,
    /// A task with `one_of` had begun, and had more to come.
    Begun,
    /// Someone's events were compared after they had left.
    Leaver,
    /// A cycle could not read someone's calendar.
    Unread,
}

/// The least counts in the lives that every test run has: about half of those that were seen.
pub const FLOORS: [(Check, usize); 49] = [
    (Check::Cycle, 1500),
    (Check::Steady, 500),
    (Check::WayBack, 10),
    (Check::Write, 200),
    (Check::Pin, 140),
    (Check::Deletion, 40),
    (Check::Reason, 150),
    (Check::FreeTime, 20),
    (Check::Doubt, 10),
    (Check::Idle, 400),
    (Check::Overlap, 40),
    (Check::Upgrade, 15),
    (Check::Kept, 440),
    (Check::Loss, 35),
    (Check::Backup, 40),
    (Check::Behind, 20),
    (Check::Memo, 2),
    (Check::Outage, 30),
    (Check::Preview, 120),
    (Check::Covered, 25),
    (Check::Carried, 3),
    (Check::Capture, 17),
    (Check::More, 20),
    (Check::Growth, 8),
    (Check::Later, 18),
    (Check::Rejection, 9),
    (Check::Notice, 110),
    (Check::Trouble, 45),
    (Check::Description, 1500),
    (Check::Cap, 230),
    (Check::Away, 380),
    (Check::Split, 200),
    (Check::Gap, 30),
    (Check::Within, 70),
    (Check::Start, 120),
    (Check::IfLate, 30),
    (Check::Place, 70),
    (Check::Attention, 35),
    (Check::MaxPerDay, 400),
    (Check::Spare, 1),
    (Check::Sync, 80),
    (Check::Replan, 14),
    (Check::Move, 14),
    (Check::Unpin, 8),
    (Check::Finish, 20),
    (Check::Reopen, 15),
    (Check::Undo, 6),
    (Check::Restore, 4),
    (Check::Purge, 1),
];

pub const HOUSEHOLD_FLOORS: [(Check, usize); 8] = [
    (Check::Cycle, 400),
    (Check::Copies, 500),
    (Check::Parted, 10),
    (Check::SharedEdit, 25),
    (Check::Begun, 12),
    (Check::Leaver, 40),
    (Check::Unread, 3),
    (Check::Loss, 15),
];

pub type Tally = BTreeMap<Check, usize>;

thread_local! {
    static TALLY: RefCell<Tally> = RefCell::default();
}

pub fn count(check: Check) {
    TALLY.with_borrow_mut(|tally| *tally.entry(check).or_default() += 1);
}

/// What this thread has counted.
pub fn take() -> Tally {
    TALLY.take()
}

impl Check {
    pub fn of(ask: Ask) -> Self {
        match ask {
            Ask::Sync => Self::Sync,
            Ask::Replan(_) => Self::Replan,
            Ask::Move(..) => Self::Move,
            Ask::Unpin(_) => Self::Unpin,
            Ask::Finish(_) => Self::Finish,
            Ask::Reopen(_) => Self::Reopen,
            Ask::Undo => Self::Undo,
            Ask::Restore(_) => Self::Restore,
            Ask::Purge => Self::Purge,
        }
    }
}
