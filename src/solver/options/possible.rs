//! The parts of the current plan that are still possible together.

use std::cmp::Reverse;

use super::constraints::{Piece, Rules};
use super::starts::Starts;

pub struct Standing {
    /// In `problem.previous`.
    pub index: usize,
    pub piece: Piece,
    pub starts: Starts,
}

/// Of two parts that no longer go together, the firm one stands, then the more important, then the earlier.
pub fn parts(rules: &Rules, replaced: Option<usize>) -> Vec<Standing> {
    let problem = rules.problem;
    let others = problem
        .previous
        .iter()
        .enumerate()
        .filter(|(index, _)| Some(*index) != replaced);
    let mut queue: Vec<_> = others
        .map(|(index, part)| (index, part, part.activity.index()))
        .collect();
    queue.sort_by_key(|&(_, part, activity)| {
        let activity = &problem.activities[activity];
        (
            Reverse((part.firm, activity.required, activity.priority)),
            part.start,
        )
    });
    let mut standing = Vec::new();
    let mut loads = vec![0; problem.days.len()];
    for (index, part, activity) in queue {
        let locations = &problem.activities[activity].locations;
        if part.duration < 1
            || !part
                .location
                .map_or(locations.is_empty(), |own| locations.contains(&own))
        {
            continue;
        }
        let piece = rules.piece(activity, part.start, part.duration, part.location);
        let starts = Starts::new(rules, &piece, Some(part.start));
        let mut days = rules.days(piece.time.start..piece.time.end);
        let under_caps = days.all(|(i, day)| {
            day.cap
                .is_none_or(|cap| piece.load_on(day) <= cap - loads[i])
        });
        if under_caps && starts.contains(part.start) && goes_with(rules, &piece, &standing) {
            rules.count(&piece, 1, &mut loads);
            standing.push(Standing {
                index,
                piece,
                starts,
            });
        }
    }
    standing
}

fn goes_with(rules: &Rules, piece: &Piece, standing: &[Standing]) -> bool {
    let allows = |other: &Piece| {
        let links = rules.links[piece.activity]
            .iter()
            .filter(|(activity, _)| *activity == other.activity);
        let holes = links.filter_map(|&(_, link)| rules.hole(link, &piece.time, other));
        !holes
            .chain(rules.clash(&piece.time, other))
            .any(|hole| hole.contains(&other.time.start))
    };
    standing.iter().all(|other| allows(&other.piece))
        && rules
            .crowded(piece, standing.iter().map(|other| other.piece.time))
            .is_none()
}
