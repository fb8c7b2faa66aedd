//! What the solver answers.

use serde::Serialize;

use super::objective::score::Score;
use super::problem::{ActivityId, PlanPart};

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Plan<Id = ActivityId> {
    /// Net of move costs.
    pub utility: f64,
    /// Without the pinned ones.
    pub parts: Vec<PlanPart<Id>>,
    pub score: Score,
    /// For the next problem.
    pub queue: Vec<Id>,
    /// How often an activity went to the front of the queue.
    pub promotions: usize,
}
