//! Shares out the activities that have a choice of people, so that nobody has more work by a deadline than time.
//!
//! In a full week, a long activity can change hands only if others do too. Steps that move parts seldom find such a
//! circle, but it is soon found where only sums of slots count.

use super::params::SharingParams;
use super::worker::Worker;
use crate::solver::budget::StoppingCriterion;
use crate::solver::model::ActivitySpec;
use crate::solver::rng::geometric;
use crate::solver::span::{Slot, Span, overlap, unite};
use crate::solver::team::Team;

/// What an activity asks of whoever does it.
#[derive(Clone, Copy)]
struct Work {
    slots: f64,
    /// An index among all deadlines.
    deadline: usize,
}

/// An activity that has a choice.
struct Choice {
    activity: usize,
    work: Work,
    teams: Vec<Team>,
}

/// By choice, the team that has it.
type Share = Vec<Team>;

/// By person and deadline, their work until then less their time.
#[derive(Clone)]
struct Excess(Vec<Vec<f64>>);

pub struct Sharing {
    choices: Vec<Choice>,
    /// Of the work that has no choice.
    excess: Excess,
    tried: Vec<Share>,
}

impl Excess {
    fn new(specs: &[&ActivitySpec], headcount: usize, deadlines: &[Slot]) -> Self {
        let of_person = |person: usize| {
            let usable = specs
                .iter()
                .flat_map(|spec| spec.loosest().usable_by(Team::of(person)));
            let mut time = Vec::from_iter(usable);
            unite(&mut time);
            let until = |&end: &Slot| -f64::from(overlap(&time, Span::new(0, end)));
            deadlines.iter().map(until).collect()
        };
        Self((0..headcount).map(of_person).collect())
    }

    /// Takes out the work that cannot be on time as it is.
    fn write_off(&mut self) {
        for own in &mut self.0 {
            let mut late = 0.0;
            for excess in own {
                late = excess.max(late);
                *excess -= late;
            }
        }
    }

    /// Or with a `sign` of -1 takes it back. Returns by how much the slots have grown that cannot be on time.
    fn add(&mut self, team: Team, work: Work, sign: f64) -> f64 {
        let growth = |person: usize| {
            let before = self.of(person);
            for excess in &mut self.0[person][work.deadline..] {
                *excess += sign * work.slots;
            }
            self.of(person) - before
        };
        team.members().map(growth).sum()
    }

    fn of(&self, person: usize) -> f64 {
        self.0[person].iter().copied().fold(0.0, f64::max)
    }
}

impl Sharing {
    /// Of the activities that the worker seeks a plan for.
    pub fn new(worker: &Worker) -> Self {
        let (model, bounds) = (worker.solution.model, worker.bounds);
        let counts = |&(activity, spec): &(usize, &ActivitySpec)| {
            bounds.activities[activity].viable
                && spec.has_rank()
                && !bounds.is_set_aside(activity, worker.class)
        };
        let (counted, specs): (Vec<usize>, Vec<&ActivitySpec>) =
            model.activities.iter().enumerate().filter(counts).unzip();
        let mut deadlines = Vec::from_iter(specs.iter().map(|spec| spec.target.end));
        deadlines.sort_unstable();
        deadlines.dedup();
        let mut excess = Excess::new(&specs, model.problem.headcount(), &deadlines);
        let mut choices = Vec::new();
        for (activity, spec) in counted.into_iter().zip(specs) {
            let work = Work {
                slots: f64::from(spec.min_duration) * f64::from(spec.attention) / 100.0,
                deadline: deadlines.partition_point(|&end| end < spec.target.end),
            };
            if spec.has_choice() && !spec.has_frozen_part() {
                choices.push(Choice {
                    activity,
                    work,
                    teams: spec.able_teams(),
                });
            } else {
                let team = worker.solution.team_of(activity);
                excess.add(team.unwrap_or(spec.teams[0]), work, 1.0);
            }
        }
        excess.write_off();
        Self {
            choices,
            excess,
            tried: Vec::new(),
        }
    }

    /// Gives each activity that has a choice to a team until that is taken back, and takes out those that change hands.
    /// Returns false, having done nothing, if it finds no new share in which they could all be on time.
    pub fn share_out(&mut self, worker: &mut Worker, stop: StoppingCriterion) -> bool {
        let Some(share) = self.anneal(worker, stop) else {
            return false;
        };
        for (&Choice { activity, .. }, &team) in self.choices.iter().zip(&share) {
            if !worker.solution.is_open_to(activity, team) {
                worker.solution.clear(activity);
            }
            worker.solution.give(activity, team);
        }
        worker.solution.commit();
        worker.take_stock();
        self.tried.push(share);
        true
    }

