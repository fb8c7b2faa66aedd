//! Inserts an activity as early as it can go.

use super::insertion::{GreedyInsertion, InsertionParams};
use crate::solver::solution::Solution;
use crate::solver::span::{FAR, Span};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Length {
    Least,
    /// As much as there is room for.
    Most,
}

/// Makes the activity whole from the earliest start that allows it, inside its target if it can.
pub fn place_early(
    solution: &mut Solution,
    inserter: &mut GreedyInsertion,
    activity: usize,
    length: Length,
) -> bool {
    let spec = &solution.model.activities[activity];
    let from = |start| InsertionParams {
        range: Span::new(start, FAR),
        min_duration_only: length == Length::Least,
        ..InsertionParams::PACKED
    };
    let mut starts = vec![spec.target.start, 0];
    starts.dedup();
    if starts
        .into_iter()
        .any(|start| inserter.insert_by(solution, activity, &from(start), FAR))
    {
        return true;
    }
    let mut gaps = Vec::new();
    if spec.span < FAR {
        solution.free_gaps(activity, Span::ALL, &mut gaps);
        gaps.sort_by_key(|gap| gap.span);
    }
    // A first part too far ahead of the rest breaks the activity's span, so later starts get a try.
    let mut starts = gaps.iter().flat_map(|gap| {
        [
            gap.span.start,
            gap.span.end - spec.longest.min(gap.span.len()),
        ]
    });
    starts.any(|start| inserter.insert_by(solution, activity, &from(start), FAR))
}
