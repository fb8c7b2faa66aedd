//! What a partial plan is likely to be worth once it is complete: equations 10 and 11 of Refanidis and Yorke-Smith
//! (2010).

use std::collections::BTreeMap;

use super::domains::Domains;
use super::drafts::{Draft, Drafter, pairs};
use crate::solver::model::Model;
use crate::solver::objective::preference::PairPreference;
use crate::solver::objective::score::Score;
use crate::solver::problem::RelationKind;
use crate::solver::solution::Solution;
use crate::solver::span::covers;

/// The best value among the drafts of one activity or two. It stands for as long as its drafts are possible.
#[derive(Clone)]
struct Estimate<const ACTIVITIES: usize> {
    score: Score,
    drafts: [Draft; ACTIVITIES],
}

/// Two activities, and the preferences on their times.
struct PairEstimate {
    activities: [usize; 2],
    preferences: Vec<PairPreference>,
    estimate: Option<Estimate<2>>,
}

pub struct Estimates {
    /// Nothing for an activity that cannot be placed.
    alone: Vec<Option<Estimate<1>>>,
    pair_estimates: Vec<PairEstimate>,
}

/// A partial plan, and the steps taken in looking at it.
struct PartialPlan<'a> {
    solution: &'a Solution<'a>,
    domains: &'a Domains,
    work: u64,
}

impl Estimates {
    pub fn new(solution: &mut Solution, domains: &Domains) -> Self {
        let mut preferences = BTreeMap::<_, Vec<_>>::new();
        for preference in solution
            .model
            .preferences
            .iter()
            .filter(|preference| preference.relation.kind != RelationKind::Implies)
        {
            preferences
                .entry([
                    preference.a.min(preference.b),
                    preference.a.max(preference.b),
                ])
                .or_default()
                .push(*preference);
        }
        let mut plan = PartialPlan {
            solution,
            domains,
            work: 0,
        };
        let alone = (0..solution.model.activities.len())
            .map(|activity| plan.alone(activity))
            .collect();
        let pair_estimates =
            preferences
                .into_iter()
                .map(|(activities, preferences)| PairEstimate {
                    estimate: plan.pair(activities, &preferences),
                    activities,
                    preferences,
                });
        let pair_estimates = pair_estimates.collect();
        solution.work += plan.work;
        Self {
            alone,
            pair_estimates,
        }
    }

    /// Catches up with domains that have shrunk, and with the parts of `current`.
    pub fn update(&mut self, solution: &mut Solution, domains: &Domains, current: usize) {
        let mut plan = PartialPlan {
            solution,
            domains,
            work: 0,
        };
        for (activity, estimate) in self.alone.iter_mut().enumerate() {
            if plan.is_stale([activity], estimate, current) {
                *estimate = plan.alone(activity);
            }
        }
        for PairEstimate {
            activities,
            preferences,
            estimate,
        } in &mut self.pair_estimates
        {
            if plan.is_stale(*activities, estimate, current) {
                *estimate = plan.pair(*activities, preferences);
            }
        }
        solution.work += plan.work;
    }

    /// Equation 10 for each activity, as it would be after an update. Nothing for an activity that cannot be placed.
    pub fn each(
        &self,
        solution: &mut Solution,
        domains: &Domains,
        current: usize,
    ) -> Vec<Option<Score>> {
        let mut plan = PartialPlan {
            solution,
            domains,
            work: 3 * (self.alone.len() + self.pair_estimates.len()) as u64,
        };
        let mut scores = Vec::with_capacity(self.alone.len());
        for (activity, estimate) in self.alone.iter().enumerate() {
            scores.push(if plan.is_stale([activity], estimate, current) {
                score(&plan.alone(activity))
            } else {
                score(estimate)
            });
        }
        for PairEstimate {
            activities,
            preferences,
            estimate,
        } in &self.pair_estimates
        {
            let both = if plan.is_stale(*activities, estimate, current) {
                score(&plan.pair(*activities, preferences))
            } else {
                score(estimate)
            };
            for &activity in activities {
                if let (Some(own), Some(both)) = (&mut scores[activity], both) {
                    own.utility = own.utility.max(both.utility.half());
                }
            }
        }
        solution.work += plan.work;
        rule_out_dependants(solution.model, &mut scores);
        scores
    }
}

