//! Prices the uncommitted changes by the terms of the score that they touch.

use super::Board;
use crate::solver::objective::score::Score;

impl Board<'_> {
    /// What the job's wishes earn in the committed plan.
    pub fn committed_wishes(&self, job: usize) -> f64 {
        self.model.jobs[job]
            .wishes
            .iter()
            .map(|&wish| self.wish_scores[wish].utility())
            .sum()
    }

    pub fn committed(&self) -> Score {
        self.committed
    }

    pub fn committed_for(&self, job: usize) -> Score {
        self.job_scores[job]
    }

    /// The score with the uncommitted changes.
    pub fn score(&mut self) -> Score {
        let mut score = self.committed;
        self.work += 8 * self.touched.len() as u64;
        for &job in &self.touched {
            score += self.model.score(job, &self.layout[job]) - self.job_scores[job];
            for &wish in &self.model.jobs[job].wishes {
                let other = self.model.wishes[wish].other(job);
                if other > job || !self.is_touched[other] {
                    score += self.wish_score(wish) - self.wish_scores[wish];
                }
            }
        }
        score
    }

    pub fn commit(&mut self) {
        self.changes.clear();
        while let Some(job) = self.touched.pop() {
            self.is_touched[job] = false;
            let score = self.model.score(job, &self.layout[job]);
            self.committed += score - std::mem::replace(&mut self.job_scores[job], score);
            for &wish in &self.model.jobs[job].wishes {
                let score = self.wish_score(wish);
                self.committed += score - std::mem::replace(&mut self.wish_scores[wish], score);
            }
        }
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

    fn wish_score(&self, wish: usize) -> Score {
        let wish = &self.model.wishes[wish];
        Score::of(wish.earned(wish.a, &self.layout[wish.a], &self.layout[wish.b]))
    }
}
