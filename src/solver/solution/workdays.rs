//! The workdays' shares of the score, and what one more part would do to them.

use super::{Solution, TimelineEntry};
use crate::solver::constraints::spare::Added;
use crate::solver::objective::score::Score;
use crate::solver::objective::workday;
use crate::solver::part::Part;
use crate::solver::problem::Problem;
use crate::solver::span::{Slot, Span};

/// Of one day.
const USUAL_PARTS: usize = 12;

#[derive(Clone)]
pub(super) struct DayScores {
    committed: Vec<Score>,
    /// The days changed since the last commit.
    touched: Vec<usize>,
    is_touched: Vec<bool>,
}

impl DayScores {
    /// Of the empty plan.
    pub fn new(problem: &Problem) -> Self {
        let empty = |day| workday::score(day, &problem.shape, std::iter::empty());
        Self {
            committed: problem.workdays.iter().map(empty).collect(),
            touched: Vec::new(),
            is_touched: vec![false; problem.workdays.len()],
        }
    }

    pub fn forget_touched(&mut self) {
        for day in self.touched.drain(..) {
            self.is_touched[day] = false;
        }
    }
}

impl Solution<'_> {
    #[inline]
    pub(super) fn account_for_workdays(&mut self, entry: TimelineEntry, sign: Slot) {
        let workdays = &self.model.workdays;
        let span = entry.part.span();
        for day in workdays.on(entry.activity, span) {
            self.work += 2;
            if !std::mem::replace(&mut self.day_scores.is_touched[day], true) {
                self.day_scores.touched.push(day);
            }
        }
        if self.model.keeps_spare {
            self.loads
                .count(workdays, entry.activity, span, entry.is_new, sign);
        }
    }

    /// Adds what the uncommitted changes do to the workdays.
    #[inline]
    pub(super) fn add_workday_changes(&mut self, score: &mut Score) {
        for index in 0..self.day_scores.touched.len() {
            let day = self.day_scores.touched[index];
            self.work += 12;
            *score += self.day_score(day, None) - self.day_scores.committed[day];
        }
    }

    pub(super) fn commit_workdays(&mut self) {
        while let Some(day) = self.day_scores.touched.pop() {
            self.day_scores.is_touched[day] = false;
            let score = self.day_score(day, None);
            self.committed += score - std::mem::replace(&mut self.day_scores.committed[day], score);
        }
    }

    /// The most that the workdays which have been changed can gain, since none of their terms is positive.
    pub fn at_stake_on_workdays(&self) -> Score {
        let touched = self.day_scores.touched.iter();
        touched.fold(Score::default(), |sum, &day| {
            sum - self.day_scores.committed[day]
        })
    }

    /// The utility that the shape of the workdays would gain by one more part.
    pub fn shape_gain(&mut self, activity: usize, part: Part) -> f64 {
        let days = self.model.workdays.on(activity, part.span());
        self.work += 20 * days.len() as u64;
        let gain = |day: usize| {
            let with = self.day_score(day, Some((activity, part.span())));
            (with.utility - self.day_score(day, None).utility).value()
        };
        days.map(gain).sum()
    }

    /// The time in which one more part would give spare time to an undated activity.
    #[inline]
    pub fn overfull(&self, activity: usize, part: Part) -> Option<Span> {
        if !self.model.keeps_spare {
            return None;
        }
        let added = if self.model.activities[activity].holds(part) {
            Added::Previous
        } else {
            Added::New
        };
        self.loads
            .overfull(&self.model.workdays, activity, part.span(), added)
    }

    /// Its callers count the work for a usual day.
    fn day_score(&mut self, day: usize, extra: Option<(usize, Span)>) -> Score {
        let problem = self.model.problem;
        let entries = &self.timeline[self.timeline.around(self.model.workdays.extent(day))];
        self.work += entries.len().saturating_sub(USUAL_PARTS) as u64;
        let place = extra.map_or(0, |(_, span)| {
            entries.partition_point(|entry| entry.part.start < span.start)
        });
        let counted = |entry: &TimelineEntry| {
            (entry.demand.attention > 0).then(|| (entry.activity, entry.part.span()))
        };
        let [before, after] =
            [&entries[..place], &entries[place..]].map(|some| some.iter().filter_map(counted));
        workday::score(
            &problem.workdays[day],
            &problem.shape,
            before.chain(extra).chain(after),
        )
    }
}
