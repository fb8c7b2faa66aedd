//! The checker's rules for what all parts share: attention, travel and the caps of days.

use super::Placed;
use crate::solver::problem::{Fixed, Problem};

/// A part of the named activity, or fixed time.
type Taken<'a> = (Option<&'a str>, Fixed);

pub(super) fn add_faults(problem: &Problem, placed: &Placed, faults: &mut Vec<String>) {
    let mut taken: Vec<Taken> = problem.fixed.iter().map(|&fixed| (None, fixed)).collect();
    for (id, a) in problem.each_activity() {
        for p in placed.of(id) {
            let time = Fixed {
                start: p.start,
                end: p.end(),
                attention: a.attention,
                location: p.location,
            };
            taken.push((Some(&a.name), time));
        }
    }
    taken.sort_by_key(|(_, time)| time.start);
    attention(problem, &taken, faults);
    travel(problem, &taken, faults);
    caps(problem, &taken, faults);
}

fn attention(problem: &Problem, taken: &[Taken], faults: &mut Vec<String>) {
    let mut changes = Vec::new();
    for (id, time) in taken.iter().filter(|(_, time)| time.attention > 0) {
        let percent = i64::from(time.attention);
        let parts = i64::from(id.is_some());
        changes.extend([
            (time.start, percent, parts),
            (time.end + problem.buffer, -percent, -parts),
        ]);
    }
    changes.sort_unstable();
    let mut load = 0;
    let mut parts = 0;
    for together in changes.chunk_by(|x, y| x.0 == y.0) {
        load += together.iter().map(|change| change.1).sum::<i64>();
        parts += together.iter().map(|change| change.2).sum::<i64>();
        if load > 100 && parts > 0 {
            faults.push(format!("slot {}: attention", together[0].0));
        }
    }
}

fn travel(problem: &Problem, taken: &[Taken], faults: &mut Vec<String>) {
    let longest = problem.travel.iter().flatten().copied().max().unwrap_or(0);
    let located: Vec<_> = taken
        .iter()
        .filter_map(|(id, time)| Some((id, time, time.location?)))
        .collect();
    for (i, &(a, p, from)) in located.iter().enumerate() {
        for &(b, q, to) in located[i + 1..]
            .iter()
            .take_while(|(_, q, _)| q.start < p.end + longest)
        {
            let there = problem.travel[from][to];
            let back = problem.travel[to][from];
            let apart = (there > 0 || back > 0) && (a.is_some() || b.is_some());
            if apart && p.end + there > q.start && q.end + back > p.start {
                faults.push(format!(
                    "{}, {}: travel",
                    a.unwrap_or("fixed time"),
                    b.unwrap_or("fixed time")
                ));
            }
        }
    }
}

fn caps(problem: &Problem, taken: &[Taken], faults: &mut Vec<String>) {
    let mut used = vec![0; problem.days.len()];
    for (_, p) in taken
        .iter()
        .filter(|(id, time)| id.is_some() && time.attention > 0)
    {
        let first = problem.days.partition_point(|day| day.end <= p.start);
        for (day, used) in problem.days[first..]
            .iter()
            .zip(&mut used[first..])
            .take_while(|(day, _)| day.start < p.end)
        {
            *used += i64::from(p.end.min(day.end) - p.start.max(day.start));
        }
    }
    for (day, used) in problem.days.iter().zip(used) {
        if day.cap.is_some_and(|cap| used > i64::from(cap)) {
            faults.push(format!("the day from slot {}: cap", day.start));
        }
    }
}
