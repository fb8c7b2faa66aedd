//! The workdays' shares of the score, and what one more part would do to them.

use super::{Solution, TimelineEntry};
use crate::solver::constraints::spare::{Added, Workdays};
use crate::solver::model::Model;
use crate::solver::objective::score::Score;
use crate::solver::objective::workday;
use crate::solver::part::Part;
use crate::solver::problem::Workday;
use crate::solver::span::{Slot, Span};

/// Of one day.
const USUAL_PARTS: usize = 12;

/// A person, and one of their workdays.
type Day = (usize, usize);

#[derive(Clone)]
pub(super) struct DayScores {
    committed: Vec<Vec<Score>>,
    /// The days changed since the last commit.
    touched: Vec<Day>,
    is_touched: Vec<Vec<bool>>,
    /// Of the day that was last asked for, until anything changes. Many parts are tried in one gap.
    latest: Option<(Day, Score)>,
}

impl DayScores {
    /// Of the empty plan.
    pub fn new(model: &Model) -> Self {
        let empty = |day: &&Workday| workday::score(day, &model.problem.shape, std::iter::empty());
        let days = model.workdays.iter().map(Workdays::days);
        Self {
            committed: days
                .clone()
                .map(|own| own.iter().map(empty).collect())
                .collect(),
            touched: Vec::new(),
            latest: None,
            is_touched: days.map(|own| vec![false; own.len()]).collect(),
        }
    }

    pub fn forget_touched(&mut self) {
        for (person, day) in self.touched.drain(..) {
            self.is_touched[person][day] = false;
        }
    }
}

impl Solution<'_> {
    #[inline]
    pub(super) fn account_for_workdays(&mut self, person: usize, entry: TimelineEntry, sign: Slot) {
        let workdays = &self.model.workdays[person];
        let span = entry.part.span();
        self.day_scores.latest = None;
        for day in workdays.on(entry.activity, span) {
            self.work += 2;
            if !std::mem::replace(&mut self.day_scores.is_touched[person][day], true) {
                self.day_scores.touched.push((person, day));
            }
        }
        if self.model.keeps_spare {
            self.loads[person].count(workdays, entry.activity, span, entry.is_new, sign);
        }
    }

    /// Adds what the uncommitted changes do to the workdays.
    #[inline]
    pub(super) fn add_workday_changes(&mut self, score: &mut Score) {
        for index in 0..self.day_scores.touched.len() {
            let (person, day) = self.day_scores.touched[index];
            self.work += 12;
            *score += self.day_score((person, day), None) - self.day_scores.committed[person][day];
        }
    }

    pub(super) fn commit_workdays(&mut self) {
        while let Some((person, day)) = self.day_scores.touched.pop() {
            self.day_scores.is_touched[person][day] = false;
            let score = self.day_score((person, day), None);
            self.committed +=
                score - std::mem::replace(&mut self.day_scores.committed[person][day], score);
        }
    }

    /// The most that the workdays which have been changed can gain, since none of their terms is positive.
    pub fn at_stake_on_workdays(&self) -> Score {
        let touched = self.day_scores.touched.iter();
        touched.fold(Score::default(), |sum, &(person, day)| {
            sum - self.day_scores.committed[person][day]
        })
    }

    /// The utility that the shape of the workdays would gain by one more part.
    pub fn shape_gain(&mut self, activity: usize, part: Part) -> f64 {
        let model = self.model;
        let mut gain = 0.0;
        for person in model.activities[activity].team(part).members() {
            for day in model.workdays[person].on(activity, part.span()) {
                self.work += 20;
                let with = self.day_score((person, day), Some((activity, part.span())));
                gain += (with.utility - self.day_score((person, day), None).utility).value();
            }
        }
        gain
    }

    /// The slots of anyone's spare time that one more part would use.
    #[inline]
    pub fn spare_for(&self, activity: usize, part: Part) -> Slot {
        let model = self.model;
        let team = model.activities[activity].team(part).members();
        team.map(|person| {
            self.loads[person].spare_for(&model.workdays[person], activity, part.span())
        })
        .sum()
    }

    /// Whose spare time one more part would give to an undated activity, and in what time.
    #[inline]
    pub fn overfull(&self, activity: usize, part: Part) -> Option<(usize, Span)> {
        if !self.model.keeps_spare {
            return None;
        }
        let spec = &self.model.activities[activity];
        let added = if spec.holds(part) {
            Added::Previous
        } else {
            Added::New
        };
        spec.team(part).members().find_map(|person| {
            let workdays = &self.model.workdays[person];
            Some((
                person,
                self.loads[person].overfull(workdays, activity, part.span(), added)?,
            ))
        })
    }

    /// Its callers count the work for a usual day.
    fn day_score(&mut self, (person, day): Day, extra: Option<(usize, Span)>) -> Score {
        let workdays = &self.model.workdays[person];
        let timeline = &self.timelines[person];
        let entries = &timeline[timeline.around(workdays.extent(day))];
        self.work += entries.len().saturating_sub(USUAL_PARTS) as u64;
        if let Some((known, score)) = self.day_scores.latest
            && extra.is_none()
            && known == (person, day)
        {
            return score;
        }
        let place = extra.map_or(0, |(_, span)| {
            entries.partition_point(|entry| entry.part.start < span.start)
        });
        let counted = |entry: &TimelineEntry| {
            (entry.demand.attention > 0).then(|| (entry.activity, entry.part.span()))
        };
        let [before, after] =
            [&entries[..place], &entries[place..]].map(|some| some.iter().filter_map(counted));
        let score = workday::score(
            workdays.days()[day],
            &self.model.problem.shape,
            before.chain(extra).chain(after),
        );
        if extra.is_none() {
            self.day_scores.latest = Some(((person, day), score));
        }
        score
    }
}
