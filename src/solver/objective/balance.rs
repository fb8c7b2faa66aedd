//! Among equals, work goes to whoever has less to do: the square of each person's load costs utility.

use super::score::Utility;
use crate::solver::model::ActivitySpec;
use crate::solver::part::Part;
use crate::solver::problem::Problem;
use crate::solver::span::Slot;

#[derive(Clone)]
pub struct Balance {
    cost: f64,
    /// By person, in slots.
    loads: Vec<i64>,
    /// What the parts have added to the sum of their squares.
    growth: i128,
}

impl Balance {
    /// Of the empty plan.
    pub fn new(problem: &Problem) -> Self {
        let people = 0..problem.headcount();
        Self {
            cost: problem.balance_cost,
            loads: people
                .map(|person| problem.load_of(person).into())
                .collect(),
            growth: 0,
        }
    }

    /// Counts a part, or with a `sign` of -1 takes it back.
    pub fn count(&mut self, spec: &ActivitySpec, part: Part, sign: Slot) {
        if spec.is_delegable {
            let person = spec.team(part).lead();
            self.growth += self.growth_by(person, sign * part.len());
            self.loads[person] += i64::from(sign * part.len());
        }
    }

    pub fn utility(&self) -> Utility {
        Utility::of(-self.cost * self.growth as f64)
    }

    /// Of giving a person so many slots more.
    pub fn added_cost(&self, person: usize, slots: Slot) -> f64 {
        self.cost * self.growth_by(person, slots) as f64
    }

    fn growth_by(&self, person: usize, slots: Slot) -> i128 {
        i128::from(slots) * i128::from(2 * self.loads[person] + i64::from(slots))
    }
}
