//! The ten transformations of Alexiadis and Refanidis (2016), which turn a valid plan into its neighbours.

use super::build::{free_parts, valid_lengths};
use crate::solver::construct::insertion::{GreedyInsertion, InsertionParams};
use crate::solver::part::{Part, total};
use crate::solver::rng::Rng;
use crate::solver::solution::Solution;
use crate::solver::span::Slot;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transformation {
    BestStart,
    ChangeDuration,
    Merge,
    Transfer,
    Split,
    Increase,
    Swap,
    AddPart,
    AddActivity,
    ChangeLocation,
}

use Transformation::*;

pub const TRANSFORMATIONS: [Transformation; 10] = [
    BestStart,
    ChangeDuration,
    Merge,
    Transfer,
    Split,
    Increase,
    Swap,
    AddPart,
    AddActivity,
    ChangeLocation,
];

/// Which of a transformation's edits are wanted.
pub enum Wanted<'a> {
    Every,
    /// One or a few, by chance, which takes a fraction of the time.
    Sample(&'a mut Rng),
}

impl Wanted<'_> {
    fn among<T: Copy>(&mut self, choices: impl IntoIterator<Item = T>) -> Vec<T> {
        let all = Vec::from_iter(choices);
        match self {
            Self::Every => all,
            Self::Sample(rng) => Vec::from_iter(rng.pick(&all)),
        }
    }
}

/// Parts to take out and parts to put in, each with its activity.
#[derive(Clone, Debug)]
pub struct Edit {
    old: Vec<(usize, Part)>,
    new: Vec<(usize, Part)>,
}

impl Edit {
    pub fn of(activity: usize, old: &[Part], new: &[Part]) -> Self {
        let owned = |parts: &[Part]| parts.iter().map(|&part| (activity, part)).collect();
        Self {
            old: owned(old),
            new: owned(new),
        }
    }

    /// Leaves the change uncommitted if the plan stays valid, and else undoes it.
    pub fn apply(&self, solution: &mut Solution) -> bool {
        solution.work += 10;
        let specs = &solution.model.activities;
        if !self
            .new
            .iter()
            .all(|&(activity, part)| specs[activity].loosest().is_open(part))
        {
            return false;
        }
        self.old
            .iter()
            .for_each(|&(activity, part)| solution.remove(activity, part));
        let is_valid = self
            .new
            .iter()
            .all(|&(activity, part)| solution.try_add(activity, part))
            && self.new.iter().all(|&(activity, _)| {
                let spec = &solution.model.activities[activity];
                (spec.min_duration..=spec.max_duration).contains(&total(solution.parts(activity)))
                    && spec
                        .presence
                        .needs
                        .iter()
                        .all(|&needed| solution.is_placed(needed))
            });
        if !is_valid {
            solution.undo();
        }
        is_valid
    }
}

impl Transformation {
    /// The parts of the activity that it works on. Nothing stands for the activity as a whole.
    pub fn subjects(self, solution: &Solution, activity: usize) -> Vec<Option<Part>> {
        match (self, solution.is_placed(activity)) {
            (AddActivity, false) | (AddPart, true) => vec![None],
            (AddActivity, true) => Vec::new(),
            _ => solution.parts(activity).iter().copied().map(Some).collect(),
        }
    }

    /// Not all of them need be valid. The solution must have no uncommitted change.
    pub fn edits(
        self,
        solution: &mut Solution,
        activity: usize,
        part: Option<Part>,
        wanted: &mut Wanted,
    ) -> Vec<Edit> {
        let spec = &solution.model.activities[activity];
        let placed = total(solution.parts(activity));
        let Some(part) = part else {
            if self == AddActivity {
                return add_activity(solution, activity, wanted);
            }
            return anywhere(
                solution,
                activity,
                &[],
                &[],
                valid_lengths(spec, placed),
                wanted,
            );
        };
        let len = part.len();
        let others: Vec<Part> = solution
            .parts(activity)
            .iter()
            .copied()
            .filter(|&other| other != part)
            .collect();
        let lengths = valid_lengths(spec, placed - len)
            .filter(|&new| new != len && placed - len + new >= spec.min_duration);
        let instead = |new: Part| Edit::of(activity, &[part], &[new]);
        match self {
            BestStart => anywhere(solution, activity, &[part], &[], [len], wanted),
            ChangeDuration => lengths
                .flat_map(|new| resized(part, new - len))
                .map(instead)
                .collect(),
            Increase => anywhere(
                solution,
                activity,
                &[part],
                &[],
                lengths.filter(|&new| new > len),
                wanted,
            ),
            ChangeLocation => (0..spec.modes.len())
                .filter(|&mode| mode != part.mode)
                .map(|mode| instead(Part { mode, ..part }))
                .collect(),
            Merge => {
                let fitting = others
                    .iter()
                    .filter(|other| len + other.len() <= spec.longest);
                fitting
                    .flat_map(|&other| {
                        resized(part, other.len())
                            .map(|merged| Edit::of(activity, &[part, other], &[merged]))
                    })
                    .collect()
            }
            Transfer => wanted
                .among(others)
                .into_iter()
                .flat_map(|other| transfers(solution, activity, part, other))
                .collect(),
            Split => {
                let cuts = valid_lengths(spec, placed - len)
                    .filter(|&cut| spec.splits && len - cut >= spec.shortest);
                let rests = cuts.flat_map(|cut| resized(part, -cut).map(|rest| (rest, cut)));
                wanted
                    .among(rests)
                    .into_iter()
                    .flat_map(|(rest, cut)| {
                        anywhere(solution, activity, &[part], &[rest], [cut], wanted)
                    })
                    .collect()
            }
            _ => swaps(solution, activity, part, wanted),
        }
    }
}

