//! What makes one plan better: a [`Score`], and a file for each of its terms.
//!
//! A term adds what one activity earns with its parts, and an activity without parts earns nothing. So the change from
//! inserting or removing a part is that activity's new share less its old one, and no other activity is looked at but
//! for the `preference`s that name it, the `workday`s that it touches and the `balance` of loads. `Solution` keeps the
//! shares, and debug builds hold their sum to [`rescore`].

pub mod balance;
pub mod budgeted;
pub mod curve;
pub mod days_late;
mod delay;
mod frozen;
mod margin;
pub mod moves;
mod on_time;
pub mod pace;
mod placed;
pub mod preference;
mod relaxed;
pub mod score;
mod squeezed;
pub mod utility;
pub mod work_late;
pub mod workday;

use self::balance::Balance;
use self::score::{Score, Utility};
use super::constraints::spare::Workdays;
use super::model::{Assignment, Model};
use super::part::Part;
use super::problem::Ranking;

impl Model<'_> {
    /// An activity's share of the score, without the preferences that link it to others. `parts` are sorted.
    #[inline]
    pub fn score(&self, activity: usize, parts: &[Part]) -> Score {
        let spec = &self.activities[activity];
        let mut score = Score::default();
        if parts.is_empty() {
            return score;
        }
        let problem = self.problem;
        frozen::add(&mut score, spec, parts, problem.ranking);
        on_time::add(&mut score, spec, parts);
        placed::add(&mut score, spec);
        budgeted::add(&mut score, spec, parts);
        relaxed::add(&mut score, spec, parts);
        squeezed::add(&mut score, spec, parts);
        margin::add(&mut score, spec, parts);
        moves::add(&mut score, spec, parts, problem);
        utility::add(&mut score, spec, parts);
        if problem.ranking == Ranking::Full {
            days_late::add(&mut score, spec, parts, self.days_for(spec));
            work_late::add(&mut score, spec, parts);
            delay::add(&mut score, spec, parts);
        }
        score
    }
}

/// The score of a whole plan, from nothing.
pub fn rescore(model: &Model, assignment: &Assignment) -> Score {
    let mut score = moves::all_lost(model);
    for (activity, parts) in assignment.iter().enumerate() {
        score += model.score(activity, parts);
    }
    for pair in &model.preferences {
        score.utility += Utility::of(pair.earned(pair.a, &assignment[pair.a], &assignment[pair.b]));
    }
    let mut balance = Balance::new(model.problem);
    let no_parts = |own: &Workdays| vec![Vec::new(); own.days().len()];
    let mut on_day = Vec::from_iter(model.workdays.iter().map(no_parts));
    for (activity, (spec, parts)) in model.activities.iter().zip(assignment).enumerate() {
        for &part in parts {
            balance.count(spec, part, 1);
            for person in spec.team(part).members() {
                for day in model.workdays[person].on(activity, part.span()) {
                    on_day[person][day].push((part.start, activity, part.span()));
                }
            }
        }
    }
    score.utility += balance.utility();
    let days = model.workdays.iter().flat_map(Workdays::days);
    for (day, mut parts) in days.zip(on_day.into_iter().flatten()) {
        parts.sort_unstable();
        let parts = parts
            .into_iter()
            .map(|(_, activity, span)| (activity, span));
        score += workday::score(day, &model.problem.shape, parts);
    }
    score
}
