//! Branch and bound over every placement of every activity, for problems small enough to list them.

use std::cmp::Reverse;

use crate::solver::bounds::Bounds;
use crate::solver::budget::StoppingCriterion;
use crate::solver::model::{ActivitySpec, Assignment};
use crate::solver::objective::moves;
use crate::solver::objective::score::Score;
use crate::solver::part::{Part, total};
use crate::solver::solution::Solution;

const MAX_ACTIVITIES: usize = 8;
/// Candidates for one activity, where it may be split and where it may not.
const MAX_SPLIT_PARTS: usize = 100;
const MAX_WHOLE_PARTS: usize = 200;
/// Counting partial ones.
const MAX_PLACEMENTS: usize = 2000;

/// An activity, and all that it could do in an empty solution, the best first.
struct Level {
    activity: usize,
    placements: Vec<(Score, Vec<Part>)>,
    /// The most that the levels after this one can add.
    beyond: Score,
}

struct Tree<'a> {
    levels: &'a [Level],
    best: (Score, Assignment),
    stop: StoppingCriterion,
}

/// Commits the best plan that it finds, and says whether it has proved that there is no better.
pub fn prove(solution: &mut Solution, bounds: &Bounds, stop: StoppingCriterion) -> bool {
    let Some(levels) = levels(solution, bounds, stop) else {
        return false;
    };
    let mut tree = Tree {
        levels: &levels,
        best: (solution.committed(), solution.assignment().clone()),
        stop,
    };
    levels
        .iter()
        .for_each(|level| solution.clear(level.activity));
    let preferences = solution
        .model
        .preferences
        .iter()
        .map(|preference| Score::of(preference.utility.max(0.0)));
    let is_proved = tree.descend(
        solution,
        0,
        preferences.fold(moves::all_lost(solution.model), |a, b| a + b),
    );
    solution.undo();
    solution.load(&tree.best.1);
    is_proved
}

fn levels(solution: &mut Solution, bounds: &Bounds, stop: StoppingCriterion) -> Option<Vec<Level>> {
    let model = solution.model;
    let activities: Vec<usize> = (0..model.activities.len())
        .filter(|&activity| bounds.activities[activity].viable)
        .collect();
    if activities.len() > MAX_ACTIVITIES || stop.is_spent(solution.work) {
        return None;
    }
    let parts: Vec<_> = activities
        .iter()
        .map(|&activity| parts(model.activities[activity].loosest()))
        .collect::<Option<_>>()?;
    let mut levels = Vec::new();
    for (activity, parts) in activities.into_iter().zip(parts) {
        let mut placements: Vec<_> = placements(solution, activity, &parts)?
            .map(|own| (model.score(activity, &own), own))
            .collect();
        placements.sort_by_key(|(score, _)| Reverse(*score));
        solution.work += 8 * placements.len() as u64;
        levels.push(Level {
            activity,
            placements,
            beyond: Score::default(),
        });
    }
    levels.sort_by_key(|level| level.placements.len());
    for i in (1..levels.len()).rev() {
        levels[i - 1].beyond = levels[i].beyond + levels[i].placements[0].0;
    }
    Some(levels)
}

/// Every part that the activity could have, sorted, unless they are too many to combine.
fn parts(spec: &ActivitySpec) -> Option<Vec<Part>> {
    let windows = spec
        .modes
        .iter()
        .enumerate()
        .flat_map(|(mode, at)| at.windows.iter().map(move |&window| (mode, window)));
    let inside = windows.flat_map(|(mode, window)| {
        let lengths = spec.shortest..=spec.longest.min(window.len());
        lengths.flat_map(move |len| {
            (window.start..=window.end - len).map(move |start| Part::new(start, len, mode))
        })
    });
    let limit = if spec.splits {
        MAX_SPLIT_PARTS
    } else {
        MAX_WHOLE_PARTS
    };
    let mut parts: Vec<_> = inside
        .chain(spec.previous_parts.iter().map(|previous| previous.part))
        .take(limit)
        .collect();
    let is_all = parts.len() < limit;
    parts.sort_unstable();
    parts.dedup();
    is_all.then_some(parts)
}

/// The empty one, and each set of parts that suit each other and are enough for the activity.
fn placements(
    solution: &Solution,
    activity: usize,
    parts: &[Part],
) -> Option<impl Iterator<Item = Vec<Part>> + use<>> {
    let spec = solution.model.activities[activity].loosest();
    let mut all = vec![Vec::new()];
    let mut next = 0;
    while next < all.len() {
        let placed = total(&all[next]);
        let end = all[next].last().map_or(0, |last| last.end);
        let later = &parts[parts.partition_point(|part| part.start < end)..];
        let can_grow = placed + spec.shortest <= spec.max_duration && (spec.splits || placed == 0);
        for &part in if can_grow { later } else { &[] } {
            if spec.can_reach(placed + part.len(), spec.min_duration, spec.max_duration)
                && all[next].iter().all(|&own| solution.suits(spec, part, own))
            {
                all.push(all[next].iter().copied().chain([part]).collect());
            }
        }
        next += 1;
        if all.len() > MAX_PLACEMENTS {
            return None;
        }
    }
    let least = spec.least_total();
    Some(
        all.into_iter()
            .filter(move |own| own.is_empty() || total(own) >= least),
    )
}

impl Tree<'_> {
    /// `so_far` counts all preferences as met, and no workday as costing anything. False if the budget ran out.
    fn descend(&mut self, solution: &mut Solution, depth: usize, so_far: Score) -> bool {
        let Some(level) = self.levels.get(depth) else {
            let mut placed = self
                .levels
                .iter()
                .filter(|level| solution.is_placed(level.activity));
            let is_valid = placed.all(|level| {
                let presence = &solution.model.activities[level.activity].presence;
                !presence.lacks_one(|other| solution.is_placed(other))
            });
            let score = solution.score();
            if is_valid && score.beats(self.best.0) {
                self.best = (score, solution.assignment().clone());
            }
            return true;
        };
        let mark = solution.mark();
        for (score, parts) in &level.placements {
            if !(so_far + *score + level.beyond).beats(self.best.0) {
                break;
            }
            solution.work += 2;
            let fits = parts
                .iter()
                .all(|&part| solution.try_add(level.activity, part));
            if fits
                && (self.stop.is_spent(solution.work)
                    || !self.descend(solution, depth + 1, so_far + *score))
            {
                return false;
            }
            solution.undo_to(mark);
        }
        true
    }
}