/// The part trades starts with one of another activity.
fn swaps(solution: &mut Solution, activity: usize, part: Part, wanted: &mut Wanted) -> Vec<Edit> {
    solution.work += solution.part_count() as u64 / 4;
    let foreign = solution
        .entries()
        .filter(|entry| entry.activity != activity);
    let swap = |(other, theirs): (usize, Part)| Edit {
        old: vec![(activity, part), (other, theirs)],
        new: vec![
            (activity, part.at(theirs.start)),
            (other, theirs.at(part.start)),
        ],
    };
    let partners = wanted.among(foreign.map(|entry| (entry.activity, entry.part)));
    partners.into_iter().map(swap).collect()
}

/// The part made longer by so much at its end, and at its start.
fn resized(part: Part, by: Slot) -> [Part; 2] {
    [
        Part {
            end: part.end + by,
            ..part
        },
        Part {
            start: part.start - by,
            ..part
        },
    ]
}

/// Puts `kept` for `old`, and one more part of any of these lengths wherever it can go.
fn anywhere(
    solution: &mut Solution,
    activity: usize,
    old: &[Part],
    kept: &[Part],
    lengths: impl IntoIterator<Item = Slot>,
    wanted: &mut Wanted,
) -> Vec<Edit> {
    let lengths = wanted.among(lengths);
    if lengths.is_empty() {
        return Vec::new();
    }
    old.iter().for_each(|&part| solution.remove(activity, part));
    let is_possible = kept.iter().all(|&part| solution.try_add(activity, part));
    let free = if is_possible {
        free_parts(solution, activity, lengths)
    } else {
        Vec::new()
    };
    solution.undo();
    let free = wanted.among(free.into_iter().filter(|new| !old.contains(new)));
    solution.work += 5 * free.len() as u64;
    free.into_iter()
        .map(|new| Edit::of(activity, old, &[kept, &[new]].concat()))
        .collect()
}

/// Moves as much as fits from either end of one part to either end of another.
fn transfers(solution: &mut Solution, activity: usize, from: Part, to: Part) -> Vec<Edit> {
    let spec = &solution.model.activities[activity];
    let limit = (from.len() - spec.shortest).min(spec.longest - to.len());
    let greatest = |[giver, taker]: [usize; 2]| {
        let amounts = std::iter::successors(Some(limit), |&slots| Some(slots - 1 - slots / 16))
            .take_while(|&slots| slots > 0);
        let mut edits = amounts.map(|slots| {
            Edit::of(
                activity,
                &[from, to],
                &[resized(from, -slots)[giver], resized(to, slots)[taker]],
            )
        });
        let valid = edits.find(|edit| edit.apply(solution));
        solution.undo();
        valid
    };
    [[0, 0], [0, 1], [1, 0], [1, 1]]
        .into_iter()
        .filter_map(greatest)
        .collect()
}

/// The activity placed greedily: at its best, and with its neighbours slid aside at its best and at its earliest.
fn add_activity(solution: &mut Solution, activity: usize, wanted: &mut Wanted) -> Vec<Edit> {
    let sliding = InsertionParams {
        min_duration_only: true,
        slide: true,
        ..InsertionParams::GREEDY
    };
    let earliest = InsertionParams {
        earliest: true,
        ..sliding
    };
    let mut inserter = GreedyInsertion::new(Rng::new(0));
    let insert = |insertion: InsertionParams| {
        let is_placed = inserter.insert(solution, activity, &insertion);
        let touched = solution.touched().to_vec();
        let parts = |solution: &Solution| {
            let own = |&other: &usize| {
                Vec::from_iter(solution.parts(other).iter().map(|&part| (other, part)))
            };
            Vec::from_iter(touched.iter().flat_map(own))
        };
        let new = parts(solution);
        solution.undo();
        is_placed.then(|| Edit {
            old: parts(solution),
            new,
        })
    };
    let ways = wanted.among([InsertionParams::GREEDY, sliding, earliest]);
    ways.into_iter().filter_map(insert).collect()
}
