//! `implies` and `excludes`: which activities may be placed, given which others are.

use crate::solver::problem::{Problem, RelationKind};

/// The rules of one activity.
#[derive(Clone, Debug, Default)]
pub struct Presence {
    pub needs: Vec<usize>,
    pub needed_by: Vec<usize>,
    pub excludes: Vec<usize>,
    /// One that it excludes has pinned parts, and it has none.
    pub is_shut_out: bool,
}

impl Presence {
    /// By activity.
    pub fn all(problem: &Problem) -> Vec<Self> {
        let mut all = vec![Self::default(); problem.activities.len()];
        let is_begun = |activity: usize| !problem.activities[activity].pinned.is_empty();
        for constraint in &problem.constraints {
            let a = constraint.a.index();
            let b = constraint.b.index();
            // One that is all pinned parts is always there.
            if constraint.kind == RelationKind::Implies && problem.activities[b].duration.max > 0 {
                all[a].needs.push(b);
                all[b].needed_by.push(a);
            } else if constraint.kind == RelationKind::Excludes {
                for (own, rival) in [(a, b), (b, a)] {
                    all[own].excludes.push(rival);
                    all[own].is_shut_out |= is_begun(rival) && !is_begun(own);
                }
            }
        }
        all
    }

    #[inline]
    pub fn lacks_one(&self, is_placed: impl Fn(usize) -> bool) -> bool {
        self.needs.iter().any(|&needed| !is_placed(needed))
    }

    #[inline]
    pub fn is_excluded(&self, is_placed: impl Fn(usize) -> bool) -> bool {
        self.excludes.iter().any(|&rival| is_placed(rival))
    }
}
