//! The rules on the blocks of a task taken together, and between tasks.

use std::collections::BTreeMap;

use chrono::{Days, NaiveDate, Weekday};

use crate::case::{Case, DAY, Habit, Task, Tie};
use crate::plan::{Block, Plan, distance};
use crate::{Verdict, require};

pub fn check(case: &Case, plan: &Plan) -> Verdict {
    for (index, task) in case.tasks.iter().enumerate() {
        let blocks = plan.blocks_of(index);
        let state = plan.states[index].as_str();
        let verdict = match task.habit {
            Some(repeats) => habit(case, task, repeats, &blocks),
            None => stated(task, state, &blocks).and_then(|()| pieces(case, task, &blocks)),
        };
        verdict.map_err(|rule| format!("{rule}: t{index}"))?;
        for &(other, tie) in &task.ties {
            require(holds(tie, &blocks, &plan.blocks_of(other)), || {
                format!("{tie:?}: t{index} and t{other}")
            })?;
        }
    }
    Ok(())
}

fn rule(holds: bool, name: &str) -> Verdict {
    require(holds, || name.to_owned())
}

fn stated(task: &Task, state: &str, blocks: &[&Block]) -> Verdict {
    let expected = match blocks.last() {
        None => "unplaced",
        Some(last) if task.due.is_some_and(|due| last.time.end > due) => "late",
        Some(_) => "planned",
    };
    rule(state == expected, "state")?;
    rule(!(task.skip_if_late && expected == "late"), "if_late")
}

/// For a task, or one occurrence of a habit.
fn pieces(case: &Case, task: &Task, blocks: &[&Block]) -> Verdict {
    let (Some(first), Some(last)) = (blocks.first(), blocks.last()) else {
        return Ok(());
    };
    let [least, mut most] = task.duration.map(|length| case.rounded_up(length));
    if let Some(sizes) = task.split {
        let [smallest, largest] = sizes.map(|size| case.rounded_up(size));
        rule(
            blocks
                .iter()
                .all(|block| (smallest..=largest).contains(&block.length())),
            "split",
        )?;
        // Where no sizes add up, the fewest blocks that reach the least length are all of the smallest size.
        most = most.max((least + largest - 1) / largest * smallest);
    } else {
        rule(blocks.len() == 1, "one piece")?;
    }
    rule(
        (least..=most).contains(&blocks.iter().map(|block| block.length()).sum()),
        "duration",
    )?;
    rule(
        task.within
            .is_none_or(|within| last.time.end - first.time.start <= within),
        "within",
    )?;
    gaps(case, task, blocks)
}

fn gaps(case: &Case, task: &Task, blocks: &[&Block]) -> Verdict {
    let gap = task.gap.unwrap_or(case.slot);
    rule(
        blocks
            .windows(2)
            .all(|pair| pair[1].time.start - pair[0].time.end >= gap),
        "gap",
    )
}

fn habit(case: &Case, task: &Task, habit: Habit, blocks: &[&Block]) -> Verdict {
    // A night belongs to the day on which it begins.
    let day_of = |instant: i64| {
        let is_night = case.clock(instant) + DAY < task.hours.from + task.hours.length;
        case.date(instant) - Days::new(is_night.into())
    };
    let period_of = |instant: i64| {
        let date = day_of(instant);
        if habit.weekly {
            date.week(Weekday::Mon).first_day()
        } else {
            date
        }
    };
    let is_last_night = |due: i64, block: &Block| {
        case.date(due - 1) < case.date(due) && day_of(block.time.end - 1) < case.date(due)
    };
    let mut periods: BTreeMap<NaiveDate, Vec<&Block>> = BTreeMap::new();
    for &block in blocks {
        pieces(case, task, &[block])?;
        rule(
            period_of(block.time.start) == period_of(block.time.end - 1),
            "an occurrence stays in its period",
        )?;
        rule(
            task.due
                .is_none_or(|due| block.time.end <= due || is_last_night(due, block)),
            "a habit ends when it is due",
        )?;
        periods
            .entry(period_of(block.time.start))
            .or_default()
            .push(block);
    }
    for own in periods.values() {
        rule(own.len() <= habit.times, "times")?;
        let other_days = own
            .windows(2)
            .all(|pair| day_of(pair[0].time.start) < day_of(pair[1].time.start));
        rule(!habit.weekly || other_days, "different days")?;
        if !habit.weekly || task.gap.is_some() {
            gaps(case, task, own)?;
        }
    }
    Ok(())
}

fn holds(tie: Tie, own: &[&Block], other: &[&Block]) -> bool {
    let all_pairs = |holds: &dyn Fn(&Block, &Block) -> bool| {
        own.iter().all(|a| other.iter().all(|b| holds(a, b)))
    };
    let has_what_it_needs = own.is_empty() || !other.is_empty();
    match tie {
        Tie::After => has_what_it_needs && all_pairs(&|a, b| b.time.end <= a.time.start),
        Tie::Needs => has_what_it_needs,
        Tie::Excludes => own.is_empty() || other.is_empty(),
        Tie::Apart(least) => all_pairs(&|a, b| distance(&a.time, &b.time) >= least),
        Tie::Near(most) => {
            all_pairs(&|a, b| a.time.end.max(b.time.end) - a.time.start.min(b.time.start) <= most)
        }
    }
}