    /// Of the untried shares that leave nothing late, the one that keeps the most activities where they are.
    fn anneal(&self, worker: &mut Worker, stop: StoppingCriterion) -> Option<Share> {
        let SharingParams {
            steps_per_choice,
            cooling,
            change_price,
            ..
        } = worker.params.sharing;
        let (solution, rng) = (&mut worker.solution, &mut worker.inserter.rng);
        let (choices, mut excess) = (&self.choices, self.excess.clone());
        let work_of_step = 4 + excess.0[0].len() as u64 / 2;
        let steps = (steps_per_choice * choices.len() as u64).min(stop.steps() / work_of_step);
        solution.work += steps * work_of_step;

        let is_change =
            |choice: &Choice, team: Team| i32::from(!solution.is_open_to(choice.activity, team));
        let (mut share, mut late, mut changes) = (Share::new(), 0.0, 0);
        for choice in choices {
            let teams = choice.teams.iter().copied();
            let team = teams.min_by_key(|&team| is_change(choice, team))?;
            late += excess.add(team, choice.work, 1.0);
            changes += is_change(choice, team);
            share.push(team);
        }
        let mean =
            choices.iter().map(|choice| choice.work.slots).sum::<f64>() / choices.len() as f64;
        let (mut fewest, mut best) = (i32::MAX, None);
        for step in 0..steps {
            if late < 0.5 && changes < fewest && !self.tried.contains(&share) {
                (fewest, best) = (changes, Some(share.clone()));
            }
            let index = rng.below(choices.len());
            let (choice, old) = (&choices[index], share[index]);
            let new = rng.pick(&choice.teams).unwrap_or(old);
            let growth = excess.add(old, choice.work, -1.0) + excess.add(new, choice.work, 1.0);
            let more_changes = is_change(choice, new) - is_change(choice, old);
            let temperature =
                mean * geometric(cooling.initial, cooling.last, step as f64 / steps as f64);
            if growth + change_price * f64::from(more_changes)
                <= temperature * rng.sample_exponential()
            {
                (share[index], late, changes) = (new, late + growth, changes + more_changes);
            } else {
                excess.add(new, choice.work, -1.0);
                excess.add(old, choice.work, 1.0);
            }
        }
        best
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;
    use crate::solver::bounds::Bounds;
    use crate::solver::construct::insertion::GreedyInsertion;
    use crate::solver::model::Model;
    use crate::solver::rng::Rng;
    use crate::solver::search::params::Params;
    use crate::solver::solution::Solution;
    use crate::solver::tests::{parse, task};
    use crate::solver::{Budget, DAEMON_WORK};

    /// Who gets tasks of 3 and 5 slots, which fill the time of the first two people after the notice. The third may do
    /// neither, though they are a candidate.
    fn doers(others: &[Value], previous: Value) -> Option<Vec<usize>> {
        let either = json!({"priority": 2, "one_of": [
            {"person": 2, "domain": []},
            {"person": 1, "domain": [[2, 7]]},
            {"person": 0, "domain": [[2, 5]]},
        ]});
        let shared_out = [task("a", 3, either.clone()), task("b", 5, either)];
        let activities = [&shared_out, others].concat();
        let problem = parse(json!({
            "horizon": 12, "notice": 2, "people": [{}, {}, {}], "activities": activities, "previous": previous,
        }));
        let model = Model::new(&problem);
        let bounds = Bounds::new(&model);
        let inserter = GreedyInsertion::new(Rng::new(1));
        let solution = Solution::new(&model);
        let mut worker = Worker::new(solution, &bounds, inserter, &Params::DEFAULT, None);
        let stop = StoppingCriterion::start(Budget::Work(DAEMON_WORK));
        let share = Sharing::new(&worker).anneal(&mut worker, stop)?;
        Some(share.into_iter().map(Team::lead).collect())
    }

    #[test]
    fn a_part_that_is_kept_inside_the_notice_takes_no_later_time() {
        let soon = task("soon", 2, json!({"priority": 2, "domain": [[0, 5]]}));
        let kept = json!([{"activity": "soon", "start": 0, "duration": 2}]);
        assert_eq!(doers(std::slice::from_ref(&soon), kept), Some(vec![0, 1]));
        assert_eq!(doers(&[soon], json!([])), None);
    }

    #[test]
    fn work_that_is_late_in_any_share_does_not_stand_in_the_way() {
        let own = |id| task(id, 2, json!({"priority": 2, "due": 4, "who": [2]}));
        assert_eq!(doers(&[own("x"), own("y")], json!([])), Some(vec![0, 1]));
    }

    #[test]
    fn nobody_gets_what_they_have_no_room_for() {
        let own = task("own", 1, json!({"priority": 2, "who": [2]}));
        assert_eq!(doers(&[own], json!([])), Some(vec![0, 1]));
    }
}
