//! Prices the uncommitted changes by the terms of the score that they touch.

use super::Solution;
use crate::solver::objective::rescore;
use crate::solver::objective::score::{Score, Utility};

impl Solution<'_> {
    /// What the activity's preferences earn in the committed plan.
    pub fn committed_preferences(&self, activity: usize) -> f64 {
        self.model.activities[activity]
            .preferences
            .iter()
            .map(|&preference| self.preference_scores[preference].value())
            .sum()
    }

    pub fn committed(&self) -> Score {
        self.committed
    }

    pub fn committed_for(&self, activity: usize) -> &Score {
        &self.activity_scores[activity]
    }

    /// The score with the uncommitted changes.
    pub fn score(&mut self) -> Score {
        let mut score = self.committed;
        self.work += 8 * self.touched.len() as u64;
        for &activity in &self.touched {
            score += self.model.score(activity, &self.assignment[activity])
                - self.activity_scores[activity];
            for &preference in &self.model.activities[activity].preferences {
                let other = self.model.preferences[preference].other(activity);
                if other > activity || !self.is_touched[other] {
                    score.utility +=
                        self.preference_score(preference) - self.preference_scores[preference];
                }
            }
        }
        self.add_workday_changes(&mut score);
        score.utility += self.balance_change();
        score
    }

    /// What the uncommitted changes gain by who has how much to do.
    #[inline]
    pub fn balance_change(&self) -> Utility {
        if !self.model.is_balanced {
            return Utility::default();
        }
        self.balance.utility() - self.balance_score
    }

    pub fn commit(&mut self) {
        self.changes.clear();
        while let Some(activity) = self.touched.pop() {
            self.is_touched[activity] = false;
            let score = self.model.score(activity, &self.assignment[activity]);
            self.committed += score - std::mem::replace(&mut self.activity_scores[activity], score);
            for &preference in &self.model.activities[activity].preferences {
                let score = self.preference_score(preference);
                self.committed.utility +=
                    score - std::mem::replace(&mut self.preference_scores[preference], score);
            }
        }
        self.commit_workdays();
        let change = self.balance_change();
        self.committed.utility += change;
        self.balance_score += change;
        debug_assert_eq!(self.committed, rescore(self.model, &self.assignment));
    }

    /// Commits the changes if they make a better plan, and else undoes them.
    pub fn commit_if_better(&mut self) -> bool {
        self.drop_broken();
        let better = self.score().beats(self.committed);
        if better {
            self.commit()
        } else {
            self.undo()
        }
        better
    }

    fn preference_score(&self, preference: usize) -> Utility {
        let preference = &self.model.preferences[preference];
        Utility::of(preference.earned(
            preference.a,
            &self.assignment[preference.a],
            &self.assignment[preference.b],
        ))
    }
}
