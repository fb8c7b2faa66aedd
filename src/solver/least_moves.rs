//! A lower bound on the moves of any plan that has the same rank as a given one.
//!
//! It starts from all previous parts. Where an activity that such a plan must have finds no room among them, it tries
//! each way of displacing some, and goes on with those who lose them. Activities that each have room alone are taken to
//! have it together, as are previous parts, and days are not limited. So the bound may be too low, but never too high.

use serde::Serialize;

use super::bounds::Bounds;
use super::budget::StoppingCriterion;
use super::constraints::attention;
use super::model::Model;
use super::objective::moves;
use super::objective::score::Rank;
use super::part::{Part, total};
use super::solution::Solution;
use super::span::{Slot, Span, unite};

/// Previous parts that a plan lacks, each by its weight.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Moves {
    pub made: usize,
    /// No plan of the same rank makes fewer.
    pub at_least: usize,
    pub proved_fewest: bool,
}

/// Parts, each with its activity.
type Parts = Vec<(usize, Part)>;

/// One way out of a conflict.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Branch {
    moves: i32,
    displaced: Parts,
    added: Option<(usize, Part)>,
}

struct Tree<'a> {
    /// The previous parts that are still kept, and the new ones that branches have added.
    solution: Solution<'a>,
    /// By activity, the time in which it has to be whole, if it has to.
    needed: Vec<Option<Span>>,
    /// By activity, whether a branch has placed it.
    is_settled: Vec<bool>,
    stop: StoppingCriterion,
}

/// For a plan of this rank that makes so many moves. The bound rises for as long as the budget lasts.
pub fn bound(model: &Model, rank: Rank, made: usize, stop: StoppingCriterion) -> Moves {
    let mut at_least = 0;
    if made > 0 && model.problem.counts_moves() && !model.is_stricter_than_the_rules() {
        let mut tree = Tree {
            solution: Solution::new(model),
            needed: needed(model, rank),
            is_settled: vec![false; model.activities.len()],
            stop,
        };
        let certain = (moves::previous_weight(model.problem) - tree.keep_previous()) as usize;
        at_least = certain;
        while at_least < made && !tree.may_do((at_least - certain) as i32) {
            at_least += 1;
        }
    }
    Moves {
        made,
        at_least,
        proved_fewest: at_least == made,
    }
}

/// Where a count of the rank is as high as it can be, each activity that can add to it has to.
fn needed(model: &Model, rank: Rank) -> Vec<Option<Span>> {
    let bounds = Bounds::new(model);
    let tops = bounds.activities.iter().map(|own| own.top_rank);
    let all = tops.clone().fold(Rank::default(), |sum, top| sum + top);
    let need = |(activity, top): (usize, Rank)| {
        let spec = &model.activities[activity];
        let [mut own, mut all_of_tier, mut reached] =
            [top, all, rank].map(|rank| rank.tier(spec.priority));
        let placed = [&mut own, &mut all_of_tier, &mut reached]
            .map(|tier| tier.presence(spec.is_dated).placed);
        if own.on_time > 0 && reached.on_time == all_of_tier.on_time {
            return Some(Span::new(0, spec.due));
        }
        let is_placed = (top.required > 0 && rank.required == all.required)
            || (placed[0] > 0 && placed[1] == placed[2]);
        (is_placed && !spec.is_budget).then_some(Span::ALL)
    };
    tops.enumerate().map(need).collect()
}

