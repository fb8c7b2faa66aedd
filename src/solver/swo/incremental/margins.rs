//! Promotion for those that are on time, and could keep more of their margin.

use std::cmp::Reverse;

use super::{Goal, MAX_IDLE_CHAINS, OVERTIME_STEPS, Promotion, Swo};
use crate::solver::budget::StoppingCriterion;
use crate::solver::solution::Solution;

impl Swo<'_> {
    /// The highest priority first, and then the nearest deadline. Each tries for all of its margin, and else day by day.
    pub(super) fn promote_for_margins(&mut self, solution: &mut Solution, stop: StoppingCriterion) {
        if self.promotion == Promotion::Off {
            return;
        }
        let bounds = self.bounds;
        let all = &bounds.activities;
        let limit = solution.work + OVERTIME_STEPS * self.queue.order().len() as u64;
        let mut tight = self.queue.order().to_vec();
        tight.retain(|&activity| bounds.is_tight(solution, activity));
        tight.sort_by_key(|&activity| (Reverse(all[activity].own_class), all[activity].best_end));
        for peers in tight.chunk_by(|&a, &b| all[a].own_class == all[b].own_class) {
            let mut idle = 0;
            for &activity in peers {
                if idle >= MAX_IDLE_CHAINS || solution.work > limit || stop.is_overdue() {
                    break;
                }
                idle = if self.widen_margin(solution, activity) {
                    0
                } else {
                    idle + 1
                };
            }
        }
    }

    /// Says whether the plan has gained.
    fn widen_margin(&mut self, solution: &mut Solution, activity: usize) -> bool {
        let before = solution.committed();
        let best = self.bounds.activities[activity].best_margin;
        let kept = |solution: &Solution| solution.committed_for(activity).margins.days();
        if kept(solution) + 1 < best {
            self.chain(solution, activity, Goal::Margin(best));
        }
        for days in 1..=best {
            if days > kept(solution) && !self.chain(solution, activity, Goal::Margin(days)) {
                break;
            }
        }
        solution.committed() > before
    }
}
