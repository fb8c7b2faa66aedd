//! `prefer = { time = "even" }`: how many blocks each day is meant to have.

use crate::solver::{self, Activity, Day, Pace, Share, Slot};

/// As a percentage of the pace that would just get there. A little more leaves time to make up for a lost block.
const DATED_PACE: i64 = 115;
/// Work with no due date has the horizon for its end, which is no reason to take that long.
const UNDATED_PACE: i64 = 300;

/// Deals the activity's fewest parts out over its free time, up to the most of its margin that leaves room for them.
/// `worth` is lost if none keeps to that. `None` for one that takes a single part.
pub fn even(activity: &Activity, days: &[Day], worth: f64) -> Option<Pace> {
    let work = activity.duration.min;
    let longest = activity.part_sizes().max;
    let parts = i64::from((work + longest - 1) / longest);
    if !activity.splits() || parts < 2 {
        return None;
    }
    let free_in = |start: Slot, end: Slot| {
        let inside = solver::overlap(&activity.domain, solver::Span::new(start, end.max(start)));
        i64::from(inside)
    };
    let mut ends = activity
        .margin
        .iter()
        .copied()
        .chain([activity.due.unwrap_or(Slot::MAX)]);
    let end = ends.find(|&end| free_in(0, end) >= i64::from(work))?;
    let all = free_in(0, end);

    let pace = if activity.due.is_some() {
        DATED_PACE
    } else {
        UNDATED_PACE
    };
    let mut shares: Vec<Share> = Vec::new();
    let mut passed = 0;
    let mut dealt = 0;
    for day in days.iter().take_while(|day| day.start < end) {
        passed += free_in(day.start, day.end.min(end));
        let due_by_now = ((parts * passed * pace + 100 * all - 1) / (100 * all)).min(parts);
        if due_by_now > dealt {
            shares.push(Share {
                start: if shares.is_empty() { 0 } else { day.start },
                parts: u16::try_from(due_by_now - dealt).unwrap_or(u16::MAX),
            });
            dealt = due_by_now;
        }
    }
    Some(Pace {
        shares,
        cost: worth / parts as f64,
    })
}