impl Tree<'_> {
    /// Adds the previous parts that could each stay, and returns their weight.
    fn keep_previous(&mut self) -> i32 {
        let mut weight = 0;
        for (activity, spec) in self.solution.model.activities.iter().enumerate() {
            let range = self.needed[activity].unwrap_or(Span::ALL);
            let previous = spec.previous_parts.iter();
            for old in previous.filter(|old| range.contains(old.part.span())) {
                weight += old.weight;
                match self.solution.parts(activity).last() {
                    // Which of the two stays is left open, so nothing is known of what the activity lacks.
                    Some(last) if last.end > old.part.start => self.needed[activity] = None,
                    _ => self.solution.add(activity, old.part),
                }
            }
        }
        weight
    }

    /// False only if no plan keeps all but so many moves' worth of the parts that are kept.
    fn may_do(&mut self, moves: i32) -> bool {
        let mut fewest: Option<Vec<Branch>> = None;
        self.solution.work += self.needed.len() as u64;
        for activity in 0..self.needed.len() {
            if self.stop.is_spent(self.solution.work) {
                return true;
            }
            if let Some(range) = self.needed[activity]
                && self.lacks_room(activity, range)
            {
                let Some(branches) = self.branches(activity, range, moves) else {
                    return true;
                };
                if branches.is_empty() {
                    return false;
                }
                fewest = fewest
                    .filter(|others| others.len() <= branches.len())
                    .or(Some(branches));
            }
        }
        fewest.is_none_or(|branches| branches.iter().any(|branch| self.follow(branch, moves)))
    }

    fn follow(&mut self, branch: &Branch, moves: i32) -> bool {
        let mark = self.solution.mark();
        for &(activity, part) in &branch.displaced {
            self.solution.remove(activity, part);
        }
        if let Some((activity, part)) = branch.added {
            self.solution.add(activity, part);
            self.is_settled[activity] = true;
        }
        let may_do = self.may_do(moves - branch.moves);
        if let Some((activity, _)) = branch.added {
            self.is_settled[activity] = false;
        }
        self.solution.undo_to(mark);
        may_do
    }

    /// Whether the free time inside `range` is surely too little to make the activity whole.
    fn lacks_room(&mut self, activity: usize, range: Span) -> bool {
        let spec = self.solution.model.activities[activity].loosest();
        let lacking = spec.min_duration - total(self.solution.parts(activity));
        // For these, a long part may be ruled out though no single other part rules out any piece of it.
        let is_elusive = attention::is_partial(spec.attention)
            || spec
                .constraints
                .iter()
                .any(|link| link.relation.is_other_day());
        if lacking <= 0 || (spec.splits && is_elusive) {
            return false;
        }
        let mut gaps = Vec::new();
        self.solution
            .free_gaps_under(activity, spec, range, &mut gaps);
        let mut free = Vec::from_iter(gaps.iter().map(|gap| gap.span));
        if !spec.splits {
            return self.solution.is_placed(activity)
                || free.iter().all(|span| span.len() < spec.min_duration);
        }
        unite(&mut free);
        free.iter()
            .map(|span| spec.slots_in(span.len()))
            .sum::<Slot>()
            < lacking
    }

    /// Every way to give the activity more room within so many moves, the cheapest first. It gives up a part of its
    /// own, or a new part of the least length displaces others. One that does not split is then settled there.
    /// `None` if the budget runs out.
    fn branches(&mut self, activity: usize, range: Span, moves: i32) -> Option<Vec<Branch>> {
        let spec = self.solution.model.activities[activity].loosest();
        let own = self.solution.parts(activity).iter();
        let mut branches = Vec::from_iter(
            own.filter_map(|&part| self.branch(vec![(activity, part)], None, moves)),
        );
        if !spec.splits && self.solution.is_placed(activity) {
            return Some(branches);
        }
        let len = if spec.splits {
            spec.shortest
        } else {
            spec.min_duration
        };
        let mut blockers = Parts::new();
        for (index, mode) in spec.modes.iter().enumerate() {
            let windows = mode.windows.iter().map(|window| window.intersection(range));
            for start in windows.flat_map(|window| window.start..=window.end - len) {
                if self.stop.is_spent(self.solution.work) {
                    return None;
                }
                let part = Part::new(start, len, index);
                self.solution.find_blockers(activity, part, &mut blockers);
                blockers.retain(|&(other, _)| other != activity);
                let added = (!spec.splits).then_some((activity, part));
                if added.is_some() || !blockers.is_empty() {
                    branches.extend(self.branch(blockers.clone(), added, moves));
                }
            }
        }
        branches.sort_unstable();
        branches.dedup();
        Some(branches)
    }

    /// `None` if it takes more than so many moves, or displaces what a branch has added.
    fn branch(&self, displaced: Parts, added: Option<(usize, Part)>, most: i32) -> Option<Branch> {
        let weight = |&(activity, part): &(usize, Part)| {
            let old = self.solution.model.activities[activity].previous(part);
            old.filter(|_| !self.is_settled[activity])
                .map(|old| old.weight)
        };
        let moves = displaced.iter().map(weight).sum::<Option<i32>>()?;
        (moves <= most).then_some(Branch {
            moves,
            displaced,
            added,
        })
    }
}