/// Arc consistency for `implies`: who needs an activity that cannot be placed cannot be placed either.
fn rule_out_dependants(model: &Model, scores: &mut [Option<Score>]) {
    let mut out = Vec::from_iter((0..scores.len()).filter(|&activity| scores[activity].is_none()));
    while let Some(activity) = out.pop() {
        let dependants = model.activities[activity].presence.needed_by.iter();
        out.extend(dependants.filter(|&&other| scores[other].take().is_some()));
    }
}

/// Equation 11, from [`Estimates::each`].
pub fn overall(solution: &Solution, each: &[Option<Score>]) -> Score {
    let implications = solution
        .model
        .preferences
        .iter()
        .filter(|preference| preference.relation.kind == RelationKind::Implies);
    let met = implications
        .filter(|preference| each[preference.a].is_none() || each[preference.b].is_some());
    each.iter()
        .flatten()
        .copied()
        .chain(met.map(|preference| Score::of(preference.utility)))
        .fold(Score::default(), |a, b| a + b)
}

fn score<const ACTIVITIES: usize>(estimate: &Option<Estimate<ACTIVITIES>>) -> Option<Score> {
    estimate.as_ref().map(|estimate| estimate.score)
}

impl<'a> PartialPlan<'a> {
    fn drafter(&self, activity: usize) -> Drafter<'a> {
        Drafter {
            spec: &self.solution.model.activities[activity],
            has: self.solution.parts(activity),
            domain: self.domains.of(activity),
        }
    }

    fn is_stale<const ACTIVITIES: usize>(
        &self,
        activities: [usize; ACTIVITIES],
        estimate: &Option<Estimate<ACTIVITIES>>,
        current: usize,
    ) -> bool {
        let is_possible = |(&activity, draft): (&usize, &Draft)| {
            draft.iter().all(|part| {
                covers(self.domains.of(activity), part.span())
                    || self.solution.parts(activity).contains(part)
            })
        };
        activities.contains(&current)
            || estimate
                .as_ref()
                .is_some_and(|estimate| !activities.iter().zip(&estimate.drafts).all(is_possible))
    }

    fn alone(&mut self, activity: usize) -> Option<Estimate<1>> {
        let drafter = Some(self.drafter(activity)).filter(Drafter::is_schedulable)?;
        let drafts = drafter.alone();
        self.work += 10 + drafter.domain.len() as u64 + 15 * drafts.len() as u64;
        let estimated = drafts.into_iter().map(|draft| Estimate {
            score: self.solution.model.score(activity, &draft),
            drafts: [draft],
        });
        estimated.max_by_key(|estimate| estimate.score)
    }

    fn pair(
        &mut self,
        activities: [usize; 2],
        preferences: &[PairPreference],
    ) -> Option<Estimate<2>> {
        let model = self.solution.model;
        let mut best = None::<Estimate<2>>;
        for preference in preferences {
            let a = self.drafter(preference.a);
            let b = self.drafter(preference.b);
            let aims = a
                .aims()
                .flat_map(|first| b.aims().map(move |second| [first, second]));
            for mut drafts in aims.flat_map(|aims| pairs(preference.relation.kind, [a, b], aims)) {
                if preference.a != activities[0] {
                    drafts.reverse();
                }
                let earned = preferences
                    .iter()
                    .map(|preference| preference.earned(activities[0], &drafts[0], &drafts[1]))
                    .sum();
                let score = model.score(activities[0], &drafts[0])
                    + model.score(activities[1], &drafts[1])
                    + Score::of(earned);
                self.work += 35;
                if best.as_ref().is_none_or(|best| score > best.score) {
                    best = Some(Estimate { score, drafts });
                }
            }
        }
        best
    }
}
